//! The validated instance, the rules, and designs in their inner and outer forms.

pub(crate) mod bill;
mod built;
pub(crate) mod cable;
pub(crate) mod changes;
pub(crate) mod costs;
pub(crate) mod design;
pub(crate) mod distance;
pub(crate) mod draft;
pub(crate) mod ducts;
pub(crate) mod features;
pub(crate) mod geodesic;
pub(crate) mod instance;
pub(crate) mod limits;
pub(crate) mod link;
pub(crate) mod named;
mod naming;
pub(crate) mod place;
pub(crate) mod point;
pub(crate) mod price;
pub(crate) mod problem;
pub(crate) mod quantities;
pub(crate) mod repricing;
pub(crate) mod rules;
pub(crate) mod topology;
pub(crate) mod units;
pub(crate) mod unprotected;

pub(crate) use draft::{Draft, DraftGroup};
pub(crate) use features::{Feature, Support};
pub(crate) use limits::{GroupLimits, GroupStats};
pub(crate) use problem::Problem;
pub(crate) use topology::Topology;
pub(crate) use units::{Cost, Length, Load, Node};
