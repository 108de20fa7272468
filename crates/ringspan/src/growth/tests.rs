use super::*;
use crate::Topology;
use crate::testing::{on_plane, plain_rules};
use crate::{Changes, Homing, Instance, Rules, verify};

const SQUARE: [(&str, f64, f64, f64); 5] = [
    ("hub", 0.0, 0.0, 0.0),
    ("a", 4.0, 0.0, 1.0),
    ("b", 8.0, 0.0, 1.0),
    ("c", 8.0, 3.0, 1.0),
    ("d", 4.0, 3.0, 1.0),
];

fn built() -> Design {
    let instance = on_plane(&SQUARE).with_capacity(4.0);
    Design::from_groups(&instance, &plain_rules(Topology::HubRing), &[vec![1, 3, 2, 4]]).unwrap()
}

fn carried(instance: &Instance, rules: Rules, keep: bool) -> Result<String, Error> {
    let rules = Rules { topology: Topology::HubRing, capacity: Some(4.0), ..rules };
    let problem = Problem::new(instance, &rules).unwrap();
    let mut earlier = built();
    earlier.groups[0].sites.sort();
    let group = &carry_over(&problem, &earlier, keep)?.groups[0];
    let ids: Vec<&str> = [group.hub].iter().chain(&group.sites).map(|&n| problem.id(n)).collect();
    Ok(ids.join(" "))
}

#[test]
fn the_order_comes_from_the_links_whatever_places_changed() {
    let [hub, a, b, c, d] = SQUARE;
    for (rows, expected) in [
        (vec![d, c, ("new", 1.0, 1.0, 1.0), b, a, hub], "hub a c b d"),
        (vec![hub, a, b, d], "hub a b d"),
        (vec![("hub2", 0.0, 1.0, 0.0), a, b, c, d], "hub2 a c b d"),
    ] {
        assert_eq!(carried(&on_plane(&rows), Rules::default(), false).unwrap(), expected);
    }
}

#[test]
fn what_cannot_be_kept_is_refused_with_the_cause() {
    let [hub, a, b, c, d] = SQUARE;
    let none = Rules::default;
    for (rows, rules, start, part) in [
        (vec![hub, ("z", 1.0, 1.0, 1.0)], none(), "the --start", "none of the input's sites"),
        (vec![("hub2", 0.0, 1.0, 0.0), a], none(), "--keep", "`hub`, which is no hub"),
        (vec![hub, a, b, c, ("d", 4.0, 3.0, 2.5)], none(), "proved", "least --capacity 5.5,"),
        (vec![hub, a, b, c, d], Rules { max_length: Some(20.0), ..none() }, "proved", "length 22,"),
        (vec![hub, a, b], Rules { max_groups: Some(0), ..none() }, "proved", "--max-groups 1,"),
    ] {
        let message = carried(&on_plane(&rows), rules, true).unwrap_err().to_string();
        assert!(message.starts_with(start) && message.contains(part), "{message}");
    }
}

#[test]
fn changes_count_links_kept_added_and_removed() {
    let [hub, a, b, _, d] = SQUARE;
    let instance = on_plane(&[hub, a, b, d, ("new", 0.0, 3.0, 1.0)]).with_capacity(4.0);
    let problem = Problem::new(&instance, &plain_rules(Topology::HubRing)).unwrap();
    let grown = |sites: Vec<usize>| {
        let mut design = Design::from_groups(&instance, &problem.rules, &[sites]).unwrap();
        record(&problem, &built(), true, &mut design);
        design
    };
    let design = grown(vec![4, 3, 2, 1]);
    assert!(verify(&instance, &design).unwrap().valid);
    let Changes { kept, added, removed, new_cable, .. } = design.changes.unwrap();
    assert_eq!((kept, added.len(), removed.len(), new_cable), (2, 3, 3, 11.0));
    assert!(!verify(&instance, &grown(vec![4, 2, 3, 1])).unwrap().valid);
}

/// The hubs and sites of what is left of `built`, a list of places under the homing `then`.
fn rehomed(built: Vec<usize>, [then, now]: [Homing; 2], gone: &str, keep: bool) -> String {
    let rows = [&SQUARE[..], &[("hub2", 12.0, 0.0, 0.0), ("hub3", 12.0, 9.0, 0.0)]].concat();
    let rules = |homing| Rules { homing, capacity: Some(4.0), ..plain_rules(Topology::HubRing) };
    let earlier = Design::from_groups(&on_plane(&rows), &rules(then), &[built]).unwrap();
    let instance = on_plane(&Vec::from_iter(rows.into_iter().filter(|row| row.0 != gone)));
    let problem = Problem::new(&instance, &rules(now)).unwrap();
    let ids = |draft: Draft| {
        let group = &draft.groups[0];
        let nodes = [&[group.hub], &group.sites[..], &[group.ends().last]].concat();
        Vec::from_iter(nodes.into_iter().map(|node| problem.id(node))).join(" ")
    };
    carry_over(&problem, &earlier, keep).map_or_else(|error| error.to_string(), ids)
}

#[test]
fn a_chain_keeps_both_hubs_and_new_ends_are_refused_under_keep() {
    use Homing::{Any, Dual, Single};
    for (built, homings, gone, keep, expected) in [
        (vec![2, 3, 4, 5, 1], [Dual, Dual], "b", true, "hub3 a c hub2"),
        (vec![3, 4, 5], [Dual, Any], "", true, "hub a b c hub2"),
        (vec![3, 6, 2], [Any, Any], "", true, "hub a d hub3"),
        (vec![1, 4, 5], [Dual, Dual], "", true, "hub2 b c hub3"),
        (vec![0, 3, 4], [Single, Any], "", true, "hub a b hub"),
        (vec![0, 3, 4], [Single, Dual], "", false, "hub a b hub2"),
        (vec![0, 3, 4], [Single, Dual], "", true, "at `a` have one hub each"),
        (vec![3, 4], [Dual, Single], "", false, "hub a b hub"),
        (vec![3, 4], [Dual, Single], "", true, "at `a` run between two hubs"),
        (vec![3, 4], [Dual, Dual], "hub2", false, "hub a b hub3"),
        (vec![3, 4], [Dual, Dual], "hub2", true, "`hub2`, which is no hub"),
    ] {
        let outcome = rehomed(built, homings, gone, keep);
        assert!(outcome.contains(expected), "{outcome}, not {expected}");
    }
}
