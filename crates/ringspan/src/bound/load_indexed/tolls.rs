//! What a link gains from the potentials of its ends, once it has paid the cuts' tolls.

use std::ops::Range;

use super::model::LIMIT;
use super::potentials::Potentials;
use super::vector::max_sum;

/// The tolls of the links that leave one site at a time.
pub(super) struct Tolls {
    site: usize,
    /// By capacity cut, its toll if it holds the site.
    held: Vec<i32>,
    net: Vec<i32>,
}

impl Tolls {
    pub fn new(potentials: &Potentials) -> Self {
        Self { site: 0, held: vec![0; potentials.tolls.len()], net: vec![0; potentials.width] }
    }

    pub fn start_at(&mut self, potentials: &Potentials, site: usize) {
        let holding = |site| potentials.pool.holding(site).iter().map(|&cut| cut as usize);
        holding(std::mem::replace(&mut self.site, site)).for_each(|cut| self.held[cut] = 0);
        holding(site).for_each(|cut| self.held[cut] = potentials.tolls[cut]);
    }

    /// The most by which the ends of the link to `other` pay more than its tolls and `cost`, at these
    /// levels; and by level, what `other` pays less the tolls. Huge tolls are taken in part.
    #[inline]
    pub fn excess(
        &mut self,
        potentials: &Potentials,
        leave: &[i32],
        other: usize,
        cost: i32,
        levels: Range<usize>,
    ) -> Option<(i32, &[i32])> {
        let (leave, enter) = (&leave[levels.clone()], &potentials.entering(other)[levels.clone()]);
        let paid = max_sum(leave, enter);
        if paid <= cost {
            return None;
        }
        let shared = potentials.pool.holding(other).iter().map(|&cut| cut as usize);
        let (net, capacity) = (&mut self.net[levels.clone()], potentials.model.levels);
        if potentials.model.topology.has_rings() {
            let toll: i32 = shared.map(|cut| self.held[cut]).sum();
            if paid - toll <= cost {
                return None;
            }
            net.iter_mut().zip(enter).for_each(|(net, enter)| *net = enter - toll);
            for (site, neighbour) in [(self.site, other), (other, self.site)] {
                for toll in
                    potentials.band_tolls(site).iter().filter(|it| it.neighbour == neighbour)
                {
                    for (net, level) in net.iter_mut().zip(levels.start..=capacity) {
                        let due = toll.at(if site == other { level } else { capacity - level });
                        *net = (*net - due).max(-2 * LIMIT);
                    }
                }
            }
        } else {
            net.copy_from_slice(enter);
            for (rate, cut) in
                shared.filter(|&cut| self.held[cut] > 0).map(|cut| potentials.tree_toll(cut))
            {
                for (net, level) in net.iter_mut().zip(levels.start..capacity + 1) {
                    *net -= rate * (cut.leaving(level) - cut.entering(level));
                }
            }
        }
        let paid = max_sum(leave, net);
        (paid > cost).then(|| (paid - cost, &self.net[..]))
    }
}
