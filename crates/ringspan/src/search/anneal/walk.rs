//! One step of annealing after another.

use super::Spell;
use super::fines::Fines;
use super::focus::Focus;
use super::heat::Heat;
use super::hints::Hints;
use super::reconnect;
use super::record::Record;
use super::recreate::Recreate;
use super::ruin::Ruin;
use super::state::{Score, State};
use crate::search::dice::Dice;
use crate::search::pool::Pool;
use crate::search::region::Local;
use crate::search::shape::Shape;

/// The share of steps that first move a group to another hub, where there are several.
const HUB_CHANGE_SHARE: f64 = 0.1;
/// The share of steps that first try to reverse a stretch of a ring.
const REVERSAL_SHARE: f64 = 0.15;
/// The share of steps that first swap tails or graft a branch, among short groups.
const RECONNECT_SHARE: f64 = 0.35;
/// From this many sites in a hub ring on, strings are too short to shape it: every step tries tails.
const TAILS_ALWAYS: f64 = 80.0;

pub(super) struct Walk<'a, S> {
    pub fines: Fines,
    pub record: Record,
    state: State<'a, S>,
    spell: &'a Spell,
    heat: Heat,
    focus: Focus,
    ruin: Ruin,
    recreate: Recreate,
    group_size: f64,
}

impl<'a, S: Shape> Walk<'a, S> {
    pub fn new(state: State<'a, S>, spell: &'a Spell) -> Self {
        let region = state.region;
        let length = state.groups.iter().map(|group| group.length).sum();
        let totals = [region.demands.iter().sum(), length, region.site_count() as i64];
        let group_size = region.site_count() as f64 / state.groups.len() as f64;
        let heat = Heat::new(region, length);
        Self {
            fines: Fines::new(spell.severity, state.score.cost, totals),
            record: Record::new(&state),
            state,
            spell,
            focus: Focus::default(),
            ruin: Ruin::new(group_size),
            recreate: Recreate::new(Hints::new(region.nodes.len(), heat.typical_link)),
            heat,
            group_size,
        }
    }

    #[inline]
    pub fn step(&mut self, temperature: f64, dice: &mut Dice, pool: Option<&mut Pool>) {
        self.fines.observe(self.state.score.excess);
        let centre = self.focus.next(&self.state, dice);
        let luck = -libm::logf((1.0 - dice.fraction()) as f32);
        let leeway = temperature * f64::from(self.heat.around[centre as usize] * luck);
        let ceiling = self.objective(self.state.score) + leeway;

        let centre = self.reconnect(centre, dice);
        let reconnected = !self.state.touched.is_empty();
        self.ruin.around(&mut self.state, centre, dice);
        // Where no insertion has a negative price, a step that passes its ceiling is lost for good.
        let allowance = match !S::HAS_BRANCHES && self.spell.metric {
            true => ceiling - self.objective(self.state.pending_score()) + 1.0,
            false => f64::MAX,
        };
        if self.recreate.run(&mut self.state, &self.ruin.removed, &self.fines, allowance, dice) {
            let score = self.state.pending_score();
            if self.objective(score) <= ceiling {
                if score != self.state.score {
                    self.focus.note_change(centre);
                }
                return self.accept(score, reconnected, pool);
            }
        }
        self.state.roll_back();
    }

    /// Cost and fines, counted from the present cost so that an `f64` holds them exactly enough.
    #[inline]
    fn objective(&self, score: Score) -> f64 {
        (score.cost - self.state.score.cost) as f64 + self.fines.price(score.excess)
    }

    /// Now and then rewires whole groups. Returns the site to ruin around.
    #[inline]
    fn reconnect(&mut self, centre: Local, dice: &mut Dice) -> Local {
        let state = &mut self.state;
        if state.region.hub_count > 1 && dice.chance(HUB_CHANGE_SHARE) {
            reconnect::change_hub(state, centre, dice);
        } else if !S::HAS_BRANCHES && dice.chance(REVERSAL_SHARE) {
            reconnect::reverse_stretch(state, centre, dice.fraction() * self.heat.typical_link);
        } else if S::HAS_TAILS && dice.chance(RECONNECT_SHARE.max(self.group_size / TAILS_ALWAYS)) {
            let tolerance = (self.group_size / 20.0).clamp(1.0, 6.0) * self.heat.typical_link;
            reconnect::swap_tails(state, centre, &self.fines, tolerance, dice);
        } else if S::HAS_BRANCHES && dice.chance(RECONNECT_SHARE) {
            return reconnect::graft(state, centre, dice).unwrap_or(centre);
        }
        centre
    }

    fn accept(&mut self, score: Score, reconnected: bool, mut pool: Option<&mut Pool>) {
        for (index, is_new) in self.state.changed() {
            self.recreate.hints.note_change(index, is_new || reconnected);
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
