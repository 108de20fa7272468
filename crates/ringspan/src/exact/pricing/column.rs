//! A column of the master problem: a group, or a relaxed one that visits some sites twice.

use crate::exact::edges::{EdgeModel, Expression, Kind};
use crate::exact::set::{Set, set_of};
use crate::graph::ng_sets::Stop;

pub(super) struct Column {
    pub cost: i64,
    /// From the highest index down.
    pub edges: Vec<u32>,
    pub root: u32,
    /// A spoked ring's gateway, which is not among `stops`.
    pub gateway: Option<usize>,
    /// They form a path for a ring, and otherwise a tree.
    pub stops: Vec<Stop>,
    pub sites: Set,
}

impl Column {
    pub fn new(model: &EdgeModel, mut edges: Vec<u32>, stops: Vec<Stop>) -> Self {
        edges.sort_unstable_by(|a, b| b.cmp(a));
        let all = || edges.iter().map(|&edge| &model.edges[edge as usize]);
        let root = all().find(|edge| edge.kind == Kind::Open).map_or(0, |edge| edge.root);
        let gateway =
            model.roots[root as usize].gateway.filter(|_| model.table.topology.has_rings());
        let sites = set_of(stops.iter().map(|stop| stop.site.into()).chain(gateway));
        let cost = all().fold(0, |cost: i64, edge| cost.saturating_add(edge.cost));
        Self { cost, edges, root, gateway, stops, sites }
    }

    /// Its sites, each as often as it is visited.
    pub fn visits(&self) -> impl Iterator<Item = usize> {
        self.stops.iter().map(|stop| stop.site.into()).chain(self.gateway)
    }

    pub fn is_elementary(&self) -> bool {
        self.sites.count() as usize == self.stops.len() + self.gateway.iter().len()
    }

    /// Each link between stops: the later stop's place, and both sites.
    pub fn links(&self) -> impl DoubleEndedIterator<Item = (usize, [usize; 2])> {
        let ends = |stop: &Stop| [stop.site, self.stops[usize::from(stop.parent)].site];
        self.stops
            .iter()
            .enumerate()
            .skip(1)
            .map(move |(at, stop)| (at, ends(stop).map(From::from)))
    }

    pub fn sum(&self, model: &EdgeModel, sum: &Expression) -> i32 {
        self.edges.iter().map(|&edge| model.coefficient(sum, edge)).sum()
    }
}
