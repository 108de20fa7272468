//! Schedules as CSV.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::scene::Scene;
use super::schedule::{Cell, Table, Tables};

/// Without it, Excel reads UTF-8 as the local code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The table with this name; or without one, all tables with a `record` column that tells them
/// apart.
pub(super) fn write(name: Option<&str>, scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let tables = Tables::new(scene);
    let Some(name) = name else { return write_tables(&tables.all(), out) };
    let unpriced = || io::Error::other("the design states no prices; solve it again with them");
    write_tables(&[tables.named(name).ok_or_else(unpriced)?], out)
}

pub(super) fn write_tables(tables: &[Table], out: &mut dyn Write) -> io::Result<()> {
    // What a row is about comes before its figures.
    let leading = ["record", "group", "hub", "id", "from", "to", "role", "length"];
    let mut headings: Vec<&str> = if tables.len() == 1 { Vec::new() } else { leading.into() };
    let mut places: FxHashMap<&str, usize> = headings.iter().copied().zip(0..).collect();
    for column in tables.iter().flat_map(|table| &table.columns) {
        places.entry(&column.name).or_insert_with(|| {
            headings.push(&column.name);
            headings.len() - 1
        });
    }
    out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    line(&headings.iter().map(|&name| Cell::Text(name.into())).collect::<Vec<_>>(), out)?;
    tables.iter().try_for_each(|table| rows(table, &places, out))
}

fn rows(table: &Table, places: &FxHashMap<&str, usize>, out: &mut dyn Write) -> io::Result<()> {
    let mut cells = vec![Cell::Empty; places.len()];
    if let Some(&place) = places.get("record") {
        cells[place] = Cell::Text(table.record.into());
    }
    let places: Vec<usize> = table.columns.iter().map(|it| places[it.name.as_str()]).collect();
    for row in 0..table.rows {
        for (column, &place) in table.columns.iter().zip(&places) {
            cells[place] = (column.cell)(row);
        }
        line(&cells, out)?;
    }
    Ok(())
}

fn line(cells: &[Cell], out: &mut dyn Write) -> io::Result<()> {
    let mut line = Vec::with_capacity(256);
    for cell in cells {
        match cell {
            Cell::Empty => {}
            Cell::Text(text) => line.extend(defused(text).bytes()),
            Cell::Number(number) => write!(line, "{number}")?,
            Cell::Integer(whole) => write!(line, "{whole}")?,
            Cell::Flag(flag) => write!(line, "{flag}")?,
        }
        line.push(b',');
    }
    line.pop();
    line.extend(b"\r\n");
    out.write_all(&line)
}

/// Quotes all text, and puts an apostrophe wherever a spreadsheet would start a formula. One that
/// splits at semicolons or tabs ignores our quotes, so for it a cell also starts after those.
fn defused(text: &str) -> String {
    let mut field = String::with_capacity(text.len() + 2);
    field.push('"');
    let is_number =
        text.starts_with('-') && text[1..].chars().all(|it| matches!(it, '0'..='9' | '.'));
    let mut starts_cell = !is_number;
    for character in text.chars() {
        if starts_cell && matches!(character, '=' | '+' | '-' | '@') {
            field.push('\'');
        }
        starts_cell = matches!(character, ';' | '\t' | '\r' | '\n')
            || (starts_cell && (character.is_whitespace() || matches!(character, '"' | '\0')));
        field.extend((character == '"').then_some('"').into_iter().chain([character]));
    }
    field + "\""
}

#[cfg(test)]
mod tests {
    use super::defused;

    #[test]
    fn formulas_are_defused_and_other_text_is_left_alone() {
        for text in ["007", "a-b", "-12.5", "-", "a=b", "Zürich, HB"] {
            assert_eq!(defused(text), format!("\"{text}\""));
        }
        let texts = ["=1+1", " @x", "-1+1", "a;=1", "\t+1", "say \"hi\""];
        let safe = ["'=1+1", " '@x", "'-1+1", "a;'=1", "\t'+1", "say \"\"hi\"\""];
        assert_eq!(texts.map(defused), safe.map(|text| format!("\"{text}\"")));
    }
}
