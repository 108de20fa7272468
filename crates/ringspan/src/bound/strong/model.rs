//! The problem in 32-bit integers, rounded so that no design gets dearer or becomes invalid.

use super::hub_sets::HubSets;
use super::label::LabelFormat;
use super::surcharges::{Surcharge, cables_by_weight, cheapest_spoke};
use crate::bound::held::HeldSites;
use crate::bound::packing::max_total_groups;
use crate::bound::scaling;
use crate::bound::weights::Weights;
use crate::budget::Budget;
use crate::graph::ng_sets::{NgSets, Stop};
use crate::model::{Cost, Draft, DraftGroup, Ends, Load, Node, Problem, Topology};

/// A longer limit is left out, so that sums of lengths stay within 32 bits.
const MAX_LENGTH: i32 = 1 << 28;

/// Sites are numbered from the farthest to the nearest, and all hubs are one unless there are
/// `hub_sets`. Links and spokes have the thinnest cable.
pub(super) struct Model<'a> {
    pub problem: &'a Problem<'a>,
    pub topology: Topology,
    pub nodes: Vec<Node>,
    pub weights: Weights,
    pub format: LabelFormat,
    /// Each site's cheapest link to a hub.
    pub spokes: Vec<i32>,
    pub group_cost: i32,
    /// The most groups at all hubs together, where that is a limit.
    pub max_total_groups: Option<usize>,
    /// By cable, from the thinnest; empty if the model ignores loads, or one cable serves them all.
    pub surcharges: Vec<Surcharge>,
    pub hub_sets: Option<HubSets>,
    /// The most that a group's links cost, where length is limited and is all that they pay for.
    pub max_length: Option<i32>,
    /// By site, its held group counted from 1, or 0.
    pub held: Vec<u16>,
    links: Vec<i32>,
    /// Costs are multiplied by two to this power, and rounded down.
    exponent: i32,
}

/// A group of the relaxation, which may visit a site more than once.
#[derive(Clone, Debug)]
pub(super) struct Walk {
    /// The site of the spoke.
    pub first: u16,
    /// The links in the direction away from `first`. Each visits its second site.
    pub steps: Vec<(u16, u16)>,
    /// What it costs beyond the thinnest cable and the nearest hubs.
    pub surcharge: i64,
    /// Where hubs are told apart: its ends, and how much it counts against the limit at each.
    pub hubs: Option<(Ends, f32)>,
}

impl Walk {
    pub fn along(sites: &[u16]) -> Self {
        Self::new(sites[0], sites.windows(2).map(|pair| (pair[0], pair[1])).collect())
    }

    pub fn new(first: u16, steps: Vec<(u16, u16)>) -> Self {
        Self { first, steps, surcharge: 0, hubs: None }
    }

    pub fn visits(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.first).chain(self.steps.iter().map(|step| step.1)).map(usize::from)
    }

    /// A step starts from the last visit to its first site.
    pub fn stops(&self) -> Vec<Stop> {
        let mut stops = vec![Stop { site: self.first, parent: 0 }];
        for &(from, site) in &self.steps {
            let parent = stops.iter().rposition(|stop| stop.site == from).unwrap_or(0) as u16;
            stops.push(Stop { site, parent });
        }
        stops
    }
}

impl<'a> Model<'a> {
    /// By node, its cheapest link to a hub that it may have. A thicker cable is priced by the nearest
    /// hub, so with several cables `held` sites keep to none.
    pub fn spoke_costs(problem: &Problem, held: Option<&HeldSites>) -> Vec<Cost> {
        let held = held.filter(|_| problem.prices.catalogue().len() <= 1);
        let spoke = |node| match held.and_then(|held| held.hub(node)) {
            Some(hub) => problem.link_cost(hub, node, Load::ZERO),
            None => cheapest_spoke(problem, node, Load::ZERO),
        };
        problem.nodes().map(spoke).collect()
    }

    /// The sites from the farthest to the nearest.
    pub fn order(problem: &Problem, spokes: &[Cost]) -> Vec<Node> {
        let mut nodes: Vec<Node> = problem.sites().collect();
        nodes.sort_by_key(|&site| std::cmp::Reverse(spokes[site]));
        nodes
    }

    /// The dearest group of `incumbent` sets the scale. `None` if the budget runs out.
    pub fn new(
        problem: &'a Problem,
        spokes: &[Cost],
        weights: Weights,
        incumbent: &Draft,
        budget: &Budget,
    ) -> Option<Self> {
        let nodes = Self::order(problem, spokes);
        let format = LabelFormat::new(nodes.len());
        let costs = incumbent.groups.iter().map(|group| group.cost(problem));
        let dearest = costs.max().unwrap_or(problem.group_cost);
        // Sums of duals pass the cost of a group for a while, so leave them a factor of two to
        // four.
        let exponent = format.limit().ilog2() as i32 - 2 - dearest.0.max(1).ilog2() as i32;
        let scale = |cost| scaled(cost, exponent, format);
        let count = nodes.len();
        let mut links = vec![0; count * count];
        for a in 0..count {
            if budget.spent() {
                return None;
            }
            for b in 0..a {
                links[a * count + b] = scale(problem.link_cost(nodes[a], nodes[b], Load::ZERO));
                links[b * count + a] = links[a * count + b];
            }
        }
        let mut hub_sets = HubSets::new(problem);
        if let Some(hubs) = &mut hub_sets {
            hubs.price_spokes(problem, &nodes, [Load::ZERO].into_iter(), scale);
        }
        let max_length = problem.limits.length().filter(|_| problem.prices.is_uniform());
        let max_length = max_length
            .map(|most| scaling::scaled(most.cable_cost(), exponent, MAX_LENGTH.into()) as i32);
        Some(Self {
            problem,
            hub_sets,
            topology: problem.topology,
            spokes: nodes.iter().map(|&site| scale(spokes[site])).collect(),
            max_length: max_length.filter(|&most| most < MAX_LENGTH),
            held: vec![0; count],
            group_cost: scale(problem.group_cost),
            max_total_groups: max_total_groups(problem),
            nodes,
            weights,
            format,
            surcharges: Vec::new(),
            links,
            exponent,
        })
    }

    /// The same with each link's cable chosen by its weight. `None` if the budget runs out.
    pub fn by_load(mut self, budget: &Budget) -> Option<Self> {
        let cables = cables_by_weight(self.problem, &self.nodes, &self.weights);
        if cables.len() > 1 {
            let scale = |cost| scaled(cost, self.exponent, self.format);
            if let Some(hubs) = &mut self.hub_sets {
                hubs.price_spokes(self.problem, &self.nodes, cables.iter().map(|it| it.0), scale);
            }
            let surcharge = |cable| Surcharge::new(self.problem, &self.nodes, cable, scale, budget);
            self.surcharges = cables.into_iter().map(surcharge).collect::<Option<_>>()?;
        }
        Some(self)
    }

    /// The thinnest cable that may carry sites of this weight, among the `surcharges`.
    pub fn cable_index(&self, weight: usize) -> usize {
        self.surcharges.partition_point(|cable| cable.max_weight < weight)
    }

    /// The same cable's surcharge. There are some, and `weight` is within the capacity.
    pub fn cable(&self, weight: usize) -> &Surcharge {
        &self.surcharges[self.cable_index(weight)]
    }

    /// The surcharge on a spoke to `site` that carries `weight`.
    pub fn spoke_surcharge(&self, site: usize, weight: usize) -> i64 {
        self.surcharges.get(self.cable_index(weight)).map_or(0, |cable| cable.spokes[site].into())
    }

    /// The hubs whose groups are limited one by one, each with its most.
    pub fn hub_limits(&self) -> &[(Node, usize)] {
        self.hub_sets.as_ref().map_or(&[], |hubs| &hubs.limits)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn links_of(&self, site: usize) -> &[i32] {
        &self.links[site * self.len()..][..self.len()]
    }

    /// Each site remembers `size` others.
    pub fn ng_sets(&self, size: usize) -> NgSets {
        NgSets::nearest(self.len(), size, |a, b| self.links_of(a)[b])
    }

    /// Notes each site's held group, and makes what no design may use as dear as anything can be.
    /// `spokes` are those that the model was made from.
    pub fn restrict(&mut self, held: &HeldSites, spokes: &[Cost]) {
        let (count, limit) = (self.len(), self.format.limit());
        let has_spoke = held.allows_spokes(self.surcharges.is_empty().then_some(spokes));
        for (site, &node) in self.nodes.iter().enumerate() {
            self.held[site] = held.get(node).map_or(0, |it| it.group as u16 + 1);
            if !has_spoke[node] && self.hub_sets.is_none() {
                self.spokes[site] = limit;
            }
            for (link, &other) in self.links[site * count..].iter_mut().zip(&self.nodes) {
                *link = if held.allows_link(node, other) { *link } else { limit };
            }
        }
    }

    /// Whether `walk` breaks a `limit` on length. A lone site never does, as pricing offers it
    /// whatever its length.
    pub fn is_longer(&self, walk: &Walk, limit: Option<i32>) -> bool {
        limit.is_some_and(|most| {
            !walk.steps.is_empty() && self.cost(walk) > i64::from(most + self.group_cost)
        })
    }

    /// Whether `walk` has sites of one held group at most.
    pub fn keeps_held_apart(&self, walk: &Walk) -> bool {
        let mut held = walk.visits().map(|site| self.held[site]).filter(|&held| held != 0);
        held.next().is_none_or(|first| held.all(|other| other == first))
    }

    /// A bound in the model's unit as one on the problem, whose costs are whole numbers.
    pub fn unscale(&self, bound: i64) -> Cost {
        scaling::unscaled(bound.into(), self.exponent)
    }

    /// The links between sites: the steps, and the one that closes a spoked ring.
    pub fn links_in(&self, walk: &Walk) -> impl Iterator<Item = (usize, usize)> {
        let last = walk.steps.last().filter(|_| self.topology.closes_at_gateway());
        let links = walk.steps.iter().copied().chain(last.map(|step| (step.1, walk.first)));
        links.map(|(a, b)| (usize::from(a), usize::from(b)))
    }

    pub fn cost(&self, walk: &Walk) -> i64 {
        let spoke = |site: u16| i64::from(self.spokes[usize::from(site)]);
        let spokes = match walk.steps.last() {
            Some(step) if self.topology.through_hub() => spoke(walk.first) + spoke(step.1),
            Some(_) => spoke(walk.first),
            None => spoke(walk.first) * self.problem.lone_spokes(),
        };
        let links: i64 = self.links_in(walk).map(|(a, b)| i64::from(self.links_of(a)[b])).sum();
        spokes + links + i64::from(self.group_cost) + walk.surcharge
    }

    pub fn weight(&self, walk: &Walk) -> usize {
        walk.visits().map(|site| self.weights.of[site]).sum()
    }

    /// The groups of a design. Only the start of the ascent depends on them, never a bound.
    pub fn walks_of(&self, draft: &Draft) -> Vec<Walk> {
        let mut index_of = vec![None; self.problem.nodes().len()];
        for (index, &node) in self.nodes.iter().enumerate() {
            index_of[node] = Some(index as u16);
        }
        let walk = |group: &DraftGroup| {
            let sites: Vec<u16> = group.sites.iter().filter_map(|&site| index_of[site]).collect();
            if self.topology.has_rings() {
                return (!sites.is_empty()).then(|| Walk::along(&sites));
            }
            let ends = |&(a, b): &(Node, Node)| index_of[a].zip(index_of[b]);
            Some(rooted(*sites.first()?, group.links.iter().filter_map(ends).collect()))
        };
        let walks = draft.groups.iter().filter_map(|group| {
            let mut walk = walk(group)?;
            walk.hubs = self.hub_sets.is_some().then_some((group.ends(), 1.0));
            if !self.surcharges.is_empty() || self.hub_sets.is_some() {
                let cost = scaled(group.cost(self.problem), self.exponent, self.format);
                walk.surcharge = i64::from(cost) - self.cost(&walk);
            }
            Some(walk)
        });
        walks.collect()
    }
}

/// A tree's links, directed away from `first`.
fn rooted(first: u16, mut links: Vec<(u16, u16)>) -> Walk {
    let (mut steps, mut open) = (Vec::new(), vec![first]);
    while let Some(parent) = open.pop() {
        for (a, b) in links.extract_if(.., |&mut (a, b)| a == parent || b == parent) {
            let child = if a == parent { b } else { a };
            steps.push((parent, child));
            open.push(child);
        }
    }
    Walk::new(first, steps)
}

/// A cost in the model's unit, rounded down.
fn scaled(cost: Cost, exponent: i32, format: LabelFormat) -> i32 {
    scaling::scaled(cost, exponent, format.limit().into()) as i32
}
