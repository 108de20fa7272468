//! Picks the potential on a sample of the sites. Every choice gives a valid bound.

use super::curve::Curve;
use super::potential::Potential;
use super::terrain::Terrain;
use crate::model::Topology;

/// Enough sites to find the two parameters to a few percent.
const SAMPLE: std::ops::RangeInclusive<usize> = 256..=4096;
/// Within that range the sample is one site in so many, which keeps tuning the smaller job.
const SITES_PER_SAMPLE: usize = 8;
/// Each step narrows a parameter's range to 0.62 of itself.
const SEARCH_STEPS: usize = 8;

pub(super) fn best_potential<'a>(
    terrain: &'a Terrain,
    lengths: &[f64],
    hurried: impl Fn() -> bool,
) -> Potential<'a> {
    let count = terrain.sites.len();
    let stride = count.div_ceil((count / SITES_PER_SAMPLE).clamp(*SAMPLE.start(), *SAMPLE.end()));
    let sample = || (0..count).step_by(stride);
    let nearest: f64 = sample().filter_map(|site| lengths[terrain.entries(site)].get(1)).sum();
    let shares: f64 = sample().map(|site| terrain.sites[site].share).sum();
    // The best bend is a fraction of the cost among the neighbours of one group.
    let most_bend = if shares > 0.0 { nearest / shares } else { 0.0 };
    // Both parameters run from 0 to 1: `release` gives up pull, and `bent` adds bend.
    // Squares spend the steps on pulls near 1 and on small bends, where the bound turns fastest.
    let potential = |release: f64, bent: f64, curve| {
        Potential::new(terrain, 1.0 - release * release, most_bend * bent * bent, curve)
    };
    let worth = |release, bent, curve| {
        if hurried() {
            return 0.0;
        }
        let potential = potential(release, bent, curve);
        sample().map(|site| estimate(terrain, lengths, &potential, site)).sum()
    };
    let best_bend = |release, curve| maximise(&|bent| worth(release, bent, curve));
    let (release, _) = maximise(&|release| best_bend(release, Curve::Cubic).1);
    let (cubic, quintic) = (best_bend(release, Curve::Cubic), best_bend(release, Curve::Quintic));
    let (bent, curve) =
        if quintic.1 > cubic.1 { (quintic.0, Curve::Quintic) } else { (cubic.0, Curve::Cubic) };
    potential(release, bent, curve)
}

/// What one site adds to the bound, judged by its two cheapest links.
fn estimate(terrain: &Terrain, lengths: &[f64], potential: &Potential, index: usize) -> f64 {
    let site = &terrain.sites[index];
    let ends = if terrain.problem.topology == Topology::Tree { 1.0 } else { 2.0 };
    let mut cheapest = [ends * potential.escape(site); 2];
    for entry in terrain.entries(index) {
        let other = &terrain.sites[terrain.neighbours[entry] as usize];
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
