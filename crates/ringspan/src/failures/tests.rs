use std::collections::BTreeSet;

use rand::RngExt;
use serde_json::json;

use super::*;
use crate::Topology;
use crate::model::{DraftGroup, Ends, Node};
use crate::testing::{Kind, instance_of, on_plane, plain_rules, seeded};

/// The sites that `links` join to any hub.
fn served(problem: &Problem, links: &[(Node, Node)]) -> BTreeSet<Node> {
    let mut reached: BTreeSet<Node> = problem.hubs().collect();
    while let Some(&(a, b)) = links.iter().find(|(a, b)| reached.contains(a) != reached.contains(b))
    {
        reached.extend([a, b]);
    }
    reached.split_off(&problem.hubs().end)
}

#[test]
fn agrees_with_flooding_any_graph_after_each_failure() {
    for seed in 0..1500 {
        let random = &mut seeded(seed);
        let instance = instance_of(Kind::Uniform, seed, 1 + seed as usize % 3, 9);
        let problem = Problem::new(&instance, &Rules::default()).unwrap();
        let count = random.random_range(5..16);
        let link = |_| (random.random_range(problem.nodes()), random.random_range(problem.sites()));
        let links: Vec<(Node, Node)> = (0..count).map(link).filter(|(a, b)| a != b).collect();
        let group = DraftGroup {
            hub: 0,
            second_hub: None,
            sites: problem.sites().collect(),
            links: links.clone(),
        };
        let design = Design::from_draft(&problem, &[group].into_iter().collect());
        let report = failures(&instance, &design).unwrap();

        let (before, node) = (served(&problem, &links), |id: &str| instance.index_of(id).unwrap());
        assert_eq!(report.failures.len(), links.len() + problem.nodes().len());
        assert_eq!(report.unserved.len(), 9 - before.len());
        assert!(report.failures.is_sorted_by(|a, b| (a.demand, a.sites) >= (b.demand, b.sites)));
        for failure in &report.failures {
            let (mut left, mut others) = (links.clone(), before.clone());
            match &failure.element {
                Element::Site { id } | Element::Hub { id } => {
                    left.retain(|&(a, b)| a != node(id) && b != node(id));
                    others.remove(&node(id));
                }
                Element::Duct { .. } | Element::Dig { .. } | Element::Risk { .. } => {
                    panic!("there are no ducts")
                }
                Element::Link { from, to } => {
                    left.remove(
                        links.iter().position(|&ends| ends == (node(from), node(to))).unwrap(),
                    );
                }
            }
            let lost: Vec<Node> = (&others - &served(&problem, &left)).into_iter().collect();
            let named: BTreeSet<Node> = report.cut_off(failure).map(node).collect();
            assert_eq!(Vec::from_iter(named), lost, "seed {seed}: {failure:?}");
            assert_eq!(failure.sites, lost.len());
            assert_eq!(failure.demand, problem.real_load(problem.load(&lost)));
        }
    }
}

#[test]
fn json_names_the_sites_cut_off() {
    let rows = [("hub", 0.0, 0.0, 0.0), ("a", 1.0, 0.0, 2.0), ("b", 2.0, 0.0, 0.5)];
    let instance = on_plane(&rows).with_capacity(9.0);
    let design = Design::from_groups(&instance, &Rules::default(), &[vec![1, 2]]).unwrap();
    let report = failures(&instance, &design).unwrap();
    assert_eq!(report.worst_below_hubs().unwrap().element.to_string(), "link hub - a");
    assert_eq!(
        serde_json::to_value(&report).unwrap()["failures"][2],
        json!({"kind": "site", "id": "a", "sites": 1, "demand": 0.5, "cut_off": ["b"], "ranges": [[1, 2]]})
    );
    let other = on_plane(&rows[..2]);
    assert!(failures(&other, &design).unwrap_err().to_string().contains("`b`"));
}

#[test]
fn a_deep_tree_takes_linear_space() {
    let instance = instance_of(Kind::Uniform, 0, 1, 20_000);
    let path = [Vec::from_iter(1..=20_000)];
    let design = Design::from_groups(&instance, &plain_rules(Topology::Tree), &path).unwrap();
    let report = failures(&instance, &design).unwrap();
    assert_eq!(report.worst_below_hubs().unwrap().sites, 20_000);
    assert_eq!(report.max_named_each(), 10);
}

#[test]
fn the_other_hubs_take_over_the_chains_of_a_lost_one() {
    let hubs = ["hub", "hub2", "hub3"].map(|id| (id, 0.0, 0.0, 0.0));
    let sites = [("a", 1.0), ("b", 2.0), ("c", 4.0), ("d", 8.0)].map(|it| (it.0, 1.0, 0.0, it.1));
    let instance = on_plane(&[&hubs[..], &sites].concat()).with_capacity(9.0);
    let problem = Problem::new(&instance, &plain_rules(Topology::HubRing)).unwrap();
    let chain = |(first, last, sites)| DraftGroup::chain(&problem, Ends { first, last }, sites);
    let groups = [(0, 1, vec![3, 4]), (1, 2, vec![5]), (0, 0, vec![6])].map(chain);
    let report_on = |groups: &[DraftGroup]| {
        let design = Design::from_draft(&problem, &groups.iter().cloned().collect());
        failures(&instance, &design).unwrap()
    };
    let report = report_on(&groups);
    assert_eq!(
        serde_json::to_value(report.worst_of_hubs()).unwrap(),
        json!({"kind": "hub", "id": "hub", "sites": 1, "demand": 8.0, "takeovers": [
            {"hub": "hub2", "demand": 3.0, "load": 5.0, "usual_load": 3.5},
            {"hub": "hub3", "demand": 0.0, "load": 2.0, "usual_load": 2.0},
        ]})
    );
    for failure in report.failures.iter().filter(|it| matches!(it.element, Element::Hub { .. })) {
        let served: f64 = failure.takeovers.iter().map(|it| it.load).sum();
        assert_eq!(served + failure.demand, 15.0, "{failure:?}");
    }
    assert!(report_on(&groups[2..]).failures.iter().all(|it| it.takeovers.is_empty()));
}
