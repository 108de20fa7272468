//! Prices trees as q-arborescences with a memory, in tables by site, weight and memory.
//!
//! A site remembers which of its few nearest sites are below it. No two of its branches share one.
//! Some best design has minimum spanning trees with their nearest site as gateway, so a branch does
//! not hang on a site that is nearer to one that it remembers than to its top.

use super::minplus::below;
use super::model::{Model, Walk};
use super::reduced_costs::{PricedColumn, PricingResult, ReducedCosts};
use super::trees::stars;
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
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2")]
            fn vectorised(
                trees: &mut NgTrees,
                costs: &ReducedCosts,
                in_full: bool,
            ) -> Option<(bool, u64)> {
                trees.fill_portably(costs, in_full)
            }
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has the one feature that `vectorised` needs; its body is safe code.
                return unsafe { vectorised(self, costs, in_full) };
            }
        }
        self.fill_portably(costs, in_full)
    }

    #[inline(always)]
    fn fill_portably(&mut self, costs: &ReducedCosts, in_full: bool) -> Option<(bool, u64)> {
        let (count, levels) = (self.model.len(), self.model.weights.capacity);
        self.branches.iter_mut().for_each(Vec::clear);
        let mut current = vec![[0; MEMORIES]; count];
        let mut arrivals = vec![[Branch::default(); MEMORIES]; count];
        let mut merged = vec![[[0; MEMORIES]; BLOCK]; count];
        let (mut ceilings, mut hits) = (vec![0; count], Vec::new());
        let (mut in_range, mut work) = (true, 0);
        self.departures.iter_mut().for_each(Vec::clear);
        for (top, &weight) in self.model.weights.of.iter().enumerate() {
            self.departures[weight].push(Departure {
                values: [0; MEMORIES],
                top: top as u16,
                memories: 1,
            });
        }
        let passages = &self.passages;
        let link = |top: usize, parent: u16| {
            let link = costs.links_of(top)[usize::from(parent)];
            (usize::from(parent), link, passages[top * count + usize::from(parent)])
        };
        // Gathered once, as the rows of all links do not fit the cache.
        let near = |top: usize| Vec::from_iter(self.parents[top].iter().map(|&it| link(top, it)));
        let (near, mut far) = (Vec::from_iter((0..count).map(near)), Vec::new());
        for level in 1..levels {
            if self.budget.spent() {
                return None;
            }
            for Departure { values: row, top, memories } in &self.departures[level] {
                let (top, fresh) = (usize::from(*top), usize::from(*memories));
                let (least, dual) = (row[MEMORIES - 1], 2 * costs.half_duals[top]);
                if in_full {
                    below(costs.links_of(top), least - dual, [&ceilings; 2], &mut hits);
                    far.clear();
                    far.extend(
                        hits.iter().filter(|&&it| usize::from(it) != top).map(|&it| link(top, it)),
                    );
                    work += count / 5 + 8 * far.len();
                }
                let parents = if in_full { &far } else { &near[top] };
                work += parents.len() * (3 + 2 * fresh.count_ones() as usize);
                for &(parent, link, passage) in parents {
                    let (link, best) = (link - dual, &mut current[parent]);
                    if least + link >= best[0] {
                        continue;
                    }
                    for of_top in members(fresh) {
                        let value = row[of_top] + link;
                        let Some(memory) = passage.carry(of_top).filter(|&it| value < best[it])
                        else {
                            continue;
                        };
                        for (best, least) in best.iter_mut().zip(&SUPERSETS[memory]) {
                            *best = value.max(*least).min(*best);
                        }
                        arrivals[parent][memory] = Branch {
                            value,
                            level: level as u16,
                            top: top as u16,
                            memory: memory as u8,
                            memory_of_top: of_top as u8,
                        };
                    }
                }
            }
            for (site, best) in current.iter_mut().enumerate() {
                let rows = &mut self.rows[site * levels..][..=level];
                let branches = &self.branches[site];
                if level % BLOCK == 0 {
                    let up_to =
                        |most: usize| branches.partition_point(|it| usize::from(it.level) <= most);
                    let heavier = branches.get(up_to(BLOCK - 1)..up_to((level + BLOCK - 1) / 2));
                    work += merge(rows, heavier.unwrap_or_default(), &mut merged[site]);
                }
                let is_light = |it: &&Branch| usize::from(it.level) <= (BLOCK - 1).min(level / 2);
                let light = &branches[..branches.iter().take_while(is_light).count()];
                work += 50 + count / 6 + merge(rows, light, std::array::from_mut(best));
                lower(best, &merged[site][level % BLOCK], 0);
                if best[MEMORIES - 1] < FLOOR {
                    (in_range, *best) = (false, best.map(|value| value.max(FLOOR)));
                }
                let fresh = improved(best, &rows[level - 1]);
                let arrived = members(fresh).map(|memory| (arrivals[site][memory], best[memory]));
                let kept = arrived.filter(|(branch, best)| branch.value <= *best);
                self.branches[site].extend(kept.map(|it| it.0));
                (rows[level], ceilings[site]) = (*best, best[0]);
                let later = self.departures.get_mut(level + self.model.weights.of[site]);
                if let Some(later) = later.filter(|_| fresh != 0) {
                    later.push(Departure {
                        values: *best,
                        top: site as u16,
                        memories: fresh as u16,
                    });
                }
            }
        }
        Some((in_range, work as u64))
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
