//! The problem in 32-bit integers, rounded so that no design gets dearer or becomes invalid.

use crate::bound::held::{Held, HeldSites};
use crate::bound::packing::BindingLimit;
use crate::bound::scaling;
use crate::graph::ProblemCache;
use crate::graph::spatial_index::SpatialIndex;
use crate::model::{Cost, Draft, Node, Problem, Topology};

/// Weights are counted in this many parts of a level.
pub(super) const PARTS: usize = 1 << 16;
/// A level fits a byte. Finer ones gain nothing, as loads between levels are interpolated.
pub(super) const MAX_LEVELS: usize = 255;
/// No cost or potential is larger, so that a few of them add up in 32 bits.
pub(super) const LIMIT: i32 = 1 << 28;
/// The dearest group of a design costs about two to this power, which leaves room for the duals.
const GROUP_BITS: i32 = 25;

/// Sites are numbered by their slots in `space`, and all hubs are one.
pub(super) struct Model<'a> {
    pub problem: &'a Problem<'a>,
    pub space: &'a SpatialIndex<'a>,
    pub topology: Topology,
    /// The capacity, in levels.
    pub levels: usize,
    /// By site, in [`PARTS`] of a level. Those of a valid group sum to the capacity at most.
    pub weights: Vec<usize>,
    /// The level at or below the least weight.
    pub lightest: usize,
    /// Each site's cheapest link to a hub, of those that it may have.
    pub spokes: Vec<i32>,
    pub group_cost: i32,
    held: Option<HeldSites>,
    /// Costs are multiplied by two to this power, and rounded down.
    exponent: i32,
}

impl<'a> Model<'a> {
    /// The dearest group of `incumbent` sets the scale.
    pub fn new(
        cache: &'a ProblemCache,
        incumbent: &Draft,
        held: Option<Held>,
        max_levels: usize,
    ) -> Self {
        let (problem, space) = (cache.problem, cache.space());
        let limit = BindingLimit::new(problem);
        let sizes = || space.nodes().iter().map(|&site| limit.size(site) as u128);
        let unit = limit.unit() as u128;
        let room = (limit.room as u128 / unit).max(1);
        let levels = room.min(max_levels as u128);
        let weights: Vec<usize> =
            sizes().map(|size| (size / unit * levels * PARTS as u128 / room) as usize).collect();
        let dearest = incumbent.groups.iter().map(|group| group.cost(problem)).max();
        let exponent = GROUP_BITS - dearest.unwrap_or_default().0.max(1).ilog2() as i32;
        let held = held.map(|held| HeldSites::new(problem, held));
        let spoke = |node: Node| match held.as_ref().and_then(|held| held.hub(node)) {
            Some(hub) => problem.spoke(hub, node),
            None => problem.nearest_hub(node).1,
        };
        let spokes = Vec::from_iter(problem.nodes().map(spoke));
        let has_spoke = held.as_ref().map(|held| held.allows_spokes(Some(&spokes)));
        let spoke = |&site: &Node| match has_spoke.as_ref().is_none_or(|it| it[site]) {
            true => scaled(spokes[site], exponent),
            false => LIMIT,
        };
        Self {
            problem,
            space,
            topology: problem.topology,
            levels: levels as usize,
            lightest: weights.iter().min().map_or(0, |weight| weight / PARTS),
            weights,
            spokes: space.nodes().iter().map(spoke).collect(),
            group_cost: scaled(problem.group_cost, exponent),
            held,
            exponent,
        }
    }

    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn node(&self, site: usize) -> Node {
        self.space.nodes()[site]
    }

    #[inline]
    pub fn scale(&self, cost: Cost) -> i32 {
        scaled(cost, self.exponent)
    }

    /// A bound in the model's unit as one on the problem, whose costs are whole numbers.
    pub fn unscale(&self, bound: i128) -> Cost {
        scaling::unscaled(bound, self.exponent)
    }

    /// A link that the held groups rule out is as dear as any can be.
    pub fn link(&self, a: usize, b: usize) -> i32 {
        let (a, b) = (self.node(a), self.node(b));
        let is_allowed = self.held.as_ref().is_none_or(|held| held.allows_link(a, b));
        if is_allowed { self.scale(self.problem.cost(a, b)) } else { LIMIT }
    }

    /// A link to the hub with its part of the group's price.
    pub fn spoke(&self, site: usize) -> i32 {
        self.spokes[site] + self.group_cost / self.topology.spokes() as i32
    }

    /// A group of this site alone.
    pub fn lone(&self, site: usize) -> i32 {
        self.spokes[site] * self.problem.lone_spokes() as i32 + self.group_cost
    }

    /// The capacity that `site` leaves to others, in [`PARTS`].
    pub fn room(&self, site: usize) -> usize {
        self.levels * PARTS - self.weights[site]
    }

    /// The highest level at which a link may enter `site`.
    pub fn top(&self, site: usize) -> usize {
        let room = self.room(site).div_ceil(PARTS);
        if self.topology.closes_at_gateway() { (self.levels + room).div_ceil(2) } else { room }
    }

    /// The loads with which both links enter a gateway lie halfway between these two levels, if the
    /// other sites of its ring have the load `others`.
    pub fn gateway_levels(&self, others: usize) -> [usize; 2] {
        [(self.levels + others) / 2, (self.levels + others).div_ceil(2)]
    }

    /// Whether a link from `site` to `other` may have this load.
    pub fn allows(&self, site: usize, other: usize, level: usize) -> bool {
        (self.levels - self.top(site)..=self.top(other)).contains(&level)
    }

    /// The lowest level at which links are priced. A ring can be read in either direction, so each
    /// of its links is priced from the end that has at least half of the capacity behind it.
    pub fn first_level(&self) -> usize {
        if self.topology.has_rings() { self.levels.div_ceil(2) } else { 0 }
    }

    /// How many sites a full group has on average.
    pub fn group_size(&self) -> f32 {
        let total = self.weights.iter().map(|&weight| weight as f64).sum::<f64>();
        let groups = total / (self.levels * PARTS) as f64;
        (self.len() as f64 / groups.max(1.0)) as f32
    }
}

#[inline]
fn scaled(cost: Cost, exponent: i32) -> i32 {
    scaling::scaled(cost, exponent, LIMIT.into()) as i32
}
