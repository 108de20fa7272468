//! OpenStreetMap's XML.

use ringspan::Position;

use super::{Ducts, Edit, Reading, Stop, Streets, Way};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::table::numbers;
use crate::read::xml::{self, Element, Step};

pub(in crate::read) fn recognises(text: &str) -> bool {
    let mut elements = text.split('<').skip(1).filter(|rest| !rest.starts_with(['?', '!']));
    let is_osm = |first: &str| {
        first.strip_prefix("osm").is_some_and(|rest| rest.starts_with([' ', '>', '\n', '\t', '\r']))
    };
    text.trim_start_matches(['\u{feff}', ' ', '\n', '\r', '\t']).starts_with('<')
        && elements.next().is_some_and(is_osm)
}

pub(in crate::read::network) fn read(
    text: &str,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut streets = Streets::new(reading)?;
    let mut way: Option<(Way, Vec<Stop>)> = None;
    let mut remark: Option<String> = None;
    xml::walk(reading.file, text, |step| {
        match (step, &mut way) {
            (Step::Open(element), None) if element.name() == "way" => {
                let (id, edit) = (number(&element, "id")?, edit(&element));
                way = Some((Way { id, edit, ..Way::default() }, Vec::new()));
            }
            (Step::Open(element), Some((_, stops))) if element.name() == "nd" => {
                let node = element.attribute("ref").map(|_| number(&element, "ref")).transpose()?;
                stops.push(Stop { node, position: position(&element)? });
            }
            (Step::Open(tag), Some((way, _))) => {
                if let Some((key, value)) = tag.attribute("k").zip(tag.attribute("v")) {
                    way.tags.set_in_osm(&key, &value);
                }
            }
            (Step::Close("way"), _) => {
                if let Some((way, stops)) = way.take() {
                    streets.add_way(way, stops.into_iter())?;
                }
            }
            (Step::Open(element), None) if element.name() == "remark" => remark = Some("".into()),
            (Step::Text(text), None) => remark.iter_mut().for_each(|it| it.push_str(text)),
            (Step::Close("remark"), _) => streets.add_remark(&remark.take().unwrap_or_default()),
            _ => {}
        }
        Ok(())
    })?;
    xml::walk(reading.file, text, |step| {
        if let Step::Open(element) = step
            && element.name() == "node"
            && element.attribute("id").is_some()
        {
            streets.add_node(number(&element, "id")?, edit(&element), position(&element)?);
        }
        Ok(())
    })?;
    streets.into_ducts(reading, remarks)
}

pub(in crate::read) fn number(element: &Element, name: &str) -> Result<i64, String> {
    let text = element.attribute(name).unwrap_or_default();
    let fault = |_| format!("{} is no `{name}` of OpenStreetMap; export it again", quoted(&text));
    text.trim().parse().map_err(fault)
}

/// An editor marks what it will delete by `action`, and a history marks what is gone by `visible`.
pub(in crate::read) fn edit(element: &Element) -> Edit {
    let says = |name, value| element.attribute(name).is_some_and(|it| it == value);
    Edit {
        version: element.attribute("version").and_then(|it| it.trim().parse().ok()).unwrap_or(0),
        is_deleted: says("action", "delete") || says("visible", "false"),
    }
}

pub(in crate::read) fn position(element: &Element) -> Result<Option<Position>, String> {
    let Some((lat, lon)) = element.attribute("lat").zip(element.attribute("lon")) else {
        return Ok(None);
    };
    Ok(Some(Position::Earth {
        lat: numbers::strict(lat.trim())?,
        lon: numbers::strict(lon.trim())?,
    }))
}
