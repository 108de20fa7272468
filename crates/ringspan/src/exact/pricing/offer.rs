//! One round of pricing over all roots.

use rayon::prelude::*;

use super::Context;
use super::memory::Memories;
use super::prices::Prices;
use super::rings::{Labelling, Rings, path_of};
use crate::exact::set::set_of;
use crate::lp::tree::Stop;

/// New columns in one round, and from one root if there are many.
const COLUMNS_PER_ROUND: usize = 60;
const COLUMNS_PER_ROOT: usize = 10;
/// After this many labels, pricing at a root settles for the rings that it has.
const PATIENCE: usize = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Few links, and one path to a site for each load.
    Greedy,
    /// Few links.
    Thin,
    Exact,
}

pub(super) struct Offer {
    /// The least price of any ring, or zero if that is less; `None` if some may have been missed.
    pub least: Option<i64>,
    /// Each ring's price, root and path.
    pub rings: Vec<(i64, usize, Vec<usize>)>,
    pub work: u64,
}

impl Offer {
    /// The cheapest rings priced under `noise`. `None` if pricing is too hard or `stop` says so.
    pub fn find(
        context: &Context,
        prices: &Prices,
        memories: &Memories,
        depth: Depth,
        noise: i64,
        stop: Stop,
    ) -> Option<Self> {
        let roots = context.open_roots(prices);
        let most = COLUMNS_PER_ROOT.max(COLUMNS_PER_ROUND / roots.len().max(1));
        let offer_at = |&root: &usize| {
            let mut rings = Rings::new(context, prices, root);
            if stop() {
                return None;
            } else if depth != Depth::Exact {
                rings.thin_out();
            }
            let mut work = (20 * rings.reach.count_ones().pow(2)).into();
            let memories = (depth != Depth::Greedy).then_some(&memories.0[..]);
            let enough = |found: &Labelling| {
                found.settled.len() >= PATIENCE && found.rings.iter().any(|ring| ring.0 < noise)
            };
            let mut found = rings.label(memories, 0, enough, stop, &mut work)?;
            found.rings.sort_unstable();
            let long = found
                .rings
                .iter()
                .map(|&(price, end)| (price, root, path_of(&found.labels, end as usize)));
            let mut all: Vec<_> = long.take(2 * most).collect();
            all.extend(
                rings
                    .short_rings()
                    .into_iter()
                    .map(|(price, site)| (price, root, Vec::from_iter(site))),
            );
            all.sort_by_key(|ring| ring.0);
            // Most rings are found in both directions.
            all.dedup_by_key(|ring| (ring.0, set_of(ring.2.iter().copied())));
            let least = (depth == Depth::Exact && found.complete).then(|| all[0].0);
            all.truncate(most);
            all.retain(|ring| ring.0 < noise);
            Some(Self { least, rings: all, work })
        };
        let offers: Vec<Option<Self>> = roots.par_iter().with_max_len(1).map(offer_at).collect();
        let mut total = Self { least: Some(0), rings: Vec::new(), work: 0 };
        for offer in offers {
            let offer = offer?;
            total.least = total.least.min(offer.least);
            total.rings.extend(offer.rings);
            total.work += offer.work;
        }
        total.rings.sort_by_key(|ring| ring.0);
        total.rings.truncate(COLUMNS_PER_ROUND);
        Some(total)
    }
}
