//! Seeded instances against brute force and against plain versions of the methods.

use rand::RngExt;

use super::{PUBLISHED, construct};
use crate::bound::paper::{spanning_tree_bound, spoke_bound};
use crate::budget::Budget;
use crate::construct::applicability::check;
use crate::construct::split::split;
use crate::construct::{christofides, guaranteed_start};
use crate::graph::ProblemCache;
use crate::model::{Cost, DraftGroup, Node, Problem};
use crate::testing::shapes::{self, SHAPES};
use crate::testing::{Kind, homed_case, instance_of, optimum, plain_rules, random_case, seeded};
use crate::{Distance, Error, Instance, Method, Options, Place, Position, Rules, Topology};

/// Allows for costs that were scaled to whole numbers.
fn at_most(cost: Cost, limit: f64) -> bool {
    cost.0 as f64 <= limit * (1.0 + 1e-7)
}

#[test]
fn every_method_is_valid_and_within_the_ratio_it_claims() {
    for seed in 0..2700 {
        let kind = Kind::of_seed(seed);
        let mesh = seed % 5 == 0;
        let instance = instance_of(kind, seed, 1, seed as usize % if mesh { 7 } else { 8 });
        for &topology in Topology::ALL {
            let problem =
                Problem::new(&instance, &Rules { mesh, ..plain_rules(topology) }).unwrap();
            let best = optimum(&problem).unwrap();
            let mut ratios = Vec::new();
            let methods = PUBLISHED.into_iter().chain([Method::Search]);
            for method in methods.filter(|&method| check(&problem, method).is_ok()) {
                let made = construct(&problem, method).unwrap();
                let cost = made.draft.cost(&problem);
                let context = format!("{method}, {topology}, seed {seed}");
                assert!(cost >= best && (cost == best || !made.optimal), "{context}");
                if let Some(ratio) = made.guarantee {
                    assert!(at_most(cost, ratio * best.0 as f64), "{context}");
                    ratios.push((ratio, cost));
                } else if method != Method::EsauWilliams {
                    assert!(!Kind::METRIC.contains(&kind), "{context}: {:?}", made.warnings);
                    assert!(!made.warnings.is_empty(), "{context}");
                }
            }
            // The search's start came last: it has the best ratio, and is no dearer than its method.
            if Kind::METRIC.contains(&kind) && !instance.sites().is_empty() {
                let (ratio, cost) = ratios.pop().unwrap();
                let best_method = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
                assert!(ratio <= best_method.0 && cost <= best_method.1, "{topology}, seed {seed}");
            }
        }
    }
}

#[test]
fn under_planning_rules_a_method_is_valid_or_says_why_not() {
    let mut designs = 0;
    for seed in 0..4800 {
        let (instance, rules) =
            if seed < 4000 { random_case(seed, 7) } else { homed_case(seed, 6) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let best = optimum(&problem);
        for method in PUBLISHED {
            let made = match construct(&problem, method) {
                Ok(made) => made,
                Err(Error::NotFound(_)) if method == Method::Matching => {
                    assert_eq!(best, None, "seed {seed}");
                    continue;
                }
                Err(_) => continue,
            };
            let (cost, best) = (made.draft.cost(&problem), best.unwrap());
            assert!(method != Method::Matching || (made.optimal && cost == best), "seed {seed}");
            let within = |ratio: f64| at_most(cost, ratio * best.0 as f64);
            assert!(made.guarantee.is_none_or(within), "{method}, seed {seed}");
            designs += 1;
        }
    }
    assert!(designs > 4000, "{designs}");
}

#[test]
fn no_bound_of_the_paper_passes_the_optimum() {
    for seed in 0..4000 {
        let mesh = seed % 4 == 0;
        let (instance, rules) = random_case(seed, if mesh { 5 } else { 7 });
        let problem = Problem::new(&instance, &Rules { mesh, ..rules }).unwrap();
        if let Some(best) = optimum(&problem) {
            let cache = ProblemCache::new(&problem);
            assert!(spanning_tree_bound(&cache).max(spoke_bound(&cache)) <= best, "seed {seed}");
        }
    }
}

/// Heavy sites in a chain near the hub and light ones far out, which makes dummies under dummies.
fn provoking_instance(seed: u64) -> Instance {
    let rng = &mut seeded(seed);
    let mut places = vec![Place::hub("hub").at(Position::Plane { x: 0.0, y: 0.0 })];
    for id in 0..rng.random_range(3..14) {
        let (demand, reach) = match rng.random_range(0..3) {
            0 => (rng.random_range(0..4), 1000.0),
            1 => (rng.random_range(90..=100), 20.0),
            _ => (rng.random_range(1..=100), [5.0, 100.0, 1000.0][rng.random_range(0..3)]),
        };
        let [x, y] = [0; 2].map(|_| reach * rng.random_range(-1.0..1.0));
        places.push(Place::site(id.to_string(), f64::from(demand)).at(Position::Plane { x, y }));
    }
    Instance::new(places, Distance::Straight).unwrap().with_capacity(100.0)
}

#[test]
fn capminspanet_keeps_twice_mst_plus_twice_sb() {
    let metric = |seed: u64| {
        let kind = Kind::METRIC[seed as usize % Kind::METRIC.len()];
        instance_of(kind, seed, 1, seed as usize % 40)
    };
    for instance in (0..10_000).map(provoking_instance).chain((0..2000).map(metric)) {
        let problem = Problem::new(&instance, &Rules::default()).unwrap();
        let made = construct(&problem, Method::Capminspanet).unwrap();
        let cache = ProblemCache::new(&problem);
        let limit = 2.0 * (spanning_tree_bound(&cache) + spoke_bound(&cache)).0 as f64;
        assert!(at_most(made.draft.cost(&problem), limit), "{:?}", instance.places());
        assert_eq!(made.guarantee, Some(4.0));
    }
}

#[test]
fn split_tours_keep_the_inequalities_of_their_proofs() {
    for seed in 0..1500 {
        let kind = Kind::METRIC[seed as usize % Kind::METRIC.len()];
        let instance = instance_of(kind, seed, 1, 1 + seed as usize % 41);
        let cost_and_bounds = |topology, method| {
            let problem = Problem::new(&instance, &plain_rules(topology)).unwrap();
            let cache = ProblemCache::new(&problem);
            let made = construct(&problem, method).unwrap();
            let bounds = [spanning_tree_bound(&cache), spoke_bound(&cache)];
            (made.draft.cost(&problem), bounds.map(|bound| bound.0 as f64))
        };
        // For hub rings, the spoke bound is already 2 · SB.
        for topology in [Topology::HubRing, Topology::Tree] {
            let (cost, [tree, spokes]) = cost_and_bounds(topology, Method::TourPartition);
            assert!(at_most(cost, 2.0 * tree + 2.0 * spokes), "{topology}, seed {seed}");
        }
        let (cost, [tree, spokes]) = cost_and_bounds(Topology::SpokedRing, Method::DoubledTree);
        assert!(at_most(cost, 4.0 * tree + 2.0 * spokes), "seed {seed}");
        if instance.sites().iter().all(|site| site.demand == 1.0) {
            let k = instance.capacity().unwrap().floor();
            let (cost, [tree, spokes]) = cost_and_bounds(Topology::Tree, Method::TourPartition);
            assert!(at_most(cost, (2.0 - 2.0 / k) * tree + spokes), "seed {seed}");
        }
    }
}

#[test]
fn christofides_tour_is_within_half_again_of_the_best_mesh() {
    let options = Options::default();
    for seed in 0..300 {
        let kind = Kind::METRIC[seed as usize % Kind::METRIC.len()];
        let instance = instance_of(kind, seed, 1, 2 + seed as usize % 5).with_capacity(1000.0);
        let rules = Rules { mesh: true, ..plain_rules(Topology::HubRing) };
        let problem = Problem::new(&instance, &rules).unwrap();
        let (tour, _) = christofides::tour(&ProblemCache::new(&problem), &Budget::new(&options));
        let length = DraftGroup::ring(&problem, 0, tour).cable_cost(&problem);
        assert!(at_most(length, 1.5 * optimum(&problem).unwrap().0 as f64), "seed {seed}");
    }
}

#[test]
fn the_split_is_the_cheapest_of_all() {
    for seed in 0..600 {
        let instance = instance_of(Kind::of_seed(seed), seed, 1 + seed as usize % 2, 25);
        let rules = Rules {
            max_sites: Some(2 + seed as usize % 7),
            group_cost: (seed % 4) as f64,
            ..plain_rules(Topology::HubRing)
        };
        let problem = Problem::new(&instance, &rules).unwrap();
        let price = |run: &[Node]| {
            let ring = DraftGroup::ring(&problem, problem.nearest_hub(run[0]).0, run.to_vec());
            ring.cable_cost(&problem) + problem.group_cost
        };
        let fits = |run: &[Node]| {
            problem.load(run) <= problem.limits.max.load && Some(run.len()) <= rules.max_sites
        };
        let tour: Vec<Node> = problem.sites().collect();
        let mut cheapest = vec![Cost::ZERO];
        for end in 1..=tour.len() {
            let starts = (0..end).filter(|&start| fits(&tour[start..end]));
            cheapest.push(starts.map(|at| cheapest[at] + price(&tour[at..end])).min().unwrap());
        }
        let found: Cost = split(&problem, &tour).into_iter().map(|(_, run)| price(run)).sum();
        assert_eq!(found, cheapest[tour.len()], "seed {seed}");
    }
}

/// Esau and Williams' method as printed: try every pair for the best saving, until there is none.
fn plain_savings(problem: &Problem) -> Cost {
    let mut groups: Vec<Vec<Node>> = problem.sites().map(|site| vec![site]).collect();
    let spoke = |group: &[Node]| group.iter().map(|&site| problem.nearest_hub(site).1).min();
    let mut total: Cost = groups.iter().filter_map(|group| spoke(group)).sum();
    loop {
        let pairs = (0..groups.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let fit = |&(a, b): &(usize, usize)| {
            problem.load(&groups[a]) + problem.load(&groups[b]) <= problem.limits.max.load
        };
        let saving = |(a, b): (usize, usize)| {
            let links = groups[a].iter().flat_map(|&u| groups[b].iter().map(move |&v| (u, v)));
            let link = links.map(|(u, v)| problem.cost(u, v)).min().unwrap();
            (spoke(&groups[a]).max(spoke(&groups[b])).unwrap() - link, a, b)
        };
        match pairs.filter(fit).map(saving).max() {
            Some((saving, a, b)) if saving > Cost::ZERO => {
                let moved = groups.swap_remove(a);
                groups[b].extend(moved);
                total -= saving;
            }
            _ => return total,
        }
    }
}

#[test]
fn esau_williams_makes_the_same_choices_as_trying_every_pair() {
    for seed in 0..120 {
        // These kinds have no ties, which the two might break differently.
        let kind = [Kind::Uniform, Kind::Clustered, Kind::Earth][seed as usize % 3];
        let instance = instance_of(kind, seed, 1, 70);
        let problem = Problem::new(&instance, &plain_rules(Topology::Tree)).unwrap();
        let made = construct(&problem, Method::EsauWilliams).unwrap();
        assert_eq!(made.draft.cost(&problem), plain_savings(&problem), "seed {seed}");
    }
}

#[test]
fn matching_prunes_no_pair_that_a_matrix_would_try() {
    for seed in 0..3 * SHAPES {
        let hubs = 1 + seed as usize % 5 / 3;
        let shape = shapes::instance(seed, 150, hubs);
        let mut places = shape.places().to_vec();
        places.iter_mut().step_by(3).for_each(|place| place.demand = 1.0 + (seed % 2) as f64 / 2.0);
        places.iter_mut().step_by(5).for_each(|place| place.demand = 1.0 - (seed % 2) as f64 / 8.0);
        let size = places.len();
        let entries = (0..size * size).map(|at| shape.cost(at / size, at % size)).collect();
        let [spatial, matrix] =
            [shape.distance().clone(), Distance::Matrix(entries)].map(|costs| {
                let instance = Instance::new(places.clone(), costs).unwrap().with_capacity(2.4);
                let topology = Topology::ALL[(seed / SHAPES) as usize];
                let problem = Problem::new(&instance, &plain_rules(topology)).unwrap();
                problem
                    .real_cost(construct(&problem, Method::Matching).unwrap().draft.cost(&problem))
            });
        assert!((spatial - matrix).abs() <= 1e-9 * matrix, "seed {seed}: {spatial} {matrix}");
    }
}

#[test]
fn the_start_is_the_same_on_any_number_of_threads() {
    let instance = shapes::instance(2, 20_000, 2).with_capacity(30.0);
    let problem = Problem::new(&instance, &Rules::default()).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            guaranteed_start(&ProblemCache::new(&problem), &Budget::new(&Options::default()))
        })
    });
    assert!(one.draft == three.draft && one.guarantee == Some(4.0));
}
