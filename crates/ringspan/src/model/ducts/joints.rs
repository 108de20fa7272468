//! Where the places of an instance join its network, and the shortest paths between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::OnceLock;

use super::network::Network;
use crate::model::Node;

#[derive(Clone, Debug, Default)]
pub(crate) struct Joints {
    /// The junction of each place.
    pub junctions: Vec<usize>,
    /// The connected piece of the network that each place is on.
    pub pieces: Vec<usize>,
    pub warnings: Vec<String>,
    /// Shortest paths between places, each row found when it is first asked for.
    pub(super) rows: Vec<OnceLock<Vec<f64>>>,
}

impl Joints {
    /// Whether any ducts lead from one place to the other.
    #[inline]
    pub fn are_joined(&self, a: Node, b: Node) -> bool {
        self.pieces[a] == self.pieces[b]
    }

    /// The first of `places` on each piece of the network.
    pub fn one_on_each_piece(&self, places: impl Iterator<Item = Node>) -> Vec<Node> {
        let mut firsts: Vec<Node> = places.collect();
        firsts.sort_by_key(|&place| self.pieces[place]);
        firsts.dedup_by_key(|place| self.pieces[*place]);
        firsts
    }

    /// The shortest path between two places, or the network's whole length where none leads.
    #[cold]
    pub fn between(&self, network: &Network, a: Node, b: Node) -> f64 {
        let from = a.min(b);
        let row = || self.nearest(network, from..from + 1).iter().map(|it| it.1).collect();
        self.rows[from].get_or_init(row)[a.max(b)]
    }

    /// For each place, the nearest of the first `hubs` places and the shortest path to it.
    pub fn nearest_hubs(&self, network: &Network, hubs: usize) -> Vec<(Node, f64)> {
        self.nearest(network, 0..hubs)
    }

    /// Dijkstra's method from all `sources` at once.
    fn nearest(&self, network: &Network, sources: Range<Node>) -> Vec<(Node, f64)> {
        // Lengths are never negative, so their bits sort as they do.
        let mut labels = vec![(f64::INFINITY.to_bits(), 0); network.junctions().len()];
        let mut queue = BinaryHeap::new();
        let mut offers: Vec<_> = sources.map(|node| ((0, node), self.junctions[node])).collect();
        loop {
            for (label, junction) in offers.drain(..) {
                if label < labels[junction] {
                    labels[junction] = label;
                    queue.push(Reverse((label, junction)));
                }
            }
            let Some(Reverse(((bits, source), junction))) = queue.pop() else { break };
            if (bits, source) == labels[junction] {
                let beyond = |duct: usize| f64::from_bits(bits) + network.ducts()[duct].length;
                let ducts = network.ducts_at(junction);
                offers.extend(ducts.map(|(next, duct)| ((beyond(duct).to_bits(), source), next)));
            }
        }
        let whole = network.length();
        let labels = self.junctions.iter().map(|&junction| labels[junction]);
        labels.map(|(bits, source)| (source, f64::from_bits(bits).min(whole))).collect()
    }
}
