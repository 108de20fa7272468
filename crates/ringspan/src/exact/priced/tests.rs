use super::*;
use crate::budget::Budget;
use crate::model::{Draft, Problem};
use crate::testing::{
    Kind, assert_valid, homed_case, homed_priced_case, optimum_keeping, priced_case, seeds,
};
use crate::{Cable, Method, Options, Rules, Topology, testing};

/// Returns how many cases have a design.
fn check_against_brute_force(seeds: std::ops::Range<u64>, keep: bool) -> usize {
    let (options, mut solvable) = (Options::default(), 0);
    for seed in seeds {
        let case = priced_case(seed, 6);
        let (problem, budget) = (case.problem(), Budget::new(&options));
        let held = if keep { case.held(&problem) } else { Draft::default() };
        assert!(is_quick(&problem, &held), "seed {seed}");
        let found = solve(&problem, &held, &budget).unwrap();
        let cost = found.as_ref().map(|draft| draft.cost(&problem));
        assert_eq!(cost, optimum_keeping(&problem, &held), "seed {seed}");
        solvable += usize::from(found.inspect(|draft| assert_valid(&problem, draft)).is_some());
    }
    solvable
}

#[test]
fn matches_brute_force_under_any_rules_and_prices() {
    assert!(check_against_brute_force(0..600, false) > 400);
}

#[test]
fn matches_brute_force_among_the_designs_that_keep_groups() {
    assert!(check_against_brute_force(600..1100, true) > 250);
}

/// Tells whether there is a design.
fn chains_match_brute_force(problem: &Problem, held: &Draft, seed: u64) -> bool {
    assert!(is_quick(problem, held), "seed {seed}");
    let found = chains::solve(problem, held, &Budget::new(&Options::default())).unwrap();
    let cost = found.as_ref().map(|draft| draft.cost(problem));
    assert_eq!(cost, optimum_keeping(problem, held), "seed {seed}: {:?}", problem.rules);
    found.inspect(|draft| assert_valid(problem, draft)).is_some()
}

#[test]
fn chains_match_brute_force_at_any_prices_and_with_kept_groups() {
    let solvable = (0..seeds(240)).filter(|&seed| {
        let case = homed_priced_case(seed, 5);
        let problem = case.problem();
        let held = if seed % 2 == 0 { case.held(&problem) } else { Draft::default() };
        chains_match_brute_force(&problem, &held, seed)
    });
    assert!(solvable.count() > 120);
}

#[test]
fn chains_match_brute_force_as_meshes_and_among_more_hubs_than_they_need() {
    let solvable = (0..seeds(300)).filter(|&seed| {
        let (mut instance, mut rules) = homed_case(seed, 7);
        match seed % 3 {
            0 => instance = testing::instance_of(Kind::of_seed(seed / 3), seed, 9, 3),
            1 => (instance, rules.mesh) = (testing::instance_of(Kind::Sparse, seed, 2, 4), true),
            _ => {}
        }
        chains_match_brute_force(&Problem::new(&instance, &rules).unwrap(), &Draft::default(), seed)
    });
    assert!(solvable.count() > 150);
}

fn thin_and_thick(topology: Topology) -> Options {
    let cables = vec![Cable::new("thin", 1.0, 1.0), Cable::new("thick", 5.0, 10.0)];
    Options { rules: Rules { topology, cables, ..Rules::default() }, ..Options::default() }
}

#[test]
fn a_limit_on_length_takes_the_dearer_tree_of_the_same_sites() {
    let instance = testing::on_plane(&[
        ("hub", 0.0, 0.0, 0.0),
        ("a", 1.0, 0.0, 1.0),
        ("b", 11.0, 0.0, 1.0),
        ("c", 21.0, 0.0, 1.0),
    ]);
    let mut options = thin_and_thick(Topology::Tree);
    options.rules.max_groups = Some(1);
    for (max_length, cost) in [(None, 40.0), (Some(30.0), 120.0)] {
        options.rules.max_length = max_length;
        let design = crate::solve(&instance, &options).unwrap();
        assert_eq!((design.cost, design.optimal), (cost, true));
    }
}

#[test]
fn twelve_sites_are_proved_by_default_and_too_many_are_declined() {
    for &topology in Topology::ALL {
        let instance = testing::instance_of(testing::Kind::Uniform, 2, 1, 12);
        let mut options = thin_and_thick(topology);
        options.rules.cables[1].capacity = 1000.0;
        options.rules.capacity = Some(1000.0);
        assert!(is_quick(&Problem::new(&instance, &options.rules).unwrap(), &Draft::default()));

        let instance = testing::instance_of(testing::Kind::Uniform, 2, 1, MAX_SITES + 1);
        (options.method, options.iterations) = (Method::Exact, Some(100));
        let warnings = crate::solve(&instance, &options).unwrap().warnings;
        assert!(warnings.iter().any(|it| it.contains("takes at most 16 sites")), "{warnings:?}");
    }
}
