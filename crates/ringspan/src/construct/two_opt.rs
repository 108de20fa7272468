//! 2-opt within a short window of a ring. The ring never gets longer, so every proof still holds.

use crate::budget::Budget;
use crate::model::{Cost, DraftGroup, Ends, Node, Problem};

/// The most sites that one move reverses, which keeps a pass linear.
const WINDOW: usize = 16;
/// Later passes gain next to nothing.
const PASSES: usize = 3;
/// Positions between two looks at the clock.
const POSITIONS_PER_CHECK: usize = 4096;

/// The ring or chain through `sites`, in this order or a shorter one that 2-opt finds.
pub(super) fn polished_ring(
    problem: &Problem,
    ends: Ends,
    sites: &[Node],
    budget: &Budget,
) -> DraftGroup {
    let through_hub = usize::from(problem.topology.through_hub());
    let mut ring = [&[ends.first][..through_hub], sites].concat();
    if ring.len() > 3 {
        ring.push(ends.second_hub().unwrap_or(ring[0]));
        shorten(problem, &mut ring, budget);
        ring.pop();
    }
    ring.drain(..through_hub);
    DraftGroup::in_order_between(problem, ends, ring)
}

/// Reverses parts of `path` where that pays; both ends stay.
fn shorten(problem: &Problem, path: &mut [Node], budget: &Budget) {
    let mut links: Vec<Cost> = path.windows(2).map(|pair| problem.cost(pair[0], pair[1])).collect();
    for _ in 0..PASSES {
        let mut improved = false;
        for first in 0..links.len() {
            if first % POSITIONS_PER_CHECK == 0 && budget.spent() {
                return;
            }
            for second in first + 2..links.len().min(first + WINDOW + 1) {
                let old = links[first] + links[second];
                let before = problem.cost(path[first], path[second]);
                if before >= old {
                    continue;
                }
                let after = problem.cost(path[first + 1], path[second + 1]);
                if before + after < old {
                    path[first + 1..=second].reverse();
                    links[first + 1..second].reverse();
                    (links[first], links[second], improved) = (before, after, true);
                }
            }
        }
        if !improved {
            return;
        }
    }
}
