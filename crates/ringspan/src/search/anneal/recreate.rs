//! Puts removed sites back one by one, each where it costs least.

use super::fines::Fines;
use super::hints::Hints;
use super::state::State;
use crate::search::dice::Dice;
use crate::search::kernel::{BLOCK, Sieve};
use crate::search::limits::{LENGTH, LOAD, SITES};
use crate::search::region::{Local, Region};
use crate::search::shape::{Group, Offer, Shape};

/// The chance of overlooking the best place, which lets a greedy order stray.
const BLINK: f64 = 0.01;
/// The share of steps in which trees regrow from what stands, nearest site first.
const OUTWARD_SHARE: f64 = 0.7;
/// How many neighbours that order looks at.
const REACH_NEIGHBOURS: usize = 16;

#[derive(Clone, Copy)]
enum Target {
    Nowhere,
    NewGroup { hub: Local },
    Group { index: u32, offer: Offer },
}

/// The best target so far for one site.
struct Choice {
    price: f64,
    target: Target,
}

pub(super) struct Recreate {
    pub hints: Hints,
    order: Vec<u64>,
}

impl Recreate {
    pub fn new(hints: Hints) -> Self {
        Self { hints, order: Vec::new() }
    }

    /// Returns false, with sites still out, once their prices sum to more than `allowance`.
    #[inline]
    pub fn run<S: Shape>(
        &mut self,
        state: &mut State<S>,
        removed: &[Local],
        fines: &Fines,
        mut allowance: f64,
        dice: &mut Dice,
    ) -> bool {
        self.sort(state.region, removed, dice);

        let grows_outward = S::HAS_BRANCHES && dice.chance(OUTWARD_SHARE);
        for turn in 0..self.order.len() {
            if grows_outward {
                let waiting = &mut self.order[turn..];
                let reach = |&entry: &usize| reach(state, Local::from(waiting[entry] as u16));
                let next = (0..waiting.len()).min_by_key(reach).unwrap_or(0);
                waiting.swap(0, next);
            }
            let site = Local::from(self.order[turn] as u16);
            let mut choice = choose(state, &mut self.hints, site, fines, allowance, None);
            if let Target::Group { index, offer } = choice.target
                && dice.chance(BLINK)
            {
                choice = choose(
                    state,
                    &mut self.hints,
                    site,
                    fines,
                    allowance,
                    Some((index, offer.place)),
                );
            }
            match choice.target {
                Target::Nowhere => return false,
                Target::NewGroup { hub } => state.open(hub, site),
                Target::Group { index, offer } => state.insert(index, site, offer),
            }
            allowance -= choice.price;
        }
        true
    }

    /// Orders the sites at random, heaviest first, farthest first or nearest first.
    #[inline]
    fn sort(&mut self, region: &Region, removed: &[Local], dice: &mut Dice) {
        let to_hub = |site: Local| region.cost(region.hubs_of(site)[0], site) as u32;
        let rule = dice.below(6);
        self.order.clear();
        self.order.extend(removed.iter().map(|&site| {
            let rank = match rule {
                0 | 1 => 0,
                2 | 3 => !(region.demands[site as usize] as f32).to_bits(),
                4 => !to_hub(site),
                _ => to_hub(site),
            };
            u64::from(rank) << 32 | dice.word() & 0xffff_0000 | u64::from(site)
        }));
        self.order.sort_unstable();
    }
}

/// The cost from `site` to the nearest hub or placed site that could take it.
#[inline]
fn reach<S>(state: &State<S>, site: Local) -> i32 {
    let (region, row) = (state.region, state.region.row(site));
    let demand = region.demands[site as usize] as f32;
    let has_room = |&&other: &&u16| {
        state.room.get(state.group_of[other as usize] as usize).is_some_and(|&room| room >= demand)
    };
    let host = region.neighbours(site).iter().take(REACH_NEIGHBOURS).find(has_room);
    row[region.hubs_of(site)[0] as usize].min(host.map_or(i32::MAX, |&host| row[host as usize]))
}

/// The cheapest target under `ceiling`, other than the `overlooked` place in a group.
#[inline]
fn choose<S: Shape>(
    state: &State<S>,
    hints: &mut Hints,
    site: Local,
    fines: &Fines,
    ceiling: f64,
    overlooked: Option<(u32, u32)>,
) -> Choice {
    let region = state.region;
    let demand = region.demands[site as usize];
    let mut best = Choice { price: ceiling, target: Target::Nowhere };
    if let Some(&hub) = region.hubs_of(site).iter().find(|&&hub| state.slots[hub as usize] > 0) {
        let length = i64::from(region.cost(site, hub)) * region.problem.lone_spokes();
        let too_long = (length - region.limits.0[LENGTH]).max(0);
        let price = (length + region.group_cost) as f64 + fines.weights[LENGTH] * too_long as f64;
        if price < best.price {
            best = Choice { price, target: Target::NewGroup { hub } };
        }
    }
    let beyond_load = region.limits.beyond_load();
    let consider = |index: u32, best: &mut Choice| -> Option<i32> {
        let group = &state.groups[index as usize];
        let overload = (group.load + demand - region.limits.0[LOAD]).clamp(0, demand);
        let mut price = fines.weights[LOAD] * overload as f64;
        if beyond_load && group.sites.len() as i64 >= region.limits.0[SITES] {
            price += fines.weights[SITES];
        }
        if (price > 0.0 && price >= best.price) || group.sites.is_empty() {
            return None;
        }
        let offer = match overlooked {
            Some((other, place)) if other == index => S::second_offer(region, group, site, place)?,
            _ => S::offer(region, group, site),
        };
        price += f64::from(offer.growth);
        if beyond_load {
            price += fines.weights[LENGTH] * added_excess_length(region, group, offer) as f64;
        }
        if price < best.price {
            *best = Choice { price, target: Target::Group { index, offer } };
        }
        Some(offer.growth)
    };
    // The ruined groups are near and have room, so they set a price that rules out most others.
    for &index in &state.touched {
        consider(index, &mut best);
    }
    let blocks = state.room.as_chunks::<BLOCK>().0;
    hints.fit(blocks.len());
    let sieve = Sieve {
        demand: demand as f32,
        fine: fines.weights[LOAD] as f32,
        price_to_beat: best.price.max(0.0) as f32,
    };
    for (block, rooms) in blocks.iter().enumerate() {
        let mut promising = hints.sift(site, block, rooms, sieve) & !state.touched_in(block);
        while promising != 0 {
            let index = (block * BLOCK) as u32 + promising.trailing_zeros();
            promising &= promising - 1;
            if let Some(growth) = consider(index, &mut best) {
                hints.note(site, index, growth);
            }
        }
    }
    best
}

#[inline]
fn added_excess_length(region: &Region, group: &Group, offer: Offer) -> i64 {
    let over = group.length - region.limits.0[LENGTH];
    (over + i64::from(offer.growth)).max(0) - over.max(0)
}
