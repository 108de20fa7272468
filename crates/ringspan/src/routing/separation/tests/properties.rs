//! Seeded networks against brute force, and divided streets under every kind of rule.

use super::brute_force::{Failures, Score, optimum};
use super::networks::{divided_streets, random_case};
use super::{announced, rules, solved};
use crate::routing::tests::options;
use crate::routing::tests::properties::searched;
use crate::testing::seeds;
use crate::{Design, Disjoint, Error, Homing, Instance, Method, Options, Rules, Topology};
use crate::{Sweep, compare, solve, verify};

/// A case that brute force settles, with its failures and its optimum.
fn settled_case(seed: u64) -> Option<(Instance, Rules, Failures, Option<Score>)> {
    let (instance, rules) = random_case(seed);
    let [surely, perhaps] = Failures::of(instance.network()?, rules.separation?);
    let best = optimum(&instance, &rules, &surely);
    (best == optimum(&instance, &rules, &perhaps)).then_some((instance, rules, surely, best))
}

#[test]
fn a_comparison_calls_only_the_cheapest_of_the_safest_designs_optimal() {
    let (sweep, mut unproved) = (Sweep { all_methods: true, ..Sweep::default() }, 0);
    for seed in 0..seeds(12) {
        let Some((instance, rules, _, Some((_, cost)))) = settled_case(seed) else { continue };
        let table = compare(&instance, &options(&rules), &sweep).unwrap();
        for row in table.rows.iter().filter(|row| row.homing.unwrap_or_default() == rules.homing) {
            let Some(outcome) = &row.outcome else { continue };
            let own = solve(&instance, &Options { method: row.method, ..options(&rules) }).unwrap();
            assert_eq!((outcome.optimal, outcome.cost), (own.optimal, own.cost), "seed {seed}");
            assert_eq!(outcome.lower_bound, own.lower_bound, "seed {seed}");
            assert!(!outcome.optimal || outcome.cost == cost, "seed {seed}: {outcome:?}");
            unproved += usize::from(outcome.lower_bound < cost);
        }
    }
    assert!(unproved > 0);
}

#[test]
fn tiny_networks_get_the_fewest_sites_at_risk_and_then_the_least_cost() {
    let (mut safe, mut forced, mut dearer, mut shorter) = (0, 0, 0, 0);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for seed in 0..seeds(40) {
        let Some((instance, rules, failures, best)) = settled_case(seed) else { continue };
        let (design, (at_risk, cost)) = match (solve(&instance, &options(&rules)), best) {
            (Ok(design), Some(best)) => (design, best),
            (Err(Error::Impossible(_)), None) => continue,
            other => panic!("seed {seed}: {other:?}"),
        };
        assert_eq!(failures.sites_at_risk(&instance, &design), at_risk, "seed {seed}");
        // Only a shorter exposure may cost more, and is then not called optimal.
        assert!(design.cost >= cost && design.lower_bound <= cost, "seed {seed}");
        assert_eq!(design.optimal, design.cost == cost, "seed {seed}");
        assert!(design.optimal || at_risk > 0, "seed {seed}");
        *if at_risk == 0 { &mut safe } else { &mut forced } += 1;
        shorter += usize::from(!design.optimal);
        let plain = solved(&instance, &Rules { separation: None, ..rules.clone() });
        dearer += usize::from(plain.cost < cost);

        // `solve` enumerates networks this small, so the search is also run by itself.
        let found = pool.install(|| searched(&instance, &rules)).expect("a design");
        assert_eq!(verify(&instance, &found).unwrap().violations, [], "seed {seed}");
        assert_eq!(failures.sites_at_risk(&instance, &found), at_risk, "seed {seed}");
        // The search always puts a spoked ring's gateway nearest to the hub.
        assert!(found.cost == design.cost || rules.topology == Topology::SpokedRing, "seed {seed}");
    }
    assert!(safe > 5 && forced > 5 && dearer > 2 && shorter > 0);
}

fn is_safe(design: &Design) -> bool {
    announced(design).is_empty()
}

#[test]
fn no_site_on_divided_streets_is_at_risk_under_any_rule() {
    let base = rules(5.0, 15.0);
    let variants = [
        Rules { disjoint: Some(Disjoint::Junctions), ..base.clone() },
        Rules { topology: Topology::SpokedRing, group_cost: 500.0, ..base.clone() },
        Rules { homing: Homing::Dual, ..base.clone() },
        Rules { homing: Homing::Any, max_groups: Some(3), ..base.clone() },
        Rules { lone_links: 1, ..base.clone() },
        Rules { max_length: Some(1500.0), max_sites: Some(3), ..base.clone() },
        Rules { dig_price: Some(20.0), ..base.clone() },
        Rules { dig_price: Some(20.0), homing: Homing::Dual, ..base.clone() },
        Rules { dig_price: Some(20.0), topology: Topology::SpokedRing, ..base.clone() },
    ];
    for (rules, seed) in variants.iter().zip(0..) {
        let instance = divided_streets(seed, 5, 2, 14);
        let design = solved(&instance, rules);
        assert!(is_safe(&design), "{rules:?}: {:?}", design.exposed);
    }
    let options = Options { method: Method::TourPartition, ..options(&base) };
    assert!(is_safe(&solve(&divided_streets(0, 5, 1, 14), &options).unwrap()));
}

#[test]
fn a_start_is_made_safe_and_what_is_kept_is_announced_and_endangers_no_new_site() {
    let (before, after) = (divided_streets(3, 5, 1, 12), divided_streets(3, 5, 1, 16));
    let start = solved(&before, &Rules { separation: None, ..rules(5.0, 15.0) });
    for (keep, dig_price) in [(false, None), (true, None), (false, Some(5.0)), (true, Some(5.0))] {
        let rules = Rules { dig_price, ..rules(5.0, 15.0) };
        let options = Options { start: Some(start.clone()), keep, ..options(&rules) };
        let design = solve(&after, &options).unwrap();
        assert_eq!((is_safe(&design), design.optimal), (!keep, false));
        assert!(announced(&design).iter().all(|id| before.index_of(id).is_some()));
    }
}
