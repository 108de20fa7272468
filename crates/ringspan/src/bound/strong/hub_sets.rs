//! The hubs of a model in which they cannot be taken as one: a chain must join two different hubs, or
//! it counts against a limit at each.

use crate::model::{Cost, Feature, Load, Node, Problem};

/// Up to this many hubs, each has a table of its own.
const MAX_SINGLE_HUBS: usize = 6;
/// The most spokes that are tabled, counting each cable's.
const MAX_SPOKES: usize = 4_000_000;

/// Sets of hubs that each get a table of walks. A group's two halves start in a pair of them.
pub(super) struct HubSets {
    pub sets: Vec<Vec<Node>>,
    /// Every allowed group has its ends in one of these pairs of sets, in either order.
    pub pairs: Vec<[usize; 2]>,
    /// The hubs that take groups, in ascending order.
    pub open: Vec<Node>,
    /// Those of them that could run out, each with its most groups.
    pub limits: Vec<(Node, usize)>,
    /// By cable, hub and site.
    spokes: Vec<Vec<Vec<i32>>>,
}

impl HubSets {
    /// `None` where all hubs are taken as one. That loses nothing if a group may end anywhere and
    /// no hub is limited.
    pub fn new(problem: &Problem) -> Option<Self> {
        let (features, sites) = (&problem.features, problem.sites().len());
        let spokes = problem.hubs().len() * sites * problem.prices.catalogue().len();
        if !features.has(Feature::Chains) || spokes > MAX_SPOKES {
            return None;
        }
        let open = Vec::from_iter(problem.hubs().filter(|&hub| problem.max_groups(hub) != Some(0)));
        let limit = |&hub: &Node| Some((hub, problem.max_groups(hub).filter(|&it| it < sites)?));
        let limits: Vec<(Node, usize)> = open.iter().filter_map(limit).collect();
        let is_dual = features.has(Feature::DualHoming);
        let (sets, pairs) = if !is_dual && limits.is_empty() {
            // Only hubs that take nothing are left to tell apart.
            (open.len() < problem.hubs().len()).then(|| (vec![open.clone()], vec![[0, 0]]))?
        } else if open.len() <= MAX_SINGLE_HUBS {
            let to_earlier = |set: usize| (0..set + usize::from(!is_dual)).map(move |it| [it, set]);
            (
                open.iter().map(|&hub| vec![hub]).collect(),
                (0..open.len()).flat_map(to_earlier).collect(),
            )
        } else if is_dual {
            halves_by_bit(&open)
        } else {
            (vec![open.clone()], vec![[0, 0]])
        };
        Some(Self { sets, pairs, open, limits, spokes: Vec::new() })
    }

    /// Tables the spokes to `sites` for cables that carry each of `loads`.
    pub fn price_spokes(
        &mut self,
        problem: &Problem,
        sites: &[Node],
        loads: impl Iterator<Item = Load>,
        scale: impl Fn(Cost) -> i32,
    ) {
        let from =
            |hub, load| sites.iter().map(|&it| scale(problem.link_cost(hub, it, load))).collect();
        self.spokes =
            loads.map(|load| problem.hubs().map(|hub| from(hub, load)).collect()).collect();
    }

    /// The cheapest spoke from any of `hubs` to `site` with its hub's `toll`, and that hub.
    pub fn cheapest_spoke(
        &self,
        hubs: &[Node],
        cable: usize,
        site: usize,
        toll: impl Fn(Node) -> i32,
    ) -> Option<(i32, Node)> {
        hubs.iter().map(|&hub| (self.spokes[cable][hub][site] + toll(hub), hub)).min()
    }

    /// The least that the two spokes of `site` cost, were it alone between a pair of sets.
    pub fn round_trip(&self, site: usize) -> Option<i32> {
        let spoke = |set: usize| Some(self.cheapest_spoke(&self.sets[set], 0, site, |_| 0)?.0);
        self.pairs.iter().filter_map(|&[a, b]| Some(spoke(a)? + spoke(b)?)).min()
    }
}

/// Two different hubs differ in some bit of their number, so two sets for each bit cover all pairs.
fn halves_by_bit(hubs: &[Node]) -> (Vec<Vec<Node>>, Vec<[usize; 2]>) {
    let bits = hubs.len().next_power_of_two().ilog2() as usize;
    let half = |set: usize| {
        let members =
            hubs.iter().enumerate().filter(|(index, _)| index >> (set / 2) & 1 == set % 2);
        members.map(|(_, &hub)| hub).collect()
    };
    ((0..2 * bits).map(half).collect(), (0..bits).map(|bit| [2 * bit, 2 * bit + 1]).collect())
}
