//! The sweep heuristic (Gillett and Miller, 1974): each group fills a sector around its hub, so
//! that straight links of two groups cannot cross.

use rayon::prelude::*;

use super::groups::tree_group;
use crate::geometry::{Point, gap};
use crate::model::{Draft, DraftGroup, Load, Node, Problem};

/// The most sites times sites in a group, since 2-opt tries every pair of a ring's links.
const MAX_PAIRS: usize = 20_000_000;
/// A move must gain this share of the links that it replaces, so that rounding cannot cycle.
const MIN_GAIN: f64 = 1e-9;

/// It keeps the limits on load and sites, and no others. `points` are by node.
pub(crate) fn sectors(problem: &Problem, points: &[Point]) -> Option<Draft> {
    if problem.sites().len().saturating_mul(problem.max_group_sites()) > MAX_PAIRS {
        return None;
    }
    let bearing = |site: Node| {
        let hub = problem.nearest_hub(site).0;
        let [x, y] = [0, 1].map(|axis| points[site][axis] - points[hub][axis]);
        (hub, libm::atan2(y, x), site)
    };
    let mut swept: Vec<(Node, f64, Node)> = problem.sites().map(bearing).collect();
    swept.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut sectors, mut load) = (Vec::<(Node, Vec<Node>)>::new(), Load::ZERO);
    for (hub, _, site) in swept {
        load += problem.demand(site);
        let has_room = |sites: &[Node]| {
            load <= problem.limits.max.load && sites.len() < problem.max_group_sites()
        };
        match sectors.last_mut() {
            Some((last, sites)) if *last == hub && has_room(sites) => sites.push(site),
            _ => {
                sectors.push((hub, vec![site]));
                load = problem.demand(site);
            }
        }
    }
    let group = |(hub, sites)| link(problem, points, hub, sites);
    Some(Draft { groups: sectors.into_par_iter().map(group).collect() })
}

fn link(problem: &Problem, points: &[Point], hub: Node, mut sites: Vec<Node>) -> DraftGroup {
    if !problem.topology.has_rings() {
        return tree_group(problem, hub, sites);
    }
    let reach = |site: Node| gap(points[hub], points[site]);
    sites.sort_by(|&a, &b| reach(a).total_cmp(&reach(b)));
    let through_hub = usize::from(problem.topology.through_hub());
    let mut ring = [&[hub][..through_hub], &sites].concat();
    untangle(points, &mut ring);
    DraftGroup::ring(problem, hub, ring.split_off(through_hub))
}

/// 2-opt until no move gains, which leaves no crossing. The first place stays.
fn untangle(points: &[Point], ring: &mut [Node]) {
    let apart = |a: Node, b: Node| gap(points[a], points[b]);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for first in 0..ring.len() {
            for second in first + 2..ring.len() {
                let [a, b, c, d] =
                    [first, first + 1, second, (second + 1) % ring.len()].map(|at| ring[at]);
                if apart(a, c) + apart(b, d) < (1.0 - MIN_GAIN) * (apart(a, b) + apart(c, d)) {
                    ring[first + 1..=second].reverse();
                    improved = true;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::{assert_valid, seeded};
    use crate::{Distance, Instance, Place, Position, Rules, Topology};

    #[test]
    fn straight_links_of_sectors_cross_nothing() {
        let rng = &mut seeded(4);
        let place = |index: usize| {
            let [x, y] = [0; 2].map(|_| rng.random_range(-1000.0..1000.0));
            match index {
                0 | 1 => Place::hub(index.to_string()).at(Position::Plane { x: x / 2.0, y: 0.0 }),
                _ => Place::site(index.to_string(), 1.0).at(Position::Plane { x, y }),
            }
        };
        let instance = Instance::new((0..402).map(place).collect(), Distance::Straight).unwrap();
        for topology in [Topology::Tree, Topology::HubRing] {
            let (capacity, clearance) = (Some(11.0), Some(0.0));
            let rules = Rules { topology, capacity, clearance, ..Rules::default() };
            let rules = Rules { no_crossings: true, lone_links: 1, ..rules };
            let problem = Problem::new(&instance, &rules).unwrap();
            assert_valid(&problem, &sectors(&problem, &problem.ground().unwrap().points).unwrap());
        }
    }
}
