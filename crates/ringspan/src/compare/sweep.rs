//! The combinations that a comparison tries.

use super::table::Row;
use crate::model::Problem;
use crate::{Homing, Instance, Method, Options, Rules, Topology, construct};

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

impl Sweep {
    pub(super) fn homings(&self, options: &Options) -> Vec<Homing> {
        let named = distinct_or(self.homings.iter().copied(), options.rules.homing);
        distinct_or([Homing::Single].into_iter().chain(named), Homing::Single)
    }

    pub(super) fn rows(&self, instance: &Instance, options: &Options) -> Vec<Row> {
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
