//! The first links and duals. Only the speed of the ascent depends on them.

use super::basis::Basis;
use super::links::Links;
use super::master::Master;
use super::model::{LIMIT, Model};
use crate::graph::ProblemCache;
use crate::model::Draft;
use crate::params::params;

params! { const PARAMS: StartParams {
    /// A site's spacing is the mean cost to this many nearest sites,
    nearest: usize = 5,
    /// blended with this part of the mean of all, so that sites on one spot can move.
    mean_part: f32 = 0.3,
    /// The mean is at least this part of a spoke.
    min_spacing: f32 = 1e-5,
    /// The part of its spacing that each link end pays at first.
    local_part: f32 = 0.15,
    /// The curvature of the potentials, as in `radial`, for each site of a group and unit of spacing.
    curvature: f32 = 0.1,
}}

/// Links to so many `neighbours` and those of `incumbent`, and duals that charge each site its part
/// of the way to the hub.
pub(super) fn start<'a>(
    cache: &ProblemCache,
    model: &'a Model,
    incumbent: &Draft,
    neighbours: usize,
) -> (Links, Master<'a>) {
    let (problem, count, lists) = (cache.problem, model.len(), cache.neighbours());
    let mut sites = vec![None; problem.nodes().len()];
    (0..count).for_each(|site| sites[model.node(site)] = Some(site));
    let near = |site: usize| lists.of(model.node(site)).iter().filter_map(|&it| sites[it as usize]);
    let pairs = (0..count).flat_map(|site| near(site).take(neighbours).map(move |it| (site, it)));
    let mut links = Links::new(model, pairs.filter(|&(a, b)| model.link(a, b) < LIMIT));
    let built = incumbent.groups.iter().flat_map(|group| &group.links);
    for (a, b) in built.filter_map(|&(a, b)| sites[a].zip(sites[b])) {
        links.add(model, a, b as u32);
        links.add(model, b, a as u32);
    }
    // These leave aside what held groups rule out.
    let link = |a: usize, b: usize| model.scale(problem.cost(model.node(a), model.node(b)));
    let spoke = |site: usize| model.scale(problem.nearest_hub(model.node(site)).1);
    let lone = |site: usize| spoke(site) * problem.lone_spokes() as i32 + model.group_cost;
    let own_spacing = |site: usize| {
        let costs = near(site).take(PARAMS.nearest).map(|other| link(site, other));
        // A missing link says nothing about the spacing.
        costs.map(|cost| cost.min(lone(site)) as f32).sum::<f32>() / PARAMS.nearest as f32
    };
    let own: Vec<f32> = (0..count).map(own_spacing).collect();
    let least = |site: usize| PARAMS.min_spacing * lone(site) as f32;
    let mean = (0..count).map(|it| own[it].max(least(it)).max(1.0)).sum::<f32>() / count as f32;
    let spacings = own.iter().map(|own| own + PARAMS.mean_part * (mean - own)).collect();
    // In a matrix the way through other sites may be much cheaper than the spoke.
    let distances = problem.points().is_none().then(|| cache.hub_distances());
    let curvature = PARAMS.curvature * mean * model.group_size();
    let duals = |site: usize, basis: Basis| {
        let radius = distances.map_or(spoke(site), |it| model.scale(it[model.node(site)]));
        let height = model.topology.spokes() as i32 * radius + model.group_cost;
        let mut duals = basis.duals(height as f32, curvature);
        duals[0] += PARAMS.local_part * own[site];
        duals
    };
    (links, Master::new(model, spacings, duals))
}
