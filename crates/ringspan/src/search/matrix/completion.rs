//! Turns any groups into a state that the search can work on: every site in a group, and no hub
//! with too many groups. Groups may then be over their limits, which annealing repairs.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::iter::successors;

use super::ports;
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::homing::{cheapest_ends, needs_two_hubs};
use crate::model::{Draft, DraftGroup, Ends, GroupStats, Load, Node};
use crate::params::params;
use crate::search::drafts::{free_ends, free_ports, group_of, site_count};

params! { const PARAMS: CompletionParams {
    /// In a group of up to this many sites every gap is priced; in a larger, those at neighbours.
    max_scanned: usize = 128,
    /// A site without a placed neighbour is tried with this many groups, and this many gaps.
    max_sampled: usize = 1000,
}}

const NONE: usize = usize::MAX;

/// `pinned` is indexed by node; groups with such sites stay at their hubs.
/// The work for each missing site is bounded, and next to none once the budget is spent.
pub(super) fn complete(
    cache: &ProblemCache,
    mut draft: Draft,
    pinned: &[bool],
    budget: &Budget,
) -> Draft {
    let problem = cache.problem;
    ports::fit(problem, &mut draft, pinned);
    if site_count(&draft.groups) == problem.sites().len() {
        return draft;
    }
    // A lone site with one link has no second hub for others to join it on, so it is placed anew.
    let may_grow = |group: &DraftGroup| group.second_hub.is_some() || !needs_two_hubs(problem, 2);
    draft.groups.retain(|group| may_grow(group) || pinned[group.sites[0]]);
    let ports = free_ports(problem, &draft);
    let mut completion = Completion::new(cache, draft, ports);
    let mut missing: Vec<Node> =
        problem.sites().filter(|&site| completion.group_of[site] == NONE).collect();
    missing.sort_by_key(|&site| Reverse(problem.nearest_hub(site).1));
    for batch in missing.chunks(256) {
        let sample = if budget.spent() { 1 } else { PARAMS.max_sampled };
        for &site in batch {
            let index = completion.choose_group(site, sample);
            completion.insert(index, site, sample);
        }
    }
    completion.into_draft()
}

/// Cheapest insertion, with each group's order as a doubly linked list.
struct Completion<'a, 'p> {
    cache: &'a ProblemCache<'p>,
    ports: Vec<i64>,
    groups: Vec<GrowingGroup>,
    /// The groups' [`fullness`](Self::fullness), emptiest first.
    by_fullness: BTreeSet<(bool, Load, usize)>,
    group_of: Vec<usize>,
    /// Each group's sites form a cycle, without the hub.
    next: Vec<Node>,
    previous: Vec<Node>,
}

struct GrowingGroup {
    /// New sites are appended, and the links cleared. A priced tree keeps them, and gains a leaf.
    draft: DraftGroup,
    first: Node,
    load: Load,
}

impl<'a, 'p> Completion<'a, 'p> {
    fn new(cache: &'a ProblemCache<'p>, draft: Draft, ports: Vec<i64>) -> Self {
        let nodes = cache.problem.nodes().len();
        let mut completion = Self {
            cache,
            ports,
            groups: Vec::new(),
            by_fullness: BTreeSet::new(),
            group_of: vec![NONE; nodes],
            next: vec![NONE; nodes],
            previous: vec![NONE; nodes],
        };
        draft.groups.into_iter().for_each(|group| completion.add(group));
        completion
    }

    fn add(&mut self, draft: DraftGroup) {
        let (index, sites) = (self.groups.len(), &draft.sites);
        for (&site, &next) in sites.iter().zip(sites.iter().cycle().skip(1)) {
            (self.group_of[site], self.next[site], self.previous[next]) = (index, next, site);
        }
        let (first, load) = (sites[0], self.cache.problem.load(sites));
        self.groups.push(GrowingGroup { draft, first, load });
        if self.may_grow(index) {
            self.by_fullness.insert(self.fullness(index));
        }
    }

    /// Whether the group has the hubs that it needs for a second site.
    fn may_grow(&self, index: usize) -> bool {
        self.groups[index].draft.second_hub.is_some() || !needs_two_hubs(self.cache.problem, 2)
    }

    fn open(&mut self, ends: Ends, site: Node) -> usize {
        ends.hubs().for_each(|hub| self.ports[hub] -= 1);
        let (hub, second_hub) = (ends.first, ends.second_hub());
        self.add(DraftGroup { hub, second_hub, sites: vec![site], links: Vec::new() });
        self.groups.len() - 1
    }

    /// Whether the group has all the sites that it may, then its load, then its index.
    fn fullness(&self, index: usize) -> (bool, Load, usize) {
        let group = &self.groups[index];
        (group.draft.sites.len() as i64 >= self.cache.problem.limits.max.sites, group.load, index)
    }

    /// A neighbour's group with room, else a new group, else the nearest of the `sample` emptiest.
    fn choose_group(&mut self, site: Node, sample: usize) -> usize {
        let problem = self.cache.problem;
        let has_room = |index: usize| {
            let GrowingGroup { draft, load, .. } = &self.groups[index];
            problem
                .limits
                .allow(GroupStats::unlinked(*load + problem.demand(site), draft.sites.len() + 1))
        };
        let near = self.cache.neighbours().of(site).iter();
        let mut near = near.map(|&other| self.group_of[other as usize]);
        if let Some(index) =
            near.find(|&index| index != NONE && has_room(index) && self.may_grow(index))
        {
            return index;
        }
        if let Some(ends) = free_ends(problem, &self.ports, site) {
            return self.open(ends, site);
        }
        let emptiest = self.by_fullness.iter().take(sample).map(|&(.., index)| index);
        let rank = |&index: &usize| {
            (!has_room(index), problem.cost(site, self.groups[index].first), index)
        };
        // With no group to join, the site overfills a hub.
        emptiest.min_by_key(rank).unwrap_or_else(|| {
            self.open(cheapest_ends(problem, [site; 2], |_| true).unwrap_or_default().0, site)
        })
    }

    /// The gaps worth pricing for `site`, each as the site before it; `None` is the very first.
    fn gaps(&self, index: usize, site: Node, sample: usize) -> Vec<Option<Node>> {
        let GrowingGroup { draft, first, .. } = &self.groups[index];
        let mut gaps = vec![None];
        if draft.sites.len() <= PARAMS.max_scanned.min(sample) {
            gaps.extend(self.order(*first, draft.sites.len()).map(Some));
            return gaps;
        }
        let near = self.cache.neighbours().of(site).iter().map(|&other| other as Node);
        let near = near.filter(|&other| self.group_of[other] == index);
        gaps.extend(near.flat_map(|other| [Some(self.previous[other]), Some(other)]));
        if gaps.len() == 1 {
            let stride = draft.sites.len().div_ceil(sample);
            gaps.extend(draft.sites.iter().copied().step_by(stride).map(Some));
        }
        gaps
    }

    /// Puts `site` into the cheapest of its [`gaps`](Self::gaps), unless it has opened the group.
    fn insert(&mut self, index: usize, site: Node, sample: usize) {
        if self.group_of[site] != NONE {
            return;
        }
        let problem = self.cache.problem;
        let (ends, first) = (self.groups[index].draft.ends(), self.groups[index].first);
        let last = self.previous[first];
        let (start, end) =
            if problem.topology.through_hub() { (ends.first, ends.last) } else { (last, first) };
        let growth = |gap: &Option<Node>| {
            let (before, after) = match *gap {
                None => (start, first),
                Some(before) if before == last => (last, end),
                Some(before) => (before, self.next[before]),
            };
            problem.cost(before, site) + problem.cost(site, after) - problem.cost(before, after)
        };
        let gaps = self.gaps(index, site, sample);
        let gap = gaps.iter().copied().min_by_key(growth).flatten();
        let before = gap.unwrap_or(last);
        let after = std::mem::replace(&mut self.next[before], site);
        (self.previous[site], self.next[site], self.previous[after]) = (before, after, site);
        self.group_of[site] = index;

        self.by_fullness.remove(&self.fullness(index));
        let group = &mut self.groups[index];
        group.first = if gap.is_none() { site } else { first };
        group.load += problem.demand(site);
        group.draft.sites.push(site);
        let keeps_links = problem.prices.vary_by_link() && !problem.topology.has_rings();
        if keeps_links && !group.draft.links.is_empty() {
            let host = gaps.into_iter().flatten().min_by_key(|&host| problem.cost(host, site));
            group.draft.links.push((host.unwrap_or(first), site));
        } else {
            group.draft.links.clear();
        }
        self.by_fullness.insert(self.fullness(index));
    }

    fn order(&self, first: Node, size: usize) -> impl Iterator<Item = Node> {
        successors(Some(first), |&site| Some(self.next[site])).take(size)
    }

    fn into_draft(mut self) -> Draft {
        let groups = std::mem::take(&mut self.groups);
        let relink = |GrowingGroup { draft, first, .. }| {
            if !draft.links.is_empty() {
                return draft;
            }
            let sites = self.order(first, draft.sites.len()).collect();
            group_of(self.cache.problem, draft.ends(), sites)
        };
        groups.into_iter().map(relink).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Problem;
    use crate::search::matrix::fixtures::scattered;
    use crate::testing::{assert_valid, plain_rules};
    use crate::{Options, Rules, Topology};

    #[test]
    fn one_group_grows_tenfold_with_bounded_work_for_each_site() {
        let (instance, options) = (scattered(4000), Options::default());
        for &topology in Topology::ALL {
            let rules = Rules { capacity: Some(1e6), max_groups: Some(1), ..plain_rules(topology) };
            let problem = Problem::new(&instance, &rules).unwrap();
            let (cache, budget) = (ProblemCache::new(&problem), Budget::new(&options));
            // A tour of strips, up one and down the next.
            let mut old: Vec<Node> = problem.sites().take(400).collect();
            old.sort_by_key(|&site| {
                let [x, y, _] = problem.points().unwrap()[site].map(|value| value as i64);
                (x / 100, if x / 100 % 2 == 0 { y } else { -y })
            });
            let start = Draft { groups: vec![group_of(&problem, Ends::at(0), old)] };

            let mut completion = Completion::new(&cache, start.clone(), vec![0]);
            let mut priced = 0;
            for site in problem.sites().skip(400) {
                priced += completion.gaps(0, site, PARAMS.max_sampled).len();
                assert!(completion.gaps(0, site, 1).len() <= 21);
                completion.insert(0, site, PARAMS.max_sampled);
            }
            assert!(priced < 50 * 4000, "{priced}");

            let grown = complete(&cache, start.clone(), &[false; 4001], &budget);
            assert_valid(&problem, &grown);
            // The shortest tour of n random points in an area A is near 0.72 √(nA).
            assert!(problem.real_cost(grown.cost(&problem)) < 1.4 * 0.72 * 4e9f64.sqrt());
            if topology.through_hub() {
                let kept = grown.groups[0].sites.iter().filter(|&&site| site <= 400);
                assert!(kept.eq(&start.groups[0].sites));
            }
            let spent = Options { time_limit: Some(Default::default()), ..Options::default() };
            assert_valid(&problem, &complete(&cache, start, &[false; 4001], &Budget::new(&spent)));
        }
    }
}
