//! Rank-1 cuts with limited memory, and their separation.
//!
//! Give a few sites the weights w/p. Each site is visited once, so the groups' weights, each rounded
//! down, sum to at most Σ w/p rounded down. Three halves make the subset-row cut. A cut *remembers*
//! some links; a column is split at the others and each part rounded down alone. That can only lower
//! its coefficient, and spares pricing from telling most labels apart.

use rustc_hash::FxHashSet;

use super::column::Column;
use crate::exact::set::{Set, has, members, only, set_of};
use crate::lp::subset_rows::{Triple, triples};
use crate::params::params;

params! { const PARAMS: RankOneParams {
    /// A weaker cut is not worth a row.
    min_rank_one_violation: f64 = 0.05,
    /// New cuts in one round that may share a site, so that they spread over the problem.
    cuts_per_site: u8 = 4,
    /// A triple's sites are among this many that share the most columns with one of them.
    partners: usize = 24,
    /// Larger cuts are sought from triples that are within this of violation,
    max_slack: f64 = 0.15,
    /// of which this many may share a site.
    seeds_per_site: usize = 12,
    /// A larger cut slows the program more, so its violation counts this much.
    large_cut_weight: f64 = 0.9,
}}

/// The weights and divisors of the cuts on four and five sites that are sought.
const PATTERNS: [(&[u8], u8); 4] =
    [(&[2, 1, 1, 1], 3), (&[1, 1, 1, 1, 1], 3), (&[1, 1, 1, 1, 1], 2), (&[2, 2, 1, 1, 1], 3)];
/// A smaller gain is rounding.
const TOLERANCE: f64 = 1e-6;

/// What a new cut remembers of the columns that violate it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Memory {
    Links,
    /// All links among their sites, which takes fewer rounds of cuts and more labels.
    Sites,
}

#[derive(Clone)]
pub(super) struct RankOneCut {
    /// Sites in order, each with a weight below `divisor`.
    pub weights: Vec<(usize, u8)>,
    /// 2 or 3.
    pub divisor: u8,
    sites: Set,
    /// By site, the links that it remembers.
    pub memory: Vec<Set>,
}

impl RankOneCut {
    /// A cut that remembers only the links among its own sites, of `count` in all.
    pub fn new(mut weights: Vec<(usize, u8)>, divisor: u8, count: usize) -> Self {
        weights.sort_unstable();
        let sites = set_of(weights.iter().map(|entry| entry.0));
        let own = |site| if has(&sites, site) { sites } else { Set::EMPTY };
        Self { weights, divisor, sites, memory: (0..count).map(own).collect() }
    }

    pub fn side(&self) -> i32 {
        (self.weights.iter().map(|entry| entry.1).sum::<u8>() / self.divisor).into()
    }

    fn weight(&self, site: usize) -> u32 {
        self.weights.iter().find(|entry| entry.0 == site).map_or(0, |entry| entry.1.into())
    }

    /// The coefficient with nothing forgotten.
    pub fn full_coefficient(&self, column: &Column) -> i32 {
        if !column.sites.meets(self.sites) {
            return 0;
        }
        let own = column.visits().filter(|&site| has(&self.sites, site));
        (own.map(|site| self.weight(site)).sum::<u32>() / u32::from(self.divisor)) as i32
    }

    /// A spoked ring forgets nothing of the cuts on its gateway, so that it is the same from both
    /// ends.
    fn is_on_gateway(&self, column: &Column) -> bool {
        column.gateway.is_some_and(|gateway| has(&self.sites, gateway))
    }

    pub fn coefficient(&self, column: &Column) -> i32 {
        let full = self.full_coefficient(column);
        if full == 0 || self.is_on_gateway(column) {
            return full;
        }
        let sums = self.sums(column, |[a, b]| has(&self.memory[a], b));
        sums.iter().map(|sum| sum / u32::from(self.divisor)).sum::<u32>() as i32
    }

    /// By stop, its weight and the remainders that reach it over the links that `remembers` names.
    fn sums(&self, column: &Column, remembers: impl Fn([usize; 2]) -> bool) -> Vec<u32> {
        let mut sums: Vec<u32> =
            column.stops.iter().map(|it| self.weight(it.site.into())).collect();
        for (at, _) in column.links().rev().filter(|link| remembers(link.1)) {
            sums[usize::from(column.stops[at].parent)] += sums[at] % u32::from(self.divisor);
        }
        sums
    }

    /// Remembers the links that give `column` its full coefficient.
    pub fn remember(&mut self, column: &Column) {
        if self.full_coefficient(column) == 0 || self.is_on_gateway(column) {
            return;
        }
        let (sums, divisor) = (self.sums(column, |_| true), u32::from(self.divisor));
        // By stop, whether a remainder that reaches it will count.
        let mut counts: Vec<bool> = sums.iter().map(|&sum| sum >= divisor).collect();
        for (at, [a, b]) in column.links() {
            if !sums[at].is_multiple_of(divisor) && counts[usize::from(column.stops[at].parent)] {
                counts[at] = true;
                self.memory[a] |= only(b);
                self.memory[b] |= only(a);
            }
        }
    }

    /// Remembers every link between two sites that have a remembered one.
    fn close_memory(&mut self) {
        let all = self.memory.iter().fold(Set::EMPTY, |all, &others| all | others);
        members(all).for_each(|site| self.memory[site] = all);
    }
}

/// The search for violated cuts, by local search over their sites.
pub(super) struct Separator<'a> {
    /// The columns with a fractional value.
    support: Vec<(&'a Column, f64)>,
    /// By site, the places in `support` that visit it.
    columns_of: Vec<Vec<usize>>,
    /// The sites in hand and their weights, and by column the sum of those that it holds.
    chosen: Vec<(usize, u8)>,
    sums: Vec<u8>,
    gains: Vec<f64>,
    is_counted: Vec<bool>,
    pub work: u64,
}

/// A score, and a cut's weights and divisor.
type Found = (f64, Vec<(usize, u8)>, u8);

impl<'a> Separator<'a> {
    pub fn new(sites: usize, support: impl Iterator<Item = (&'a Column, f64)>) -> Self {
        let support: Vec<_> = support.filter(|entry| entry.1 < 1.0 - TOLERANCE).collect();
        let mut columns_of = vec![Vec::new(); sites];
        for (place, (column, _)) in support.iter().enumerate() {
            members(column.sites).for_each(|site| columns_of[site].push(place));
        }
        let (sums, is_counted) = (vec![0; support.len()], vec![false; support.len()]);
        let (chosen, gains) = (Vec::new(), vec![0.0; sites]);
        Self { support, columns_of, chosen, sums, gains, is_counted, work: 0 }
    }

    /// Up to `most` violated cuts. One that is among the `known` gains their memory too.
    pub fn separate(
        &mut self,
        most: usize,
        memory: Memory,
        known: &[&RankOneCut],
    ) -> Vec<RankOneCut> {
        let sites = self.columns_of.len();
        let values = Vec::from_iter(self.support.iter().map(|entry| entry.1));
        let (triples, work) =
            triples(&self.columns_of, &values, PARAMS.partners, -PARAMS.max_slack);
        self.work += work;
        let halves = |it: &Triple| (it.0, it.1.map(|site| (site, 1)).to_vec(), 2);
        let violated = triples.iter().take_while(|it| it.0 > PARAMS.min_rank_one_violation);
        let mut found: Vec<Found> = violated.map(halves).collect();
        let (mut seeded, mut larger) = (vec![0; sites], Vec::new());
        for (turn, (_, triple)) in triples.iter().enumerate() {
            if triple.iter().any(|&site| seeded[site] == PARAMS.seeds_per_site) {
                continue;
            }
            triple.iter().for_each(|&site| seeded[site] += 1);
            for (weights, divisor) in PATTERNS {
                let start = (0..3).map(|place| triple[(place + turn) % 3]);
                larger.extend(self.improve(start, weights, divisor));
            }
        }
        found.extend(larger);
        found.extend((0..sites).filter_map(|site| self.single(site)));
        found.retain(|cut| cut.0 > PARAMS.min_rank_one_violation);
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut uses, mut cuts) = (vec![0; sites], Vec::<RankOneCut>::new());
        // Sites that always go together give cuts that are all alike.
        let mut seen = FxHashSet::default();
        for (_, weights, divisor) in found {
            if cuts.len() == most || weights.iter().any(|it| uses[it.0] == PARAMS.cuts_per_site) {
                continue;
            }
            let mut cut = RankOneCut::new(weights, divisor, sites);
            let entries: Vec<i32> =
                self.support.iter().map(|it| cut.full_coefficient(it.0)).collect();
            self.work += 2000 + 10 * entries.len() as u64;
            if seen.insert(entries) {
                cut.weights.iter().for_each(|entry| uses[entry.0] += 1);
                self.fill_memory(&mut cut, memory, known);
                cuts.push(cut);
            }
        }
        cuts
    }

    fn fill_memory(&self, cut: &mut RankOneCut, memory: Memory, known: &[&RankOneCut]) {
        self.support.iter().for_each(|entry| cut.remember(entry.0));
        for old in known.iter().filter(|it| it.weights == cut.weights && it.divisor == cut.divisor)
        {
            cut.memory.iter_mut().zip(&old.memory).for_each(|(own, &old)| *own |= old);
        }
        if memory == Memory::Sites {
            cut.close_memory();
        }
    }

    /// The cut that forbids two visits to `site`.
    fn single(&self, site: usize) -> Option<Found> {
        let columns = self.columns_of[site].iter().map(|&place| self.support[place]);
        let repeats = |column: &Column| column.visits().filter(|&it| it == site).count() / 2;
        let violation: f64 = columns.map(|(column, value)| repeats(column) as f64 * value).sum();
        (violation > 0.0).then(|| (violation, vec![(site, 1)], 2))
    }

    /// Completes `start` to a site for each of `weights`, and swaps sites while that helps.
    fn improve(
        &mut self,
        start: impl Iterator<Item = usize>,
        weights: &[u8],
        divisor: u8,
    ) -> Option<Found> {
        start.zip(weights).for_each(|(site, &weight)| self.choose(site, weight));
        for &weight in &weights[self.chosen.len()..] {
            if let Some((_, site)) = self.best_addition(weight, divisor) {
                self.choose(site, weight);
            }
        }
        let mut settled = 1;
        while settled < weights.len() && self.chosen.len() == weights.len() {
            let (old, weight) = self.drop(0);
            let best = self.best_addition(weight, divisor);
            let better = best.filter(|best| best.0 > self.gains[old] + TOLERANCE);
            settled = if better.is_some() { 1 } else { settled + 1 };
            self.choose(better.map_or(old, |best| best.1), weight);
        }
        let terms = self.sums.iter().zip(&self.support);
        let sum: f64 = terms.map(|(sum, entry)| f64::from(sum / divisor) * entry.1).sum();
        let violation = sum - f64::from(weights.iter().sum::<u8>() / divisor);
        let chosen: Vec<_> = (0..self.chosen.len()).map(|_| self.drop(0)).collect();
        (chosen.len() == weights.len()).then_some((
            PARAMS.large_cut_weight * violation,
            chosen,
            divisor,
        ))
    }

    fn choose(&mut self, site: usize, weight: u8) {
        self.columns_of[site].iter().for_each(|&place| self.sums[place] += weight);
        self.chosen.push((site, weight));
    }

    fn drop(&mut self, at: usize) -> (usize, u8) {
        let (site, weight) = self.chosen.remove(at);
        self.columns_of[site].iter().for_each(|&place| self.sums[place] -= weight);
        (site, weight)
    }

    /// The site that would raise the cut's left side most, and by how much. Leaves each site's gain
    /// in `gains`.
    fn best_addition(&mut self, weight: u8, divisor: u8) -> Option<(f64, usize)> {
        self.gains.fill(0.0);
        self.is_counted.fill(false);
        for &place in self.chosen.iter().flat_map(|entry| &self.columns_of[entry.0]) {
            let remainder = if divisor == 2 { self.sums[place] % 2 } else { self.sums[place] % 3 };
            if remainder + weight >= divisor
                && !std::mem::replace(&mut self.is_counted[place], true)
            {
                let (column, value) = self.support[place];
                members(column.sites).for_each(|site| self.gains[site] += value);
                self.work += 15 + 2 * column.stops.len() as u64;
            }
        }
        self.chosen.iter().for_each(|entry| self.gains[entry.0] = 0.0);
        self.work += 100 + 2 * self.gains.len() as u64;
        let mut best = (0.0, 0);
        for (site, &gain) in self.gains.iter().enumerate() {
            if gain > best.0 {
                best = (gain, site);
            }
        }
        (best.0 > 0.0).then_some(best)
    }
}
