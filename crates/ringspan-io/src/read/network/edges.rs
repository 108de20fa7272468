//! Rows with two ends become ducts, whether they come from a table or from a graph.

use ringspan::internal::{Course, RawDuct, RawNetwork};
use ringspan::{Duct, Junction, Network, Position};
use rustc_hash::FxHashMap;

use super::dig_prices::DigPrices;
use super::frame::Frame;
use super::lengths::{self, Lengths};
use super::merging::{self, Expected};
use super::risks::Risks;
use super::tags::{self, Tags};
use super::{Ducts, courses};
use crate::input::Remarks;
use crate::read::sites::Drawn;
use crate::read::table::columns::unit_in;
use crate::read::table::{Table, names, numbers};
use crate::{Error, ReadOptions};

/// An edge without a line is straight if its length is within this share of the straight line's.
const STRAIGHT_SHARE: f64 = 0.02;

/// What a file says of the direction of its rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Directed {
    Yes,
    No,
    /// A table, in which each row may be either.
    Unknown,
}

/// A table whose rows join junctions.
pub(super) struct Edges<'a> {
    pub table: &'a Table,
    pub ends: &'a [[usize; 2]],
    pub end_columns: [usize; 2],
    pub directed: Directed,
    /// The first layer, if these are the existing ducts.
    pub beneath: Option<&'a Network>,
    /// The metres in a unit of that layer's lengths, where that is known.
    pub metres_beneath: Option<f64>,
}

/// The junctions of some edges, and the lines that the file draws between them.
pub(super) struct Ground {
    pub junctions: Vec<Junction>,
    /// A line for each row, which is empty where the row has none; or no lines at all.
    pub lines: Vec<Vec<Position>>,
    pub frame: Frame,
}

/// The tags in each row of a table.
pub(super) fn tags(table: &Table) -> impl Fn(usize) -> Tags {
    let column_of = |key: &'static str| Some((key, table.find(&key.replace('_', ""))?));
    let columns: Vec<(&str, usize)> = tags::KEYS.into_iter().filter_map(column_of).collect();
    move |row| {
        let mut tags = Tags::default();
        columns.iter().for_each(|&(key, column)| tags.set(key, table.cell(row, column)));
        tags
    }
}

impl Edges<'_> {
    pub fn into_ducts(
        self,
        ground: Ground,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Ducts, Error> {
        let (table, Ground { junctions, lines, frame }) = (self.table, ground);
        let positions: Vec<_> = junctions.iter().map(|junction| junction.position).collect();
        let tolerance = frame.tolerance(positions.iter().flatten().copied(), options);
        let (mut courses, measured) = self.courses(&positions, lines, tolerance);
        let is_drawn = courses.iter().any(|course| *course != Course::Unknown);
        let lengths = Lengths::read(&self, options, remarks)?;
        let scale = lengths.scale(&measured, |row| !is_drawn || courses[row] != Course::Unknown);
        let mut known = lengths.stated.clone();
        let on_earth = positions.iter().any(|it| matches!(it, Some(Position::Earth { .. })));
        // On the Earth, the other rows are measured in metres.
        let metres = self.metres_beneath.filter(|_| on_earth);
        let (beneath, mut takes_lengths) = (self.lengths_beneath(), false);
        for (row, length) in known.iter_mut().enumerate() {
            let in_unit = measured[row].zip(scale).map(|(measured, scale)| measured * scale);
            if courses[row] == Course::Unknown && lengths.column.is_none() {
                *length = self
                    .length_beneath(row, &junctions, &beneath)
                    .map(|it| it * metres.unwrap_or(1.0));
                takes_lengths |= length.is_some();
            }
            if lengths.column.is_none() || courses[row] != Course::Unknown {
                *length = length.or(in_unit);
            }
            let is_straight = |(a, b): (f64, f64)| (a - b).abs() <= STRAIGHT_SHARE * a;
            if is_drawn
                && courses[row] == Course::Unknown
                && length.zip(in_unit).is_some_and(is_straight)
            {
                courses[row] = Course::Through(Vec::new());
            }
        }
        let filled = lengths.filled(table, known, &junctions, options, remarks)?;

        let (id_column, tags_of) = (table.find(names::DUCT_ID), tags(table));
        let is_direction = self.is_direction();
        let mut prices = DigPrices::new(&table.name, options)?;
        let used = Vec::from_iter(self.end_columns.into_iter().chain(lengths.column));
        let mut risks = Risks::new(&table.name, options);
        let mut named = risks.read_columns(table, &used)?;
        let stated = prices.read_column(table, used, options.decimal, remarks)?;
        let mut ducts = Vec::with_capacity(filled.len());
        for (row, course) in courses.into_iter().enumerate().filter(|it| !lengths.is_closed[it.0]) {
            let id = id_column.map(|column| table.cell(row, column)).filter(|id| !id.is_empty());
            let id = id.map_or_else(|| (row + 1).to_string(), str::to_owned);
            let (tags, price) = (tags_of(row), stated.get(row).copied().flatten());
            let mut duct = Duct::new(id, self.ends[row][0], self.ends[row][1], filled[row]);
            duct.dig_price = prices.of_duct(&duct.id, price, &tags, || table.row_place(row));
            duct.risks = named.get_mut(row).map(std::mem::take).unwrap_or_default();
            let raw = RawDuct::new(duct, tags.level(), course);
            ducts.push(RawDuct { is_direction: is_direction(row), ..raw });
        }
        prices.finish(remarks)?;
        risks.finish(remarks)?;
        let keeps_longer = self.directed == Directed::Yes;
        let says_so = keeps_longer || table.find(names::DIRECTED).is_some();
        let expected = if says_so { Expected::Directions } else { Expected::Nothing };
        let raw = RawNetwork { junctions, ducts, keeps_longer, ..RawNetwork::default() };
        let network = merging::merge(&table.name, raw, tolerance, expected, options, remarks)?;

        let (unit, lengths) = match lengths.column {
            Some(column) => {
                let by_scale = || scale.filter(|_| on_earth).and_then(lengths::unit_of);
                let unit = unit_in(&table.headings[column]).or_else(by_scale);
                (unit.map(str::to_owned), format!("from {}", table.heading(column)))
            }
            None if !is_drawn && takes_lengths => {
                (metres.map(|_| "m".into()), "as in the first layer".into())
            }
            None if is_drawn => (frame.unit(), "along the lines".into()),
            None if positions.iter().all(Option::is_none) => (None, "from --default-length".into()),
            None => (on_earth.then(|| "m".into()), lengths::STRAIGHT.into()),
        };
        let drawn = if is_drawn { Drawn::BetweenJunctions } else { Drawn::No };
        Ok(Ducts { network, unit, crs: None, drawn, lengths })
    }

    /// The shortest duct of the first layer between each two of its junctions, the lesser first.
    fn lengths_beneath(&self) -> FxHashMap<[usize; 2], f64> {
        let mut lengths = FxHashMap::default();
        for &Duct { from, to, length, .. } in self.beneath.map_or(&[][..], Network::ducts) {
            let least = lengths.entry([from.min(to), from.max(to)]).or_insert(length);
            *least = length.min(*least);
        }
        lengths
    }

    /// A list of the ducts that exist need not repeat their lengths.
    fn length_beneath(
        &self,
        row: usize,
        junctions: &[Junction],
        lengths: &FxHashMap<[usize; 2], f64>,
    ) -> Option<f64> {
        let [from, to] = self.ends[row].map(|end| self.beneath?.index_of(&junctions[end].id));
        lengths.get(&[from?.min(to?), from?.max(to?)]).copied()
    }

    /// The course of each row, and its length along that or else in a straight line.
    fn courses(
        &self,
        positions: &[Option<Position>],
        lines: Vec<Vec<Position>>,
        tolerance: f64,
    ) -> (Vec<Course>, Vec<Option<f64>>) {
        let mut lines = lines.into_iter();
        let course = |&[from, to]: &[usize; 2]| match (
            lines.next().filter(|line| line.len() > 1),
            positions[from].zip(positions[to]),
        ) {
            (Some(line), Some(ends)) => {
                let (course, length) = courses::between(line, ends.into(), tolerance);
                (course, Some(length))
            }
            (_, ends) => (Course::Unknown, ends.and_then(|(a, b)| a.distance_to(b))),
        };
        self.ends.iter().map(course).unzip()
    }

    /// Whether a row may be one direction of a duct. GMNS says so in `directed`, GraphML may do so
    /// for one edge, and in pgRouting a row with a `reverse_cost` leads both ways.
    fn is_direction(&self) -> impl Fn(usize) -> bool {
        let table = self.table;
        let [directed, cost, reverse] =
            [names::DIRECTED, names::COST, names::REVERSE_COST].map(|names| table.find(names));
        let is_open = move |row, column: Option<usize>| {
            column
                .is_some_and(|it| numbers::strict(table.cell(row, it)).is_ok_and(lengths::is_open))
        };
        move |row| match directed.map(|it| table.cell(row, it).to_ascii_lowercase()).as_deref() {
            Some("1" | "true" | "t" | "yes") => true,
            Some("0" | "false" | "f" | "no") => false,
            _ if is_open(row, cost) && is_open(row, reverse) => false,
            _ => self.directed != Directed::No,
        }
    }
}
