//! OpenStreetMap's XML.

use super::{Ducts, Reading, Streets};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::table::numbers;
use crate::read::xml::{self, Step};

pub(in crate::read::network) fn recognises(text: &str) -> bool {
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
    let mut streets = Streets::new(reading);
    let number = |element: &xml::Element, name: &str| {
        let text = element.attribute(name).unwrap_or_default();
        text.trim().parse::<i64>().map_err(|_| {
            format!("{} is no `{name}` of OpenStreetMap; export it again", quoted(&text))
        })
    };
    // The way being read: its id, class and nodes.
    let mut way: Option<(i64, Option<String>, Vec<i64>)> = None;
    xml::walk(reading.file, text, |step| {
        match (step, &mut way) {
            (Step::Open(element), None) if element.name() == "way" => {
                let says = |name, value| element.attribute(name).is_some_and(|it| it == value);
                let is_gone = says("action", "delete") || says("visible", "false");
                way = Some((number(&element, "id")?, None, Vec::new())).filter(|_| !is_gone);
            }
            (Step::Open(element), Some((_, _, nodes))) if element.name() == "nd" => {
                nodes.push(number(&element, "ref")?);
            }
            (Step::Open(tag), Some((_, class, _)))
                if tag.attribute("k").is_some_and(|it| it == "highway") =>
            {
                *class = tag.attribute("v").map(Into::into);
            }
            (Step::Close("way"), _) => {
                if let Some((id, Some(class), nodes)) = way.take() {
                    streets.add_way(id, &class, nodes.into_iter())?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    xml::walk(reading.file, text, |step| {
        // Overpass can put the position on each `nd` instead.
        if let Step::Open(element) = step
            && let Some(key) =
                [("node", "id"), ("nd", "ref")].iter().find(|it| it.0 == element.name())
            && let Some((lat, lon)) = element.attribute("lat").zip(element.attribute("lon"))
            && element.attribute(key.1).is_some()
        {
            streets.add_node(
                number(&element, key.1)?,
                numbers::strict(lat.trim())?,
                numbers::strict(lon.trim())?,
            );
        }
        Ok(())
    })?;
    streets.into_ducts(reading, remarks)
}
