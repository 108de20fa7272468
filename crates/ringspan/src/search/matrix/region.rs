//! A subproblem: some groups' sites, renumbered, with the dense tables that annealing reads.

use rustc_hash::FxHashMap;

use super::link_prices::LinkPrices;
use crate::model::homing::{cheapest_ends, needs_two_hubs, outer_sites};
use crate::model::{Cost, DraftGroup, Ends, Feature, GroupLimits, Length, Load, Node, Problem};
use crate::params::params;

params! { pub(super) const REGION: RegionParams {
    /// The most sites in a region; its matrix then takes 64 MB.
    max_sites: usize = 4000,
    /// String removal looks through this many neighbours for other groups.
    neighbours: usize = 64,
    /// With no more hubs than this, every region sees them all.
    few_hubs: usize = 16,
    /// Where chains need a second hub, that of each site is sought if it takes no more links than
    /// this; otherwise only those of the groups' outer sites are.
    max_second_hub_links: usize = 250_000,
}}

/// A node's index within a region: hubs first, then sites, group by group.
pub(super) type Local = u32;

/// Where a group begins and ends: one hub twice, unless it is a chain.
pub(super) type Hubs = [Local; 2];

/// Lengths are cut off here, so that a sum of four fits an `i32`.
pub(super) const MAX_LINK: i32 = 1 << 28;
/// The longest link in use is scaled to at most this, which leaves room for longer candidates.
const MAX_LINK_IN_USE: i64 = MAX_LINK as i64 / 16;

const WIDE_ROW: usize = 1 << 16;

pub(super) struct Region<'a> {
    pub problem: &'a Problem<'a>,
    pub nodes: Vec<Node>,
    pub hub_count: usize,
    pub demands: Vec<Load>,
    /// Sites that must stay in their group and order.
    pub pinned: Vec<bool>,
    /// The sites that are not pinned.
    pub movable: Vec<Local>,
    /// Each node's hubs, nearest first; a built spoke counts as nearer by what it saves.
    nearest_hubs: Vec<Local>,
    /// By node, the length of its shortest link to a hub.
    nearest_spokes: Vec<i32>,
    pub group_cost: Cost,
    pub prices: LinkPrices,
    pub lone_spokes: i64,
    /// Whether a group may end at another hub, and whether it must.
    pub has_chains: bool,
    pub is_dual: bool,
    pub limits: GroupLimits,
    pub limits_more_than_load: bool,
    /// Local lengths and costs are the problem's, divided by two to this power and rounded down.
    pub shift: u32,
    lengths: Vec<i32>,
    neighbours: Vec<u16>,
    neighbour_count: usize,
}

impl<'a> Region<'a> {
    /// `pinned` is indexed by [`Node`].
    pub fn new(problem: &'a Problem<'a>, groups: &[DraftGroup], pinned: &[bool]) -> Self {
        let mut nodes = hubs_near(problem, groups);
        let hub_count = nodes.len();
        nodes.extend(groups.iter().flat_map(|group| &group.sites));
        let links = groups.iter().flat_map(|group| &group.links);
        let longest = links.map(|&(a, b)| problem.length(a, b)).max().unwrap_or_default();
        let shift = (0..63).find(|shift| longest.0 >> shift <= MAX_LINK_IN_USE).unwrap_or(0);
        let pinned: Vec<bool> = nodes.iter().map(|&node| pinned[node]).collect();
        let mut limits = problem.limits;
        if let Some(max) = limits.length() {
            limits.max.length = Length(max.0 >> shift);
        }
        let mut region = Self {
            problem,
            hub_count,
            demands: nodes.iter().map(|&node| problem.demand(node)).collect(),
            movable: (hub_count..nodes.len())
                .filter(|&site| !pinned[site])
                .map(|site| site as Local)
                .collect(),
            pinned,
            nearest_hubs: Vec::new(),
            nearest_spokes: Vec::new(),
            group_cost: Cost(problem.group_cost.0 >> shift),
            prices: LinkPrices::new(problem, &nodes),
            lone_spokes: problem.lone_spokes(),
            has_chains: problem.features.has(Feature::Chains),
            is_dual: needs_two_hubs(problem, 2),
            limits_more_than_load: limits.length().is_some() || limits.sites().is_some(),
            limits,
            shift,
            lengths: length_matrix(problem, &nodes, shift),
            neighbours: Vec::new(),
            neighbour_count: 0,
            nodes,
        };
        region.sort_hubs();
        region.sort_neighbours();
        region
    }

    /// Adds to the lengths of those links that lie within the region.
    pub fn lengthen(&mut self, links: impl IntoIterator<Item = ([u32; 2], Length)>) {
        let locals: FxHashMap<Node, usize> = self.nodes.iter().copied().zip(0..).collect();
        for (ends, extra) in links {
            if let [Some(&a), Some(&b)] = ends.map(|end| locals.get(&(end as Node))) {
                let size = self.nodes.len();
                let length = i64::from(self.lengths[a * size + b]) + (extra.0 >> self.shift);
                let length = length.min(MAX_LINK.into()) as i32;
                (self.lengths[a * size + b], self.lengths[b * size + a]) = (length, length);
            }
        }
    }

    #[inline]
    pub fn row(&self, node: Local) -> &[i32] {
        let size = self.nodes.len();
        &self.lengths[node as usize * size..][..size]
    }

    /// The row of `node` and what follows it, which any `u16` may index.
    #[inline]
    pub fn wide_row(&self, node: u16) -> &[i32; WIDE_ROW] {
        let rest = &self.lengths[usize::from(node) * self.nodes.len()..];
        rest.first_chunk().expect("the matrix is padded")
    }

    #[inline]
    pub fn length(&self, a: Local, b: Local) -> i32 {
        self.lengths[a as usize * self.nodes.len() + b as usize]
    }

    /// The only link between two nodes, with a cable of this `rate`.
    #[inline]
    pub fn link_cost(&self, a: Local, b: Local, rate: f64) -> f64 {
        f64::from(self.length(a, b)) * (rate + self.prices.digging(a, b, 0))
    }

    /// The links of a group that holds `site` alone, each at its own price.
    pub fn lone_cost(&self, [hub, last_hub]: Hubs, site: Local) -> f64 {
        let cable = self.prices.cable(self.demands[site as usize]);
        if hub != last_hub {
            return self.link_cost(site, hub, cable) + self.link_cost(site, last_hub, cable);
        }
        let rate = |earlier| cable + self.prices.digging(site, hub, earlier);
        f64::from(self.length(site, hub)) * (0..self.lone_spokes as u8).map(rate).sum::<f64>()
    }

    /// The links from `hubs` to the first and the last site of a hub ring or chain, or the spokes
    /// of a lone site.
    #[inline]
    pub fn spokes(&self, hubs: Hubs, [first, last]: [Local; 2]) -> i32 {
        let has_two = first != last || self.lone_spokes == 2;
        self.length(first, hubs[0]) + if has_two { self.length(last, hubs[1]) } else { 0 }
    }

    /// The movable sites nearest to `site`, nearest first; a movable site is its own nearest.
    #[inline]
    pub fn neighbours(&self, site: Local) -> &[u16] {
        &self.neighbours[site as usize * self.neighbour_count..][..self.neighbour_count]
    }

    /// Nearest first.
    #[inline]
    pub fn hubs_of(&self, site: Local) -> &[Local] {
        &self.nearest_hubs[site as usize * self.hub_count..][..self.hub_count]
    }

    #[inline]
    pub fn nearest_spoke(&self, site: Local) -> i32 {
        self.nearest_spokes[site as usize]
    }

    /// What hub rings pay for their spokes and for being there, if each site pays its part of a full one.
    pub fn radial_cost(&self) -> f64 {
        let cost = |site: usize| {
            let ring = 2 * i64::from(self.nearest_spokes[site]) + self.group_cost.0;
            ring as f64 * self.demands[site].0 as f64
        };
        (self.hub_count..self.nodes.len()).map(cost).sum::<f64>()
            / self.limits.max.load.0.max(1) as f64
    }

    pub fn site_count(&self) -> usize {
        self.nodes.len() - self.hub_count
    }

    #[inline]
    pub fn has_pinned(&self) -> bool {
        self.movable.len() < self.site_count()
    }

    #[inline]
    pub fn load(&self, sites: &[Local]) -> Load {
        sites.iter().map(|&site| self.demands[site as usize]).sum()
    }

    pub fn local_hub(&self, hub: Node) -> Local {
        self.nodes[..self.hub_count].partition_point(|&other| other < hub) as Local
    }

    pub fn global_ends(&self, hubs: Hubs) -> Ends {
        Ends { first: self.nodes[hubs[0] as usize], last: self.nodes[hubs[1] as usize] }
    }

    pub fn global(&self, sites: &[Local]) -> impl Iterator<Item = Node> {
        sites.iter().map(|&site| self.nodes[site as usize])
    }

    fn sort_hubs(&mut self) {
        let mut sorted = Vec::with_capacity(self.nodes.len() * self.hub_count);
        for node in 0..self.nodes.len() as Local {
            let start = sorted.len();
            sorted.extend(0..self.hub_count as Local);
            let spoke = |hub| self.link_cost(node, hub, self.prices.cable(Load::ZERO));
            sorted[start..].sort_by(|&a, &b| spoke(a).total_cmp(&spoke(b)));
        }
        self.nearest_hubs = sorted;
        let nearest = |node| self.row(node)[..self.hub_count].iter().copied().min().unwrap_or(0);
        self.nearest_spokes = (0..self.nodes.len() as Local).map(nearest).collect();
    }

    fn sort_neighbours(&mut self) {
        let count = REGION.neighbours.min(self.movable.len());
        let mut neighbours = Vec::with_capacity(self.nodes.len() * count);
        let mut keys: Vec<u64> = Vec::with_capacity(self.movable.len());
        for node in 0..self.nodes.len() as Local {
            let row = self.row(node);
            // Ties go to the sites that follow, so that sites at one point get different lists.
            let key = |&other: &Local| {
                (row[other as usize] as u64) << 16 | u64::from(other.wrapping_sub(node) as u16)
            };
            keys.clear();
            keys.extend(self.movable.iter().map(key));
            if count < keys.len() {
                keys.select_nth_unstable(count);
            }
            keys[..count].sort_unstable();
            neighbours
                .extend(keys[..count].iter().map(|&key| (key as u16).wrapping_add(node as u16)));
        }
        (self.neighbours, self.neighbour_count) = (neighbours, count);
    }
}

/// In ascending order.
fn hubs_near(problem: &Problem, groups: &[DraftGroup]) -> Vec<Node> {
    if problem.hubs().len() <= REGION.few_hubs {
        return problem.hubs().collect();
    }
    let sites = groups.iter().flat_map(|group| &group.sites);
    let mut hubs: Vec<Node> = sites.map(|&site| problem.nearest_hub(site).0).collect();
    hubs.extend(groups.iter().flat_map(|group| group.ends().hubs()));
    if needs_two_hubs(problem, 2) {
        let is_quick = hubs.len() * problem.hubs().len() <= REGION.max_second_hub_links;
        let is_open = |hub| problem.max_groups(hub) != Some(0);
        for group in groups {
            let outer = outer_sites(&group.sites);
            for &site in if is_quick { &group.sites[..] } else { &outer } {
                let nearest = problem.nearest_hub(site).0;
                let other = cheapest_ends(problem, [site; 2], |hub| hub != nearest && is_open(hub));
                hubs.extend(other.map(|(ends, _)| ends.first));
            }
        }
    }
    hubs.sort_unstable();
    hubs.dedup();
    hubs
}

fn length_matrix(problem: &Problem, nodes: &[Node], shift: u32) -> Vec<i32> {
    let size = nodes.len();
    let mut lengths = vec![0; size * size + WIDE_ROW];
    for (a, &from) in nodes.iter().enumerate() {
        for (b, &to) in nodes[..a].iter().enumerate() {
            let length = (problem.length(from, to).0 >> shift).min(i64::from(MAX_LINK)) as i32;
            lengths[a * size + b] = length;
            lengths[b * size + a] = length;
        }
    }
    lengths
}
