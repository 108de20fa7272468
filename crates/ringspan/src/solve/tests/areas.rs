//! What `solve` promises among obstacles, held against brute force.

use super::{meets, options};
use crate::model::Problem;
use crate::testing::areas::{area_case, polygon};
use crate::testing::{on_plane, optimum, seeds};
use crate::{
    Area, BoundEffort, Cable, Design, Homing, Method, Options, Rules, Topology, solve, verify,
};

#[test]
fn designs_bounds_and_proofs_hold_among_obstacles() {
    let (mut possible, mut missed) = (0, Vec::new());
    for seed in 0..seeds(100) {
        let (instance, mut rules) = area_case(seed, 6);
        match seed % 5 {
            0 => rules.mesh = true,
            1 => {
                let capacity = instance.capacity().unwrap();
                rules.cables = vec![
                    Cable::new("thin", capacity / 2.0, 1.0),
                    Cable::new("thick", capacity, 1.7),
                ];
                rules.dig_price = Some(0.5);
            }
            _ => {}
        }
        // Under dual homing, an area with one hub is refused.
        let Ok(problem) = Problem::new(&instance, &rules) else { continue };
        // The oracle pays a penalty for a link between separate areas.
        let penalty = Some(instance.metric()).filter(|it| it.lacks_links()).map(|it| it.longest());
        let least = optimum(&problem)
            .filter(|&it| penalty.is_none_or(|penalty| problem.real_cost(it) < penalty));
        possible += usize::from(least.is_some());
        let method = [Method::Search, Method::Exact][seed as usize / 5 % 2];
        let bound = if seed % 7 == 0 { BoundEffort::Strong } else { BoundEffort::Quick };
        let options = Options { method, bound, iterations: Some(500), ..options(&rules, seed) };
        missed.extend((!meets(&instance, &options, least) && least.is_some()).then_some(seed));
    }
    assert!(possible > 60 && missed.len() * 50 <= possible, "missed {missed:?} of {possible}");
}

/// Indexes and spanning trees take short cuts on coordinates that a matrix does not allow.
#[test]
fn an_area_has_the_neighbours_and_the_spanning_tree_of_its_matrix() {
    for seed in 0..seeds(4) {
        let (instance, _) = area_case(seed, 250);
        let size = instance.places().len();
        let costs = (0..size * size).map(|it| instance.metric().between(it / size, it % size));
        let matrix = crate::Distance::Matrix(costs.collect());
        let matrix = crate::Instance::new(instance.places().to_vec(), matrix).unwrap();
        let rules = Rules { capacity: instance.capacity(), ..Rules::default() };
        let [found, expected] = [&instance, &matrix].map(|instance| {
            let problem = &Problem::new(instance, &rules).unwrap();
            let cache = crate::graph::ProblemCache::new(problem);
            let near = |site| {
                cache.neighbours().of(site).iter().map(move |&it| instance.cost(site, it as usize))
            };
            let tree = problem.real_cost(cache.spanning_tree().cost);
            problem.sites().flat_map(near).chain([tree]).collect::<Vec<f64>>()
        });
        let is_close =
            |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= 1e-6 * b || a.is_infinite();
        assert!(found.iter().zip(&expected).all(is_close), "seed {seed}");
    }
}

#[test]
fn every_method_keeps_to_separate_areas() {
    let ids: Vec<String> =
        (0..40).map(|it| format!("{}{it}", if it < 2 { "hub" } else { "s" })).collect();
    // The hub of each strip is at its far end, so the other one is mostly nearer.
    let row = |(index, id): (i32, &'_ String)| {
        let x = if index % 2 == 0 { index } else { 40 - index };
        (id.clone(), f64::from(x), f64::from(index % 2 * 2), 1.0)
    };
    let rows: Vec<_> = (0..).zip(&ids).map(row).collect();
    let rows: Vec<_> =
        rows.iter().map(|(id, x, y, demand)| (id.as_str(), *x, *y, *demand)).collect();
    let strip = |y: f64| {
        polygon("strip", &[&[[-1.0, y - 0.5], [41.0, y - 0.5], [41.0, y + 0.5], [-1.0, y + 0.5]]])
    };
    let instance = on_plane(&rows).within(Area::new(vec![strip(0.0), strip(2.0)], vec![])).unwrap();
    for (method, topology, capacity) in [
        (Method::Capminspanet, Topology::SpokedRing, 4.0),
        (Method::DoubledTree, Topology::SpokedRing, 4.0),
        (Method::Christofides, Topology::HubRing, 4.0),
        (Method::TourPartition, Topology::HubRing, 4.0),
        (Method::TourPartition, Topology::Tree, 50.0),
        (Method::EsauWilliams, Topology::Tree, 4.0),
        (Method::Matching, Topology::HubRing, 2.0),
        (Method::Search, Topology::SpokedRing, 50.0),
    ] {
        let rules = Rules { topology, capacity: Some(capacity), ..Rules::default() };
        let design = solve(&instance, &Options { method, ..options(&rules, 1) }).unwrap();
        let strip_of = |id: &String| instance.index_of(id).unwrap() % 2;
        let mut links = design.groups.iter().flat_map(|group| &group.links);
        assert!(links.all(|link| strip_of(&link.from) == strip_of(&link.to)), "{method:?}");
    }
    let rules = Rules { topology: Topology::HubRing, capacity: Some(4.0), ..Rules::default() };
    let across = Design::from_groups(&instance, &rules, &[vec![0, 2, 3]]).unwrap();
    let verdict = verify(&instance, &across).unwrap();
    assert!(verdict.violations.iter().any(|it| it.message.contains("no way between")));
    let dual = Rules { homing: Homing::Dual, ..rules };
    let error = solve(&instance, &options(&dual, 1)).unwrap_err().to_string();
    assert!(error.contains("`hub0` is the only one that `s2` can reach"), "{error}");
}

#[test]
fn a_link_that_must_take_another_path_is_dug_and_laid_anew() {
    let open = on_plane(&[("hub", 0.0, 0.0, 0.0), ("a", 10.0, 0.0, 1.0), ("b", -10.0, 0.0, 1.0)]);
    let wall = polygon("wall", &[&[[5, -1], [6, 9], [4, 9]]]);
    let walled = open.clone().within(Area::new(vec![], vec![wall])).unwrap();
    let (topology, capacity) = (Topology::Tree, Some(1.0));
    let rules = Rules { topology, capacity, dig_price: Some(1.0), ..Rules::default() };
    let grow = |instance, start| {
        let design = solve(instance, &Options { start, ..options(&rules, 1) }).unwrap();
        let added = design.changes.as_ref().map(|changes| changes.added.len());
        ((added, design.costs.as_ref().unwrap().digging), design)
    };
    let (_, straight) = grow(&open, None);
    let ((added, digging), _) = grow(&walled, Some(straight));
    assert!(added == Some(1) && (digging - 2.0 * 26f64.sqrt()).abs() < 1e-6);
    let (_, mut bent) = grow(&walled, None);
    assert_eq!(grow(&open, Some(bent.clone())).0, (Some(1), 10.0));
    // A file in another coordinate system gives the corners back a little off.
    let links = bent.groups.iter_mut().flat_map(|group| &mut group.links);
    links.filter_map(|link| link.path.as_mut()).for_each(|path| path[1][0] += 1e-9);
    assert_eq!(grow(&walled, Some(bent)).0, (Some(0), 0.0));
}
