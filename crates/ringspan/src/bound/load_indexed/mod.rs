//! The strong bound for thousands of sites, or long spoked rings: the dual of a linear programme whose variables are links
//! with their loads, under capacity cuts and two-cycle cuts. A round takes near-linear time.
//!
//! [`master`] proposes duals in floating point, on a few links for each site, and may be as rough as
//! it likes. [`certificate`] makes a bound of them, in integers and over every link.

mod ascent;
mod basis;
mod certificate;
mod cuts;
mod effort;
mod links;
mod master;
mod model;
mod potentials;
mod pricing;
mod separation;
mod start;
#[cfg(test)]
mod tests;
mod tolls;
mod two_cycles;
mod variable;
mod vector;

use self::ascent::Ascent;
use self::effort::Effort;
pub(crate) use self::effort::MAX_SITES;
use self::model::{MAX_LEVELS, Model};
use super::held::Held;
use super::load;
use crate::BoundEffort;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Draft, Feature, Support};

/// The nearest sites to which each has a link from the start. Pricing finds the rest.
const NEIGHBOURS: usize = 6;

/// A mesh has no order of sites, and so no loads on its links.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | MissingLinks | Keep => Support::Relaxation,
        Mesh | FreeCable => Support::Unsupported,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        Chains | DualHoming => Support::Relaxation,
        Area => Support::Relaxation,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// A bound on the designs that keep the `held` groups, if there are any. `None` where it does not
/// apply, or the effort or the budget is too small for the size. Only the start and the scale depend
/// on `incumbent`.
pub(crate) fn bound(
    cache: &ProblemCache,
    incumbent: &Draft,
    held: Option<Held>,
    effort: BoundEffort,
    budget: &Budget,
) -> Option<Cost> {
    let problem = cache.problem;
    if problem.features.support(support) == Support::Unsupported
        || !(1..=MAX_SITES).contains(&problem.sites().len())
    {
        return None;
    }
    let model = Model::new(cache, incumbent, held, MAX_LEVELS);
    let effort = Effort::new(&model, effort, budget)?;
    let by_length = Ascent::new(cache, &model, incumbent, NEIGHBOURS, budget).run(effort)?;
    Some(load::bound(cache, by_length).unwrap_or_default().max(by_length))
}
