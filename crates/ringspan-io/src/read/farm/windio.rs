//! windIO's plant files: a wind farm, or a wind energy system that holds one. Version 1 keeps its
//! layouts under names and all substations in one place, and version 2 has lists of both.

use super::spots::{Farm, Spot};
use crate::Error;
use crate::error::{quoted, quoted_list};
use crate::read::json::Json;
use crate::read::yaml::Includes;

struct Reader<'a> {
    file: &'a str,
    includes: Includes<'a>,
    crs: Option<String>,
}

/// `wanted` is a layout's name, or its number from 1.
pub(super) fn read(file: &str, document: &Json, wanted: Option<&str>) -> Result<Farm, Error> {
    let mut reader = Reader { file, includes: Includes::new(file), crs: None };
    let farm = reader.within(document, "wind_farm")?;
    let layouts = reader.includes.follow(farm.get("layouts"))?;
    let layout = choose(&layouts, wanted).map_err(|why| Error::in_file(file, why))?;
    let layout = reader.includes.follow(layout)?;

    let mut turbines = reader.spots(&layout, "the layout")?;
    let mut column = |key| {
        let list = reader.includes.follow(layout.get(key))?;
        match list.items().len() {
            count if count == 0 || count == turbines.len() => Ok(list),
            count => Err(Error::in_file(
                file,
                format!(
                    "`{key}` has {count} entries for {} turbines; give each one",
                    turbines.len()
                ),
            )),
        }
    };
    let (labels, kinds) = (column("turbine_identifiers")?, column("turbine_types")?);
    turbines.iter_mut().zip(labels.items()).for_each(|(it, label)| it.label = label.to_cell());
    turbines.iter_mut().zip(kinds.items()).for_each(|(it, kind)| it.detail = kind.to_cell());

    let mut substations = Vec::new();
    let listed = reader.includes.follow(farm.get("electrical_substations"))?;
    let single = matches!(listed, Json::Object(_)).then_some(&listed);
    for entry in listed.items().iter().chain(single) {
        let entry = reader.includes.follow(entry)?;
        let substation = reader.within(&entry, "electrical_substation")?;
        substations.extend(reader.spots(&substation, "a substation")?);
    }
    // Without a system, windIO's coordinates are metres.
    let axes = if reader.crs.is_some() { ["x", "y"] } else { ["x (m)", "y (m)"] };
    Ok(Farm { turbines, substations, axes, crs: reader.crs, detail: "turbine_type" })
}

fn choose<'a>(layouts: &'a Json, wanted: Option<&str>) -> Result<&'a Json, String> {
    let all: Vec<(String, &Json)> = match layouts {
        Json::List(items) => (1..).zip(items).map(|(at, it)| (at.to_string(), it)).collect(),
        _ if !layouts.get("coordinates").is_null() => vec![("1".into(), layouts)],
        _ => layouts.members().iter().map(|(name, layout)| (name.clone(), layout)).collect(),
    };
    let names = quoted_list(all.iter().map(|(name, _)| name));
    match (wanted, &all[..]) {
        (_, []) => Err("the wind farm has no `layouts`; add one with `coordinates`".into()),
        (None, [(_, only)]) => Ok(only),
        (None, _) => Err(format!("it has several layouts; choose one with --instance: {names}")),
        (Some(wanted), _) => (all
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted.trim())))
        .map(|(_, layout)| *layout)
        .ok_or_else(|| format!("there is no layout {}; choose one of {names}", quoted(wanted))),
    }
}

impl Reader<'_> {
    /// What stands under the key, or else the holder itself.
    fn within(&mut self, holder: &Json, key: &str) -> Result<Json, Error> {
        self.includes.follow(if holder.get(key).is_null() { holder } else { holder.get(key) })
    }

    fn spots(&mut self, holder: &Json, what: &str) -> Result<Vec<Spot>, Error> {
        let coordinates = self.within(holder, "coordinates")?;
        let mut axis = |name| {
            Ok::<Vec<String>, Error>(match self.includes.follow(coordinates.get(name))? {
                Json::List(values) => values.iter().map(Json::to_cell).collect(),
                Json::Null => Vec::new(),
                value => vec![value.to_cell()],
            })
        };
        let (east, north) = (axis("x")?, axis("y")?);
        let refused = |why: String| Err(Error::in_file(self.file, why));
        if east.is_empty() || east.len() != north.len() {
            return refused(format!(
                "the `coordinates` of {what} have {} of `x` and {} of `y`; give both for each place",
                east.len(),
                north.len()
            ));
        }
        let crs = coordinates.get("crs").to_cell();
        if !crs.is_empty() && *self.crs.get_or_insert_with(|| crs.clone()) != crs {
            return refused(format!("{what} has another `crs` than the layout; write all in one"));
        }
        let spot = |(x, y)| Spot { coordinates: [x, y], ..Spot::default() };
        Ok(east.into_iter().zip(north).map(spot).collect())
    }
}
