//! The sites and their neighbours, renumbered so that near sites are near in memory.

use std::ops::Range;

use rayon::prelude::*;

use crate::Distance;
use crate::bound::packing::BindingLimit;
use crate::graph::ProblemCache;
use crate::model::point::squared_gap;
use crate::model::{Node, Problem};

/// Distances on the Earth are right to eight digits, and three of them form a triangle.
const DISTANCE_ERROR: f64 = 5e-8;

/// Costs are scaled as in [`Problem`].
pub(super) struct Site {
    /// The distance from the nearest hub; never above `spoke`.
    pub radius: f64,
    /// The cheapest link to a hub.
    pub spoke: f64,
    /// The part of a group that the site fills.
    pub share: f64,
    /// No link to a site that is not a neighbour costs less. `None` if all are neighbours.
    pub omitted: Option<f64>,
}

pub(super) struct NeighbourGraph<'a> {
    pub problem: &'a Problem<'a>,
    pub sites: Vec<Site>,
    /// Indices into `sites`, equally many for each.
    pub neighbours: Vec<u32>,
    /// The most by which the radii of two sites differ beyond the cost of their link.
    pub slack: f64,
    pub min_share: f64,
    degree: usize,
}

impl<'a> NeighbourGraph<'a> {
    /// Also returns the cost of the link to each of `neighbours`. There is at least one site.
    pub fn new(cache: &ProblemCache<'a>) -> (Self, Vec<f64>) {
        let problem = cache.problem;
        let (nodes, lists) = (cache.space().nodes(), cache.neighbours());
        let degree = lists.of(nodes[0]).len();
        let mut index_of = vec![0; problem.nodes().len()];
        for (index, &node) in nodes.iter().enumerate() {
            index_of[node] = index as u32;
        }
        let mut neighbours = vec![0; nodes.len() * degree];
        let mut lengths = vec![0.0; neighbours.len()];
        let rows = neighbours.par_chunks_mut(degree.max(1));
        let rows = rows.zip(lengths.par_chunks_mut(degree.max(1))).zip(nodes);
        rows.with_min_len(1024).for_each(|((indices, lengths), &node)| {
            for (entry, &other) in lists.of(node).iter().enumerate() {
                indices[entry] = index_of[other as usize];
                lengths[entry] = problem.cost(node, other as Node).0 as f64;
            }
        });
        let (radii, slack) = radii(cache);
        let limit = BindingLimit::new(problem);
        let omits_links = degree + 1 < nodes.len();
        let site = |(index, &node): (usize, &Node)| {
            let spoke = problem.nearest_hub(node).1.0 as f64;
            let omitted = omits_links.then(|| lengths[(index + 1) * degree - 1]);
            Site { radius: radii[node].min(spoke), spoke, share: limit.share(node), omitted }
        };
        let sites: Vec<Site> = nodes.par_iter().enumerate().with_min_len(4096).map(site).collect();
        let min_share = sites.iter().map(|site| site.share).fold(1.0, f64::min);
        (Self { problem, sites, neighbours, slack, min_share, degree }, lengths)
    }

    /// Where the neighbours of a site stand in `neighbours`.
    pub fn entries(&self, site: usize) -> Range<usize> {
        site * self.degree..(site + 1) * self.degree
    }
}

/// The radius of each node, and their [`NeighbourGraph::slack`].
fn radii(cache: &ProblemCache) -> (Vec<f64>, f64) {
    let problem = cache.problem;
    let Some(points) = problem.points() else {
        // Shortest paths, which differ by no more than a link.
        return (cache.hub_distances().iter().map(|distance| distance.0 as f64).collect(), 0.0);
    };
    let unit = problem.scale_length(1.0).0 as f64;
    let scaling_error = if problem.exact_costs { 0.0 } else { 2.0 };
    let distance = problem.instance.distance();
    let (radii, rounding): (Vec<f64>, f64) = if *distance == Distance::Rounded && unit > 0.0 {
        // Unrounded radii halve the slack, which counts where neighbours are a few units apart.
        let radius = |node: Node| {
            let gaps = problem.hubs().map(|hub| squared_gap(points[hub], points[node]));
            (gaps.fold(f64::INFINITY, f64::min).sqrt() - 0.5).max(0.0) * unit
        };
        (problem.nodes().into_par_iter().with_min_len(4096).map(radius).collect(), 0.5 * unit)
    } else {
        let radii = problem.nodes().map(|node| problem.nearest_hub(node).1.0 as f64).collect();
        (radii, if *distance == Distance::Straight { 0.0 } else { unit })
    };
    let farthest = radii.iter().copied().fold(0.0, f64::max);
    (radii, rounding + scaling_error + DISTANCE_ERROR * farthest)
}
