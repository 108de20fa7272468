//! The moves of the search, one to a file. Each leaves its change pending in the `State`.

mod change_end;
mod change_hub;
mod cyclic_exchange;
mod graft;
mod greedy_insertion;
mod merge_split;
mod pieces;
mod reconnect;
mod split;
mod string_removal;
mod two_opt;
mod two_opt_star;

pub(super) use change_end::change_end;
pub(super) use change_hub::change_hub;
pub(super) use cyclic_exchange::CyclicExchange;
pub(super) use graft::graft;
pub(super) use greedy_insertion::GreedyInsertion;
pub(super) use merge_split::merge_split;
pub(super) use reconnect::reconnect;
pub(super) use split::split;
pub(super) use string_removal::StringRemoval;
pub(super) use two_opt::two_opt;
pub(super) use two_opt_star::two_opt_star;
