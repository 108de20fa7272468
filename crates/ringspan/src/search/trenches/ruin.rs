//! Chooses the sites that a step takes out, around a centre.

use super::ball::Ball;
use super::solution::PricedSolution;
use crate::graph::shortest::Vertex;
use crate::model::Node;
use crate::params::params;
use crate::search::engine::Rng;

params! {
    const PARAMS: RuinParams {
        /// The most sites in a row that one ring loses.
        string: usize = 6,
        /// The most vertices that are searched for sites.
        ball: usize = 3_000,
    }
}

/// Up to `count` sites nearest to `centre`. The ball is left around them.
pub(super) fn nearest(
    solution: &PricedSolution,
    ball: &mut Ball,
    centre: Vertex,
    count: usize,
) -> Vec<Node> {
    let (mut sites, mut visited) = (Vec::new(), 0);
    ball.grow(
        [centre],
        |step| step.length,
        |vertex, _| {
            let places = solution.network.places_at(vertex).iter();
            sites.extend(places.filter(|&&place| solution.group_of(place).is_some()));
            visited += 1;
            sites.len() >= count || visited >= PARAMS.ball
        },
    );
    sites
}

/// As in SISR (Christiaens and Vanden Berghe): from each of up to `count` groups, a string of sites
/// that holds the first of `near` that the group has.
pub(super) fn strings(
    solution: &PricedSolution,
    rng: &mut Rng,
    near: &[Node],
    count: usize,
) -> Vec<Node> {
    let (mut groups, mut strings) = (Vec::new(), Vec::new());
    for &site in near {
        let Some(index) = solution.group_of(site).filter(|it| !groups.contains(it)) else {
            continue;
        };
        let sites = &solution.groups()[index].sites;
        let position = sites.iter().position(|&it| it == site).expect("a site of its group");
        let length = 1 + rng.below(sites.len().min(PARAMS.string));
        let first = position.saturating_sub(rng.below(length)).min(sites.len() - length);
        strings.extend(&sites[first..first + length]);
        groups.push(index);
        if groups.len() == count {
            break;
        }
    }
    strings
}
