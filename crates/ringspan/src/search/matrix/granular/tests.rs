use super::step::GranularStep;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Draft, GroupStats, Problem};
use crate::search::SearchParams;
use crate::search::drafts::free_ports;
use crate::search::engine::{Penalties, PenaltyMultipliers, Rng};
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
        step.propose(&mut state, seed, &penalties, allowance, &mut rng);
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
