//! The stages along ducts. The network and its shortest paths serve every turn of a run.

use super::claims::Claims;
use super::known_bounds::KnownBounds;
use super::plan;
use super::rings::RingStage;
use super::trenches::TrenchStage;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::{Cost, Feature, Problem, Support};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::groups::{RoutedGroup, complete_routes};
use crate::routing::naming::name_design;
use crate::routing::network::RoutingNetwork;
use crate::routing::relaxation::{Relaxation, relax};
use crate::routing::shortfall::check_second_hubs;
use crate::search::ducts;
use crate::{Design, Error, Options, schedule};

pub(super) struct DuctStage<'a> {
    problem: &'a Problem<'a>,
    pub network: RoutingNetwork<'a>,
    pub relaxation: Relaxation,
}

impl<'a> DuctStage<'a> {
    /// `None` without ducts. `prefer_exact` is that of [`relax`].
    pub fn new(problem: &'a Problem<'a>, prefer_exact: bool, budget: &Budget) -> Option<Self> {
        let network = RoutingNetwork::new(problem, problem.instance.network()?, budget);
        let relaxation =
            relax(problem, &network.graph, prefer_exact, &budget.take(schedule::SHORTEST_PATHS));
        Some(Self { problem, network, relaxation })
    }

    /// The same, but first refuses rules under which no design can be routed.
    pub fn for_design(
        problem: &'a Problem<'a>,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let features = &problem.features;
        if !features.has(Feature::Ducts) {
            return Ok(None);
        }
        if features.has(Feature::DisjointRoutes) && !may_route_rings(problem) {
            return Err(Error::Input(
                "disjoint routes are found for rings only; leave out --mesh, or give --disjoint none"
                    .into(),
            ));
        }
        check_second_hubs(problem)?;
        // What is routed just as planned keeps its promises best if it was planned on true lengths.
        let promises = features.has(Feature::LengthLimit) || options.start.is_some();
        Ok(Self::new(problem, promises && !may_route_rings(problem), budget))
    }

    /// Whether a search for routes follows the plan. If not, its links take shortest paths.
    pub fn searches_routes(&self, options: &Options) -> bool {
        self.routes_rings(options) || !self.problem.prices.are_lengths()
    }

    fn routes_rings(&self, options: &Options) -> bool {
        let takes_shortest_paths = self.relaxation.is_exact
            && !self.problem.features.has(Feature::DisjointRoutes)
            && !options.keep;
        may_route_rings(self.problem) && !takes_shortest_paths
    }

    /// The design with its routes, and its cost by length. `cache` is that of the relaxation.
    pub fn design(
        &self,
        cache: &ProblemCache,
        options: &Options,
        known: &KnownBounds,
        budget: &Budget,
    ) -> Result<(Design, Cost, Claims), Error> {
        let (Self { problem, network, relaxation }, plain) = (self, cache.problem);
        let read = |start| EarlierRoutes::new(plain, network, start, options.keep);
        let earlier = options.start.as_ref().map(read);
        let (graph, earlier) = (&network.graph, earlier.as_ref());
        let by_length = |budget: &Budget| {
            let (groups, claims) = if self.routes_rings(options) {
                let (draft, claims) =
                    RingStage { cache, graph, earlier, options, known }.design(budget)?;
                (draft.rings.into_iter().map(|it| RoutedGroup::ring(plain, it)).collect(), claims)
            } else {
                let (draft, claims) = plan::design(cache, options, known, budget)?;
                (draft.groups.into_iter().map(RoutedGroup::unrouted).collect(), claims)
            };
            Ok((complete_routes(plain, graph, earlier, groups)?, claims))
        };
        let relaxed = &relaxation.instance;
        let stage = TrenchStage { problem, relaxed, network, earlier, options, known };
        let (groups, claims) = stage.design(by_length, budget)?;
        let (design, cost, has_site_at_risk) = name_design(problem, plain, network, groups);
        Ok((design, cost, Claims { has_site_at_risk, ..claims }))
    }
}

fn may_route_rings(problem: &Problem) -> bool {
    problem.topology.has_rings() && problem.features.support(ducts::support) != Support::Unsupported
}
