//! Joins two layers of lines where they cross, or nearly touch.

use super::near_misses::{DETOUR, Gaps, find_gaps};
use crate::Error;
use crate::model::ducts::network::{Duct, Network};
use crate::model::ducts::segments::{Foot, SAME_POINT, Segments};
use crate::model::ducts::splitting::split_at;

/// `layer_of` tells of each drawn duct whether it is in the second layer. A gap that is closed is
/// a slip of the pen, and so exists; `scale` makes a length of it. Also counts the joints.
pub(super) fn join(
    mut network: Network,
    layer_of: &[Option<bool>],
    tolerance: f64,
    scale: f64,
) -> Result<(Network, usize), Error> {
    let segments = Segments::new(network.junctions(), network.ducts());
    let is_other_layer = |end: usize, duct: usize| {
        let is_other = |own: Option<bool>| own.is_some() && own != layer_of[duct];
        layer_of[duct].is_some() && network.ducts_at(end).all(|(_, own)| is_other(layer_of[own]))
    };
    let is_close = |&end: &usize| {
        let position = network.junctions()[end].position;
        let near = |at| segments.nearest(at, tolerance, |duct| is_other_layer(end, duct));
        network.ducts_at(end).next().is_some() && position.and_then(near).is_some()
    };
    let ends = (0..network.junctions().len()).filter(is_close);
    let gaps = find_gaps(&network, &segments, ends, tolerance, is_other_layer);
    let mut crossings = segments.crossings(tolerance, |duct| layer_of[duct] == Some(true));
    crossings
        .retain(|feet| is_new_joint(&network, &gaps, feet, layer_of, DETOUR * tolerance * scale));

    let (mut junctions, mut ducts) = network.take_parts();
    let given = junctions.len();
    let feet = gaps.closed.iter().map(|gap| gap.1).chain(crossings.iter().flatten().copied());
    let landings =
        split_at(&mut junctions, &mut ducts, &feet.collect::<Vec<_>>(), |_| String::new());
    let (of_gaps, of_crossings) = landings.split_at(gaps.closed.len());
    let mut same: Vec<usize> = (0..junctions.len()).collect();
    let mut joints = Vec::new();
    for (&(end, foot), &landing) in gaps.closed.iter().zip(of_gaps) {
        joints.push((end, landing, foot.gap));
    }
    joints.extend(of_crossings.chunks(2).map(|pair| (pair[0], pair[1], 0.0)));
    // Where nothing lies between them, a junction that was just made gives way to the other.
    for &(a, b, gap) in &joints {
        let (a, b) = (same[a], same[b]);
        if gap <= SAME_POINT * tolerance && a.max(b) >= given {
            same[a.max(b)] = a.min(b);
        } else {
            ducts.push(Duct { existing: true, ..Duct::new("joint", a, b, gap * scale) });
        }
    }
    let mut index_of: Vec<usize> = (0..given).collect();
    for (old, mut junction) in (given..).zip(junctions.split_off(given)) {
        if same[old] == old {
            junction.id = format!("crossing:{}", junctions.len() - given + 1);
            index_of.push(junctions.len());
            junctions.push(junction);
        } else {
            index_of.push(index_of[same[old]]);
        }
    }
    for duct in &mut ducts {
        (duct.from, duct.to) = (index_of[duct.from], index_of[duct.to]);
    }
    network.origins.waypoints.extend(&index_of[given..]);
    Ok((network.rebuilt(junctions, ducts)?, joints.len()))
}

/// Whether two ducts that cross are on one level, and not yet joined within `reach` of that point.
fn is_new_joint(
    network: &Network,
    gaps: &Gaps,
    [own, other]: &[Foot; 2],
    layer_of: &[Option<bool>],
    reach: f64,
) -> bool {
    let ducts = network.ducts();
    let leads_to = |foot: &Foot, goal: usize| {
        let Duct { from, to, length, .. } = ducts[foot.duct];
        [(from, foot.along), (to, 1.0 - foot.along)].into_iter().any(|(end, share)| {
            let left = reach - share * length;
            left >= 0.0 && gaps.ducts_near(network, end, left).contains(&goal)
        })
    };
    let ends = |foot: &Foot| [ducts[foot.duct].from, ducts[foot.duct].to];
    layer_of[other.duct].is_some()
        && ducts[own.duct].level == ducts[other.duct].level
        && !ends(own).iter().any(|end| ends(other).contains(end))
        && !leads_to(own, other.duct)
        && !leads_to(other, own.duct)
}
