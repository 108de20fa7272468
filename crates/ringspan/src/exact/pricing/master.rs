//! The restricted master problem: the linear program over the columns generated so far.

use std::sync::Arc;

use super::column::Column;
use super::rank_one::RankOneCut;
use crate::exact::edges::{Constraint, EdgeModel, Expression, FREE};
use crate::exact::set::{Set, has, only};
use crate::lp::{INTEGRALITY, Lp};
use crate::params::params;

params! { const PARAMS: MasterParams {
    /// Columns kept for each row when the program is trimmed,
    kept_columns: f64 = 2.5,
    /// which it is once it has this many.
    max_columns: f64 = 4.0,
    /// The artificial column costs this many times the cutoff: dearer than any design of interest,
    /// but not so dear that it inflates the duals.
    artificial_markup: f64 = 1.002,
}}

/// A site may be visited this much too often, which keeps the program bounded under any box.
const BOX_VIOLATION: f64 = 1.0;

pub(super) enum Row {
    Edges(Constraint),
    /// At least so many groups serve the set. The row counts them as its edges do: twice for rings.
    Capacity(Set, i32),
    RankOne(RankOneCut),
}

impl Row {
    pub fn sides(&self, model: &EdgeModel) -> (f64, f64) {
        match self {
            Self::Edges(constraint) => (constraint.lower, constraint.upper),
            Self::Capacity(_, groups) => ((model.degree() * groups).into(), f64::INFINITY),
            Self::RankOne(cut) => (f64::NEG_INFINITY, cut.side().into()),
        }
    }

    /// `is_lifted` gives the cuts their strongest coefficients, which only a pool can price.
    pub fn coefficient(&self, model: &EdgeModel, column: &Column, is_lifted: bool) -> i32 {
        match *self {
            Self::Edges(ref constraint) => column.sum(model, &constraint.sum),
            Self::Capacity(set, _) if !column.sites.meets(set) => 0,
            Self::Capacity(set, _)
                if is_lifted || column.gateway.is_some_and(|it| has(&set, it)) =>
            {
                model.degree()
            }
            Self::Capacity(set, _) => column.sum(model, &Expression::Entering(set)),
            Self::RankOne(ref cut) if is_lifted => cut.full_coefficient(column),
            Self::RankOne(ref cut) => cut.coefficient(column),
        }
    }
}

/// The program has a degree row for each site, and then `rows`. Column 0 is artificial: it meets
/// every row alone at just over the cutoff, and so keeps the program feasible. The last are `columns`.
#[derive(Clone)]
pub(super) struct Master {
    pub lp: Lp,
    pub rows: Vec<Arc<Row>>,
    columns: Vec<Arc<Column>>,
    pub is_lifted: bool,
}

impl Master {
    pub fn new(model: &EdgeModel, rows: Vec<Arc<Row>>, is_lifted: bool) -> Self {
        let (mut lp, degree) = (Lp::default(), f64::from(model.degree()));
        lp.add_column(0.0, 0.0, f64::INFINITY, []);
        (0..model.table.sites).for_each(|_| _ = lp.add_row(degree, degree, [(0, degree)]));
        let mut master = Self { lp, rows: Vec::new(), columns: Vec::new(), is_lifted };
        rows.into_iter().for_each(|row| master.add_row(model, row));
        master
    }

    pub fn set_cutoff(&mut self, cutoff: i64) {
        self.lp.set_cost(0, cutoff as f64 * PARAMS.artificial_markup + 1.0);
    }

    pub fn is_artificial(&self) -> bool {
        self.lp.value(0) > INTEGRALITY
    }

    /// Holds each site's dual within a range, by two artificial columns, until [`Self::open_box`].
    /// It comes before any other column.
    pub fn close_box(&mut self, ranges: impl Iterator<Item = (f64, f64)>) {
        for (site, (least, most)) in ranges.enumerate() {
            self.lp.add_column(most, 0.0, f64::INFINITY, [(site, 1.0)]);
            self.lp.add_column(-least, 0.0, BOX_VIOLATION, [(site, -1.0)]);
        }
    }

    /// Returns whether there was a box.
    pub fn open_box(&mut self) -> bool {
        let artificial = 1..self.first_column();
        if !artificial.is_empty() {
            let keep = (0..self.lp.column_count()).map(|place| !artificial.contains(&place));
            self.lp.retain_columns(&keep.collect::<Vec<_>>(), &mut self.columns);
        }
        !artificial.is_empty()
    }

    fn first_column(&self) -> usize {
        self.lp.column_count() - self.columns.len()
    }

    fn places(&self) -> impl Iterator<Item = (usize, &Column)> {
        (self.first_column()..).zip(self.columns.iter().map(|column| &**column))
    }

    /// By site, those to which some column links it.
    pub fn links(&self, sites: usize) -> Vec<Set> {
        let mut links = vec![Set::EMPTY; sites];
        for (_, [a, b]) in self.columns.iter().flat_map(|column| column.links()) {
            links[a] |= only(b);
            links[b] |= only(a);
        }
        links
    }

    pub fn duals(&self) -> Vec<f64> {
        (0..self.lp.row_count()).map(|row| self.lp.dual(row)).collect()
    }

    /// The entries of a row for `sum`, without the artificial column's.
    pub fn row_of(&self, model: &EdgeModel, sum: &Expression) -> Vec<(usize, f64)> {
        self.places().map(|(place, column)| (place, column.sum(model, sum).into())).collect()
    }

    pub fn add_row(&mut self, model: &EdgeModel, row: Arc<Row>) {
        let (lower, upper) = row.sides(model);
        let entry =
            |(place, column)| (place, row.coefficient(model, column, self.is_lifted).into());
        let mut entries = vec![(0, if lower.is_finite() { lower } else { upper })];
        entries.extend(self.places().map(entry));
        self.lp.add_row(lower, upper, entries);
        self.rows.push(row);
    }

    /// Adds the column unless the program has it, and then returns its reduced cost.
    pub fn add_column(&mut self, model: &EdgeModel, column: Arc<Column>) -> Option<f64> {
        let mut entries: Vec<(usize, f64)> = Vec::new();
        for site in column.visits() {
            match entries.iter_mut().find(|entry| entry.0 == site) {
                Some(entry) => entry.1 += f64::from(model.degree()),
                None => entries.push((site, model.degree().into())),
            }
        }
        let is_same = |known: &Column| known.cost == column.cost && known.edges == column.edges;
        // Cycles can be walked in several orders, which cuts with limited memory tell apart.
        let coefficients = |column: &Column| -> Vec<i32> {
            self.rows.iter().map(|row| row.coefficient(model, column, self.is_lifted)).collect()
        };
        let mut known = self.places().filter(|it| is_same(it.1) && self.lp.bounds(it.0).1 > 0.0);
        if known.any(|known| coefficients(known.1) == coefficients(&column)) {
            return None;
        }
        drop(known);
        let others = (model.table.sites..).zip(coefficients(&column)).filter(|it| it.1 != 0);
        entries.extend(others.map(|(row, coefficient)| (row, f64::from(coefficient))));
        let earned: f64 = entries.iter().map(|&(row, times)| times * self.lp.dual(row)).sum();
        let cost = column.cost as f64;
        self.lp.add_column(cost, 0.0, f64::INFINITY, entries);
        self.columns.push(column);
        Some(cost - earned)
    }

    pub fn support(&self) -> impl Iterator<Item = (&Column, f64)> {
        let values = self.places().map(|(place, column)| (column, self.lp.value(place)));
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

    pub fn rank_one_cuts(&self) -> Vec<&RankOneCut> {
        let rows = self.rows.iter().map(|row| &**row);
        rows.filter_map(|row| if let Row::RankOne(cut) = row { Some(cut) } else { None }).collect()
    }

    /// Frees the newest third of the rank-1 cuts, so that they go with the next slack ones. Returns
    /// whether there were any.
    pub fn relax_rank_one_cuts(&mut self) -> bool {
        let count = self.rank_one_cuts().len();
        let rows = (0..self.lp.row_count()).rev().zip(self.rows.iter().rev());
        let cuts = rows.filter(|entry| matches!(**entry.1, Row::RankOne(_)));
        for (row, _) in cuts.take(count.div_ceil(3)) {
            self.lp.set_row_bounds(row, f64::NEG_INFINITY, FREE);
        }
        count > 0
    }

    pub fn forbid(&mut self, forbidden: impl Fn(&Column) -> bool) {
        let places: Vec<_> = self.places().filter(|it| forbidden(it.1)).map(|it| it.0).collect();
        places.into_iter().for_each(|place| self.lp.set_bounds(place, 0.0, 0.0));
    }

    pub fn drop_slack_cuts(&mut self) {
        let is_cut = |row: &Arc<Row>| !matches!(&**row, Row::Edges(it) if !it.is_cut);
        self.lp.drop_slack_cuts(&mut self.rows, is_cut);
    }

    pub fn kept_columns(&self) -> usize {
        (PARAMS.kept_columns * self.lp.row_count() as f64) as usize
    }

    pub fn needs_trimming(&self) -> bool {
        self.columns.len() as f64 > PARAMS.max_columns * self.lp.row_count() as f64
    }

    /// Drops forbidden columns and the dearest of the others.
    pub fn trim_columns(&mut self) {
        let is_allowed = |place: usize| self.lp.bounds(place).1 > 0.0;
        let allowed = self.places().map(|entry| entry.0).filter(|&place| is_allowed(place));
        let mut reduced: Vec<f64> = allowed.map(|place| self.lp.reduced_cost(place)).collect();
        reduced.sort_unstable_by(f64::total_cmp);
        let dearest = reduced.get(self.kept_columns()).map_or(f64::INFINITY, |it| it.max(0.0));
        let stays = |place| {
            let is_useful = is_allowed(place) && self.lp.reduced_cost(place) <= dearest;
            is_useful || place < self.first_column() || self.lp.is_basic(place)
        };
        let keep: Vec<bool> = (0..self.lp.column_count()).map(stays).collect();
        self.lp.retain_columns(&keep, &mut self.columns);
    }
}
