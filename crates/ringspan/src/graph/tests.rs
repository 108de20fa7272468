//! The cache against trying every pair.

use super::ProblemCache;
use super::spanning::spanning_links;
use super::triangle::Triangle;
use crate::budget::Budget;
use crate::model::{Cost, Node, Problem};
use crate::testing::shapes::{self, SHAPES};
use crate::union_find::UnionFind;
use crate::{Distance, Instance, Options, Place, Rules};

fn on_every_shape(test: impl Fn(&ProblemCache)) {
    for seed in 0..5 * SHAPES {
        let sites = [0, 1, 9, 60, 200][(seed / SHAPES) as usize];
        let instance = shapes::instance(seed, sites, 1 + seed as usize % 5 / 2);
        let rules = Rules { capacity: Some(1000.0), ..Rules::default() };
        test(&ProblemCache::new(&Problem::new(&instance, &rules).unwrap()));
    }
}

fn kruskal(problem: &Problem, nodes: &[Node]) -> Cost {
    let is_hub = |node| problem.hubs().contains(&node);
    let cost = |a, b| if is_hub(a) && is_hub(b) { Cost::ZERO } else { problem.cost(a, b) };
    let mut links: Vec<_> =
        nodes.iter().flat_map(|&a| nodes.iter().map(move |&b| (cost(a, b), a, b))).collect();
    links.sort_unstable();
    let mut parts = UnionFind::new(problem.nodes().len());
    links.into_iter().filter(|&(_, a, b)| parts.join(a, b)).map(|link| link.0).sum()
}

#[test]
fn spanning_trees_are_minimum() {
    on_every_shape(|cache| {
        let (problem, tree) = (cache.problem, cache.spanning_tree());
        assert_eq!(tree.cost, kruskal(problem, &problem.nodes().collect::<Vec<_>>()));
        let mut reached: Vec<Node> = problem.hubs().collect();
        for &site in &tree.preorder {
            assert!(reached.contains(&tree.parent[site]) && !reached.contains(&site));
            reached.push(site);
        }
        let link = |site: Node| problem.cost(site, tree.parent[site]);
        assert_eq!(problem.sites().map(link).sum::<Cost>(), tree.cost);

        let some: Vec<Node> = problem.sites().filter(|site| site % 7 != 0).collect();
        let links = spanning_links(problem, &some);
        assert_eq!(
            links.iter().map(|&(a, b)| problem.cost(a, b)).sum::<Cost>(),
            kruskal(problem, &some)
        );
    });
}

#[test]
fn remote_clusters_are_joined_by_their_cheapest_links() {
    // Large enough for several batches of Borůvka's search, and for its sampling.
    for shape in [4, 6] {
        let instance = shapes::instance(shape, 30_000, 1);
        let problem = Problem::new(&instance, &Rules::default()).unwrap();
        let sites: Vec<Node> = problem.sites().collect();
        let mut links = spanning_links(&problem, &sites);
        links.sort_by_key(|&(a, b)| problem.cost(a, b));
        let (a, b) = links.pop().unwrap();
        let mut parts = UnionFind::new(problem.nodes().len());
        assert!(links.iter().all(|&(a, b)| parts.join(a, b)));
        // Across the cut of the longest link, no pair of the sites around its ends is nearer.
        let [here, there] = [a, b].map(|end| {
            let mut side = sites.clone();
            side.retain(|&site| parts.find(site) == parts.find(end));
            side.sort_by_cached_key(|&site| problem.cost(site, a + b - end));
            side[..50].to_vec()
        });
        let across = here.iter().flat_map(|&u| there.iter().map(move |&v| (u, v)));
        assert_eq!(across.map(|(u, v)| problem.cost(u, v)).min(), Some(problem.cost(a, b)));
    }
}

#[test]
fn neighbours_are_the_nearest() {
    on_every_shape(|cache| {
        let problem = cache.problem;
        for site in problem.sites() {
            let others = problem.sites().filter(|&other| other != site);
            let mut expected: Vec<Cost> = others.map(|other| problem.cost(site, other)).collect();
            expected.sort_unstable();
            expected.truncate(10);
            let found = cache.neighbours().of(site).iter();
            let found: Vec<Cost> = found.map(|&other| problem.cost(site, other as Node)).collect();
            assert_eq!(found, expected);
        }
    });
}

#[test]
fn hub_distances_are_just_under_the_shortest_paths() {
    on_every_shape(|cache| {
        let problem = cache.problem;
        let mut paths: Vec<Cost> =
            problem.nodes().map(|node| problem.nearest_hub(node).1).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (a, b) in problem.sites().flat_map(|a| problem.sites().map(move |b| (a, b))) {
                let detour = paths[a] + problem.cost(a, b);
                changed |= detour < paths[b];
                paths[b] = paths[b].min(detour);
            }
        }
        let margin = problem.instance.metric().longest() * 1e-7;
        for (&distance, &path) in cache.hub_distances().iter().zip(&paths) {
            assert!(distance <= path && problem.real_cost(path - distance) <= margin);
        }
    });
}

#[test]
fn a_matrix_may_break_the_triangle_inequality_only_by_rounding() {
    let options = Options::default();
    // All links cost 10.5 but the one between `a` and `b`.
    let check = |a: usize, b: usize, cost: f64| {
        let size = 21;
        let mut places: Vec<Place> = (0..size).map(|id| Place::site(id.to_string(), 1.0)).collect();
        places[0].is_hub = true;
        let mut entries = vec![10.5; size * size];
        (entries[a * size + b], entries[b * size + a]) = (cost, cost);
        let instance = Instance::new(places, Distance::Matrix(entries)).unwrap().with_capacity(3.0);
        let problem = Problem::new(&instance, &options.rules).unwrap();
        ProblemCache::new(&problem).triangle(&Budget::new(&options))
    };
    for (a, b) in [(0, 1), (0, 20), (3, 12), (19, 20)] {
        assert_eq!(check(a, b, 21.0), Triangle::Holds);
        assert_eq!(check(a, b, 21.1), Triangle::UpToRounding);
        let broken = check(a, b, 21.2);
        assert!(matches!(broken, Triangle::Broken { from, to, .. } if (from, to) == (a, b)));
    }
}
