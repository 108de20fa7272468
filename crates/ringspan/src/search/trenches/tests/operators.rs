//! Each operator alone, on a network small enough to work out by hand.

use crate::Topology::{HubRing, SpokedRing, Tree};
use crate::budget::Budget;
use crate::graph::shortest::OutArc;
use crate::model::{DraftGroup, Node, Problem};
use crate::routing::groups::RoutedGroup;
use crate::routing::network::RoutingNetwork;
use crate::routing::relaxation::relax;
use crate::routing::ring::Route;
use crate::routing::tests::networks::instance;
use crate::search::engine::{Effort, Rng};
use crate::search::trenches::TrenchSearch;
use crate::search::trenches::conversion::from_routed;
use crate::search::trenches::group::PricedDraft;
use crate::search::trenches::insertion::{Inserter, NO_CEILING};
use crate::search::trenches::plan::{CableModel, Planner};
use crate::search::trenches::regions::deal;
use crate::search::trenches::relinking::{move_spoke, move_subtree};
use crate::search::trenches::removal::remove;
use crate::search::trenches::rerouting::{lift, relay, windows_through};
use crate::search::trenches::router::PricedRouter;
use crate::search::trenches::ruin::{nearest, strings};
use crate::search::trenches::solution::PricedSolution;
use crate::{Options, Rules, Topology};

/// Cable costs 1 and digging 10. Sites are numbered from 1, and the hub is 0. A link is the places
/// that it passes, by the shortest duct between them that its group has not used.
fn with_solution(
    topology: Topology,
    [ducts, sites]: [&str; 2],
    groups: &[&[&[Node]]],
    test: impl for<'a> FnOnce(&mut PricedSolution<'a>, &mut PricedRouter<'a>),
) {
    let (instance, options) = (instance(ducts, sites), Options::default());
    let rules = Rules { topology, capacity: Some(3.0), dig_price: Some(10.0), ..Rules::default() };
    let (problem, budget) = (&Problem::new(&instance, &rules).unwrap(), &Budget::new(&options));
    let network = &RoutingNetwork::new(problem, instance.network().unwrap(), budget);
    let relaxation = relax(problem, &network.graph, true, budget);
    let problem = &problem.with_instance(&relaxation.instance);
    let search = TrenchSearch {
        problem,
        network,
        earlier: None,
        has_sound_meshes: false,
        steiner_tree: None,
    };
    let network = &search.priced_network(budget);
    let group = |links: &&[&[Node]]| {
        let mut used = Vec::new();
        let mut arc = |ends: &[Node]| {
            let steps = network.graph.steps(network.vertex(ends[0])).iter();
            let leads_on = |step: &&OutArc| step.to == network.vertex(ends[1]);
            let arc = steps
                .filter(leads_on)
                .min_by_key(|it| (used.contains(&(it.arc / 2)), it.length))
                .unwrap()
                .arc;
            used.push(arc / 2);
            arc
        };
        let route = |link: &&[Node]| {
            Route::new(network.graph, &link.windows(2).map(&mut arc).collect::<Vec<_>>())
        };
        let routes = links.iter().map(route).collect();
        let links = links.iter().map(|link| (link[0], link[link.len() - 1])).collect();
        from_routed(
            network,
            &RoutedGroup {
                group: DraftGroup { hub: 0, second_hub: None, sites: Vec::new(), links },
                routes,
            },
        )
    };
    let groups: Vec<_> = groups.iter().map(group).collect();
    let mut solution = PricedSolution::new(network, &network.digging, &groups, &[9]);
    test(&mut solution, &mut PricedRouter::new(network));
    assert!(solution.is_consistent(&network.digging));
}

fn cost(solution: &PricedSolution) -> f64 {
    solution.network.problem.real_cost(solution.cost())
}

fn ends(solution: &PricedSolution, group: usize) -> Vec<[Node; 2]> {
    solution.groups()[group].links.iter().map(|link| [link.from, link.to]).collect()
}

fn draft(solution: &PricedSolution) -> PricedDraft {
    PricedDraft { groups: solution.groups().to_vec(), absent: Vec::new() }
}

#[test]
fn a_shared_trench_is_emptied_only_when_all_its_cables_leave() {
    // All three spokes run through the short duct to `m`.
    let network = ["h-m:9 h-m:5 m-a:1 m-b:1", "a b m"];
    with_solution(
        Tree,
        network,
        &[&[&[0, 3]], &[&[0, 3, 1]], &[&[0, 3, 2]]],
        |solution, router| {
            let short = solution.groups()[0].links[0].route.arcs[0];
            let (windows, before) = (windows_through(solution, short, 2), cost(solution));
            assert_eq!((windows.len(), before), (3, 17.0 + 70.0));
            router.bias.banned = Some((short, 1e17));
            lift(solution, &windows[..1]);
            relay(solution, Some(router), &windows[..1]);
            assert_eq!(cost(solution), before);
            solution.roll_back(0);
            lift(solution, &windows);
            relay(solution, Some(router), &windows);
            assert_eq!(cost(solution), 29.0 + 110.0);
            solution.roll_back(0);
            assert_eq!(cost(solution), before);
        },
    );
}

#[test]
fn a_site_enters_a_ring_by_disjoint_paths_and_frees_the_trench_between_them() {
    let network = ["h-a:4 a-b:4 b-h:4 a-c:3 c-b:3", "a b c"];
    with_solution(HubRing, network, &[&[&[0, 1], &[1, 2], &[2, 0]]], |solution, router| {
        assert!(
            Inserter::new(solution, router, &mut Rng::new(1), 3, NO_CEILING).anywhere(&[], true)
        );
        assert_eq!(
            (solution.groups()[0].sites.clone(), cost(solution)),
            (vec![1, 3, 2], 14.0 * 11.0)
        );
    });
}

#[test]
fn a_new_spoke_takes_a_longer_way_through_a_dug_trench() {
    let network = ["h-a:5 a-b:5 b-c:5 c-d:1 h-d:4", "a b c d"];
    with_solution(Tree, network, &[&[&[0, 1], &[1, 2], &[2, 3]]], |solution, router| {
        assert!(
            Inserter::new(solution, router, &mut Rng::new(1), 4, NO_CEILING).anywhere(&[], true)
        );
        assert_eq!((ends(solution, 1), cost(solution)), (vec![[0, 4]], 31.0 + 160.0));
    });
}

#[test]
fn removing_a_gateway_hands_the_spoke_to_the_next_site() {
    let network = ["h-a:2 a-b:1 b-c:1 c-a:1", "a b c"];
    with_solution(
        SpokedRing,
        network,
        &[&[&[0, 1], &[1, 2], &[2, 3], &[3, 1]]],
        |solution, router| {
            let mut removed = Vec::new();
            remove(solution, router, 1, &mut removed, &mut Vec::new());
            assert_eq!(
                (removed, ends(solution, 0), cost(solution)),
                (vec![1], vec![[0, 2], [2, 3], [3, 2]], 56.0)
            );
        },
    );
}

#[test]
fn removing_the_top_of_a_tree_leaves_one_spoke() {
    with_solution(
        Tree,
        ["h-a:2 a-b:1 a-c:1", "a b c"],
        &[&[&[0, 1], &[1, 2], &[1, 3]]],
        |solution, router| {
            remove(solution, router, 1, &mut Vec::new(), &mut Vec::new());
            assert_eq!((ends(solution, 0), cost(solution)), (vec![[0, 2], [2, 3]], 45.0));
        },
    );
}

#[test]
fn a_spoke_moves_to_the_gateway_that_is_cheapest_to_reach() {
    let network = ["h-a:9 h-c:2 a-b:1 b-c:1 c-a:1", "a b c"];
    with_solution(
        SpokedRing,
        network,
        &[&[&[0, 1], &[1, 2], &[2, 3], &[3, 1]]],
        |solution, router| {
            move_spoke(solution, router, 0, None);
            assert_eq!(
                (ends(solution, 0), cost(solution)),
                (vec![[0, 3], [3, 1], [1, 2], [2, 3]], 55.0)
            );
        },
    );
}

#[test]
fn a_subtree_is_turned_round_and_hung_on_another_tree() {
    let network = ["h-a:9 a-b:1 b-c:2 h-c:3", "a b c"];
    with_solution(Tree, network, &[&[&[0, 1], &[1, 2]], &[&[0, 3]]], |solution, router| {
        assert!(move_subtree(solution, router, 1, |count| count - 1, 0));
        assert_eq!((ends(solution, 1), cost(solution)), (vec![[0, 3], [3, 2], [2, 1]], 66.0));
    });
}

#[test]
fn ruin_takes_the_nearest_sites_or_a_string_from_each_group() {
    let network = ["h-a:1 a-b:2 b-c:3 c-d:9", "a b c d"];
    with_solution(
        Tree,
        network,
        &[&[&[0, 1], &[1, 2], &[2, 3]], &[&[0, 1, 2, 3, 4]]],
        |solution, router| {
            let near = nearest(solution, &mut router.ball, solution.network.vertex(3), 4);
            assert_eq!(near, [3, 2, 1, 4]);
            for seed in 0..9 {
                let taken = strings(solution, &mut Rng::new(seed), &near, 2);
                assert!([1, 2, 3, 4].ends_with(&taken) && taken.len() >= 2, "{taken:?}");
            }
        },
    );
}

#[test]
fn a_plan_digs_one_cycle_for_two_rings() {
    let network = ["h-a:5 h-a:5 h-b:5 h-b:5 a-b:3", "a b"];
    with_solution(HubRing, network, &[&[&[0, 1], &[1, 0]], &[&[0, 2], &[2, 0]]], |solution, _| {
        let (network, options, start) = (solution.network, Options::default(), draft(solution));
        let model = CableModel::new(network, &start, 1.0);
        let planner = Planner::new(network, &model, &start.used_edges(network), Rng::new(0));
        let dug =
            planner.run(Effort { steps: Some(5e3), time: None }, &Budget::new(&options)).unwrap();
        let digging = network.digging.iter().zip(dug).filter(|it| it.1).map(|it| *it.0).sum();
        assert_eq!(network.problem.real_cost(digging), 130.0);
    });
}

#[test]
fn regions_share_out_the_ports_and_do_not_pay_for_each_others_trenches() {
    with_solution(Tree, ["h-a:5 a-b:1", "a b"], &[&[&[0, 1]], &[&[0, 1, 2]]], |solution, _| {
        let network = solution.network;
        let regions = deal(network, &draft(solution), &[5], 2, &mut Rng::new(0));
        assert_eq!(regions.iter().map(|region| region.ports[0]).sum::<i64>(), 5);
        for region in regions {
            let left = network.problem.real_cost(region.digging.iter().copied().sum());
            assert_eq!(left, if region.draft.groups[0].sites == [1] { 0.0 } else { 10.0 });
        }
    });
}
