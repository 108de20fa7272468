//! The brute-force optimum where a group may end at another hub, and then counts at both.

use rustc_hash::FxHashMap;

use super::brute_force::NEVER;
use crate::model::{Cost, Draft, Ends, Node, Problem};

/// The cheapest partition. `prices` gives each set's cost between two ends, around some held sites.
pub(super) fn optimum(
    problem: &Problem,
    held: &Draft,
    prices: impl Fn(Ends, &[Node]) -> Vec<i64>,
) -> Option<Cost> {
    let pairs =
        || problem.hubs().flat_map(|first| problem.hubs().map(move |last| Ends { first, last }));
    let mut kinds: Vec<(Ends, &[Node])> =
        pairs().filter(|ends| ends.first <= ends.last).map(|ends| (ends, &[][..])).collect();
    kinds.extend(held.groups.iter().map(|group| (group.ends(), &group.sites[..])));
    let priced = |(ends, held): (Ends, &[Node])| {
        let mut prices = prices(ends, held);
        for (set, price) in prices.iter_mut().enumerate() {
            let has_one_link = set.count_ones() == 1 && problem.rules.lone_links == 1;
            let allowed = if has_one_link { ends.first == ends.last } else { problem.allows(ends) };
            *price = if allowed { *price } else { NEVER };
        }
        (ends, prices)
    };
    let mut partitions = Partitions {
        kinds: &Vec::from_iter(kinds.into_iter().map(priced)),
        known: FxHashMap::default(),
    };
    let room = Vec::from_iter(problem.hubs().map(|hub| problem.max_groups(hub)));
    Some(Cost(partitions.cheapest((1 << problem.sites().len()) - 1, room)))
        .filter(|it| it.0 < NEVER)
}

struct Partitions<'a> {
    kinds: &'a [(Ends, Vec<i64>)],
    known: FxHashMap<(usize, Vec<Option<usize>>), i64>,
}

impl Partitions<'_> {
    /// Tries every group for the first site of `set`, where each hub has `room` for so many more.
    fn cheapest(&mut self, set: usize, mut room: Vec<Option<usize>>) -> i64 {
        if set == 0 {
            return 0;
        }
        room.iter_mut().for_each(|room| *room = room.filter(|&it| it < set.count_ones() as usize));
        if let Some(&cost) = self.known.get(&(set, room.clone())) {
            return cost;
        }
        let (first, mut best) = (set & set.wrapping_neg(), NEVER);
        for (ends, prices) in self.kinds {
            if ends.hubs().any(|hub| room[hub] == Some(0)) {
                continue;
            }
            let mut left = room.clone();
            ends.hubs().for_each(|hub| left[hub] = left[hub].map(|room| room - 1));
            let mut group = set;
            while group > 0 {
                if group & first != 0 && prices[group] < best {
                    best = best.min(prices[group] + self.cheapest(set ^ group, left.clone()));
                }
                group = (group - 1) & set;
            }
        }
        self.known.insert((set, room), best);
        best
    }
}

/// The cheapest path between the last two nodes through each set of the others.
pub(super) fn cheapest_paths(costs: &[Vec<i64>]) -> Vec<i64> {
    let count = costs.len() - 2;
    let mut to_site = vec![NEVER; count << count];
    let mut whole = vec![NEVER; 1 << count];
    for set in 1..1usize << count {
        let members = || (0..count).filter(move |member| set >> member & 1 == 1);
        for last in members() {
            let shorter = &to_site[(set ^ 1 << last) * count..];
            let steps = members().filter(|&it| it != last).map(|it| shorter[it] + costs[it][last]);
            let best = steps.min().unwrap_or(costs[count][last]);
            to_site[set * count + last] = best;
            whole[set] = whole[set].min(best + costs[last][count + 1]);
        }
    }
    whole
}

#[cfg(test)]
mod tests {
    use crate::model::Problem;
    use crate::testing::{on_plane, optimum, plain_rules};
    use crate::{Homing, Rules, Topology};

    #[test]
    fn finds_optima_worked_out_on_paper() {
        let instance = on_plane(&[
            ("hub", 0.0, 0.0, 0.0),
            ("hub2", 10.0, 0.0, 0.0),
            ("a", 1.0, 0.0, 1.0),
            ("b", 4.0, 0.0, 1.0),
            ("c", 7.0, 0.0, 1.0),
        ]);
        for (homing, capacity, max_groups, lone_links, expected) in [
            (Homing::Single, 3.0, None, 2, Some(14.0)),
            (Homing::Any, 3.0, None, 2, Some(10.0)),
            (Homing::Any, 2.0, None, 2, Some(12.0)),
            (Homing::Any, 2.0, Some(1), 2, Some(14.0)),
            (Homing::Dual, 2.0, None, 2, Some(20.0)),
            (Homing::Dual, 2.0, Some(1), 2, None),
            (Homing::Dual, 2.0, None, 1, Some(8.0)),
        ] {
            let (capacity, plain) = (Some(capacity), plain_rules(Topology::HubRing));
            let rules = Rules { homing, capacity, max_groups, lone_links, ..plain };
            let problem = Problem::new(&instance, &rules).unwrap();
            assert_eq!(optimum(&problem).map(|it| problem.real_cost(it)), expected, "{rules:?}");
        }
    }
}
