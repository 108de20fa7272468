//! Small states and instances for the tests of the search and its operators.

use super::region::{Local, Region};
use super::shape::Shape;
use super::state::State;
use crate::model::{DraftGroup, Ends, Node, Problem};
use crate::search::engine::Rng;
use crate::{Cable, Distance, Homing, Instance, Place, Position, Rules, Topology};

/// Each point is x, y and demand; the first `hubs` of them are hubs.
pub(super) fn on_plane(hubs: usize, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Instance {
    let place = |(node, (x, y, demand)): (usize, _)| {
        let id = node.to_string();
        if node < hubs { Place::hub(id) } else { Place::site(id, demand) }
            .at(Position::Plane { x, y })
    };
    Instance::new(points.into_iter().enumerate().map(place).collect(), Distance::Straight).unwrap()
}

/// Random sites with demands from 1 to 9, in a square of 1,000 around a hub.
pub(super) fn scattered(sites: usize) -> Instance {
    scattered_among(1, sites)
}

/// The same with more hubs at random.
pub(super) fn scattered_among(hubs: usize, sites: usize) -> Instance {
    let mut rng = Rng::new(7);
    let site = |_| (1000.0 * rng.uniform(), 1000.0 * rng.uniform(), 1.0 + rng.below(9) as f64);
    on_plane(hubs, [(500.0, 500.0, 0.0)].into_iter().chain((1..hubs + sites).map(site)))
}

/// Runs `test` on these groups, which list the sites in ascending order and take the hubs in turn.
pub(super) fn with_state<S: Shape>(
    hubs: usize,
    points: &[(i32, i32)],
    groups: &[&[Node]],
    test: impl FnOnce(&mut State<S>, &mut Rng),
) {
    with_rules(&Rules { capacity: Some(100.0), ..Rules::default() }, hubs, points, groups, test);
}

/// [`with_state`], where each group is a chain to the next hub.
pub(super) fn with_chains<S: Shape>(
    homing: Homing,
    hubs: usize,
    points: &[(i32, i32)],
    groups: &[&[Node]],
    test: impl FnOnce(&mut State<S>, &mut Rng),
) {
    let (topology, capacity) = (Topology::HubRing, Some(100.0));
    with_rules(
        &Rules { topology, homing, capacity, ..Rules::default() },
        hubs,
        points,
        groups,
        test,
    );
}

/// A cable for loads up to `thin`, and one at five times its price for up to 100.
pub(super) fn two_cables(topology: Topology, thin: f64) -> Rules {
    let cables = vec![Cable::new("thin", thin, 1.0), Cable::new("thick", 100.0, 5.0)];
    Rules { topology, cables, ..Rules::default() }
}

/// [`with_state`] at one hub, under [`two_cables`].
pub(super) fn with_priced_state<S: Shape>(
    points: &[(i32, i32)],
    groups: &[&[Node]],
    thin: f64,
    test: impl FnOnce(&mut State<S>, &mut Rng),
) {
    let ring = if S::THROUGH_HUB { Topology::HubRing } else { Topology::SpokedRing };
    with_rules(
        &two_cables(if S::IS_TREE { Topology::Tree } else { ring }, thin),
        1,
        points,
        groups,
        test,
    );
}

pub(super) fn with_rules<S: Shape>(
    rules: &Rules,
    hubs: usize,
    points: &[(i32, i32)],
    groups: &[&[Node]],
    test: impl FnOnce(&mut State<S>, &mut Rng),
) {
    let instance = on_plane(hubs, points.iter().map(|&(x, y)| (x.into(), y.into(), 1.0)));
    let problem = Problem::new(&instance, rules).unwrap();
    let group = |(index, sites): (usize, &&[Node])| {
        let (ends, sites) =
            (Ends { first: index % hubs, last: (index + 1) % hubs }, sites.to_vec());
        match rules.homing {
            Homing::Single => {
                DraftGroup { sites: sites.clone(), ..DraftGroup::ring(&problem, ends.first, sites) }
            }
            _ => DraftGroup::chain(&problem, ends, sites),
        }
    };
    let drafts: Vec<_> = groups.iter().enumerate().map(group).collect();
    let region = Region::new(&problem, &drafts, &vec![false; points.len()]);
    test(&mut State::new(&region, &drafts, &|_| 100), &mut Rng::new(1));
}

pub(super) fn sites_of<S>(state: &State<S>) -> Vec<Vec<Local>> {
    state.groups.iter().map(|group| group.sites.clone()).collect()
}
