//! Whether the rules fit an instance, and the defaults that depend on it.

use super::distance::Distance;
use super::instance::Instance;
use super::place::Position;
use super::rules::{Homing, Rules};
use crate::Error;

/// The default clearance is at most this share of the gap between the two nearest places.
const CLEARANCE_SHARE: f64 = 0.25;
/// In metres from the middle of the places. Beyond it, the plane nearly doubles lengths.
const MAX_REACH: f64 = 4_500_000.0;

/// Refuses a rule that means nothing for `instance`, and fills in the defaults.
pub(super) fn check(instance: &Instance, rules: &mut Rules) -> Result<(), Error> {
    if instance.network().is_some() {
        rules.disjoint.get_or_insert_default();
    }
    if let Some(fault) = along_ducts(instance, rules).or_else(|| on_open_ground(instance, rules)) {
        return Err(Error::Input(fault.into()));
    }
    if rules.homing == Homing::Dual && instance.hubs().len() < 2 {
        return Err(Error::Input(format!(
            "--homing dual runs each chain between two hubs, and `{}` is the only one; name a \
             second with --hub, or give --homing single",
            instance.hubs()[0].id
        )));
    }
    if rules.homing == Homing::Dual
        && let Some(nodes) = instance.metric().site_with_one_hub(instance.hubs().len())
    {
        let [site, hub] = nodes.map(|node| &instance.places()[node].id);
        return Err(Error::Input(format!(
            "--homing dual runs each chain between two hubs, and `{hub}` is the only one that \
             `{site}` can reach; give its area a second hub, join the areas, or give --homing any"
        )));
    }
    if rules.no_crossings && rules.clearance.is_none() {
        rules.clearance = instance.ground().map(|ground| default_clearance(ground.points.clone()));
    }
    Ok(())
}

fn along_ducts(instance: &Instance, rules: &Rules) -> Option<&'static str> {
    let Some(network) = instance.network() else {
        return (rules.disjoint)
            .map(|_| "--disjoint is a rule for routes; name the ducts with --ducts")
            .or(rules.separation.map(|_| {
                "--separation is a rule for routes; name the ducts with --ducts, or on open ground \
                 give --no-crossings"
            }));
    };
    rules.separation?;
    if !network.has_geometry() && !network.has_risks() {
        Some(
            "--separation measures how close ducts run, and these have no coordinates; give the \
             junctions positions, or name the ducts that fail together in a `risk` column",
        )
    } else {
        None
    }
}

fn on_open_ground(instance: &Instance, rules: &Rules) -> Option<&'static str> {
    if !rules.no_crossings && rules.clearance.is_none() {
        return None;
    }
    match instance.distance() {
        Distance::Straight => is_too_wide(instance).then_some(
            "--no-crossings and --clearance work in one plane, and these places span a hemisphere; \
             plan them in parts",
        ),
        Distance::Ducts(_) => Some(
            "--no-crossings and --clearance are for open ground, and these links follow ducts; \
             leave them out, or keep routes apart with --separation",
        ),
        Distance::Matrix(_) => Some(
            "--no-crossings and --clearance need to know where links run, and a cost matrix does \
             not say; give coordinates instead",
        ),
        _ => Some(
            "--no-crossings and --clearance need true lengths, and this file's are rounded; give \
             its coordinates as a table with x and y",
        ),
    }
}

fn is_too_wide(instance: &Instance) -> bool {
    let middle = instance.plane().position([0.0; 2]);
    let mut positions = instance.places().iter().filter_map(|place| place.position);
    matches!(middle, Position::Earth { .. })
        && positions.any(|it| it.distance_to(middle).is_some_and(|gap| gap > MAX_REACH))
}

/// 1, or the greatest power of ten that is small beside the gap between the nearest places.
fn default_clearance(mut points: Vec<[f64; 2]>) -> f64 {
    // Sorting along a slant keeps the rows of a grid from sharing a key.
    let along = |point: &[f64; 2]| 0.8 * point[0] + 0.6 * point[1];
    points.sort_unstable_by(|a, b| along(a).total_cmp(&along(b)));
    points.dedup();
    let mut nearest = 1.0 / CLEARANCE_SHARE;
    for (index, a) in points.iter().enumerate() {
        for b in &points[index + 1..] {
            if along(b) - along(a) >= nearest {
                break;
            }
            let gap = libm::hypot(a[0] - b[0], a[1] - b[1]);
            nearest = if gap > 0.0 { nearest.min(gap) } else { nearest };
        }
    }
    libm::exp10(libm::log10(nearest * CLEARANCE_SHARE).floor())
}
