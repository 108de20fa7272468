//! The rows of a comparison, and the figures in each.

use serde::{Deserialize, Serialize};

use crate::{
    Costs, Design, Error, Failure, Homing, Instance, Method, Options, Rules, Topology, failures,
};

/// The table that [`compare`](crate::compare()) returns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The unit of length, where it is known. It is that of cost too, unless any price is given.
    pub unit: Option<String>,
    /// Whether any price is given, so that costs are money.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub priced: bool,
    /// As [`Rules::currency`], where costs are money.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// By capacity, then topology, then homing, then method, each in the order asked for.
    pub rows: Vec<Row>,
}

/// One combination of a [`Sweep`](crate::Sweep). It has either an outcome or a reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The shape of the groups.
    pub topology: Topology,
    /// Where a hub ring ends, in a comparison of homings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub homing: Option<Homing>,
    /// How the design was made.
    pub method: Method,
    /// The most demand in one group; `None` only where neither options nor instance give one.
    pub capacity: Option<f64>,
    /// What the design is like.
    #[serde(flatten)]
    pub outcome: Option<Outcome>,
    /// Why there is no design.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The figures of one design in a [`Comparison`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// As [`Design::cost`].
    pub cost: f64,
    /// As [`Design::costs`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub costs: Option<Costs>,
    /// As [`Design::length`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// The highest [`Design::lower_bound`] among the rows of this topology, homing and capacity.
    /// Rings under a separation or shared risks each keep their own.
    pub lower_bound: f64,
    /// As [`Design::gap`].
    pub gap: f64,
    /// As [`Design::optimal`].
    pub optimal: bool,
    /// As [`Design::guarantee`].
    pub guarantee: Option<f64>,
    /// How many groups it has.
    pub groups: usize,
    /// The price of protection: what rings cost beyond the table's cheapest tree of this capacity.
    pub extra_cost: Option<f64>,
    /// The extra cost as a fraction of that tree's cost, unless the tree is free.
    pub extra_fraction: Option<f64>,
    /// The worst single failure of anything but a hub, unless none cuts off a site.
    pub worst_failure: Option<Failure>,
    /// The price of this homing: the cost beyond the table's cheapest single-homed hub rings of this
    /// capacity. It is negative where chains save.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub homing_cost: Option<f64>,
    /// That cost as a fraction of those rings' cost, unless they are free.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub homing_fraction: Option<f64>,
    /// In a comparison of homings, the worst loss of a hub: by what it cuts off, and then by the load
    /// that it leaves on another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub worst_hub_failure: Option<Failure>,
    /// As [`Design::warnings`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Comparison {
    /// Whether it sets homings side by side, so that its outcomes tell of the loss of a hub.
    pub fn has_homings(&self) -> bool {
        self.rows.iter().any(|row| row.homing.is_some())
    }
}

impl Row {
    /// The rules of `options`, with this row's settings and without those that its topology lacks.
    pub(super) fn rules(&self, options: &Options) -> Rules {
        Rules {
            topology: self.topology,
            capacity: self.capacity,
            homing: self.homing.unwrap_or_default(),
            separation: options.rules.separation.filter(|_| self.topology.has_rings()),
            ..options.rules.clone()
        }
    }
}

impl Outcome {
    pub(super) fn of(instance: &Instance, design: Design, shows_hubs: bool) -> Result<Self, Error> {
        let failures = failures(instance, &design)?;
        // The ranges point into an order that is not kept.
        let detached = |failure: &Failure| Failure { ranges: Vec::new(), ..failure.clone() };
        Ok(Self {
            cost: design.cost,
            costs: design.costs,
            length: design.length,
            lower_bound: design.lower_bound,
            gap: design.gap,
            optimal: design.optimal,
            guarantee: design.guarantee,
            groups: design.groups.len(),
            extra_cost: None,
            extra_fraction: None,
            worst_failure: failures.worst_below_hubs().map(detached),
            homing_cost: None,
            homing_fraction: None,
            worst_hub_failure: failures.worst_of_hubs().filter(|_| shows_hubs).map(detached),
            warnings: design.warnings,
        })
    }
}
