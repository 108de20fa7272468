//! A sheet as each format's reader fills it.

use super::cells::At;
use super::formulas::{self, Formulas, Stored};
use super::merged::{self, Merged};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::limits;
use crate::read::table::{Grid, Origin, Sheet, composed};

/// One of a workbook's sheets.
pub(super) struct Tab {
    pub name: String,
    pub is_hidden: bool,
    /// Empty for a sheet that was not asked for.
    pub grid: Grid,
    pub merged: Vec<Merged>,
    pub formulas: Formulas,
    /// The most that [`bytes`](Self::bytes) may reach.
    allowance: usize,
}

impl Tab {
    pub fn new(name: &str, is_hidden: bool, allowance: usize) -> Self {
        let (grid, merged, formulas) = (Grid::within(allowance), Vec::new(), Formulas::default());
        Self { name: name.to_owned(), is_hidden, grid, merged, formulas, allowance }
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.grid.bytes() + self.formulas.bytes
    }

    /// Adds a cell to the open row whose formula may never have been calculated.
    pub fn add_formula(&mut self, at: At, text: &str, stored: Stored) -> Result<(), String> {
        self.grid.push(formulas::UNCALCULATED);
        self.formulas.add(at, text, stored);
        if self.bytes() > self.allowance {
            Err(limits::spread_past(self.allowance))
        } else {
            Ok(())
        }
    }

    /// The cells as a spreadsheet would show them.
    pub fn into_sheet(self, file: &str, remarks: &mut Remarks) -> Result<Sheet, Error> {
        let Self { name, grid, merged, formulas, allowance, .. } = self;
        let name = format!("{file}, sheet {}", quoted(&name));
        let grid = (formulas.settle(&name, grid, allowance, remarks))
            .and_then(|grid| merged::fill_down(&name, grid, merged, allowance, remarks))
            .map_err(|why| Error::in_file(&name, why))?;
        Ok(Sheet { name, origin: Origin::Sheet, grid })
    }
}

/// Whether the user's choice, if any, may mean the sheet of this name and index.
pub(super) fn is_meant(wanted: Option<&str>, name: &str, index: usize) -> bool {
    wanted.is_none_or(|wanted| is_named(wanted, name) || wanted.trim().parse() == Ok(index + 1))
}

pub(super) fn is_named(wanted: &str, name: &str) -> bool {
    composed(wanted.trim()).to_lowercase() == composed(name.trim()).to_lowercase()
}
