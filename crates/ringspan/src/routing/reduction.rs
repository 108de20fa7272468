//! Shrinks a graph to what matters for routing: dead ends go, and unbranched runs become one edge.

use crate::graph::shortest::{Arc, Edge, Graph, NONE, Vertex, reversed};

/// A smaller graph with the same routes between its terminals.
pub(crate) struct Reduction {
    pub graph: Graph,
    /// For each vertex of the larger graph, its number here or `NONE`.
    pub vertices: Vec<Vertex>,
    /// For each arc of the larger graph, the arc here that begins with it, or `NONE`.
    beginnings: Vec<Arc>,
    /// Edge `e` stands for the arcs `runs[first_arc[e]..first_arc[e + 1]]` of the larger graph.
    first_arc: Vec<usize>,
    runs: Vec<Arc>,
}

impl Reduction {
    /// Reduces the part of `whole` on the vertices `inside`, which include the `terminals`.
    pub fn new(whole: &Graph, inside: &[Vertex], terminals: impl Iterator<Item = Vertex>) -> Self {
        let mut is_terminal = vec![false; whole.vertex_count()];
        terminals.for_each(|vertex| is_terminal[vertex as usize] = true);
        let degrees = degrees_without_dead_ends(whole, inside, &is_terminal);
        let mut vertices = vec![NONE; whole.vertex_count()];
        let mut reusable_vertices = Vec::new();
        for vertex in inside.iter().map(|&vertex| vertex as usize) {
            if is_terminal[vertex] || degrees[vertex].is_some_and(|degree| degree > 2) {
                vertices[vertex] = reusable_vertices.len() as Vertex;
                reusable_vertices.push(whole.reusable_vertices[vertex]);
            }
        }
        let steps =
            |vertex| whole.steps(vertex).iter().filter(|it| degrees[it.to as usize].is_some());
        let mut beginnings = vec![NONE; 2 * whole.edges.len()];
        let (mut edges, mut first_arc, mut runs) = (Vec::new(), vec![0], Vec::new());
        for &start in inside.iter().filter(|&&vertex| vertices[vertex as usize] != NONE) {
            for first in steps(start) {
                if beginnings[first.arc as usize] != NONE {
                    continue;
                }
                let (from, mut last) = (runs.len(), first);
                runs.push(first.arc);
                while vertices[last.to as usize] == NONE {
                    last = steps(last.to).find(|it| it.arc != last.arc ^ 1).expect("two ways");
                    runs.push(last.arc);
                }
                if last.to == start {
                    runs.truncate(from);
                    continue;
                }
                beginnings[first.arc as usize] = 2 * edges.len() as Arc;
                beginnings[last.arc as usize ^ 1] = 2 * edges.len() as Arc + 1;
                edges.push(Edge {
                    ends: [start, last.to].map(|end| vertices[end as usize]),
                    length: whole.length(&runs[from..]),
                    reusable: runs[from..].iter().all(|&arc| whole.edge(arc).reusable),
                });
                first_arc.push(runs.len());
            }
        }
        let mut graph = Graph::new(edges, reusable_vertices);
        let found = |number: u32| Some(number).filter(|&it| it != NONE);
        let run_of =
            |edge: u32| beginnings[2 * edge as usize].min(beginnings[2 * edge as usize + 1]);
        graph.separators = whole.separators.renumbered(
            |edge| found(run_of(edge)).map(|arc| arc / 2),
            |vertex| found(vertices[vertex as usize]),
        );
        Self { graph, vertices, beginnings, first_arc, runs }
    }

    /// The arcs of the larger graph that the edge of `arc` stands for, from its first end.
    pub fn run(&self, arc: Arc) -> &[Arc] {
        let edge = arc as usize / 2;
        &self.runs[self.first_arc[edge]..self.first_arc[edge + 1]]
    }

    /// A path here, as a path in the larger graph.
    pub fn expand(&self, arcs: &[Arc]) -> Vec<Arc> {
        let mut path = Vec::with_capacity(2 * arcs.len());
        for &arc in arcs {
            let run = self.run(arc);
            if arc.is_multiple_of(2) { path.extend(run) } else { path.extend(reversed(run)) }
        }
        path
    }

    /// A path between terminals of the larger graph that never turns back, as a path here.
    pub fn contract(&self, arcs: &[Arc]) -> Vec<Arc> {
        arcs.iter().map(|&arc| self.beginnings[arc as usize]).filter(|&arc| arc != NONE).collect()
    }
}

/// `None` for a vertex that is outside, or on a dead end without a terminal.
fn degrees_without_dead_ends(
    whole: &Graph,
    inside: &[Vertex],
    is_terminal: &[bool],
) -> Vec<Option<u32>> {
    let mut degrees = vec![None; whole.vertex_count()];
    inside.iter().for_each(|&vertex| degrees[vertex as usize] = Some(0));
    for &vertex in inside {
        let within = whole.steps(vertex).iter().filter(|step| degrees[step.to as usize].is_some());
        degrees[vertex as usize] = Some(within.count() as u32);
    }
    let mut pending = inside.to_vec();
    while let Some(vertex) = pending.pop() {
        if is_terminal[vertex as usize] || !matches!(degrees[vertex as usize], Some(0 | 1)) {
            continue;
        }
        degrees[vertex as usize] = None;
        for step in whole.steps(vertex) {
            if let Some(degree) = &mut degrees[step.to as usize] {
                *degree -= 1;
                pending.push(step.to);
            }
        }
    }
    degrees
}
