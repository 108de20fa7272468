use super::step::GranularStep;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, GroupStats, Problem};
use crate::search::SearchParams;
use crate::search::drafts::free_ports;
use crate::search::engine::{Penalties, PenaltyMultipliers, Rng};
use crate::search::matrix::fixtures::with_rules;
use crate::search::matrix::improve;
use crate::search::matrix::region::Region;
use crate::search::matrix::shape::{HubRing, Shape, SpokedRing};
use crate::search::matrix::state::State;
use crate::testing::{assert_valid, homed_case, optimum, random_case, seeds};
use crate::{Instance, Options, Rules, Topology, feasibility};

/// Anneals by granular steps alone. Returns how many proposals there were, how many of them cost
/// more than they were allowed to, and the best feasible design.
fn anneal<S: Shape>(problem: &Problem, start: &Draft) -> (usize, usize, Draft) {
    let region = Region::new(problem, &start.groups, &vec![false; problem.nodes().len()]);
    let ports = free_ports(problem, start);
    let mut state = State::<S>::new(&region, &start.groups, &|hub| ports[hub]);
    let total = state.groups.iter().fold(GroupStats::ZERO, |sum, group| sum + group.stats());
    let penalties = Penalties::new(PenaltyMultipliers::INITIAL, state.score.cost, total);
    let link = total.length.0 as f64 / region.site_count() as f64;
    let mut step = GranularStep::new(&state, link, true).unwrap();
    let (mut rng, mut counts, mut best) = (Rng::new(1), (0, 0), (state.score.cost, start.clone()));
    for _ in 0..300 {
        let (seed, allowance) = (rng.pick(&region.movable), 0.5 * link * rng.exponential());
        if !S::THROUGH_HUB && rng.chance(0.3) {
            step.propose_chain(&mut state, seed, &penalties, allowance);
        } else {
            step.propose(&mut state, seed, &penalties, allowance, &mut rng);
        }
        let (old, new) = (state.score, state.pending_score());
        let increase = (new.cost - old.cost).0 as f64 + penalties.price(new.excess - old.excess);
        counts.0 += usize::from(!state.touched.is_empty());
        counts.1 += usize::from(increase > allowance + 1e-3 * link + 1.0);
        state.changed().for_each(|(index, _)| assert!(step.note_change(&state, index)));
        state.commit(new);
        assert!(state.ports.iter().all(|&free| free >= 0));
        if new.excess == GroupStats::ZERO && new.cost < best.0 {
            let groups = state.groups.iter().filter(|group| !group.sites.is_empty());
            best = (new.cost, groups.map(|group| S::to_draft(&region, group)).collect());
        }
    }
    (counts.0, counts.1, best.1)
}

/// The fractions of proposals that were mispriced, and of cases whose optimum was missed.
fn trial(case: impl Fn(u64) -> (Instance, Rules)) -> (f64, f64) {
    let (options, params) =
        (Options::default(), SearchParams { iterations: Some(0), ..Default::default() });
    let (mut proposed, mut mispriced, mut cases, mut missed) = (0, 0, 0, 0);
    for seed in 0..seeds(150) {
        let (instance, rules) = case(seed);
        let problem = Problem::new(&instance, &rules).unwrap();
        let cache = ProblemCache::new(&problem);
        if !rules.topology.has_rings()
            || problem.sites().is_empty()
            || feasibility::check(&cache).is_err()
        {
            continue;
        }
        let start = improve(&cache, &Draft::default(), &params, &Budget::new(&options));
        let Some(start) = start.design() else { continue };
        let (count, faults, best) = match rules.topology {
            Topology::HubRing => anneal::<HubRing>(&problem, start),
            _ => anneal::<SpokedRing>(&problem, start),
        };
        assert_valid(&problem, &best);
        (proposed, mispriced, cases) = (proposed + count, mispriced + faults, cases + 1);
        missed +=
            usize::from(problem.proving_bound(best.cost(&problem)) > optimum(&problem).unwrap());
    }
    assert!(cases > 30 && proposed > 10 * cases);
    (mispriced as f64 / proposed as f64, missed as f64 / cases as f64)
}

#[test]
fn granular_steps_are_priced_exactly_and_mostly_find_the_optimum() {
    let (mispriced, missed) = trial(|seed| {
        let (instance, rules) = random_case(seed, 9);
        (instance, Rules { lone_links: 2, ..rules })
    });
    assert!(mispriced == 0.0 && missed < 0.1, "{mispriced} {missed}");
}

#[test]
fn granular_steps_keep_chains_valid() {
    let (_, missed) = trial(|seed| homed_case(seed, 8));
    assert!(missed < 0.2, "{missed}");
}

#[test]
fn one_ejection_chain_passes_a_site_round_three_full_rings() {
    // Each ring has three sites of one town, and a fourth that lies in the next.
    let towns = [(1000, 0), (1000, 400), (1400, 200)];
    let ring = |town: usize| {
        let ((x, y), next) = (towns[town], towns[(town + 1) % 3]);
        [(x, y), (x + 10, y), (x + 10, y + 10), (next.0, next.1 + 10)]
    };
    let points: Vec<_> = [(0, 0)].into_iter().chain((0..3).flat_map(ring)).collect();
    let rules = Rules { capacity: Some(4.0), ..Rules::default() };
    let groups: [&[_]; 3] = [&[1, 2, 3, 4], &[5, 6, 7, 8], &[9, 10, 11, 12]];
    with_rules::<SpokedRing>(&rules, 1, &points, &groups, |state, _| {
        let total = state.groups.iter().fold(GroupStats::ZERO, |sum, group| sum + group.stats());
        let penalties = Penalties::new(PenaltyMultipliers::INITIAL, state.score.cost, total);
        let mut step = GranularStep::new(state, total.length.0 as f64 / 12.0, true).unwrap();
        step.propose_chain(state, 4, &penalties, 0.0);
        let mut rings: Vec<_> = state.groups.iter().map(|group| group.sites.clone()).collect();
        rings.iter_mut().for_each(|sites| sites.sort_unstable());
        assert_eq!(rings, [[1, 2, 3, 12], [4, 5, 6, 7], [8, 9, 10, 11]]);
    });
}
