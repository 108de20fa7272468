//! Where a group may end under `--homing`, and where that costs least.

use rayon::prelude::*;

use super::draft::DraftGroup;
use super::ends::Ends;
use super::problem::Problem;
use super::rules::Homing;
use super::units::{Cost, Node};

/// A hub, and the cost of a site's link to it.
type Spoke = (Node, Cost);

/// Whether a group of so many sites must run between two hubs.
pub(crate) fn needs_two_hubs(problem: &Problem, sites: usize) -> bool {
    problem.rules.homing == Homing::Dual && (sites > 1 || problem.lone_spokes() == 2)
}

/// Whether `group` ends where the homing allows.
pub(crate) fn is_homed(problem: &Problem, group: &DraftGroup) -> bool {
    match group.second_hub {
        Some(_) => problem.allows(group.ends()),
        None => !needs_two_hubs(problem, group.sites.len()),
    }
}

/// The cheapest ends for a hub ring or chain from the site `first` to the site `last`, among the
/// hubs that are open, and what its links to them cost.
pub(crate) fn cheapest_ends(
    problem: &Problem,
    [first, last]: [Node; 2],
    is_open: impl Fn(Node) -> bool,
) -> Option<(Ends, Cost)> {
    let open = || problem.hubs().filter(|&hub| is_open(hub));
    let nearest = |site: Node, taken: Option<Node>| {
        let is_free = |hub: Node| Some(hub) != taken && is_open(hub);
        let spokes = open().filter(|&hub| is_free(hub)).map(|hub| (hub, problem.cost(hub, site)));
        let known = Some(problem.nearest_hub(site)).filter(|&(hub, _)| is_free(hub));
        known.or_else(|| spokes.min_by_key(|&(_, cost)| cost))
    };
    if problem.rules.homing == Homing::Single && first != last {
        let ring = |hub| (Ends::at(hub), problem.cost(hub, first) + problem.cost(hub, last));
        return open().map(ring).min_by_key(|&(_, cost)| cost);
    }
    join(problem, [first, last], nearest)
}

/// `sites` in this order, between the hubs that make it cheapest.
pub(crate) fn cheapest_chain(problem: &Problem, sites: Vec<Node>) -> DraftGroup {
    let ends = cheapest_ends(problem, outer_sites(&sites), |_| true).unwrap_or_default().0;
    DraftGroup::chain(problem, ends, sites)
}

/// The first and the last of `sites`, which is not empty.
#[inline]
pub(crate) fn outer_sites<T: Copy>(sites: &[T]) -> [T; 2] {
    [sites[0], sites[sites.len() - 1]]
}

/// Each end takes its `nearest` hub. If that is one hub and may not be, the end that loses less
/// takes the nearest other.
fn join(
    problem: &Problem,
    [first, last]: [Node; 2],
    nearest: impl Fn(Node, Option<Node>) -> Option<Spoke>,
) -> Option<(Ends, Cost)> {
    let between = |a: Spoke, b: Spoke| (Ends { first: a.0, last: b.0 }, a.1 + b.1);
    let (a, b) = (nearest(first, None)?, nearest(last, None)?);
    if first == last && problem.lone_spokes() == 1 {
        return Some((Ends::at(a.0), a.1));
    }
    if problem.allows(between(a, b).0) {
        return Some(between(a, b));
    }
    let ways = [between(a, nearest(last, Some(a.0))?), between(nearest(first, Some(a.0))?, b)];
    ways.into_iter().min_by_key(|&(_, cost)| cost)
}

/// [`cheapest_ends`] among all hubs in constant time, where chains are allowed.
pub(crate) struct NearestHubs<'a> {
    problem: &'a Problem<'a>,
    /// By node, its second nearest hub; empty unless chains are required.
    second: Vec<Spoke>,
}

impl<'a> NearestHubs<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let second = |node: Node| {
            let others = problem.hubs().filter(|&hub| hub != problem.nearest_hub(node).0);
            let spokes = others.map(|hub| (hub, problem.cost(hub, node)));
            spokes.min_by_key(|&(_, cost)| cost).unwrap_or_default()
        };
        let nodes = if needs_two_hubs(problem, 2) { problem.nodes() } else { 0..0 };
        Self { problem, second: nodes.into_par_iter().with_min_len(4096).map(second).collect() }
    }

    /// The cheapest spoke of `site` in a group whose other end is at the hub `taken`.
    #[inline]
    pub fn beside(&self, site: Node, taken: Option<Node>) -> Spoke {
        let nearest = self.problem.nearest_hub(site);
        self.second.get(site).copied().filter(|_| taken == Some(nearest.0)).unwrap_or(nearest)
    }

    #[inline]
    pub fn ends(&self, outer: [Node; 2]) -> (Ends, Cost) {
        join(self.problem, outer, |site, taken| Some(self.beside(site, taken))).unwrap_or_default()
    }
}

/// The most chains between two different hubs that these numbers of free ports allow: half of all
/// ports, unless one hub has more than the others together.
pub(crate) fn max_chains(ports: impl Iterator<Item = i64>) -> i64 {
    let add = |(sum, most): (i128, i128), free: i64| {
        (sum + i128::from(free.max(0)), most.max(free.into()))
    };
    let (sum, most) = ports.fold((0, 0), add);
    (sum / 2).min(sum - most).min(i64::MAX.into()) as i64
}
