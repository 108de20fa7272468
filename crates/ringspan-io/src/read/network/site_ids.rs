//! A table of sites may keep the ids that the ducts use under any heading, such as `City`.

use rustc_hash::FxHashSet;

use crate::ReadOptions;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::sites::Sites;

/// Where places can join only by id and some name no junction, takes their ids from the first
/// other column in which each names one of its own.
pub(super) fn match_junctions<'a>(
    sites: &mut Sites,
    junctions: impl Iterator<Item = &'a str>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) {
    let junctions: FxHashSet<&str> = junctions.collect();
    let Sites { places, carried, .. } = sites;
    let rows = carried.cells.len().min(places.len());
    let are_named = places[..rows].iter().all(|place| junctions.contains(place.id.as_str()));
    if are_named || options.id_column.is_some() {
        return;
    }
    let names_junctions = |&column: &usize| {
        let mut seen: FxHashSet<&str> = places[rows..].iter().map(|it| it.id.as_str()).collect();
        let mut cells = (0..rows).map(|row| carried.cells.cell(row, column));
        cells.all(|cell| junctions.contains(cell) && seen.insert(cell))
    };
    let Some(column) = (0..carried.names.len()).find(names_junctions) else { return };
    for (row, place) in places[..rows].iter_mut().enumerate() {
        carried.cells.cell(row, column).clone_into(&mut place.id);
    }
    remarks.hub_names.clear();
    remarks.warn(format!(
        "{}: the ids are taken from the column {}, which names the junctions of the ducts; \
         --id-column chooses another",
        sites.name,
        quoted(&carried.names[column])
    ));
}
