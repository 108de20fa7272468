//! Greedy insertion with blinks on linked rings. A site tries the links that the step has made, and
//! then its candidates for as long as one could win.

use super::candidates::CandidateLists;
use super::linked_rings::{LinkedRings, OUT};
use super::ruin::MAX_REMOVED;
use crate::model::GroupStats;
use crate::params::params;
use crate::search::engine::{Penalties, Rng};
use crate::search::matrix::region::{Local, Region};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: RecreateParams {
    /// The probability of skipping the best place, so that one order can give several results.
    blink_rate: f64 = 0.01,
}}

/// Prices have this many binary places.
const PLACES: u32 = 24;
const UNIT: f64 = (1 << PLACES) as f64;
/// Above any price worth paying, and below that next to a site that is out.
const MAX_PRICE: f64 = -0.5 * OUT as f64;

/// A price whose lowest 16 bits are the site next to which it is had. Node 0 is a hub, and stands
/// for none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Host(i64);

impl Host {
    #[inline]
    fn new(price: i64, site: u16) -> Self {
        Self(price & !0xffff | i64::from(site))
    }

    #[inline]
    fn price(self) -> i64 {
        self.0 & !0xffff
    }

    #[inline]
    fn site(self) -> u16 {
        self.0 as u16
    }
}

/// The penalties as prices, cut off so that no sum overflows.
#[derive(Clone, Copy)]
struct Weights {
    load: i64,
    length: i64,
    sites: i64,
}

pub(super) struct Recreate {
    pub candidates: CandidateLists,
    /// By site, its rank in each order of insertion: none, heaviest, farthest and nearest first.
    ranks: Vec<[u16; 4]>,
    max_demand: f64,
}

impl Recreate {
    pub fn new<S: Shape>(state: &State<S>, rings: &LinkedRings<S>) -> Self {
        let region = state.region;
        let demands = ranks_of(region, |site| -region.demands[site as usize].0);
        let spokes = ranks_of(region, |site| region.nearest_spoke(site).into());
        let ranks = demands.into_iter().zip(spokes);
        let ranks = ranks.map(|(demand, spoke)| [0, demand, i16::MAX as u16 - spoke, spoke]);
        let max_demand = region.demands.iter().map(|it| it.0).fold(1, i64::max) as f64;
        Self { candidates: CandidateLists::new(state, rings), ranks: ranks.collect(), max_demand }
    }

    /// Returns false, with sites still out, once their prices sum to more than `allowance`.
    #[inline]
    pub fn apply<S: Shape>(
        &self,
        state: &State<S>,
        rings: &mut LinkedRings<S>,
        removed: &[u16],
        (penalties, allowance): (&Penalties, f64),
        rng: &mut Rng,
    ) -> bool {
        let region = state.region;
        let weight =
            |weight: f64, most: f64| (weight * UNIT).min((1u64 << 60) as f64 / most) as i64;
        let mut weights = Weights {
            load: weight(penalties.load.weight, self.max_demand).max(1),
            length: 0,
            sites: 0,
        };
        if region.limits_more_than_load {
            weights.length = weight(penalties.length.weight, 4.0 * MAX_PRICE);
            weights.sites = weight(penalties.sites.weight, 1.0);
        }
        let mut allowance = (allowance.clamp(-MAX_PRICE, MAX_PRICE) * UNIT) as i64;
        let blinks_at = (rng.uniform() / PARAMS.blink_rate) as u32 as usize;
        let sorted = match removed.len() {
            ..=16 => self.sorted::<16>(removed, rng),
            _ => self.sorted::<MAX_REMOVED>(removed, rng),
        };
        for (turn, &site) in sorted[..removed.len()].iter().enumerate() {
            let ceiling = Host::new(allowance.min((MAX_PRICE * UNIT) as i64), 0);
            let (host, side) = match (turn == blinks_at, region.limits_more_than_load) {
                (true, _) => self.second_cheapest(rings, site, weights, ceiling),
                (false, true) => self.cheapest::<S, true>(rings, site, weights, ceiling),
                (false, false) => self.cheapest::<S, false>(rings, site, weights, ceiling),
            };
            let spokes = 1 + i64::from(S::THROUGH_HUB);
            let alone = |spoke: i32| spokes * i64::from(spoke) + region.group_cost.0;
            let is_cheaper = |spoke: i32| alone(spoke) < host.0 >> PLACES;
            if is_cheaper(region.nearest_spoke(site.into()))
                && !region.is_dual
                && let Some(&hub) =
                    region.hubs_of(site.into()).iter().find(|&&hub| rings.ports(state, hub) > 0)
                && let spoke = region.length(site.into(), hub)
                && is_cheaper(spoke)
                && rings.open(site, hub)
            {
                allowance -= alone(spoke) << PLACES;
            } else if host.site() != 0 {
                rings.insert(site, host.site(), side);
                allowance -= host.price();
            } else {
                return false;
            }
        }
        true
    }

    /// Sorts at most `N` sites by counting, since comparisons would be mostly mispredicted.
    #[inline]
    fn sorted<const N: usize>(&self, removed: &[u16], rng: &mut Rng) -> [u16; MAX_REMOVED] {
        let (rule, salt) = (rng.pick(&[0, 0, 1, 1, 2, 3]) % 4, rng.word() | 1);
        let (mut keys, mut places, mut sorted) = ([0; N], [0u32; N], [0; MAX_REMOVED]);
        for (turn, (key, &site)) in keys.iter_mut().zip(removed).enumerate() {
            let rank = i32::from(self.ranks[usize::from(site)][rule]);
            let shuffle = (salt ^ u64::from(site) << 20)
                .wrapping_mul(salt)
                .wrapping_mul(salt >> 7 ^ u64::from(site));
            *key = rank << 16 | (shuffle >> 53 << 5) as i32 | turn as i32;
        }
        for &lower in &keys[..removed.len()] {
            places.iter_mut().zip(keys).for_each(|(place, key)| *place += u32::from(lower < key));
        }
        for (place, &site) in places.into_iter().zip(removed) {
            sorted[place as usize % MAX_REMOVED] = site;
        }
        sorted
    }

    /// The cheapest host under `ceiling`, and on which side of it. `LIMITED` says whether more than
    /// the load has a limit.
    #[inline(always)]
    fn cheapest<S: Shape, const LIMITED: bool>(
        &self,
        rings: &LinkedRings<S>,
        site: u16,
        weights: Weights,
        ceiling: Host,
    ) -> (Host, bool) {
        let (region, mut best) = (rings.region, ceiling);
        let demand = region.demands[usize::from(site)].0;
        let pricing = Pricing::<S, LIMITED> {
            rings,
            row: region.wide_row(site),
            demand,
            weights,
            max: region.limits.max,
        };
        for &host in rings.fresh.items() {
            best = best.min(pricing.beside(host));
        }
        for (index, chunk) in self.candidates.of(site).iter().enumerate() {
            if index > 0 && chunk[0].floor() >= (best.0 >> PLACES) as f32 {
                break;
            }
            for candidate in chunk {
                best = best.min(pricing.beside(candidate.site()));
            }
        }
        let [left, right] = rings.vertices[best.site()].sides(pricing.row);
        (best, right < left)
    }

    /// The same for another link than the cheapest.
    #[cold]
    fn second_cheapest<S: Shape>(
        &self,
        rings: &mut LinkedRings<S>,
        site: u16,
        weights: Weights,
        ceiling: Host,
    ) -> (Host, bool) {
        let (first, side) = self.cheapest::<S, true>(rings, site, weights, ceiling);
        let (near, before) = (first.site(), rings.vertices[first.site()]);
        let far = before.next[usize::from(side)];
        let far_before = rings.vertices[far];
        rings.vertices[near].links[usize::from(side)] = OUT;
        rings.vertices[far].links[usize::from(far_before.next[1] == near)] = OUT;
        let second = self.cheapest::<S, true>(rings, site, weights, ceiling);
        (rings.vertices[far], rings.vertices[near]) = (far_before, before);
        second
    }
}

/// Prices the places for one site.
struct Pricing<'a, S, const LIMITED: bool> {
    rings: &'a LinkedRings<'a, S>,
    row: &'a [i32; 1 << 16],
    demand: i64,
    weights: Weights,
    max: GroupStats,
}

impl<S: Shape, const LIMITED: bool> Pricing<'_, S, LIMITED> {
    #[inline(always)]
    fn beside(&self, host: u16) -> Host {
        let Self { rings, row, demand, weights, max } = *self;
        let vertex = &rings.vertices[host];
        let (ring, [left, right]) = (&rings.rings[usize::from(vertex.ring)], vertex.sides(row));
        let mut growth = row[usize::from(host)] + left.min(right);
        if !S::THROUGH_HUB {
            growth += (row[usize::from(ring.hub)] - ring.spoke).min(0);
        }
        let overload = (ring.stats.load.0 + (demand - max.load.0)).max(0).min(demand);
        let mut price = (i64::from(growth) << PLACES) + weights.load * overload;
        if LIMITED {
            let slack = (max.length - ring.stats.length).0.max(0);
            price += weights.length * (i64::from(growth).max(slack) - slack)
                + weights.sites * i64::from(ring.stats.sites >= max.sites);
        }
        Host::new(price, host)
    }
}

/// By node, how many have a lower `key`.
fn ranks_of(region: &Region, key: impl Fn(Local) -> i64) -> Vec<u16> {
    let keys: Vec<i64> = (0..region.nodes.len() as Local).map(key).collect();
    let mut sorted = keys.clone();
    sorted.sort_unstable();
    keys.iter().map(|key| sorted.partition_point(|other| other < key) as u16).collect()
}
