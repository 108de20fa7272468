//! Whether an input's prices and those of the rules make a whole.

use std::collections::{BTreeMap, BTreeSet};

use ringspan::{Duct, Network, Rules};
use serde::{Deserialize, Serialize};

use crate::error::{quoted, quoted_list};
use crate::read::table::prices::{self, Likeness};
use crate::{Error, Input};

/// So many places and headings are kept for messages.
const MAX_KEPT: usize = 200;

/// What reading found out about the prices of the ducts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PriceFindings {
    file: String,
    /// The column or attribute of the prices.
    pub heading: Option<String>,
    /// Whether any duct is priced by its road class.
    pub has_road_prices: bool,
    pub unpriced_classes: BTreeSet<String>,
    /// By id, where the first ducts without a price stand in the file.
    unpriced: BTreeMap<String, String>,
    /// The other columns that look like prices.
    pub ignored: BTreeMap<String, Likeness>,
}

impl PriceFindings {
    pub fn of(file: &str) -> Self {
        Self { file: file.to_owned(), ..Self::default() }
    }

    pub fn ignore(&mut self, heading: &str, likeness: Likeness) {
        if likeness > Likeness::None
            && self.ignored.len() < MAX_KEPT
            && !self.ignored.contains_key(heading)
        {
            self.ignored.insert(heading.to_owned(), likeness);
        }
    }

    pub fn lacks_price(&mut self, id: &str, place: impl FnOnce() -> String) {
        if self.unpriced.len() < MAX_KEPT && !self.unpriced.contains_key(id) {
            self.unpriced.insert(id.to_owned(), place());
        }
    }

    /// Refuses the ducts that would be dug for nothing, for want of a price.
    fn require_all(&self, network: &Network) -> Result<(), Error> {
        let unpriced =
            || network.ducts().iter().filter(|it| it.dig_price.is_none() && !it.existing);
        let Some(first) = unpriced().next() else { return Ok(()) };
        let place = unpriced().find_map(|duct| self.unpriced.get(&duct.id).cloned());
        let place = place.unwrap_or_else(|| format!("duct {}", quoted(&first.id)));
        let ids: BTreeSet<&str> = unpriced().map(|Duct { id, .. }| id.as_str()).collect();
        let others = match ids.len() {
            1 => String::new(),
            count => format!(" (ducts without one: {count})"),
        };
        let remedy = match &self.heading {
            _ if !self.unpriced_classes.is_empty() => {
                format!("add {} to --road-prices", quoted_list(&self.unpriced_classes))
            }
            heading => format!("fill in its {}", quoted(heading.as_deref().unwrap_or("dig_price"))),
        };
        Err(Error::Input(format!(
            "{}, {place}: it has no price for digging{others}; {remedy}, or give such ducts a price \
             with --dig-price, which may be 0",
            self.file
        )))
    }
}

impl Input {
    /// Holds the input's prices against those of `rules`, as the command does before every run.
    /// Returns warnings, such as of a column that looks like a price and is not used.
    ///
    /// # Errors
    ///
    /// If some ducts have no price for digging, while others do and the rules give none; or if a
    /// priced run would pass over a column that looks like the price of digging.
    pub fn check_prices(&self, rules: &Rules) -> Result<Vec<String>, Error> {
        let (found, network) = (&self.remarks.prices, self.instance.network());
        let ducts = network.map_or(&[][..], Network::ducts);
        let has_own_prices = ducts.iter().any(|duct| duct.dig_price.is_some());
        let is_priced = rules.is_priced(&self.instance);
        let is_meant = found.heading.is_some() || self.options.road_prices.is_some();
        if let Some(network) =
            network.filter(|_| rules.dig_price.is_none() && is_priced && is_meant)
        {
            found.require_all(network)?;
        }
        let least = if is_priced { Likeness::Cost } else { Likeness::Price };
        let mut warnings = Vec::new();
        for (heading, &likeness) in found.ignored.iter().filter(|it| *it.1 >= least) {
            let message = format!(
                "{}: {} looks like a price, and is not used; if it is that of digging one unit of \
                 length, name it with --dig-price-column {heading:?}, and else give \
                 --dig-price-column {}",
                found.file,
                quoted(heading),
                found.heading.as_ref().map_or("none".into(), |used| format!("{used:?}"))
            );
            if is_priced && likeness == Likeness::Digging && found.heading.is_none() {
                return Err(Error::Input(message));
            }
            warnings.push(message);
        }
        for (column, heading) in self.extra_columns().iter().enumerate() {
            let mut cells =
                (0..self.instance.places().len()).map(|place| self.extra(place, column));
            if prices::likeness(heading) >= least && cells.any(prices::is_amount) {
                warnings.push(format!(
                    "the sites' column {} looks like a price, and is not used, as a place has none; \
                     prices come from --cable-price, --cables, --dig-price, --group-cost and the \
                     `dig_price` of ducts",
                    quoted(heading)
                ));
            }
        }
        let exists = |duct: &Duct| duct.existing;
        let is_mixed = ducts.iter().any(exists) && !ducts.iter().all(exists);
        if is_mixed && !has_own_prices && rules.dig_price.is_none() {
            let warning = "digging costs nothing, so --existing-ducts saves nothing; give its price \
                           with --dig-price";
            warnings.push(warning.into());
        }
        if rules.currency.is_some() && !is_priced {
            let warning = "--currency labels money, and no price is given, so costs are lengths; add \
                           --cable-price, --cables or --dig-price";
            warnings.push(warning.into());
        }
        Ok(warnings)
    }
}
