//! Turns any potentials into a bound, by lowering them until no link at all costs less than its ends
//! pay. This file, with `model`, `potentials` and `tolls`, is all that a bound rests on.

use std::ops::Range;

use rayon::prelude::*;

use super::cuts::Cut;
use super::links::{Link, Links, Offers};
use super::model::{LIMIT, PARTS};
use super::potentials::{BandToll, Potentials, merge_excess, mirror};
use super::tolls::Tolls;
use super::vector::{CHUNK, exceeding, max_sum};
use crate::budget::Budget;
use crate::graph::kdtree::Step;
use crate::model::Cost;

/// The omitted links that one check offers for each site, at most.
const OFFERS: usize = 3;
/// Takes the rounding of a square and its root off a distance.
const SHRINK: f64 = 1.0 - 1e-9;
/// The sites between two questions whether to stop.
const BATCH: usize = 64;

/// The offers from one batch of sites in `spacing`, which `turn` chooses. It proves nothing.
pub(super) fn sample(
    potentials: &Potentials,
    listed: &Links,
    turn: usize,
    spacing: usize,
    budget: &Budget,
) -> Option<Offers> {
    let sites =
        (0..potentials.model.len()).filter(|site| (site / BATCH + turn).is_multiple_of(spacing));
    Some(lower_all(potentials, listed, &sites.collect::<Vec<_>>(), budget)?.1)
}

/// The sum of what these sites pay in any design. `None` if the budget runs out.
fn lower_all(
    potentials: &Potentials,
    listed: &Links,
    sites: &[usize],
    budget: &Budget,
) -> Option<(i128, Offers)> {
    let cells = Cells::new(potentials);
    let batch = |search: &mut Search, sites: &[usize]| {
        let lower = |&site: &usize| search.lower(site, listed.of(site));
        (!budget.spent()).then(|| sites.iter().map(lower).collect::<Vec<_>>())
    };
    let batches = sites.par_chunks(BATCH).map_init(|| Search::new(potentials, &cells), batch);
    let found: Vec<Vec<Lowered>> = batches.collect::<Option<_>>()?;
    let (mut total, mut offers) = (0, Offers { links: Vec::new(), work: 0 });
    for (&site, lowered) in sites.iter().zip(found.into_iter().flatten()) {
        total += i128::from(lowered.price);
        offers.links.extend(lowered.offers.into_iter().map(|to| (site, to)));
        offers.work += lowered.work;
    }
    Some((total, offers))
}

/// A bound on every design. The `listed` links are tried first, which only saves time.
pub(super) fn certify(
    mut potentials: Potentials,
    listed: &Links,
    budget: &Budget,
) -> Option<(Cost, Offers)> {
    let model = potentials.model;
    if !model.topology.has_rings() {
        make_subadditive(&mut potentials);
    }
    let (mut total, offers) =
        lower_all(&potentials, listed, &Vec::from_iter(0..model.len()), budget)?;
    for (index, cut) in potentials.pool.cuts.iter().enumerate() {
        let Cut::Capacity(cut) = cut else { continue };
        // The sites of rings have been charged the tolls, and those of trees have not.
        total += if model.topology.has_rings() {
            i128::from(potentials.tolls[index]) * (cut.groups as i128 - cut.sites.len() as i128)
        } else {
            let (rate, remainder) = potentials.tree_toll(index);
            i128::from(rate * remainder.whole()) * cut.groups as i128
        };
    }
    Some((model.unscale(total), offers))
}

/// Raises what a branch pays to enter each site, until two never pay less than one of their load.
fn make_subadditive(potentials: &mut Potentials) {
    let model = potentials.model;
    let raised = |site: usize| {
        let bare = potentials.bare_entering(site);
        let firsts = model.lightest..=model.top(site) / 2;
        let excess = firsts.map(|first| merge_excess(&bare, first)).fold(0, i32::max);
        let enter = potentials.entering(site).iter().zip(&bare);
        // Where that would leave the range, branches enter for nothing.
        let fits = enter.clone().all(|(&value, _)| value + excess <= LIMIT);
        enter.map(|(value, bare)| value + if fits { excess } else { -bare }).collect()
    };
    let rows: Vec<Vec<i32>> =
        (0..model.len()).into_par_iter().with_min_len(256).map(raised).collect();
    for (slots, row) in potentials.enter.chunks_mut(potentials.width).zip(rows) {
        slots[..row.len()].copy_from_slice(&row);
    }
}

/// The cells of the spatial index.
struct Cells {
    sites: Vec<Range<usize>>,
    /// By cell and level from `first` on, the most that one of its sites pays for a link to enter.
    enter: Vec<i32>,
    first: usize,
    width: usize,
}

impl Cells {
    fn new(potentials: &Potentials) -> Self {
        let model = potentials.model;
        let hull = |a: [usize; 2], b: [usize; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let sites: Vec<Range<usize>> = model
            .space
            .summarise(|slot| [slot, slot + 1], hull)
            .iter()
            .map(|it| it[0]..it[1])
            .collect();
        let first = potentials.priced_levels().start;
        let width = potentials.width - first;
        let mut enter = vec![-LIMIT; sites.len() * width];
        enter.par_chunks_mut(width).zip(&sites).for_each(|(most, sites)| {
            for site in sites.clone() {
                let row = &potentials.entering(site)[first..];
                most.iter_mut().zip(row).for_each(|(most, &value)| *most = value.max(*most));
            }
        });
        Self { sites, enter, first, width }
    }
}

/// What a site pays in any design, once its potentials are low enough.
struct Lowered {
    price: i64,
    offers: Vec<u32>,
    work: u64,
}

struct Search<'a> {
    potentials: &'a Potentials<'a>,
    cells: &'a Cells,
    tolls: Tolls,
    /// The site's potential for leaving. It is `-LIMIT` below the levels at which links are priced.
    leave: Vec<i32>,
}

impl<'a> Search<'a> {
    fn new(potentials: &'a Potentials, cells: &'a Cells) -> Self {
        Self { potentials, cells, tolls: Tolls::new(potentials), leave: vec![0; potentials.width] }
    }

    fn lower(&mut self, site: usize, listed: &[Link]) -> Lowered {
        let (potentials, model) = (self.potentials, self.potentials.model);
        let (priced, all) = (model.first_level(), potentials.priced_levels());
        let spoke = if model.topology.closes_at_gateway() { LIMIT } else { model.spoke(site) };
        let mut leave: Vec<i32> =
            potentials.leaving(site).iter().map(|&it| it.min(spoke)).collect();
        self.leave.copy_from_slice(&leave);
        self.leave[..priced].fill(-LIMIT);
        self.tolls.start_at(potentials, site);
        for link in listed {
            self.lower_by(link.to as usize, link.cost, all.clone());
        }
        let (mut offers, work) = self.lower_by_all(site);
        let work = work + (listed.len() * potentials.width) as u64;
        offers.sort_unstable_by_key(|&offer| std::cmp::Reverse(offer));
        leave[priced..].copy_from_slice(&self.leave[priced..]);
        let offers = offers.iter().take(OFFERS).map(|offer| offer.1).collect();
        Lowered { price: price(potentials, site, &leave), offers, work }
    }

    /// Lowers the potential to what the link to `other` leaves of its cost, and tells by how much.
    #[inline]
    fn lower_by(&mut self, other: usize, cost: i32, levels: Range<usize>) -> i32 {
        let excess = self.tolls.excess(self.potentials, &self.leave, other, cost, levels.clone());
        let Some((excess, enter)) = excess else { return 0 };
        levels.for_each(|level| self.leave[level] = self.leave[level].min(cost - enter[level]));
        excess
    }

    /// The same for every other site. Returns the links that mattered with their effect, and the work.
    fn lower_by_all(&mut self, site: usize) -> (Vec<(i32, u32)>, u64) {
        let (potentials, cells, model) = (self.potentials, self.cells, self.potentials.model);
        let all = potentials.priced_levels();
        let at_least = |squared: f64| model.scale(model.space.cost_at_least(squared * SHRINK));
        let (mut offers, mut work) = (Vec::new(), 0);
        // A link of at least this cost to one of these sites matters only at these levels.
        let mut known = (0, 0..0, 0..0);
        model.space.visit(site, |step| match step {
            Step::Cell { cell, squared } => {
                let (cost, enter) =
                    (at_least(squared), &cells.enter[cell * cells.width..][..cells.width]);
                work += 20 + cells.width as u64 / CHUNK as u64;
                let Some(levels) = exceeding(&self.leave[cells.first..], enter, cost) else {
                    return false;
                };
                known = (
                    cost,
                    cells.sites[cell].clone(),
                    cells.first + levels.start..cells.first + levels.end,
                );
                true
            }
            Step::Point { slot, squared } => {
                let least =
                    if cells.sites.is_empty() { model.link(site, slot) } else { at_least(squared) };
                let levels =
                    if least >= known.0 && known.1.contains(&slot) { &known.2 } else { &all };
                work += 12 + levels.len() as u64 / CHUNK as u64;
                let enter = &potentials.entering(slot)[levels.clone()];
                if max_sum(&self.leave[levels.clone()], enter) > least {
                    work += 40;
                    let effect = self.lower_by(slot, model.link(site, slot), levels.clone());
                    offers.extend((effect > 0).then_some((effect, slot as u32)));
                }
                true
            }
        });
        (offers, work)
    }
}

/// The least that `site` pays for its links in any design, given its lowered potential for leaving.
fn price(potentials: &Potentials, site: usize, leave: &[i32]) -> i64 {
    let model = potentials.model;
    if !model.topology.has_rings() {
        let mut leave = leave[..=model.levels].to_vec();
        for (rate, remainder) in potentials.tree_tolls(site) {
            leave.iter_mut().zip(0..).for_each(|(slot, at)| *slot -= rate * remainder.leaving(at));
        }
        let passing = passing_price(potentials, site, &potentials.bare_entering(site), &leave);
        // A leaf is the site at which no load enters, for nothing.
        return passing.min(price_at(potentials, site, 0, &[0], &leave));
    }
    let mut enter = vec![0; model.levels + 1];
    mirror(&leave[..=model.levels], &mut enter);
    let price = passing_price(potentials, site, &enter, leave).min(model.lone(site).into());
    match model.topology.closes_at_gateway() {
        true => potentials.gateway_prices(site, &enter).into_iter().fold(price, i64::min),
        false => price,
    }
}

/// The least of [`price_at`]. It is concave between the loads at which either end is on a level.
fn passing_price(potentials: &Potentials, site: usize, enter: &[i32], leave: &[i32]) -> i64 {
    let room = potentials.model.room(site);
    let on_levels = (0..=room).step_by(PARTS);
    let mirrored = on_levels.clone().map(|load| room - load).filter(|load| load % PARTS > 0);
    let prices = on_levels.chain(mirrored).map(|it| price_at(potentials, site, it, enter, leave));
    prices.fold(i64::MAX, i64::min)
}

/// What `site` pays if `load` enters it, less the toll of each two-cycle cut, which is due once at most.
fn price_at(
    potentials: &Potentials,
    site: usize,
    load: usize,
    enter: &[i32],
    leave: &[i32],
) -> i64 {
    let onward = load + potentials.model.weights[site];
    // Interpolation rounds down, so it gets the refunds with their signs turned.
    let refund = |toll: &BandToll| {
        let entering = interpolate(load, |level| -toll.at(level));
        entering.min(interpolate(onward, |level| -toll.at(potentials.model.levels - level)))
    };
    let refunds: i64 = potentials.band_tolls(site).iter().map(refund).sum();
    interpolate(load, |level| enter[level]) + interpolate(onward, |level| leave[level]) + refunds
}

/// The value at a load in [`PARTS`] of a function that is linear between levels, rounded down.
#[inline]
fn interpolate(load: usize, at: impl Fn(usize) -> i32) -> i64 {
    let (below, rest) = (i64::from(at(load / PARTS)), (load % PARTS) as i64);
    if rest == 0 {
        return below;
    }
    below + ((i64::from(at(load / PARTS + 1)) - below) * rest).div_euclid(PARTS as i64)
}
