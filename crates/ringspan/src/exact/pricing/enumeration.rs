//! Route enumeration: lists every ring whose reduced cost leaves it a place in a better design.

use rustc_hash::FxHashMap;

use super::labelling::{Label, Labeller, Labelling, STOP_INTERVAL, path_of};
use super::reduced_costs::FORBIDDEN;
use crate::exact::set::{Set, has};
use crate::lp::branch_and_bound::Stop;

/// Loads fall into this many buckets, each with the least reduced cost of a path back.
const BUCKETS: usize = 128;

/// The paths from each site back to the root. Rings are the same in both directions, so these are
/// the paths from the root that pricing settled. For chains they are those from its mate.
pub(super) struct BackwardLabels {
    /// By site, cheapest first: cost, load beyond the root's own, and sites known to be on it.
    paths: Vec<Vec<(i64, i64, Set)>>,
    /// By bucket and site, the least cost among the paths of that bucket or a lighter one.
    least: Vec<Vec<i64>>,
    /// A bucket spans 2 to this power.
    bucket_bits: u32,
}

impl BackwardLabels {
    pub fn new(root: &Labeller, labelling: &Labelling) -> Self {
        let sites = root.table.sites;
        let bucket_bits = (root.table.capacity().ilog2() + 1).saturating_sub(BUCKETS.ilog2());
        let (mut paths, mut least) =
            (vec![Vec::new(); sites], vec![vec![FORBIDDEN; sites]; BUCKETS]);
        for &index in labelling.settled.iter().skip(1) {
            let label = &labelling.labels[index as usize];
            let (cost, load) = (label.cost - root.start.cost, label.load - root.start.load);
            paths[usize::from(label.site)].push((cost, load, label.visited));
            let least = &mut least[(load >> bucket_bits) as usize][usize::from(label.site)];
            *least = cost.min(*least);
        }
        paths.iter_mut().for_each(|paths| paths.sort_unstable_by_key(|path| path.0));
        for at in 1..BUCKETS {
            (0..sites).for_each(|site| least[at][site] = least[at][site].min(least[at - 1][site]));
        }
        Self { paths, least, bucket_bits }
    }

    /// Whether a path from `site` is under `cost`, fits `room` and may avoid `visited`.
    #[inline]
    fn exists(&self, site: usize, cost: i64, room: i64, visited: Set, work: &mut u64) -> bool {
        if has(&visited, site) || self.least[(room >> self.bucket_bits) as usize][site] >= cost {
            return false;
        }
        let mut cheap = self.paths[site].iter().take_while(|path| path.0 < cost);
        cheap.any(|path| {
            *work += 1;
            path.1 <= room && !path.2.meets(visited)
        })
    }
}

impl Labeller<'_> {
    /// Reduced-cost fixing: marks the edges of every ring under `threshold`. `None` if `stop` says
    /// so.
    pub fn mark_usable(
        &self,
        labelling: &Labelling,
        back: &BackwardLabels,
        threshold: i64,
        used: &mut [bool],
        stop: Stop,
        work: &mut u64,
    ) -> Option<()> {
        let mut mark_short =
            |edge: u32| [edge, self.own.open].map(|edge| used[edge as usize] = true);
        for (_, site) in self.short_rings().into_iter().filter(|ring| ring.0 < threshold) {
            mark_short(site.map_or(self.own.lone, |site| self.own.doubled[site]));
        }
        let edges = &self.context.index;
        used[self.own.open as usize] |= !labelling.rings.is_empty();
        for (place, &index) in labelling.settled.iter().enumerate() {
            if place.is_multiple_of(STOP_INTERVAL) && stop() {
                return None;
            }
            let label = &labelling.labels[index as usize];
            let (from, room) = (usize::from(label.site), self.table.capacity() - label.load);
            *work += 3 * self.steps(label).len() as u64;
            for &(site, cost) in self.steps(label) {
                let edge = if index == 0 { self.own.ends[site] } else { edges.link(from, site) };
                if !used[edge as usize] {
                    used[edge as usize] =
                        back.exists(site, threshold - label.cost - cost, room, label.visited, work);
                }
            }
        }
        Some(())
    }

    /// For each set of two or more sites that has a ring under `threshold`, the path of a ring
    /// that is no longer. `None` if that uses up `labels_left`, or `stop` says so.
    pub fn enumerate(
        &self,
        back: &BackwardLabels,
        threshold: i64,
        labels_left: &mut usize,
        stop: Stop,
        work: &mut u64,
    ) -> Option<Vec<Vec<usize>>> {
        // A label stands for all paths over its sites to its last one. It has the least cost of
        // any, and the length and the parent of the shortest.
        let mut labels = vec![self.start];
        let mut known: FxHashMap<(Set, u16), u32> = FxHashMap::default();
        let mut shortest: FxHashMap<Set, (i64, usize)> = FxHashMap::default();
        let mut index = 0;
        while let Some(&label) = labels.get(index) {
            if labels.len() > *labels_left || (index.is_multiple_of(STOP_INTERVAL) && stop()) {
                return None;
            } else if index > 0 && label.count > labels[index - 1].count {
                known.clear();
            }
            if let Some((_, length)) = self.close(&label).filter(|ring| ring.0 < threshold) {
                let best = shortest.entry(label.visited).or_insert((length, index));
                *best = (length, index).min(*best);
            }
            let (room, steps) = (self.table.capacity() - label.load, self.steps(&label));
            *work += 100 + 2 * steps.len() as u64;
            for &(site, cost) in steps {
                if back.exists(site, threshold - label.cost - cost, room, label.visited, work)
                    && let Some(next) = self.extend(&label, index, site, cost)
                {
                    let place =
                        *known.entry((next.visited, next.site)).or_insert(labels.len() as u32);
                    match labels.get_mut(place as usize) {
                        Some(old) if next.length < old.length => {
                            *old = Label { cost: old.cost.min(next.cost), ..next }
                        }
                        Some(old) => old.cost = old.cost.min(next.cost),
                        None => labels.push(next),
                    }
                }
            }
            index += 1;
        }
        *labels_left -= labels.len();
        let mut ends: Vec<usize> = shortest.into_values().map(|ring| ring.1).collect();
        ends.sort_unstable();
        Some(ends.into_iter().map(|end| path_of(&labels, end)).collect())
    }
}
