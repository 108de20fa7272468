//! Small networks to test on.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::testing::seeded;
use crate::{
    Disjoint, Duct, Homing, Instance, Junction, Network, Place, Position, Rules, Topology,
};

/// From ducts such as `a-b:3`, which are numbered from 1; junctions have no positions.
pub fn network(ducts: &str) -> Network {
    let mut junctions: Vec<Junction> = Vec::new();
    let duct = |(text, number): (&str, usize)| {
        let parts: Vec<&str> = text.split(['-', ':']).collect();
        let [from, to] = [parts[0], parts[1]].map(|id| {
            junctions.iter().position(|it| it.id == id).unwrap_or_else(|| {
                junctions.push(Junction::new(id, None));
                junctions.len() - 1
            })
        });
        Duct::new(number.to_string(), from, to, parts[2].parse().unwrap())
    };
    let ducts = ducts.split_whitespace().zip(1..).map(duct).collect();
    Network::new(junctions, ducts).unwrap()
}

/// The hub is junction `h`, and `sites` names junctions with a demand of 1.
pub fn instance(ducts: &str, sites: &str) -> Instance {
    let sites = sites.split_whitespace().map(|id| Place::site(id, 1.0));
    Instance::along_ducts([Place::hub("h")].into_iter().chain(sites).collect(), network(ducts))
        .unwrap()
}

pub fn at(x: f64, y: f64) -> Position {
    Position::Plane { x, y }
}

/// A connected network with bridges, parallel and free ducts, places that share a junction, and
/// rules that may be impossible to meet.
pub fn random_case(seed: u64) -> (Instance, Rules) {
    case_with_hubs(seed, 1 + usize::from(seed.is_multiple_of(5)))
}

/// The same with two or three hubs, between which hub rings may or must run.
pub fn chain_case(seed: u64) -> (Instance, Rules) {
    let (instance, rules) = case_with_hubs(seed, 2 + usize::from(seed % 5 < 2));
    let homing = if seed % 7 < 4 { Homing::Dual } else { Homing::Any };
    (instance, Rules { topology: Topology::HubRing, homing, ..rules })
}

fn case_with_hubs(seed: u64, hubs: usize) -> (Instance, Rules) {
    let random = &mut seeded(seed);
    let count = random.random_range(4..=10);
    let position = |junction: usize| at(junction as f64, (junction * junction) as f64);
    let junctions =
        (0..count).map(|it| Junction::new(format!("j{it}"), Some(position(it)))).collect();
    let mut ends: Vec<[usize; 2]> = (1..count).map(|it| [random.random_range(0..it), it]).collect();
    for _ in 0..random.random_range(1..=6) {
        ends.push([0; 2].map(|_| random.random_range(0..count)));
    }
    let lengths: &[f64] = if seed.is_multiple_of(4) {
        &[0.0, 1.0, 1.0, 2.5]
    } else {
        &[2.0, 3.0, 5.0, 8.0, 13.0, 21.0]
    };
    let duct =
        |&[from, to]: &[usize; 2]| Duct::new("duct", from, to, *lengths.choose(random).unwrap());
    let network = Network::new(junctions, ends.iter().map(duct).collect()).unwrap();

    let sites = random.random_range(3..=7);
    let mut spots: Vec<usize> =
        (0..count).chain([0, 1, 2, 3, 0]).take(count.max(hubs + sites) + 1).collect();
    spots.shuffle(random);
    let place = |(index, &spot): (usize, &usize)| match index < hubs {
        true => Place::hub(format!("h{index}")).at(position(spot)),
        false => Place::site(format!("s{index}"), f64::from(random.random_range(1..=3)))
            .at(position(spot)),
    };
    let places = spots.iter().take(hubs + sites).enumerate().map(place).collect();
    let [sized, short, few, priced, lone] = [0.2; 5].map(|chance| random.random_bool(chance));
    let rules = Rules {
        topology: [Topology::HubRing, Topology::SpokedRing][seed as usize % 2],
        disjoint: Some([Disjoint::Ducts, Disjoint::Junctions][usize::from(seed.is_multiple_of(3))]),
        capacity: Some(f64::from(random.random_range(3..=12))),
        lone_links: if lone { 1 } else { 2 },
        max_sites: sized.then(|| random.random_range(2..=4)),
        max_length: short.then(|| f64::from(random.random_range(20..70))),
        max_groups: few.then(|| random.random_range(1..=3)),
        group_cost: if priced { f64::from(random.random_range(1..30)) } else { 0.0 },
        ..Rules::default()
    };
    (Instance::along_ducts(places, network).unwrap(), rules)
}

/// A grid of streets with gaps, and `sites` sites beside them. A larger count only adds sites.
pub fn streets(seed: u64, side: usize, sites: usize) -> Instance {
    streets_with_hubs(seed, side, sites, 0)
}

/// The same with up to four more hubs, in the quarters of the grid.
pub fn streets_with_hubs(seed: u64, side: usize, sites: usize, more_hubs: usize) -> Instance {
    let random = &mut seeded(seed);
    let corner = |it: usize| at(10.0 * (it % side) as f64, 10.0 * (it / side) as f64);
    let junctions =
        (0..side * side).map(|it| Junction::new(format!("j{it}"), Some(corner(it)))).collect();
    let east = (0..side * side).filter(|it| (it + 1) % side > 0).map(|it| [it, it + 1]);
    let north = (side..side * side).map(|it| [it - side, it]);
    let duct = |[from, to]: [usize; 2]| {
        random
            .random_bool(0.8)
            .then(|| Duct::new("street", from, to, random.random_range(10.0..15.0)))
    };
    let network = Network::new(junctions, east.chain(north).filter_map(duct).collect()).unwrap();
    let mut places = vec![Place::hub("hub").at(corner(side * (side / 2) + side / 2))];
    for (hub, [x, y]) in [[1, 1], [3, 3], [1, 3], [3, 1]].iter().take(more_hubs).enumerate() {
        places
            .push(Place::hub(format!("hub{hub}")).at(corner(side * (y * side / 4) + x * side / 4)));
    }
    for site in 0..sites {
        let [x, y] = [0; 2].map(|_| random.random_range(0.0..10.0 * (side - 1) as f64));
        places.push(
            Place::site(format!("s{site}"), f64::from(random.random_range(1..=3))).at(at(x, y)),
        );
    }
    Instance::along_ducts(places, network).unwrap()
}
