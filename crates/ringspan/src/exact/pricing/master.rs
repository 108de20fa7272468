//! The restricted master problem: the linear program over the columns generated so far.

use std::sync::Arc;

use crate::exact::edges::{Constraint, EdgeModel, Expression};
use crate::lp::{INTEGRALITY, Lp};

/// Columns kept for each row when the program is trimmed.
const COLUMNS_PER_ROW: usize = 5;
/// It is trimmed once it has this many times as many.
const TRIM_FACTOR: usize = 3;
/// The artificial column costs this many times the cutoff: dearer than any design of interest,
/// but not so dear that it inflates the duals.
const ARTIFICIAL_MARKUP: f64 = 1.002;

/// A ring, or an ng-route that relaxes one.
pub(super) struct Column {
    pub edges: Vec<u32>,
    /// A ring's sites beside its root.
    pub path: Vec<usize>,
}

/// Column 0 is artificial: it meets every row alone at just over the cutoff, and so keeps the
/// program feasible. The others are `columns`.
#[derive(Clone)]
pub(super) struct Master {
    pub lp: Lp,
    pub rows: Vec<Arc<Constraint>>,
    columns: Vec<Arc<Column>>,
}

impl Master {
    pub fn new(model: &EdgeModel) -> Self {
        let mut lp = Lp::default();
        lp.add_column(0.0, 0.0, f64::INFINITY, []);
        let mut master = Self { lp, rows: Vec::new(), columns: Vec::new() };
        master.add_rows(model, model.rules());
        master
    }

    pub fn set_cutoff(&mut self, cutoff: i64) {
        self.lp.set_cost(0, cutoff as f64 * ARTIFICIAL_MARKUP + 1.0);
    }

    pub fn is_artificial(&self) -> bool {
        self.lp.value(0) > INTEGRALITY
    }

    /// The entries of a row for `sum`, without the artificial column's.
    pub fn row_of(&self, model: &EdgeModel, sum: &Expression) -> Vec<(usize, f64)> {
        (1..).zip(&self.columns).map(|(place, column)| (place, column.entry(model, sum))).collect()
    }

    pub fn add_rows(&mut self, model: &EdgeModel, constraints: Vec<Constraint>) {
        for constraint in constraints {
            let mut entries = self.row_of(model, &constraint.sum);
            let Constraint { lower, upper, .. } = constraint;
            entries.push((0, if lower.is_finite() { lower } else { upper }));
            self.lp.add_row(lower, upper, entries);
            self.rows.push(Arc::new(constraint));
        }
    }

    /// Returns false if the program has the column already, as rounding can make it ask for one.
    pub fn add_column(&mut self, model: &EdgeModel, column: Column) -> bool {
        if self.columns.iter().any(|known| known.edges == column.edges) {
            return false;
        }
        let cost = column.edges.iter().map(|&edge| model.edges[edge as usize].cost as f64).sum();
        let entries = self.rows.iter().map(|row| column.entry(model, &row.sum)).enumerate();
        self.lp.add_column(cost, 0.0, f64::INFINITY, entries);
        self.columns.push(Arc::new(column));
        true
    }

    pub fn support(&self) -> impl Iterator<Item = (&Column, f64)> {
        let values =
            (1..).zip(&self.columns).map(|(place, column)| (&**column, self.lp.value(place)));
        values.filter(|entry| entry.1 > INTEGRALITY / 10.0)
    }

    /// The solution in terms of edges.
    pub fn point(&self, model: &EdgeModel) -> Vec<(u32, f64)> {
        let mut values = vec![0.0; model.edges.len()];
        for (column, value) in self.support() {
            column.edges.iter().for_each(|&edge| values[edge as usize] += value);
        }
        (0..).zip(values).filter(|entry| entry.1 > INTEGRALITY).collect()
    }

    pub fn forbid(&mut self, forbidden: impl Fn(&Column) -> bool) {
        for (place, _) in (1..).zip(&self.columns).filter(|entry| forbidden(entry.1)) {
            self.lp.set_bounds(place, 0.0, 0.0);
        }
    }

    pub fn trim(&mut self) {
        self.lp.drop_slack_cuts(&mut self.rows, |row| row.is_cut);
        self.trim_columns();
    }

    /// Drops forbidden columns and the dearest of the others.
    pub fn trim_columns(&mut self) {
        let places = 0..self.lp.column_count();
        let mut reduced: Vec<f64> =
            places.clone().map(|place| self.lp.reduced_cost(place)).collect();
        reduced.sort_unstable_by(f64::total_cmp);
        let dearest = reduced
            .get(COLUMNS_PER_ROW * self.rows.len())
            .map_or(f64::INFINITY, |cost| cost.max(0.0));
        let useful =
            |place| self.lp.bounds(place).1 > 0.0 && self.lp.reduced_cost(place) <= dearest;
        let keep: Vec<bool> =
            places.map(|place| place == 0 || self.lp.is_basic(place) || useful(place)).collect();
        self.lp.retain_columns(&keep, &mut self.columns);
    }

    pub fn needs_trimming(&self) -> bool {
        self.columns.len() > TRIM_FACTOR * COLUMNS_PER_ROW * self.rows.len()
    }
}

impl Column {
    fn entry(&self, model: &EdgeModel, sum: &Expression) -> f64 {
        self.edges.iter().map(|&edge| model.coefficient(sum, edge)).sum::<i32>().into()
    }
}
