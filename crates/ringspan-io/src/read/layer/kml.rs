//! KML placemarks. Their name, description, folder and extended data are the columns.

use super::{Attribute, Layer, Shape};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::sites::Sites;
use crate::read::sites::fields::{is_hub_word, is_site_word};
use crate::read::table::numbers;
use crate::read::xml::{self, Step};
use crate::{Error, ReadOptions};

#[derive(Default)]
struct Placemark {
    attributes: Vec<Attribute>,
    shapes: Vec<Shape>,
}

impl Placemark {
    fn set(&mut self, name: &str, text: &str) {
        self.attributes.push(Attribute {
            name: name.into(),
            text: text.trim().into(),
            is_number: false,
        });
    }

    /// The innermost folder is the `folder`, unless it only divides one that holds hubs.
    fn set_folder(&mut self, folders: &[Folder]) {
        let is_role = |it: &&Folder| is_hub_word(&it.name) || is_site_word(&it.name);
        let hubs = folders.iter().rfind(is_role).filter(|it| is_hub_word(&it.name));
        let innermost = folders.iter().rfind(|it| !it.is_document);
        let mut names = hubs.into_iter().chain(innermost).map(|it| &it.name).collect::<Vec<_>>();
        names.dedup();
        for (heading, name) in ["folder", "subfolder"].into_iter().zip(names) {
            self.set(heading, name);
        }
    }
}

/// A `Folder` or a `Document`.
struct Folder {
    name: String,
    is_document: bool,
}

struct Reader {
    layer: Layer,
    /// The open elements.
    path: Vec<String>,
    /// The open folders, from the outermost.
    folders: Vec<Folder>,
    placemark: Option<Placemark>,
    data_name: String,
    text: String,
    /// Whether the open element has no elements within it so far.
    is_leaf: bool,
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
        is_leaf: false,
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
                    "Data" | "SimpleData" => {
                        self.data_name = element.attribute("name").unwrap_or_default().into()
                    }
                    _ if self.is_in("ExtendedData") => {}
                    "Placemark" => self.placemark = Some(Placemark::default()),
                    name @ ("Folder" | "Document") => {
                        let is_document = name == "Document";
                        self.folders.push(Folder { name: String::new(), is_document });
                    }
                    "NetworkLink" => self.network_links += 1,
                    _ => {}
                }
                // A description may hold markup of its own.
                if !self.is_in("description") {
                    self.text.clear();
                }
                self.path.push(element.name().to_owned());
                self.is_leaf = true;
            }
            Step::Text(text) => self.text.push_str(text),
            Step::Close(name) => {
                self.path.pop();
                self.close(name)?;
                self.is_leaf = false;
            }
        }
        Ok(())
    }

    fn is_in(&self, name: &str) -> bool {
        self.path.iter().any(|open| open == name)
    }

    fn close(&mut self, name: &str) -> Result<(), String> {
        let is_outer = self.is_in("outerBoundaryIs");
        let is_data = self.is_in("ExtendedData");
        let parent = self.path.last().map_or("", String::as_str);
        match (parent, name, &mut self.placemark) {
            ("Data", "value", Some(open)) | (_, "SimpleData", Some(open)) => {
                open.set(&self.data_name, &self.text)
            }
            ("Data", ..) | (_, "Data" | "SchemaData", _) => {}
            // Extended data may also be any XML, in a namespace of its own.
            (_, _, Some(open)) if is_data && self.is_leaf => open.set(name, &self.text),
            _ if is_data => {}
            ("Folder" | "Document", "name", _) => {
                if let Some(folder) = self.folders.last_mut() {
                    self.text.trim().clone_into(&mut folder.name);
                }
            }
            (_, "Folder" | "Document", _) => drop(self.folders.pop()),
            (_, "Placemark", open) => {
                let mut placemark = open.take().unwrap_or_default();
                placemark.set_folder(&self.folders);
                self.layer.add(Shape::of_parts(placemark.shapes), &placemark.attributes)?;
            }
            ("Placemark", "name" | "description" | "address", Some(open))
                if !self.text.trim().is_empty() =>
            {
                open.set(name, &self.text);
            }
            ("Point", "coordinates", Some(open)) => {
                open.shapes.push(Shape::Points(coordinates(&self.text)?))
            }
            ("LinearRing", "coordinates", Some(open)) if is_outer => {
                open.shapes.push(Shape::Area(vec![coordinates(&self.text)?]))
            }
            (_, "LineString" | "LinearRing" | "Track", Some(open)) => open.shapes.push(Shape::Line),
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
