//! The Steiner problem of a network of ducts: join every site to some hub.

use super::graph::SteinerGraph;
use super::multistart::{SteinerTree, solve};
use crate::budget::Budget;
use crate::model::{Cost, Problem};

/// Edge `e` is duct `e` at its `price`. The hubs are one vertex, and a terminal like each site.
pub(crate) fn duct_graph(problem: &Problem, price: impl Fn(usize) -> Cost) -> SteinerGraph {
    let network = problem.instance.network().expect("links follow ducts");
    let junctions = &problem.instance.metric().joints().junctions;
    let mut vertices: Vec<u32> = (0..network.junctions().len() as u32).collect();
    problem.hubs().for_each(|hub| vertices[junctions[hub]] = junctions[0] as u32);
    let mut is_terminal = vec![false; vertices.len()];
    junctions.iter().for_each(|&junction| is_terminal[vertices[junction] as usize] = true);
    let ends = network.ducts().iter().map(|duct| [vertices[duct.from], vertices[duct.to]]);
    SteinerGraph::new(ends.collect(), (0..network.ducts().len()).map(price).collect(), is_terminal)
}

/// Cheap ducts that join every site to a hub: a forest with one hub's junction in each tree, and a
/// place at each leaf. There is one even if the budget is spent.
pub(crate) fn along_ducts(
    problem: &Problem,
    price: impl Fn(usize) -> Cost,
    seed: u64,
    budget: &Budget,
) -> SteinerTree {
    solve(&duct_graph(problem, price), seed, budget)
}
