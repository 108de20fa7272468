//! Prices trees by labelling. A label is a forest below a site; it hangs on another site as a
//! branch, or merges with a second forest of its own site.
//!
//! As in [`ng_trees`](crate::bound::strong::ng_trees), trees must look like minimum spanning trees
//! with their nearest site as gateway, as far as they remember.

use std::ops::Range;

use super::fronts::{FLOOR, Fronts, Label, NONE, held_together, shorten};
use super::round::Round;
use crate::bound::strong::effort::PARALLEL_SPEEDUP;
use crate::bound::strong::minplus::below;
use crate::bound::strong::model::Walk;
use crate::bound::strong::reduced_costs::{PricedColumn, PricingResult};
use crate::graph::bits::members;

/// Trees have no subset-row cuts.
const NO_CUTS: &[i32; 64] = &[0; 64];
/// The columns for each gateway.
const COLUMNS: usize = 3;

/// The best tree of each gateway that has one below the cutoff, with a few more as spare columns.
/// `None` if the round gives up.
pub(in crate::bound::strong) fn trees(round: &Round) -> Option<PricingResult> {
    let model = round.model;
    let (count, levels, max_length) =
        (model.len(), model.weights.capacity, round.settings.max_length);
    let mut back = vec![0; count];
    if max_length.is_some() {
        back.copy_from_slice(&model.spokes);
        shorten(&mut back, |a, b| model.links_of(a)[b]);
    }
    let mut labeller = Labeller {
        round,
        back,
        longest: max_length.unwrap_or(0),
        by_level: vec![Vec::new(); count],
        by_site: vec![Vec::new(); count],
        fronts: Fronts::new(count, max_length, round.settings.in_full),
    };
    let mut hits = Vec::new();
    for level in 0..levels {
        let limit = |weight: &usize| if level + weight <= levels { i32::MAX } else { i32::MIN };
        let limits = Vec::from_iter(model.weights.of.iter().map(limit));
        for top in 0..count {
            labeller.hang(top, level, &limits, &mut hits)?;
        }
        for site in (0..count).filter(|&site| limits[site] > 0) {
            labeller.merge(site, level);
            if labeller.fronts.work > 1 << 16 || site == 0 {
                // The effort for trees counts on two threads, and labels use one.
                let work = std::mem::take(&mut labeller.fronts.work) as f64 * PARALLEL_SPEEDUP;
                round.spend(work as u64)?;
            }
        }
        labeller.by_level.iter_mut().for_each(|levels| levels.push(0..0));
        labeller.fronts.close_level(level, |site, labels| {
            labeller.by_site[site].extend(labels.clone());
            labeller.by_level[site][level] = labels;
        });
    }
    Some((0..count).map(|gateway| labeller.columns(gateway)).collect())
}

struct Labeller<'a> {
    round: &'a Round<'a>,
    /// By site, the shortest way to a hub. A label's length includes it.
    back: Vec<i32>,
    longest: i32,
    /// The labels of each site on each level.
    by_level: Vec<Vec<Range<usize>>>,
    /// The labels of each site, in order of level.
    by_site: Vec<Vec<usize>>,
    fronts: Fronts,
}

impl Labeller<'_> {
    /// The bits of `memory` at `site` that stand for sites with this property.
    fn bits_where(&self, site: usize, memory: u32, holds: impl Fn(usize) -> bool) -> u32 {
        let remembered = &self.round.sites[site].remembered;
        members(memory as usize).map(|bit| u32::from(holds(remembered[bit].into())) << bit).sum()
    }

    /// Hangs the forests of `top` that reach `level` with it on every other site.
    fn hang(
        &mut self,
        top: usize,
        level: usize,
        limits: &[i32],
        hits: &mut Vec<u16>,
    ) -> Option<()> {
        let (round, model) = (self.round, self.round.model);
        let Some(lower) = level.checked_sub(model.weights.of[top]) else { return Some(()) };
        let range = self.by_level[top][lower].clone();
        let labels = &self.fronts.labels[range.clone()];
        let Some(shortest) = labels.iter().map(|it| it.length).min() else { return Some(()) };
        let (links, dual) = (round.costs.links_of(top), 2 * round.costs.half_duals[top]);
        let least = Some(labels[0].cost - dual).filter(|&least| least >= FLOOR)?;
        let memories = labels.iter().fold(0, |all, label| all | label.memory);
        below(links, least, [limits, self.fronts.ceilings(shortest)], hits);
        self.fronts.work += (20 + model.len() / 12 + hits.len() * (6 + range.len())) as u64;
        for site in hits.iter().map(|&site| usize::from(site)).filter(|&site| site != top) {
            let lengths = model.links_of(site);
            let detour = round
                .settings
                .max_length
                .map_or(0, |_| lengths[top] + self.back[site] - self.back[top]);
            if shortest + detour > self.longest {
                continue;
            }
            let barred =
                self.bits_where(top, memories, |it| it == site || lengths[it] < lengths[top]);
            let carried = round.carried(top, site).memory;
            for index in range.clone() {
                let label = self.fronts.labels[index];
                if label.memory & barred == 0
                    && label.length + detour <= self.longest
                    && let Some(held) = held_together(label.held, model.held[site])
                {
                    let branch = Label {
                        cost: label.cost - dual + links[site],
                        length: label.length + detour,
                        memory: (label.memory | round.sites[top].own) & carried,
                        odd: 0,
                        parents: [index as u32, NONE],
                        site: site as u16,
                        level: level as u16,
                        held,
                    };
                    self.fronts.offer(branch, NO_CUTS, model.held[site]);
                }
            }
        }
        Some(())
    }

    /// Merges the forests of `site` whose levels sum to `level`. On level 0 it has the empty one.
    fn merge(&mut self, site: usize, level: usize) {
        let (own, back) = (self.round.model.held[site], self.back[site]);
        if level == 0 && back <= self.longest {
            let (parents, site) = ([NONE; 2], site as u16);
            let empty = Label {
                cost: 0,
                length: back,
                memory: 0,
                odd: 0,
                parents,
                site,
                level: 0,
                held: own,
            };
            self.fronts.offer(empty, NO_CUTS, own);
        }
        for &first in self.by_site[site].iter().skip(1) {
            let light = self.fronts.labels[first];
            if 2 * usize::from(light.level) > level {
                break;
            }
            let ceiling = self.fronts.ceilings(light.length)[site];
            self.fronts.work += 2;
            for second in self.by_level[site][level - usize::from(light.level)].clone() {
                let heavy = &self.fronts.labels[second];
                let (cost, length) = (light.cost + heavy.cost, light.length + heavy.length - back);
                if cost >= ceiling {
                    break;
                }
                self.fronts.work += 2;
                if light.memory & heavy.memory == 0
                    && length <= self.longest
                    && let Some(held) = held_together(light.held, heavy.held)
                {
                    let (memory, parents) =
                        (light.memory | heavy.memory, [first as u32, second as u32]);
                    // A cost below the floor leaves the round without a bound.
                    let (cost, level) = (cost.max(FLOOR - 1), level as u16);
                    let forest = Label { cost, length, memory, parents, level, held, ..light };
                    self.fronts.offer(forest, NO_CUTS, own);
                }
            }
        }
    }

    fn columns(&self, gateway: usize) -> PricingResult {
        let Round { model, costs, settings, tolls, .. } = self.round;
        let spoke = model.spokes[gateway];
        let own = i64::from(spoke + costs.group - 2 * costs.half_duals[gateway]);
        let (mut trees, mut complete) = (Vec::new(), true);
        for &index in &self.by_site[gateway] {
            let label = &self.fronts.labels[index];
            let cost = own + i64::from(label.cost + tolls[usize::from(label.held)]);
            complete &= label.cost >= FLOOR;
            if cost < settings.cutoff.into()
                && settings
                    .max_length
                    .is_none_or(|most| label.length - self.back[gateway] + spoke <= most)
                && self.bits_where(gateway, label.memory, |it| model.spokes[it] < spoke) == 0
            {
                trees.push((cost, index));
            }
        }
        trees.sort_unstable();
        let column =
            |&(reduced_cost, index)| PricedColumn { reduced_cost, walk: Some(self.walk(index)) };
        let mut spare = trees.iter().take(COLUMNS).map(column);
        PricingResult {
            columns: Vec::from_iter(spare.next()),
            spare: spare.collect(),
            complete,
            work: 0,
        }
    }

    fn walk(&self, root: usize) -> Walk {
        let labels = &self.fronts.labels;
        let (mut walk, mut open) = (Walk::new(labels[root].site, Vec::new()), vec![&labels[root]]);
        while let Some(label) = open.pop() {
            let parents = label.parents.map(|parent| labels.get(parent as usize));
            if let [Some(top), None] = parents {
                walk.steps.push((label.site, top.site));
            }
            open.extend(parents.into_iter().flatten());
        }
        walk
    }
}
