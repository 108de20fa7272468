//! Growing a network along ducts under `keep`.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::networks::{instance, network};
use super::{options, rules, solved};
use crate::Topology::{HubRing, Tree};
use crate::testing::seeded;
use crate::{Design, Disjoint, Duct, Instance, Network, Options, Place, Rules, Topology, solve};

fn grown(instance: &Instance, built: &Design, rules: &Rules) -> Design {
    solve(instance, &Options { start: Some(built.clone()), keep: true, ..options(rules) }).unwrap()
}

#[test]
fn two_built_links_that_both_gain_sites_may_swap_their_ducts() {
    let ducts = "h-s2:17 h-s3:10 h-s4:12 s0-s2:17 s0-s3:14 s0-s6:20 s1-s4:15 s1-s5:8 s2-s5:16 \
                 s3-s5:8 s4-s6:11 s5-s6:19";
    let rules = rules(HubRing, 7.0, Disjoint::Ducts);
    let built = solved(&instance(ducts, "s0 s1 s2"), &rules).unwrap();
    let design = grown(&instance(ducts, "s0 s1 s2 s3 s4 s5 s6"), &built, &rules);
    assert_eq!((built.cost, design.cost, design.warnings), (91.0, 106.0, vec![]));
}

/// `network` with a short cut between the ends of each built link.
fn with_short_cuts(network: &Network, built: &Design) -> Network {
    let junction = |id: &String| network.index_of(id).unwrap();
    let routes = built.groups.iter().flat_map(|group| &group.links).flat_map(|link| &link.route);
    let short_cuts = routes
        .map(|route| Duct::new("new", junction(&route[0]), junction(&route[route.len() - 1]), 1.0));
    let ducts = network.ducts().iter().cloned().chain(short_cuts).collect();
    Network::new(network.junctions().to_vec(), ducts).unwrap()
}

#[test]
fn built_routes_stay_when_a_shorter_duct_appears() {
    for seed in 0..18 {
        // A full grid has no bridge that a new duct could bypass, which would outlaw a built ring.
        let random = &mut seeded(seed as u64);
        let east = (0..49).filter(|it| it % 7 < 6).map(|it| (it, it + 1));
        let ducts = east.chain((0..42).map(|it| (it, it + 7)));
        let ducts = ducts.map(|(a, b)| format!("{a}-{b}:{} ", random.random_range(100..200)));
        let streets = network(&ducts.collect::<String>());
        let mut places: Vec<_> = (0..48).map(|it| Place::site(it.to_string(), 1.0)).collect();
        places.shuffle(random);
        places[0] = Place::hub("48");
        let first = |count: usize, network: &Network| {
            Instance::along_ducts(places[..count].to_vec(), network.clone()).unwrap()
        };
        let rules = rules(Topology::ALL[seed % 3], 6.0, Disjoint::ALL[seed / 3 % 3]);
        let built = solved(&first(15, &streets), &rules).unwrap();
        let streets = with_short_cuts(&streets, &built);
        let same = grown(&first(15, &streets), &built, &rules);
        assert_eq!((same.cost, same.changes.unwrap().added), (built.cost, vec![]), "{seed}");

        let added = grown(&first(20, &streets), &built, &rules).changes.unwrap().added;
        let was_built = |id: &String| places[..15].iter().any(|place| place.id == *id);
        assert!(added.len() >= 5);
        assert!(!added.iter().any(|it| was_built(&it.from) && was_built(&it.to)), "{seed}");
    }
}

#[test]
fn new_sites_leave_a_tree_that_its_built_routes_make_too_long() {
    let ducts = "h-a:1 a-j:5 j-b:5 b-c:1 h-c:10";
    let rules = Rules { group_cost: 50.0, ..rules(Tree, 3.0, Disjoint::Ducts) };
    let built = solved(&instance(ducts, "a b"), &rules).unwrap();
    let rules = Rules { max_length: Some(11.0), ..rules };
    let design = grown(&instance(&format!("{ducts} a-b:2"), "a b c"), &built, &rules);
    assert_eq!((design.groups.len(), design.changes.unwrap().removed), (2, vec![]));
}

#[test]
fn a_new_site_on_two_built_routes_enters_the_shorter_link() {
    let (ducts, rules) = ("h-a:10 a-j:50 j-b:50 b-c:5 c-h:5", rules(HubRing, 5.0, Disjoint::None));
    let rules = Rules { group_cost: 1.0, ..rules };
    let built = solved(&instance(ducts, "a b"), &rules).unwrap();
    let design = grown(&instance(&format!("{ducts} a-b:10"), "a b c"), &built, &rules);
    assert_eq!((design.cost, design.changes.unwrap().new_cable), (41.0, 10.0));
}
