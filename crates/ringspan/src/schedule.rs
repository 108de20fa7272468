//! Every share of a time limit, and every reserve for work that the clock cannot stop.
//!
//! A [`Share`] or a [`Reserve`] can be made only here, so this file is the whole schedule.

use std::time::Duration;

/// A fraction of the time that is left when a phase begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share(f64);

impl Share {
    /// An equal part for the next of `turns` that are still to come.
    pub fn one_of(turns: usize) -> Self {
        Self(1.0 / turns as f64)
    }

    /// What this share leaves.
    pub const fn rest(self) -> Self {
        Self(1.0 - self.0)
    }

    pub const fn fraction(self) -> f64 {
        self.0
    }
}

/// Time for each item of some work, as measured on a machine with slow memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reserve(Duration);

impl Reserve {
    /// What the same work took before.
    pub fn measured(time: Duration) -> Self {
        Self(time)
    }

    pub fn times(self, count: usize) -> Duration {
        self.0.saturating_mul(u32::try_from(count).unwrap_or(u32::MAX))
    }
}

pub(crate) const ALL: Share = Share(1.0);

// Any-time runs.

/// Each turn ends this many times later than the one before. A run that is stopped after t seconds
/// has then done all that one planned for t / 4 would, with a little to spare.
const TURN_GROWTH: f64 = 3.7;

/// Turns of growing length, of which the first takes at least the fraction `shortest` of the whole.
/// Each share is of what the turns before it leave.
pub(crate) fn growing_turns(shortest: f64) -> Vec<Share> {
    let earlier = |end: &f64| Some(end / TURN_GROWTH).filter(|&end| end >= shortest && end > 0.0);
    let mut ends: Vec<f64> = std::iter::successors(Some(1.0), earlier).chain([0.0]).collect();
    ends.reverse();
    ends.windows(2).map(|pair| Share((pair[1] - pair[0]) / (1.0 - pair[0]))).collect()
}

/// The shortest run that is worth making apart from a longer one, since each searches from nothing.
pub(crate) const RESTART: Reserve = Reserve(Duration::from_millis(300));
pub(crate) const RESTART_PER_SITE: Reserve = Reserve(Duration::from_millis(2));
pub(crate) const RESTART_PER_DUCT: Reserve = Reserve(Duration::from_micros(100));
/// A bound that ends within this much of its time is not worked out again in a longer turn.
pub(crate) const FINISHED_BOUND: Share = Share(0.5);

// Along ducts.

/// Shortest paths between places.
pub(crate) const SHORTEST_PATHS: Share = Share(0.2);
/// Trying every ring, where that is within reach.
pub(crate) const ENUMERATION: Share = Share(0.7);
/// The plan on shortest paths and its bound, before rings are routed.
pub(crate) const PLAN: Share = Share(0.3);
/// The same under `--bound strong`, or under `--keep` where routes may share ducts.
pub(crate) const PLAN_WITH_STRONG_BOUND: Share = Share(0.6);
/// The bound that knows of disjoint routes, once rings are laid.
pub(crate) const DISJOINT_BOUND: Share = Share(0.35);
/// Laying the planned rings with care. Those that are left are then laid in a hurry.
pub(crate) const CAREFUL_LAYING: Share = Share(0.4);
/// Under a rule on separation, the safest ring for each site that the first laying left at risk.
pub(crate) const BASELINES: Share = Share(0.4);
/// Annealing in a region. The rest is for set partitioning.
pub(crate) const DUCT_ANNEALING: Share = Share(0.85);

// Along ducts at prices.

/// The design by length, which gives the first valid design and the bound for cable.
pub(crate) const BY_LENGTH: Share = Share(0.25);
pub(crate) const BY_LENGTH_AT_LOW_PRICES: Share = Share(0.6);
pub(crate) const BY_LENGTH_WITH_FREE_CABLE: Share = Share(0.1);
/// A second try, if the first found no valid design.
pub(crate) const BY_LENGTH_AGAIN: Share = Share(0.8);
/// The bound for digging. Where one way to the hub is enough, a Steiner tree gives it.
pub(crate) const DIGGING_BOUND: Share = Share(0.2);
/// The bound that prices each link by its load, on shortest paths.
pub(crate) const CABLE_BOUND: Share = Share(0.15);
pub(crate) const STEINER_TREE: Share = Share(0.08);
/// The Steiner tree, where the cheapest one is the optimum.
pub(crate) const STEINER_TREE_AS_DESIGN: Share = Share(0.8);
/// Placing the sites that the design of `--start` lacks.
pub(crate) const EARLIER_LAYING: Share = Share(0.2);
/// Of the priced search's effort: groups in the Steiner tree, and then attempts from fresh plans.
pub(crate) const STEINER_LAYING: Share = Share(0.05);
pub(crate) const TRENCH_ATTEMPTS: Share = Share(0.8);
/// Of one attempt: the plan, and groups in it. The rest is for annealing at the true prices.
pub(crate) const TRENCH_PLAN: Share = Share(0.5);
pub(crate) const TRENCH_LAYING: Share = Share(0.2);

// On open ground.

/// The plan on shortest paths, mostly for its bound.
pub(crate) const OPEN_GROUND_PLAN: Share = Share(0.25);
/// The same under `--method exact`. The rest is for the search, should the optimum cross itself.
pub(crate) const OPEN_GROUND_PROOF: Share = Share(0.7);
/// Improving the detours of that plan, as it is laid.
pub(crate) const FIRST_LAYING: Share = Share(0.1);
/// The search under the rule. The rest is for mending its design, should that not be laid.
pub(crate) const OPEN_GROUND_SEARCH: Share = Share(0.98);
/// Measuring what a wide clearance adds to the likely links.
pub(crate) const MEASURING_BENDS: Share = Share(0.2);

// Construction.

/// A matching, before the start does without it.
pub(crate) const MATCHING: Share = Share(0.5);
/// Checking a matrix for the triangle inequality, on which the ratios rest.
pub(crate) const TRIANGLE_CHECK: Share = Share(0.2);
/// The same check when only the search wants to know.
pub(crate) const TRIANGLE_CHECK_FOR_SEARCH: Share = Share(0.1);

// Search and bounds.

/// The near-linear bounds.
pub(crate) const QUICK_BOUND: Share = Share(0.1);
/// The search for the design that a strong bound starts from.
pub(crate) const FIRST_SEARCH: Share = Share(0.1);
/// Under `--homing any` and a number of steps, the search for rings that comes first.
pub(crate) const RINGS_BEFORE_CHAINS: Share = Share(0.4);
/// The bound under `--bound strong`. After the first search this makes half of all the time.
pub(crate) const STRONG_BOUND: Share = Share(0.55);
/// The strong bound by default.
pub(crate) const AUTO_BOUND: Share = Share(0.25);
/// One round of the strong bound's ascent, of the time that the bound has.
pub(crate) const ASCENT_ROUND: Share = Share(0.8);
/// No further round begins once this much of the bound's time is used.
pub(crate) const LAST_ASCENT_ROUND: Share = Share(0.6);

// Within a search. These are fractions of its whole effort, in time or in steps.

/// Lin-Kernighan on rings of middling size, then annealing; Lin-Kernighan again has the rest.
pub(crate) const FIRST_POLISH: Share = Share(0.02);
pub(crate) const ANNEALING_BETWEEN_POLISHES: Share = Share(0.96);
/// Each of four turns of the two on long rings.
pub(crate) const LONG_RING_POLISH: Share = Share(0.12);
pub(crate) const LONG_RING_ANNEALING: Share = Share(0.08);
/// Of the annealing, what the search for a first feasible design must leave.
pub(crate) const AFTER_REPAIR: Share = Share(0.2);
/// Of the annealing, each run that holds groups to the capacity of a thinner cable.
pub(crate) const THINNER_CABLE_RUN: Share = Share(0.22);
/// The rounds of independent runs. The rest of the annealing is for a last, cool run.
pub(crate) const INDEPENDENT_RUNS: Share = Share(0.97);
/// Set partitioning, of each such round.
pub(crate) const RING_SET_PARTITIONING: Share = Share(0.1);
pub(crate) const TREE_SET_PARTITIONING: Share = Share(0.25);
/// Of one cooling of long rings, the levels at which they are contracted.
pub(crate) const COARSE_LEVELS: Share = Share(0.4);
/// Of one cooling of spoked rings, the hot start that is made without decomposition.
pub(crate) const HOT_WHOLE: Share = Share(0.25);
/// Of the rest of a cooling in regions, the quench at its end.
pub(crate) const QUENCH: Share = Share(0.08);
/// Of the annealing of many spoked rings, reheating them region by region,
pub(crate) const REHEATING: Share = Share(0.5);
/// and of that, set partitioning.
pub(crate) const REGIONAL_PARTITIONING: Share = Share(0.25);

// Meshes.

/// The ring search before meshes are tried. On coordinates a mesh seldom beats a ring.
pub(crate) const RINGS_ON_COORDINATES: Share = Share(0.9);
pub(crate) const RINGS_ON_MATRICES: Share = Share(0.4);
/// Annealing meshes. The rest is for a last descent.
pub(crate) const MESH_ANNEALING: Share = Share(0.93);

// Proofs.

/// The search for an incumbent before a proof.
pub(crate) const SEARCH_BEFORE_PROOF: Share = Share(0.25);
/// The first stretch of the proof. If that does not finish it, the search has another share.
pub(crate) const QUICK_PROOF: Share = Share(0.05);
pub(crate) const SECOND_SEARCH: Share = Share(0.08);
/// The strong bound for a proof that may well not finish.
pub(crate) const BOUND_BEFORE_PROOF: Share = Share(0.15);
/// The proof up to the long search, and that search. The second makes a fifth of all the time.
pub(crate) const PROOF_BEFORE_LONG_SEARCH: Share = Share(0.35);
pub(crate) const LONG_SEARCH: Share = Share(0.32);
/// The proof under `--keep`. The rest is for the search, should it not finish.
pub(crate) const GROWTH_PROOF: Share = Share(0.8);
/// The proof among a few sites with cables or built links, likewise.
pub(crate) const PRICED_PROOF: Share = Share(0.8);

// Reserves.

/// Naming and verifying the design.
pub(crate) const FINISH_PER_PLACE: Reserve = Reserve(Duration::from_nanos(1800));
pub(crate) const FINISH_PER_GROUP: Reserve = Reserve(Duration::from_micros(5));
/// Along ducts: cutting out a last region, and then routing, naming and verifying the design.
pub(crate) const ROUTING_PER_PLACE: Reserve = Reserve(Duration::from_micros(30));
pub(crate) const ROUTING_PER_DUCT: Reserve = Reserve(Duration::from_micros(2));
/// Naming and verifying each duct of each route.
pub(crate) const NAMING_PER_ROUTE_DUCT: Reserve = Reserve(Duration::from_nanos(400));
/// The same for listing and verifying the digs under a rule on separation.
pub(crate) const DIGS_PER_ROUTE_DUCT: Reserve = Reserve(Duration::from_micros(4));
/// Turning a site's group into a mesh and back.
pub(crate) const MESHING_PER_SITE: Reserve = Reserve(Duration::from_nanos(1000));
/// The spanning tree and a split of its tour, on one thread.
pub(crate) const SPANNING_TREE_PER_SITE: Reserve = Reserve(Duration::from_nanos(5000));
/// Decomposing, copying and scoring the design between two sweeps of the search.
pub(crate) const SWEEP_PER_GROUP: Reserve = Reserve(Duration::from_micros(6));
/// Turning large trees back into a design, and scoring that. Their setup takes twice as long.
pub(crate) const FOREST_PER_SITE: Reserve = Reserve(Duration::from_nanos(1000));
/// Finding and measuring a site's neighbours for the radial bound.
pub(crate) const RADIAL_SETUP_PER_SITE: Reserve = Reserve(Duration::from_nanos(1500));

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_turn_ends_before_four_times_the_end_of_the_one_before() {
        for shortest in [1e-9, 0.01, 0.2, 0.5, f64::INFINITY] {
            let mut used = 0.0;
            for share in growing_turns(shortest) {
                let end = used + share.fraction() * (1.0 - used);
                assert!(end >= shortest.min(1.0) && end < 4.0 * f64::max(used, shortest));
                used = end;
            }
            assert!((used - 1.0).abs() < 1e-12);
        }
    }
}
