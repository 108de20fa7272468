//! What `solve` promises under `--no-crossings` and `--clearance`. It verifies every result.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::model::Problem;
use crate::testing::{on_plane, optimum, random_rules, seeded, seeds, straight_optimum};
use crate::{
    Area, BoundEffort, Cable, Design, Distance, Error, Homing, Instance, Method, Options, Place,
    Polygon, Position, Rules, Topology, solve,
};

fn options(rules: &Rules, iterations: u64) -> Options {
    let (rules, iterations, bound) = (rules.clone(), Some(iterations), BoundEffort::Quick);
    Options { rules, iterations, bound, threads: Some(1), ..Options::default() }
}

fn uncrossed(topology: Topology, capacity: f64) -> Rules {
    Rules { topology, capacity: Some(capacity), no_crossings: true, ..Rules::default() }
}

fn two_cables(capacity: f64) -> Vec<Cable> {
    vec![Cable::new("thin", (capacity / 2.0).floor(), 2.0), Cable::new("thick", capacity, 3.0)]
}

/// Distinct cells of a square grid, 100 apart, each moved by up to `scatter`.
fn farm(seed: u64, side: usize, [hubs, sites]: [usize; 2], scatter: f64) -> Instance {
    let random = &mut seeded(seed);
    let mut cells = Vec::from_iter(0..side * side);
    cells.shuffle(random);
    let place = |(index, cell): (usize, usize)| {
        let [x, y] = [cell % side, cell / side]
            .map(|at| 100.0 * at as f64 + (scatter * random.random_range(0.0..1.0)).round());
        let id = format!("p{index}");
        if index < hubs { Place::hub(id) } else { Place::site(id, 1.0) }
            .at(Position::Plane { x, y })
    };
    let places = cells.into_iter().take(hubs + sites).enumerate().map(place).collect();
    Instance::new(places, Distance::Straight).unwrap()
}

fn small_case(seed: u64) -> (Instance, Rules) {
    let random = &mut seeded(!seed);
    let (hubs, sites) = (random.random_range(1..=2), random.random_range(4..=6));
    let capacity = f64::from(random.random_range(2..=4));
    let scatter = [0.0, 70.0][random.random_range(0..2)];
    let instance = farm(seed, 4, [hubs, sites], scatter).with_capacity(capacity);
    let mut rules = random_rules(seed, &instance);
    rules.no_crossings = random.random_bool(0.85);
    rules.clearance = Some([0.5, 8.0][random.random_range(0..2)]);
    if random.random_bool(0.3) {
        rules.cables = two_cables(capacity);
    }
    if hubs > 1 && rules.topology.through_hub() {
        rules.homing = Homing::ALL[random.random_range(0..3)];
    }
    (instance, rules)
}

#[test]
fn no_design_of_straight_links_is_cheaper_and_no_claim_is_false() {
    let (mut compared, mut binding) = (0, 0);
    for seed in 0..seeds(100) {
        let (instance, rules) = small_case(seed);
        let problem = Problem::new(&instance, &rules).unwrap();
        let real = |cost| problem.real_cost(cost);
        let (straight, free) = (straight_optimum(&problem).map(real), optimum(&problem).map(real));
        let bound = BoundEffort::Auto;
        match solve(&instance, &Options { bound, ..options(&rules, 600) }) {
            Ok(design) => {
                let (free, slack) = (free.unwrap(), 1e-6 * design.cost);
                let at_most = straight.unwrap_or(f64::MAX);
                assert!(design.cost <= at_most + slack, "seed {seed}: {} > {at_most}", design.cost);
                assert!(design.lower_bound <= free + slack, "seed {seed}: false bound");
                assert!(!design.optimal || design.cost <= free + slack, "seed {seed}: not proved");
                assert_eq!(design.guarantee, None, "seed {seed}");
                binding += usize::from(straight.is_some_and(|cost| cost > free + slack));
            }
            Err(Error::NotFound(_) | Error::Impossible(_)) if straight.is_none() => {}
            Err(error) => panic!("seed {seed}: {error}"),
        }
        compared += usize::from(straight.is_some());
    }
    assert!(compared > 50 && binding > 12, "{compared} and {binding}");
}

/// A full grid of 47 sites and two hubs, in a border that runs through its outer rows, with a
/// wall between two rows.
fn fenced_farm() -> Instance {
    let polygon = |corners: &[(f64, f64)]| {
        let outline = corners.iter().map(|&(x, y)| Position::Plane { x, y }).collect();
        vec![Polygon::new("polygon", outline, Vec::new())]
    };
    let border = polygon(&[(0.0, 0.0), (600.0, 0.0), (600.0, 600.0), (0.0, 600.0)]);
    let wall = polygon(&[(130.0, 240.0), (470.0, 240.0), (470.0, 260.0), (130.0, 260.0)]);
    farm(3, 7, [2, 47], 0.0).within(Area::new(border, wall)).unwrap()
}

#[test]
fn every_topology_and_rule_gets_a_design_near_that_on_shortest_paths() {
    let (instance, rings) = (fenced_farm(), uncrossed(Topology::HubRing, 6.0));
    let trees = uncrossed(Topology::Tree, 6.0);
    for rules in [
        Rules { max_groups: Some(4), cables: two_cables(6.0), ..trees.clone() },
        Rules { max_length: Some(800.0), ..trees },
        Rules { mesh: true, ..uncrossed(Topology::SpokedRing, 6.0) },
        Rules { homing: Homing::Any, lone_links: 1, ..rings.clone() },
        Rules { no_crossings: false, clearance: Some(20.0), ..rings },
    ] {
        let design = solve(&instance, &options(&rules, 2000)).unwrap();
        let free = Rules { no_crossings: false, clearance: None, ..rules.clone() };
        let free = solve(&instance, &options(&free, 2000)).unwrap();
        assert!(
            design.cost <= 1.15 * free.cost,
            "{} and {} under {rules:?}",
            design.cost,
            free.cost
        );
    }
}

#[test]
fn chains_reach_the_sites_behind_each_hub_without_crossing() {
    for (seed, scatter) in [(0, 0.0), (1, 60.0)] {
        let rules = Rules { homing: Homing::Dual, ..uncrossed(Topology::HubRing, 5.0) };
        let design = solve(&farm(seed, 5, [2, 20], scatter), &options(&rules, 500)).unwrap();
        assert!(design.groups.iter().all(|group| group.second_hub.is_some()), "seed {seed}");
    }
}

#[test]
fn growth_keeps_the_built_groups() {
    let instance = farm(5, 6, [1, 30], 40.0);
    let fewer = Instance::new(instance.places()[..26].to_vec(), Distance::Straight).unwrap();
    for &topology in Topology::ALL {
        let built = solve(&fewer, &options(&uncrossed(topology, 5.0), 1000)).unwrap();
        let rules = uncrossed(topology, 6.0);
        let grow = Options { start: Some(built.clone()), keep: true, ..options(&rules, 1000) };
        let grown = solve(&instance, &grow).unwrap();
        let holds = |design: &Design, sites: &[String]| {
            design.groups.iter().any(|group| sites.iter().all(|site| group.sites.contains(site)))
        };
        assert!(built.groups.iter().all(|group| holds(&grown, &group.sites)), "{topology}");
        let again = Options { start: Some(built.clone()), ..options(&built.rules, 0) };
        assert!(solve(&fewer, &again).unwrap().cost <= built.cost * (1.0 + 1e-9), "{topology}");
    }
}

#[test]
fn an_optimum_that_needs_a_bend_is_only_a_bound() {
    let instance =
        on_plane(&[("hub", 0.0, 0.0, 0.0), ("a", 10.0, 0.0, 1.0), ("b", 20.0, 0.0, 1.0)]);
    let run = |capacity, method, max_length| {
        let rules = Rules { max_length, ..uncrossed(Topology::Tree, capacity) };
        solve(&instance, &Options { method, ..options(&rules, 100) })
    };
    assert!(run(2.0, Method::Exact, None).unwrap().optimal);
    let bent = run(1.0, Method::Exact, None).unwrap();
    assert!(!bent.optimal && bent.lower_bound == 30.0 && bent.cost > 30.0, "{bent:?}");
    assert!(bent.warnings.iter().any(|warning| warning.contains("shortest paths")));
    assert_eq!(run(1.0, Method::EsauWilliams, None).unwrap().cost, bent.cost);
    for (method, remedy) in
        [(Method::Search, "--max-length"), (Method::TourPartition, "--method search")]
    {
        let refusal = run(1.0, method, Some(20.0)).unwrap_err().to_string();
        assert!(refusal.contains(remedy), "{refusal}");
    }
}
