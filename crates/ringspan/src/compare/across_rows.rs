//! What the rows of a comparison take from each other: designs, bounds and baselines for prices.

use super::table::{Outcome, Row};
use crate::Homing;

/// Every design of hub rings is one under [`Homing::Any`] too, so that row takes the cheapest that its
/// method found. It keeps its own bound.
pub(super) fn share_designs(rows: &mut [Row]) {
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
pub(super) fn share_bounds(rows: &mut [Row], ranks_by_cost: impl Fn(&Row) -> bool) {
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

pub(super) fn price_protection(rows: &mut [Row]) {
    let is_tree = |row: &Row| !row.topology.has_rings();
    price_against(
        rows,
        is_tree,
        |row| !is_tree(row),
        |it| [&mut it.extra_cost, &mut it.extra_fraction],
    );
}

pub(super) fn price_homing(rows: &mut [Row]) {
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
