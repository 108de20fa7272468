//! The network of one of two files, with what that file shows of it.

use crate::model::ducts::network::{Duct, Network};

/// Without a line, a duct is straight if its length is within this share of the straight line's.
const STRAIGHT_SHARE: f64 = 0.02;

/// The network of one file.
#[derive(Debug)]
pub struct Layer {
    /// Its positions are of the same kind as the other layer's, and its lengths in the same unit.
    pub network: Network,
    /// Whether the file draws its ducts as lines.
    pub is_drawn: bool,
    /// Whether the ids of its junctions are the file's own.
    pub has_own_ids: bool,
}

impl Layer {
    /// Whether the id was given by no one, or is a number that another file may have too.
    pub(super) fn is_vague(id: &str) -> bool {
        is_made_up(id) || id.trim_start_matches('j').parse::<i64>().is_ok()
    }

    /// Whether the junction only shapes a line.
    pub(super) fn is_vertex(&self, junction: usize) -> bool {
        !self.has_own_ids || is_made_up(&self.network.junctions()[junction].id)
    }

    /// By duct, whether it runs straight between the positions of its ends.
    pub(super) fn courses(&self, scale: f64) -> Vec<bool> {
        let junctions = self.network.junctions();
        let is_known = |duct: &Duct| {
            let span = junctions[duct.from].position?.distance_to(junctions[duct.to].position?)?;
            Some(
                self.is_drawn || (duct.length - span * scale).abs() <= STRAIGHT_SHARE * duct.length,
            )
        };
        self.network.ducts().iter().map(|duct| is_known(duct).unwrap_or(false)).collect()
    }

    /// The ids that the file gives, each with its junction.
    pub(super) fn own_ids(&self) -> impl Iterator<Item = (&str, usize)> {
        let junctions =
            self.network.junctions().iter().map(|junction| junction.id.as_str()).zip(0..);
        let aliases = self.network.origins.aliases.iter().map(|(id, &index)| (id.as_str(), index));
        let is_generated = |id: &str| {
            is_made_up(id) || !self.has_own_ids && id.starts_with('j') && Self::is_vague(id)
        };
        junctions.chain(aliases).filter(move |it| !is_generated(it.0))
    }
}

/// Whether merging made this id.
fn is_made_up(id: &str) -> bool {
    id.starts_with("bend:") || id.starts_with("fork:")
}
