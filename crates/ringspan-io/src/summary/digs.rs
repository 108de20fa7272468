//! What one dig could do to rings that were planned without a separation.

use ringspan::{Design, Network, Position, Topology};

use super::figures::{amount, count};
use crate::Input;

/// In metres: two carriageways of one street lie closer.
const USUAL_WIDTH: f64 = 15.0;
/// In such widths. Where most ducts are longer, they are a sketch and no streets.
const MAX_STREET_DUCT: f64 = 200.0;

/// The row that says how many sites a dig could cut off, for rings along streets.
pub(super) fn row(input: &Input, design: &Design) -> Option<(&'static str, String)> {
    let (instance, rules) = (input.instance(), &design.rules);
    let network = instance.network()?;
    if rules.separation.is_some() || rules.topology == Topology::Tree {
        return None;
    }
    let (width, unit) = match (network.junctions().iter().find_map(|it| it.position)?, &input.crs) {
        (Position::Earth { .. }, _) => (USUAL_WIDTH, true),
        (_, Some(crs)) => (USUAL_WIDTH / crs.metres_per_unit(), true),
        (_, None) => (USUAL_WIDTH, instance.unit() == Some("m")),
    };
    if !are_streets(network, width) {
        return None;
    }
    let dig =
        if unit { format!("A {USUAL_WIDTH} m dig") } else { format!("A dig {USUAL_WIDTH} wide") };
    let sites = ringspan::internal::sites_at_risk(instance, design, width).len();
    let whence = match sites {
        _ if rules.topology == Topology::HubRing => "",
        0 | 1 => " from its gateway",
        _ => " from their gateways",
    };
    let option = format!("--separation {}", amount(width.round()));
    let line = match sites {
        0 => format!("{dig} could cut off no site{whence}; {option} makes that a rule."),
        _ => {
            format!(
                "{dig} could cut off {}{whence}; {option} plans against it.",
                count(sites, "site")
            )
        }
    };
    Some(("One dig", line))
}

fn are_streets(network: &Network, width: f64) -> bool {
    let position = |junction: usize| network.junctions()[junction].position;
    let spans =
        network.ducts().iter().filter_map(|it| position(it.from)?.distance_to(position(it.to)?));
    2 * spans.filter(|&span| span <= MAX_STREET_DUCT * width).count() > network.ducts().len()
}
