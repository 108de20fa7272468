//! The duals as tables of integers. A bound holds whatever they contain.
//!
//! Between two levels a potential is linear. A capacity cut's dual becomes a toll on each link
//! inside its set, and that of a two-cycle cut a toll on its link. The potentials rise to make up.

use std::ops::Range;

use rayon::prelude::*;

use super::basis::{Basis, Lanes};
use super::cuts::{CutPool, Remainder};
use super::model::{LIMIT, Model, PARTS};
use super::two_cycles::{Band, TwoCycleCut};
use super::vector::{CHUNK, max_difference};

pub(super) struct Potentials<'a> {
    pub model: &'a Model<'a>,
    pub pool: &'a CutPool,
    /// By cut. None is negative, and those of the sets around a site sum to `LIMIT` at most.
    pub tolls: Vec<i32>,
    band_tolls: Vec<Vec<BandToll>>,
    /// The length of a site's row in each table.
    pub width: usize,
    /// By site and load, what the site pays of a link that leaves it. The site's own weight counts.
    leave: Vec<i32>,
    /// The same for a link that enters it. In a ring this mirrors `leave`.
    pub enter: Vec<i32>,
    /// By site, what the duals mean it to pay in all.
    pub prices: Vec<i32>,
}

/// The toll of a two-cycle cut.
pub(super) struct BandToll {
    pub neighbour: usize,
    band: Band,
    toll: f32,
}

impl BandToll {
    /// For a link that enters with this load.
    #[inline]
    pub fn at(&self, level: usize) -> i32 {
        (self.toll * self.band.weight(level)) as i32
    }
}

impl<'a> Potentials<'a> {
    pub fn new(
        model: &'a Model,
        pool: &'a CutPool,
        site_duals: &[Lanes],
        cut_duals: &[f32],
    ) -> Self {
        let ends = model.topology.connectivity() as f32;
        let mut tolls: Vec<i32> = cut_duals.iter().map(|dual| whole(ends * dual).max(0)).collect();
        for cuts in (0..model.len()).map(|site| pool.holding(site)) {
            if cuts.iter().map(|&cut| i64::from(tolls[cut as usize])).sum::<i64>() > LIMIT.into() {
                cuts.iter().for_each(|&cut| tolls[cut as usize] = 0);
            }
        }
        let at_site = |site: usize| {
            let charged = pool.two_cycles(site).filter(|&(index, _)| tolls[index] > 0);
            let toll = |(index, cut): (usize, TwoCycleCut)| BandToll {
                neighbour: cut.neighbour as usize,
                band: cut.band(model),
                toll: tolls[index] as f32,
            };
            charged.map(toll).collect()
        };
        let band_tolls = (0..model.len()).into_par_iter().with_min_len(1024).map(at_site).collect();
        let width = (model.levels + 1).next_multiple_of(CHUNK);
        let [leave, enter, prices] = Default::default();
        let blank = Self { model, pool, tolls, band_tolls, width, leave, enter, prices };
        // No link can have the loads that are never written.
        let [mut leave, mut enter] = [(); 2].map(|()| vec![-LIMIT; model.len() * width]);
        let rows = leave.par_chunks_mut(width).zip(enter.par_chunks_mut(width)).enumerate();
        let fill = |row: &mut Vec<f32>, (site, rows): (usize, (&mut [i32], &mut [i32]))| match model
            .topology
            .has_rings()
        {
            true => blank.fill_for_rings(site, &site_duals[site], row, rows.into()),
            false => blank.fill_for_trees(site, &site_duals[site], row, rows.into()),
        };
        let prices = rows.with_min_len(256).map_init(|| vec![0.0; width], fill).collect();
        Self { leave, enter, prices, ..blank }
    }

    /// Writes a site's rows, by way of `row`, and returns its price.
    fn fill_for_rings(
        &self,
        site: usize,
        duals: &Lanes,
        row: &mut [f32],
        [leave, enter]: [&mut [i32]; 2],
    ) -> i32 {
        let model = self.model;
        let held: i32 = self.pool.holding(site).iter().map(|&cut| self.tolls[cut as usize]).sum();
        Basis::new(model, site).tabulate(duals, 0.5 * held as f32, row);
        let row = &mut row[..=model.top(site)];
        for BandToll { band, toll, .. } in self.band_tolls(site) {
            row.iter_mut()
                .enumerate()
                .for_each(|(at, value)| *value += 0.5 * toll * band.weight(at));
        }
        enter.iter_mut().zip(&*row).for_each(|(slot, &value)| *slot = whole(value));
        mirror(&enter[..=model.levels], leave);
        whole(2.0 * duals[0] + held as f32)
    }

    fn fill_for_trees(
        &self,
        site: usize,
        duals: &Lanes,
        row: &mut [f32],
        [leave, enter]: [&mut [i32]; 2],
    ) -> i32 {
        let (model, basis) = (self.model, Basis::new(self.model, site));
        let (first, top) = (model.levels - model.top(site), model.top(site));
        basis.tabulate_leaving(duals, row);
        let leave = &mut leave[first..=model.levels];
        leave.iter_mut().rev().zip(&*row).for_each(|(slot, &value)| *slot = whole(value));
        basis.tabulate(duals, 0.0, row);
        let enter = &mut enter[..=top];
        enter.iter_mut().zip(&*row).for_each(|(slot, &value)| *slot = whole(value));
        for (rate, remainder) in self.tree_tolls(site) {
            leave
                .iter_mut()
                .zip(first..)
                .for_each(|(slot, at)| *slot += rate * remainder.leaving(at));
            enter.iter_mut().zip(0..).for_each(|(slot, at)| *slot -= rate * remainder.entering(at));
        }
        leave.iter_mut().chain(enter).for_each(|slot| *slot = (*slot).clamp(-LIMIT, LIMIT));
        whole(2.0 * duals[0])
    }

    /// For a cut in a tree, the toll for each unit that its remainder counts.
    #[inline]
    pub fn tree_toll(&self, cut: usize) -> (i32, Remainder) {
        let remainder = self.pool.cuts[cut].remainder();
        (self.tolls[cut] / remainder.whole(), remainder)
    }

    /// The same for the cuts that hold `site`.
    pub fn tree_tolls(&self, site: usize) -> impl Iterator<Item = (i32, Remainder)> {
        self.pool
            .holding(site)
            .iter()
            .map(|&cut| self.tree_toll(cut as usize))
            .filter(|it| it.0 > 0)
    }

    /// In a tree, what `site` pays for each load that may enter, without what makes up for tolls.
    pub fn bare_entering(&self, site: usize) -> Vec<i32> {
        let mut enter = self.entering(site)[..=self.model.top(site)].to_vec();
        for (rate, remainder) in self.tree_tolls(site) {
            enter.iter_mut().zip(0..).for_each(|(slot, at)| *slot += rate * remainder.entering(at));
        }
        enter
    }

    /// The whole chunks that hold the levels at which links are priced.
    pub fn priced_levels(&self) -> Range<usize> {
        self.model.first_level() / CHUNK * CHUNK..self.width
    }

    #[inline]
    pub fn leaving(&self, site: usize) -> &[i32] {
        &self.leave[site * self.width..][..self.width]
    }

    #[inline]
    pub fn entering(&self, site: usize) -> &[i32] {
        &self.enter[site * self.width..][..self.width]
    }

    #[inline]
    pub fn band_tolls(&self, site: usize) -> &[BandToll] {
        &self.band_tolls[site]
    }

    /// By level, the least that a gateway pays if the other sites of its ring have that load: the
    /// spoke and two link ends, less the tolls of its own links and of the sets that may hold the ring.
    pub fn gateway_prices(&self, site: usize, enter: &[i32]) -> Vec<i64> {
        let model = self.model;
        let room = model.room(site).div_ceil(PARTS);
        let mut prices = vec![0; room + 1];
        for (cut, most) in self.pool.around(model, site) {
            prices[most.min(room)] += i64::from(self.tolls[cut as usize]);
        }
        let twice = |level: usize| {
            let tolls = self.band_tolls(site).iter().map(|toll| i64::from(toll.at(level)));
            2 * i64::from(enter[level]) - tolls.sum::<i64>()
        };
        let lowest = model.levels / 2;
        let twice: Vec<i64> = (lowest..=model.top(site)).map(twice).collect();
        let mut refund = 0;
        for (others, price) in prices.iter_mut().enumerate().rev() {
            refund += *price;
            let [low, high] = model.gateway_levels(others).map(|level| twice[level - lowest]);
            *price = i64::from(model.spoke(site)) + (low + high).div_euclid(2) - refund;
        }
        for (cut, levels) in self.pool.in_pairs(model, site) {
            for others in levels.filter(|&others| others <= room) {
                prices[others] -= i64::from(self.tolls[cut]);
            }
        }
        prices
    }
}

fn whole(value: f32) -> i32 {
    (value as i32).clamp(-LIMIT, LIMIT)
}

pub(super) fn mirror(row: &[i32], image: &mut [i32]) {
    image.iter_mut().zip(row.iter().rev()).for_each(|(slot, &value)| *slot = value);
}

/// The most by which one branch pays more to enter than two of the same load together, the lighter
/// of which has the load `first`. `enter` ends at the highest load.
pub(super) fn merge_excess(enter: &[i32], first: usize) -> i32 {
    max_difference(&enter[2 * first..], &enter[first..]) - enter[first]
}
