//! The bound against a brute force over closed walks.

use super::ascent::{Ascent, Effort};
use super::bound;
use super::model::Model;
use crate::budget::Budget;
use crate::model::{Cost, Problem};
use crate::routing::network::RoutingNetwork;
use crate::routing::tests::{brute_force, networks};
use crate::testing::seeds;
use crate::{BoundEffort, Disjoint, Instance, Options, Rules, Topology, solve};

/// Some cases have next to no memory, few steps, or a start that is far off.
#[test]
fn it_never_passes_the_optimum_and_comes_close() {
    let (options, mut shares) = (Options::default(), Vec::new());
    for seed in 0..seeds(100) {
        let case = if seed % 4 == 3 { networks::chain_case } else { networks::random_case };
        let (instance, rules) = case(seed);
        let rules = Rules { topology: Topology::HubRing, ..rules };
        let Some(optimum) = brute_force::optimum(&instance, &rules) else { continue };
        let (problem, budget) = (Problem::new(&instance, &rules).unwrap(), Budget::new(&options));
        let graph = RoutingNetwork::new(&problem, instance.network().unwrap(), &budget).graph;
        let is_crude = seed % 11 < 3;
        let known = problem.scale_cost(optimum * if is_crude { 3.0 } else { 1.0 });
        let vertices = problem.nodes().map(|node| graph.vertex(node)).collect();
        let model = Model::new(&problem, &graph, vertices, known);
        let (steps, max_items) = if is_crude { (12, seed as usize % 3) } else { (30, 64) };
        let effort = Effort { steps, max_work: 1e10, max_items };
        let found = Ascent::new(&model, known, effort, &budget).unwrap().run().unwrap();
        let found = problem.real_cost(found);
        assert!(found <= optimum + 1e-9, "seed {seed}: {found} > {optimum}");
        shares.extend((!is_crude).then_some((found + 1.0) / (optimum + 1.0)));
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(mean > 0.9, "{mean}");
}

/// Both rules only narrow the choice, so the optimum without them is no dearer than that with them.
#[test]
fn it_holds_for_kept_rings_and_under_a_separation() {
    let mut checked = [0; 2];
    for seed in 0..seeds(24) {
        let case = if seed % 8 > 5 { networks::chain_case } else { networks::random_case };
        let (instance, rules) = case(seed);
        let rules = Rules { topology: Topology::HubRing, ..rules };
        let Some(optimum) = brute_force::optimum(&instance, &rules) else { continue };
        let mut options =
            Options { iterations: Some(50), ..crate::routing::tests::options(&rules) };
        if seed % 2 == 0 {
            let first = instance.places()[..instance.hubs().len() + 2].to_vec();
            let first = Instance::along_ducts(first, instance.network().unwrap().clone()).unwrap();
            let Ok(built) = solve(&first, &options) else { continue };
            (options.start, options.keep) = (Some(built), true);
        } else {
            options.rules.separation = Some([0.5, 2.0, 6.0][seed as usize / 2 % 3]);
        }
        options.bound = BoundEffort::Auto;
        let found = crate::bound(&instance, &options).unwrap().by_name["disjoint"];
        assert!(found <= optimum + 1e-9, "seed {seed}: {found} > {optimum}");
        checked[seed as usize % 2] += 1;
    }
    assert!(checked.iter().all(|&count| count > 5), "{checked:?}");
}

/// On shortest paths the ring would cost 6, there and back through `m`.
#[test]
fn it_counts_the_second_way_and_a_bridge_twice() {
    let instance = networks::instance("h-m:1 m-a:1 a-h:10 a-s:1", "s");
    let found = |topology, disjoint, effort| {
        let rules =
            Rules { topology, capacity: Some(1.0), disjoint: Some(disjoint), ..Rules::default() };
        let options = Options::default();
        let (problem, budget) = (Problem::new(&instance, &rules).unwrap(), Budget::new(&options));
        let graph = RoutingNetwork::new(&problem, instance.network().unwrap(), &budget).graph;
        bound(&problem, &graph, |node| graph.vertex(node), Cost(14), effort, &budget)
    };
    assert_eq!(found(Topology::HubRing, Disjoint::Ducts, BoundEffort::Auto), Some(Cost(14)));
    assert_eq!(found(Topology::HubRing, Disjoint::Ducts, BoundEffort::Quick), None);
    assert_eq!(found(Topology::HubRing, Disjoint::None, BoundEffort::Auto), None);
    assert_eq!(found(Topology::SpokedRing, Disjoint::Ducts, BoundEffort::Auto), None);
}
