//! One node of the search: its linear program, pricing from the pool, and rounds of cuts.

use std::sync::Arc;

use super::cuts::{Cut, CutIndex, Overlaps};
use super::pool::Pool;
use super::warm_start::{estimate_duals, reduced_cost};
use crate::lp::branch_and_bound::{NodeLimits, Outcome, SearchNode, Stop, Visit};
use crate::lp::dual_bound::{DualBound, fixed, fixed_cost};
use crate::lp::{INTEGRALITY, Limits, Lp, Status};

/// The artificial column costs this many times the cutoff: dearer than any cover of interest, but
/// not so dear that it inflates the duals.
const ARTIFICIAL_MARKUP: f64 = 1.001;
/// A reduced cost within this fraction of the cutoff is the simplex's rounding.
const PRICING_TOLERANCE: f64 = 1e-11;

pub(super) struct NodeParams {
    /// Active columns: so many for each row, and so many more, since small programs are cheap.
    columns: (usize, usize),
    /// Rounds of cuts at the root, and at other nodes.
    rounds: (usize, usize),
    /// Cutting goes on while a round closes this fraction of the gap.
    min_progress: f64,
    /// A round adds so many cuts, and one more for so many rows; more would slow the program.
    cuts: (usize, usize),
    /// Candidates for strong branching.
    pub candidates: usize,
}

impl NodeParams {
    /// For keeping the whole tree small.
    pub const PROOF: &Self = &Self {
        columns: (4, 300),
        rounds: (50, 3),
        min_progress: 0.03,
        cuts: (30, 10),
        candidates: 6,
    };
    /// For finding a good cover soon.
    pub const DIVE: &Self = &Self { rounds: (2, 0), candidates: 1, ..*Self::PROOF };
}

/// The program's rows are the pool's, its quotas and then `cuts`. Its columns are `active`, after
/// an artificial one that meets every row alone at just over the cutoff, and so keeps it feasible.
#[derive(Clone)]
pub(crate) struct Subproblem {
    pub(super) lp: Lp,
    pub(super) active: Vec<u32>,
    /// The other columns that may still be chosen.
    pub(super) inactive: Vec<u32>,
    cuts: Vec<Cut>,
    /// Subtracted from the program's costs, row by row, so that its duals start near zero.
    dual_offsets: Arc<[f64]>,
    pub(super) params: &'static NodeParams,
    rounds_left: usize,
    bound: i64,
    pub(super) work: u64,
}

impl Subproblem {
    pub(super) fn root(
        pool: &Pool,
        known: &[usize],
        cutoff: i64,
        params: &'static NodeParams,
        stop: Stop,
    ) -> Self {
        let (dual_offsets, work) = estimate_duals(pool, stop);
        let mut lp = Lp::default();
        let sides = std::iter::repeat_n((1.0, 1.0), pool.rows)
            .chain(pool.quotas.iter().map(|&quota| (f64::NEG_INFINITY, quota as f64)));
        let entries: Vec<_> = sides.map(|(low, high)| (lp.add_row(low, high, []), high)).collect();
        let cost = cutoff as f64 * ARTIFICIAL_MARKUP + 1.0 - dual_offsets.iter().sum::<f64>();
        lp.add_column(cost, 0.0, f64::INFINITY, entries);
        let mut ranks: Vec<f64> =
            (0..pool.len()).map(|column| reduced_cost(pool, &dual_offsets, column)).collect();
        known.iter().for_each(|&column| ranks[column] = f64::NEG_INFINITY);
        let mut root = Self {
            lp,
            active: Vec::new(),
            inactive: Vec::new(),
            cuts: Vec::new(),
            dual_offsets: dual_offsets.into(),
            params,
            rounds_left: params.rounds.0,
            bound: 0,
            work,
        };
        root.activate(pool, ranks.into_iter().zip(0..).collect(), root.target_columns(pool));
        root
    }

    /// Moves the `most` candidates of lowest rank into the program, and leaves the rest inactive.
    fn activate(&mut self, pool: &Pool, mut candidates: Vec<(f64, u32)>, most: usize) {
        if candidates.len() > most {
            candidates.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            self.inactive.extend(candidates.drain(most..).map(|candidate| candidate.1));
        }
        let index = CutIndex::new(pool.rows, &self.cuts);
        for (_, column) in candidates {
            let rows = pool.rows_of(column as usize);
            let mut entries: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
            entries.extend(pool.quotas_of(column as usize).map(|quota| pool.rows + quota));
            index.for_each_cut(rows, |cut| entries.push(first_cut(pool) + cut));
            self.work += 10 * entries.len() as u64;
            let cost = reduced_cost(pool, &self.dual_offsets, column as usize);
            self.lp.add_column(cost, 0.0, 1.0, entries.into_iter().map(|row| (row, 1.0)));
            self.active.push(column);
        }
    }

    fn add_cuts(&mut self, pool: &Pool, cuts: Vec<Cut>) {
        let index = CutIndex::new(pool.rows, &cuts);
        let mut entries: Vec<_> = vec![vec![(0, 1.0)]; cuts.len()];
        for (place, &column) in (1..).zip(&self.active) {
            let rows = pool.rows_of(column as usize);
            index.for_each_cut(rows, |cut| entries[cut].push((place, 1.0)));
        }
        for entries in entries {
            self.lp.add_row(f64::NEG_INFINITY, 1.0, entries);
        }
        self.cuts.extend(cuts);
    }

    /// Solves the program over all columns left. Returns false if work or time ran out first.
    fn solve(&mut self, pool: &Pool, limits: NodeLimits) -> bool {
        loop {
            let work = limits.work.saturating_sub(self.work);
            let status = self.lp.solve(Limits { work, ..Limits::NONE }, limits.stop);
            self.work += self.lp.take_work();
            let entering = self.price(pool, limits.cutoff);
            let (pruned, solved) = (self.bound >= limits.cutoff, entering.is_empty());
            let paused = !pruned && (self.work >= limits.work || (limits.stop)());
            if pruned || paused || solved || status != Status::Optimal {
                self.activate(pool, entering, 0);
                return !paused;
            }
            self.activate(pool, entering, self.target_columns(pool) / 3);
        }
    }

    /// Raises the bound to the safe dual bound, and does reduced-cost fixing against `cutoff`.
    /// Takes the columns of negative reduced cost from `inactive` and returns them.
    fn price(&mut self, pool: &Pool, cutoff: i64) -> Vec<(f64, u32)> {
        let (mut bound, dual) = (DualBound::default(), |row| fixed(self.lp.dual(row)));
        let cover = |row| bound.add_row(dual(row) + fixed(self.dual_offsets[row]), 1.0, 1.0);
        let covers: Vec<i128> = (0..pool.rows).map(cover).collect();
        let quota = |(row, &max)| bound.add_row(dual(row), f64::NEG_INFINITY, max as f64);
        let quotas: Vec<i128> = (pool.rows..).zip(&pool.quotas).map(quota).collect();
        let cuts = (first_cut(pool)..).zip(&self.cuts);
        let signed = cuts.map(|(row, cut)| (cut, bound.add_row(dual(row), f64::NEG_INFINITY, 1.0)));
        let binding: Vec<(&Cut, i128)> = signed.filter(|entry| entry.1 != 0).collect();
        let index = CutIndex::new(pool.rows, binding.iter().map(|entry| entry.0));
        let reduced_cost = |column: usize| {
            let rows = pool.rows_of(column);
            let mut earned: i128 = rows.iter().map(|&row| covers[row as usize]).sum();
            earned += pool.quotas_of(column).map(|quota| quotas[quota]).sum::<i128>();
            index.for_each_cut(rows, |cut| earned += binding[cut].1);
            fixed_cost(pool.costs[column]) - earned
        };
        let (places, active): (Vec<usize>, Vec<usize>) = self.allowed().unzip();
        let inactive = self.inactive.iter().map(|&column| column as usize);
        let reduced: Vec<i128> = active.into_iter().chain(inactive).map(reduced_cost).collect();
        reduced.iter().for_each(|&reduced| bound.add_column(reduced, 0.0, 1.0));
        self.bound = self.bound.max(bound.value());
        let each = 10 + 2 * pool.entries.len() / pool.len().max(1) + binding.len() / 4;
        self.work += (reduced.len() * each) as u64;

        let gap = bound.gap_to(cutoff);
        for (&place, _) in places.iter().zip(&reduced).filter(|entry| *entry.1 > gap) {
            self.lp.set_bounds(place, 0.0, 0.0);
        }
        let tolerance = fixed(PRICING_TOLERANCE * cutoff as f64);
        let (mut entering, inactive) = (Vec::new(), std::mem::take(&mut self.inactive));
        for (column, &reduced) in inactive.into_iter().zip(&reduced[places.len()..]) {
            if reduced < -tolerance {
                entering.push((reduced as f64, column));
            } else if reduced <= gap {
                self.inactive.push(column);
            }
        }
        entering
    }

    /// Drops slack cuts and the columns ruled out, and deactivates the least promising ones.
    fn trim(&mut self, pool: &Pool) {
        self.lp.drop_slack_cuts(&mut self.cuts, |_| true);
        let mut reduced: Vec<f64> =
            self.allowed().map(|(place, _)| self.lp.reduced_cost(place)).collect();
        let dearest = match reduced.len() > 2 * self.target_columns(pool) {
            true => *reduced.select_nth_unstable_by(self.target_columns(pool), f64::total_cmp).1,
            false => f64::INFINITY,
        };
        let mut keep = vec![true];
        for (place, &column) in (1..).zip(&self.active) {
            let allowed = self.lp.bounds(place).1 > 0.0;
            let promising = allowed && self.lp.reduced_cost(place) <= dearest.max(0.0);
            keep.push(promising || self.lp.is_basic(place));
            self.inactive.extend((allowed && !keep[place]).then_some(column));
        }
        // Dropping columns costs a new factorisation, which fewer than a tenth do not repay.
        if 10 * keep.iter().filter(|&&kept| !kept).count() > keep.len() || dearest.is_finite() {
            self.lp.retain_columns(&keep, &mut self.active);
        }
    }

    /// The program's columns that are not ruled out: each one's place there and in the pool.
    pub(super) fn allowed(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = (1..).zip(self.active.iter().map(|&column| column as usize));
        all.filter(|&(place, _)| self.lp.bounds(place).1 > 0.0)
    }

    fn target_columns(&self, pool: &Pool) -> usize {
        self.params.columns.0 * pool.rows + self.params.columns.1
    }
}

impl SearchNode for Subproblem {
    type Shared<'a> = Pool;
    type Solution = Vec<usize>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.lp.bytes() + 4 * self.inactive.len()
    }

    /// Solves and cuts in turn, then branches.
    fn process(&mut self, pool: &Pool, visit: &mut Visit<Self>) -> Outcome<Self> {
        let (limits, mut last_gap) = (visit.limits, f64::INFINITY);
        let outcome = loop {
            if !self.solve(pool, limits) {
                break Outcome::Paused;
            } else if self.bound >= limits.cutoff {
                break Outcome::Pruned;
            }
            let values = self.allowed().map(|(place, column)| (column, self.lp.value(place)));
            let mut support: Vec<_> = values.filter(|entry| entry.1 > INTEGRALITY).collect();
            let rounded: Vec<usize> = support.iter().filter(|e| e.1 > 0.5).map(|e| e.0).collect();
            if let Some(cost) = pool.cost_of_cover(&rounded).filter(|&cost| cost < limits.cutoff) {
                visit.found = Some((cost, rounded));
                break Outcome::Paused;
            }
            let gap =
                limits.cutoff as f64 - self.dual_offsets.iter().sum::<f64>() - self.lp.objective();
            support.retain(|entry| entry.1 < 1.0 - INTEGRALITY);
            let overlaps = Overlaps::new(pool, &support);
            self.work += (200 * pool.rows + self.lp.bytes() / 10) as u64;
            self.trim(pool);
            if self.rounds_left > 0 && gap < (1.0 - self.params.min_progress) * last_gap {
                (self.rounds_left, last_gap) = (self.rounds_left - 1, gap);
                let max_cuts = self.params.cuts.0 + pool.rows / self.params.cuts.1;
                let (cuts, work) = overlaps.separate_subset_rows(max_cuts);
                self.work += work;
                if !cuts.is_empty() {
                    self.add_cuts(pool, cuts);
                    continue;
                }
            }
            self.rounds_left = self.params.rounds.1;
            break Outcome::Branched(self.branch(pool, &overlaps, visit));
        };
        visit.work = std::mem::take(&mut self.work);
        outcome
    }
}

fn first_cut(pool: &Pool) -> usize {
    pool.rows + pool.quotas.len()
}
