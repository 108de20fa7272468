//! The cheapest rings at one root under given prices, by labels on paths.
//!
//! Exact pricing relaxes rings to ng-routes (Baldacci, Mingozzi and Roberti): a path may return to
//! a site once it has passed one whose memory does not hold that site.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Context;
use super::horizon::Horizon;
use super::layout::RootPieces;
use super::prices::{NEVER, Prices};
use crate::exact::set::{Set, has, members, only};
use crate::exact::table::Table;
use crate::lp::tree::Stop;

/// More labels at one root mean that groups are too large for pricing to pay.
const MOST_LABELS: usize = 400_000;
/// Heuristic pricing tries this many of a site's shortest links, and as many of its cheapest.
const FEW_LINKS: usize = 5;
/// A walk this long circles among light sites, and its price might overflow.
const LONGEST_WALK: u16 = 2000;
/// Labels between two questions whether to stop.
pub(super) const STOP_INTERVAL: usize = 32;
/// Labels between two questions whether enough rings are found.
const ENOUGH_INTERVAL: usize = 512;

/// A path from the root.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// The sites that it may not go on to.
    pub barred: Set,
    pub price: i64,
    pub load: i64,
    pub length: i64,
    /// The index of the label before; the root's own label is 0.
    pub parent: u32,
    pub count: u16,
    pub site: u8,
}

/// The sites of the path that ends in `labels[index]`, from its far end.
pub(super) fn path_of(labels: &[Label], mut index: usize) -> Vec<usize> {
    let mut path = Vec::new();
    while index != 0 {
        path.push(labels[index].site.into());
        index = labels[index].parent as usize;
    }
    path
}

pub(super) struct Labelling {
    pub labels: Vec<Label>,
    /// The labels that no earlier one dominated.
    pub settled: Vec<u32>,
    /// The price and the last label of each ring under the limit.
    pub rings: Vec<(i64, u32)>,
    /// False if the search ended early, with enough rings.
    pub complete: bool,
}

pub(super) struct Rings<'a> {
    pub context: &'a Context<'a>,
    pub table: &'a Table,
    pub reach: Set,
    /// By site, the price of each link that may be used.
    pub links: Vec<Vec<(usize, i64)>>,
    pub start: Label,
    prices: &'a Prices,
    /// The pieces at this root.
    pub own: &'a RootPieces,
    /// By site, the length of a link to the root.
    end_lengths: Vec<i64>,
}

impl<'a> Rings<'a> {
    pub fn new(context: &'a Context, prices: &'a Prices, index: usize) -> Self {
        let (table, root) = (context.pieces.table, &context.pieces.roots[index]);
        let own = &context.layout.roots[index];
        let mut links = vec![Vec::new(); table.sites];
        for site in members(root.reach) {
            let priced = members(root.reach)
                .map(|other| (other, prices.of(context.layout.link(site, other))));
            links[site].extend(priced.filter(|link| link.1 < NEVER));
        }
        let end_length = |site| {
            root.gateway.map_or(table.spoke(root.hub, site), |gateway| table.link(gateway, site))
        };
        let start = Label {
            barred: 0,
            price: prices.of(own.open),
            load: root.gateway.map_or(0, |gateway| table.demands[gateway]),
            length: root.gateway.map_or(0, |gateway| table.spoke(root.hub, gateway)),
            parent: 0,
            count: root.gateway.is_some().into(),
            site: 0,
        };
        let end_lengths = (0..table.sites).map(end_length).collect();
        Self { context, table, reach: root.reach, links, start, prices, own, end_lengths }
    }

    /// Keeps only each site's shortest and cheapest links, which makes pricing a fast heuristic.
    pub fn thin_out(&mut self) {
        for (site, links) in
            self.links.iter_mut().enumerate().filter(|(_, links)| links.len() > 2 * FEW_LINKS)
        {
            links.select_nth_unstable_by_key(FEW_LINKS, |&(other, price)| (price, other));
            links[FEW_LINKS..].select_nth_unstable_by_key(FEW_LINKS, |&(other, _)| {
                (self.table.link(site, other), other)
            });
            links.truncate(2 * FEW_LINKS);
        }
    }

    /// The price of the link between the root and `site`.
    #[inline]
    pub fn end(&self, site: usize) -> i64 {
        self.prices.of(self.own.ends[site])
    }

    /// The rings of at most one site beside the root: each one's price and that site.
    pub fn short_rings(&self) -> Vec<(i64, Option<usize>)> {
        let mut rings = vec![(self.start.price + self.prices.of(self.own.lone), None)];
        let doubled =
            |site| (self.start.price + self.prices.of(self.own.doubled[site]), Some(site));
        rings.extend(members(self.reach).map(doubled));
        rings
    }

    /// Where a path can begin, and at what price.
    pub fn first_steps(&self) -> Vec<(usize, i64)> {
        let steps = members(self.reach).map(|site| (site, self.end(site)));
        steps.filter(|step| step.1 < NEVER && self.start.price < NEVER).collect()
    }

    /// The path that goes on from `labels[parent]` to `site`, unless it breaks a rule.
    #[inline]
    pub fn extend(&self, label: &Label, parent: usize, site: usize, price: i64) -> Option<Label> {
        let table = self.table;
        let link =
            if parent == 0 { self.end_lengths[site] } else { table.link(label.site.into(), site) };
        let next = Label {
            barred: label.barred | only(site),
            price: label.price + price,
            load: label.load + table.demands[site],
            length: label.length.saturating_add(link),
            parent: parent as u32,
            count: label.count + 1,
            site: site as u8,
        };
        let few = !self.context.limits_count || usize::from(next.count) <= table.max_sites;
        (next.load <= table.capacity && few && table.is_short(next.length)).then_some(next)
    }

    /// The price and the length of the ring that a path of two or more sites closes into.
    #[inline]
    pub fn close(&self, label: &Label) -> Option<(i64, i64)> {
        let site = label.site.into();
        let length = label.length.saturating_add(self.end_lengths[site]);
        (label.parent != 0 && self.table.is_short(length))
            .then(|| (label.price + self.end(site), length))
    }

    /// The rings priced under `limit`. With `memories` they include one at least as cheap as any
    /// true ring; without, they are true rings, but found by a heuristic. `None` if that takes too
    /// many labels or `stop` says so.
    pub fn label(
        &self,
        memories: Option<&[Set]>,
        limit: i64,
        enough: impl Fn(&Labelling) -> bool,
        stop: Stop,
        work: &mut u64,
    ) -> Option<Labelling> {
        let horizon = memories.map(|_| Horizon::new(self, work));
        let no_horizon = vec![-NEVER / 2; self.table.sites];
        let first_steps = self.first_steps();
        let mut found = Labelling {
            labels: vec![self.start],
            settled: Vec::new(),
            rings: Vec::new(),
            complete: true,
        };
        let mut fronts: Vec<Vec<Label>> = vec![Vec::new(); self.table.sites];
        // Labels settle in order of load, so a front need not compare loads.
        let mut waiting = BinaryHeap::from([Reverse((0, 0, 0u32))]);
        let beats = |a: &Label, b: &Label| {
            a.price <= b.price
                && (memories.is_none() || a.barred & !b.barred == 0)
                && (!self.context.limits_count || a.count <= b.count)
                && (self.table.max_length.is_none() || a.length <= b.length)
        };
        while let Some(Reverse((_, _, index))) = waiting.pop() {
            let label = found.labels[index as usize];
            // A path of one site cannot close as longer ones do, so it dominates none.
            if label.parent != 0 {
                let front = &mut fronts[usize::from(label.site)];
                *work += 60 + front.len() as u64;
                if front.iter().any(|other| beats(other, &label)) {
                    continue;
                }
                front.retain(|other| !beats(&label, other));
                front.push(label);
            }
            found.settled.push(index);
            let asks = found.settled.len().is_multiple_of(STOP_INTERVAL);
            if found.labels.len() > MOST_LABELS || label.count > LONGEST_WALK || (asks && stop()) {
                return None;
            } else if found.settled.len().is_multiple_of(ENOUGH_INTERVAL) && enough(&found) {
                found.complete = false;
                break;
            }
            if let Some((price, _)) = self.close(&label).filter(|ring| ring.0 < limit) {
                found.rings.push((price, index));
            }
            let left = self.context.steps.left(self.table, label.load, label.count.into());
            let rests = horizon.as_ref().map_or(&no_horizon[..], |horizon| horizon.within(left));
            let steps =
                if index == 0 { &first_steps } else { &self.links[usize::from(label.site)] };
            *work += 3 * steps.len() as u64;
            for &(site, price) in steps {
                if label.price + price + rests[site] >= limit || has(label.barred, site) {
                    continue;
                }
                let Some(mut next) = self.extend(&label, index as usize, site, price) else {
                    continue;
                };
                next.barred &= memories.map_or(Set::MAX, |memories| memories[site]);
                *work += 10 + fronts[site].len() as u64;
                if index == 0 || !fronts[site].iter().any(|other| beats(other, &next)) {
                    waiting.push(Reverse((next.load, next.price, found.labels.len() as u32)));
                    found.labels.push(next);
                }
            }
        }
        Some(found)
    }
}
