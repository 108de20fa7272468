//! Finds violated cuts in near-linear time, by growing sets of several sizes along the flow.

use std::collections::BinaryHeap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::cuts::{Cut, Remainder};
use super::model::{Model, PARTS};
use super::two_cycles::{BANDS, TwoCycleCut};
use super::variable::{End, Kind, Variable};
use crate::bound::packing::groups_needed;
use crate::model::Load;
use crate::params::params;

params! { const PARAMS: SeparationParams {
    /// A set that is left less than this short of its need is not worth a row.
    min_violation: f32 = 0.05,
    min_two_cycle_violation: f32 = 0.02,
    /// Each size of set is this many times the one before.
    size_ratio: usize = 4,
    /// Sizes end once they hold so many groups, within this range. Larger sets add little.
    max_groups: f32 = 6.0,
    largest: (usize, usize) = (128, 2048),
    /// The sets of one size are grown from enough seeds to cover the sites so many times.
    coverage: usize = 2,
    /// The part of a new set that may lie in others of its size and round.
    max_overlap: f32 = 0.6,
}}

/// Loads are told apart this finely while a set grows.
const BINS: usize = 32;

/// A fractional design as values on links.
pub(super) struct Flow<'a> {
    model: &'a Model<'a>,
    /// By site, how often a group leaves it.
    exits: Vec<f32>,
    /// By site: its value as a gateway, and that value times the ring's weight.
    gateways: Vec<[f32; 2]>,
    links: Vec<Vec<(u32, f32)>>,
    ends: Vec<Vec<(End, f32)>>,
}

impl<'a> Flow<'a> {
    pub fn new(model: &'a Model, variables: &[Vec<Variable>]) -> Self {
        let (count, end) = (model.len(), 1.0 / model.topology.connectivity() as f32);
        let (mut exits, mut gateways) = (vec![0.0; count], vec![[0.0; 2]; count]);
        let mut links: Vec<Vec<(u32, f32)>> = vec![Vec::new(); count];
        let mut ends = vec![Vec::new(); count];
        for (site, variables) in variables.iter().enumerate() {
            for &Variable { kind, value, .. } in variables.iter().filter(|it| it.value > 0.0) {
                kind.ends(site).for_each(|(site, end)| ends[site].push((end, value)));
                match kind {
                    Kind::Link { to, .. } => {
                        exits[site] += end * value;
                        exits[to as usize] += (1.0 - end) * value;
                        for (a, b) in [(site, to), (to as usize, site as u32)] {
                            match links[a].iter_mut().find(|link| link.0 == b) {
                                Some(link) => link.1 += value,
                                None => links[a].push((b, value)),
                            }
                        }
                    }
                    Kind::Spoke { .. } => exits[site] += end * value,
                    Kind::Lone => exits[site] += value,
                    Kind::Gateway { others } => {
                        let weight = usize::from(others) * PARTS + model.weights[site];
                        gateways[site][0] += value;
                        gateways[site][1] += value * weight as f32;
                    }
                    Kind::Leaf | Kind::Merge { .. } => {}
                }
            }
        }
        // A site that is not yet fully visited is a matter for its own row.
        exits.iter_mut().for_each(|exits| *exits = exits.max(1.0));
        Self { model, exits, gateways, links, ends }
    }

    /// Violated cuts that are not `known`. `round` varies the search.
    pub fn separate(&self, round: usize, known: &[Cut]) -> Vec<Cut> {
        let count = self.model.len();
        let largest = ((PARAMS.max_groups * self.model.group_size()) as usize)
            .clamp(PARAMS.largest.0, PARAMS.largest.1)
            .min(count);
        let sizes = std::iter::successors(Some(2), |&size| {
            (size < largest).then_some(size * PARAMS.size_ratio)
        });
        let known: FxHashSet<&Cut> = known.iter().collect();
        let of_size = |size: usize| {
            let spacing = (size / PARAMS.coverage).clamp(1, count);
            let mut set = GrowingSet::new(self);
            // A prime, so that the seeds of consecutive rounds lie apart.
            let seeds = (round * 7919 % spacing..count).step_by(spacing);
            let mut found: Vec<_> = seeds.filter_map(|seed| set.grow(seed, size)).collect();
            found.sort_by(|a, b| b.0.total_cmp(&a.0));
            // Overlapping sets mostly cut off the same point.
            let mut is_taken = vec![false; count];
            let fresh = |(_, sites): (f32, Vec<u32>)| {
                let taken = sites.iter().filter(|&&site| is_taken[site as usize]).count();
                let cut = (taken as f32 <= PARAMS.max_overlap * sites.len() as f32)
                    .then(|| Cut::capacity(self.model, sites))?;
                let cut = Some(cut).filter(|cut| !known.contains(cut))?;
                cut.sites().iter().for_each(|&site| is_taken[site as usize] = true);
                Some(cut)
            };
            found.into_iter().filter_map(fresh).collect::<Vec<_>>()
        };
        let at_sites = (0..if self.model.topology.has_rings() { count } else { 0 })
            .into_par_iter()
            .with_min_len(1024);
        let mut cuts: Vec<Cut> = at_sites.flat_map_iter(|it| self.two_cycles(it, &known)).collect();
        cuts.par_extend(sizes.collect::<Vec<_>>().into_par_iter().flat_map_iter(of_size));
        cuts
    }

    /// The most violated new cut for each link at `site`.
    fn two_cycles(&self, site: usize, known: &FxHashSet<&Cut>) -> impl Iterator<Item = Cut> {
        let least = PARAMS.min_two_cycle_violation;
        self.links[site].iter().filter(move |link| link.1 > least).filter_map(
            move |&(neighbour, _)| {
                let mut best = (least, None);
                for band in 0..BANDS {
                    let cut = TwoCycleCut { site: site as u32, neighbour, band };
                    let band = cut.band(self.model);
                    let entries = self.ends[site]
                        .iter()
                        .map(|(end, value)| value * end.entry(self.model, band, neighbour));
                    let violation = -entries.sum::<f32>();
                    if violation > best.0 && !known.contains(&Cut::TwoCycle(cut)) {
                        best = (violation, Some(Cut::TwoCycle(cut)));
                    }
                }
                best.1
            },
        )
    }
}

struct GrowingSet<'a> {
    flow: &'a Flow<'a>,
    sites: Vec<u32>,
    /// By site, the value on its links to the set; minus infinity inside it.
    attached: Vec<f32>,
    touched: Vec<u32>,
    /// The bits of positive floats order as the numbers do.
    frontier: BinaryHeap<(u32, u32)>,
}

impl<'a> GrowingSet<'a> {
    fn new(flow: &'a Flow) -> Self {
        let (attached, frontier) = (vec![0.0; flow.exits.len()], BinaryHeap::new());
        Self { flow, sites: Vec::new(), attached, touched: Vec::new(), frontier }
    }

    /// Adds the site that has the most flow to the set, again and again. Returns the most violated
    /// set that is too large for the size before.
    fn grow(&mut self, seed: usize, size: usize) -> Option<(f32, Vec<u32>)> {
        let Flow { model, exits, gateways, links, ends } = self.flow;
        self.touched.drain(..).for_each(|site| self.attached[site as usize] = 0.0);
        self.sites.clear();
        self.frontier.clear();
        self.frontier.push((0, seed as u32));
        self.touched.push(seed as u32);
        let (mut load, mut weight, mut crossing, mut rings) = (Load::ZERO, 0, 0.0, [0.0; 2]);
        let (mut best, mut boundary) = ((PARAMS.min_violation, 0), Boundary::default());
        while self.sites.len() < size
            && let Some((_, site)) = self.frontier.pop()
        {
            let site = site as usize;
            let attached = std::mem::replace(&mut self.attached[site], f32::NEG_INFINITY);
            if attached < 0.0 {
                continue;
            }
            self.sites.push(site as u32);
            for &(other, value) in &links[site] {
                let attached = &mut self.attached[other as usize];
                if *attached >= 0.0 {
                    *attached += value;
                    self.frontier.push((attached.to_bits(), other));
                    self.touched.push(other);
                }
            }
            load += model.problem.demand(model.node(site));
            weight += model.weights[site] as u64;
            crossing += exits[site] - attached;
            rings = [0, 1].map(|at| rings[at] + gateways[site][at]);
            let inside = if weight as f32 * rings[0] >= 0.99 * rings[1] { rings[0] } else { 0.0 };
            let need = groups_needed(model.problem, load, self.sites.len());
            let mut violation = need as f32 - crossing - inside;
            if !model.topology.has_rings() {
                for &(end, value) in &ends[site] {
                    let is_inside =
                        end.neighbour.is_some_and(|it| self.attached[it as usize] < 0.0);
                    boundary.add(model, end, value, is_inside);
                }
                violation += boundary.shortfall(Remainder::new(model, weight, need));
            }
            if violation > best.0 && self.sites.len() > (size / PARAMS.size_ratio).max(1) {
                best = (violation, self.sites.len());
            }
        }
        (best.1 > 0).then(|| (best.0, self.sites[..best.1].to_vec()))
    }
}

/// The links of trees that leave a set and those that enter it, in bins by load: the sums of their
/// values, and of value times load.
#[derive(Default)]
struct Boundary {
    values: [[f32; BINS]; 2],
    loads: [[f32; BINS]; 2],
}

impl Boundary {
    /// Takes in an end at a new site. If the other end `is_inside`, that end leaves the boundary.
    fn add(&mut self, model: &Model, end: End, value: f32, is_inside: bool) {
        let (side, value) =
            (usize::from(end.enters != is_inside), if is_inside { -value } else { value });
        let bin = usize::from(end.level) * BINS / (model.levels + 1);
        self.values[side][bin] += value;
        self.loads[side][bin] += value * f32::from(end.level);
    }

    /// About how much less the links count for than those that leave would in full.
    fn shortfall(&self, remainder: Remainder) -> f32 {
        let [levels, spare] = remainder.bends().map(|level| level as f32);
        let missing = |bin: usize| {
            (self.values[0][bin] * levels - self.loads[0][bin]).max(0.0)
                + (self.loads[1][bin] - self.values[1][bin] * spare).max(0.0)
        };
        (0..BINS).map(missing).sum::<f32>() / remainder.whole() as f32
    }
}
