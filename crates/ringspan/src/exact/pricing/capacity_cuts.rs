//! Separates capacity cuts in the master. A column may count less there than its edges do, so sets
//! are sought over the columns as well as over the edges.

use rustc_hash::FxHashSet;

use super::master::{Master, Row};
use crate::exact::edges::{EdgeModel, Expression};
use crate::exact::set::{Set, has, members, only};

/// In groups. Weaker cuts barely move the bound.
const MIN_VIOLATION: f64 = 0.03;
/// Growth prefers heavy sites: a full load counts as this many groups.
const DEMAND_WEIGHT: f64 = 0.3;

/// Up to `most` violated cuts of each of the two kinds.
pub(super) fn separate(
    model: &EdgeModel,
    master: &Master,
    point: &[(u32, f64)],
    most: usize,
    work: &mut u64,
) -> Vec<Row> {
    let table = model.table;
    let row = |set| Row::Capacity(set, table.groups_needed(set, table.load(set)));
    let (cuts, edge_work) = model.capacity_cuts(point, most);
    *work += edge_work;
    let mut sets: Vec<Set> = (cuts.iter())
        .filter_map(|cut| match cut.sum {
            Expression::Entering(set) | Expression::Inside(set) => Some(set),
            _ => None,
        })
        .collect();
    if master.is_lifted || table.topology.closes_at_gateway() {
        let support: Vec<_> = master.support().collect();
        let violation = |set| {
            let row = row(set);
            let term = |&(column, value)| {
                f64::from(row.coefficient(model, column, master.is_lifted)) * value
            };
            let sum = support.iter().map(term).fold(0.0, |sum, term: f64| sum + term);
            ((row.sides(model).0 - sum) / f64::from(model.degree()), set)
        };
        let grown =
            grow_sets(model, &support.iter().map(|it| (it.0.sites, it.1)).collect::<Vec<_>>());
        *work += (2 * table.sites.pow(3) + 30 * grown.len() * support.len()) as u64;
        let mut violated: Vec<_> =
            grown.into_iter().map(violation).filter(|it| it.0 > MIN_VIOLATION).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let limit = sets.len() + most;
        for (_, set) in violated {
            if sets.len() < limit && sets.iter().all(|&other| model.differs(set, other)) {
                sets.push(set);
            }
        }
    }
    sets.into_iter().map(row).collect()
}

/// Grows a set from each site, by the site that brings in the least value of further `columns`.
/// Returns the first on each way, for each number of groups, that too few columns meet.
fn grow_sets(model: &EdgeModel, columns: &[(Set, f64)]) -> Vec<Set> {
    let (table, mut seen, mut found) = (model.table, FxHashSet::default(), Vec::new());
    let preference = |&demand: &i64| 1.0 - DEMAND_WEIGHT * demand as f64 / table.capacity() as f64;
    for seed in 0..table.sites {
        let mut scores: Vec<f64> = table.demands.iter().map(preference).collect();
        let (mut waiting, mut recorded, all) = (columns.to_vec(), 0, table.all());
        let (mut set, mut load, mut meeting, mut next) = (Set::EMPTY, 0, 0.0, Some(seed));
        while let Some(site) = next {
            (set, load) = (set | only(site), load + table.demands[site]);
            for (sites, value) in waiting.extract_if(.., |column| has(&column.0, site)) {
                meeting += value;
                members(sites).for_each(|other| scores[other] -= value);
            }
            let needed = table.groups_needed(set, load);
            if f64::from(needed) > meeting + MIN_VIOLATION && needed > recorded {
                found.extend(seen.insert(set).then_some(set));
                recorded = needed;
            }
            next = members(all & !set).min_by(|&a, &b| scores[a].total_cmp(&scores[b]));
        }
    }
    found
}
