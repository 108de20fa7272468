//! Finds sets of sites that fewer groups enter than their demand needs.

use rustc_hash::FxHashMap;

use super::{Constraint, Pieces, Point, Sum};
use crate::exact::set::{Set, has, members, only};

/// In groups; weaker cuts barely move the bound.
const LEAST_VIOLATION: f64 = 0.01;
/// A grown set this many groups short of violation may still get there by exchanges.
const NEAR_MISS: f64 = 0.5;
/// Steps of the tabu search from each near miss, and for how many a moved site stays put.
const TABU_STEPS: usize = 12;
const TABU_TENURE: usize = 4;
/// A new cut differs from a stronger one in at least this share of their sites.
const LEAST_DIFFERENCE: f64 = 0.1;
/// Among sites tied about equally, a set takes the heavier: a full load counts as this much tie.
const DEMAND_APPEAL: f64 = 0.1;
/// An exchange may leave a set too light to need its groups, at this much in groups, and this
/// much more for each mean site's worth of load that is missing.
const SHORTFALL_FINE: f64 = 0.1;
const FINE_PER_MISSING_SITE: f64 = 0.5;
/// A smaller gain is rounding.
const NOISE: f64 = 1e-9;

/// How strongly a point joins each pair of sites, in groups.
pub(super) struct Ties<'a> {
    pieces: &'a Pieces<'a>,
    neighbours: Vec<Vec<(usize, f64)>>,
}

/// A set that changes one site at a time.
#[derive(Clone)]
pub(super) struct Cluster {
    pub set: Set,
    load: i64,
    /// The groups that enter it.
    pub entering: f64,
    /// Each site's ties to it.
    ties: Vec<f64>,
}

impl<'a> Ties<'a> {
    pub fn new(pieces: &'a Pieces, point: &Point) -> Self {
        let mut neighbours = vec![Vec::new(); pieces.table.sites];
        for &(piece, value) in point {
            let piece = &pieces.all[piece as usize];
            if let (Some(from), Some(to)) = (piece.from(), piece.to()) {
                let tie =
                    value * f64::from(piece.forward + piece.backward) / f64::from(pieces.degree());
                neighbours[from].push((to, tie));
                neighbours[to].push((from, tie));
            }
        }
        Self { pieces, neighbours }
    }

    fn toggle(&self, cluster: &mut Cluster, site: usize) {
        let sign: i32 = if has(cluster.set, site) { -1 } else { 1 };
        cluster.set ^= only(site);
        cluster.load += i64::from(sign) * self.pieces.table.demands[site];
        cluster.entering += f64::from(sign) * (1.0 - cluster.ties[site]);
        for &(other, tie) in &self.neighbours[site] {
            cluster.ties[other] += f64::from(sign) * tie;
        }
    }

    /// Visits the sets that grow from `seed` by the most strongly tied site, up to all sites.
    pub fn grow(&self, seed: usize, mut visit: impl FnMut(&Cluster)) {
        let table = self.pieces.table;
        let mut cluster = Cluster { set: 0, load: 0, entering: 0.0, ties: vec![0.0; table.sites] };
        let (mut next, all) = (Some(seed), table.all());
        let per_demand = DEMAND_APPEAL / table.capacity as f64;
        while let Some(site) = next {
            self.toggle(&mut cluster, site);
            visit(&cluster);
            let appeal = |site: usize| cluster.ties[site] + per_demand * table.demands[site] as f64;
            next = members(all & !cluster.set).max_by(|&a, &b| appeal(a).total_cmp(&appeal(b)));
        }
    }

    pub fn needed(&self, cluster: &Cluster) -> i32 {
        self.pieces.table.groups_needed(cluster.set, cluster.load)
    }

    /// Moves sites in and out, to lessen what enters while the load still needs as many groups.
    fn exchange(&self, mut cluster: Cluster, mut visit: impl FnMut(&Cluster)) {
        let table = self.pieces.table;
        let least_load = i64::from(self.needed(&cluster) - 1).saturating_mul(table.capacity) + 1;
        let per_missing_load =
            FINE_PER_MISSING_SITE * cluster.set.count_ones() as f64 / (cluster.load as f64 + 1.0);
        let mut free_from = vec![0; table.sites];
        for step in 0..TABU_STEPS {
            let mut best = (f64::INFINITY, None);
            for site in (0..table.sites).filter(|&site| free_from[site] <= step) {
                let (change, load) = match has(cluster.set, site) {
                    true => (cluster.ties[site] - 1.0, cluster.load - table.demands[site]),
                    false => (1.0 - cluster.ties[site], cluster.load + table.demands[site]),
                };
                let short = (least_load - load).max(0);
                let score = change
                    + per_missing_load * short as f64
                    + if short > 0 { SHORTFALL_FINE } else { 0.0 };
                if score < best.0 && cluster.set != only(site) {
                    best = (score, Some(site));
                }
            }
            let Some(site) = best.1 else { return };
            self.toggle(&mut cluster, site);
            free_from[site] = step + 1 + TABU_TENURE;
            visit(&cluster);
        }
    }
}

impl Pieces<'_> {
    /// Up to `most` violated capacity cuts, and the work done.
    pub fn capacity_cuts(&self, point: &Point, most: usize) -> (Vec<Constraint>, u64) {
        let ties = Ties::new(self, point);
        let violation = |cluster: &Cluster| f64::from(ties.needed(cluster)) - cluster.entering;
        let mut found = FxHashMap::default();
        let mut starts = 0;
        for seed in 0..self.table.sites {
            // The best set on the way for each number of groups.
            let mut records: Vec<(i32, Cluster)> = Vec::new();
            ties.grow(seed, |cluster| match records.last_mut() {
                Some((needed, record)) if *needed == ties.needed(cluster) => {
                    if cluster.entering < record.entering - NOISE || record.set == only(seed) {
                        record.clone_from(cluster);
                    }
                }
                _ => records.push((ties.needed(cluster), cluster.clone())),
            });
            for (_, record) in
                records.into_iter().filter(|record| violation(&record.1) > -NEAR_MISS)
            {
                if found.insert(record.set, violation(&record)).is_none() {
                    let mut best = (violation(&record), record.set);
                    ties.exchange(record, |cluster| {
                        if violation(cluster) > best.0 + NOISE {
                            best = (violation(cluster), cluster.set);
                        }
                    });
                    found.insert(best.1, best.0);
                    starts += 1;
                }
            }
        }
        let mut violated: Vec<(Set, f64)> =
            found.into_iter().filter(|cut| cut.1 > LEAST_VIOLATION).collect();
        violated.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut chosen: Vec<Set> = Vec::new();
        for (set, _) in violated {
            let differs = |other: &Set| {
                let sites = (set | other)
                    .count_ones()
                    .min(self.table.sites as u32 + 1 - (set & other).count_ones());
                f64::from((set ^ other).count_ones()) >= LEAST_DIFFERENCE * f64::from(sites)
            };
            if chosen.len() < most && chosen.iter().all(differs) {
                chosen.push(set);
            }
        }
        let sites = self.table.sites as u64;
        let work = 3 * sites.pow(3) + 4 * starts * sites * TABU_STEPS as u64;
        (chosen.into_iter().map(|set| self.capacity_cut(set)).collect(), work)
    }

    /// In whichever of its two forms has fewer pieces.
    fn capacity_cut(&self, set: Set) -> Constraint {
        let needed = self.table.groups_needed(set, self.table.load(set));
        let size = set.count_ones() as i32;
        if 3 * size < 2 * self.table.sites as i32 {
            Constraint::at_most(Sum::Inside(set), self.degree() * (size - needed))
        } else {
            let lower = f64::from(self.degree() * needed);
            Constraint { sum: Sum::Entering(set), lower, upper: f64::INFINITY, is_cut: true }
        }
    }
}
