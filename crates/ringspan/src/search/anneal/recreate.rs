//! Puts removed sites back one by one, each where it costs least.

use super::fines::Fines;
use super::state::State;
use crate::search::dice::Dice;
use crate::search::limits::{LENGTH, LOAD, SITES};
use crate::search::region::{Local, Region};
use crate::search::shape::{Group, Offer, Shape};
use crate::search::tune;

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

#[derive(Default)]
pub(super) struct Recreate {
    order: Vec<u64>,
}

impl Recreate {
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
        let blink = tune!("BLINK", 0.01);
        for &key in &self.order {
            let site = Local::from(key as u16);
            let mut choice = choose(state, site, fines, allowance, None);
            if let Target::Group { index, offer } = choice.target
                && dice.chance(blink)
            {
                choice = choose(state, site, fines, allowance, Some((index, offer.place)));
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
        let rule = dice.below(tune!("RULES", 11.0) as usize);
        self.order.clear();
        self.order.extend(removed.iter().map(|&site| {
            let rank = match rule {
                0..4 => 0,
                4..8 => !(region.demands[site as usize] as f32).to_bits(),
                8..10 => !to_hub(site),
                _ => to_hub(site),
            };
            u64::from(rank) << 32 | dice.word() & 0xffff_0000 | u64::from(site)
        }));
        self.order.sort_unstable();
    }
}

/// The cheapest target under `ceiling`, other than the `overlooked` place in a group.
#[inline]
fn choose<S: Shape>(
    state: &State<S>,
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
    let consider = |index: u32, best: &mut Choice| {
        let group = &state.groups[index as usize];
        let overload = (group.load + demand - region.limits.0[LOAD]).clamp(0, demand);
        let mut price = fines.weights[LOAD] * overload as f64;
        if beyond_load && group.sites.len() as i64 >= region.limits.0[SITES] {
            price += fines.weights[SITES];
        }
        if (price > 0.0 && price >= best.price) || group.sites.is_empty() {
            return;
        }
        let offer = match overlooked {
            Some((other, place)) if other == index => S::second_offer(region, group, site, place),
            _ => Some(S::offer(region, group, site)),
        };
        let Some(offer) = offer else { return };
        price += f64::from(offer.growth);
        if beyond_load {
            price += fines.weights[LENGTH] * added_excess_length(region, group, offer) as f64;
        }
        if price < best.price {
            *best = Choice { price, target: Target::Group { index, offer } };
        }
    };
    // The ruined groups are near and have room, so they set a price that rules out most others.
    for &index in &state.touched {
        consider(index, &mut best);
    }
    let affordable = best.price.max(0.0) / fines.weights[LOAD];
    let least_room =
        if affordable < demand as f64 { (demand as f64 - affordable) as f32 } else { f32::MIN };
    for (chunk, rooms) in state.room.chunks(64).enumerate() {
        let mut roomy = at_least(rooms, least_room);
        while roomy != 0 {
            let index = chunk as u32 * 64 + roomy.trailing_zeros();
            roomy &= roomy - 1;
            if !state.is_touched(index) {
                consider(index, &mut best);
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

/// A bit for each of up to 64 `rooms` that is at least `least`.
#[inline]
fn at_least(rooms: &[f32], least: f32) -> u64 {
    let mut flags = [0u8; 64];
    for (flag, &room) in flags.iter_mut().zip(rooms) {
        *flag = u8::from(room >= least);
    }
    // The multiplication gathers the low bits of eight bytes in the top one.
    let words = flags.as_chunks::<8>().0.iter().take(rooms.len().div_ceil(8));
    words.enumerate().fold(0, |bits, (word, &bytes)| {
        bits | (u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * word)
    })
}
