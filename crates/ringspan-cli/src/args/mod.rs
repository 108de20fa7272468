//! Options that several commands share, and the library settings that they become.

mod effort;
mod input;
mod prices;
mod project;
mod rules;
pub(crate) mod values;

pub(crate) use effort::EffortArgs;
pub(crate) use input::InputArgs;
pub(crate) use project::ProjectArgs;
pub(crate) use rules::{PlanningArgs, RuleArgs};
