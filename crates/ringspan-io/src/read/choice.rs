//! Which sheet of a workbook, or layer of a GIS file, is asked for.

use crate::{CatalogueOptions, Error, ReadOptions};

/// What it is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Sites,
    Hubs,
    Ducts,
    ExistingDucts,
    Area,
    Obstacles,
    /// Costs or cables.
    Table,
}

/// The user's word on which sheet or layer to read.
#[derive(Clone, Copy)]
pub(super) struct Choice<'a> {
    /// The option that gives it.
    pub option: &'static str,
    pub wanted: Option<&'a str>,
    pub purpose: Purpose,
}

impl<'a> Choice<'a> {
    pub fn of_sites(options: &'a ReadOptions) -> Self {
        let purpose = if options.site_area.is_some() { Purpose::Hubs } else { Purpose::Sites };
        Self { purpose, option: "--sheet", wanted: options.sheet.as_deref() }
    }

    pub fn of_matrix(options: &'a ReadOptions) -> Self {
        Self {
            purpose: Purpose::Table,
            option: "--matrix-sheet",
            wanted: options.matrix_sheet.as_deref(),
        }
    }

    pub fn of_cables(options: &'a CatalogueOptions) -> Self {
        Self { purpose: Purpose::Table, option: "--cables-sheet", wanted: options.sheet.as_deref() }
    }

    pub fn of_area(options: &'a ReadOptions) -> Self {
        Self {
            purpose: Purpose::Area,
            option: "--area-sheet",
            wanted: options.area_sheet.as_deref(),
        }
    }

    pub fn of_obstacles(options: &'a ReadOptions) -> Self {
        Self {
            purpose: Purpose::Obstacles,
            option: "--avoid-sheet",
            wanted: options.avoid_sheet.as_deref(),
        }
    }

    /// Refuses a choice that was made for a file of this `kind`, which has no sheets.
    pub fn refuse_for(self, file: &str, kind: &str) -> Result<(), Error> {
        self.wanted.map_or(Ok(()), |_| Err(Error::idle_option(file, kind, self.option)))
    }

    pub fn of_ducts(options: &'a ReadOptions) -> Self {
        let (purpose, option) = match options.reads_existing {
            true => (Purpose::ExistingDucts, "--existing-ducts-sheet"),
            false => (Purpose::Ducts, "--ducts-sheet"),
        };
        Self { purpose, option, wanted: options.ducts_sheet.as_deref() }
    }
}
