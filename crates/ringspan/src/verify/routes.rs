//! Does each link's route follow the ducts, and does its path join its ends?

use super::{Case, Findings, Requirement};

pub(super) fn check(case: &Case, findings: &mut Findings) {
    for (edge, route) in case.routes.iter().enumerate() {
        if let Err(fault) = route {
            findings.broken(Requirement::Routes, || format!("{} {fault}", case.link_name(edge)));
        }
    }
    for &(edge, fault) in case.paths.iter().flat_map(|paths| &paths.faults) {
        findings
            .broken(Requirement::Paths, || format!("the path of {} {fault}", case.link_name(edge)));
    }
}
