//! The lines and tracks of KML.

use super::lines::Drawing;
use super::shapes::Point;
use super::tags::Tags;
use super::{Ducts, Reading};
use crate::Error;
use crate::input::Remarks;
use crate::read::crs::settle::Notation;
use crate::read::layer::kml::coordinates;
use crate::read::xml::{self, Step};

#[derive(Default)]
struct Placemark {
    name: String,
    parts: Vec<Vec<Point>>,
    tags: Tags,
}

struct Reader<'a> {
    drawing: Drawing<'a>,
    /// The open elements.
    path: Vec<String>,
    placemark: Placemark,
    placemarks: usize,
    data_name: String,
    text: String,
}

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("Placemark")
}

/// `documents` are the file's text, or that of each KML file in an archive.
pub(super) fn read(
    documents: &[impl AsRef<str>],
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let (drawing, (path, placemark, placemarks, data_name, text)) =
        (Drawing::new(reading)?, Default::default());
    let mut reader = Reader { drawing, path, placemark, placemarks, data_name, text };
    for text in documents {
        xml::walk(reading.file, text.as_ref(), |step| reader.step(step))?;
    }
    reader.drawing.into_ducts(Notation::Wgs84, reading, remarks)
}

impl Reader<'_> {
    fn step(&mut self, step: Step) -> Result<(), String> {
        match step {
            Step::Open(element) => {
                match element.name() {
                    "Placemark" => self.placemark = Placemark::default(),
                    "Track" => self.placemark.parts.push(Vec::new()),
                    "Data" | "SimpleData" => {
                        self.data_name = element.attribute("name").unwrap_or_default().into();
                    }
                    _ => {}
                }
                self.text.clear();
                self.path.push(element.name().to_owned());
            }
            Step::Text(text) => self.text.push_str(text),
            Step::Close(name) => {
                self.path.pop();
                self.close(name)?;
            }
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), String> {
        let (text, open) = (self.text.trim(), &mut self.placemark);
        match (self.path.last().map_or("", String::as_str), name) {
            ("Placemark", "name") => text.clone_into(&mut open.name),
            ("Data", "value") | (_, "SimpleData") => {
                open.tags.set(&self.data_name, text);
                self.drawing.read_attribute(&self.data_name, || text.into(), &mut open.tags);
            }
            ("LineString", "coordinates") => open.parts.push(coordinates(text)?),
            ("Track", "coord") => {
                let point = coordinates(&text.split_whitespace().collect::<Vec<_>>().join(","))?;
                open.parts.last_mut().into_iter().for_each(|track| track.extend(&point));
            }
            (_, "Placemark") => {
                self.placemarks += 1;
                let Placemark { name, parts, tags } = std::mem::take(open);
                let id = if name.is_empty() { self.placemarks.to_string() } else { name };
                self.drawing.add(&id, parts, &tags, None)?;
            }
            _ => {}
        }
        Ok(())
    }
}
