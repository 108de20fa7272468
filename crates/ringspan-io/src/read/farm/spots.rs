//! A wind farm's turbines and substations, on their way to a table of sites.

use crate::Error;
use crate::read::table::{Grid, Origin, Sheet, Table};

/// A turbine or a substation, with its values as the file writes them.
#[derive(Default)]
pub(super) struct Spot {
    /// Empty where it has none.
    pub label: String,
    pub coordinates: [String; 2],
    /// For [`Farm::detail`].
    pub detail: String,
}

/// What either format gives.
pub(super) struct Farm {
    pub turbines: Vec<Spot>,
    pub substations: Vec<Spot>,
    /// The headings of the coordinates.
    pub axes: [&'static str; 2],
    pub crs: Option<String>,
    /// The heading of what else is known of each turbine.
    pub detail: &'static str,
}

impl Farm {
    /// Those without labels are numbered `T1`, `T2` and `S1`, `S2`.
    pub fn into_table(self, file: &str) -> Result<Table, Error> {
        let mut grid = Grid::default();
        for (spots, initial, role) in
            [(&self.turbines, 'T', "site"), (&self.substations, 'S', "hub")]
        {
            for (number, Spot { label, coordinates, detail }) in (1..).zip(spots) {
                grid.push(&if label.is_empty() {
                    format!("{initial}{number}")
                } else {
                    label.clone()
                });
                // YAML's point is always a decimal point.
                coordinates.iter().for_each(|text| grid.push_number(text));
                grid.push(role);
                grid.push_number(detail);
                grid.end_record(grid.len() + 1).map_err(|why| Error::in_file(file, why))?;
            }
        }
        let mut headings = vec!["id", self.axes[0], self.axes[1], "role"];
        headings
            .extend(self.turbines.iter().any(|it| !it.detail.is_empty()).then_some(self.detail));
        let sheet = Sheet { name: file.to_owned(), origin: Origin::Records("position"), grid };
        let mut table = Table::with_headings(sheet, headings.into_iter().map(Into::into).collect());
        table.crs = self.crs;
        Ok(table)
    }
}
