//! Do the groups stay within the capacity and the planning rules?

use super::{Case, Findings, Requirement};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, graph, .. } = case;
    let rules = &problem.rules;
    let mut groups_at = vec![0; problem.hubs().len()];
    for (component, &length) in graph.components.iter().zip(&case.component_lengths) {
        let sites = graph.sites(component);
        if problem.load(sites) > problem.limits.max.load {
            findings.broken(Requirement::Capacity, || {
                let (load, capacity) =
                    (problem.real_load(problem.load(sites)), rules.capacity.unwrap_or(0.0));
                format!("{} carries {load}, over the capacity of {capacity}", case.name(component))
            });
        }
        if let Some(most) = rules.max_sites.filter(|&most| sites.len() > most) {
            findings.broken(Requirement::MaxSites, || {
                format!(
                    "{} has {} sites, over the limit of {most}",
                    case.name(component),
                    sites.len()
                )
            });
        }
        if length > problem.limits.max.length.0.into() && rules.max_length.is_some() {
            findings.broken(Requirement::MaxLength, || {
                let (length, most) = (case.real_length(length), rules.max_length.unwrap_or(0.0));
                format!(
                    "the links of {} sum to {length}, over the limit of {most}",
                    case.name(component)
                )
            });
        }
        component.hubs().for_each(|hub| groups_at[hub] += 1);
    }
    for (hub, groups) in groups_at.into_iter().enumerate() {
        if let Some(most) = problem.max_groups(hub).filter(|&most| groups > most) {
            findings.broken(Requirement::MaxGroups, || {
                format!("`{}` has {groups} groups, over its limit of {most}", problem.id(hub))
            });
        }
    }
}
