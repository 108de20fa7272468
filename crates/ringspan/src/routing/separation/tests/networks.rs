//! Networks in which ducts run close to each other.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::rules;
use crate::routing::tests::networks::at;
use crate::testing::seeded;
use crate::{
    Disjoint, Duct, Homing, Instance, Junction, Network, Place, Position, Rules, Topology,
};

/// From junctions such as `a:0,40`, and paths such as `a-b-c` or `a-b/risk`. A junction's ducts are
/// as long as the straight line, or 100 if it has no position. Hubs begin with `h`.
pub fn drawn(
    junctions: &str,
    paths: &str,
    places: &str,
    position: impl Fn(f64, f64) -> Position,
) -> Instance {
    let junction = |text: &str| {
        let parts: Vec<&str> = text.split([':', ',']).collect();
        let number = |at: usize| parts[at].parse().unwrap();
        Junction::new(parts[0], (parts.len() > 1).then(|| position(number(1), number(2))))
    };
    let junctions: Vec<Junction> = junctions.split_whitespace().map(junction).collect();
    let mut ducts = Vec::new();
    for path in paths.split_whitespace() {
        let (path, risk) =
            path.split_once('/').map_or((path, None), |it| (it.0, Some(it.1.into())));
        let index = |id| junctions.iter().position(|it| it.id == id).unwrap();
        for ends in path.split('-').map(index).collect::<Vec<_>>().windows(2) {
            let positions = junctions[ends[0]].position.zip(junctions[ends[1]].position);
            let length = positions.and_then(|(a, b)| a.distance_to(b)).map_or(100.0, f64::round);
            let duct = Duct::new(ducts.len().to_string(), ends[0], ends[1], length);
            ducts.push(Duct { risks: risk.iter().cloned().collect(), ..duct });
        }
    }
    let place = |id: &str| if id.starts_with('h') { Place::hub(id) } else { Place::site(id, 1.0) };
    let places = places.split_whitespace().map(place).collect();
    Instance::along_ducts(places, Network::new(junctions, ducts).unwrap()).unwrap()
}

/// Nine junctions near the points of a grid, with most of its ducts and a few others, under rules
/// that may be impossible to meet.
pub fn random_case(seed: u64) -> (Instance, Rules) {
    let random = &mut seeded(seed);
    let mut coordinate = |line: usize| 25.0 * line as f64 + random.random_range(0.0..40.0);
    let junctions: Vec<Junction> = (0..9)
        .map(|it| Junction::new(format!("j{it}"), Some(at(coordinate(it % 3), coordinate(it / 3)))))
        .collect();
    let mut ends = vec![[0, 1], [1, 2], [3, 4], [4, 5], [6, 7], [7, 8], [1, 4], [4, 7]];
    ends.extend([[0, 3], [3, 6], [2, 5], [5, 8]].into_iter().filter(|_| random.random_bool(0.85)));
    for _ in 0..random.random_range(1..=2) {
        let from = random.random_range(0..9);
        ends.push([from, (from + random.random_range(1..9)) % 9]);
    }
    let duct = |(number, [from, to]): (usize, [usize; 2])| {
        let duct = Duct::new(number.to_string(), from, to, f64::from(random.random_range(10..60)));
        let names = ["culvert", "viaduct"].into_iter();
        let names = names.filter(|_| seed.is_multiple_of(3) && random.random_bool(0.15));
        Duct { risks: names.map(String::from).collect(), ..duct }
    };
    let ducts = ends.into_iter().enumerate().map(duct).collect();
    let mut spots: Vec<usize> = (0..9).chain([4]).collect();
    spots.shuffle(random);
    let kind = seed % 5;
    let (hubs, sites) = (1 + usize::from(kind >= 3), random.random_range(3..=5));
    let place = |(index, &spot): (usize, &usize)| {
        let place = match index < hubs {
            true => Place::hub(format!("h{index}")),
            false => Place::site(format!("s{index}"), f64::from(random.random_range(1..=2))),
        };
        place.at(junctions[spot].position.unwrap())
    };
    let places = spots.iter().take(hubs + sites).enumerate().map(place).collect();
    let [short, few, priced, strict] = [0.2; 4].map(|chance| random.random_bool(chance));
    let rules = Rules {
        topology: if kind == 2 { Topology::SpokedRing } else { Topology::HubRing },
        homing: [Homing::Any, Homing::Dual]
            .get((kind as usize).wrapping_sub(3))
            .copied()
            .unwrap_or_default(),
        disjoint: (strict && kind < 3).then_some(Disjoint::Junctions),
        max_length: short.then(|| f64::from(random.random_range(150..300))),
        max_groups: few.then(|| random.random_range(1..=2)),
        group_cost: if priced || kind == 2 { f64::from(random.random_range(1..200)) } else { 0.0 },
        ..rules(f64::from(random.random_range(3..=9)), random.random_range(8.0..13.0))
    };
    (Instance::along_ducts(places, Network::new(junctions, ducts).unwrap()).unwrap(), rules)
}

/// Blocks of 100 between streets whose carriageways lie 8 apart, with sites halfway along them. A
/// larger count only adds sites.
pub fn divided_streets(seed: u64, side: usize, hubs: usize, sites: usize) -> Instance {
    let (random, lines) = (&mut seeded(seed), 2 * side);
    let offset = |line: usize| (100 * (line / 2) + 8 * (line % 2)) as f64;
    let point = |it: usize| at(offset(it % lines), offset(it / lines));
    let junctions = (0..lines * lines).map(|it| Junction::new(format!("j{it}"), Some(point(it))));
    let east = (0..lines * lines).filter(|it| (it + 1) % lines > 0).map(|it| [it, it + 1]);
    let north = (lines..lines * lines).map(|it| [it - lines, it]);
    let duct = |[from, to]: [usize; 2]| {
        Duct::new("street", from, to, point(from).distance_to(point(to)).unwrap())
    };
    let network = Network::new(junctions.collect(), east.chain(north).map(duct).collect()).unwrap();
    let hub =
        |it: usize| Place::hub(format!("h{it}")).at(at(offset(2 + 2 * it), offset(2 + 4 * it)));
    let site = |number: usize| {
        let along =
            100.0 * random.random_range(0..side - 1) as f64 + random.random_range(40.0..70.0);
        let across = offset(random.random_range(0..lines));
        let position = if random.random() { at(along, across) } else { at(across, along) };
        Place::site(format!("s{number}"), 1.0).at(position)
    };
    Instance::along_ducts((0..hubs).map(hub).chain((0..sites).map(site)).collect(), network)
        .unwrap()
}
