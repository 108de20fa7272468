//! A quick bound on what the rest of a ring can still gain, which prunes the labels.

use super::prices::NEVER;
use super::rings::Rings;
use crate::exact::table::{Table, members};

/// Sizes are counted in at most about this many steps for a whole group.
const MOST_STEPS: i64 = 120;

/// The limit that fills groups first, in whole steps. Every group that the rules allow fits.
pub(super) struct Steps {
    /// By site; at least 1.
    pub sizes: Vec<usize>,
    /// The load in one step, or `None` if sites are counted.
    unit: Option<i64>,
    /// The sites too light for a step, which take one each and so must be given room.
    light: usize,
}

impl Steps {
    pub fn new(table: &Table) -> Self {
        let by_count = i128::from(table.load(table.all())) * table.max_sites as i128
            <= i128::from(table.capacity) * table.sites as i128;
        if by_count {
            return Self { sizes: vec![1; table.sites], unit: None, light: 0 };
        }
        let unit = (table.capacity + MOST_STEPS - 1) / MOST_STEPS;
        let sizes =
            table.demands.iter().map(|demand| (demand / unit).clamp(1, MOST_STEPS + 1) as usize);
        let light = table.demands.iter().filter(|&&demand| demand < unit).count();
        Self { sizes: sizes.collect(), unit: Some(unit), light }
    }

    /// The steps open to further sites, in a group with this load and number of sites so far.
    #[inline]
    pub fn left(&self, table: &Table, load: i64, count: usize) -> usize {
        match self.unit {
            Some(unit) => ((table.capacity - load) / unit) as usize + self.light,
            None => table.max_sites.saturating_sub(count),
        }
    }

    pub fn counts_sites(&self) -> bool {
        self.unit.is_none()
    }
}

/// The cheapest walk from each site to the root within each number of steps, that never turns
/// straight back (Christofides, Mingozzi and Toth's q-paths).
pub(super) struct Horizon {
    sites: usize,
    cheapest: Vec<i64>,
}

impl Horizon {
    pub fn new(rings: &Rings, work: &mut u64) -> Self {
        let (sites, steps) = (rings.table.sites, &rings.context.steps);
        let most = steps.left(rings.table, rings.start.load, rings.start.count.into());
        let mut cheapest = vec![NEVER; (most + 1) * sites];
        // Each cheapest walk's next site, and the cheapest walk with another.
        let mut others = vec![(usize::MAX, NEVER); cheapest.len()];
        for room in 1..=most {
            for site in members(rings.reach).filter(|&site| steps.sizes[site] <= room) {
                let rest = (room - steps.sizes[site]) * sites;
                let (mut best, mut next, mut second) = (rings.end(site), usize::MAX, NEVER);
                for &(other, price) in &rings.links[site] {
                    let (turn, detour) = others[rest + other];
                    let walk = price + if turn == site { detour } else { cheapest[rest + other] };
                    if walk < best {
                        (second, best, next) = (best, walk, other);
                    } else if walk < second {
                        second = walk;
                    }
                }
                cheapest[room * sites + site] = best;
                others[room * sites + site] = (next, second);
                *work += 2 * rings.links[site].len() as u64;
            }
        }
        Self { sites, cheapest }
    }

    /// By site, the least price of a way to the root that starts there and takes at most `steps`.
    #[inline]
    pub fn within(&self, steps: usize) -> &[i64] {
        &self.cheapest[steps * self.sites..][..self.sites]
    }
}
