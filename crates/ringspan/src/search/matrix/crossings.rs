//! The plane as something that a region's groups share: what a step adds in detours, and how many
//! links it leaves without a way.

use rustc_hash::FxHashMap;

use super::region::{Local, Region};
use super::shape::Shape;
use super::state::State;
use crate::model::{Cost, DraftGroup, Length, Node};
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::planar::{Detours, Drawing, OpenGround, Pair, pair};

params! { const PARAMS: CrossingParams {
    /// The first, least and greatest penalty for a link without a way, in typical links.
    first_penalty: f64 = 6.0,
    min_penalty: f64 = 2.0,
    max_penalty: f64 = 1e5,
    /// The factor on it after a batch that ends with such a link, and after one that does not.
    raise: f64 = 1.03,
    lower: f64 = 0.995,
    /// The probability of a seed site at such a link, while there is one.
    fault_rate: f64 = 0.2,
}}

/// A group as the drawing has it.
#[derive(Default)]
struct DrawnGroup {
    links: Vec<Pair>,
    surrounds_a_place: bool,
}

pub(super) struct Crossings<'a> {
    ground: &'a OpenGround<'a>,
    drawing: Drawing<'a>,
    groups: Vec<DrawnGroup>,
    locals: FxHashMap<Node, Local>,
    /// As of the last accepted step. Groups that surround a place, or that their detours make too
    /// long, count as blocked.
    total: Detours,
    /// How many of those are groups, and how many of them are too long.
    faulty_groups: i32,
    too_long: i32,
    /// The region's length and cost for a unit of the plane.
    unit: f64,
    rate: f64,
    /// In the plane's unit.
    typical_link: f64,
    /// In typical links.
    penalty: f64,
}

impl<'a> Crossings<'a> {
    /// `drawing` has the whole design, of which `drafts` became the groups of `state`.
    pub fn new<S: Shape>(
        ground: &'a OpenGround<'a>,
        mut drawing: Drawing<'a>,
        drafts: &[DraftGroup],
        state: &State<S>,
    ) -> Self {
        let region = state.region;
        let sites = &region.nodes[region.hub_count..];
        drawing.focus_on(sites);
        let locals: FxHashMap<Node, Local> = region.nodes.iter().copied().zip(0..).collect();
        let own = drawing.detours().filter(|(ends, _)| locals.contains_key(&(ends[0] as Node)));
        let mut total = own.fold(Detours::default(), |sum, (_, detour)| sum + detour);
        let groups: Vec<_> = drafts.iter().map(|draft| DrawnGroup::new(ground, draft)).collect();
        let faulty_groups = groups.iter().filter(|group| group.surrounds_a_place).count() as i32;
        total.blocked += faulty_groups;
        let unit = 1.0 / region.problem.real_length(Length(1 << region.shift));
        let mut crossings = Self {
            ground,
            drawing,
            groups,
            locals,
            total,
            faulty_groups,
            too_long: 0,
            unit,
            rate: unit * ground.detour_rate(),
            typical_link: 0.0,
            penalty: PARAMS.first_penalty,
        };
        crossings.try_change(state, 0..drafts.len() as u32, f64::MAX);
        crossings
    }

    /// `typical_link` is a length of the region.
    pub fn set_scale(&mut self, typical_link: f64) {
        self.typical_link = typical_link / self.unit;
    }

    /// What the rule adds to a state's violation and to its cost.
    pub fn rank(&self) -> (f64, Cost) {
        (f64::from(self.total.blocked.max(0)), Cost((self.total.length * self.rate) as i64))
    }

    /// Ends a batch of steps.
    pub fn adapt(&mut self) {
        let factor = if self.total.blocked > 0 { PARAMS.raise } else { PARAMS.lower };
        self.penalty = (self.penalty * factor).clamp(PARAMS.min_penalty, PARAMS.max_penalty);
    }

    /// Now and then, a movable site at a link that has no way.
    pub fn seed(&self, region: &Region, rng: &mut Rng) -> Option<Local> {
        if self.total.blocked <= 0 || !rng.chance(PARAMS.fault_rate) {
            return None;
        }
        let blocked = self.drawing.detours().filter(|(_, detour)| detour.blocked > 0);
        let surrounding = self.groups.iter().filter(|group| group.surrounds_a_place);
        let links = blocked.map(|it| it.0).chain(surrounding.flat_map(|it| it.links.clone()));
        let sites: Vec<Local> =
            links.filter_map(|ends| self.locals.get(&(ends[0] as Node)).copied()).collect();
        let site = (!sites.is_empty()).then(|| rng.pick(&sites))?;
        region.neighbours(site).first().map(|&movable| movable.into())
    }

    /// The most that a step which moves `sites` is likely to save in detours and penalties.
    #[inline]
    pub fn relief(&self, region: &Region, sites: &[Local]) -> f64 {
        let mut relief = self.drawing.relief(region.global(sites));
        relief.blocked += self.faulty_groups;
        self.rate * relief.penalised(self.penalty * self.typical_link)
    }

    /// Whether the pending step adds at most `allowance` in detours and penalties. If so, it is
    /// taken as accepted.
    pub fn admit<S: Shape>(&mut self, state: &State<S>, allowance: f64) -> bool {
        self.try_change(state, state.changed().map(|(index, _)| index), allowance / self.rate)
    }

    /// What the detours of a group's own links cost.
    pub fn cost_of(&self, index: u32) -> Cost {
        let links = self.groups[index as usize].links.iter().copied();
        Cost((self.drawing.length_added_to(links) * self.rate) as i64)
    }

    #[inline(never)]
    fn try_change<S: Shape>(
        &mut self,
        state: &State<S>,
        changed: impl Iterator<Item = u32>,
        allowance: f64,
    ) -> bool {
        self.groups.resize_with(state.groups.len(), DrawnGroup::default);
        let drawn = |index: u32| match &state.groups[index as usize] {
            group if group.sites.is_empty() => (index, DrawnGroup::default()),
            group => (index, DrawnGroup::new(self.ground, &S::to_draft(state.region, group))),
        };
        let changed: Vec<(u32, DrawnGroup)> = changed.map(drawn).collect();
        let (mut old, mut new, mut surrounding) = (Vec::new(), Vec::new(), 0);
        for (index, now) in &changed {
            let before = &self.groups[*index as usize];
            old.extend(&before.links);
            new.extend(&now.links);
            surrounding += i32::from(now.surrounds_a_place) - i32::from(before.surrounds_a_place);
        }
        self.replace_links(old, new);
        let penalty = self.penalty * self.typical_link;
        let at_best = allowance - penalty * f64::from(surrounding - self.too_long);
        if let Some(mut change) = self.drawing.settle(at_best, penalty) {
            let too_long = self.count_too_long(state);
            let faulty_groups = surrounding + too_long - self.too_long;
            change.blocked += faulty_groups;
            if change.penalised(penalty) <= allowance {
                self.drawing.commit();
                (self.total, self.too_long) = (self.total + change, too_long);
                self.faulty_groups += faulty_groups;
                changed.into_iter().for_each(|(index, now)| self.groups[index as usize] = now);
                return true;
            }
        }
        self.drawing.roll_back();
        false
    }

    /// Leaves alone the links that are in both lists.
    fn replace_links(&mut self, mut old: Vec<Pair>, mut new: Vec<Pair>) {
        old.sort_unstable();
        new.sort_unstable();
        let mut new = new.into_iter().peekable();
        for ends in old {
            while let Some(added) = new.next_if(|&added| added < ends) {
                self.drawing.add(added);
            }
            if new.next_if_eq(&ends).is_none() {
                self.drawing.remove(ends);
            }
        }
        new.for_each(|added| self.drawing.add(added));
    }

    /// The groups that are over the length limit with their detours, and not without.
    fn count_too_long<S: Shape>(&self, state: &State<S>) -> i32 {
        let Some(max) = state.region.limits.length() else { return 0 };
        let mut extra = vec![0.0; state.groups.len()];
        for (ends, detour) in self.drawing.detours() {
            if let Some(&site) = self.locals.get(&(ends[0] as Node)) {
                extra[state.group_of[site as usize] as usize] += detour.length * self.unit;
            }
        }
        let spare = state.groups.iter().map(|group| (max - group.length).0 as f64);
        spare.zip(extra).filter(|&(spare, extra)| 0.0 <= spare && spare < extra).count() as i32
    }
}

impl DrawnGroup {
    fn new(ground: &OpenGround, draft: &DraftGroup) -> Self {
        let links = draft.links.iter().map(|&link| pair(link)).collect();
        Self { links, surrounds_a_place: ground.surrounds_a_place(draft) }
    }
}
