//! One node of the search: its linear program, pricing from the pool, and rounds of cuts.

use std::sync::Arc;

use super::cuts::{Cut, CutIndex, Overlaps};
use super::{Pool, prices};
use crate::lp::certify::{fixed, fixed_cost, round_up};
use crate::lp::tree::{Branch, Errand, Expansion, Stop};
use crate::lp::{INTEGRALITY, Limits, Lp, Status, retain_marked};

/// The program starts with this many columns for each row, and is trimmed back to as many.
const COLUMNS_PER_ROW: usize = 4;
/// Small programs get this many more, since their iterations are cheap.
const SPARE_COLUMNS: usize = 300;
/// Cutting goes on while a round closes this share of the gap.
const LEAST_PROGRESS: f64 = 0.03;
/// A round adds so many cuts, and one more for so many rows; more would slow the program.
const BASE_CUTS: usize = 30;
const ROWS_PER_CUT: usize = 10;
/// The artificial column costs this many times the cutoff: dearer than any cover of interest, but
/// not so dear that it inflates the duals.
const ARTIFICIAL_MARKUP: f64 = 1.001;
/// A gain under this share of the cutoff is the simplex's rounding.
const NOISE_SHARE: f64 = 1e-11;

/// How hard a node works before it branches.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    root_rounds: usize,
    rounds: usize,
    /// Pairs of rows tried out before one is branched on.
    pub trials: usize,
}

impl Effort {
    /// For finding a good cover soon.
    pub const DIVE: Self = Self { root_rounds: 2, rounds: 0, trials: 1 };
    /// For keeping the whole tree small.
    pub const PROOF: Self = Self { root_rounds: 50, rounds: 3, trials: 6 };
}

/// The program's rows are the pool's, its quotas and then `cuts`. Its columns are `inside`, after
/// an artificial one that meets every row alone at just over the cutoff, and so keeps it feasible.
#[derive(Clone)]
pub(crate) struct Subproblem {
    pub(super) lp: Lp,
    pub(super) inside: Vec<u32>,
    /// The other columns that may still be chosen.
    pub(super) outside: Vec<u32>,
    cuts: Vec<Cut>,
    /// Subtracted from the program's costs, row by row, so that its duals start near zero.
    prices: Arc<[f64]>,
    pub(super) effort: Effort,
    rounds_left: usize,
    bound: i64,
    pub(super) work: u64,
}

impl Subproblem {
    pub(super) fn root(
        pool: &Pool,
        known: &[usize],
        cuts: Vec<Cut>,
        cutoff: i64,
        effort: Effort,
        stop: Stop,
    ) -> Self {
        let (prices, work) = prices::estimate(pool, stop);
        let mut lp = Lp::default();
        let sides = std::iter::repeat_n((1.0, 1.0), pool.rows)
            .chain(pool.quotas.iter().map(|&quota| (f64::NEG_INFINITY, quota as f64)));
        let entries: Vec<_> = sides.map(|(low, high)| (lp.add_row(low, high, []), high)).collect();
        let cost = cutoff as f64 * ARTIFICIAL_MARKUP + 1.0 - prices.iter().sum::<f64>();
        lp.add_column(cost, 0.0, f64::INFINITY, entries);
        let mut ranks: Vec<f64> =
            (0..pool.len()).map(|column| prices::reduced_cost(pool, &prices, column)).collect();
        known.iter().for_each(|&column| ranks[column] = f64::NEG_INFINITY);
        let mut root = Self {
            lp,
            inside: Vec::new(),
            outside: Vec::new(),
            cuts: Vec::new(),
            prices: prices.into(),
            effort,
            rounds_left: effort.root_rounds,
            bound: 0,
            work,
        };
        root.add_cuts(pool, cuts);
        root.admit(pool, ranks.into_iter().zip(0..).collect(), usual_columns(pool));
        root
    }

    /// Moves the `most` candidates of lowest rank into the program, and the rest outside.
    fn admit(&mut self, pool: &Pool, mut candidates: Vec<(f64, u32)>, most: usize) {
        if candidates.len() > most {
            candidates.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            self.outside.extend(candidates.drain(most..).map(|candidate| candidate.1));
        }
        let index = CutIndex::new(pool.rows, &self.cuts);
        for (_, column) in candidates {
            let rows = pool.rows_of(column as usize);
            let mut entries: Vec<usize> = rows.iter().map(|&row| row as usize).collect();
            entries.extend(pool.quota_of[column as usize].map(|quota| pool.rows + quota as usize));
            index.for_each_cut(rows, |cut| entries.push(first_cut(pool) + cut));
            self.work += 10 * entries.len() as u64;
            let cost = prices::reduced_cost(pool, &self.prices, column as usize);
            self.lp.add_column(cost, 0.0, 1.0, entries.into_iter().map(|row| (row, 1.0)));
            self.inside.push(column);
        }
    }

    fn add_cuts(&mut self, pool: &Pool, cuts: Vec<Cut>) {
        let index = CutIndex::new(pool.rows, &cuts);
        let mut entries: Vec<_> = cuts.iter().map(|cut| vec![(0, cut.side())]).collect();
        for (place, &column) in (1..).zip(&self.inside) {
            index
                .for_each_cut(pool.rows_of(column as usize), |cut| entries[cut].push((place, 1.0)));
        }
        for (cut, entries) in cuts.iter().zip(entries) {
            self.lp.add_row(cut.lower, cut.upper, entries);
        }
        self.cuts.extend(cuts);
    }

    /// Solves the program over all columns left. Returns false if the errand ran out first.
    fn solve(&mut self, pool: &Pool, errand: Errand) -> bool {
        loop {
            let limits = Limits { work: errand.work.saturating_sub(self.work), ..Limits::NONE };
            let status = self.lp.solve(limits, errand.stop);
            self.work += self.lp.take_work();
            let wanted = self.price(pool, errand.cutoff);
            if self.bound >= errand.cutoff {
                return true;
            } else if self.work >= errand.work || (errand.stop)() {
                self.admit(pool, wanted, 0);
                return false;
            } else if wanted.is_empty() || status != Status::Optimal {
                self.admit(pool, wanted, 0);
                return true;
            }
            self.admit(pool, wanted, usual_columns(pool) / 3);
        }
    }

    /// Raises the bound to what the duals prove in integers, and rules out the columns that would
    /// lift it to `cutoff`. Takes those of negative reduced cost from `outside` and returns them.
    fn price(&mut self, pool: &Pool, cutoff: i64) -> Vec<(f64, u32)> {
        let dual = |row| fixed(self.lp.dual(row));
        let covers: Vec<i128> =
            (0..pool.rows).map(|row| dual(row) + fixed(self.prices[row])).collect();
        let quotas: Vec<i128> = (pool.rows..first_cut(pool)).map(|row| dual(row).min(0)).collect();
        let signed =
            (first_cut(pool)..).zip(&self.cuts).map(|(row, cut)| match cut.lower.is_finite() {
                true => (cut, dual(row).max(0)),
                false => (cut, dual(row).min(0)),
            });
        let binding: Vec<(&Cut, i128)> = signed.filter(|entry| entry.1 != 0).collect();
        let index = CutIndex::new(pool.rows, binding.iter().map(|entry| entry.0));
        let reduced_cost = |column: usize| {
            let rows = pool.rows_of(column);
            let mut earned: i128 = rows.iter().map(|&row| covers[row as usize]).sum();
            earned += pool.quota_of[column].map_or(0, |quota| quotas[quota as usize]);
            index.for_each_cut(rows, |cut| earned += binding[cut].1);
            fixed_cost(pool.costs[column]) - earned
        };
        let (places, inside): (Vec<usize>, Vec<usize>) = self.allowed().unzip();
        let outside = self.outside.iter().map(|&column| column as usize);
        let reduced: Vec<i128> = inside.into_iter().chain(outside).map(reduced_cost).collect();
        let bound = covers.iter().sum::<i128>()
            + quotas
                .iter()
                .zip(&pool.quotas)
                .map(|(dual, &most)| dual * most as i128)
                .sum::<i128>()
            + binding.iter().map(|(cut, dual)| dual * cut.side() as i128).sum::<i128>()
            + reduced.iter().map(|&reduced| reduced.min(0)).sum::<i128>();
        self.bound = self.bound.max(round_up(bound));
        let each = 10 + 2 * pool.entries.len() / pool.len().max(1) + binding.len() / 4;
        self.work += (reduced.len() * each) as u64;

        let room = fixed_cost(cutoff - 1) - bound;
        for (&place, _) in places.iter().zip(&reduced).filter(|entry| *entry.1 > room) {
            self.lp.set_bounds(place, 0.0, 0.0);
        }
        let noise = fixed(NOISE_SHARE * cutoff as f64);
        let mut wanted = Vec::new();
        for (column, &reduced) in
            std::mem::take(&mut self.outside).into_iter().zip(&reduced[places.len()..])
        {
            if reduced < -noise {
                wanted.push((reduced as f64, column));
            } else if reduced <= room {
                self.outside.push(column);
            }
        }
        wanted
    }

    /// Drops slack cuts and the columns ruled out, and moves the least promising ones outside.
    fn trim(&mut self, pool: &Pool) {
        let rows = 0..self.lp.row_count();
        let keep: Vec<bool> =
            rows.map(|row| row < first_cut(pool) || !self.lp.is_slack(row)).collect();
        if keep.contains(&false) {
            self.lp.retain_rows(&keep);
            retain_marked(&mut self.cuts, &keep[first_cut(pool)..]);
        }
        let mut reduced: Vec<f64> =
            self.allowed().map(|(place, _)| self.lp.reduced_cost(place)).collect();
        let dearest = match reduced.len() > 2 * usual_columns(pool) {
            true => *reduced.select_nth_unstable_by(usual_columns(pool), f64::total_cmp).1,
            false => f64::INFINITY,
        };
        let mut keep = vec![true];
        for (place, &column) in (1..).zip(&self.inside) {
            let allowed = self.lp.bounds(place).1 > 0.0;
            let promising = allowed && self.lp.reduced_cost(place) <= dearest.max(0.0);
            keep.push(promising || self.lp.is_basic(place));
            self.outside.extend((allowed && !keep[place]).then_some(column));
        }
        // Dropping columns costs a new factorisation, which fewer than a tenth do not repay.
        if 10 * keep.iter().filter(|&&kept| !kept).count() > keep.len() || dearest.is_finite() {
            self.lp.retain_columns(&keep);
            retain_marked(&mut self.inside, &keep[1..]);
        }
    }

    /// The program's columns that are not ruled out: each one's place there and in the pool.
    pub(super) fn allowed(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = (1..).zip(self.inside.iter().map(|&column| column as usize));
        all.filter(|&(place, _)| self.lp.bounds(place).1 > 0.0)
    }

    /// Solves and cuts in turn. Returns the children, and notes any cover met on the way.
    fn work_on(mut self, pool: &Pool, errand: Errand, result: &mut Expansion<Self>) -> Vec<Self> {
        let mut last_gap = f64::INFINITY;
        let children = loop {
            if !self.solve(pool, errand) {
                break None;
            } else if self.bound >= errand.cutoff {
                break Some(Vec::new());
            }
            let values = self.allowed().map(|(place, column)| (column, self.lp.value(place)));
            let mut support: Vec<_> = values.filter(|entry| entry.1 > INTEGRALITY).collect();
            let rounded: Vec<usize> = support.iter().filter(|e| e.1 > 0.5).map(|e| e.0).collect();
            if let Some(cost) = pool.cost_of_cover(&rounded).filter(|&cost| cost < errand.cutoff) {
                result.found = Some((cost, rounded));
                break None;
            }
            let gap = errand.cutoff as f64 - self.prices.iter().sum::<f64>() - self.lp.objective();
            support.retain(|entry| entry.1 < 1.0 - INTEGRALITY);
            let overlaps = Overlaps::new(pool, &support);
            self.work += (200 * pool.rows + self.lp.bytes() / 10) as u64;
            self.trim(pool);
            if self.rounds_left > 0 && gap < (1.0 - LEAST_PROGRESS) * last_gap {
                (self.rounds_left, last_gap) = (self.rounds_left - 1, gap);
                let (cuts, work) = overlaps.violated_triples(BASE_CUTS + pool.rows / ROWS_PER_CUT);
                self.work += work;
                if !cuts.is_empty() {
                    self.add_cuts(pool, cuts);
                    continue;
                }
            }
            self.rounds_left = self.effort.rounds;
            break Some(self.branch(pool, &overlaps, errand, &mut result.found));
        };
        result.work = self.work;
        let mut children = children.unwrap_or_else(|| vec![self]);
        children.iter_mut().for_each(|child| child.work = 0);
        children
    }
}

impl Branch for Subproblem {
    type Shared<'a> = Pool;
    type Solution = Vec<usize>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.lp.bytes() + 4 * self.outside.len()
    }

    fn expand(self, pool: &Pool, errand: Errand) -> Expansion<Self> {
        let mut result = Expansion::default();
        result.children = self.work_on(pool, errand, &mut result);
        result
    }
}

fn first_cut(pool: &Pool) -> usize {
    pool.rows + pool.quotas.len()
}

fn usual_columns(pool: &Pool) -> usize {
    COLUMNS_PER_ROW * pool.rows + SPARE_COLUMNS
}
