//! Do the groups stay within the capacity and the planning rules?

use super::{Case, Findings, Requirement};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, wiring, .. } = case;
    let rules = &problem.rules;
    let mut groups_at = vec![0; problem.hubs().len()];
    for (piece, &length) in wiring.pieces.iter().zip(&case.lengths) {
        let sites = wiring.sites(piece);
        if problem.load(sites) > problem.capacity {
            findings.broken(Requirement::Capacity, || {
                let (load, capacity) =
                    (problem.real_load(problem.load(sites)), rules.capacity.unwrap_or(0.0));
                format!("{} carries {load}, over the capacity of {capacity}", case.name(piece))
            });
        }
        if let Some(most) = rules.max_sites.filter(|&most| sites.len() > most) {
            findings.broken(Requirement::MaxSites, || {
                format!("{} has {} sites, over the limit of {most}", case.name(piece), sites.len())
            });
        }
        if problem.max_length.is_some_and(|most| length > most.0.into()) {
            findings.broken(Requirement::MaxLength, || {
                let (length, most) = (case.price(length, 0), rules.max_length.unwrap_or(0.0));
                format!(
                    "the links of {} sum to {length}, over the limit of {most}",
                    case.name(piece)
                )
            });
        }
        if let Some(hub) = piece.hub {
            groups_at[hub] += 1;
        }
    }
    for (hub, groups) in groups_at.into_iter().enumerate() {
        if let Some(most) = problem.max_groups(hub).filter(|&most| groups > most) {
            findings.broken(Requirement::MaxGroups, || {
                format!("`{}` has {groups} groups, over its limit of {most}", problem.id(hub))
            });
        }
    }
}
