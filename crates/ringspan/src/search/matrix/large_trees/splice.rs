//! Splice: takes a site out of its place, and puts it into a link. In a spoke it becomes the
//! gateway, so that a tree can grow towards its hub through the sites of others.

use super::forest::{Exchange, Forest};
use crate::graph::neighbours::Neighbours;
use crate::model::{Cost, Node};

/// Puts `site` between `lower` and its parent, if that passes within `allowance`. Those of its
/// children that are among its neighbours stay behind. What fails is left to be rolled back.
pub(super) fn splice(
    forest: &mut Forest,
    neighbours: &Neighbours,
    site: Node,
    lower: Node,
    allowance: f64,
) -> Option<()> {
    let (problem, parent, upper) = (forest.problem, forest.parent(site), forest.parent(lower));
    if forest.is_hub(parent) || upper == site {
        return None;
    }
    let near = || neighbours.of(site).iter().map(|&other| other as Node);
    let relinked = |site: Node, to: Node| problem.cost(site, to) - forest.link(site).cable_cost();
    let children = near().filter(|&other| forest.parent(other) == site);
    let bypasses: Cost = children.map(|child| relinked(child, parent)).sum();
    let growth = bypasses + relinked(site, upper) + relinked(lower, site);
    if !forest.may_pass(growth, allowance) {
        return None;
    }
    let make = |forest: &mut Forest, cut, top, host| {
        let exchange = Exchange { cut, top, host };
        forest.price(exchange).map(|_| forest.apply(exchange))
    };
    for child in near() {
        if forest.parent(child) == site {
            make(forest, child, child, parent)?;
        }
    }
    make(forest, site, site, lower)?;
    make(forest, lower, site, upper)?;
    forest.passes(forest.score, allowance).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::ProblemCache;
    use crate::search::matrix::large_trees::fixtures::with_paths;

    #[test]
    fn a_site_beside_a_spoke_leaves_its_tree_and_becomes_the_gateway() {
        let points = [(0, 0), (50, 0), (10, 10), (20, 1), (30, 10)];
        with_paths(&points, &[&[1], &[2, 3, 4]], 3.0, |forest, _| {
            let cache = ProblemCache::new(forest.problem);
            assert_eq!(splice(forest, cache.neighbours(), 4, 2, 0.0), None);
            assert_eq!(splice(forest, cache.neighbours(), 3, 1, 0.0), Some(()));
            assert_eq!([1, 2, 3, 4].map(|site| forest.parent(site)), [3, 0, 0, 2]);
        });
    }
}
