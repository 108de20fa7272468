//! Formulas that a program wrote and no spreadsheet has calculated, which store 0 or nothing.

use super::arithmetic::{self, Cells};
use super::cells::{At, cell_name, copy_cell};
use crate::input::Remarks;
use crate::read::table::Grid;

/// What a cell holds while its formula has no result. It is no number, so none is made up.
pub(super) const UNCALCULATED: &str = "#FORMULA";

/// A longer formula is no plain arithmetic.
pub(super) const MAX_LENGTH: usize = 256;

/// What a file stores for a formula, where that may be no result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    Nothing,
    Zero,
    EmptyText,
}

struct Formula {
    at: At,
    text: Box<str>,
    stored: Stored,
}

/// The formulas of a sheet whose results are in doubt, in reading order.
#[derive(Default)]
pub(super) struct Formulas {
    doubtful: Vec<Formula>,
    /// Whether another has a real result, which shows that a spreadsheet calculated them.
    pub has_results: bool,
    pub bytes: usize,
}

impl Formulas {
    pub fn add(&mut self, at: At, text: &str, stored: Stored) {
        let text = if text.len() <= MAX_LENGTH { text } else { "" };
        self.bytes += size_of::<Formula>() + text.len();
        self.doubtful.push(Formula { at, text: text.into(), stored });
    }

    /// The grid with a result in place of each [`UNCALCULATED`] that has one.
    pub fn settle(
        &self,
        sheet: &str,
        grid: Grid,
        allowance: usize,
        remarks: &mut Remarks,
    ) -> Result<Grid, String> {
        if self.doubtful.is_empty() {
            return Ok(grid);
        }
        let mut calculator = Calculator::new(self, &grid);
        let results: Vec<_> = (0..self.doubtful.len()).map(|at| calculator.result(at, 0)).collect();
        let each = || self.doubtful.iter().zip(results.iter().copied());
        // One wrong 0 shows that none was calculated.
        let is_stale = !self.has_results && each().any(|(_, it)| it.is_some_and(|it| it != 0.0));
        let is_missing = |formula: &Formula| is_stale || formula.stored == Stored::Nothing;

        let (mut settled, mut formulas) = (Grid::within(allowance), each().peekable());
        for row in 0..grid.len() {
            let line = grid.line(row);
            for column in 0..grid.width(row) {
                match formulas.next_if(|(formula, _)| formula.at == (line, column)) {
                    Some((_, Some(result))) => settled.push_number(&result.to_string()),
                    Some((formula, None)) if !is_missing(formula) => match formula.stored {
                        Stored::Zero => settled.push_number("0"),
                        _ => settled.push(""),
                    },
                    _ => copy_cell(&grid, row, column, &mut settled),
                }
            }
            settled.end_row(line)?;
        }

        const REMEDY: &str = "open the workbook in a spreadsheet, recalculate it and save it";
        let unknown = || each().filter(|(_, result)| result.is_none()).map(|(formula, _)| formula);
        if let Some(first) = unknown().find(|formula| is_missing(formula)) {
            remarks.warn(format!(
                "{sheet}: formulas such as that in {} were never calculated, and read as \
                 `{UNCALCULATED}`; {REMEDY}",
                cell_name(first.at)
            ));
        } else if let Some(first) = unknown().next().filter(|_| !self.has_results) {
            remarks.warn(format!(
                "{sheet}: every formula, such as that in {}, gives 0 or nothing; if they were \
                 never calculated, {REMEDY}",
                cell_name(first.at)
            ));
        } else if each().any(|(formula, _)| is_missing(formula)) {
            remarks.note(format!("Formulas: calculated on reading, as {sheet} holds no results"));
        }
        Ok(settled)
    }
}

/// Works out formulas on demand, each once.
struct Calculator<'a> {
    formulas: &'a Formulas,
    grid: &'a Grid,
    lines: Vec<usize>,
    /// By formula. One that is being worked out has no result, which ends a circular reference.
    results: Vec<Option<Option<f64>>>,
    lookups_left: usize,
}

impl<'a> Calculator<'a> {
    fn new(formulas: &'a Formulas, grid: &'a Grid) -> Self {
        /// Ranges may span the sheet, so the work is tied to the number of formulas.
        const LOOKUPS_ALWAYS: usize = 2_000_000;
        const LOOKUPS_EACH: usize = 30;
        let count = formulas.doubtful.len();
        Self {
            formulas,
            grid,
            lines: (0..grid.len()).map(|row| grid.line(row)).collect(),
            results: vec![None; count],
            lookups_left: LOOKUPS_ALWAYS + LOOKUPS_EACH * count,
        }
    }

    fn result(&mut self, index: usize, depth: usize) -> Option<f64> {
        let formula = &self.formulas.doubtful[index];
        if self.formulas.has_results && formula.stored != Stored::Nothing {
            return (formula.stored == Stored::Zero).then_some(0.0);
        } else if let Some(known) = self.results[index] {
            return known;
        }
        self.results[index] = Some(None);
        let result = arithmetic::evaluate(&formula.text, self, depth);
        self.results[index] = Some(result);
        result
    }
}

impl Cells for Calculator<'_> {
    fn number(&mut self, at: At, depth: usize) -> Option<Option<f64>> {
        self.lookups_left = self.lookups_left.checked_sub(1)?;
        if let Ok(index) = self.formulas.doubtful.binary_search_by_key(&at, |formula| formula.at) {
            return self.result(index, depth).map(Some);
        }
        let Ok(row) = self.lines.binary_search(&at.0) else { return Some(None) };
        match self.grid.cell(row, at.1) {
            "" => Some(None),
            digits if self.grid.is_stored_number(row, at.1) => digits.parse().ok().map(Some),
            _ => None,
        }
    }
}
