//! The options that say what cable and digging cost.

use std::path::{Path, PathBuf};

use clap::Args;
use ringspan::Rules;
use ringspan_io::{Catalogue, CatalogueOptions, Input};

use super::values::{Limit, amount_limit};
use crate::console;
use crate::fault::Fault;

#[derive(Args, Debug)]
#[command(next_help_heading = "Prices")]
pub(crate) struct PriceArgs {
    /// The price of cable, for each unit of length [default: 1]
    #[arg(long, value_name = "P", value_parser = amount_limit)]
    cable_price: Option<Limit<f64>>,

    /// A catalogue of cables: a table with capacity, price and perhaps name
    ///
    /// Each link gets the cheapest cable that carries the most it must, whole or after any one cut.
    /// A price is for each unit of length. --capacity defaults to that of the largest cable.
    #[arg(long, value_name = "FILE")]
    cables: Option<PathBuf>,

    /// The price of digging, for each unit of length; a trench is paid once [default: 0]
    ///
    /// A duct's own `dig_price` overrides it. Without ducts, each link is a trench of its own.
    #[arg(long, value_name = "P", value_parser = amount_limit)]
    dig_price: Option<Limit<f64>>,

    /// A label for money, such as EUR
    #[arg(long, value_name = "NAME")]
    currency: Option<String>,

    /// The sheet or layer of --cables
    #[arg(long, visible_alias = "cables-layer", value_name = "NAME", requires = "cables")]
    cables_sheet: Option<String>,

    /// The column of the cables' names
    #[arg(long, value_name = "NAME", requires = "cables")]
    cable_name_column: Option<String>,

    /// The column of the cables' capacities
    #[arg(long, value_name = "NAME", requires = "cables")]
    cable_capacity_column: Option<String>,

    /// The column of the cables' prices
    #[arg(long, value_name = "NAME", requires = "cables")]
    cable_price_column: Option<String>,
}

impl PriceArgs {
    /// The file that [`over`](Self::over) opens.
    pub fn catalogue(&self) -> Option<&Path> {
        self.cables.as_deref().filter(|path| !path.as_os_str().eq_ignore_ascii_case("none"))
    }

    /// `rules`, with these prices in their place. A price of cable and a catalogue replace each
    /// other, and a new catalogue brings its own capacity.
    pub fn over(&self, mut rules: Rules, input: &Input) -> Result<Rules, Fault> {
        if self.cables.is_some() || self.cable_price.is_some_and(|price| price.0.is_some()) {
            rules.cables.clear();
        }
        if let Some(path) = self.catalogue() {
            let mut options = CatalogueOptions::beside(input);
            options.sheet.clone_from(&self.cables_sheet);
            options.name_column.clone_from(&self.cable_name_column);
            options.capacity_column.clone_from(&self.cable_capacity_column);
            options.price_column.clone_from(&self.cable_price_column);
            let catalogue = Catalogue::read(path, &options)?;
            console::warn(&catalogue.warnings);
            (rules.cables, rules.cable_price, rules.capacity) = (catalogue.cables, None, None);
        }
        rules.cable_price = self.cable_price.map_or(rules.cable_price, |price| price.0);
        rules.dig_price = self.dig_price.map_or(rules.dig_price, |price| price.0);
        if let Some(name) = self.currency.as_deref().map(str::trim) {
            let is_lifted = name.is_empty() || name.eq_ignore_ascii_case("none");
            rules.currency = (!is_lifted).then(|| name.to_owned());
        }
        console::warn(input.check_prices(&rules)?);
        Ok(rules)
    }
}
