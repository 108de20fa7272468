//! The figures and words that stand beside a map.

use ringspan::{BillItem, Design, Disjoint, Topology};

use super::plan::Plan;
use super::scene::{Ground, Scene};
use super::text::shortened;
use crate::input::{Input, OSM_CREDIT};
use crate::summary::chains::chain_count;
use crate::summary::figures::{amount, percent_at_most, with_unit};
use crate::summary::units::{added_length, is_priced};

/// Enough to compare two plans at a glance; the schedules hold every digit.
const DIGITS: i32 = 4;
/// From here on, metres are shown as kilometres.
const MAX_METRES: f64 = 10_000.0;
/// In characters; a longer label for money would push figures off a picture.
const LONGEST_CURRENCY: usize = 12;

/// A headline figure.
pub(super) struct Figure {
    pub label: &'static str,
    pub value: String,
}

/// Cost, bound and gap, and what else this design has to show.
pub(super) fn figures(plan: &Plan) -> Vec<Figure> {
    let design = plan.design;
    let unit = design.unit.as_deref();
    let figure = |label, value| Figure { label, value };
    let as_cost = |value, round| match is_priced(design) {
        true => money(value, design.rules.currency.as_deref(), round),
        false => rounded(value, unit, round),
    };
    let cost = as_cost(design.cost, f64::round);
    let (bound, gap) = if design.optimal {
        (cost.clone(), "optimal".to_owned())
    } else {
        let gap = if design.gap.is_nan() { 1.0 } else { design.gap };
        (as_cost(design.lower_bound, f64::floor), percent_at_most(gap))
    };
    let mut figures = vec![figure("Cost", cost), figure("Lower bound", bound), figure("Gap", gap)];
    if design.rules.group_cost > 0.0 || design.costs.is_some() {
        figures.push(figure("Cable", brief(plan.groups.iter().map(|it| it.length).sum(), unit)));
    }
    let new = [
        ("New cable", added_length(design)),
        ("New trench", plan.billed_length(BillItem::NewTrench)),
    ];
    figures.extend(
        new.into_iter().filter_map(|(label, length)| Some(figure(label, brief(length?, unit)))),
    );
    if plan.instance.network().is_some() {
        let exposed = plan.places.iter().filter(|place| place.is_exposed).count();
        figures.push(figure("Exposed sites", amount(exposed as f64)));
    }
    figures
}

/// The capacity, and in a few words what the topology leaves unprotected.
pub(super) fn subtitle(design: &Design) -> String {
    let may_share = design.rules.disjoint == Some(Disjoint::None);
    let chains = chain_count(design);
    let protection = match design.rules.topology {
        Topology::SpokedRing | Topology::HubRing if may_share => {
            "Links may share a duct, so one cut can break a ring twice."
        }
        Topology::SpokedRing => "Spokes and gateways are not protected.",
        Topology::HubRing if design.rules.lone_links == 1 => "Lone sites are not protected.",
        Topology::HubRing if !design.exposed.is_empty() => "Exposed sites are not protected.",
        Topology::HubRing if !design.drops.is_empty() => "Drops are not protected.",
        Topology::HubRing if chains > 0 && chains == design.groups.len() => {
            "Every site has a way to two hubs."
        }
        Topology::HubRing if chains > 0 => "Every site has two links towards a hub.",
        Topology::HubRing => "Every site has two links towards its hub.",
        _ => "Nothing is protected.",
    };
    match design.rules.capacity {
        Some(capacity) => format!("Capacity {}. {protection}", amount(capacity)),
        None => protection.to_owned(),
    }
}

/// The credit that the input's licence asks of whatever shows it.
pub(super) fn credit(input: &Input) -> Option<&'static str> {
    input.notes().iter().any(|note| note.ends_with(OSM_CREDIT)).then_some(OSM_CREDIT)
}

/// The small print in a map's corner; often empty.
pub(super) fn footnote(scene: &Scene) -> String {
    let parts: Vec<&str> = ground_note(scene).into_iter().chain(credit(scene.plan.input)).collect();
    parts.join(" · ")
}

/// What to know before measuring on this map.
fn ground_note(scene: &Scene) -> Option<&'static str> {
    let is_partial = || scene.atlas.positions.contains(&None);
    match scene.ground {
        Ground::Costs => Some("Computed layout: distances follow the costs roughly"),
        Ground::Diagram => Some("Computed layout: not to scale"),
        _ if is_partial() => Some("Points without coordinates are drawn among their neighbours"),
        Ground::Polar => Some("Polar projection: the scale holds along meridians"),
        _ => None,
    }
}

/// An amount in few digits, with its unit.
pub(super) fn brief(value: f64, unit: Option<&str>) -> String {
    rounded(value, unit, f64::round)
}

/// An amount of money in few digits. Its label is the user's, so `m` is no metre here.
pub(super) fn money(value: f64, currency: Option<&str>, round: fn(f64) -> f64) -> String {
    let currency = currency.map(|label| shortened(label, LONGEST_CURRENCY));
    with_unit(rounded(value, None, round), currency.as_deref())
}

fn rounded(value: f64, unit: Option<&str>, round: fn(f64) -> f64) -> String {
    if unit == Some("m") && value.abs() >= MAX_METRES {
        return rounded(value / 1000.0, Some("km"), round);
    }
    let decimals = (f64::from(DIGITS - 1) - value.abs().log10().floor()).clamp(0.0, 15.0);
    let scale = 10f64.powf(decimals);
    with_unit(amount(round(value * scale) / scale), unit)
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `most`.
pub(super) fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|lead| lead * power).find(|&step| step <= most).unwrap_or(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_and_a_bound_is_never_rounded_up() {
        let shown = [0.0, 520.04, 9876.5, 61_236.0].map(|value| brief(value, Some("m")));
        assert_eq!(shown, ["0 m", "520 m", "9,877 m", "61.24 km"]);
        assert_eq!(money(61_236.4, Some("m"), f64::round), "61,236 m");
        assert_eq!(brief(102_377_714.0, None), "102,377,714");
        assert_eq!(rounded(61_239.0, Some("m"), f64::floor), "61.23 km");
    }
}
