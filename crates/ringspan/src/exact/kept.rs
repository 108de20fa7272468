//! The cheapest way to add a few sites to a built network whose groups and orders are held.

use super::Unfinished;
use super::cover::{Covers, Home, MOST_SITES};
use crate::budget::Budget;
use crate::construct::tree_group;
use crate::graph::bits::members;
use crate::model::{Cost, Draft, DraftGroup, Node, Problem, Topology};

/// The most entries in one group's table, each of eight bytes.
const MOST_STATES: usize = 20_000_000;
/// States between two looks at the clock: well under a millisecond.
const STATES_PER_CHECK: usize = 4096;
/// The cost of a state that no walk reaches.
const NEVER: Cost = Cost(i64::MAX / 2);

/// Roughly the steps that [`solve`] takes, of a few nanoseconds each.
pub(crate) fn steps(problem: &Problem, held: &Draft) -> f64 {
    let placed: usize = held.groups.iter().map(|group| group.sites.len()).sum();
    let new = (problem.sites().len() - placed) as f64;
    let per_site = if problem.topology == Topology::Tree { 200.0 } else { new * new + 1.0 };
    let offers = held.groups.len() as f64 + problem.hubs().len() as f64 * new * 4.0;
    libm::exp2(new) * placed as f64 * per_site + libm::pow(3.0, new) * offers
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
    if new.len() > MOST_SITES {
        return Err(Unfinished);
    }
    let mut covers = Covers::new(problem, &new, budget);
    covers.offer_new_groups(|hub| held.groups.iter().filter(|group| group.hub == hub).count())?;
    for (index, group) in held.groups.iter().enumerate() {
        let grown = Grown::new(problem, group, &new, budget)?;
        covers.hold(index, &group.sites, |set| Some(grown.with(set).length(problem)))?;
    }
    let Some(homes) = covers.best() else { return Ok(None) };
    let mut draft = held.clone();
    for &(home, set) in homes {
        match home {
            Home::New(hub) => draft.groups.push(covers.new_group(hub, set)?),
            Home::Held(index) => {
                let joining = covers.members(set);
                let grown = Grown::new(problem, &held.groups[index], &joining, budget)?;
                draft.groups[index] = grown.with((1 << joining.len()) - 1);
            }
        }
    }
    Ok(Some(draft))
}

/// A held group with each subset of the new sites spliced in at least cost.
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
        let stops = match problem.topology {
            Topology::HubRing => [&[group.hub], &group.sites[..], &[group.hub]].concat(),
            Topology::SpokedRing => [&group.sites[..], &group.sites[..1]].concat(),
            Topology::Tree => Vec::new(),
        };
        let states = (stops.len() * (new.len() + 1)) << new.len();
        if states > MOST_STATES {
            return Err(Unfinished);
        }
        let mut grown = Self { problem, group, new, stops, walks: Vec::with_capacity(states) };
        let (ends, sets) = (new.len() + 1, 1 << new.len());
        for (index, state) in (0..states).map(|i| (i, (i / ends / sets, i / ends % sets, i % ends)))
        {
            let is_start = state == (0, 0, new.len());
            grown.walks.push(if is_start { Cost::ZERO } else { grown.last_step(state).0 });
            if index % STATES_PER_CHECK == 0 && budget.spent() {
                return Err(Unfinished);
            }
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
            _ => return (NEVER, state),
        };
        let walks = &self.walks[((stop << count) + set) * (count + 1)..][..=count];
        let possible = (0..=count).filter(|&end| walks[end] < NEVER).map(|end| (stop, set, end));
        let by_way_of = |before: State| {
            (walks[before.2] + self.problem.cost(self.node(before), self.node(state)), before)
        };
        possible.map(by_way_of).min().unwrap_or((NEVER, state))
    }

    /// The group with the new sites of `set`.
    fn with(&self, set: usize) -> DraftGroup {
        let (problem, count) = (self.problem, self.new.len());
        if problem.topology == Topology::Tree {
            let joining = members(set).map(|bit| self.new[bit]);
            return tree_group(
                problem,
                self.group.hub,
                self.group.sites.iter().copied().chain(joining).collect(),
            );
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
