//! All trees of a design as parent pointers, with changes that can be taken back.
//!
//! The one change is an edge exchange. As a pivot of the network simplex does, it takes a step for
//! each link of the cycle that it closes, on which all hubs count as one node.

use crate::model::{Cost, Draft, DraftGroup, GroupStats, Length, Load, Node, Problem};
use crate::search::drafts::free_ports;

/// Cuts the link above `cut`, and hangs its subtree on `host` by a link from `top`, one of its sites.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange {
    pub cut: Node,
    pub top: Node,
    pub host: Node,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Score {
    pub cost: Cost,
    /// Summed over the trees.
    pub excess: GroupStats,
    /// Whether a change since the last commit passed through a hub.
    pub is_regrouped: bool,
}

#[derive(Clone, Copy, Default)]
struct Vertex {
    parent: u32,
    /// The pinned sites in its subtree.
    pinned: i32,
    /// The length of the link to its parent.
    link: Length,
    /// Its subtree with that link. The length is zero unless it is limited. A hub has more sites
    /// than any subtree, so that every parent has more than its child.
    below: GroupStats,
}

pub(super) struct Forest<'a> {
    pub problem: &'a Problem<'a>,
    /// Whether a link costs anything but its length.
    pub is_priced: bool,
    /// With the pending changes, and without them.
    pub score: Score,
    pub committed: Score,
    /// The links walked since this was last reset.
    pub work: u64,
    vertices: Vec<Vertex>,
    ports: Vec<i64>,
    /// The inverse of each pending exchange.
    undo: Vec<Exchange>,
    /// The parents as of the last [`save`](Self::save), and the sites that may differ from that.
    saved: Vec<u32>,
    unsaved: Vec<u32>,
    is_unsaved: Vec<bool>,
}

impl<'a> Forest<'a> {
    /// `draft` holds every site, and `pinned` is indexed by [`Node`].
    pub fn new(problem: &'a Problem<'a>, draft: &Draft, pinned: &[bool]) -> Self {
        let nodes = problem.nodes().len();
        let mut saved = vec![0; nodes];
        for group in &draft.groups {
            for (&site, parent) in group.sites.iter().zip(group.parents()) {
                saved[site] = group.sites[parent as usize] as u32;
            }
            saved[group.sites[0]] = group.hub as u32;
        }
        let hub = Vertex { below: GroupStats::unlinked(Load::ZERO, nodes), ..Vertex::default() };
        let mut forest = Self {
            problem,
            is_priced: problem.prices.vary_by_link(),
            score: Score::default(),
            committed: Score::default(),
            work: 0,
            vertices: vec![hub; nodes],
            ports: free_ports(problem, draft),
            undo: Vec::new(),
            saved,
            unsaved: Vec::new(),
            is_unsaved: vec![false; nodes],
        };
        for site in problem.sites() {
            let parent = forest.saved[site];
            let link = problem.length(site, parent as Node);
            let below = GroupStats::unlinked(problem.demand(site), 1) + forest.counted(link);
            forest.vertices[site] = Vertex { parent, pinned: pinned[site].into(), link, below };
        }
        for site in forest.saved_order().into_iter().rev() {
            let Vertex { parent, pinned, below, .. } = forest.vertices[site as usize];
            forest.score.cost += forest.link_cost(site as Node, parent as Node, below.load);
            if forest.is_hub(parent as Node) {
                forest.score.excess = forest.score.excess + problem.limits.excess(below);
            } else {
                let parent = &mut forest.vertices[parent as usize];
                (parent.pinned, parent.below) = (parent.pinned + pinned, parent.below + below);
            }
        }
        forest.committed = forest.score;
        forest
    }

    #[inline]
    pub fn is_hub(&self, node: Node) -> bool {
        node < self.ports.len()
    }

    #[inline]
    pub fn parent(&self, site: Node) -> Node {
        self.vertices[site].parent as Node
    }

    /// The length of the link above `site`.
    #[inline]
    pub fn link(&self, site: Node) -> Length {
        self.vertices[site].link
    }

    /// The first of `node` and its ancestors that is large enough to be `site` or to lie above it.
    #[inline]
    pub fn climb_to(&mut self, site: Node, mut node: Node) -> Node {
        while self.size(node) < self.size(site) {
            (node, self.work) = (self.parent(node), self.work + 1);
        }
        node
    }

    pub fn gateway(&mut self, mut site: Node) -> Node {
        while !self.is_hub(self.parent(site)) {
            (site, self.work) = (self.parent(site), self.work + 1);
        }
        site
    }

    /// Whether a change may be accepted that adds so much in length and groups. Only where links
    /// cost their length and no limit is broken does that tell.
    #[inline]
    pub fn may_pass(&self, growth: Cost, allowance: f64) -> bool {
        self.is_priced || self.score.excess != GroupStats::ZERO || growth.0 as f64 <= allowance
    }

    /// Whether `score` breaks the limits less than the last commit, or as much and within
    /// `allowance`. Unless priced, a tree's best links are its shortest, so only a change of the
    /// grouping may cost more.
    #[inline]
    pub fn passes(&self, score: Score, allowance: f64) -> bool {
        let (limits, before) = (self.problem.limits, self.committed);
        if score.excess != before.excess {
            return limits.violation(score.excess) < limits.violation(before.excess);
        }
        let allowance = if self.is_priced || score.is_regrouped { allowance } else { 0.0 };
        (score.cost - before.cost).0 as f64 <= allowance
    }

    /// The score after `exchange`, unless it makes no tree, takes a port that is not free, or moves
    /// a pinned site to another tree or hub.
    #[inline]
    pub fn price(&mut self, exchange: Exchange) -> Option<Score> {
        let Exchange { cut, host, .. } = exchange;
        let lacks_port = self.is_hub(host) && host != self.parent(cut) && self.ports[host] <= 0;
        if lacks_port || self.climb_to(cut, host) == cut {
            return None;
        }
        let (score, leaves_tree) = self.walk::<false>(exchange);
        (!leaves_tree || self.vertices[cut].pinned == 0).then_some(score)
    }

    /// `exchange` must have a [`price`](Self::price).
    pub fn apply(&mut self, exchange: Exchange) {
        let Exchange { cut, top, .. } = exchange;
        self.undo.push(Exchange { cut: top, top: cut, host: self.parent(cut) });
        self.score = self.walk::<true>(exchange).0;
    }

    pub fn commit(&mut self) {
        self.undo.clear();
        self.score.is_regrouped = false;
        self.committed = self.score;
    }

    pub fn roll_back(&mut self) {
        while let Some(inverse) = self.undo.pop() {
            self.walk::<true>(inverse);
        }
        self.score = self.committed;
    }

    /// Notes the present trees for [`saved_draft`](Self::saved_draft), in the time of their changes.
    pub fn save(&mut self) {
        for site in self.unsaved.drain(..).map(|site| site as Node) {
            (self.saved[site], self.is_unsaved[site]) = (self.vertices[site].parent, false);
        }
    }

    pub fn saved_draft(&self) -> Draft {
        let mut groups: Vec<DraftGroup> = Vec::new();
        let mut group_of = vec![0u32; self.saved.len()];
        for site in self.saved_order().into_iter().map(|site| site as Node) {
            let parent = self.saved[site] as Node;
            if self.is_hub(parent) {
                group_of[site] = groups.len() as u32;
                groups.push(DraftGroup::rooted(parent, vec![site], &[]));
            } else {
                group_of[site] = group_of[parent];
                let group = &mut groups[group_of[site] as usize];
                group.sites.push(site);
                group.links.push((parent, site));
            }
        }
        let with_shortest_spoke = |mut group: DraftGroup| {
            DraftGroup::spoked(self.problem, group.hub, group.sites, group.links.split_off(1))
        };
        if self.is_priced {
            Draft { groups }
        } else {
            groups.into_iter().map(with_shortest_spoke).collect()
        }
    }

    /// The sites, each after its saved parent.
    fn saved_order(&self) -> Vec<u32> {
        let mut order = Vec::with_capacity(self.saved.len());
        let mut is_listed: Vec<bool> = self.problem.nodes().map(|it| self.is_hub(it)).collect();
        for mut site in self.problem.sites() {
            let start = order.len();
            while !std::mem::replace(&mut is_listed[site], true) {
                order.push(site as u32);
                site = self.saved[site] as Node;
            }
            order[start..].reverse();
        }
        order
    }

    /// Goes round the cycle of an exchange. Returns the score after it, and whether the subtree
    /// leaves its tree or hub.
    #[inline]
    fn walk<const APPLY: bool>(&mut self, Exchange { cut, top, host }: Exchange) -> (Score, bool) {
        let (old, limits, mut score) = (self.vertices[cut], self.problem.limits, self.score);
        let (mut from, mut to) = (old.parent as Node, host);
        let link = self.problem.length(top, host);
        let inner = old.below - self.counted(old.link);
        let new = Vertex { parent: host as u32, link, below: inner + self.counted(link), ..old };
        score.cost += self.link_cost(top, host, inner.load) - self.link_cost(cut, from, inner.load);
        if self.is_hub(from) {
            score.excess = score.excess - limits.excess(old.below);
            self.ports[from] += i64::from(APPLY);
        }
        if self.is_hub(to) {
            score.excess = score.excess + limits.excess(new.below);
            self.ports[to] -= i64::from(APPLY);
        }
        let keeps_hub = from == to;

        // The links from `top` up to `cut` turn round, and each then carries the rest of the subtree.
        let (mut site, mut turned) = (top, new);
        loop {
            let was = self.vertices[site];
            if APPLY {
                self.vertices[site] = turned;
                if !std::mem::replace(&mut self.is_unsaved[site], true) {
                    self.unsaved.push(site as u32);
                }
            }
            if site == cut {
                break;
            }
            let below = inner - was.below + self.counted(was.link);
            score.cost += self.cable_change(was, below.load);
            turned = Vertex { parent: site as u32, pinned: old.pinned - was.pinned, below, ..was };
            (site, self.work) = (was.parent as Node, self.work + 1);
        }

        while from != to && !(self.is_hub(from) && self.is_hub(to)) {
            if self.size(from) <= self.size(to) {
                let change = GroupStats::ZERO - old.below;
                from = self.raise::<APPLY>(from, change, -old.pinned, &mut score);
            } else {
                to = self.raise::<APPLY>(to, new.below, old.pinned, &mut score);
            }
        }
        let passes_hub = self.is_hub(to);
        score.is_regrouped |= passes_hub;
        while new.below != old.below && !self.is_hub(to) {
            to = self.raise::<APPLY>(to, new.below - old.below, 0, &mut score);
        }
        (score, passes_hub && !keeps_hub)
    }

    /// Adds to the subtree of `site`, and returns its parent.
    #[inline]
    fn raise<const APPLY: bool>(
        &mut self,
        site: Node,
        change: GroupStats,
        pinned: i32,
        score: &mut Score,
    ) -> Node {
        let (was, limits) = (self.vertices[site], &self.problem.limits);
        let below = was.below + change;
        score.cost += self.cable_change(was, below.load);
        if self.is_hub(was.parent as Node) {
            score.excess = score.excess + limits.excess(below) - limits.excess(was.below);
        }
        if APPLY {
            self.vertices[site] = Vertex { pinned: was.pinned + pinned, below, ..was };
        }
        self.work += 1;
        was.parent as Node
    }

    #[inline]
    fn size(&self, node: Node) -> i64 {
        self.vertices[node].below.sites
    }

    /// What a link adds to the statistics of the subtrees that hold it.
    #[inline]
    fn counted(&self, link: Length) -> GroupStats {
        GroupStats::ZERO.with_length(self.problem.limits.length().map_or(Length::ZERO, |_| link))
    }

    /// With the price of a group, if it is a spoke.
    #[inline]
    fn link_cost(&self, site: Node, parent: Node, load: Load) -> Cost {
        let group = if self.is_hub(parent) { self.problem.group_cost } else { Cost::ZERO };
        match self.is_priced {
            true => group + self.problem.link_cost(site, parent, load),
            false => group + self.problem.cost(site, parent),
        }
    }

    /// What the link above `vertex` gains in cost if it carries `load` instead.
    #[inline]
    fn cable_change(&self, vertex: Vertex, load: Load) -> Cost {
        if !self.is_priced {
            return Cost::ZERO;
        }
        let [old, new] = [vertex.below.load, load].map(|load| self.problem.prices.cable(load));
        if old == new { Cost::ZERO } else { new.of(vertex.link) - old.of(vertex.link) }
    }
}
