//! Along ducts: does each link follow them?

use super::{Case, Findings, Requirement};
use crate::Link;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    for (edge, route) in case.graph.edges.iter().zip(&case.routes) {
        if let Err(fault) = route {
            findings.broken(Requirement::Routes, || {
                let Link { from, to, .. } = edge.link(case.design);
                format!("the link from `{from}` to `{to}` {fault}")
            });
        }
    }
}
