use serde_json::{Value, json};

use super::{broken_on, sketch, verify};
use crate::testing::{homed_priced_case, on_plane};
use crate::{Design, Duct, Instance, Junction, Network, Place};

fn broken(design: &Value) -> String {
    let hubs = ["hub", "hub2", "hub3"].into_iter().map(|id| (id, 0.0, 0.0, 0.0));
    let sites = ["a", "b", "c"].into_iter().map(|id| (id, 1.0, 0.0, 1.0));
    broken_on(&on_plane(&Vec::from_iter(hubs.chain(sites))), design)
}

fn homed(homing: &str, groups: &str) -> Value {
    let mut design = sketch("hub-ring", groups);
    design["homing"] = json!(homing);
    design
}

#[test]
fn the_homing_says_where_a_group_may_end() {
    for (groups, any, dual) in [
        ("hub-a-b-c-hub2", "", ""),
        ("hub-a-hub3 | hub2-b-c-hub2", "", "homing"),
        ("hub-a-b-hub2 hub-c-b", "", ""),
        ("hub-a-b-hub2 b-c-hub3", "several-hubs", "several-hubs"),
        ("hub-a-hub2 a-b-c-a", "cut-vertex", "cut-vertex"),
        ("hub-a-hub2 hub-a | hub-b-c-hub2", "repeated-link", "repeated-link"),
        ("hub-a | hub-b-c-hub2", "bridge", "bridge homing"),
    ] {
        assert_eq!(broken(&homed("any", groups)), any, "{groups}");
        assert_eq!(broken(&homed("dual", groups)), dual, "{groups}");
    }
    let mut design = homed("dual", "hub3-a | hub-b-c-hub2");
    (design["lone_links"], design["max_groups"]) = (json!(1), json!(1));
    assert_eq!(broken(&design), "");
    design["groups"][0]["links"][0]["from"] = json!("hub2");
    assert_eq!(broken(&design), "max-groups");
}

#[test]
fn a_chain_states_both_its_hubs() {
    for (hub, second, expected) in [
        ("hub", json!("hub2"), ""),
        ("hub2", json!("hub"), ""),
        ("", json!(null), ""),
        ("hub", json!(null), "stated-hub"),
        ("hub", json!("hub"), "stated-hub"),
        ("", json!("hub3"), "stated-hub"),
        ("", json!("a"), "stated-hub"),
        ("", json!("nowhere"), "unknown-id"),
    ] {
        let mut design = homed("any", "hub-a-b-c-hub2");
        (design["groups"][0]["hub"], design["groups"][0]["second_hub"]) = (json!(hub), second);
        assert_eq!(broken(&design), expected, "{design}");
    }
}

#[test]
fn a_held_chain_keeps_its_hubs_and_its_direction() {
    for (groups, expected) in [
        ("hub-a-c-b-hub2", ""),
        ("hub2-c-b-a-hub", ""),
        ("hub2-a-b-c-hub", "keep"),
        ("hub-a-b-c-hub3", "keep"),
        ("hub-a-b-c-hub", "keep"),
    ] {
        let mut design = homed("any", groups);
        let held =
            json!({"hub": "hub", "second_hub": "hub2", "sites": ["a", "b"], "ordered": true});
        design["changes"] = json!({"held": [held]});
        assert_eq!(broken(&design), expected, "{groups}");
    }
}

#[test]
fn the_cables_of_a_chain_are_those_that_its_draft_was_priced_with() {
    for seed in 0..300 {
        let case = homed_priced_case(seed, 8);
        let problem = crate::model::Problem::new(&case.instance, &case.rules).unwrap();
        let mut design = Design::from_draft(&problem, &case.held(&problem));
        crate::model::bill::price(&problem, &mut design);
        let violations = verify(&case.instance, &design).unwrap().violations;
        let is_of_draw = |name| matches!(name, "unserved" | "max-length");
        assert!(violations.iter().all(|it| is_of_draw(it.rule.name())), "{seed}: {violations:?}");
    }
}

/// The street `hub`, `a`, `b`, `hub2`, with `c` down a dead end from `a`.
#[test]
fn a_chain_shares_only_the_ducts_that_lead_to_neither_hub() {
    let ids = ["hub", "a", "b", "hub2", "c"];
    let ducts = [(0, 1), (1, 2), (2, 3), (1, 4)];
    let ducts = ducts.map(|(from, to)| Duct::new(format!("d{to}"), from, to, 1.0));
    let network = Network::new(ids.map(|id| Junction::new(id, None)).into(), ducts.into()).unwrap();
    let place =
        |id: &str| if id.starts_with("hub") { Place::hub(id) } else { Place::site(id, 1.0) };
    let instance = Instance::along_ducts(ids.map(place).into(), network).unwrap();
    for (routes, expected) in [
        ("hub-a a-c c-a-b b-hub2", ""),
        ("hub-a-b b-a-c c-a a-b-hub2", "shared-duct shared-junction"),
    ] {
        let link = |route: &str| {
            let route = Vec::from_iter(route.split('-'));
            json!({"from": route[0], "to": route[route.len() - 1], "route": route})
        };
        let mut design = homed("dual", "");
        design["groups"][0]["links"] = routes.split(' ').map(link).collect();
        design["disjoint"] = json!("junctions");
        assert_eq!(broken_on(&instance, &design), expected, "{routes}");
    }
}
