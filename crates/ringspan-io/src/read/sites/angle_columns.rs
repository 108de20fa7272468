//! A latitude or longitude whose minutes, seconds or hemisphere have columns of their own.

use crate::error::quoted;
use crate::read::angle::{self, Axis};
use crate::read::table::names::{self, AnglePart};
use crate::read::table::{Table, numbers};

/// The columns that together give one angle.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct AngleColumns {
    axis: Axis,
    pub degrees: usize,
    minutes: Option<usize>,
    seconds: Option<usize>,
    hemisphere: Option<usize>,
}

impl AngleColumns {
    /// All of the angle is in this column.
    pub fn single(degrees: usize, axis: Axis) -> Self {
        Self { axis, degrees, minutes: None, seconds: None, hemisphere: None }
    }

    /// A part is headed like the degrees, as `Lat Min` beside `Lat Deg`, or follows them under
    /// its bare name.
    pub fn find(table: &Table, degrees: usize, axis: Axis) -> Self {
        let (stem, own_part) = names::angle_part(&table.headings[degrees]);
        let mut found = Self::single(degrees, axis);
        if !matches!(own_part, None | Some(AnglePart::Degrees)) {
            return found;
        }
        // The first row may hold units, which say nothing of the others.
        let units = usize::from(table.len() > 0 && angle::parse(table.cell(0, degrees)).is_err());
        let filled = |column| table.column(column).skip(units).filter(|cell| !cell.is_empty());
        let is_compass = |cell| angle::hemisphere(cell).is_some_and(|(own, _)| own == axis);
        // `O` is east in German and west in French, so it is refused and not passed over.
        let is_letter = |cell: &str| angle::hemisphere(cell).is_some() || matches!(cell, "O" | "o");
        let mut next = degrees + 1;
        for (column, heading) in table.headings.iter().enumerate() {
            let (other_stem, part) = names::angle_part(heading);
            let is_namesake = !stem.is_empty() && other_stem == stem && column != degrees;
            let is_next = other_stem.is_empty() && column == next;
            let slot = match part {
                Some(AnglePart::Minutes) if is_namesake || is_next => &mut found.minutes,
                Some(AnglePart::Seconds) if is_namesake || is_next => &mut found.seconds,
                Some(AnglePart::Hemisphere) if is_namesake && filled(column).any(is_letter) => {
                    &mut found.hemisphere
                }
                // A bare `direction` may be an antenna's, so every cell must fit.
                Some(AnglePart::Hemisphere) | None
                    if (is_next || names::is_hemisphere(heading))
                        && filled(column).next().is_some()
                        && filled(column).all(is_compass) =>
                {
                    &mut found.hemisphere
                }
                _ => continue,
            };
            slot.get_or_insert(column);
            next += usize::from(column == next);
        }
        // Decimal degrees are whole by themselves, whatever stands beside them.
        let is_whole = |cell| angle::parse(cell).is_ok_and(|angle| angle.degrees.fract() == 0.0);
        let is_mostly_whole =
            || 2 * filled(degrees).filter(|cell| is_whole(cell)).count() > filled(degrees).count();
        if found.minutes.is_none() || !is_mostly_whole() {
            (found.minutes, found.seconds) = (None, None);
        }
        found
    }

    /// The columns other than that of the degrees.
    pub fn parts(self) -> impl Iterator<Item = usize> {
        [self.minutes, self.seconds, self.hemisphere].into_iter().flatten()
    }

    /// Signed degrees. The error is the column at fault, and "cause; remedy".
    pub fn read(self, table: &Table, row: usize) -> Result<f64, (usize, String)> {
        let cell = |column| table.cell(row, column);
        let text = cell(self.degrees);
        let angle = angle::parse(text).map_err(|why| (self.degrees, why))?;
        if angle.axis.is_some_and(|written| written != self.axis) {
            let (text, axis) = (quoted(text), self.axis.name());
            return Err((self.degrees, format!("{text} is no {axis}; {SWAPPED}, so {EXCHANGE}")));
        }
        // The sign of -0 degrees holds for its minutes.
        let (mut size, mut sign) = (angle.degrees.abs(), angle.degrees.signum());
        for (column, per_degree) in [(self.minutes, 60.0), (self.seconds, 3600.0)] {
            let Some(column) = column.filter(|&column| !cell(column).is_empty()) else { continue };
            let digits = cell(column).trim_end_matches(['\'', '′', '’', '"', '″', '”']);
            let part = numbers::ungrouped(digits).filter(|part| part.abs() <= 60.0);
            let Some(part) = part.filter(|&part| part >= 0.0 || size == 0.0 || sign < 0.0) else {
                let why = format!("{} is no part of a degree; give 0 to 60", quoted(cell(column)));
                return Err((column, why));
            };
            if part != 0.0 && angle.degrees.fract() != 0.0 {
                let why =
                    format!("{} has decimals and minutes too; give whole degrees", quoted(text));
                return Err((self.degrees, why));
            }
            size += part.abs() / per_degree;
            sign = if part < 0.0 { -1.0 } else { sign };
        }
        if let Some(column) = self.hemisphere.filter(|&column| !cell(column).is_empty()) {
            let letters = if self.axis == Axis::Latitude { "N or S" } else { "E or W" };
            let why = match angle::hemisphere(cell(column)).filter(|found| found.0 == self.axis) {
                Some((_, side)) if side == sign || sign > 0.0 && angle.axis.is_none() => {
                    return Ok(side * size + 0.0);
                }
                Some(_) => format!("is at odds with {}; correct one", quoted(text)),
                None => format!("is no hemisphere; write {letters}"),
            };
            return Err((column, format!("{} {why}", quoted(cell(column)))));
        }
        Ok(sign * size + 0.0)
    }
}

pub(super) const SWAPPED: &str = "latitude and longitude look swapped";
pub(super) const EXCHANGE: &str = "exchange the two columns' headings";
