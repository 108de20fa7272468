//! Networks of ducts, how places join them, and what a design says about them.

mod attach;
mod lines;
pub(crate) mod network;
pub(crate) mod report;
mod segments;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use super::Node;
use network::Network;

/// Begins the id of a junction that was made for a place to join inside a duct.
const TAP: &str = "tap:";

/// Whether a junction is there only for a place to join, and so comes and goes with that place.
pub(crate) fn is_tap(id: &str) -> bool {
    id.starts_with(TAP)
}

/// Where the places of an instance join its network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Joints {
    /// The junction of each place.
    pub junctions: Vec<usize>,
    /// The connected piece of the network that each place is on.
    pub pieces: Vec<usize>,
    pub warnings: Vec<String>,
    /// Shortest paths between places, each row found when it is first asked for.
    rows: Vec<OnceLock<Vec<f64>>>,
}

impl Joints {
    /// Whether any ducts lead from one place to the other.
    #[inline]
    pub fn are_joined(&self, a: Node, b: Node) -> bool {
        self.pieces[a] == self.pieces[b]
    }

    /// The shortest path between two places, or the network's whole length where none leads.
    #[cold]
    pub fn between(&self, network: &Network, a: Node, b: Node) -> f64 {
        self.rows[a.min(b)].get_or_init(|| self.row(network, a.min(b)))[a.max(b)]
    }

    fn row(&self, network: &Network, source: Node) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; network.junctions().len()];
        distances[self.junctions[source]] = 0.0;
        // Lengths are never negative, so their bits sort as they do.
        let mut queue = BinaryHeap::from([Reverse((0u64, self.junctions[source]))]);
        while let Some(Reverse((bits, junction))) = queue.pop() {
            if bits > distances[junction].to_bits() {
                continue;
            }
            for (next, duct) in network.ducts_at(junction) {
                let distance = distances[junction] + network.ducts()[duct].length;
                if distance < distances[next] {
                    distances[next] = distance;
                    queue.push(Reverse((distance.to_bits(), next)));
                }
            }
        }
        let whole = network.length();
        self.junctions.iter().map(|&junction| distances[junction].min(whole)).collect()
    }
}
