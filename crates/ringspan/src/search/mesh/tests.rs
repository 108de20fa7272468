use super::*;
use crate::model::{Cost, Length, Node};
use crate::testing::{Kind, assert_valid, homed_case, instance_of, optimum, random_rules, seeds};
use crate::{Homing, Instance, Options, Rules, Topology, exact};

/// Mostly the kinds of cost on which meshes pay, with roomy groups, under random rules.
fn mesh_case(seed: u64, sites: usize) -> (Instance, Rules) {
    let kinds = [Kind::NonMetric, Kind::Sparse, Kind::Sparse, Kind::of_seed(seed / 4)];
    let instance = instance_of(kinds[seed as usize % 4], seed, 1 + seed as usize % 3 / 2, sites);
    let capacity = instance.capacity().map(|capacity| capacity * (1 + seed % 5) as f64);
    let topology = [Topology::SpokedRing, Topology::HubRing][seed as usize / 4 % 2];
    let rules = Rules { topology, capacity, mesh: true, ..random_rules(seed, &instance) };
    (instance, rules)
}

/// The designs that `operator` makes of two rings of six sites, each checked to be valid.
pub(super) fn outcomes(operator: impl Fn(&mut State, Node, &mut Rng) -> Option<()>) -> Vec<Draft> {
    let (instance, options) = (instance_of(Kind::NonMetric, 1, 1, 12), Options::default());
    let rules = Rules { capacity: Some(1e9), max_sites: Some(9), mesh: true, ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let start = [1..7, 7..13].map(|sites| DraftGroup::ring(&problem, 0, sites.collect()));
    let (cache, start) = (ProblemCache::new(&problem), Draft::from_iter(start));
    let state = State::new(&cache, &start, &[false; 13], &Budget::new(&options)).unwrap();
    let outcome = |seed: usize| {
        let mut state = state.clone();
        operator(&mut state, 1 + seed % 12, &mut Rng::new(seed as u64))?;
        let change = state.settle()?;
        let used = state.meshes.iter().filter(|mesh| !mesh.sites().is_empty());
        let draft: Draft = used.map(|mesh| mesh.to_group(&problem)).collect();
        assert_valid(&problem, &draft);
        assert_eq!(draft.cost(&problem), start.cost(&problem) + change.cost);
        Some(draft)
    };
    (0..200).filter_map(outcome).collect()
}

fn exact_cost(problem: &Problem) -> Option<Cost> {
    let draft = exact::mesh::solve(problem, &Budget::new(&Options::default())).unwrap()?;
    assert_valid(problem, &draft);
    Some(draft.cost(problem))
}

#[test]
fn ear_decompositions_agree_with_trying_every_set_of_links() {
    let mut cheaper_than_rings = 0;
    for seed in 0..600 {
        let (instance, rules) = mesh_case(seed, [2, 4, 5, 5, 6, 6, 6][seed as usize % 7]);
        let problem = Problem::new(&instance, &rules).unwrap();
        let cost = exact_cost(&problem);
        assert_eq!(cost, optimum(&problem), "seed {seed}");
        let rings = Problem::new(&instance, &Rules { mesh: false, ..rules }).unwrap();
        cheaper_than_rings += usize::from(cost != optimum(&rings));
    }
    assert!(cheaper_than_rings >= 10, "{cheaper_than_rings}");
}

#[test]
fn annealing_from_nothing_is_valid_and_mostly_optimal() {
    let (mut possible, mut optimal) = (0, 0);
    for seed in 0..120 {
        let (instance, rules) = mesh_case(seed, 9);
        let problem = Problem::new(&instance, &rules).unwrap();
        let (cache, unpinned) = (ProblemCache::new(&problem), vec![false; problem.nodes().len()]);
        let (options, effort) = (Options::default(), Effort { steps: Some(4000.0), time: None });
        let state = State::new(&cache, &Draft::default(), &unpinned, &Budget::new(&options));
        let Some(state) = state else { continue };
        let (score, meshes) =
            annealer::anneal(state, effort, Rng::new(seed), &Budget::new(&options));
        let least = exact_cost(&problem);
        possible += usize::from(least.is_some());
        if score.excess == Length::ZERO {
            let draft: Draft = meshes.iter().map(|mesh| mesh.to_group(&problem)).collect();
            assert_valid(&problem, &draft);
            assert_eq!(draft.cost(&problem), score.cost);
            assert!(least.is_some_and(|least| least <= score.cost), "seed {seed}");
            optimal += usize::from(least == Some(score.cost));
        }
    }
    assert!(possible > 60 && optimal * 100 >= possible * 85, "{optimal} of {possible}");
}

#[test]
fn a_spent_budget_passes_over_a_start_that_lacks_sites_and_keeps_a_whole_one() {
    let instance = instance_of(Kind::NonMetric, 1, 1, 20);
    let rules = Rules { capacity: Some(1e6), mesh: true, ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let ring = |size| Draft {
        groups: vec![DraftGroup::ring(&problem, 0, problem.sites().take(size).collect())],
    };
    let options = Options { time_limit: Some(Default::default()), ..Options::default() };
    let (cache, budget) = (ProblemCache::new(&problem), Budget::new(&options));
    let params = SearchParams::default();
    assert_eq!(improve(&cache, &[&ring(5)], &params, &budget), None);
    let found = improve(&cache, &[&ring(5), &ring(20)], &params, &budget).unwrap();
    assert_eq!(found.cost(&problem), ring(20).cost(&problem));
}

#[test]
fn meshes_between_two_hubs_are_valid_and_found_where_they_are_cheaper() {
    let (options, mut cheaper, mut found) = (Options::default(), 0, 0);
    let params = SearchParams { iterations: Some(1000), ..SearchParams::default() };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for seed in 0..seeds(100) {
        let (instance, rules) = match seed % 4 {
            0 => homed_case(seed, 5),
            _ => {
                let (topology, homing, capacity) = (Topology::HubRing, Homing::Dual, Some(99.0));
                let rules = Rules { topology, homing, capacity, ..Rules::default() };
                (instance_of(Kind::Sparse, seed, 2, 5), rules)
            }
        };
        let chains = Problem::new(&instance, &rules).unwrap();
        let problem = Problem::new(&instance, &Rules { mesh: true, ..rules }).unwrap();
        let Some(least_chains) = optimum(&chains) else { continue };
        let (cache, budget) = (ProblemCache::new(&problem), Budget::new(&options));
        let meshes = pool.install(|| {
            let start = crate::search::improve(&cache, &Draft::default(), &params, &budget);
            improve(&cache, &[&start.best], &params, &budget)
        });
        let (draft, least) = (meshes.unwrap(), optimum(&problem).unwrap());
        assert_valid(&problem, &draft);
        assert!(draft.cost(&problem) >= least, "seed {seed}");
        cheaper += usize::from(least < least_chains);
        found += usize::from(least < least_chains && draft.cost(&problem) == least);
    }
    assert!(cheaper >= 3 && found * 10 >= cheaper * 8, "{found} of {cheaper}");
}
