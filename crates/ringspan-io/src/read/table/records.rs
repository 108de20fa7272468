//! Records with named attributes, as GIS layers and graphs hold them, gathered into a table.

use rustc_hash::FxHashMap;

use super::{Grid, trim};
use crate::read::json::Json;
use crate::read::limits;

pub(crate) struct Attribute {
    pub name: String,
    pub text: String,
    /// Whether the file stored a number and no text.
    pub is_number: bool,
}

impl Attribute {
    /// A member of a JSON object.
    pub fn of_member((name, value): &(String, Json)) -> Self {
        let is_number = matches!(value, Json::Number(_));
        Self { name: name.clone(), text: value.to_cell(), is_number }
    }
}

/// A table that gains a column with each new name. Its first column is the geometry, as WKT.
pub(crate) struct Records {
    pub headings: Vec<String>,
    /// By name as written, and by name in lower case.
    column_of: FxHashMap<String, usize>,
    column_of_lower: FxHashMap<String, usize>,
    pub grid: Grid,
    pub has_points: bool,
}

impl Records {
    pub fn new(file_bytes: usize) -> Self {
        Self {
            headings: vec!["geometry".into()],
            column_of: FxHashMap::default(),
            column_of_lower: FxHashMap::default(),
            grid: Grid::within(limits::table_allowance(file_bytes)),
            has_points: false,
        }
    }

    pub fn add(
        &mut self,
        number: usize,
        points: &[[f64; 2]],
        attributes: &[Attribute],
    ) -> Result<(), String> {
        let mut cells: Vec<Option<&Attribute>> = Vec::new();
        for attribute in attributes {
            let name = trim(&attribute.name);
            let known =
                self.column_of.get(name).or_else(|| self.column_of_lower.get(&name.to_lowercase()));
            let held = |column: &usize| cells.get(*column).copied().flatten();
            let column = match known.copied() {
                Some(column) if held(&column).is_none_or(|held| held.text == attribute.text) => {
                    column
                }
                // One name with several values takes several columns, so that none wins unnoticed.
                Some(_) if self.column_of.contains_key(name) => {
                    let mut numbered = (2..).map(|number| format!("{name} ({number})"));
                    let is_free = |it: &String| self.column_of.get(it).and_then(held).is_none();
                    self.column_named(&numbered.find(is_free).unwrap_or_default())?
                }
                _ => self.column_named(name)?,
            };
            cells.resize(cells.len().max(column + 1), None);
            cells[column] = Some(attribute);
        }
        let pairs: Vec<String> =
            points.iter().map(|[east, north]| format!("{east:?} {north:?}")).collect();
        match pairs.len() {
            0 => self.grid.push(""),
            1 => self.grid.push(&format!("POINT ({})", pairs[0])),
            _ => self.grid.push(&format!("MULTIPOINT ({})", pairs.join(", "))),
        }
        self.has_points |= !points.is_empty();
        for cell in cells.into_iter().skip(1) {
            match cell {
                Some(Attribute { text, is_number: true, .. }) => self.grid.push_number(text),
                _ => self.grid.push(cell.map_or("", |cell| &cell.text)),
            }
        }
        self.grid.end_record(number)
    }

    fn column_named(&mut self, name: &str) -> Result<usize, String> {
        let column = *self.column_of.entry(name.to_owned()).or_insert(self.headings.len());
        if column == self.headings.len() {
            limits::check_columns(column + 1)?;
            self.column_of_lower.entry(name.to_lowercase()).or_insert(column);
            self.headings.push(name.to_owned());
        }
        Ok(column)
    }
}
