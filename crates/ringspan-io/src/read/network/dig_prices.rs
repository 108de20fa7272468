//! What each duct costs to dig: by a column or attribute of its own, or by its road class.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::tags::Tags;
use crate::error::{Faults, quoted, quoted_list};
use crate::input::Remarks;
use crate::price_check::PriceFindings;
use crate::read::table::columns::{Columns, Field, Heading};
use crate::read::table::prices::{self, Likeness};
use crate::read::table::{Numbers, Table, names, numbers};
use crate::{Error, ReadOptions};

/// So many names of attributes and of road classes are remembered. No real file has more.
const MAX_NAMES: usize = 1000;

/// Gives the ducts of one file their prices, and keeps what the user should hear of that.
pub(super) struct DigPrices<'a> {
    file: &'a str,
    field: Field<'a>,
    by_class: BTreeMap<String, f64>,
    /// Every road class that was met.
    classes: BTreeSet<String>,
    /// For the name of an attribute: whether it is the price, and else how much it looks like one.
    attributes: FxHashMap<String, (bool, Likeness)>,
    reads_existing: bool,
    findings: PriceFindings,
}

/// The error is "cause; remedy".
pub(super) fn parse(text: &str) -> Result<Option<f64>, String> {
    match (!text.trim().is_empty()).then(|| numbers::strict(text.trim())).transpose()? {
        Some(price) if price < 0.0 => Err(format!("{price} is negative; give 0 or more")),
        price => Ok(price),
    }
}

impl<'a> DigPrices<'a> {
    pub fn new(file: &'a str, options: &'a ReadOptions) -> Result<Self, Error> {
        let mut by_class = BTreeMap::new();
        let list = options.road_prices.as_deref().unwrap_or_default();
        for entry in list.split([',', ';']).map(str::trim).filter(|entry| !entry.is_empty()) {
            let fault =
                |why: &str| Error::Input(format!("--road-prices, at {}: {why}", quoted(entry)));
            let form = "write a class and its price, as in primary=90,residential=40.5";
            let (class, price) =
                entry.split_once('=').filter(|it| !it.0.is_empty()).ok_or_else(|| fault(form))?;
            let price = parse(price).map_err(|why| fault(&why))?.ok_or_else(|| fault(form))?;
            if by_class.insert(class.trim().to_lowercase(), price).is_some() {
                return Err(fault("this class stands twice; give it one price"));
            }
        }
        let (classes, attributes) = Default::default();
        let (field, findings) = (names::dig_price(options), PriceFindings::of(file));
        Ok(Self {
            file,
            field,
            by_class,
            classes,
            attributes,
            reads_existing: options.reads_existing,
            findings,
        })
    }

    /// The price that each row states, or none at all. The columns in `used` hold other things.
    pub fn read_column(
        &mut self,
        table: &Table,
        used: impl IntoIterator<Item = usize>,
        decimal: Option<char>,
        remarks: &mut Remarks,
    ) -> Result<Vec<Option<f64>>, Error> {
        if self.reads_existing {
            return Ok(Vec::new());
        }
        let mut columns = Columns::new(table, &[self.field])?;
        used.into_iter().for_each(|column| columns.mark_taken(column));
        let column = columns.take(&self.field)?;
        for (other, _) in columns.free() {
            self.findings.ignore(&table.headings[other], prices::likeness_of_column(table, other));
        }
        let Some(column) = column else { return Ok(Vec::new()) };
        self.findings.heading = Some(table.headings[column].clone());
        let (numbers, mut faults) =
            (Numbers::new(table, vec![column], decimal)?, Faults::default());
        let price = |row: usize| {
            let report = |why| faults.add(|| format!("{}: {why}", table.cell_place(row, column)));
            (!table.cell(row, column).is_empty())
                .then(|| numbers.amount(row, column))?
                .map_err(report)
                .ok()
        };
        let stated = (0..table.len()).map(price).collect();
        faults.into_result(&table.name)?;
        numbers.finish(remarks);
        Ok(stated)
    }

    /// Puts an attribute into `tags` if it is the price. `value` is asked for only if it may be.
    pub fn read_attribute(&mut self, name: &str, value: impl FnOnce() -> String, tags: &mut Tags) {
        let kind = self.attributes.get(name).copied().unwrap_or_else(|| {
            let is_price = match self.field.given {
                Some(given) => {
                    Heading::new(given).words() == Heading::new(name).words() && given != "none"
                }
                None => self.field.rank(&Heading::new(name)).is_some(),
            };
            (is_price, prices::likeness(name))
        });
        if self.attributes.len() < MAX_NAMES && !self.attributes.contains_key(name) {
            self.attributes.insert(name.to_owned(), kind);
        }
        match kind {
            _ if self.reads_existing => {}
            (true, _)
                if self
                    .findings
                    .heading
                    .get_or_insert_with(|| name.to_owned())
                    .eq_ignore_ascii_case(name) =>
            {
                tags.dig_price = Some(value());
            }
            (false, Likeness::None) => {}
            (_, likeness) if prices::is_amount(&value()) => self.findings.ignore(name, likeness),
            _ => {}
        }
    }

    /// The price that `tags` state. The error is "place: cause; remedy".
    pub fn stated_in(
        &mut self,
        tags: &Tags,
        place: impl FnOnce() -> String,
    ) -> Result<Option<f64>, String> {
        let Some(text) = tags.dig_price.as_deref().filter(|_| !self.reads_existing) else {
            return Ok(None);
        };
        let heading = self.findings.heading.get_or_insert_with(|| "dig_price".into());
        parse(text).map_err(|why| format!("{}, {}: {why}", place(), quoted(heading)))
    }

    /// The `stated` price of the duct with this id, or else that of its road class.
    pub fn of_duct(
        &mut self,
        id: &str,
        stated: Option<f64>,
        tags: &Tags,
        place: impl FnOnce() -> String,
    ) -> Option<f64> {
        let mut of_class = None;
        if !self.by_class.is_empty() {
            // An edge that was made of several ways lists all their classes.
            let classes = tags.class.as_deref().unwrap_or_default().to_lowercase();
            let is_mark = |letter: char| !letter.is_alphanumeric() && letter != '_';
            for class in classes.split(is_mark).filter(|class| !class.is_empty()) {
                let price =
                    self.by_class.get(class).or(self.by_class.get(class.trim_end_matches("_link")));
                of_class = of_class.into_iter().chain(price.copied()).reduce(f64::max);
                if self.classes.len() < MAX_NAMES {
                    self.classes.insert(class.to_owned());
                }
                if stated.is_none()
                    && price.is_none()
                    && self.findings.unpriced_classes.len() < MAX_NAMES
                {
                    self.findings.unpriced_classes.insert(class.to_owned());
                }
            }
        }
        if stated.or(of_class).is_none() {
            self.findings.lacks_price(id, place);
        }
        self.findings.has_road_prices |= stated.is_none() && of_class.is_some();
        stated.or(of_class)
    }

    pub fn finish(mut self, remarks: &mut Remarks) -> Result<(), Error> {
        let file = self.file;
        if self.reads_existing {
            return Ok(());
        }
        match (self.field.given, &self.findings.heading) {
            (Some(given), None) if !given.eq_ignore_ascii_case("none") => {
                let message = format!(
                    "no line has the attribute {}; check --dig-price-column",
                    quoted(given)
                );
                return Err(Error::in_file(file, message));
            }
            (Some(_), _) => self.findings.ignored.clear(),
            _ => {}
        }
        if !self.by_class.is_empty() && self.classes.is_empty() {
            let message = "no duct has a road class under `highway`, so --road-prices cannot apply; \
                           give each duct a `dig_price`, or all one --dig-price";
            return Err(Error::in_file(file, message));
        }
        let is_met = |class: &str| {
            self.classes.iter().any(|it| it == class || it.trim_end_matches("_link") == class)
        };
        let absent = quoted_list(self.by_class.keys().filter(|class| !is_met(class)));
        if !absent.is_empty() {
            let classes = quoted_list(&self.classes);
            remarks.warn(format!(
                "{file}: --road-prices names {absent}, and its ducts are in {classes}"
            ));
        }
        let of_column =
            self.findings.heading.as_deref().map(|heading| format!("from {}", quoted(heading)));
        let sources: Vec<_> = of_column
            .into_iter()
            .chain(self.findings.has_road_prices.then(|| "by road class".into()))
            .collect();
        if !sources.is_empty() {
            remarks.note(format!("Prices of digging: {}", sources.join(", and else ")));
        }
        remarks.prices = self.findings;
        Ok(())
    }
}
