//! Warns of the few places that lie far from all others, as a slip in a coordinate leaves them.

use ringspan::{Place, Position};

use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::read::table::Table;

/// A place is far off at this many times the radius of the others.
const FAR: f64 = 30.0;
/// The same, where undoing a usual slip would bring it among them.
const FAR_BY_A_SLIP: f64 = 4.0;
/// Beyond one place in this many, the far ones are an area of their own.
const PLACES_PER_OUTLIER: usize = 10;
/// The centre is the median of about this many places.
const SAMPLE: usize = 1000;

/// `places` are the table's rows.
pub(super) fn warn(table: &Table, places: &[Place], remarks: &mut Remarks) {
    let located = || (0..).zip(places).filter_map(|(row, it)| Some((row, it.position?)));
    let count = located().count();
    if count < 3 {
        return;
    }
    let mut sample: Vec<_> =
        located().step_by(count.div_ceil(SAMPLE)).map(|(_, it)| in_space(it)).collect();
    let centre = [0, 1, 2].map(|axis| {
        let middle = sample.len() / 2;
        sample.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis])).1[axis]
    });
    let away = |position| {
        let parts = in_space(position).into_iter().zip(centre);
        parts.map(|(part, middle)| (part - middle).powi(2)).sum::<f64>().sqrt()
    };
    let mut farthest: Vec<(f64, usize)> = located().map(|(row, it)| (away(it), row)).collect();
    let (most, descending) =
        (count.div_ceil(PLACES_PER_OUTLIER), |a: &(f64, _), b: &(f64, _)| b.0.total_cmp(&a.0));
    farthest.select_nth_unstable_by(most, descending);
    farthest[..most].sort_by(descending);
    // The cause, if the first `outliers` places stand apart from the rest.
    let suspect = |outliers: usize| {
        let ((distance, row), radius) = (farthest[outliers - 1], farthest[outliers].0);
        if radius == 0.0 || distance < FAR_BY_A_SLIP * radius {
            return None;
        }
        let position = places[row].position?;
        let is_on_earth = matches!(position, Position::Earth { .. });
        let [east, north] = position.east_north();
        let slips = [
            ([north, east], "its two coordinates may be swapped"),
            ([-east, north], "its longitude may have the wrong sign"),
            ([east, -north], "its latitude may have the wrong sign"),
        ];
        let undone = |&([lon, lat], _): &([f64; 2], &str)| {
            is_on_earth && away(Position::Earth { lat, lon }) <= 2.0 * radius
        };
        let slip = slips.into_iter().find(undone).map(|(_, slip)| slip);
        let check = (count > 3 && distance > FAR * radius).then_some("check its coordinates");
        slip.or(check).map(|cause| (outliers, row, cause))
    };
    let Some((outliers, row, cause)) = (1..=most).rev().find_map(suspect) else { return };
    let others = quoted_list(farthest[..outliers - 1].iter().map(|&(_, row)| &places[row].id));
    let also = if others.is_empty() { others } else { format!(" (also far off: {others})") };
    remarks.warn(format!(
        "{}, {}: {} lies far from the other places; {cause}{also}",
        table.name,
        table.row_place(row),
        quoted(&places[row].id)
    ));
}

/// On the plane, or on a unit sphere, where the date line is no edge.
fn in_space(position: Position) -> [f64; 3] {
    match position {
        Position::Plane { x, y } => [x, y, 0.0],
        Position::Earth { lat, lon } => {
            let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
                [lon, lat].map(|part| part.to_radians().sin_cos());
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
        }
    }
}
