//! Seeded priced networks against brute force, and promises that hold on any network.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::brute_force::optimum;
use crate::routing::tests::networks::{chain_case, random_case, streets, streets_with_hubs};
use crate::testing::{seeded, seeds};
use crate::{
    BoundEffort, Cable, Design, Disjoint, Error, Homing, Instance, Method, Network, Options, Rules,
    Topology,
};
use crate::{bound, solve};

fn options(rules: &Rules, iterations: u64) -> Options {
    let (rules, iterations) = (rules.clone(), Some(iterations));
    Options { rules, iterations, threads: Some(1), bound: BoundEffort::Quick, ..Options::default() }
}

/// `rules` under each topology and rule on disjointness in turn, with random prices.
fn priced(rules: Rules, seed: u64) -> Rules {
    let random = &mut seeded(seed);
    let mut rules = Rules {
        topology: match rules.homing {
            Homing::Single => Topology::ALL[seed as usize % 3],
            _ => Topology::HubRing,
        },
        disjoint: Some(Disjoint::ALL[seed as usize / 3 % 3]),
        dig_price: [0.5, 3.0, 10.0].choose(random).copied(),
        ..rules
    };
    match random.random_range(0..4) {
        0 => {
            rules.cables = vec![
                Cable::new("thin", 2.0, 1.0),
                Cable::new("middling", 5.0, 2.0),
                Cable::new("thick", 12.0, 3.5),
            ]
        }
        1 => rules.cable_price = Some(0.0),
        _ => rules.cable_price = [1.0, 2.0].choose(random).copied(),
    }
    if !rules.cables.is_empty() && random.random_bool(0.3) {
        rules.dig_price = None;
    }
    rules
}

/// A small part of a `case`, in which some ducts exist or have a price of their own.
fn tiny_case(seed: u64, case: fn(u64) -> (Instance, Rules), sites: usize) -> (Instance, Rules) {
    let random = &mut seeded(seed);
    let (instance, rules) = case(random.random());
    let (network, rules) = (instance.network().unwrap(), priced(rules, seed));
    let mut ducts = network.ducts().to_vec();
    ducts.truncate(network.junctions().len() + 2);
    for duct in ducts.iter_mut().filter(|_| rules.dig_price.is_some()) {
        duct.existing = random.random_bool(0.1);
        duct.dig_price = random.random_bool(0.2).then(|| f64::from(random.random_range(0..20)));
    }
    let network = Network::new(network.junctions().to_vec(), ducts).unwrap();
    let places = instance.places().iter().take(instance.hubs().len() + sites).cloned().collect();
    (Instance::along_ducts(places, network).unwrap(), rules)
}

fn is_at_most(a: f64, b: f64) -> bool {
    a <= b + 1e-7 * b.max(1.0)
}

#[test]
fn tiny_networks_get_the_optimum_and_no_false_claim() {
    compare_with_brute_force(360, random_case, 5);
}

#[test]
fn so_do_their_chains() {
    compare_with_brute_force(seeds(40), chain_case, 4);
}

#[test]
fn the_bound_for_disjoint_routes_holds_at_any_prices() {
    let mut checked = 0;
    for seed in 0..seeds(30) {
        let (instance, rules) =
            tiny_case(seed, if seed % 4 > 0 { random_case } else { chain_case }, 4);
        let disjoint = rules.disjoint.filter(|&it| it != Disjoint::None).or(Some(Disjoint::Ducts));
        let rules = Rules { topology: Topology::HubRing, disjoint, ..rules };
        let Some(least) = optimum(&instance, &rules) else { continue };
        let options = Options { bound: BoundEffort::Auto, ..options(&rules, 50) };
        let bounds = bound(&instance, &options).unwrap();
        assert!(is_at_most(bounds.lower_bound, least), "seed {seed}: {bounds:?} pass {least}");
        checked += usize::from(bounds.by_name.contains_key("disjoint"));
    }
    assert!(checked > 10, "{checked}");
}

/// `solve` verifies each design, and a debug build checks the tracked cost at each step.
fn compare_with_brute_force(seeds: u64, case: fn(u64) -> (Instance, Rules), sites: usize) {
    let (mut solved, mut missed) = (0, Vec::new());
    for seed in 0..seeds {
        let (instance, rules) = tiny_case(seed, case, sites);
        let options = options(&rules, 2000);
        match (solve(&instance, &options), optimum(&instance, &rules)) {
            (Ok(design), Some(least)) => {
                assert!(is_at_most(least, design.cost) && design.guarantee.is_none(), "{seed}");
                assert!(is_at_most(design.lower_bound, least), "{seed}");
                assert!(
                    is_at_most(bound(&instance, &options).unwrap().lower_bound, least),
                    "{seed}"
                );
                if !is_at_most(design.cost, least) {
                    assert!(!design.optimal, "{seed}");
                    missed.push((seed, design.cost, least));
                }
                solved += 1;
            }
            (Err(Error::Impossible(_) | Error::NotFound(_)), None) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(solved > seeds * 5 / 6 && missed.is_empty(), "of {solved}: {missed:?}");
}

fn town_rules(seed: u64) -> Rules {
    let random = &mut seeded(seed + 1000);
    let rules = Rules {
        capacity: Some(12.0),
        lone_links: random.random_range(1..=2),
        max_sites: random.random_bool(0.3).then_some(5),
        max_length: random.random_bool(0.3).then_some(500.0),
        max_groups: random.random_bool(0.3).then_some(9),
        group_cost: if random.random_bool(0.3) { 100.0 } else { 0.0 },
        ..Rules::default()
    };
    let rules = priced(rules, seed);
    let may_mesh = rules.disjoint == Some(Disjoint::None) && rules.cables.is_empty();
    Rules { mesh: may_mesh && seed.is_multiple_of(2), ..rules }
}

#[test]
fn a_design_is_never_dearer_than_its_start() {
    for seed in 0..18 {
        let (instance, rules) = (streets(seed, 9, 30), town_rules(seed));
        let first = solve(&instance, &options(&rules, 1500)).unwrap();
        let costs = first.costs.as_ref().unwrap();
        let again = solve(
            &instance,
            &Options { start: Some(first.clone()), seed: 9, ..options(&rules, 1) },
        )
        .unwrap();
        // Its trenches are dug by then.
        assert!(is_at_most(again.cost, costs.cable + costs.groups), "{seed}");
    }
}

#[test]
fn built_links_stay_on_their_routes() {
    for seed in 0..18 {
        let rules = Rules { max_length: None, max_groups: None, ..town_rules(seed) };
        let built = solve(&streets(seed, 9, 20), &options(&rules, 500)).unwrap();
        let grow = |sites| {
            let options =
                Options { start: Some(built.clone()), keep: true, ..options(&rules, 1500) };
            solve(&streets(seed, 9, sites), &options).unwrap()
        };
        assert_eq!(grow(20).changes.unwrap().added, [], "{seed}");
        let crate::Changes { mut added, removed, .. } = grow(28).changes.unwrap();
        // A built link that needs another type of cable is laid again, on the same route.
        let route = |link: &crate::Link| {
            let mut route = link.route.clone().unwrap();
            route.retain(|id| !crate::model::ducts::is_tap(id));
            if link.from > link.to {
                route.reverse();
            }
            (link.from.clone().min(link.to.clone()), link.from.clone().max(link.to.clone()), route)
        };
        added.retain(|new| {
            !removed.iter().any(|old| old.cable != new.cable && route(old) == route(new))
        });
        let was_built = |id: &String| id[1..].parse().map_or(true, |number: usize| number < 20);
        assert!(added.len() >= 8);
        assert!(
            rules.mesh || !added.iter().any(|it| was_built(&it.from) && was_built(&it.to)),
            "{seed}"
        );
    }
}

#[test]
fn chains_start_from_an_earlier_design_and_keep_its_hubs() {
    for seed in 0..4 {
        let homing = [Homing::Dual, Homing::Any][seed as usize % 2];
        let rules = priced(Rules { capacity: Some(12.0), homing, ..Rules::default() }, 3 * seed);
        let built = solve(&streets_with_hubs(seed, 8, 16, 2), &options(&rules, 500)).unwrap();
        let grow = |sites, keep, iterations| {
            let options =
                Options { start: Some(built.clone()), keep, ..options(&rules, iterations) };
            solve(&streets_with_hubs(seed, 8, sites, 2), &options).unwrap()
        };
        let costs = built.costs.as_ref().unwrap();
        assert!(is_at_most(grow(16, false, 1).cost, costs.cable + costs.groups), "{seed}");
        assert_eq!(grow(16, true, 300).changes.unwrap().added, [], "{seed}");
        assert!(grow(22, true, 500).changes.unwrap().added.len() >= 6, "{seed}");
    }
}

fn dug_length(design: &Design) -> f64 {
    design.trenches.iter().map(|trench| trench.length).sum()
}

#[test]
fn dear_digging_shortens_the_trenches_and_beats_a_repriced_method() {
    let instance = streets(3, 12, 40);
    for (topology, method) in [
        (Topology::HubRing, Method::Christofides),
        (Topology::SpokedRing, Method::Capminspanet),
        (Topology::Tree, Method::EsauWilliams),
    ] {
        let at = |price| {
            options(
                &Rules {
                    topology,
                    capacity: Some(12.0),
                    dig_price: Some(price),
                    ..Rules::default()
                },
                4000,
            )
        };
        let [cheap, dear] = [0.001, 10.0].map(|price| solve(&instance, &at(price)).unwrap());
        assert!(dug_length(&dear) < 0.9 * dug_length(&cheap), "{topology}");
        assert!(
            dear.cost < 0.9 * solve(&instance, &Options { method, ..at(10.0) }).unwrap().cost,
            "{topology}"
        );
    }
}

#[test]
fn regions_on_several_threads_repeat_exactly() {
    let instance = streets(5, 20, 320);
    let rules = Rules {
        topology: Topology::HubRing,
        capacity: Some(30.0),
        max_groups: Some(24),
        dig_price: Some(10.0),
        ..Rules::default()
    };
    let options = Options { threads: Some(2), ..options(&rules, 2000) };
    let design = solve(&instance, &options).unwrap();
    assert_eq!(design, solve(&instance, &options).unwrap());
    let stop = Some(Arc::new(AtomicBool::new(true)));
    assert!(design.cost < solve(&instance, &Options { stop, ..options }).unwrap().cost);
}
