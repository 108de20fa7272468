//! Completion bounds: the least reduced cost of the rest of a ring, which prunes the labels.
//!
//! They are the q-paths of Christofides, Mingozzi and Toth, without 2-cycles and on rounded loads.

use super::reduced_costs::FORBIDDEN;
use crate::exact::set::{Set, members};
use crate::exact::table::Table;
use crate::model::GroupStats;

/// A whole group has about this many levels at most.
const MAX_LEVELS: i64 = 64;

/// An edge as a label takes it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub cost: i64,
    /// What the edge and the site at its end take of the binding resource.
    pub fill: i64,
    pub to: u32,
    pub edge: u32,
}

/// The limit that fills groups first, in a few whole levels, so that a table can have a row for
/// each. Every group that the rules allow fits.
pub(super) struct LoadLevels {
    /// By site; at least 1.
    sizes: Vec<usize>,
    /// The load in one level, or `None` if sites are counted.
    unit: Option<i64>,
    /// The sites too light for a level, which take one each and so must be given room.
    light: usize,
}

impl LoadLevels {
    pub fn new(table: &Table) -> Self {
        if table.fills_by_count {
            return Self { sizes: vec![1; table.sites], unit: None, light: 0 };
        }
        let unit = (table.capacity() + MAX_LEVELS - 1) / MAX_LEVELS;
        let size = |demand: &i64| (demand / unit).clamp(1, MAX_LEVELS + 1) as usize;
        let light = table.demands.iter().filter(|&&demand| demand < unit).count();
        Self { sizes: table.demands.iter().map(size).collect(), unit: Some(unit), light }
    }

    /// The levels open to further sites, in a group with these `stats` so far.
    #[inline]
    pub fn left(&self, table: &Table, stats: GroupStats) -> usize {
        match self.unit {
            Some(unit) => ((table.capacity() - stats.load.0) / unit) as usize + self.light,
            None => table.max_sites().saturating_sub(stats.sites as usize),
        }
    }

    /// For each room up to `max_room` and then each site, the least reduced cost of a walk from
    /// that site to the root. `ends` has the last link from each site.
    pub fn completion_bounds(
        &self,
        max_room: usize,
        reachable: Set,
        links: &[Vec<Step>],
        ends: &[Step],
        work: &mut u64,
    ) -> Vec<i64> {
        let sites = links.len();
        let mut cheapest = vec![FORBIDDEN; (max_room + 1) * sites];
        // Each cheapest walk's next site, and the cheapest walk with another.
        let mut others = vec![(usize::MAX, FORBIDDEN); cheapest.len()];
        for room in 1..=max_room {
            for site in members(reachable).filter(|&site| self.sizes[site] <= room) {
                let rest = (room - self.sizes[site]) * sites;
                let (mut best, mut next, mut second) = (ends[site].cost, usize::MAX, FORBIDDEN);
                let onward = &cheapest[rest..rest + sites];
                for &Step { to, cost, .. } in &links[site] {
                    let other = to as usize;
                    if cost + onward[other] >= second {
                        continue;
                    }
                    let (turn, detour) = others[rest + other];
                    let walk = cost + if turn == site { detour } else { onward[other] };
                    if walk < best {
                        (second, best, next) = (best, walk, other);
                    } else if walk < second {
                        second = walk;
                    }
                }
                cheapest[room * sites + site] = best;
                others[room * sites + site] = (next, second);
                *work += 20 + links[site].len() as u64;
            }
        }
        cheapest
    }
}
