//! Writing an instance, so that a generated one can be read back.

use std::io::{self, Write};
use std::path::Path;

use ringspan::{Distance, Instance, Position};

use super::destination::refusal;
use super::format::{extension_of, unknown_extension};
use crate::Error;

/// A way to write an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstanceFormat {
    /// The columns `id`, `x`, `y`, `demand` and `role`. It holds no capacity.
    Csv,
    /// CVRPLIB, where ids become numbers and distances on a plane are rounded.
    Vrp,
}

impl InstanceFormat {
    /// The format that the extension of `path` names.
    ///
    /// # Errors
    ///
    /// If it names none.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match extension_of(path).as_str() {
            "csv" => Ok(Self::Csv),
            "vrp" => Ok(Self::Vrp),
            _ => Err(refusal(path, unknown_extension(["csv", "vrp"].into_iter()))),
        }
    }

    /// Checks that the format can hold `instance`.
    ///
    /// # Errors
    ///
    /// For a table, unless costs are straight lines on a plane; and for an instance in an area.
    pub fn check(self, instance: &Instance) -> Result<(), Error> {
        if instance.area().is_some() {
            let why =
                "a file of sites would lose the area; keep its polygons in a file of their own";
            return Err(Error::Input(why.into()));
        } else if self == Self::Csv && !is_plain(instance) {
            let why = "a table of sites cannot hold this instance's costs; write .vrp instead";
            return Err(Error::Input(why.into()));
        }
        Ok(())
    }

    /// Writes `instance`.
    ///
    /// # Errors
    ///
    /// Those of `sink` and of [`check`](Self::check).
    pub fn write(self, instance: &Instance, sink: &mut dyn Write) -> io::Result<()> {
        self.check(instance).map_err(io::Error::other)?;
        match self {
            Self::Csv => write_csv(instance, sink),
            Self::Vrp => write_vrp(instance, sink),
        }
    }
}

fn is_plain(instance: &Instance) -> bool {
    matches!(instance.distance(), Distance::Straight)
        && matches!(instance.places()[0].position, Some(Position::Plane { .. }))
}

fn points(instance: &Instance) -> impl Iterator<Item = [f64; 2]> {
    instance.places().iter().filter_map(|place| place.position).map(Position::east_north)
}

fn write_csv(instance: &Instance, sink: &mut dyn Write) -> io::Result<()> {
    writeln!(sink, "id,x,y,demand,role")?;
    for (place, [x, y]) in instance.places().iter().zip(points(instance)) {
        if place.id.contains([',', '"', '\n', '\r']) {
            write!(sink, "\"{}\"", place.id.replace('"', "\"\""))?;
        } else {
            write!(sink, "{}", place.id)?;
        }
        let role = if place.is_hub { "hub" } else { "site" };
        writeln!(sink, ",{x},{y},{},{role}", place.demand)?;
    }
    Ok(())
}

fn write_vrp(instance: &Instance, sink: &mut dyn Write) -> io::Result<()> {
    let size = instance.places().len();
    writeln!(sink, "NAME : generated-n{size}\nTYPE : CVRP\nDIMENSION : {size}")?;
    if let Some(capacity) = instance.capacity() {
        writeln!(sink, "CAPACITY : {capacity}")?;
    }
    if is_plain(instance) {
        writeln!(sink, "EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION")?;
        for (number, [x, y]) in (1..).zip(points(instance)) {
            writeln!(sink, "{number} {x} {y}")?;
        }
    } else {
        writeln!(sink, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW")?;
        writeln!(sink, "EDGE_WEIGHT_SECTION")?;
        for row in 1..size {
            (0..row).try_for_each(|column| write!(sink, " {}", instance.cost(row, column)))?;
            writeln!(sink)?;
        }
    }
    writeln!(sink, "DEMAND_SECTION")?;
    for (number, place) in (1..).zip(instance.places()) {
        writeln!(sink, "{number} {}", if place.is_hub { 0.0 } else { place.demand })?;
    }
    writeln!(sink, "DEPOT_SECTION")?;
    (1..=instance.hubs().len()).try_for_each(|number| writeln!(sink, "{number}"))?;
    writeln!(sink, "-1\nEOF")
}
