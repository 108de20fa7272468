//! The stage that puts rings on routes: enumerate them, or else plan, lay and improve.

use super::claims::Claims;
use super::known_bounds::KnownBounds;
use super::plan;
use crate::bound::disjoint;
use crate::budget::Budget;
use crate::exact::routed::{self, Outcome, SizeLimits};
use crate::exact::separated;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature, Support};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::graph::RoutingGraph;
use crate::routing::ring::RoutedDraft;
use crate::routing::ring_router::RingRouter;
use crate::routing::shortfall::{check_lone_rings, no_place_for};
use crate::routing::survey::survey;
use crate::search::ducts::{self, Context};
use crate::{BoundEffort, Error, Method, Options, Phase, growth, schedule};

pub(super) struct RingStage<'a, 'p> {
    /// Of the relaxation.
    pub cache: &'a ProblemCache<'p>,
    pub graph: &'a RoutingGraph,
    pub earlier: Option<&'a EarlierRoutes<'a>>,
    pub options: &'a Options,
    pub known: &'a KnownBounds,
}

impl RingStage<'_, '_> {
    /// Rings that hold every site.
    pub fn design(&self, budget: &Budget) -> Result<(RoutedDraft, Claims), Error> {
        let Self { cache: &ProblemCache { problem, .. }, graph, earlier, options, known } = *self;
        let is_kept = |node| earlier.is_some_and(|earlier| earlier.keeps(node));
        let kept: Vec<bool> = problem.nodes().map(is_kept).collect();
        let context = Context { problem, graph, kept: &kept };
        let lay = |plan: &Draft, earlier| ducts::lay(context, plan, earlier, budget);
        let start = match &options.start {
            Some(design) if !options.keep => {
                Some(lay(&growth::carry_over(problem, design, false)?, earlier)?)
            }
            _ => None,
        };
        // Of two equal drafts the earlier one stays, as it needs no digging.
        let or_start = |draft: RoutedDraft| {
            start.clone().filter(|it| it.score(problem) <= draft.score(problem)).unwrap_or(draft)
        };

        let (exact, searches) = (options.method == Method::Exact, plan::searches(options));
        let support = problem.features.support(routed::support);
        let mut least = Cost::ZERO;
        if searches && support != Support::Unsupported {
            let limits = if exact { SizeLimits::EXACT } else { SizeLimits::QUICK };
            match routed::enumerate(problem, graph, limits, &budget.take(schedule::ENUMERATION)) {
                Some(Outcome::Optimal(draft)) => {
                    least = draft.cost(problem);
                    if let Some((draft, claims)) = self.settle(draft, limits, budget) {
                        return Ok((or_start(draft), claims));
                    }
                }
                Some(Outcome::Infeasible) => {
                    let absent = lay(&Draft::default(), earlier)?.absent;
                    check_lone_rings(problem, graph, &absent)?;
                    return Err(Error::Impossible(no_place_for(problem, &absent)));
                }
                None => {}
            }
        }

        let (plan, mut claims) = match (self.plan(budget), &start) {
            (Err(Error::NotFound(_)), Some(start)) if start.absent.is_empty() => Default::default(),
            (planned, _) => planned?,
        };
        let mut draft = or_start(lay(&plan, earlier.filter(|_| options.keep))?);
        check_lone_rings(problem, graph, &draft.absent)?;
        let (absent, cost) = (draft.absent.len(), draft.cost(problem));
        claims.lower_bound = claims.lower_bound.max(least);
        let has_penalty = draft.rings.iter().any(|ring| ring.penalty > Cost::ZERO);
        budget.report(Phase::Search, 0.0, (absent == 0).then(|| problem.real_cost(cost)), None);
        if absent == 0 && !claims.proves(problem, cost) {
            let share = if searches { schedule::DISJOINT_BOUND } else { schedule::ALL };
            let vertex = |node| graph.vertex(node);
            let bound = known.disjoint.get_or(&budget.take(share), |budget| {
                disjoint::bound(problem, graph, vertex, cost, options.bound, budget)
            });
            claims.raise(problem, bound, budget);
        }
        if absent > 0 || (searches && (has_penalty || !claims.proves(problem, cost))) {
            draft = ducts::improve(context, draft, options.seed, options.iterations, budget);
        }
        if !draft.absent.is_empty() {
            return Err(Error::NotFound(no_place_for(problem, &draft.absent)));
        }
        if exact && !claims.proves(problem, draft.cost(problem)) {
            let walks = match graph.separation {
                Some(_) => ", and keeps sides apart only among few enough walks",
                None => "",
            };
            let limits = SizeLimits::EXACT;
            claims.warnings.push(format!("{limits}{walks}, so this is the search's design"));
        }
        Ok((draft, claims))
    }

    /// The best design, given the `cheapest` one on disjoint routes. `None` if that has sites at
    /// risk, and there are too many walks to try them all.
    fn settle(
        &self,
        mut cheapest: RoutedDraft,
        limits: SizeLimits,
        budget: &Budget,
    ) -> Option<(RoutedDraft, Claims)> {
        let (problem, graph, mut claims) = (self.cache.problem, self.graph, Claims::default());
        claims.record_optimum(problem.features.support(routed::support), cheapest.cost(problem));
        if graph.separation.is_none() {
            return Some((cheapest, claims));
        }
        let mut router = RingRouter::new(problem, graph);
        let is_safe = |ring| router.exposures(ring).iter().all(|it| !it.1.is_at_risk);
        if !problem.features.has(Feature::OneLoneLink) && cheapest.rings.iter().all(is_safe) {
            cheapest.rings.iter_mut().for_each(|ring| router.assess(ring));
            return Some((cheapest, claims));
        }
        survey(problem, graph, &[], &budget.take(schedule::BASELINES));
        let budget = budget.take(schedule::ENUMERATION);
        let (draft, is_cheapest) = separated::enumerate(problem, graph, limits, &budget)?;
        claims.optimal =
            is_cheapest && problem.features.support(separated::support) == Support::Exact;
        Some((draft, claims))
    }

    /// The design on shortest paths, and the bound that it gives.
    fn plan(&self, budget: &Budget) -> Result<(Draft, Claims), Error> {
        let mut options = self.options.clone();
        // Only built routes then part the plan from the design, so it is worth more effort.
        let is_nearly_final =
            options.keep && !self.cache.problem.features.has(Feature::DisjointRoutes);
        // Closing the gap on shortest paths could take for ever, and would not close the real one.
        if options.method == Method::Exact && !is_nearly_final {
            (options.method, options.bound) = (Method::Search, BoundEffort::Strong);
        }
        let is_long = options.bound == BoundEffort::Strong || is_nearly_final;
        let share = if is_long { schedule::PLAN_WITH_STRONG_BOUND } else { schedule::PLAN };
        plan::design(self.cache, &options, self.known, &budget.take(share).without_costs())
    }
}
