//! Drawn lines as ducts, joined at the vertices that they share.

use rustc_hash::FxHashMap;

use super::raw::{RawDuct, RawNetwork};
use crate::model::ducts::network::{Duct, Junction, Level, check_size};
use crate::{Error, Position};

/// Gathers lines, as for [`Network::from_lines`](crate::Network::from_lines).
#[derive(Debug, Default)]
pub struct Drawing {
    network: RawNetwork,
    by_position: FxHashMap<[u64; 2], usize>,
}

impl Drawing {
    /// Adds a line, which may be the outline of an area. Each step has the id, the price and the
    /// risks of `duct`.
    ///
    /// # Errors
    ///
    /// For a number out of range, or too many vertices.
    pub fn add(
        &mut self,
        duct: &Duct,
        level: Level,
        is_outline: bool,
        vertices: &[Position],
    ) -> Result<(), Error> {
        check_size(self.network.ducts.len() + vertices.len().saturating_sub(1))?;
        let mut previous: Option<(usize, Position)> = None;
        for &position in vertices {
            if let Some(fault) = position.fault() {
                return Err(Error::Input(format!("a vertex of line `{}` {fault}", duct.id)));
            }
            let to = self.junction_at(position);
            match previous.replace((to, position)) {
                None => self.network.loose_ends.push(to),
                Some((from, start)) => {
                    let length = start.distance_to(position).unwrap_or(0.0);
                    let step = Duct { from, to, length, ..duct.clone() };
                    self.network.ducts.push(RawDuct::step(step, level, is_outline));
                }
            }
        }
        self.network.loose_ends.extend(previous.map(|(last, _)| last));
        Ok(())
    }

    /// Gives the vertex at `position` a further id.
    pub fn name(&mut self, id: &str, position: Position) {
        let junction = self.junction_at(position);
        self.network.aliases.push((id.to_owned(), junction));
    }

    /// The lines so far, with a duct for each step.
    pub fn finish(self) -> RawNetwork {
        self.network
    }

    fn junction_at(&mut self, position: Position) -> usize {
        let junctions = &mut self.network.junctions;
        // Adding zero turns -0 into 0, so that both are one vertex.
        let key = position.east_north().map(|part| (part + 0.0).to_bits());
        *self.by_position.entry(key).or_insert_with(|| {
            junctions.push(Junction::new(format!("j{}", junctions.len() + 1), Some(position)));
            junctions.len() - 1
        })
    }
}
