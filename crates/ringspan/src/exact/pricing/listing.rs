//! Lists every ring that could be part of a better design.

use rustc_hash::FxHashMap;

use super::prices::NEVER;
use super::rings::{Label, Labelling, Rings, STOP_INTERVAL, path_of};
use crate::exact::set::{Set, has};
use crate::lp::tree::Stop;

/// Loads fall into this many bands, each with the least price of a way back.
const BANDS: usize = 128;

/// The ways from each site back to the root. Rings are the same in both directions, so these are
/// the paths from the root that pricing settled.
pub(super) struct WaysBack {
    /// By site, cheapest first: price, load beyond the root's own, and sites known to be on it.
    ways: Vec<Vec<(i64, i64, Set)>>,
    /// By band and site, the least price among the ways of that band or a lighter one.
    least: Vec<Vec<i64>>,
    /// A band spans 2 to this power.
    band_bits: u32,
}

impl WaysBack {
    pub fn new(rings: &Rings, labelling: &Labelling) -> Self {
        let sites = rings.table.sites;
        let band_bits = (rings.table.capacity.ilog2() + 1).saturating_sub(BANDS.ilog2());
        let (mut ways, mut least) = (vec![Vec::new(); sites], vec![vec![NEVER; sites]; BANDS]);
        for label in
            labelling.settled.iter().skip(1).map(|&index| &labelling.labels[index as usize])
        {
            let (price, load) = (label.price - rings.start.price, label.load - rings.start.load);
            ways[usize::from(label.site)].push((price, load, label.barred));
            let least = &mut least[(load >> band_bits) as usize][usize::from(label.site)];
            *least = price.min(*least);
        }
        ways.iter_mut().for_each(|ways| ways.sort_unstable_by_key(|way| way.0));
        for (band, site) in (1..BANDS).flat_map(|band| (0..sites).map(move |site| (band, site))) {
            least[band][site] = least[band][site].min(least[band - 1][site]);
        }
        Self { ways, least, band_bits }
    }

    /// Whether a way from `site` is priced under `price`, fits `room` and may avoid `visited`.
    #[inline]
    fn exists(&self, site: usize, price: i64, room: i64, visited: Set, work: &mut u64) -> bool {
        if has(visited, site) || self.least[(room >> self.band_bits) as usize][site] >= price {
            return false;
        }
        let mut cheap = self.ways[site].iter().take_while(|way| way.0 < price);
        cheap.any(|way| {
            *work += 1;
            way.1 <= room && way.2 & visited == 0
        })
    }
}

impl Rings<'_> {
    /// Marks the pieces of every ring priced under `limit`. `None` if `stop` says so.
    pub fn mark_used(
        &self,
        labelling: &Labelling,
        back: &WaysBack,
        limit: i64,
        used: &mut [bool],
        stop: Stop,
        work: &mut u64,
    ) -> Option<()> {
        let mut mark_short =
            |piece: u32| [piece, self.own.open].map(|piece| used[piece as usize] = true);
        for (_, site) in self.short_rings().into_iter().filter(|ring| ring.0 < limit) {
            mark_short(site.map_or(self.own.lone, |site| self.own.doubled[site]));
        }
        used[self.own.open as usize] |= !labelling.rings.is_empty();
        let first_steps = self.first_steps();
        for (place, &index) in labelling.settled.iter().enumerate() {
            if place.is_multiple_of(STOP_INTERVAL) && stop() {
                return None;
            }
            let label = &labelling.labels[index as usize];
            let (from, room) = (usize::from(label.site), self.table.capacity - label.load);
            let steps = if index == 0 { &first_steps } else { &self.links[from] };
            *work += 3 * steps.len() as u64;
            for &(site, price) in steps {
                let piece = if index == 0 {
                    self.own.ends[site]
                } else {
                    self.context.layout.link(from, site)
                };
                if !used[piece as usize] {
                    used[piece as usize] =
                        back.exists(site, limit - label.price - price, room, label.barred, work);
                }
            }
        }
        Some(())
    }

    /// For each set of two or more sites that has a ring priced under `limit`, the path of a ring
    /// that is no longer. `None` if that uses up `labels_left`, or `stop` says so.
    pub fn list(
        &self,
        back: &WaysBack,
        limit: i64,
        labels_left: &mut usize,
        stop: Stop,
        work: &mut u64,
    ) -> Option<Vec<Vec<usize>>> {
        let first_steps = self.first_steps();
        // A label stands for all paths over its sites to its last one. It has the least price of
        // any, and the length and the parent of the shortest.
        let mut labels = vec![self.start];
        let mut known: FxHashMap<(Set, u8), u32> = FxHashMap::default();
        let mut shortest: FxHashMap<Set, (i64, usize)> = FxHashMap::default();
        let mut index = 0;
        while let Some(&label) = labels.get(index) {
            if labels.len() > *labels_left || (index.is_multiple_of(STOP_INTERVAL) && stop()) {
                return None;
            } else if index > 0 && label.count > labels[index - 1].count {
                known.clear();
            }
            if let Some((_, length)) = self.close(&label).filter(|ring| ring.0 < limit) {
                let best = shortest.entry(label.barred).or_insert((length, index));
                *best = (length, index).min(*best);
            }
            let room = self.table.capacity - label.load;
            let steps =
                if index == 0 { &first_steps } else { &self.links[usize::from(label.site)] };
            *work += 100 + 2 * steps.len() as u64;
            for &(site, price) in steps {
                if back.exists(site, limit - label.price - price, room, label.barred, work)
                    && let Some(next) = self.extend(&label, index, site, price)
                {
                    let place =
                        *known.entry((next.barred, next.site)).or_insert(labels.len() as u32);
                    match labels.get_mut(place as usize) {
                        Some(old) => merge(old, next),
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

fn merge(old: &mut Label, new: Label) {
    let price = old.price.min(new.price);
    *old = Label { price, ..if new.length < old.length { new } else { *old } };
}
