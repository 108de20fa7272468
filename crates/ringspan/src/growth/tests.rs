use super::*;
use crate::Topology;
use crate::testing::{on_plane, plain_rules};
use crate::{Changes, Instance, Rules, verify};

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
