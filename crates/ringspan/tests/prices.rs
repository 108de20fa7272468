//! Priced designs through the public API: bills worked out on paper, and what `verify` refuses.

use ringspan::{
    Cable, Costs, Design, Distance, Duct, Error, GenerateOptions, Instance, Junction, Network,
    Options, Place, Position, Requirement, Rules, Topology, generate, solve, verify,
};

fn options(topology: Topology, change: impl FnOnce(&mut Rules)) -> Options {
    let mut options = Options::default();
    (options.iterations, options.threads) = (Some(300), Some(1));
    (options.rules.topology, options.rules.capacity) = (topology, Some(10.0));
    change(&mut options.rules);
    options
}

fn catalogue() -> Vec<Cable> {
    let cables = [("thick", 10.0, 3.0), ("thin", 4.0, 1.0), ("poor", 3.0, 2.0), ("mid", 6.0, 2.0)];
    cables.map(|(name, capacity, price)| Cable::new(name, capacity, price)).into()
}

/// A hub and sites of demand 1, 2 and 4 on the corners of a rectangle of 40 by 30.
fn rectangle() -> Vec<Place> {
    let at = |x, y| Position::Plane { x, y };
    vec![
        Place::hub("hub").at(at(0.0, 0.0)),
        Place::site("a", 1.0).at(at(0.0, 30.0)),
        Place::site("b", 2.0).at(at(40.0, 30.0)),
        Place::site("c", 4.0).at(at(40.0, 0.0)),
    ]
}

/// Ducts along the sides of the rectangle, for those of its places that are `wanted`.
fn streets(wanted: usize, change: impl FnOnce(&mut [Duct])) -> Instance {
    let junctions = rectangle().into_iter().map(|it| Junction::new(it.id, it.position)).collect();
    let side = |from: usize| Duct::new("side", from, (from + 1) % 4, [30.0, 40.0][from % 2]);
    let mut ducts: Vec<Duct> = (0..4).map(side).collect();
    change(&mut ducts);
    let network = Network::new(junctions, ducts).unwrap();
    Instance::along_ducts(rectangle()[..wanted].to_vec(), network).unwrap()
}

fn parts(design: &Design) -> [f64; 3] {
    let Costs { cable, digging, groups, .. } = design.costs.unwrap();
    [cable, digging, groups]
}

fn broken_rules(instance: &Instance, design: &Design) -> Vec<Requirement> {
    let mut rules: Vec<_> =
        verify(instance, design).unwrap().violations.iter().map(|it| it.rule).collect();
    rules.dedup();
    rules
}

#[test]
fn a_link_gets_the_cheapest_cable_for_its_worst_cut() {
    let instance = Instance::new(rectangle(), Distance::Straight).unwrap();
    for (topology, loads, cost) in [
        (Topology::HubRing, vec![7.0, 6.0, 4.0, 7.0], 90.0 + 80.0 + 30.0 + 120.0),
        (Topology::SpokedRing, vec![7.0, 6.0, 4.0, 6.0], 90.0 + 80.0 + 30.0 + 100.0),
        (Topology::Tree, vec![7.0, 6.0, 4.0], 90.0 + 80.0 + 30.0),
    ] {
        let rules = options(topology, |rules| rules.cables = catalogue()).rules;
        let mut design = Design::from_groups(&instance, &rules, &[vec![1, 2, 3]]).unwrap();
        let links = &design.groups[0].links;
        assert_eq!(links.iter().map(|link| link.load.unwrap()).collect::<Vec<_>>(), loads);
        assert_eq!((design.cost, verify(&instance, &design).unwrap().cost), (cost, cost));
        assert_eq!(broken_rules(&instance, &design), []);
        design.groups[0].links[1].cable = Some("thin".into());
        assert!(broken_rules(&instance, &design).contains(&Requirement::Cable));
    }
}

/// `solve` fails unless `verify`, by its own logic, finds the loads and costs that it states.
#[test]
fn every_priced_design_verifies_and_its_parts_sum_to_its_cost() {
    for seed in 0..36 {
        let mut wanted = GenerateOptions::default();
        (wanted.sites, wanted.hubs, wanted.max_demand, wanted.seed) = (16, 2, 3, seed);
        let instance = generate(&wanted).unwrap();
        let options = options(Topology::ALL[seed as usize % 3], |rules| {
            match seed / 3 % 3 {
                0 => rules.cables = catalogue(),
                kind => rules.cable_price = Some([0.0, 0.7][kind as usize - 1]),
            }
            rules.dig_price = [None, Some(9.5)][seed as usize / 9 % 2];
            rules.group_cost = [0.0, 800.0][seed as usize / 18];
        });
        let design = solve(&instance, &options).unwrap();
        assert!((parts(&design).iter().sum::<f64>() - design.cost).abs() <= 1e-9 * design.cost);
        assert!(design.lower_bound <= design.cost, "seed {seed}");
    }
}

#[test]
fn a_uniform_price_scales_the_optimum_and_its_proof() {
    let instance = Instance::new(rectangle(), Distance::Straight).unwrap();
    let options = options(Topology::HubRing, |rules| {
        (rules.cable_price, rules.dig_price, rules.group_cost) = (Some(0.5), Some(2.5), 7.0);
        rules.max_length = Some(140.0);
    });
    let design = solve(&instance, &options).unwrap();
    assert_eq!((parts(&design), design.length), ([70.0, 350.0, 7.0], Some(140.0)));
    assert_eq!((design.cost, design.lower_bound, design.optimal), (427.0, 427.0, true));
}

#[test]
fn a_trench_is_paid_once_and_not_at_all_where_it_exists() {
    let instance = streets(4, |ducts| (ducts[0].existing, ducts[1].dig_price) = (true, Some(20.0)));
    let options = options(Topology::HubRing, |rules| {
        (rules.capacity, rules.dig_price) = (Some(4.0), Some(10.0));
    });
    let design = solve(&instance, &options).unwrap();
    assert_eq!(parts(&design), [280.0, 800.0 + 700.0, 0.0]);
    let runs: Vec<_> = design.trenches.iter().map(|it| (it.length, it.price, it.cables)).collect();
    assert_eq!(runs, [(30.0, 0.0, 2), (40.0, 20.0, 2), (70.0, 10.0, 2)]);

    let tampered = |change: fn(&mut Design)| {
        let mut design = design.clone();
        change(&mut design);
        broken_rules(&instance, &design)
    };
    assert_eq!(tampered(|design| design.trenches.clear()), []);
    assert_eq!(tampered(|design| design.cost -= 1.0), [Requirement::StatedCost]);
    assert_eq!(tampered(|design| design.length = Some(9.0)), [Requirement::StatedCost]);
    assert_eq!(tampered(|design| design.trenches.truncate(2)), [Requirement::StatedTrenches]);
    assert_eq!(tampered(|design| design.trenches[2].cables = 1), [Requirement::StatedTrenches]);
    assert!(
        tampered(|design| design.trenches[2].built = true).contains(&Requirement::StatedTrenches)
    );
}

#[test]
fn what_an_earlier_design_built_is_dug_already() {
    let straight =
        |wanted| Instance::new(rectangle()[..wanted].to_vec(), Distance::Straight).unwrap();
    for (before, now) in [(straight(3), straight(4)), (streets(3, |_| ()), streets(4, |_| ()))] {
        let mut options = options(Topology::Tree, |rules| {
            (rules.dig_price, rules.max_groups) = (Some(10.0), Some(1));
        });
        options.start = Some(solve(&before, &options).unwrap());
        let grown = solve(&now, &options).unwrap();
        assert_eq!(parts(&grown), [100.0, 300.0, 0.0]);
        assert_eq!(verify(&now, &grown).unwrap().cost, 400.0);
    }
}

#[test]
fn a_link_that_needs_a_thicker_cable_is_laid_again() {
    let straight =
        |wanted| Instance::new(rectangle()[..wanted].to_vec(), Distance::Straight).unwrap();
    let mut options = options(Topology::Tree, |rules| {
        (rules.cables, rules.max_groups) = (catalogue(), Some(1));
    });
    (options.start, options.keep) = (Some(solve(&straight(3), &options).unwrap()), true);
    let grown = solve(&straight(4), &options).unwrap();
    // The earlier design has only thin cable, and the spoke now carries 7.
    let added = grown.changes.unwrap().added;
    assert!(added.iter().any(|link| link.cable.as_deref() == Some("thick")), "{added:?}");
    let mut thicker =
        grown.groups[0].links.iter().filter(|link| link.cable.as_deref() != Some("thin"));
    assert!(thicker.all(|link| added.contains(link)));
}

#[test]
fn a_trench_stays_dug_when_taps_come_and_go() {
    let tapped = |id: &str, x: f64| {
        let mut places = rectangle()[..3].to_vec();
        places.push(Place::site(id, 1.0).at(Position::Plane { x, y: 31.0 }));
        Instance::along_ducts(places, streets(1, |_| ()).network().unwrap().clone()).unwrap()
    };
    let mut options = options(Topology::Tree, |rules| rules.dig_price = Some(10.0));
    options.start = Some(solve(&tapped("gone", 10.0), &options).unwrap());
    assert_eq!(parts(&solve(&tapped("new", 25.0), &options).unwrap())[1], 0.0);
}

#[test]
fn prices_that_make_no_sense_are_refused_with_a_remedy() {
    let instance = Instance::new(rectangle(), Distance::Straight).unwrap();
    let refusal =
        |change: fn(&mut Rules)| match solve(&instance, &options(Topology::HubRing, change)) {
            Err(Error::Input(message)) => message,
            other => panic!("{other:?}"),
        };
    assert!(refusal(|rules| rules.dig_price = Some(-1.0)).contains("give a number from 0"));
    assert!(
        refusal(|rules| rules.cables = catalogue()[1..].into()).contains("--capacity 6 or less")
    );
    assert!(
        refusal(|rules| (rules.cables, rules.mesh) = (catalogue(), true)).contains("out --mesh")
    );
    let too_thin =
        refusal(|rules| (rules.cables, rules.capacity) = (catalogue()[2..3].into(), None));
    assert!(too_thin.contains("`c` (4)") && too_thin.contains("add one for 4"), "{too_thin}");
}

#[test]
fn the_bound_for_digging_adds_to_the_bound_for_cable() {
    let instance = streets(4, |_| ());
    for (topology, digging, optimum) in
        [(Topology::HubRing, 1400.0, 1540.0), (Topology::Tree, 1000.0, 1100.0)]
    {
        let options = options(topology, |rules| rules.dig_price = Some(10.0));
        let bounds = ringspan::bound(&instance, &options).unwrap();
        assert_eq!(bounds.by_name["digging"], digging);
        assert_eq!(bounds.by_name["sum"], bounds.lower_bound);
        assert!((digging + 100.0..=optimum).contains(&bounds.lower_bound), "{bounds:?}");
    }
}
