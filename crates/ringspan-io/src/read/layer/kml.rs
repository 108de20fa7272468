//! KML placemarks. Their name, description, folder and extended data are the columns.

use super::{Attribute, Layer, Shape};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::sites::Sites;
use crate::read::table::numbers;
use crate::read::xml::{self, Step};
use crate::{Error, ReadOptions};

#[derive(Default)]
struct Placemark {
    attributes: Vec<Attribute>,
    points: Vec<[f64; 2]>,
    rings: Vec<Vec<[f64; 2]>>,
    has_line: bool,
}

impl Placemark {
    fn set(&mut self, name: &str, text: &str) {
        self.attributes.push(Attribute {
            name: name.into(),
            text: text.trim().into(),
            is_number: false,
        });
    }

    /// A point beside another geometry is where its label stands, and so the site.
    fn into_parts(self) -> (Shape, Vec<Attribute>) {
        let shape = match (self.points.is_empty(), self.rings.is_empty()) {
            (false, _) => Shape::Points(self.points),
            (true, false) => Shape::Area(self.rings),
            (true, true) if self.has_line => Shape::Line,
            (true, true) => Shape::None,
        };
        (shape, self.attributes)
    }
}

struct Reader {
    layer: Layer,
    /// The open elements.
    path: Vec<String>,
    /// The names of the open folders.
    folders: Vec<String>,
    placemark: Option<Placemark>,
    data_name: String,
    text: String,
    network_links: usize,
}

/// `documents` are the file's text, or that of each KML file in an archive.
pub(in crate::read) fn read(
    file: &str,
    documents: &[impl AsRef<str>],
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let mut reader = Reader {
        layer: Layer::new(documents.iter().map(|text| text.as_ref().len()).sum()),
        path: Vec::new(),
        folders: Vec::new(),
        placemark: None,
        data_name: String::new(),
        text: String::new(),
        network_links: 0,
    };
    for text in documents {
        xml::walk(file, text.as_ref(), |step| reader.step(step))?;
    }
    // An archive's first document links to each of the others.
    if reader.network_links >= documents.len() {
        let message = "its links to other files are not followed; export the places themselves";
        if reader.layer.count == 0 {
            return Err(Error::in_file(file, message));
        }
        remarks.warn(format!("{file}: {message}"));
    }
    reader.layer.into_sites(file, "placemark", "EPSG:4326", options, remarks)
}

impl Reader {
    fn step(&mut self, step: Step) -> Result<(), String> {
        match step {
            Step::Open(element) => {
                match element.name() {
                    "Placemark" => self.placemark = Some(Placemark::default()),
                    "Folder" => self.folders.push(String::new()),
                    "Data" | "SimpleData" => {
                        self.data_name = element.attribute("name").unwrap_or_default().into()
                    }
                    "NetworkLink" => self.network_links += 1,
                    _ => {}
                }
                // A description may hold markup of its own.
                if !self.is_in("description") {
                    self.text.clear();
                }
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

    fn is_in(&self, name: &str) -> bool {
        self.path.iter().any(|open| open == name)
    }

    fn close(&mut self, name: &str) -> Result<(), String> {
        let is_outer = self.is_in("outerBoundaryIs");
        let parent = self.path.last().map_or("", String::as_str);
        match (parent, name, &mut self.placemark) {
            ("Folder", "name", _) => {
                self.folders.pop();
                self.folders.push(self.text.trim().to_owned());
            }
            (_, "Folder", _) => drop(self.folders.pop()),
            (_, "Placemark", open) => {
                let mut placemark = open.take().unwrap_or_default();
                if let Some(folder) = self.folders.last() {
                    placemark.set("folder", folder);
                }
                let (shape, attributes) = placemark.into_parts();
                self.layer.add(shape, &attributes)?;
            }
            ("Placemark", "name" | "description" | "address", Some(open))
                if !self.text.trim().is_empty() =>
            {
                open.set(name, &self.text);
            }
            ("Data", "value", Some(open)) | (_, "SimpleData", Some(open)) => {
                open.set(&self.data_name, &self.text)
            }
            ("Point", "coordinates", Some(open)) => open.points.extend(coordinates(&self.text)?),
            ("LinearRing", "coordinates", Some(open)) if is_outer => {
                open.rings.push(coordinates(&self.text)?)
            }
            (_, "LineString" | "LinearRing" | "Track", Some(open)) => open.has_line = true,
            _ => {}
        }
        Ok(())
    }
}

/// Tuples of `lon,lat` or `lon,lat,height`. People put spaces around the commas.
pub(in crate::read) fn coordinates(text: &str) -> Result<Vec<[f64; 2]>, String> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let tuple = |tuple: &str| match tuple.split(',').collect::<Vec<_>>()[..] {
        [lon, lat] | [lon, lat, _] => Ok([numbers::strict(lon)?, numbers::strict(lat)?]),
        _ => Err(format!(
            "{} is no position; write longitude,latitude with decimal points",
            quoted(tuple)
        )),
    };
    tight.split_whitespace().map(tuple).collect()
}
