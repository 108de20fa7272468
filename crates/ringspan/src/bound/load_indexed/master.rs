//! Chooses duals that suit the variables so far. Nothing here needs to be exact.
//!
//! It is the proximal point method on the dual programme. Each step holds the duals near their last
//! values by a quadratic penalty, and is solved roughly by coordinate ascent (Hildreth's method).

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::basis::{Basis, LANES, Lanes};
use super::cuts::{Cut, CutPool};
use super::model::Model;
use super::separation::Flow;
use super::variable::{Entries, Variable};
use crate::bound::vector::vectorised;
use crate::budget::Budget;
use crate::params::params;

params! { const PARAMS: MasterParams {
    /// Sweeps in a step. The first takes all columns, and the others those in use.
    sweeps: usize = 3,
    /// Values settle in fewer sweeps when each change goes this many times as far as is best alone.
    over_relaxation: f32 = 1.3,
    /// Potentials differ by a group's cost and not a link's, so they move this many times as fast
    /// for each site of a group,
    potential_scale: f32 = 0.3,
    /// less by this power of the polynomial's number.
    potential_decay: f32 = 1.5,
    /// A link crosses several sets, so their duals move this many times as fast as those of sites.
    set_scale: f32 = 0.5,
    /// Rounds out of use after which a variable or a cut is dropped.
    max_age: u8 = 1,
    /// How many cuts a site may be in on average. Each slows every step.
    max_cuts_per_site: usize = 40,
}}

/// Columns are shuffled among this many neighbouring sites, whose rows stay in the cache.
const BLOCK_SITES: usize = 512;

pub(super) struct Master<'a> {
    model: &'a Model<'a>,
    pub bases: Vec<Basis>,
    /// By site.
    pub variables: Vec<Vec<Variable>>,
    pub site_duals: Vec<Lanes>,
    /// By site, the cost of a link among its neighbours, which is the unit of its steps.
    pub spacings: Vec<f32>,
    /// Those within the first half of the sites, then those that span both, then the rest.
    pub pool: CutPool,
    pub cut_duals: Vec<f32>,
    /// By cut: the unit of its steps, and the rounds since it had a dual.
    cut_states: Vec<(f32, u8)>,
    /// How much faster than the spacing each lane moves.
    lane_scales: Lanes,
}

/// A cut during a round.
#[derive(Clone, Copy)]
struct CutRow {
    /// The dual, unless it is negative.
    free: f32,
    /// How far a unit of value moves `free`.
    rate: f32,
}

struct Column {
    lanes: [Lanes; 2],
    sites: [u32; 2],
    /// How far a unit of value moves the duals of each site.
    rates: [f32; 2],
    cost: f32,
    value: f32,
    /// The change in value for a unit of reduced cost.
    step: f32,
    /// Where its cuts stand in the block.
    cuts: [u32; 2],
    /// Among the variables of its first site.
    index: u32,
}

#[derive(Default)]
struct Block {
    columns: Vec<Column>,
    cuts: Vec<(u32, f32)>,
    /// The columns that have been in use since the last full sweep.
    active: Vec<u32>,
}

/// Some of the rows, from these numbers on.
struct Rows<'a> {
    sites: &'a mut [Lanes],
    cuts: &'a mut [CutRow],
    first: [usize; 2],
    lane_scales: Lanes,
}

impl<'a> Master<'a> {
    pub fn new(
        model: &'a Model,
        spacings: Vec<f32>,
        duals: impl Fn(usize, Basis) -> Lanes,
    ) -> Self {
        let bases: Vec<Basis> = (0..model.len()).map(|site| Basis::new(model, site)).collect();
        let weight = PARAMS.potential_scale * model.group_size();
        let shift = usize::from(!model.topology.has_rings());
        let scale = |lane: usize| match lane {
            0 => 1.0,
            _ => weight / libm::powf((lane - shift).max(1) as f32, PARAMS.potential_decay),
        };
        Self {
            model,
            variables: vec![Vec::new(); model.len()],
            site_duals: bases.iter().enumerate().map(|(site, &it)| duals(site, it)).collect(),
            bases,
            spacings,
            pool: CutPool::new(model, Vec::new()),
            cut_duals: Vec::new(),
            cut_states: Vec::new(),
            lane_scales: std::array::from_fn(scale),
        }
    }

    /// Which half of the sites a cut lies in: 0, 2, or 1 for both.
    fn side(&self, cut: &Cut) -> usize {
        let is_late = |site: &&u32| **site as usize >= self.model.len() / 2;
        [cut.sites().first(), cut.sites().last()].into_iter().flatten().filter(is_late).count()
    }

    /// Takes `steps` proximal steps of this size, and returns the work.
    pub fn improve(&mut self, size: f32, steps: usize, seed: u64, budget: &Budget) -> u64 {
        let (count, lane_scales) = (self.model.len(), self.lane_scales);
        let ends = self.model.topology.connectivity() as f32;
        let mut sites = self.site_duals.clone();
        sites.iter_mut().zip(&self.spacings).for_each(|(row, unit)| row[0] += 2.0 * size * unit);
        let row = |index: usize| {
            let rate = size * self.cut_states[index].0;
            let need = ends * self.pool.cuts[index].need() as f32;
            CutRow { free: self.cut_duals[index] + rate * need, rate }
        };
        let mut cuts: Vec<CutRow> = (0..self.cut_duals.len()).map(row).collect();
        let shared = [1, 2].map(|side| self.pool.cuts.partition_point(|it| self.side(it) < side));
        let mut blocks: [Vec<Block>; 3] = Default::default();
        let starts = (0..count).into_par_iter().step_by(BLOCK_SITES);
        let made: Vec<_> = starts.map(|at| self.blocks(at, size, &cuts, shared, seed)).collect();
        made.into_iter()
            .for_each(|it| blocks.iter_mut().zip(it).for_each(|(all, it)| all.push(it)));
        let mut rows = Rows { sites: &mut sites, cuts: &mut cuts, first: [0; 2], lane_scales };
        let mut work = 0;
        for block in blocks.iter().flatten() {
            block.columns.iter().for_each(|column| rows.shift(column, &block.cuts, column.value));
            work += (8 * block.columns.len() + block.cuts.len()) as u64;
        }
        for _ in (0..steps).take_while(|_| !budget.spent()) {
            for sweep in 0..PARAMS.sweeps {
                let is_full = sweep == 0;
                // The halves share no row, so the result does not depend on the threads.
                let [early, both, late] = &mut blocks;
                let (early_sites, late_sites) = rows.sites.split_at_mut(count / 2);
                let (early_cuts, late_cuts) = rows.cuts.split_at_mut(shared[1]);
                let half = |sites, cuts, first, blocks| {
                    Rows { sites, cuts, first, lane_scales }.sweep(blocks, is_full)
                };
                rayon::join(
                    || half(early_sites, early_cuts, [0; 2], early),
                    || half(late_sites, late_cuts, [count / 2, shared[1]], late),
                );
                rows.sweep(both, is_full);
            }
            // The values stay, so the next step begins as far from its centre as this one ended.
            for (free, centre) in
                rows.sites.as_flattened_mut().iter_mut().zip(self.site_duals.as_flattened_mut())
            {
                let change = *free - *centre;
                (*free, *centre) = (*free + change, *centre + change);
            }
            for (CutRow { free, .. }, centre) in rows.cuts.iter_mut().zip(&mut self.cut_duals) {
                let change = (*free - *centre).max(-*centre);
                (*free, *centre) = (*free + change, *centre + change);
            }
        }
        for column in blocks.iter().flatten().flat_map(|block| &block.columns) {
            let variable = &mut self.variables[column.sites[0] as usize][column.index as usize];
            variable.value = column.value;
            variable.age = if column.value > 0.0 { 0 } else { variable.age + 1 };
        }
        self.variables
            .iter_mut()
            .for_each(|it| it.retain(|variable| variable.age <= PARAMS.max_age));
        work * (steps * PARAMS.sweeps + 15) as u64
    }

    /// The columns of the sites from `first` on, by the half that their rows lie in.
    fn blocks(
        &self,
        first: usize,
        size: f32,
        rows: &[CutRow],
        shared: [usize; 2],
        seed: u64,
    ) -> [Block; 3] {
        let (model, mut blocks, mut cuts) = (self.model, <[Block; 3]>::default(), Vec::new());
        for site in first..model.len().min(first + BLOCK_SITES) {
            for (index, variable) in self.variables[site].iter().enumerate() {
                cuts.clear();
                let Entries { cost, sites, lanes } =
                    variable.kind.entries(model, &self.bases, site);
                variable.kind.cut_entries(model, &self.pool, site, &mut cuts);
                let rates = sites.map(|site| size * self.spacings[site]);
                let square =
                    |end: usize, lane: usize| rates[end] * lanes[end][lane] * lanes[end][lane];
                let at_sites = (0..LANES)
                    .map(|lane| self.lane_scales[lane] * (square(0, lane) + square(1, lane)));
                let at_cuts =
                    cuts.iter().map(|&(cut, entry)| entry * entry * rows[cut as usize].rate);
                let curvature: f32 = at_sites.chain(at_cuts).sum();
                let side = sites.iter().filter(|&&site| site >= model.len() / 2).count();
                let side_of =
                    |cut: u32| shared.iter().filter(|&&first| cut as usize >= first).count();
                let is_shared = cuts.iter().any(|&(cut, _)| side_of(cut) != side);
                let block = &mut blocks[if is_shared { 1 } else { side }];
                block.columns.push(Column {
                    lanes,
                    sites: sites.map(|site| site as u32),
                    rates,
                    cost: cost as f32,
                    value: variable.value,
                    step: if curvature > 0.0 { PARAMS.over_relaxation / curvature } else { 0.0 },
                    cuts: [0, cuts.len()].map(|more| (block.cuts.len() + more) as u32),
                    index: index as u32,
                });
                block.cuts.extend(&cuts);
            }
        }
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed << 32 | first as u64);
        blocks.iter_mut().for_each(|block| block.columns.shuffle(&mut random));
        blocks
    }

    /// Drops old slack cuts and adds violated ones. Returns the work.
    pub fn renew_cuts(&mut self, round: usize) -> u64 {
        let model = self.model;
        let fresh = Flow::new(model, &self.variables).separate(round, &self.pool.cuts);
        let old = std::mem::take(&mut self.pool.cuts)
            .into_iter()
            .zip(&self.cut_duals)
            .zip(&self.cut_states);
        let mut cuts: Vec<(Cut, f32, (f32, u8))> = old
            .map(|((cut, &dual), &(unit, age))| {
                (cut, dual, (unit, if dual > 0.0 { 0 } else { age + 1 }))
            })
            .filter(|(_, _, (_, age))| *age <= PARAMS.max_age)
            .collect();
        let mut members: usize = cuts.iter().map(|cut| cut.0.sites().len()).sum();
        for cut in fresh {
            members += cut.sites().len();
            if members > PARAMS.max_cuts_per_site * model.len() {
                break;
            }
            let scale = if matches!(cut, Cut::Capacity(_)) { PARAMS.set_scale } else { 1.0 };
            let size = cut.sites().len() as f32;
            let spacing =
                cut.sites().iter().map(|&site| self.spacings[site as usize]).sum::<f32>() / size;
            cuts.push((cut, 0.0, (scale * spacing, 0)));
        }
        cuts.sort_by_key(|cut| (self.side(&cut.0), cut.0.sites()[0]));
        (self.cut_duals, self.cut_states) = cuts.iter().map(|cut| (cut.1, cut.2)).unzip();
        self.pool = CutPool::new(model, cuts.into_iter().map(|cut| cut.0).collect());
        (2000 * model.len() + 50 * members) as u64
    }
}

impl Rows<'_> {
    /// Sets each value to its best, given all others; unless `is_full`, only those in use.
    fn sweep(&mut self, blocks: &mut [Block], is_full: bool) {
        vectorised(
            #[inline(always)]
            || {
                for Block { columns, cuts, active } in blocks {
                    if is_full {
                        active.clear();
                        active.extend(0..columns.len() as u32);
                    }
                    let mut kept = 0;
                    for at in 0..active.len() {
                        let column = &mut columns[active[at] as usize];
                        let change = (self.gain(column, cuts) * column.step).max(-column.value);
                        if change != 0.0 {
                            column.value += change;
                            self.shift(column, cuts, change);
                        }
                        if change != 0.0 || column.value > 0.0 {
                            active[kept] = active[at];
                            kept += 1;
                        }
                    }
                    active.truncate(kept);
                }
            },
        );
    }

    /// Minus the reduced cost.
    #[inline(always)]
    fn gain(&self, column: &Column, cuts: &[(u32, f32)]) -> f32 {
        let a = &self.sites[column.sites[0] as usize - self.first[0]];
        let b = &self.sites[column.sites[1] as usize - self.first[0]];
        let mut sums = [0.0; LANES];
        for lane in 0..LANES {
            sums[lane] = a[lane] * column.lanes[0][lane] + b[lane] * column.lanes[1][lane];
        }
        let mut width = LANES;
        while width > 1 {
            width /= 2;
            for lane in 0..width {
                sums[lane] += sums[lane + width];
            }
        }
        let mut duals = 0.0;
        for &(cut, entry) in &cuts[column.cuts[0] as usize..column.cuts[1] as usize] {
            let free = self.cuts[cut as usize - self.first[1]].free;
            duals += entry * if free > 0.0 { free } else { 0.0 };
        }
        sums[0] - column.cost + duals
    }

    #[inline(always)]
    fn shift(&mut self, column: &Column, cuts: &[(u32, f32)], value: f32) {
        for end in 0..2 {
            let row = &mut self.sites[column.sites[end] as usize - self.first[0]];
            let (old, lanes, by) = (*row, column.lanes[end], value * column.rates[end]);
            *row =
                std::array::from_fn(|lane| old[lane] - by * self.lane_scales[lane] * lanes[lane]);
        }
        for &(cut, entry) in &cuts[column.cuts[0] as usize..column.cuts[1] as usize] {
            let CutRow { free, rate } = &mut self.cuts[cut as usize - self.first[1]];
            *free -= *rate * entry * value;
        }
    }
}
