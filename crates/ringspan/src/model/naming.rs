//! From nodes to a [`Design`] that names its places.

use rayon::prelude::*;

use super::design::{Design, Group};
use super::homing::cheapest_chain;
use super::instance::Instance;
use super::link::Link;
use super::rules::Rules;
use super::{Cost, Draft, DraftGroup, Ends, Feature, Node, Problem, bill};
use crate::Error;

impl Design {
    /// Links each list of sites in its order, as a ring or chain, or under the tree topology as a path.
    ///
    /// Sites are indices into [`Instance::places`]. A list may start with its hub, and
    /// under the hub-ring topology it may end with one. For any hub that it leaves out, it takes the
    /// one that makes it cheapest under [`Rules::homing`]. Empty lists are skipped. The design is
    /// not checked: see [`verify`](crate::verify()).
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for rules that make no sense, an index that is no site's, or lists that
    /// hold over twice as many sites as there are.
    pub fn from_groups(
        instance: &Instance,
        rules: &Rules,
        groups: &[Vec<usize>],
    ) -> Result<Self, Error> {
        let problem = &Problem::new(instance, rules)?;
        let mut draft = Draft::default();
        let mut listed = 0;
        for (number, group) in (1..).zip(groups) {
            let is_hub = |place: &Node| problem.hubs().contains(place);
            let first = group.first().copied().filter(is_hub);
            let sites = &group[usize::from(first.is_some())..];
            let last =
                sites.last().copied().filter(is_hub).filter(|_| rules.topology.through_hub());
            let sites = &sites[..sites.len() - usize::from(last.is_some())];
            if let Some(index) = sites.iter().find(|site| !problem.sites().contains(site)) {
                return Err(Error::Input(format!(
                    "group {number} holds place {index}, which is not one of the input's {} \
                     sites; check that the design belongs to this input",
                    problem.sites().len()
                )));
            }
            // Sums of costs and demands have room for this much and no more.
            listed += sites.len();
            if listed > 2 * problem.sites().len() {
                return Err(Error::Input(
                    "the groups hold over twice as many sites as the input; list each once".into(),
                ));
            }
            if !sites.is_empty() {
                draft.groups.extend(link_in_order(problem, first, sites, last));
            }
        }
        let mut design = Self::from_draft(problem, &draft);
        bill::price(problem, &mut design);
        Ok(design)
    }

    /// Names a draft's places, and claims nothing yet. Its costs are lengths until it is
    /// [priced](bill::price).
    pub(crate) fn from_draft(problem: &Problem, draft: &Draft) -> Self {
        let (groups, costs): (Vec<Group>, Vec<Cost>) =
            draft.groups.par_iter().map(|group| Group::from_draft(problem, group)).unzip();
        let cost = problem.real_length(costs.into_iter().sum::<Cost>().cable_length());
        Self {
            rules: problem.rules.clone(),
            unit: problem.instance.unit().map(str::to_owned),
            cost,
            costs: None,
            length: None,
            lower_bound: 0.0,
            gap: if cost > 0.0 { 1.0 } else { 0.0 },
            optimal: false,
            guarantee: None,
            warnings: problem.instance.area_warnings().to_vec(),
            drops: Vec::new(),
            exposed: Vec::new(),
            trenches: Vec::new(),
            changes: None,
            groups,
        }
    }
}

/// The cheapest group of `sites` in this order, which ends at the hubs that are given.
fn link_in_order(
    problem: &Problem,
    first: Option<Node>,
    sites: &[Node],
    last: Option<Node>,
) -> Option<DraftGroup> {
    if problem.features.has(Feature::Chains) && first.or(last).is_none() {
        return Some(cheapest_chain(problem, sites.to_vec()));
    }
    let has_one_link = sites.len() == 1 && problem.lone_spokes() == 1;
    let ends = |hub: Node| Ends { first: first.unwrap_or(hub), last: last.unwrap_or(hub) };
    let is_allowed = |ends: &Ends| match has_one_link {
        true => ends.second_hub().is_none(),
        false => problem.allows(*ends),
    };
    let allowed = problem.hubs().map(ends).filter(|it| first.and(last).is_some() || is_allowed(it));
    let linked = allowed.map(|ends| DraftGroup::in_order_between(problem, ends, sites.to_vec()));
    linked.min_by_key(|group| group.cable_cost(problem))
}

impl Group {
    fn from_draft(problem: &Problem, group: &DraftGroup) -> (Self, Cost) {
        let id = |node| problem.id(node).to_owned();
        let mut total = problem.group_cost;
        let ground = problem.instance.area().and_then(|_| problem.ground());
        let link = |&(from, to)| {
            let cost = problem.cost(from, to);
            total += cost;
            let link = Link::new(id(from), id(to), problem.real_length(cost.cable_length()));
            Link { path: ground.and_then(|ground| ground.bent_path(from, to)), ..link }
        };
        let links = group.links.iter().map(link).collect();
        let named = Self {
            hub: id(group.hub),
            second_hub: group.second_hub.map(id),
            sites: group.sites.iter().map(|&site| id(site)).collect(),
            load: problem.real_load(problem.load(&group.sites)),
            cost: problem.real_length(total.cable_length()),
            links,
        };
        (named, total)
    }
}
