//! SISR's recreate: greedy insertion with blinks, which puts each site back where it costs least.

use crate::model::Length;
use crate::params::params;
use crate::search::engine::{Penalties, Rng};
use crate::search::matrix::group::Insertion;
use crate::search::matrix::insertion_cache::InsertionCache;
use crate::search::matrix::kernel::{BLOCK, Filter};
use crate::search::matrix::region::{Hubs, Local, Region};
use crate::search::matrix::shape::{COST_TOLERANCE, Shape};
use crate::search::matrix::state::State;

params! { const PARAMS: GreedyInsertionParams {
    /// The probability of skipping the best place, so that one order can give several results.
    blink_rate: f64 = 0.01,
    /// Among chains, the probability that only the first site may open a group. A lone site with one
    /// link is cheaper than the first pair of any chain, so none would form otherwise.
    single_opening_rate: f64 = 0.1,
    /// The probability that trees regrow nearest site first, as in Prim's method.
    nearest_first_rate: f64 = 0.7,
    /// How many neighbours that order looks at.
    nearest_first_neighbours: usize = 16,
}}

#[derive(Clone, Copy)]
enum Target {
    Nowhere,
    NewGroup { hubs: Hubs },
    Group { index: u32, insertion: Insertion, cost: f64 },
}

/// The best target so far for one site, with its penalised cost.
struct Choice {
    price: f64,
    target: Target,
}

pub(in crate::search::matrix) struct GreedyInsertion {
    pub cache: InsertionCache,
    /// Sort keys, each with its site in the lowest 16 bits.
    order: Vec<u64>,
}

impl GreedyInsertion {
    pub fn new(region: &Region, typical_link: f64) -> Self {
        Self { cache: InsertionCache::new(region.nodes.len(), typical_link), order: Vec::new() }
    }

    /// Returns false, with sites still out, once their prices sum to more than `allowance`.
    #[inline]
    pub fn apply<S: Shape>(
        &mut self,
        state: &mut State<S>,
        removed: &[Local],
        penalties: &Penalties,
        mut allowance: f64,
        rng: &mut Rng,
    ) -> bool {
        self.sort(state.region, removed, rng);
        let nearest_first = S::IS_TREE && rng.chance(PARAMS.nearest_first_rate);
        let opens_once = S::THROUGH_HUB
            && state.region.has_chains
            && state.region.lone_spokes == 1
            && rng.chance(PARAMS.single_opening_rate);
        for turn in 0..self.order.len() {
            if nearest_first {
                let waiting = &mut self.order[turn..];
                let distance =
                    |&entry: &usize| nearest_host(state, Local::from(waiting[entry] as u16));
                let next = (0..waiting.len()).min_by_key(distance).unwrap_or(0);
                waiting.swap(0, next);
            }
            let site = Local::from(self.order[turn] as u16);
            let hubs = state.lone_hubs(site).filter(|_| turn == 0 || !opens_once);
            let mut choice = choose(state, &mut self.cache, site, hubs, penalties, allowance, None);
            if let Target::Group { index, insertion, .. } = choice.target
                && rng.chance(PARAMS.blink_rate)
            {
                let skipped = Some((index, insertion.place));
                choice = choose(state, &mut self.cache, site, hubs, penalties, allowance, skipped);
            }
            match choice.target {
                Target::Nowhere => return false,
                Target::NewGroup { hubs } => state.open(hubs, site),
                Target::Group { index, insertion, cost } => {
                    let before = state.groups[index as usize].cost;
                    state.insert(index, site, insertion);
                    let change = || (state.groups[index as usize].cost - before).0 as f64;
                    debug_assert!(
                        !S::IS_PRICED || (change() - cost).abs() <= COST_TOLERANCE,
                        "an insertion was mispriced"
                    );
                }
            }
            allowance -= choice.price;
        }
        true
    }

    /// Orders the sites at random, heaviest first, farthest first or nearest first.
    #[inline]
    fn sort(&mut self, region: &Region, removed: &[Local], rng: &mut Rng) {
        let to_hub = |site: Local| region.length(region.hubs_of(site)[0], site) as u32;
        let rule = rng.below(6);
        self.order.clear();
        self.order.extend(removed.iter().map(|&site| {
            let rank = match rule {
                0 | 1 => 0,
                2 | 3 => !(region.demands[site as usize].0 as f32).to_bits(),
                4 => !to_hub(site),
                _ => to_hub(site),
            };
            u64::from(rank) << 32 | rng.word() & 0xffff_0000 | u64::from(site)
        }));
        self.order.sort_unstable();
    }
}

/// The distance from `site` to the nearest hub, or placed site whose group has room for it.
#[inline]
fn nearest_host<S>(state: &State<S>, site: Local) -> i32 {
    let (region, row) = (state.region, state.region.row(site));
    let demand = region.demands[site as usize].0 as f32;
    let has_room = |&&other: &&u16| {
        state.room.get(state.group_of[other as usize] as usize).is_some_and(|&room| room >= demand)
    };
    let host = region.neighbours(site).iter().take(PARAMS.nearest_first_neighbours).find(has_room);
    row[region.hubs_of(site)[0] as usize].min(host.map_or(i32::MAX, |&host| row[host as usize]))
}

/// The cheapest target under `ceiling`, other than the `skipped` group and place. A new group would
/// take `lone_hubs`.
#[inline]
fn choose<S: Shape>(
    state: &State<S>,
    cache: &mut InsertionCache,
    site: Local,
    lone_hubs: Option<Hubs>,
    penalties: &Penalties,
    ceiling: f64,
    skipped: Option<(u32, u32)>,
) -> Choice {
    let (region, max) = (state.region, &state.region.limits.max);
    let demand = region.demands[site as usize];
    let mut best = Choice { price: ceiling, target: Target::Nowhere };
    if let Some(hubs) = lone_hubs {
        let length = Length(region.spokes(hubs, [site; 2]).into());
        let cost = match S::IS_PRICED {
            true => region.lone_cost(hubs, site) + region.group_cost.0 as f64,
            false => (length.cable_cost() + region.group_cost).0 as f64,
        };
        let price = cost + penalties.length.weight * (length - max.length).0.max(0) as f64;
        if price < best.price {
            best = Choice { price, target: Target::NewGroup { hubs } };
        }
    }
    let limits_more_than_load = region.limits_more_than_load;
    let consider = |index: u32, best: &mut Choice| -> Option<f64> {
        let group = &state.groups[index as usize];
        let overload = (group.load + demand - max.load).0.clamp(0, demand.0);
        let mut price = penalties.load.weight * overload as f64;
        if limits_more_than_load && group.sites.len() as i64 >= max.sites {
            price += penalties.sites.weight;
        }
        if (price > 0.0 && price >= best.price) || group.sites.is_empty() {
            return None;
        }
        let skipped = skipped.filter(|&(other, _)| other == index).map(|(_, place)| place);
        let (insertion, cost) =
            state.cheapest_insertion(index, site, skipped, penalties.length.weight)?;
        price += cost;
        if limits_more_than_load {
            let over = (group.length - max.length).0;
            let added = (over + i64::from(insertion.growth)).max(0) - over.max(0);
            price += penalties.length.weight * added as f64;
        }
        if price < best.price {
            *best = Choice { price, target: Target::Group { index, insertion, cost } };
        }
        Some(cost)
    };
    // The ruined groups are near and have room, so they set a price that rules out most others.
    for &index in &state.touched {
        consider(index, &mut best);
    }
    let blocks = state.room.as_chunks::<BLOCK>().0;
    cache.fit(blocks.len());
    let filter = Filter {
        demand: demand.0 as f32,
        load_penalty: penalties.load.weight as f32,
        price_to_beat: best.price.max(0.0) as f32,
    };
    for (block, rooms) in blocks.iter().enumerate() {
        let mut promising = cache.promising(site, block, rooms, filter) & !state.touched_in(block);
        while promising != 0 {
            let index = (block * BLOCK) as u32 + promising.trailing_zeros();
            promising &= promising - 1;
            if let Some(cost) = consider(index, &mut best) {
                cache.store(site, index, cost as f32);
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::engine::PenaltyMultipliers;
    use crate::search::matrix::fixtures::{sites_of, with_state};
    use crate::search::matrix::shape::HubRing;

    #[test]
    fn puts_a_site_into_the_cheapest_gap_unless_that_exceeds_the_allowance() {
        let points = [(0, 0), (50, 0), (50, 20), (-50, 0), (52, 10)];
        with_state::<HubRing>(1, &points, &[&[1, 2], &[3, 4]], |state, rng| {
            let total = state.groups[0].stats();
            let penalties = Penalties::new(PenaltyMultipliers::INITIAL, state.score.cost, total);
            let mut recreate = GreedyInsertion::new(state.region, 1.0);
            state.remove(1, &[4]);
            assert!(!recreate.apply(state, &[4], &penalties, 0.0, rng));
            assert!(recreate.apply(state, &[4], &penalties, f64::MAX, rng));
            assert_eq!(sites_of(state), [&[1, 4, 2][..], &[3]]);
        });
    }
}
