//! An instance under a set of rules, in integers: what every solver and bound works on.

use std::ops::Range;

use rayon::prelude::*;

use super::design::Design;
use super::ends::Ends;
use super::features::{Feature, Features};
use super::fit;
use super::ground::Ground;
use super::instance::Instance;
use super::limits::{GroupLimits, GroupStats};
use super::price::Prices;
use super::rules::{Disjoint, Homing, Rules};
use super::scaling::{MAX_SUM, cost_scale, load_scale};
use super::topology::Topology;
use super::units::{Cost, Length, Load, Node, Scale, rounded};
use crate::Error;
use crate::error::list_some;

/// Where costs had to be rounded, a bound this close to a cost counts as meeting it.
const OPTIMALITY_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    /// The rules in the input's units, with the capacity filled in.
    pub rules: Rules,
    pub topology: Topology,
    /// Its load is never above the total demand, unless that is 0, and is at least 1.
    pub limits: GroupLimits,
    pub features: Features,
    pub prices: Prices,
    pub group_cost: Cost,
    /// Whether every link's cost is exact, rather than rounded to the scale.
    pub exact_costs: bool,
    demands: Vec<Load>,
    max_group_sites: usize,
    nearest_hubs: Vec<(Node, Cost)>,
    cost_scale: Scale,
    load_scale: Scale,
}

impl<'a> Problem<'a> {
    /// Scales the instance. A site may still exceed the capacity.
    pub fn new(instance: &'a Instance, rules: &Rules) -> Result<Self, Error> {
        Self::growing(instance, rules, None)
    }

    /// As [`new`](Self::new), where the trenches of an `earlier` design are dug already.
    pub fn growing(
        instance: &'a Instance,
        rules: &Rules,
        earlier: Option<&Design>,
    ) -> Result<Self, Error> {
        let capacity = rules.capacity.or(rules.largest_cable()).or(instance.capacity());
        let mut rules = Rules { capacity, ..rules.clone() };
        rules.check()?;
        fit::check(instance, &mut rules)?;
        let Some(capacity) = rules.capacity else {
            return Err(Error::Input(
                "the input has no capacity; give the most demand in one group with --capacity"
                    .into(),
            ));
        };
        let load_scale = load_scale(instance);
        let scaled = |demand| Load(load_scale.floor(demand));
        let demands: Vec<Load> = (instance.places().iter())
            .map(|place| if place.is_hub { Load::ZERO } else { scaled(place.demand) })
            .collect();
        let total: Load = demands.iter().copied().sum();
        let capacity = scaled(capacity).min(total);
        // A capacity under the least step of demand admits no demand at all. Doubling every
        // demand keeps that true when the capacity is raised to 1, which divisions need.
        let (capacity, demands) = match capacity {
            Load::ZERO => (Load(1), demands.into_iter().map(|demand| demand * 2).collect()),
            _ => (capacity, demands),
        };
        let mut prices = Prices::new(instance, &rules, earlier, scaled);
        let group_cost = rules.group_cost / prices.unit;
        let (cost_scale, exact_costs) = cost_scale(instance, &prices, group_cost);
        prices.scale_digging(instance, cost_scale);
        let scaled = |length| Length(cost_scale.floor(length).min(MAX_SUM as i64));
        let max_sites = rules.max_sites.filter(|&max| max < instance.sites().len());
        let limits = GroupLimits::new(capacity, rules.max_length.map(scaled), max_sites);
        let group_cost = Cost(cost_scale.nearest(group_cost));
        let mut problem = Self {
            instance,
            topology: rules.topology,
            limits,
            features: features(instance, &rules, &prices, group_cost),
            prices,
            group_cost,
            exact_costs,
            max_group_sites: count_that_fit(&demands[instance.hubs().len()..], capacity)
                .min(rules.max_sites.unwrap_or(usize::MAX)),
            rules,
            demands,
            nearest_hubs: Vec::new(),
            cost_scale,
            load_scale,
        };
        problem.find_nearest_hubs();
        Ok(problem)
    }

    /// The same problem, in which the groups of an earlier design must stay if `keep` is set.
    pub fn keeping(mut self, keep: bool) -> Self {
        self.features.extend(keep.then_some(Feature::Keep));
        self
    }

    /// The same problem with every link priced at its length, for the solvers that know no other
    /// price. Its features stay, and so tell what their results are worth.
    pub fn by_length(&self) -> Self {
        Self { prices: self.prices.by_length(), ..self.clone() }
    }

    /// The same problem under `--homing single`.
    pub fn single_homed(&self) -> Self {
        let mut problem = self.clone();
        problem.rules.homing = Homing::Single;
        problem.features.remove(&[Feature::Chains, Feature::DualHoming]);
        problem
    }

    /// The same rules and scales, for an instance with the same places and other costs.
    pub fn with_instance(&self, instance: &'a Instance) -> Self {
        let mut problem = Self { instance, ..self.clone() };
        problem.find_nearest_hubs();
        problem
    }

    fn find_nearest_hubs(&mut self) {
        if let Some(nearest) = self.instance.metric().nearest_hubs(self.hubs().len()) {
            let scaled = |(hub, distance)| (hub, self.scale_length(distance).cable_cost());
            self.nearest_hubs = nearest.into_iter().map(scaled).collect();
            return;
        }
        self.nearest_hubs = (self.nodes().into_par_iter().with_min_len(4096))
            .map(|node| {
                let spokes = self.hubs().map(|hub| (self.cost(hub, node), hub));
                spokes.min().map_or((0, Cost::ZERO), |(cost, hub)| (hub, cost))
            })
            .collect();
    }

    pub fn nodes(&self) -> Range<Node> {
        0..self.demands.len()
    }

    pub fn hubs(&self) -> Range<Node> {
        0..self.instance.hubs().len()
    }

    pub fn sites(&self) -> Range<Node> {
        self.hubs().end..self.nodes().end
    }

    pub fn id(&self, node: Node) -> &'a str {
        &self.instance.places()[node].id
    }

    /// The ids of the first few `nodes`, for a message.
    pub fn names(&self, nodes: impl IntoIterator<Item = Node>) -> String {
        list_some(nodes.into_iter().map(|node| format!("`{}`", self.id(node))))
    }

    #[inline]
    pub fn length(&self, a: Node, b: Node) -> Length {
        self.scale_length(self.instance.metric().between(a, b))
    }

    /// What a link of plain cable costs.
    #[inline]
    pub fn cost(&self, a: Node, b: Node) -> Cost {
        self.length(a, b).cable_cost()
    }

    /// What a link that carries `load` costs, without the trenches that it shares along ducts.
    #[inline]
    pub fn link_cost(&self, a: Node, b: Node, load: Load) -> Cost {
        self.nth_link_cost(a, b, load, 0)
    }

    /// The same where `others` links join the two places already, and take what trenches are built.
    #[inline]
    pub fn nth_link_cost(&self, a: Node, b: Node, load: Load, others: usize) -> Cost {
        let (prices, length) = (&self.prices, self.length(a, b));
        if self.instance.metric().lacks_link(a, b) {
            return prices.cable(load).of(length) + prices.missing_link().of(length);
        }
        let digs = prices.new_link.0 > 0.0 && prices.built.links_between(a, b) <= others;
        prices.cable(load).of(length) + if digs { prices.new_link.of(length) } else { Cost::ZERO }
    }

    /// Each node as a point in space, unless costs come from a matrix.
    pub fn points(&self) -> Option<&'a [[f64; 3]]> {
        self.instance.metric().points()
    }

    /// The places in their plane and the paths among them, if distances are straight.
    pub fn ground(&self) -> Option<&'a Ground> {
        self.instance.ground()
    }

    /// The least cost between two nodes whose [`points`](Self::points) lie `gap` or more apart.
    #[inline]
    pub fn cost_at_least(&self, gap: f64) -> Cost {
        self.scale_length(self.instance.metric().at_least(gap)).cable_cost()
    }

    /// The hub with the cheapest direct link to `node`, and that link's cost.
    #[inline]
    pub fn nearest_hub(&self, node: Node) -> (Node, Cost) {
        self.nearest_hubs[node]
    }

    /// The [`cost`](Self::cost) from `hub` to `site`, which is mostly known already. On the Earth,
    /// spokes are the long links that are slow to measure.
    #[inline]
    pub fn spoke(&self, hub: Node, site: Node) -> Cost {
        let (nearest, cost) = self.nearest_hubs[site];
        if hub == nearest { cost } else { self.cost(hub, site) }
    }

    #[inline]
    pub fn demand(&self, node: Node) -> Load {
        self.demands[node]
    }

    pub fn load(&self, sites: &[Node]) -> Load {
        sites.iter().map(|&site| self.demand(site)).sum()
    }

    /// What the limits measure of `sites`, before they are linked.
    pub fn stats(&self, sites: &[Node]) -> GroupStats {
        GroupStats::unlinked(self.load(sites), sites.len())
    }

    /// The same of all sites together.
    pub fn total_stats(&self) -> GroupStats {
        GroupStats::unlinked(self.demands.iter().copied().sum(), self.sites().len())
    }

    /// The most sites that fit into one group, by capacity and by rule.
    pub fn max_group_sites(&self) -> usize {
        self.max_group_sites
    }

    pub fn max_groups(&self, hub: Node) -> Option<usize> {
        self.instance.places()[hub].max_groups.or(self.rules.max_groups)
    }

    /// Whether the homing allows a group with these ends. A lone site with one link has one hub
    /// whatever this says.
    #[inline]
    pub fn allows(&self, ends: Ends) -> bool {
        match self.rules.homing {
            Homing::Single => ends.first == ends.last,
            Homing::Dual => ends.first != ends.last,
            Homing::Any => true,
        }
    }

    /// How far links stay from the places where they do not end: in metres on the Earth, and
    /// otherwise in the unit of the positions.
    pub fn clearance(&self) -> Option<f64> {
        self.rules.clearance
    }

    /// The spokes of a group that holds a single site.
    pub fn lone_spokes(&self) -> i64 {
        if self.topology.through_hub() { i64::from(self.rules.lone_links) } else { 1 }
    }

    /// The least bound that proves a design of this cost optimal.
    pub fn proving_bound(&self, cost: Cost) -> Cost {
        let tolerance = if self.exact_costs { 0.0 } else { OPTIMALITY_TOLERANCE };
        cost - Cost((cost.0 as f64 * tolerance) as i64)
    }

    /// The inverse of [`real_cost`](Self::real_cost).
    pub fn scale_cost(&self, cost: f64) -> Cost {
        Cost(self.cost_scale.nearest(cost / self.prices.unit))
    }

    /// The load at or below this demand.
    pub fn scale_load(&self, demand: f64) -> Load {
        Load(self.load_scale.floor(demand))
    }

    /// A cost in money where any price is given, and otherwise in the input's unit.
    pub fn real_cost(&self, cost: Cost) -> f64 {
        let cost = self.cost_scale.unscale(cost.0);
        if self.prices.is_money { rounded(cost * self.prices.unit) } else { cost }
    }

    #[inline]
    pub fn scale_length(&self, length: f64) -> Length {
        Length(self.cost_scale.nearest(length))
    }

    /// The limit on a group's length as the user gave it, for messages.
    pub fn stated_length_limit(&self) -> Option<f64> {
        self.rules.max_length
    }

    /// A length in the input's unit.
    pub fn real_length(&self, length: Length) -> f64 {
        self.cost_scale.unscale(length.0)
    }

    /// A load in the input's unit.
    pub fn real_load(&self, load: Load) -> f64 {
        self.load_scale.unscale(load.0)
    }
}

fn features(instance: &Instance, rules: &Rules, prices: &Prices, group_cost: Cost) -> Features {
    let rings = rules.topology.has_rings();
    let limited_hub = instance.hubs().iter().any(|hub| hub.max_groups.is_some());
    let disjoint = rings && rules.disjoint.is_some_and(|it| it != Disjoint::None);
    let has_risks = instance.network().is_some_and(|network| network.has_risks());
    let in_use = [
        (Feature::Ducts, instance.network().is_some()),
        (Feature::DisjointRoutes, disjoint),
        (Feature::OneLoneLink, rules.topology.through_hub() && rules.lone_links == 1),
        (Feature::SiteLimit, rules.max_sites.is_some()),
        (Feature::LengthLimit, rules.max_length.is_some()),
        (Feature::GroupLimit, rules.max_groups.is_some() || limited_hub),
        (Feature::GroupPrice, group_cost > Cost::ZERO),
        (Feature::SeveralHubs, instance.hubs().len() > 1),
        (Feature::Mesh, rings && rules.mesh),
        (Feature::MissingLinks, instance.metric().lacks_links()),
        (Feature::Cables, prices.catalogue().len() > 1),
        (Feature::Trenches, prices.has_digging()),
        (Feature::BuiltLinks, prices.new_link.0 > 0.0),
        (Feature::FreeCable, prices.catalogue()[0].rate.0 < 1.0),
        (Feature::Chains, rules.homing != Homing::Single && instance.hubs().len() > 1),
        (Feature::DualHoming, rules.homing == Homing::Dual),
        (Feature::Separation, disjoint && (rules.separation.is_some() || has_risks)),
        (Feature::Area, instance.area().is_some()),
        (Feature::Clearance, rules.clearance.is_some()),
        (Feature::NoCrossings, rules.no_crossings),
    ];
    let mut features = Features::default();
    features.extend(in_use.into_iter().filter_map(|(feature, used)| used.then_some(feature)));
    features
}

fn count_that_fit(demands: &[Load], capacity: Load) -> usize {
    let mut demands = demands.to_vec();
    demands.sort_unstable();
    let mut load = Load::ZERO;
    let fits = |demand: &Load| {
        load += *demand;
        load <= capacity
    };
    demands.into_iter().take_while(fits).count()
}
