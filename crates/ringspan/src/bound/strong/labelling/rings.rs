//! Prices rings as ng-routes: labels grow from the root to half of what a ring may use, and are
//! joined in pairs. A table of q-paths prunes those that no good ring can complete.

use std::ops::Range;

use super::fronts::{FLOOR, Fronts, Label, NONE, held_together, shorten};
use super::round::{CUT_BITS, Round, penalty};
use crate::bound::strong::minplus::{Links, below};
use crate::bound::strong::model::Walk;
use crate::bound::strong::q_paths::{QPaths, Start, Subgraph};
use crate::bound::strong::reduced_costs::{PricedColumn, PricingResult};

/// The bits of the cuts that hold the gateway. They start odd, and stay even once they are paid.
const GATEWAY_BITS: u64 = u64::MAX << CUT_BITS;

/// The columns for each site of hub rings, and for each gateway.
const COLUMNS: [usize; 2] = [3, 5];

/// Where rings start and end: the hubs, or a gateway.
pub(in crate::bound::strong) struct Root<'a> {
    pub gateway: Option<u16>,
    pub sites: &'a [u16],
    /// The reduced costs among `sites`.
    pub links: &'a Links,
    /// The reduced cost from the root to each of `sites`.
    pub start: Start,
    /// What a ring pays besides its links.
    pub fixed_cost: i32,
}

/// The best ring for each key that has one below the cutoff, with a few more as spare columns. The
/// key is the gateway, or else the site at which the halves meet. `None` if the round gives up.
pub(in crate::bound::strong) fn rings(round: &Round, root: &Root) -> Option<PricingResult> {
    let model = round.model;
    let weights = Vec::from_iter(root.sites.iter().map(|&it| model.weights.of[usize::from(it)]));
    let room =
        model.weights.capacity - root.gateway.map_or(0, |it| model.weights.of[usize::from(it)]);
    let subgraph = Subgraph { format: model.format, links: root.links, weights: &weights };
    let paths = QPaths::new(subgraph, std::slice::from_ref(&root.start), room, round.budget)?;
    round.spend(paths.work + (room * weights.len()) as u64)?;
    let cutoff = round.settings.cutoff - root.fixed_cost;
    let gains = |&place: &usize| paths.meeting(place, room).is_some_and(|ring| ring.value < cutoff);
    let places = Vec::from_iter((0..weights.len()).filter(gains));
    let mut labeller = Labeller::new(round, root, &paths, places, room);
    labeller.extend()?;
    let result = labeller.join();
    round.spend(labeller.fronts.work)?;
    Some(result)
}

/// A site that rings from the root may use.
struct Stop {
    site: usize,
    /// Its place among the root's sites.
    place: usize,
    weight: usize,
    held: u16,
    /// The shortest way to the root. A label's length leaves that out.
    back: i32,
    /// The cuts that count a visit, other than the gateway's, and those of the gateway that do.
    toggles: u64,
    closes: u64,
    duals: [i32; 64],
    /// Its labels.
    labels: Vec<Range<usize>>,
}

struct Labeller<'a> {
    round: &'a Round<'a>,
    root: &'a Root<'a>,
    paths: &'a QPaths<'a>,
    stops: Vec<Stop>,
    room: usize,
    /// What is left of the limit on length for the ring itself.
    max_length: Option<i32>,
    gateway_cuts: u64,
    fronts: Fronts,
}

impl<'a> Labeller<'a> {
    fn new(
        round: &'a Round,
        root: &'a Root,
        paths: &'a QPaths,
        places: Vec<usize>,
        room: usize,
    ) -> Self {
        let (model, gateway) = (round.model, root.gateway.map(usize::from));
        let max_length =
            round.settings.max_length.map(|it| it - gateway.map_or(0, |it| model.spokes[it]));
        let site = |at: usize| usize::from(root.sites[places[at]]);
        let mut back = vec![0; places.len()];
        if max_length.is_some() {
            let direct = gateway.map_or(&model.spokes[..], |gateway| model.links_of(gateway));
            back = (0..places.len()).map(|at| direct[site(at)]).collect();
            shorten(&mut back, |a, b| model.links_of(site(a))[site(b)]);
        }
        let at_gateway = gateway.map_or(&[][..], |gateway| &round.sites[gateway].cuts);
        let mut duals = [0; 64];
        for (slot, &(bit, [member, ..])) in duals[CUT_BITS..].iter_mut().zip(at_gateway) {
            *slot = round.sites[usize::from(member)].duals[bit];
        }
        let stop = |at: usize| {
            let (site, mut toggles, mut closes) = (site(at), 0, 0);
            duals[..CUT_BITS].copy_from_slice(&round.sites[site].duals);
            for cut in &round.sites[site].cuts {
                match at_gateway.iter().position(|other| other == cut) {
                    Some(index) => closes |= 1 << (CUT_BITS + index),
                    None => toggles |= 1 << cut.0,
                }
            }
            let (weight, held) = (model.weights.of[site], model.held[site]);
            let (place, back, labels) = (places[at], back[at], Vec::new());
            Stop { site, place, weight, held, back, toggles, closes, duals, labels }
        };
        let in_reach = |&at: &usize| max_length.is_none_or(|most| 2 * back[at] <= most);
        let stops = Vec::from_iter((0..places.len()).filter(in_reach).map(stop));
        let mut fronts = Fronts::new(stops.len(), max_length, round.settings.in_full);
        fronts.work =
            (places.len() * (60 + if max_length.is_some() { places.len() } else { 0 })) as u64;
        let gateway_cuts = ((1 << at_gateway.len()) - 1) << CUT_BITS;
        Self { round, root, paths, stops, room, max_length, gateway_cuts, fronts }
    }

    /// By stop, the cost from which a label on this level has no completion below the cutoff.
    fn limits(&self, level: usize) -> Vec<i32> {
        let cutoff = self.round.settings.cutoff - self.root.fixed_cost;
        let limit = |stop: &Stop| match self.room.checked_sub(level + stop.weight) {
            Some(rest) => cutoff - self.paths.least(rest, stop.place),
            None => i32::MIN,
        };
        self.stops.iter().map(limit).collect()
    }

    /// The most that a label's length may be at `stop`.
    fn longest(&self, stop: &Stop) -> i32 {
        self.max_length.map_or(0, |most| most - 2 * stop.back)
    }

    /// Whether a label that leaves `stop` on `level` is within its half. A ring uses two whole
    /// resources at most, so it has a site up to which both sides use one at most.
    fn is_within_half(&self, label: &Label, stop: &Stop, level: usize) -> bool {
        match self.max_length.filter(|&most| most > 0) {
            Some(most) => {
                i64::from(label.length + stop.back) * self.room as i64
                    <= i64::from(most) * (self.room - level) as i64
            }
            None => 2 * level <= self.room,
        }
    }

    fn begin(&mut self) {
        let (model, gateway) = (self.round.model, self.root.gateway.map(usize::from));
        let direct = gateway.map_or(&model.spokes[..], |gateway| model.links_of(gateway));
        for ((at, stop), limit) in self.stops.iter().enumerate().zip(self.limits(0)) {
            let cost = self.root.start.costs[stop.place];
            let length = self.max_length.map_or(0, |_| direct[stop.site] - stop.back);
            let held = held_together(gateway.map_or(0, |it| model.held[it]), stop.held);
            if let Some(held) = held.filter(|_| cost < limit && length <= self.longest(stop)) {
                let (odd, parents, site) = (self.gateway_cuts, [NONE; 2], at as u16);
                let label = Label { cost, length, memory: 0, odd, parents, site, level: 0, held };
                self.fronts.offer(label, &stop.duals, stop.held);
            }
        }
    }

    fn extend(&mut self) -> Option<()> {
        let (round, count) = (self.round, self.stops.len());
        let levels = if self.max_length.is_some() { self.room } else { self.room / 2 };
        let mut leaving: Vec<Vec<(usize, Range<usize>)>> = vec![Vec::new(); levels + 1];
        let mut rows: Vec<Vec<i32>> = vec![Vec::new(); count];
        let (mut departures, mut hits) = (Vec::new(), Vec::new());
        self.begin();
        for level in 0..=levels {
            let limits = if leaving[level].is_empty() { Vec::new() } else { self.limits(level) };
            self.fronts.work += limits.len() as u64;
            for (from, labels) in std::mem::take(&mut leaving[level]) {
                self.depart(from, labels, level, &mut departures);
                let Some(least) = departures.iter().map(|it| it.cost).min() else { continue };
                let shortest = departures.iter().map(|it| it.length).min().unwrap_or(0);
                if least < FLOOR {
                    return None;
                }
                if rows[from].is_empty() {
                    let link =
                        |to: &Stop| self.root.links.between(self.stops[from].place, to.place);
                    rows[from] =
                        self.stops.iter().map(|to| round.model.format.value(link(to))).collect();
                    self.fronts.work += count as u64 / 2;
                }
                below(&rows[from], least, [&limits, self.fronts.ceilings(shortest)], &mut hits);
                self.fronts.work += (20 + count / 12 + hits.len() * (3 + departures.len())) as u64;
                for to in hits.iter().map(|&to| usize::from(to)).filter(|&to| to != from) {
                    self.arrive(&departures, [from, to], rows[from][to], limits[to]);
                }
            }
            let stops = &mut self.stops;
            self.fronts.close_level(level, |at, labels| {
                stops[at].labels.push(labels.clone());
                if let Some(leaving) = leaving.get_mut(level + stops[at].weight) {
                    leaving.push((at, labels));
                }
            });
            if self.fronts.work > 1 << 16 {
                round.spend(std::mem::take(&mut self.fronts.work))?;
            }
        }
        Some(())
    }

    /// Counts the visit to `from` in each of `labels`.
    fn depart(&self, from: usize, labels: Range<usize>, level: usize, departures: &mut Vec<Label>) {
        let stop = &self.stops[from];
        let labels = self.fronts.labels[labels.clone()].iter().zip(labels);
        let within = labels.filter(|(label, _)| self.is_within_half(label, stop, level));
        departures.clear();
        departures.extend(within.map(|(label, index)| Label {
            cost: label.cost + penalty(&stop.duals, label.odd & (stop.toggles | stop.closes)),
            memory: label.memory | self.round.sites[stop.site].own,
            odd: (label.odd ^ stop.toggles) & !stop.closes,
            parents: [index as u32, NONE],
            level: level as u16,
            ..*label
        }));
    }

    #[inline]
    fn arrive(&mut self, departures: &[Label], [from, to]: [usize; 2], link: i32, limit: i32) {
        let (round, origin, stop) = (self.round, &self.stops[from], &self.stops[to]);
        let detour = match self.max_length {
            Some(_) => round.model.links_of(origin.site)[stop.site] + origin.back - stop.back,
            None => 0,
        };
        let (carried, longest) = (round.carried(origin.site, stop.site), self.longest(stop));
        let own = round.sites[stop.site].own;
        for label in departures {
            let (cost, length) = (label.cost + link, label.length + detour);
            let memory = label.memory & carried.memory;
            if cost < limit
                && memory & own == 0
                && length <= longest
                && let Some(held) = held_together(label.held, stop.held)
            {
                let (odd, site) = (label.odd & (carried.odd | GATEWAY_BITS), to as u16);
                let label = Label { cost, length, memory, odd, site, held, ..*label };
                self.fronts.offer(label, &stop.duals, stop.held);
            }
        }
    }

    fn join(&mut self) -> PricingResult {
        let mut result = PricingResult { complete: self.paths.valid, ..PricingResult::default() };
        let for_key = COLUMNS[usize::from(self.root.gateway.is_some())];
        let mut best = Vec::new();
        for at in 0..self.stops.len() {
            self.fronts.work += self.join_at(&self.stops[at], for_key, &mut best);
            if self.root.gateway.is_none() || at + 1 == self.stops.len() {
                let mut columns = best.drain(..).map(|(cost, halves)| PricedColumn {
                    reduced_cost: cost.into(),
                    walk: Some(self.walk(halves)),
                });
                result.columns.extend(columns.next());
                result.spare.extend(columns);
            }
        }
        result
    }

    /// Keeps the `count` best rings in `best`, of those there and those whose halves meet at
    /// `stop`. Returns the work.
    fn join_at(&self, stop: &Stop, count: usize, best: &mut Vec<(i32, [usize; 2])>) -> u64 {
        let indices = stop.labels.iter().flat_map(Range::clone);
        let mut halves =
            Vec::from_iter(indices.map(|index| (self.fronts.labels[index].cost, index)));
        halves.sort_unstable();
        let mut work = 10 * halves.len() as u64;
        let (room, longest) = (self.room - stop.weight, self.longest(stop));
        for (position, &(_, first)) in halves.iter().enumerate() {
            let a = &self.fronts.labels[first];
            let paid = !a.odd & self.gateway_cuts;
            let least = a.cost + self.root.fixed_cost - penalty(&stop.duals, paid);
            for &(cost, second) in &halves[position..] {
                let cutoff = best.get(count - 1).map_or(self.round.settings.cutoff, |ring| ring.0);
                if least + cost >= cutoff {
                    break;
                }
                work += 1;
                let b = &self.fronts.labels[second];
                let fits = usize::from(a.level + b.level) <= room
                    && a.memory & b.memory == 0
                    && a.length + b.length <= longest;
                let Some(held) = held_together(a.held, b.held).filter(|_| fits) else { continue };
                let pairs =
                    a.odd & b.odd & (!GATEWAY_BITS | stop.closes) | (a.odd | b.odd) & stop.toggles;
                // A cut of the gateway that both halves have paid is due once.
                let cuts = penalty(&stop.duals, pairs) + penalty(&stop.duals, paid & b.odd);
                let cost = least + cost + cuts + self.round.tolls[usize::from(held)];
                // A ring is often found at several sites.
                if cost < cutoff && best.iter().all(|ring| ring.0 != cost) {
                    best.insert(
                        best.partition_point(|ring| ring.0 < cost),
                        (cost, [first, second]),
                    );
                    best.truncate(count);
                }
            }
        }
        work
    }

    fn walk(&self, [first, second]: [usize; 2]) -> Walk {
        let labels = &self.fronts.labels;
        let half = |last: usize| {
            let parent = |label: &&Label| labels.get(label.parents[0] as usize);
            let path = std::iter::successors(Some(&labels[last]), parent);
            path.map(|label| self.stops[usize::from(label.site)].site as u16)
        };
        let mut sites = Vec::from_iter(half(first).chain(self.root.gateway));
        sites.reverse();
        sites.extend(half(second).skip(1));
        Walk::along(&sites)
    }
}
