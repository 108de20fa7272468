//! A design as solvers hand it to each other: nodes and links, without names.

use super::{Cost, GroupStats, Length, Node, Problem};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Draft {
    pub groups: Vec<DraftGroup>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DraftGroup {
    pub hub: Node,
    /// Never empty. In ring order for a ring; the gateway comes first.
    pub sites: Vec<Node>,
    /// Spokes included. A doubled link stands twice.
    pub links: Vec<(Node, Node)>,
}

impl Draft {
    /// Links and group prices together.
    pub fn cost(&self, problem: &Problem) -> Cost {
        self.groups.iter().map(|group| group.cable_cost(problem) + problem.group_cost).sum()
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
        let through_hub = problem.topology.through_hub();
        if !through_hub {
            let gateway = nearest_position(problem, hub, &sites);
            sites.rotate_left(gateway);
        }
        let (first, last) = (sites[0], sites[sites.len() - 1]);
        let mut links = Vec::with_capacity(sites.len() + 1);
        links.push((hub, first));
        links.extend(sites.windows(2).map(|pair| (pair[0], pair[1])));
        if sites.len() > 1 || problem.lone_spokes() == 2 {
            links.push((last, if through_hub { hub } else { first }));
        }
        Self { hub, sites, links }
    }

    /// `sites` linked in this order: as a ring, or as a path where groups are trees.
    pub fn in_order(problem: &Problem, hub: Node, sites: Vec<Node>) -> Self {
        if problem.topology.has_rings() {
            return Self::ring(problem, hub, sites);
        }
        let path = sites.windows(2).map(|pair| (pair[0], pair[1])).collect();
        Self::spoked(problem, hub, sites, path)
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
        Self { hub, sites, links }
    }

    /// What the links cost, without the group's price.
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
