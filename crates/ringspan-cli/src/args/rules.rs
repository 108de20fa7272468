//! The options that say what makes a design valid.

use std::path::Path;

use clap::Args;
use ringspan::{Disjoint, Homing, Rules, Topology};
use ringspan_io::Input;

use super::prices::PriceArgs;
use super::values::{Choice, Limit, amount, amount_limit, count_limit};
use crate::fault::Fault;

#[derive(Args, Debug)]
#[command(next_help_heading = "Rules")]
pub(crate) struct RuleArgs {
    /// The shape of each group [default: spoked-ring]
    ///
    /// spoked-ring (cmsn): a ring of sites with one spoke to the hub; survives a cut in the ring.
    /// hub-ring (2vc-cmsn): a ring through the hub; survives the loss of any link or site.
    /// tree (cmst): no protection; the baseline that prices it.
    #[arg(long, value_parser = Choice(Topology::ALL, Topology::name))]
    topology: Option<Topology>,

    /// Where a hub ring ends: at its own hub, at another, or at either [default: single]
    ///
    /// dual: every group is a chain between two hubs, and survives the loss of one.
    /// any: whichever is cheaper, ring by ring.
    #[arg(long, value_name = "KIND", value_parser = Choice(Homing::ALL, Homing::name))]
    homing: Option<Homing>,

    /// The most demand in one group; needed unless the input or --cables gives a capacity
    #[arg(long, value_name = "K", value_parser = amount)]
    capacity: Option<f64>,

    #[command(flatten)]
    planning: PlanningArgs,
}

/// The rules that hold for every run of a comparison.
#[derive(Args, Debug)]
#[command(next_help_heading = "Rules")]
pub(crate) struct PlanningArgs {
    /// Let a group be any 2-connected graph instead of a ring
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    mesh: Option<bool>,

    /// The links of a hub ring with one site: 2, or 1 to leave it unprotected [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=2))]
    lone_links: Option<u8>,

    /// The most sites in one group
    #[arg(long, value_name = "N", value_parser = count_limit)]
    max_sites: Option<Limit<usize>>,

    /// The most that a group's links may sum to, spokes included
    #[arg(long, value_name = "L", value_parser = amount_limit)]
    max_length: Option<Limit<f64>>,

    /// The most groups at each hub; a max_groups column sets it hub by hub
    #[arg(long, value_name = "N", value_parser = count_limit)]
    max_groups: Option<Limit<usize>>,

    /// A fixed price for each group, in the unit of cost
    #[arg(long, value_name = "C", value_parser = amount)]
    group_cost: Option<f64>,

    /// Along ducts, what one ring may not use twice [default: ducts]
    #[arg(long, value_name = "WHAT", value_parser = Choice(Disjoint::ALL, Disjoint::name))]
    #[arg(help_heading = "Ducts")]
    disjoint: Option<Disjoint>,

    /// Along ducts, keep the two sides of a ring D apart, so that no one dig cuts both
    ///
    /// A dig cuts every duct that a circle D across touches. One within 2D of a site's hub, or of
    /// where the site joins, does not count against that site. D is in metres on the Earth.
    #[arg(long, value_name = "D", value_parser = amount_limit, help_heading = "Ducts")]
    separation: Option<Limit<f64>>,

    /// Let no two links cross or touch
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(
        default_missing_value = "true",
        hide_possible_values = true,
        help_heading = "Open ground"
    )]
    no_crossings: Option<bool>,

    /// Keep links D away from places where they do not end [default: 1 with --no-crossings]
    #[arg(long, value_name = "D", value_parser = amount_limit, help_heading = "Open ground")]
    clearance: Option<Limit<f64>>,

    #[command(flatten)]
    prices: PriceArgs,
}

impl RuleArgs {
    /// `rules`, with those that the command line gives in their place.
    pub fn over(&self, rules: Rules, input: &Input) -> Result<Rules, Fault> {
        let mut rules = self.planning.over(rules, input)?;
        rules.topology = self.topology.unwrap_or(rules.topology);
        rules.homing = self.homing.unwrap_or(rules.homing);
        rules.capacity = self.capacity.or(rules.capacity);
        Ok(rules)
    }

    /// As [`over`](Self::over), to judge a design by: a new catalogue may lower its capacity, and
    /// never raises it.
    pub fn over_judged(&self, recorded: Rules, input: &Input) -> Result<Rules, Fault> {
        let capacity = recorded.capacity;
        let mut rules = self.over(recorded, input)?;
        let is_carried = |&capacity: &f64| rules.cables.iter().any(|it| it.capacity >= capacity);
        rules.capacity = rules.capacity.or(capacity.filter(is_carried));
        Ok(rules)
    }

    pub fn catalogue(&self) -> Option<&Path> {
        self.planning.catalogue()
    }
}

impl PlanningArgs {
    pub fn over(&self, mut rules: Rules, input: &Input) -> Result<Rules, Fault> {
        rules.mesh = self.mesh.unwrap_or(rules.mesh);
        rules.lone_links = self.lone_links.unwrap_or(rules.lone_links);
        rules.max_sites = self.max_sites.map_or(rules.max_sites, |limit| limit.0);
        rules.max_length = self.max_length.map_or(rules.max_length, |limit| limit.0);
        rules.max_groups = self.max_groups.map_or(rules.max_groups, |limit| limit.0);
        rules.group_cost = self.group_cost.unwrap_or(rules.group_cost);
        rules.disjoint = self.disjoint.or(rules.disjoint);
        rules.separation = self.separation.map_or(rules.separation, |limit| limit.0);
        if self.no_crossings == Some(false) {
            rules.clearance = None;
        }
        rules.no_crossings = self.no_crossings.unwrap_or(rules.no_crossings);
        rules.clearance = self.clearance.map_or(rules.clearance, |limit| limit.0);
        self.prices.over(rules, input)
    }

    /// The file that [`over`](Self::over) opens.
    pub fn catalogue(&self) -> Option<&Path> {
        self.prices.catalogue()
    }
}
