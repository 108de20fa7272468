//! What the priced search is given, and how its network is made from that.

use super::conversion::{from_earlier, from_routed, to_routed};
use super::group::PricedDraft;
use super::network::{Kept, PricedNetwork};
use super::rounds::Rounds;
use crate::Design;
use crate::budget::Budget;
use crate::graph::shortest::{Arc, Vertex};
use crate::model::{Cost, Feature, Problem, Support};
use crate::routing::earlier::EarlierRoutes;
use crate::routing::groups::RoutedGroup;
use crate::routing::network::RoutingNetwork;
use crate::search::SearchParams;

/// Whether the search's designs meet a rule, and are chosen by a price.
pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        Ducts | DisjointRoutes | OneLoneLink | SiteLimit | LengthLimit | GroupLimit
        | GroupPrice | SeveralHubs | Mesh | Keep | Cables | Trenches | FreeCable => Support::Exact,
        // These arise only without ducts.
        BuiltLinks | MissingLinks => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Exact,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

pub(crate) struct TrenchSearch<'a> {
    /// The problem on shortest paths, with the prices of the one along ducts.
    pub problem: &'a Problem<'a>,
    pub network: &'a RoutingNetwork<'a>,
    /// The design of `--start`, with its routes.
    pub earlier: Option<(&'a Design, &'a EarlierRoutes<'a>)>,
    /// Whether that design is valid today, meshes and all.
    pub has_sound_meshes: bool,
    /// Ducts that join every site to a hub cheaply, if groups can be laid in such a tree.
    pub steiner_tree: Option<&'a [usize]>,
}

impl TrenchSearch<'_> {
    /// Returns valid groups that are no worse than those of `start`, which have all their routes,
    /// and their cost.
    pub fn improve(
        &self,
        start: &[RoutedGroup],
        params: &SearchParams,
        budget: &Budget,
    ) -> (Vec<RoutedGroup>, Cost) {
        let network = &self.priced_network(budget);
        let groups = start.iter().map(|routed| from_routed(network, routed)).collect();
        let start = PricedDraft { groups, absent: Vec::new() };
        let earlier = self.earlier.filter(|(_, routes)| !routes.keep);
        let earlier = earlier
            .map(|(design, routes)| from_earlier(network, routes, design, self.has_sound_meshes));
        let steiner = self.steiner_tree.map(|ducts| self.edges_of(ducts));
        let best = Rounds::new(network, steiner.as_deref(), params, budget).improve(start, earlier);
        let cost = best.score(network).cost;
        (best.groups.into_iter().map(to_routed).collect(), cost)
    }

    pub(super) fn priced_network(&self, budget: &Budget) -> PricedNetwork<'_> {
        let (problem, graph) = (self.problem, &self.network.graph);
        let digging = |edge| self.ducts_of(edge).map(|duct| problem.prices.digging(duct)).sum();
        let digging = (0..graph.edges.len()).map(digging).collect();
        let joints = problem.instance.metric().joints();
        // Without seeds there are no landmarks to find, and with no time left none are needed.
        let seeds = joints.one_on_each_piece(problem.hubs().filter(|_| !budget.spent()));
        let seeds: Vec<Vertex> = seeds.into_iter().map(|hub| graph.vertex(hub)).collect();
        let vertices = problem.nodes().map(|node| graph.vertex(node)).collect();
        let is_disjoint = problem.features.has(Feature::DisjointRoutes);
        let mut network =
            PricedNetwork::new(problem, graph, vertices, &seeds, digging, is_disjoint, self.kept());
        let assessors = (0..rayon::current_num_threads()).map_while(|_| graph.assessor());
        network.assessors = assessors.map(Into::into).collect();
        network
    }

    /// The ducts that an edge of the reduced graph stands for.
    fn ducts_of(&self, edge: usize) -> impl Iterator<Item = usize> {
        self.network.graph.reduction.run(2 * edge as Arc).iter().map(|&arc| arc as usize / 2)
    }

    /// By edge, whether all its ducts are among `ducts`.
    fn edges_of(&self, ducts: &[usize]) -> Vec<bool> {
        let mut is_among = vec![false; self.network.input.ducts().len()];
        ducts.iter().for_each(|&duct| is_among[duct] = true);
        let edges = 0..self.network.graph.edges.len();
        edges.map(|edge| self.ducts_of(edge).all(|duct| is_among[duct])).collect()
    }

    fn kept(&self) -> Kept {
        let Some((design, earlier)) = self.earlier.filter(|(_, routes)| routes.keep) else {
            return Kept::default();
        };
        let index = |id: &String| self.problem.instance.index_of(id);
        let links = design.groups.iter().flat_map(|group| &group.links);
        let ends = links.filter_map(|link| index(&link.from).zip(index(&link.to)));
        let routes = ends
            .flat_map(|(a, b)| [[a, b], [b, a]])
            .filter_map(|[a, b]| Some(([a, b], earlier.route(a, b)?)));
        Kept {
            sites: self.problem.nodes().map(|node| earlier.keeps(node)).collect(),
            routes: routes.collect(),
        }
    }
}
