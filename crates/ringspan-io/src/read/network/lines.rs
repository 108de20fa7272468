//! Ducts as drawn lines, from any format.

use ringspan::internal::{self, Level};
use ringspan::{Duct, Position};
use rustc_hash::FxHashMap;

use super::courses::{self, Span, gap};
use super::dig_prices::DigPrices;
use super::frame::Frame;
use super::merging::{self, Expected};
use super::risks::{self, Risks};
use super::shapes::{self, Point};
use super::tags::Tags;
use super::{Ducts, Reading, edges};
use crate::Error;
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::crs::settle::{Notation, SiteArea, bounds_of};
use crate::read::limits::check_ducts;
use crate::read::sites::Drawn;
use crate::read::table::Table;
use crate::summary::figures::{amount, with_unit};

struct Line {
    /// Holds its id, its price and its risks.
    duct: Duct,
    level: Level,
    is_outline: bool,
    points: Vec<Point>,
}

/// A feature that names the nodes at its ends.
struct Named {
    ends: [String; 2],
    /// Its parts, as indices into the lines.
    lines: std::ops::Range<usize>,
}

pub(super) struct Drawing<'a> {
    prices: DigPrices<'a>,
    risks: Risks<'a>,
    lines: Vec<Line>,
    named: Vec<Named>,
    steps: usize,
    /// What the file says its coordinates are.
    pub crs: Option<String>,
    /// Features that are no lines.
    others: usize,
    /// Lines whose costs close them in both directions.
    no_ways: usize,
}

/// A table with a line in each row.
pub(super) fn read_table(
    table: &Table,
    column: usize,
    reading: &Reading,
    remarks: &mut Remarks,
) -> Result<Ducts, Error> {
    let id_column = table.find("id|name");
    let (mut drawing, mut faults) = (Drawing::new(reading)?, Faults::default());
    let stated = drawing.prices.read_column(table, [column], reading.options.decimal, remarks)?;
    let mut named = drawing.risks.read_columns(table, &[column])?;
    let tags_of = edges::tags(table);
    for (row, cell) in table.column(column).enumerate() {
        let id =
            id_column.map_or_else(|| (row + 1).to_string(), |it| table.cell(row, it).to_owned());
        let added = shapes::parse(cell).and_then(|shape| {
            drawing.crs = shape.crs.or(drawing.crs.take());
            let price = stated.get(row).copied().flatten();
            let mut tags = tags_of(row);
            tags.risks = named.get_mut(row).map(std::mem::take).unwrap_or_default();
            drawing.add_priced(&id, shape.parts, &tags, price, None, || table.row_place(row))
        });
        if let Err(why) = added {
            faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
        }
    }
    faults.into_result(&table.name)?;
    drawing.into_ducts(Notation::Wkt, reading, remarks)
}

impl<'a> Drawing<'a> {
    pub fn new(reading: &Reading<'a>) -> Result<Self, Error> {
        let prices = DigPrices::new(reading.file, reading.options)?;
        let (lines, named, steps, crs, others, no_ways) = Default::default();
        let risks = Risks::new(reading.file, reading.options);
        Ok(Self { prices, risks, lines, named, steps, crs, others, no_ways })
    }

    /// Puts an attribute into `tags` if it is the price or holds risks.
    pub fn read_attribute(&mut self, name: &str, value: impl Fn() -> String, tags: &mut Tags) {
        self.prices.read_attribute(name, &value, tags);
        self.risks.read_attribute(name, &value, tags);
    }

    /// Adds a feature, which may name the nodes at its `ends`. The error is "cause; remedy".
    pub fn add(
        &mut self,
        id: &str,
        parts: Vec<Vec<Point>>,
        tags: &Tags,
        ends: Option<[String; 2]>,
    ) -> Result<(), String> {
        let place = || format!("feature {}", quoted(id));
        let stated = self.prices.stated_in(tags, place)?;
        self.add_priced(id, parts, tags, stated, ends, place)
    }

    fn add_priced(
        &mut self,
        id: &str,
        parts: Vec<Vec<Point>>,
        tags: &Tags,
        stated_price: Option<f64>,
        ends: Option<[String; 2]>,
        place: impl FnOnce() -> String,
    ) -> Result<(), String> {
        self.others += usize::from(parts.is_empty());
        let is_line = !parts.is_empty();
        let mut duct = Duct::new(id, 0, 0, 0.0);
        duct.risks = risks::distinct(tags.risks.clone())
            .map_err(|why| format!("line {}: {why}", quoted(id)))?;
        duct.dig_price =
            is_line.then(|| self.prices.of_duct(id, stated_price, tags, place)).flatten();
        let first = self.lines.len();
        for points in parts {
            let is_outline = tags.is_outline(points.first() == points.last());
            self.steps += points.len().saturating_sub(1);
            self.lines.push(Line { duct: duct.clone(), level: tags.level(), is_outline, points });
        }
        self.named.extend(ends.map(|ends| Named { ends, lines: first..self.lines.len() }));
        check_ducts(self.steps.max(self.lines.len()).max(self.named.len()))
    }

    /// Forgets the file's projection where plain x and y of the sites lie among its lines. A table
    /// of sites seldom names the system that a layer beside it does.
    pub fn share_plain_plane(&mut self, reading: &Reading, remarks: &mut Remarks) {
        let Reading { file, sites, options } = *reading;
        let own = self.crs.as_deref().and_then(|text| Crs::parse(text).ok()?);
        let bounds = bounds_of(self.lines.iter().flat_map(|line| &line.points).copied());
        if let Some(own) = own.filter(|own| !own.is_geographic() && options.crs.is_none())
            && bounds.is_some_and(|bounds| SiteArea::of(sites).meets(bounds, None))
        {
            remarks.warn(format!(
                "the plain x and y of {} are taken to be in the plane of {file}, which is {}; name \
                 that with --crs to give the plan a unit and a place on the Earth",
                sites.name, own.name
            ));
            self.crs = None;
        }
    }

    /// Counts a line that is no way.
    pub fn leave_out(&mut self) {
        self.no_ways += 1;
    }

    pub fn into_ducts(
        self,
        notation: Notation,
        reading: &Reading,
        remarks: &mut Remarks,
    ) -> Result<Ducts, Error> {
        let Reading { file, sites, options } = *reading;
        if self.steps == 0 {
            return Err(Error::in_file(
                file,
                "it holds no lines; export the layer of ducts or streets",
            ));
        }
        if self.others > 0 && file != sites.name {
            remarks.warn(format!(
                "{file}: only lines are ducts, so {} other features were left out",
                self.others
            ));
        }
        if self.no_ways > 0 {
            remarks.note(format!(
                "Ducts: {} lines with a negative cost are no way, and were left out",
                self.no_ways
            ));
        }
        let points = self.lines.iter().flat_map(|line| &line.points).copied();
        let frame = Frame::of_lines(points, self.crs.as_deref(), notation, reading, remarks)?;
        let placed = self.lines.iter().map(|line| frame.place(file, &line.points));
        let placed = placed.collect::<Result<Vec<_>, _>>()?;
        let tolerance = frame.tolerance(placed.iter().flatten().copied(), options);
        let mut drawing = internal::Drawing::default();
        let refuse = |why| Error::in_file(file, why);
        for (line, vertices) in self.lines.iter().zip(&placed) {
            drawing.add(&line.duct, line.level, line.is_outline, vertices).map_err(refuse)?;
        }
        let nodes = self.nodes(&placed, &frame, tolerance, reading);
        if let Some(nodes) = nodes {
            nodes.join(&mut drawing, tolerance, reading, remarks).map_err(refuse)?;
        }
        self.prices.finish(remarks)?;
        self.risks.finish(remarks)?;
        let raw = drawing.finish();
        let network = merging::merge(file, raw, tolerance, Expected::Nothing, options, remarks)?;
        let unit = frame.unit();
        let within = with_unit(amount(tolerance), unit.as_deref());
        let lengths = format!("along the lines (ends within {within} are joined)");
        Ok(Ducts { network, unit, crs: frame.crs, drawn: Drawn::AsLines, lengths })
    }

    /// The nodes that the features name. `None` if the lines do not bear the names out, which are
    /// then something else, such as house numbers.
    fn nodes(
        &self,
        placed: &[Vec<Position>],
        frame: &Frame,
        tolerance: f64,
        reading: &Reading,
    ) -> Option<Nodes<'_>> {
        let (mut ids, mut index_of) = (Vec::new(), FxHashMap::default());
        let (mut spans, mut first_lines) = (Vec::new(), Vec::new());
        for Named { ends, lines } in &self.named {
            let parts = &placed[lines.clone()];
            let Some(tips) = outermost(parts) else { continue };
            let ends = ends.each_ref().map(|id| {
                *index_of.entry(id).or_insert_with(|| {
                    ids.push(id.as_str());
                    ids.len() - 1
                })
            });
            spans.push(Span {
                ends,
                tips,
                length: parts.iter().map(|it| courses::length(it)).sum(),
            });
            first_lines.push(&self.lines[lines.start]);
        }
        let positions = courses::locate(&ids, &spans, frame, tolerance, reading);
        let mut gaps = Vec::new();
        for (span, line) in spans.iter().zip(first_lines) {
            for (end, tip) in span.ends.into_iter().zip(span.oriented(&positions)) {
                let node = positions[end].filter(|&node| span.is_near(tip, node));
                gaps.extend(node.map(|node| (line, [tip, node])));
            }
        }
        courses::bear_out(&spans, &positions).then_some(Nodes { ids, positions, gaps })
    }
}

/// The tips of a line in several parts: the two that lie furthest apart in its first and last.
fn outermost(parts: &[Vec<Position>]) -> Option<[Position; 2]> {
    let [first, last] = [courses::tips(parts.first()?)?, courses::tips(parts.last()?)?];
    let pairs =
        [[first[1], last[0]], [first[0], last[0]], [first[1], last[1]], [first[0], last[1]]];
    pairs.into_iter().max_by(|a, b| gap(a[0], a[1]).total_cmp(&gap(b[0], b[1])))
}

struct Nodes<'a> {
    ids: Vec<&'a str>,
    positions: Vec<Option<Position>>,
    /// A line, with one of its tips and the node that it names.
    gaps: Vec<(&'a Line, [Position; 2])>,
}

impl Nodes<'_> {
    /// Draws each line on to its nodes, and lets places without coordinates join those by id.
    fn join(
        mut self,
        drawing: &mut internal::Drawing,
        tolerance: f64,
        reading: &Reading,
        remarks: &mut Remarks,
    ) -> Result<(), ringspan::Error> {
        self.gaps.retain(|(_, [tip, node])| gap(*tip, *node) > tolerance);
        for (line, ends) in &self.gaps {
            drawing.add(&line.duct, Level::Ground, false, ends)?;
        }
        if !self.gaps.is_empty() {
            remarks.note(format!(
                "Ducts: {} ends stop short of the nodes that they name, and were drawn on to them",
                self.gaps.len()
            ));
        }
        for (id, position) in self.ids.iter().zip(&self.positions) {
            // The other layer may know the nodes by these ids alone.
            let has_two_layers = reading.options.existing_ducts.is_some();
            position.iter().filter(|_| has_two_layers).for_each(|&at| drawing.name(id, at));
        }
        let positions: FxHashMap<&str, _> = self.ids.into_iter().zip(self.positions).collect();
        for place in reading.sites.places.iter().filter(|place| place.position.is_none()) {
            if let Some(&Some(position)) = positions.get(place.id.as_str()) {
                drawing.name(&place.id, position);
            }
        }
        Ok(())
    }
}
