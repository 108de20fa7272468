//! Simulated annealing of one region: ruin a few groups, recreate them, and keep or undo that.

mod fines;
mod hints;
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
use hints::Hints;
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
        if walk.stats[0] % (64 * 2048) == 0 && tune!("LOG", 0.0) > 1.0 {
            eprintln!(
                "T {:.3} {:.1} {:?} sev {:.2} groups {} cost {}",
                temperature,
                temperature * walk.typical_link,
                walk.stats,
                walk.fines.severity.0[0],
                walk.state.groups.iter().filter(|g| !g.sites.is_empty()).count(),
                walk.state.score.cost
            );
            walk.stats = [0; 4];
        }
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
    warmth: Vec<f32>,
    recent: [Local; 64],
    recent_count: usize,
    stats: [u64; 4],
}

impl<'a, S: Shape> Walk<'a, S> {
    fn new(state: State<'a, S>, spell: &'a Spell) -> Self {
        let region = state.region;
        let (sites, groups) = (region.site_count() as i64, state.groups.len() as i64);
        let length = state.groups.iter().map(|group| group.length).sum();
        let totals = [region.demands.iter().sum(), length, sites];
        let (typical_link, warmth) = temperature_scales(&state);
        Self {
            spell,
            fines: Fines::new(spell.severity, state.score.cost, totals),
            ruin: Ruin::new(sites as f64 / groups as f64),
            recreate: Recreate::new(Hints::new(region.nodes.len(), typical_link)),
            record: Record::new(&state),
            typical_link,
            warmth,
            recent: [state.region.movable.first().copied().unwrap_or(0); 64],
            recent_count: 0,
            stats: [0; 4],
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
        let mut centre = self.centre(dice);
        let leeway = -temperature
            * f64::from(self.warmth[centre as usize])
            * f64::from(libm::logf(1.0 - dice.fraction() as f32 + 1e-9));
        let ceiling = self.objective(self.state.score) + leeway;

        if region.hub_count > 1 && dice.chance(tune!("REHUB", 0.1)) {
            reconnect::change_hub(&mut self.state, centre, dice);
        } else if S::HAS_TAILS && dice.chance(tune!("TAIL", 0.3)) {
            let tolerance = tune!("TAILTOL", 1.0) * self.typical_link;
            reconnect::swap_tails(&mut self.state, centre, &self.fines, tolerance, dice);
        } else if S::HAS_BRANCHES && dice.chance(tune!("GRAFT", 0.3)) {
            centre = reconnect::graft(&mut self.state, centre, dice).unwrap_or(centre);
        }
        let rewired = !self.state.touched.is_empty();
        self.stats[0] += 1;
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
                if score != self.state.score {
                    self.recent_count += 1;
                    self.recent[self.recent_count % 64] = centre;
                }
                return self.accept(score, rewired, pool);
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
        if dice.chance(tune!("FOLLOW", 0.3)) {
            return self.recent
                [(self.recent_count + 64 - dice.below(tune!("RECENT", 16.0) as usize)) % 64];
        }
        dice.pick(&state.region.movable)
    }

    fn accept(&mut self, score: Score, rewired: bool, mut pool: Option<&mut Pool>) {
        self.stats[1] += 1;
        if score != self.state.score {
            self.stats[2] += 1;
        }
        for (index, is_new) in self.state.changed() {
            self.recreate.hints.note_change(index, is_new || rewired);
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

/// The cost that temperatures are measured in, which is the mean cost from a site to its nearest
/// few, and how much hotter or colder the search is around each node.
fn temperature_scales<S>(state: &State<S>) -> (f64, Vec<f32>) {
    let region = state.region;
    let spacing = |site: Local| {
        let near = region.neighbours(site);
        let near = &near[..near.len().min(6)];
        let sum: f64 = near.iter().map(|&other| f64::from(region.cost(site, other.into()))).sum();
        sum / near.len().saturating_sub(1).max(1) as f64
    };
    let spacings: Vec<f64> = (0..region.nodes.len() as Local).map(spacing).collect();
    let mean = spacings[region.hub_count..].iter().sum::<f64>() / region.site_count() as f64;
    let length: i64 = state.groups.iter().map(|group| group.length).sum();
    // Sites stacked on a few spots have no spacing, yet their grouping still needs some heat.
    let typical = mean.max(1e-3 * length as f64 / region.site_count() as f64).max(1e-9);
    let warmth =
        |&spacing: &f64| libm::pow(0.1 + 0.9 * spacing / typical, tune!("LOCAL", 0.4)) as f32;
    (typical, spacings.iter().map(warmth).collect())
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
