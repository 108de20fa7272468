//! The tables of open ground: where each link bends, and the polygons.

use std::rc::Rc;

use ringspan::{Position, Rules};

use super::Table;
use crate::Input;
use crate::summary::open_ground::{applies, detour};
use crate::write::plan::Plan;
use crate::write::scene::Scene;

pub(in crate::write) fn unfit_for_bends(input: &Input, rules: &Rules) -> Option<String> {
    let why = "links bend only on open ground; give --area, --avoid, --no-crossings or --clearance";
    (!applies(input, rules)).then(|| why.to_owned())
}

fn may_bend(plan: &Plan) -> bool {
    applies(plan.input, &plan.design.rules) || plan.cables.iter().any(|it| it.link.path.is_some())
}

/// Adds to the table of links.
pub(super) fn add_detours<'a>(links: &mut Table<'a>, plan: &'a Plan<'a>) {
    if may_bend(plan) {
        links.add("bends", |row| plan.cables[row].bends().len());
        links.add("detour", |row| detour(plan.input, plan.cables[row].link));
    }
}

struct Bend {
    cable: usize,
    order: usize,
    /// From the link's `from`.
    distance: f64,
    position: Position,
}

/// A row for each bend, link by link.
pub(super) fn bends<'a>(scene: &'a Scene<'a>) -> Option<Table<'a>> {
    let (plan, input) = (scene.plan, scene.plan.input);
    let mut bends = Vec::new();
    for (index, cable) in Some(plan).filter(|plan| may_bend(plan))?.cables.iter().enumerate() {
        let (mut before, mut distance) = (plan.instance.places()[cable.ends[0]].position, 0.0);
        for (order, &point) in (1..).zip(cable.bends()) {
            let position = input.position_at(point);
            distance += before.and_then(|it| it.distance_to(position)).unwrap_or(f64::NAN);
            bends.push(Bend { cable: index, order, distance, position });
            before = Some(position);
        }
    }
    let mut table = Table::new("bends", "bend", bends.len());
    let bends: Rc<[Bend]> = bends.into();
    macro_rules! add {
        ($name:expr, |$bend:ident| $value:expr) => {
            let bends = Rc::clone(&bends);
            table.add($name, move |row| {
                let $bend = &bends[row];
                $value
            });
        };
    }
    add!("group", |bend| plan.cables[bend.cable].group + 1);
    add!("from", |bend| plan.id(plan.cables[bend.cable].ends[0]));
    add!("to", |bend| plan.id(plan.cables[bend.cable].ends[1]));
    add!("order", |bend| bend.order);
    add!("distance", |bend| bend.distance);
    if matches!(input.position_at([0.0; 2]), Position::Plane { .. }) {
        add!("x", |bend| bend.position.east_north()[0]);
        add!("y", |bend| bend.position.east_north()[1]);
    }
    if scene.atlas.is_on_earth() {
        add!("lat", |bend| input.lon_lat(bend.position).map(|it| it[1]));
        add!("lon", |bend| input.lon_lat(bend.position).map(|it| it[0]));
    }
    Some(table)
}

/// A row for each area and obstacle, for GIS formats. `--area` reads these roles back.
pub(in crate::write) fn polygons<'a>(scene: &'a Scene<'a>) -> Table<'a> {
    let outlines = &scene.atlas.outlines;
    let mut table = Table::new("polygons", "polygon", outlines.len());
    table.add("id", |row| outlines[row].name);
    table.add("role", |row| if outlines[row].is_obstacle { "obstacle" } else { "area" });
    table
}
