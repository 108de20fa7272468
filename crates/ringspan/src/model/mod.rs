//! The validated instance, the rules, and designs in their inner and outer forms.

pub(crate) mod changes;
pub(crate) mod design;
pub(crate) mod distance;
pub(crate) mod draft;
pub(crate) mod ducts;
pub(crate) mod geodesic;
pub(crate) mod instance;
pub(crate) mod named;
pub(crate) mod place;
pub(crate) mod problem;
pub(crate) mod rules;
pub(crate) mod units;

pub(crate) use draft::{Draft, DraftGroup};
pub(crate) use problem::Problem;
pub(crate) use rules::Topology;
pub(crate) use units::{Cost, Load};

/// A place's index in [`instance::Instance::places`]: hubs first, then sites.
pub(crate) type Node = usize;
