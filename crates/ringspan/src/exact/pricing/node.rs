//! One node: generate columns and cuts, then list the groups that are left, or else branch.

use std::sync::Arc;

use super::Context;
use super::master::{Column, Master};
use super::memory::Memories;
use super::offer::{Depth, Offer};
use super::prices::Prices;
use super::remainder::Remainder;
use crate::exact::pieces::{Constraint, Decoded, strongest_split};
use crate::exact::rounds::Rounds;
use crate::exact::table::Group;
use crate::lp::tree::{Branch, Errand, Expansion};
use crate::lp::{Limits, Status};

/// More cuts at once mostly mend the same fault, and slow the program.
const CUTS_PER_ROUND: usize = 20;
/// Splits tried at each node. A good one saves far more than the trials cost.
const TRIALS: usize = 20;
/// Where too many groups were left to list, the gap must shrink to this share before another try.
const RETRY_SHARE: f64 = 0.7;
/// Columns are dropped only after the objective has fallen by this share, which rules out cycles.
const LEAST_FALL: f64 = 1e-7;

#[derive(Clone)]
pub(in crate::exact) struct PriceNode {
    master: Master,
    /// The pieces that are not ruled out.
    usable: Vec<u32>,
    memories: Arc<Memories>,
    rounds: Rounds,
    is_done_cutting: bool,
    bound: i64,
    /// Listing is tried once the gap is below this.
    listing_gap: f64,
}

/// Why a node stops short of branching.
enum Halt {
    Closed,
    Paused,
    /// Pricing is too hard, or the program gives nothing to branch on.
    Stuck,
}

impl PriceNode {
    pub fn root(context: &Context) -> Self {
        let pieces = context.pieces;
        Self {
            master: Master::new(pieces),
            usable: (0..pieces.all.len() as u32).collect(),
            memories: Arc::new(Memories::new(pieces.table)),
            rounds: Rounds::at_root(),
            is_done_cutting: false,
            bound: 0,
            listing_gap: f64::INFINITY,
        }
    }

    /// Generates columns until pricing finds no more. Returns the last prices, and the
    /// least price of any group if the last pricing was exact.
    fn generate(
        &mut self,
        context: &Context,
        errand: Errand,
        work: &mut u64,
    ) -> Result<(Prices, Option<i64>), Halt> {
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
            if self.master.is_crowded() && objective < last_objective * (1.0 - LEAST_FALL) {
                self.master.trim_columns();
                last_objective = objective;
            }
            // Only exact pricing gives a bound, and cuts can be found without one.
            let exact = self.is_done_cutting || objective > errand.cutoff as f64 - 1.0;
            let depths =
                [Depth::Greedy, Depth::Thin].into_iter().chain(exact.then_some(Depth::Exact));
            let (mut added, mut least) = (false, None);
            for depth in depths {
                let offer = Offer::find(
                    context,
                    &prices,
                    &self.memories,
                    depth,
                    prices.noise(objective),
                    errand.stop,
                )
                .ok_or(Halt::Stuck)?;
                *work += offer.work;
                least = offer.least;
                for (_, root, path) in offer.rings {
                    added |= self.master.add_column(
                        pieces,
                        Column { pieces: context.layout.ring(root, &path), path },
                    );
                }
                if added {
                    break;
                }
            }
            self.bound =
                self.bound.max(least.map_or(0, |least| prices.bound(least, pieces.table.sites)));
            if self.bound >= errand.cutoff {
                return Err(Halt::Closed);
            } else if !added {
                return Ok((prices, least));
            }
        }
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
            let goes_on = self.rounds.goes_on(self.master.lp.objective(), errand.cutoff);
            match pieces.decode(&point) {
                Decoded::Design(cost, groups) if cost < errand.cutoff => {
                    result.found = Some((cost, groups));
                    return Err(Halt::Paused);
                }
                Decoded::Faulty(cuts) if !cuts.is_empty() && !self.master.is_artificial() => {
                    self.master.add_rows(pieces, cuts);
                    continue;
                }
                _ if self.is_done_cutting => break (prices, least.ok_or(Halt::Stuck)?, point),
                _ => {}
            }
            let (cuts, work) = pieces.capacity_cuts(&point, CUTS_PER_ROUND);
            result.work += work;
            self.is_done_cutting = !goes_on || (!self.bar_cycles() && cuts.is_empty());
            if self.is_done_cutting {
                continue;
            } else if self.rounds.rose() {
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
        (self.rounds, self.is_done_cutting) = (Rounds::below_root(), false);
        Ok(sides.map(|side| self.child(context, side)).into())
    }

    fn child(&self, context: &Context, side: Constraint) -> Self {
        let mut child = self.clone();
        // Ruling pieces out also speeds up pricing, which a row would not.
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
        let mut result = Expansion::default();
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
