use super::{judged, lay};
use crate::laying::LinkRouter;
use crate::model::{Draft, DraftGroup, Node, Problem};
use crate::{Area, Design, Distance, Instance, Place, Polygon, Position, Rules, Topology};

fn at([x, y]: [f64; 2]) -> Position {
    Position::Plane { x, y }
}

/// The first point is the hub.
fn places(points: &[[f64; 2]]) -> Instance {
    let place = |(index, &point)| match index {
        0 => Place::hub("hub").at(at(point)),
        _ => Place::site(format!("s{index}"), 1.0).at(at(point)),
    };
    Instance::new(points.iter().enumerate().map(place).collect(), Distance::Straight).unwrap()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Vec<Polygon> {
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    vec![Polygon::new("zone", corners.map(at).to_vec(), Vec::new())]
}

fn problem(instance: &Instance, topology: Topology, clearance: f64) -> Problem<'_> {
    let (capacity, clearance) = (Some(9.0), Some(clearance));
    let rules = Rules { topology, capacity, clearance, no_crossings: true, ..Rules::default() };
    Problem::new(instance, &rules).unwrap()
}

/// Each list as a ring or a path, with a spoke to its first site.
fn draft(problem: &Problem, groups: &[&[Node]]) -> Draft {
    let group = |sites: &&[Node]| match problem.topology {
        Topology::Tree => DraftGroup::rooted(0, sites.to_vec(), &[0, 0, 1, 2, 3]),
        _ => DraftGroup::ring_from_first(problem, 0, sites.to_vec()),
    };
    groups.iter().map(group).collect()
}

#[track_caller]
fn design(problem: &Problem, groups: &[&[Node]], earlier: Option<&Design>) -> Design {
    let draft = draft(problem, groups);
    judged(problem, &draft, &lay(problem, &draft, earlier).unwrap(), "example")
}

fn row(count: u32) -> Instance {
    places(&(0..count).map(|it| [100.0 * f64::from(it), 0.0]).collect::<Vec<_>>())
}

#[test]
fn a_link_bends_round_a_place_on_two_tangents_and_an_arc() {
    let instance = row(3);
    let design = design(&problem(&instance, Topology::Tree, 30.0), &[&[1], &[2]], None);
    let shortest = 2.0 * (9100.0f64.sqrt() + 30.0 * libm::asin(0.3));
    let [straight, bent] = [0, 1].map(|group| &design.groups[group].links[0]);
    assert_eq!((straight.cost, &straight.path), (100.0, &None));
    assert!((shortest..shortest + 0.1).contains(&bent.cost), "{}", bent.cost);
    assert!(bent.path.as_ref().unwrap().len() <= 6);
}

#[test]
fn spokes_along_a_border_nest_on_its_open_side() {
    let lease = Area::new(rectangle([0.0, 0.0], [900.0, 50.0]), Vec::new());
    let instance = row(9).within(lease).unwrap();
    for clearance in [0.0, 1.0] {
        let lone: Vec<[Node; 1]> = (1..9).map(|site| [site]).collect();
        let groups: Vec<&[Node]> = lone.iter().map(|it| &it[..]).collect();
        let design = design(&problem(&instance, Topology::Tree, clearance), &groups, None);
        assert!(design.cost < 3600.2, "{}", design.cost);
    }
}

#[test]
fn the_first_link_round_a_corner_touches_it_and_the_others_nest() {
    let wall = Area::new(Vec::new(), rectangle([30.0, -500.0], [70.0, 40.0]));
    let points = [[0.0, 0.0], [100.0, 0.0], [130.0, 15.0], [150.0, 40.0]];
    let instance = places(&points).within(wall).unwrap();
    let design = design(&problem(&instance, Topology::Tree, 1.0), &[&[3], &[1], &[2]], None);
    let inner = &design.groups[1].links[0];
    assert_eq!(inner.path, Some(vec![[0.0, 0.0], [30.0, 40.0], [70.0, 40.0], [100.0, 0.0]]));
    assert_eq!(inner.cost, 140.0);
    assert!(design.cost < 140.0 + 155.0 + 170.0 + 0.2, "{}", design.cost);
}

#[test]
fn a_spoke_goes_round_the_nearer_end_of_a_link() {
    let instance = places(&[[0.0, 0.0], [400.0, -500.0], [400.0, 300.0], [800.0, 0.0]]);
    let design = design(&problem(&instance, Topology::Tree, 0.0), &[&[1, 2], &[3]], None);
    assert!((design.groups[1].cost - 1000.0).abs() < 0.1, "{}", design.groups[1].cost);
    assert!(design.groups[0].links.iter().all(|link| link.path.is_none()));
}

#[test]
fn a_link_gives_way_to_a_spoke_where_that_is_shorter() {
    let instance = places(&[[0.0, 0.0], [1000.0, -400.0], [1000.0, 400.0], [1030.0, 0.0]]);
    let design = design(&problem(&instance, Topology::Tree, 0.0), &[&[1, 2], &[3]], None);
    assert_eq!(design.groups[1].cost, 1030.0);
    assert!((design.groups[0].links[1].cost - 2.0 * libm::hypot(400.0, 30.0)).abs() < 0.1);
}

#[test]
fn doubled_links_are_drawn_apart_even_on_a_border() {
    let lease = Area::new(rectangle([0.0, -50.0], [300.0, 0.0]), Vec::new());
    for instance in [row(3), row(3).within(lease).unwrap()] {
        let spoked = design(&problem(&instance, Topology::SpokedRing, 1.0), &[&[1, 2]], None);
        assert!((300.0..300.01).contains(&spoked.cost));
        let lone = design(&problem(&instance, Topology::HubRing, 1.0), &[&[1], &[2]], None);
        assert!((600.0..600.1).contains(&lone.cost));
    }
}

#[test]
fn a_ring_opens_a_way_to_a_site_inside_it() {
    let points = [[0.0, 0.0], [100.0, 0.0], [300.0, 100.0], [300.0, -100.0], [280.0, 0.0]];
    let instance = places(&points);
    let design = design(&problem(&instance, Topology::SpokedRing, 1.0), &[&[1, 2, 3], &[4]], None);
    assert!(design.groups[0].links.iter().any(|link| link.path.is_some()));
}

#[test]
fn a_link_that_has_no_way_is_named() {
    let lease = Area::new(rectangle([0.0, -50.0], [300.0, 50.0]), Vec::new());
    let points = [[0.0, 0.0], [100.0, 50.0], [100.0, -50.0], [200.0, 0.0]];
    let strip = places(&points).within(lease).unwrap();
    let narrow =
        row(3).within(Area::new(rectangle([0.0, -4.0], [200.0, 4.0]), Vec::new())).unwrap();
    // The link across the strip can go round the last site, but nothing can pass in a narrow one.
    design(&problem(&strip, Topology::Tree, 5.0), &[&[1, 2], &[3]], None);
    let problem = &problem(&narrow, Topology::Tree, 5.0);
    assert_eq!(lay(problem, &draft(problem, &[&[1], &[2]]), None).unwrap_err().links, [(1, 0)]);
}

#[test]
fn places_may_share_a_point_or_be_just_the_clearance_apart() {
    let instance = places(&[[0.0, 0.0], [0.0, 0.0], [10.0, 0.0], [10.0, 0.0], [10.0, 10.0]]);
    let tight = design(&problem(&instance, Topology::Tree, 10.0), &[&[1], &[2, 3, 4]], None);
    assert_eq!(tight.cost, 20.0);
    design(&problem(&instance, Topology::HubRing, 1.0), &[&[1, 2], &[3, 4]], None);
    let alone = places(&[[5.0, 5.0], [5.0, 5.0]]);
    assert_eq!(design(&problem(&alone, Topology::HubRing, 1.0), &[&[1]], None).cost, 0.0);
}

#[test]
fn places_within_the_clearance_are_refused_by_name() {
    let instance = places(&[[0.0, 0.0], [100.0, 0.0], [103.0, 4.0]]);
    let problem = problem(&instance, Topology::Tree, 6.0);
    let message = LinkRouter::new(&problem, None).err().unwrap().to_string();
    assert!(message.contains("`s1` and `s2`") && message.contains("are 5 apart"), "{message}");
}

#[test]
fn a_built_path_stays_until_a_new_site_stands_on_it() {
    let before = row(2);
    let mut earlier = design(&problem(&before, Topology::Tree, 1.0), &[&[1]], None);
    let path = Some(vec![[0.0, 0.0], [50.0, 20.0], [100.0, 0.0]]);
    earlier.groups[0].links[0].path.clone_from(&path);
    for (site, expected) in [([50.0, 60.0], &path), ([50.0, 20.5], &None)] {
        let after = places(&[[0.0, 0.0], [100.0, 0.0], site]);
        let grown = design(&problem(&after, Topology::Tree, 1.0), &[&[1], &[2]], Some(&earlier));
        assert_eq!(&grown.groups[0].links[0].path, expected);
    }
}

#[test]
fn lanes_narrow_so_that_many_spokes_pass_one_gate() {
    let walls =
        [rectangle([400.0, 0.2], [410.0, 9000.0]), rectangle([400.0, -9000.0], [410.0, -0.2])];
    let sites = (0..8).map(|it| [2000.0, 1000.0 * f64::from(it) - 3500.0]);
    let points: Vec<_> = [[0.0, 0.0]].into_iter().chain(sites).collect();
    let instance = places(&points).within(Area::new(Vec::new(), walls.concat())).unwrap();
    let problem = &problem(&instance, Topology::Tree, 1.0);
    let design = design(problem, &[&[1], &[2], &[3], &[4], &[5], &[6], &[7], &[8]], None);
    let shortest: f64 = (1..9).map(|site| instance.cost(0, site)).sum();
    assert!(design.cost < shortest + 1.0, "{} for {shortest}", design.cost);
}

#[test]
fn a_site_where_two_obstacles_touch_is_linked_on_one_side() {
    let corners = [rectangle([0.0, 0.0], [50.0, 50.0]), rectangle([-50.0, -50.0], [0.0, 0.0])];
    let instance = places(&[[30.0, -40.0], [0.0, 0.0], [-30.0, 40.0]]);
    let instance = instance.within(Area::new(Vec::new(), corners.concat())).unwrap();
    let design = design(&problem(&instance, Topology::Tree, 0.0), &[&[1, 2]], None);
    let shortest = instance.cost(0, 1).min(instance.cost(0, 2)) + instance.cost(1, 2);
    assert!(shortest > 200.0 && (design.cost - shortest).abs() < 0.1, "{}", design.cost);
}

#[test]
fn a_built_link_moves_only_to_let_a_new_site_out() {
    let before = places(&[[0.0, 0.0], [100.0, 0.0], [300.0, 100.0], [300.0, -100.0]]);
    let earlier = design(&problem(&before, Topology::SpokedRing, 1.0), &[&[1, 2, 3]], None);
    let after = places(&[[0.0, 0.0], [100.0, 0.0], [300.0, 100.0], [300.0, -100.0], [200.0, 45.0]]);
    let problem = &problem(&after, Topology::SpokedRing, 1.0);
    let mut grown = design(problem, &[&[1, 2, 3], &[4]], Some(&earlier));
    crate::growth::record(problem, &earlier, false, &mut grown);
    let changes = grown.changes.unwrap();
    assert_eq!((changes.kept, changes.removed.len(), changes.added.len()), (3, 1, 2));
}
