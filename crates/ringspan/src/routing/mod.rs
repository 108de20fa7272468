//! Links as routes through ducts, so that no ring can be cut twice in one place.
//!
//! The [`network`] is reduced to a [`graph`] that holds only what matters. Its shortest paths are a
//! [`relaxation`], on which the matrix solvers plan and bound; `plain` is that relaxed problem. The
//! [`ring_router`] lays a [`ring`] on disjoint routes, the other links of [`groups`] take shortest
//! paths, and [`naming`] turns the result into a design. [`separation`] keeps a ring's sides apart:
//! a [`survey`] finds each site's safest [`lone`] ring, and [`stretches`] lists what stays exposed.
//! A chain is a ring whose last link leads to another hub; [`homing`] lists the hubs to try.

mod bridges;
pub(crate) mod earlier;
mod exposure;
pub(crate) mod graph;
pub(crate) mod groups;
pub(crate) mod homing;
pub(crate) mod laying;
mod lone;
pub(crate) mod memory;
pub(crate) mod naming;
pub(crate) mod network;
pub(crate) mod reduction;
pub(crate) mod relaxation;
pub(crate) mod ring;
mod ring_penalty;
pub(crate) mod ring_router;
pub(crate) mod separation;
pub(crate) mod shortfall;
mod stretches;
pub(crate) mod survey;
#[cfg(test)]
pub(crate) mod tests;
