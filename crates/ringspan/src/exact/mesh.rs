//! The cheapest design of meshes: price every set of sites as one group, then partition.

use crate::budget::Budget;
use crate::mesh::ears::Ears;
use crate::model::{Cost, Draft, Node, Problem, Topology};

/// Time triples with each site, and this many take about a second for each hub.
pub(crate) const MOST_SITES: usize = 14;

/// The budget ran out, or there are more than [`MOST_SITES`].
#[derive(Debug)]
pub(crate) struct Unfinished;

/// The optimum under all rules for a ring topology, or `None` if no design meets them.
pub(crate) fn solve(problem: &Problem, budget: &Budget) -> Result<Option<Draft>, Unfinished> {
    let sites: Vec<Node> = problem.sites().collect();
    if sites.len() > MOST_SITES {
        return Err(Unfinished);
    }
    let through = |hub: Node| (problem.topology == Topology::HubRing).then_some(hub);
    let mut solved: Option<(Option<Node>, Ears)> = None;
    // By set of sites: the cheapest groups so far that serve it.
    let mut served: Vec<Option<Cover>> = vec![None; 1 << sites.len()];
    served[0] = Some(Cover::default());
    for hub in problem.hubs() {
        let ears = match solved.take().filter(|(other, _)| *other == through(hub)) {
            Some((_, ears)) => ears,
            None => Ears::new(problem, &sites, through(hub), budget).ok_or(Unfinished)?,
        };
        let allowed = |length: &Cost| problem.max_length.is_none_or(|most| *length <= most);
        let price = |set| Some(ears.length(hub, set).filter(allowed)? + problem.group_cost);
        let prices: Vec<Option<Cost>> =
            [None].into_iter().chain((1..served.len()).map(price)).collect();
        for _ in 0..problem.max_groups(hub).unwrap_or(usize::MAX) {
            if !add_group(&mut served, hub, &prices, budget)? {
                break;
            }
        }
        solved = Some((through(hub), ears));
    }
    let Some(Some(cover)) = served.pop() else { return Ok(None) };
    let group = |&(hub, set): &(Node, usize)| {
        let members: Vec<Node> =
            (0..sites.len()).filter(|i| set >> i & 1 == 1).map(|i| sites[i]).collect();
        let ears = Ears::new(problem, &members, through(hub), budget).ok_or(Unfinished)?;
        Ok(ears.group(hub, (1 << members.len()) - 1))
    };
    cover.groups.iter().map(group).collect::<Result<Draft, _>>().map(Some)
}

#[derive(Clone, Default)]
struct Cover {
    cost: Cost,
    /// Each group's hub and set of sites.
    groups: Vec<(Node, usize)>,
}

/// Lets every set use one more group at `hub`, and tells whether that helped any.
fn add_group(
    served: &mut [Option<Cover>],
    hub: Node,
    prices: &[Option<Cost>],
    budget: &Budget,
) -> Result<bool, Unfinished> {
    let mut helped = false;
    // Downwards, so that the subsets have not had this turn yet.
    for set in (1..served.len()).rev() {
        if set % 256 == 0 && budget.spent() {
            return Err(Unfinished);
        }
        let parts =
            std::iter::successors(Some(set), |part| Some((part - 1) & set).filter(|&p| p > 0));
        let with = |part: usize| Some((prices[part]? + served[set ^ part].as_ref()?.cost, part));
        let Some((cost, part)) = parts.filter_map(with).min() else { continue };
        if served[set].as_ref().is_none_or(|cover| cost < cover.cost) {
            let rest = served[set ^ part].iter().flat_map(|cover| cover.groups.iter().copied());
            served[set] = Some(Cover { cost, groups: rest.chain([(hub, part)]).collect() });
            helped = true;
        }
    }
    Ok(helped)
}
