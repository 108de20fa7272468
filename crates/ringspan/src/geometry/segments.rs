//! Segments that can be searched by where they lie.

use super::boxes::{Bounds, BoxTree};
use super::predicates::Segment;

/// A segment's id is its position in the order given.
#[derive(Clone, Debug, Default)]
pub(crate) struct SegmentIndex {
    segments: Vec<Segment>,
    /// Runs of ids, each longer than the next: the logarithmic method of Bentley and Saxe.
    trees: Vec<BoxTree>,
}

impl SegmentIndex {
    pub fn new(segments: Vec<Segment>) -> Self {
        let tree = BoxTree::new(segments.iter().map(|&it| Bounds::of(it)).enumerate());
        Self { segments, trees: vec![tree] }
    }

    /// Returns its id.
    #[allow(dead_code)]
    pub fn push(&mut self, segment: Segment) -> usize {
        self.segments.push(segment);
        let (mut count, end) = (1, self.segments.len());
        while let Some(tree) = self.trees.pop_if(|tree| tree.ids().len() <= count) {
            count += tree.ids().len();
        }
        let boxes = (end - count..end).map(|id| (id, Bounds::of(self.segments[id])));
        self.trees.push(BoxTree::new(boxes));
        end - 1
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
        self.trees.iter().any(|tree| tree.any_near(segment, margin, &mut test))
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
