mod ground;
mod homing;

use rand::RngExt;
use serde_json::{Value, json};

use super::*;
use crate::Topology;
use crate::model::Node;
use crate::testing::{on_plane, random_instance, seeded};
use crate::{Distance, Place, Position, Rules};

fn town() -> Instance {
    on_plane(&[
        ("hub", 0.0, 0.0, 0.0),
        ("hub2", 90.0, 0.0, 0.0),
        ("a", 40.0, 0.0, 1.0),
        ("b", 43.0, 0.0, 2.0),
        ("c", 43.0, 4.0, 3.0),
        ("d", 40.0, 4.0, 1.0),
        ("e", 37.0, 4.0, 1.0),
    ])
}

/// Groups are set apart by `|`, and each is a few walks such as `hub-a-b`.
fn sketch(topology: &str, groups: &str) -> Value {
    let links = |walk: &str| {
        let ids: Vec<&str> = walk.split('-').collect();
        ids.windows(2).map(|pair| json!({"from": pair[0], "to": pair[1]})).collect::<Vec<_>>()
    };
    let group =
        |walks: &str| json!({"links": Vec::from_iter(walks.split_whitespace().flat_map(links))});
    json!({"topology": topology, "capacity": 8, "groups": Vec::from_iter(groups.split('|').map(group))})
}

fn verdict_on(design: &Value) -> Verdict {
    verify(&town(), &serde_json::from_value(design.clone()).unwrap()).unwrap()
}

fn broken(design: &Value) -> String {
    broken_on(&town(), design)
}

fn broken_on(instance: &Instance, design: &Value) -> String {
    let verdict = verify(instance, &serde_json::from_value(design.clone()).unwrap()).unwrap();
    let mut rules: Vec<&str> = verdict.violations.iter().map(|v| v.rule.name()).collect();
    rules.dedup();
    rules.join(" ")
}

#[test]
fn names_what_is_wrong_with_the_links() {
    for (topology, groups, expected) in [
        ("spoked-ring", "hub-a-b-c-d-e-a", ""),
        ("spoked-ring", "hub-a-b-a | hub2-c | hub-d-e-d", ""),
        ("spoked-ring", "hub-a-b-a hub2-c hub-d-e-d", ""),
        ("spoked-ring", "hub-a-b-c-a-d-e-a hub-e", ""),
        ("spoked-ring", "hub-a-b-c-d-e-hub", "bridge"),
        ("spoked-ring", "hub-a-b-c-a | hub-d-e", "bridge"),
        ("spoked-ring", "hub-a-b-c-d-a-e-a", "repeated-link"),
        ("spoked-ring", "hub-a-b-c-d-a | hub-e-hub", "repeated-link"),
        ("spoked-ring", "hub-a-b-c-a | hub-d-e-d-e", "repeated-link"),
        ("spoked-ring", "hub-a-b-c-a | d-e-d", "unserved"),
        ("spoked-ring", "hub-a-b-c-d-a", "unserved"),
        ("spoked-ring", "hub-a-b-c-d-e-a hub2-c", "several-hubs"),
        ("spoked-ring", "hub-a-b-c-a | hub-d-e-a-d", "shared-site"),
        ("spoked-ring", "hub-a-b-c-d-e-a-z a-a hub-hub2", "unknown-id improper-link"),
        ("hub-ring", "hub-a-b-hub | hub2-c-hub2 | hub-d-e-hub", ""),
        ("hub-ring", "hub-a-b-c-hub b-d-e-hub", ""),
        ("hub-ring", "hub-a-b-c-hub b-d-e-b", "cut-vertex"),
        ("hub-ring", "hub-a-b-c-d-e-a", "bridge cut-vertex"),
        ("hub-ring", "hub-a-b-c-d-hub | hub-e", "bridge"),
        ("hub-ring", "hub-a-b-c-hub | hub-d-e-d-hub", "repeated-link cut-vertex"),
        ("hub-ring", "hub-a-b-c-d-e-hub2", "several-hubs"),
        ("tree", "hub-a-b a-c | hub2-d-e", ""),
        ("tree", "hub-a-b-c-a-d-e", "not-a-tree"),
        ("tree", "hub-a-b-c-d-e-hub", "not-a-tree"),
    ] {
        assert_eq!(broken(&sketch(topology, groups)), expected, "{topology} {groups}");
    }
}

#[test]
fn says_when_groups_are_no_rings() {
    for (topology, groups, all_rings) in [
        ("spoked-ring", "hub-a-b-a | hub-c | hub-d-e-d", true),
        ("spoked-ring", "hub-a-b-c-d-e-a hub-c", false),
        ("spoked-ring", "hub-a-b-c-a-d-e-a", false),
        ("hub-ring", "hub-a-hub | hub-b-c-d-e-hub", true),
        ("hub-ring", "hub-a-b-c-d-e-hub-c", false),
    ] {
        let verdict = verdict_on(&sketch(topology, groups));
        assert!(verdict.valid);
        assert_eq!(
            (verdict.all_rings, verdict.notes.is_empty()),
            (all_rings, all_rings),
            "{groups}"
        );
    }
}

#[test]
fn checks_each_rule_and_each_statement() {
    let mut design = sketch("spoked-ring", "hub-a-b-c-a | hub-e-d-e");
    let cost = 52.0 + 37f64.hypot(4.0) + 6.0;
    assert!((verdict_on(&design).cost - cost).abs() < 1e-8);
    design["groups"][0]["links"][1]["cost"] = json!(3);
    for (path, right, wrong, rule) in [
        ("capacity", json!(6), json!(5.9), "capacity"),
        ("max_sites", json!(3), json!(2), "max-sites"),
        ("max_length", json!(52), json!(51.99), "max-length"),
        ("max_groups", json!(2), json!(1), "max-groups"),
        ("cost", json!(95.2156), json!(95.217), "stated-cost"),
        ("group_cost", json!(0), json!(1), "stated-cost"),
        ("lower_bound", json!(95.2156), json!(95.3), "stated-bound"),
        ("0/cost", json!(52), json!(51), "stated-cost"),
        ("0/load", json!(6), json!(5), "stated-load"),
        ("0/hub", json!("hub"), json!("hub2"), "stated-hub"),
        ("0/hub", json!("hub"), json!("nowhere"), "unknown-id"),
        ("0/sites", json!(["b", "a", "c"]), json!(["a", "b"]), "stated-sites"),
        ("0/sites", json!(["a", "b", "c"]), json!(["a", "b", "c", "d"]), "stated-sites"),
        ("0/sites", json!(["a", "b", "c"]), json!(["a", "b", "c", "a"]), "stated-sites"),
        ("0/sites", json!(["a", "b", "c"]), json!(["a", "b", "c", "z"]), "unknown-id"),
    ] {
        for (value, expected) in [(wrong, rule), (right, "")] {
            match path.strip_prefix("0/") {
                Some(field) => design["groups"][0][field] = value,
                None => design[path] = value,
            }
            assert_eq!(broken(&design), expected, "{design}");
        }
    }
    design["groups"][0]["links"][1]["cost"] = json!(2);
    assert_eq!(broken(&design), "stated-cost");
}

#[test]
fn a_listed_group_is_in_one_piece() {
    let mut design = sketch("hub-ring", "hub-a-b-hub-c-d-hub | hub-e");
    design["lone_links"] = json!(1);
    assert_eq!(broken(&design), "");
    design["groups"][0]["sites"] = json!(["a", "b", "c", "d"]);
    assert_eq!(broken(&design), "disconnected");
}

#[test]
fn held_groups_stay_together_apart_and_in_order() {
    for (topology, groups, expected) in [
        ("spoked-ring", "hub-c-b-a-d-c | hub-e", ""),
        ("spoked-ring", "hub-a-c-b-d-a | hub-e", "keep"),
        ("spoked-ring", "hub-a-b-c-d-e-a", "keep"),
        ("spoked-ring", "hub-a-b-c-a | hub-d | hub-e", "keep"),
        ("spoked-ring", "hub-a-b-c-d-a | hub2-e", "keep"),
        ("hub-ring", "hub-d-c-b-a-hub | hub-e-hub", ""),
        ("hub-ring", "hub-b-c-d-a-hub | hub-e-hub", "keep"),
        ("tree", "hub-c-a-d-b | hub-e", ""),
    ] {
        let mut design = sketch(topology, groups);
        design["changes"] = json!({"held": [
            {"hub": "hub", "sites": ["a", "b", "gone", "c", "d"], "ordered": true},
            {"hub": "hub", "sites": ["e"], "ordered": true},
        ]});
        assert_eq!(broken(&design), expected, "{topology} {groups}");
    }
}

/// Whether the `nodes` are joined by those `links` that lie among them.
fn connected(nodes: &[Node], links: &[(Node, Node)]) -> bool {
    let mut reached = vec![nodes[0]];
    let both_ways = || links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    while let Some((_, next)) =
        both_ways().find(|(a, b)| reached.contains(a) && !reached.contains(b) && nodes.contains(b))
    {
        reached.push(next);
    }
    reached.len() == nodes.len()
}

#[test]
fn agrees_with_failing_everything_in_turn() {
    fn without<T: Copy>(items: &[T], index: usize) -> Vec<T> {
        [&items[..index], &items[index + 1..]].concat()
    }
    let mut valid = [0; 3];
    for seed in 0..6000 {
        let random = &mut seeded(seed);
        let (count, topology) = (random.random_range(3..7), Topology::ALL[seed as usize % 3]);
        let instance = random_instance(0, count);
        let rules = Rules { topology, capacity: Some(99.0), ..Rules::default() };
        let problem = Problem::new(&instance, &rules).unwrap();
        let nodes: Vec<Node> = problem.nodes().collect();
        let pairs = problem.nodes().flat_map(|a| (0..a).map(move |b| (b, a)));
        let links: Vec<(Node, Node)> = pairs.filter(|_| random.random_bool(0.5)).collect();
        let (sites, whole) = (&nodes[1..], connected(&nodes, &links));
        let expected = whole
            && connected(sites, &links)
            && match topology {
                Topology::Tree => links.len() == count,
                Topology::HubRing => nodes.iter().all(|&v| connected(&without(&nodes, v), &links)),
                _ => (0..links.len()).all(|link| connected(sites, &without(&links, link))),
            };
        let group =
            crate::model::DraftGroup { hub: 0, second_hub: None, sites: sites.to_vec(), links };
        let design = Design::from_draft(&problem, &[group].into_iter().collect());
        assert_eq!(judge(&problem, &design).valid, expected, "seed {seed}");
        valid[seed as usize % 3] += usize::from(expected);
    }
    assert!(valid.iter().all(|&count| count > 50), "{valid:?}");
}

#[test]
fn a_very_long_ring_needs_no_stack_and_its_faults_little_space() {
    let at = |x: usize| Position::Plane { x: x as f64, y: 0.0 };
    let sites = (1..=100_000).map(|x| Place::site(x.to_string(), 1.0).at(at(x)));
    let places = [Place::hub("hub").at(at(0))].into_iter().chain(sites).collect();
    let instance = Instance::new(places, Distance::Rounded).unwrap().with_capacity(1e6);
    let ring = [Vec::from_iter(1..=100_000)];
    let mut design = Design::from_groups(&instance, &Rules::default(), &ring).unwrap();
    let verdict = verify(&instance, &design).unwrap();
    assert_eq!((verdict.valid, verdict.cost), (true, 199_999.0));

    design.groups[0].links.pop();
    let violations = verify(&instance, &design).unwrap().violations;
    assert_eq!(violations[100].message, "and 99899 more of this kind");
}

#[test]
fn groups_from_indices_take_the_named_or_the_cheapest_hub() {
    let rules = Rules { capacity: Some(8.0), ..Rules::default() };
    let design =
        Design::from_groups(&town(), &rules, &[vec![1, 2, 3], vec![], vec![4, 5, 6]]).unwrap();
    assert_eq!(Vec::from_iter(design.groups.iter().map(|group| &group.hub)), ["hub2", "hub"]);
    assert!(verify(&town(), &design).unwrap().valid);
    for groups in [vec![2, 7], vec![2, 0], vec![2; 11]] {
        assert!(matches!(Design::from_groups(&town(), &rules, &[groups]), Err(Error::Input(_))));
    }
}
