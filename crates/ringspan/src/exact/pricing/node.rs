//! One node: generate columns and cuts, then list the groups that are left, or else branch.

use std::sync::Arc;

use rayon::prelude::*;

use super::Context;
use super::master::{Column, Master};
use super::memory::Memories;
use super::prices::Prices;
use super::remainder::Remainder;
use super::rings::{Rings, path_of};
use crate::exact::cutting::Progress;
use crate::exact::pieces::{Constraint, Decoded, strongest_split};
use crate::exact::table::{Group, set_of};
use crate::lp::tree::{Branch, Errand, Expansion};
use crate::lp::{Limits, Status};

const CUTS_PER_ROUND: usize = 20;
/// New columns in one round, and from one root.
const COLUMNS_PER_ROUND: usize = 60;
const COLUMNS_PER_ROOT: usize = 10;
/// Splits tried at each node.
const TRIALS: usize = 20;
/// Where too many groups were left to list, the gap must shrink to this share before another try.
const RETRY_SHARE: f64 = 0.7;

#[derive(Clone)]
pub(in crate::exact) struct PriceNode {
    master: Master,
    /// The pieces that are not ruled out.
    usable: Vec<u32>,
    memories: Arc<Memories>,
    progress: Progress,
    bound: i64,
    /// Listing is tried once the gap is below this.
    listing_gap: f64,
}

/// Why a node stops short of branching.
enum Halt {
    Closed,
    Paused,
    Stuck,
}

/// What pricing found at one root.
#[derive(Default)]
struct Offer {
    least: i64,
    /// Each ring's price, root and path.
    rings: Vec<(i64, usize, Vec<usize>)>,
    work: u64,
}

impl PriceNode {
    pub fn root(context: &Context) -> Self {
        let pieces = context.pieces;
        Self {
            master: Master::new(pieces),
            usable: (0..pieces.all.len() as u32).collect(),
            memories: Arc::new(Memories::new(pieces.table)),
            progress: Progress::new(true),
            bound: 0,
            listing_gap: f64::INFINITY,
        }
    }

    /// Generates columns until none is left to find. Returns the last prices, and the least price
    /// of any group.
    fn generate(
        &mut self,
        context: &Context,
        errand: Errand,
        work: &mut u64,
    ) -> Result<(Prices, i64), Halt> {
        let pieces = context.pieces;
        let mut last_objective = f64::INFINITY;
        loop {
            if *work >= errand.work {
                return Err(Halt::Paused);
            }
            let status = self.master.lp.solve(Limits::NONE, errand.stop);
            *work += self.master.lp.take_work()
                + (3 * self.master.rows.len() * self.usable.len()) as u64;
            if status != Status::Optimal {
                return Err(Halt::Stuck);
            }
            let objective = self.master.lp.objective();
            let prices = Prices::new(pieces, &self.usable, &self.master.lp, &self.master.rows);
            let noise = prices.noise(objective);
            let mut offer = self.price(context, &prices, None, noise, errand)?;
            if offer.rings.is_empty() {
                *work += offer.work;
                offer = self.price(context, &prices, Some(&self.memories), noise, errand)?;
                self.bound = self.bound.max(prices.bound(offer.least, pieces.table.sites));
            }
            *work += offer.work;
            if self.bound >= errand.cutoff {
                return Err(Halt::Closed);
            } else if self.master.is_crowded() && objective < last_objective * (1.0 - 1e-7) {
                self.master.trim_columns();
                last_objective = objective;
            }
            let mut added = false;
            for (_, root, path) in offer.rings.into_iter().take(COLUMNS_PER_ROUND) {
                added |= self
                    .master
                    .add_column(pieces, Column { pieces: context.layout.ring(root, &path), path });
            }
            if !added {
                return Ok((prices, offer.least));
            }
        }
    }

    /// The cheapest rings priced under `noise`: exactly with `memories`, or else by a heuristic.
    fn price(
        &self,
        context: &Context,
        prices: &Prices,
        memories: Option<&Memories>,
        noise: i64,
        errand: Errand,
    ) -> Result<Offer, Halt> {
        let roots = context.open_roots(prices);
        let most = COLUMNS_PER_ROOT.max(COLUMNS_PER_ROUND / roots.len().max(1));
        let offer_of = |&root: &usize| {
            let rings = Rings::new(context, prices, root);
            let mut work = (5 * rings.reach.count_ones().pow(2)).into();
            let mut found = rings.label(memories.map(|m| &m.0[..]), 0, errand.stop, &mut work)?;
            found.rings.sort_unstable();
            let long = found
                .rings
                .iter()
                .map(|&(price, end)| (price, path_of(&found.labels, end as usize)));
            let mut all: Vec<_> = long.take(2 * most).collect();
            all.extend(
                rings.short_rings().into_iter().map(|(price, site)| (price, Vec::from_iter(site))),
            );
            all.sort_by_key(|ring| ring.0);
            all.dedup_by_key(|ring| (ring.0, set_of(ring.1.iter().copied())));
            let least = all.first().map_or(0, |ring| ring.0);
            let wanted = all.into_iter().take(most).filter(|ring| ring.0 < noise);
            Some(Offer {
                least,
                rings: wanted.map(|(price, path)| (price, root, path)).collect(),
                work,
            })
        };
        let offers: Vec<Option<Offer>> = roots.par_iter().map(offer_of).collect();
        let mut total = Offer::default();
        for offer in offers {
            let offer = offer.ok_or(Halt::Stuck)?;
            total.least = total.least.min(offer.least);
            total.rings.extend(offer.rings);
            total.work += offer.work;
        }
        total.rings.sort_by_key(|ring| ring.0);
        Ok(total)
    }

    /// Bars the cycles in the solution's walks. Returns whether there were any to bar.
    fn bar_cycles(&mut self) -> bool {
        let mut memories = Memories::clone(&self.memories);
        let mut grew = false;
        for (column, _) in self.master.support() {
            grew |= memories.learn(&column.path);
        }
        if grew {
            self.master.forbid(|column| !memories.allow(&column.path));
            self.memories = Arc::new(memories);
        }
        grew
    }

    fn keep_usable(&mut self, context: &Context, keep: impl Fn(u32) -> bool) {
        self.usable.retain(|&piece| keep(piece));
        let mut is_usable = vec![false; context.pieces.all.len()];
        self.usable.iter().for_each(|&piece| is_usable[piece as usize] = true);
        self.master.forbid(|column| column.pieces.iter().any(|&piece| !is_usable[piece as usize]));
    }

    fn work_on(
        &mut self,
        context: &Context,
        errand: Errand,
        result: &mut Expansion<Self>,
    ) -> Result<Vec<Self>, Halt> {
        let pieces = context.pieces;
        self.master.set_cutoff(errand.cutoff);
        let (prices, least, point) = loop {
            let (prices, least) = self.generate(context, errand, &mut result.work)?;
            let point = self.master.point(pieces);
            let goes_on = self.progress.goes_on(self.master.lp.objective(), errand.cutoff);
            match pieces.decode(&point) {
                Decoded::Design(cost, groups) if cost < errand.cutoff => {
                    result.found = Some((cost, groups));
                    return Err(Halt::Paused);
                }
                Decoded::Faulty(cuts) if !cuts.is_empty() && !self.master.is_artificial() => {
                    self.master.add_rows(pieces, cuts);
                    continue;
                }
                _ if !goes_on => break (prices, least, point),
                _ => {}
            }
            let (cuts, work) = pieces.capacity_cuts(&point, CUTS_PER_ROUND);
            result.work += work;
            if !self.bar_cycles() && cuts.is_empty() {
                break (prices, least, point);
            } else if self.progress.rose() {
                self.master.trim();
            }
            self.master.add_rows(pieces, cuts);
        };
        self.master.trim();
        let splits = pieces.splits(&point, TRIALS);
        let limit = prices.limit(least, pieces.table.sites, errand.cutoff);
        let remainder =
            Remainder::new(context, &prices, &self.memories, limit, errand, &mut result.work);
        let gap = errand.cutoff as f64 - self.master.lp.objective();
        if let Some(remainder) = &remainder
            && (gap < self.listing_gap || splits.is_empty())
        {
            self.bound = self.bound.max(remainder.solve(&self.master.rows, errand, result));
            self.listing_gap = RETRY_SHARE * gap;
            let cutoff = result.found.as_ref().map_or(errand.cutoff, |found| found.0);
            if self.bound >= cutoff {
                return Err(Halt::Closed);
            }
        }
        if splits.is_empty() || self.master.is_artificial() {
            return Err(Halt::Stuck);
        }
        let row_of = |sum: &_| self.master.row_of(pieces, sum);
        let (sides, work) = strongest_split(&self.master.lp, &splits, row_of, errand);
        result.work += work;
        if let Some(remainder) = remainder {
            self.keep_usable(context, |piece| remainder.used[piece as usize]);
        }
        self.progress = Progress::new(false);
        Ok(sides.map(|side| self.child(context, side)).into())
    }

    fn child(&self, context: &Context, side: Constraint) -> Self {
        let mut child = self.clone();
        if side.upper == 0.0 {
            child.keep_usable(context, |piece| context.pieces.coefficient(&side.sum, piece) == 0);
        } else {
            child.master.add_rows(context.pieces, vec![side]);
        }
        child
    }
}

impl Branch for PriceNode {
    type Shared<'a> = Context<'a>;
    type Solution = Vec<Group>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.master.lp.bytes() + 4 * self.usable.len()
    }

    fn expand(mut self, context: &Context, errand: Errand) -> Expansion<Self> {
        let mut result = Expansion { children: Vec::new(), found: None, work: 0 };
        result.children = match self.work_on(context, errand, &mut result) {
            Ok(children) => children,
            Err(Halt::Closed) => Vec::new(),
            Err(Halt::Paused) => vec![self],
            Err(Halt::Stuck) => {
                context.give_up();
                vec![self]
            }
        };
        result
    }
}
