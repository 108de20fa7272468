//! Prices spoked rings as q-routes through their gateway, over sites no nearer to a hub.
//!
//! That takes a table for each gateway. To keep the tables small, nearby gateways first share one
//! in which a walk may leave from any of them and end at any other. A site that no such walk
//! visits with a gain is of no use to any of their rings.

use rayon::prelude::*;

use super::minplus::LANES;
use super::model::{Model, Walk};
use super::paths::{Ground, Paths, Start};
use super::prices::{Offer, Offers, Prices, Waiver};
use crate::budget::Budget;

/// Rings are priced in full after this many partial steps at most, or the regions fall behind.
const MOST_PARTIAL_STEPS: usize = 7;
/// A gateway's region starts with this many groups' worth of sites.
const GROUPS_IN_REGION: f64 = 1.5;
/// A region favours sites far from the hub, which cost a ring nothing in spokes: a site may be
/// one farther from the gateway for being this much farther out.
const OUTWARD_TRADE: i32 = 3;
/// A shared table costs two of a gateway's own, so quarters of fewer gateways would not repay it.
const LARGEST_UNSPLIT: usize = 6;
/// More gateways than this lie too far apart to rule out any site.
const LARGEST_SCREENED: usize = 100;
/// What the allocations for one table take, in steps of the inner loop.
const WORK_PER_TABLE: usize = 400;

/// Gateways near each other, quartered again and again.
enum Cluster {
    One(u16),
    Several { gateways: Vec<u16>, parts: Vec<Cluster> },
}

pub(super) struct SpokedRings<'a> {
    model: &'a Model<'a>,
    clusters: Cluster,
    /// By gateway, its nearest sites and those where its good rings have been.
    regions: Vec<Vec<u16>>,
    /// The steps and the work that partial pricing may take before the next full one.
    partial_left: (usize, u64),
}

impl<'a> SpokedRings<'a> {
    /// The regions, which only partial pricing uses, stay empty once the budget is spent.
    pub fn new(model: &'a Model, budget: &Budget) -> Self {
        let in_group = (model.len() * model.weights.capacity) as f64 / model.weights.total() as f64;
        let size = ((GROUPS_IN_REGION * in_group) as usize).max(LANES / 2);
        let region = |gateway: usize| {
            if budget.spent() {
                return Vec::new();
            }
            let mut sites: Vec<u16> = (0..gateway as u16).collect();
            let remoteness =
                |site: usize| OUTWARD_TRADE * model.links_of(gateway)[site] - model.spokes[site];
            sites.sort_by_key(|&site| remoteness(site.into()));
            sites[..size.min(gateway)].to_vec()
        };
        Self {
            model,
            partial_left: (MOST_PARTIAL_STEPS / 2, u64::MAX),
            clusters: Cluster::new(model, (0..model.len() as u16).collect()),
            regions: (0..model.len()).into_par_iter().map(region).collect(),
        }
    }

    /// Prices all rings if `in_full`, or if partial pricing has had as much work as that takes.
    pub fn price(&mut self, prices: &Prices, budget: &Budget, in_full: bool) -> Option<Offers> {
        let (steps, work) = self.partial_left;
        if in_full || steps == 0 || work == 0 {
            let offers = self.all(prices, budget)?;
            self.partial_left = (MOST_PARTIAL_STEPS, offers.work);
            return Some(offers);
        }
        let offers = self.nearby(prices, budget)?;
        self.partial_left = (steps - 1, work.saturating_sub(offers.work));
        Some(offers)
    }

    /// The best ring of each gateway within its region. This is quick, but proves nothing.
    fn nearby(&self, prices: &Prices, budget: &Budget) -> Option<Offers> {
        let pricing = Pricing { model: self.model, prices, budget };
        let regions = self.regions.par_iter().enumerate();
        let offers = regions.map(|(gateway, region)| pricing.through(gateway as u16, region));
        let offers: Offers = offers.collect::<Option<Vec<_>>>()?.into_iter().collect();
        Some(Offers { complete: false, ..offers })
    }

    /// The best ring of each gateway, if it gains. Its sites join the gateway's region.
    fn all(&mut self, prices: &Prices, budget: &Budget) -> Option<Offers> {
        let model = self.model;
        let sites: Vec<u16> = (0..model.len() as u16).collect();
        let offers = Pricing { model, prices, budget }.within(&self.clusters, &sites)?;
        for walk in offers.offers.iter().filter_map(|offer| offer.walk.as_ref()) {
            let region = &mut self.regions[usize::from(walk.first)];
            for &(_, site) in &walk.steps {
                if !region.contains(&site) {
                    region.push(site);
                }
            }
        }
        Some(offers)
    }
}

impl Cluster {
    fn new(model: &Model, gateways: Vec<u16>) -> Self {
        if let [gateway] = gateways[..] {
            return Self::One(gateway);
        }
        let parts = if gateways.len() <= LARGEST_UNSPLIT {
            gateways.iter().map(|&gateway| Self::One(gateway)).collect()
        } else {
            let quarters = halves(model, &gateways).map(|half| halves(model, &half));
            quarters.into_iter().flatten().map(|quarter| Self::new(model, quarter)).collect()
        };
        Self::Several { gateways, parts }
    }
}

/// Splits two or more sites by which of two distant ones they are nearer to.
fn halves(model: &Model, sites: &[u16]) -> [Vec<u16>; 2] {
    let link = |a: u16, b: u16| model.links_of(a.into())[usize::from(b)];
    let farthest = |from| sites.iter().copied().max_by_key(|&to| link(from, to)).unwrap_or(from);
    let (west, mut sites) = (farthest(sites[0]), sites.to_vec());
    let east = farthest(west);
    sites.sort_by_key(|&site| link(west, site) - link(east, site));
    let eastern = sites.split_off(sites.len() / 2);
    [sites, eastern]
}

struct Pricing<'a> {
    model: &'a Model<'a>,
    prices: &'a Prices,
    budget: &'a Budget<'a>,
}

impl Pricing<'_> {
    /// One offer for each gateway of the cluster. `sites` ascend.
    fn within(&self, cluster: &Cluster, sites: &[u16]) -> Option<Offers> {
        let beyond = |gateway: u16| &sites[..sites.partition_point(|&site| site < gateway)];
        let (gateways, parts) = match cluster {
            Cluster::One(gateway) => return self.through(*gateway, beyond(*gateway)),
            Cluster::Several { gateways, parts } => (gateways, parts),
        };
        let mut sites = beyond(gateways.iter().copied().max()?).to_vec();
        let mut screening = Offers { offers: Vec::new(), complete: true, work: 0 };
        if gateways.len() <= LARGEST_SCREENED && sites.len() > 2 * LANES {
            screening.work = self.screen(gateways, &mut sites)?;
        }
        let parts: Option<Vec<_>> =
            parts.par_iter().map(|part| self.within(part, &sites)).collect();
        Some(parts?.into_iter().chain([screening]).collect())
    }

    /// Drops the sites that no ring through one of `gateways` visits with a gain; returns the work.
    fn screen(&self, gateways: &[u16], sites: &mut Vec<u16>) -> Option<u64> {
        let weight = |&gateway: &u16| self.model.weights.of[usize::from(gateway)];
        let lightest = gateways.iter().map(weight).min()?;
        let room = self.model.weights.capacity - lightest;
        // Each end of a walk bears half of its gateway's spoke and weight, rounded down.
        let start = |gateway: &u16| {
            let half = self.spoke(*gateway).div_euclid(2);
            let costs = self.links_from(*gateway, sites).map(|link| link + half).collect();
            Start { level: (weight(gateway) - lightest) / 2, costs }
        };
        let starts: Vec<Start> = gateways.iter().map(start).collect();
        let (kept, sound, work) = self.on_paths(sites, &[], &starts, room, |paths| {
            let gains = |index| paths.meeting(index, room).is_some_and(|ring| ring.value < 0);
            (0..sites.len()).filter(|&index| gains(index)).map(|index| sites[index]).collect()
        })?;
        let work = work + (room * sites.len() / 2) as u64;
        if sound {
            *sites = kept;
        }
        Some(work)
    }

    /// The best ring through `gateway` and some of `sites`.
    fn through(&self, gateway: u16, sites: &[u16]) -> Option<Offers> {
        let room = self.model.weights.capacity - self.model.weights.of[usize::from(gateway)];
        let waivers = self.prices.waivers(gateway, sites);
        let waived = |index: usize| waivers.iter().map(|waiver| waiver[index]).sum::<i32>();
        let links = self.links_from(gateway, sites).enumerate();
        let costs = links.map(|(index, link)| link + waived(index)).collect();
        let start = Start { level: 0, costs };
        let (ring, complete, work) =
            self.on_paths(sites, &waivers, &[start], room / 2, |paths| {
                let meetings = (0..sites.len()).filter_map(|middle| paths.meeting(middle, room));
                let best = meetings.min_by_key(|meeting| meeting.value)?;
                let walk = paths.sites(&best).map(|ring| {
                    let ring = ring.into_iter().map(|index| sites[usize::from(index)]);
                    Walk::along(&std::iter::once(gateway).chain(ring).collect::<Vec<_>>())
                });
                Some(Offer { reduced_cost: i64::from(best.value + self.spoke(gateway)), walk })
            })?;
        let lone = self.prices.lone(self.model, gateway.into());
        let offer = ring.filter(|ring| ring.reduced_cost < lone.reduced_cost).unwrap_or(lone);
        Some(Offers { offers: vec![offer], complete, work })
    }

    /// What `read` makes of the paths among `sites`, whether they are sound, and the work.
    fn on_paths<T>(
        &self,
        sites: &[u16],
        waivers: &[Waiver],
        starts: &[Start],
        levels: usize,
        read: impl FnOnce(&Paths) -> T,
    ) -> Option<(T, bool, u64)> {
        let Model { format, weights, .. } = self.model;
        let (links, sound) = self.prices.ring_links(*format, sites, waivers);
        let weights: Vec<usize> = sites.iter().map(|&site| weights.of[usize::from(site)]).collect();
        let ground = Ground { format: *format, links: &links, weights: &weights };
        let paths = Paths::new(ground, starts, levels, self.budget)?;
        let setup = WORK_PER_TABLE + sites.len().pow(2) * (8 + waivers.len()) / 8;
        Some((read(&paths), sound && paths.sound, paths.work + setup as u64))
    }

    /// What a ring pays besides its links. The spoke enters the gateway's cuts too.
    fn spoke(&self, gateway: u16) -> i32 {
        let gateway = usize::from(gateway);
        self.model.spokes[gateway] + self.prices.group - self.prices.cut_prizes[gateway]
    }

    fn links_from(&self, gateway: u16, sites: &[u16]) -> impl Iterator<Item = i32> {
        let (links, prizes) = (self.prices.links_of(gateway.into()), &self.prices.half_prizes);
        let own = prizes[usize::from(gateway)];
        sites.iter().map(move |&site| links[usize::from(site)] - prizes[usize::from(site)] - own)
    }
}

#[cfg(test)]
impl<'a> SpokedRings<'a> {
    /// Gives every gateway a table of all sites beyond it.
    pub fn unscreened(model: &'a Model, budget: &Budget) -> Self {
        // A cluster that names too many gateways is not screened.
        let gateways = vec![model.len() as u16; LARGEST_SCREENED + 1];
        let parts = (0..model.len() as u16).map(Cluster::One).collect();
        Self { clusters: Cluster::Several { gateways, parts }, ..Self::new(model, budget) }
    }
}
