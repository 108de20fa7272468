//! Improves a design by simulated annealing; `docs/search.md` describes the whole.

mod drafts;
pub(crate) mod ducts;
pub(crate) mod engine;
mod matrix;
pub(crate) mod mesh;
pub(crate) mod planar;
mod run;
pub(crate) mod trenches;

pub(crate) use drafts::is_valid;
pub(crate) use matrix::{improve, improve_on, mend};
pub(crate) use run::{SearchParams, SearchResult};
