//! The polygons and closed paths of KML. A folder's name may give their role.

use super::{Drawing, Geometry, Label};
use crate::Error;
use crate::read::crs::settle::Notation;
use crate::read::layer::kml::coordinates;
use crate::read::xml::{self, Step};

struct Reader {
    drawing: Drawing,
    /// The open elements, each with its own `name` so far.
    path: Vec<(String, String)>,
    placemark: Option<(Geometry, Label)>,
    data_name: String,
    text: String,
    network_links: usize,
}

/// `documents` are the file's text, or that of each KML file in an archive.
pub(super) fn read(file: &str, documents: &[impl AsRef<str>]) -> Result<Drawing, Error> {
    let drawing = Drawing::new(file, Notation::Degrees);
    let (path, placemark, data_name, text, network_links) = Default::default();
    let mut reader = Reader { drawing, path, placemark, data_name, text, network_links };
    for text in documents {
        xml::walk(file, text.as_ref(), |step| reader.step(step))?;
    }
    // An archive's first document links to each of the others.
    if reader.network_links >= documents.len() {
        let message = "its links to other files are not followed; export the polygons themselves";
        return Err(Error::in_file(file, message));
    }
    Ok(reader.drawing)
}

impl Reader {
    fn step(&mut self, step: Step) -> Result<(), String> {
        match step {
            Step::Open(element) => {
                match (element.name(), &mut self.placemark) {
                    ("Placemark", open) => {
                        let (_, label) = open.insert(Default::default());
                        label.set("id", &element.attribute("id").unwrap_or_default());
                    }
                    ("Data" | "SimpleData", _) => {
                        self.data_name = element.attribute("name").unwrap_or_default().into();
                    }
                    // The outline has the first place, wherever it is written.
                    ("Polygon", Some((geometry, _))) => geometry.polygons.push(vec![Vec::new()]),
                    ("NetworkLink", _) => self.network_links += 1,
                    _ => {}
                }
                self.path.push((element.name().to_owned(), String::new()));
                self.text.clear();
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
        let is_in = |name| self.path.iter().any(|(open, _)| open == name);
        let (is_hole, is_polygon, is_data) =
            (is_in("innerBoundaryIs"), is_in("Polygon"), is_in("ExtendedData"));
        let Some((parent, parent_name)) = self.path.last_mut() else { return self.finish(name) };
        match (parent.as_str(), name, &mut self.placemark) {
            ("Folder" | "Document", "name", _) => parent_name.clone_from(&self.text),
            ("Data", "value", Some((_, label))) | (_, "SimpleData", Some((_, label))) => {
                label.set(&self.data_name, &self.text);
            }
            ("Data", ..) => {}
            ("Placemark", "name", Some((_, label))) => label.set(name, &self.text),
            (_, _, Some((_, label))) if is_data => label.set(name, &self.text),
            ("Point", "coordinates", Some((geometry, _))) => geometry.has_points = true,
            ("LineString", "coordinates", Some((geometry, _))) => {
                geometry.lines.push(coordinates(&self.text)?);
            }
            ("LinearRing", "coordinates", Some((geometry, _))) => {
                let ring = coordinates(&self.text)?;
                match geometry.polygons.last_mut().filter(|_| is_polygon) {
                    Some(rings) if is_hole => rings.push(ring),
                    Some(rings) if rings[0].is_empty() => rings[0] = ring,
                    _ => geometry.polygons.push(vec![ring]),
                }
            }
            _ => return self.finish(name),
        }
        Ok(())
    }

    fn finish(&mut self, name: &str) -> Result<(), String> {
        let Some((geometry, mut label)) = self.placemark.take_if(|_| name == "Placemark") else {
            return Ok(());
        };
        self.path.iter().for_each(|(_, folder)| label.set("folder", folder));
        self.drawing.add(geometry, label)
    }
}
