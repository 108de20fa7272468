//! The stage that prices a design along ducts: bounds the digging, and searches at the prices.

use super::claims::Claims;
use super::known_bounds::KnownBounds;
use super::plan;
use crate::bound::{digging, packing};
use crate::budget::Budget;
use crate::graph::{ProblemCache, steiner};
use crate::model::{Feature, Problem, Support};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::groups::RoutedGroup;
use crate::routing::network::RoutingNetwork;
use crate::search::SearchParams;
use crate::search::trenches::{self, TrenchSearch};
use crate::{Error, Instance, Method, Options, schedule, verify};

/// Where no price is more than this many times that of the cheapest cable, length matters most.
const LOW_RATE: f64 = 1.5;

pub(super) struct TrenchStage<'a> {
    /// Along ducts, with its prices.
    pub problem: &'a Problem<'a>,
    /// The places on shortest paths.
    pub relaxed: &'a Instance,
    pub network: &'a RoutingNetwork<'a>,
    pub earlier: Option<&'a EarlierRoutes<'a>>,
    pub options: &'a Options,
    pub known: &'a KnownBounds,
}

impl TrenchStage<'_> {
    /// `by_length` finds routed groups, and a bound for their cable and groups, within a budget.
    /// Without prices they are the result.
    pub fn design(
        &self,
        by_length: impl Fn(&Budget) -> Result<(Vec<RoutedGroup>, Claims), Error>,
        budget: &Budget,
    ) -> Result<(Vec<RoutedGroup>, Claims), Error> {
        let Self { problem, options, .. } = *self;
        if problem.prices.are_lengths() {
            return by_length(budget);
        }
        let searches = plan::searches(options)
            && problem.features.support(trenches::support) == Support::Exact;
        let share = match problem.features.has(Feature::FreeCable) {
            true => schedule::BY_LENGTH_WITH_FREE_CABLE,
            false if !searches || problem.prices.highest_rate().0 <= LOW_RATE => {
                schedule::BY_LENGTH_AT_LOW_PRICES
            }
            false => schedule::BY_LENGTH,
        };
        let (mut groups, mut claims) = match by_length(&budget.take(share).without_costs()) {
            // Any valid design matters more than a cheap one.
            Err(Error::NotFound(_)) if budget.remaining().is_some() && !budget.spent() => {
                by_length(&budget.take(schedule::BY_LENGTH_AGAIN).without_costs())?
            }
            found => found?,
        };
        self.bound_cables(&mut claims, budget);
        let steiner_tree = self.bound_digging(&mut claims, budget);
        if searches {
            let (seed, iterations, lower_bound) =
                (options.seed, options.iterations, claims.lower_bound);
            let params = SearchParams { seed, iterations, lower_bound, ..SearchParams::default() };
            let is_valid = |start| verify::judge(problem, start).valid;
            let search = TrenchSearch {
                problem: &problem.with_instance(self.relaxed),
                network: self.network,
                earlier: options.start.as_ref().zip(self.earlier),
                has_sound_meshes: problem.features.has(Feature::Mesh)
                    && options.start.as_ref().is_some_and(is_valid),
                steiner_tree: steiner_tree.as_deref(),
            };
            let cost;
            (groups, cost) = search.improve(&groups, &params, budget);
            if options.method == Method::Exact && !claims.proves(problem, cost) {
                claims.warnings.push(
                    "along ducts, `exact` proves the least length but not the least price, so this is \
                     the search's design"
                        .into(),
                );
            }
        }
        Ok((groups, claims))
    }

    /// Raises the bound for cable and groups to one that prices each link by its load.
    fn bound_cables(&self, claims: &mut Claims, budget: &Budget) {
        if self.problem.features.has(Feature::Cables) {
            let relaxed = self.problem.with_instance(self.relaxed);
            let budget = budget.take(schedule::CABLE_BOUND).without_costs();
            let bounds = plan::bounds(&ProblemCache::new(&relaxed), self.options, &budget);
            claims.raise(self.problem, bounds.iter().map(|&(_, bound)| bound).max(), &budget);
        }
    }

    /// Adds a bound for the digging to that for cable and groups. Returns the ducts of a Steiner
    /// tree, unless each site needs two ways to its hub.
    fn bound_digging(&self, claims: &mut Claims, budget: &Budget) -> Option<Vec<usize>> {
        let problem = self.problem;
        let is_disjoint = problem.features.has(Feature::DisjointRoutes);
        let known = &self.known.digging;
        let (bound, tree) = if !problem.prices.has_digging()
            || (is_disjoint && problem.topology.through_hub())
        {
            known.get_or(&budget.take(schedule::DIGGING_BOUND), |budget| {
                Some((digging::bound(problem, budget), None))
            })?
        } else {
            let all = problem.total_stats();
            // With free cable, one group or many small ones fit into any tree at no further cost.
            let is_design = problem.features.has(Feature::FreeCable)
                && problem.limits.length().is_none()
                && (problem.limits.allow(all) && !is_disjoint
                    || !problem.features.has(Feature::GroupPrice)
                        && !problem.features.has(Feature::GroupLimit));
            let share =
                if is_design { schedule::STEINER_TREE_AS_DESIGN } else { schedule::STEINER_TREE };
            let price = |duct| problem.prices.digging(duct);
            known.get_or(&budget.take(share), |budget| {
                let tree = steiner::along_ducts(problem, price, self.options.seed, budget);
                Some((tree.lower_bound, Some(tree.edges)))
            })?
        };
        let rest = claims.lower_bound.max(packing::group_prices(problem));
        claims.raise(problem, Some(rest + bound), budget);
        tree
    }
}
