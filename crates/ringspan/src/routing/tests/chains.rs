//! Chains between two hubs: against brute force, and examples of the rule on disjointness.

use std::collections::BTreeSet;

use super::brute_force::optimum;
use super::networks::{chain_case, network, streets_with_hubs};
use super::properties::{lost, searched};
use super::{options, rules, solved};
use crate::testing::seeds;
use crate::{Design, Disjoint, Error, Homing, Instance, Options, Place, Rules, Topology};
use crate::{bound, solve, verify};

fn homed(homing: Homing, capacity: f64, disjoint: Disjoint) -> Rules {
    Rules { homing, ..rules(Topology::HubRing, capacity, disjoint) }
}

fn instance(ducts: &str, hubs: &str, sites: &str) -> Instance {
    let sites = sites.split_whitespace().map(|id| Place::site(id, 1.0));
    let places = hubs.split_whitespace().map(Place::hub).chain(sites);
    Instance::along_ducts(places.collect(), network(ducts)).unwrap()
}

#[test]
fn tiny_networks_get_the_optimum_or_a_proof_that_there_is_none() {
    let mut chains = 0;
    for seed in 0..seeds(140) {
        let (instance, rules) = chain_case(seed);
        match (solved(&instance, &rules), optimum(&instance, &rules)) {
            (Ok(design), Some(least)) => {
                assert_eq!((design.cost, design.optimal), (least, true), "{seed}");
                assert!(bound(&instance, &options(&rules)).unwrap().lower_bound <= least, "{seed}");
                chains += u64::from(design.groups.iter().any(|it| it.second_hub.is_some()));
            }
            (Err(Error::Impossible(_)), None) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(chains > seeds(70), "{chains}");
}

#[test]
fn the_search_alone_finds_every_optimum() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut missed = Vec::new();
    for seed in 1000..1000 + seeds(50) {
        let (instance, rules) = chain_case(seed);
        let found = pool.install(|| searched(&instance, &rules));
        let (cost, least) = (found.as_ref().map(|it| it.cost), optimum(&instance, &rules));
        missed.extend((cost != least).then_some((seed, cost, least)));
        if let Some(design) = found {
            assert_eq!(verify(&instance, &design).unwrap().violations, [], "seed {seed}");
        }
    }
    assert_eq!(missed, []);
}

#[test]
fn a_bridge_between_the_hubs_exposes_nobody_and_one_to_a_side_does() {
    let instance = instance("g-a:1 a-b:2 b-h:3 a-c:4", "g h", "a b c");
    let design = solved(&instance, &homed(Homing::Dual, 3.0, Disjoint::Junctions)).unwrap();
    assert_eq!(design.cost, 14.0);
    let exposed: Vec<_> = design.exposed.iter().map(|it| (&it.route[..], &it.sites[..])).collect();
    assert_eq!(exposed, [(&["a".to_owned(), "c".to_owned()][..], &["c".to_owned()][..])]);
}

#[test]
fn a_chain_passes_the_junction_between_its_hubs_once() {
    // Two loops meet at `x`. The short way round to both `a` and `b` would come back through it.
    let ducts = "g-x:1 x-a:1 a-b:1 b-x:1 g-a:20 x-h:1 x-h:2";
    let cost = |disjoint| {
        let rules = Rules { max_groups: Some(1), ..homed(Homing::Dual, 2.0, disjoint) };
        let instance = instance(ducts, "g h", "a b");
        [solved(&instance, &rules).unwrap(), searched(&instance, &rules).unwrap()].map(|it| it.cost)
    };
    assert_eq!([cost(Disjoint::Ducts), cost(Disjoint::Junctions)], [[5.0; 2], [23.0; 2]]);
}

#[test]
fn a_site_that_reaches_one_hub_is_named() {
    let instance = instance("f-a:1 a-g:1 h-b:1 b-h:2", "f g h", "a b");
    let message = solved(&instance, &homed(Homing::Dual, 2.0, Disjoint::Ducts)).unwrap_err();
    assert!(message.to_string().contains("from `b` to no second hub beside `h`"), "{message}");
    assert_eq!(solved(&instance, &homed(Homing::Any, 2.0, Disjoint::Ducts)).unwrap().cost, 5.0);
}

#[test]
fn on_streets_a_cut_loses_only_exposed_sites_and_every_rule_holds() {
    for seed in 0..6 {
        let (instance, disjoint) =
            (streets_with_hubs(seed, 8, 24, 2), Disjoint::ALL[seed as usize % 3]);
        let rules = Rules {
            max_groups: Some(4),
            max_length: Some(400.0),
            lone_links: 2 - u8::from(seed == 4),
            ..homed([Homing::Dual, Homing::Any][seed as usize % 2], 12.0, disjoint)
        };
        let design = solved(&instance, &rules).unwrap();
        assert!(design.groups.iter().any(|group| group.second_hub.is_some()), "{seed}");
        if disjoint != Disjoint::None && rules.lone_links == 2 {
            let ducts = 0..instance.network().unwrap().ducts().len();
            let lost: BTreeSet<String> =
                ducts.flat_map(|it| lost(&instance, &design, it)).collect();
            let named = design.exposed.iter().flat_map(|it| it.sites.clone()).collect();
            assert_eq!(lost, named, "{seed}");
        }
    }
}

#[test]
fn chains_grow_on_their_built_routes_and_a_start_is_never_made_dearer() {
    for seed in 0..6 {
        let homing = [Homing::Dual, Homing::Any][seed as usize % 2];
        let rules = homed(homing, 12.0, Disjoint::ALL[seed as usize % 3]);
        let built = solved(&streets_with_hubs(seed, 8, 20, 2), &rules).unwrap();
        let grow = |sites, keep| -> Design {
            let options = Options {
                start: Some(built.clone()),
                keep,
                iterations: Some(200),
                ..options(&rules)
            };
            solve(&streets_with_hubs(seed, 8, sites, 2), &options).unwrap()
        };
        assert!(grow(20, false).cost <= built.cost, "{seed}");
        assert_eq!(grow(20, true).changes.unwrap().added, [], "{seed}");
        assert!(grow(21, true).changes.unwrap().added.len() <= 2, "{seed}");
        assert!(grow(19, true).changes.unwrap().added.len() <= 1, "{seed}");
        assert!(grow(30, true).changes.unwrap().added.len() >= 10, "{seed}");
    }
}

#[test]
fn rings_become_chains_from_a_start() {
    let instance = streets_with_hubs(1, 8, 20, 2);
    let start = solved(&instance, &homed(Homing::Single, 12.0, Disjoint::Ducts)).ok();
    let options = Options { start, ..options(&homed(Homing::Dual, 12.0, Disjoint::Ducts)) };
    assert!(solve(&instance, &options).unwrap().groups.iter().all(|it| it.second_hub.is_some()));
}
