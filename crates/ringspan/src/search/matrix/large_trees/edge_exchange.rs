//! Edge exchange: adds a short link or a spoke, and cuts a link of the cycle that it closes. That
//! moves a subtree, changes a gateway, parts a tree or joins two.

use super::forest::{Exchange, Forest};
use crate::model::{Cost, Node};
use crate::params::params;
use crate::search::engine::Rng;

params! { const PARAMS: EdgeExchangeParams {
    /// The probability that the cut is sought among twice as many links again,
    widening_rate: f64 = 0.75,
    /// and that it is sought all the way to the hub.
    to_hub_rate: f64 = 0.01,
    /// Where links are priced, the probability of cutting the last of those, and not the longest.
    last_link_rate: f64 = 0.5,
}}

/// Links `top` to `host`, if that passes within `allowance`. Returns the site below the cut.
pub(super) fn edge_exchange(
    forest: &mut Forest,
    top: Node,
    host: Node,
    allowance: f64,
    rng: &mut Rng,
) -> Option<Node> {
    let problem = forest.problem;
    let cut = choose_cut(forest, top, host, rng)?;
    let groups = i64::from(forest.is_hub(host)) - i64::from(forest.is_hub(forest.parent(cut)));
    let growth = problem.cost(top, host) - forest.link(cut).cable_cost();
    if !forest.may_pass(growth + Cost(groups * problem.group_cost.0), allowance) {
        return None;
    }
    let exchange = Exchange { cut, top, host };
    forest.price(exchange).filter(|&score| forest.passes(score, allowance))?;
    forest.apply(exchange);
    Some(cut)
}

/// One of the links above `top` that are on the cycle, mostly a near one.
#[inline]
fn choose_cut(forest: &mut Forest, top: Node, host: Node, rng: &mut Rng) -> Option<Node> {
    if host == forest.parent(top) {
        return None;
    }
    let mut reach = if rng.chance(PARAMS.to_hub_rate) { usize::MAX } else { 1 };
    while rng.chance(PARAMS.widening_rate) {
        reach = reach.saturating_mul(2);
    }
    let takes_last = forest.is_priced && rng.chance(PARAMS.last_link_rate);
    let (mut site, mut other, mut cut) = (top, host, None);
    for _ in 0..reach {
        other = forest.climb_to(site, other);
        if site == other || forest.is_hub(site) {
            break;
        }
        if takes_last || cut.is_none_or(|cut| forest.link(site) > forest.link(cut)) {
            cut = Some(site);
        }
        (site, forest.work) = (forest.parent(site), forest.work + 1);
    }
    cut
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::large_trees::fixtures::with_paths;

    #[test]
    fn a_subtree_turns_round_to_join_a_tree_that_has_room() {
        let points = [(0, 0), (1, 0), (25, 30), (20, 30), (0, 1), (10, 30)];
        for (capacity, parents) in [(4.0, [3, 5]), (3.0, [1, 2])] {
            with_paths(&points, &[&[1, 2, 3], &[4, 5]], capacity, |forest, rng| {
                let cut = (0..50).find_map(|_| edge_exchange(forest, 3, 5, 0.0, rng));
                assert_eq!(cut, (capacity == 4.0).then_some(2));
                assert_eq!([2, 3].map(|site| forest.parent(site)), parents);
            });
        }
    }
}
