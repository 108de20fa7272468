//! The links of a design, each on its shortest way round those drawn before it, with changes that
//! can be taken back. Only the links that a change crosses or frees are drawn again.

use std::ops::{Add, Sub};

use super::detour::{DetourSearch, Query, VertexSet, Way};
use super::walls::{BETWEEN_SITES, FIRST_SPOKES, Layer, NONE, Vertex, Walls};
use crate::geometry::Bounds;
use crate::model::{Node, Problem};
use crate::params::params;

params! { const PARAMS: DrawingParams {
    /// Up to this many sites, every spoke is drawn.
    max_sites_with_all_spokes: usize = 1000,
    /// Among more, those longer than this many spacings are left out. They weave between the
    /// groups at little cost, and every step would move dozens of them.
    max_spoke: f64 = 16.0,
    /// A spoke that must take a detour may end at another of this many sites of its group.
    max_gateways: usize = 24,
    /// A way that was not found counts as this many spacings longer than is certain.
    unknown_detour: f64 = 2.0,
}}

/// A link by its ends, the higher node first. So a spoke runs from its site to its hub.
pub(in crate::search) type Pair = [Vertex; 2];

pub(in crate::search) fn pair((a, b): (Node, Node)) -> Pair {
    [a.max(b) as Vertex, a.min(b) as Vertex]
}

/// What the rule adds to some links.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::search) struct Detours {
    /// Beyond their shortest paths, in the plane's unit.
    pub length: f64,
    /// How many have no way at all.
    pub blocked: i32,
}

impl Detours {
    /// As a length, where a blocked link counts as `penalty`.
    #[inline]
    pub fn penalised(self, penalty: f64) -> f64 {
        self.length + penalty * f64::from(self.blocked)
    }
}

impl Add for Detours {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { length: self.length + other.length, blocked: self.blocked + other.blocked }
    }
}

impl Sub for Detours {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { length: self.length - other.length, blocked: self.blocked - other.blocked }
    }
}

#[derive(Clone, Default)]
struct Link {
    ends: Pair,
    /// Empty if no way was found.
    path: Vec<Vertex>,
    detour: Detours,
    /// Its ends and those of the pieces in its way; empty if no link was.
    met: VertexSet,
    is_drawn: bool,
}

#[derive(Clone)]
pub(in crate::search) struct Drawing<'a> {
    problem: &'a Problem<'a>,
    walls: Walls,
    links: Vec<Link>,
    vacant: Vec<u32>,
    /// By node, the links whose first end it is.
    starting: Vec<Vec<u32>>,
    /// The links that had others in their way.
    detoured: Vec<u32>,
    max_spoke: f64,
    chooses_gateways: bool,
    /// The change since the last commit: in sum, and link by link.
    change: Detours,
    erased: Vec<u32>,
    drawn: Vec<u32>,
    waiting: Vec<Pair>,
    search: DetourSearch,
    starts: Vec<Vertex>,
    found: Vec<u32>,
}

impl<'a> Drawing<'a> {
    /// Without links.
    pub(super) fn new(problem: &'a Problem<'a>, walls: Walls) -> Self {
        let has_all_spokes = problem.sites().len() <= PARAMS.max_sites_with_all_spokes;
        Self {
            problem,
            links: Vec::new(),
            vacant: Vec::new(),
            starting: vec![Vec::new(); problem.nodes().len()],
            detoured: Vec::new(),
            max_spoke: if has_all_spokes { f64::MAX } else { PARAMS.max_spoke * walls.spacing },
            chooses_gateways: !problem.topology.through_hub() && !problem.prices.vary_by_link(),
            change: Detours::default(),
            erased: Vec::new(),
            drawn: Vec::new(),
            waiting: Vec::new(),
            search: DetourSearch::default(),
            starts: Vec::new(),
            found: Vec::new(),
            walls,
        }
    }

    pub fn has_all_spokes(&self) -> bool {
        self.max_spoke == f64::MAX
    }

    /// From now on only links at `sites` change, so detours far from them need no watching.
    pub fn focus_on(&mut self, sites: &[Node]) {
        let Self { walls, links, detoured, .. } = self;
        let Bounds { low, high } =
            Bounds::of(sites.iter().map(|&site| walls.point(site as Vertex)));
        detoured.retain(|&link| {
            let Link { ends, path, .. } = &links[link as usize];
            let Bounds { low: from, high: to } =
                Bounds::of(ends.iter().chain(path).map(|&it| walls.point(it)));
            (0..2).all(|axis| from[axis] <= high[axis] && low[axis] <= to[axis])
        });
    }

    /// The links that have others in their way, each with what that adds.
    pub fn detours(&self) -> impl Iterator<Item = (Pair, Detours)> {
        self.detoured.iter().map(|&link| &self.links[link as usize]).map(|it| (it.ends, it.detour))
    }

    /// The detour of a link, and the site at which it starts: for a spoke, the best gateway.
    pub fn detour_of(&self, ends: Pair) -> (Detours, Node) {
        let link = self.find(ends).map(|link| &self.links[link as usize]);
        let start = link.and_then(|link| link.path.first()).unwrap_or(&ends[0]);
        (link.map(|link| link.detour).unwrap_or_default(), *start as Node)
    }

    /// What the rule adds to the length of `links`.
    pub fn length_added_to(&self, links: impl Iterator<Item = Pair>) -> f64 {
        links.map(|ends| self.detour_of(ends).0.length).sum()
    }

    /// The detours that might go if the links at `sites` change.
    #[inline]
    pub fn relief(&self, sites: impl Iterator<Item = Node>) -> Detours {
        let mut set = VertexSet::default();
        sites.for_each(|site| set.insert(site as Vertex));
        let links = self.detoured.iter().map(|&link| &self.links[link as usize]);
        links
            .filter(|link| link.met.meets(&set))
            .fold(Detours::default(), |sum, it| sum + it.detour)
    }

    /// Takes a link out. All removals come before [`settle`](Self::settle).
    pub fn remove(&mut self, ends: Pair) {
        if let Some(link) = self.find(ends) {
            self.erase(link);
        } else if let Some(place) = self.waiting.iter().position(|&other| other == ends) {
            self.waiting.swap_remove(place);
        }
    }

    pub fn add(&mut self, ends: Pair) {
        if self.layer(ends) == BETWEEN_SITES
            || self.walls.distance(ends[0], ends[1]) <= self.max_spoke
        {
            self.waiting.push(ends);
        }
    }

    /// Draws the links that were added or disturbed, and returns by how much the detours have
    /// changed. It stops once that is over `allowance`, where a blocked link counts as `penalty`.
    pub fn settle(&mut self, allowance: f64, penalty: f64) -> Option<Detours> {
        let (mut freed, mut sorted) = (0, 0);
        loop {
            while let Some(&link) = self.erased.get(freed) {
                self.free_links_behind(link);
                freed += 1;
            }
            let left = allowance - self.change.penalised(penalty);
            if left < 0.0 {
                return None;
            }
            if self.waiting.len() > sorted {
                let mut waiting = std::mem::take(&mut self.waiting);
                let length = |[a, b]: Pair| self.walls.distance(a, b).to_bits();
                waiting.sort_unstable_by_key(|&it| std::cmp::Reverse((self.layer(it), length(it))));
                self.waiting = waiting;
            }
            let Some(ends) = self.waiting.pop() else { return Some(self.change) };
            sorted = self.waiting.len();
            self.draw(ends, if left < penalty { left } else { f64::MAX });
        }
    }

    pub fn commit(&mut self) {
        self.vacant.append(&mut self.erased);
        self.drawn.clear();
        self.change = Detours::default();
    }

    pub fn roll_back(&mut self) {
        while let Some(link) = self.drawn.pop() {
            self.hide(link);
            self.vacant.push(link);
        }
        while let Some(link) = self.erased.pop() {
            self.show(link);
        }
        self.waiting.clear();
        self.change = Detours::default();
    }

    #[inline]
    fn layer(&self, [_, end]: Pair) -> Layer {
        if (end as Node) < self.problem.hubs().end { FIRST_SPOKES + end } else { BETWEEN_SITES }
    }

    /// The highest layer in the way of a link.
    #[inline]
    fn top(&self, ends: Pair) -> Layer {
        (self.layer(ends) - 1).max(BETWEEN_SITES)
    }

    fn find(&self, ends: Pair) -> Option<u32> {
        let mut links = self.starting[ends[0] as usize].iter().copied();
        links.find(|&link| self.links[link as usize].ends == ends)
    }

    fn erase(&mut self, link: u32) {
        self.hide(link);
        self.erased.push(link);
        self.change = self.change - self.links[link as usize].detour;
    }

    /// Erases the links in `found`, to draw them again.
    fn disturb_found(&mut self) {
        while let Some(link) = self.found.pop() {
            if self.links[link as usize].is_drawn {
                self.erase(link);
                self.waiting.push(self.links[link as usize].ends);
            }
        }
    }

    /// Disturbs the links that the erased `link` was in the way of.
    fn free_links_behind(&mut self, link: u32) {
        let Link { ends, ref path, .. } = self.links[link as usize];
        let (layer, mut found) = (self.layer(ends), std::mem::take(&mut self.found));
        found.extend(self.detoured.iter().filter(|&&other| {
            let Link { ends: others, met, .. } = &self.links[other as usize];
            let was_met = |piece: &[Vertex]| piece.iter().all(|&end| met.contains(end));
            (was_met(&ends) || path.windows(2).any(was_met)) && layer <= self.top(*others)
        }));
        self.found = found;
        self.disturb_found();
    }

    /// A detour longer than `longest` is of no interest.
    fn draw(&mut self, ends: Pair, longest: f64) {
        let link = self.vacant.pop().unwrap_or_else(|| {
            self.links.push(Link::default());
            self.links.len() as u32 - 1
        });
        let mut path = std::mem::take(&mut self.links[link as usize].path);
        path.clear();
        let (detour, met) = self.route(ends, longest, &mut path);
        let layer = self.layer(ends);
        for piece in path.windows(2) {
            self.found.extend(self.walls.crossing_above([piece[0], piece[1]], layer));
        }
        // A new wall at a vertex may cross a link that bends round it, or that ends within its bend.
        for (place, &vertex) in path.iter().enumerate() {
            let bends = place > 0 && place + 1 < path.len();
            let arms = self.walls.arms(vertex).iter();
            let touched = arms.filter(|arm| arm.layer > layer && (bends || arm.from != NONE));
            self.found.extend(touched.map(|arm| arm.link));
        }
        self.disturb_found();
        self.links[link as usize] = Link { ends, path, detour, met, is_drawn: false };
        self.show(link);
        self.drawn.push(link);
        self.change = self.change + detour;
    }

    fn route(&mut self, ends: Pair, longest: f64, path: &mut Vec<Vertex>) -> (Detours, VertexSet) {
        let [start, goal] = ends;
        let top = self.top(ends);
        if (Query { walls: &self.walls, goal, top }).is_straight(start) {
            path.extend(ends);
            return Default::default();
        }
        self.list_starts(ends);
        let shortest = match self.problem.instance.area() {
            Some(_) => self.problem.real_length(self.problem.length(start as Node, goal as Node)),
            None => self.walls.distance(start, goal),
        };
        let query = Query { walls: &self.walls, goal, top };
        let way = self.search.run(query, &self.starts, shortest + longest, path);
        let mut met = self.search.met;
        if met == VertexSet::default() && path.first().is_none_or(|&first| first == start) {
            return Default::default();
        }
        self.starts.iter().for_each(|&start| met.insert(start));
        let (length, blocked) = match way {
            Way::Found(length) => (length, 0),
            Way::Beyond(length) => (length + PARAMS.unknown_detour * self.walls.spacing, 0),
            Way::None => (shortest, 1),
        };
        (Detours { length: (length - shortest).max(0.0), blocked }, met)
    }

    /// The link's first end, and for a spoke the other sites that could be the gateway.
    fn list_starts(&mut self, ends: Pair) {
        self.starts.clear();
        self.starts.push(ends[0]);
        if self.layer(ends) == BETWEEN_SITES {
            return;
        }
        let mut next = 0;
        while self.chooses_gateways && next < self.starts.len() {
            let site = self.starts[next];
            for arm in self.walls.arms(site) {
                if arm.layer == BETWEEN_SITES && arm.from == NONE {
                    let [a, b] = self.links[arm.link as usize].ends;
                    let other = a ^ b ^ site;
                    if !self.starts.contains(&other) && self.starts.len() < PARAMS.max_gateways {
                        self.starts.push(other);
                    }
                }
            }
            next += 1;
        }
    }

    fn show(&mut self, id: u32) {
        let layer = self.layer(self.links[id as usize].ends);
        let link = &mut self.links[id as usize];
        link.is_drawn = true;
        self.walls.insert(&link.path, layer, id);
        self.starting[link.ends[0] as usize].push(id);
        self.detoured.extend((link.met != VertexSet::default()).then_some(id));
    }

    fn hide(&mut self, id: u32) {
        let layer = self.layer(self.links[id as usize].ends);
        let link = &mut self.links[id as usize];
        link.is_drawn = false;
        self.walls.remove(&link.path, layer, id);
        self.starting[link.ends[0] as usize].retain(|&other| other != id);
        if link.met != VertexSet::default() {
            self.detoured.retain(|&other| other != id);
        }
    }
}
