//! Local search on key paths, the unbranched paths between terminals and branching vertices.
//!
//! A move takes out two or three key paths that meet, and joins the three pieces that are left in
//! the cheapest way nearby. That covers the key-path exchange, key-vertex elimination and vertex
//! insertion of Uchoa and Werneck.

use super::graph::{ShortestPaths, SteinerGraph};
use super::tree::Tree;
use crate::budget::Budget;
use crate::model::Cost;

/// New paths leave the smallest piece from no more than this many of its vertices, so that a
/// move takes the same time in a tree of any size.
const MAX_SOURCES: usize = 32;

/// Improves `tree` until no move helps or the budget is spent.
pub(super) fn improve(graph: &SteinerGraph, mut tree: Tree, budget: &Budget) -> Tree {
    let mut search = Search {
        graph,
        paths: std::array::from_fn(|_| ShortestPaths::new(graph)),
        is_removed: vec![false; graph.vertex_count()],
    };
    let mut is_stale = vec![true; graph.vertex_count()];
    loop {
        let moves = search.independent_moves(&tree, &mut is_stale, budget);
        if moves.is_empty() {
            return tree;
        }
        // Moves that share no vertex can still undo each other. One alone always helps.
        let together = apply(graph, &tree, &moves);
        tree = if together.cost < tree.cost { together } else { apply(graph, &tree, &moves[..1]) };
    }
}

/// Removed edges come last, so they stay only where the tree would fall apart.
fn apply(graph: &SteinerGraph, tree: &Tree, moves: &[Move]) -> Tree {
    let removed = moves.iter().flat_map(|it| &it.removed).map(|arc| arc / 2);
    let added = moves.iter().flat_map(|it| &it.added).map(|arc| arc / 2);
    let mut is_kept = tree.has_edge.clone();
    removed.clone().for_each(|edge| is_kept[edge] = false);
    let kept = tree.edges.iter().copied().filter(|&edge| is_kept[edge]);
    Tree::spanning(graph, kept.chain(added).chain(removed))
}

/// Arcs to take out and to put in.
struct Move {
    removed: Vec<usize>,
    added: Vec<usize>,
}

struct KeyPath {
    arcs: Vec<usize>,
    end: usize,
}

struct Search<'a> {
    graph: &'a SteinerGraph,
    /// From each of the three pieces.
    paths: [ShortestPaths<'a>; 3],
    is_removed: Vec<bool>,
}

impl Search<'_> {
    /// Improving moves that share no vertex, tried around the stale vertices. Afterwards those
    /// are stale that an improving move touches.
    fn independent_moves(
        &mut self,
        tree: &Tree,
        is_stale: &mut Vec<bool>,
        budget: &Budget,
    ) -> Vec<Move> {
        let graph = self.graph;
        let was_stale = std::mem::replace(is_stale, vec![false; graph.vertex_count()]);
        let (is_key, mut moves) = (tree.key_vertices(graph), Vec::new());
        let mut is_taken = vec![false; graph.vertex_count()];
        for centre in (0..graph.vertex_count()).filter(|&vertex| is_key[vertex]) {
            if budget.spent() {
                break;
            }
            let mut star: Vec<KeyPath> = tree
                .arcs(graph, centre)
                .map(|(arc, _)| key_path(graph, tree, &is_key, arc))
                .collect();
            let (width, turns) = match star.len() {
                3 if !graph.is_terminal[centre] => (3, 1),
                degree @ 0..=2 => (2, degree / 2),
                degree => (2, degree),
            };
            for _ in 0..turns {
                star.rotate_left(1);
                let removed = &star[..width];
                if !was_stale[centre] && !removed.iter().any(|path| was_stale[path.end]) {
                    continue;
                }
                let Some(found) = self.rejoin(tree, centre, removed) else { continue };
                let arcs = found.removed.iter().chain(&found.added);
                let touched = arcs.flat_map(|arc| graph.ends[arc / 2]).map(|end| end as usize);
                touched.clone().for_each(|vertex| is_stale[vertex] = true);
                if !touched.clone().any(|vertex| is_taken[vertex]) {
                    touched.for_each(|vertex| is_taken[vertex] = true);
                    moves.push(found);
                }
            }
        }
        moves
    }

    /// A cheaper way to join what the key paths of `star` join. With three of them `centre` goes
    /// too, and with two it stays in the third piece.
    fn rejoin(&mut self, tree: &Tree, centre: usize, star: &[KeyPath]) -> Option<Move> {
        let graph = self.graph;
        let removed: Vec<usize> = star.iter().flat_map(|path| &path.arcs).copied().collect();
        removed.iter().for_each(|&arc| self.is_removed[graph.tail(arc)] = true);
        self.is_removed[centre] = star.len() == 3;
        let added = self.cheapest_join(
            tree,
            centre,
            star,
            removed.iter().map(|&arc| graph.cost(arc)).sum(),
        );
        removed.iter().for_each(|&arc| self.is_removed[graph.tail(arc)] = false);
        Some(Move { removed, added: added? })
    }

    fn cheapest_join(
        &mut self,
        tree: &Tree,
        centre: usize,
        star: &[KeyPath],
        limit: Cost,
    ) -> Option<Vec<usize>> {
        let Self { graph, paths: [first, second, third], is_removed } = self;
        let is_behind = |vertex, path: &KeyPath| match tree.is_below(path.end, centre) {
            true => tree.is_below(vertex, path.end),
            false => !tree.is_below(vertex, centre),
        };
        let piece_of = |vertex: usize| {
            (tree.has_vertex(vertex) && !is_removed[vertex])
                .then(|| star.iter().position(|path| is_behind(vertex, path)).unwrap_or(2))
        };
        let [small, middle, large] = pieces_by_size(tree, centre, star);

        let mut sources = vec![(usize::MAX, star.get(small).map_or(centre, |path| path.end))];
        let mut next = 0;
        while let Some(&(back, vertex)) = sources.get(next).filter(|_| sources.len() < MAX_SOURCES)
        {
            let onward = tree.arcs(graph, vertex).filter(|&(arc, _)| arc ^ 1 != back);
            sources.extend(onward.filter(|&(_, head)| piece_of(head) == Some(small)));
            next += 1;
        }
        let cost = |arc| graph.cost(arc);
        first.run(sources.iter().map(|&(_, vertex)| vertex), cost, |_| limit);
        let reached = |piece| {
            let vertices = first.reached.iter().map(|&vertex| vertex as usize);
            vertices.filter(|&vertex| piece_of(vertex) == Some(piece)).collect::<Vec<usize>>()
        };
        let (in_middle, in_large) = (reached(middle), reached(large));
        second.run(in_middle.iter().copied(), cost, |vertex| limit - first.distances[vertex]);
        let farther = |vertex: usize| first.distances[vertex].max(second.distances[vertex]);
        third.run(in_large.iter().copied(), cost, |vertex| limit - farther(vertex));

        // Either three paths meet at a vertex, or two paths each join a pair of pieces.
        let (first, second, third) = (&*first, &*second, &*third);
        let length = |&(paths, vertex): &(&ShortestPaths, usize)| paths.distances[vertex];
        let total = |legs: &[(&ShortestPaths, usize)]| legs.iter().map(length).sum::<Cost>();
        let stars =
            third.reached.iter().map(|&hub| [first, second, third].map(|it| (it, hub as usize)));
        let best_star = stars.min_by_key(|legs| total(legs))?;
        let mut pairs: Vec<_> = [(first, &in_middle), (first, &in_large), (second, &in_large)]
            .into_iter()
            .filter_map(|(paths, ends)| ends.iter().map(|&end| (paths, end)).min_by_key(length))
            .collect();
        pairs.sort_by_key(length);
        let legs =
            pairs.get(..2).filter(|legs| total(legs) < total(&best_star)).unwrap_or(&best_star);
        (total(legs) < limit)
            .then(|| legs.iter().flat_map(|&(paths, end)| paths.path_to(end)).collect())
    }
}

fn key_path(graph: &SteinerGraph, tree: &Tree, is_key: &[bool], first: usize) -> KeyPath {
    let onward = |&last: &usize| {
        let vertex = Some(graph.tail(last ^ 1)).filter(|&vertex| !is_key[vertex])?;
        tree.arcs(graph, vertex).map(|(arc, _)| arc).find(|&arc| arc != last ^ 1)
    };
    let arcs: Vec<usize> = std::iter::successors(Some(first), onward).collect();
    KeyPath { end: graph.tail(arcs[arcs.len() - 1] ^ 1), arcs }
}

/// Piece `i` lies behind `star[i]`. Without a third path, piece 2 holds the centre.
fn pieces_by_size(tree: &Tree, centre: usize, star: &[KeyPath]) -> [usize; 3] {
    let all = tree.edges.len() + 1;
    let [a, b] = [&star[0], &star[1]].map(|path| match tree.is_below(path.end, centre) {
        true => tree.size(path.end),
        false => all - tree.size(centre),
    });
    let mut pieces = [0, 1, 2];
    pieces.sort_by_key(|&piece| [a, b, all - a - b][piece]);
    pieces
}
