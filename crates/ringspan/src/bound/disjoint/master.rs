//! Chooses duals that suit the walks so far, by a proximal bundle method. Nothing here needs to be
//! exact.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use super::memory::{Memory, Repeat};
use super::model::Model;

/// Sweeps of coordinate ascent in a step. One in so many takes all columns, and the rest those in use.
const SWEEPS: usize = 40;
const FULL_SWEEP_INTERVAL: usize = 10;
/// Steps out of use after which a column is dropped.
const MAX_AGE: u32 = 30;
/// A walk of less value is not worth room in the memory.
const MIN_VALUE: f64 = 0.05;

struct Column {
    /// In ascending order, each as often as it is served, and then the row of the groups.
    rows: Vec<u32>,
    cost: i64,
    repeats: Vec<Repeat>,
    /// The sum of its squared entries.
    curvature: f64,
    value: f64,
    /// Steps since it was last in use.
    age: u32,
}

pub(super) struct Master {
    /// One for each site, and then one for the least number of groups, which is not negative.
    pub duals: Vec<f64>,
    min_groups: f64,
    columns: Vec<Column>,
    known: FxHashSet<(Vec<u32>, i64)>,
    random: Xoshiro256PlusPlus,
}

impl Master {
    pub fn new(model: &Model, duals: Vec<f64>) -> Self {
        Self {
            duals: duals.into_iter().chain([0.0]).collect(),
            min_groups: model.min_groups as f64,
            columns: Vec::new(),
            known: FxHashSet::default(),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
        }
    }

    /// Adds a group, unless one with the same sites and cost is there.
    pub fn add(&mut self, mut rows: Vec<u32>, cost: i64, repeats: impl FnOnce() -> Vec<Repeat>) {
        rows.sort_unstable();
        rows.push(self.duals.len() as u32 - 1);
        if self.known.insert((rows.clone(), cost)) {
            let curvature = rows.chunk_by(PartialEq::eq).map(|run| run.len().pow(2) as f64).sum();
            self.columns.push(Column {
                rows,
                cost,
                repeats: repeats(),
                curvature,
                value: 0.0,
                age: 0,
            });
        }
    }

    /// Moves each dual by about `size` at most, and returns the work.
    pub fn step(&mut self, size: f64) -> u64 {
        let groups = self.duals.len() - 1;
        let mut free: Vec<f64> = self.duals.iter().map(|dual| dual + size).collect();
        free[groups] = self.duals[groups] + size * self.min_groups;
        let shift = |free: &mut [f64], column: &Column, value: f64| {
            column.rows.iter().for_each(|&row| free[row as usize] -= size * value);
        };
        self.columns.iter().for_each(|column| shift(&mut free, column, column.value));
        let (mut order, mut work) = (Vec::new(), 0);
        for sweep in 0..SWEEPS {
            if sweep % FULL_SWEEP_INTERVAL == 0 {
                order = (0..self.columns.len()).collect();
            }
            order.shuffle(&mut self.random);
            order.retain(|&index| {
                let column = &mut self.columns[index];
                let paid: f64 = column.rows.iter().map(|&row| free[row as usize]).sum();
                let gain = paid - free[groups].min(0.0) - column.cost as f64;
                let change = (gain / (size * column.curvature)).max(-column.value);
                column.value += change;
                shift(&mut free, column, change);
                work += 20 + 2 * column.rows.len() as u64;
                column.value > 0.0
            });
        }
        free[groups] = free[groups].max(0.0);
        self.duals = free;
        self.columns.iter_mut().for_each(|it| it.age = if it.value > 0.0 { 0 } else { it.age + 1 });
        self.retain(|column| column.age <= MAX_AGE);
        work
    }

    /// Has `memory` forbid the walks in use that are no rings, and drops all that it forbids.
    pub fn teach(&mut self, memory: &mut Memory) {
        let is_forbidden =
            |memory: &Memory, it: &Column| it.repeats.iter().any(|it| memory.forbids(it));
        for column in self.columns.iter().filter(|column| column.value > MIN_VALUE) {
            if !is_forbidden(memory, column) {
                memory.learn(&column.repeats);
            }
        }
        self.retain(|column| !is_forbidden(memory, column));
    }

    fn retain(&mut self, keeps: impl Fn(&Column) -> bool) {
        for column in self.columns.extract_if(.., |column| !keeps(column)) {
            self.known.remove(&(column.rows, column.cost));
        }
    }
}
