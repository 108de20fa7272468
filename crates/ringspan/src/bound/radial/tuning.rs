//! Picks the potential on a sample of the sites. Every choice gives a valid bound.

use super::curve::Curve;
use super::neighbour_graph::NeighbourGraph;
use super::potential::Potential;

/// Enough sites to find the two parameters to a few percent.
const SAMPLE: std::ops::RangeInclusive<usize> = 256..=4096;
/// Within that range the sample is one site in so many, which keeps tuning the smaller job.
const SITES_PER_SAMPLE: usize = 8;
/// Each step narrows a parameter's range to 0.62 of itself.
const SEARCH_STEPS: usize = 8;

pub(super) fn best_potential<'a>(
    graph: &'a NeighbourGraph,
    lengths: &[f64],
    stop: impl Fn() -> bool,
) -> Potential<'a> {
    let count = graph.sites.len();
    let spacing = count.div_ceil((count / SITES_PER_SAMPLE).clamp(*SAMPLE.start(), *SAMPLE.end()));
    let sample = || (0..count).step_by(spacing);
    let nearest: f64 = sample().filter_map(|site| lengths[graph.entries(site)].get(1)).sum();
    let shares: f64 = sample().map(|site| graph.sites[site].share).sum();
    // The best curvature is a fraction of the cost among the neighbours of one group.
    let max_curvature = if shares > 0.0 { nearest / shares } else { 0.0 };
    // `u` and `v` run from 0 to 1. Their squares spend the steps on radial weights near 1 and on
    // small curvatures, where the bound changes fastest.
    let potential =
        |u: f64, v: f64, curve| Potential::new(graph, 1.0 - u * u, max_curvature * v * v, curve);
    let value_of = |u, v, curve| {
        if stop() {
            return 0.0;
        }
        let potential = potential(u, v, curve);
        sample().map(|site| estimate(graph, lengths, &potential, site)).sum()
    };
    let best_curvature = |u, curve| maximise(&|v| value_of(u, v, curve));
    let (u, _) = maximise(&|u| best_curvature(u, Curve::Cubic).1);
    let (cubic, quintic) = (best_curvature(u, Curve::Cubic), best_curvature(u, Curve::Quintic));
    let (v, curve) =
        if quintic.1 > cubic.1 { (quintic.0, Curve::Quintic) } else { (cubic.0, Curve::Cubic) };
    potential(u, v, curve)
}

/// What one site adds to the bound, judged by its two cheapest links.
fn estimate(graph: &NeighbourGraph, lengths: &[f64], potential: &Potential, index: usize) -> f64 {
    let site = &graph.sites[index];
    let ends = graph.problem.topology.connectivity() as f64;
    let mut cheapest = [ends * potential.dual_cap(site); 2];
    for entry in graph.entries(index) {
        let other = &graph.sites[graph.neighbours[entry] as usize];
        let link = potential.link(site, other, lengths[entry]);
        cheapest = [cheapest[0].min(link), cheapest[1].min(cheapest[0].max(link))];
    }
    potential.charge(site) + 0.5 * (cheapest[0] + cheapest[1])
}

/// Golden-section search from 0 to 1, with 0 itself as a candidate: the best point and its value.
fn maximise(value: &dyn Fn(f64) -> f64) -> (f64, f64) {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let probe = |point| (point, value(point));
    let (mut near, mut far) = (0.0, 1.0);
    let mut best = probe(1.0 - GOLDEN);
    for _ in 0..SEARCH_STEPS {
        let other = probe(near + GOLDEN * (far - near));
        if other.1 > best.1 {
            (near, best) = (best.0, other);
        } else {
            // Turning the range round keeps the best point nearer to `near`.
            (near, far) = (other.0, near);
        }
    }
    let zero = probe(0.0);
    if zero.1 >= best.1 { zero } else { best }
}
