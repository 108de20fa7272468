//! Ryan-Foster branching: two rows lie in one column, or in two.

use std::ops::Range;

use super::cuts::Overlaps;
use super::node::Subproblem;
use super::pool::Pool;
use crate::lp::branch_and_bound::{NodeLimits, Visit};
use crate::lp::strong_branching::strong_branch;
use crate::lp::{INTEGRALITY, Limits, Lp};

/// Preferred value of the columns that hold both rows. Above a half, so that "together" is likely.
const TARGET_OVERLAP: f64 = 0.6;
/// Outside this range of that value, one child would be almost unchanged.
const SPLIT_OVERLAPS: Range<f64> = 0.01..0.99;
/// The solve that estimates a child's bound in strong branching.
const TRIAL: Limits = Limits { iterations: 40, ..Limits::NONE };

type Pair = [u32; 2];

impl Subproblem {
    /// The children. A node that holds at most one cover has none, and records that cover.
    pub(super) fn branch(
        &mut self,
        pool: &Pool,
        overlaps: &Overlaps,
        visit: &mut Visit<Self>,
    ) -> Vec<Self> {
        match self.choose_pair(pool, overlaps, visit.limits) {
            Some(pair) => [2, 1].map(|held| self.without(holding(pool, pair, held))).into(),
            None => self.branch_on_column(pool, &mut visit.found),
        }
    }

    fn choose_pair(
        &mut self,
        pool: &Pool,
        overlaps: &Overlaps,
        limits: NodeLimits,
    ) -> Option<Pair> {
        if self.lp.value(0) > INTEGRALITY {
            return None;
        }
        let mut pairs = Vec::new();
        for (first, others) in (0..).zip(&overlaps.pairs) {
            let split = others.iter().filter(|other| SPLIT_OVERLAPS.contains(&other.1));
            pairs.extend(split.map(|other| ((other.1 - TARGET_OVERLAP).abs(), [first, other.0])));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut chosen: Vec<Pair> = Vec::new();
        for (_, pair) in pairs {
            let fresh = !chosen.as_flattened().iter().any(|row| pair.contains(row));
            // Each child must lose a column, or a faulty solve could make the search loop.
            let loses = |held| self.allowed().any(|(_, column)| holding(pool, pair, held)(column));
            chosen.extend((fresh && loses(1) && loses(2)).then_some(pair));
            if chosen.len() == self.params.candidates {
                break;
            }
        }
        if chosen.len() < 2 {
            return chosen.pop();
        }
        self.lp.solve(Limits::NONE, limits.stop);
        let restrict = |lp: &mut Lp, &pair: &Pair, child| {
            forbid(lp, &self.active, holding(pool, pair, child + 1))
        };
        let (pairs, gains) =
            (chosen.into_iter().rev(), 1e-9 * limits.cutoff as f64..=f64::INFINITY);
        let ranked = strong_branch(&mut self.lp, pairs, restrict, TRIAL, gains, limits.stop);
        self.work += self.lp.take_work();
        ranked.first().map(|best| best.0)
    }

    /// Chooses or forbids one column that overlaps another. This needs nothing of the program's
    /// solution, so the search ends even where that is whole or wrong.
    fn branch_on_column(&self, pool: &Pool, found: &mut Option<(i64, Vec<usize>)>) -> Vec<Self> {
        let active = self.allowed().map(|(place, column)| (column, self.lp.value(place)));
        let inactive = self.inactive.iter().map(|&column| (column as usize, 0.0));
        let left: Vec<(usize, f64)> = active.chain(inactive).collect();
        let mut covers = vec![0u32; pool.rows];
        let rows = |column| pool.rows_of(column).iter().map(|&row| row as usize);
        left.iter().flat_map(|entry| rows(entry.0)).for_each(|row| covers[row] += 1);
        let contested = left.iter().filter(|entry| rows(entry.0).any(|row| covers[row] > 1));
        // Highest for a column that is half chosen, and higher for a whole one than for none.
        let score = |value: f64| value * (1.001 - value);
        let Some(&(chosen, _)) = contested.max_by(|a, b| score(a.1).total_cmp(&score(b.1))) else {
            let columns: Vec<usize> = left.iter().map(|entry| entry.0).collect();
            *found = pool.cost_of_cover(&columns).map(|cost| (cost, columns));
            return Vec::new();
        };
        let clashes = |column| rows(column).any(|row| rows(chosen).any(|own| own == row));
        vec![
            self.without(|column| column == chosen),
            self.without(|column| column != chosen && clashes(column)),
        ]
    }

    fn without(&self, forbidden: impl Fn(usize) -> bool) -> Self {
        let mut child = self.clone();
        child.inactive.retain(|&column| !forbidden(column as usize));
        forbid(&mut child.lp, &self.active, forbidden);
        child.work = 0;
        child
    }
}

fn forbid(lp: &mut Lp, active: &[u32], forbidden: impl Fn(usize) -> bool) {
    for (place, _) in (1..).zip(active).filter(|entry| forbidden(*entry.1 as usize)) {
        lp.set_bounds(place, 0.0, 0.0);
    }
}

/// Tells the columns that hold exactly `held` of the pair.
fn holding(pool: &Pool, pair: Pair, held: usize) -> impl Fn(usize) -> bool {
    move |column| pool.rows_of(column).iter().filter(|row| pair.contains(row)).count() == held
}
