//! The cheapest way to add a few sites to a built network whose groups and orders are held.

use super::priced::chains;
use super::subset_dp::{GroupCount, SubsetDp, TieBreak, Unfinished, check};
use crate::budget::Budget;
use crate::construct::tree_group;
use crate::graph::bits::members;
use crate::graph::ears::Ears;
use crate::model::{Cost, Draft, DraftGroup, Feature, Node, Problem, Support};

/// The most new sites. Time triples with each, and this many take about a second for each hub.
pub(crate) const MAX_SITES: usize = 14;
/// The most entries in one group's table, each of eight bytes.
const MAX_STATES: usize = 20_000_000;
/// The cost of a state that no walk reaches.
const FORBIDDEN: Cost = Cost(i64::MAX / 2);

pub(crate) fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | SeveralHubs
        | MissingLinks | Mesh | Keep => Support::Exact,
        Ducts | DisjointRoutes => Support::Relaxation,
        Cables | Trenches | BuiltLinks => Support::Relaxation,
        FreeCable => Support::Unsupported,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Where a set of new sites goes.
#[derive(Clone, Copy)]
enum Home {
    /// Into a new group at this hub.
    New(Node),
    /// Into the held group with this index.
    Held(usize),
}

/// Roughly the steps that [`solve`] takes, of a few nanoseconds each.
pub(crate) fn steps(problem: &Problem, held: &Draft) -> f64 {
    let placed: usize = held.groups.iter().map(|group| group.sites.len()).sum();
    let new = (problem.sites().len() - placed) as f64;
    let per_site = if problem.topology.has_rings() { new * new + 1.0 } else { 200.0 };
    let layers = held.groups.len() as f64 + problem.hubs().len() as f64 * new * 4.0;
    libm::exp2(new) * placed as f64 * per_site + libm::pow(3.0, new) * layers
}

/// The optimum among the designs that keep the groups of `held`, each a tree or a ring in its
/// order; `None` if none of them meets the rules. `held` is within the limits on groups.
pub(crate) fn solve(
    problem: &Problem,
    held: &Draft,
    budget: &Budget,
) -> Result<Option<Draft>, Unfinished> {
    let mut is_new = vec![true; problem.nodes().len()];
    held.groups.iter().flat_map(|group| &group.sites).for_each(|&site| is_new[site] = false);
    let new: Vec<Node> = problem.sites().filter(|&site| is_new[site]).collect();
    if new.len() > MAX_SITES || problem.features.support(support) == Support::Unsupported {
        return Err(Unfinished);
    }
    if problem.features.has(Feature::Chains) {
        return chains::solve(&problem.by_length(), held, budget);
    }
    let price = |held: &[Node], set: usize, cable: &dyn Fn() -> Option<Cost>| {
        let stats = problem.stats(held) + problem.stats(&pick(&new, set));
        let cable = problem.limits.allow(stats).then(cable)??;
        problem.limits.allow_length(cable.cable_length()).then_some(cable + problem.group_cost)
    };
    let stop = || budget.spent();
    let (mut dp, mut ears) = (SubsetDp::new(new.len(), &stop), None);
    for hub in problem.hubs() {
        // Behind a spoke, the links within a group do not depend on the hub.
        if ears.is_none() || problem.topology.through_hub() {
            ears = ears_of(problem, &new, hub, budget)?;
        }
        let cable = |set| match &ears {
            Some(ears) => ears.cable_cost(hub, set),
            None => Some(tree_group(problem, hub, pick(&new, set)).cable_cost(problem)),
        };
        let taken = held.groups.iter().filter(|group| group.hub == hub).count();
        let room = problem.max_groups(hub).map_or(usize::MAX, |max| max.saturating_sub(taken));
        let cost = |set| price(&[], set, &|| cable(set));
        dp.add_home(Home::New(hub), GroupCount::AtMost(room), TieBreak::Smallest, cost)?;
    }
    for (index, group) in held.groups.iter().enumerate() {
        let grown = Grown::new(problem, group, &new, budget)?;
        let cost = |set| price(&group.sites, set, &|| Some(grown.with(set).cable_cost(problem)));
        dp.add_home(Home::Held(index), GroupCount::ExactlyOne, TieBreak::Smallest, cost)?;
    }
    let Some(homes) = dp.cheapest() else { return Ok(None) };
    let mut draft = held.clone();
    for (home, set) in homes.into_iter().rev() {
        let (sites, all) = (pick(&new, set), (1 << set.count_ones()) - 1);
        match home {
            Home::New(hub) => draft.groups.push(match ears_of(problem, &sites, hub, budget)? {
                Some(ears) => ears.group(hub, all),
                None => tree_group(problem, hub, sites.clone()),
            }),
            Home::Held(index) => {
                draft.groups[index] =
                    Grown::new(problem, &held.groups[index], &sites, budget)?.with(all);
            }
        }
    }
    Ok(Some(draft))
}

fn pick(sites: &[Node], set: usize) -> Vec<Node> {
    members(set).map(|bit| sites[bit]).collect()
}

/// The cheapest ring or mesh of each subset of `sites`; `None` for trees.
fn ears_of<'a>(
    problem: &'a Problem,
    sites: &'a [Node],
    hub: Node,
    budget: &Budget,
) -> Result<Option<Ears<'a>>, Unfinished> {
    let through = problem.topology.through_hub().then_some(hub);
    let ears = || Ears::new(problem, sites, through, budget).ok_or(Unfinished);
    problem.topology.has_rings().then(ears).transpose()
}

/// A held group with each subset of the new sites inserted at least cost: the Held-Karp recursion,
/// with the held sites in their fixed order.
struct Grown<'a> {
    problem: &'a Problem<'a>,
    group: &'a DraftGroup,
    new: &'a [Node],
    /// The held ring from its start back to it; empty for a tree.
    stops: Vec<Node>,
    /// The cheapest walk from the start, by the last stop passed, the set of new sites on the way,
    /// and where it ends: at a new site, or with the index after them at that stop.
    walks: Vec<Cost>,
}

/// The last stop passed, the set of new sites, and the end: an index into [`Grown::walks`].
type State = (usize, usize, usize);

impl<'a> Grown<'a> {
    fn new(
        problem: &'a Problem<'a>,
        group: &'a DraftGroup,
        new: &'a [Node],
        budget: &Budget,
    ) -> Result<Self, Unfinished> {
        let hub = problem.topology.through_hub().then_some(&group.hub);
        let ring = hub.into_iter().chain(&group.sites).chain([hub.unwrap_or(&group.sites[0])]);
        let stops: Vec<Node> = ring.copied().filter(|_| problem.topology.has_rings()).collect();
        let states = (stops.len() * (new.len() + 1)) << new.len();
        if states > MAX_STATES {
            return Err(Unfinished);
        }
        let mut grown = Self { problem, group, new, stops, walks: Vec::with_capacity(states) };
        let (ends, sets) = (new.len() + 1, 1 << new.len());
        for (index, state) in (0..states).map(|i| (i, (i / ends / sets, i / ends % sets, i % ends)))
        {
            let is_start = state == (0, 0, new.len());
            grown.walks.push(if is_start { Cost::ZERO } else { grown.last_step(state).0 });
            check(index, &|| budget.spent())?;
        }
        Ok(grown)
    }

    fn node(&self, (stop, _, end): State) -> Node {
        self.new.get(end).copied().unwrap_or(self.stops[stop])
    }

    /// The cost of the cheapest walk to `state`, and the state before.
    fn last_step(&self, state: State) -> (Cost, State) {
        let ((stop, set, end), count) = (state, self.new.len());
        let (stop, set) = match end {
            _ if end == count && stop > 0 => (stop - 1, set),
            _ if end < count && set >> end & 1 == 1 => (stop, set ^ 1 << end),
            _ => return (FORBIDDEN, state),
        };
        let walks = &self.walks[((stop << count) + set) * (count + 1)..][..=count];
        let possible =
            (0..=count).filter(|&end| walks[end] < FORBIDDEN).map(|end| (stop, set, end));
        let by_way_of = |before: State| {
            (walks[before.2] + self.problem.cost(self.node(before), self.node(state)), before)
        };
        possible.map(by_way_of).min().unwrap_or((FORBIDDEN, state))
    }

    /// The group with the new sites of `set`.
    fn with(&self, set: usize) -> DraftGroup {
        let (problem, count) = (self.problem, self.new.len());
        if !problem.topology.has_rings() {
            let sites = [&self.group.sites[..], &pick(self.new, set)].concat();
            return tree_group(problem, self.group.hub, sites);
        }
        let (mut state, mut sites) = ((self.stops.len() - 1, set, count), Vec::new());
        while state != (0, 0, count) {
            state = self.last_step(state).1;
            sites.extend(Some(self.node(state)).filter(|&node| node != self.group.hub));
        }
        sites.reverse();
        DraftGroup::ring(problem, self.group.hub, sites)
    }
}
