//! Every bound against the brute-force optimum, and against designs where that is out of reach.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Held, load_indexed, quick, strong};
use crate::budget::Budget;
use crate::construct::lone_group;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, DraftGroup, Length, Problem, Topology};
use crate::testing::{
    Kind, homed_case, homed_priced_case, instance_of, optimum, optimum_keeping, plain_rules,
    priced_case, random_case, random_instance, random_rules, seeded, seeds,
};
use crate::{BoundEffort, Instance, Options, Rules, exact};

const TOPOLOGIES: [Topology; 3] = [Topology::HubRing, Topology::SpokedRing, Topology::Tree];

/// Every site alone. It may break rules, which no bound relies on.
pub(super) fn star(problem: &Problem) -> Draft {
    problem.sites().map(|site| lone_group(problem, site)).collect()
}

/// Up to two groups of up to four sites, in any order and at any hub.
pub(super) fn some_held(problem: &Problem, seed: u64) -> Draft {
    let (random, mut sites) = (&mut seeded(seed), Vec::from_iter(problem.sites()));
    sites.shuffle(random);
    let groups = sites.chunks(random.random_range(1..=4)).take(random.random_range(1..=2));
    let group = |sites: &[_]| {
        DraftGroup::in_order(problem, random.random_range(problem.hubs()), sites.to_vec())
    };
    groups.map(group).collect()
}

fn quick_bounds(problem: &Problem) -> Vec<(&'static str, Cost)> {
    quick(&ProblemCache::new(problem), &Budget::new(&Options::default()))
}

fn strong_bound(problem: &Problem, options: &Options) -> Option<Cost> {
    let (cache, budget) = (ProblemCache::new(problem), Budget::new(options));
    strong::bound(&cache, &star(problem), None, BoundEffort::Auto, &budget)
}

/// Checks `bounds` on every case that has a design. Returns their mean share of the optimum.
fn check(
    cases: impl Iterator<Item = (Instance, Rules)>,
    bounds: impl Fn(&Problem) -> Vec<(&'static str, Cost)>,
) -> f64 {
    let mut shares = Vec::new();
    for (case, (instance, rules)) in cases.enumerate() {
        let problem = Problem::new(&instance, &rules).unwrap();
        let Some(optimum) = optimum(&problem) else { continue };
        let (name, bound) = bounds(&problem).into_iter().max_by_key(|bound| bound.1).unwrap();
        assert!(bound <= optimum, "case {case}: {name} is {bound:?} > {optimum:?} under {rules:?}");
        shares.push((bound.0 + 1) as f64 / (optimum.0 + 1) as f64);
    }
    shares.iter().sum::<f64>() / shares.len() as f64
}

#[test]
fn quick_bounds_never_pass_the_optimum() {
    let share = check((0..5000).map(|seed| random_case(seed, 7)), quick_bounds);
    assert!(share > 0.8, "{share}");
}

#[test]
fn quick_bounds_hold_for_meshes() {
    let meshed = |(instance, rules)| (instance, Rules { mesh: true, ..rules });
    let share = check((0..1500).map(|seed| meshed(random_case(seed, 5))), quick_bounds);
    assert!(share > 0.7, "{share}");
}

/// With more than eleven sites, some links are on no neighbour list.
#[test]
fn quick_bounds_price_the_links_that_they_omit() {
    let case = |seed: u64| {
        let rules = Rules { max_sites: Some(4), ..plain_rules(TOPOLOGIES[seed as usize / 9 % 3]) };
        (random_instance(seed, 12), rules)
    };
    let share = check((0..54).map(case), quick_bounds);
    assert!(share > 0.7, "{share}");
}

/// The same under every rule, at several hubs and for meshes, with `exact` in place of brute force.
#[test]
fn quick_bounds_price_omitted_links_under_any_rules() {
    let (options, mut checked) = (Options::default(), 0);
    for seed in 0..900 {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize / 9 % 3, 12);
        let mesh = seed % 10 == 0;
        let rules = Rules { mesh, max_groups: None, ..random_rules(seed, &instance) };
        let (problem, budget) = (Problem::new(&instance, &rules).unwrap(), Budget::new(&options));
        let best = match mesh {
            true => exact::mesh::solve(&problem, &budget).unwrap(),
            false => exact::prove(&ProblemCache::new(&problem), None, &budget).best,
        };
        let Some(best) = best else { continue };
        for (name, bound) in quick_bounds(&problem) {
            assert!(bound <= best.cost(&problem), "seed {seed}: {name}");
        }
        checked += 1;
    }
    assert!(checked > 600, "{checked}");
}

#[test]
fn strong_bounds_never_pass_the_optimum_and_come_close() {
    let options = Options::default();
    let bounds = |problem: &Problem| vec![("strong", strong_bound(problem, &options).unwrap())];
    let share = check((0..seeds(1000)).map(|seed| random_case(seed, 7)), bounds);
    assert!(share > 0.97, "{share}");
}

/// The limit is that of the optimum's longest group, or one unit less, where a ring that is wrongly
/// left out would show. From twelve sites on, sites forget and subset-row cuts bind.
#[test]
fn strong_bounds_stay_under_exact_optima_at_the_tightest_length() {
    let (options, mut shares) = (Options::default(), Vec::new());
    for seed in 0..seeds(27) {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize / 9 % 2, 12);
        let mut rules = Rules { max_length: None, ..random_rules(seed, &instance) };
        for shorter in [0, 1, 0] {
            let (problem, budget) =
                (Problem::new(&instance, &rules).unwrap(), Budget::new(&options));
            let Some(best) = exact::prove(&ProblemCache::new(&problem), None, &budget).best else {
                break;
            };
            let (bound, optimum) = (strong_bound(&problem, &options).unwrap(), best.cost(&problem));
            assert!(bound <= optimum, "seed {seed} under {rules:?}");
            shares.push((bound.0 + 1) as f64 / (optimum.0 + 1) as f64);
            let longest = best.groups.iter().map(|group| group.length(&problem)).max().unwrap();
            let limit = problem.real_length(longest - Length(shorter));
            if limit <= 0.0 {
                break;
            }
            rules.max_length = Some(limit);
        }
    }
    assert!(shares.iter().sum::<f64>() > 0.95 * shares.len() as f64, "{shares:?}");
}

#[test]
fn strong_bounds_count_only_the_designs_that_keep_the_held_groups() {
    let (mean, cases) = check_keeping(seeds(400), strong::bound);
    assert!(cases > 150 && mean > 0.88, "{mean} of {cases}");
}

#[test]
fn so_do_load_indexed_bounds() {
    let (mean, cases) = check_keeping(seeds(40), load_indexed::bound);
    let (blind, _) = check_keeping(20, |cache, incumbent, _, effort, budget| {
        load_indexed::bound(cache, incumbent, None, effort, budget)
    });
    assert!(cases > 15 && mean > blind + 0.05, "{mean} of {cases}, and {blind} without them");
}

type Method = fn(&ProblemCache, &Draft, Option<Held>, BoundEffort, &Budget) -> Option<Cost>;

/// Checks `method` under every rule and price, with some groups held. Returns its mean share of the
/// optimum, and the number of cases that have one.
fn check_keeping(seeds: u64, method: Method) -> (f64, usize) {
    let (options, mut shares) = (Options::default(), Vec::new());
    let mut check = |problem: &Problem, draft: &Draft, seed: u64| {
        let held_at =
            |hub| draft.groups.iter().filter(|it| it.ends().hubs().any(|end| end == hub)).count();
        let fits = problem
            .hubs()
            .all(|hub| problem.max_groups(hub).is_none_or(|most| held_at(hub) <= most));
        let Some(optimum) = optimum_keeping(problem, draft).filter(|_| fits) else { return };
        let (cache, held) =
            (ProblemCache::new(problem), Held { draft, is_ordered: !seed.is_multiple_of(7) });
        let (budget, mut grown) = (Budget::new(&options), star(problem));
        grown
            .groups
            .retain(|lone| draft.groups.iter().all(|it| !it.sites.contains(&lone.sites[0])));
        grown.groups.extend(draft.groups.iter().cloned());
        let bound = method(&cache, &grown, Some(held), BoundEffort::Auto, &budget);
        assert!(bound <= Some(optimum), "seed {seed} under {:?}", problem.rules);
        shares.push((bound.unwrap_or_default().0 + 1) as f64 / (optimum.0 + 1) as f64);
    };
    for seed in 0..seeds {
        if seed % 4 > 0 {
            let (instance, rules) = random_case(seed, 7);
            let problem = Problem::new(&instance, &rules).unwrap();
            check(&problem, &some_held(&problem, seed), seed);
        } else {
            let case = if seed % 8 > 0 { priced_case(seed, 5) } else { homed_priced_case(seed, 5) };
            check(&case.problem(), &case.held(&case.problem()), seed);
        }
    }
    (shares.iter().sum::<f64>() / shares.len() as f64, shares.len())
}

#[test]
fn bounds_stay_under_searched_designs() {
    for seed in 0..27 {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 25);
        let mut options = Options { iterations: Some(1000), ..Options::default() };
        options.rules = plain_rules(TOPOLOGIES[seed as usize / 9]);
        options.bound = BoundEffort::Quick;
        let design = crate::solve(&instance, &options).unwrap();
        let problem = Problem::new(&instance, &options.rules).unwrap();
        let (quick, strong) = (quick_bounds(&problem), strong_bound(&problem, &options).unwrap());
        for (name, bound) in quick.into_iter().chain([("strong", strong)]) {
            assert!(problem.real_cost(bound) <= design.cost, "seed {seed}: {name}");
        }
    }
}

#[test]
fn a_strong_bound_that_is_stopped_early_is_still_valid() {
    let mut stopped_with_a_bound = 0;
    for seed in 0..300 {
        let (instance, rules) = random_case(seed, 7);
        let problem = Problem::new(&instance, &rules).unwrap();
        let Some(optimum) = optimum(&problem) else { continue };
        let (stop, reports) = (Arc::new(AtomicBool::new(false)), AtomicU64::new(0));
        let mut options = Options { stop: Some(stop.clone()), ..Options::default() };
        options.progress = Some(Arc::new(move |_| {
            stop.store(reports.fetch_add(1, Ordering::Relaxed) >= seed % 12, Ordering::Relaxed);
        }));
        let bound = strong_bound(&problem, &options);
        assert!(bound <= Some(optimum), "seed {seed}");
        stopped_with_a_bound += usize::from(Budget::new(&options).spent() && bound.is_some());
    }
    assert!(stopped_with_a_bound > 50, "{stopped_with_a_bound}");
}

#[test]
fn the_strong_bound_declines_meshes_and_a_spent_budget() {
    let instance = random_instance(0, 20);
    let rings = Problem::new(&instance, &plain_rules(Topology::HubRing)).unwrap();
    let meshes = Problem::new(&instance, &Rules { mesh: true, ..rings.rules.clone() }).unwrap();
    let stopped = Options { stop: Some(Arc::new(AtomicBool::new(true))), ..Options::default() };
    assert_eq!(strong_bound(&meshes, &Options::default()), None);
    assert_eq!(strong_bound(&rings, &stopped), None);
}

#[test]
fn bounds_at_any_prices_never_pass_the_optimum() {
    let (options, mut shares) = (Options::default(), Vec::new());
    for seed in 0..seeds(900) {
        let case = priced_case(seed, 6);
        let problem = case.problem();
        let Some(optimum) = optimum(&problem) else { continue };
        let quick = quick_bounds(&problem).into_iter().map(|bound| bound.1).max().unwrap();
        let bounds = [quick, strong_bound(&problem, &options).unwrap()];
        assert!(
            bounds.iter().all(|&bound| bound <= optimum),
            "seed {seed}: {bounds:?} {optimum:?}"
        );
        shares.push(bounds.map(|bound| (bound.0 + 1) as f64 / (optimum.0 + 1) as f64));
    }
    let mean = |index: usize| shares.iter().map(|it| it[index]).sum::<f64>() / shares.len() as f64;
    assert!(mean(0) > 0.6 && mean(1) > 0.9, "{} and {}", mean(0), mean(1));
}

/// Loads take more values here than rings have tables for, and than brute force could reach.
#[test]
fn bounds_with_a_catalogue_stay_under_exact_optima() {
    let (options, mut checked) = (Options::default(), 0);
    for seed in 0..150 {
        let case = priced_case(seed, 10);
        let problem = case.problem();
        let best = exact::priced::solve(&problem, &Draft::default(), &Budget::new(&options));
        let Some(best) = best.unwrap() else { continue };
        let (cache, budget) = (ProblemCache::new(&problem), Budget::new(&options));
        let strong = strong::bound(&cache, &best, None, BoundEffort::Auto, &budget);
        for (name, bound) in quick_bounds(&problem).into_iter().chain([("strong", strong.unwrap())])
        {
            assert!(bound <= best.cost(&problem), "seed {seed}: {name}");
        }
        checked += 1;
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn quick_bounds_hold_for_chains_and_for_meshes_between_hubs() {
    let case = |seed: u64| {
        let mesh = seed.is_multiple_of(5);
        let (instance, rules) = homed_case(seed, if mesh { 4 } else { 6 });
        (instance, Rules { mesh, ..rules })
    };
    let share = check((0..seeds(1000)).map(case), quick_bounds);
    assert!(share > 0.7, "{share}");
}

/// Some cases have more hubs than get tables of their own.
#[test]
fn strong_bounds_for_chains_never_pass_the_optimum_and_come_close() {
    let options = Options::default();
    let case = |seed: u64| {
        let (instance, rules) = homed_case(seed, 6);
        let many = || instance_of(Kind::of_seed(seed), seed, 9, 4);
        (if seed.is_multiple_of(8) { many() } else { instance }, rules)
    };
    let bounds = |problem: &Problem| vec![("strong", strong_bound(problem, &options).unwrap())];
    let share = check((0..seeds(120)).map(case), bounds);
    assert!(share > 0.95, "{share}");
}

#[test]
fn bounds_for_chains_hold_at_any_prices() {
    let (options, mut shares) = (Options::default(), Vec::new());
    for seed in 0..seeds(240) {
        let case = homed_priced_case(seed, 5);
        let problem = case.problem();
        let Some(optimum) = optimum(&problem) else { continue };
        let strong = strong_bound(&problem, &options).unwrap();
        for (name, bound) in quick_bounds(&problem).into_iter().chain([("strong", strong)]) {
            assert!(bound <= optimum, "seed {seed}: {name}");
        }
        shares.push((strong.0 + 1) as f64 / (optimum.0 + 1) as f64);
    }
    assert!(shares.iter().sum::<f64>() > 0.9 * shares.len() as f64, "{shares:?}");
}
