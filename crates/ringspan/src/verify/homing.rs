//! Does each group end at as many hubs as the homing asks?
//!
//! The shape of a chain needs no check of its own. Its sites hold together without the hubs, so it
//! is 2-connected with a link between its hubs exactly if it is so with the two taken as one.

use super::{Case, Findings, Requirement};
use crate::Homing;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, graph, .. } = case;
    for component in &graph.components {
        let Some(first) = component.hub.map(|hub| problem.id(hub)) else { continue };
        let [second, third] =
            [component.second_hub, component.third_hub].map(|hub| hub.map(|hub| problem.id(hub)));
        let may_have_one_link = graph.sites(component).len() == 1 && problem.rules.lone_links == 1;
        let (rule, fault) = match (problem.rules.homing, second, third) {
            (Homing::Single, Some(second), _) => {
                (Requirement::OneHub, format!("has spokes to two hubs, `{first}` and `{second}`"))
            }
            (_, Some(second), Some(third)) => (
                Requirement::OneHub,
                format!(
                    "has spokes to `{first}`, `{second}` and `{third}`, and a chain has two hubs"
                ),
            ),
            (Homing::Dual, None, _) if !may_have_one_link => (
                Requirement::Homing,
                format!("depends on `{first}` alone, and under dual homing it ends at another hub"),
            ),
            _ => continue,
        };
        findings.broken(rule, || format!("{} {fault}", case.name(component)));
    }
}
