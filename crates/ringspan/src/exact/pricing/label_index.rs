//! Labels by slot, fill and cost, for finding those that complete another.

use super::context::Context;
use super::labels::Label;
use super::reduced_costs::FORBIDDEN;

/// The binding resource is cut into at most 2 to this power of buckets.
const BUCKET_BITS: u32 = 6;

#[derive(Clone, Copy)]
pub(super) struct Buckets {
    pub max_fill: i64,
    shift: u32,
}

impl Buckets {
    pub fn new(max_fill: i64) -> Self {
        Self { max_fill, shift: (i64::BITS - max_fill.leading_zeros()).saturating_sub(BUCKET_BITS) }
    }

    #[inline]
    pub fn of(self, fill: i64) -> usize {
        (fill >> self.shift) as usize
    }

    #[inline]
    pub fn count(self) -> usize {
        self.of(self.max_fill) + 1
    }
}

pub(super) struct LabelIndex {
    pub buckets: Buckets,
    /// Costs and labels by slot and bucket, cheapest first, and where each such list starts.
    entries: Vec<(i64, u32)>,
    starts: Vec<u32>,
    /// By slot and bucket, the least cost in that bucket or a lower one.
    least: Vec<i64>,
}

impl LabelIndex {
    pub fn new(context: &Context, labels: &[Label], slots: usize, buckets: Buckets) -> Self {
        let cell = |label: &Label| {
            label.slot as usize * buckets.count() + buckets.of(context.fill(label.stats))
        };
        let live = (0..).zip(labels).filter(|entry| !entry.1.is_superseded);
        let mut sorted: Vec<_> = live.map(|(at, it)| (cell(it) as u32, it.cost, at)).collect();
        sorted.sort_unstable();
        let mut starts = vec![0; slots * buckets.count() + 1];
        let mut least = vec![FORBIDDEN; slots * buckets.count()];
        for &(cell, cost, _) in sorted.iter().rev() {
            starts[cell as usize + 1] += 1;
            least[cell as usize] = cost;
        }
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        for row in least.chunks_mut(buckets.count()) {
            (1..row.len()).for_each(|bucket| row[bucket] = row[bucket].min(row[bucket - 1]));
        }
        let entries = sorted.into_iter().map(|entry| (entry.1, entry.2)).collect();
        Self { buckets, entries, starts, least }
    }

    /// By bucket, the least cost of a label in `slot` that is no fuller.
    #[inline]
    pub fn least(&self, slot: usize) -> &[i64] {
        &self.least[slot * self.buckets.count()..][..self.buckets.count()]
    }

    /// Visits the labels in `slot` that may fit `room`, and that stay under `limit` when added to
    /// `cost`. `visit` gets each with that sum, and may lower the limit.
    #[inline]
    pub fn scan(
        &self,
        slot: usize,
        room: i64,
        cost: i64,
        limit: &mut i64,
        mut visit: impl FnMut(u32, i64, &mut i64),
    ) {
        let first = slot * self.buckets.count();
        for cell in (first..first + self.buckets.of(room) + 1).rev() {
            if cost + self.least[cell] >= *limit {
                return;
            }
            let list = self.starts[cell] as usize..self.starts[cell + 1] as usize;
            for &(own, label) in &self.entries[list] {
                if cost + own >= *limit {
                    break;
                }
                visit(label, cost + own, limit);
            }
        }
    }
}
