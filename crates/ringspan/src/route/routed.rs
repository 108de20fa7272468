//! Groups of any topology with their routes, and shortest paths for the links that have none yet.

use rayon::prelude::*;

use super::area::Area;
use super::earlier::Earlier;
use super::memory::RouteMemory;
use super::ring::{Leg, Ring, ports};
use super::splice::Splicer;
use crate::Error;
use crate::construct::tree_group;
use crate::model::{Cost, DraftGroup, Node, Problem, Topology};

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
        if ring.stops[0] != ring.hub {
            let gateway = ring.gateway(problem, ring.hub).0;
            ring.stops.rotate_left(gateway);
            ring.legs.rotate_left(gateway);
        }
        let mut links: Vec<_> = (0..ring.legs.len()).map(|leg| ring.ends(leg).into()).collect();
        let sites = ring.sites().to_vec();
        if sites.len() == 1 && problem.lone_spokes() == 1 {
            (links, ring.legs) = (Vec::new(), Vec::new());
        }
        if links.first().is_none_or(|link: &(Node, Node)| link.0 != ring.hub) {
            links.insert(0, (ring.hub, sites[0]));
        }
        Self { group: DraftGroup { hub: ring.hub, sites, links }, legs: ring.legs }
    }

    pub fn length(&self) -> Cost {
        self.legs.iter().map(|leg| leg.length).sum()
    }

    /// Fills in the missing routes. An earlier route stays if it is kept, or as short as any.
    fn complete(&mut self, splicer: &mut Splicer, earlier: Option<&Earlier>) -> Result<(), Error> {
        let (plain, kept) = (splicer.problem, earlier.filter(|earlier| earlier.keep));
        if let Some(earlier) = kept.filter(|_| plain.topology == Topology::Tree) {
            earlier.restore_tree(&mut self.group);
        }
        let route = |&(from, to): &(Node, Node)| {
            let leg = splicer.shortest(from, to)?;
            let built = earlier.and_then(|earlier| earlier.leg(from, to));
            Some(built.filter(|built| kept.is_some() || built.length <= leg.length).unwrap_or(leg))
        };
        let missing = &self.group.links[..self.group.links.len() - self.legs.len()];
        let legs: Vec<Leg> = missing.iter().map(route).collect::<Option<_>>().ok_or_else(|| {
            Error::NotFound(format!(
                "the group with `{}` would span pieces of the network that no duct joins; allow \
                 more groups at each hub",
                plain.id(self.group.sites[0])
            ))
        })?;
        self.legs.splice(..0, legs);
        Ok(())
    }

    /// Two unrouted groups in place of this one; the second takes half of the sites that may move.
    fn split(&self, plain: &Problem, earlier: Option<&Earlier>) -> Option<[Self; 2]> {
        let DraftGroup { hub, sites, .. } = &self.group;
        let is_kept = |site: &Node| earlier.is_some_and(|it| it.keep && it.held(*site));
        let movable: Vec<Node> = sites.iter().copied().filter(|it| !is_kept(it)).collect();
        let moved = movable[movable.len() / 2..].to_vec();
        let staying: Vec<Node> = sites.iter().copied().filter(|it| !moved.contains(it)).collect();
        let nearest_hub = plain.nearest_hub(*moved.first()?).0;
        let group = |hub, sites| match plain.topology {
            Topology::Tree => tree_group(plain, hub, sites),
            _ => DraftGroup::ring(plain, hub, sites),
        };
        let may_share = plain.topology == Topology::Tree || plain.rules.mesh;
        (may_share && !staying.is_empty())
            .then(|| [group(*hub, staying), group(nearest_hub, moved)].map(Self::unrouted))
    }
}

/// Gives every link that has no route yet a shortest path, or its built route. A group that then
/// is too long, as its routes are longer than planned, is split.
pub(super) fn completed(
    plain: &Problem,
    area: &Area,
    earlier: Option<&Earlier>,
    mut groups: Vec<Routed>,
) -> Result<Vec<Routed>, Error> {
    let memory = RouteMemory::default();
    let share = groups.len().div_ceil(rayon::current_num_threads()).max(1);
    let complete = |splicer: &mut Splicer, routed: &mut Routed| {
        routed.complete(splicer, earlier).and_then(|()| memory.add(area.steps(&routed.legs))).err()
    };
    let faults = (groups.par_iter_mut().with_min_len(share))
        .map_init(|| Splicer::new(plain, area), complete);
    faults.find_map_first(|fault| fault).map_or(Ok(()), Err)?;

    let is_too_long = |it: &mut Routed| plain.max_length.is_some_and(|most| it.length() > most);
    let mut too_long: Vec<Routed> = groups.extract_if(.., is_too_long).collect();
    let (mut splicer, mut free_ports) = (None, ports(plain));
    groups.iter().chain(&too_long).for_each(|routed| free_ports[routed.group.hub] -= 1);
    while let Some(routed) = too_long.pop() {
        let halves = routed.split(plain, earlier);
        let Some(halves) = halves.filter(|[_, new]| free_ports[new.group.hub] > 0) else {
            return Err(Error::NotFound(format!(
                "the group with `{}` is {} long on its routes; raise --max-length, allow more \
                 groups or more time, or leave out any --keep",
                plain.id(routed.group.sites[0]),
                plain.real_cost(routed.length())
            )));
        };
        free_ports[halves[1].group.hub] -= 1;
        for mut half in halves {
            half.complete(splicer.get_or_insert_with(|| Splicer::new(plain, area)), earlier)?;
            if is_too_long(&mut half) { too_long.push(half) } else { groups.push(half) }
        }
    }
    Ok(groups)
}
