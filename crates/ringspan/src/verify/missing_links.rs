//! Does the design keep off the links that a cost matrix rules out?

use super::{Case, Findings, Requirement};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Case { problem, graph, .. } = case;
    for [a, b] in graph.edges.iter().map(|edge| edge.ends()) {
        if problem.instance.metric().lacks_link(a, b) {
            findings.broken(Requirement::PossibleLinks, || {
                format!("there is no way between `{}` and `{}`", problem.id(a), problem.id(b))
            });
        }
    }
}
