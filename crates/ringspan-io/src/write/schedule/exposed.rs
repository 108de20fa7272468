//! The stretches where one failure cuts sites off.

use std::rc::Rc;

use ringspan::{Exposure, Position};

use super::Table;
use crate::summary::exposed::Cause;
use crate::write::plan::Plan;
use crate::write::scene::Scene;

/// A table with a row for each of some stretches.
struct Rows<'a> {
    table: Table<'a>,
    stretches: Rc<[&'a Exposure]>,
}

impl<'a> Rows<'a> {
    fn new(name: &'static str, record: &'static str, stretches: Vec<&'a Exposure>) -> Self {
        Self { table: Table::new(name, record, stretches.len()), stretches: stretches.into() }
    }

    fn add<T: super::table::Value<'a>>(
        &mut self,
        name: &str,
        value: impl Fn(&'a Exposure) -> T + 'a,
    ) {
        let stretches = Rc::clone(&self.stretches);
        self.table.add(name, move |row| value(stretches[row]));
    }

    fn add_extent(&mut self) {
        self.add("length", |it| it.length);
        self.add("cut_off", |it| it.cut_off);
    }
}

/// The runs of ducts that have no way round, for GIS formats.
pub(in crate::write) fn bridges<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let mut rows = Rows::new("bridges", "bridge", plan.exposed(|it| it == Cause::Bridge));
    rows.add_extent();
    rows.table
}

/// The stretches that a dig or a shared risk cuts, if there are any.
pub(super) fn exposures<'a>(scene: &'a Scene<'a>) -> Option<Table<'a>> {
    Some(described("exposures", scene, |it| it != Cause::Bridge)).filter(|table| table.rows > 0)
}

/// Those of every cause, for a layer of their own.
pub(in crate::write) fn stretches<'a>(scene: &'a Scene<'a>) -> Table<'a> {
    described("exposed", scene, |_| true)
}

fn described<'a>(name: &'static str, scene: &'a Scene<'a>, wanted: fn(Cause) -> bool) -> Table<'a> {
    let (plan, input) = (scene.plan, scene.plan.input);
    let mut rows = Rows::new(name, "exposure", plan.exposed(wanted));
    rows.add("cause", |it| Cause::of(it).name());
    rows.add("risk", |it| it.risk.as_deref());
    rows.add_extent();
    rows.add("exposed_sites", |it| it.sites.join(", "));
    if matches!(input.position_at([0.0; 2]), Position::Plane { .. })
        && Cause::Dig.is_in(plan.design)
    {
        rows.add("x", |it| Some(it.at?[0]));
        rows.add("y", |it| Some(it.at?[1]));
    }
    if scene.atlas.is_on_earth() && Cause::Dig.is_in(plan.design) {
        rows.add("lat", |it| Some(input.lon_lat(input.position_at(it.at?))?[1]));
        rows.add("lon", |it| Some(input.lon_lat(input.position_at(it.at?))?[0]));
    }
    rows.add("route", |it| it.route.join(" > "));
    rows.add("beside", |it| Some(it.beside.as_ref()?.join(" > ")));
    rows.table
}

/// The centre of a dig for each stretch that one cuts, for GIS formats.
pub(in crate::write) fn digs<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let mut rows = Rows::new("digs", "dig", plan.exposed(|it| it == Cause::Dig));
    rows.add("separation", |_| plan.design.rules.separation);
    rows.add("cut_off", |it| it.cut_off);
    rows.add("exposed_sites", |it| it.sites.join(", "));
    rows.table
}
