//! The cheapest way to serve every subset of a few sites with groups that are priced by subset.
//!
//! It is slower than [`subsets`](super::subsets), but also takes meshes and held groups.

use super::Unfinished;
use crate::budget::Budget;
use crate::construct::tree_group;
use crate::graph::bits;
use crate::graph::ears::Ears;
use crate::model::{Cost, DraftGroup, Node, Problem, Topology};

/// Time triples with each site, and this many take about a second for each hub.
pub(crate) const MOST_SITES: usize = 14;
/// Sets between two looks at the clock: a few milliseconds at most.
const SETS_PER_CHECK: usize = 256;

/// Where a set of sites goes.
#[derive(Clone, Copy)]
pub(super) enum Home {
    /// Into a new group at this hub.
    New(Node),
    /// Into the held group with this index.
    Held(usize),
}

#[derive(Clone, Default)]
struct Cover {
    cost: Cost,
    parts: Vec<(Home, usize)>,
}

/// Sets are bit masks over `sites`.
pub(super) struct Covers<'a> {
    problem: &'a Problem<'a>,
    sites: &'a [Node],
    budget: &'a Budget<'a>,
    /// By set: the cheapest homes so far that serve exactly those sites.
    cheapest: Vec<Option<Cover>>,
}

impl<'a> Covers<'a> {
    pub fn new(problem: &'a Problem<'a>, sites: &'a [Node], budget: &'a Budget<'a>) -> Self {
        let mut cheapest = vec![None; 1 << sites.len()];
        cheapest[0] = Some(Cover::default());
        Self { problem, sites, budget, cheapest }
    }

    pub fn members(&self, set: usize) -> Vec<Node> {
        bits::members(set).map(|bit| self.sites[bit]).collect()
    }

    /// Offers at each hub as many new groups as its limit leaves beside `taken(hub)`.
    pub fn offer_new_groups(&mut self, taken: impl Fn(Node) -> usize) -> Result<(), Unfinished> {
        let problem = self.problem;
        let mut ears = None;
        for hub in problem.hubs() {
            // Behind a spoke, the links within a group do not depend on the hub.
            match problem.topology {
                Topology::SpokedRing if ears.is_some() => {}
                Topology::Tree => {}
                _ => ears = Some(self.ears(self.sites, hub)?),
            }
            let length = |set: usize| match &ears {
                _ if set == 0 => None,
                Some(ears) => ears.cable_cost(hub, set),
                None => Some(tree_group(problem, hub, self.members(set)).length(problem)),
            };
            let prices = self.prices(&[], length)?;
            let room =
                problem.max_groups(hub).map_or(usize::MAX, |most| most.saturating_sub(taken(hub)));
            for _ in 0..room {
                if !self.offer(Home::New(hub), &prices, Some(Cost::ZERO))? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Adds a group that must be used, with `sites` in it besides the set that it takes.
    pub fn hold(
        &mut self,
        index: usize,
        sites: &[Node],
        length: impl Fn(usize) -> Option<Cost>,
    ) -> Result<(), Unfinished> {
        let prices = self.prices(sites, length)?;
        self.offer(Home::Held(index), &prices, prices[0]).map(drop)
    }

    /// By set, what a group of it and `held` costs, unless that breaks a limit.
    fn prices(
        &self,
        held: &[Node],
        length: impl Fn(usize) -> Option<Cost>,
    ) -> Result<Vec<Option<Cost>>, Unfinished> {
        let (problem, load) = (self.problem, self.problem.load(held));
        let price = |set: usize| {
            let sites = self.members(set);
            let fits = load + problem.load(&sites) <= problem.capacity
                && problem.rules.max_sites.is_none_or(|most| held.len() + sites.len() <= most);
            let length = fits.then(|| length(set))??;
            problem
                .max_length
                .is_none_or(|most| length <= most)
                .then(|| length + problem.group_cost)
        };
        let in_time = |set| if self.budget.spent() { Err(Unfinished) } else { Ok(price(set)) };
        (0..self.cheapest.len()).map(in_time).collect()
    }

    /// Lets every set send a part to `home`, or pay `unused`. Tells whether any did send one.
    fn offer(
        &mut self,
        home: Home,
        prices: &[Option<Cost>],
        unused: Option<Cost>,
    ) -> Result<bool, Unfinished> {
        let mut used = false;
        // Downwards, so that the subsets have not had this turn yet.
        for set in (0..self.cheapest.len()).rev() {
            if set % SETS_PER_CHECK == 0 && self.budget.spent() {
                return Err(Unfinished);
            }
            let total = |part: usize| {
                let price = if part == 0 { unused } else { prices[part] };
                Some((price? + self.cheapest[set ^ part].as_ref()?.cost, part))
            };
            self.cheapest[set] = bits::subsets(set).filter_map(total).min().map(|(cost, part)| {
                used |= part != 0;
                let rest =
                    self.cheapest[set ^ part].iter().flat_map(|cover| cover.parts.iter().copied());
                Cover { cost, parts: rest.chain((part != 0).then_some((home, part))).collect() }
            });
        }
        Ok(used)
    }

    /// The cheapest homes for all the sites, if they have any.
    pub fn best(&self) -> Option<&[(Home, usize)]> {
        self.cheapest.last()?.as_ref().map(|cover| cover.parts.as_slice())
    }

    /// The cheapest new group of a set that was given [`Home::New`].
    pub fn new_group(&self, hub: Node, set: usize) -> Result<DraftGroup, Unfinished> {
        let sites = self.members(set);
        if self.problem.topology == Topology::Tree {
            return Ok(tree_group(self.problem, hub, sites));
        }
        Ok(self.ears(&sites, hub)?.group(hub, (1 << sites.len()) - 1))
    }

    fn ears<'s>(&self, sites: &'s [Node], hub: Node) -> Result<Ears<'s>, Unfinished>
    where
        'a: 's,
    {
        let through = (self.problem.topology == Topology::HubRing).then_some(hub);
        Ears::new(self.problem, sites, through, self.budget).ok_or(Unfinished)
    }
}
