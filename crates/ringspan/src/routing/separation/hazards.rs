//! Which edges one dig or one shared risk cuts together. An edge's list is made when first needed.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::pieces::{Pieces, Spot};
use crate::Network;
use crate::graph::shortest::Arc;
use crate::model::{Node, Problem};
use crate::routing::reduction::Reduction;

/// The most conflicts that are stored: 450 MB. Further lists are made anew each time.
const MAX_STORED: usize = 8_000_000;
pub(crate) const WHOLE_EDGE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// A stretch of an edge that fails together with some edge, which may be itself, or with a risk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conflict {
    /// Risks are numbered after the edges, so that a widely shared one makes no long lists.
    pub other: u32,
    /// Along the edge, in scaled length.
    pub span: [f64; 2],
    /// The centre of a dig through both, or `None` for a shared risk.
    pub centre: Option<Spot>,
}

pub(crate) struct Hazards {
    /// `None` without a separation.
    pub pieces: Option<Pieces>,
    /// By edge, the number of each risk of each of its ducts, and where that duct lies.
    risks: FxHashMap<u32, Vec<(u32, [f64; 2])>>,
    /// How many edges and risks there are.
    pub count: usize,
    conflicts: Vec<OnceLock<Box<[Conflict]>>>,
    stored: AtomicUsize,
}

impl Hazards {
    pub fn new(problem: &Problem, network: &Network, reduction: &Reduction) -> Self {
        let edge_count = reduction.graph.edges.len();
        let mut numbers: FxHashMap<&str, u32> = FxHashMap::default();
        let mut risks: FxHashMap<u32, Vec<_>> = FxHashMap::default();
        for edge in 0..edge_count as Arc {
            let mut span = [0.0; 2];
            for duct in reduction.run(2 * edge).iter().map(|&it| &network.ducts()[it as usize / 2])
            {
                span = [span[1], span[1] + problem.scale_length(duct.length).0 as f64];
                for name in &duct.risks {
                    let next = (edge_count + numbers.len()) as u32;
                    let risk = *numbers.entry(name).or_insert(next);
                    risks.entry(edge).or_default().push((risk, span));
                }
            }
        }
        let width = problem.rules.separation;
        Self {
            pieces: width.map(|width| Pieces::new(problem, network, reduction, width)),
            risks,
            count: edge_count + numbers.len(),
            conflicts: (0..edge_count).map(|_| OnceLock::new()).collect(),
            stored: AtomicUsize::new(0),
        }
    }

    /// The risks of `edge`, each with where it lies.
    #[inline]
    pub fn risks(&self, edge: u32) -> &[(u32, [f64; 2])] {
        self.risks.get(&edge).map_or(&[], Vec::as_slice)
    }

    /// In the order in which they begin along `edge`.
    #[inline]
    pub fn conflicts(&self, edge: u32) -> Cow<'_, [Conflict]> {
        let cell = &self.conflicts[edge as usize];
        if let Some(known) = cell.get() {
            return Cow::Borrowed(known);
        }
        let found = self.find_conflicts(edge);
        if self.stored.load(Ordering::Relaxed) > MAX_STORED {
            return Cow::Owned(found);
        }
        self.stored.fetch_add(found.len(), Ordering::Relaxed);
        Cow::Borrowed(cell.get_or_init(|| found.into()))
    }

    /// Whether some dig of a conflict of `edge` lies far enough from all `places`.
    pub fn has_dig(&self, edge: u32, conflict: &Conflict, places: &[Node]) -> bool {
        let Some(pieces) = &self.pieces else { return false };
        let Conflict { other, span, .. } = *conflict;
        (pieces.contacts(edge, span, move |it| it == other))
            .filter(|contact| contact.span[0] <= span[1] && contact.span[1] >= span[0])
            .any(|contact| pieces.dig(&contact, places).is_some())
    }

    fn find_conflicts(&self, edge: u32) -> Vec<Conflict> {
        let contacts = self.pieces.iter().flat_map(|it| it.contacts(edge, WHOLE_EDGE, |_| true));
        let mut all: Vec<Conflict> = contacts
            .map(|it| Conflict { other: it.other.edge, span: it.span, centre: Some(it.centre) })
            .collect();
        all.extend(self.risks(edge).iter().map(|&(other, span)| Conflict {
            other,
            span,
            centre: None,
        }));
        all.sort_by(|a, b| a.other.cmp(&b.other).then(a.span[0].total_cmp(&b.span[0])));
        all.dedup_by(|next, last| {
            let joins = next.other == last.other && next.span[0] <= last.span[1];
            if joins {
                last.span[1] = last.span[1].max(next.span[1]);
            }
            joins
        });
        all.sort_by(|a, b| a.span[0].total_cmp(&b.span[0]));
        all
    }
}
