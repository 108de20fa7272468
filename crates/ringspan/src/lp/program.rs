//! Linear programs: minimise `c·x` with bounds on every column and on every row's activity.
//!
//! A sparse bounded simplex method that is warm-started from the last basis, so rows, columns and
//! bounds can change cheaply between solves. Its answers are floating point and prove nothing by
//! themselves; [`Lp::dual_bound`] turns them into a bound that does.

use super::factor::Factor;
use super::matrix::{Matrix, append, retain, retain_marked};
use super::simplex::{Limits, Simplex, Snapshot, State, Status, Variable};

/// A value this near a whole number counts as one.
pub(crate) const INTEGRALITY: f64 = 1e-6;

#[derive(Clone, Default)]
pub(crate) struct Lp {
    pub(super) matrix: Matrix,
    pub(super) now: Snapshot,
    /// After [`Status::Infeasible`], the Farkas ray: row multipliers that show it.
    pub(super) ray: Vec<f64>,
    work: u64,
}

impl Lp {
    pub fn row_count(&self) -> usize {
        self.matrix.rows.len()
    }

    pub fn column_count(&self) -> usize {
        self.matrix.columns.len()
    }

    /// Adds `lower ≤ Σ coefficient · x[column] ≤ upper`. No column may stand twice.
    pub fn add_row(
        &mut self,
        lower: f64,
        upper: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        self.now.slacks.push(Variable::new(0.0, -upper, -lower, State::Basic));
        self.now.factor = None;
        append(&mut self.matrix.rows, &mut self.matrix.columns, entries)
    }

    /// Adds a column, of whose bounds at least one is finite. No row may stand twice.
    pub fn add_column(
        &mut self,
        cost: f64,
        lower: f64,
        upper: f64,
        entries: impl IntoIterator<Item = (usize, f64)>,
    ) -> usize {
        debug_assert!(lower.is_finite() || upper.is_finite());
        self.now.columns.push(Variable::new(cost, lower, upper, State::AtLower));
        append(&mut self.matrix.columns, &mut self.matrix.rows, entries)
    }

    pub fn bounds(&self, column: usize) -> (f64, f64) {
        (self.now.columns[column].lower, self.now.columns[column].upper)
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.now.columns[column];
        (variable.lower, variable.upper) = (lower, upper);
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let slack = &mut self.now.slacks[row];
        (slack.lower, slack.upper) = (-upper, -lower);
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.now.columns[column].cost = cost;
    }

    /// Drops the rows that do not bind and for which `is_cut` holds, which keeps the basis optimal.
    /// `last_rows` is the caller's own list of the last rows, and is kept in step.
    pub fn drop_slack_cuts<T>(&mut self, last_rows: &mut Vec<T>, is_cut: impl Fn(&T) -> bool) {
        let mut keep = vec![true; self.row_count() - last_rows.len()];
        let rows = self.now.slacks[keep.len()..].iter().zip(&*last_rows);
        keep.extend(rows.map(|(slack, row)| slack.state != State::Basic || !is_cut(row)));
        if keep.contains(&false) {
            self.retain_rows(&keep);
            retain_marked(last_rows, &keep);
        }
    }

    /// Drops the other rows; those kept are renumbered in order.
    pub(super) fn retain_rows(&mut self, keep: &[bool]) {
        retain(&mut self.matrix.rows, &mut self.matrix.columns, keep);
        retain_marked(&mut self.now.slacks, keep);
        self.now.factor = None;
    }

    /// Drops the other columns, here and from the caller's own list of the last ones.
    pub fn retain_columns<T>(&mut self, keep: &[bool], last_columns: &mut Vec<T>) {
        retain(&mut self.matrix.columns, &mut self.matrix.rows, keep);
        retain_marked(&mut self.now.columns, keep);
        retain_marked(last_columns, keep);
        self.now.factor = None;
    }

    /// Runs the primal method if the last basis is still feasible, and otherwise the dual one.
    /// `stop` is asked every few iterations.
    pub fn solve(&mut self, limits: Limits, stop: &dyn Fn() -> bool) -> Status {
        let mut simplex = Simplex::new(&self.matrix, &mut self.now, limits, stop);
        let status = simplex.run();
        self.work += simplex.work;
        self.ray = simplex.store(&mut self.now);
        status
    }

    /// As [`solve`](Self::solve), for a program that has an optimum. If rounding keeps the simplex
    /// method from it, this tries fresh factors and then a fresh basis. Returns whether it is reached.
    pub fn optimise(&mut self, stop: &dyn Fn() -> bool) -> bool {
        let remedies: [fn(&mut Self); 3] = [|_| {}, |lp| lp.now.factor = None, Self::forget_basis];
        remedies.into_iter().take_while(|_| !stop()).any(|remedy| {
            remedy(self);
            self.solve(Limits::NONE, stop) == Status::Optimal
        })
    }

    /// The next solve starts from the slacks.
    pub(super) fn forget_basis(&mut self) {
        let reset =
            |it: &mut Variable, state| *it = Variable::new(it.cost, it.lower, it.upper, state);
        self.now.slacks.iter_mut().for_each(|slack| reset(slack, State::Basic));
        self.now.columns.iter_mut().for_each(|column| reset(column, State::AtLower));
        self.now.factor = None;
    }

    pub fn objective(&self) -> f64 {
        self.now.columns.iter().map(|column| column.cost * column.value).sum()
    }

    pub fn value(&self, column: usize) -> f64 {
        self.now.columns[column].value
    }

    /// The column's cost less its entries times the duals.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.now.columns[column].reduced_cost
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.now.columns[column].state == State::Basic
    }

    /// Positive where the row's lower bound binds, negative where its upper one does.
    pub fn dual(&self, row: usize) -> f64 {
        -self.now.slacks[row].reduced_cost
    }

    /// Roughly the nonzeros touched by solves since the last call: a clock that repeats exactly.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        let nonzeros: usize = self.matrix.rows.iter().map(Vec::len).sum();
        let factor = self.now.factor.as_ref().map_or(0, Factor::size);
        40 * nonzeros + 16 * factor + 100 * (self.row_count() + self.column_count())
    }
}
