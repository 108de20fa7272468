//! Heuristic pricing by very large neighbourhood search. It proves nothing, and takes a small part
//! of the time of tables or labels.
//!
//! A column in use and some sites around it are put in one order, or in one tree. The best
//! subsequence or subtree within the capacity is then a knapsack problem, with a row of loads for each site.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;

use super::model::{Model, Walk};
use super::packing_cuts::PackingCut;
use super::reduced_costs::ReducedCosts;
use crate::bound::vector::vectorised;
use crate::graph::ng_sets::NgSets;
use crate::params::params;

params! { const PARAMS: NeighbourhoodParams {
    /// A step searches around enough columns to cover the sites so many times.
    coverage: usize = 4,
    /// Further sites are drawn from this many nearest to each, so many times for each.
    nearest: usize = 8,
    draws: usize = 2,
    /// The chance that the sites of a second column come in too.
    crossover: f64 = 0.5,
    /// The chance that a ring loses its repeated visits first.
    without_repeats: f64 = 0.5,
    /// Up to this part of the further sites may join a tree between its own.
    inner_part: f64 = 0.3,
    /// The chance that one site must go, without which the column itself is often the best.
    removal: f64 = 0.5,
    /// The chance of another gateway, which is among this many that are next in distance.
    new_gateway: f64 = 0.5,
    gateway_reach: usize = 3,
    /// A site may follow this many before it in the order, and so many of the column's own.
    predecessors: [usize; 2] = [4, 2],
    /// While the best group is too long, its length counts this many times more.
    length_weights: [f32; 3] = [0.0, 0.4, 1.5],
}}

/// Stands for the hubs in a ring's order.
const HUB: usize = usize::MAX;

pub(super) struct Neighbourhoods<'a> {
    model: &'a Model<'a>,
    nearest: NgSets,
}

/// What the searches of one step share.
struct Step<'a> {
    model: &'a Model<'a>,
    costs: &'a ReducedCosts,
    nearest: &'a NgSets,
    columns: &'a [&'a Walk],
    /// By site, the columns that visit it.
    columns_at: Vec<Vec<&'a Walk>>,
    /// By site, the subset-row cuts that count it, with their duals.
    cuts_at: Vec<Vec<([u16; 3], i32)>>,
    max_length: Option<i32>,
}

/// A site that the group may have.
#[derive(Clone, Copy)]
struct Candidate {
    site: usize,
    /// Whether the column has it.
    is_own: bool,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, nearest: model.ng_sets(PARAMS.nearest) }
    }

    /// Groups of low reduced cost near `columns`, and the work. `seed` varies the search.
    pub fn search(
        &self,
        columns: &[&Walk],
        costs: &ReducedCosts,
        max_length: Option<i32>,
        seed: usize,
    ) -> (Vec<Walk>, u64) {
        let (model, nearest) = (self.model, &self.nearest);
        let mut columns_at = vec![Vec::new(); model.len()];
        for &walk in columns {
            walk.visits().for_each(|site| columns_at[site].push(walk));
        }
        let mut cuts_at = vec![Vec::new(); model.len()];
        for (cut, dual) in &costs.packing_cuts {
            if let PackingCut::SubsetRow { sites, .. } = cut {
                sites.iter().for_each(|&site| cuts_at[usize::from(site)].push((*sites, *dual)));
            }
        }
        let visits: usize = columns_at.iter().map(Vec::len).sum();
        let count = PARAMS.coverage * model.len() * columns.len() / visits.max(1);
        let step = Step { model, costs, nearest, columns, columns_at, cuts_at, max_length };
        let search = |table: &mut Vec<f32>, index: usize| {
            let random = Random::seed_from_u64((seed as u64) << 32 | index as u64);
            let mut search = Search { step: &step, random, table, work: 0 };
            (search.run(), search.work as u64)
        };
        let found: Vec<_> =
            (0..count).into_par_iter().with_min_len(16).map_init(Vec::new, search).collect();
        let work = found.iter().map(|it| it.1).sum::<u64>() + 4 * visits as u64;
        (found.into_iter().filter_map(|it| it.0).collect(), work)
    }
}

struct Search<'a> {
    step: &'a Step<'a>,
    random: Random,
    /// By candidate and load.
    table: &'a mut Vec<f32>,
    work: usize,
}

impl Search<'_> {
    fn run(&mut self) -> Option<Walk> {
        let Step { model, columns, max_length, .. } = *self.step;
        let column = *columns.choose(&mut self.random)?;
        let mut own = Vec::from_iter(column.visits());
        if !model.topology.has_rings() || self.random.random_bool(PARAMS.without_repeats) {
            own = distinct(own, &[]);
        }
        let others = self.others(&own);
        if own.len() > 1 && self.random.random_bool(PARAMS.removal) {
            own.remove(self.random.random_range(0..own.len()));
        }
        let root = if model.topology.through_hub() { HUB } else { self.gateway(&own, &others) };
        self.work += 600 + 2 * (own.len() + others.len()).pow(2);
        let is_short = |walk: &Walk| !model.is_longer(walk, max_length);
        let mut weights = PARAMS.length_weights.into_iter();
        if model.topology.has_rings() {
            let order = self.order(root, &own, &others);
            weights.find_map(|weight| self.best_ring(root, &order, weight).filter(is_short))
        } else {
            let tree = self.tree(root, &own, &others);
            weights.find_map(|weight| Some(self.best_subtree(root, &tree, weight)).filter(is_short))
        }
    }

    /// Sites near `own`, and perhaps those of a column that shares one.
    fn others(&mut self, own: &[usize]) -> Vec<usize> {
        let (Step { nearest, columns_at, .. }, random) = (self.step, &mut self.random);
        let mut others = Vec::new();
        if random.random_bool(PARAMS.crossover) {
            let second = own.choose(random).and_then(|&site| columns_at[site].choose(random));
            others.extend(second.into_iter().flat_map(|walk| walk.visits()));
        }
        for &site in own.iter().cycle().take(PARAMS.draws * own.len()) {
            others.extend(nearest.0[site].choose(random).map(|&near| usize::from(near)));
        }
        distinct(others, own)
    }

    /// The site of `own` that is nearest to a hub, or a candidate that is about as near.
    fn gateway(&mut self, own: &[usize], others: &[usize]) -> usize {
        let nearest = own.iter().copied().max().unwrap_or(0);
        if !self.random.random_bool(PARAMS.new_gateway) {
            return nearest;
        }
        let mut sites = [own, others].concat();
        sites.sort_unstable();
        let (at, reach) = (sites.partition_point(|&site| site < nearest), PARAMS.gateway_reach);
        sites[self.random.random_range(at.saturating_sub(reach)..sites.len().min(at + reach + 1))]
    }

    /// The ring `own` with `others` at their cheapest places, from `root` on and no nearer to a hub.
    fn order(&self, root: usize, own: &[usize], others: &[usize]) -> Vec<Candidate> {
        let model = self.step.model;
        let sites = own.iter().copied().chain((root == HUB).then_some(HUB));
        let mut ring = Vec::from_iter(sites.map(|site| Candidate { site, is_own: true }));
        // By place, the link that leads to it.
        let before = |at: usize| ring[(at + ring.len() - 1) % ring.len()].site;
        let mut links =
            Vec::from_iter((0..ring.len()).map(|at| length(model, before(at), ring[at].site)));
        for &site in others.iter().filter(|&&site| site <= root) {
            let (row, spoke) = (model.links_of(site), model.spokes[site]);
            let to = |other: &Candidate| row.get(other.site).copied().unwrap_or(spoke);
            let (mut from, mut best) = (to(&ring[ring.len() - 1]), (i32::MAX, 0, [0; 2]));
            for (at, (next, link)) in ring.iter().map(to).zip(&links).enumerate() {
                if from + next - link < best.0 {
                    best = (from + next - link, at, [from, next]);
                }
                from = next;
            }
            let (_, at, [from, next]) = best;
            ring.insert(at, Candidate { site, is_own: false });
            links[at] = next;
            links.insert(at, from);
        }
        let at = ring.iter().position(|it| it.site == root).unwrap_or(0);
        ring.rotate_left(at);
        ring.retain(|it| it.site < root);
        ring
    }

    /// What a visit to `site` gains, less the subset-row cuts that it would pay beside the column's own sites.
    fn gain(&self, site: usize, is_own: impl Fn(usize) -> bool) -> f32 {
        let is_due = |(sites, _): &&([u16; 3], i32)| {
            let others = sites.iter().map(|&it| usize::from(it)).filter(|&it| it != site);
            others.filter(|&it| is_own(it)).count() == 1
        };
        let due: f32 = self.step.cuts_at[site].iter().filter(is_due).map(|it| it.1 as f32).sum();
        2.0 * self.step.costs.half_duals[site] as f32 - due
    }

    /// The best ring from `root` over some of `order`. `None` if it has no site, or a 2-cycle.
    fn best_ring(&mut self, root: usize, order: &[Candidate], weight: f32) -> Option<Walk> {
        let Step { model, costs, .. } = *self.step;
        let room = model.weights.capacity - model.weights.of.get(root).unwrap_or(&0);
        let sites = Vec::from_iter(order.iter().map(|it| it.site as u16));
        let corrections =
            if root == HUB { Vec::new() } else { costs.corrections(root as u16, &sites) };
        let at_root = |at: usize| {
            let (site, plain) = (order[at].site, length(model, root, order[at].site));
            let link = if root == HUB { plain } else { costs.links_of(root)[site] };
            (link + corrections.iter().map(|it| it[at]).sum::<i32>()) as f32 + weight * plain as f32
        };
        let link = |a: usize, b: usize| {
            let correction: i32 = corrections.iter().map(|it| (it[a] - it[b]).abs()).sum();
            let (a, b) = (order[a].site, order[b].site);
            let extra = if weight > 0.0 { weight * model.links_of(b)[a] as f32 } else { 0.0 };
            (costs.links_of(b)[a] + correction) as f32 + extra
        };
        let predecessors = |at: usize| {
            let first = at.saturating_sub(PARAMS.predecessors[0]);
            let own = (0..first).rev().filter(|&it| order[it].is_own).take(PARAMS.predecessors[1]);
            (first..at).chain(own).filter(move |&it| order[it].site != order[at].site)
        };
        let mut own = Vec::from_iter(order.iter().filter(|it| it.is_own).map(|it| it.site));
        own.push(root);
        let gains =
            Vec::from_iter(order.iter().map(|it| self.gain(it.site, |it| own.contains(&it))));
        // A row holds the best walks that end with its site and weigh no more than each load.
        let (table, width) = (&mut *self.table, room + 1);
        table.clear();
        let mut best = (f32::INFINITY, None);
        for (at, candidate) in order.iter().enumerate() {
            let (load, spoke) = (model.weights.of[candidate.site].min(width), at_root(at));
            table.resize(at * width + load, f32::INFINITY);
            table.resize((at + 1) * width, spoke - gains[at]);
            let (earlier, row) = table.split_at_mut(at * width);
            for before in predecessors(at) {
                lower(&mut row[load..], &earlier[before * width..], link(before, at) - gains[at]);
                self.work += 12 + corrections.len() + width / 7;
            }
            if row[room] + spoke < best.0 {
                best = (row[room] + spoke, Some(at));
            }
        }
        let (mut ring, mut next, mut load) = (Vec::new(), best.1, room);
        while let Some(at) = next {
            let value = table[at * width + load];
            ring.push(sites[at]);
            load -= model.weights.of[order[at].site];
            next = predecessors(at)
                .find(|&it| table[it * width + load] + (link(it, at) - gains[at]) == value);
        }
        if ring.is_empty() || ring.windows(3).any(|three| three[0] == three[2]) {
            return None;
        }
        ring.extend((root != HUB).then_some(root as u16));
        ring.reverse();
        Some(Walk::along(&ring))
    }

    /// The links from `root` in depth-first order. They are the minimum
    /// spanning tree of `own` and a few `others`, on which the rest hang.
    fn tree(&mut self, root: usize, own: &[usize], others: &[usize]) -> Vec<Branch> {
        let model = self.step.model;
        let chance = self.random.random_range(0.0..PARAMS.inner_part);
        let sites = own.iter().map(|&it| (it, true)).chain(others.iter().map(|&it| (it, false)));
        // What orders each site's turn, the site, and the place of its parent.
        let mut open = Vec::new();
        for (site, is_own) in sites.filter(|it| it.0 < root) {
            open.push(((!is_own && !self.random.random_bool(chance), i32::MAX), site, 0));
        }
        let mut joined = vec![(root, 0)];
        while !open.is_empty() {
            let (last, mut first) = (joined.len() - 1, ((true, i32::MAX), 0));
            let links = model.links_of(joined[last].0);
            for (at, (turn, site, parent)) in open.iter_mut().enumerate() {
                if links[*site] < turn.1 {
                    (turn.1, *parent) = (links[*site], last);
                }
                if *turn < first.0 {
                    first = (*turn, at);
                }
            }
            let (_, site, parent) = open.swap_remove(first.1);
            joined.push((site, parent));
        }
        let mut sizes = vec![1; joined.len()];
        (1..joined.len()).rev().for_each(|at| sizes[joined[at].1] += sizes[at]);
        let (mut free, mut tree) = (vec![0; joined.len()], vec![Branch::default(); sizes[0] - 1]);
        for (at, &(top, parent)) in joined.iter().enumerate().skip(1) {
            let (place, end) = (free[parent], free[parent] + sizes[at]);
            tree[place] = Branch { parent: joined[parent].0, top, end };
            (free[parent], free[at]) = (end, place + 1);
        }
        tree
    }

    /// The best part of `tree` that holds `root`.
    fn best_subtree(&mut self, root: usize, tree: &[Branch], weight: f32) -> Walk {
        let Step { model, costs, .. } = *self.step;
        let room = model.weights.capacity - model.weights.of[root];
        // A row holds the best choice among the links from its place on, within each load.
        let (table, width) = (&mut *self.table, room + 1);
        table.resize((tree.len() + 1) * width, 0.0);
        table[tree.len() * width..].fill(0.0);
        for (at, &Branch { parent, top, end }) in tree.iter().enumerate().rev() {
            let link = costs.links_of(parent)[top] - 2 * costs.half_duals[top];
            let link = link as f32 + weight * model.links_of(parent)[top] as f32;
            table.copy_within(end * width..(end + 1) * width, at * width);
            let (row, later) = table[at * width..].split_at_mut(width);
            lower(&mut row[model.weights.of[top].min(width)..], later, link);
        }
        self.work += tree.len() * (30 + width / 5);
        let (mut steps, mut at, mut load) = (Vec::new(), 0, room);
        while let Some(&Branch { parent, top, end }) = tree.get(at) {
            if table[at * width + load] < table[end * width + load] {
                steps.push((parent as u16, top as u16));
                (at, load) = (at + 1, load - model.weights.of[top]);
            } else {
                at = end;
            }
        }
        Walk::new(root as u16, steps)
    }
}

/// A link in a tree, and the place after all links behind it.
#[derive(Clone, Copy, Default)]
struct Branch {
    parent: usize,
    top: usize,
    end: usize,
}

fn length(model: &Model, a: usize, b: usize) -> i32 {
    if a.max(b) == HUB { model.spokes[a.min(b)] } else { model.links_of(a)[b] }
}

/// The first visit to each of `sites`, except those that are `known`.
fn distinct(sites: Vec<usize>, known: &[usize]) -> Vec<usize> {
    let mut kept = Vec::with_capacity(sites.len());
    for site in sites {
        if !known.contains(&site) && !kept.contains(&site) {
            kept.push(site);
        }
    }
    kept
}

/// Lowers each of `row` to the same place in `other`, plus `added`.
#[inline]
fn lower(row: &mut [f32], other: &[f32], added: f32) {
    vectorised(
        #[inline(always)]
        || {
            for (value, other) in row.iter_mut().zip(other) {
                *value = if other + added < *value { other + added } else { *value };
            }
        },
    );
}
