//! Which polygons of `--area` are to be avoided.

use ringspan::{Area, Polygon};

use super::rings::{Ring, overlap};
use super::{outline_of, points_of};
use crate::error::quoted;
use crate::input::Remarks;
use crate::read::table::columns::Heading;

/// Attributes that may hold a role. A KML file has folders, and a CAD drawing layers.
const ROLES: &str = "role|type|kind|category|class|layer|folder|use|zonetype|areatype";

/// Whole values that mark an obstacle.
const OBSTACLES: &str = "obstacle|obstacles|obstruction|obstructions|exclusion|exclusions|\
    exclusionzone|exclusionzones|exclusionarea|exclusionareas|exclude|excluded|avoid|avoidance|\
    keepout|keepoutzone|nogo|nogozone|nogozones|nogoarea|nogoareas|forbidden|restricted|hole|inner|\
    hindernis|hindernisse|sperrgebiet|ausschluss|obstaculo";

pub(super) fn marks_obstacle(key: &Heading, value: &str) -> bool {
    let says_yes = || ["1", "true", "yes"].iter().any(|yes| value.eq_ignore_ascii_case(yes));
    key.is(ROLES) && Heading::new(value).is(OBSTACLES)
        || key.is("obstacle|isobstacle|avoid|exclude") && says_yes()
}

/// Keeps each hole from being covered by another area that runs over it, and warns of an area
/// within another, which adds nothing and was likely meant as an obstacle.
pub(super) fn settle_nesting(area: &mut Area, remarks: &mut Remarks) {
    /// Every pair is looked at, and a cadastre of more parcels than this has no such slips.
    const MAX_COMPARED: usize = 2000;
    let outlines: Vec<_> = area.inside.iter().map(outline_of).collect();
    let outlines: Vec<_> = outlines.iter().map(|outline| Ring::new(outline)).collect();
    let (mut idle, mut covered) = (Vec::new(), Vec::new());
    for (index, polygon) in area.inside.iter().enumerate() {
        let others = || outlines.iter().enumerate().filter(|it| it.0 != index);
        let holes: Vec<_> = polygon.holes.iter().map(|hole| points_of(hole)).collect();
        let holes: Vec<_> = holes.iter().map(|hole| Ring::new(hole)).collect();
        for (number, hole) in holes.iter().enumerate() {
            // An island in the hole, or a parcel that fills it, is ground of its own.
            if others().any(|(_, other)| overlap(hole, other) && !hole.spans(other)) {
                let name = format!("hole {} of {}", number + 1, polygon.name);
                covered.push(Polygon::new(name, polygon.holes[number].clone(), Vec::new()));
            }
        }
        let is_idle = |(_, other): &(usize, &Ring)| {
            outlines[index].encloses(other)
                && !other.spans(&outlines[index])
                && !holes.iter().any(|hole| overlap(hole, other))
        };
        if outlines.len() <= MAX_COMPARED {
            idle.extend(others().filter(is_idle).map(|(other, _)| (other, index)));
        }
    }
    if let Some(&(inner, outer)) = idle.first() {
        let [inner, outer] = [inner, outer].map(|index| quoted(&area.inside[index].name));
        let more =
            if idle.len() > 1 { format!(" (such pairs: {})", idle.len()) } else { "".into() };
        remarks.warn(format!(
            "the area {inner} lies within {outer}, so it changes nothing{more}; if it is to be \
             avoided, give it the `role` `obstacle`, or give it with --avoid"
        ));
    }
    area.obstacles.extend(covered);
}
