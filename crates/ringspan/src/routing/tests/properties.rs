//! Seeded networks against brute force, and promises that hold on any network.

use std::collections::BTreeSet;

use super::brute_force::{optimum, reach};
use super::networks::{random_case, streets};
use super::{options, rules, solved};
use crate::budget::Budget;
use crate::graph::landmarks::landmark_distances;
use crate::model::{Draft, Problem};
use crate::routing::groups::{RoutedGroup, complete_routes};
use crate::routing::naming::name_design;
use crate::routing::network::RoutingNetwork;
use crate::routing::relaxation::relax;
use crate::search::ducts::{self, Context};
use crate::{Design, Disjoint, Element, Error, Instance, Method, Options, Rules, Topology};
use crate::{bound, failures, solve, verify};

const RINGS: [Topology; 2] = [Topology::HubRing, Topology::SpokedRing];

/// The duct-aware search by itself: from nothing, and with no enumeration to help it.
pub(crate) fn searched(instance: &Instance, rules: &Rules) -> Option<Design> {
    let (problem, options) = (&Problem::new(instance, rules).unwrap(), &options(rules));
    let budget = &Budget::new(options);
    let network = &RoutingNetwork::new(problem, instance.network()?, budget);
    let relaxed = relax(problem, &network.graph, false, budget);
    let (plain, graph) = (&problem.with_instance(&relaxed.instance), &network.graph);
    let kept = &vec![false; problem.nodes().len()];
    let context = Context { problem: plain, graph, kept };
    let draft = ducts::lay(context, &Draft::default(), None, budget).unwrap();
    let draft = ducts::improve(context, draft, 0, Some(30_000), budget);
    let groups = draft.rings.into_iter().map(|ring| RoutedGroup::ring(plain, ring)).collect();
    let groups = complete_routes(plain, graph, None, groups).unwrap();
    draft.absent.is_empty().then(|| name_design(problem, plain, network, groups).0)
}

#[test]
fn tiny_networks_get_the_optimum_or_a_proof_that_there_is_none() {
    let mut impossible = 0;
    for seed in 0..500 {
        let (instance, rules) = random_case(seed);
        match (solved(&instance, &rules), optimum(&instance, &rules)) {
            (Ok(design), Some(least)) => {
                assert_eq!(
                    (design.cost, design.optimal, design.guarantee),
                    (least, true, None),
                    "{seed}"
                );
                assert!(bound(&instance, &options(&rules)).unwrap().lower_bound <= least, "{seed}");
            }
            (Err(Error::Impossible(_)), None) => impossible += 1,
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!((10..150).contains(&impossible), "{impossible}");
}

/// `solve` enumerates networks this small, so the search is run by itself.
#[test]
fn the_search_alone_finds_every_optimum() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut optima = 0;
    for seed in 1000..1400 {
        let (instance, rules) = random_case(seed);
        let found = pool.install(|| searched(&instance, &rules));
        assert_eq!(found.as_ref().map(|it| it.cost), optimum(&instance, &rules), "seed {seed}");
        if let Some(design) = found {
            assert_eq!(verify(&instance, &design).unwrap().violations, [], "seed {seed}");
            optima += 1;
        }
    }
    assert_eq!(optima, 363);
}

/// The sites that lose their hub when every link through `duct` is down.
pub(super) fn lost(instance: &Instance, design: &Design, duct: usize) -> BTreeSet<String> {
    let network = instance.network().unwrap();
    let links = design.groups.iter().flat_map(|group| &group.links);
    let up: Vec<_> =
        links.filter(|link| !network.ducts_of(link).unwrap().contains(&duct)).collect();
    let mut lost: BTreeSet<String> = instance.sites().iter().map(|site| site.id.clone()).collect();
    while let Some(link) =
        up.iter().find(|link| lost.contains(&link.from) != lost.contains(&link.to))
    {
        lost.retain(|id| *id != link.from && *id != link.to);
    }
    lost
}

#[test]
fn failures_and_exposed_sites_agree_with_cutting_each_duct() {
    for seed in 0..18 {
        let instance = streets(seed, 5, 14);
        let topology = Topology::ALL[seed as usize % 3];
        let disjoint = Disjoint::ALL[seed as usize / 3 % 3];
        let design = solved(&instance, &rules(topology, 9.0, disjoint)).unwrap();
        let (network, found) = (instance.network().unwrap(), failures(&instance, &design).unwrap());
        let junction = |place| network.index_of(&instance.junction_of(place).unwrap().id).unwrap();
        let mut exposed = BTreeSet::new();
        for (index, duct) in network.ducts().iter().enumerate() {
            let ends = [duct.from, duct.to].map(|end| &network.junctions()[end].id);
            let is_it = |element: &Element| matches!(element, Element::Duct { from, to, .. } if [from, to] == ends);
            let cuts = found.failures.iter().filter(|failure| is_it(&failure.element));
            let named = cuts.flat_map(|cut| found.cut_off(cut)).map(str::to_owned).collect();
            let lost = lost(&instance, &design, index);
            assert_eq!(lost, named, "seed {seed}");

            let reached = reach(network, junction(0), index, usize::MAX);
            let behind = (1..=14).filter(|&site| reached >> junction(site) & 1 == 0);
            let behind: BTreeSet<_> =
                behind.map(|site| instance.places()[site].id.clone()).collect();
            if topology == Topology::HubRing && disjoint != Disjoint::None {
                assert_eq!(lost, behind, "seed {seed}");
            }
            let has_it = |route: &[String]| {
                route.windows(2).any(|it| ends.iter().all(|end| it.contains(end)))
            };
            let blamed = design.exposed.iter().find(|exposure| has_it(&exposure.route));
            assert_eq!(blamed.map_or(0, |exposure| exposure.cut_off), behind.len(), "seed {seed}");
            exposed.extend(behind);
        }
        let mut named: Vec<_> = design.exposed.iter().flat_map(|it| it.sites.clone()).collect();
        named.sort();
        assert_eq!(named, Vec::from_iter(exposed));
    }
}

#[test]
fn equal_options_give_equal_designs_and_a_start_is_never_made_dearer() {
    // Enough sites for several regions.
    let instance = streets(1, 24, 230);
    for topology in RINGS {
        let mut options =
            Options { threads: Some(2), ..options(&rules(topology, 15.0, Disjoint::Junctions)) };
        options.iterations = Some(10_000);
        let first = solve(&instance, &options).unwrap();
        assert_eq!(first, solve(&instance, &options).unwrap());
        (options.start, options.iterations) = (Some(first.clone()), Some(1));
        assert!(solve(&instance, &options).unwrap().cost <= first.cost);
    }
}

#[test]
fn a_kept_network_grows_and_shrinks_without_moving_its_other_cables() {
    for seed in 0..12 {
        let rules = rules(Topology::ALL[seed as usize % 3], 12.0, Disjoint::ALL[seed as usize % 2]);
        let built = solved(&streets(seed, 9, 30), &rules).unwrap();
        let keep = Options { start: Some(built.clone()), keep: true, ..options(&rules) };
        let changes = |sites| solve(&streets(seed, 9, sites), &keep).unwrap().changes.unwrap();
        assert_eq!(changes(30).added, [], "seed {seed}");
        if rules.topology != Topology::Tree {
            // One site more or less changes the two links beside it, and at most a spoke.
            assert!(changes(31).added.len() <= 3, "seed {seed}");
            assert!(changes(29).added.len() <= 2, "seed {seed}");
        }
        assert!(changes(45).added.len() >= 15);
    }
}

#[test]
fn planning_rules_hold_on_streets() {
    let instance = streets(3, 12, 60);
    for topology in Topology::ALL.iter().copied() {
        let free = solved(&instance, &rules(topology, 25.0, Disjoint::Ducts)).unwrap();
        let longest = free.groups.iter().map(|group| group.cost).fold(0.0, f64::max);
        let demand: f64 = instance.sites().iter().map(|site| site.demand).sum();
        let ruled = [
            Rules { max_length: Some(0.9 * longest), max_sites: Some(7), ..free.rules.clone() },
            Rules {
                max_groups: Some((demand / 25.0).ceil() as usize),
                group_cost: 9.0,
                ..free.rules.clone()
            },
        ];
        for rules in ruled {
            assert!(verify(&instance, &solved(&instance, &rules).unwrap()).unwrap().valid);
        }
    }
}

#[test]
fn published_methods_are_routed_and_claim_no_ratio() {
    let instance = streets(5, 10, 40);
    let methods = [
        (Method::Capminspanet, Topology::SpokedRing),
        (Method::Christofides, Topology::HubRing),
        (Method::TourPartition, Topology::Tree),
    ];
    for (method, topology) in methods {
        let rules = rules(topology, 12.0, Disjoint::Ducts);
        let design = solve(&instance, &Options { method, ..options(&rules) }).unwrap();
        assert_eq!((design.guarantee, design.optimal), (None, false));
        assert!(solved(&instance, &rules).unwrap().cost < design.cost);
    }
}

#[test]
fn estimates_never_pass_the_shortest_path() {
    // Too large for every place to get its distances, and with no time for them either.
    let instance = streets(7, 75, 800);
    let rules = rules(Topology::HubRing, 20.0, Disjoint::Ducts);
    let options = Options { time_limit: Some(std::time::Duration::ZERO), ..options(&rules) };
    let problem = Problem::new(&instance, &rules).unwrap();
    let graph =
        RoutingNetwork::new(&problem, instance.network().unwrap(), &Budget::new(&options)).graph;
    let relaxed = relax(&problem, &graph, false, &Budget::new(&options));
    assert!(!relaxed.is_exact);
    let plain = problem.with_instance(&relaxed.instance);
    let landmarks = landmark_distances(&graph, &[0]);
    for a in problem.nodes().step_by(40) {
        let distances = graph.distances([graph.vertex(a)]);
        for b in problem.nodes() {
            let [here, there] = [a, b].map(|node| graph.vertex(node) as usize);
            assert!(plain.length(a, b) <= distances[there] && plain.cost(a, b) == plain.cost(b, a));
            assert!(landmarks[here].gap(&landmarks[there]) <= distances[there]);
            assert!(a > 0 || plain.length(a, b) == distances[there]);
        }
    }
    assert!(verify(&instance, &solve(&instance, &options).unwrap()).unwrap().valid);
}

#[test]
fn many_places_get_the_bounds_of_their_estimates_without_a_matrix() {
    let instance = streets(2, 40, 3100);
    let rules = Rules { max_length: Some(900.0), ..rules(Topology::Tree, 200.0, Disjoint::Ducts) };
    let (problem, options) = (Problem::new(&instance, &rules).unwrap(), options(&rules));
    let budget = Budget::new(&options);
    let graph = RoutingNetwork::new(&problem, instance.network().unwrap(), &budget).graph;
    let relaxed = relax(&problem, &graph, true, &budget);
    assert!(relaxed.instance.metric().paths().is_some());
    let plain = problem.with_instance(&relaxed.instance);
    let cache = crate::graph::ProblemCache::new(&plain);
    // Prim's method on every pair, and the neighbours by sorting.
    let mut open: Vec<_> = plain.sites().map(|site| (plain.cost(0, site), site)).collect();
    let mut tree = crate::model::Cost::ZERO;
    while let Some(nearest) = (0..open.len()).min_by_key(|&at| open[at]) {
        let (cost, from) = open.swap_remove(nearest);
        tree += cost;
        open.iter_mut().for_each(|(least, to)| *least = plain.cost(from, *to).min(*least));
    }
    assert_eq!(cache.spanning_tree().cost, tree);
    for a in plain.sites().step_by(100) {
        let distances = graph.distances([graph.vertex(a)]);
        assert!(plain.nodes().all(|b| plain.length(a, b) <= distances[graph.vertex(b) as usize]));
        let mut costs: Vec<_> = plain.sites().map(|b| plain.cost(a, b)).collect();
        costs.sort_unstable();
        let listed = cache.neighbours().of(a).iter().map(|&b| plain.cost(a, b as usize));
        assert_eq!(listed.collect::<Vec<_>>(), costs[1..=10]);
    }
    let design = solve(&instance, &options).unwrap();
    assert!(design.lower_bound >= plain.real_cost(tree) && design.lower_bound <= design.cost);
}

#[test]
fn rings_on_a_circle_stay_full_when_time_is_up() {
    let ducts: String = (1..399).map(|it| format!("{it}-{}:1 ", it + 1)).collect();
    let sites: String = (1..400).map(|it| format!("{} ", it * 7 % 400)).collect();
    let instance = super::networks::instance(&format!("h-1:1 {ducts} 399-h:1"), &sites);
    let rules = rules(Topology::HubRing, 40.0, Disjoint::Ducts);
    let options = Options { time_limit: Some(std::time::Duration::ZERO), ..options(&rules) };
    // Ten rings are needed, and each runs round the whole circle.
    assert!(solve(&instance, &options).unwrap().groups.len() <= 20);
}
