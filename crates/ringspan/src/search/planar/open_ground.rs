//! Prices whole designs under the rule: by an estimate, and truly by having them laid.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::drawing::{Detours, Drawing, Pair, pair};
use super::enclosure::Enclosure;
use super::walls::Walls;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::laying::{Layout, LinkRouter};
use crate::model::ground::Ground;
use crate::model::price::Rate;
use crate::model::{Cost, Draft, DraftGroup, Feature, Length, Node, Problem};
use crate::params::params;
use crate::search::drafts::{is_valid, objective};

params! { const PARAMS: OpenGroundParams {
    /// Up to this many sites, laying is quick enough for every design that may be the best.
    max_sites_laid_often: usize = 1000,
    /// A design is laid if its estimate is within this factor of the best.
    estimate_margin: f64 = 1.0005,
    /// Bends at the clearance are measured beforehand if it is more than this many spacings.
    wide_clearance: f64 = 0.02,
    /// Among this few sites they always are, which settles ties between designs on a grid.
    few_sites: usize = 25,
    /// A link that cannot be laid counts as this many spacings longer, and twice as much each time.
    failure_surcharge: f64 = 0.5,
}}

/// A valid design.
pub(crate) struct LaidDraft {
    pub draft: Draft,
    pub layout: Layout,
    /// What the search minimises.
    objective: Cost,
}

/// Why the latest design that failed could not be used.
#[derive(Clone, Default)]
pub(crate) struct Setback {
    /// Links that found no way.
    pub unlaid: Vec<(Node, Node)>,
    /// A site of each group whose paths are longer than the limit.
    pub too_long: Vec<Node>,
}

/// What the rule means for a design.
pub(in crate::search) struct Appraisal {
    pub extra_cost: Cost,
    /// The sites at which it is broken, or seems to be.
    pub faults: Vec<Node>,
}

#[derive(Default)]
struct Record {
    best: Option<LaidDraft>,
    setback: Setback,
    /// The cheapest design that could not be laid, by its estimate, and the sites where it failed.
    near_miss: Option<(Cost, Draft, Vec<Node>)>,
    /// How much longer than their shortest paths the search takes links to be, wherever others run.
    surcharges: FxHashMap<Pair, Length>,
}

pub(crate) struct OpenGround<'a> {
    problem: &'a Problem<'a>,
    ground: &'a Ground,
    router: &'a LinkRouter<'a>,
    spacing: f64,
    /// Without links; only where they may not cross.
    blank: Option<Drawing<'a>>,
    /// Only for spoked rings, where the drawing lacks the long spokes that would show this.
    enclosure: Option<Enclosure<'a>>,
    record: Mutex<Record>,
}

impl<'a> OpenGround<'a> {
    pub fn new(problem: &'a Problem<'a>, ground: &'a Ground, router: &'a LinkRouter<'a>) -> Self {
        let walls = Walls::new(ground, problem.hubs().len(), problem.clearance().unwrap_or(0.0));
        let spacing = walls.spacing;
        let blank =
            problem.features.has(Feature::NoCrossings).then(|| Drawing::new(problem, walls));
        let lacks_spokes = blank.as_ref().is_some_and(|drawing| !drawing.has_all_spokes());
        let enclosure = (lacks_spokes && problem.topology.closes_at_gateway())
            .then(|| Enclosure::new(problem, &ground.points));
        Self { problem, ground, router, spacing, blank, enclosure, record: Mutex::default() }
    }

    /// Measures what a wide clearance adds to the likely links, so that the search knows at once.
    pub fn measure_bends(&self, cache: &ProblemCache, budget: &Budget) {
        let problem = self.problem;
        let has_few_sites = problem.sites().len() <= PARAMS.few_sites;
        let is_wide = problem.clearance() > Some(PARAMS.wide_clearance * self.spacing);
        if !is_wide && !has_few_sites {
            return;
        }
        let (neighbours, has_spokes) = (cache.neighbours(), self.lays_often());
        let links_at = |site: Node| {
            let near = neighbours.of(site).iter().map(|&other| other as Node);
            let nearest = problem.nearest_hub(site).0;
            let is_likely = move |&hub: &Node| has_few_sites || (has_spokes && hub == nearest);
            near.chain(problem.hubs().filter(is_likely)).map(move |other| (site, other))
        };
        let measure = |(a, b): (Node, Node)| {
            let extra = match (!budget.spent()).then(|| self.router.alone(a, b))? {
                Some(path) => {
                    problem.scale_length(self.ground.length(&path)) - problem.length(a, b)
                }
                None => problem.scale_length(PARAMS.failure_surcharge * self.spacing),
            };
            (extra > Length(1)).then_some((pair((a, b)), extra))
        };
        let links = problem.sites().into_par_iter().flat_map_iter(links_at);
        let bends: Vec<_> = links.filter_map(measure).collect();
        self.record().surcharges.extend(bends);
    }

    /// Lays a draft that meets the other rules, and keeps it if it is the best so far.
    pub fn lay(&self, draft: &Draft, budget: &Budget) -> Result<Cost, Setback> {
        let problem = self.problem;
        let mut setback = Setback::default();
        match self.router.lay(draft, budget) {
            Ok(layout) => {
                let is_too_long =
                    |&it: &usize| !problem.limits.allow_length(layout.group_length(it));
                let too_long: Vec<usize> = (0..draft.groups.len()).filter(is_too_long).collect();
                self.learn_lengths(draft, &layout, &too_long);
                if too_long.is_empty() {
                    return Ok(self.keep_if_best(draft, layout));
                }
                setback.too_long.extend(too_long.iter().map(|&group| draft.groups[group].sites[0]));
            }
            Err(unlaid) => {
                let link = |&(group, link): &(usize, usize)| draft.groups[group].links[link];
                setback.unlaid.extend(unlaid.links.iter().map(link));
                self.learn_failures(&setback.unlaid);
            }
        }
        self.record().setback = setback.clone();
        Err(setback)
    }

    /// The cost of the best design that has been laid.
    pub fn best_cost(&self) -> Option<Cost> {
        self.record().best.as_ref().map(|best| best.layout.cost(self.problem, &best.draft))
    }

    /// A design that would be the best, had it not failed at these sites.
    pub fn take_near_miss(&self) -> Option<(Draft, Vec<Node>)> {
        let mut record = self.record();
        let (cost, draft, faults) = record.near_miss.take()?;
        record.best.as_ref().is_none_or(|best| cost < best.objective).then_some((draft, faults))
    }

    pub fn into_best(self) -> Result<LaidDraft, Setback> {
        let record = std::mem::take(&mut *self.record());
        record.best.ok_or(record.setback)
    }

    /// Whether the search has its designs laid as it goes. If not, its result is still to be laid.
    pub fn lays_often(&self) -> bool {
        self.problem.sites().len() <= PARAMS.max_sites_laid_often
    }

    /// Moves each spoke of `draft` to its best gateway, and prices the design: truly, if it may be
    /// the best and that is quick.
    pub(in crate::search) fn appraise(&self, draft: &mut Draft, budget: &Budget) -> Appraisal {
        let (problem, estimate) = (self.problem, self.estimate(draft));
        let plain: Cost = draft.groups.iter().map(|group| objective(problem, group)).sum();
        let best = self.record().best.as_ref().map(|best| best.objective);
        let is_promising = best.is_none_or(|best| {
            (plain + estimate.extra_cost).0 as f64 <= PARAMS.estimate_margin * best.0 as f64
        });
        if !(is_promising && self.lays_often() && is_valid(problem, draft)) {
            return estimate;
        }
        match self.lay(draft, &budget.without_deadline()) {
            Ok(cost) => Appraisal { extra_cost: cost - plain, faults: Vec::new() },
            Err(setback) => {
                let (cost, faults) = (plain + estimate.extra_cost, Vec::from_iter(setback.sites()));
                let near_miss = &mut self.record().near_miss;
                if estimate.faults.is_empty() && near_miss.as_ref().is_none_or(|it| cost < it.0) {
                    *near_miss = Some((cost, draft.clone(), faults.clone()));
                }
                Appraisal { faults, ..estimate }
            }
        }
    }

    /// As [`appraise`](Self::appraise), without laying.
    pub(in crate::search) fn estimate(&self, draft: &mut Draft) -> Appraisal {
        let problem = self.problem;
        let chooses_gateways = !problem.topology.through_hub() && !problem.prices.vary_by_link();
        let surcharges = self.surcharges();
        let surcharge = |link| surcharges.get(&pair(link)).copied().unwrap_or_default();
        for group in draft.groups.iter_mut().filter(|_| chooses_gateways && !surcharges.is_empty())
        {
            let spoke =
                |&site: &Node| problem.length(group.hub, site) + surcharge((group.hub, site));
            let gateway = group.sites.iter().copied().min_by_key(spoke);
            move_spoke(problem, group, gateway.unwrap_or(group.sites[0]));
        }
        let drawing = self.draw(draft);
        let (mut extra, mut faults) = (Length::ZERO, Vec::new());
        for group in &mut draft.groups {
            let (before, mut gateway) = (group.length(problem), group.sites[0]);
            let mut length = before;
            for &link in &group.links {
                let (detour, start) = detour_of(drawing.as_ref(), link);
                length += problem.scale_length(detour.length) + surcharge(link);
                faults.extend((detour.blocked > 0).then_some(start));
                if chooses_gateways && link == (group.hub, group.sites[0]) {
                    gateway = start;
                }
            }
            move_spoke(problem, group, gateway);
            extra += length - group.length(problem);
            let is_too_long = length > before && !problem.limits.allow_length(length);
            faults.extend((is_too_long || self.surrounds_a_place(group)).then_some(gateway));
        }
        Appraisal { extra_cost: Rate(self.detour_rate()).of(extra), faults }
    }

    /// The links of `draft`, if they may not cross.
    pub(in crate::search) fn draw(&self, draft: &Draft) -> Option<Drawing<'a>> {
        let mut drawing = self.blank.clone()?;
        draft.groups.iter().flat_map(|group| &group.links).for_each(|&it| drawing.add(pair(it)));
        drawing.settle(f64::MAX, 0.0);
        drawing.commit();
        Some(drawing)
    }

    /// By group, what the detours of its own links cost.
    pub(in crate::search) fn detour_costs(&self, draft: &Draft) -> Option<Vec<Cost>> {
        let (drawing, rate) = (self.draw(draft)?, Rate(self.detour_rate()));
        let length =
            |group: &DraftGroup| drawing.length_added_to(group.links.iter().map(|&it| pair(it)));
        Some(draft.groups.iter().map(|it| rate.of(self.problem.scale_length(length(it)))).collect())
    }

    pub(in crate::search) fn surrounds_a_place(&self, group: &DraftGroup) -> bool {
        self.enclosure.as_ref().is_some_and(|it| it.surrounds_a_place(&group.sites))
    }

    pub(in crate::search) fn surcharges(&self) -> FxHashMap<Pair, Length> {
        self.record().surcharges.clone()
    }

    /// The cost of a unit of detour. Most detours are of spokes, which carry their whole group.
    pub(in crate::search) fn detour_rate(&self) -> f64 {
        let prices = &self.problem.prices;
        match prices.vary_by_link() {
            true => prices.cable(self.problem.limits.max.load).0 + prices.new_link.0,
            false => 1.0,
        }
    }

    fn keep_if_best(&self, draft: &Draft, layout: Layout) -> Cost {
        let problem = self.problem;
        let cost = |group| layout.group_length(group).cable_cost() + problem.group_cost;
        let objective = match problem.prices.vary_by_link() {
            true => layout.cost(problem, draft),
            false => (0..draft.groups.len()).map(cost).sum(),
        };
        let best = &mut self.record().best;
        if best.as_ref().is_none_or(|best| objective < best.objective) {
            *best = Some(LaidDraft { draft: draft.clone(), layout, objective });
        }
        objective
    }

    /// Notes what the estimate missed: of every link where links may cross, as each is then laid
    /// by itself, and otherwise in the groups that came out `too_long`.
    fn learn_lengths(&self, draft: &Draft, layout: &Layout, too_long: &[usize]) {
        if self.blank.is_some() && too_long.is_empty() {
            return;
        }
        let (problem, drawing) = (self.problem, self.draw(draft));
        let surcharges = &mut self.record().surcharges;
        let is_telling = |group: &usize| drawing.is_none() || too_long.contains(group);
        for group in (0..draft.groups.len()).filter(is_telling) {
            for (index, &(a, b)) in draft.groups[group].links.iter().enumerate() {
                let detour = problem.scale_length(detour_of(drawing.as_ref(), (a, b)).0.length);
                let missed = layout.length(group, index) - problem.length(a, b) - detour;
                if missed > Length::ZERO {
                    let known = surcharges.entry(pair((a, b))).or_default();
                    *known = missed.max(*known);
                }
            }
        }
    }

    fn learn_failures(&self, links: &[(Node, Node)]) {
        let first = self.problem.scale_length(PARAMS.failure_surcharge * self.spacing);
        let surcharges = &mut self.record().surcharges;
        for &link in links {
            let known = surcharges.entry(pair(link)).or_default();
            *known = (*known * 2).clamp(first, first * 1024);
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Setback {
    /// A site at each fault.
    pub fn sites(&self) -> impl Iterator<Item = Node> {
        self.unlaid.iter().map(|&(a, b)| a.max(b)).chain(self.too_long.iter().copied())
    }
}

fn detour_of(drawing: Option<&Drawing>, link: (Node, Node)) -> (Detours, Node) {
    drawing.map_or((Detours::default(), link.0.max(link.1)), |it| it.detour_of(pair(link)))
}

/// Makes `gateway` that of a tree or spoked ring. A mesh stays as it is.
fn move_spoke(problem: &Problem, group: &mut DraftGroup, gateway: Node) {
    let place = group.sites.iter().position(|&site| site == gateway).unwrap_or(0);
    if place == 0 || group.links.len() > group.sites.len() + 1 {
        return;
    }
    group.sites.rotate_left(place);
    if problem.topology.has_rings() {
        *group = DraftGroup::ring_from_first(problem, group.hub, std::mem::take(&mut group.sites));
    } else {
        let hub = group.hub;
        group.links.retain(|&(a, b)| a != hub && b != hub);
        group.links.insert(0, (hub, gateway));
    }
}
