//! Noding: edges are split until they meet at their ends only.

use super::boxes::Bounds;
use super::predicates::{
    Meeting, Point, Segment, crossing_point, gap, key, lies_on, meet, projection,
};
use super::segments::SegmentIndex;

/// A rounded crossing may cause another, so it takes rounds; three are rare.
const MAX_ROUNDS: usize = 32;
/// The most points that noding may add.
const MAX_SPLITS: usize = 1_000_000;
/// A crossing this near to an end, as a share of the coordinates, is taken to be that end.
const SNAP: f64 = 64.0 * f64::EPSILON;

/// How many areas, and how many obstacles, cover a point.
pub(super) type Winding = [i32; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub ends: Segment,
    /// What the winding gains from its right to its left.
    pub step: Winding,
}

/// Edges cross so often that noding gave up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TooManyCrossings;

/// The same windings from edges that meet at their ends only. Edges that cancel are left out.
pub(super) fn node(mut edges: Vec<Edge>) -> Result<Vec<Edge>, TooManyCrossings> {
    let snap = SNAP * Bounds::of(edges.iter().flat_map(|edge| edge.ends)).magnitude();
    let mut allowed = MAX_SPLITS;
    for _ in 0..MAX_ROUNDS {
        merge_equal(&mut edges);
        let mut splits = find_splits(&edges, snap, allowed)?;
        if splits.is_empty() {
            return Ok(edges);
        }
        allowed -= splits.len();
        let share = |&(id, at): &(usize, Point)| projection(edges[id].ends, at);
        splits.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| share(a).total_cmp(&share(b)).then(key(a.1).cmp(&key(b.1))))
        });
        for (id, at) in splits {
            let from = std::mem::replace(&mut edges[id].ends[0], at);
            edges.push(Edge { ends: [from, at], step: edges[id].step });
        }
    }
    Err(TooManyCrossings)
}

fn merge_equal(edges: &mut Vec<Edge>) {
    for edge in edges.iter_mut().filter(|edge| edge.ends[0] > edge.ends[1]) {
        *edge = Edge { ends: [edge.ends[1], edge.ends[0]], step: edge.step.map(|step| -step) };
    }
    edges.sort_unstable_by_key(|edge| edge.ends.map(key));
    edges.dedup_by(|edge, kept| {
        let is_same = edge.ends == kept.ends;
        if is_same {
            kept.step = [0, 1].map(|kind| kept.step[kind] + edge.step[kind]);
        }
        is_same
    });
    edges.retain(|edge| edge.step != [0; 2] && edge.ends[0] != edge.ends[1]);
}

/// Each edge that another meets between its ends, with the point.
fn find_splits(
    edges: &[Edge],
    snap: f64,
    allowed: usize,
) -> Result<Vec<(usize, Point)>, TooManyCrossings> {
    let index = SegmentIndex::new(edges.iter().map(|edge| edge.ends).collect());
    let mut splits = Vec::new();
    for (id, &s) in index.segments().iter().enumerate() {
        let overflows = index.any_near(s, 0.0, |other| {
            let t = edges[other].ends;
            match if other > id { meet(s, t) } else { Meeting::Apart } {
                Meeting::Apart => {}
                Meeting::Cross => {
                    let at = crossing_point(s, t);
                    let at = s.into_iter().chain(t).find(|&end| gap(end, at) <= snap).unwrap_or(at);
                    let split = [id, other].into_iter().filter(|&it| !edges[it].ends.contains(&at));
                    splits.extend(split.map(|it| (it, at)));
                }
                Meeting::Touch | Meeting::Overlap => {
                    for (it, edge, ends) in [(id, s, t), (other, t, s)] {
                        let within = |end: &Point| !edge.contains(end) && lies_on(*end, edge);
                        splits.extend(ends.into_iter().filter(within).map(|end| (it, end)));
                    }
                }
            }
            splits.len() > allowed
        });
        if overflows {
            return Err(TooManyCrossings);
        }
    }
    Ok(splits)
}
