//! The optimum of a tiny problem whose links are priced by their load, or by whether they are built.
//! Recursions over subsets find the cheapest group of every set of sites, and [`SubsetDp`] the
//! cheapest partition. They also serve tiny problems with chains, whatever their prices.

pub(super) mod chains;
mod groups;
mod labels;
mod links;
mod partition;
mod rings;
#[cfg(test)]
mod tests;
mod trees;

pub(crate) use partition::{MAX_SITES, is_quick, solve, support};
