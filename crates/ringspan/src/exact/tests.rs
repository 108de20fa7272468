//! Each method on its own against brute force, under random mixes of rules.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::branch_and_cut::CutNode;
use super::edges::EdgeModel;
use super::group_list::GroupList;
use super::pricing::{Context, PriceNode};
use super::prover::{EDGE_TREE, GROUP_TREE};
use super::table::{Group, Table};
use super::*;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::lp::branch_and_bound::{SearchNode, Stop, Tree};
use crate::lp::partition;
use crate::model::{Cost, Length, Problem};
use crate::testing::{
    Kind, assert_valid, homed_case, instance_of, on_plane, optimum, plain_rules, random_case,
    random_instance, random_rules, seeds,
};
use crate::{Error, Instance, Method, Options, Rules, Topology};

const GO_ON: Stop = &|| false;

/// A method's answer, or `None` where it does not apply.
type Answer = Option<Option<Vec<Group>>>;

fn agrees_with_brute_force(seeds: Range<u64>, solve: impl FnMut(&Table, i64) -> Answer) {
    agrees_on(|seed| random_case(seed, 8), seeds, solve);
}

fn agrees_on(
    case: impl Fn(u64) -> (Instance, Rules),
    seeds: Range<u64>,
    mut solve: impl FnMut(&Table, i64) -> Answer,
) {
    let (mut possible, mut impossible) = (0, 0);
    for seed in seeds.clone() {
        let (instance, rules) = case(seed);
        let problem = Problem::new(&instance, &rules).unwrap();
        let (table, optimum) = (Table::new(&problem), optimum(&problem));
        // The tightest cutoff is the hardest test of pruning, and the loosest of branching.
        let cutoff = optimum.filter(|_| seed % 2 == 0).map_or(table.ceiling(), |cost| cost.0 + 1);
        let Some(groups) = solve(&table, cutoff) else { continue };
        let draft = groups.map(|groups| table.draft_of(&problem, &groups));
        draft.iter().for_each(|draft| assert_valid(&problem, draft));
        assert_eq!(draft.map(|draft| draft.cost(&problem)), optimum, "seed {seed}: {rules:?}");
        *(if optimum.is_some() { &mut possible } else { &mut impossible }) += 1;
    }
    assert!(possible > seeds.count() / 5 && impossible > 0, "{possible} and {impossible}");
}

fn finish<N: SearchNode<Solution = Vec<Group>>>(
    mut tree: Tree<N>,
    shared: &N::Shared<'_>,
    gives_up: impl Fn() -> bool + Sync,
    branched: &mut u32,
) -> Answer {
    while !tree.is_complete() && !gives_up() {
        // Short turns, so that nodes pause and resume.
        tree.step(shared, 20_000, GO_ON);
    }
    *branched += u32::from(tree.has_branched);
    tree.is_complete().then(|| tree.best.map(|best| best.1))
}

#[test]
fn subsets_find_the_optimum() {
    agrees_with_brute_force(0..400, |table, _| held_karp::solve(table, GO_ON).ok());
}

fn cut(table: &Table, cutoff: i64, branched: &mut u32) -> Answer {
    let model = EdgeModel::new(table, GO_ON)?;
    let tree = Tree::new(CutNode::root(&model, GO_ON).unwrap(), cutoff, EDGE_TREE);
    finish(tree, &model, || false, branched)
}

#[test]
fn each_method_over_edges_finds_the_optimum_with_chains() {
    let (case, count, branched) = (|seed| homed_case(seed, 7), seeds(120), &mut 0);
    agrees_on(case, 0..count, |table, cutoff| cut(table, cutoff, branched));
    agrees_on(case, count..2 * count, |table, cutoff| price(table, cutoff, true, branched));
    agrees_on(case, 2 * count..3 * count, |table, cutoff| price(table, cutoff, false, branched));
    assert!(*branched > 10, "only {branched} searches branched");
}

#[test]
fn branch_and_cut_finds_the_optimum() {
    let mut branched = 0;
    agrees_with_brute_force(1000..1400, |table, cutoff| cut(table, cutoff, &mut branched));
    assert!(branched > 50, "only {branched} searches branched");
}

#[test]
fn listing_all_trees_finds_the_optimum() {
    agrees_with_brute_force(5000..5600, |table, cutoff| {
        let model = EdgeModel::new(table, GO_ON).filter(|_| !table.topology.has_rings())?;
        let trees = GroupList::all_trees(&model, GO_ON)?;
        let mut tree = partition::search(&trees.pool, cutoff, GROUP_TREE, GO_ON);
        tree.run(&trees.pool, u64::MAX, GO_ON);
        Some(tree.best.map(|best| trees.groups(&best.1)))
    });
}

/// The limit on length is that of the optimum's longest group, so any edge that is wrongly
/// thought too long loses the optimum.
#[test]
fn a_limit_on_length_that_the_optimum_just_meets_loses_nothing() {
    for seed in 0..1500 {
        let (instance, rules) = random_case(seed, 6);
        let problem = Problem::new(&instance, &Rules { max_length: None, ..rules }).unwrap();
        let mut table = Table::new(&problem);
        let Some(groups) = held_karp::solve(&table, GO_ON).ok().unwrap() else { continue };
        table.limits.max.length =
            Length(groups.iter().map(|group| table.length(group)).max().unwrap());
        let optimum = table.cost_if_valid(&groups).unwrap();
        let model = EdgeModel::new(&table, GO_ON).unwrap();
        let tree = Tree::new(CutNode::root(&model, GO_ON).unwrap(), optimum + 1, EDGE_TREE);
        let by_cuts = finish(tree, &model, || false, &mut 0).unwrap();
        for groups in [by_cuts].into_iter().chain(price(&table, optimum + 1, true, &mut 0)) {
            let cost = groups.and_then(|groups| table.cost_if_valid(&groups));
            assert_eq!(cost, Some(optimum), "seed {seed}");
        }
    }
}

#[test]
fn a_gateway_may_lie_between_the_ends_of_a_link() {
    // The one ring is 50 long, but the way to `a` and twice the link from there to `b` is 54.
    let rows = [("hub", 0., 0., 0.), ("g", 0., 10., 1.), ("a", -10., 10., 1.), ("b", 10., 10., 1.)];
    let instance = on_plane(&rows).with_capacity(3.0);
    let rules = Rules { max_length: Some(50.0), max_groups: Some(1), ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let table = Table::new(&problem);
    let groups = price(&table, table.ceiling(), true, &mut 0).flatten().unwrap();
    assert_eq!(problem.real_cost(table.draft_of(&problem, &groups).cost(&problem)), 50.0);
}

fn price(table: &Table, cutoff: i64, lists: bool, branched: &mut u32) -> Answer {
    let model = EdgeModel::new(table, GO_ON)?;
    let mut context = Context::new(&model);
    context.max_enumerated *= usize::from(lists);
    // With all its cuts, so small a problem hardly ever needs a branch.
    context.max_rank_one_cuts *= usize::from(lists);
    context.ng_size = 1 + table.sites % 4;
    let tree = Tree::new(PriceNode::root(&context, cutoff), cutoff, GROUP_TREE);
    finish(tree, &context, || context.has_given_up(), branched)
}

#[test]
fn pricing_finds_the_optimum_by_listing() {
    agrees_with_brute_force(2000..2000 + seeds(400), |table, cutoff| {
        price(table, cutoff, true, &mut 0)
    });
}

#[test]
fn pricing_finds_the_optimum_by_branching() {
    let mut branched = 0;
    agrees_with_brute_force(3000..3000 + seeds(600), |table, cutoff| {
        price(table, cutoff, false, &mut branched)
    });
    assert!(branched > 5, "only {branched} searches branched");
}

/// These are large enough for rank-1 cuts. Pools are so small that they often come only after cuts
/// and branches.
#[test]
fn pricing_agrees_with_subsets_on_larger_inputs() {
    let (count, mut finished, mut branched) = (seeds(60), 0, 0);
    for seed in 0..count {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 11);
        let problem = Problem::new(&instance, &random_rules(seed, &instance)).unwrap();
        let table = Table::new(&problem);
        let cost = |groups: Vec<Group>| table.cost_if_valid(&groups).unwrap();
        let optimum = held_karp::solve(&table, GO_ON).ok().unwrap().map(cost);
        let slack = [0, 20, 200][seed as usize / 2 % 3];
        let cutoff = optimum.map_or(table.ceiling(), |cost| cost + cost / 1000 * slack + 1);
        let model = EdgeModel::new(&table, GO_ON).unwrap();
        let mut context = Context::new(&model);
        context.max_rank_one_cuts = [0, 1, 0, 100][seed as usize / 3 % 4];
        context.ng_size = 1 + seed as usize % 7;
        context.max_enumerated = [0, 60, 200, 600, 10_000][seed as usize % 5];
        let tree = Tree::new(PriceNode::root(&context, cutoff), cutoff, GROUP_TREE);
        if let Some(groups) = finish(tree, &context, || context.has_given_up(), &mut branched) {
            assert_eq!(groups.map(cost), optimum, "seed {seed}");
            finished += 1;
        }
    }
    assert!(10 * finished > 9 * count && branched > 2, "{finished} finished, {branched} branched");
}

fn exact_options(rules: Rules) -> Options {
    Options { method: Method::Exact, rules, ..Options::default() }
}

#[test]
fn a_proof_needs_no_incumbent_and_repeats_on_any_threads() {
    for &topology in Topology::ALL {
        let instance = random_instance(0, 20);
        let rules = Rules { max_sites: Some(6), ..plain_rules(topology) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let options = exact_options(rules);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| prove(&ProblemCache::new(&problem), None, &Budget::new(&options)))
        });
        let best = one.best.unwrap();
        assert_valid(&problem, &best);
        assert!(one.complete && one.lower_bound >= problem.proving_bound(best.cost(&problem)));
        assert_eq!(Some(best), three.best);
    }
}

#[test]
fn an_interrupted_or_oversized_proof_claims_nothing() {
    for (sites, interrupted) in [(40, true), (MAX_SITES + 1, false)] {
        let instance = random_instance(0, sites);
        let problem = Problem::new(&instance, &Rules::default()).unwrap();
        let stop = Some(Arc::new(AtomicBool::new(interrupted)));
        let options = Options { stop, ..Options::default() };
        let proof = prove(&ProblemCache::new(&problem), None, &Budget::new(&options));
        assert!(!proof.complete && proof.best.is_none() && proof.lower_bound == Cost::ZERO);
    }
}

#[test]
fn each_step_of_the_setup_stops_midway() {
    let instance = random_instance(0, 30);
    let rules = Rules { capacity: Some(1e6), max_sites: Some(3), ..plain_rules(Topology::Tree) };
    let table = Table::new(&Problem::new(&instance, &rules).unwrap());
    let model = EdgeModel::new(&table, GO_ON).unwrap();
    let trees = GroupList::all_trees(&model, GO_ON).unwrap();
    let asked = AtomicUsize::new(0);
    let after_five: Stop = &|| asked.fetch_add(1, Ordering::Relaxed) >= 5;
    let stops = |step: &dyn Fn() -> bool| {
        asked.store(0, Ordering::Relaxed);
        step() && (6..10).contains(&asked.load(Ordering::Relaxed))
    };
    assert!(stops(&|| EdgeModel::new(&table, after_five).is_none()));
    assert!(stops(&|| CutNode::root(&model, after_five).is_none()));
    assert!(stops(&|| GroupList::all_trees(&model, after_five).is_none()));
    let search = || partition::search(&trees.pool, table.ceiling(), GROUP_TREE, after_five);
    assert!(stops(&|| search().bound() == 0));
}

#[test]
fn rules_that_fail_only_together_are_proved_impossible() {
    // Any two sites make too long a ring, and there are more sites than rings.
    let rows = [("hub", 0., 0., 0.), ("a", 10., 0., 1.), ("b", -10., 0., 1.), ("c", 0., 10., 1.)];
    let mut rules = plain_rules(Topology::HubRing);
    (rules.capacity, rules.max_length, rules.max_groups) = (Some(9.0), Some(34.0), Some(2));
    let result = crate::solve(&on_plane(&rows), &exact_options(rules.clone()));
    assert!(matches!(result, Err(Error::Impossible(_))), "{result:?}");
    rules.max_length = Some(35.0);
    assert!(crate::solve(&on_plane(&rows), &exact_options(rules)).unwrap().optimal);
}
