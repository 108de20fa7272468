//! The pricing under random duals, against the reduced costs of groups worked out link by link.

use rand::RngExt;

use super::cuts::Cut;
use super::flow::{Flow, SiteSet};
use super::labelling::{Round, Settings};
use super::model::{Model, Walk};
use super::neighbourhoods::Neighbourhoods;
use super::ng_trees::NgTrees;
use super::packing_cuts::PackingCut;
use super::pricer::{can_label, pricer};
use super::reduced_costs::{Duals, PricingResult, ReducedCosts};
use super::spoked_rings::SpokedRings;
use super::start::start;
use crate::bound::held::{Held, HeldSites};
use crate::bound::packing::groups_needed;
use crate::bound::tests::{some_held, star};
use crate::bound::weights::Weights;
use crate::budget::Budget;
use crate::model::{Problem, Topology};
use crate::testing::{
    Kind, homed_case, homed_priced_case, instance_of, optimum, plain_rules, priced_case,
    random_case, random_instance, seeded, seeds,
};
use crate::{Homing, Options};

fn with_model(problem: &Problem, levels: usize, check: impl FnOnce(&mut Model, &Budget)) {
    let options = Options::default();
    let budget = Budget::new(&options);
    let spokes = Model::spoke_costs(problem, None);
    let weights = Weights::new(problem, &Model::order(problem, &spokes), levels);
    let model = Model::new(problem, &spokes, weights, &star(problem), &budget).unwrap();
    check(&mut model.by_load(&budget).unwrap(), &budget);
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
        packing_cuts: Vec::new(),
        groups: if model.max_total_groups.is_some() { even(scale) } else { 0.0 },
        hubs: model.hub_limits().iter().map(|_| even(scale)).collect(),
    }
}

fn price_all(model: &Model, costs: &ReducedCosts, budget: &Budget) -> PricingResult {
    pricer(model, budget)(costs, None, true).unwrap()
}

fn entries(model: &Model, cut: &Cut, walk: &Walk) -> usize {
    let holds = |site: usize| cut.sites.contains(&(site as u16));
    let enters = |&(from, to): &(usize, usize)| holds(to) && !holds(from);
    let by_links = model.links_in(walk).filter(enters).count();
    match (holds(walk.first.into()), model.topology) {
        (true, Topology::SpokedRing) => 1,
        (by_spoke, _) => usize::from(by_spoke) + by_links,
    }
}

fn reduced_cost(model: &Model, duals: &Duals, walk: &Walk) -> i64 {
    let penalty =
        |&(cut, dual): &(&PackingCut, f64)| dual * f64::from(cut.coefficient(model, walk));
    let penalties: f64 = duals.packing_cuts.iter().map(penalty).sum();
    let visits: f64 = walk.visits().map(|site| duals.sites[site]).sum();
    let cuts: f64 =
        duals.cuts.iter().map(|&(cut, price)| price * entries(model, cut, walk) as f64).sum();
    let toll = |(&(hub, _), dual): (&(usize, usize), &f64)| match walk.hubs {
        Some((ends, counts)) if ends.hubs().any(|end| end == hub) => dual * f64::from(counts),
        _ => 0.0,
    };
    let tolls: f64 = model.hub_limits().iter().zip(&duals.hubs).map(toll).sum();
    model.cost(walk) - (visits + cuts - duals.groups - tolls - penalties) as i64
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
            let unscreened =
                SpokedRings::unscreened(model, budget).price(&costs, None, true).unwrap();
            if screened.complete && unscreened.complete {
                assert_eq!(costs.bound(&screened.columns), costs.bound(&unscreened.columns));
                gaining += screened.columns.iter().filter(|column| column.reduced_cost < 0).count();
            }
        });
    }
    assert!(gaining > 500, "{gaining}");
}

#[test]
fn tables_for_trees_are_the_same_in_any_parts() {
    for seed in 0..seeds(18) {
        let (instance, rules) = (random_instance(seed, 40), plain_rules(Topology::Tree));
        with_model(&Problem::new(&instance, &rules).unwrap(), 30, |model, budget| {
            let cuts = random_cuts(model, seed);
            let costs =
                ReducedCosts::new(model, &random_duals(model, &cuts, seed), budget).unwrap();
            let [whole, in_parts] = [40, 17].map(|size| {
                let mut tables = NgTrees::new(model, budget);
                tables.part_size = size;
                [true, false].map(|in_full| {
                    let columns = tables.price(&costs, in_full).unwrap().columns;
                    Vec::from_iter(columns.iter().map(|column| column.reduced_cost))
                })
            });
            assert_eq!(whole, in_parts, "seed {seed}");
        });
    }
}

/// From lone sites on, and always around the best so far, it should come near the best of all groups.
#[test]
fn neighbourhood_search_finds_valid_groups_and_mostly_the_best() {
    let (mut cases, mut best_found) = (0, 0);
    for seed in 0..seeds(54) {
        let instance = random_instance(seed, 7);
        let rules = plain_rules(Topology::ALL[seed as usize / 9 % 3]);
        with_model(&Problem::new(&instance, &rules).unwrap(), 16, |model, budget| {
            let cuts = random_cuts(model, seed);
            let duals = random_duals(model, &cuts, seed);
            let costs = ReducedCosts::new(model, &duals, budget).unwrap();
            let price = |walk: &Walk| reduced_cost(model, &duals, walk);
            let (all, search) = (all_groups(model), Neighbourhoods::new(model));
            let mut walks = all[..model.len()].to_vec();
            for step in 0..6 {
                walks.extend(search.search(&Vec::from_iter(&walks), &costs, None, step).0);
                for walk in &walks {
                    let has_gateway = walk.visits().max() == Some(walk.first.into());
                    assert!(has_gateway || model.topology.through_hub(), "seed {seed}");
                    assert!(model.weight(walk) <= model.weights.capacity, "seed {seed}");
                }
                walks.sort_by_key(price);
                walks.truncate(model.len());
            }
            cases += 1;
            best_found += usize::from(Some(price(&walks[0])) <= all.iter().map(price).min());
        });
    }
    assert!(4 * best_found > 3 * cases, "{best_found} of {cases}");
}

fn random_packing_cuts(model: &Model, seed: u64) -> Vec<PackingCut> {
    let (random, count) = (&mut seeded(seed), model.len() as u16);
    let mut cuts = Vec::from_iter((1..=*model.held.iter().max().unwrap()).map(PackingCut::Held));
    for _ in (0..2 * count).filter(|_| model.topology.has_rings()) {
        let mut sites = [(); 3].map(|()| random.random_range(0..count));
        sites.sort_unstable();
        let memory = (0..count).filter(|site| sites.contains(site) || random.random_bool(0.5));
        let cut = PackingCut::SubsetRow { sites, memory: memory.collect() };
        if sites[0] < sites[1] && sites[1] < sites[2] && !cuts.iter_mut().any(|it| it.absorb(&cut))
        {
            cuts.push(cut);
        }
    }
    cuts
}

/// Every ring, or every minimum spanning tree, within the capacity, from its nearest site.
fn all_groups(model: &Model) -> Vec<Walk> {
    let mut walks = Vec::from_iter((0..model.len() as u16).map(|site| Walk::along(&[site])));
    let mut next = 0;
    while let Some(walk) = walks.get(next).cloned() {
        let end = if model.topology.through_hub() { model.len() as u16 } else { walk.first };
        let visits = Vec::from_iter(walk.visits().map(|site| site as u16));
        for site in (0..end).filter(|site| !visits.contains(site)) {
            let sites = [&visits[..], &[site]].concat();
            let longer =
                if model.topology.has_rings() { Walk::along(&sites) } else { prim(model, sites) };
            let is_new = longer.steps.last().is_some_and(|step| step.1 == site);
            walks.extend(
                (is_new && model.weight(&longer) <= model.weights.capacity).then_some(longer),
            );
        }
        next += 1;
    }
    walks
}

fn prim(model: &Model, mut sites: Vec<u16>) -> Walk {
    let mut walk = Walk::along(&[sites.remove(0)]);
    while !sites.is_empty() {
        let links = walk.visits().flat_map(|a| sites.iter().map(move |&b| (a, b)));
        let (from, to) =
            links.min_by_key(|&(a, b)| (model.links_of(a)[usize::from(b)], b)).unwrap();
        sites.retain(|&site| site != to);
        walk.steps.push((from as u16, to));
    }
    walk
}

/// Whatever they remember, labels and tables find the best group or a better walk, and state what
/// it costs.
#[test]
fn pricing_misses_no_group() {
    let mut gaining = 0;
    for seed in 0..seeds(800) {
        let (instance, rules) = random_case(seed, 7);
        let problem = Problem::new(&instance, &rules).unwrap();
        with_model(&problem, [5, 16, 40][seed as usize / 9 % 3], |model, budget| {
            let (cuts, uses_labels) = (random_cuts(model, seed), seed % 5 > 0 && can_label(model));
            let mut duals = random_duals(model, &cuts, seed);
            // Larger duals would be cut down before pricing.
            let (times, most) = ((1 + seed / 2 % 2) as f64, 2.0 * f64::from(model.format.limit()));
            duals.sites.iter_mut().for_each(|dual| *dual = most.min(*dual * times));
            if seed % 4 == 0 && uses_labels {
                let held = Held { draft: &some_held(&problem, seed), is_ordered: seed % 8 == 0 };
                model
                    .restrict(&HeldSites::new(&problem, held), &Model::spoke_costs(&problem, None));
            }
            let packing_cuts = random_packing_cuts(model, seed);
            let each = 2.0 * (duals.sites[0] / 16.0).floor();
            let priced_cuts = packing_cuts.iter().zip([1.0, 2.0, 5.0].into_iter().cycle());
            duals
                .packing_cuts
                .extend(priced_cuts.filter(|_| uses_labels).map(|(cut, it)| (cut, it * each)));
            let costs = ReducedCosts::new(model, &duals, budget).unwrap();
            let ng_sets = model.ng_sets(seed as usize / 5 % 7);
            let settings = Settings {
                in_full: true,
                max_length: model.max_length,
                cutoff: 0,
                max_work: u64::MAX,
            };
            let round = uses_labels.then(|| Round::new(model, &costs, &ng_sets, settings, budget));
            let priced = pricer(model, budget)(&costs, round.as_ref(), true);
            let Some(priced) = priced.filter(|priced| priced.complete) else { return };
            // Walks are told apart by their gateway, where that is the key.
            let key = |walk: &Walk| {
                if model.topology.through_hub() { 0 } else { usize::from(walk.first) }
            };
            let mut least = vec![0; model.len()];
            for column in priced.columns.iter().filter(|column| column.reduced_cost < 0) {
                let Some(walk) = &column.walk else { return };
                // A lone site may also be offered with a second link that it does not need.
                let is_lone = walk.steps.is_empty();
                assert!(
                    is_lone || column.reduced_cost <= reduced_cost(model, &duals, walk),
                    "seed {seed}"
                );
                gaining += usize::from(column.reduced_cost == reduced_cost(model, &duals, walk));
                least[key(walk)] = least[key(walk)].min(column.reduced_cost);
            }
            let longest =
                model.max_length.map_or(i64::MAX, |most| (most + model.group_cost).into());
            for walk in all_groups(model) {
                let is_nearest = |site: usize| model.spokes[site] >= model.spokes[key(&walk)];
                let has_gateway = model.topology.through_hub() || walk.visits().all(is_nearest);
                if has_gateway && model.cost(&walk) <= longest && model.keeps_held_apart(&walk) {
                    let cost = reduced_cost(model, &duals, &walk);
                    assert!(least[key(&walk)] <= cost, "seed {seed}: {walk:?}");
                }
            }
        });
    }
    assert!(gaining > 1000, "{gaining}");
}

#[test]
fn a_set_knows_its_entries_as_sites_join_and_leave() {
    for seed in 0..60 {
        let instance = random_instance(seed, 6);
        let rules = plain_rules(Topology::ALL[seed as usize / 9 % 3]);
        with_model(&Problem::new(&instance, &rules).unwrap(), 12, |model, _| {
            let (walks, random) = (all_groups(model), &mut seeded(seed));
            let lone = (0..6).map(|site| (&walks[site], 1.0));
            let used =
                Vec::from_iter(lone.chain(walks.iter().step_by(11).map(|walk| (walk, 0.25))));
            let flow = Flow::new(model, used.iter().copied());
            let mut set = SiteSet::new(&flow, &[]);
            for _ in 0..12 {
                set.toggle(random.random_range(0..6));
                let sites = (0..6).filter(|&site| set.inside[usize::from(site)]).collect();
                let cut = Cut { sites, groups: 0 };
                let each =
                    used.iter().map(|(walk, value)| value * entries(model, &cut, walk) as f32);
                assert_eq!(set.entries, each.sum::<f32>(), "seed {seed}");
            }
        });
    }
}
