//! `--hubs FILE`: hubs from a file of their own, in any format for sites.

use ringspan::{Distance, Place, Position};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Sites;
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::read::source::Source;
use crate::read::table::names::SiteFields;
use crate::{Error, ReadOptions};

/// Reads a file in any format for sites.
type Reader = fn(Source, &ReadOptions, &mut Remarks) -> Result<Sites, Error>;

/// Applies `--hubs`.
pub(crate) fn add(
    sites: &mut Sites,
    read_sites: Reader,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Some(path) = &options.hubs_file else {
        let idle = |_| Error::idle_option(&sites.name, "sites without --hubs", "--hubs-sheet");
        return options.hubs_sheet.as_ref().map(idle).map_or(Ok(()), Err);
    };
    add_from(&Source::open(path)?, sites, read_sites, options, remarks)
}

/// Adds the hubs of a file.
pub(crate) fn add_from(
    source: &Source,
    sites: &mut Sites,
    read_sites: Reader,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let mut file = read(source, sites, read_sites, options, remarks)?;
    let (name, count) = (file.name.clone(), file.places.len());
    if count == 0 {
        return Err(Error::in_file(&name, "it has headings and no hubs; check what wrote it"));
    }
    // A file of hubs alone needs no roles, but one that has them means them.
    if file.places.iter().any(|place| place.is_hub) {
        file.places.retain(|place| place.is_hub);
    }
    remarks.note(match file.places.len() {
        all if all == count => format!("Hubs: {all}, from {name}"),
        some => format!("Hubs: the {some} of the {count} places in {name} that it marks as hubs"),
    });
    let mut hubs = std::mem::take(&mut file.places);
    let example = sites.places.iter().find_map(|place| place.position);
    for hub in &mut hubs {
        let moved = hub.position.zip(example).map(|(own, it)| beside(own, &file, it, sites));
        hub.position = moved.transpose().map_err(|why| Error::in_file(&name, why))?;
    }
    join(sites, hubs, &name, options, remarks)
}

/// The options that name the sites' columns serve the hubs too, if their file has such columns.
fn read(
    source: &Source,
    sites: &Sites,
    read_sites: Reader,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let plain = ReadOptions {
        sheet: options.hubs_sheet.clone(),
        crs: options.crs.clone(),
        encoding: options.encoding.clone(),
        decimal: options.decimal,
        // As beside ducts, an id is enough to tell where a place is.
        ducts: Some(Default::default()),
        ..ReadOptions::default()
    }
    .beside(sites);
    let no_demand = ReadOptions { demand_column: Some("none".into()), ..plain.clone() };
    let named = ReadOptions {
        id_column: options.id_column.clone(),
        x_column: options.x_column.clone(),
        y_column: options.y_column.clone(),
        lat_column: options.lat_column.clone(),
        lon_column: options.lon_column.clone(),
        point_column: options.point_column.clone(),
        ..no_demand.clone()
    };
    let ported = |own: &ReadOptions| ReadOptions {
        max_groups_column: options.max_groups_column.clone(),
        ..own.clone()
    };
    let mut attempts = vec![ported(&named), named.clone(), ported(&no_demand), no_demand, plain];
    // A column's number fits any table, so the hubs' own headings come before it.
    let given = SiteFields::new(&named).all().map(|field| field.given);
    if given.iter().flatten().any(|name| name.parse::<usize>().is_ok()) {
        attempts.rotate_left(2);
    }
    attempts.dedup();
    let (mut without_positions, mut last_fault) = (None, None);
    for attempt in &attempts {
        let mut own = Remarks::default();
        match read_sites(source.borrowed(), attempt, &mut own) {
            Ok(file) if file.places.iter().any(|place| place.position.is_some()) => {
                remarks.take_warnings(own);
                return Ok(file);
            }
            Ok(file) => without_positions = without_positions.or(Some((file, own))),
            Err(fault) => last_fault = Some(own.explain(fault)),
        }
    }
    match (without_positions, last_fault) {
        (Some((file, own)), _) => {
            remarks.take_warnings(own);
            Ok(file)
        }
        (_, Some(Error::Input(message))) => {
            Err(Error::Input(message.replace("--sheet", "--hubs-sheet")))
        }
        (_, fault) => Err(fault.unwrap_or_else(|| Error::in_file(&source.name, "it has no hubs"))),
    }
}

/// A position of the hubs' `file`, in the system of the sites, one of which is at `example`. The
/// error is "cause; remedy".
fn beside(
    own: Position,
    file: &Sites,
    example: Position,
    sites: &Sites,
) -> Result<Position, String> {
    let lon_lat = match (own, &file.crs) {
        (Position::Earth { lat, lon }, _) => Some([lon, lat]),
        (Position::Plane { x, y }, crs) => {
            let is_same = crs.as_ref().zip(sites.crs.as_ref()).is_none_or(|(a, b)| a == b);
            if is_same && matches!(example, Position::Plane { .. }) {
                return match (&file.unit, &sites.unit) {
                    (Some(one), Some(other)) if one != other => Err(format!(
                        "its coordinates are in {one}, and those of the sites in {other}; write \
                         both in one unit"
                    )),
                    _ => Ok(own),
                };
            }
            crs.as_ref().or(sites.crs.as_ref()).and_then(|crs| crs.lon_lat([x, y]))
        }
    };
    let moved = lon_lat.and_then(|[lon, lat]| match example {
        Position::Earth { .. } => Some(Position::Earth { lat, lon }),
        _ => sites.crs.as_ref()?.project([lon, lat]).map(|[x, y]| Position::Plane { x, y }),
    });
    moved.ok_or_else(|| {
        format!(
            "its coordinates and those of {} are not of one kind; name the system of the x and y \
             with --crs",
            sites.name
        )
    })
}

/// A hub that has the id of a place is that place, unless they lie apart.
fn join(
    sites: &mut Sites,
    hubs: Vec<Place>,
    file: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let index_of: FxHashMap<&str, usize> =
        sites.places.iter().map(|place| place.id.as_str()).zip(0..).collect();
    let has_matrix = matches!(sites.distance, Distance::Matrix(_));
    let own_ids: FxHashSet<String> = hubs.iter().map(|hub| hub.id.clone()).collect();
    let (mut promoted, mut added, mut renamed) = (Vec::new(), Vec::new(), Vec::new());
    for mut hub in hubs {
        (hub.is_hub, hub.demand) = (true, 0.0);
        match index_of.get(hub.id.as_str()) {
            Some(&index) if has_matrix || !lie_apart(&hub, &sites.places[index]) => {
                promoted.push((index, hub.max_groups));
                continue;
            }
            Some(_) => {
                while index_of.contains_key(hub.id.as_str()) || own_ids.contains(&hub.id) {
                    hub.id.insert_str(0, "hub-");
                }
                renamed.push(hub.id.clone());
            }
            None if has_matrix || hub.position.is_none() && !options.has_cost_file() => {
                let (id, other) = (quoted(&hub.id), &sites.name);
                let remedy = if has_matrix { "add it there" } else { "give it coordinates" };
                let message =
                    format!("{id} is no place of {other}; use the id of one, or {remedy}");
                return Err(Error::in_file(file, message));
            }
            None => {}
        }
        added.push(hub);
    }
    for (index, max_groups) in promoted {
        let place = &mut sites.places[index];
        (place.is_hub, place.max_groups) = (true, max_groups.or(place.max_groups));
    }
    if !renamed.is_empty() {
        remarks.warn(format!(
            "{file}: some hubs share their ids with sites that lie elsewhere, so they are called {}",
            quoted_list(renamed)
        ));
    }
    sites.places.reserve_exact(added.len());
    sites.places.append(&mut added);
    Ok(())
}

fn lie_apart(one: &Place, other: &Place) -> bool {
    /// About a metre in degrees, which is what rounding leaves between two copies of a place.
    const DEGREES: f64 = 1e-5;
    /// The same for a plane, as a share of the coordinate.
    const SHARE: f64 = 1e-6;
    one.position.zip(other.position).is_some_and(|(one, other)| {
        let is_earth = matches!(one, Position::Earth { .. });
        let mut parts = one.east_north().into_iter().zip(other.east_north());
        parts.any(|(a, b)| (a - b).abs() > if is_earth { DEGREES } else { SHARE * a.abs() })
    })
}
