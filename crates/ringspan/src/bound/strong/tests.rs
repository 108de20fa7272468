//! The pricing under random duals, against the reduced costs of groups worked out link by link.

use rand::RngExt;

use super::ascent::pricer;
use super::cuts::Cut;
use super::model::{Model, Walk};
use super::reduced_costs::{Duals, PricingResult, ReducedCosts};
use super::spoked_rings::SpokedRings;
use super::start::start;
use super::weights::Weights;
use crate::bound::packing::groups_needed;
use crate::bound::tests::star;
use crate::budget::Budget;
use crate::model::{Problem, Topology};
use crate::testing::{
    Kind, homed_case, homed_priced_case, instance_of, optimum, plain_rules, priced_case,
    random_case, random_instance, seeded, seeds,
};
use crate::{Homing, Options};

fn with_model(problem: &Problem, levels: usize, check: impl FnOnce(&Model, &Budget)) {
    let options = Options::default();
    let budget = Budget::new(&options);
    let nodes = Model::order(problem);
    let weights = Weights::new(problem, &nodes, levels);
    let model = Model::new(problem, nodes, weights, &star(problem), &budget).unwrap();
    check(&model.by_load(&budget).unwrap(), &budget);
}

fn random_cuts(model: &Model, seed: u64) -> Vec<Cut> {
    let random = &mut seeded(seed);
    let cut = |_| {
        let sites: Vec<u16> = (0..model.len() as u16).filter(|_| random.random_bool(0.5)).collect();
        let nodes: Vec<_> = sites.iter().map(|&site| model.nodes[usize::from(site)]).collect();
        Cut { groups: groups_needed(model.problem, model.problem.load(&nodes), nodes.len()), sites }
    };
    (0..3).map(cut).collect()
}

/// Even integers near the usual start, so that rounding leaves them as they are.
fn random_duals<'a>(model: &Model, cuts: &'a [Cut], seed: u64) -> Duals<'a> {
    let random = &mut seeded(seed);
    let starts = start(model, &model.walks_of(&star(model.problem)));
    let mut even = |most: f64| 2.0 * (most * random.random_range(0.0..0.5)).floor();
    let scale = starts[0].dual.min(starts[0].scale);
    Duals {
        sites: starts
            .iter()
            .map(|site| even(0.2 * site.dual) + 2.0 * (0.5 * site.dual).floor())
            .collect(),
        cuts: cuts.iter().map(|cut| (cut, even(scale))).collect(),
        groups: if model.max_total_groups.is_some() { even(scale) } else { 0.0 },
        hubs: model.hub_limits().iter().map(|_| even(scale)).collect(),
    }
}

fn price_all(model: &Model, costs: &ReducedCosts, budget: &Budget) -> PricingResult {
    pricer(model, budget)(costs, true).unwrap()
}

fn reduced_cost(model: &Model, duals: &Duals, walk: &Walk) -> i64 {
    let entries = |cut: &Cut| {
        let holds = |site: usize| cut.sites.contains(&(site as u16));
        let enters = |&(from, to): &(usize, usize)| holds(to) && !holds(from);
        let by_links = model.links_in(walk).filter(enters).count();
        match (holds(walk.first.into()), model.topology) {
            (true, Topology::SpokedRing) => 1,
            (by_spoke, _) => usize::from(by_spoke) + by_links,
        }
    };
    let visits: f64 = walk.visits().map(|site| duals.sites[site]).sum();
    let cuts: f64 = duals.cuts.iter().map(|&(cut, price)| price * entries(cut) as f64).sum();
    let toll = |(&(hub, _), dual): (&(usize, usize), &f64)| match walk.hubs {
        Some((ends, counts)) if ends.hubs().any(|end| end == hub) => dual * f64::from(counts),
        _ => 0.0,
    };
    let tolls: f64 = model.hub_limits().iter().zip(&duals.hubs).map(toll).sum();
    model.cost(walk) - (visits + cuts - duals.groups - tolls) as i64
}

#[test]
fn any_duals_and_any_rounding_give_a_valid_bound() {
    let mut checked = 0;
    for seed in 0..3800 {
        let (plain, priced) = (random_case(seed, 7), (seed >= 3000).then(|| priced_case(seed, 5)));
        let problem = priced
            .as_ref()
            .map_or_else(|| Problem::new(&plain.0, &plain.1).unwrap(), |it| it.problem());
        checked += usize::from(holds_under_random_duals(&problem, seed));
    }
    assert!(checked > 1900, "{checked}");
}

#[test]
fn any_duals_give_a_valid_bound_for_chains() {
    let mut checked = 0;
    for seed in 0..seeds(900) {
        let (plain, priced) =
            (homed_case(seed, 6), (seed % 4 == 0).then(|| homed_priced_case(seed, 5)));
        let problem = priced
            .as_ref()
            .map_or_else(|| Problem::new(&plain.0, &plain.1).unwrap(), |it| it.problem());
        checked += usize::from(holds_under_random_duals(&problem, seed));
    }
    assert!(checked > 400, "{checked}");
}

/// Panics if the bound passes the optimum, and tells whether there are both.
fn holds_under_random_duals(problem: &Problem, seed: u64) -> bool {
    let (Some(optimum), mut checked) = (optimum(problem), false) else { return false };
    with_model(problem, [2, 5, 16, 40][seed as usize / 4 % 4], |model, budget| {
        let cuts = random_cuts(model, seed);
        let costs = ReducedCosts::new(model, &random_duals(model, &cuts, seed), budget).unwrap();
        let priced = price_all(model, &costs, budget);
        checked = priced.complete;
        assert!(!checked || model.unscale(costs.bound(&priced.columns)) <= optimum, "seed {seed}");
    });
    checked
}

#[test]
fn coarse_weights_admit_every_valid_group() {
    for seed in 0..1000 {
        let (instance, rules) = random_case(seed, 8);
        let problem = Problem::new(&instance, &rules).unwrap();
        let sites: Vec<_> = problem.sites().collect();
        let weights = Weights::new(&problem, &sites, 2 + seed as usize % 30);
        for subset in 1..1usize << sites.len() {
            let members = || (0..sites.len()).filter(|index| subset >> index & 1 == 1);
            let group: Vec<_> = members().map(|index| sites[index]).collect();
            if groups_needed(&problem, problem.load(&group), group.len()) == 1 {
                let weight: usize = members().map(|index| weights.of[index]).sum();
                assert!(weight <= weights.capacity, "seed {seed}");
            }
        }
    }
}

/// Enough sites for several strips and for screening, which brute force cannot reach.
#[test]
fn columns_state_their_walks_reduced_costs() {
    let mut gaining = 0;
    for seed in 0..120 {
        let hubs = if seed < 90 { 1 } else { [2, 4, 9][seed as usize / 2 % 3] };
        let instance = instance_of(Kind::of_seed(seed), seed, hubs, 70);
        let topology =
            [Topology::HubRing, Topology::SpokedRing, Topology::Tree][seed as usize / 30 % 3];
        let mut rules = crate::Rules { max_sites: Some(9), ..plain_rules(topology) };
        if hubs > 1 {
            (rules.homing, rules.max_groups) =
                ([Homing::Dual, Homing::Any][seed as usize % 2], Some(20));
        }
        with_model(&Problem::new(&instance, &rules).unwrap(), 24, |model, budget| {
            let cuts = random_cuts(model, seed);
            let duals = random_duals(model, &cuts, seed);
            let priced =
                price_all(model, &ReducedCosts::new(model, &duals, budget).unwrap(), budget);
            let gains =
                priced.columns.iter().filter(|column| priced.complete && column.reduced_cost < 0);
            for (column, walk) in gains.filter_map(|column| Some((column, column.walk.as_ref()?))) {
                assert!(model.weight(walk) <= model.weights.capacity, "seed {seed}");
                assert_eq!(column.reduced_cost, reduced_cost(model, &duals, walk), "seed {seed}");
                gaining += 1;
            }
        });
    }
    assert!(gaining > 1000, "{gaining}");
}

#[test]
fn screening_loses_no_ring_that_gains() {
    let mut gaining = 0;
    for seed in 0..60 {
        let instance = random_instance(seed, 90);
        let rules = plain_rules(Topology::SpokedRing);
        with_model(&Problem::new(&instance, &rules).unwrap(), 20, |model, budget| {
            let cuts = random_cuts(model, seed);
            let costs =
                ReducedCosts::new(model, &random_duals(model, &cuts, seed), budget).unwrap();
            let screened = price_all(model, &costs, budget);
            let unscreened = SpokedRings::unscreened(model, budget).price(&costs, true).unwrap();
            if screened.complete && unscreened.complete {
                assert_eq!(costs.bound(&screened.columns), costs.bound(&unscreened.columns));
                gaining += screened.columns.iter().filter(|column| column.reduced_cost < 0).count();
            }
        });
    }
    assert!(gaining > 500, "{gaining}");
}
