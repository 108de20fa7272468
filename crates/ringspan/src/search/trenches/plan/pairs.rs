//! From one hub to every vertex of a subgraph: the shortest path, and the shortest pair of
//! edge-disjoint paths, all pairs at once by the method of Suurballe and Tarjan (1984).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::shortest::{Arc, Graph, NONE, OutArc, UNREACHED, Vertex, pack, unpack};
use crate::model::Length;

#[derive(Clone, Copy)]
struct Label {
    distance: Length,
    /// What the pair is longer than twice the distance.
    excess: Length,
    /// The last arc of the shortest path.
    via: Arc,
    /// The vertices whose excess is final cut the tree of shortest paths into parts. They have none.
    part: u32,
}

const UNSEEN: Label = Label { distance: UNREACHED, excess: UNREACHED, via: NONE, part: 0 };

pub(in crate::search::trenches) struct PairDistances<'a> {
    graph: &'a Graph,
    labels: Vec<Label>,
    reached: Vec<Vertex>,
    queue: BinaryHeap<Reverse<u128>>,
    below: Vec<Vertex>,
    /// Vertices expanded so far.
    pub work: u64,
}

impl<'a> PairDistances<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let labels = vec![UNSEEN; graph.vertex_count()];
        Self {
            graph,
            labels,
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            below: Vec::new(),
            work: 0,
        }
    }

    pub fn path(&self, vertex: Vertex) -> Option<Length> {
        Some(self.labels[vertex as usize].distance).filter(|&it| it < UNREACHED)
    }

    /// Both paths may use a reusable edge.
    pub fn pair(&self, vertex: Vertex) -> Option<Length> {
        let Label { distance, excess, .. } = self.labels[vertex as usize];
        (excess < UNREACHED).then(|| distance * 2 + excess)
    }

    /// `steps` holds the subgraph's arcs out of each vertex.
    pub fn find_paths(&mut self, steps: &[Vec<OutArc>], hub: Vertex) {
        self.reached.drain(..).for_each(|vertex| self.labels[vertex as usize] = UNSEEN);
        self.labels[hub as usize].distance = Length::ZERO;
        self.queue.push(Reverse(pack(Length::ZERO, hub)));
        while let Some(Reverse(key)) = self.queue.pop() {
            let (distance, vertex) = unpack(key);
            if distance > self.labels[vertex as usize].distance {
                continue;
            }
            self.reached.push(vertex);
            for step in &steps[vertex as usize] {
                let label = &mut self.labels[step.to as usize];
                if distance + step.length < label.distance {
                    (label.distance, label.via) = (distance + step.length, step.arc);
                    self.queue.push(Reverse(pack(label.distance, step.to)));
                }
            }
        }
        self.work += self.reached.len() as u64 / 2;
    }

    /// Follows [`find_paths`](Self::find_paths) in the same subgraph.
    pub fn find_pairs(&mut self, steps: &[Vec<OutArc>], hub: Vertex) {
        self.offer(hub, Length::ZERO);
        let (mut parts, mut below) = (1, std::mem::take(&mut self.below));
        while let Some(Reverse(key)) = self.queue.pop() {
            let (excess, vertex) = unpack(key);
            let part = std::mem::replace(&mut self.labels[vertex as usize].part, NONE);
            if part == NONE {
                continue;
            }
            // Each subtree below the vertex becomes a part of its own.
            let (first_new, mut done) = (parts, 0);
            below.clear();
            below.push(vertex);
            while let Some(&above) = below.get(done) {
                for step in &steps[above as usize] {
                    let (inherited, label) =
                        (self.labels[above as usize].part, &mut self.labels[step.to as usize]);
                    if label.via == step.arc && label.part == part {
                        label.part = if done == 0 { parts } else { inherited };
                        parts += u32::from(done == 0);
                        below.push(step.to);
                    }
                }
                done += 1;
            }
            // An arc between two of the parts just separated ends a second path.
            for &from in &below {
                for step in &steps[from as usize] {
                    let (tail, head) = (self.labels[from as usize], self.labels[step.to as usize]);
                    let was_joined = head.part == part || (first_new..NONE).contains(&head.part);
                    let is_taken = head.via == step.arc && !self.graph.edge(step.arc).reusable;
                    if was_joined && head.part != tail.part && !is_taken {
                        let rise = head.distance - tail.distance;
                        self.offer(step.to, excess + step.length - rise);
                        if head.part == part && from != vertex {
                            self.offer(from, excess + step.length + rise);
                        }
                    }
                }
            }
            self.work += 1 + below.len() as u64 / 8;
        }
        self.below = below;
    }

    fn offer(&mut self, vertex: Vertex, excess: Length) {
        let label = &mut self.labels[vertex as usize];
        if excess < label.excess {
            label.excess = excess;
            self.queue.push(Reverse(pack(excess, vertex)));
        }
    }
}
