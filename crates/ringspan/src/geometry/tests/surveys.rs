//! Polygons and places as real files give them.

use rand::RngExt;

use super::{on_plane, placed};
use crate::testing::areas::polygon;
use crate::testing::{seeded, seeds};
use crate::{Area, Design, Instance, Method, Options, Polygon, Position, Topology, solve};

fn rectangle(name: &str, [west, south, east, north]: [f64; 4]) -> Polygon {
    polygon(name, &[&[[west, south], [east, south], [east, north], [west, north]]])
}

fn field() -> Polygon {
    rectangle("field", [0.0, 0.0, 10_000.0, 10_000.0])
}

/// `solve` verifies its design.
fn solved(instance: &Instance) -> Design {
    let options = Options { iterations: Some(200), threads: Some(1), ..Options::default() };
    solve(instance, &options).unwrap()
}

fn refusal(points: &[[f64; 2]], inside: Vec<Polygon>, obstacles: Vec<Polygon>) -> String {
    placed(on_plane(points), 1, Area::new(inside, obstacles)).unwrap_err().to_string()
}

fn on_earth(mut polygon: Polygon) -> Polygon {
    polygon.outline = polygon.outline.iter().map(|it| earth(it.east_north())).collect();
    polygon
}

fn earth([lon, lat]: [f64; 2]) -> Position {
    Position::Earth { lat, lon }
}

#[test]
fn a_bent_link_has_its_corners_exactly() {
    let wall = on_earth(rectangle("wall", [8.01, 54.99, 8.02, 55.03]));
    let places = [[8.0, 55.0], [8.03, 55.0]];
    let instance = placed(places.map(earth), 1, Area::new(vec![], vec![wall])).unwrap();
    let link = &solved(&instance).groups[0].links[0];
    let path = [places[0], [8.01, 54.99], [8.02, 54.99], places[1]];
    assert_eq!(link.path.as_deref(), Some(&path[..]));
    let legs = path.windows(2).map(|leg| earth(leg[0]).distance_to(earth(leg[1])).unwrap());
    assert!((link.cost - legs.sum::<f64>()).abs() < 1e-6);
}

#[test]
fn no_path_slips_along_a_seam_that_matches_only_to_rounding() {
    // The lower block's top is the line y = x / 3, and the upper one stands on it to a millimetre.
    let lower =
        polygon("lower", &[&[[0.0, -3000.0], [3000.0, -3000.0], [3000.0, 1000.0], [0.0, 0.0]]]);
    let upper = polygon(
        "upper",
        &[&[[1000.0, 333.334], [2000.0, 666.667], [2000.0, 4000.0], [1000.0, 4000.0]]],
    );
    let places = [[-300.0, -100.0], [3300.0, 1100.0]];
    for area in [
        Area::new(vec![], vec![lower.clone(), upper.clone()]),
        Area::new(vec![], vec![upper, lower]),
    ] {
        let instance = placed(on_plane(&places), 1, area).unwrap();
        assert!(instance.cost(0, 1) > 8000.0);
        solved(&instance);
    }
}

#[test]
fn a_seam_along_a_parallel_is_closed_on_the_earth() {
    // The lease's southern edge, as a shortest way, runs metres north of its parallel, and its
    // northern edge likewise, which would leave a gap beside the wall.
    let lease = on_earth(rectangle("lease", [8.0, 55.0, 8.3, 55.1]));
    let wall = on_earth(rectangle("wall", [8.14, 55.0, 8.16, 55.1]));
    let places = [[8.1, 55.05], [8.2, 55.05]].map(earth);
    let error = placed(places, 1, Area::new(vec![lease], vec![wall])).unwrap_err();
    assert!(error.to_string().starts_with("walled in, with no path to any hub: `p1`"), "{error}");
}

#[test]
fn areas_that_share_an_edge_to_rounding_are_one() {
    let halves = vec![
        rectangle("west", [0.0, 0.0, 5000.0, 9000.0]),
        rectangle("east", [5000.001, 0.001, 9000.0, 6000.0]),
    ];
    let places = [[1000.0, 1000.0], [8000.0, 1000.0]];
    let instance = placed(on_plane(&places), 1, Area::new(halves, vec![])).unwrap();
    assert_eq!(solved(&instance).cost, 7000.0);
}

#[test]
fn places_just_off_the_ground_are_taken_in_and_see_each_other() {
    let pond = rectangle("pond", [4000.0, 4000.0, 6000.0, 6000.0]);
    let places = [
        [100.0, 100.0],
        [2000.0, -3.0],
        [5000.0, -0.5],
        [8000.0, -2.0],
        [10_002.0, 10_001.0],
        [4002.0, 4500.0],
        [4001.0, 5500.0],
        [0.0, 7000.0],
    ];
    let instance = placed(on_plane(&places), 1, Area::new(vec![field()], vec![pond])).unwrap();
    for (a, b) in [(1, 2), (1, 3), (2, 3), (5, 6)] {
        assert_eq!(instance.ground().unwrap().path(a, b).len(), 2);
    }
    let outline = &instance.area().unwrap().inside[0].outline;
    assert!(on_plane(&[places[1], places[3], places[4]]).all(|place| outline.contains(&place)));
    let warning =
        "the border is moved by up to 3.00 to take in `p1`, `p2`, `p3`, `p4`, `p5`, `p6`,";
    assert!(solved(&instance).warnings[0].starts_with(warning));
    let again = instance.clone().within(instance.area().unwrap().clone()).unwrap();
    assert_eq!(again.area(), instance.area());
}

#[test]
fn a_row_along_a_slanting_border_is_straight_and_needs_no_warning() {
    let lease = polygon("lease", &[&[[0.0, 0.0], [1000.0, 700.0], [0.0, 700.0]]]);
    let places: Vec<_> =
        (1..30).map(|it| [100.0, 70.0].map(|size| f64::from(it) * size / 3.0)).collect();
    let instance = placed(on_plane(&places), 1, Area::new(vec![lease], vec![])).unwrap();
    let design = solved(&instance);
    assert!(design.warnings.is_empty());
    assert!(design.groups.iter().flat_map(|group| &group.links).all(|link| link.path.is_none()));
}

#[test]
fn places_on_a_border_stay_on_it_where_obstacles_cross_it() {
    for seed in 0..seeds(30) {
        let random = &mut seeded(seed);
        let slope = random.random_range(0.2..0.9);
        let at = |x: f64, above: f64| [5e5 + x, 6e6 + slope * x + above];
        let lease = polygon("lease", &[&[at(0.0, 0.0), at(9000.0, 0.0), at(0.0, 9000.0)]]);
        let rock = |x: f64| polygon("rock", &[&[at(x, -70.0), at(x + 90.0, -50.0), at(x, 110.0)]]);
        let along = |index: i32| f64::from(index % 8) * 1000.0 + random.random_range(200.0..900.0);
        let places: Vec<_> = (0..40).map(along).map(|x| at(x, 0.0)).collect();
        let area = Area::new(vec![lease], [1000.0, 4000.0, 5000.0].map(rock).into());
        let instance = placed(on_plane(&places), 1, area).unwrap();
        assert!(instance.area_warnings().is_empty(), "seed {seed}");
    }
}

#[test]
fn a_place_where_obstacles_touch_lets_no_path_through() {
    let blocks = vec![rectangle("a", [-2.0, -2.0, 0.0, 0.0]), rectangle("b", [0.0, 0.0, 2.0, 2.0])];
    let places = [[-1.0, 1.0], [0.0, 0.0], [1.0, -1.0]];
    let instance = placed(on_plane(&places), 1, Area::new(vec![], blocks)).unwrap();
    assert!((instance.cost(0, 2) - 4.0 - 8f64.sqrt()).abs() < 1e-12);
    assert!(instance.cost(0, 1) + instance.cost(1, 2) >= instance.cost(0, 2));
    solved(&instance);
}

#[test]
fn a_hub_where_obstacles_touch_serves_both_sides_and_voids_the_ratio() {
    let blocks = vec![rectangle("a", [-2.0, -2.0, 0.0, 0.0]), rectangle("b", [0.0, 0.0, 2.0, 2.0])];
    let places = [[0.0, 0.0], [-1.0, 1.0], [1.0, -1.0]];
    let instance = placed(on_plane(&places), 1, Area::new(vec![], blocks)).unwrap();
    assert!((instance.cost(1, 2) - 4.0 - 8f64.sqrt()).abs() < 1e-12);
    for no_crossings in [false, true] {
        let mut options = Options { iterations: Some(200), ..Options::default() };
        (options.rules.topology, options.rules.no_crossings) = (Topology::Tree, no_crossings);
        options.method = Method::TourPartition;
        assert_eq!(solve(&instance, &options).unwrap().guarantee, None);
        options.method = Method::Search;
        assert!((solve(&instance, &options).unwrap().cost - 8f64.sqrt()).abs() < 1e-9);
    }
}

#[test]
fn places_well_off_the_ground_are_refused_by_name() {
    let pond = rectangle("pond", [4000.0, 4000.0, 6000.0, 6000.0]);
    let places = [[100.0, 100.0], [9000.0, -40.0], [4250.0, 5000.0]];
    let message = refusal(&places, vec![field()], vec![pond]);
    let expected =
        "`p1` lies 40.0 outside the area, `p2` lies 250 inside the obstacle `pond`; up to 7.09";
    assert!(message.starts_with(expected), "{message}");
    assert!(refusal(&[[-900.0, 0.0]], vec![field()], vec![]).contains("coordinate system"));
    assert!(refusal(&places, vec![field()], vec![field()]).contains("cover the whole area"));
}

#[test]
fn polygons_that_are_none_are_refused_by_name_and_place() {
    let square = [[0, 0], [8, 0], [8, 8], [0, 8]];
    let cases: [(&[&[[i32; 2]]], &str); 7] = [
        (&[&[[0, 0], [8, 4], [8, 0], [0, 4]]], "`it` crosses itself at 4, 2;"),
        (&[&[[0, 0], [4, 2], [8, 4], [8, 0], [4, 2], [0, 4]]], "`it` crosses itself at 4, 2;"),
        (&[&[square, square].concat()], "`it` crosses itself at"),
        (&[&square, &[[1, 1], [5, 3], [5, 1], [1, 3]]], "a hole of `it` crosses itself at 3, 2;"),
        (&[&square, &[[6, 2], [9, 2], [9, 4], [6, 4]]], "`it` crosses itself at 8, "),
        (&[&[[0, 0], [4, 4], [8, 8]]], "`it` encloses no ground"),
        (&[&[]], "`it` encloses no ground"),
    ];
    for (rings, expected) in cases {
        let message = refusal(&[[1.0, 0.5]], vec![polygon("it", rings)], vec![]);
        assert!(message.contains(expected), "{message}");
    }
    let message = refusal(&[[1.0, 1.0]], vec![rectangle("it", [0.0, 0.0, f64::NAN, 1.0])], vec![]);
    assert!(message.starts_with("a corner of `it` lies at NaN"), "{message}");
    assert!(refusal(&[[1.0, 1.0]], vec![on_earth(field())], vec![]).contains("use one kind"));
}

#[test]
fn a_ring_may_touch_itself_and_a_hole_its_outline() {
    let keyhole = [[0, 0], [9, 0], [9, 9], [0, 9], [0, 0], [3, 3], [3, 6], [6, 6], [6, 3], [3, 3]];
    let square = [[0, 0], [9, 0], [9, 9], [0, 9]];
    let cases: [(&[&[[i32; 2]]], f64); 2] = [
        (&[&keyhole], 3.0 + 2.0 * 5f64.sqrt()),
        (&[&square, &[[4, 0], [6, 6], [3, 6]]], 3.0 + 2.0 * 8f64.sqrt()),
    ];
    for (rings, length) in cases {
        let area = Area::new(vec![polygon("it", rings)], vec![]);
        let instance = placed(on_plane(&[[1, 4], [8, 4]]), 1, area).unwrap();
        assert!((solved(&instance).cost - length).abs() < 1e-9);
    }
}

#[test]
fn too_much_of_the_earth_is_refused() {
    let area = || Area::new(vec![], vec![on_earth(rectangle("far", [8.0, 55.0, 9.0, 56.0]))]);
    let refusal =
        |places: [[f64; 2]; 2]| placed(places.map(earth), 1, area()).unwrap_err().to_string();
    assert!(refusal([[7.0, 50.0], [7.0, 62.0]]).starts_with("`p0` lies over 500 km"));
    assert!(refusal([[-172.0, -55.0], [-172.1, -55.0]]).starts_with("a corner of `far` lies at"));
}
