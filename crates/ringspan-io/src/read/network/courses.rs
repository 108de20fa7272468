//! Lines that name the junctions at their ends: where those lie, and how each line runs between.

use ringspan::Position;
use ringspan::internal::Course;
use rustc_hash::FxHashMap;

use super::Reading;
use super::frame::Frame;
use super::shapes::{self, Point};
use crate::Error;
use crate::error::Faults;
use crate::read::table::Table;

/// A line for each row of a table, which is empty where the row has none.
pub(super) struct Geometry {
    pub column: usize,
    pub lines: Vec<Vec<Point>>,
    /// The system that the cells name.
    pub crs: Option<String>,
}

impl Geometry {
    /// `None` if no column holds lines. The parts of a row's line follow each other.
    pub fn read(table: &Table) -> Result<Option<Self>, Error> {
        let Some(column) = shapes::column(table) else { return Ok(None) };
        let mut geometry = Self { column, lines: vec![Vec::new(); table.len()], crs: None };
        let mut faults = Faults::default();
        for (row, cell) in table.column(column).enumerate().filter(|it| !shapes::is_blank(it.1)) {
            match shapes::parse(cell) {
                Ok(shape) => {
                    geometry.lines[row] = end_to_end(shape.parts);
                    geometry.crs = shape.crs.or(geometry.crs);
                }
                Err(why) => faults.add(|| format!("{}: {why}", table.cell_place(row, column))),
            }
        }
        faults.into_result(&table.name).map(|()| Some(geometry))
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.lines.iter().flatten().copied()
    }

    pub fn place(&self, file: &str, frame: &Frame) -> Result<Vec<Vec<Position>>, Error> {
        self.lines.iter().map(|line| frame.place(file, line)).collect()
    }
}

/// One line of several, each turned so that it starts where the one before it ends.
fn end_to_end(parts: Vec<Vec<Point>>) -> Vec<Point> {
    let mut whole: Vec<Point> = Vec::new();
    for (index, mut part) in parts.into_iter().enumerate() {
        let gap = |a: Option<&Point>, b: Option<&Point>| {
            a.zip(b).map_or(0.0, |(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]))
        };
        let to_part = |end| gap(end, part.first()).min(gap(end, part.last()));
        if index == 1 && to_part(whole.first()) < to_part(whole.last()) {
            whole.reverse();
        }
        if gap(whole.last(), part.last()) < gap(whole.last(), part.first()) {
            part.reverse();
        }
        whole.extend(part);
    }
    whole.dedup();
    whole
}

pub(super) fn gap(a: Position, b: Position) -> f64 {
    a.distance_to(b).unwrap_or(f64::INFINITY)
}

pub(super) fn length(line: &[Position]) -> f64 {
    line.windows(2).map(|step| gap(step[0], step[1])).sum()
}

/// The first and the last point.
pub(super) fn tips(line: &[Position]) -> Option<[Position; 2]> {
    Some([*line.first()?, *line.last()?]).filter(|_| line.len() > 1)
}

/// Whether a line with these tips was drawn from the second of its junctions to the first.
pub(super) fn is_reversed(tips: [Position; 2], junctions: [Option<Position>; 2]) -> bool {
    let miss = |tips: [Position; 2]| -> f64 {
        junctions.iter().zip(tips).filter_map(|(at, tip)| Some(gap((*at)?, tip))).sum()
    };
    miss([tips[1], tips[0]]) < miss(tips)
}

/// A line's `tips` and its length, with the junctions that it names.
pub(super) struct Span {
    pub ends: [usize; 2],
    pub tips: [Position; 2],
    pub length: f64,
}

impl Span {
    /// Whether a tip may be meant to reach this node.
    pub fn is_near(&self, tip: Position, node: Position) -> bool {
        gap(tip, node) <= 0.5 * self.length
    }

    /// The tips at the first junction and at the second.
    pub fn oriented(&self, positions: &[Option<Position>]) -> [Position; 2] {
        let [first, last] = self.tips;
        let is_reversed = is_reversed(self.tips, self.ends.map(|end| positions[end]));
        if is_reversed { [last, first] } else { self.tips }
    }
}

/// Where each junction lies. That is where its lines meet; if they stop short of each other, it is
/// the site with its id, or else the tip of one of them.
pub(super) fn locate(
    ids: &[&str],
    spans: &[Span],
    frame: &Frame,
    tolerance: f64,
    reading: &Reading,
) -> Vec<Option<Position>> {
    // Lines may be drawn against the order of their ends, so both tips of a junction's first line
    // stand for it, and its other lines vote.
    let mut votes: Vec<Option<(&Span, [f64; 2])>> = vec![None; ids.len()];
    for span in spans {
        for end in span.ends {
            let (first, misses) = votes[end].get_or_insert((span, [0.0; 2]));
            for (miss, tip) in misses.iter_mut().zip(first.tips) {
                *miss += gap(tip, span.tips[0]).min(gap(tip, span.tips[1]));
            }
        }
    }
    let winner = |vote: Option<(&Span, [f64; 2])>| {
        let (first, [a, b]) = vote?;
        (a.max(b) > 2.0 * a.min(b) + tolerance).then(|| first.tips[usize::from(b < a)])
    };
    let mut positions: Vec<_> = votes.into_iter().map(winner).collect();
    let places = reading.sites.places.iter();
    let sites: FxHashMap<&str, Position> = places
        .filter_map(|it| Some((it.id.as_str(), frame.place_site(it.position?, reading)?)))
        .collect();
    let mut stop_short = false;
    for span in spans {
        let hints = span.ends.map(|end| positions[end].or_else(|| site_at(&sites, ids[end], span)));
        let [first, last] = span.tips;
        let tips = if is_reversed(span.tips, hints) { [last, first] } else { span.tips };
        for (end, tip) in span.ends.into_iter().zip(tips) {
            stop_short |= gap(*positions[end].get_or_insert(tip), tip) > tolerance;
        }
    }
    for span in spans.iter().filter(|_| stop_short) {
        for end in span.ends {
            positions[end] = site_at(&sites, ids[end], span).or(positions[end]);
        }
    }
    positions
}

/// Whether the lines end near the junctions that they name. If not, the names are something else,
/// such as dates or house numbers.
pub(super) fn bear_out(spans: &[Span], positions: &[Option<Position>]) -> bool {
    const NEAR_SHARE: f64 = 0.8;
    let near = |span: &Span| {
        let tips = span.ends.into_iter().zip(span.oriented(positions));
        tips.filter(|&(end, tip)| positions[end].is_some_and(|it| span.is_near(tip, it))).count()
    };
    spans.iter().map(near).sum::<usize>() as f64 >= NEAR_SHARE * 2.0 * spans.len() as f64
}

/// The site with this id, if it lies near a tip of the line. Numbers are shared by chance, and so
/// must lie nearer.
fn site_at(sites: &FxHashMap<&str, Position>, id: &str, span: &Span) -> Option<Position> {
    let share = if id.parse::<u64>().is_ok() { 0.05 } else { 0.5 };
    let is_near =
        |site: &Position| span.tips.iter().any(|&it| gap(it, *site) <= share * span.length);
    sites.get(id).copied().filter(is_near)
}

/// The course of `line` from one junction to the other, and its length. A tip within `tolerance`
/// of its junction is that junction.
pub(super) fn between(
    mut line: Vec<Position>,
    [from, to]: [Position; 2],
    tolerance: f64,
) -> (Course, f64) {
    if tips(&line).is_some_and(|tips| is_reversed(tips, [Some(from), Some(to)])) {
        line.reverse();
    }
    line.pop_if(|tip| gap(*tip, to) <= tolerance);
    if line.first().is_some_and(|&tip| gap(tip, from) <= tolerance) {
        line.remove(0);
    }
    let whole = length(&[&[from], &line[..], &[to]].concat());
    (Course::Through(line), whole)
}
