//! What labelling needs to know of one kind of group. Every cost in this module is a reduced cost.

use super::column::Column;
use super::completion::Step;
use super::context::Context;
use super::label_index::{Buckets, LabelIndex};
use super::labels::Label;
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::Kind;
use crate::exact::set::Set;

/// The step along an edge, which need not exist, to a site.
#[inline]
pub(super) fn step_to(context: &Context, costs: &ReducedCosts, edge: u32, site: usize) -> Step {
    let length = context.model.edges.get(edge as usize).map_or(0, |edge| match edge.kind {
        Kind::Open => edge.cost - context.model.table.group_cost,
        _ => edge.cost,
    });
    let fill = context.fill(context.site_stats(site) + context.link_stats(length));
    Step { cost: costs.of(edge), fill, to: site as u32, edge }
}

/// A label that is not built yet. Its cost lacks what the rank-1 cuts will add.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub cost: i64,
    pub fill: i64,
    pub slot: u32,
    pub parent: u32,
    pub edge: u32,
    pub other: u32,
}

/// A whole group: a label, its partner, and the edge between them if they are at different sites.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub cost: i64,
    pub partner: u32,
    pub edge: u32,
}

/// How the labels of one kind of group grow and join.
pub(super) trait Shape {
    /// Whether two labels at one site make a third.
    const MERGES: bool;

    fn buckets(&self) -> Buckets;

    fn slots(&self) -> usize;

    fn seeds(&self) -> Vec<Label>;

    /// The edge that every group has and no label, if there is one.
    fn opening(&self) -> Option<u32>;

    /// The groups under `threshold` that are too short for labels.
    fn short_groups(&self, threshold: i64) -> Vec<(i64, Column)>;

    /// By site, those that it remembers. Without them, groups are elementary.
    fn ng_sets(&self) -> Option<&[Set]>;

    /// The rank-1 cuts whose remainder in a label at `site` matters whichever link comes next.
    fn lasting_cuts(&self, site: usize) -> Set;

    /// Whether the label holds no site and no remainder of a cut from before its last link.
    fn remembers_nothing(&self, label: &Label) -> bool;

    /// Offers the label with each further edge, unless that leads to a `barred` site or cannot end
    /// under `limit`. Returns how many it tried.
    fn extend(
        &self,
        label: &Label,
        index: u32,
        barred: Set,
        limit: i64,
        offer: impl FnMut(Candidate),
    ) -> usize;

    /// The slots whose labels merge with one in `slot`, each with the slot of the result.
    fn merging(&self, slot: u32) -> impl Iterator<Item = (u32, u32)>;

    /// `None` if it breaks a limit.
    fn build(&self, labels: &[Label], candidate: &Candidate) -> Option<Label>;

    /// By slot and the bucket of the room left, the least cost of completing a label from `index`.
    fn completion_bounds(&self, index: &LabelIndex, work: &mut u64) -> Vec<i64>;

    /// Visits the joins of `label` that cost under `limit`, which `visit` may lower. It leaves out
    /// those over an edge that `skipped` marks. Returns the work.
    fn join(
        &self,
        label: &Label,
        partners: (&LabelIndex, &[Label]),
        skipped: &[bool],
        limit: i64,
        visit: impl FnMut(Join, &mut i64),
    ) -> u64;
}
