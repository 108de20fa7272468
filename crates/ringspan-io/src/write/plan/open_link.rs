//! The link of a ring to leave open in normal running.

use std::ops::Range;

use ringspan::Instance;

use super::Cable;

/// Loads that differ by less than this share of the ring's load differ only by rounding.
const TIE: f64 = 1e-12;

/// Where a ring is opened. It then runs as two arms from its feed: the hub, or in a spoked ring
/// the gateway, whose own demand is on neither arm. A chain has a feed at each end.
pub(in crate::write) struct Opening {
    /// An index into [`Plan::cables`](super::Plan::cables).
    pub cable: usize,
    /// The load of the arm that ends at the open link's `from`, and of that at its `to`.
    pub loads: [f64; 2],
    /// The ring's cables in order from the feed, each with the end that comes first.
    pub ring: Vec<(usize, usize)>,
}

impl Opening {
    /// Makes the two loads most even, and among equals the numbers of sites. `None` unless the
    /// group's cables are one ring with one feed, or one chain.
    pub fn of(instance: &Instance, cables: &[Cable], group: Range<usize>) -> Option<Self> {
        let ring = walk(cables, group)?;
        let demand = |&(_, place): &(usize, usize)| instance.places()[place].demand;
        let total: f64 = ring[1..].iter().map(demand).sum();
        let count_gap = |step: usize| (2 * step).abs_diff(ring.len() - 1);
        let (mut best, mut best_behind, mut behind) = (0, 0.0, 0.0);
        for (step, entry) in ring.iter().enumerate().skip(1) {
            behind += demand(entry);
            let gain = (total - 2.0 * best_behind).abs() - (total - 2.0 * behind).abs();
            if gain > TIE * total || (gain >= -TIE * total && count_gap(step) < count_gap(best)) {
                (best, best_behind) = (step, behind);
            }
        }
        let (cable, first_end) = ring[best];
        let mut loads = [best_behind, ring[best + 1..].iter().map(demand).sum()];
        if cables[cable].ends[0] != first_end {
            loads.reverse();
        }
        Some(Self { cable, loads, ring })
    }
}

/// Follows the links, not the list of sites: a mesh or a design from elsewhere has no ring order.
fn walk(cables: &[Cable], group: Range<usize>) -> Option<Vec<(usize, usize)>> {
    let spokes: Vec<usize> = group.clone().filter(|&cable| cables[cable].is_spoke).collect();
    // Hubs come before sites, so the lesser end of a spoke is its hub.
    let ends_of = |spoke: usize| cables[spoke].ends.into_iter();
    let (feed, last, outside) = match spokes[..] {
        [spoke] => (ends_of(spoke).max()?, ends_of(spoke).max()?, Some(spoke)),
        [first, last] => (ends_of(first).min()?, ends_of(last).min()?, None),
        _ => return None,
    };
    let mut ends: Vec<(usize, usize)> = (group.filter(|&cable| Some(cable) != outside))
        .flat_map(|cable| cables[cable].ends.map(|place| (place, cable)))
        .collect();
    ends.sort_unstable();
    let degree = |place: usize| if (place == feed) == (place == last) { 2 } else { 1 };
    if ends.chunk_by(|a, b| a.0 == b.0).any(|at_place| at_place.len() != degree(at_place[0].0)) {
        return None;
    }
    let mut ring: Vec<(usize, usize)> = Vec::with_capacity(ends.len() / 2);
    let mut here = feed;
    while ring.is_empty() || here != last {
        let at_here = ends[ends.partition_point(|end| end.0 < here)..].iter().take(2);
        let came_by = ring.last().map(|step| step.0);
        let &(_, cable) = { at_here }.find(|end| end.0 == here && Some(end.1) != came_by)?;
        ring.push((cable, here));
        let [from, to] = cables[cable].ends;
        here = if from == here { to } else { from };
    }
    (2 * ring.len() == ends.len()).then_some(ring)
}
