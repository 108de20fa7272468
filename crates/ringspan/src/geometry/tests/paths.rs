//! Shortest paths, against plain visibility graphs.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{on_plane, placed};
use crate::geometry::Point;
use crate::testing::areas::{Grid, GridPoint, points, polygon, random_area};
use crate::testing::{seeded, seeds, shortest_paths};
use crate::{Area, Instance, Position};

#[track_caller]
fn assert_close(found: f64, expected: f64, seed: u64) {
    let is_close = found == expected || (found - expected).abs() <= 1e-9 * found.min(expected);
    assert!(is_close, "seed {seed}: {found} and not {expected}");
}

#[test]
fn grids_have_the_paths_that_brute_force_finds() {
    let (mut bent, mut parted) = (0, 0);
    for seed in 0..seeds(60) {
        let (area, random) = (random_area(seed), &mut seeded(seed));
        let grid = Grid::new(&area);
        let free = grid.plain_points();
        let places: Vec<GridPoint> = (0..20).filter_map(|_| free.choose(random).copied()).collect();
        if places.is_empty() {
            continue;
        }
        let instance = placed(on_plane(&places), places.len(), area).unwrap();
        let (ground, size) = (instance.ground().unwrap(), places.len());
        let on_grid = |point: Point| point.map(|it| it as i32);
        for (entry, expected) in grid.lengths(&places).into_iter().enumerate() {
            let (a, b) = (entry / size, entry % size);
            assert_close(instance.cost(a, b), expected, seed);
            if expected.is_finite() && places[a] != places[b] {
                let path = ground.path(a, b);
                assert_close(ground.length(&path), expected, seed);
                assert!(path.windows(2).all(|leg| grid.is_clear(on_grid(leg[0]), on_grid(leg[1]))));
                assert_eq!(path.len() == 2, grid.is_clear(places[a], places[b]), "seed {seed}");
                bent += usize::from(path.len() > 2);
            }
            parted += usize::from(expected.is_infinite());
        }
        let all: Vec<GridPoint> = points().collect();
        for &from in &all {
            let to = *all.choose(random).unwrap();
            let segment = [from, to].map(|end| end.map(f64::from));
            let is_free = !grid.sectors(from).is_empty();
            let is_clear = if from == to { is_free } else { grid.is_clear(from, to) };
            assert_eq!(ground.space.is_free(segment[0]), is_free, "seed {seed}: {from:?}");
            assert_eq!(ground.space.is_clear(segment), is_clear, "seed {seed}: {segment:?}");
        }
    }
    assert!(bent > 2000 && parted > 200, "{bent} bent, {parted} parted");
}

/// Places among triangles that overlap at any angle, on a plane or over 300 km of the Earth.
fn among_triangles(seed: u64, places: usize, triangles: usize) -> Instance {
    let random = &mut seeded(seed);
    let position = |[x, y]: Point| match seed % 2 {
        0 => Position::Plane { x: 5e5 + 1e3 * x, y: 6e6 + 1e3 * y },
        _ => Position::Earth { lat: 60.0 + 0.03 * y, lon: 0.05 * x },
    };
    let mut point = |size: f64| [(); 2].map(|()| random.random_range(0.0..size));
    let mut area = Area::default();
    for index in 0..triangles {
        let [x, y] = point(100.0);
        let corners = [(); 3].map(|()| point(130.0 / (triangles as f64).sqrt()));
        let mut obstacle = polygon::<f64>(&index.to_string(), &[&[]]);
        obstacle.outline = corners.iter().map(|&[u, v]| position([x + u, y + v])).collect();
        area.obstacles.push(obstacle);
    }
    let frame = [[-5.0, -5.0], [-5.0, 105.0]].map(position);
    let probe = placed(frame, 1, area.clone()).unwrap();
    let ground = probe.ground().unwrap();
    let is_free = |&at: &Position| ground.space.is_free(ground.plane.point(at));
    let positions = std::iter::repeat_with(|| position(point(100.0))).filter(is_free);
    placed(positions.take(places), places, area).unwrap()
}

#[test]
fn pruning_loses_no_path_of_the_visibility_graph() {
    for seed in 0..seeds(4) {
        let instance = among_triangles(seed, 40, 30);
        let ground = instance.ground().unwrap();
        let starts = ground.space.borders().segments().iter().map(|border| border[0]);
        let nodes: Vec<Point> = ground.points.iter().copied().chain(starts).collect();
        let size = nodes.len();
        let link = |entry: usize| {
            let leg = [nodes[entry / size], nodes[entry % size]];
            if ground.space.is_clear(leg) { ground.length(&leg) } else { f64::INFINITY }
        };
        let expected = shortest_paths(size, (0..size * size).map(link).collect());
        for (a, b) in (0..40).flat_map(|a| (0..a).map(move |b| (a, b))) {
            assert_close(instance.cost(a, b), expected[a * size + b], seed);
            assert!(instance.metric().between(a, b) <= instance.metric().longest());
        }
    }
}

/// Threads ask in any order, and a run must repeat.
#[test]
fn a_length_is_the_same_to_the_last_bit_whenever_it_is_asked_for() {
    for seed in 0..seeds(20) {
        let build = || match seed % 10 {
            0 | 1 => among_triangles(seed, 60, 60),
            _ => {
                let free = Grid::new(&random_area(seed)).plain_points();
                let places: Vec<_> = free.into_iter().step_by(3).collect();
                placed(on_plane(&places), places.len(), random_area(seed)).unwrap()
            }
        };
        if Grid::new(&random_area(seed)).plain_points().is_empty() {
            continue;
        }
        let (first, second) = (build(), build());
        let size = first.places().len();
        let mut costs: Vec<_> =
            (0..size * size).map(|it| (it, first.cost(it / size, it % size))).collect();
        costs.shuffle(&mut seeded(seed));
        for (entry, cost) in costs {
            assert_eq!(second.cost(entry % size, entry / size), cost, "seed {seed}");
        }
    }
}
