//! Cuts ducts. Each takes down every link in it at once.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dependence::Dependence;
use super::{Element, Failure};
use crate::model::Node;
use crate::verify::design_graph::DesignGraph;
use crate::verify::trace::Route;
use crate::{Design, Duct, Error, Instance, Link, Network};

/// The cut of each duct that holds a link.
pub(super) fn cuts(
    instance: &Instance,
    network: &Network,
    design: &Design,
    graph: &DesignGraph,
    routes: &[Route],
    dependence: &Dependence,
) -> Result<Vec<Failure>, Error> {
    let mut edges_in: Vec<Vec<usize>> = vec![Vec::new(); network.ducts().len()];
    for (edge, route) in routes.iter().enumerate() {
        let route = route.as_ref().map_err(|fault| {
            let Link { from, to, .. } = graph.edges[edge].link(design);
            Error::Input(format!(
                "the link from `{from}` to `{to}` {fault}; give the input and the ducts that the \
                 design was made for"
            ))
        })?;
        route.iter().for_each(|&duct| edges_in[duct].push(edge));
    }
    let mut edges_at: Vec<Vec<usize>> = vec![Vec::new(); instance.places().len()];
    for (index, edge) in graph.edges.iter().enumerate() {
        edge.ends().into_iter().for_each(|end| edges_at[end].push(index));
    }
    let cuts = DuctCuts { hubs: instance.hubs().len(), graph, edges_at, dependence };
    // The ducts along one street mostly hold the same links.
    let bundles: FxHashSet<&[usize]> = edges_in.iter().map(Vec::as_slice).collect();
    let effects: FxHashMap<&[usize], Vec<Range<usize>>> =
        bundles.into_par_iter().map(|edges| (edges, cuts.cut_off(edges))).collect();
    let failure = |(duct, edges): (&Duct, &Vec<usize>)| {
        let [from, to] = [duct.from, duct.to].map(|end| network.junctions()[end].id.clone());
        let element = Element::Duct { id: duct.id.clone(), from, to, links: edges.len() };
        dependence.failure(element, effects[edges.as_slice()].iter().cloned())
    };
    let used = network.ducts().iter().zip(&edges_in).filter(|(_, edges)| !edges.is_empty());
    Ok(used.map(failure).collect())
}

struct DuctCuts<'a> {
    hubs: usize,
    graph: &'a DesignGraph,
    /// For each place.
    edges_at: Vec<Vec<usize>>,
    dependence: &'a Dependence<'a>,
}

impl DuctCuts<'_> {
    /// The parts of the order that lose the hub when all `edges`, which are sorted, are down.
    fn cut_off(&self, edges: &[usize]) -> Vec<Range<usize>> {
        let component_of =
            |edge: usize| self.graph.component_of(self.graph.edges[edge].sorted_ends().1);
        let mut by_component: Vec<(usize, usize)> =
            edges.iter().filter_map(|&edge| Some((component_of(edge)?, edge))).collect();
        by_component.sort_unstable();
        let mut ranges = Vec::new();
        for in_one_component in by_component.chunk_by(|a, b| a.0 == b.0) {
            match *in_one_component {
                [(_, edge)] => ranges.push(self.dependence.on_edge(edge)),
                _ => {
                    let sites = self.graph.sites(&self.graph.components[in_one_component[0].0]);
                    let lost =
                        self.stranded(sites, edges).filter_map(|it| self.dependence.position(it));
                    ranges.extend(lost.map(|position| position..position + 1));
                }
            }
        }
        ranges.retain(|range| !range.is_empty());
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start == last.end;
            last.end = if touches { next.end } else { last.end };
            touches
        });
        ranges
    }

    /// Those of a group's `sites` that no hub reaches without the edges that are `down`.
    fn stranded(&self, sites: &[Node], down: &[usize]) -> impl Iterator<Item = Node> {
        let neighbours = |site: Node| {
            let up = self.edges_at[site].iter().filter(|edge| down.binary_search(edge).is_err());
            up.flat_map(|&edge| self.graph.edges[edge].ends())
        };
        let is_gateway = |&site: &Node| neighbours(site).any(|place| place < self.hubs);
        let mut pending: Vec<Node> = sites.iter().copied().filter(is_gateway).collect();
        let mut reached = FxHashSet::default();
        while let Some(site) = pending.pop() {
            if reached.insert(site) {
                pending.extend(neighbours(site).filter(|&place| place >= self.hubs));
            }
        }
        sites.iter().copied().filter(move |site| !reached.contains(site))
    }
}
