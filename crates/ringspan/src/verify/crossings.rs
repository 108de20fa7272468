//! On open ground: do links meet only where they end?

use rustc_hash::FxHashSet;

use super::paths::Paths;
use super::segment::{Segment, SegmentIndex};
use super::{Case, Findings, Requirement};
use crate::model::plane::Point;

/// Links touch if they come within this share of the tolerance for rounding.
const TOUCH: f64 = 0.1;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let Some(paths) = case.paths.as_ref().filter(|_| case.problem.rules.no_crossings) else {
        return;
    };
    let index = SegmentIndex::new(paths.segments());
    let mut named = FxHashSet::default();
    for (segment, label) in paths.segments() {
        for (other, other_label) in index.near(segment, paths.tolerance) {
            let later = (other_label > label).then_some((other, other_label));
            let Some((verb, at)) = later.and_then(|it| meeting(paths, (segment, label), it)) else {
                continue;
            };
            let (edge, other) = (label.0, other_label.0);
            if named.insert((edge, other)) {
                findings.broken(Requirement::NoCrossings, || {
                    let other = if edge == other { "itself".into() } else { case.link_name(other) };
                    format!("{} {verb} {other} at {}", case.link_name(edge), paths.spell(at))
                });
            }
        }
    }
}

/// How and where two segments meet, unless that is allowed. Each has its edge and its step in it.
fn meeting(
    paths: &Paths,
    (a, (edge_a, step_a)): (Segment, (usize, usize)),
    (b, (edge_b, step_b)): (Segment, (usize, usize)),
) -> Option<(&'static str, Point)> {
    let touch = TOUCH * paths.tolerance;
    let may_share = |point: Point| match edge_a == edge_b {
        true if step_a + 1 == step_b && point == a.1 => true,
        _ => paths.ends_at(edge_a, point) && paths.ends_at(edge_b, point),
    };
    for (a, b) in [a, Segment(a.1, a.0)].into_iter().flat_map(|a| [(a, b), (a, Segment(b.1, b.0))])
    {
        if a.0 == b.0 && may_share(a.0) {
            let (short, long) = if a.length() <= b.length() { (a, b) } else { (b, a) };
            let overlaps = short.length() > touch && long.gap_to(short.1) <= touch;
            return overlaps.then(|| ("runs along", short.at(0.5)));
        }
    }
    let bridge = a.bridge_to(b);
    let is_at_an_end = [a.gap_to(b.0), a.gap_to(b.1), b.gap_to(a.0), b.gap_to(a.1)]
        .into_iter()
        .any(|gap| gap <= touch);
    (bridge.length() <= touch)
        .then_some((if is_at_an_end { "touches" } else { "crosses" }, bridge.0))
}
