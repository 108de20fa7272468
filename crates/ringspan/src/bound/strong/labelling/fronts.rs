//! Labels, made in order of weight, and at each site those that no other dominates.

use std::ops::Range;

use super::round::penalty;

/// Ceilings are kept for this many ranges of length.
const LENGTH_BUCKETS: usize = 32;
/// Partial pricing takes lengths as equal within one part in so many of the limit.
const LEEWAY_PARTS: usize = 24;
/// No label's cost falls below this, so that sums stay within 32 bits.
pub(super) const FLOOR: i32 = -(1 << 28);
/// The parent of a label that has none.
pub(super) const NONE: u32 = u32::MAX;

/// Part of a group, up to a site whose own weight and visit are not yet counted.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub cost: i32,
    /// Measured so that it never falls along a link, and 0 where length has no limit.
    pub length: i32,
    pub memory: u32,
    /// The cuts whose dual the next visit to one of their sites pays.
    pub odd: u64,
    /// The label that it extends, or the two that it merges.
    pub parents: [u32; 2],
    pub site: u16,
    pub level: u16,
    /// The held group that it has sites of, this one included, or 0.
    pub held: u16,
}

impl Label {
    /// Whether every way to complete `other` completes this too, at no more cost. It is no heavier.
    #[inline]
    fn dominates(&self, other: &Self, duals: &[i32; 64], leeway: Leeway) -> bool {
        (self.memory & !other.memory == 0) & (self.length <= other.length + leeway.length)
            && (self.held == 0 || self.held == other.held)
            && self.cost + penalty(duals, self.odd & !other.odd & leeway.cuts) <= other.cost
    }
}

/// What partial pricing overlooks when it compares two labels.
#[derive(Clone, Copy)]
struct Leeway {
    length: i32,
    /// The cuts that still count.
    cuts: u64,
}

/// The held group of two parts together; `None` if they have different ones.
#[inline]
pub(super) fn held_together(a: u16, b: u16) -> Option<u16> {
    (a == 0 || b == 0 || a == b).then_some(a.max(b))
}

pub(super) struct Fronts {
    /// All that were not dominated on their own level.
    pub labels: Vec<Label>,
    /// By site, in order of cost.
    fronts: Vec<Vec<Label>>,
    /// By range of length and site, the cost from which any label is dominated.
    ceilings: Vec<Vec<i32>>,
    bucket_bits: u32,
    leeway: Leeway,
    changed: Vec<u16>,
    is_changed: Vec<bool>,
    pub work: u64,
}

impl Fronts {
    /// No label is longer than `max_length`.
    pub fn new(sites: usize, max_length: Option<i32>, in_full: bool) -> Self {
        let longest = max_length.unwrap_or(0).max(0) as usize;
        let bucket_bits = (longest / LENGTH_BUCKETS + 1).next_power_of_two().ilog2();
        Self {
            labels: Vec::new(),
            fronts: vec![Vec::new(); sites],
            ceilings: vec![vec![i32::MAX; sites]; (longest >> bucket_bits) + 1],
            bucket_bits,
            leeway: match in_full {
                true => Leeway { length: 0, cuts: u64::MAX },
                false => Leeway { length: (longest / LEEWAY_PARTS) as i32, cuts: 0 },
            },
            changed: Vec::new(),
            is_changed: vec![false; sites],
            work: 0,
        }
    }

    /// By site, the cost from which a label of this length or more is dominated.
    #[inline]
    pub fn ceilings(&self, length: i32) -> &[i32] {
        &self.ceilings[length as usize >> self.bucket_bits]
    }

    /// Keeps `label` unless it is dominated. No label so far is heavier. `duals` are those of the
    /// cuts at its site, and `held` is that site's group.
    #[inline]
    pub fn offer(&mut self, label: Label, duals: &[i32; 64], held: u16) {
        let site = usize::from(label.site);
        if label.cost >= self.ceilings(label.length)[site] {
            return;
        }
        let (front, mut place) = (&mut self.fronts[site], 0);
        while let Some(other) = front.get(place).filter(|other| other.cost <= label.cost) {
            if other.dominates(&label, duals, self.leeway) {
                self.work += 4 + place as u64;
                return;
            }
            place += 1;
        }
        self.work += 24 + 2 * front.len() as u64;
        let mut spare = label;
        let mut kept = place;
        for at in place..front.len() {
            let other = front[at];
            if !label.dominates(&other, duals, self.leeway) {
                (front[kept], spare, kept) = (spare, other, kept + 1);
            }
        }
        front.truncate(kept);
        front.push(spare);
        if label.memory == 0 && label.held == held {
            let ceiling = label.cost + penalty(duals, label.odd & self.leeway.cuts);
            let longer = ((label.length - self.leeway.length).max(0) as usize)
                .div_ceil(1 << self.bucket_bits);
            for ceilings in self.ceilings.iter_mut().skip(longer) {
                ceilings[site] = ceilings[site].min(ceiling);
            }
        }
        if !std::mem::replace(&mut self.is_changed[site], true) {
            self.changed.push(label.site);
        }
    }

    /// Ends a level, and tells `added` each site with new labels and where they are, in order of cost.
    pub fn close_level(&mut self, level: usize, mut added: impl FnMut(usize, Range<usize>)) {
        for site in self.changed.drain(..).map(usize::from) {
            let first = self.labels.len();
            self.is_changed[site] = false;
            self.labels
                .extend(self.fronts[site].iter().filter(|it| usize::from(it.level) == level));
            self.work += 12 + self.fronts[site].len() as u64 / 2;
            added(site, first..self.labels.len());
        }
    }
}

/// Shortens `lengths`, which are those of direct links from one place, to shortest paths (Dijkstra).
pub(super) fn shorten(lengths: &mut [i32], link: impl Fn(usize, usize) -> i32) {
    let mut open = Vec::from_iter(0..lengths.len());
    while let Some(nearest) = (0..open.len()).min_by_key(|&at| lengths[open[at]]) {
        let from = open.swap_remove(nearest);
        open.iter().for_each(|&to| lengths[to] = lengths[to].min(lengths[from] + link(from, to)));
    }
}
