use super::farms::{Farm, clustered};
use super::{judged, lay};
use crate::laying::LinkRouter;
use crate::model::Problem;
use crate::search::engine::Rng;
use crate::{Cable, Rules, Topology};

const TOPOLOGIES: [Topology; 3] = [Topology::Tree, Topology::HubRing, Topology::SpokedRing];

#[test]
fn whatever_is_laid_is_valid_and_no_shorter_than_its_bound() {
    let mut laid = 0;
    for seed in 0..150 {
        let rng = &mut Rng::new(seed);
        let farm = Farm::random(rng);
        let (instance, mut rules) = (farm.instance(rng), farm.rules(rng.pick(&TOPOLOGIES)));
        if rng.chance(0.3) {
            rules.cables = vec![Cable::new("thin", 3.0, 2.0), Cable::new("thick", 8.0, 5.0)];
            (rules.dig_price, rules.group_cost) = (Some(3.0), 100.0);
        }
        let problem = &Problem::new(&instance, &rules).unwrap();
        let draft = clustered(problem, rng);
        if let Ok(layout) = lay(problem, &draft, None) {
            judged(problem, &draft, &layout, &format!("seed {seed}"));
            assert!(layout.cost(problem, &draft) >= draft.cost(problem));
            laid += 1;
        }
    }
    assert!(laid >= 100, "only {laid} drafts were laid");
}

/// Trees enclose nothing.
#[test]
fn trees_always_have_a_way_where_no_border_closes_it() {
    for seed in 0..60 {
        let rng = &mut Rng::new(seed);
        let farm = Farm::random(rng);
        let farm = Farm { border: None, clearance: farm.clearance.min(0.02), ..farm };
        let instance = farm.instance(rng);
        let problem = &Problem::new(&instance, &farm.rules(Topology::Tree)).unwrap();
        let draft = clustered(problem, rng);
        let layout = lay(problem, &draft, None).unwrap_or_else(|it| panic!("seed {seed}: {it:?}"));
        judged(problem, &draft, &layout, &format!("seed {seed}"));
    }
}

/// The metric finds its shortest paths by a search of its own.
#[test]
fn without_clearance_a_link_alone_is_the_shortest_path() {
    for seed in 0..10 {
        let rng = &mut Rng::new(seed);
        let farm = Farm { columns: 7, rows: 6, obstacles: 14, clearance: 0.0, ..Farm::random(rng) };
        let instance = farm.instance(rng);
        let problem = &Problem::new(&instance, &farm.rules(Topology::Tree)).unwrap();
        let (router, ground) = (LinkRouter::new(problem, None).unwrap(), problem.ground().unwrap());
        for site in problem.sites() {
            let length = ground.length(&router.alone(0, site).unwrap());
            assert!((length / instance.cost(0, site) - 1.0).abs() < 1e-4, "seed {seed}, {site}");
        }
    }
}

#[test]
fn a_clearance_or_an_area_alone_allows_crossings() {
    for seed in 0..40 {
        let rng = &mut Rng::new(seed);
        let farm = Farm::random(rng);
        let farm = Farm { clearance: farm.clearance.min(0.05), ..farm };
        let (instance, rules) = (farm.instance(rng), farm.rules(rng.pick(&TOPOLOGIES)));
        let clearance = rules.clearance.filter(|_| rng.chance(0.7));
        let rules = Rules { no_crossings: false, clearance, ..rules };
        let problem = &Problem::new(&instance, &rules).unwrap();
        let draft = clustered(problem, rng);
        let layout = lay(problem, &draft, None).unwrap_or_else(|it| panic!("seed {seed}: {it:?}"));
        judged(problem, &draft, &layout, &format!("seed {seed}"));
        assert!(clearance.is_some() || layout.cost(problem, &draft) == draft.cost(problem));
    }
}

/// The built links are every other group of a laid design, so the rest have a way.
#[test]
fn built_links_stay_and_new_ones_go_round_them() {
    for seed in 0..40 {
        let rng = &mut Rng::new(seed);
        let farm = Farm::random(rng);
        let farm = Farm { border: None, clearance: farm.clearance.min(0.02), ..farm };
        let instance = farm.instance(rng);
        let problem = &Problem::new(&instance, &farm.rules(Topology::Tree)).unwrap();
        let draft = clustered(problem, rng);
        let mut earlier = lay(problem, &draft, None).unwrap().name(problem, &draft);
        earlier.groups = earlier.groups.into_iter().step_by(2).collect();
        let layout = lay(problem, &draft, Some(&earlier)).unwrap();
        let design = judged(problem, &draft, &layout, &format!("seed {seed}"));
        assert!(design.groups.iter().step_by(2).eq(&earlier.groups), "seed {seed}");
        assert_eq!(lay(problem, &draft, Some(&design)), Ok(layout), "seed {seed}");
    }
}
