//! Small forests for the tests of the moves.

use super::forest::Forest;
use crate::model::{Draft, DraftGroup, Node, Problem};
use crate::search::engine::Rng;
use crate::search::matrix::fixtures::on_plane;
use crate::{Rules, Topology};

/// Runs `test` on trees that are these paths from the hub, which is the first point.
pub(super) fn with_paths(
    points: &[(i32, i32)],
    paths: &[&[Node]],
    capacity: f64,
    test: impl FnOnce(&mut Forest, &mut Rng),
) {
    let instance = on_plane(1, points.iter().map(|&(x, y)| (x.into(), y.into(), 1.0)));
    let rules = Rules { topology: Topology::Tree, capacity: Some(capacity), ..Rules::default() };
    let problem = Problem::new(&instance, &rules).unwrap();
    let path = |sites: &&[Node]| DraftGroup::in_order(&problem, 0, sites.to_vec());
    let draft: Draft = paths.iter().map(path).collect();
    test(&mut Forest::new(&problem, &draft, &vec![false; points.len()]), &mut Rng::new(1));
}
