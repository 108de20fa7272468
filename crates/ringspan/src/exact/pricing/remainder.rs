//! What reduced costs leave of a node: few enough groups, often, to choose among them directly.

use std::sync::Arc;

use super::listing::WaysBack;
use super::memory::Memories;
use super::prices::Prices;
use super::rings::Rings;
use super::{Context, PriceNode};
use crate::exact::listed::Listed;
use crate::exact::pieces::{Constraint, Sum};
use crate::exact::set::members;
use crate::lp::partition::{self, Cut};
use crate::lp::tree::{Errand, Expansion, Strategy};

/// Listed groups that take longer than this to choose among are left to further branching.
const MOST_WORK: u64 = 4_000_000_000;
/// Several nodes may each run such a search at once, so each gets little memory.
const STRATEGY: Strategy = Strategy { batch: 4, best_first_bytes: 20 << 20 };
/// The ways back from all roots together, of 32 bytes each.
const MOST_WAYS: usize = 1_000_000;

pub(super) struct Remainder<'a> {
    context: &'a Context<'a>,
    roots: Vec<(usize, Rings<'a>, WaysBack)>,
    /// Every group of a better design is priced below this.
    limit: i64,
    /// By piece, whether some such group may use it.
    pub used: Vec<bool>,
}

impl<'a> Remainder<'a> {
    /// `None` if far too much remains.
    pub fn new(
        context: &'a Context,
        prices: &'a Prices,
        memories: &Memories,
        limit: i64,
        errand: Errand,
        work: &mut u64,
    ) -> Option<Self> {
        let mut used = vec![false; context.pieces.all.len()];
        let (mut roots, mut ways) = (Vec::new(), 0);
        for root in context.open_roots(prices) {
            let rings = Rings::new(context, prices, root);
            let labelling = rings.label(Some(&memories.0), limit, |_| false, errand.stop, work)?;
            ways += labelling.settled.len();
            if ways > MOST_WAYS {
                return None;
            }
            let back = WaysBack::new(&rings, &labelling);
            rings.mark_used(&labelling, &back, limit, &mut used, errand.stop, work)?;
            roots.push((root, rings, back));
        }
        Some(Self { context, roots, limit, used })
    }

    /// Lists the groups and searches their partitions, with the capacity cuts among `rows`.
    /// Returns a bound for the node, which is zero if there are too many groups.
    pub fn solve(
        &self,
        rows: &[Arc<Constraint>],
        errand: Errand,
        result: &mut Expansion<PriceNode>,
    ) -> i64 {
        let table = self.context.pieces.table;
        let Some(listed) = self.list(errand, &mut result.work) else { return 0 };
        let sets = rows.iter().filter(|row| row.is_cut).filter_map(|row| match row.sum {
            Sum::Entering(set) | Sum::Inside(set) => Some(set),
            _ => None,
        });
        let cut =
            |set| Cut::touched_by(members(set), table.groups_needed(set, table.load(set)) as usize);
        let mut tree = partition::search(
            &listed.pool,
            sets.map(cut).collect(),
            errand.cutoff,
            STRATEGY,
            errand.stop,
        );
        tree.run(&listed.pool, MOST_WORK, errand.stop);
        result.work += tree.work;
        result.found = tree.best.as_ref().map(|(cost, columns)| (*cost, listed.groups(columns)));
        tree.bound()
    }

    fn list(&self, errand: Errand, work: &mut u64) -> Option<Listed<'a>> {
        let pieces = self.context.pieces;
        let (mut listed, mut labels_left) = (Listed::new(pieces.table), self.context.most_listed);
        for (root, rings, back) in &self.roots {
            let mut paths = rings.list(back, self.limit, &mut labels_left, errand.stop, work)?;
            let short = rings.short_rings().into_iter().filter(|ring| ring.0 < self.limit);
            paths.extend(short.map(|ring| Vec::from_iter(ring.1)));
            for group in paths.into_iter().map(|path| pieces.group_at(*root as u32, path)) {
                let length = pieces.table.length(&group);
                listed.push(group.hub, group.sites, length);
            }
        }
        Some(listed)
    }
}
