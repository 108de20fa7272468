//! From the links of a draft to paths on open ground, by rubber-band routing.
//!
//! The places and the corners of the area are [triangulated](triangulation) once. A link is first a
//! wire in a [sketch]: the edges that it crosses, and its lane on each. That fixes on which side
//! it passes everything, and leaves later wires free to push it aside. Once all are in, each is
//! [pulled taut](rubber_band) round the [discs] of its lanes, and the result is [checked](faults).

mod built;
mod discs;
mod drawing;
mod faults;
mod lanes;
mod layout;
mod margins;
mod rip_up;
mod router;
mod rubber_band;
mod search;
mod sketch;
#[cfg(test)]
mod tests;
mod triangulation;
mod workspace;

pub(crate) use layout::Layout;
pub(crate) use router::LinkRouter;
