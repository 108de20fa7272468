//! Networks of ducts, and how places join them.

mod attach;
mod joints;
pub(crate) mod merging;
pub(crate) mod network;
pub(crate) mod paths;
pub(crate) mod restate;
mod segments;
mod splitting;

pub(crate) use joints::Joints;
pub(crate) use network::is_tap;
