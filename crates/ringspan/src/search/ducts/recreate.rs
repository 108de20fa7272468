//! SISR's recreate: sorts the removed sites, and inserts them one by one.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::insertion::{Inserter, Speed, Target};
use super::solution::RoutedSolution;
use crate::graph::shortest::UNREACHED;
use crate::model::{Cost, Node};
use crate::search::engine::Rng;

/// Inserts `sites`, into `target` rings where it can; a new ring is forced only on the first. With
/// a `ceiling` on the cost it fails at a site that does not fit under it. Without, a site that has
/// no place is left absent.
pub(super) fn recreate(
    solution: &mut RoutedSolution,
    mut sites: Vec<Node>,
    mut target: Target,
    ceiling: Option<Cost>,
    rng: &mut Rng,
) -> bool {
    let (problem, mut inserter) = (solution.router.problem, Inserter::default());
    sites.shuffle(rng);
    // The orders and their weights are those of Christiaens and Vanden Berghe.
    match rng.random_range(0..11) {
        0..4 => sites.sort_by_key(|&site| -problem.demand(site).0),
        4..6 => sites.sort_by_key(|&site| -problem.nearest_hub(site).1.0),
        6 => sites.sort_by_key(|&site| problem.nearest_hub(site).1),
        _ => {}
    }
    for site in sites {
        let limit = ceiling.map_or(UNREACHED.cable_cost(), |ceiling| ceiling - solution.cost);
        let limit = limit + solution.spoke_growth().cable_cost();
        let mut place =
            |target| inserter.place(solution, site, limit, (target, Speed::Thorough), rng);
        let placed = place(target) || (target != Target::Any && place(Target::Any));
        if target == Target::New {
            target = Target::Any;
        }
        match (placed, ceiling) {
            (true, _) => {}
            (false, Some(_)) => return false,
            (false, None) => solution.draft.absent.push(site),
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::ducts::testing::with_solution;

    #[test]
    fn only_the_first_site_is_forced_into_a_new_ring_and_a_ceiling_holds() {
        with_solution("h-a:1 a-b:1 b-c:1 c-h:1", "a b c", &[&[1]], |solution| {
            let rng = &mut Rng::new(1);
            assert!(recreate(solution, vec![2, 3], Target::New, None, rng));
            assert_eq!(solution.cost, Cost(8));
            solution.rollback();
            assert!(!recreate(solution, vec![2, 3], Target::Any, Some(Cost(4)), rng));
        });
    }
}
