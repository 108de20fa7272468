//! Chooses multipliers that suit the groups found so far. Nothing here needs to be exact.
//!
//! This is the dual of the set-partitioning LP, held near its last values by a quadratic penalty.
//! Its own dual has one amount for each group and no constraint but their signs, so it is solved
//! by improving one amount at a time (Hildreth's method).

use std::hash::BuildHasher;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cuts::{Cut, Flow};
use super::model::{Model, Walk};
use super::prices::Multipliers;
use super::start::SiteStart;
use crate::budget::Budget;
use crate::model::Topology;

/// Each step sweeps over all groups this often. More exact steps gain nothing.
const FULL_SWEEPS: usize = 2;
/// After each come this many sweeps over the groups in use.
const SHORT_SWEEPS: usize = 8;
/// Amounts settle in fewer sweeps when each change goes this many times as far as is best alone.
const OVERSHOOT: f32 = 1.3;
/// A cut starts without a price, so it may move this many times as fast as its sites.
const CUT_REACH: f32 = 2.0;
/// The steps out of use after which a group or a cut is dropped.
const MOST_IDLE_GROUP: u32 = 12;
const MOST_IDLE_CUT: u32 = 4;
/// Every cut slows each step, so there are at most so many for each site.
const MOST_CUTS_PER_SITE: usize = 2;

struct Column {
    walk: Walk,
    key: u64,
    cost: f32,
    /// Rows and coefficients.
    entries: Vec<(u32, f32)>,
    /// How fast the reduced cost rises with the amount, at a stride of 1.
    stiffness: f32,
    amount: f32,
    idle: u32,
}

/// One for each site, then one for the limit on groups, then one for each cut.
#[derive(Clone, Copy)]
struct Row {
    need: f32,
    /// The multiplier that the next step starts from.
    centre: f32,
    /// How far a unit of unmet need moves the multiplier, at a stride of 1.
    reach: f32,
    /// Minus infinity for a site and 0 for an inequality.
    floor: f32,
    idle: u32,
}

/// A row during one step. It is aligned so that none straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct MovingRow {
    /// The multiplier before `floor` is applied.
    free: f32,
    floor: f32,
    /// How far a unit of amount moves `free`.
    rate: f32,
}

pub(super) struct Master<'a> {
    model: &'a Model<'a>,
    rows: Vec<Row>,
    cuts: Vec<Cut>,
    /// By site, a bit for each cut that holds it.
    memberships: Vec<Vec<u64>>,
    columns: Vec<Column>,
    keys: FxHashSet<u64>,
    random: Xoshiro256PlusPlus,
    /// In steps of the pricing's inner loop, or their equal in time.
    pub work: u64,
}

impl<'a> Master<'a> {
    /// Starts from a design, with a multiplier and a reach for each site.
    pub fn new(model: &'a Model, design: Vec<Walk>, start: &[SiteStart]) -> Self {
        let row = |need, centre, reach, floor| Row { need, centre, reach, floor, idle: 0 };
        let site = |start: &SiteStart| {
            row(1.0, start.multiplier as f32, start.reach as f32, f32::NEG_INFINITY)
        };
        let mut rows: Vec<Row> = start.iter().map(site).collect();
        let most = model.most_groups.unwrap_or(model.len());
        rows.push(row(-(most as f32), 0.0, mean_reach(rows.iter()), 0.0));
        let mut master = Self {
            model,
            rows,
            cuts: Vec::new(),
            memberships: vec![Vec::new(); model.len()],
            columns: Vec::new(),
            keys: FxHashSet::default(),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            work: 0,
        };
        design.into_iter().for_each(|walk| master.add(walk));
        master.columns.iter_mut().for_each(|column| column.amount = 1.0);
        master
    }

    pub fn multipliers(&self) -> Multipliers<'_> {
        let mut centres = self.rows.iter().map(|row| f64::from(row.centre));
        let sites = centres.by_ref().take(self.model.len()).collect();
        let groups = centres.next().unwrap_or(0.0);
        Multipliers { sites, groups, cuts: self.cuts.iter().zip(centres).collect() }
    }

    /// Adds a group, unless one with the same links is there, in whatever order.
    pub fn add(&mut self, walk: Walk) {
        let link =
            |(a, b): (usize, usize)| FxBuildHasher.hash_one((a.min(b), a.max(b))).rotate_left(7);
        let cost = self.model.cost(&walk);
        let links = self.model.links_in(&walk).map(link).map(|hash| hash.wrapping_mul(hash | 1));
        let lone = if walk.steps.is_empty() { usize::from(walk.first) } else { usize::MAX };
        let key = links.fold(FxBuildHasher.hash_one((cost, lone)), u64::wrapping_add);
        if self.keys.insert(key) {
            let (entries, stiffness) = self.entries(&walk);
            let cost = cost as f32;
            self.columns.push(Column { walk, key, cost, entries, stiffness, amount: 0.0, idle: 0 });
        }
    }

    /// The entries of a group's column, and its stiffness.
    fn entries(&self, walk: &Walk) -> (Vec<(u32, f32)>, f32) {
        let first_cut = self.model.len() + 1;
        let mut rows: Vec<usize> = walk.visits().collect();
        let mut enter = |word: usize, mut bits: u64| {
            while bits != 0 {
                rows.push(first_cut + 64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        };
        let first = &self.memberships[usize::from(walk.first)];
        for (word, &bits) in first.iter().enumerate() {
            enter(word, bits);
        }
        // A spoked ring counts once in the cuts that hold its gateway, however it winds.
        let spoked = self.model.topology == Topology::SpokedRing;
        for (from, to) in self.model.links_in(walk) {
            let words = self.memberships[from].iter().zip(&self.memberships[to]).zip(first);
            for (word, ((from, to), first)) in words.enumerate() {
                enter(word, to & !from & if spoked { !first } else { u64::MAX });
            }
        }
        rows.sort_unstable();
        let runs = rows.chunk_by(|a, b| a == b).map(|run| (run[0] as u32, run.len() as f32));
        let limit = self.model.most_groups.map(|_| (first_cut as u32 - 1, -1.0));
        let entries: Vec<_> = runs.chain(limit).collect();
        let stiffness = entries.iter().map(|&(row, a)| a * a * self.rows[row as usize].reach).sum();
        (entries, stiffness)
    }

    /// Moves the multipliers, by about `stride` times their reach at most.
    pub fn step(&mut self, stride: f32, budget: &Budget) {
        let state = |row: &Row| {
            let rate = stride * row.reach;
            MovingRow { free: row.centre + rate * row.need, floor: row.floor, rate }
        };
        let mut rows: Vec<MovingRow> = self.rows.iter().map(state).collect();
        self.columns.iter().filter(|column| column.amount > 0.0).for_each(|column| {
            column.shift(&mut rows, column.amount);
        });
        for _ in (0..FULL_SWEEPS).take_while(|_| !budget.spent()) {
            let mut order: Vec<usize> = (0..self.columns.len()).collect();
            for _ in 0..=SHORT_SWEEPS {
                order.shuffle(&mut self.random);
                order.retain(|&index| {
                    let column = &mut self.columns[index];
                    self.work += column.entries.len() as u64 + 8;
                    column.improve(&mut rows, stride / OVERSHOOT)
                });
            }
        }
        for (row, state) in self.rows.iter_mut().zip(rows) {
            row.centre = state.free.max(row.floor);
            row.idle = if row.centre > 0.0 { 0 } else { row.idle + 1 };
        }
        self.columns.retain_mut(|column| {
            column.idle = if column.amount > 0.0 { 0 } else { column.idle + 1 };
            column.idle <= MOST_IDLE_GROUP || !self.keys.remove(&column.key)
        });
    }

    /// Drops idle cuts and adds violated ones.
    pub fn renew_cuts(&mut self, round: usize, budget: &Budget) {
        let model = self.model;
        let used = self.columns.iter().filter(|column| column.amount > 0.0);
        let flow = Flow::new(model, used.map(|column| (&column.walk, f64::from(column.amount))));
        let known: FxHashSet<&Cut> = self.cuts.iter().collect();
        let mut fresh = flow.violated(model, round, budget, |cut| !known.contains(cut));
        if budget.spent() {
            return;
        }
        let old = self.rows.split_off(model.len() + 1).into_iter().zip(self.cuts.drain(..));
        let (rows, cuts): (Vec<Row>, Vec<Cut>) =
            old.filter(|(row, _)| row.idle < MOST_IDLE_CUT).unzip();
        self.rows.extend(rows);
        self.cuts = cuts;
        fresh.truncate((MOST_CUTS_PER_SITE * model.len()).saturating_sub(self.cuts.len()));
        for cut in fresh {
            let reach =
                mean_reach(cut.sites.iter().map(|&site| &self.rows[usize::from(site)])) * CUT_REACH;
            let need = cut.groups as f32;
            self.rows.push(Row { need, centre: 0.0, reach, floor: 0.0, idle: 0 });
            self.cuts.push(cut);
        }
        self.memberships = vec![vec![0; self.cuts.len().div_ceil(64)]; model.len()];
        for (index, cut) in self.cuts.iter().enumerate() {
            for &site in &cut.sites {
                self.memberships[usize::from(site)][index / 64] |= 1 << (index % 64);
            }
        }
        let mut columns = std::mem::take(&mut self.columns);
        for column in &mut columns {
            (column.entries, column.stiffness) = self.entries(&column.walk);
            self.work += 20 * column.entries.len() as u64;
        }
        self.columns = columns;
        // Growing the sets: short ones from half of the sites, and a few of full size.
        self.work += (model.len() * (model.len() + 300) * 5) as u64;
    }
}

impl Column {
    /// Sets the amount to its best, given all others, and tells whether it is in use.
    fn improve(&mut self, rows: &mut [MovingRow], stride: f32) -> bool {
        let price = |&(row, times): &(u32, f32)| {
            let MovingRow { free, floor, .. } = rows[row as usize];
            times * if free > floor { free } else { floor }
        };
        // Four sums, so that the additions need not wait for each other.
        let (fours, rest) = self.entries.as_chunks::<4>();
        let mut sums = [rest.iter().map(price).sum(), 0.0, 0.0, 0.0];
        for four in fours {
            sums.iter_mut().zip(four).for_each(|(sum, entry)| *sum += price(entry));
        }
        let gain = sums.iter().sum::<f32>() - self.cost;
        let change = (gain / (stride * self.stiffness)).max(-self.amount);
        if change != 0.0 {
            self.amount += change;
            self.shift(rows, change);
        }
        self.amount > 0.0
    }

    fn shift(&self, rows: &mut [MovingRow], amount: f32) {
        for &(row, times) in &self.entries {
            let MovingRow { free, rate, .. } = &mut rows[row as usize];
            *free -= *rate * times * amount;
        }
    }
}

fn mean_reach<'r>(rows: impl ExactSizeIterator<Item = &'r Row>) -> f32 {
    let count = rows.len() as f32;
    rows.map(|row| row.reach).sum::<f32>() / count
}
