//! A solution on a small network, for the tests of single operators.

use super::context::Context;
use super::solution::RoutedSolution;
use crate::budget::Budget;
use crate::model::{Ends, Node, Problem};
use crate::routing::laying::{Order, bisection_order, in_order};
use crate::routing::network::RoutingNetwork;
use crate::routing::ring::{RoutedDraft, ports};
use crate::routing::ring_router::RingRouter;
use crate::routing::tests::networks::instance;
use crate::{Options, Rules, Topology};

/// Hub rings of up to four sites. Sites are numbered from 1, and those in no ring are left out.
pub(super) fn with_solution(
    ducts: &str,
    sites: &str,
    rings: &[&[Node]],
    test: impl FnOnce(&mut RoutedSolution),
) {
    let (instance, options) = (instance(ducts, sites), Options::default());
    let rules = Rules { topology: Topology::HubRing, capacity: Some(4.0), ..Rules::default() };
    let problem = &Problem::new(&instance, &rules).unwrap();
    let network = RoutingNetwork::new(problem, instance.network().unwrap(), &Budget::new(&options));
    let mut router = RingRouter::new(problem, &network.graph);
    let lay = |sites: &&[Node]| {
        in_order(&mut router, Ends::at(0), sites, &bisection_order(sites.len()), Order::Fixed)
    };
    let draft = RoutedDraft { rings: rings.iter().map(lay).collect(), absent: Vec::new() };
    let (kept, ports) = (&vec![false; problem.nodes().len()], ports(problem));
    test(&mut RoutedSolution::new(Context { problem, graph: &network.graph, kept }, draft, &ports));
}
