//! A granular step for rings that are priced by length: ruin and recreate on linked lists, where each
//! site tries only a short list of places. Its time does not grow with the rings.
//!
//! It only proposes. A step that seems to pass is written to the `State`, which prices it exactly.

mod candidates;
mod ejection_chain;
mod linked_rings;
mod recreate;
mod ruin;
mod step;
mod storage;
mod string_pricing;
mod strings;
#[cfg(test)]
mod tests;
mod two_opt;

pub(super) use step::GranularStep;
