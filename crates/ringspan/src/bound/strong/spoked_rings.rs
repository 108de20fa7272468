//! Prices spoked rings as q-routes through their gateway, over sites no nearer to a hub.
//!
//! That takes a table for each gateway. To keep the tables small, nearby gateways first share one
//! in which a walk may leave from any of them and end at any other. A site that no such walk
//! visits at negative reduced cost is of no use to any of their rings.

use rayon::prelude::*;

use super::labelling::{self, Root, Round};
use super::minplus::LANES;
use super::model::{Model, Walk};
use super::q_paths::{QPaths, Start, Subgraph};
use super::reduced_costs::{CutCorrection, PricedColumn, PricingResult, ReducedCosts};
use crate::budget::Budget;
use crate::params::params;

params! { const PARAMS: SpokedPricingParams {
    /// Steps of partial pricing between two full ones. With more, the regions fall behind.
    max_partial_steps: usize = 7,
    /// A gateway's region starts with this many groups' worth of sites.
    groups_in_region: f64 = 1.5,
    /// A region takes the sites least in this many times their link to the gateway, less their
    /// spoke. Sites far from the hub cost a ring nothing in spokes.
    link_weight: i32 = 3,
    /// Smaller clusters are not quartered: a shared table costs two of a gateway's own.
    max_leaf_size: usize = 6,
    /// More gateways than this lie too far apart to rule out any site.
    max_screened: usize = 100,
}}

/// What the allocations for one table take, in steps of the inner loop.
const WORK_PER_TABLE: usize = 400;

/// Gateways near each other, quartered again and again.
enum Cluster {
    One(u16),
    Several { gateways: Vec<u16>, parts: Vec<Cluster> },
}

pub(super) struct SpokedRings<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    clusters: Cluster,
    /// By gateway, its nearest sites and those where its good rings have been.
    regions: Vec<Vec<u16>>,
    /// The steps and the work that partial pricing may take before the next full one.
    partial_left: (usize, u64),
}

impl<'a> SpokedRings<'a> {
    /// The regions, which only partial pricing uses, stay empty once the budget is spent.
    pub fn new(model: &'a Model, budget: &'a Budget) -> Self {
        let in_group = (model.len() * model.weights.capacity) as f64 / model.weights.total() as f64;
        let size = ((PARAMS.groups_in_region * in_group) as usize).max(LANES / 2);
        let region = |gateway: usize| {
            if budget.spent() {
                return Vec::new();
            }
            let mut sites: Vec<u16> = (0..gateway as u16).collect();
            let remoteness = |site: usize| {
                PARAMS.link_weight * model.links_of(gateway)[site] - model.spokes[site]
            };
            sites.sort_by_key(|&site| remoteness(site.into()));
            sites[..size.min(gateway)].to_vec()
        };
        Self {
            model,
            budget,
            partial_left: (PARAMS.max_partial_steps / 2, u64::MAX),
            clusters: Cluster::new(model, (0..model.len() as u16).collect()),
            regions: (0..model.len()).into_par_iter().map(region).collect(),
        }
    }

    /// Prices all rings if `in_full`, or if partial pricing has had as much work as that takes.
    /// Within a `round` of labelling only `in_full` decides, and each gateway's table guides its labels.
    pub fn price(
        &mut self,
        costs: &ReducedCosts,
        round: Option<&Round>,
        in_full: bool,
    ) -> Option<PricingResult> {
        let pricing = Pricing { model: self.model, costs, round, budget: self.budget };
        let (steps, work) = self.partial_left;
        if !in_full && (round.is_some() || steps > 0 && work > 0) {
            // Partial pricing finds the best ring of each gateway in its region, and proves
            // nothing.
            let regions = self.regions.par_iter().enumerate();
            let parts = regions.map(|(gateway, region)| pricing.through(gateway as u16, region));
            let priced: PricingResult = parts.collect::<Option<Vec<_>>>()?.into_iter().collect();
            self.partial_left = (steps.saturating_sub(1), work.saturating_sub(priced.work));
            return Some(PricingResult { complete: false, ..priced });
        }
        let priced = pricing.within(&self.clusters, &Vec::from_iter(0..self.model.len() as u16))?;
        for walk in
            priced.columns.iter().chain(&priced.spare).filter_map(|column| column.walk.as_ref())
        {
            let region = &mut self.regions[usize::from(walk.first)];
            for &(_, site) in &walk.steps {
                if !region.contains(&site) {
                    region.push(site);
                }
            }
        }
        self.partial_left = (PARAMS.max_partial_steps, priced.work);
        Some(priced)
    }
}

impl Cluster {
    fn new(model: &Model, gateways: Vec<u16>) -> Self {
        if let [gateway] = gateways[..] {
            return Self::One(gateway);
        }
        let parts = if gateways.len() <= PARAMS.max_leaf_size {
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
    costs: &'a ReducedCosts,
    round: Option<&'a Round<'a>>,
    budget: &'a Budget<'a>,
}

impl Pricing<'_> {
    /// One column for each gateway of the cluster. `sites` ascend.
    fn within(&self, cluster: &Cluster, sites: &[u16]) -> Option<PricingResult> {
        let beyond = |gateway: u16| &sites[..sites.partition_point(|&site| site < gateway)];
        let (gateways, parts) = match cluster {
            Cluster::One(gateway) => return self.through(*gateway, beyond(*gateway)),
            Cluster::Several { gateways, parts } => (gateways, parts),
        };
        let mut sites = beyond(gateways.iter().copied().max()?).to_vec();
        let mut screening = PricingResult { complete: true, ..PricingResult::default() };
        if gateways.len() <= PARAMS.max_screened && sites.len() > 2 * LANES {
            screening.work = self.screen(gateways, &mut sites)?;
            self.round.map_or(Some(()), |round| round.spend(screening.work))?;
        }
        let parts: Option<Vec<_>> =
            parts.par_iter().map(|part| self.within(part, &sites)).collect();
        Some(parts?.into_iter().chain([screening]).collect())
    }

    /// Drops the sites on no ring of negative reduced cost through `gateways`; returns the work.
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
        let (kept, valid, work) = self.on_q_paths(sites, &[], &starts, room, |paths| {
            let cutoff = self.round.map_or(0, |round| round.settings.cutoff);
            let gains = |index| paths.meeting(index, room).is_some_and(|ring| ring.value < cutoff);
            (0..sites.len()).filter(|&index| gains(index)).map(|index| sites[index]).collect()
        })?;
        let work = work + (room * sites.len() / 2) as u64;
        if valid {
            *sites = kept;
        }
        Some(work)
    }

    /// The best ring through `gateway` and some of `sites`.
    fn through(&self, gateway: u16, sites: &[u16]) -> Option<PricingResult> {
        let room = self.model.weights.capacity - self.model.weights.of[usize::from(gateway)];
        let corrections = self.costs.corrections(gateway, sites);
        let correct =
            |index: usize| corrections.iter().map(|correction| correction[index]).sum::<i32>();
        let links = self.links_from(gateway, sites).enumerate();
        let costs = links.map(|(index, link)| link + correct(index)).collect();
        let start = Start { level: 0, costs };
        if let Some(round) = self.round {
            return self.labelled(round, gateway, sites, &corrections, start);
        }
        let (ring, complete, work) =
            self.on_q_paths(sites, &corrections, &[start], room / 2, |paths| {
                let meetings = (0..sites.len()).filter_map(|middle| paths.meeting(middle, room));
                let best = meetings.min_by_key(|meeting| meeting.value)?;
                let walk = paths.sites(&best).map(|ring| {
                    let ring = ring.into_iter().map(|index| sites[usize::from(index)]);
                    Walk::along(&std::iter::once(gateway).chain(ring).collect::<Vec<_>>())
                });
                let reduced_cost = i64::from(best.value + self.spoke(gateway));
                Some(PricedColumn { reduced_cost, walk })
            })?;
        let lone = self.costs.lone(self.model, gateway.into());
        let column = ring.filter(|ring| ring.reduced_cost < lone.reduced_cost).unwrap_or(lone);
        Some(PricingResult { columns: vec![column], spare: Vec::new(), complete, work })
    }

    fn labelled(
        &self,
        round: &Round,
        gateway: u16,
        sites: &[u16],
        corrections: &[CutCorrection],
        start: Start,
    ) -> Option<PricingResult> {
        let (links, valid) = self.costs.ring_links(self.model.format, sites, corrections);
        round.spend(setup_work(sites, corrections))?;
        let fixed_cost = self.spoke(gateway);
        let root = Root { gateway: Some(gateway), sites, links: &links, start, fixed_cost };
        let mut priced = labelling::rings(round, &root)?;
        priced.complete &= valid;
        priced.columns.push(round.lone(gateway.into()));
        priced.columns.sort_by_key(|column| column.reduced_cost);
        priced.spare.extend(priced.columns.drain(1..));
        Some(priced)
    }

    /// What `read` makes of the paths among `sites`, whether they are valid, and the work.
    fn on_q_paths<T>(
        &self,
        sites: &[u16],
        corrections: &[CutCorrection],
        starts: &[Start],
        levels: usize,
        read: impl FnOnce(&QPaths) -> T,
    ) -> Option<(T, bool, u64)> {
        let Model { format, weights, .. } = self.model;
        let (links, valid) = self.costs.ring_links(*format, sites, corrections);
        let weights: Vec<usize> = sites.iter().map(|&site| weights.of[usize::from(site)]).collect();
        let subgraph = Subgraph { format: *format, links: &links, weights: &weights };
        let paths = QPaths::new(subgraph, starts, levels, self.budget)?;
        Some((read(&paths), valid && paths.valid, paths.work + setup_work(sites, corrections)))
    }

    /// What a ring pays besides its links. The spoke enters the gateway's cuts too.
    fn spoke(&self, gateway: u16) -> i32 {
        let gateway = usize::from(gateway);
        self.model.spokes[gateway] + self.costs.group - self.costs.cut_duals[gateway]
    }

    fn links_from(&self, gateway: u16, sites: &[u16]) -> impl Iterator<Item = i32> {
        let (links, duals) = (self.costs.links_of(gateway.into()), &self.costs.half_duals);
        let own = duals[usize::from(gateway)];
        sites.iter().map(move |&site| links[usize::from(site)] - duals[usize::from(site)] - own)
    }
}

fn setup_work(sites: &[u16], corrections: &[CutCorrection]) -> u64 {
    (WORK_PER_TABLE + sites.len().pow(2) * (8 + corrections.len()) / 8) as u64
}

#[cfg(test)]
impl<'a> SpokedRings<'a> {
    /// Gives every gateway a table of all sites beyond it.
    pub fn unscreened(model: &'a Model, budget: &'a Budget) -> Self {
        // A cluster that names too many gateways is not screened.
        let gateways = vec![model.len() as u16; PARAMS.max_screened + 1];
        let parts = (0..model.len() as u16).map(Cluster::One).collect();
        Self { clusters: Cluster::Several { gateways, parts }, ..Self::new(model, budget) }
    }
}
