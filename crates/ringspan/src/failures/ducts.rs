//! Cuts ducts. Each takes down every link in it at once.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::dependence::Dependence;
use super::{Element, Failure};
use crate::model::Node;
use crate::verify::routes::trace;
use crate::verify::wiring::Wiring;
use crate::{Design, Duct, Error, Instance, Link, Topology};

/// The cut of each duct that holds a link.
pub(super) fn cuts(
    instance: &Instance,
    design: &Design,
    dependence: &Dependence,
) -> Result<Vec<Failure>, Error> {
    let Some(network) = instance.network() else { return Ok(Vec::new()) };
    // Only its wires and pieces are used, and every topology gives the same.
    let wiring = Wiring::new(instance, design, Topology::Tree);
    let mut wires_in: Vec<Vec<usize>> = vec![Vec::new(); network.ducts().len()];
    for (wire, route) in trace(instance, design, &wiring.wires).into_iter().enumerate() {
        let route = route.map_err(|fault| {
            let Link { from, to, .. } = wiring.wires[wire].link(design);
            Error::Input(format!(
                "the link from `{from}` to `{to}` {fault}; give the input and the ducts that the \
                 design was made for"
            ))
        })?;
        route.into_iter().for_each(|duct| wires_in[duct].push(wire));
    }
    let mut wires_at: Vec<Vec<usize>> = vec![Vec::new(); instance.places().len()];
    for (index, wire) in wiring.wires.iter().enumerate() {
        wire.ends().into_iter().for_each(|end| wires_at[end].push(index));
    }
    let cutter = Cutter { hubs: instance.hubs().len(), wiring, wires_at, dependence };
    // The ducts along one street mostly hold the same links.
    let bundles: FxHashSet<&[usize]> = wires_in.iter().map(Vec::as_slice).collect();
    let effects: FxHashMap<&[usize], Vec<Range<usize>>> =
        bundles.into_par_iter().map(|wires| (wires, cutter.cut_off(wires))).collect();
    let failure = |(duct, wires): (&Duct, &Vec<usize>)| {
        let [from, to] = [duct.from, duct.to].map(|end| network.junctions()[end].id.clone());
        let element = Element::Duct { id: duct.id.clone(), from, to, links: wires.len() };
        dependence.failure(element, effects[wires.as_slice()].iter().cloned())
    };
    let used = network.ducts().iter().zip(&wires_in).filter(|(_, wires)| !wires.is_empty());
    Ok(used.map(failure).collect())
}

struct Cutter<'a> {
    hubs: usize,
    wiring: Wiring,
    /// For each place.
    wires_at: Vec<Vec<usize>>,
    dependence: &'a Dependence<'a>,
}

impl Cutter<'_> {
    /// The parts of the order that lose the hub when all `wires`, which are sorted, are down.
    fn cut_off(&self, wires: &[usize]) -> Vec<Range<usize>> {
        let piece_of = |wire: usize| self.wiring.piece_of(self.wiring.wires[wire].sorted_ends().1);
        let mut by_piece: Vec<(usize, usize)> =
            wires.iter().filter_map(|&wire| Some((piece_of(wire)?, wire))).collect();
        by_piece.sort_unstable();
        let mut ranges = Vec::new();
        for in_one_piece in by_piece.chunk_by(|a, b| a.0 == b.0) {
            match *in_one_piece {
                [(_, wire)] => ranges.push(self.dependence.on_wire(wire)),
                _ => {
                    let sites = self.wiring.sites(&self.wiring.pieces[in_one_piece[0].0]);
                    let lost =
                        self.stranded(sites, wires).filter_map(|it| self.dependence.position(it));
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

    /// Those of a group's `sites` that no hub reaches without the wires that are `down`.
    fn stranded(&self, sites: &[Node], down: &[usize]) -> impl Iterator<Item = Node> {
        let neighbours = |site: Node| {
            let up = self.wires_at[site].iter().filter(|wire| down.binary_search(wire).is_err());
            up.flat_map(|&wire| self.wiring.wires[wire].ends())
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
