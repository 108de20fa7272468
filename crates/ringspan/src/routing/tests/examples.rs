//! Networks small enough to check by eye.

use super::networks::{at, instance, network};
use super::{options, rules, solved};
use crate::Disjoint::{Ducts, Junctions};
use crate::Topology::{HubRing, SpokedRing, Tree};
use crate::{Design, Disjoint, Distance, Error, Instance, Network, Options, Place, Position};
use crate::{Requirement, Rules, solve, verify};

/// The shortest path from `h` to `s` takes a duct from each of the only two disjoint ones.
const TRAP: &str = "h-a:1 a-b:1 b-s:1 h-b:4 a-s:4";
/// Two loops that meet at `x`, and a long way round it.
const EIGHT: &str = "h-x:1 h-a:1 a-x:1 x-s:1 x-b:1 b-s:1 a-b:9";

fn broken(instance: &Instance, design: &Design) -> Vec<Requirement> {
    verify(instance, design).unwrap().violations.iter().map(|violation| violation.rule).collect()
}

fn line(points: &[[f64; 2]]) -> (String, Vec<Position>) {
    ("line".into(), points.iter().map(|&[x, y]| at(x, y)).collect())
}

#[test]
fn each_rule_on_sharing_has_its_price() {
    let cost = |ducts, topology, disjoint| {
        solved(&instance(ducts, "s"), &rules(topology, 1.0, disjoint)).unwrap().cost
    };
    assert_eq!([Disjoint::None, Ducts].map(|rule| cost(TRAP, HubRing, rule)), [6.0, 10.0]);
    assert_eq!([SpokedRing, Tree].map(|topology| cost(TRAP, topology, Ducts)), [3.0, 3.0]);
    assert_eq!([Ducts, Junctions].map(|rule| cost(EIGHT, HubRing, rule)), [6.0, 13.0]);
}

#[test]
fn verify_refuses_what_a_stricter_rule_forbids() {
    let judged = |ducts, made, asked| {
        let instance = instance(ducts, "s");
        let mut design = solved(&instance, &rules(HubRing, 1.0, made)).unwrap();
        design.rules.disjoint = Some(asked);
        broken(&instance, &design)
    };
    assert_eq!(judged(TRAP, Disjoint::None, Ducts), [Requirement::DisjointDucts]);
    assert_eq!(judged(EIGHT, Ducts, Junctions), [Requirement::DisjointJunctions]);
    assert_eq!(judged("h-a:1 a-s:1", Disjoint::None, Junctions), []);
}

#[test]
fn verify_refuses_routes_that_leave_the_ducts() {
    let instance = instance(TRAP, "s");
    let design = solved(&instance, &rules(Tree, 1.0, Ducts)).unwrap();
    for route in ["", "h s", "h a b", "s b a h", "h a nowhere s"] {
        let mut faulty = design.clone();
        faulty.groups[0].links[0].route = Some(route.split_whitespace().map(Into::into).collect());
        assert_eq!(broken(&instance, &faulty), [Requirement::Routes], "{route}");
    }
    let mut longer = design;
    longer.groups[0].links[0].route = Some(["h", "b", "s"].map(Into::into).into());
    assert_eq!(verify(&instance, &longer).unwrap().cost, 5.0);
    assert!(broken(&instance, &longer).contains(&Requirement::StatedCost));
}

#[test]
fn parallel_ducts_are_two_ways() {
    let instance = instance("h-s:3 s-h:5 h-s:9", "s");
    let mut design = solved(&instance, &rules(HubRing, 1.0, Ducts)).unwrap();
    let mut named: Vec<_> =
        design.groups[0].links.iter().flat_map(|it| it.ducts.clone().unwrap()).collect();
    named.sort();
    assert_eq!((design.cost, named, design.exposed.len()), (8.0, vec!["1".into(), "2".into()], 0));
    design.groups[0].links.iter_mut().for_each(|link| link.ducts = None);
    assert_eq!(broken(&instance, &design), []);
    design.groups[0].links.reverse();
    assert_eq!(broken(&instance, &design), []);
    design.groups[0].links.iter_mut().for_each(|link| link.ducts = Some(vec!["1".into()]));
    assert!(broken(&instance, &design).contains(&Requirement::DisjointDucts));
}

#[test]
fn a_ring_that_cannot_exist_is_split_or_proved_impossible() {
    // Three ways between two junctions: no closed walk takes all of them once.
    let instance = instance("h-a:1 a-x:1 h-b:1 b-x:1 h-c:1 c-x:1", "a b c");
    let rules = rules(HubRing, 3.0, Ducts);
    assert_eq!(solved(&instance, &rules).unwrap().groups.len(), 2);
    let one_ring = solved(&instance, &Rules { max_groups: Some(1), ..rules.clone() });
    assert!(matches!(one_ring, Err(Error::Impossible(why)) if why.contains("--max-groups")));
    let short = solved(&instance, &Rules { max_length: Some(3.0), ..rules.clone() });
    assert!(matches!(short, Err(Error::Impossible(why)) if why.contains("least --max-length 4")));

    let sharing = Rules { disjoint: Some(Disjoint::None), group_cost: 1.0, ..rules.clone() };
    let keep = Options { start: solved(&instance, &sharing).ok(), keep: true, ..options(&rules) };
    assert!(matches!(solve(&instance, &keep), Err(Error::NotFound(why)) if why.contains("--keep")));
}

#[test]
fn hubs_serve_their_own_pieces_of_the_network() {
    let ducts = "h-a:1 a-b:1 b-h:1 g-c:2 c-d:2 d-g:2";
    let mut places = vec![Place::hub("h")];
    places.extend(["a", "b", "c", "d"].map(|id| Place::site(id, 1.0)));
    let stranded = Instance::along_ducts(places.clone(), network(ducts)).unwrap_err();
    assert!(stranded.to_string().contains("no ducts lead from a hub to `c`, `d`"));
    places.push(Place::hub("g"));
    let instance = Instance::along_ducts(places, network(ducts)).unwrap();
    let cost = |topology| solved(&instance, &rules(topology, 4.0, Ducts)).unwrap().cost;
    assert_eq!([HubRing, SpokedRing, Tree].map(cost), [9.0, 6.0, 6.0]);
}

#[test]
fn places_join_the_nearest_duct_that_leads_to_a_hub() {
    let block = line(&[[0.0, 0.0], [100.0, 0.0], [100.0, 100.0], [0.0, 100.0], [0.0, 0.0]]);
    let strays = [line(&[[40.0, -9.0], [45.0, -9.0]]), line(&[[-4.0, 50.0], [-4.0, 52.0]])];
    let network = Network::from_lines(&[&[block][..], &strays].concat(), 0.0).unwrap();
    let places = vec![Place::hub("h").at(at(-3.0, 50.0)), Place::site("s", 1.0).at(at(40.0, -8.0))];
    let instance = Instance::along_ducts(places, network).unwrap();
    let design = solved(&instance, &rules(HubRing, 1.0, Ducts)).unwrap();
    let drops: Vec<_> = design.drops.iter().map(|it| (it.junction.as_str(), it.length)).collect();
    assert_eq!((design.cost, drops), (400.0, vec![("tap:h", 3.0), ("tap:s", 8.0)]));
    assert!(design.warnings[0].contains("stray") && design.warnings[1].contains("`s` (8.0)"));

    let text = serde_json::to_string(instance.distance()).unwrap();
    let distance: Distance = serde_json::from_str(&text).unwrap();
    let restored = Instance::new(instance.places().to_vec(), distance).unwrap();
    assert_eq!(restored.network(), instance.network());
    assert_eq!(broken(&restored, &design), []);
}

#[test]
fn a_place_joins_a_long_duct_on_the_earth_across_the_date_line() {
    let on_earth = |lat, lon| Position::Earth { lat, lon };
    let equator = ("cable".into(), vec![on_earth(0.0, 178.0), on_earth(0.0, -178.0)]);
    let places = vec![Place::hub("j1"), Place::site("s", 1.0).at(on_earth(0.001, 180.0))];
    let instance = Instance::along_ducts(places, Network::from_lines(&[equator], 0.0).unwrap());
    let design = solved(&instance.unwrap(), &rules(Tree, 1.0, Ducts)).unwrap();
    // Two degrees of the equator, and a thousandth of a degree of a meridian there.
    assert!(
        (design.cost - 222_638.98).abs() < 0.01 && (design.drops[0].length - 110.574).abs() < 0.001
    );
}

#[test]
fn row_numbers_are_not_taken_for_junction_ids() {
    let corners = [[0.0, 0.0], [100.0, 0.0], [100.0, 100.0]];
    let junctions = (1..)
        .zip(corners)
        .map(|(id, [x, y]): (u8, _)| crate::Junction::new(id.to_string(), Some(at(x, y))));
    let network = Network::new(junctions.collect(), network("a-b:100 b-c:100").ducts().to_vec());
    let joined = |x: f64| {
        let places = vec![Place::hub("3"), Place::site("1", 1.0).at(at(x, 1.0))];
        let instance = Instance::along_ducts(places, network.clone().unwrap()).unwrap();
        instance.junction_of(1).unwrap().id.clone()
    };
    assert_eq!([2.0, 80.0].map(joined), ["1", "tap:1"]);
}

#[test]
fn lines_join_once_where_their_ends_nearly_meet() {
    let lines = [
        line(&[[0.0, 0.0], [50.0, 0.0]]),
        line(&[[50.3, 0.0], [100.0, 0.0]]),
        line(&[[50.1, 0.2], [50.0, 40.0]]),
        // One stops short of the first line, and one crosses the second.
        line(&[[20.0, 0.4], [20.0, 30.0]]),
        line(&[[80.0, -20.0], [80.0, 20.0]]),
    ];
    let joints = |tolerance| {
        let network = Network::from_lines(&lines, tolerance).unwrap();
        network.ducts().iter().filter(|duct| duct.id.starts_with("joint")).count()
    };
    assert_eq!([0.0, 0.35, 0.5].map(joints), [0, 2, 3]);
}
