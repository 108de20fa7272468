//! The optimum by trying every partition. It shares nothing with the solvers but the costs.

use super::chains;
use super::priced::cheapest_group;
use crate::Instance;
use crate::model::{Cost, Draft, Ends, Feature, Node, Problem, Topology};

/// Stands for "cannot be done"; two of them still add up without overflow.
pub(super) const NEVER: i64 = i64::MAX / 2;

/// The cost of the cheapest design under all rules, or `None` if there is no design.
///
/// It takes milliseconds up to 10 sites, and for meshes or with prices up to 6.
pub(crate) fn optimum(problem: &Problem) -> Option<Cost> {
    optimum_keeping(problem, &Draft::default())
}

/// The same among the designs that keep the groups of `held`, rings in their order.
pub(crate) fn optimum_keeping(problem: &Problem, held: &Draft) -> Option<Cost> {
    let count = problem.sites().len();
    assert!(count <= 14, "{count} sites are too many for brute force");
    let set_of = |sites: &[Node]| {
        sites.iter().map(|site| 1 << (site - problem.sites().start)).sum::<usize>()
    };
    let all_held: usize = held.groups.iter().map(|group| set_of(&group.sites)).sum();
    let prices_with = |ends: Ends, held: &[Node]| {
        let is_plain = problem.prices.is_uniform() && held.is_empty();
        let plain = is_plain.then(|| group_prices(problem, ends));
        let price = |set: usize| match &plain {
            _ if set & all_held != set_of(held) => NEVER,
            Some(prices) => prices[set],
            None => cheapest_group(problem, ends, set, held).map_or(NEVER, |cost| cost.0),
        };
        Vec::from_iter((0..1 << count).map(price))
    };
    if problem.features.has(Feature::Chains) {
        return chains::optimum(problem, held, prices_with);
    }
    // The cheapest way to serve each set of sites from the hubs so far.
    let mut served = vec![NEVER; 1 << count];
    served[0] = 0;
    for group in &held.groups {
        add_one_group(&mut served, &prices_with(group.ends(), &group.sites));
    }
    for hub in problem.hubs() {
        let (prices, taken) =
            (prices_with(Ends::at(hub), &[]), held.groups.iter().filter(|it| it.hub == hub));
        for _ in taken.count()..problem.max_groups(hub).unwrap_or(count).min(count) {
            if !add_one_group(&mut served, &prices) {
                break;
            }
        }
    }
    served.pop().filter(|&cost| cost < NEVER).map(Cost)
}

/// The cheapest 2-edge-connected graph on all of three to six places, whose costs are whole.
pub(crate) fn cheapest_two_edge_connected(instance: &Instance) -> f64 {
    let count = instance.places().len();
    let row = |a| (0..count).map(|b| instance.cost(a, b) as i64).collect();
    cheapest_mesh(&Vec::from_iter((0..count).map(row)), (1 << count) - 1, 0, false, NEVER) as f64
}

/// Tells whether any set got cheaper. Large sets go first, so that each gains one group only.
fn add_one_group(served: &mut [i64], prices: &[i64]) -> bool {
    let mut improved = false;
    for set in (1..served.len()).rev() {
        let mut group = set;
        while group > 0 {
            let cost = served[set ^ group] + prices[group];
            improved |= cost < served[set];
            served[set] = served[set].min(cost);
            group = (group - 1) & set;
        }
    }
    improved
}

/// What each set of sites costs as one group with these `ends`.
fn group_prices(problem: &Problem, ends: Ends) -> Vec<i64> {
    let nodes: Vec<Node> = problem.sites().chain(ends.hubs()).collect();
    // The link that is imagined between the hubs of a chain is free.
    let cost =
        |a: Node, b: Node| if a.max(b) < problem.sites().start { 0 } else { problem.cost(a, b).0 };
    let row = |&a: &Node| nodes.iter().map(|&b| cost(a, b)).collect();
    let costs: Vec<Vec<i64>> = nodes.iter().map(row).collect();
    let hub = problem.sites().len();
    let through_hub = problem.topology == Topology::HubRing;
    let cycles = match ends.second_hub() {
        Some(_) => Vec::new(),
        None => cheapest_cycles(&costs[..hub + usize::from(through_hub)]),
    };
    let paths = ends.second_hub().map(|_| chains::cheapest_paths(&costs));
    let price = |set: usize| {
        let members: Vec<usize> = (0..hub).filter(|site| set >> site & 1 == 1).collect();
        let sites: Vec<Node> = members.iter().map(|&member| nodes[member]).collect();
        let crowded = problem.rules.max_sites.is_some_and(|most| sites.len() > most);
        if set == 0 || crowded || problem.load(&sites) > problem.limits.max.load {
            return NEVER;
        }
        let spoke = members.iter().map(|&site| costs[hub][site]).min().unwrap();
        let protected = |set: usize| match problem.rules.mesh {
            true => cheapest_mesh(&costs, set, 0, through_hub, cycles[set]),
            false => cycles[set],
        };
        let length = match problem.topology {
            _ if paths.is_some() => {
                let path = paths.as_ref().unwrap()[set];
                match problem.rules.mesh {
                    true => cheapest_mesh(&costs, set | 3 << hub, set, true, path),
                    false => path,
                }
            }
            Topology::HubRing if sites.len() == 1 => spoke * i64::from(problem.rules.lone_links),
            Topology::HubRing => protected(set | 1 << hub),
            Topology::SpokedRing => spoke + protected(set),
            Topology::Tree => spoke + cheapest_tree(&costs, members),
        };
        let too_long = problem.limits.length().is_some_and(|most| length > most.0);
        if too_long { NEVER } else { length + problem.group_cost.0 }
    };
    (0..1 << hub).map(price).collect()
}

/// The cheapest closed walk through each set, by paths that start at its first member.
fn cheapest_cycles(costs: &[Vec<i64>]) -> Vec<i64> {
    let count = costs.len();
    let mut paths = vec![NEVER; count << count];
    let mut cycles = vec![NEVER; 1 << count];
    for set in 1..1usize << count {
        let first = set.trailing_zeros() as usize;
        if set == 1 << first {
            (paths[set * count + first], cycles[set]) = (0, 0);
        }
        let members = || (first..count).filter(move |member| set >> member & 1 == 1);
        for last in members().skip(1) {
            let shorter = &paths[(set ^ 1 << last) * count..];
            let best = members().map(|before| shorter[before] + costs[before][last]).min().unwrap();
            paths[set * count + last] = best;
            cycles[set] = cycles[set].min(best + costs[last][first]);
        }
    }
    cycles
}

fn cheapest_tree(costs: &[Vec<i64>], mut outside: Vec<usize>) -> i64 {
    let mut inside = vec![outside.pop().unwrap()];
    let mut total = 0;
    while !outside.is_empty() {
        let join = |index: usize| inside.iter().map(|&a| costs[a][outside[index]]).min().unwrap();
        let (cost, index) = (0..outside.len()).map(|index| (join(index), index)).min().unwrap();
        total += cost;
        inside.push(outside.swap_remove(index));
    }
    total
}

/// Tries every set of links that is cheaper than the `ring`. The `inner` nodes must hold together alone.
fn cheapest_mesh(
    costs: &[Vec<i64>],
    set: usize,
    inner: usize,
    survive_nodes: bool,
    ring: i64,
) -> i64 {
    let members = || (0..costs.len()).filter(move |member| set >> member & 1 == 1);
    let pairs_from = |a| members().filter(move |&b| b > a).map(move |b| (a, b));
    let pairs: Vec<(usize, usize)> = members().flat_map(pairs_from).collect();
    let mut meshes =
        Meshes { costs, set, inner, survive_nodes, linked: vec![0; costs.len()], cheapest: ring };
    meshes.try_all(&pairs, 0);
    meshes.cheapest
}

struct Meshes<'a> {
    costs: &'a [Vec<i64>],
    set: usize,
    inner: usize,
    survive_nodes: bool,
    /// Each node's neighbours, as a set.
    linked: Vec<usize>,
    cheapest: i64,
}

impl Meshes<'_> {
    fn try_all(&mut self, undecided: &[(usize, usize)], cost: i64) {
        if cost >= self.cheapest {
            return;
        }
        let Some((&(a, b), rest)) = undecided.split_first() else {
            if self.survives() {
                self.cheapest = cost;
            }
            return;
        };
        // Pairs come in order, so the nodes before `a` have all the links that they will get.
        if (0..a).any(|node| self.set >> node & 1 == 1 && self.linked[node].count_ones() < 2) {
            return;
        }
        self.try_all(rest, cost);
        self.toggle(a, b);
        self.try_all(rest, cost + self.costs[a][b]);
        self.toggle(a, b);
    }

    fn toggle(&mut self, a: usize, b: usize) {
        self.linked[a] ^= 1 << b;
        self.linked[b] ^= 1 << a;
    }

    /// Fails each link in turn, and each node if that is asked for.
    fn survives(&mut self) -> bool {
        let count = self.costs.len();
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.linked[a] >> b & 1 == 1 {
                self.toggle(a, b);
                let holds = self.connects(self.set);
                self.toggle(a, b);
                if !holds {
                    return false;
                }
            }
        }
        self.connects(self.set)
            && self.connects(self.inner)
            && (!self.survive_nodes
                || (0..count).all(|node| self.connects(self.set & !(1 << node))))
    }

    fn connects(&self, set: usize) -> bool {
        let (mut reached, mut expanded) = (set & set.wrapping_neg(), 0);
        while reached != expanded {
            let node = (reached ^ expanded).trailing_zeros() as usize;
            expanded |= 1 << node;
            reached |= self.linked[node] & set;
        }
        reached == set
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rules;
    use crate::testing::on_plane;

    #[test]
    fn finds_optima_worked_out_on_paper() {
        let instance = on_plane(&[
            ("hub", 0.0, 0.0, 0.0),
            ("a", 4.0, 0.0, 1.0),
            ("b", 4.0, 3.0, 1.0),
            ("c", 8.0, 0.0, 1.0),
        ]);
        let cost = |topology, capacity, max_groups| {
            let rules =
                Rules { topology, capacity: Some(capacity), max_groups, ..Rules::default() };
            let problem = Problem::new(&instance, &rules).unwrap();
            optimum(&problem).map(|cost| problem.real_cost(cost))
        };
        assert_eq!(cost(Topology::Tree, 3.0, None), Some(11.0));
        assert_eq!(cost(Topology::SpokedRing, 3.0, None), Some(16.0));
        assert_eq!(cost(Topology::SpokedRing, 2.0, None), Some(17.0));
        assert_eq!(cost(Topology::HubRing, 3.0, None), Some(18.0));
        assert_eq!(cost(Topology::HubRing, 1.0, None), Some(34.0));
        assert_eq!(cost(Topology::HubRing, 1.0, Some(2)), None);
    }
}
