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
    /// Whether a design file gave it, which may have been made from another file.
    is_recorded: bool,
}

impl<'a> Choice<'a> {
    fn new(
        purpose: Purpose,
        option: &'static str,
        wanted: &'a Option<String>,
        options: &ReadOptions,
    ) -> Self {
        let is_recorded = wanted.as_ref().is_some_and(|it| options.recorded_sheets.contains(it));
        Self { option, wanted: wanted.as_deref(), purpose, is_recorded }
    }

    pub fn of_sites(options: &'a ReadOptions) -> Self {
        let purpose = if options.site_area.is_some() { Purpose::Hubs } else { Purpose::Sites };
        Self::new(purpose, "--sheet", &options.sheet, options)
    }

    pub fn of_matrix(options: &'a ReadOptions) -> Self {
        Self::new(Purpose::Table, "--matrix-sheet", &options.matrix_sheet, options)
    }

    pub fn of_cables(options: &'a CatalogueOptions) -> Self {
        Self::new(Purpose::Table, "--cables-sheet", &options.sheet, &ReadOptions::default())
    }

    pub fn of_area(options: &'a ReadOptions) -> Self {
        Self::new(Purpose::Area, "--area-sheet", &options.area_sheet, options)
    }

    pub fn of_obstacles(options: &'a ReadOptions) -> Self {
        Self::new(Purpose::Obstacles, "--avoid-sheet", &options.avoid_sheet, options)
    }

    pub fn of_ducts(options: &'a ReadOptions) -> Self {
        let (purpose, option) = match options.reads_existing {
            true => (Purpose::ExistingDucts, "--existing-ducts-sheet"),
            false => (Purpose::Ducts, "--ducts-sheet"),
        };
        Self::new(purpose, option, &options.ducts_sheet, options)
    }

    /// The same, with nothing named.
    pub fn lifted(self) -> Self {
        Self { wanted: None, ..self }
    }

    /// Whether a file with only one table or layer must have the one that is named.
    pub fn is_binding(self) -> bool {
        self.wanted.is_some() && !self.is_recorded
    }

    /// Refuses a choice that was made for a file of this `kind`, which has no sheets.
    pub fn refuse_for(self, file: &str, kind: &str) -> Result<(), Error> {
        if self.is_binding() { Err(Error::idle_option(file, kind, self.option)) } else { Ok(()) }
    }
}
