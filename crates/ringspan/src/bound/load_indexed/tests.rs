//! The bound against brute force, with good duals and with bad ones.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rand::RngExt;

use super::ascent::Ascent;
use super::certificate::certify;
use super::effort::Effort;
use super::links::Links;
use super::model::{MAX_LEVELS, Model};
use super::potentials::Potentials;
use super::{NEIGHBOURS, bound};
use crate::bound::quick;
use crate::bound::tests::star;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Problem, Topology};
use crate::testing::{
    Kind, homed_case, homed_priced_case, instance_of, optimum, plain_rules, priced_case,
    random_case, random_instance, seeded, seeds,
};
use crate::{BoundEffort, Options, Rules};

/// The bound after a short ascent, and that from its duals shaken at random. Links are omitted and
/// loads lie between levels as `seed` says.
fn bounds(problem: &Problem, seed: u64) -> [Cost; 2] {
    let (cache, options, random) =
        (ProblemCache::new(problem), Options::default(), &mut seeded(seed));
    let (budget, incumbent) = (Budget::new(&options), star(problem));
    let model =
        Model::new(&cache, &incumbent, None, [MAX_LEVELS, 1, 3, 7][random.random_range(0..4)]);
    let mut ascent = Ascent::new(&cache, &model, &incumbent, random.random_range(0..3), &budget);
    let found = ascent.run(Effort::of_rounds(20)).unwrap();
    let master = &mut ascent.master;
    let noise = master.spacings[0] * [0.01, 0.3, 1e4][random.random_range(0..3)];
    for dual in master.site_duals.as_flattened_mut().iter_mut().chain(&mut master.cut_duals) {
        *dual += if random.random_bool(0.2) { noise * random.random_range(-1.0..1.0) } else { 0.0 };
    }
    let potentials = Potentials::new(&model, &master.pool, &master.site_duals, &master.cut_duals);
    let unlisted = Links::new(&model, std::iter::empty());
    [found, certify(potentials, &unlisted, &budget).unwrap().0]
}

fn strong_bound(problem: &Problem, options: &Options) -> Option<Cost> {
    let (cache, budget) = (ProblemCache::new(problem), Budget::new(options));
    bound(&cache, &star(problem), None, BoundEffort::Strong, &budget)
}

/// The bound's share of the optimum, if there is a design.
fn check(problem: &Problem, seed: u64) -> Option<f64> {
    let (optimum, bounds) = (optimum(problem)?, bounds(problem, seed));
    assert!(bounds.iter().all(|&it| it <= optimum), "seed {seed}: {bounds:?} pass {optimum:?}");
    Some((bounds[0].0 + 1) as f64 / (optimum.0 + 1) as f64)
}

#[test]
fn it_never_passes_the_optimum_and_comes_close() {
    let share = |seed: u64| {
        let (instance, rules) =
            if seed % 5 == 4 { homed_case(seed, 6) } else { random_case(seed, 7) };
        check(&Problem::new(&instance, &rules).unwrap(), seed)
    };
    let shares: Vec<f64> = (0..seeds(300)).filter_map(share).collect();
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(mean > 0.75, "{mean}");
}

#[test]
fn it_holds_at_any_prices() {
    let (options, mut checked) = (Options::default(), 0);
    for seed in 0..seeds(40) {
        let case = if seed % 4 == 3 { homed_priced_case(seed, 5) } else { priced_case(seed, 6) };
        let problem = case.problem();
        let found = strong_bound(&problem, &options);
        if let Some((bound, optimum)) = found.zip(optimum(&problem)) {
            assert!(bound <= optimum, "seed {seed}: {bound:?} > {optimum:?}");
            checked += 1;
        }
    }
    assert!(checked > 20, "{checked}");
}

/// Tiny instances have no cells to prune. A listed link is never pruned.
#[test]
fn the_search_of_omitted_links_misses_none() {
    let options = Options::default();
    for seed in 0..seeds(27) {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 70);
        let problem =
            Problem::new(&instance, &plain_rules(Topology::ALL[seed as usize / 9 % 3])).unwrap();
        let (cache, budget, incumbent) =
            (ProblemCache::new(&problem), Budget::new(&options), star(&problem));
        let model = Model::new(&cache, &incumbent, None, MAX_LEVELS);
        let mut ascent = Ascent::new(&cache, &model, &incumbent, 2, &budget);
        ascent.run(Effort::of_rounds(7));
        let master = &ascent.master;
        let [pruned, listed] = [0, model.len()].map(|count| {
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
            let potentials =
                Potentials::new(&model, &master.pool, &master.site_duals, &master.cut_duals);
            let (bound, offers) = certify(potentials, &Links::new(&model, pairs), &budget).unwrap();
            assert!(count == 0 || offers.links.is_empty(), "seed {seed}");
            bound
        });
        assert_eq!(pruned, listed, "seed {seed}");
    }
}

#[test]
fn it_closes_most_of_the_gap_that_the_quick_bounds_leave() {
    for &topology in Topology::ALL {
        let instance = random_instance(0, 80);
        let rules = Rules { capacity: Some(1000.0), max_sites: Some(10), ..plain_rules(topology) };
        let options = Options {
            rules,
            iterations: Some(10_000),
            bound: BoundEffort::Quick,
            ..Options::default()
        };
        let cost = crate::solve(&instance, &options).unwrap().cost;
        let problem = Problem::new(&instance, &options.rules).unwrap();
        let (cache, budget, incumbent) =
            (ProblemCache::new(&problem), Budget::new(&options), star(&problem));
        let model = Model::new(&cache, &incumbent, None, MAX_LEVELS);
        let found =
            Ascent::new(&cache, &model, &incumbent, NEIGHBOURS, &budget).run(Effort::of_rounds(30));
        let near_linear = quick(&cache, &budget).into_iter().map(|it| it.1).max();
        let [gap, before] = [found, near_linear].map(|it| cost - problem.real_cost(it.unwrap()));
        assert!((0.0..0.5 * before).contains(&gap), "{topology:?}: {gap} of {before}");
    }
}

#[test]
fn an_interrupt_keeps_the_last_bound_and_meshes_get_none() {
    let (instance, stop) = (random_instance(0, 8), Arc::new(AtomicBool::new(false)));
    let mut options = Options { stop: Some(stop.clone()), ..Options::default() };
    options.progress =
        Some(Arc::new(move |it| stop.store(it.lower_bound.is_some(), Ordering::Relaxed)));
    let run = |mesh: bool| {
        let problem =
            Problem::new(&instance, &Rules { mesh, ..plain_rules(Topology::HubRing) }).unwrap();
        let found = strong_bound(&problem, &options);
        found.inspect(|&found| assert!(Some(found) <= optimum(&problem)))
    };
    assert_eq!(run(true), None);
    assert!(run(false).is_some() && Budget::new(&options).interrupted());
    assert_eq!(run(false), None);
}
