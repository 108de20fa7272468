//! Ground between a wind farm's border and a substation outside it.
//!
//! A farm's file draws its border round the turbines, and the substation often stands beside it.

use ringspan::{Place, Polygon};

use super::rings::Ring;
use super::{Point, outline_of};

/// A hub that misses the border by less than this share of a side counts as on it.
const HAIR: f64 = 1e-4;

/// The fan from the hub to the nearest run of sides that face it, unless it lies in an area.
pub(super) fn to(hub: &Place, areas: &[Polygon]) -> Option<Polygon> {
    let (position, outlines) = (hub.position?, areas.iter().map(outline_of).collect::<Vec<_>>());
    let point = position.east_north();
    if outlines.iter().any(|outline| Ring::new(outline).holds(&point)) {
        return None;
    }
    let side =
        |area: usize, at: usize| [at, at + 1].map(|it| outlines[area][it % outlines[area].len()]);
    let turn = |[a, b]: [Point; 2]| {
        (a[0] - point[0]) * (b[1] - point[1]) - (a[1] - point[1]) * (b[0] - point[0])
    };
    let windings: Vec<f64> = (outlines.iter().enumerate())
        .map(|(area, outline)| (0..outline.len()).map(|at| turn(side(area, at))).sum())
        .collect();
    let faces = |area: usize, at: usize| turn(side(area, at)) * windings[area] < 0.0;
    let sides =
        (0..areas.len()).flat_map(|area| (0..outlines[area].len()).map(move |at| (area, at)));
    let gaps =
        sides.filter(|&(area, at)| faces(area, at)).map(|it| (gap(point, side(it.0, it.1)), it));
    let (least, (area, nearest)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let ([a, b], count) = (side(area, nearest), outlines[area].len());
    if least <= HAIR * (a[0] - b[0]).hypot(a[1] - b[1]) {
        return None;
    }
    let before = (1..count).take_while(|step| faces(area, nearest + count - step)).count();
    let after = (1..count).take_while(|step| faces(area, nearest + step)).count();
    let run = (nearest + count - before..=nearest + count + after + 1).map(|at| at % count);
    let outline = run.map(|at| areas[area].outline[at]).chain([position]).collect();
    Some(Polygon::new(format!("approach to {}", hub.id), outline, Vec::new()))
}

fn gap(point: Point, [a, b]: [Point; 2]) -> f64 {
    let [along, to] = [b, point].map(|end| [end[0] - a[0], end[1] - a[1]]);
    let share = (along[0] * to[0] + along[1] * to[1]) / (along[0].powi(2) + along[1].powi(2));
    let share = share.clamp(0.0, 1.0);
    (to[0] - share * along[0]).hypot(to[1] - share * along[1])
}
