//! Writing a comparison in the format that a file's extension names.

use std::io::{self, Write};
use std::path::Path;

use ringspan::Comparison;

use super::destination::{Destination, refusal};
use super::format::{extension_of, unknown_extension};
use super::{csv, plot, schedule};
use crate::Error;
use crate::json::write_json;

type Writer = fn(&Comparison, &mut dyn Write) -> io::Result<()>;

const WRITERS: &[(&str, Writer)] =
    &[("json", write_json), ("csv", write_csv), ("svg", plot::write)];

fn write_csv(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    csv::write_tables(&[schedule::comparison::table(comparison)], out)
}

/// A file that a comparison can be written to, whole or not at all.
#[derive(Clone, Debug)]
pub struct ComparisonOutput {
    destination: Destination,
    writer: Writer,
}

impl ComparisonOutput {
    /// As [`Output::prepare`](crate::Output::prepare).
    ///
    /// # Errors
    ///
    /// For an unknown extension, and as [`Destination::prepare`].
    pub fn prepare(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let path = path.as_ref();
        let destination = Destination::prepare(path, inputs)?;
        let extension = extension_of(path);
        let known = WRITERS.iter().map(|&(known, _)| known);
        let &(_, writer) = (WRITERS.iter().find(|&&(known, _)| known == extension))
            .ok_or_else(|| refusal(path, unknown_extension(known)))?;
        Ok(Self { destination, writer })
    }

    /// Writes the file.
    ///
    /// # Errors
    ///
    /// As [`Destination::write`].
    pub fn write(&self, comparison: &Comparison) -> Result<(), Error> {
        self.destination.write(|sink| (self.writer)(comparison, sink))
    }
}
