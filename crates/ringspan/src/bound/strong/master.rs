//! The master problem, which chooses duals that suit the columns so far. Nothing here needs to be
//! exact.
//!
//! It is a proximal bundle method: the dual of the set-partitioning LP, held near its last values
//! by a quadratic penalty. Its own dual has one value for each column and no constraint but their
//! signs, so it is solved by coordinate ascent (Hildreth's method).

use std::hash::BuildHasher;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cuts::{Cut, separate};
use super::flow::Flow;
use super::model::{Model, Walk};
use super::packing_cuts::PackingCut;
use super::reduced_costs::Duals;
use super::start::InitialDual;
use crate::budget::Budget;
use crate::graph::bits::{WORD, members};
use crate::params::params;

params! { const PARAMS: BundleParams {
    /// Sweeps over all columns in a step. More exact steps gain nothing.
    full_sweeps: usize = 2,
    /// Sweeps over the columns in use after each of those.
    active_sweeps: usize = 8,
    /// Values settle in fewer sweeps when each change goes this many times as far as is best alone.
    over_relaxation: f32 = 1.3,
    /// A cut's dual starts at zero, so it may move this many times as fast as those of its sites.
    cut_scale: f32 = 2.0,
    /// Steps out of use after which a column is dropped.
    max_column_age: u32 = 12,
    /// The same for one from tables or labels, which is dearer to find again.
    max_priced_age: u32 = 24,
    max_cut_age: u32 = 4,
    /// Every cut slows each step.
    max_cuts_per_site: usize = 2,
}}

struct Column {
    walk: Walk,
    key: u64,
    cost: f32,
    /// Rows and coefficients.
    entries: Vec<(u32, f32)>,
    /// How fast the reduced cost rises with the value, at a step size of 1.
    curvature: f32,
    value: f32,
    age: u32,
    max_age: u32,
}

/// One for each site, then one for the limit on all groups and one for each hub's, then one for
/// each packing cut and each capacity cut.
#[derive(Clone, Copy)]
struct Row {
    right_side: f32,
    /// The stability centre: the dual that the next step starts from.
    centre: f32,
    /// How far a unit of subgradient moves the dual, at a step size of 1.
    scale: f32,
    /// Minus infinity for a site and 0 for an inequality.
    floor: f32,
    age: u32,
}

/// A row during one step. It is aligned so that none straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct MovingRow {
    /// The dual before `floor` is applied.
    free: f32,
    floor: f32,
    /// How far a unit of value moves `free`.
    rate: f32,
}

pub(super) struct Master<'a> {
    model: &'a Model<'a>,
    rows: Vec<Row>,
    packing_cuts: Vec<PackingCut>,
    /// By site, the packing cuts that count a visit to it.
    packing_cuts_at: Vec<Vec<usize>>,
    cuts: Vec<Cut>,
    /// By site, a bit for each cut that holds it.
    memberships: Vec<Vec<usize>>,
    columns: Vec<Column>,
    keys: FxHashSet<u64>,
    random: Xoshiro256PlusPlus,
    /// In steps of the pricing's inner loop, or their equal in time.
    pub work: u64,
}

impl<'a> Master<'a> {
    /// Starts from a design, with a dual and a scale for each site.
    pub fn new(model: &'a Model, design: Vec<Walk>, start: &[InitialDual]) -> Self {
        let row =
            |right_side, centre, scale, floor| Row { right_side, centre, scale, floor, age: 0 };
        let site = |start: &InitialDual| {
            row(1.0, start.dual as f32, start.scale as f32, f32::NEG_INFINITY)
        };
        let mut rows: Vec<Row> = start.iter().map(site).collect();
        let most = model.max_total_groups.unwrap_or(model.len());
        let scale = mean_scale(rows.iter());
        let limits = [most].into_iter().chain(model.hub_limits().iter().map(|it| it.1));
        rows.extend(limits.map(|most| row(-(most as f32), 0.0, scale, 0.0)));
        let mut master = Self {
            model,
            rows,
            packing_cuts: Vec::new(),
            packing_cuts_at: vec![Vec::new(); model.len()],
            cuts: Vec::new(),
            memberships: vec![Vec::new(); model.len()],
            columns: Vec::new(),
            keys: FxHashSet::default(),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            work: 0,
        };
        design.into_iter().for_each(|walk| master.add(walk));
        master.columns.iter_mut().for_each(|column| column.value = 1.0);
        master
    }

    pub fn duals(&self) -> Duals<'_> {
        let mut centres = self.rows.iter().map(|row| f64::from(row.centre));
        let sites = centres.by_ref().take(self.model.len()).collect();
        let groups = centres.next().unwrap_or(0.0);
        let hubs = centres.by_ref().take(self.model.hub_limits().len()).collect();
        let packing_cuts = self.packing_cuts.iter().zip(centres.by_ref()).collect();
        Duals { sites, groups, hubs, packing_cuts, cuts: self.cuts.iter().zip(centres).collect() }
    }

    /// How far a step of size 1 moves a site's dual, on average.
    pub fn scale(&self) -> f32 {
        mean_scale(self.rows[..self.model.len()].iter())
    }

    /// The columns in use, with their values.
    pub fn used(&self) -> Vec<(&Walk, f32)> {
        let used = self.columns.iter().filter(|column| column.value > 0.0);
        used.map(|column| (&column.walk, column.value)).collect()
    }

    pub fn retain(&mut self, keep: impl Fn(&Walk) -> bool) {
        self.work += self.columns.iter().map(|it| 10 * it.walk.steps.len() as u64).sum::<u64>();
        self.columns.retain(|column| keep(&column.walk) || !self.keys.remove(&column.key));
    }

    fn first_packing_cut(&self) -> usize {
        self.model.len() + 1 + self.model.hub_limits().len()
    }

    fn first_cut(&self) -> usize {
        self.first_packing_cut() + self.packing_cuts.len()
    }

    /// Adds a group, unless one with the same links is there, in whatever order.
    pub fn add(&mut self, walk: Walk) {
        self.add_if(walk, f32::INFINITY, PARAMS.max_priced_age);
    }

    /// The same if its reduced cost is under `margin`.
    pub fn offer(&mut self, walk: Walk, margin: f32) {
        self.add_if(walk, margin, PARAMS.max_column_age);
    }

    fn add_if(&mut self, walk: Walk, margin: f32, max_age: u32) {
        let link =
            |(a, b): (usize, usize)| FxBuildHasher.hash_one((a.min(b), a.max(b))).rotate_left(7);
        let cost = self.model.cost(&walk);
        let links = self.model.links_in(&walk).map(link).map(|hash| hash.wrapping_mul(hash | 1));
        let lone = if walk.steps.is_empty() { usize::from(walk.first) } else { usize::MAX };
        let key = links.fold(FxBuildHasher.hash_one((cost, lone)), u64::wrapping_add);
        let hubs = walk.hubs.map_or(0, |(ends, _)| link((ends.first, ends.last)));
        let key = key.wrapping_add(hubs);
        if self.keys.contains(&key) {
            return;
        }
        let (cost, (entries, curvature)) = (cost as f32, self.entries(&walk));
        self.work += 100 + 20 * entries.len() as u64;
        let paid = entries.iter().map(|&(row, times)| times * self.rows[row as usize].centre);
        if cost - paid.sum::<f32>() < margin {
            self.keys.insert(key);
            let (value, age) = (0.0, 0);
            self.columns.push(Column { walk, key, cost, entries, curvature, value, age, max_age });
        }
    }

    /// The entries of a group's column, and its curvature.
    fn entries(&self, walk: &Walk) -> (Vec<(u32, f32)>, f32) {
        let first_cut = self.first_cut();
        let mut rows: Vec<usize> = walk.visits().collect();
        let mut enter = |word: usize, bits: usize| {
            rows.extend(members(bits).map(|bit| first_cut + WORD * word + bit))
        };
        let first = &self.memberships[usize::from(walk.first)];
        for (word, &bits) in first.iter().enumerate() {
            enter(word, bits);
        }
        // A spoked ring counts once in the cuts that hold its gateway, however it winds.
        let spoked = self.model.topology.closes_at_gateway();
        for (from, to) in self.model.links_in(walk) {
            let words = self.memberships[from].iter().zip(&self.memberships[to]).zip(first);
            for (word, ((from, to), first)) in words.enumerate() {
                enter(word, to & !from & if spoked { !first } else { usize::MAX });
            }
        }
        rows.sort_unstable();
        let runs = rows.chunk_by(|a, b| a == b).map(|run| (run[0] as u32, run.len() as f32));
        let limit = self.model.max_total_groups.map(|_| (self.model.len() as u32, -1.0));
        let at_hubs = walk.hubs.into_iter().flat_map(|(ends, counts)| {
            let place = |hub| self.model.hub_limits().binary_search_by_key(&hub, |it| it.0).ok();
            ends.hubs()
                .filter_map(place)
                .map(move |at| ((self.model.len() + 1 + at) as u32, -counts))
        });
        let mut touched =
            Vec::from_iter(walk.visits().flat_map(|site| &self.packing_cuts_at[site]));
        touched.sort_unstable();
        let packing = touched.chunk_by(|a, b| a == b).filter_map(|visits| {
            let cut = &self.packing_cuts[*visits[0]];
            let may_count = visits.len() > 1 || matches!(cut, PackingCut::Held(_));
            let times =
                may_count.then(|| cut.coefficient(self.model, walk)).filter(|&it| it > 0)?;
            Some(((self.first_packing_cut() + visits[0]) as u32, -(times as f32)))
        });
        let entries: Vec<_> = runs.chain(limit).chain(at_hubs).chain(packing).collect();
        let curvature = entries.iter().map(|&(row, a)| a * a * self.rows[row as usize].scale).sum();
        (entries, curvature)
    }

    /// Moves the duals, by about `step_size` times their scale at most. Returns the longest
    /// move as a part of that.
    pub fn step(&mut self, step_size: f32, budget: &Budget) -> f32 {
        let state = |row: &Row| {
            let rate = step_size * row.scale;
            MovingRow { free: row.centre + rate * row.right_side, floor: row.floor, rate }
        };
        let mut rows: Vec<MovingRow> = self.rows.iter().map(state).collect();
        self.columns.iter().filter(|column| column.value > 0.0).for_each(|column| {
            column.shift(&mut rows, column.value);
        });
        for _ in (0..PARAMS.full_sweeps).take_while(|_| !budget.spent()) {
            let mut order: Vec<usize> = (0..self.columns.len()).collect();
            for _ in 0..=PARAMS.active_sweeps {
                order.shuffle(&mut self.random);
                order.retain(|&index| {
                    let column = &mut self.columns[index];
                    self.work += column.entries.len() as u64 + 8;
                    column.improve(&mut rows, step_size / PARAMS.over_relaxation)
                });
            }
        }
        let mut moved = 0.0f32;
        for (row, state) in self.rows.iter_mut().zip(rows) {
            moved = moved.max((state.free.max(row.floor) - row.centre).abs() / state.rate);
            row.centre = state.free.max(row.floor);
            row.age = if row.centre > 0.0 { 0 } else { row.age + 1 };
        }
        self.columns.retain_mut(|column| {
            column.age = if column.value > 0.0 { 0 } else { column.age + 1 };
            column.age <= column.max_age || !self.keys.remove(&column.key)
        });
        moved
    }

    /// Drops old slack cuts and adds violated ones.
    pub fn renew_cuts(&mut self, round: usize, budget: &Budget) {
        let model = self.model;
        let used = self.used();
        let links = used.iter().map(|column| column.0.steps.len() as u64 + 1).sum::<u64>();
        let (mut fresh, work) =
            separate(model, &Flow::new(model, used.into_iter()), &self.cuts, round, budget);
        self.work += work + 25 * links;
        if budget.spent() {
            return;
        }
        let old = self.rows.split_off(self.first_cut()).into_iter().zip(self.cuts.drain(..));
        let (rows, cuts): (Vec<Row>, Vec<Cut>) =
            old.filter(|(row, _)| row.age < PARAMS.max_cut_age).unzip();
        self.rows.extend(rows);
        self.cuts = cuts;
        fresh.truncate((PARAMS.max_cuts_per_site * model.len()).saturating_sub(self.cuts.len()));
        for cut in fresh {
            let scale = mean_scale(cut.sites.iter().map(|&site| &self.rows[usize::from(site)]))
                * PARAMS.cut_scale;
            let right_side = cut.groups as f32;
            self.rows.push(Row { right_side, centre: 0.0, scale, floor: 0.0, age: 0 });
            self.cuts.push(cut);
        }
        self.memberships = vec![vec![0; self.cuts.len().div_ceil(WORD)]; model.len()];
        for (index, cut) in self.cuts.iter().enumerate() {
            for &site in &cut.sites {
                self.memberships[usize::from(site)][index / WORD] |= 1 << (index % WORD);
            }
        }
        self.renew_entries();
    }

    /// Drops old slack packing cuts and adds `fresh` ones. One that is there already keeps its dual,
    /// and remembers what both do.
    pub fn add_packing_cuts(&mut self, fresh: Vec<PackingCut>) {
        if fresh.is_empty() {
            return;
        }
        let (first, capacity_cuts) =
            (self.first_packing_cut(), self.rows.split_off(self.first_cut()));
        let old = self.rows.split_off(first).into_iter().zip(self.packing_cuts.drain(..));
        let mut kept = Vec::from_iter(old.filter(|(row, _)| row.age < PARAMS.max_cut_age));
        for cut in fresh {
            if !kept.iter_mut().any(|(_, known)| known.absorb(&cut)) {
                let sites = cut.sites(self.model).into_iter().map(|site| &self.rows[site]);
                let scale = mean_scale(sites);
                kept.push((Row { right_side: -1.0, centre: 0.0, scale, floor: 0.0, age: 0 }, cut));
            }
        }
        self.packing_cuts_at.iter_mut().for_each(Vec::clear);
        for (index, (row, cut)) in kept.into_iter().enumerate() {
            cut.sites(self.model)
                .into_iter()
                .for_each(|site| self.packing_cuts_at[site].push(index));
            self.rows.push(row);
            self.packing_cuts.push(cut);
        }
        self.rows.extend(capacity_cuts);
        self.renew_entries();
    }

    pub fn clear_packing_cuts(&mut self) {
        self.rows.drain(self.first_packing_cut()..self.first_cut());
        self.packing_cuts.clear();
        self.packing_cuts_at.iter_mut().for_each(Vec::clear);
        self.renew_entries();
    }

    fn renew_entries(&mut self) {
        let mut columns = std::mem::take(&mut self.columns);
        for column in &mut columns {
            (column.entries, column.curvature) = self.entries(&column.walk);
            self.work += 20 * column.entries.len() as u64;
        }
        self.columns = columns;
    }
}

impl Column {
    /// Sets the value to its best, given all others, and tells whether it is in use.
    fn improve(&mut self, rows: &mut [MovingRow], step_size: f32) -> bool {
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
        let change = (gain / (step_size * self.curvature)).max(-self.value);
        if change != 0.0 {
            self.value += change;
            self.shift(rows, change);
        }
        self.value > 0.0
    }

    fn shift(&self, rows: &mut [MovingRow], value: f32) {
        for &(row, times) in &self.entries {
            let MovingRow { free, rate, .. } = &mut rows[row as usize];
            *free -= *rate * times * value;
        }
    }
}

fn mean_scale<'r>(rows: impl ExactSizeIterator<Item = &'r Row>) -> f32 {
    let count = rows.len() as f32;
    rows.map(|row| row.scale).sum::<f32>() / count
}
