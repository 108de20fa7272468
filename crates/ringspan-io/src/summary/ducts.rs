//! What a design along ducts protects, and what it leaves exposed.

use ringspan::{Design, Disjoint, Exposure, Position, Topology};

use super::figures::{amount, count, printable, some_of, with_unit};
use super::units::{as_length, is_priced};
use crate::Input;

/// So many runs of ducts are named, worst first; the design file has them all.
const MAX_RUNS: usize = 3;

/// The rows on routes, exposed sites and drops; none without ducts.
pub(super) fn rows(input: &Input, design: &Design) -> Vec<(&'static str, String)> {
    let Some(disjoint) = design.rules.disjoint else { return Vec::new() };
    let mut rows = vec![("Routes", routes(design, disjoint))];
    if !design.exposed.is_empty() {
        let sites: Vec<&String> = design.exposed.iter().flat_map(|run| &run.sites).collect();
        let names = some_of(sites.iter().map(|site| site.as_str()), sites.len());
        let exposed = count(sites.len(), "site");
        rows.push(("Exposed", format!("{exposed} behind ducts that have no way round: {names}")));
        rows.extend(design.exposed.iter().take(MAX_RUNS).map(|run| ("", blame(run, design))));
        if let Some(more @ 1..) = design.exposed.len().checked_sub(MAX_RUNS) {
            rows.push((
                "",
                format!("The design file lists {} under `exposed`.", count(more, "more run")),
            ));
        }
    }
    rows.extend(drops(input, design).map(|drops| ("Drops", drops)));
    rows
}

fn routes(design: &Design, disjoint: Disjoint) -> String {
    // A link makes a detour to share a trench.
    let paths = if is_priced(design) { "the ducts" } else { "shortest paths" };
    let cut = match design.rules.topology {
        Topology::Tree => return format!("Links follow {paths}, and one cut takes all in a duct."),
        Topology::HubRing => "so one cut parts only exposed sites from the hub",
        _ => "but one cut may take the spokes of several rings",
    };
    match disjoint {
        Disjoint::None => {
            format!("Links follow {paths} and may share a duct, so one cut can break a ring twice.")
        }
        Disjoint::Junctions => {
            format!(
                "No ring uses a duct or junction twice unless it is the only way to somewhere, {cut}."
            )
        }
        _ => format!("No ring uses a duct twice unless there is no other way, {cut}."),
    }
}

fn blame(run: &Exposure, design: &Design) -> String {
    let [from, to] =
        [run.route.first(), run.route.last()].map(|id| printable(id.map_or("", |id| id)));
    let (length, sites) = (as_length(run.length, design), count(run.cut_off, "site"));
    format!("A cut between {from} and {to} ({length}) cuts off {sites}.")
}

fn drops(input: &Input, design: &Design) -> Option<String> {
    let longest = design.drops.iter().max_by(|a, b| a.length.total_cmp(&b.length))?;
    let unit = match input.instance().places().iter().find_map(|place| place.position)? {
        Position::Earth { .. } => Some("m".to_owned()),
        Position::Plane { .. } => input.crs.as_ref().map(|crs| crs.unit()),
    };
    let length = |length| with_unit(amount(length), unit.as_deref());
    Some(format!(
        "{} from {} to the ducts, unprotected and not in the cost; the longest is {}, at {}",
        length(design.drops.iter().map(|drop| drop.length).sum()),
        count(design.drops.len(), "place"),
        length(longest.length),
        printable(&longest.place),
    ))
}
