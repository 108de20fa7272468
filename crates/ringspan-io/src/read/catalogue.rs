//! A catalogue of cables: a table with a capacity, a price and perhaps a name in each row.

use std::path::Path;

use ringspan::Cable;
use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::json::{self, Json};
use super::source::Source;
use super::table::columns::{Columns, Field, Heading};
use super::table::prices::{self, Likeness};
use super::table::records::{Attribute, Records};
use super::table::{Numbers, Origin, Sheet, Table, names};
use super::workbook;
use super::{detect, gis, read_sheet};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::{Error, Input, ReadOptions};

/// How to read a catalogue. Start from the default and set what the file does not tell. Columns
/// are named as in [`ReadOptions`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CatalogueOptions {
    /// A workbook's sheet or a GIS file's layer, by name or by number from 1.
    pub sheet: Option<String>,
    /// The text's encoding, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The decimal mark: `.` or `,`.
    pub decimal: Option<char>,
    /// The column of names.
    pub name_column: Option<String>,
    /// The column of capacities.
    pub capacity_column: Option<String>,
    /// The column of prices.
    pub price_column: Option<String>,
    /// The unit of the instance's lengths. A price whose heading names another, as `price_per_km`
    /// may, is converted to it.
    pub unit: Option<String>,
}

impl CatalogueOptions {
    /// With the encoding and the decimal mark that `input` was read with, and its unit.
    pub fn beside(input: &Input) -> Self {
        let ReadOptions { encoding, decimal, .. } = &input.options;
        let unit = input.instance().unit().map(str::to_owned);
        Self { encoding: encoding.clone(), decimal: *decimal, unit, ..Self::default() }
    }
}

/// The types of cable in a file, for [`Rules::cables`](ringspan::Rules::cables).
///
/// ```
/// use ringspan_io::{Catalogue, CatalogueOptions};
///
/// let text = "name;capacity;price\nthin;12;1,5\nthick;48;4\n";
/// let catalogue = Catalogue::parse("cables.csv", text.as_bytes(), &CatalogueOptions::default())?;
///
/// assert_eq!(catalogue.cables[0], ringspan::Cable::new("thin", 12.0, 1.5));
/// # Ok::<(), ringspan_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Catalogue {
    /// In the file's order; there is at least one.
    pub cables: Vec<Cable>,
    /// What was read in a way that the user may not have meant.
    pub warnings: Vec<String>,
}

impl Catalogue {
    /// Reads a table as text, in a workbook, in a GIS layer or as a JSON list of objects. `-` is
    /// standard input.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is ambiguous or has faults; the message lists them with remedies.
    pub fn read(path: impl AsRef<Path>, options: &CatalogueOptions) -> Result<Self, Error> {
        Self::from_source(&Source::open(path.as_ref())?, options)
    }

    /// Like [`read`](Self::read), for a file's content in memory; messages call it `name`.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(name: &str, bytes: &[u8], options: &CatalogueOptions) -> Result<Self, Error> {
        Self::from_source(&Source::new(name, bytes).unpacked()?, options)
    }

    fn from_source(source: &Source, options: &CatalogueOptions) -> Result<Self, Error> {
        let mut remarks = Remarks::default();
        let fields = names::cable_fields(options);
        let cables = table(source, &fields, options, &mut remarks)
            .and_then(|table| cables(&table, &fields, options, &mut remarks))
            .map_err(|fault| remarks.explain(fault))?;
        Ok(Self { cables, warnings: remarks.into_warnings() })
    }
}

fn table(
    source: &Source,
    fields: &[Field],
    options: &CatalogueOptions,
    remarks: &mut Remarks,
) -> Result<Table, Error> {
    if !workbook::may_be_one(source) && !gis::recognises(source) {
        detect::refuse_foreign(source)?;
        if options.sheet.is_some() {
            return Err(Error::idle_option(&source.name, "text", "--cables-sheet"));
        }
        // A table's reader decodes the text again, and warns then.
        let mut decoding = Remarks::default();
        let text = source.text(options.encoding.as_deref(), &mut decoding)?;
        if detect::is_json(&text) {
            remarks.take_warnings(decoding);
            return json_table(&source.name, &text);
        }
    }
    let text_options = ReadOptions { encoding: options.encoding.clone(), ..ReadOptions::default() };
    let sheet = read_sheet(source, Choice::of_cables(options), fields, &text_options, remarks)?;
    let mut table = Table::new(sheet, fields, remarks)?;
    // A row of totals would pass for the largest cable.
    let is_total = |cell: &str| Heading::new(cell).is(names::TOTALS);
    let labelled = |&row: &usize| (0..table.width(row)).any(|it| is_total(table.cell(row, it)));
    if let Some(last) = table.len().checked_sub(1).filter(labelled) {
        table.retain(|_, row| row != last);
        remarks.warn(format!("{}: the last row holds totals, and was left out", table.name));
    }
    Ok(table)
}

/// The objects may stand in a list of their own, or in one named `cables` as in a design file.
fn json_table(file: &str, text: &str) -> Result<Table, Error> {
    let mut records = Records::new(text.len());
    json::read_records(file, text, &mut |record| {
        let objects = match record.get("cables") {
            Json::List(items) => &items[..],
            _ => std::slice::from_ref(&record),
        };
        objects.iter().try_for_each(|object| {
            let attributes: Vec<_> = object.members().iter().map(Attribute::of_member).collect();
            records.add(records.grid.len() + 1, &[], &attributes)
        })
    })?;
    let Records { mut headings, grid, .. } = records;
    headings[0].clear();
    let sheet = Sheet { name: file.to_owned(), origin: Origin::Records("cable"), grid };
    Ok(Table::with_headings(sheet, headings))
}

fn cables(
    table: &Table,
    fields: &[Field; 3],
    options: &CatalogueOptions,
    remarks: &mut Remarks,
) -> Result<Vec<Cable>, Error> {
    if table.len() == 0 {
        let message = "it holds no cables; give a row with `capacity` and `price` for each type";
        return Err(Error::in_file(&table.name, message));
    }
    let mut columns = Columns::new(table, fields)?;
    let mut required = |field: &Field, what: &str| {
        columns.take(field)?.ok_or_else(|| {
            let message = format!(
                "a catalogue has the columns `capacity` and `price`, and this has {}; head one \
                 `{what}`, or name it with {}",
                table.list_headings(),
                field.option
            );
            Error::in_file(&table.name, message)
        })
    };
    let (capacity, price) = (required(&fields[0], "capacity")?, required(&fields[1], "price")?);
    let name = columns.take(&fields[2])?;
    for (column, _) in columns.free() {
        if prices::likeness_of_column(table, column) > Likeness::None {
            remarks.warn(format!(
                "{}: the prices are those of {}, and {} is not used; add it to them, or choose it \
                 with --cable-price-column",
                table.name,
                table.heading(price),
                table.heading(column)
            ));
        }
    }
    let factor =
        prices::factor(&table.name, &table.headings[price], options.unit.as_deref(), remarks);
    let numbers = Numbers::new(table, vec![capacity, price], options.decimal)?;
    let (mut cables, mut faults) = (Vec::new(), Faults::default());
    let mut row_of_name = FxHashMap::default();
    for row in 0..table.len() {
        let mut amount = |column| {
            let checked = numbers.amount(row, column).and_then(|value| match value {
                0.0 if column == capacity => {
                    Err("it is 0; give the most that the cable carries".into())
                }
                value => Ok(value),
            });
            checked
                .map_err(|why| faults.add(|| format!("{}: {why}", table.cell_place(row, column))))
        };
        let (Ok(carries), Ok(costs)) = (amount(capacity), amount(price)) else { continue };
        let given = name.map(|column| table.cell(row, column)).filter(|name| !name.is_empty());
        let mut name = given.map_or_else(|| format!("capacity {carries}"), str::to_owned);
        if given.is_none() && row_of_name.contains_key(&name) {
            name = format!("{name} #{}", row + 1);
        }
        if let Some(other) = row_of_name.insert(name.clone(), row) {
            let (here, name, there) = (table.row_place(row), quoted(&name), table.row_place(other));
            faults.add(|| {
                format!(
                    "{here}: {name} is also the name of {there}; rename one, or choose another \
                     column with --cable-name-column"
                )
            });
        }
        cables.push(Cable::new(name, carries, prices::converted(costs, factor)));
    }
    faults.into_result(&table.name)?;
    numbers.finish(remarks);
    Ok(cables)
}
