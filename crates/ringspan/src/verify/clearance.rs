//! On open ground: does each link keep away from the places where it does not end?

use rustc_hash::FxHashSet;

use super::segment::{Segment, SegmentIndex};
use super::{Case, Findings, Requirement};

/// A path may be written with few digits, so it may cut this share off the clearance.
const TOLERANCE: f64 = 1e-4;
/// The plane stretches no length on the Earth by more, in the extent that the rule allows.
const MAX_STRETCH: f64 = 2.0;

pub(super) fn check(case: &Case, findings: &mut Findings) {
    let (Some(paths), Some(clearance)) = (&case.paths, case.problem.clearance()) else { return };
    let places = paths.places.iter().enumerate();
    let index = SegmentIndex::new(places.map(|(node, &at)| (Segment(at, at), node)));
    let least = clearance * (1.0 - TOLERANCE) - paths.tolerance;
    let mut named = FxHashSet::default();
    for (segment, (edge, _)) in paths.segments() {
        for (Segment(place, _), node) in index.near(segment, MAX_STRETCH * clearance) {
            if paths.ends_at(edge, place) {
                continue;
            }
            let [at, nearest] = [place, segment.nearest(place)].map(|it| paths.plane.position(it));
            let gap = at.distance_to(nearest).unwrap_or_default();
            if gap < least && named.insert((edge, node)) {
                findings.broken(Requirement::Clearance, || {
                    let (link, place) = (case.link_name(edge), case.problem.id(node));
                    format!("{link} passes {gap:.3} from `{place}`; the clearance is {clearance}")
                });
            }
        }
    }
}
