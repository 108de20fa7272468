//! The near-linear bound that adds the distance to the hub and the cost among neighbours.
//!
//! A [`Potential`] moves cost from the links onto the sites without changing any design's total.
//! What is left on the links is then bounded by degrees (rings) or by an arborescence (trees).

mod arborescence;
mod curve;
mod degrees;
mod potential;
mod terrain;
mod tuning;

use std::time::Duration;

use self::potential::Potential;
use self::terrain::Terrain;
use super::packing::groups_needed;
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Cost, Load, Topology};

/// Finding and measuring a site's neighbours cannot be cut short, and takes about this long.
const SETUP_PER_SITE: Duration = Duration::from_nanos(1500);
/// The sites between two looks at the clock: a millisecond or two.
const SITES_PER_CHECK: usize = 4096;
/// Up to this many sites the bound takes a few milliseconds, so it ignores the clock.
const ALWAYS_AFFORDABLE: usize = 2000;
/// A site's terms take under a thousand roundings, each of at most 2⁻⁵³ of a few times the
/// largest cost or potential. Each site gives up this part of that largest value.
const ROUNDING_MARGIN: f64 = 1e-12;
/// Terms are summed as integers, in this many parts of a scaled cost.
const PARTS: i128 = 1 << 20;

/// What the potential leaves on the links, by site in the order of [`Terrain::sites`].
struct Residual {
    /// The links to each site's neighbours, laid out like [`Terrain::neighbours`].
    links: Vec<f64>,
    /// A site's *escape*: the least that it pays for each of its links that is not listed.
    escapes: Vec<f64>,
}

/// `None` if the budget is too short.
pub(super) fn bound(survey: &Survey, budget: &Budget) -> Option<Cost> {
    let problem = survey.problem;
    let count = problem.sites().len();
    let hurried = || count > ALWAYS_AFFORDABLE && budget.spent();
    if count == 0 {
        return Some(Cost::ZERO);
    }
    if count > ALWAYS_AFFORDABLE && budget.less(SETUP_PER_SITE * count as u32).spent() {
        return None;
    }
    let (terrain, lengths) = Terrain::new(survey);
    let potential = tuning::best_potential(&terrain, &lengths, hurried);
    let longest = lengths.iter().copied().chain(terrain.sites.iter().map(|site| site.spoke));
    let margin = ROUNDING_MARGIN * (longest.fold(0.0, f64::max) + potential.bend);
    let residual = residual(&terrain, &potential, lengths, hurried)?;
    let paid = match problem.topology {
        Topology::Tree => arborescence::payments(&terrain, &residual, hurried),
        _ => degrees::payments(&terrain, residual, problem.rules.mesh, hurried),
    };
    let parts: i128 = (terrain.sites.iter().zip(paid))
        .map(|(site, paid)| potential.charge(site) + paid - margin)
        .map(|term| (term * PARTS as f64).floor() as i128)
        .sum();
    // Costs are whole numbers, so rounding up is safe.
    let links = Cost((parts.max(0) as u128).div_ceil(PARTS as u128) as i64);
    let load: Load = problem.sites().map(|site| problem.demand(site)).sum();
    let groups = groups_needed(problem, load, count).min(count);
    Some(links + problem.group_cost * groups as i64)
}

fn residual(
    terrain: &Terrain,
    potential: &Potential,
    mut links: Vec<f64>,
    hurried: impl Fn() -> bool,
) -> Option<Residual> {
    let mut escapes = vec![f64::INFINITY; terrain.sites.len()];
    for (index, site) in terrain.sites.iter().enumerate() {
        if index % SITES_PER_CHECK == 0 && hurried() {
            return None;
        }
        escapes[index] = escapes[index].min(potential.escape(site));
        for entry in terrain.entries(index) {
            let other = terrain.neighbours[entry] as usize;
            links[entry] = potential.link(site, &terrain.sites[other], links[entry]);
            if let Some(half) = potential.pair_escape(site, &terrain.sites[other], links[entry]) {
                for end in [index, other] {
                    escapes[end] = escapes[end].min(half);
                }
            }
        }
    }
    Some(Residual { links, escapes })
}
