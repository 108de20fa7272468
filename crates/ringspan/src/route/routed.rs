//! Groups of any topology with their routes, and shortest paths for the links that have none yet.

use rayon::prelude::*;

use super::area::Area;
use super::earlier::Earlier;
use super::ring::{Leg, Ring};
use super::splice::Splicer;
use crate::Error;
use crate::model::{Cost, DraftGroup, Node, Problem};

/// A group, and the routes of its last links. The links before those take shortest paths.
pub(super) struct Routed {
    pub group: DraftGroup,
    pub legs: Vec<Leg>,
}

impl Routed {
    pub fn unrouted(group: DraftGroup) -> Self {
        Self { group, legs: Vec::new() }
    }

    pub fn ring(problem: &Problem, mut ring: Ring) -> Self {
        let group = DraftGroup::ring(problem, ring.hub, ring.sites().to_vec());
        if ring.stops[0] != ring.hub {
            let gateway = ring.stops.iter().position(|&site| site == group.sites[0]);
            ring.legs.rotate_left(gateway.unwrap_or(0));
        }
        Self { legs: if group.links.len() > 1 { ring.legs } else { Vec::new() }, group }
    }

    /// Fills in the missing routes. An earlier route stays if it is as short as any.
    fn complete(&mut self, splicer: &mut Splicer, earlier: Option<&Earlier>) -> Option<()> {
        let shortest = |&(from, to): &(Node, Node)| {
            let leg = splicer.shortest(from, to)?;
            let built = earlier.and_then(|earlier| earlier.leg(from, to));
            Some(built.filter(|built| built.length <= leg.length).unwrap_or(leg))
        };
        let missing = &self.group.links[..self.group.links.len() - self.legs.len()];
        let legs: Vec<Leg> = missing.iter().map(shortest).collect::<Option<_>>()?;
        self.legs.splice(..0, legs);
        Some(())
    }

    pub fn length(&self) -> Cost {
        self.legs.iter().map(|leg| leg.length).sum()
    }
}

/// Gives every link that has no route yet a shortest path.
pub(super) fn completed(
    plain: &Problem,
    area: &Area,
    earlier: Option<&Earlier>,
    mut groups: Vec<Routed>,
) -> Result<Vec<Routed>, Error> {
    let complete = |splicer: &mut Splicer, routed: &mut Routed| {
        let site = plain.id(routed.group.sites[0]);
        let fault = if routed.complete(splicer, earlier).is_none() {
            "would span pieces of the network that no duct joins; allow more groups at each hub"
        } else if plain.max_length.is_some_and(|most| routed.length() > most) {
            "passes --max-length, as there was no time to find all shortest paths; give more time"
        } else {
            return None;
        };
        Some(Error::NotFound(format!("the group with `{site}` {fault}")))
    };
    let share = groups.len().div_ceil(rayon::current_num_threads()).max(1);
    let faults = (groups.par_iter_mut().with_min_len(share))
        .map_init(|| Splicer::new(plain, area), complete);
    faults.find_map_first(|fault| fault).map_or(Ok(groups), Err)
}
