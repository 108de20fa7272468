//! The bound for digging against every set of ducts of small networks.

use std::time::Duration;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::bound;
use crate::budget::Budget;
use crate::model::{Cost, Problem};
use crate::testing::seeded;
use crate::union_find::UnionFind;
use crate::{
    Disjoint, Duct, Instance, Junction, Network, Options, Place, Position, Rules, Topology,
};

/// Places stand at these junctions, hubs first. A duct is its ends, length and price for digging.
fn instance(ducts: &[(usize, usize, f64, f64)], hubs: usize, spots: &[usize]) -> Instance {
    let count = ducts.iter().map(|&(from, to, ..)| from.max(to) + 1).max().unwrap();
    let position = |it: usize| Position::Plane { x: it as f64, y: (it * it) as f64 };
    let junctions = (0..count).map(|it| Junction::new(format!("j{it}"), Some(position(it))));
    let ducts = ducts.iter().map(|&(from, to, length, price)| Duct {
        dig_price: Some(price),
        ..Duct::new("duct", from, to, length)
    });
    let place = |(index, &spot): (usize, &usize)| {
        let id = format!("p{index}");
        if index < hubs { Place::hub(id) } else { Place::site(id, 1.0) }.at(position(spot))
    };
    let network = Network::new(junctions.collect(), ducts.collect()).unwrap();
    Instance::along_ducts(spots.iter().enumerate().map(place).collect(), network).unwrap()
}

/// With bridges, parallel and free ducts, several hubs, and places that share a junction.
fn random_instance(seed: u64) -> Instance {
    let random = &mut seeded(seed);
    let count = random.random_range(2..=8);
    let mut ends: Vec<[usize; 2]> = (1..count).map(|it| [random.random_range(0..it), it]).collect();
    for _ in 0..random.random_range(0..=5) {
        ends.push([0; 2].map(|_| random.random_range(0..count)));
    }
    let prices: &[f64] = [&[1.0][..], &[0.0, 1.0, 3.0], &[0.0, 0.7, 1e3]][seed as usize % 3];
    let duct = |&[from, to]: &[usize; 2]| {
        (from, to, f64::from(random.random_range(1..20)), *prices.choose(random).unwrap())
    };
    let ducts: Vec<_> = ends.iter().map(duct).collect();
    let hubs = *[1, 1, 2, 3].choose(random).unwrap();
    let places = hubs + random.random_range(1..=5);
    instance(&ducts, hubs, &(0..places).map(|_| random.random_range(0..count)).collect::<Vec<_>>())
}

fn rules(topology: Topology, disjoint: Disjoint, lone_links: u8) -> Rules {
    Rules {
        topology,
        disjoint: Some(disjoint),
        lone_links,
        capacity: Some(100.0),
        ..Rules::default()
    }
}

/// The cheapest ducts that join each site to a hub. With `two_ways` they still do after the loss
/// of any one duct that is no bridge of the network.
fn least_digging(problem: &Problem, two_ways: bool) -> Cost {
    let network = problem.instance.network().unwrap();
    let (ducts, junctions) = (network.ducts(), &problem.instance.metric().joints().junctions);
    let members = |set: usize| (0..ducts.len()).filter(move |duct| set >> duct & 1 == 1);
    let parts_of = |set: usize| {
        let mut parts = UnionFind::new(network.junctions().len());
        for duct in members(set) {
            parts.join(ducts[duct].from, ducts[duct].to);
        }
        move |junction| parts.find(junction)
    };
    let all = (1 << ducts.len()) - 1;
    let serves = |set| {
        let mut part = parts_of(set);
        problem
            .sites()
            .all(|site| problem.hubs().any(|hub| part(junctions[hub]) == part(junctions[site])))
    };
    let serving: Vec<bool> = (0..=all).map(serves).collect();
    let is_on_cycle = |&duct: &usize| {
        let mut part = parts_of(all ^ 1 << duct);
        part(ducts[duct].from) == part(ducts[duct].to)
    };
    let failing: Vec<usize> = members(all).filter(|duct| two_ways && is_on_cycle(duct)).collect();
    let valid = (0..=all)
        .filter(|&set| serving[set] && failing.iter().all(|duct| serving[set & !(1 << duct)]));
    valid.map(|set| members(set).map(|duct| problem.prices.digging(duct)).sum()).min().unwrap()
}

/// Checks the bound on `count` networks, and returns on how many it is within 0.1%.
fn tight_cases(rules: &Rules, two_ways: bool, count: u64, options: &Options) -> usize {
    let is_tight = |&seed: &u64| {
        let instance = random_instance(seed);
        let problem = Problem::new(&instance, rules).unwrap();
        let (bound, least) =
            (bound(&problem, &Budget::new(options)), least_digging(&problem, two_ways));
        assert!(bound <= least, "seed {seed}: {bound:?} exceeds {least:?} under {rules:?}");
        bound.0 as f64 >= 0.999 * least.0 as f64
    };
    (0..count).filter(is_tight).count()
}

#[test]
fn hub_rings_on_disjoint_routes_pay_for_two_ways() {
    for disjoint in [Disjoint::Ducts, Disjoint::Junctions] {
        let tight =
            tight_cases(&rules(Topology::HubRing, disjoint, 2), true, 2000, &Options::default());
        assert!(tight >= 1900, "{tight}");
    }
}

#[test]
fn all_other_designs_pay_for_a_tree() {
    for rules in [
        rules(Topology::Tree, Disjoint::Ducts, 2),
        rules(Topology::SpokedRing, Disjoint::Ducts, 2),
        rules(Topology::HubRing, Disjoint::Ducts, 1),
        rules(Topology::HubRing, Disjoint::None, 2),
        Rules { mesh: true, ..rules(Topology::HubRing, Disjoint::None, 2) },
    ] {
        assert_eq!(tight_cases(&rules, false, 1000, &Options::default()), 1000);
    }
}

#[test]
fn a_spent_budget_gives_a_valid_bound() {
    let options = Options { time_limit: Some(Duration::ZERO), ..Options::default() };
    for (topology, two_ways) in [(Topology::HubRing, true), (Topology::Tree, false)] {
        tight_cases(&rules(topology, Disjoint::Ducts, 2), two_ways, 1000, &options);
    }
}

fn ring_bound(instance: &Instance) -> f64 {
    let problem = Problem::new(instance, &rules(Topology::HubRing, Disjoint::Ducts, 2)).unwrap();
    problem.real_cost(bound(&problem, &Budget::new(&Options::default())))
}

#[test]
fn a_bridge_is_paid_once_and_the_cycle_before_it_in_full() {
    let ducts = [(0, 1, 1.0, 1.0), (1, 2, 10.0, 1.0), (2, 0, 100.0, 1.0), (1, 3, 1000.0, 1.0)];
    assert_eq!(ring_bound(&instance(&ducts, 1, &[0, 3])), 1111.0);
}

#[test]
fn a_ring_may_return_through_a_bridge_between_two_hubs() {
    let ducts = [(0, 1, 7.0, 1.0), (1, 2, 100.0, 1.0)];
    assert_eq!(ring_bound(&instance(&ducts, 2, &[0, 2, 1])), 7.0);
}

/// With a site at every corner of an even grid, the cheapest ducts are a cycle through all of them.
#[test]
fn the_bound_meets_the_tour_of_a_grid() {
    let side = 12;
    let east = (0..side * side).filter(|it| (it + 1) % side > 0).map(|it| (it, it + 1, 5.0, 1.0));
    let north = (side..side * side).map(|it| (it - side, it, 5.0, 1.0));
    let spots: Vec<usize> = (0..side * side).collect();
    assert_eq!(ring_bound(&instance(&east.chain(north).collect::<Vec<_>>(), 1, &spots)), 720.0);
}
