//! A design's links as a graph, and the groups that they really form.

use std::ops::Range;

use rayon::prelude::*;

use crate::graph::connectivity::DepthFirst;
use crate::model::{Length, Node, Problem};
use crate::{Design, Instance, Link, Topology};

const NO_COMPONENT: u32 = u32::MAX;

/// A link between a site and another place of the instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    ends: [u32; 2],
    /// The index of the design's group that lists it.
    pub entry: u32,
    /// Its index among that group's links.
    pub index: u32,
}

impl Edge {
    /// The links of `design` in order, without those that name an unknown id, join a place to
    /// itself or join two hubs.
    pub fn all_of(instance: &Instance, design: &Design) -> Vec<Self> {
        let hubs = instance.hubs().len();
        let of_entry = |(entry, links): (usize, &[Link])| {
            let mut edges = Vec::with_capacity(links.len());
            let mut last: Option<(&str, Option<Node>)> = None;
            for (index, link) in links.iter().enumerate() {
                // A link mostly starts where the last one ended, which saves half the look-ups.
                let from = match last {
                    Some((id, node)) if id == link.from => node,
                    _ => instance.index_of(&link.from),
                };
                let to = instance.index_of(&link.to);
                last = Some((&link.to, to));
                if let Some((a, b)) = from.zip(to).filter(|&(a, b)| a != b && a.max(b) >= hubs) {
                    let ends = [a as u32, b as u32];
                    edges.push(Self { ends, entry: entry as u32, index: index as u32 });
                }
            }
            edges
        };
        let entries = design.groups.par_iter().map(|group| group.links.as_slice());
        entries.enumerate().flat_map_iter(of_entry).collect()
    }

    /// `[from, to]`.
    pub fn ends(self) -> [Node; 2] {
        self.ends.map(|end| end as Node)
    }

    /// The lesser end, which is the hub of a spoke, and then the greater, which is always a site.
    pub fn sorted_ends(self) -> (Node, Node) {
        let [a, b] = self.ends();
        (a.min(b), a.max(b))
    }

    /// The ends, with node 0 standing for every hub.
    pub fn ends_with_hubs_merged(self, hubs: usize) -> [u32; 2] {
        self.ends.map(|end| if (end as usize) < hubs { 0 } else { end })
    }

    pub fn link(self, design: &Design) -> &Link {
        &design.groups[self.entry as usize].links[self.index as usize]
    }
}

/// Sites that links join to each other without passing a hub: a group as it really is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Component {
    span: Range<usize>,
    /// The first of the design's groups that lists one of its links.
    pub entry: usize,
    /// That of its first spoke, where the sites of a chain start.
    pub hub: Option<Node>,
    pub second_hub: Option<Node>,
    pub third_hub: Option<Node>,
    pub spokes: usize,
    /// Spokes included.
    pub links: usize,
    /// Whether a site has more than two links, spokes counted only under the hub-ring topology.
    pub branches: bool,
}

/// The graph of a design. It trusts nothing but the ends of the links.
pub(crate) struct DesignGraph {
    pub edges: Vec<Edge>,
    pub components: Vec<Component>,
    /// Node 0 stands for all hubs under the hub-ring topology; under the
    /// others, spokes are left out.
    pub forest: DepthFirst,
    sites: Vec<Node>,
    component_of: Vec<u32>,
}

impl DesignGraph {
    pub fn new(instance: &Instance, design: &Design, topology: Topology) -> Self {
        let (hubs, nodes) = (instance.hubs().len(), instance.places().len());
        let edges = Edge::all_of(instance, design);
        let edge = |edge: &Edge| match edge.sorted_ends() {
            (hub, _) if hub < hubs && !topology.through_hub() => [0, 0],
            _ => edge.ends_with_hubs_merged(hubs),
        };
        let ends: Vec<[u32; 2]> = edges.iter().map(edge).collect();
        let forest = DepthFirst::new(nodes, &ends);
        let mut linked = vec![false; nodes];
        edges.iter().flat_map(|edge| edge.ends()).for_each(|end| linked[end] = end >= hubs);
        let mut degrees = vec![0u32; nodes];
        ends.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);

        let sites: Vec<Node> = forest.order().filter(|&node| linked[node]).collect();
        let mut components: Vec<Component> = Vec::new();
        let mut component_of = vec![NO_COMPONENT; nodes];
        for (position, &site) in sites.iter().enumerate() {
            if forest.parent(site).is_none_or(|parent| parent < hubs) {
                components.push(Component { span: position..position, ..Component::default() });
            }
            let last = components.len() - 1;
            components[last].span.end += 1;
            components[last].branches |= degrees[site] > 2;
            component_of[site] = last as u32;
        }
        for edge in &edges {
            let (other, site) = edge.sorted_ends();
            let component = &mut components[component_of[site] as usize];
            if component.links == 0 {
                component.entry = edge.entry as usize;
            }
            component.links += 1;
            if other < hubs {
                component.spokes += 1;
                if *component.hub.get_or_insert(other) != other
                    && *component.second_hub.get_or_insert(other) != other
                {
                    component.third_hub = Some(other);
                }
            }
        }
        Self { edges, components, forest, sites, component_of }
    }

    /// In depth-first order, which for a ring is ring order.
    pub fn sites(&self, component: &Component) -> &[Node] {
        &self.sites[component.span.clone()]
    }

    /// The index of the component that holds `node`; `None` for a hub, or a site without links.
    pub fn component_of(&self, node: Node) -> Option<usize> {
        Some(self.component_of[node])
            .filter(|&component| component != NO_COMPONENT)
            .map(|component| component as usize)
    }

    /// By edge, without ducts.
    pub fn lengths(&self, problem: &Problem) -> Vec<Length> {
        let length = |edge: &Edge| problem.length(edge.ends()[0], edge.ends()[1]);
        self.edges.par_iter().with_min_len(4096).map(length).collect()
    }
}

impl Component {
    /// The one or two hubs at which it counts.
    pub fn hubs(&self) -> impl Iterator<Item = Node> + Clone + use<> {
        self.hub.into_iter().chain(self.second_hub)
    }

    /// Whether it is one cycle, or the chain, lone site or doubled link that stands for one, with
    /// no spoke to spare.
    pub fn is_ring(&self, topology: Topology) -> bool {
        let sites = self.span.len();
        let closed = !self.branches && (sites == 1 || self.links == sites + 1);
        closed && topology.has_rings() && (topology.through_hub() || self.spokes == 1)
    }
}
