//! A quick bound on what the rest of a ring can still gain, which prunes the labels.

use super::prices::NEVER;
use super::rings::Rings;
use crate::exact::set::members;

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
