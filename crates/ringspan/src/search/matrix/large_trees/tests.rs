use super::forest::{Exchange, Forest};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, DraftGroup, GroupStats, Node, Problem};
use crate::search::drafts::{free_ports, objective};
use crate::search::engine::Rng;
use crate::search::matrix::fixtures::{scattered, scattered_among};
use crate::search::matrix::improve;
use crate::search::run::SearchParams;
use crate::testing::{assert_valid, plain_rules, priced_case, random_case, seeds};
use crate::{Cable, Options, Rules, Topology};

/// The trees as the parents alone give them.
fn trees_of(forest: &mut Forest) -> Draft {
    let sites = forest.problem.sites();
    let gateways: Vec<_> = sites.clone().map(|site| (site, forest.gateway(site))).collect();
    let tree = |gateway: Node| {
        let below = gateways.iter().filter(|it| it.1 == gateway && it.0 != gateway);
        let sites: Vec<_> = [gateway].into_iter().chain(below.map(|it| it.0)).collect();
        let links = sites.iter().map(|&site| (forest.parent(site), site)).collect();
        DraftGroup { hub: forest.parent(gateway), second_hub: None, sites, links }
    };
    sites.filter(|&site| forest.is_hub(forest.parent(site))).map(tree).collect()
}

fn assert_exchanges_are_priced(problem: &Problem, rng: &mut Rng) {
    let sites = Vec::from_iter(problem.sites());
    let path = |(sites, hub): (&[_], _)| DraftGroup::in_order(problem, hub, sites.to_vec());
    let start: Draft = sites.chunks(5).zip(problem.hubs().cycle()).map(path).collect();
    let held = Vec::from_iter(sites.iter().copied().take(5).step_by(3));
    let pinned: Vec<bool> = problem.nodes().map(|node| held.contains(&node)).collect();
    let mut forest = Forest::new(problem, &start, &pinned);
    let mut committed = trees_of(&mut forest);
    for _ in 0..60 {
        let (top, host) = (rng.pick(&sites), rng.below(problem.nodes().len()));
        let mut cut = top;
        while !forest.is_hub(forest.parent(cut)) && rng.chance(0.6) {
            cut = forest.parent(cut);
        }
        let exchange = Exchange { cut, top, host };
        let Some(score) = forest.price(exchange) else { continue };
        forest.apply(exchange);
        let trees = trees_of(&mut forest);
        let cost: Cost = trees.groups.iter().map(|tree| objective(problem, tree)).sum();
        let excesses = trees.groups.iter().map(|tree| problem.limits.excess(tree.stats(problem)));
        let excess = excesses.fold(GroupStats::ZERO, |sum, it| sum + it);
        assert_eq!((score.cost, score.excess, score), (cost, excess, forest.score));
        let mut ports = free_ports(problem, &trees).into_iter().zip(free_ports(problem, &start));
        assert!(ports.all(|(now, before)| now >= before.min(0)));
        let holds = |tree: &DraftGroup| held.iter().all(|site| tree.sites.contains(site));
        assert!(trees.groups.iter().any(|tree| tree.hub == 0 && holds(tree)));
        if rng.chance(0.3) {
            forest.roll_back();
            assert_eq!(trees_of(&mut forest), committed);
        } else if rng.chance(0.5) {
            forest.commit();
            committed = trees;
        }
    }
}

#[test]
fn every_exchange_is_priced_as_the_trees_that_it_makes_and_can_be_taken_back() {
    for seed in 0..seeds(100) {
        let (case, (instance, rules)) = (priced_case(seed, 14), random_case(seed, 14));
        let problems = [case.problem(), Problem::new(&instance, &rules).unwrap()];
        for problem in problems.iter().filter(|it| it.topology == Topology::Tree) {
            if !problem.sites().is_empty() {
                assert_exchanges_are_priced(problem, &mut Rng::new(seed));
            }
        }
    }
}

fn search(problem: &Problem, start: &Draft, held: Option<&Draft>, steps: u64) -> Draft {
    let params = SearchParams { iterations: Some(steps), held, ..SearchParams::default() };
    let options = Options::default();
    let found = improve(&ProblemCache::new(problem), start, &params, &Budget::new(&options));
    assert_valid(problem, &found.best);
    found.best
}

#[test]
fn a_tree_too_large_for_a_region_sheds_thick_cable() {
    let instance = scattered(4200);
    let cables = vec![Cable::new("thin", 500.0, 1.0), Cable::new("thick", 40_000.0, 4.0)];
    let rules = Rules { topology: Topology::Tree, cables, max_groups: Some(1), ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let start = search(&problem, &Draft::default(), None, 0);
    let improved = search(&problem, &start, None, 500);
    assert!(improved.cost(&problem) * 100 < start.cost(&problem) * 98);
}

#[test]
fn large_trees_improve_within_the_rules_and_repeat_exactly() {
    let instance = scattered_among(2, 2500);
    let (capacity, max_sites, max_groups) = (Some(4600.0), Some(900), Some(2));
    let rules = Rules { capacity, max_sites, max_groups, ..plain_rules(Topology::Tree) };
    let problem = Problem::new(&instance, &rules).unwrap();
    let mut sites = Vec::from_iter(problem.sites());
    sites.sort_by_key(|&site| problem.cost(0, site));
    let tree =
        |(sites, hub): (&[_], _)| crate::construct::tree_group(&problem, hub, sites.to_vec());
    let start: Draft = sites.chunks(834).zip([0, 0, 1]).map(tree).collect();
    let held = Draft { groups: vec![tree((&sites[800..834], 0))] };
    let improved = search(&problem, &start, Some(&held), 500);
    assert!(improved.cost(&problem) < start.cost(&problem));
    let holds = |tree: &DraftGroup| sites[800..834].iter().all(|site| tree.sites.contains(site));
    assert!(improved.groups.iter().any(holds));
    assert_eq!(search(&problem, &start, Some(&held), 500), improved);
}
