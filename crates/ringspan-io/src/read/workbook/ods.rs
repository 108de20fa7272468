//! OpenDocument spreadsheets. The format says "repeat this cell a million times" in a few bytes, and
//! libraries spell that out before a limit can be checked; so this reader is our own.

use super::formulas::Stored;
use super::merged::Merged;
use super::tab::{Tab, is_meant};
use crate::Error;
use crate::input::Remarks;
use crate::read::archive::Archive;
use crate::read::limits;
use crate::read::xml::{self, Element, Step};

#[derive(Default)]
struct Cell {
    column: usize,
    repeats: usize,
    /// The value behind what is shown, and whether it is a number.
    stored: Option<(String, bool)>,
    shown: String,
    /// As Excel would write it.
    formula: Option<String>,
    /// The rows that it is merged over.
    rows: usize,
}

impl Cell {
    /// The formula and what is stored for it, if that may stand in for a result.
    fn doubtful_formula(&self) -> Option<(&str, Stored)> {
        let stored = match &self.stored {
            Some((digits, true)) if digits.is_empty() => Stored::Nothing,
            Some((digits, true)) if digits.parse() == Ok(0.0) => Stored::Zero,
            None if self.shown.is_empty() => Stored::Nothing,
            None if self.shown.trim().is_empty() => Stored::EmptyText,
            _ => return None,
        };
        Some((self.formula.as_deref()?, stored))
    }
}

/// Makes `of:=SUM([.A1:.B2];3)` into `SUM(A1:B2,3)`.
fn as_in_excel(formula: &str) -> String {
    let formula = formula.split_once('=').map_or(formula, |(_, rest)| rest);
    formula.replace("[.", "").replace(":.", ":").replace(']', "").replace(';', ",")
}

#[derive(Default)]
struct Reader<'a> {
    wanted: Option<&'a str>,
    allowance: usize,
    hidden_styles: Vec<String>,
    open_style: String,
    tabs: Vec<Tab>,
    is_in_wanted_tab: bool,
    rows_above: usize,
    row_repeats: usize,
    /// The open row's cells that are not empty.
    row: Vec<Cell>,
    cell: Cell,
    is_in_paragraph: bool,
    /// How deep inside a comment or drawing, whose text is not the cell's.
    aside_depth: usize,
}

pub(super) fn read(archive: &mut Archive, wanted: Option<&str>) -> Result<Vec<Tab>, Error> {
    let content = archive.unpack("content.xml")?;
    let text = content.text(None, &mut Remarks::default())?;
    let mut reader =
        Reader { wanted, allowance: limits::table_allowance(text.len()), ..Reader::default() };
    xml::walk(&format!("{} (content.xml)", content.name), &text, |step| reader.step(step))?;
    Ok(reader.tabs)
}

impl Reader<'_> {
    fn step(&mut self, step: Step) -> Result<(), String> {
        match step {
            Step::Open(_) if self.aside_depth > 0 => self.aside_depth += 1,
            Step::Close(_) if self.aside_depth > 0 => self.aside_depth -= 1,
            Step::Open(element) => self.open(&element)?,
            Step::Text(text) if self.is_in_paragraph && self.aside_depth == 0 => {
                self.cell.shown.push_str(text)
            }
            Step::Close("p") => self.is_in_paragraph = false,
            Step::Close("table-cell" | "covered-table-cell") => self.close_cell()?,
            Step::Close("table-row") => self.close_row()?,
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, element: &Element) -> Result<(), String> {
        let text = |name| element.attribute(name).unwrap_or_default().into_owned();
        let count = |name| match element.attribute(name) {
            None => Ok(1),
            Some(count) => count
                .parse::<usize>()
                .map_err(|_| format!("{name} is no count; save the file again")),
        };
        match element.name() {
            "annotation" | "frame" | "shapes" | "custom-shape" | "dde-links" => {
                self.aside_depth = 1
            }
            "style" => self.open_style = text("name"),
            "table-properties" if text("display") == "false" => {
                self.hidden_styles.push(std::mem::take(&mut self.open_style));
            }
            "table" => {
                limits::check_sheets(self.tabs.len() + 1)?;
                let used = self.tabs.last().map_or(0, Tab::bytes);
                self.allowance = self.allowance.saturating_sub(used);
                let (name, is_hidden) =
                    (text("name"), self.hidden_styles.contains(&text("style-name")));
                self.is_in_wanted_tab = is_meant(self.wanted, &name, self.tabs.len());
                self.tabs.push(Tab::new(&name, is_hidden, self.allowance));
                self.rows_above = 0;
            }
            "table-row" => {
                (self.row_repeats, self.cell) = (count("number-rows-repeated")?, Cell::default());
                self.row.clear();
            }
            "table-cell" | "covered-table-cell" => {
                self.cell.repeats = count("number-columns-repeated")?;
                self.cell.rows = count("number-rows-spanned")?;
                self.cell.formula = element.attribute("formula").map(|text| as_in_excel(&text));
                // A failed formula has an empty or zero value, and shows its error.
                let has_failed = element.attributes("value-type").any(|kind| kind == "error");
                self.cell.stored = match &*text("value-type") {
                    _ if has_failed => None,
                    "float" | "percentage" | "currency" => Some((text("value"), true)),
                    "boolean" => Some((text("boolean-value"), false)),
                    "date" => Some((text("date-value"), false)),
                    _ => None,
                };
            }
            "p" => {
                self.cell.shown.push('\n');
                self.is_in_paragraph = true;
            }
            // Runs of spaces only pad, so a long one may be cut short.
            "s" => self.cell.shown.extend(std::iter::repeat_n(' ', count("c")?.min(16))),
            "tab" => self.cell.shown.push('\t'),
            "line-break" => self.cell.shown.push('\n'),
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), String> {
        let end = self.cell.column.saturating_add(self.cell.repeats);
        let cell = std::mem::replace(&mut self.cell, Cell { column: end, ..Cell::default() });
        let is_filled =
            cell.stored.is_some() || cell.formula.is_some() || !cell.shown.trim().is_empty();
        if self.is_in_wanted_tab && is_filled && cell.repeats > 0 {
            limits::check_columns(end)?;
            self.row.push(cell);
        }
        Ok(())
    }

    fn close_row(&mut self) -> Result<(), String> {
        let first = self.rows_above.saturating_add(1);
        self.rows_above = self.rows_above.saturating_add(self.row_repeats);
        let row = std::mem::take(&mut self.row);
        let Some(tab) = self.tabs.last_mut().filter(|_| !row.is_empty()) else {
            return Ok(());
        };
        limits::check_places(self.row_repeats)?;
        for cell in row.iter().filter(|cell| cell.rows > 1) {
            let last_line = first.saturating_add(cell.rows - 1);
            tab.merged.push(Merged { first_line: first, last_line, column: cell.column });
        }
        for line in first..=self.rows_above {
            let (mut width, rows_before) = (0, tab.grid.len());
            for cell in &row {
                (width..cell.column).for_each(|_| tab.grid.push(""));
                width = cell.column + cell.repeats;
                let doubtful = cell.doubtful_formula();
                tab.formulas.has_results |= cell.formula.is_some() && doubtful.is_none();
                for column in cell.column..width {
                    match (doubtful, &cell.stored) {
                        (Some((text, stored)), _) => {
                            tab.add_formula((line, column), text, stored)?
                        }
                        (_, Some((digits, true))) => tab.grid.push_number(digits),
                        (_, Some((text, false))) => tab.grid.push(text),
                        (_, None) => tab.grid.push(&cell.shown),
                    }
                }
            }
            tab.grid.end_row(line)?;
            if tab.grid.len() == rows_before {
                break;
            }
        }
        Ok(())
    }
}
