//! Simulated annealing of one region: ruin a few groups, recreate them, and keep or undo that.

mod fines;
mod reconnect;
mod recreate;
mod ruin;
mod state;

pub(super) use fines::Severity;

use super::dice::Dice;
use super::limits::LOAD;
use super::pool::Pool;
use super::quota::Meter;
use super::region::{Local, Region};
use super::shape::{Group, Shape};
use super::tune;
use crate::budget::Budget;
use fines::Fines;
use recreate::Recreate;
use ruin::Ruin;
use state::{Score, State};

/// Steps between looks at the clock, the temperature and the fines.
const BATCH: u32 = 64;

/// Temperatures at the start and the end, as multiples of a typical link's cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cooling {
    pub from: f64,
    pub to: f64,
}

impl Cooling {
    pub fn at(self, progress: f64) -> f64 {
        self.from * libm::pow(self.to / self.from, progress)
    }
}

/// The settings of one spell of annealing.
#[derive(Clone, Copy)]
pub(super) struct Spell {
    pub cooling: Cooling,
    pub severity: Severity,
    /// Return the last valid state and not the best, since a later spell goes on from it.
    pub goes_on: bool,
    /// Whether costs meet the triangle inequality, up to rounding.
    pub metric: bool,
    /// Groups are added to the pool below this temperature.
    pub pool_below: f64,
}

/// Anneals `groups`, of which only `sites` and `hub` need be set; `slots` says how many more
/// groups each hub may take. Returns valid groups if it met any, and else the least bad.
pub(super) fn anneal<S: Shape>(
    region: &Region,
    (groups, slots): (Vec<Group>, Vec<i64>),
    spell: &Spell,
    (mut meter, budget): (Meter, &Budget),
    dice: &mut Dice,
    pool: &mut Pool,
) -> (Vec<Group>, Severity) {
    let mut walk = Walk::<S>::new(State::new(region, groups, slots), spell);
    while !region.movable.is_empty() && !budget.spent() {
        let progress = meter.used();
        if progress >= 1.0 {
            break;
        }
        let temperature = spell.cooling.at(progress);
        let mut pool = (temperature < spell.pool_below).then_some(&mut *pool);
        for _ in 0..BATCH {
            walk.step(temperature * walk.typical_link, dice, pool.as_deref_mut());
            walk.fines.observe(walk.state.score.excess);
        }
        walk.fines.adapt();
        meter.count(f64::from(BATCH));
    }
    walk.record.groups.retain(|group| !group.sites.is_empty());
    (walk.record.groups, walk.fines.severity)
}

struct Walk<'a, S> {
    state: State<'a, S>,
    spell: &'a Spell,
    fines: Fines,
    ruin: Ruin,
    recreate: Recreate,
    record: Record,
    typical_link: f64,
}

impl<'a, S: Shape> Walk<'a, S> {
    fn new(state: State<'a, S>, spell: &'a Spell) -> Self {
        let region = state.region;
        let (sites, groups) = (region.site_count() as i64, state.groups.len() as i64);
        let length = state.groups.iter().map(|group| group.length).sum();
        let totals = [region.demands.iter().sum(), length, sites];
        Self {
            spell,
            fines: Fines::new(spell.severity, state.score.cost, totals),
            ruin: Ruin::new(sites as f64 / groups as f64),
            recreate: Recreate::default(),
            record: Record::new(&state),
            typical_link: typical_link(&state),
            state,
        }
    }

    #[inline]
    fn objective(&self, score: Score) -> f64 {
        (score.cost - self.state.score.cost) as f64 + self.fines.price(score.excess)
    }

    #[inline]
    fn step(&mut self, temperature: f64, dice: &mut Dice, pool: Option<&mut Pool>) {
        let region = self.state.region;
        let leeway = -temperature * f64::from(libm::logf(1.0 - dice.fraction() as f32 + 1e-9));
        let ceiling = self.objective(self.state.score) + leeway;
        let centre = self.centre(dice);
        if region.hub_count > 1 && dice.chance(tune!("REHUB", 0.1)) {
            reconnect::change_hub(&mut self.state, centre, dice);
        } else if S::HAS_TAILS && dice.chance(tune!("TAIL", 0.3)) {
            let tolerance = tune!("TAILTOL", 1.0) * self.typical_link;
            reconnect::swap_tails(&mut self.state, centre, &self.fines, tolerance, dice);
        }
        self.ruin.clear();
        self.ruin.around(&mut self.state, centre, dice);
        // Where no insertion has a negative price, a step that passes its ceiling is lost for good.
        let allowance = match S::ONLY_GROWS && self.spell.metric {
            true => ceiling - self.objective(self.state.pending_score()) + 1.0,
            false => f64::MAX,
        };
        if self.recreate.run(&mut self.state, &self.ruin.removed, &self.fines, allowance, dice) {
            let score = self.state.pending_score();
            if self.objective(score) <= ceiling {
                return self.accept(score, pool);
            }
        }
        self.state.roll_back();
    }

    /// A random site; now and then one in an overloaded group.
    #[inline]
    fn centre(&self, dice: &mut Dice) -> Local {
        let state = &self.state;
        if state.score.excess[LOAD] > 0 && dice.chance(tune!("FOCUS", 0.05)) {
            let first = dice.below(state.groups.len());
            let overloaded = |&index: &usize| (f32::MIN..0.0).contains(&state.room[index]);
            if let Some(index) = (first..state.groups.len()).chain(0..first).find(overloaded) {
                return dice.pick(&state.groups[index].sites);
            }
        }
        dice.pick(&state.region.movable)
    }

    fn accept(&mut self, score: Score, mut pool: Option<&mut Pool>) {
        for index in self.state.changed() {
            self.record.note_change(index);
            let group = &self.state.groups[index as usize];
            if let Some(pool) = pool.as_deref_mut()
                && !group.sites.is_empty()
                && self.state.score_of(group).excess == [0; 3]
            {
                pool.add(self.state.region, group);
            }
        }
        self.state.commit(score);
        self.record.offer(&self.state, self.spell.goes_on);
    }
}

/// The cost that temperatures are measured in: the mean cost from a site to its nearest few.
fn typical_link<S>(state: &State<S>) -> f64 {
    let region = state.region;
    let spacing = |&site: &Local| {
        let near = region.neighbours(site);
        let near = &near[..near.len().min(tune!("SPACE", 6.0) as usize)];
        let sum: f64 = near.iter().map(|&other| f64::from(region.cost(site, other.into()))).sum();
        sum / near.len().saturating_sub(1).max(1) as f64
    };
    let mean = region.movable.iter().map(spacing).sum::<f64>() / region.movable.len().max(1) as f64;
    let length: i64 = state.groups.iter().map(|group| group.length).sum();
    let per_site = length as f64 / region.site_count() as f64;
    // Sites stacked on a few spots have no spacing, yet their grouping still needs some heat.
    let blend = tune!("BLEND", 0.0);
    libm::pow(mean.max(1e-3 * per_site), 1.0 - blend) * libm::pow(per_site, blend)
}

/// The state to return, kept up to date by copying only the groups that changed.
struct Record {
    groups: Vec<Group>,
    badness: f64,
    cost: i64,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl Record {
    fn new<S>(state: &State<S>) -> Self {
        let mut record = Self {
            groups: Vec::new(),
            badness: f64::INFINITY,
            cost: 0,
            stale: Vec::new(),
            is_stale: Vec::new(),
        };
        (0..state.groups.len() as u32).for_each(|index| record.note_change(index));
        record.offer(state, false);
        record
    }

    fn note_change(&mut self, index: u32) {
        if index as usize >= self.groups.len() {
            self.groups.resize_with(index as usize + 1, Group::default);
            self.is_stale.resize(index as usize + 1, false);
        }
        if !std::mem::replace(&mut self.is_stale[index as usize], true) {
            self.stale.push(index);
        }
    }

    fn offer<S>(&mut self, state: &State<S>, take_any_valid: bool) {
        let Score { cost, excess } = state.score;
        let badness = if excess == [0; 3] { 0.0 } else { state.region.limits.badness(excess) };
        if (badness, cost) < (self.badness, self.cost) || (take_any_valid && badness == 0.0) {
            (self.badness, self.cost) = (badness, cost);
            for index in self.stale.drain(..) {
                self.is_stale[index as usize] = false;
                self.groups[index as usize].copy_from(&state.groups[index as usize]);
            }
        }
    }
}
