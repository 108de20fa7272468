//! Linear programs: minimise `c·x` with bounds on every column and on every row's activity.
//!
//! A sparse bounded simplex method that always starts from the last basis, so rows, columns and
//! bounds can change cheaply between solves. Its answers are floating point and prove nothing by
//! themselves; [`Lp::certify`] turns them into a bound that does.

pub(crate) mod certify;
mod dual;
mod eliminate;
mod factor;
pub(crate) mod partition;
mod primal;
mod simplex;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use factor::Factor;
use simplex::Simplex;

/// A value this near a whole number counts as one.
pub(crate) const INTEGRALITY: f64 = 1e-6;

/// The nonzeros of one row or column.
type Entries = Vec<(u32, f64)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// The optimum appears to lie above [`Limits::cutoff`].
    CutOff,
    /// Out of iterations, told to stop, or numerically stuck. The duals are the latest ones.
    Unfinished,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub iterations: usize,
    /// In the unit of [`Lp::take_work`].
    pub work: u64,
    /// The dual method stops once its objective passes this.
    pub cutoff: f64,
}

impl Limits {
    pub const NONE: Self = Self { iterations: usize::MAX, work: u64::MAX, cutoff: f64::INFINITY };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Basic,
    AtLower,
    AtUpper,
}

/// A column, or a row's slack. The slack is minus the row's activity, so that `Ax + s = 0`.
#[derive(Clone, Copy, Debug)]
struct Variable {
    cost: f64,
    lower: f64,
    upper: f64,
    state: State,
    value: f64,
    reduced_cost: f64,
    /// The dual steepest-edge weight, while basic.
    weight: f64,
}

impl Variable {
    fn new(cost: f64, lower: f64, upper: f64, state: State) -> Self {
        Self { cost, lower, upper, state, value: 0.0, reduced_cost: 0.0, weight: 1.0 }
    }
}

#[derive(Clone, Default)]
struct Matrix {
    rows: Vec<Entries>,
    columns: Vec<Entries>,
}

/// All of a program but its matrix: bounds, costs and the basis. See [`Lp::snapshot`].
#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    slacks: Vec<Variable>,
    columns: Vec<Variable>,
    /// The basic variable at each position, slacks numbered first, while `factor` is current.
    heads: Vec<usize>,
    factor: Option<Factor>,
}

#[derive(Clone, Default)]
pub(crate) struct Lp {
    matrix: Matrix,
    now: Snapshot,
    /// After [`Status::Infeasible`], row multipliers that show it.
    ray: Vec<f64>,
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

    /// Drops the other rows; those kept are renumbered in order. Dropping only rows that are
    /// [`is_slack`](Self::is_slack) keeps the basis optimal.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        retain(&mut self.matrix.rows, &mut self.matrix.columns, &mut self.now.slacks, keep);
        self.now.factor = None;
    }

    /// Drops the other columns; those kept are renumbered in order.
    pub fn retain_columns(&mut self, keep: &[bool]) {
        retain(&mut self.matrix.columns, &mut self.matrix.rows, &mut self.now.columns, keep);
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

    /// Whether the row's slack is basic, so that the row does not bind.
    pub fn is_slack(&self, row: usize) -> bool {
        self.now.slacks[row].state == State::Basic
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

    /// Bounds, costs, basis and solution, to [`restore`](Self::restore) after a trial.
    pub fn snapshot(&self) -> Snapshot {
        self.now.clone()
    }

    /// Returns to a snapshot of the same rows and columns.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        debug_assert_eq!(snapshot.slacks.len(), self.row_count());
        debug_assert_eq!(snapshot.columns.len(), self.column_count());
        self.now.clone_from(snapshot);
    }
}

/// Adds a row or a column to `lines`, and its entries to the lines that cross it.
fn append(
    lines: &mut Vec<Entries>,
    crossing: &mut [Entries],
    entries: impl IntoIterator<Item = (usize, f64)>,
) -> usize {
    let index = lines.len();
    let nonzeros = entries.into_iter().filter(|entry| entry.1 != 0.0);
    let line: Entries = nonzeros.map(|(other, value)| (other as u32, value)).collect();
    for &(other, value) in &line {
        crossing[other as usize].push((index as u32, value));
    }
    lines.push(line);
    index
}

fn retain(
    lines: &mut Vec<Entries>,
    crossing: &mut [Entries],
    variables: &mut Vec<Variable>,
    keep: &[bool],
) {
    let mut kept = 0;
    let mut renumbered = Vec::with_capacity(keep.len());
    for &stays in keep {
        renumbered.push(kept);
        kept += u32::from(stays);
    }
    for line in crossing {
        line.retain_mut(|(index, _)| {
            let old = *index as usize;
            *index = renumbered[old];
            keep[old]
        });
    }
    retain_marked(lines, keep);
    retain_marked(variables, keep);
}

/// Keeps the items whose flag is set: what a caller's own list of rows or columns needs too.
pub(crate) fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    debug_assert_eq!(items.len(), keep.len());
    let mut flags = keep.iter();
    items.retain(|_| flags.next() == Some(&true));
}
