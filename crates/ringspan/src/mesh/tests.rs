use super::*;
use crate::testing::{Kind, assert_valid, instance_of, optimum, random_rules};
use crate::{Instance, Options, Rules, Topology, exact};

/// Mostly the kinds of cost on which meshes pay, with roomy groups, under random rules.
fn mesh_case(seed: u64, sites: usize) -> (Instance, Rules) {
    let kinds = [Kind::NonMetric, Kind::Sparse, Kind::Sparse, Kind::of_seed(seed / 4)];
    let instance = instance_of(kinds[seed as usize % 4], seed, 1 + seed as usize % 3 / 2, sites);
    let capacity = instance.capacity().map(|capacity| capacity * (1 + seed % 5) as f64);
    let topology = [Topology::SpokedRing, Topology::HubRing][seed as usize / 4 % 2];
    let rules = Rules { topology, capacity, mesh: true, ..random_rules(seed, &instance) };
    (instance, rules)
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
        let (survey, unpinned) = (Survey::new(&problem), vec![false; problem.nodes().len()]);
        let (options, random) = (Options::default(), Random::seed_from_u64(seed));
        let layout = Layout::new(&survey, &Draft::default(), &unpinned, &Budget::new(&options));
        let Some(layout) = layout else { continue };
        let (score, meshes) = anneal::anneal(layout, Some(4000), random, &Budget::new(&options));
        let least = exact_cost(&problem);
        possible += usize::from(least.is_some());
        if score.excess == Cost::ZERO {
            let used = meshes.iter().filter(|mesh| !mesh.sites().is_empty());
            let draft: Draft = used.map(|mesh| mesh.to_group(&problem)).collect();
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
    let (survey, budget) = (Survey::new(&problem), Budget::new(&options));
    let settings = Settings { seed: 0, iterations: None, held: None };
    assert_eq!(improve(&survey, &[&ring(5)], &settings, &budget), None);
    let found = improve(&survey, &[&ring(5), &ring(20)], &settings, &budget).unwrap();
    assert_eq!(found.cost(&problem), ring(20).cost(&problem));
}
