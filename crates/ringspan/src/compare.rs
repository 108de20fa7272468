//! Designs under several topologies, methods or capacities, side by side.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::model::Problem;
use crate::schedule::{Reserve, Share};
use crate::{Costs, Design, Error, Failure, Instance, Method, Options, Rules, Topology};
use crate::{construct, failures, solve};

/// Rows are still started this long after the time limit, so that a tiny limit fills the table.
const GRACE: Duration = Duration::from_millis(50);

/// What to vary. Every combination becomes a row, and an empty list leaves that option as it is.
/// With no topology named and nothing else that varies, the three topologies are compared.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// The topologies to try.
    pub topologies: Vec<Topology>,
    /// The methods to try.
    pub methods: Vec<Method>,
    /// Whether to try, before those, every method but `exact` that fits a row's rules.
    pub all_methods: bool,
    /// The capacities to try.
    pub capacities: Vec<f64>,
}

/// The table that [`compare`] returns.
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
    /// By capacity, then topology, then method, each in the order asked for.
    pub rows: Vec<Row>,
}

/// One combination of a [`Sweep`]. It has either an outcome or a reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// The shape of the groups.
    pub topology: Topology,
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
    /// The highest [`Design::lower_bound`] among the rows of this topology and capacity.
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
    /// As [`Design::warnings`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// Solves `instance` for every combination in `sweep`. The rows share the time limit.
///
/// A row that cannot be solved says why.
///
/// # Errors
///
/// [`Error::Input`] if the options make no sense for any row.
pub fn compare(instance: &Instance, options: &Options, sweep: &Sweep) -> Result<Comparison, Error> {
    let (budget, started) = (Budget::new(options), Instant::now());
    let mut rows = sweep.rows(instance, options);
    let mut refusals = Vec::new();
    // Finding the last row's worst failure took this long, and so will the next one's.
    let mut reviewing = Duration::ZERO;
    let count = rows.len();
    for (index, row) in rows.iter_mut().enumerate() {
        let late =
            options.time_limit.is_some_and(|limit| started.elapsed() > limit.saturating_add(GRACE));
        if index > 0 && (late || budget.interrupted()) {
            let cause = if late { "the time limit was reached" } else { "the run was stopped" };
            row.reason = Some(format!("{cause} before this row's turn"));
            continue;
        }
        let mut own = options.clone();
        (own.rules.topology, own.rules.capacity, own.method) =
            (row.topology, row.capacity, row.method);
        let turn = budget.take(Share::one_of(count - index));
        own.time_limit = turn.reserving(Reserve::measured(reviewing), 1).remaining();
        match solve(instance, &own) {
            Ok(design) => {
                let solved = Instant::now();
                row.outcome = Some(Outcome::of(instance, design)?);
                reviewing = solved.elapsed();
            }
            Err(fault @ Error::Internal(_)) => return Err(fault),
            Err(error) => {
                row.reason = Some(error.to_string());
                refusals.extend(matches!(error, Error::Input(_)).then_some(error));
            }
        }
    }
    if refusals.len() == count {
        return Err(refusals.swap_remove(0));
    }
    share_bounds(&mut rows);
    price_protection(&mut rows);
    let priced = options.rules.is_priced(instance);
    let currency = options.rules.currency.clone().filter(|_| priced);
    Ok(Comparison { unit: instance.unit().map(str::to_owned), priced, currency, rows })
}

impl Sweep {
    fn rows(&self, instance: &Instance, options: &Options) -> Vec<Row> {
        let varies = self.all_methods || self.methods.len() > 1 || self.capacities.len() > 1;
        let topologies = if self.topologies.is_empty() && !varies {
            vec![Topology::Tree, Topology::SpokedRing, Topology::HubRing]
        } else {
            distinct_or(self.topologies.iter().copied(), options.rules.topology)
        };
        let usual_capacity =
            options.rules.capacity.or(options.rules.largest_cable()).or(instance.capacity());
        let mut rows = Vec::new();
        for capacity in distinct_or(self.capacities.iter().copied().map(Some), usual_capacity) {
            for &topology in &topologies {
                let rules = Rules { topology, capacity, ..options.rules.clone() };
                let fitting = self.all_methods.then(|| fitting_methods(instance, &rules));
                let methods = fitting.into_iter().flatten().chain(self.methods.iter().copied());
                let row = |method| Row { topology, method, capacity, outcome: None, reason: None };
                rows.extend(distinct_or(methods, options.method).into_iter().map(row));
            }
        }
        rows
    }
}

/// Each of `values` once, or `usual` if there are none.
fn distinct_or<T: PartialEq>(values: impl Iterator<Item = T>, usual: T) -> Vec<T> {
    let mut distinct = Vec::new();
    for value in values {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    if distinct.is_empty() { vec![usual] } else { distinct }
}

/// The search, and the published methods that serve these rules.
fn fitting_methods(instance: &Instance, rules: &Rules) -> Vec<Method> {
    // Where the rules make no sense, the search's row says why.
    let Ok(problem) = Problem::new(instance, rules) else { return vec![Method::Search] };
    let fits =
        |&method: &Method| method != Method::Exact && construct::check(&problem, method).is_ok();
    Method::ALL.iter().copied().filter(fits).collect()
}

impl Outcome {
    fn of(instance: &Instance, design: Design) -> Result<Self, Error> {
        let worst = failures(instance, &design)?.worst_below_hubs().cloned();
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
            // The ranges point into an order that is not kept.
            worst_failure: worst.map(|failure| Failure { ranges: Vec::new(), ..failure }),
            warnings: design.warnings,
        })
    }
}

/// A bound holds for the rules, whichever method's run found it.
fn share_bounds(rows: &mut [Row]) {
    for rows in rows.chunk_by_mut(|a, b| (a.capacity, a.topology) == (b.capacity, b.topology)) {
        let bounds = rows.iter().filter_map(|row| Some(row.outcome.as_ref()?.lower_bound));
        let bound = bounds.fold(0.0, f64::max);
        let outcomes = rows.iter_mut().filter_map(|row| row.outcome.as_mut());
        for outcome in outcomes.filter(|outcome| !outcome.optimal) {
            outcome.lower_bound = bound.min(outcome.cost);
            outcome.gap = (outcome.cost - outcome.lower_bound) / outcome.cost;
            outcome.optimal = bound >= outcome.cost;
        }
    }
}

fn price_protection(rows: &mut [Row]) {
    for rows in rows.chunk_by_mut(|a, b| a.capacity == b.capacity) {
        let trees = rows.iter().filter(|row| !row.topology.has_rings());
        let costs = trees.filter_map(|row| Some(row.outcome.as_ref()?.cost));
        let Some(tree) = costs.reduce(f64::min) else { continue };
        let rings = rows.iter_mut().filter(|row| row.topology.has_rings());
        for outcome in rings.filter_map(|row| row.outcome.as_mut()) {
            outcome.extra_cost = Some(outcome.cost - tree);
            outcome.extra_fraction = (tree > 0.0).then(|| outcome.cost / tree - 1.0);
        }
    }
}
