//! Single instances whose results are known.

use std::time::Duration;

use super::{PUBLISHED, construct};
use crate::bound::paper::{spanning_tree_bound, spoke_bound};
use crate::budget::Budget;
use crate::construct::applicability::check;
use crate::construct::run;
use crate::graph::ProblemCache;
use crate::model::Problem;
use crate::testing::shapes;
use crate::testing::{Kind, assert_valid, instance_of, on_plane, optimum, plain_rules};
use crate::{Distance, Family, GenerateOptions, Instance, Method, Options, Place, Position};
use crate::{Rules, Topology, generate, reduction};

fn heavy_parent() -> Instance {
    let sites = [("a", 0.0, 0.0, 99.0), ("b", -1000.0, 0.0, 1.0), ("c", 1000.0, 0.0, 1.0)];
    on_plane(&[&[("hub", 0.0, 10.0, 0.0)], &sites[..]].concat()).with_capacity(100.0)
}

#[test]
fn a_dummy_on_top_is_repaired() {
    // As printed, Figure 1 rings `b` with `c` and costs 5010.05, where its proof allows 4079.8.
    let instance = heavy_parent();
    let problem = Problem::new(&instance, &Rules::default()).unwrap();
    let made = construct(&problem, Method::Capminspanet).unwrap();
    assert!((problem.real_cost(made.draft.cost(&problem)) - 2010.1).abs() < 1e-3);
    assert_eq!(made.guarantee, Some(4.0));
}

#[test]
fn a_method_that_does_not_fit_names_those_that_do() {
    let instance = heavy_parent().with_capacity(101.0);
    let refusal = |rules: Rules, method| {
        check(&Problem::new(&instance, &rules).unwrap(), method).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(plain_rules(Topology::Tree), Method::Christofides),
        "the method `christofides` is for --topology hub-ring; the methods that fit this tree \
         problem are search, exact, tour-partition, esau-williams"
    );
    assert!(refusal(Rules::default(), Method::Matching).contains("and 3 fit into one"));
    let limited = Rules { max_sites: Some(2), ..Rules::default() };
    let message = refusal(limited, Method::Capminspanet);
    assert!(message.contains("--max-sites") && message.ends_with("doubled-tree, matching"));
}

#[test]
fn no_ratio_is_claimed_where_its_proof_fails() {
    let warning = |instance: &Instance, rules: Rules| {
        let made =
            construct(&Problem::new(instance, &rules).unwrap(), Method::Christofides).unwrap();
        assert_eq!(made.guarantee, None);
        made.warnings.concat()
    };
    let rings = plain_rules(Topology::HubRing);
    let lone = Rules { lone_links: 1, ..rings.clone() };
    assert!(warning(&heavy_parent(), lone).contains("--lone-links 1"));
    let priced = Rules { group_cost: 5.0, ..rings.clone() };
    assert!(warning(&heavy_parent(), priced).contains("--group-cost"));

    let places = vec![Place::hub("hub"), Place::site("a", 1.0), Place::site("b", 1.0)];
    let costs = Distance::Matrix(vec![0.0, 10.0, 90.0, 10.0, 0.0, 1.0, 90.0, 1.0, 0.0]);
    let shortcut = Instance::new(places, costs).unwrap().with_capacity(2.0);
    assert!(warning(&shortcut, rings).contains("`hub` to `b` costs 90, but 11 by way of `a`"));
}

#[test]
fn trees_with_equal_demands_have_three_less_two_over_k() {
    for (capacity, ratio) in [(4.0, 2.5), (5.5, 2.6), (100.0, 2.98)] {
        let instance = shapes::instance(0, 30, 1).with_capacity(capacity);
        let problem = Problem::new(&instance, &plain_rules(Topology::Tree)).unwrap();
        assert_eq!(construct(&problem, Method::TourPartition).unwrap().guarantee, Some(ratio));
    }
}

#[test]
fn a_long_path_does_not_overflow_the_stack() {
    let place = |x: u32| {
        let place = if x == 0 { Place::hub("hub") } else { Place::site(x.to_string(), 1.0) };
        place.at(Position::Plane { x: f64::from(x), y: 0.0 })
    };
    let instance = Instance::new((0..=20_000).map(place).collect(), Distance::Straight).unwrap();
    let instance = instance.with_capacity(1e6);
    // Twelve bytes of stack for each site: any recursion along the path would overflow it.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(240_000).build().unwrap();
    for (topology, method, cost) in [
        (Topology::SpokedRing, Method::Capminspanet, 39_999.0),
        (Topology::HubRing, Method::Christofides, 40_000.0),
        (Topology::Tree, Method::TourPartition, 20_000.0),
    ] {
        let problem = Problem::new(&instance, &plain_rules(topology)).unwrap();
        let made = pool.install(|| construct(&problem, method)).unwrap();
        assert_eq!(problem.real_cost(made.draft.cost(&problem)), cost);
    }
}

#[test]
fn a_spent_budget_still_gives_a_valid_design_and_no_false_claim() {
    let options = Options { time_limit: Some(Duration::ZERO), ..Options::default() };
    for sites in [600, 11_000] {
        let instance = shapes::instance(0, sites, 1);
        for &topology in Topology::ALL {
            let problem = Problem::new(&instance, &plain_rules(topology)).unwrap();
            let cache = ProblemCache::new(&problem);
            for method in PUBLISHED.into_iter().chain([Method::Search]) {
                let Ok(made) = run(&cache, method, &Budget::new(&options)) else { continue };
                assert_valid(&problem, &made.draft);
                assert!(!made.optimal);
                if matches!(method, Method::Matching | Method::Christofides) {
                    assert!(made.guarantee.is_none() && made.warnings[0].contains("more time"));
                }
            }
        }
    }
}

#[test]
fn each_bound_is_weak_on_its_family() {
    let bounds = |family| {
        let options = GenerateOptions {
            family,
            sites: 400,
            capacity: Some(20.0),
            ..GenerateOptions::default()
        };
        let instance = generate(&options).unwrap();
        let problem = Problem::new(&instance, &Rules::default()).unwrap();
        let cache = ProblemCache::new(&problem);
        [spanning_tree_bound(&cache), spoke_bound(&cache)].map(|bound| bound.0 as f64)
    };
    // The optimum is at least the other bound; n/k and k are both 20.
    let [tree, spokes] = bounds(Family::WeakMst);
    assert!(spokes > 19.5 * tree);
    let [tree, spokes] = bounds(Family::WeakSpoke);
    assert!(tree > 19.5 * spokes);
}

#[test]
fn generated_instances_follow_their_options_and_seed() {
    for family in [Family::Uniform, Family::Clustered, Family::Grid] {
        let options = GenerateOptions { family, hubs: 3, max_demand: 9, ..Default::default() };
        let [one, again, other] =
            [1, 1, 2].map(|seed| generate(&GenerateOptions { seed, ..options.clone() }).unwrap());
        assert!(one.places() == again.places() && one.places() != other.places());
        assert_eq!((one.hubs().len(), one.sites().len()), (3, 100));
        assert!(one.sites().iter().all(|site| (1.0..=9.0).contains(&site.demand)));
    }
    let too_many = GenerateOptions { sites: usize::MAX, ..GenerateOptions::default() };
    assert!(generate(&too_many).is_err());
}

#[test]
fn the_reduction_adds_one_spoke_to_the_cheapest_two_edge_connected_graph() {
    for seed in 0..20 {
        let given =
            instance_of([Kind::GraphMetric, Kind::NonMetric][seed as usize % 2], seed, 1, 4);
        let pairs: Vec<_> = (0..5).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let chosen =
            |graph: u32| pairs.iter().zip(0..).filter(move |(_, bit)| graph >> bit & 1 == 1);
        let cost = |graph: u32| chosen(graph).map(|(&(a, b), _)| given.cost(a, b)).sum::<f64>();
        let crossed_twice = |graph: u32, side: usize| {
            chosen(graph).filter(|&(&(a, b), _)| (side >> a ^ side >> b) & 1 == 1).count() >= 2
        };
        let survivable = (0..1024).filter(|&graph| (1..16).all(|side| crossed_twice(graph, side)));
        let cheapest = survivable.map(cost).fold(f64::INFINITY, f64::min);

        let reduced = reduction(&given).unwrap();
        let problem = Problem::new(&reduced, &Rules { mesh: true, ..Rules::default() }).unwrap();
        assert_eq!(problem.real_cost(optimum(&problem).unwrap()), cheapest + cost(1023) + 1.0);
    }
}
