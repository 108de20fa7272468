use std::collections::BTreeSet;

use rand::RngExt;
use serde_json::json;

use super::sites_at_risk;
use crate::model::plane::Plane;
use crate::testing::seeded;
use crate::{Design, Duct, Element, Instance, Junction, Network, Place, Position};

type Point = [f64; 2];

/// A design that runs through `points` in order, with sites at `stops`. It ends at a second hub on
/// the last point, or else closes at the first.
fn along(points: &[Point], stops: &[usize], is_chain: bool, plane: Plane) -> (Instance, Design) {
    let name = |point: usize| format!("p{}", point % points.len());
    let steps = points.len() - usize::from(is_chain);
    let junction = |(at, &point)| Junction::new(name(at), Some(plane.position(point)));
    let duct = |at: usize| Duct::new(format!("d{at}"), at, (at + 1) % points.len(), 1.0);
    let junctions = points.iter().enumerate().map(junction).collect();
    let network = Network::new(junctions, (0..steps).map(duct).collect()).unwrap();
    let mut places = vec![Place::hub(name(0))];
    places.extend(is_chain.then(|| Place::hub(name(steps))));
    places.extend(stops.iter().map(|&stop| Place::site(name(stop), 1.0)));
    let link = |ends: &[usize]| {
        let route: Vec<String> = (ends[0]..=ends[1]).map(name).collect();
        json!({"from": name(ends[0]), "to": name(ends[1]), "route": route})
    };
    let links: Vec<_> = [&[0], stops, &[steps]].concat().windows(2).map(link).collect();
    let design = json!({"topology": "hub-ring", "capacity": 99, "groups": [{"links": links}]});
    (Instance::along_ducts(places, network).unwrap(), serde_json::from_value(design).unwrap())
}

fn at_risk((instance, design): &(Instance, Design), width: f64) -> BTreeSet<String> {
    let sites = sites_at_risk(instance, design, width).into_iter();
    sites.map(|site| instance.places()[site].id.clone()).collect()
}

/// Digs at every whole point, with its radius grown and the exempt discs shrunk by `slack`.
fn by_sampling(points: &[Point], stops: &[usize], is_chain: bool, slack: f64) -> BTreeSet<String> {
    let apart = |a: Point, b: Point| (a[0] - b[0]).hypot(a[1] - b[1]);
    let steps = points.len() - usize::from(is_chain);
    let mut found = BTreeSet::new();
    for centre in (-6..=106).flat_map(|x| (-6..=106).map(move |y| [f64::from(x), f64::from(y)])) {
        let is_cut = |&step: &usize| {
            let (a, b) = (points[step], points[(step + 1) % points.len()]);
            let along = (centre[0] - a[0]) * (b[0] - a[0]) + (centre[1] - a[1]) * (b[1] - a[1]);
            let t = (along / apart(a, b).powi(2)).clamp(0.0, 1.0);
            apart(centre, [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]))) <= 5.0 + slack
        };
        let (Some(first), Some(last)) = ((0..steps).find(is_cut), (0..steps).rfind(is_cut)) else {
            continue;
        };
        let is_far = |point: usize| apart(centre, points[point % points.len()]) > 20.0 - slack;
        let counts = |&&stop: &&usize| {
            first < stop && stop <= last && [0, steps, stop].map(is_far) == [true; 3]
        };
        found.extend(stops.iter().filter(counts).map(|stop| format!("p{stop}")));
    }
    found
}

#[test]
fn the_sites_at_risk_are_those_that_sampling_finds() {
    let (mut rng, mut safe, mut unsafe_) = (seeded(15), 0, 0);
    let earth = Plane::around([Position::Earth { lat: 61.0, lon: 180.0 }]);
    for round in 0..80 {
        let count = rng.random_range(4..8);
        let points: Vec<Point> =
            (0..count).map(|_| [0; 2].map(|_| rng.random_range(0.0..100.0))).collect();
        let is_chain = round % 2 == 0;
        let stops: Vec<usize> =
            (1..count - 1).filter(|&at| at == 2 || rng.random_bool(0.6)).collect();
        let plane = if round % 3 == 0 { earth } else { Plane::Given };
        let found = at_risk(&along(&points, &stops, is_chain, plane), 10.0);
        let [least, most] = [0.0, 0.71].map(|slack| by_sampling(&points, &stops, is_chain, slack));
        assert!(
            least.is_subset(&found) && found.is_subset(&most),
            "{points:?} {stops:?} {found:?}"
        );
        (safe, unsafe_) = (safe + stops.len() - found.len(), unsafe_ + found.len());
    }
    assert!(safe > 40 && unsafe_ > 40, "{safe} {unsafe_}");
}

const CARRIAGEWAYS: [Point; 5] = [[0.0, 0.0], [500.0, 0.0], [500.0, 8.0], [250.0, 8.0], [0.0, 8.0]];

#[test]
fn a_dig_that_just_touches_both_carriageways_cuts_them() {
    let case = along(&CARRIAGEWAYS, &[2], false, Plane::Given);
    assert_eq!(at_risk(&case, 8.0).len(), 1);
    assert_eq!(at_risk(&case, 7.99).len(), 0);
    // The exempt discs now hold every centre from which both are reached.
    assert_eq!(at_risk(&case, 130.0).len(), 0);
    assert_eq!(at_risk(&case, 128.0).len(), 1);
}

#[test]
fn ducts_that_cross_half_a_continent_from_their_ends_are_found() {
    let earth = Plane::around([Position::Earth { lat: 40.0, lon: -100.0 }]);
    let bow_tie = [[-2e6, -1e6], [2e6, 1e6], [2e6, -1e6], [-2e6, 1e6]];
    assert_eq!(
        at_risk(&along(&bow_tie, &[1, 2, 3], false, earth), 15.0),
        ["p1", "p2"].map(String::from).into()
    );
}

#[test]
fn a_site_at_risk_must_be_announced() {
    let (instance, mut design) = along(&CARRIAGEWAYS, &[2], false, Plane::Given);
    let broken = |design: &Design| crate::verify(&instance, design).unwrap().violations;
    assert!(broken(&design).is_empty());
    design.rules.separation = Some(15.0);
    assert!(
        broken(&design)
            .iter()
            .all(|it| it.rule.name() == "separation" && it.message.contains("`p2`"))
    );
    assert!(!broken(&design).is_empty());

    let failures = crate::failures(&instance, &design).unwrap();
    let dig =
        failures.failures.iter().find(|it| matches!(it.element, Element::Dig { .. })).unwrap();
    assert_eq!(failures.cut_off(dig).collect::<Vec<_>>(), ["p2"]);
    let [x, y] = dig.at.unwrap();
    assert!((30.0..470.0).contains(&x) && (0.5..=7.5).contains(&y), "{x} {y}");

    let exposure = json!({"route": ["p0", "p1"], "length": 1, "sites": ["p2"], "cut_off": 1});
    design.exposed.push(serde_json::from_value(exposure).unwrap());
    assert!(broken(&design).is_empty());
}

#[test]
fn ducts_that_share_a_risk_are_cut_together() {
    let square = [[0.0, 0.0], [500.0, 0.0], [500.0, 500.0], [0.0, 500.0]];
    let (instance, design) = along(&square, &[1, 2, 3], false, Plane::Given);
    let network = instance.network().unwrap();
    let mut ducts = network.ducts().to_vec();
    for (duct, name) in [(0, "river"), (2, "river"), (3, "railway")] {
        ducts[duct].risks.push(name.into());
    }
    let network = Network::new(network.junctions().to_vec(), ducts).unwrap();
    let instance = Instance::along_ducts(instance.places().to_vec(), network).unwrap();
    let violations = crate::verify(&instance, &design).unwrap().violations;
    assert!(
        matches!(&violations[..], [it] if it.message.contains("`river` cuts off `p1`, `p2`")),
        "{violations:?}"
    );
    let failures = crate::failures(&instance, &design).unwrap().failures;
    let risks = failures.iter().filter(|it| matches!(it.element, Element::Risk { .. }));
    let risks: Vec<_> = risks.map(|it| (it.element.to_string(), it.sites)).collect();
    assert_eq!(risks, [("risk river".to_owned(), 2), ("risk railway".to_owned(), 0)]);
}
