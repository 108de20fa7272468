//! Which places are hubs: the user's word, or else the file's.

use ringspan::{Distance, Place, Position};
use rustc_hash::FxHashSet;

use super::Sites;
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::read::angle::Axis;
use crate::read::table::composed;
use crate::{Error, ReadOptions};

/// Applies `--hub`. Where a second file gives the costs, an unknown id becomes a new place.
pub(crate) fn mark(
    file: &str,
    places: &mut Vec<Place>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    mark_with_aliases(file, places, options, remarks, |_, _| Ok(None))
}

/// As [`mark`]; `alias` finds a place by something other than its id.
pub(super) fn mark_with_aliases(
    file: &str,
    places: &mut Vec<Place>,
    options: &ReadOptions,
    remarks: &mut Remarks,
    alias: impl Fn(&str, &mut Remarks) -> Result<Option<usize>, Error>,
) -> Result<(), Error> {
    if !options.names_hubs() {
        return Ok(());
    }
    let mut chosen = FxHashSet::default();
    for id in options.hubs.iter().map(|id| id.trim()) {
        let joined = composed(id);
        let index = match places.iter().position(|place| place.id == id || place.id == joined) {
            None => alias(&joined, remarks)?,
            found => found,
        };
        chosen.insert(match index {
            Some(index) => index,
            None if options.has_cost_file() => {
                places.push(Place::hub(joined));
                places.len() - 1
            }
            None => return Err(unknown_hub(file, id, places)),
        });
    }
    let mut demoted = Vec::new();
    for (index, place) in places.iter_mut().enumerate() {
        if place.is_hub && !chosen.contains(&index) {
            demoted.push(place.id.clone());
        }
        place.is_hub = chosen.contains(&index);
    }
    if !demoted.is_empty() {
        let (options, unless) = match options.hubs_file {
            Some(_) => ("--hubs replaces", ", unless it names them"),
            None => ("--hub and --hub-at replace", ""),
        };
        remarks.warn(format!(
            "{file}: {options} the file's hubs, so these are planned as sites{unless}: {}",
            quoted_list(demoted)
        ));
    }
    Ok(())
}

fn unknown_hub(file: &str, id: &str, places: &[Place]) -> Error {
    /// Enough for a typing slip, without a wait on a million places.
    const COMPARED: usize = 100_000;
    let (wanted, ids) = (id.to_lowercase(), places.iter().map(|place| place.id.as_str()));
    let comparable = ids.clone().take(COMPARED).filter(|other| other.len().abs_diff(id.len()) < 4);
    let slips =
        comparable.map(|other| (strsim::osa_distance(&other.to_lowercase(), &wanted), other));
    let hint = match slips.min().filter(|(slips, _)| 3 * slips <= id.len()) {
        Some((_, near)) => format!("did you mean {}?", quoted(near)),
        None => {
            format!("give an id such as {}, or a position with --hub-at", quoted_list(ids.take(3)))
        }
    };
    Error::in_file(file, format!("--hub {} names no place; {hint}", quoted(id)))
}

/// Applies `--hub-at`.
pub(crate) fn add_at(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let (read, mut number) = (sites.places.len(), usize::from(options.hub_at.len() > 1));
    for &[first, second] in &options.hub_at {
        let fault =
            |why: &str| Error::in_file(&sites.name, format!("--hub-at {first},{second} {why}"));
        if matches!(sites.distance, Distance::Matrix(_)) || options.matrix.is_some() {
            return Err(fault("has no costs in the matrix; choose one of its places with --hub"));
        }
        let others = &sites.places[..read];
        let position = locate(sites, [first, second])
            .ok_or_else(|| fault("is no latitude and longitude; give degrees, latitude first"))?;
        if let Some(swapped) = locate(sites, [second, first]) {
            /// A hub this many times nearer when swapped was hardly meant as it stands.
            const SUSPECT: f64 = 10.0;
            if gap_to(others, position) > SUSPECT * gap_to(others, swapped).max(extent(others)) {
                remarks.warn(format!(
                    "--hub-at {first},{second} is far from the sites, and {second},{first} is near \
                     them; latitude comes before longitude, and x before y"
                ));
            }
        }
        let id = loop {
            let id = if number == 0 { "hub".to_owned() } else { format!("hub-{number}") };
            number += 1;
            if sites.places.iter().all(|place| place.id != id) {
                break id;
            }
        };
        sites.places.reserve_exact(options.hub_at.len());
        sites.places.push(Place::hub(id).at(position));
    }
    Ok(())
}

/// The pair as a position of the sites' kind. Beside projected sites it may be either kind, and
/// the reading nearer to them holds.
fn locate(sites: &Sites, [first, second]: [f64; 2]) -> Option<Position> {
    let as_degrees = (Axis::Latitude.holds(first) && Axis::Longitude.holds(second))
        .then_some(Position::Earth { lat: first, lon: second });
    let as_plane = Position::Plane { x: first, y: second };
    match (sites.places.iter().find_map(|place| place.position), &sites.crs) {
        (Some(Position::Earth { .. }), Some(crs)) if crs.is_geographic() => {
            as_degrees.and_then(|_| crs.on_earth([second, first]))
        }
        (Some(Position::Earth { .. }), crs) => {
            as_degrees.or_else(|| crs.as_ref()?.on_earth([first, second]))
        }
        (Some(_), Some(crs)) => {
            let projected = as_degrees.and_then(|_| crs.project([second, first]));
            let is_nearer =
                |other: &Position| gap_to(&sites.places, *other) < gap_to(&sites.places, as_plane);
            projected.map(|[x, y]| Position::Plane { x, y }).filter(is_nearer).or(Some(as_plane))
        }
        (Some(_), None) => Some(as_plane),
        (None, _) => as_degrees.or(Some(as_plane)),
    }
}

/// Roughly how far the nearest place is, in the unit of the coordinates.
fn gap_to(places: &[Place], position: Position) -> f64 {
    gaps(places, position).fold(f64::INFINITY, f64::min)
}

/// Roughly how far the places lie apart, in the unit of the coordinates.
fn extent(places: &[Place]) -> f64 {
    let first = places.iter().find_map(|place| place.position);
    first.map_or(0.0, |first| gaps(places, first).fold(0.0, f64::max))
}

fn gaps(places: &[Place], position: Position) -> impl Iterator<Item = f64> {
    let [east, north] = position.east_north();
    let others = places.iter().filter_map(|place| place.position).map(Position::east_north);
    others.map(move |other| (other[0] - east).abs().max((other[1] - north).abs()))
}

pub(super) fn require_one(sites: &Sites) -> Result<(), Error> {
    if sites.places.iter().any(|place| place.is_hub) {
        return Ok(());
    } else if sites.places.is_empty() {
        return Err(Error::in_file(
            &sites.name,
            "it has headings and no rows; check what wrote it",
        ));
    }
    let has_rows = !matches!(sites.distance, Distance::Matrix(_));
    Err(Error::in_file(&sites.name, none_marked(&sites.places, has_rows)))
}

/// Says how to give a hub. Only a table of rows takes a position or a role.
pub(super) fn none_marked(places: &[Place], has_rows: bool) -> String {
    let example = places.first().map(|place| format!(" (such as {})", quoted(&place.id)));
    let others = ", put one at a coordinate with --hub-at A,B, give a file of them with --hubs, or \
                  write `hub` in a `role` column";
    format!(
        "no hub is marked; name one with --hub ID{}{}",
        example.unwrap_or_default(),
        if has_rows { others } else { "" }
    )
}
