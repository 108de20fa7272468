//! The lines of GeoJSON, and of the layers that are read as it.

use rustc_hash::FxHashMap;

use super::lines::Drawing;
use super::tags::Tags;
use super::{Ducts, Reading, shapes};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::crs::settle::Notation;
use crate::read::gis::Layer;
use crate::read::json::{self, Json};
use crate::read::layer::geojson::{crs_name, warn_if_cut_short};
use crate::read::table::columns::{Field, Heading};
use crate::read::table::{names, numbers};

struct Reader<'a> {
    drawing: Drawing<'a>,
    features: usize,
    ends: [Field<'a>; 2],
    /// How well each name of a property fits each of `ends`.
    ranks: FxHashMap<String, [Option<usize>; 2]>,
    has_ends: bool,
}

pub(super) fn read(text: &str, reading: &Reading, remarks: &mut Remarks) -> Result<Ducts, Error> {
    let mut reader = Reader::new(reading)?;
    json::read_records(reading.file, text, &mut |record| {
        warn_if_cut_short(reading.file, &record, remarks);
        reader.add(&record)
    })?;
    reader.finish(Notation::Wgs84, reading, remarks)
}

pub(super) fn read_layer(
    layer: &Layer,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let mut reader = Reader::new(reading)?;
    layer.read(reading.options, remarks, |feature| reader.add(feature))?;
    reader.drawing.crs = layer.crs(reading.options, remarks)?;
    reader.drawing.share_plain_plane(reading, remarks);
    let notation = Notation::of_layer(reader.drawing.crs.as_deref());
    reader.finish(notation, reading, remarks)
}

impl<'a> Reader<'a> {
    fn new(reading: &Reading<'a>) -> Result<Self, Error> {
        let (drawing, (features, ranks, has_ends)) = (Drawing::new(reading)?, Default::default());
        Ok(Self { drawing, features, ends: names::duct_ends(reading.options), ranks, has_ends })
    }

    fn finish(
        self,
        notation: Notation,
        reading: &Reading,
        remarks: &mut Remarks,
    ) -> Result<Ducts, Error> {
        let named = self.ends.iter().find_map(|end| Some((end.option, end.given?)));
        if let Some((option, name)) = named.filter(|(_, name)| !self.has_ends && *name != "none") {
            let message = format!(
                "no line has the property {} and one for its other end; check {option}",
                quoted(name)
            );
            return Err(Error::in_file(reading.file, message));
        }
        self.drawing.into_ducts(notation, reading, remarks)
    }

    fn add(&mut self, record: &Json) -> Result<(), String> {
        self.drawing.crs = crs_name(record).or(self.drawing.crs.take());
        if let Json::List(features) = record.get("features") {
            return features.iter().try_for_each(|feature| self.add(feature));
        }
        self.features += 1;
        let (number, properties) = (self.features, record.get("properties"));
        let names = [properties.get("id"), record.get("id"), properties.get("name")];
        let id =
            names.iter().find(|name| !name.is_null()).map_or(number.to_string(), |it| it.to_cell());
        let geometry =
            if record.get("geometry").is_null() { record } else { record.get("geometry") };
        let mut parts = Vec::new();
        shapes::add_geojson(geometry, &mut parts)
            .map_err(|why| format!("feature {number}: {why}"))?;
        let cost = |name| numbers::strict(&properties.get(name).to_cell()).ok();
        if cost("cost").is_some_and(|it| it < 0.0) && cost("reverse_cost").is_none_or(|it| it < 0.0)
        {
            self.drawing.leave_out();
            return Ok(());
        }
        let mut tags = Tags::default();
        for (key, value) in properties.members().iter().chain(properties.get("tags").members()) {
            if super::tags::KEYS.contains(&key.as_str()) {
                tags.set(key, &value.to_cell());
            }
            if !parts.is_empty() {
                self.drawing.read_attribute(key, || value.to_cell(), &mut tags);
            }
        }
        let ends = self.named_ends(properties);
        self.has_ends |= ends.is_some();
        self.drawing.add(&id, parts, &tags, ends)
    }

    /// The ids of the nodes at the two ends. A node may stand there whole, as an object.
    fn named_ends(&mut self, properties: &Json) -> Option<[String; 2]> {
        let mut best: [Option<(usize, &Json)>; 2] = [None; 2];
        for (key, value) in properties.members() {
            if !self.ranks.contains_key(key) {
                let heading = Heading::new(key);
                let rank = |end: Field| match end.given {
                    Some(given) => given.eq_ignore_ascii_case(key).then_some(0),
                    None => end.rank(&heading),
                };
                self.ranks.insert(key.clone(), self.ends.map(rank));
            }
            for (best, rank) in best.iter_mut().zip(self.ranks[key]) {
                let better = rank.filter(|&rank| best.is_none_or(|best| rank < best.0));
                *best = better.map(|rank| (rank, value)).or(*best);
            }
        }
        let id = |(_, node): (usize, &Json)| {
            let id = if node.members().is_empty() { node } else { node.get("id") };
            Some(id.to_cell()).filter(|id| !id.is_empty())
        };
        Some([id(best[0]?)?, id(best[1]?)?]).filter(|[from, to]| from != to)
    }
}
