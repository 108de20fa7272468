//! Designs under several topologies, homings, methods or capacities, side by side.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::model::Problem;
use crate::schedule::{Reserve, Share};
use crate::{Costs, Design, Error, Failure, Homing, Instance, Method, Network, Options};
use crate::{Rules, Topology, construct, failures, solve};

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
    /// The homings to try for hub rings. Beside any other, [`Homing::Single`] is tried too.
    pub homings: Vec<Homing>,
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
    /// By capacity, then topology, then homing, then method, each in the order asked for.
    pub rows: Vec<Row>,
}

/// One combination of a [`Sweep`]. It has either an outcome or a reason.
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

/// Solves `instance` for every combination in `sweep`. The rows share the time limit.
///
/// A row that cannot be solved says why. The homing holds for hub rings only, and the separation
/// for rings only.
///
/// # Errors
///
/// [`Error::Input`] if the options make no sense for any row.
pub fn compare(instance: &Instance, options: &Options, sweep: &Sweep) -> Result<Comparison, Error> {
    if options.until_stopped {
        return Err(Error::Input(
            "with --until-stopped the first row would never end; give --time-limit instead".into(),
        ));
    }
    let (budget, started) = (Budget::new(options), Instant::now());
    let mut rows = sweep.rows(instance, options);
    let mut refusals = Vec::new();
    // Finding the last row's worst failure took this long, and so will the next one's.
    let mut reviewing = Duration::ZERO;
    let (count, shows_hubs) = (rows.len(), sweep.homings(options).len() > 1);
    for (index, row) in rows.iter_mut().enumerate() {
        let late =
            options.time_limit.is_some_and(|limit| started.elapsed() > limit.saturating_add(GRACE));
        if index > 0 && (late || budget.interrupted()) {
            let cause = if late { "the time limit was reached" } else { "the run was stopped" };
            row.reason = Some(format!("{cause} before this row's turn"));
            continue;
        }
        let mut own = options.clone();
        (own.rules, own.method) = (row.rules(options), row.method);
        let turn = budget.take(Share::one_of(count - index));
        own.time_limit = turn.reserving(Reserve::measured(reviewing), 1).remaining();
        match solve(instance, &own) {
            Ok(design) => {
                let solved = Instant::now();
                row.outcome = Some(Outcome::of(instance, design, shows_hubs)?);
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
    // Where sites may be at risk, a cheaper design need not be better, and a bound speaks only of
    // the designs with as few of them.
    let has_risks = instance.network().is_some_and(Network::has_risks);
    let ranks_by_cost = options.rules.separation.is_none() && !has_risks;
    if ranks_by_cost {
        share_designs(&mut rows);
    }
    share_bounds(&mut rows, |row| ranks_by_cost || !row.topology.has_rings());
    price_protection(&mut rows);
    price_homing(&mut rows);
    if shows_hubs && rows.iter().all(|row| row.homing.is_none()) {
        for outcome in rows.iter_mut().filter_map(|row| row.outcome.as_mut()) {
            let warning =
                "--homing is for hub rings, and no row has them; add hub-ring to --topology";
            outcome.warnings.push(warning.into());
        }
    }
    let priced = options.rules.is_priced(instance);
    let currency = options.rules.currency.clone().filter(|_| priced);
    Ok(Comparison { unit: instance.unit().map(str::to_owned), priced, currency, rows })
}

impl Comparison {
    /// Whether it sets homings side by side, so that its outcomes tell of the loss of a hub.
    pub fn has_homings(&self) -> bool {
        self.rows.iter().any(|row| row.homing.is_some())
    }
}

impl Sweep {
    fn homings(&self, options: &Options) -> Vec<Homing> {
        let named = distinct_or(self.homings.iter().copied(), options.rules.homing);
        distinct_or([Homing::Single].into_iter().chain(named), Homing::Single)
    }

    fn rows(&self, instance: &Instance, options: &Options) -> Vec<Row> {
        let varies = self.all_methods || self.methods.len() > 1 || self.capacities.len() > 1;
        let homings = self.homings(options);
        let topologies = if self.topologies.is_empty() && !varies {
            vec![Topology::Tree, Topology::SpokedRing, Topology::HubRing]
        } else {
            let usual = if homings.len() > 1 { Topology::HubRing } else { options.rules.topology };
            distinct_or(self.topologies.iter().copied(), usual)
        };
        let shapes = topologies.iter().flat_map(|&topology| {
            let named = homings.iter().filter(|_| homings.len() > 1 && topology.through_hub());
            distinct_or(named.copied().map(Some), None).into_iter().map(move |it| (topology, it))
        });
        let usual_capacity =
            options.rules.capacity.or(options.rules.largest_cable()).or(instance.capacity());
        let mut rows = Vec::new();
        for capacity in distinct_or(self.capacities.iter().copied().map(Some), usual_capacity) {
            for (topology, homing) in shapes.clone() {
                let row = |method| Row {
                    topology,
                    homing,
                    method,
                    capacity,
                    outcome: None,
                    reason: None,
                };
                let rules = row(options.method).rules(options);
                let fitting = self.all_methods.then(|| fitting_methods(instance, &rules));
                let methods = fitting.into_iter().flatten().chain(self.methods.iter().copied());
                rows.extend(distinct_or(methods, options.method).into_iter().map(row));
            }
        }
        rows
    }
}

impl Row {
    /// The rules of `options`, with this row's settings and without those that its topology lacks.
    fn rules(&self, options: &Options) -> Rules {
        Rules {
            topology: self.topology,
            capacity: self.capacity,
            homing: self.homing.unwrap_or_default(),
            separation: options.rules.separation.filter(|_| self.topology.has_rings()),
            ..options.rules.clone()
        }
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
    fn of(instance: &Instance, design: Design, shows_hubs: bool) -> Result<Self, Error> {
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

/// Every design of hub rings is one under [`Homing::Any`] too, so that row takes the cheapest that its
/// method found. It keeps its own bound.
fn share_designs(rows: &mut [Row]) {
    for index in 0..rows.len() {
        let row = &rows[index];
        let Some(own) = row.outcome.as_ref().filter(|_| row.homing == Some(Homing::Any)) else {
            continue;
        };
        let is_alike = |it: &&Row| {
            it.homing.is_some() && (it.capacity, it.method) == (row.capacity, row.method)
        };
        let others = rows.iter().filter(is_alike).filter_map(|it| it.outcome.as_ref());
        let cheaper = others.filter(|it| it.cost < own.cost && !own.optimal);
        if let Some(best) = cheaper.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
            let (lower_bound, guarantee) = (own.lower_bound, own.guarantee);
            rows[index].outcome =
                Some(Outcome { lower_bound, guarantee, optimal: false, ..best.clone() });
        }
    }
}

/// A bound holds for the rules, whichever method's run found it.
fn share_bounds(rows: &mut [Row], ranks_by_cost: impl Fn(&Row) -> bool) {
    let rules = |row: &Row| (row.capacity, row.topology, row.homing);
    for rows in rows.chunk_by_mut(|a, b| rules(a) == rules(b)).filter(|it| ranks_by_cost(&it[0])) {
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
    let is_tree = |row: &Row| !row.topology.has_rings();
    price_against(
        rows,
        is_tree,
        |row| !is_tree(row),
        |it| [&mut it.extra_cost, &mut it.extra_fraction],
    );
}

fn price_homing(rows: &mut [Row]) {
    let is_single = |row: &Row| row.homing == Some(Homing::Single);
    let has_chains = |row: &Row| row.homing.is_some() && !is_single(row);
    price_against(rows, is_single, has_chains, |it| [&mut it.homing_cost, &mut it.homing_fraction]);
}

/// Sets two `fields` of the rows that are priced: their cost beyond the cheapest baseline of their
/// capacity, and that as a fraction.
fn price_against(
    rows: &mut [Row],
    is_baseline: impl Fn(&Row) -> bool,
    is_priced: impl Fn(&Row) -> bool,
    fields: fn(&mut Outcome) -> [&mut Option<f64>; 2],
) {
    for rows in rows.chunk_by_mut(|a, b| a.capacity == b.capacity) {
        let baselines = rows.iter().filter(|row| is_baseline(row));
        let costs = baselines.filter_map(|row| Some(row.outcome.as_ref()?.cost));
        let Some(base) = costs.reduce(f64::min) else { continue };
        let priced = rows.iter_mut().filter(|row| is_priced(row));
        for outcome in priced.filter_map(|row| row.outcome.as_mut()) {
            let (cost, [extra, fraction]) = (outcome.cost, fields(outcome));
            (*extra, *fraction) = (Some(cost - base), (base > 0.0).then(|| cost / base - 1.0));
        }
    }
}
