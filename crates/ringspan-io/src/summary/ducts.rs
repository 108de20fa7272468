//! What a design along ducts protects, and what it leaves exposed.

use ringspan::{Design, Disjoint, Duct, Position, Topology};

use super::chains::chain_count;
use super::figures::{amount, count, printable, with_unit};
use super::units::is_priced;
use crate::Input;

/// The rows on routes, exposed sites and drops; none without ducts.
pub(super) fn rows(input: &Input, design: &Design) -> Vec<(&'static str, String)> {
    let Some(disjoint) = design.rules.disjoint else { return Vec::new() };
    let mut rows = vec![("Routes", routes(design, disjoint))];
    rows.extend(separation(input, design).map(|text| ("Separation", text)));
    rows.extend(super::exposed::rows(design));
    rows.extend(drops(input, design).map(|drops| ("Drops", drops)));
    rows
}

fn routes(design: &Design, disjoint: Disjoint) -> String {
    // A link makes a detour to share a trench.
    let paths = if is_priced(design) { "the ducts" } else { "shortest paths" };
    let cut = match design.rules.topology {
        Topology::Tree => return format!("Links follow {paths}, and one cut takes all in a duct."),
        Topology::HubRing if chain_count(design) > 0 => {
            "so one cut parts only exposed sites from their hubs"
        }
        Topology::HubRing => "so one cut parts only exposed sites from the hub",
        _ => "but one cut may take the spokes of several rings",
    };
    let ring = match chain_count(design) {
        0 => "ring",
        chains if chains == design.groups.len() => "chain",
        _ => "ring or chain",
    };
    match disjoint {
        Disjoint::None => {
            format!(
                "Links follow {paths} and may share a duct, so one cut can break a {ring} twice."
            )
        }
        Disjoint::Junctions => {
            format!(
                "No {ring} uses a duct or junction twice unless it is the only way to somewhere, {cut}."
            )
        }
        _ => format!("No {ring} uses a duct twice unless there is no other way, {cut}."),
    }
}

/// What the rings were kept apart against.
fn separation(input: &Input, design: &Design) -> Option<String> {
    let (network, rules) = (input.instance().network()?, &design.rules);
    if rules.topology == Topology::Tree || rules.disjoint == Some(Disjoint::None) {
        return None;
    }
    let is_spoked = rules.topology == Topology::SpokedRing;
    let (whence, feed) = if is_spoked { (" from their gateways", "gateway") } else { ("", "hub") };
    let is_placed = |duct: &&Duct| {
        [duct.from, duct.to].iter().all(|&end| network.junctions()[end].position.is_some())
    };
    let placed = network.ducts().iter().filter(is_placed).count();
    let dig = rules.separation.filter(|_| placed > 0).map(|width| {
        let [width, reach] = [width, 2.0 * width].map(|it| on_the_ground(input, it));
        let among =
            if placed < network.ducts().len() { ", among the ducts with coordinates," } else { "" };
        format!(
            "One dig {width} wide{among} cuts off only exposed sites{whence}, unless it is within \
             {reach} of a site's {feed} or of where that site joins."
        )
    });
    let risk = ringspan::internal::has_risks(input.instance()).then(|| {
        format!("The loss of all ducts that share a risk cuts off only exposed sites{whence}.")
    });
    dig.into_iter().chain(risk).reduce(|dig, risk| format!("{dig} {risk}"))
}

/// A distance between positions, with its unit if that is known.
pub(crate) fn on_the_ground(input: &Input, distance: f64) -> String {
    let unit = match input.position_at([0.0; 2]) {
        Position::Earth { .. } => Some("m".to_owned()),
        Position::Plane { .. } => input.crs.as_ref().map(|crs| crs.unit()),
    };
    with_unit(amount(distance), unit.as_deref())
}

fn drops(input: &Input, design: &Design) -> Option<String> {
    let longest = design.drops.iter().max_by(|a, b| a.length.total_cmp(&b.length))?;
    let length = |length| on_the_ground(input, length);
    Some(format!(
        "{} from {} to the ducts, unprotected and not in the cost; the longest is {}, at {}",
        length(design.drops.iter().map(|drop| drop.length).sum()),
        count(design.drops.len(), "place"),
        length(longest.length),
        printable(&longest.place),
    ))
}
