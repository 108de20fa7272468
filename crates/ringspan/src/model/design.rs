//! A finished design, as callers see it and as the design file stores it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::changes::Changes;
use super::ducts::report::{DropCable, Exposure};
use super::instance::Instance;
use super::link::{Link, unless_null, unstated};
use super::rules::Rules;
use super::{Cost, Draft, DraftGroup, Problem};
use crate::Error;

/// Groups with their links, what they cost, and what is proved about that cost.
///
/// A design from elsewhere may leave out all but its links; a cost or load that it does not state
/// is NaN.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// The rules that the design was made under.
    #[serde(flatten)]
    pub rules: Rules,
    /// The unit of cost, where it is known.
    pub unit: Option<String>,
    /// All links and group prices together.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub cost: f64,
    /// No design under the same rules costs less.
    #[serde(default, deserialize_with = "unless_null")]
    pub lower_bound: f64,
    /// `(cost − lower_bound) / cost`, and 0 for a design that costs nothing.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub gap: f64,
    /// Whether it is proved that no design under the same rules costs less.
    #[serde(default)]
    pub optimal: bool,
    /// The proven ratio to the optimum of the method used, where its proof holds for this input.
    pub guarantee: Option<f64>,
    /// What a planner should know about this result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Along ducts: the cables from the places that do not lie on the network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drops: Vec<DropCable>,
    /// Along ducts: the bridges of the network that sites depend on, worst first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exposed: Vec<Exposure>,
    /// How it differs from [`Options::start`](crate::Options::start), if that was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// Every site is in exactly one.
    pub groups: Vec<Group>,
}

/// Sites that share a hub and a capacity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The id of the hub.
    #[serde(default)]
    pub hub: String,
    /// The ids of the sites, in ring order for a ring; the gateway comes first.
    #[serde(default)]
    pub sites: Vec<String>,
    /// The sum of their demands.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub load: f64,
    /// The links and the group's price together.
    #[serde(default = "unstated", deserialize_with = "unless_null")]
    pub cost: f64,
    /// Spokes included. A doubled link stands twice.
    pub links: Vec<Link>,
}

impl Design {
    /// Links each list of sites in its order, as a ring or under the tree topology as a path.
    ///
    /// Sites are indices into [`Instance::places`]. A list may start with its hub; otherwise it
    /// takes the hub that makes it cheapest. Empty lists are skipped. The design is not checked:
    /// see [`verify`](crate::verify()).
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
            let (hubs, sites) = match group.split_first() {
                Some((&hub, sites)) if problem.hubs().contains(&hub) => (hub..hub + 1, sites),
                _ => (problem.hubs(), group.as_slice()),
            };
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
            let hubs = hubs.filter(|_| !sites.is_empty());
            let linked = hubs.map(|hub| DraftGroup::in_order(problem, hub, sites.to_vec()));
            draft.groups.extend(linked.min_by_key(|group| group.cable_cost(problem)));
        }
        Ok(Self::from_draft(problem, &draft))
    }

    /// Names a draft's places, and claims nothing about its cost yet.
    pub(crate) fn from_draft(problem: &Problem, draft: &Draft) -> Self {
        let (groups, costs): (Vec<Group>, Vec<Cost>) =
            draft.groups.par_iter().map(|group| Group::from_draft(problem, group)).unzip();
        let cost = problem.real_cost(costs.into_iter().sum());
        Self {
            rules: problem.rules.clone(),
            unit: problem.instance.unit().map(str::to_owned),
            cost,
            lower_bound: 0.0,
            gap: if cost > 0.0 { 1.0 } else { 0.0 },
            optimal: false,
            guarantee: None,
            warnings: Vec::new(),
            drops: Vec::new(),
            exposed: Vec::new(),
            changes: None,
            groups,
        }
    }
}

impl Group {
    fn from_draft(problem: &Problem, group: &DraftGroup) -> (Self, Cost) {
        let id = |node| problem.id(node).to_owned();
        let mut total = problem.group_cost;
        let link = |&(from, to)| {
            let cost = problem.cost(from, to);
            total += cost;
            Link::new(id(from), id(to), problem.real_cost(cost))
        };
        let links = group.links.iter().map(link).collect();
        let named = Self {
            hub: id(group.hub),
            sites: group.sites.iter().map(|&site| id(site)).collect(),
            load: problem.real_load(problem.load(&group.sites)),
            cost: problem.real_cost(total),
            links,
        };
        (named, total)
    }
}
