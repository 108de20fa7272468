//! Minimum spanning trees: Prim's method on a matrix, Borůvka's through a k-d tree.

use rayon::prelude::*;

use super::adjacency::preorder;
use super::kdtree::Step;
use super::spatial_index::{SpatialIndex, after_step, is_geodesic, is_indexed};
use crate::model::point::squared_gap;
use crate::model::{Cost, Node, Problem};
use crate::union_find::UnionFind;

/// Up to this many nodes, trying every pair is faster than building a k-d tree.
const MAX_PRIM_NODES: usize = 150;
/// Slots searched in a row by one thread. It is fixed, so that the tree is the same on any number.
const BATCH: usize = 4096;
/// A part is remote where its way out is this many times the gap between its slots, both squared.
const REMOTE: f64 = 400.0;
/// A sample of one slot in this many costs next to nothing.
const SAMPLE_STRIDE: usize = 512;
const NONE: u32 = u32::MAX;

/// The minimum spanning tree of all nodes, with the hubs merged into one root.
pub(crate) struct SpanningTree {
    /// By node. A site that hangs off the root has its nearest hub, and a hub has itself.
    pub parent: Vec<Node>,
    /// The sites, depth first: each subtree is a run that begins with its top.
    pub preorder: Vec<Node>,
    pub cost: Cost,
}

impl SpanningTree {
    /// `sites` holds all sites of `problem`.
    pub(super) fn new(problem: &Problem, sites: &SpatialIndex) -> Self {
        let nodes = sites.nodes();
        let root = nodes.len();
        let among_sites =
            if is_indexed(problem) { boruvka(sites) } else { dense_edges(problem, nodes) };
        let mut links: Vec<(Cost, usize, usize)> =
            (among_sites.into_par_iter().with_min_len(BATCH))
                .map(|(a, b)| (problem.cost(nodes[a], nodes[b]), a, b))
                .collect();

        // Kruskal's method adds the root. Any spoke but the cheapest must beat a link of the sites.
        let spoke = |slot: usize| problem.nearest_hub(nodes[slot]).1;
        let cheapest_spoke = problem.sites().map(|site| problem.nearest_hub(site).1).min();
        let limit = links.iter().map(|link| link.0).max().max(cheapest_spoke).unwrap_or_default();
        links
            .extend((0..root).map(|slot| (spoke(slot), root, slot)).filter(|link| link.0 <= limit));
        links.par_sort_unstable();
        let mut parts = UnionFind::new(root + 1);
        links.retain(|&(_, a, b)| parts.join(a, b));

        let edges: Vec<(usize, usize)> = links.iter().map(|&(_, a, b)| (a, b)).collect();
        let mut parent: Vec<Node> = problem.nodes().collect();
        let hang = |(slot, above): (usize, usize)| {
            let site = nodes[slot];
            parent[site] = if above == root { problem.nearest_hub(site).0 } else { nodes[above] };
            site
        };
        let preorder = preorder(root + 1, &edges, root).into_iter().map(hang).collect();
        Self { parent, preorder, cost: links.iter().map(|link| link.0).sum() }
    }
}

/// The links of a minimum spanning tree of `nodes`; near-linear where there are coordinates.
pub(crate) fn spanning_links(problem: &Problem, nodes: &[Node]) -> Vec<(Node, Node)> {
    spanning_edges(problem, nodes).into_iter().map(|(a, b)| (nodes[a], nodes[b])).collect()
}

/// [`spanning_links`] as positions in `nodes`.
pub(crate) fn spanning_edges(problem: &Problem, nodes: &[Node]) -> Vec<(usize, usize)> {
    if nodes.len() <= MAX_PRIM_NODES || !is_indexed(problem) {
        return dense_edges(problem, nodes);
    }
    let space = SpatialIndex::new(problem, nodes.to_vec());
    boruvka(&space).into_iter().map(|(a, b)| (space.given_at(a), space.given_at(b))).collect()
}

/// The tree's edges, as positions in `nodes`.
fn dense_edges(problem: &Problem, nodes: &[Node]) -> Vec<(usize, usize)> {
    let is_flat = !is_geodesic(problem) && !problem.instance.metric().has_detours();
    match problem.points().filter(|_| is_flat) {
        // Squared gaps give the same tree, at a fraction of the work.
        Some(points) => {
            let points: Vec<[f64; 3]> = nodes.iter().map(|&node| points[node]).collect();
            prim(nodes.len(), |a, b| squared_gap(points[a], points[b]))
        }
        None => prim(nodes.len(), |a, b| problem.cost(nodes[a], nodes[b]).0 as f64),
    }
}

/// Prim's method on a complete graph, from vertex 0. Each edge leads to the vertex that it adds.
pub(crate) fn prim<W: PartialOrd + Copy>(
    size: usize,
    weight: impl Fn(usize, usize) -> W,
) -> Vec<(usize, usize)> {
    let mut outside: Vec<(W, usize, usize)> = (1..size).map(|to| (weight(0, to), 0, to)).collect();
    let mut edges = Vec::with_capacity(outside.len());
    let mut newest = 0;
    while let Some(first) = outside.first() {
        let mut lightest = (first.0, 0);
        for (index, (least, from, to)) in outside.iter_mut().enumerate() {
            let offer = weight(newest, *to);
            if offer < *least {
                (*least, *from) = (offer, newest);
            }
            if *least < lightest.0 {
                lightest = (*least, index);
            }
        }
        let (_, from, to) = outside.swap_remove(lightest.1);
        edges.push((from, to));
        newest = to;
    }
    edges
}

/// The nearest slot outside a slot's own part. Where `to` is [`NONE`] or has since joined that
/// part, `squared` is still a lower limit, since parts only grow.
#[derive(Clone, Copy)]
struct OutgoingEdge {
    squared: f64,
    to: u32,
}

/// The tree's edges, as slots. Each round, every part takes its cheapest way out. Ties need no
/// order: a cycle of such choices has equal costs all round, and loses any one of them.
fn boruvka(space: &SpatialIndex) -> Vec<(usize, usize)> {
    let size = space.nodes().len();
    let mut edges = Vec::with_capacity(size);
    let mut parts = UnionFind::new(size);
    let mut exits = vec![OutgoingEdge { squared: 0.0, to: NONE }; size];
    let mut part: Vec<u32> = (0..size as u32).collect();
    let mut leaders: Vec<usize> = (0..size).collect();
    let mut best = vec![OutgoingEdge { squared: 0.0, to: NONE }; size];
    while leaders.len() > 1 {
        // Here `to` is the slot inside the part that its best exit starts from.
        leaders
            .iter()
            .for_each(|&leader| best[leader] = OutgoingEdge { squared: f64::INFINITY, to: NONE });
        // The largest part has the most slots to search, and the others will reach it anyway.
        let largest = leaders.iter().copied().max_by_key(|&leader| parts.size(leader));
        best[largest.unwrap_or(0)].squared = 0.0;
        note_best(&mut exits, &part, &mut best);
        // Where parts span many batches, a sample first gives them all a good limit.
        let strides = if leaders.len() * BATCH < size { &[SAMPLE_STRIDE, 1][..] } else { &[1] };
        for &stride in strides {
            search_exits(space, stride, &mut exits, &part, &best);
            note_best(&mut exits, &part, &mut best);
        }
        for from in leaders.iter().map(|&leader| best[leader].to).filter(|&from| from != NONE) {
            let (from, to) = (from as usize, exits[from as usize].to as usize);
            if parts.join(from, to) {
                edges.push((from, to));
            }
        }
        part.iter_mut().for_each(|leader| *leader = parts.find(*leader as usize) as u32);
        leaders.retain(|&leader| part[leader] as usize == leader);
    }
    edges
}

/// Forgets exits that no longer lead out, and notes for each part the slot with the best one.
fn note_best(exits: &mut [OutgoingEdge], part: &[u32], best: &mut [OutgoingEdge]) {
    for (slot, exit) in exits.iter_mut().enumerate().filter(|(_, exit)| exit.to != NONE) {
        let best = &mut best[part[slot] as usize];
        if part[exit.to as usize] == part[slot] {
            exit.to = NONE;
        } else if exit.squared < best.squared {
            *best = OutgoingEdge { squared: exit.squared, to: slot as u32 };
        }
    }
}

/// Finds the exit of one slot in every `stride`, if it might beat the best known of its part.
fn search_exits(
    space: &SpatialIndex,
    stride: usize,
    exits: &mut [OutgoingEdge],
    part: &[u32],
    best: &[OutgoingEdge],
) {
    let sole_part = space.summarise(|slot| part[slot], |a, b| if a == b { a } else { NONE });
    exits.par_chunks_mut(BATCH).enumerate().for_each(|(batch, exits)| {
        // The best that this batch has found for each of the last few parts.
        let mut recent = [(NONE, 0.0); 64];
        // The last slot searched, and a square within which it has no exit.
        let mut clearing = (batch * BATCH, 0.0);
        for (from, exit) in (batch * BATCH..).zip(exits).step_by(stride) {
            let own = part[from];
            let (known, limit) = &mut recent[own as usize % 64];
            if *known != own {
                (*known, *limit) = (own, best[own as usize].squared);
            }
            if exit.squared >= *limit || exit.to != NONE {
                continue;
            }
            let mut radius = *limit;
            let step = space.squared_chord(from, clearing.0);
            if part[clearing.0] == own && step * REMOTE < *limit {
                let clear = after_step(clearing.1, step);
                if clear >= *limit {
                    exit.squared = clear;
                    continue;
                }
                // Looking twice as far clears a wide area for the slots that follow.
                radius *= 4.0;
            }
            *exit = OutgoingEdge { squared: radius, to: NONE };
            space.visit(from, |step| match step {
                Step::Cell { cell, squared } => squared < exit.squared && sole_part[cell] != own,
                Step::Point { slot, squared } => {
                    if squared < exit.squared && part[slot] != own {
                        *exit = OutgoingEdge { squared, to: slot as u32 };
                    }
                    true
                }
            });
            *limit = limit.min(exit.squared);
            clearing = (from, exit.squared);
        }
    });
}
