//! Steiner trees: the cheapest edges that join some vertices of a graph, the terminals.
//!
//! The method follows Pajor, Uchoa and Werneck, "A robust and scalable algorithm for the Steiner
//! problem in graphs" (2018). It gives a tree and a lower bound, which often meet.

mod dual_ascent;
mod ducts;
mod graph;
mod local_search;
mod multistart;
mod reduction;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use ducts::{along_ducts, duct_graph};
pub(crate) use graph::SteinerGraph;
pub(crate) use multistart::solve;
pub(crate) use reduction::Reduction;
