//! What the annealer asks of a topology. It is compiled once for each.

use crate::model::{Cost, DraftGroup};
use crate::schedule::Share;
use crate::search::engine::Rng;
use crate::search::matrix::group::{Group, Insertion};
use crate::search::matrix::region::{Local, Region};

/// Keeps a group's links, spoke and length true to its sites, and prices it. The caller keeps the
/// load.
pub(in crate::search::matrix) trait Shape {
    /// Whether a group is a ring through its hub, so that 2-opt* applies.
    const THROUGH_HUB: bool = false;
    /// Whether a group is a tree, which one more site may shorten.
    const IS_TREE: bool = false;
    /// Whether a link's price depends on its load, or on whether it is built.
    const IS_PRICED: bool = false;
    /// The share of a round that recombining its groups is worth.
    const SET_PARTITIONING: Share;
    /// Groups met at higher temperatures than this are too poor to pool.
    const POOL_BELOW: f64;

    /// How long a step takes among groups of this size, where 1 is typical of short rings.
    fn step_work(group_size: f64) -> f64;

    /// What the group's cable costs. Steps are accepted and groups pooled by this price.
    #[inline]
    fn cost(_: &Region, group: &Group) -> Cost {
        group.length.cable_cost()
    }

    /// Takes from `draft` what its sites and hub do not settle. `group` lists them in its order.
    fn adopt(_: &Region, _: &mut Group, _draft: &DraftGroup) {}

    /// Works everything out from `sites` and the hubs.
    fn rebuild(region: &Region, group: &mut Group);

    /// Moves a group that has sites to another hub.
    fn move_to_hub(region: &Region, group: &mut Group, hub: Local) {
        group.set_hubs([hub; 2]);
        Self::rebuild(region, group);
    }

    /// The best place for `site` in a group that has sites, other than the `skipped` one, and by how
    /// much it raises the [`cost`](Self::cost). Each unit over the length limit counts as
    /// `length_penalty` in the choice.
    fn cheapest_insertion(
        region: &Region,
        group: &Group,
        site: Local,
        skipped: Option<u32>,
        length_penalty: f64,
    ) -> Option<(Insertion, f64)>;

    fn insert(region: &Region, group: &mut Group, site: Local, insertion: Insertion);

    /// Adds to `picked` about `count` adjacent sites, around `site`.
    fn pick(
        region: &Region,
        group: &Group,
        site: Local,
        count: usize,
        rng: &mut Rng,
        picked: &mut Vec<Local>,
    );

    /// Takes out the sites that are `gone`, and links up the rest.
    fn remove(region: &Region, group: &mut Group, gone: impl Fn(Local) -> bool);

    /// Improves the links near `around`, where the order of the sites leaves a choice of them.
    #[inline]
    fn relink(_: &Region, _: &mut Group, _around: Local, _length_penalty: f64) {}

    fn to_draft(region: &Region, group: &Group) -> DraftGroup;
}
