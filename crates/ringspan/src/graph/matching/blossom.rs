//! Edmonds' blossom method for a minimum-cost matching in a sparse graph, with its duals.
//!
//! Every vertex is matched to another or pays its price for staying alone, which is an edge to a
//! special vertex, *outside*, that any number may use. All alternating trees grow at once on one
//! clock, and a queue holds the times at which edges become tight. Edges may be added between runs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::nested::{Arc, NONE, NestedBlossoms, Vertex};
use crate::budget::Budget;

/// Costs are multiplied by this, which keeps every dual a whole number.
pub(super) const DUAL_SCALE: i64 = 2;
/// Events between two looks at the clock.
const EVENTS_PER_CHECK: u32 = 256;

/// The rates of the duals of even, unlabelled and odd blossoms.
const EVEN: i64 = 1;
const FREE: i64 = 0;
const ODD: i64 = -1;
const NEVER: i64 = i64::MAX;

pub(super) struct Blossom {
    nested: NestedBlossoms,
    outside: Vertex,
    costs: Vec<i64>,
    /// By leader.
    places: Vec<TreePlace>,
    /// By root vertex: the leaders in its tree, and some that have left it.
    trees: Vec<Vec<u32>>,
    growing: usize,
    now: i64,
    /// Time, then urgency and order of arrival, then the event. Events below `outside` expand the
    /// blossom with that leader, and the others stand for the edges.
    queue: BinaryHeap<Reverse<(i64, u32, u32)>>,
    /// By event, the earliest time that it is queued for.
    queued: Vec<i64>,
    arrivals: u32,
}

#[derive(Clone, Copy)]
struct TreePlace {
    /// Starts inside the blossom. For an even one it leads towards the root.
    mate: Arc,
    /// For an odd blossom, the arc towards the root.
    parent: Arc,
    root: u32,
    marked: bool,
}

/// Among events at one time, augmenting first and the rest breadth first keeps trees small on the
/// masses of ties that grids and duplicates bring.
#[derive(Clone, Copy)]
enum Action {
    Augment(Arc),
    Grow(Arc),
    Shrink(Arc),
    Expand(Vertex),
}

const LATER: u32 = 1 << 31;

impl Blossom {
    /// A graph without edges, whose vertices have these prices for staying alone.
    pub fn new(lone_prices: &[i64]) -> Self {
        let outside = lone_prices.len();
        let mut blossom = Self {
            nested: NestedBlossoms::new(outside + 1),
            outside,
            costs: Vec::new(),
            places: vec![
                TreePlace { mate: NONE, parent: NONE, root: 0, marked: false };
                outside + 1
            ],
            trees: vec![Vec::new(); outside],
            growing: 0,
            now: 0,
            queue: BinaryHeap::new(),
            queued: Vec::new(),
            arrivals: 0,
        };
        for (vertex, &price) in lone_prices.iter().enumerate() {
            blossom.add_edge(vertex, outside, price);
        }
        blossom
    }

    pub fn nested(&self) -> &NestedBlossoms {
        &self.nested
    }

    /// Adds an edge, and lowers the duals around `a` until they allow it.
    pub fn add_edge(&mut self, a: Vertex, b: Vertex, cost: i64) {
        let cost = DUAL_SCALE * cost;
        loop {
            let leader = self.nested.leader(a);
            let excess = self.nested.dual(a, 0) + self.nested.dual(b, 0) - cost;
            let together = leader == self.nested.leader(b);
            if !together && excess <= 0 {
                break;
            }
            self.loosen(a, if together { i64::MAX } else { excess });
        }
        self.nested.add_edge(a, b);
        self.costs.push(cost);
    }

    /// Makes the matching optimal for the edges so far. If the budget runs out first this returns
    /// false, and nothing but [`into_pairs`](Self::into_pairs) may follow.
    pub fn run(&mut self, budget: &Budget) -> bool {
        self.plant_trees();
        let mut events = 0u32;
        while self.growing > 0 {
            events = events.wrapping_add(1);
            if events.is_multiple_of(EVENTS_PER_CHECK) && budget.spent() {
                return false;
            }
            let Some(Reverse((time, order, event))) = self.queue.pop() else { return false };
            if self.queued[event as usize] != time {
                continue;
            }
            (self.now, self.queued[event as usize]) = (time, NEVER);
            match self.due(event as usize) {
                Some((due, _)) if due > time => self.schedule(event as usize),
                Some((_, Action::Augment(arc))) => self.augment(arc),
                Some(_) if order < LATER => self.schedule(event as usize),
                Some((_, Action::Grow(arc))) => self.grow(arc),
                Some((_, Action::Shrink(arc))) => self.shrink(arc),
                Some((_, Action::Expand(leader))) => self.expand(leader),
                None => {}
            }
        }
        true
    }

    /// The matched pairs, each once.
    pub fn into_pairs(mut self) -> Vec<(Vertex, Vertex)> {
        for vertex in 0..self.outside {
            while self.nested.blossom_dual(self.nested.leader(vertex), 0).is_some() {
                self.unfold(self.nested.leader(vertex), vertex);
            }
        }
        let mates = self.places.iter().map(|place| place.mate).enumerate();
        (mates.filter(|&(_, mate)| mate != NONE))
            .map(|(vertex, mate)| (vertex, self.nested.target(mate)))
            .filter(|&(vertex, mate)| vertex < mate && mate != self.outside)
            .collect()
    }

    /// Lowers the outermost dual around `vertex` by up to `amount`, or unfolds a blossom at 0.
    fn loosen(&mut self, vertex: Vertex, amount: i64) {
        let leader = self.nested.leader(vertex);
        let room = self.nested.blossom_dual(leader, 0).unwrap_or(amount);
        if room == 0 {
            self.unfold(leader, vertex);
            return;
        }
        self.nested.lower(leader, amount.min(room));
        let mate = std::mem::replace(&mut self.places[leader].mate, NONE);
        if mate != NONE {
            self.places[self.nested.target(mate)].mate = NONE;
        }
    }

    fn plant_trees(&mut self) {
        self.now = 0;
        self.queue.clear();
        self.queued.clear();
        self.queued.resize(self.outside + self.costs.len(), NEVER);
        let unmatched = |&vertex: &Vertex| {
            self.nested.leader(vertex) == vertex && self.places[vertex].mate == NONE
        };
        let roots: Vec<Vertex> = (0..self.outside).filter(unmatched).collect();
        for &root in &roots {
            // With every root even, so is the slack between any two trees.
            while self.nested.dual(root, 0) % 2 != 0 {
                self.loosen(root, 1);
            }
        }
        self.growing = roots.len();
        roots.iter().for_each(|&root| self.label(root, EVEN, root as u32));
        roots.iter().for_each(|&root| self.scan(root));
    }

    /// When an event happens if no label changes before, and what is to be done then.
    #[inline]
    fn due(&self, event: usize) -> Option<(i64, Action)> {
        let (nested, now) = (&self.nested, self.now);
        let Some(edge) = event.checked_sub(self.outside) else {
            let dual = nested.blossom_dual(event, now).filter(|_| nested.rate(event) == ODD)?;
            return Some((now + dual, Action::Expand(event)));
        };
        let mut arc = 2 * edge as Arc;
        let (mut from, mut to) = (nested.target(arc ^ 1), nested.target(arc));
        let speed = nested.rate(from) + nested.rate(to);
        if from == to || speed <= 0 {
            return None;
        }
        if nested.rate(from) != EVEN {
            (arc, from, to) = (arc ^ 1, to, from);
        }
        let slack = self.costs[edge]
            - nested.dual(nested.tail(arc), now)
            - nested.dual(nested.tail(arc ^ 1), now);
        debug_assert!(slack >= 0 && slack % speed == 0);
        let action = if speed == 2 * EVEN {
            let one_tree = self.places[from].root == self.places[to].root;
            if one_tree { Action::Shrink(arc) } else { Action::Augment(arc) }
        } else if to == self.outside || nested.tail(self.places[to].mate ^ 1) == self.outside {
            Action::Augment(arc)
        } else {
            Action::Grow(arc)
        };
        Some((now + (slack >> (speed - 1)), action))
    }

    /// An event that is put off needs no new entry: the old one finds that out when it comes up.
    fn schedule(&mut self, event: usize) {
        let Some((time, action)) = self.due(event) else { return };
        if time < self.queued[event] {
            self.queued[event] = time;
            self.arrivals = (self.arrivals + 1) % LATER;
            let urgency = if matches!(action, Action::Augment(_)) { 0 } else { LATER };
            self.queue.push(Reverse((time, urgency + self.arrivals, event as u32)));
        }
    }

    fn schedule_arcs(&mut self, arcs: Vec<Arc>) {
        arcs.into_iter().for_each(|arc| self.schedule(self.outside + arc as usize / 2));
    }

    /// Schedules the edges of a blossom whose rate has risen.
    fn scan(&mut self, leader: Vertex) {
        let arcs = self.nested.border(leader).to_vec();
        self.schedule_arcs(arcs);
    }

    fn label(&mut self, leader: Vertex, rate: i64, root: u32) {
        self.nested.set_rate(leader, rate, self.now);
        self.places[leader].root = root;
        self.trees[root as usize].push(leader as u32);
    }

    fn label_odd(&mut self, leader: Vertex, parent: Arc, root: u32) {
        self.label(leader, ODD, root);
        self.places[leader].parent = parent;
        self.schedule(leader);
    }

    fn grow(&mut self, arc: Arc) {
        let root = self.places[self.nested.target(arc ^ 1)].root;
        let odd = self.nested.target(arc);
        let even = self.nested.target(self.places[odd].mate);
        self.label_odd(odd, arc ^ 1, root);
        self.label(even, EVEN, root);
        self.scan(even);
    }

    /// The arc from a labelled blossom towards its root; [`NONE`] at the root.
    fn upward(&self, leader: Vertex) -> Arc {
        let place = &self.places[leader];
        if self.nested.rate(leader) == ODD { place.parent } else { place.mate }
    }

    fn shrink(&mut self, arc: Arc) {
        // Climbing from both ends in turn finds where they meet in time linear in the cycle.
        let mut paths = [vec![self.nested.target(arc ^ 1)], vec![self.nested.target(arc)]];
        paths.iter().for_each(|path| self.places[path[0]].marked = true);
        let mut side = 0;
        let base = loop {
            side ^= 1;
            let up = self.upward(paths[side][paths[side].len() - 1]);
            if up != NONE {
                let above = self.nested.target(up);
                if std::mem::replace(&mut self.places[above].marked, true) {
                    break above;
                }
                paths[side].push(above);
            }
        };
        for path in &mut paths {
            path.iter().for_each(|&leader| self.places[leader].marked = false);
            path.truncate(path.iter().position(|&leader| leader == base).unwrap_or(path.len()));
        }
        let down = paths[0].iter().rev().map(|&leader| self.upward(leader) ^ 1);
        let up = paths[1].iter().map(|&leader| self.upward(leader));
        let cycle: Vec<Arc> = down.chain([arc]).chain(up).collect();
        let mut turned_even = Vec::new();
        for &leader in paths.iter().flatten() {
            if self.nested.rate(leader) == ODD {
                turned_even.extend_from_slice(self.nested.border(leader));
            }
        }
        let leader = self.nested.shrink(&cycle, self.now);
        self.places[leader].mate = self.places[base].mate;
        self.nested.set_rate(leader, EVEN, self.now);
        self.schedule_arcs(turned_even);
    }

    /// Unfolds a blossom and matches its children round the cycle. They are returned from the one
    /// that keeps the blossom's mate; without a mate, that is the child which holds `spare`.
    fn unfold(&mut self, leader: Vertex, spare: Vertex) -> Vec<(u32, Arc)> {
        let mate = self.places[leader].mate;
        let mut cycle = self.nested.unfold(leader);
        let base = self.nested.leader(if mate == NONE { spare } else { self.nested.tail(mate) });
        let start = cycle.iter().position(|&(child, _)| child as Vertex == base).unwrap_or(0);
        cycle.rotate_left(start);
        self.places[base].mate = mate;
        for &[(first, arc), (second, _)] in cycle[1..].as_chunks::<2>().0 {
            self.places[first as usize].mate = arc;
            self.places[second as usize].mate = arc ^ 1;
        }
        cycle
    }

    /// Replaces an odd blossom by the even way round it, from its parent to its mate.
    fn expand(&mut self, leader: Vertex) {
        let TreePlace { parent, root, .. } = self.places[leader];
        let cycle = self.unfold(leader, leader);
        let child = |position: usize| cycle[position % cycle.len()].0 as Vertex;
        let entry = self.nested.target(parent ^ 1);
        let mut position = (0..cycle.len()).find(|&at| child(at) == entry).unwrap_or(0);
        self.label_odd(entry, parent, root);
        while position % cycle.len() != 0 {
            let (even, odd, parent) = match position % 2 {
                0 => (position - 1, position - 2, cycle[position - 2].1),
                _ => (position + 1, position + 2, cycle[position + 1].1 ^ 1),
            };
            self.label(child(even), EVEN, root);
            self.label_odd(child(odd), parent, root);
            position = odd;
        }
        for leader in (0..cycle.len()).map(child) {
            if self.nested.rate(leader) != ODD {
                self.scan(leader);
            }
        }
    }

    fn augment(&mut self, arc: Arc) {
        let mut were_odd = Vec::new();
        for arc in [arc, arc ^ 1] {
            let leader = self.nested.target(arc ^ 1);
            if self.nested.rate(leader) == EVEN {
                self.flip_path(arc);
                self.fell_tree(self.places[leader].root, &mut were_odd);
            } else if leader != self.outside {
                self.places[leader].mate = arc;
            }
        }
        were_odd.into_iter().for_each(|leader| self.scan(leader));
    }

    /// Matches the even blossom at the tail of `arc` by it, and flips the path up to the root.
    fn flip_path(&mut self, mut arc: Arc) {
        loop {
            let old = std::mem::replace(&mut self.places[self.nested.target(arc ^ 1)].mate, arc);
            if old == NONE {
                return;
            }
            let odd = &mut self.places[self.nested.target(old)];
            odd.mate = odd.parent;
            arc = odd.parent ^ 1;
        }
    }

    fn fell_tree(&mut self, root: u32, were_odd: &mut Vec<Vertex>) {
        self.growing -= 1;
        for leader in std::mem::take(&mut self.trees[root as usize]) {
            let leader = leader as Vertex;
            if self.places[leader].root == root {
                if self.nested.rate(leader) == ODD {
                    were_odd.push(leader);
                }
                self.nested.set_rate(leader, FREE, self.now);
            }
        }
    }
}
