//! Lower bounds on the cost of any valid design. `docs/bounds.md` gives the argument for each.

pub(crate) mod digging;
pub(crate) mod disjoint;
mod held;
mod load;
pub(crate) mod load_indexed;
pub(crate) mod packing;
pub(crate) mod paper;
mod radial;
mod scaling;
pub(crate) mod strong;
#[cfg(test)]
mod tests;
mod vector;
mod weights;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Problem, Support};
pub(crate) use held::Held;

/// Costs that no valid design undercuts, in money where any price is given.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The highest of the bounds.
    pub lower_bound: f64,
    /// The paper's `mst` and `spoke`, and the others where they were worked out.
    /// Where ducts must be dug, `digging` bounds that alone, and `sum` adds the best of the rest.
    #[serde(flatten)]
    pub by_name: BTreeMap<&'static str, f64>,
}

impl Bounds {
    pub(crate) fn new(problem: &Problem, bounds: &[(&'static str, Cost)]) -> Self {
        let by_name: BTreeMap<_, _> =
            bounds.iter().map(|&(name, bound)| (name, problem.real_cost(bound))).collect();
        Self { lower_bound: by_name.values().copied().fold(0.0, f64::max), by_name }
    }
}

/// The near-linear bounds by name: the paper's two, `radial` if the budget allows, and `load` where
/// links are not priced by their length alone.
pub(crate) fn quick(cache: &ProblemCache, budget: &Budget) -> Vec<(&'static str, Cost)> {
    let mut bounds = Vec::new();
    if cache.problem.features.support(paper::support) != Support::Unsupported {
        bounds =
            vec![("mst", paper::spanning_tree_bound(cache)), ("spoke", paper::spoke_bound(cache))];
    }
    bounds.extend(radial::bound(cache, budget).map(|bound| ("radial", bound)));
    let by_length = bounds.iter().map(|&(_, bound)| bound).max().unwrap_or_default();
    bounds.extend(load::bound(cache, by_length).map(|bound| ("load", bound)));
    bounds
}
