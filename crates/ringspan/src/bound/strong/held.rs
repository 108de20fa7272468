//! The groups that `--keep` holds, and the links and spokes that they rule out.

use super::model::Model;
use crate::model::{Cost, Draft, Feature, Load, Node, Problem};

#[derive(Clone, Copy)]
pub(crate) struct Held<'a> {
    pub draft: &'a Draft,
    /// Whether every ring keeps the order of its sites.
    pub is_ordered: bool,
}

impl Held<'_> {
    /// Replaces the cost of each held site's spoke, by node, with that to its own hub. The model
    /// prices a thicker cable by the nearest hub, and a chain may end at either of two.
    pub(super) fn move_spokes(&self, problem: &Problem, spokes: &mut [Cost]) {
        if problem.features.has(Feature::Chains) || problem.prices.catalogue().len() > 1 {
            return;
        }
        for group in &self.draft.groups {
            for &site in &group.sites {
                spokes[site] = problem.link_cost(group.hub, site, Load::ZERO);
            }
        }
    }

    /// Notes each site's group, and makes what no design may use as dear as the model allows.
    pub(super) fn restrict(&self, model: &mut Model) {
        let mut index_of = vec![0; model.problem.nodes().len()];
        model.nodes.iter().enumerate().for_each(|(index, &node)| index_of[node] = index);
        let indices = |sites: &[Node]| Vec::from_iter(sites.iter().map(|&site| index_of[site]));
        let groups = Vec::from_iter(self.draft.groups.iter().map(|group| indices(&group.sites)));
        let has_order = self.is_ordered && model.topology.has_rings();
        let mut held = Vec::new();
        for (group, sites) in groups.iter().enumerate() {
            for (position, &site) in sites.iter().enumerate() {
                model.held[site] = group as u16 + 1;
                held.push((site, group, position));
                let has_spoke = match model.topology.through_hub() {
                    true => !has_order || position == 0 || position + 1 == sites.len(),
                    // With one cable the gateway is the nearest site, which comes last.
                    false => !model.surcharges.is_empty() || sites.iter().all(|&it| it <= site),
                };
                if !has_spoke && model.hub_sets.is_none() {
                    model.spokes[site] = model.format.limit();
                }
            }
        }
        for &(a, group, position) in &held {
            let around = if model.topology.through_hub() { 1 } else { groups[group].len() - 1 };
            for &(b, other_group, other_position) in &held {
                let apart = position.abs_diff(other_position);
                if group != other_group || has_order && apart > 1 && apart != around {
                    model.forbid_link(a, b);
                }
            }
        }
    }
}
