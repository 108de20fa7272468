//! Segments, against counting the points that they share on a fine grid.

use rand::RngExt;

use crate::geometry::{Meeting, Segment, SegmentIndex, gap, meet, nearest_on};
use crate::testing::seeded;

fn random_segments(seed: u64, count: usize, size: i32) -> Vec<Segment> {
    let random = &mut seeded(seed);
    let mut point = || [(); 2].map(|()| f64::from(random.random_range(0..=size)));
    (0..count).map(|_| [point(), point()]).collect()
}

#[test]
fn segments_meet_in_the_points_that_they_share() {
    // Two segments on a grid of 3 by 3 cross at a share of their length that is a multiple of this.
    const STEPS: i32 = 840;
    for pair in random_segments(1, 1500, 2).chunks(2) {
        let points = |[a, b]: Segment| {
            let at =
                |step: f64| [0, 1].map(|i| (f64::from(STEPS) * a[i] + step * (b[i] - a[i])) as i32);
            (0..=STEPS).map(|step| at(step.into())).collect::<std::collections::BTreeSet<_>>()
        };
        let shared: Vec<_> = points(pair[0]).intersection(&points(pair[1])).copied().collect();
        let ends = pair.iter().flatten().map(|end| end.map(|it| it as i32 * STEPS));
        let expected = match shared[..] {
            [] => Meeting::Apart,
            [at] if ends.into_iter().any(|end| end == at) => Meeting::Touch,
            [_] => Meeting::Cross,
            _ => Meeting::Overlap,
        };
        assert_eq!(meet(pair[0], pair[1]), expected, "{pair:?}");
    }
}

#[test]
fn the_index_shows_every_near_segment() {
    let segments = random_segments(2, 150, 40);
    let index = SegmentIndex::new(segments.clone());
    for (query, margin) in random_segments(3, 150, 40).into_iter().zip([0.0, 1.5].iter().cycle()) {
        let shown = index.near(query, *margin);
        for (id, &segment) in segments.iter().enumerate() {
            let reaches =
                |s: Segment, t| s.iter().any(|&end| gap(end, nearest_on(t, end)) < *margin);
            let is_near = meet(query, segment) != Meeting::Apart
                || reaches(query, segment)
                || reaches(segment, query);
            assert!(!is_near || shown.contains(&id), "{query:?} {segment:?}");
        }
    }
}
