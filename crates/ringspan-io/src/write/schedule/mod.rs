//! A design as tables. CSV and XLSX hold them as they are, and GIS formats as attributes.

mod bill;
pub(super) mod comparison;
mod exposed;
mod open_ground;
mod table;
mod totals;

use ringspan::{Design, Link, Topology};

use super::plan::Plan;
use super::scene::Scene;
use crate::{Error, Input};
pub(super) use bill::{existing, unfit_for_bill, unfit_for_trenches};
pub(super) use exposed::{bridges, digs, stretches};
pub(super) use open_ground::{polygons, unfit_for_bends};
pub(super) use table::{Cell, Kind, Table};

/// The tables that a workbook holds, as a JSON list of `{name, columns, rows}`.
///
/// # Errors
///
/// If the design names a place that the input lacks.
pub fn schedules_json(input: &Input, design: &Design) -> Result<String, Error> {
    let plan = Plan::new(input, design)?;
    let scene = Scene::for_tables(&plan);
    let tables = Tables::new(&scene).all();
    serde_json::to_string(&tables).map_err(|why| Error::Input(why.to_string()))
}

/// `docs/output.md` lists their columns.
pub(super) struct Tables<'a> {
    totals: Table<'a>,
    /// This and the trenches are `None` unless the design is priced.
    bill: Option<Table<'a>>,
    hubs: Table<'a>,
    groups: Table<'a>,
    /// A row for each of [`Plan::cables`].
    pub links: Table<'a>,
    /// `None` except on open ground.
    bends: Option<Table<'a>>,
    pub trenches: Option<Table<'a>>,
    /// A row for each place.
    pub sites: Table<'a>,
    pub removed: Table<'a>,
    pub drops: Table<'a>,
    /// `None` unless a dig or a shared risk can cut sites off.
    pub exposures: Option<Table<'a>>,
}

impl<'a> Tables<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let plan = scene.plan;
        let mut tables = Self {
            totals: totals::overall(plan),
            bill: bill::bill(plan),
            hubs: totals::by_hub(plan),
            groups: groups(scene),
            links: links(scene),
            bends: open_ground::bends(scene),
            trenches: bill::trenches(plan),
            sites: sites(scene),
            removed: removed(plan),
            drops: drops(plan),
            exposures: exposed::exposures(scene),
        };
        // One CSV holds the columns of all tables, and GIS features have a few more.
        let Self {
            totals,
            bill,
            hubs,
            groups,
            links,
            bends,
            trenches,
            sites,
            removed,
            drops,
            exposures,
        } = &tables;
        let all = [totals, hubs, groups, links, sites, removed, drops].into_iter();
        let columns = all
            .chain(bill)
            .chain(bends)
            .chain(trenches)
            .chain(exposures)
            .flat_map(|table| &table.columns);
        let ours = columns.map(|column| column.name.as_str());
        let taken = ours.chain(["record", "stroke", "marker-color", "cut_off"]).map(str::to_owned);
        let taken = taken.collect();
        tables.sites.carry(plan.input, taken);
        tables
    }

    /// From the overview to the details, without the tables that this design has no use for.
    pub fn all(self) -> Vec<Table<'a>> {
        let unless_empty = |table: Table<'a>| (table.rows > 0).then_some(table);
        let hubs = (self.hubs.rows > 1).then_some(self.hubs);
        ([self.totals].into_iter().chain(self.bill).chain(hubs))
            .chain([self.groups, self.links])
            .chain(self.bends.and_then(unless_empty))
            .chain(self.trenches.and_then(unless_empty))
            .chain([self.sites])
            .chain(unless_empty(self.removed))
            .chain(unless_empty(self.drops))
            .chain(self.exposures)
            .collect()
    }

    /// One table, even if it has no rows.
    pub fn named(self, name: &str) -> Option<Table<'a>> {
        let tables = [self.groups, self.links, self.sites].into_iter();
        tables
            .chain(self.bill)
            .chain(self.bends)
            .chain(self.trenches)
            .find(|table| table.name == name)
    }
}

fn groups<'a>(scene: &'a Scene<'a>) -> Table<'a> {
    let plan = scene.plan;
    let (named, groups) = (&plan.design.groups, &plan.groups);
    let mut table = Table::new("groups", "group", groups.len());
    table.add("group", |row| row + 1);
    add_hubs(&mut table, plan, Some);
    table.add("sites", |row| named[row].sites.len());
    table.add("load", |row| groups[row].load);
    table.add("links", |row| groups[row].cables.len());
    table.add("length", |row| groups[row].length);
    table.add("cost", |row| named[row].cost);
    if plan.design.rules.topology != Topology::Tree {
        let opening = |row: usize| groups[row].opening.as_ref();
        for (end, name) in ["open_from", "open_to"].into_iter().enumerate() {
            table.add(name, move |row| Some(plan.id(plan.cables[opening(row)?.cable].ends[end])));
        }
        for (end, name) in ["load_from_side", "load_to_side"].into_iter().enumerate() {
            table.add(name, move |row| Some(opening(row)?.loads[end]));
        }
    }
    table.add("colour", |row| scene.colour(row));
    table
}

fn links<'a>(scene: &'a Scene<'a>) -> Table<'a> {
    let plan = scene.plan;
    let cables = &plan.cables;
    let mut table = Table::new("links", "link", cables.len());
    table.add("group", |row| cables[row].group + 1);
    add_hubs(&mut table, plan, |row| Some(cables[row].group));
    add_ends(&mut table, |row| cables[row].link);
    table.add("length", |row| cables[row].length);
    open_ground::add_detours(&mut table, plan);
    if plan.bill.is_some() {
        if !plan.design.rules.cables.is_empty() {
            table.add("load", |row| cables[row].link.load);
            table.add("cable", |row| cables[row].link.cable.as_deref());
        }
        table.add("cost", |row| cables[row].link.cost);
    }
    table.add("role", |row| match &cables[row] {
        cable if cable.is_spoke => "spoke",
        cable if plan.groups[cable.group].opening.is_some() => {
            if plan.design.groups[cable.group].second_hub.is_some() { "chain" } else { "ring" }
        }
        _ if plan.design.rules.topology == Topology::Tree => "branch",
        _ => "mesh",
    });
    table.add("normally_open", |row| cables[row].is_open);
    if plan.design.changes.is_some() {
        table.add("change", |row| if cables[row].is_added { "added" } else { "kept" });
    }
    table.add("colour", |row| scene.colour(cables[row].group));
    if plan.instance.network().is_some() {
        table.add("route", |row| Some(cables[row].link.route.as_ref()?.join(" > ")));
    }
    table
}

/// The hubs of each row's `group`.
fn add_hubs<'a>(
    table: &mut Table<'a>,
    plan: &'a Plan<'a>,
    group: impl Fn(usize) -> Option<usize> + Copy + 'a,
) {
    let groups = &plan.design.groups;
    table.add("hub", move |row| Some(groups[group(row)?].hub.as_str()));
    if plan.has_homing() {
        table.add("second_hub", move |row| groups[group(row)?].second_hub.as_deref());
    }
}

fn add_ends<'a>(table: &mut Table<'a>, link: impl Fn(usize) -> &'a Link + Copy + 'a) {
    table.add("from", move |row| link(row).from.as_str());
    table.add("to", move |row| link(row).to.as_str());
}

fn sites<'a>(scene: &'a Scene<'a>) -> Table<'a> {
    let plan = scene.plan;
    let (given, places) = (plan.instance.places(), &plan.places);
    let mut table = Table::new("sites", "site", places.len());
    table.add("id", |row| plan.id(row));
    table.add("role", |row| match &places[row] {
        _ if plan.is_hub(row) => "hub",
        place if place.is_gateway => "gateway",
        _ => "site",
    });
    table.add("group", |row| Some(places[row].group? + 1));
    table.add("order", |row| places[row].group.map(|_| places[row].order + 1));
    add_hubs(&mut table, plan, |row| places[row].group);
    table.add("demand", |row| (!plan.is_hub(row)).then_some(given[row].demand));
    if matches!(given.iter().find_map(|it| it.position), Some(ringspan::Position::Plane { .. })) {
        table.add("x", |row| Some(given[row].position?.east_north()[0]));
        table.add("y", |row| Some(given[row].position?.east_north()[1]));
    }
    if scene.atlas.is_on_earth() {
        table.add("lat", |row| Some(scene.atlas.lon_lat(row)?[1]));
        table.add("lon", |row| Some(scene.atlas.lon_lat(row)?[0]));
    }
    if plan.instance.network().is_some() {
        table.add("exposed", |row| places[row].is_exposed);
    }
    table.add("colour", |row| Some(scene.colour(places[row].group?)));
    table
}

fn removed<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let mut table = Table::new("removed", "removed", plan.removed().len());
    add_ends(&mut table, |row| &plan.removed()[row]);
    // The earlier design may have had no prices, and its costs were then lengths.
    table.add("length", |row| plan.removed()[row].length.unwrap_or(plan.removed()[row].cost));
    table
}

fn drops<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let drops = &plan.design.drops;
    let mut table = Table::new("drops", "drop", drops.len());
    table.add("id", |row| drops[row].place.as_str());
    table.add("junction", |row| drops[row].junction.as_str());
    table.add("length", |row| drops[row].length);
    table
}

/// The whole duct network as one row, for GIS formats.
pub(super) fn network<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let ducts = plan.instance.network().map_or(&[][..], |network| network.ducts());
    let mut table = Table::new("network", "network", usize::from(!ducts.is_empty()));
    table.add("length", move |_| ducts.iter().map(|duct| duct.length).sum::<f64>());
    table
}
