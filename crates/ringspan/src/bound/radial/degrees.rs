//! Every site of a ring has two links: the dual of that 2-matching problem.

use super::Residual;
use super::terrain::Terrain;

/// Further sweeps add under a thousandth of the cost among neighbours.
const SWEEPS: usize = 6;

/// Amounts by site, whose sum no design's residual links undercut.
///
/// Each site offers a price for each of its two link ends, at most its escape. A listed link that
/// costs less than its ends' prices gives the difference back.
pub(super) fn payments(
    terrain: &Terrain,
    residual: Residual,
    mesh: bool,
    hurried: impl Fn() -> bool,
) -> Vec<f64> {
    let Residual { links, mut escapes } = residual;
    // A site of a mesh may have more links, so no price may be negative. Raising the escapes to 0
    // overcharges each link end by at most `excess`, and a mesh needs under four ends a site.
    let (mut lowest, mut excess) = (f64::NEG_INFINITY, 0.0);
    if mesh {
        (lowest, excess) = (0.0, -escapes.iter().copied().fold(0.0, f64::min));
        escapes.iter_mut().for_each(|escape| *escape = escape.max(0.0));
    }
    let neighbour = |entry: usize| terrain.neighbours[entry] as usize;
    let start = |site| {
        let second = three_least(terrain.entries(site).map(|entry| links[entry]))[1];
        (0.5 * second).min(escapes[site]).max(lowest)
    };
    let mut prices: Vec<f64> = (0..escapes.len()).map(start).collect();
    for _ in (0..SWEEPS).take_while(|_| !hurried()) {
        for site in 0..prices.len() {
            let gaps = terrain.entries(site).map(|entry| links[entry] - prices[neighbour(entry)]);
            // Any price between these two is best, and the middle leaves the neighbours most room.
            let [_, second, third] = three_least(gaps).map(|gap| gap.min(escapes[site]));
            prices[site] = (0.5 * (second + third)).max(lowest);
        }
    }
    let payment = |site: usize| {
        let refund = |entry: usize| {
            let other = neighbour(entry);
            let refund = prices[site] + prices[other] - links[entry];
            let listed_earlier =
                || other < site && terrain.entries(other).any(|back| neighbour(back) == site);
            if refund > 0.0 && !listed_earlier() { refund } else { 0.0 }
        };
        2.0 * prices[site] - terrain.entries(site).map(refund).sum::<f64>() - 4.0 * excess
    };
    (0..prices.len()).map(payment).collect()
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
