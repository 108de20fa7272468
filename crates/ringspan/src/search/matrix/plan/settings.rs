//! The constants of the plan.

use crate::params::params;

params! { pub(super) const PARAMS: PlanParams {
    /// Steps a second on one thread, roughly, among short rings.
    step_rate: f64 = 500_000.0,
    /// The first temperature of a long run, in typical links; shorter runs start colder.
    first_temperature: f64 = 2.5,
    last_temperature: f64 = 0.045,
    /// In regions, granular steps are quenched from this many times the last temperature on,
    frozen_factor: f64 = 2.2,
    /// unless a cooling has so few sweeps that building the regions again would outweigh that.
    min_sweeps_for_quench: f64 = 5.0,
    /// The highest first temperature on open ground. Hotter states are full of detours, which are
    /// slow to measure and push groups into merging.
    open_ground_temperature: f64 = 1.0,
    /// The factor on the first temperature when the start is already good.
    warm_start: f64 = 0.15,
    /// Steps for each site of a run that seeks a first feasible design.
    repair_run: f64 = 100.0,
    /// From this many steps for each site on, a run does best from a loose start.
    loose_run: f64 = 600.0,
    /// From this many on, it starts at the full temperature.
    long_run: f64 = 5000.0,
    /// Past this many, two runs and their recombination beat one of twice the length.
    max_run: f64 = 12_000.0,
    /// The same on open ground, where runs differ more from each other.
    max_open_ground_run: f64 = 5000.0,
    /// The same for other trees, whose set partitioning gains more from unlike runs.
    max_tree_run: f64 = 3500.0,
    /// After a run that only finds the best design again, runs are this many times shorter,
    shortening: f64 = 3.0,
    /// down to so many steps for each site.
    min_run: f64 = 1200.0,
    /// The design is decomposed anew after this many; building a region costs about five.
    steps_per_sweep: f64 = 100.0,
    /// Up to this many sites, feasibility is sought without decomposition, since spare capacity
    /// may lie anywhere.
    max_repaired_whole: usize = 2000,
    /// Up to this many sites, the cooling of spoked rings begins without decomposition.
    max_hot_whole: usize = 1200,
    /// Longer hub rings need a higher temperature, and new regions more often, to change shape.
    short_ring: f64 = 33.0,
    /// From this many sites in a ring on, annealing adds little to Lin-Kernighan.
    long_ring: f64 = 300.0,
    /// Steps are granular from so many sites on, and so many in a group,
    min_granular_sites: usize = 30,
    min_granular_group: f64 = 4.0,
    /// and then take this long, where 1 is a full step among short rings.
    granular_work: f64 = 0.6,
    /// From this many steps for each site on, spoked rings gain more by reheating than by cooling slower.
    reheating_run: f64 = 2000.0,
    /// The first turn has at least so many steps for each site, and so many in all.
    first_turn: f64 = 20.0,
    min_turn: f64 = 10_000.0,
}}
