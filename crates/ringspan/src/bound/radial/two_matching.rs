//! Dual ascent for the 2-matching problem: every site of a ring has two links.

use super::neighbour_graph::NeighbourGraph;
use super::potential::ReducedCosts;

/// Further sweeps add under a thousandth of the cost among neighbours.
const SWEEPS: usize = 6;

/// The dual objective by site, whose sum no design's reduced costs undercut.
///
/// Each site has a dual for each of its two link ends, up to its cap. A listed link that costs less
/// than the duals of its ends takes the difference off the objective.
pub(super) fn duals(
    graph: &NeighbourGraph,
    reduced: ReducedCosts,
    mesh: bool,
    stop: impl Fn() -> bool,
) -> Vec<f64> {
    let ReducedCosts { links, mut dual_caps } = reduced;
    // A site of a mesh may have more links, so no dual may be negative. Raising the caps to 0
    // overcharges each link end by at most `excess`, and a mesh needs under four ends a site.
    let (mut lowest, mut excess) = (f64::NEG_INFINITY, 0.0);
    if mesh {
        (lowest, excess) = (0.0, -dual_caps.iter().copied().fold(0.0, f64::min));
        dual_caps.iter_mut().for_each(|dual_cap| *dual_cap = dual_cap.max(0.0));
    }
    let neighbour = |entry: usize| graph.neighbours[entry] as usize;
    let start = |site| {
        let second = three_least(graph.entries(site).map(|entry| links[entry]))[1];
        (0.5 * second).min(dual_caps[site]).max(lowest)
    };
    let mut duals: Vec<f64> = (0..dual_caps.len()).map(start).collect();
    for _ in (0..SWEEPS).take_while(|_| !stop()) {
        for site in 0..duals.len() {
            let gaps = graph.entries(site).map(|entry| links[entry] - duals[neighbour(entry)]);
            // Any dual between these two is best, and the middle leaves the neighbours most room.
            let [_, second, third] = three_least(gaps).map(|gap| gap.min(dual_caps[site]));
            duals[site] = (0.5 * (second + third)).max(lowest);
        }
    }
    let objective = |site: usize| {
        let violation = |entry: usize| {
            let other = neighbour(entry);
            let violation = duals[site] + duals[other] - links[entry];
            let listed_earlier =
                || other < site && graph.entries(other).any(|back| neighbour(back) == site);
            if violation > 0.0 && !listed_earlier() { violation } else { 0.0 }
        };
        2.0 * duals[site] - graph.entries(site).map(violation).sum::<f64>() - 4.0 * excess
    };
    (0..duals.len()).map(objective).collect()
}

fn three_least(values: impl Iterator<Item = f64>) -> [f64; 3] {
    // Plain comparisons: `f64::min` also looks for NaN, which doubles the time of a sweep.
    let sorted = |a: f64, b: f64| (if a < b { a } else { b }, if a > b { a } else { b });
    values.fold([f64::INFINITY; 3], |[first, second, third], value| {
        let (first, value) = sorted(first, value);
        let (second, value) = sorted(second, value);
        [first, second, sorted(third, value).0]
    })
}
