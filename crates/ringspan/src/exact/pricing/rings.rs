//! The rings of one root, as labels: paths from the root, or for chains also from its mate.

use super::column::Column;
use super::completion::Step;
use super::context::Context;
use super::cut_states::CutState;
use super::graph::Graph;
use super::label_index::{Buckets, LabelIndex};
use super::labels::{Label, NONE};
use super::reduced_costs::{FORBIDDEN, ReducedCosts};
use super::shape::{Candidate, Join, Shape, step_to};
use crate::exact::set::{Set, has, members, only};
use crate::graph::ng_sets::Stop;
use crate::model::GroupStats;

/// The links at one end of the rings.
struct End {
    /// By site; those that may not be used cost [`FORBIDDEN`].
    steps: Vec<Step>,
    /// The completion bounds of the paths from here, by room and site.
    bounds: Vec<i64>,
}

/// A label holds its own site, and nothing of the root. Its slot is that site for the paths from the
/// first end, and `sites + 1` further on for those from a second; a seed's site is `sites`.
pub(super) struct Rings<'a> {
    context: &'a Context<'a>,
    costs: &'a ReducedCosts,
    /// Without them, paths are elementary.
    pub ng_sets: Option<&'a [Set]>,
    root: usize,
    gateway: Option<usize>,
    sites: usize,
    /// By site.
    links: Vec<Vec<Step>>,
    ends: Vec<End>,
    /// What the root takes of the limits, and what it leaves.
    own: GroupStats,
    room: GroupStats,
    /// The rank-1 cuts on the gateway, which its rings never forget.
    unforgotten: Set,
}

impl<'a> Rings<'a> {
    /// `sparse` has the only links to try from each site, in heuristic pricing.
    pub fn new(
        context: &'a Context,
        costs: &'a ReducedCosts,
        graph: &Graph,
        root: usize,
        sparse: Option<&[Set]>,
        work: &mut u64,
    ) -> Self {
        let (model, sites) = (context.model, context.model.table.sites);
        let (gateway, hub) = (model.roots[root].gateway, model.roots[root].hub);
        let reachable = sparse.map_or(model.roots[root].reachable, |_| context.vicinities[root]);
        let own = gateway.map_or(GroupStats::ZERO, |gateway| {
            context.site_stats(gateway) + context.link_stats(model.table.spoke(hub, gateway))
        });
        // A spoked ring counts once in a capacity cut that holds its gateway, whatever it crosses.
        let entered = gateway.map_or(Set::EMPTY, |gateway| costs.holding[gateway]);
        let mut links = vec![Vec::new(); sites];
        for site in members(reachable) {
            let others = graph.links(root, site) & sparse.map_or(Set::FULL, |all| all[site]);
            for other in members(others & reachable) {
                let mut step = step_to(context, costs, context.index.link(site, other), other);
                if step.cost < FORBIDDEN {
                    step.cost +=
                        costs.capacity_sum((costs.holding[site] ^ costs.holding[other]) & entered);
                    links[site].push(step);
                }
            }
            *work += 100 + 25 * links[site].len() as u64;
        }
        let mate = context.index.roots[root].mate;
        let steps_at = |root: usize| -> Vec<Step> {
            let ends = context.index.roots[root].ends.iter().enumerate();
            ends.map(|(site, &edge)| step_to(context, costs, edge, site)).collect()
        };
        let levels = context.levels.left(model.table, own);
        let end = |&(near, far): &(usize, usize)| {
            let bounds =
                context.levels.completion_bounds(levels, reachable, &links, &steps_at(far), work);
            End { steps: steps_at(near), bounds }
        };
        let ends =
            [(root, mate), (mate, root)][..1 + usize::from(mate != root)].iter().map(end).collect();
        Self {
            context,
            costs,
            ng_sets: None,
            root,
            gateway,
            sites,
            links,
            ends,
            own,
            room: context.limits.max - own,
            unforgotten: gateway.map_or(Set::EMPTY, |it| costs.penalties.weights[it].ones),
        }
    }

    /// The end that the labels in `slot` come from, and the one that they go to.
    #[inline]
    fn direction(&self, slot: usize) -> (usize, usize) {
        let from = usize::from(slot > self.sites);
        (from, self.ends.len() - 1 - from)
    }

    #[inline]
    fn slot(&self, end: usize, site: usize) -> usize {
        end * (self.sites + 1) + site
    }

    /// What a label remembers of the cuts on its way to `site`, which may be the root.
    #[inline]
    fn carried(&self, label: &Label, site: usize) -> CutState {
        let from = usize::from(label.site);
        match from.max(site) < self.sites {
            true => {
                label.state.within(self.costs.penalties.remembering(from, site) | self.unforgotten)
            }
            false => label.state,
        }
    }

    /// The steps by which a path at `site` meets another, the link to the far end included.
    #[inline]
    fn last_steps(&self, far: usize, site: usize) -> impl Iterator<Item = Step> {
        let closing = Step { to: self.sites as u32, ..self.ends[far].steps[site] };
        (closing.cost < FORBIDDEN)
            .then_some(closing)
            .into_iter()
            .chain(self.links[site].iter().copied())
    }
}

impl Shape for Rings<'_> {
    const MERGES: bool = false;

    fn buckets(&self) -> Buckets {
        Buckets::new(self.context.fill(self.room))
    }

    fn slots(&self) -> usize {
        self.slot(self.ends.len(), 0)
    }

    fn seeds(&self) -> Vec<Label> {
        (0..self.ends.len())
            .map(|end| Label::seed(self.slot(end, self.sites), self.sites))
            .collect()
    }

    fn opening(&self) -> Option<u32> {
        Some(self.context.index.roots[self.root].open)
    }

    /// The rings of at most one site beside the root.
    fn short_groups(&self, threshold: i64) -> Vec<(i64, Column)> {
        let (own, penalties) = (&self.context.index.roots[self.root], &self.costs.penalties);
        let doubled = own.doubled.iter().enumerate().map(|(site, &edge)| (edge, Some(site)));
        let group = |(edge, site): (u32, Option<usize>)| {
            let cuts = site.zip(self.gateway).filter(|_| self.costs.of(edge) < FORBIDDEN);
            let cuts = cuts
                .map_or(0, |(a, b)| penalties.add(&penalties.weights[a], &penalties.weights[b]).1);
            let cost = self.costs.of(own.open) + self.costs.of(edge) + cuts;
            (cost < threshold).then(|| {
                let stops = site.map(|site| Stop { site: site as u16, parent: 0 });
                (cost, Column::new(self.context.model, vec![own.open, edge], Vec::from_iter(stops)))
            })
        };
        doubled.chain([(own.lone, None)]).filter_map(group).collect()
    }

    fn ng_sets(&self) -> Option<&[Set]> {
        self.ng_sets
    }

    fn remembers_nothing(&self, label: &Label) -> bool {
        let site = usize::from(label.site);
        label.visited == only(site) && label.state == self.costs.penalties.weights[site]
    }

    fn lasting_cuts(&self, _: usize) -> Set {
        self.unforgotten
    }

    #[inline]
    fn extend(
        &self,
        label: &Label,
        index: u32,
        barred: Set,
        limit: i64,
        mut offer: impl FnMut(Candidate),
    ) -> usize {
        let (context, (from, _)) = (self.context, self.direction(label.slot as usize));
        let steps = self.links.get(usize::from(label.site)).unwrap_or(&self.ends[from].steps);
        let levels = context.levels.left(context.model.table, label.stats + self.own);
        let bounds = &self.ends[from].bounds[levels * self.sites..];
        let (fill, max_fill) = (context.fill(label.stats), context.fill(self.room));
        for step in steps {
            let (site, cost, fill) = (step.to as usize, label.cost + step.cost, fill + step.fill);
            if !has(&barred, site) && cost + bounds[site] < limit && fill <= max_fill {
                let slot = self.slot(from, site) as u32;
                offer(Candidate { cost, fill, slot, parent: index, edge: step.edge, other: NONE });
            }
        }
        steps.len()
    }

    fn merging(&self, _: u32) -> impl Iterator<Item = (u32, u32)> {
        std::iter::empty()
    }

    #[inline]
    fn build(&self, labels: &[Label], candidate: &Candidate) -> Option<Label> {
        let (context, penalties) = (self.context, &self.costs.penalties);
        let (from, slot) = (&labels[candidate.parent as usize], candidate.slot as usize);
        let site = slot - self.slot(self.direction(slot).0, 0);
        let link = context.model.edges[candidate.edge as usize].cost;
        let stats = from.stats + context.site_stats(site) + context.link_stats(link);
        let (state, penalty) = penalties.add(&self.carried(from, site), &penalties.weights[site]);
        stats.within(self.room).then(|| Label {
            cost: candidate.cost + penalty,
            visited: (from.visited & self.ng_sets.map_or(Set::FULL, |all| all[site])) | only(site),
            state,
            stats,
            length: from.length.saturating_add(link),
            parent: candidate.parent,
            edge: candidate.edge,
            edge_count: from.edge_count + 1,
            // A path of one site cannot close as longer ones do.
            is_free: from.edge_count > 0,
            ..Label::seed(slot, site)
        })
    }

    fn completion_bounds(&self, index: &LabelIndex, work: &mut u64) -> Vec<i64> {
        let count = index.buckets.count();
        let mut bounds = vec![FORBIDDEN; self.slots() * count];
        for (from, far) in (0..self.ends.len()).zip((0..self.ends.len()).rev()) {
            for site in 0..self.sites {
                let row = &mut bounds[self.slot(from, site) * count..][..count];
                for step in self.last_steps(far, site) {
                    let least = index.least(self.slot(far, step.to as usize));
                    let first = least.partition_point(|&cost| cost == FORBIDDEN);
                    let rests = row[first..].iter_mut().zip(&least[first..]);
                    rests.for_each(|(it, rest)| *it = (step.cost + rest).min(*it));
                    *work += (10 + count - first) as u64;
                }
            }
        }
        bounds
    }

    #[inline]
    fn join(
        &self,
        label: &Label,
        (index, partners): (&LabelIndex, &[Label]),
        skipped: &[bool],
        mut limit: i64,
        mut visit: impl FnMut(Join, &mut i64),
    ) -> u64 {
        let (context, (_, far)) = (self.context, self.direction(label.slot as usize));
        let (room, mut work) = (self.room - label.stats, 0);
        for step in self.last_steps(far, label.site.into()) {
            let (site, edge) = (step.to as usize, step.edge);
            work += 5;
            let is_barred =
                if site == self.sites { !label.is_free } else { has(&label.visited, site) };
            if is_barred || skipped.get(edge as usize) == Some(&true) {
                continue;
            }
            let (slot, cost) = (self.slot(far, site), label.cost + step.cost);
            index.scan(slot, context.fill(room), cost, &mut limit, |partner, cost, limit| {
                let other = &partners[partner as usize];
                work += 10;
                if !other.visited.meets(label.visited)
                    && (other.stats + context.link_stats(context.model.edges[edge as usize].cost))
                        .within(room)
                {
                    work += 25;
                    let carried = self.carried(label, site);
                    let cost =
                        cost + self.costs.penalties.joining(&carried, &other.state, self.gateway);
                    if cost < *limit {
                        visit(Join { cost, partner, edge }, limit);
                    }
                }
            });
            if limit == i64::MIN {
                break;
            }
        }
        work
    }
}
