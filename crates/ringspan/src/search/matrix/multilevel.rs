//! Anneals a design with long rings from coarse to fine: contracted most at first, and then less.

use super::annealer::AnnealParams;
use super::coarsening::{self, contract};
use super::context::Context;
use super::shape::Shape;
use super::sweep::{Sweeps, cool};
use crate::model::Draft;
use crate::params::params;
use crate::search::engine::{Cooling, Effort, Rng};

params! { pub(super) const MULTILEVEL: MultilevelParams {
    /// The sites in a ring at the coarsest level. Fewer would pack too badly.
    coarse_ring: f64 = 13.0,
    /// Less contraction than this does not pay.
    min_factor: f64 = 2.5,
    /// With more steps for each site than this many times the sites in a ring, annealing the design
    /// itself gains more.
    max_steps: f64 = 30.0,
    /// Each level has about this many times the sites of the one before.
    level_ratio: f64 = 2.5,
    /// In each level's own typical links: the first temperature of the coarsest level, the last of
    /// each, and the first of each finer one, which must not melt what it is given.
    coarse_from: f64 = 2.0,
    coarse_to: f64 = 0.35,
    fine_from: f64 = 0.8,
}}

/// How many sites become one at the coarsest level, if contracting suits the problem.
pub(super) fn factor(context: &Context, group_size: f64, steps_per_site: f64) -> Option<f64> {
    let factor = group_size / MULTILEVEL.coarse_ring;
    let pays =
        factor >= MULTILEVEL.min_factor && steps_per_site < MULTILEVEL.max_steps * group_size;
    (pays && coarsening::applies(context)).then_some(factor)
}

/// The design after all contracted levels. `sweeps` would suit `effort` if nothing were contracted.
pub(super) fn anneal<S: Shape>(
    context: &Context,
    mut draft: Draft,
    (factor, sweeps): (f64, f64),
    params: &mut AnnealParams,
    effort: Effort,
    rng: &mut Rng,
) -> Draft {
    let levels = (libm::log(factor) / libm::log(MULTILEVEL.level_ratio)).round().max(1.0);
    let (mut meter, mut from) = (effort.start(), MULTILEVEL.coarse_from);
    for level in (1..=levels as u32).rev().take_while(|_| !context.budget.spent()) {
        let factor = libm::pow(factor, f64::from(level) / levels);
        let (coarse, strings) = contract(context.problem, &draft, factor, rng);
        let contracted = Context { demands: Some(&strings.demands), ..*context };
        (params.cooling, from) = (Cooling { from, to: MULTILEVEL.coarse_to }, MULTILEVEL.fine_from);
        let effort = meter.take((1.0 - meter.progress()) / f64::from(level));
        let sweeps = Sweeps { count: sweeps * factor / levels, effort };
        let coarse = cool::<S>(&contracted, coarse, params, sweeps, rng, |_| true);
        draft = strings.expand(context.problem, &coarse);
    }
    draft
}
