//! How the effort is divided: into turns of growing length, and each among annealing, set
//! partitioning and Lin-Kernighan.

mod in_regions;
mod progress;
mod settings;
mod turns;
mod whole;

pub(super) use turns::run;
