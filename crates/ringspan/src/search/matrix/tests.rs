use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::fixtures::{on_plane, scattered, scattered_among, two_cables};
use super::*;
use crate::model::{Cost, DraftGroup, Problem};
use crate::testing::{
    PricedCase, assert_valid, homed_case, homed_priced_case, optimum, optimum_keeping, plain_rules,
    priced_case, random_case, seeds,
};
use crate::{Homing, Instance, Options, Progress, Rules, feasibility};

fn search(problem: &Problem, start: &Draft, steps: u64, threads: usize) -> Option<Draft> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let params = SearchParams { iterations: Some(steps), ..SearchParams::default() };
    let options = Options::default();
    let result = pool
        .install(|| improve(&ProblemCache::new(problem), start, &params, &Budget::new(&options)));
    result.design().cloned()
}

#[test]
fn finds_the_optimum_of_small_instances_under_any_rules() {
    assert_mostly_optimal(500, |seed| random_case(seed, 9));
}

#[test]
fn finds_the_optimum_of_small_instances_with_chains() {
    assert_mostly_optimal(seeds(100), |seed| homed_case(seed, 8));
}

fn assert_mostly_optimal(seeds: u64, case: impl Fn(u64) -> (Instance, Rules)) {
    let (mut solvable, mut missed) = (0, Vec::new());
    for seed in 0..seeds {
        let (instance, rules) = case(seed);
        let problem = Problem::new(&instance, &rules).unwrap();
        let best = optimum(&problem);
        if feasibility::check(&ProblemCache::new(&problem)).is_err() {
            continue;
        }
        let found = search(&problem, &Draft::default(), 3000, 2);
        if let Some(draft) = &found {
            assert_valid(&problem, draft);
            assert!(best.is_some_and(|best| best <= draft.cost(&problem)), "seed {seed}");
        }
        let Some(best) = best else { continue };
        solvable += 1;
        if found.is_none_or(|draft| problem.proving_bound(draft.cost(&problem)) > best) {
            missed.push(seed);
        }
    }
    assert!(
        solvable * 2 > seeds as usize && missed.len() * 50 <= solvable,
        "missed {missed:?} of {solvable}"
    );
}

#[test]
fn regions_on_several_threads_repeat_exactly_and_improve() {
    let instance = scattered(1200);
    for &topology in Topology::ALL {
        let rules = Rules { capacity: Some(50.0), ..plain_rules(topology) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let start = search(&problem, &Draft::default(), 0, 3).unwrap();
        let improved = search(&problem, &start, 6000, 3).unwrap();
        assert_valid(&problem, &improved);
        assert!(improved.cost(&problem) < start.cost(&problem), "{topology}");
        assert_eq!(search(&problem, &start, 6000, 3), Some(improved), "{topology}");
    }
}

#[test]
fn a_second_search_moves_the_new_sites_and_no_held_one() {
    let (instance, options) = (scattered(120), Options::default());
    for &topology in Topology::ALL {
        let rules = Rules { capacity: Some(60.0), ..plain_rules(topology) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let mut held = search(&problem, &Draft::default(), 0, 1).unwrap();
        held.groups.truncate(4);
        let grow = |start: &Draft, steps| {
            let params = SearchParams {
                iterations: Some(steps),
                held: Some(&held),
                ..SearchParams::default()
            };
            improve(&ProblemCache::new(&problem), start, &params, &Budget::new(&options))
                .design()
                .cloned()
                .unwrap()
        };
        let first = grow(&held, 0);
        let second = grow(&first, 3000);
        assert!(second.cost(&problem) < first.cost(&problem), "{topology}");
        for old in &held.groups {
            let holds = |new: &DraftGroup| old.sites.iter().all(|site| new.sites.contains(site));
            assert!(second.groups.iter().any(holds), "{topology}");
        }
    }
}

#[test]
fn a_tight_limit_on_groups_is_met() {
    let instance = scattered(500);
    let total: f64 = instance.sites().iter().map(|site| site.demand).sum();
    for &topology in Topology::ALL {
        let (capacity, max_groups) = (Some((total / 60.0).ceil()), Some(60));
        let rules = Rules { capacity, max_groups, ..plain_rules(topology) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let found = search(&problem, &Draft::default(), 60_000, 2);
        assert_valid(&problem, &found.expect("no design was found"));
    }
}

#[test]
fn one_long_ring_on_a_grid_comes_close_to_its_known_optimum() {
    // A grid with an even number of points has a tour of unit links, and none can be shorter.
    let instance = on_plane(1, (0..400).map(|at| (f64::from(at % 20), f64::from(at / 20), 1.0)));
    let rules = Rules { capacity: Some(400.0), ..plain_rules(Topology::HubRing) };
    let problem = Problem::new(&instance, &rules).unwrap();
    let draft = search(&problem, &Draft::default(), 20_000, 1).unwrap();
    assert_valid(&problem, &draft);
    assert!(problem.real_cost(draft.cost(&problem)) < 402.0);
}

#[test]
fn finds_the_optimum_of_small_instances_at_any_prices_with_or_without_held_groups() {
    assert_mostly_optimal_at_prices(400, |seed| priced_case(seed, 6));
}

#[test]
fn finds_the_optimum_of_chains_at_any_prices_with_or_without_held_groups() {
    assert_mostly_optimal_at_prices(seeds(100), |seed| homed_priced_case(seed, 5));
}

fn assert_mostly_optimal_at_prices(seeds: u64, case: impl Fn(u64) -> PricedCase) {
    let (options, mut solvable, mut missed) = (Options::default(), 0, Vec::new());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for seed in 0..seeds {
        let case = case(seed);
        let problem = case.problem();
        let held = if seed % 4 == 0 { case.held(&problem) } else { Draft::default() };
        let Some(best) = optimum_keeping(&problem, &held) else { continue };
        let params = SearchParams {
            iterations: Some(3000),
            held: Some(&held).filter(|held| !held.groups.is_empty()),
            ..SearchParams::default()
        };
        let found = pool.install(|| {
            improve(&ProblemCache::new(&problem), &held, &params, &Budget::new(&options))
        });
        if let Some(draft) = found.design() {
            assert_valid(&problem, draft);
            assert!(best <= draft.cost(&problem), "seed {seed}");
        }
        solvable += 1;
        if found.design().is_none_or(|draft| problem.proving_bound(draft.cost(&problem)) > best) {
            let cost = found.design().map(|draft| draft.cost(&problem).0 as f64 / best.0 as f64);
            missed.push((seed, problem.topology, problem.features.clone(), cost));
        }
    }
    assert!(
        solvable * 8 > seeds as usize * 5 && missed.len() * 50 <= solvable,
        "missed {missed:?} of {solvable}"
    );
}

#[test]
fn a_catalogue_is_searched_in_regions_and_beats_the_shortest_design_repriced() {
    let instance = scattered(1100);
    for &topology in Topology::ALL {
        let plain = Rules { capacity: Some(100.0), ..plain_rules(topology) };
        let shortest =
            search(&Problem::new(&instance, &plain).unwrap(), &Draft::default(), 0, 2).unwrap();
        let problem = Problem::new(&instance, &two_cables(topology, 40.0)).unwrap();
        let start = search(&problem, &shortest, 0, 2).unwrap();
        let improved = search(&problem, &shortest, 3000, 2).unwrap();
        assert_valid(&problem, &improved);
        let [shortest_cost, start, cost] =
            [&shortest, &start, &improved].map(|it| it.cost(&problem));
        assert!(cost < start && cost * 10 < shortest_cost * 9, "{topology}");
        assert_eq!(search(&problem, &shortest, 3000, 2), Some(improved), "{topology}");
    }
}

#[test]
fn chains_among_many_hubs_are_searched_in_regions_within_tight_ports() {
    let instance = scattered_among(20, 1100);
    let total: f64 = instance.sites().iter().map(|site| site.demand).sum();
    for (homing, groups) in [(Homing::Dual, 60.0), (Homing::Any, 120.0)] {
        let (capacity, max_groups) = (Some((1.05 * total / groups).ceil()), Some(6));
        let rules = Rules { homing, capacity, max_groups, ..plain_rules(Topology::HubRing) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let start = search(&problem, &Draft::default(), 4000, 2).expect("no design was found");
        let improved = search(&problem, &start, 3000, 2).unwrap();
        assert_valid(&problem, &improved);
        assert!(improved.cost(&problem) < start.cost(&problem), "{homing}");
    }
}

#[test]
fn one_long_chain_on_a_grid_comes_close_to_its_known_optimum() {
    // The hubs are two corners of one side, which a path of unit links joins through all points.
    let order = [0, 19].into_iter().chain(1..19).chain(20..400);
    let instance = on_plane(2, order.map(|at| (f64::from(at % 20), f64::from(at / 20), 1.0)));
    let rules =
        Rules { capacity: Some(400.0), homing: Homing::Dual, ..plain_rules(Topology::HubRing) };
    let problem = Problem::new(&instance, &rules).unwrap();
    let draft = search(&problem, &Draft::default(), 20_000, 1).unwrap();
    assert_valid(&problem, &draft);
    assert!(problem.real_cost(draft.cost(&problem)) < 401.0);
}

#[test]
fn long_rings_are_annealed_from_coarse_to_fine_within_limited_ports() {
    for topology in [Topology::HubRing, Topology::SpokedRing] {
        let instance = scattered_among(3, 900);
        let rules = Rules { capacity: Some(300.0), max_groups: Some(7), ..plain_rules(topology) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let start = search(&problem, &Draft::default(), 2000, 2).unwrap();
        let improved = search(&problem, &start, 15_000, 2).unwrap();
        assert_valid(&problem, &improved);
        assert!(improved.cost(&problem) < start.cost(&problem), "{topology}");
    }
}

#[test]
fn a_run_that_is_stopped_early_has_cooled_its_design() {
    let instance = scattered(150);
    let rules = Rules { capacity: Some(60.0), ..plain_rules(Topology::HubRing) };
    let problem = Problem::new(&instance, &rules).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mean_cost = |steps: u64, stop_at: f64| -> Cost {
        let cost = |seed| {
            let stop = Arc::new(AtomicBool::new(false));
            let flag = stop.clone();
            let listener = move |it: &Progress| flag.store(it.done > stop_at, Ordering::Relaxed);
            let (stop, progress) = (Some(stop), Some(Arc::new(listener) as _));
            let options = Options { stop, progress, ..Options::default() };
            let params = SearchParams { iterations: Some(steps), seed, ..SearchParams::default() };
            let found = pool.install(|| {
                improve(
                    &ProblemCache::new(&problem),
                    &Draft::default(),
                    &params,
                    &Budget::new(&options),
                )
            });
            found.design().unwrap().cost(&problem).0 / 6
        };
        Cost((0..6).map(cost).sum())
    };
    // The first is planned for 10¹² steps, and stopped after about 40,000.
    let stopped = mean_cost(1_000_000_000_000, 4e-8);
    let (planned, start) = (mean_cost(10_000, 1.0), mean_cost(0, 1.0));
    // Runs of one length differ by chance, but far less than they do from the start.
    assert!((stopped - planned) * 10 < start - planned, "{stopped:?} {planned:?} {start:?}");
}
