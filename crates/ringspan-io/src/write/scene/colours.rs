//! Colours for groups, so that neighbours differ.

use rustc_hash::FxHashMap;

use super::{Point, distance, scatter};
use crate::write::plan::Plan;

/// Okabe and Ito's colours for colour-blind readers, without the yellow that vanishes on white
/// and the black that hubs wear, and with Paul Tol's indigo.
pub(in crate::write) const PALETTE: [&str; 7] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288"];
/// The pairs that are hardest to tell apart as thin lines; neighbours avoid them where they can.
const ALIKE: [[usize; 2]; 4] = [[0, 4], [1, 5], [0, 6], [2, 3]];
/// Keeps coincident and collinear sites in the triangulation; far below a pixel.
const JITTER: f64 = 1e-6;
/// Two groups in one duct lie as close as sites this share of the map apart.
const SHARED_DUCT_GAP: f64 = 0.01;
/// Later rounds find almost nothing to mend.
const ROUNDS: usize = 4;

/// An index into [`PALETTE`] for each group. `ducts` holds each cable's ducts.
pub(in crate::write) fn colours(plan: &Plan, points: &[Point], ducts: &[Vec<usize>]) -> Vec<usize> {
    if plan.groups.len() <= PALETTE.len() {
        return (0..plan.groups.len()).collect();
    }
    let mut closeness = FxHashMap::<[usize; 2], f64>::default();
    let mut meet = |a: usize, b: usize, gap: f64| {
        if a != b {
            *closeness.entry([a.min(b), a.max(b)]).or_default() += 1.0 / (gap + JITTER);
        }
    };
    for [a, b] in neighbouring_places(&points[..plan.places.len()]) {
        if let (Some(one), Some(other)) = (plan.places[a].group, plan.places[b].group) {
            meet(one, other, distance(points[a], points[b]));
        }
    }
    let mut last_group_in = FxHashMap::default();
    for (cable, ducts) in plan.cables.iter().zip(ducts) {
        for other in ducts.iter().filter_map(|duct| last_group_in.insert(duct, cable.group)) {
            meet(cable.group, other, SHARED_DUCT_GAP);
        }
    }
    let mut neighbours = vec![Vec::new(); plan.groups.len()];
    for ([a, b], weight) in closeness {
        neighbours[a].push((b, weight));
        neighbours[b].push((a, weight));
    }
    assign(&neighbours)
}

/// The edges of the Delaunay triangulation.
fn neighbouring_places(points: &[Point]) -> impl Iterator<Item = [usize; 2]> {
    let jittered = |(index, [x, y]): (usize, &Point)| {
        let [right, down] = scatter(index);
        delaunator::Point { x: x + JITTER * right, y: y + JITTER * down }
    };
    let mesh =
        delaunator::triangulate(&points.iter().enumerate().map(jittered).collect::<Vec<_>>());
    (0..mesh.triangles.len()).filter_map(move |edge| {
        let ends = [edge, delaunator::next_halfedge(edge)].map(|edge| mesh.triangles[edge]);
        (edge < mesh.halfedges[edge]).then_some(ends)
    })
}

/// Greedy in smallest-last order, which needs at most six colours where groups do not interleave.
/// Where they do and the palette runs out, the farthest neighbours share.
fn assign(neighbours: &[Vec<(usize, f64)>]) -> Vec<usize> {
    let order = smallest_last(neighbours);
    let mut colours: Vec<Option<usize>> = vec![None; neighbours.len()];
    let mut uses = [0usize; PALETTE.len()];
    for &group in std::iter::repeat_n(&order, ROUNDS).flatten() {
        if let Some(old) = colours[group] {
            uses[old] -= 1;
        }
        let mut near = [0.0; PALETTE.len()];
        for &(other, weight) in &neighbours[group] {
            if let Some(colour) = colours[other] {
                near[colour] += weight;
            }
        }
        let rank = |&colour: &usize| {
            let pairs = ALIKE.iter().filter(|pair| pair.contains(&colour));
            let alike = pairs.filter(|pair| near[pair[0] + pair[1] - colour] > 0.0).count();
            (f64::to_bits(near[colour]), alike, uses[colour])
        };
        let best = (0..PALETTE.len()).min_by_key(rank).unwrap_or(0);
        colours[group] = Some(best);
        uses[best] += 1;
    }
    colours.into_iter().flatten().collect()
}

/// The reverse of the order in which a group with the fewest remaining neighbours is taken away.
fn smallest_last(neighbours: &[Vec<(usize, f64)>]) -> Vec<usize> {
    use std::cmp::Reverse;

    let mut left: Vec<Option<usize>> = neighbours.iter().map(|all| Some(all.len())).collect();
    let mut queue: std::collections::BinaryHeap<_> =
        neighbours.iter().enumerate().map(|(group, all)| Reverse((all.len(), group))).collect();
    let mut order = Vec::with_capacity(neighbours.len());
    while let Some(Reverse((_, group))) = queue.pop() {
        if left[group].take().is_none() {
            continue;
        }
        order.push(group);
        for &(other, _) in &neighbours[group] {
            if let Some(count) = &mut left[other] {
                *count -= 1;
                queue.push(Reverse((*count, other)));
            }
        }
    }
    order.reverse();
    order
}
