//! One round of pricing over all roots.

use rayon::prelude::*;

use super::context::Context;
use super::labelling::{Labeller, Labelling, path_of};
use super::ng_sets::NgSets;
use super::reduced_costs::ReducedCosts;
use crate::exact::set::set_of;
use crate::lp::branch_and_bound::Stop;

/// New columns in one round, and from one root if there are many.
const COLUMNS_PER_ROUND: usize = 60;
const COLUMNS_PER_ROOT: usize = 10;
/// After this many labels, pricing at a root settles for the rings that it has.
const PARTIAL_LABELS: usize = 4000;

/// The heuristics come first, as they are far quicker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PricingLevel {
    /// Few links, and one path to a site for each load.
    Greedy,
    /// Few links.
    Sparse,
    Exact,
}

pub(super) struct PricingResult {
    /// The least reduced cost of any ring, or zero if that is less; `None` if some may have been
    /// missed.
    pub min_cost: Option<i64>,
    /// Each ring's reduced cost, root and path.
    pub rings: Vec<(i64, usize, Vec<usize>)>,
    pub work: u64,
}

impl PricingResult {
    /// The cheapest rings of reduced cost under `tolerance`. `None` if pricing is too hard or
    /// `stop` says so.
    pub fn find(
        context: &Context,
        costs: &ReducedCosts,
        ng_sets: &NgSets,
        level: PricingLevel,
        tolerance: i64,
        stop: Stop,
    ) -> Option<Self> {
        let roots = context.open_roots(costs);
        let most = COLUMNS_PER_ROOT.max(COLUMNS_PER_ROUND / roots.len().max(1));
        let price_at = |&root: &usize| {
            let mut labeller = Labeller::new(context, costs, root);
            if stop() {
                return None;
            } else if level != PricingLevel::Exact {
                labeller.sparsify();
            }
            let mut work = (20 * labeller.reachable.count().pow(2)).into();
            let ng_sets = (level != PricingLevel::Greedy).then_some(&ng_sets.0[..]);
            let enough = |found: &Labelling| {
                found.settled.len() >= PARTIAL_LABELS
                    && found.rings.iter().any(|ring| ring.0 < tolerance)
            };
            let mut found = labeller.label(ng_sets, 0, enough, stop, &mut work)?;
            found.rings.sort_unstable();
            let long = found.rings.iter().take(2 * most);
            let long = long.map(|&(cost, end)| (cost, root, path_of(&found.labels, end as usize)));
            let short = labeller.short_rings().into_iter();
            let short = short.map(|(cost, site)| (cost, root, Vec::from_iter(site)));
            let mut all: Vec<_> = long.chain(short).collect();
            all.sort_by_key(|ring| ring.0);
            // Most rings are found in both directions.
            all.dedup_by_key(|ring| (ring.0, set_of(ring.2.iter().copied())));
            let min_cost = (level == PricingLevel::Exact && !found.partial).then(|| all[0].0);
            all.truncate(most);
            all.retain(|ring| ring.0 < tolerance);
            Some(Self { min_cost, rings: all, work })
        };
        let results: Vec<Option<Self>> = roots.par_iter().with_max_len(1).map(price_at).collect();
        let mut total = Self { min_cost: Some(0), rings: Vec::new(), work: 0 };
        for result in results {
            let result = result?;
            total.min_cost = total.min_cost.min(result.min_cost);
            total.rings.extend(result.rings);
            total.work += result.work;
        }
        total.rings.sort_by_key(|ring| ring.0);
        total.rings.truncate(COLUMNS_PER_ROUND);
        Some(total)
    }
}
