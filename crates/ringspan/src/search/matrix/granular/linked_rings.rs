//! A copy of a region's rings as undirected linked lists, in which a site comes and goes in constant
//! time.

use std::marker::PhantomData;

use super::storage::{ByNode, Stack};
use crate::model::{GroupStats, Length, Load};
use crate::search::engine::Penalties;
use crate::search::matrix::region::{Local, MAX_LINK, Region};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

/// The length of both links of a site that is out, so that no site is put next to it.
pub(super) const OUT: i32 = -(1 << 30);

/// The most groups, since a [`Vertex`] names its own in a byte.
pub(super) const MAX_RINGS: usize = 256;

/// A site and its two links. A hub has one too, which takes writes and is never followed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(16))]
pub(super) struct Vertex {
    pub next: [u16; 2],
    pub ring: u8,
    /// Its position in its group of the `State`.
    pub place: u16,
    pub links: [i32; 2],
}

impl Vertex {
    #[inline]
    pub fn is_out(&self) -> bool {
        self.links[0] == OUT
    }

    /// What each of its links would grow by for the site of this `row`, less the way from here to
    /// that site.
    #[inline(always)]
    pub fn sides(&self, row: &[i32; 1 << 16]) -> [i32; 2] {
        let Self { next, links, .. } = self;
        [row[usize::from(next[0])] - links[0], row[usize::from(next[1])] - links[1]]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Ring {
    pub stats: GroupStats,
    pub hub: u16,
    /// Only of a spoked ring.
    pub spoke: i32,
    is_touched: bool,
    /// Whether it has gained or lost sites.
    pub is_regrouped: bool,
}

pub(super) struct LinkedRings<'a, S> {
    pub region: &'a Region<'a>,
    pub vertices: ByNode<Vertex>,
    pub rings: [Ring; MAX_RINGS],
    /// Both as the `State` has them.
    pub saved_vertices: ByNode<Vertex>,
    saved_rings: [Ring; MAX_RINGS],
    /// By site, the load and the length of its ring up to it.
    pub heads: Vec<(Load, Length)>,
    /// A site at each link that is new since the last [`restore`](Self::restore).
    pub fresh: Stack<u16>,
    /// The ends of each link that took the place of some sites.
    gaps: Stack<[u16; 2]>,
    /// At most four entries for each site that comes and goes.
    touched_vertices: Stack<u16>,
    touched_rings: Stack<u8>,
    relabelled: Vec<Local>,
    order: Vec<Local>,
    shape: PhantomData<S>,
}

impl<'a, S: Shape> LinkedRings<'a, S> {
    pub fn new(state: &State<'a, S>) -> Self {
        let size = state.region.nodes.len();
        let mut lists = Self {
            region: state.region,
            vertices: ByNode::new(),
            rings: [Ring::default(); MAX_RINGS],
            saved_vertices: ByNode::new(),
            saved_rings: [Ring::default(); MAX_RINGS],
            heads: vec![Default::default(); size],
            fresh: Stack::new(),
            touched_vertices: Stack::new(),
            touched_rings: Stack::new(),
            relabelled: Vec::new(),
            gaps: Stack::new(),
            order: Vec::new(),
            shape: PhantomData,
        };
        (0..state.groups.len() as u32).for_each(|index| lists.copy(state, index));
        lists
    }

    /// Takes over a group that has changed in the `state`.
    pub fn copy(&mut self, state: &State<S>, index: u32) {
        let (group, ring) = (&state.groups[index as usize], index as u8);
        let (stats, hub, spoke) = (group.stats(), group.hub as u16, group.spoke);
        self.rings[index as usize] = Ring { stats, hub, spoke, ..Ring::default() };
        self.saved_rings[index as usize] = self.rings[index as usize];
        let (Some(&first), Some(&last)) = (group.sites.first(), group.sites.last()) else { return };
        let (mut before, end, last_link) = match S::THROUGH_HUB {
            true => (group.hub, group.last_hub, group.spoke),
            false => (last, first, group.links[0]),
        };
        let mut head = (Load::ZERO, Length::ZERO);
        for (place, (&site, &link)) in group.sites.iter().zip(&group.links).enumerate() {
            let after = group.sites.get(place + 1).copied().unwrap_or(end);
            let links = [link, group.links.get(place + 1).copied().unwrap_or(last_link)];
            let next = [before as u16, after as u16];
            let vertex = Vertex { next, ring, place: place as u16, links };
            (self.vertices[site as u16], self.saved_vertices[site as u16]) = (vertex, vertex);
            head = (head.0 + self.region.demands[site as usize], head.1 + Length(link.into()));
            (self.heads[site as usize], before) = (head, site);
        }
    }

    #[inline]
    pub fn is_hub(&self, node: u16) -> bool {
        usize::from(node) < self.region.hub_count
    }

    /// Adds `change` to a ring's figures.
    #[inline]
    pub fn grow(&mut self, index: u8, change: GroupStats) -> &mut Ring {
        let ring = &mut self.rings[usize::from(index)];
        self.touched_rings.push_if(!ring.is_touched, index);
        (ring.stats, ring.is_touched) = (ring.stats + change, true);
        ring
    }

    /// Links `a` to `b`, in place of their links to the two nodes in `old`. Returns its length.
    #[inline]
    pub fn relink(&mut self, [a, b]: [u16; 2], old: [u16; 2]) -> i32 {
        let length = self.region.length(a.into(), b.into());
        self.redirect(a, old[0], b, length);
        self.redirect(b, old[1], a, length);
        length
    }

    #[inline]
    fn redirect(&mut self, node: u16, old: u16, new: u16, length: i32) {
        let vertex = &mut self.vertices[node];
        let side = usize::from(vertex.next[1] == old);
        (vertex.next[side], vertex.links[side]) = (new, length);
        self.touched_vertices.push(node);
    }

    /// Counts `sites` as part of another ring, whose figures the caller changes.
    #[inline]
    pub fn relabel(&mut self, sites: &[Local], ring: u8) {
        sites.iter().for_each(|&site| self.vertices[site as u16].ring = ring);
        self.relabelled.extend_from_slice(sites);
    }

    /// Takes out the sites of `string`, which are consecutive in a group of the `State`. A spoked
    /// ring keeps its spoke until [`close_gaps`](Self::close_gaps).
    #[inline(always)]
    pub fn remove(&mut self, string: &[Local], removed: &mut Stack<u16>) {
        let mut rest = string.iter().map(|&site| site as u16);
        let Some(mut site) = rest.next() else { return };
        loop {
            // A run of sites that still have their saved links leaves with one new link.
            let (first, start) = (self.vertices[site], site);
            let mut change =
                GroupStats { length: Length(-i64::from(first.links[0])), ..GroupStats::ZERO };
            let following = loop {
                let vertex = &mut self.vertices[site];
                let (after, link) = (vertex.next[1], vertex.links[1]);
                if link != OUT {
                    vertex.links = [OUT; 2];
                    let load = self.region.demands[usize::from(site)];
                    change = change - GroupStats { load, length: Length(link.into()), sites: 1 };
                    removed.push(site);
                }
                match rest.next() {
                    Some(next)
                        if link != OUT && next == after && self.vertices[next].next[0] == site =>
                    {
                        site = next
                    }
                    following => break following,
                }
            };
            if change.sites != 0 {
                let ends = [first.next[0], self.vertices[site].next[1]];
                if ends[0] != site {
                    change.length += Length(self.relink(ends, [start, site]).into());
                    self.gaps.push(ends);
                }
                self.grow(first.ring, change);
            }
            let Some(next) = following else { return };
            site = next;
        }
    }

    /// Notes the links that the `removed` sites have left, and finds new gateways.
    #[inline]
    pub fn close_gaps(&mut self, state: &State<S>, removed: &[u16]) {
        for &[a, b] in self.gaps.items() {
            let is_gone = self.vertices[a].is_out() | self.vertices[b].is_out();
            self.fresh.push_if(!(is_gone | self.is_hub(a.max(b))), a.max(b));
        }
        self.gaps.clear();
        for &site in removed.iter().filter(|_| !S::THROUGH_HUB) {
            let index = usize::from(self.vertices[site].ring);
            let ring = &mut self.rings[index];
            let row = self.region.wide_row(ring.hub);
            if row[usize::from(site)] == ring.spoke {
                let spoke = |&site: &Local| match self.vertices[site as u16].is_out() {
                    true => i32::MAX,
                    false => row[usize::from(site as u16)],
                };
                let spoke = state.groups[index].sites.iter().map(spoke).min().unwrap_or(0);
                ring.stats.length += Length(i64::from(spoke) - i64::from(ring.spoke));
                ring.spoke = spoke.min(MAX_LINK);
            }
        }
    }

    /// Puts `site` into the link on this `side` of `host`.
    #[inline(always)]
    pub fn insert(&mut self, site: u16, host: u16, side: bool) {
        let (row, Vertex { next, ring, links: old, .. }) =
            (self.region.wide_row(site), self.vertices[host]);
        let (next, old) = ([host, next[usize::from(side)]], old[usize::from(side)]);
        let links = [row[usize::from(next[0])], row[usize::from(next[1])]];
        self.redirect(next[0], next[1], site, links[0]);
        self.redirect(next[1], next[0], site, links[1]);
        let (load, length) = (self.region.demands[usize::from(site)], links[0] + links[1] - old);
        let sums = self.grow(ring, GroupStats { load, length: Length(length.into()), sites: 1 });
        if !S::THROUGH_HUB {
            let saving = (sums.spoke - row[usize::from(sums.hub)]).max(0);
            sums.spoke -= saving;
            sums.stats.length -= Length(saving.into());
        }
        self.vertices[site] = Vertex { next, ring, place: 0, links };
        self.fresh.push(site);
    }

    /// How many more groups `hub` may take.
    pub fn ports(&self, state: &State<S>, hub: Local) -> i64 {
        let count = |rings: &[Ring]| {
            let touched = self.touched_rings.items().iter().map(|&it| &rings[usize::from(it)]);
            touched.filter(|ring| Local::from(ring.hub) == hub && ring.stats.sites > 0).count()
                as i64
        };
        state.ports[hub as usize] + count(&self.saved_rings) - count(&self.rings)
    }

    /// Gives `site` a ring of its own, and tells whether there was room for one.
    pub fn open(&mut self, site: u16, hub: Local) -> bool {
        let Some(index) = self.rings.iter().position(|it| it.stats.sites == 0) else {
            return false;
        };
        let spoke = self.region.length(site.into(), hub);
        let (next, link) = if S::THROUGH_HUB { (hub as u16, spoke) } else { (site, 0) };
        let (load, length) =
            (self.region.demands[usize::from(site)], Length((spoke + link).into()));
        self.rings[index].stats = GroupStats::ZERO;
        let ring = self.grow(index as u8, GroupStats { load, length, sites: 1 });
        (ring.hub, ring.spoke, ring.is_regrouped) = (hub as u16, spoke, true);
        self.vertices[site] =
            Vertex { next: [next; 2], ring: index as u8, place: 0, links: [link; 2] };
        self.fresh.push(site);
        true
    }

    /// By how much the changes have raised the penalised cost.
    #[inline]
    pub fn increase(&self, penalties: &Penalties) -> f64 {
        let (mut cost, mut excess) = (0, GroupStats::ZERO);
        for index in self.touched_rings.items().iter().map(|&index| usize::from(index)) {
            let (new, old) = (self.rings[index].stats, self.saved_rings[index].stats);
            let cost_of =
                |it: GroupStats| i64::from(it.sites > 0) * (it.length.0 + self.region.group_cost.0);
            cost += cost_of(new) - cost_of(old);
            excess = excess - self.region.limits.excess(old);
            if new.sites > 0 {
                excess = excess + self.region.limits.excess(new);
            }
        }
        cost as f64 + penalties.price(excess)
    }

    /// Leaves the changed rings pending in `state`, once the `removed` sites are all back.
    #[inline]
    pub fn write(&mut self, state: &mut State<S>, removed: &[u16]) {
        for &site in removed {
            let (old, new) = (self.saved_vertices[site].ring, self.vertices[site].ring);
            if old != new {
                self.rings[usize::from(old)].is_regrouped = true;
                self.rings[usize::from(new)].is_regrouped = true;
            }
        }
        for turn in 0..self.touched_rings.items().len() {
            let index = self.touched_rings.items()[turn];
            let ring = &self.rings[usize::from(index)];
            if ring.is_regrouped || ring.stats != self.saved_rings[usize::from(index)].stats {
                let hubs = [ring.hub.into(); 2];
                let hubs = self.trace(index).unwrap_or(hubs);
                state.replace(index.into(), hubs, &self.order);
            }
        }
    }

    /// Lists a touched ring's sites in `order`. Returns the hubs at its ends, if it has such.
    fn trace(&mut self, ring: u8) -> Option<[Local; 2]> {
        self.order.clear();
        let size = self.rings[usize::from(ring)].stats.sites as usize;
        let &member = self.fresh.items().iter().find(|&&site| self.vertices[site].ring == ring)?;
        self.order.push(member.into());
        let ends = self.vertices[member].next.map(|mut at| {
            self.order.reverse();
            let mut before = member;
            while !self.is_hub(at) && self.order.len() < size {
                self.order.push(at.into());
                let [a, b] = self.vertices[at].next;
                (before, at) = (at, a ^ b ^ before);
            }
            Local::from(at)
        });
        debug_assert_eq!(self.order.len(), size, "a ring fell apart");
        S::THROUGH_HUB.then_some(ends)
    }

    /// Takes back all changes, among them those of the `removed` sites.
    #[inline]
    pub fn restore(&mut self, removed: &[u16]) {
        let (vertices, saved) = (&mut self.vertices, &self.saved_vertices);
        for nodes in [removed, self.touched_vertices.items()] {
            nodes.iter().for_each(|&node| vertices[node] = saved[node]);
        }
        self.relabelled.drain(..).for_each(|site| vertices[site as u16] = saved[site as u16]);
        for &index in self.touched_rings.items() {
            self.rings[usize::from(index)] = self.saved_rings[usize::from(index)];
        }
        self.touched_vertices.clear();
        self.touched_rings.clear();
        self.fresh.clear();
    }
}
