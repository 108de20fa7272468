//! Splits a node: two rows lie in one column or in two (Ryan and Foster).

use std::ops::Range;

use super::cuts::Overlaps;
use super::{Pool, Subproblem};
use crate::lp::tree::Errand;
use crate::lp::{INTEGRALITY, Limits};

/// Pairs are preferred whose rows are this much together: a likely first child, a changed second.
const IDEAL_OVERLAP: f64 = 0.6;
/// A pair that is together less or more than this would leave one child almost unchanged.
const SPLIT_OVERLAPS: Range<f64> = 0.01..0.99;
/// Iterations that estimate a child's bound.
const TRIAL_ITERATIONS: usize = 40;

impl Subproblem {
    /// The children. A node that holds at most one cover has none, and leaves it in `found`.
    pub(super) fn branch(
        &mut self,
        pool: &Pool,
        overlaps: &Overlaps,
        errand: Errand,
        found: &mut Option<(i64, Vec<usize>)>,
    ) -> Vec<Self> {
        match self.choose_pair(pool, overlaps, errand) {
            Some(pair) => [2, 1].map(|held| self.without(holding(pool, pair, held))).into(),
            None => self.branch_on_column(pool, found),
        }
    }

    fn choose_pair(
        &mut self,
        pool: &Pool,
        overlaps: &Overlaps,
        errand: Errand,
    ) -> Option<[u32; 2]> {
        if self.lp.value(0) > INTEGRALITY {
            return None;
        }
        let mut pairs = Vec::new();
        for (first, others) in (0..).zip(&overlaps.pairs) {
            let split = others.iter().filter(|other| SPLIT_OVERLAPS.contains(&other.1));
            pairs.extend(split.map(|other| ((other.1 - IDEAL_OVERLAP).abs(), [first, other.0])));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut chosen: Vec<[u32; 2]> = Vec::new();
        for (_, pair) in pairs {
            let fresh = !chosen.as_flattened().iter().any(|row| pair.contains(row));
            // Each child must lose a column, or a faulty solve could make the search loop.
            let loses = |held| self.allowed().any(|(_, column)| holding(pool, pair, held)(column));
            chosen.extend((fresh && loses(1) && loses(2)).then_some(pair));
            if chosen.len() == self.effort.trials {
                break;
            }
        }
        if chosen.len() < 2 {
            return chosen.pop();
        }
        self.lp.solve(Limits::NONE, errand.stop);
        let (start, objective) = (self.lp.snapshot(), self.lp.objective());
        let scored = chosen.into_iter().take_while(|_| !(errand.stop)()).map(|pair| {
            let rises = [1, 2].map(|held| {
                self.forbid(holding(pool, pair, held));
                self.lp.solve(Limits { iterations: TRIAL_ITERATIONS, ..Limits::NONE }, errand.stop);
                let rise = self.lp.objective() - objective;
                self.lp.restore(&start);
                rise.max(1e-9 * errand.cutoff as f64)
            });
            (rises[0] * rises[1], pair)
        });
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        self.work += self.lp.take_work();
        best.map(|best| best.1)
    }

    /// Chooses or forbids one column that has a rival. This needs nothing of the program's
    /// solution, so the search ends even where that is whole or wrong.
    fn branch_on_column(&self, pool: &Pool, found: &mut Option<(i64, Vec<usize>)>) -> Vec<Self> {
        let inside = self.allowed().map(|(place, column)| (column, self.lp.value(place)));
        let outside = self.outside.iter().map(|&column| (column as usize, 0.0));
        let left: Vec<(usize, f64)> = inside.chain(outside).collect();
        let mut covers = vec![0u32; pool.rows];
        let rows = |column| pool.rows_of(column).iter().map(|&row| row as usize);
        left.iter().flat_map(|entry| rows(entry.0)).for_each(|row| covers[row] += 1);
        let contested = left.iter().filter(|entry| rows(entry.0).any(|row| covers[row] > 1));
        // Highest for a column that is half chosen, and higher for a whole one than for none.
        let doubt = |value: f64| value * (1.001 - value);
        let Some(&(chosen, _)) = contested.max_by(|a, b| doubt(a.1).total_cmp(&doubt(b.1))) else {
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
        child.outside.retain(|&column| !forbidden(column as usize));
        child.forbid(forbidden);
        child
    }

    fn forbid(&mut self, forbidden: impl Fn(usize) -> bool) {
        for (place, _) in (1..).zip(&self.inside).filter(|entry| forbidden(*entry.1 as usize)) {
            self.lp.set_bounds(place, 0.0, 0.0);
        }
    }
}

/// Tells the columns that hold exactly `held` of the pair.
fn holding(pool: &Pool, pair: [u32; 2], held: usize) -> impl Fn(usize) -> bool {
    move |column| pool.rows_of(column).iter().filter(|row| pair.contains(row)).count() == held
}
