//! The cheapest 2-connected graph on every subset of a few sites, by ear decomposition.
//!
//! A graph is 2-edge-connected exactly if it can be built from one vertex by adding ears: paths
//! whose two ends lie in what is built so far. It is 2-vertex-connected if, after the first, each
//! ear's ends differ (Robbins; Whitney). Ears without new vertices only add cost, so dynamic
//! programming over the built set and the next ear finds the optimum in O(3ⁿ n²).
//!
//! Between two hubs the first ear is a path from one to the other. No later ear has both its ends at
//! hubs, so that the sites hold together without them.

use super::bits::members;
use super::mesh_groups::{mesh_between_hubs, mesh_group};
use crate::budget::Budget;
use crate::model::{Cost, DraftGroup, Ends, Feature, GroupStats, Node, Problem};

/// Three of these still add up without overflow, and no real sum comes near.
const FORBIDDEN: i64 = i64::MAX / 4;
/// Sets between two looks at the clock: a few milliseconds at most.
const STOP_INTERVAL: usize = 64;

/// The cost of a link to a vertex that is built, and that vertex.
type Anchor = (i64, u8);

/// The last ear of the cheapest graph on a set.
#[derive(Clone, Copy)]
struct Ear {
    /// Of the whole graph.
    cost: i64,
    sites: usize,
    /// The path's first and last site, each with the vertex that it attaches to.
    ends: [(u8, u8); 2],
}

/// Sets are bit masks over `sites`. The vertices after the last site are the hubs of a hub ring or
/// chain.
pub(crate) struct Ears<'a> {
    problem: &'a Problem<'a>,
    sites: &'a [Node],
    through: Option<Node>,
    second_hub: Option<Node>,
    costs: Vec<Vec<i64>>,
    /// The cheapest path through a set, by set, first site and last site.
    paths: Vec<i64>,
    best: Vec<Ear>,
}

impl<'a> Ears<'a> {
    /// Solves each set that fits into one group: as a hub ring `through` that hub, or else by
    /// itself, and as a ring unless the rules allow meshes. Returns `None` if the budget runs out.
    pub fn new(
        problem: &'a Problem<'a>,
        sites: &'a [Node],
        through: Option<Node>,
        budget: &Budget,
    ) -> Option<Self> {
        Self::with_hubs(problem, sites, [through, None], budget)
    }

    /// The same for hub rings or chains with these `ends`.
    pub fn between(
        problem: &'a Problem<'a>,
        sites: &'a [Node],
        ends: Ends,
        budget: &Budget,
    ) -> Option<Self> {
        Self::with_hubs(problem, sites, [Some(ends.first), ends.second_hub()], budget)
    }

    fn with_hubs(
        problem: &'a Problem<'a>,
        sites: &'a [Node],
        [through, second_hub]: [Option<Node>; 2],
        budget: &Budget,
    ) -> Option<Self> {
        let nodes: Vec<Node> = sites.iter().copied().chain(through).chain(second_hub).collect();
        let row = |&a: &Node| nodes.iter().map(|&b| problem.cost(a, b).0).collect();
        let (count, sets) = (sites.len(), 1usize << sites.len());
        let mut ears = Self {
            problem,
            sites,
            through,
            second_hub,
            costs: nodes.iter().map(row).collect(),
            paths: vec![FORBIDDEN; sets * count * count],
            best: vec![Ear { cost: FORBIDDEN, sites: 0, ends: [(0, 0); 2] }; sets],
        };
        let fits: Vec<bool> = (0..sets).map(|set| ears.fits(set)).collect();
        for set in (1..sets).filter(|&set| fits[set]) {
            ears.find_paths(set);
            if set % STOP_INTERVAL == 0 && budget.spent() {
                return None;
            }
        }
        match through {
            Some(_) => ears.best[0].cost = 0,
            None => (0..count)
                .filter(|site| fits[1 << site])
                .for_each(|site| ears.best[1 << site].cost = 0),
        }
        for built in 0..sets {
            // A ring is its first ear alone.
            let may_grow = problem.features.has(Feature::Mesh) || ears.best[built].sites == 0;
            if may_grow && ears.best[built].cost < FORBIDDEN {
                ears.add_ears(built, &fits);
            }
            if built % STOP_INTERVAL == 0 && budget.spent() {
                return None;
            }
        }
        Some(ears)
    }

    fn fits(&self, set: usize) -> bool {
        let load = members(set).map(|site| self.problem.demand(self.sites[site])).sum();
        self.problem.limits.allow(GroupStats::unlinked(load, set.count_ones() as usize))
    }

    fn path_index(&self, set: usize, first: usize, last: usize) -> usize {
        (set * self.sites.len() + first) * self.sites.len() + last
    }

    /// The cheapest way to end a path through `set` at `last`, and the site before that.
    fn last_step(&self, set: usize, first: usize, last: usize) -> (i64, usize) {
        let shorter = set ^ 1 << last;
        let paths = &self.paths[self.path_index(shorter, first, 0)..];
        let by_way_of = |before: usize| (paths[before] + self.costs[before][last], before);
        members(shorter).map(by_way_of).min().unwrap_or((0, first))
    }

    fn find_paths(&mut self, set: usize) {
        for first in members(set) {
            for last in members(set).filter(|&last| last != first || set.is_power_of_two()) {
                let index = self.path_index(set, first, last);
                self.paths[index] = self.last_step(set, first, last).0;
            }
        }
    }

    fn add_ears(&mut self, built: usize, fits: &[bool]) {
        let count = self.sites.len();
        let anchors = built | usize::from(self.through.is_some()) << count;
        // A decomposition may start anywhere, so let it start at the hub, or at its least site.
        let skipped = if self.through.is_some() { built } else { built | (built - 1) };
        let free = (self.best.len() - 1) & !skipped;
        let anchors = anchors | usize::from(self.second_hub.is_some()) << (count + 1);
        let mut nearest = vec![[(FORBIDDEN, 0); 3]; count];
        for site in members(free) {
            for anchor in members(anchors) {
                let (link, [first, second, third]) =
                    ((self.costs[site][anchor], anchor as u8), nearest[site]);
                nearest[site] =
                    [first.min(link), second.min(first.max(link)), third.min(second.max(link))];
            }
        }
        let may_close = self.through.is_none() || built == 0;
        let mut sites = free;
        while sites > 0 {
            for first in members(sites).filter(|_| fits[built | sites]) {
                let later = if sites.is_power_of_two() { sites } else { sites & (!1 << first) };
                for last in members(later) {
                    let ([a, a_second, _], [b, b_second, _]) = (nearest[first], nearest[last]);
                    let (a, b) = if self.second_hub.is_some() {
                        self.anchors_between_hubs(built, nearest[first], nearest[last])
                    } else if a.1 != b.1 || may_close && first != last {
                        (a, b)
                    } else if a.0 + b_second.0 < a_second.0 + b.0 {
                        (a, b_second)
                    } else {
                        (a_second, b)
                    };
                    let path = self.paths[self.path_index(sites, first, last)];
                    let cost = self.best[built].cost + a.0 + path + b.0;
                    if cost < self.best[built | sites].cost {
                        let ends = [(first as u8, a.1), (last as u8, b.1)];
                        self.best[built | sites] = Ear { cost, sites, ends };
                    }
                }
            }
            sites = (sites - 1) & free;
        }
    }

    /// The cheapest two different anchors for an ear, of which only the first ear's are both hubs. A
    /// choice at one end rules out two at the other, so each end's three nearest are enough.
    fn anchors_between_hubs(
        &self,
        built: usize,
        first: [Anchor; 3],
        last: [Anchor; 3],
    ) -> (Anchor, Anchor) {
        let pairs = first.into_iter().flat_map(|a| last.map(|b| (a, b)));
        let is_allowed = |(a, b): &(Anchor, Anchor)| {
            a.1 != b.1 && (built == 0 || usize::from(a.1.min(b.1)) < self.sites.len())
        };
        pairs.filter(is_allowed).min_by_key(|(a, b)| a.0 + b.0).unwrap_or(((FORBIDDEN, 0), (0, 0)))
    }

    /// Whether the group is one of the small rings that need a doubled link, or none.
    fn is_degenerate(&self, set: usize) -> bool {
        set.count_ones() + u32::from(self.through.is_some()) <= 2
    }

    /// The cost of the links of [`group`](Self::group), or `None` if the set does not fit.
    pub fn cable_cost(&self, hub: Node, set: usize) -> Option<Cost> {
        if self.is_degenerate(set) {
            return self.fits(set).then(|| self.group(hub, set).cable_cost(self.problem));
        }
        let spokes = members(set).map(|site| self.problem.cost(hub, self.sites[site]));
        let spoke = if self.through.is_some() { Cost::ZERO } else { spokes.min()? };
        (self.best[set].cost < FORBIDDEN).then(|| Cost(self.best[set].cost) + spoke)
    }

    /// The cheapest group of a set that fits into one, and is not empty.
    pub fn group(&self, hub: Node, set: usize) -> DraftGroup {
        let sites: Vec<Node> = members(set).map(|site| self.sites[site]).collect();
        if self.is_degenerate(set) {
            return match self.second_hub {
                Some(last) => DraftGroup::chain(self.problem, Ends { first: hub, last }, sites),
                None => DraftGroup::ring(self.problem, hub, sites),
            };
        }
        let vertices: Vec<Node> =
            self.through.into_iter().chain(sites).chain(self.second_hub).collect();
        let vertex = |bit: usize| match self.sites.get(bit) {
            Some(_) => (set & ((1 << bit) - 1)).count_ones() + u32::from(self.through.is_some()),
            None if bit == self.sites.len() => 0,
            None => vertices.len() as u32 - 1,
        };
        let (mut links, mut built) = (Vec::new(), set);
        while let Ear { sites: mut path @ 1.., ends, .. } = self.best[built] {
            built ^= path;
            links.extend(ends.map(|(site, anchor)| [vertex(anchor.into()), vertex(site.into())]));
            let [first, mut last] = ends.map(|(site, _)| usize::from(site));
            while last != first {
                let before = self.last_step(path, first, last).1;
                links.push([vertex(before), vertex(last)]);
                (path, last) = (path ^ 1 << last, before);
            }
        }
        match self.second_hub {
            Some(_) => mesh_between_hubs(self.problem, &vertices, &links),
            None => mesh_group(self.problem, hub, &vertices, &links),
        }
    }
}
