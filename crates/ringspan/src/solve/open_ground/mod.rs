//! The stage for `--no-crossings` and `--clearance`: a plan on shortest paths gives the bound and a
//! start, and the search goes on from it under the rule.

#[cfg(test)]
mod tests;

use std::time::Instant;

use super::claims::Claims;
use super::known_bounds::KnownBounds;
use super::{meshes, plan};
use crate::budget::Budget;
use crate::error::list_some;
use crate::graph::ProblemCache;
use crate::laying::LinkRouter;
use crate::model::{Cost, Draft, Problem};
use crate::schedule::{self, Reserve};
use crate::search::planar::{LaidDraft, OpenGround, Setback};
use crate::search::{self, SearchParams};
use crate::{BoundEffort, Design, Error, Method, Options, Phase, construct, growth};

/// Search steps for each site of a plan that only serves the strong bound and as a start.
const PLAN_STEPS_PER_SITE: u64 = 200;
/// How often a design that cannot be laid is mended: whatever the time, and at most while that helps.
const MIN_MENDINGS: u32 = 3;
const MAX_MENDINGS: u32 = 7;
/// Time is kept for laying a large design this often after the search.
const RESERVED_LAYINGS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct OpenGroundStage<'a> {
    pub cache: &'a ProblemCache<'a>,
    pub options: &'a Options,
    pub known: &'a KnownBounds,
}

impl OpenGroundStage<'_> {
    /// The design with its paths, and its cost.
    pub fn design(&self, budget: &Budget) -> Result<(Design, Cost, Claims), Error> {
        let Self { cache: &ProblemCache { problem, .. }, options, .. } = *self;
        let router = LinkRouter::new(problem, options.start.as_ref())?;
        let Some(ground) = problem.ground() else {
            return Err(Error::Internal("open ground without positions".into()));
        };
        let ground = OpenGround::new(problem, ground, &router);
        let (plan, mut claims) = self.plan(budget)?;
        let started = Instant::now();
        let is_proved =
            |claims: &Claims| ground.best_cost().is_some_and(|it| claims.proves(problem, it));
        let report = |done| {
            let cost = ground.best_cost().map(|cost| problem.real_cost(cost));
            budget.report(Phase::Search, done, cost, None);
        };
        if ground.lay(&plan, &budget.take(schedule::FIRST_LAYING)).is_ok() {
            report(0.0);
        }
        if plan::searches(options) && !is_proved(&claims) {
            let laying = Reserve::measured(started.elapsed());
            let sectors = self.sectors(&ground);
            self.search(&ground, &plan, claims.lower_bound, laying, budget)?;
            let is_cheaper = |it: &(Draft, Cost)| ground.best_cost().is_none_or(|best| it.1 < best);
            if let Some((sectors, _)) = sectors.filter(is_cheaper) {
                // If it cannot be laid either, the search's result stands.
                ground.lay(&sectors, budget).ok();
            }
            report(1.0);
        }
        let is_plan_proved = claims.proves(problem, plan.cost(problem));
        if options.method == Method::Exact && is_plan_proved && !is_proved(&claims) {
            claims.warnings.push(
                "`exact` works on shortest paths, which here cross or pass too near a place; this \
                 is the search's design, with the bound that they give"
                    .into(),
            );
        }
        let LaidDraft { draft, layout, .. } =
            ground.into_best().map_err(|setback| refusal(problem, options, &setback))?;
        Ok((layout.name(problem, &draft), layout.cost(problem, &draft), claims))
    }

    /// The design on shortest paths, and the bound that it gives.
    fn plan(&self, budget: &Budget) -> Result<(Draft, Claims), Error> {
        let Self { cache, options, known } = *self;
        let share = match (options.method, options.bound) {
            (Method::Exact, _) => schedule::OPEN_GROUND_PROOF,
            (Method::Search, BoundEffort::Strong) => schedule::PLAN_WITH_STRONG_BOUND,
            (Method::Search, _) => schedule::OPEN_GROUND_PLAN,
            _ => schedule::ALL,
        };
        let design =
            |options| plan::design(cache, options, known, &budget.take(share).without_costs());
        if options.method != Method::Search || cache.problem.sites().len() > plan::MAX_AUTO_SITES {
            return design(options);
        }
        let steps = PLAN_STEPS_PER_SITE * cache.problem.sites().len() as u64;
        let iterations = Some(options.iterations.map_or(steps, |given| given.min(steps)));
        match design(&Options { iterations, ..options.clone() }) {
            Err(Error::NotFound(_)) => design(options),
            planned => planned,
        }
    }

    /// A dearer design that needs next to no detours, and its cost, for where the search's long
    /// spokes turn out to wind far or to be walled in.
    fn sectors(&self, ground: &OpenGround) -> Option<(Draft, Cost)> {
        let problem = self.cache.problem;
        if ground.lays_often() || self.options.keep {
            return None;
        }
        let draft = construct::sectors(problem, &problem.ground()?.points)?;
        let cost = draft.cost(problem);
        search::is_valid(problem, &draft).then_some((draft, cost))
    }

    /// Leaves its best design with `ground`. `laying` is the time that one design takes to lay.
    fn search(
        &self,
        ground: &OpenGround,
        plan: &Draft,
        lower_bound: Cost,
        laying: Reserve,
        whole: &Budget,
    ) -> Result<(), Error> {
        let (Self { cache, options, .. }, problem) = (*self, self.cache.problem);
        let (budget, unlimited) =
            (&whole.reserving(laying, RESERVED_LAYINGS), &whole.without_deadline());
        let carry_over = |design| growth::carry_over(problem, design, options.keep);
        let earlier = options.start.as_ref().map(carry_over).transpose()?;
        let mut params = SearchParams { lower_bound, ..plan::params(options, earlier.as_ref()) };
        params.resumed |= !ground.lays_often();
        ground.measure_bends(cache, &budget.take(schedule::MEASURING_BENDS));
        let earlier = earlier.iter().filter(|draft| search::is_valid(problem, draft));
        let is_best = |draft: &&Draft| {
            let before = ground.best_cost();
            ground.lay(draft, whole).is_ok() && ground.best_cost() != before
        };
        let start = meshes::as_rings(problem, earlier.into_iter().find(is_best).unwrap_or(plan));
        let budget = budget.take(schedule::OPEN_GROUND_SEARCH);
        let budget = &if ground.lays_often() { budget } else { budget.without_costs() };
        let found = search::improve_on(Some(ground), cache, &start, &params, budget).best;
        let (mut draft, mut faults) = match ground.take_near_miss() {
            Some(near_miss) => near_miss,
            None if ground.lays_often() && ground.best_cost().is_some() => return Ok(()),
            None => (found, Vec::new()),
        };
        let mut fewest_faults = usize::MAX;
        for round in 0..MAX_MENDINGS {
            // Without a design, a little mending is worth more than the deadline.
            let is_owed = round < MIN_MENDINGS && ground.best_cost().is_none();
            let budget = if is_owed { unlimited } else { &whole.reserving(laying, 1) };
            if round > 0 && budget.spent() {
                break;
            }
            draft = search::mend(ground, cache, (draft, faults), round, &params, budget);
            faults = match search::is_valid(problem, &draft).then(|| ground.lay(&draft, budget)) {
                Some(Ok(_)) => break,
                Some(Err(setback)) => setback.sites().collect(),
                None => Vec::new(),
            };
            if round >= MIN_MENDINGS && faults.len() >= fewest_faults.max(1) {
                break;
            }
            fewest_faults = fewest_faults.min(faults.len());
        }
        Ok(())
    }
}

fn refusal(problem: &Problem, options: &Options, setback: &Setback) -> Error {
    let Setback { unlaid, too_long } = setback;
    let rule = if problem.rules.no_crossings { "--no-crossings" } else { "--clearance" };
    let (fault, remedy) = if too_long.is_empty() {
        let link = |&(a, b): &(_, _)| format!("`{}` to `{}`", problem.id(a), problem.id(b));
        let links = list_some(unlaid.iter().map(link));
        (format!("has no way from {links}"), "a smaller --clearance")
    } else {
        let sites = problem.names(too_long.iter().copied());
        let fault = format!("has bends that take the group of {sites} over --max-length");
        (fault, "a greater --max-length")
    };
    Error::NotFound(match plan::searches(options) {
        true => format!(
            "no design was found under {rule}: the last one tried {fault}; give {remedy} or a \
             longer --time-limit"
        ),
        false => format!(
            "`{}` does not know of {rule}, and its design {fault}; use --method search",
            options.method
        ),
    })
}
