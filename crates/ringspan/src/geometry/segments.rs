//! Segments that can be searched by where they lie.

use super::boxes::{Bounds, BoxTree};
use super::predicates::Segment;

/// A segment's id is its position in the order given.
#[derive(Clone, Debug, Default)]
pub(crate) struct SegmentIndex {
    segments: Vec<Segment>,
    tree: BoxTree,
}

impl SegmentIndex {
    pub fn new(segments: Vec<Segment>) -> Self {
        let tree = BoxTree::new(segments.iter().map(|&it| Bounds::of(it)).enumerate());
        Self { segments, tree }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Shows `test` each segment within `margin` of `segment`, and some more, until it accepts one.
    pub fn any_near(
        &self,
        segment: Segment,
        margin: f64,
        mut test: impl FnMut(usize) -> bool,
    ) -> bool {
        self.tree.any_near(segment, margin, &mut test)
    }

    /// All that [`any_near`](Self::any_near) would show, in ascending order.
    pub fn near(&self, segment: Segment, margin: f64) -> Vec<usize> {
        let mut ids = Vec::new();
        self.any_near(segment, margin, |id| {
            ids.push(id);
            false
        });
        ids.sort_unstable();
        ids
    }
}
