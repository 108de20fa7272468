use rand::RngExt;
use serde_json::{Value, json};

use crate::model::plane::Plane;
use crate::testing::seeded;
use crate::{Area, Distance, Instance, Place, Polygon, Position, Verdict, verify};

type Point = [f64; 2];
/// Each is its two ends and its bends.
type Links<'a> = &'a [(usize, usize, &'a [Point])];

fn planes() -> [Plane; 2] {
    [Plane::Given, Plane::around([Position::Earth { lat: 55.0, lon: 3.0 }])]
}

/// Place 0 is the hub.
fn places(plane: Plane, points: &[Point]) -> Instance {
    let place = |(index, &point): (usize, &Point)| {
        let id = index.to_string();
        if index == 0 { Place::hub(id) } else { Place::site(id, 1.0) }.at(plane.position(point))
    };
    Instance::new(points.iter().enumerate().map(place).collect(), Distance::Straight).unwrap()
}

fn judge(instance: &Instance, plane: Plane, mut design: Value, links: Links) -> Verdict {
    let link = |&(from, to, bends): &(usize, usize, &[Point])| {
        let mut path: Vec<Position> = bends.iter().map(|&bend| plane.position(bend)).collect();
        path.insert(0, instance.places()[from].position.unwrap());
        path.push(instance.places()[to].position.unwrap());
        let path =
            (!bends.is_empty()).then(|| Vec::from_iter(path.iter().map(|it| it.east_north())));
        json!({"from": from.to_string(), "to": to.to_string(), "path": path})
    };
    design["capacity"] = json!(99);
    design["groups"] = json!([{"links": Vec::from_iter(links.iter().map(link))}]);
    verify(instance, &serde_json::from_value(design).unwrap()).unwrap()
}

fn broken(verdict: &Verdict) -> String {
    let mut rules: Vec<&str> = verdict.violations.iter().map(|it| it.rule.name()).collect();
    rules.dedup();
    rules.join(" ")
}

#[test]
fn links_may_meet_only_where_they_end() {
    let points = [[0.0, 0.0], [100.0, 0.0], [200.0, 0.0], [100.0, 100.0]];
    let cases: [(Links, &str); 8] = [
        (&[(0, 1, &[]), (1, 2, &[]), (0, 3, &[])], ""),
        (&[(0, 1, &[]), (0, 2, &[]), (0, 3, &[])], "crossing clearance"),
        (&[(0, 1, &[]), (0, 2, &[[100.0, 1.01]]), (0, 3, &[])], ""),
        (&[(0, 1, &[]), (0, 2, &[[100.0, 0.9]]), (0, 3, &[])], "clearance"),
        (&[(0, 1, &[]), (0, 2, &[[100.0, 2.0]]), (1, 3, &[])], "crossing"),
        (&[(0, 1, &[]), (0, 2, &[[100.0, -2.0]]), (1, 3, &[])], ""),
        (&[(0, 1, &[]), (1, 2, &[]), (3, 2, &[[50.0, 0.0], [100.0, 50.0]])], "crossing"),
        (
            &[(0, 1, &[]), (1, 2, &[]), (0, 3, &[[60.0, 30.0], [60.0, 20.0], [10.0, 40.0]])],
            "crossing",
        ),
    ];
    for plane in planes() {
        let instance = places(plane, &points);
        for (links, expected) in cases {
            let rules = json!({"topology": "tree", "no_crossings": true});
            assert_eq!(broken(&judge(&instance, plane, rules, links)), expected, "{links:?}");
        }
    }
}

#[test]
fn the_two_links_of_a_lone_site_must_lie_apart() {
    for plane in planes() {
        let instance = places(plane, &[[0.0, 0.0], [80.0, 0.0]]);
        let rules = json!({"topology": "hub-ring", "no_crossings": true});
        let twice = judge(&instance, plane, rules.clone(), &[(0, 1, &[]), (1, 0, &[])]);
        assert_eq!(broken(&twice), "crossing");
        let apart = judge(&instance, plane, rules, &[(0, 1, &[]), (1, 0, &[[40.0, 30.0]])]);
        assert!(apart.valid && (apart.cost - 180.0).abs() < 1e-6, "{apart:?}");
    }
}

#[test]
fn a_path_must_join_the_ends_of_its_link() {
    let instance = places(Plane::Given, &[[0.0, 0.0], [80.0, 0.0]]);
    for path in [json!([]), json!([[80, 0], [0, 0]]), json!([[0, 0], [1e300, 0], [80, 0]])] {
        let links = json!([{"from": "0", "to": "1", "path": path}]);
        let design = json!({"topology": "tree", "capacity": 1, "groups": [{"links": links}]});
        assert_eq!(
            broken(&verify(&instance, &serde_json::from_value(design).unwrap()).unwrap()),
            "path"
        );
    }
}

/// On a board of unit squares, a line is free if one beside it, a hair to the left or right, is.
#[test]
fn a_link_is_in_the_area_if_the_squares_that_it_passes_are_free() {
    let (mut rng, mut counts) = (seeded(16), [0; 2]);
    for round in 0..300 {
        let plane = planes()[round % 2];
        let blocked: [[bool; 5]; 5] = [[0; 5]; 5].map(|row| row.map(|_| rng.random_bool(0.25)));
        let is_free = |[x, y]: Point| {
            (0.0..5.0).contains(&x) && (0.0..5.0).contains(&y) && !blocked[x as usize][y as usize]
        };
        let square = |[x, y]: Point, side: f64| {
            let corners = [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];
            Polygon::new(
                "square",
                corners.map(|it| plane.position(it.map(|it| 100.0 * it))).into(),
                Vec::new(),
            )
        };
        let squares = (0..25).map(|at| [f64::from(at / 5), f64::from(at % 5)]);
        let (free, taken): (Vec<Point>, Vec<Point>) = squares.partition(|&it| is_free(it));
        let all = |corners: &[Point]| corners.iter().map(|&it| square(it, 1.0)).collect();
        let area = match round % 3 {
            0 => Area::new(all(&free), Vec::new()),
            _ => Area::new(vec![square([0.0; 2], 5.0)], all(&taken)),
        };
        let [a, b] = [0; 2].map(|_| free[rng.random_range(0..free.len())]);
        let instance = places(plane, &[a, b].map(|it| it.map(|it| 100.0 * it)));
        // Walled-in places are refused before any link is judged.
        let Ok(instance) = instance.within(area) else { continue };
        // The side may change inside a square, and not at a corner. So each corner is tried alone.
        let is_open = |step: u32| {
            let on_side = |side: f64| {
                [-0.5, -1e-3, 0.0, 1e-3, 0.5].into_iter().all(|by| {
                    let (share, [dx, dy]) =
                        ((f64::from(step) + by) / 24.0, [b[0] - a[0], b[1] - a[1]]);
                    is_free([a[0] + share * dx - side * dy, a[1] + share * dy + side * dx])
                })
            };
            a == b || on_side(1e-7) || on_side(-1e-7)
        };
        let expected = (1..24).all(is_open);
        let verdict = judge(&instance, plane, json!({"topology": "tree"}), &[(0, 1, &[])]);
        assert_eq!(broken(&verdict), if expected { "" } else { "area" }, "{a:?} {b:?} {blocked:?}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}
