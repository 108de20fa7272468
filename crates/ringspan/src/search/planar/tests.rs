//! The estimate of detours, against figures worked out on paper and against the laid paths.

use super::drawing::{Detours, Drawing, Pair, pair};
use super::enclosure::Enclosure;
use super::walls::Walls;
use crate::budget::Budget;
use crate::construct::tree_group;
use crate::laying::LinkRouter;
use crate::model::{Draft, Node, Problem};
use crate::search::engine::Rng;
use crate::testing::{Kind, instance_of, on_plane};
use crate::{Area, Instance, Options, Polygon, Position, Rules, Topology};

fn problem(instance: &Instance, topology: Topology) -> Problem<'_> {
    let (capacity, clearance) = (Some(1e6), Some(1e-4));
    let rules = Rules { topology, capacity, clearance, no_crossings: true, ..Rules::default() };
    Problem::new(instance, &rules).unwrap()
}

fn drawn<'a>(problem: &'a Problem, links: &[Pair]) -> (Drawing<'a>, Detours) {
    let mut drawing = Drawing::new(problem, Walls::new(problem.ground().unwrap(), 1, 1e-4));
    links.iter().for_each(|&ends| drawing.add(ends));
    let detours = drawing.settle(f64::MAX, 0.0).unwrap();
    drawing.commit();
    (drawing, detours)
}

#[track_caller]
fn assert_detours(found: Detours, length: f64, blocked: i32) {
    assert!(
        (found.length - length).abs() < 1e-3 && found.blocked == blocked,
        "{found:?}, not {length}"
    );
}

/// A row of three sites lies across the way from the hub to `far`.
fn behind_a_row() -> Instance {
    on_plane(&[
        ("hub", 0.0, 0.0, 0.0),
        ("south", 12.0, -5.0, 1.0),
        ("middle", 12.0, 0.0, 1.0),
        ("north", 12.0, 9.0, 1.0),
        ("far", 24.0, 0.0, 1.0),
        ("aside", 24.0, -10.0, 1.0),
    ])
}

#[test]
fn a_spoke_goes_round_the_nearer_end_of_a_row_unless_that_is_on_the_border() {
    let (open, links) = (behind_a_row(), [[2, 1], [3, 2], [2, 0], [4, 0]]);
    assert_detours(drawn(&problem(&open, Topology::HubRing), &links).1, 2.0, 0);
    let corners = [(-1, -5), (20, -5), (20, -11), (30, -11), (30, 20), (-1, 20)];
    let outline = corners.map(|(x, y)| Position::Plane { x: x.into(), y: y.into() });
    let area = Area::new(vec![Polygon::new("lease", outline.into(), Vec::new())], Vec::new());
    let fenced = open.within(area).unwrap();
    assert_detours(drawn(&problem(&fenced, Topology::HubRing), &links).1, 6.0, 0);
}

#[test]
fn a_tree_takes_another_gateway_where_that_is_nearer_than_the_way_round() {
    let mut places = behind_a_row().places().to_vec();
    places[5].position = Some(Position::Plane { x: 22.0, y: -11.0 });
    let instance = Instance::new(places, crate::Distance::Straight).unwrap();
    let problem = problem(&instance, Topology::Tree);
    let (drawing, detours) = drawn(&problem, &[[2, 1], [3, 2], [5, 4], [4, 0]]);
    assert_detours(detours, libm::hypot(22.0, 11.0) - 24.0, 0);
    assert_eq!(drawing.detour_of([4, 0]).1, 5);
}

#[test]
fn a_site_inside_a_ring_has_no_way_until_the_ring_opens() {
    let mut places = behind_a_row().places().to_vec();
    places[2].position = Some(Position::Plane { x: 14.0, y: 0.0 });
    let instance = Instance::new(places, crate::Distance::Straight).unwrap();
    let problem = problem(&instance, Topology::SpokedRing);
    let (mut drawing, detours) = drawn(&problem, &[[3, 1], [4, 3], [4, 1], [2, 0]]);
    assert_detours(detours, 0.0, 1);
    drawing.remove([3, 1]);
    assert_detours(drawing.settle(f64::MAX, 0.0).unwrap(), 0.0, -1);
    let enclosure = Enclosure::new(&problem, &problem.ground().unwrap().points);
    assert!(enclosure.surrounds_a_place(&[1, 3, 4]) && !enclosure.surrounds_a_place(&[1, 2, 4, 5]));
}

/// Trees in the cells of a random Voronoi diagram, so that only their spokes cross anything.
fn random_trees(problem: &Problem, rng: &mut Rng) -> Draft {
    let sites = Vec::from_iter(problem.sites());
    let centres: Vec<Node> = (0..6).map(|_| rng.pick(&sites)).collect();
    let cell = |site| (0..6).min_by_key(|&cell| problem.length(site, centres[cell]));
    let members = |it| Vec::from_iter(problem.sites().filter(|&site| cell(site) == Some(it)));
    let cells = (0..6).map(members).filter(|sites| !sites.is_empty());
    cells.map(|sites| tree_group(problem, 0, sites)).collect()
}

fn pairs(draft: &Draft) -> Vec<Pair> {
    draft.groups.iter().flat_map(|group| &group.links).map(|&link| pair(link)).collect()
}

#[test]
fn the_estimate_is_what_the_laid_paths_add() {
    let (options, mut total) = (Options::default(), 0.0);
    for seed in 0..20 {
        let instance = instance_of(Kind::Uniform, seed, 1, 30);
        let (trees, fixed) =
            (problem(&instance, Topology::Tree), problem(&instance, Topology::HubRing));
        let draft = random_trees(&trees, &mut Rng::new(seed));
        let layout = LinkRouter::new(&trees, None).unwrap().lay(&draft, &Budget::new(&options));
        let added = trees.real_cost(layout.unwrap().cost(&trees, &draft) - draft.cost(&trees));
        // Under hub rings no spoke changes its gateway.
        let estimate = drawn(&fixed, &pairs(&draft)).1;
        assert!((estimate.length - added).abs() < 0.01, "seed {seed}: {estimate:?}, not {added}");
        total += added;
    }
    assert!(total > 50.0, "{total}");
}

#[test]
fn a_changed_drawing_equals_a_fresh_one_and_can_be_rolled_back() {
    for seed in 0..10 {
        let (instance, rng) = (instance_of(Kind::Uniform, seed, 1, 30), &mut Rng::new(seed));
        let problem = problem(&instance, Topology::HubRing);
        let mut links = pairs(&random_trees(&problem, rng));
        let (mut drawing, mut total) = drawn(&problem, &links);
        for _ in 0..20 {
            let new = pairs(&random_trees(&problem, rng));
            links.iter().filter(|it| !new.contains(it)).for_each(|&ends| drawing.remove(ends));
            new.iter().filter(|it| !links.contains(it)).for_each(|&ends| drawing.add(ends));
            let changed = total + drawing.settle(f64::MAX, 0.0).unwrap();
            assert_detours(changed, drawn(&problem, &new).1.length, 0);
            if rng.chance(0.5) {
                drawing.commit();
                (links, total) = (new, changed);
            } else {
                drawing.roll_back();
            }
        }
    }
}
