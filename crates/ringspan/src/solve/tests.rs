//! What `solve` promises under the planning rules, held against brute force.

mod areas;

use crate::model::{Cost, Draft, DraftGroup, Node, Problem};
use crate::testing::{
    Kind, cheapest_two_edge_connected, instance_of, on_plane, optimum, plain_rules, random_case,
    random_rules,
};
use crate::{
    BoundEffort, Design, Distance, Error, Instance, Method, Options, Place, Rules, Sweep, Topology,
    compare, reduction, solve, verify,
};

fn options(rules: &Rules, seed: u64) -> Options {
    let (rules, bound) = (rules.clone(), BoundEffort::Quick);
    Options { rules, bound, seed, iterations: Some(2000), threads: Some(1), ..Options::default() }
}

/// Holds the result of `solve` against the true optimum, and tells whether it found that.
#[track_caller]
fn meets(instance: &Instance, options: &Options, least: Option<Cost>) -> bool {
    let (problem, seed) = (Problem::new(instance, &options.rules).unwrap(), options.seed);
    match (solve(instance, options), least.map(|cost| problem.real_cost(cost))) {
        (Ok(design), Some(least)) => {
            let found = design.cost <= least * (1.0 + 1e-9);
            assert!(verify(instance, &design).unwrap().valid, "seed {seed}");
            // Money is rounded link by link.
            let rounding = if problem.prices.is_money { 1e-9 * least } else { 0.0 };
            assert!(design.cost >= least - rounding, "seed {seed}: cheaper than the optimum");
            assert!(design.lower_bound <= least * (1.0 + 1e-9), "seed {seed}: false bound");
            assert!(found || !design.optimal, "seed {seed}: not optimal");
            let within = |ratio: f64| design.cost <= ratio * least * (1.0 + 1e-9);
            assert!(design.guarantee.is_none_or(within), "seed {seed}: false ratio");
            found
        }
        (Err(Error::NotFound(_)), _) => false,
        (Err(Error::Impossible(_)), None) => true,
        (result, least) => panic!("seed {seed}: the optimum is {least:?}, and got {result:?}"),
    }
}

#[test]
fn the_search_finds_the_optimum_under_random_rules() {
    let (mut possible, mut missed) = (0, Vec::new());
    for seed in 0..400 {
        let (instance, rules) = random_case(seed, 9);
        let least = optimum(&Problem::new(&instance, &rules).unwrap());
        possible += usize::from(least.is_some());
        let bound = [BoundEffort::Quick, BoundEffort::Strong][seed as usize / 9 % 2];
        let options = Options { bound, ..options(&rules, seed) };
        missed.extend((!meets(&instance, &options, least)).then_some(seed));
    }
    assert!(possible > 250 && missed.len() * 50 <= possible, "missed {missed:?} of {possible}");
}

#[test]
fn meshes_are_optimal_under_random_rules() {
    for seed in 0..100 {
        let (instance, rules) = random_case(seed, 6);
        let rules = Rules { mesh: true, ..rules };
        let least = optimum(&Problem::new(&instance, &rules).unwrap());
        let exact = Options { method: Method::Exact, ..options(&rules, seed) };
        assert!(meets(&instance, &exact, least), "seed {seed}");
    }
}

#[test]
fn resuming_is_never_dearer() {
    for seed in 0..60 {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 30);
        let rules = Rules { mesh: seed % 4 == 0, ..random_rules(seed, &instance) };
        let Ok(first) = solve(&instance, &options(&rules, seed)) else { continue };
        for keep in [false, true] {
            let again = Options {
                start: Some(first.clone()),
                keep,
                iterations: Some(20),
                ..options(&rules, seed + 1)
            };
            let second = solve(&instance, &again).unwrap();
            assert!(second.cost <= first.cost, "seed {seed}, keep {keep}");
            assert!(second.lower_bound <= second.cost && second.changes.is_some());
        }
    }
}

/// The first `count` places of `instance`.
fn first_places(instance: &Instance, count: usize) -> Instance {
    let costs = (0..count * count).map(|entry| instance.cost(entry / count, entry % count));
    let places = instance.places()[..count].to_vec();
    let earlier = Instance::new(places, Distance::Matrix(costs.collect())).unwrap();
    earlier.with_capacity(instance.capacity().unwrap())
}

/// The cheapest valid design after trying each new site in every place of every group, or alone.
fn cheapest_growth(problem: &Problem, groups: &[(Node, Vec<Node>)], new: &[Node]) -> Option<Cost> {
    let Some((&site, rest)) = new.split_first() else {
        let group = |(hub, sites): &(Node, Vec<Node>)| match problem.topology {
            Topology::Tree => {
                let links = crate::graph::spanning::spanning_links(problem, sites);
                DraftGroup::spoked(problem, *hub, sites.clone(), links)
            }
            _ => DraftGroup::ring(problem, *hub, sites.clone()),
        };
        let draft: Draft = groups.iter().map(group).collect();
        let verdict = crate::verify::judge(problem, &Design::from_draft(problem, &draft));
        return verdict.valid.then(|| draft.cost(problem));
    };
    let mut options: Vec<_> =
        problem.hubs().map(|hub| [groups, &[(hub, vec![site])]].concat()).collect();
    for (index, (_, sites)) in groups.iter().enumerate() {
        for position in 0..=sites.len() {
            let mut grown = groups.to_vec();
            grown[index].1.insert(position, site);
            options.push(grown);
        }
    }
    options.iter().filter_map(|groups| cheapest_growth(problem, groups, rest)).min()
}

#[test]
fn few_new_sites_join_a_kept_network_at_least_cost() {
    let mut grown = 0;
    for seed in 0..120 {
        let (instance, rules) = random_case(seed, 7);
        let problem = Problem::new(&instance, &rules).unwrap();
        let old = problem.sites().end - problem.sites().len().min(1 + seed as usize % 3);
        let Ok(built) = solve(&first_places(&instance, old), &options(&rules, seed)) else {
            continue;
        };
        let node = |id: &String| instance.index_of(id).unwrap();
        let groups = built
            .groups
            .iter()
            .map(|group| (node(&group.hub), group.sites.iter().map(node).collect()));
        let least = cheapest_growth(
            &problem,
            &Vec::from_iter(groups),
            &Vec::from_iter(old..problem.sites().end),
        );
        let method = [Method::Search, Method::Exact][seed as usize % 2];
        let keep = Options { method, start: Some(built), keep: true, ..options(&rules, seed) };
        assert!(meets(&instance, &keep, least), "seed {seed}");
        grown += usize::from(least.is_some());
    }
    assert!(grown > 60, "{grown}");
}

#[test]
fn many_new_sites_join_a_kept_network_validly() {
    let mut grown = 0;
    for seed in 0..60 {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 40);
        let rules = Rules { mesh: seed % 4 == 0, ..random_rules(seed, &instance) };
        let Ok(built) = solve(&first_places(&instance, 22), &options(&rules, seed)) else {
            continue;
        };
        let groups = built.groups.len();
        match solve(&instance, &Options { start: Some(built), keep: true, ..options(&rules, seed) })
        {
            Ok(design) => {
                assert!(verify(&instance, &design).unwrap().valid);
                assert_eq!(design.changes.unwrap().held.unwrap().len(), groups);
                grown += 1;
            }
            Err(Error::NotFound(_) | Error::Impossible(_)) => {}
            Err(fault) => panic!("seed {seed}: {fault}"),
        }
    }
    assert!(grown > 30, "{grown}");
}

/// The shortest paths between two branch places that are joined by three paths of `inner` places.
/// The graph itself costs `3 * inner + 3`, and a ring, which must travel one path twice, more.
fn three_paths(inner: usize) -> Instance {
    let along = |place: usize| match place {
        0 | 1 => (place + 3, place * (inner + 1)),
        _ => ((place - 2) / inner, (place - 2) % inner + 1),
    };
    let between = |a: usize, b: usize| {
        let ((path, x), (other, y)) = (along(a), along(b));
        let round = (x + y).min(2 * (inner + 1) - x - y);
        (if path == other { x.abs_diff(y) } else { round }) as f64
    };
    let count = 3 * inner + 2;
    let costs = (0..count * count).map(|entry| between(entry / count, entry % count));
    let sites = (1..count).map(|site| Place::site(site.to_string(), 1.0));
    let places = [Place::hub("0")].into_iter().chain(sites).collect();
    Instance::new(places, Distance::Matrix(costs.collect())).unwrap().with_capacity(count as f64)
}

#[test]
fn on_a_metric_a_mesh_can_beat_every_ring() {
    for (inner, method) in [(2, Method::Exact), (3, Method::Exact), (6, Method::Search)] {
        let (instance, rings) = (three_paths(inner), plain_rules(Topology::HubRing));
        let meshes = Options {
            method,
            iterations: Some(30_000),
            ..options(&Rules { mesh: true, ..rings.clone() }, 0)
        };
        let design = solve(&instance, &meshes).unwrap();
        assert_eq!(design.cost, (3 * inner + 3) as f64);
        assert!(!verify(&instance, &design).unwrap().all_rings);
        if method == Method::Exact {
            let problem = Problem::new(&instance, &rings).unwrap();
            assert!(design.optimal && problem.real_cost(optimum(&problem).unwrap()) > design.cost);
        }
    }
}

/// Theorem 3.1: the optimum of the reduction is one spoke of Δ + 1 and the cheapest
/// 2-edge-connected graph on the given places.
#[test]
fn solving_the_reduction_solves_the_two_edge_connected_problem() {
    let graphs = (0..12).map(|seed| (instance_of(Kind::Sparse, seed, 1, 5), None));
    for (graph, known) in graphs.chain([(three_paths(2), Some(9.0))]) {
        let count = graph.places().len();
        let pairs = || (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        let all_links: f64 = pairs().map(|(a, b)| graph.cost(a, b)).sum();
        let cheapest = known.unwrap_or_else(|| cheapest_two_edge_connected(&graph));
        let rules = Rules { mesh: true, ..Rules::default() };
        let exact = Options { method: Method::Exact, ..options(&rules, 0) };
        let design = solve(&reduction(&graph).unwrap(), &exact).unwrap();
        assert_eq!(
            (design.cost, design.optimal, design.groups.len()),
            (cheapest + all_links + 1.0, true, 1)
        );
    }
}

#[test]
fn a_comparison_prices_protection_and_explains_empty_rows() {
    let rows =
        [("hub", 0.0, 0.0, 0.0), ("a", 4.0, 0.0, 1.0), ("b", 4.0, 3.0, 2.0), ("c", 8.0, 0.0, 1.0)];
    let (instance, options) = (on_plane(&rows), options(&Rules::default(), 0));
    assert!(matches!(compare(&instance, &options, &Sweep::default()), Err(Error::Input(_))));

    let instance = instance.with_capacity(4.0);
    let figures = |row: &crate::Row| {
        let outcome = row.outcome.clone().unwrap();
        (outcome.cost, outcome.extra_cost, outcome.worst_failure.map(|failure| failure.demand))
    };
    let table = compare(&instance, &options, &Sweep::default()).unwrap();
    assert_eq!(
        Vec::from_iter(table.rows.iter().map(figures)),
        [(11.0, None, Some(4.0)), (16.0, Some(5.0), Some(4.0)), (18.0, Some(7.0), None)]
    );
    let methods = vec![Method::Search, Method::Christofides];
    let sweep = Sweep { methods, capacities: vec![1.0, 4.0], ..Sweep::default() };
    let rows = compare(&instance, &options, &sweep).unwrap().rows;
    assert!(rows[0].reason.as_ref().unwrap().contains("`b` (2) exceeds"));
    assert_eq!(figures(&rows[2]), (16.0, None, Some(4.0)));
    assert!(rows[3].reason.as_ref().unwrap().contains("hub-ring"));
}

#[test]
fn exact_says_so_where_the_hubs_are_too_many_for_a_proof() {
    let instance = crate::testing::shapes::instance(0, 40, 2000).with_capacity(8.0);
    let rules = Rules { group_cost: 500.0, ..plain_rules(Topology::HubRing) };
    let design =
        solve(&instance, &Options { method: Method::Exact, ..options(&rules, 0) }).unwrap();
    assert!(!design.optimal && design.warnings.iter().any(|text| text.contains("too many hubs")));
}
