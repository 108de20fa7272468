//! A design as solvers hand it to each other: nodes and links, without names.

use rustc_hash::FxHashMap;

use super::{Cost, Ends, GroupStats, Length, Load, Node, Problem};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Draft {
    pub groups: Vec<DraftGroup>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DraftGroup {
    pub hub: Node,
    /// Where a chain ends; never `hub`.
    pub second_hub: Option<Node>,
    /// Never empty. In ring order for a ring; the gateway comes first.
    pub sites: Vec<Node>,
    /// Spokes included. A doubled link stands twice.
    pub links: Vec<(Node, Node)>,
}

impl Draft {
    /// Links and group prices together. Along ducts, routes and trenches are not known here.
    pub fn cost(&self, problem: &Problem) -> Cost {
        self.groups.iter().map(|group| group.cost(problem)).sum()
    }
}

impl FromIterator<DraftGroup> for Draft {
    fn from_iter<I: IntoIterator<Item = DraftGroup>>(groups: I) -> Self {
        Self { groups: groups.into_iter().collect() }
    }
}

impl DraftGroup {
    /// The ring through `sites` in this order: through the hub under the hub-ring topology, and
    /// otherwise with a spoke to the site nearest to it.
    pub fn ring(problem: &Problem, hub: Node, mut sites: Vec<Node>) -> Self {
        if !problem.topology.through_hub() {
            let gateway = nearest_position(problem, hub, &sites);
            sites.rotate_left(gateway);
        }
        Self::ring_from_first(problem, hub, sites)
    }

    /// The same, but a spoke goes to the first site.
    pub fn ring_from_first(problem: &Problem, hub: Node, sites: Vec<Node>) -> Self {
        let through_hub = problem.topology.through_hub();
        let (first, last) = (sites[0], sites[sites.len() - 1]);
        let mut links = Vec::with_capacity(sites.len() + 1);
        links.push((hub, first));
        links.extend(sites.windows(2).map(|pair| (pair[0], pair[1])));
        if sites.len() > 1 || problem.lone_spokes() == 2 {
            links.push((last, if through_hub { hub } else { first }));
        }
        Self { hub, second_hub: None, sites, links }
    }

    /// The ring or chain that runs through `sites` in this order. A lone site with one link keeps
    /// only its first hub.
    pub fn chain(problem: &Problem, ends: Ends, sites: Vec<Node>) -> Self {
        let mut group = Self::ring_from_first(problem, ends.first, sites);
        if let (Some(hub), [_, .., last]) = (ends.second_hub(), &mut group.links[..]) {
            (last.1, group.second_hub) = (hub, Some(hub));
        }
        group
    }

    pub fn ends(&self) -> Ends {
        Ends { first: self.hub, last: self.second_hub.unwrap_or(self.hub) }
    }

    /// `sites` linked in this order: as a ring, or as a path where groups are trees.
    pub fn in_order(problem: &Problem, hub: Node, sites: Vec<Node>) -> Self {
        if problem.topology.has_rings() {
            return Self::ring(problem, hub, sites);
        }
        let path = sites.windows(2).map(|pair| (pair[0], pair[1])).collect();
        Self::spoked(problem, hub, sites, path)
    }

    /// As [`in_order`](Self::in_order), or the chain between two different hubs.
    pub fn in_order_between(problem: &Problem, ends: Ends, sites: Vec<Node>) -> Self {
        match ends.second_hub() {
            Some(_) => Self::chain(problem, ends, sites),
            None => Self::in_order(problem, ends.first, sites),
        }
    }

    /// The group whose `sites` are joined by `links`, with a spoke to the site nearest to the hub.
    pub fn spoked(
        problem: &Problem,
        hub: Node,
        mut sites: Vec<Node>,
        mut links: Vec<(Node, Node)>,
    ) -> Self {
        let gateway = nearest_position(problem, hub, &sites);
        sites.rotate_left(gateway);
        links.insert(0, (hub, sites[0]));
        Self { hub, second_hub: None, sites, links }
    }

    /// The tree in which each site but the first hangs on the site at its position in `parents`.
    pub fn rooted(hub: Node, sites: Vec<Node>, parents: &[u32]) -> Self {
        let link = |place: usize| (sites[parents[place] as usize], sites[place]);
        let links = [(hub, sites[0])].into_iter().chain((1..sites.len()).map(link)).collect();
        Self { hub, second_hub: None, sites, links }
    }

    /// By site, the position of its parent in a tree of the links. The gateway has its own.
    pub fn parents(&self) -> Vec<u32> {
        let places: FxHashMap<Node, u32> = self.sites.iter().copied().zip(0..).collect();
        let mut arcs = Vec::with_capacity(2 * self.links.len());
        for (&a, &b) in self.links.iter().filter_map(|(a, b)| places.get(a).zip(places.get(b))) {
            arcs.extend([(a, b), (b, a)]);
        }
        arcs.sort_unstable();
        let (mut parents, mut open) = (vec![u32::MAX; self.sites.len()], vec![0]);
        parents[0] = 0;
        while let Some(parent) = open.pop() {
            let onwards = arcs[arcs.partition_point(|arc| arc.0 < parent)..].iter();
            for &(_, child) in onwards.take_while(|arc| arc.0 == parent) {
                if parents[child as usize] == u32::MAX {
                    parents[child as usize] = parent;
                    open.push(child);
                }
            }
        }
        parents
    }

    /// The links at their prices, and the group's price.
    pub fn cost(&self, problem: &Problem) -> Cost {
        let prices = &problem.prices;
        if prices.is_uniform() {
            return self.cable_cost(problem) + problem.group_cost;
        }
        let cost = |(index, (&(a, b), load)): (usize, (&(Node, Node), Load))| {
            // Only a ring of two links has one twice, and it is the last.
            let is_twin =
                index + 1 == self.links.len() && index > 0 && self.links[index - 1] == (b, a);
            problem.nth_link_cost(a, b, load, usize::from(is_twin))
        };
        let links = self.links.iter().zip(self.link_loads(problem)).enumerate();
        links.map(cost).sum::<Cost>() + problem.group_cost
    }

    /// By link, the most that it carries, whole or after any one cut. The links of a ring are in
    /// the order of [`ring`](Self::ring), and those of a mesh each carry all.
    pub fn link_loads(&self, problem: &Problem) -> Vec<Load> {
        let total = problem.load(&self.sites);
        let mut loads = vec![total; self.links.len()];
        if !problem.topology.has_rings() {
            self.load_tree(problem, &mut loads);
        } else if self.links.len() == self.sites.len() + 1 {
            // A gateway's own demand never enters its ring.
            let skipped = usize::from(problem.topology.closes_at_gateway());
            let around = problem.load(&self.sites[skipped..]);
            let mut before = Load::ZERO;
            for (position, load) in loads.iter_mut().enumerate().skip(skipped) {
                *load = before.max(around - before);
                before += self.sites.get(position).map_or(Load::ZERO, |&site| problem.demand(site));
            }
        }
        loads
    }

    /// Removes leaves one by one; each passes its load on through its last link.
    fn load_tree(&self, problem: &Problem, loads: &mut [Load]) {
        #[derive(Default)]
        struct Vertex {
            degree: usize,
            /// The indices of the links that are left, XORed.
            links: usize,
            behind: Load,
        }
        let mut vertices: FxHashMap<Node, Vertex> = FxHashMap::default();
        for (index, &(a, b)) in self.links.iter().enumerate() {
            for end in [a, b] {
                let vertex = vertices.entry(end).or_default();
                (vertex.degree, vertex.links) = (vertex.degree + 1, vertex.links ^ index);
            }
        }
        for mut site in self.sites.iter().copied() {
            while let Some(leaf) =
                vertices.get_mut(&site).filter(|it| it.degree == 1 && site != self.hub)
            {
                let (index, load) = (leaf.links, leaf.behind + problem.demand(site));
                (leaf.degree, loads[index]) = (0, load);
                site ^= self.links[index].0 ^ self.links[index].1;
                let parent = vertices.entry(site).or_default();
                (parent.degree, parent.links) = (parent.degree - 1, parent.links ^ index);
                parent.behind += load;
            }
        }
    }

    /// What the links cost in plain cable, without the group's price.
    pub fn cable_cost(&self, problem: &Problem) -> Cost {
        self.length(problem).cable_cost()
    }

    /// What the limits measure. The length is zero unless it is limited, as it is slow to sum.
    pub fn stats(&self, problem: &Problem) -> GroupStats {
        let length = problem.limits.length().map(|_| self.length(problem));
        problem.stats(&self.sites).with_length(length.unwrap_or_default())
    }

    pub fn length(&self, problem: &Problem) -> Length {
        self.links.iter().map(|&(a, b)| problem.length(a, b)).sum()
    }
}

fn nearest_position(problem: &Problem, hub: Node, sites: &[Node]) -> usize {
    (0..sites.len()).min_by_key(|&position| problem.spoke(hub, sites[position])).unwrap_or(0)
}
