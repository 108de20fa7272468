//! An ejection chain among spoked rings: a string joins another ring, which makes room by passing a
//! string to a third, and so on. The last string joins the first ring, or any with room. That moves
//! sites among rings that are all full, where ruin and recreate must be lucky.

use super::linked_rings::{MAX_RINGS, Vertex};
use super::storage::Stack;
use super::string_pricing::{Slot, StringPricing};
use super::strings::{SiteString, Strings};
use crate::params::params;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: ChainParams {
    /// A search extends at most so many chains, the most promising first,
    max_extended: usize = 16,
    /// and holds at most so many.
    max_labels: usize = 100,
    /// A string may cost this many typical links less in place of another than beside it.
    swap_margin: f64 = 0.3,
    /// A chain is kept if it is expected to end within this many typical links of the threshold.
    estimate_margin: f64 = 0.1,
}}

/// A chain that has just taken `string` out of the ring of `slot`.
#[derive(Clone, Copy)]
struct Label {
    string: SiteString,
    /// Where the string of the label before has gone.
    slot: Slot,
    /// The first label of a chain is its own `previous`.
    previous: u8,
    first: u8,
    /// What it has added to the penalised cost.
    cost: f64,
    /// Two rings seldom share a bit, and then only a chain is missed.
    rings: u128,
}

pub(super) struct EjectionChain {
    strings: Strings,
    labels: Vec<Label>,
    /// By label, what it is expected to cost in the end; infinite once it has been extended.
    estimates: Vec<f32>,
    /// By ring, the cheapest link for the string at hand, and the rings that have one.
    links: [(i32, Slot); MAX_RINGS],
    reached: Stack<u8>,
    /// The cost to beat, and the last label and slot of the chain that has it.
    limit: f64,
    best: Option<(u8, Slot)>,
    typical_link: f64,
    moved: Vec<Local>,
    order: Vec<Local>,
}

impl EjectionChain {
    pub fn new(typical_link: f64) -> Self {
        Self {
            strings: Strings::new(typical_link),
            labels: Vec::new(),
            estimates: Vec::new(),
            links: [(i32::MAX, Slot::default()); MAX_RINGS],
            reached: Stack::new(),
            limit: 0.0,
            best: None,
            typical_link,
            moved: Vec::new(),
            order: Vec::new(),
        }
    }

    #[inline]
    pub fn note_change(&mut self, ring: u8) {
        self.strings.note_change(ring);
    }

    /// Seeks the cheapest chain that begins with a string of `seed`, and adds less than `allowance`
    /// to the penalised cost.
    pub fn search<S: Shape>(&mut self, pricing: &StringPricing<S>, seed: u16, allowance: f64) {
        let Vertex { ring, place, .. } = pricing.rings.vertices[seed];
        self.labels.clear();
        self.estimates.clear();
        (self.limit, self.best) = (allowance, None);
        let (stats, margin) = (pricing.stats(ring), PARAMS.estimate_margin * self.typical_link);
        let old = pricing.penalty(stats);
        let strings = self.strings.of(pricing.state, ring, pricing.candidates);
        for &string in strings.iter().filter(|it| it.places().contains(&place.into())) {
            let relief = pricing.penalty(stats - string.stats(string.saving)) - old;
            let estimate = relief + f64::from(string.estimate);
            if estimate < allowance + margin {
                let (index, cost) = (self.labels.len() as u8, relief - f64::from(string.saving));
                let (slot, rings) = (Slot { ring, ..Slot::default() }, 1 << (ring % 128));
                self.labels.push(Label {
                    string,
                    slot,
                    previous: index,
                    first: index,
                    cost,
                    rings,
                });
                self.estimates.push(estimate as f32);
            }
        }
        for _ in 0..PARAMS.max_extended {
            let mut next = ((self.limit + margin) as f32, None);
            for (index, &estimate) in self.estimates.iter().enumerate() {
                if estimate < next.0 {
                    next = (estimate, Some(index));
                }
            }
            let Some(index) = next.1 else { break };
            self.estimates[index] = f32::INFINITY;
            self.extend(pricing, index as u8);
        }
    }

    fn extend<S: Shape>(&mut self, pricing: &StringPricing<S>, index: u8) {
        let label = self.labels[usize::from(index)];
        let first = self.labels[usize::from(label.first)];
        let (home, is_first) = (first.slot.ring, index == label.first);
        let closed = label.rings & !(u128::from(!is_first) << (home % 128));
        let most = self.limit + PARAMS.swap_margin * self.typical_link - label.cost;
        self.find_links(pricing, &label.string, closed, most as f32);
        if !is_first {
            self.close(pricing, index, &first);
        }
        for turn in 0..self.reached.items().len() {
            let ring = self.reached.items()[turn];
            let link = self.links[usize::from(ring)];
            self.links[usize::from(ring)].0 = i32::MAX;
            if label.rings & 1 << (ring % 128) == 0 {
                self.join(pricing, index, link);
            }
        }
        self.reached.clear();
    }

    /// Finds in each ring that is not `closed` the link where `string` adds least, if that is less
    /// than `most`.
    #[inline]
    fn find_links<S: Shape>(
        &mut self,
        pricing: &StringPricing<S>,
        string: &SiteString,
        closed: u128,
        most: f32,
    ) {
        let (rings, rows) =
            (pricing.rings, string.ends.map(|end| pricing.rings.region.wide_row(end)));
        for end in 0..1 + usize::from(string.count > 1) {
            let (near, far) = (rows[end], rows[1 - end]);
            for candidate in pricing.candidates.of(string.ends[end]).as_flattened() {
                if candidate.floor() >= most {
                    break;
                }
                let vertex = &rings.vertices[candidate.site()];
                let sides = vertex.sides(far);
                let growth =
                    near[usize::from(candidate.site())] + sides[0].min(sides[1]) + string.inner;
                let (ring, known) = (vertex.ring, &mut self.links[usize::from(vertex.ring)]);
                let spoke =
                    pricing.spoke_change(string, ring, rings.rings[usize::from(ring)].spoke);
                let is_open = closed & 1 << (ring % 128) == 0;
                if is_open & (((growth + spoke) as f32) < most) & (growth < known.0) {
                    self.reached.push_if(known.0 == i32::MAX, ring);
                    let side = usize::from(sides[1] < sides[0]);
                    let place = vertex.place + side as u16;
                    *known = (growth, Slot { ring, place, is_reversed: side == end });
                }
            }
        }
    }

    /// Tries to end a chain in the ring that its `first` string has left.
    #[inline]
    fn close<S: Shape>(&mut self, pricing: &StringPricing<S>, index: u8, first: &Label) {
        let (label, out, ring) = (&self.labels[usize::from(index)], &first.string, first.slot.ring);
        let (growth, is_reversed) = pricing.in_place_of(&label.string, out);
        let (mut best, other) =
            ((growth, Slot { ring, place: out.start, is_reversed }), self.links[usize::from(ring)]);
        if other.0 < growth && !pricing.touches(other.1, out) {
            best = other;
        }
        let growth = best.0 + pricing.spoke_change(&label.string, ring, out.spoke);
        let left = pricing.stats(ring) - out.stats(out.saving);
        let penalty = pricing.penalty(left + label.string.stats(growth)) - pricing.penalty(left);
        self.offer(label.cost + f64::from(growth) + penalty, index, best.1);
    }

    /// Tries to end a chain at a link of a new ring, and to go on with each string of that ring.
    #[inline]
    fn join<S: Shape>(
        &mut self,
        pricing: &StringPricing<S>,
        index: u8,
        (growth, slot): (i32, Slot),
    ) {
        let Label { string, first, cost, rings, .. } = self.labels[usize::from(index)];
        let (ring, stats) = (slot.ring, pricing.stats(slot.ring));
        let (cost, rings) = (cost - pricing.penalty(stats), rings | 1 << (ring % 128));
        let spoke = pricing.rings.rings[usize::from(ring)].spoke;
        let added = growth + pricing.spoke_change(&string, ring, spoke);
        let penalty = pricing.penalty(stats + string.stats(added));
        self.offer(cost + f64::from(added) + penalty, index, slot);
        let margin = PARAMS.estimate_margin * self.typical_link;
        for out in self.strings.of(pricing.state, ring, pricing.candidates) {
            let (mut growth, mut slot) = (growth, slot);
            if pricing.touches(slot, out) {
                (growth, slot.is_reversed) = pricing.in_place_of(&string, out);
                slot.place = out.start;
            } else if penalty == 0.0 {
                continue;
            }
            let added = growth + pricing.spoke_change(&string, ring, out.spoke);
            let penalty = pricing.penalty(stats + string.stats(added) - out.stats(out.saving));
            let cost = cost + f64::from(added) + penalty;
            let estimate = cost + f64::from(out.estimate);
            // Lin and Kernighan's gain criterion: a cheap cycle has a start from which it stays cheap.
            if (cost < self.limit) & (estimate < self.limit + margin)
                && self.labels.len() < PARAMS.max_labels
            {
                let cost = cost - f64::from(out.saving);
                self.labels.push(Label { string: *out, slot, previous: index, first, cost, rings });
                self.estimates.push(estimate as f32);
            }
        }
    }

    #[inline]
    fn offer(&mut self, cost: f64, index: u8, slot: Slot) {
        if cost < self.limit {
            (self.limit, self.best) = (cost, Some((index, slot)));
        }
    }

    /// Leaves the chain that has been found pending in `state`.
    pub fn write<S: Shape>(&mut self, state: &mut State<S>) {
        let Some((mut index, mut slot)) = self.best else { return };
        let first = self.labels[usize::from(self.labels[usize::from(index)].first)];
        // The chain is walked backwards, so each ring still has its string when that is copied. Only
        // the first ring may have changed by then.
        let is_cycle = slot.ring == first.slot.ring;
        let first_sites = &state.groups[usize::from(first.slot.ring)].sites[first.string.places()];
        self.moved.clear();
        self.moved.extend_from_slice(first_sites);
        let mut out = if is_cycle { first.string.places() } else { 0..0 };
        loop {
            let label = self.labels[usize::from(index)];
            let is_first = label.previous == index;
            let source = &state.groups[usize::from(label.slot.ring)].sites;
            let string = if is_first { &self.moved[..] } else { &source[label.string.places()] };
            let group = &state.groups[usize::from(slot.ring)];
            self.order.clone_from(&group.sites);
            self.order.drain(out.clone());
            let place = usize::from(slot.place);
            let place = if place > out.start { place - out.len() } else { place };
            self.order.extend_from_slice(string);
            self.order[place..].rotate_right(string.len());
            if slot.is_reversed {
                self.order[place..place + string.len()].reverse();
            }
            state.replace(slot.ring.into(), group.hubs(), &self.order);
            if is_first {
                break;
            }
            (index, slot, out) = (label.previous, label.slot, label.string.places());
        }
        if !is_cycle {
            let group = &state.groups[usize::from(first.slot.ring)];
            self.order.clone_from(&group.sites);
            self.order.drain(first.string.places());
            state.replace(first.slot.ring.into(), group.hubs(), &self.order);
        }
    }
}
