//! Prices trees as q-arborescences with a memory, in tables by site, weight and memory.
//!
//! A site remembers which of its few nearest sites are below it. No two of its branches share one.
//! Some best design has minimum spanning trees with their nearest site as gateway, so a branch does
//! not hang on a site that is nearer to one that it remembers than to its top.

use rayon::prelude::*;

use super::minplus::below;
use super::model::{Model, Walk};
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use super::trees::stars;
use crate::bound::vector::vectorised;
use crate::bound::weights::Weights;
use crate::budget::Budget;
use crate::graph::bits::members;
use crate::graph::ng_sets::NgSets;

/// Each further site doubles the tables, and a [`Passage`] has room for no more.
const REMEMBERED: usize = 4;
const MEMORIES: usize = 1 << REMEMBERED;
/// The most rows, of 64 bytes each.
pub(super) const MAX_ROWS: usize = 1_500_000;
/// Steps of partial pricing between two full ones.
const PARTIAL_STEPS: usize = 5;
/// Partial pricing tries the links to this many near sites, and those that full pricing has used.
const NEAR_LINKS: usize = 8;
/// Branches of this weight or more are merged for so many levels at once, while their rows are cached.
const BLOCK: usize = 8;
/// Fewer sites than this in a half are not worth a second thread.
const MIN_HALF: usize = 32;
/// No value falls below this, so that sums stay within 32 bits.
const FLOOR: i32 = -(1 << 28);
/// Above any value, and safe to add one to.
const NEVER: i32 = 1 << 30;

/// By memory, the best forest that remembers no more.
type Row = [i32; MEMORIES];

/// By memory, the least value at each memory that includes it, and `NEVER` at the others.
const SUPERSETS: [Row; MEMORIES] = {
    let (mut rows, mut at) = ([[NEVER; MEMORIES]; MEMORIES], 0);
    while at < MEMORIES * MEMORIES {
        let (memory, other) = (at / MEMORIES, at % MEMORIES);
        if other & memory == memory {
            rows[memory][other] = i32::MIN;
        }
        at += 1;
    }
    rows
};

/// What becomes of a memory on the link from a top to its parent, in fields of four bits: the
/// parent's bit for each of the top's, its bit for the top, and the top's bits that bar the link.
#[derive(Clone, Copy, Default)]
struct Passage(u32);

impl Passage {
    /// `None` if the link is barred.
    #[inline]
    fn carry(self, memory: usize) -> Option<usize> {
        const FIELDS: [u32; 4] = [0, 0xf, 0xf0, 0xff];
        let spread = FIELDS[memory % 4] | FIELDS[memory / 4 % 4] << 8;
        let kept = self.0 & spread;
        let kept = (kept | kept >> 4 | kept >> 8 | kept >> 12 | self.0 >> 16) & 0xf;
        (self.0 as usize >> 20 & memory == 0).then_some(kept as usize)
    }
}

/// A top with its forest, and the link to the site that lists this.
#[derive(Clone, Copy, Default)]
struct Branch {
    value: i32,
    level: u16,
    top: u16,
    memory: u8,
    memory_of_top: u8,
}

/// The forests of one site and level.
#[derive(Clone, Copy)]
struct Departure {
    values: Row,
    top: u16,
    /// A bit for each memory whose forest is worth hanging on another site.
    memories: u16,
}

pub(super) struct NgTrees<'a> {
    model: &'a Model<'a>,
    budget: &'a Budget<'a>,
    ng_sets: NgSets,
    /// By top and parent.
    passages: Vec<Passage>,
    /// By top, the parents that partial pricing tries.
    parents: Vec<Vec<u16>>,
    partial_left: usize,
    /// The sites in a [`Part`].
    pub part_size: usize,
    /// By site, and by the most weight below it.
    rows: Vec<Row>,
    /// By weight with their top, the forests that no lighter or more forgetful one matches.
    departures: Vec<Vec<Departure>>,
    /// By site, in order of weight.
    branches: Vec<Vec<Branch>>,
}

impl<'a> NgTrees<'a> {
    pub fn new(model: &'a Model, budget: &'a Budget) -> Self {
        let (count, ng_sets) = (model.len(), model.ng_sets(REMEMBERED));
        let mut passages = vec![Passage::default(); count * count];
        let mut holders = vec![Vec::new(); count];
        for (site, set) in ng_sets.0.iter().enumerate() {
            for (bit, &other) in set.iter().enumerate() {
                holders[usize::from(other)].push((site, 1u32 << bit));
            }
        }
        for (top, row) in passages.chunks_mut(count).enumerate() {
            for &(parent, bit) in &holders[top] {
                row[parent].0 |= bit << 16;
            }
            for (place, other) in ng_sets.0[top].iter().map(|&it| usize::from(it)).enumerate() {
                for &(parent, bit) in &holders[other] {
                    row[parent].0 |= bit << (4 * place);
                }
                let links = model.links_of(other).iter().zip(model.links_of(top));
                for (passage, (to_other, to_top)) in row.iter_mut().zip(links) {
                    passage.0 |= u32::from(to_other < to_top) << (20 + place);
                }
                row[other].0 |= 1 << (20 + place);
            }
        }
        let states = count * model.weights.capacity;
        Self {
            model,
            budget,
            ng_sets,
            passages,
            parents: model.ng_sets(NEAR_LINKS).0,
            partial_left: 0,
            part_size: if count < 2 * MIN_HALF { count } else { count.div_ceil(2) },
            rows: vec![[0; MEMORIES]; states],
            departures: vec![Vec::new(); model.weights.capacity + 1],
            branches: vec![Vec::new(); count],
        }
    }

    /// One column for each site: the best tree that has it as gateway. `None` if the budget runs out.
    pub fn price(&mut self, costs: &ReducedCosts, in_full: bool) -> Option<PricingResult> {
        let (model, in_full) = (self.model, in_full || self.partial_left == 0);
        self.partial_left = if in_full { PARTIAL_STEPS } else { self.partial_left - 1 };
        let (complete, work) = self.fill(costs, in_full)?;
        let columns = Vec::from_iter((0..model.len()).map(|site| self.column(costs, site)));
        for &(parent, top) in columns.iter().flat_map(|it| &it.walk).flat_map(|walk| &walk.steps) {
            if !self.parents[usize::from(top)].contains(&parent) {
                self.parents[usize::from(top)].push(parent);
            }
        }
        let spare = stars(model, costs, |gateway, leaf| !self.ng_sets.remembers(gateway, leaf));
        let work = work + model.len().pow(2) as u64 / 2;
        Some(PricingResult { columns, spare, complete: complete && in_full, work })
    }

    /// Fills the tables. Returns whether every value stayed in range, and the work.
    fn fill(&mut self, costs: &ReducedCosts, in_full: bool) -> Option<(bool, u64)> {
        let (model, passages) = (self.model, &self.passages[..]);
        let (size, levels) = (self.part_size, model.weights.capacity);
        self.branches.iter_mut().for_each(Vec::clear);
        self.departures.iter_mut().for_each(Vec::clear);
        for (top, &weight) in model.weights.of.iter().enumerate() {
            let leaf = Departure { values: [0; MEMORIES], top: top as u16, memories: 1 };
            self.departures[weight].push(leaf);
        }
        let slices = self.rows.chunks_mut(size * levels).zip(self.branches.chunks_mut(size));
        let mut parts = Vec::new();
        for (index, (rows, branches)) in slices.enumerate() {
            let mut part = Part::new(model, costs, passages, index * size, rows, branches);
            if !in_full {
                part.keep_to(&self.parents);
            }
            parts.push(part);
        }
        for level in 1..levels {
            if self.budget.spent() {
                return None;
            }
            let departures = &self.departures[level];
            parts.par_iter_mut().for_each(|part| {
                vectorised(
                    #[inline(always)]
                    || {
                        part.hang(departures, level);
                        part.close(level);
                    },
                );
            });
            for (later, departure) in parts.iter_mut().flat_map(|part| part.fresh.drain(..)) {
                self.departures[later].push(departure);
            }
        }
        Some((parts.iter().all(|it| it.in_range), parts.iter().map(|it| it.work as u64).sum()))
    }

    fn column(&self, costs: &ReducedCosts, gateway: usize) -> PricedColumn {
        let Model { weights, spokes, .. } = self.model;
        let is_farther =
            |&(_, &other): &(usize, &u16)| spokes[usize::from(other)] >= spokes[gateway];
        let farther = self.ng_sets.0[gateway].iter().enumerate().filter(is_farther);
        let memory: usize = farther.map(|(bit, _)| 1 << bit).sum();
        let room = weights.capacity - weights.of[gateway];
        let forest = self.rows[gateway * weights.capacity + room][memory];
        let own = spokes[gateway] + costs.group - 2 * costs.half_duals[gateway];
        PricedColumn {
            reduced_cost: i64::from(own + forest),
            walk: self.tree(gateway, room, memory),
        }
    }

    /// The tree behind an entry. `None` if that was out of range.
    fn tree(&self, gateway: usize, level: usize, memory: usize) -> Option<Walk> {
        let weights = &self.model.weights;
        let mut walk = Walk::new(gateway as u16, Vec::new());
        let mut open = vec![(gateway, level, memory)];
        while let Some((site, level, memory)) = open.pop() {
            let rows = &self.rows[site * weights.capacity..][..=level];
            if rows[level][memory] == 0 {
                continue;
            }
            let rest = |branch: &Branch| {
                (level - usize::from(branch.level), memory ^ usize::from(branch.memory))
            };
            let fits = |branch: &&Branch| {
                let (lower, others) = rest(branch);
                others & !memory == 0 && branch.value + rows[lower][others] <= rows[level][memory]
            };
            let mut lighter =
                self.branches[site].iter().take_while(|it| usize::from(it.level) <= level);
            let branch = lighter.find(fits)?;
            let (top, (lower, others)) = (usize::from(branch.top), rest(branch));
            let below = usize::from(branch.level) - weights.of[top];
            open.extend([(site, lower, others), (top, below, branch.memory_of_top.into())]);
            walk.steps.push((site as u16, branch.top));
        }
        Some(walk)
    }
}

/// A parent, counted within its [`Part`], and the link to it.
type Hook = (usize, i32, Passage);

/// The tables of some consecutive sites while they are filled. On one level, parts share nothing
/// but the departures from lower ones.
struct Part<'a> {
    model: &'a Model<'a>,
    costs: &'a ReducedCosts,
    passages: &'a [Passage],
    first: usize,
    rows: &'a mut [Row],
    branches: &'a mut [Vec<Branch>],
    /// By top, the links of partial pricing. They are gathered once, as all links do not fit the cache.
    near: Option<Vec<Vec<Hook>>>,
    /// By site: its row on this level, the last branch for each memory, and merges for this block.
    current: Vec<Row>,
    arrivals: Vec<[Branch; MEMORIES]>,
    merged: Vec<[Row; BLOCK]>,
    /// By site, the value from which a branch is of no use.
    ceilings: Vec<i32>,
    /// The departures that this level adds, each with its weight.
    fresh: Vec<(usize, Departure)>,
    in_range: bool,
    work: usize,
}

impl<'a> Part<'a> {
    fn new(
        model: &'a Model,
        costs: &'a ReducedCosts,
        passages: &'a [Passage],
        first: usize,
        rows: &'a mut [Row],
        branches: &'a mut [Vec<Branch>],
    ) -> Self {
        let count = branches.len();
        Self {
            model,
            costs,
            passages,
            first,
            rows,
            branches,
            near: None,
            current: vec![[0; MEMORIES]; count],
            arrivals: vec![[Branch::default(); MEMORIES]; count],
            merged: vec![[[0; MEMORIES]; BLOCK]; count],
            ceilings: vec![0; count],
            fresh: Vec::new(),
            in_range: true,
            work: 0,
        }
    }

    #[inline(always)]
    fn hook(&self, top: usize, parent: usize) -> Hook {
        let link = self.costs.links_of(top)[parent];
        (parent - self.first, link, self.passages[top * self.model.len() + parent])
    }

    /// Has each top try only its `parents`.
    fn keep_to(&mut self, parents: &[Vec<u16>]) {
        let sites = self.first..self.first + self.current.len();
        let near = |(top, parents): (usize, &Vec<u16>)| {
            let here = parents.iter().map(|&it| usize::from(it)).filter(|it| sites.contains(it));
            here.map(|parent| self.hook(top, parent)).collect()
        };
        self.near = Some(parents.iter().enumerate().map(near).collect());
    }

    /// Hangs the forests that weigh `level` with their tops on each site.
    #[inline(always)]
    fn hang(&mut self, departures: &[Departure], level: usize) {
        let (mut hits, mut far) = (Vec::new(), Vec::new());
        for Departure { values: row, top, memories } in departures {
            let (top, fresh) = (usize::from(*top), usize::from(*memories));
            let (least, dual) = (row[MEMORIES - 1], 2 * self.costs.half_duals[top]);
            if self.near.is_none() {
                let links = &self.costs.links_of(top)[self.first..][..self.ceilings.len()];
                below(links, least - dual, [&self.ceilings; 2], &mut hits);
                let parents = hits.iter().map(|&it| self.first + usize::from(it));
                far.clear();
                far.extend(parents.filter(|&it| it != top).map(|it| self.hook(top, it)));
                self.work += links.len() / 5 + 8 * far.len();
            }
            let parents = self.near.as_ref().map_or(&far, |near| &near[top]);
            self.work += parents.len() * (3 + 2 * fresh.count_ones() as usize);
            for &(parent, link, passage) in parents {
                let (link, best) = (link - dual, &mut self.current[parent]);
                if least + link >= best[0] {
                    continue;
                }
                for of_top in members(fresh) {
                    let value = row[of_top] + link;
                    let Some(memory) = passage.carry(of_top).filter(|&it| value < best[it]) else {
                        continue;
                    };
                    for (best, least) in best.iter_mut().zip(&SUPERSETS[memory]) {
                        *best = value.max(*least).min(*best);
                    }
                    self.arrivals[parent][memory] = Branch {
                        value,
                        level: level as u16,
                        top: top as u16,
                        memory: memory as u8,
                        memory_of_top: of_top as u8,
                    };
                }
            }
        }
    }

    /// Merges branches up to `level`, and writes each site's row.
    #[inline(always)]
    fn close(&mut self, level: usize) {
        let Weights { of: weights, capacity: levels } = &self.model.weights;
        for (site, best) in self.current.iter_mut().enumerate() {
            let rows = &mut self.rows[site * levels..][..=level];
            let branches = &self.branches[site];
            if level.is_multiple_of(BLOCK) {
                let up_to = |most| branches.partition_point(|it| usize::from(it.level) <= most);
                let heavier = branches.get(up_to(BLOCK - 1)..up_to((level + BLOCK - 1) / 2));
                self.work += merge(rows, heavier.unwrap_or_default(), &mut self.merged[site]);
            }
            let is_light = |it: &&Branch| usize::from(it.level) <= (BLOCK - 1).min(level / 2);
            let light = &branches[..branches.iter().take_while(is_light).count()];
            self.work += 50 + weights.len() / 6 + merge(rows, light, std::array::from_mut(best));
            lower(best, &self.merged[site][level % BLOCK], 0);
            if best[MEMORIES - 1] < FLOOR {
                (self.in_range, *best) = (false, best.map(|value| value.max(FLOOR)));
            }
            let fresh = improved(best, &rows[level - 1]);
            let arrived = members(fresh).map(|memory| (self.arrivals[site][memory], best[memory]));
            let kept = arrived.filter(|(branch, best)| branch.value <= *best);
            self.branches[site].extend(kept.map(|it| it.0));
            (rows[level], self.ceilings[site]) = (*best, best[0]);
            let (top, memories) = (self.first + site, fresh as u16);
            if fresh != 0 && level + weights[top] <= *levels {
                let departure = Departure { values: *best, top: top as u16, memories };
                self.fresh.push((level + weights[top], departure));
            }
        }
    }
}

/// Improves `best`, which belongs in the last of `rows` and those after it, by each of `branches`
/// beside an earlier forest. No branch is lighter than `ROWS`. Returns the work.
#[inline(always)]
fn merge<const ROWS: usize>(rows: &[Row], branches: &[Branch], best: &mut [Row; ROWS]) -> usize {
    if branches.is_empty() {
        return 0;
    }
    let level = rows.len() - 1;
    let (mut sums, mut used) = ([[[NEVER; MEMORIES]; ROWS]; MEMORIES], 0);
    for branch in branches {
        let memory = usize::from(branch.memory) % MEMORIES;
        let rests = &rows[level - usize::from(branch.level)..][..ROWS];
        for (sum, rest) in sums[memory].iter_mut().zip(rests) {
            lower(sum, rest, branch.value);
        }
        used |= 1 << memory;
    }
    for memory in members(used) {
        let mut with = memory;
        while with < MEMORIES {
            for (best, sum) in best.iter_mut().zip(&sums[memory]) {
                best[with] = best[with].min(sum[(with ^ memory) % MEMORIES]);
            }
            with = (with + 1) | memory;
        }
    }
    ROWS * (branches.len() + 4 * used.count_ones() as usize + 4)
}

#[inline(always)]
fn lower(best: &mut Row, other: &Row, added: i32) {
    let (old, other) = (*best, *other);
    for at in 0..MEMORIES {
        best[at] = old[at].min(other[at] + added);
    }
}

/// A bit for each memory whose value is below that in `before`, and below those of its subsets.
#[inline(always)]
fn improved(row: &Row, before: &Row) -> usize {
    let mut rivals = *before;
    for bit in [1, 2, 4, 8] {
        for at in 0..MEMORIES {
            rivals[at] = rivals[at].min(row[at ^ bit].max(SUPERSETS[bit][at]));
        }
    }
    let mut improved = 0u32;
    for at in 0..MEMORIES {
        improved |= u32::from(row[at] < rivals[at]) << at;
    }
    improved as usize
}
