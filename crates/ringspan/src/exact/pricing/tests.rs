//! Pricing, fixing and enumeration against a list of all groups, under random duals and cuts.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::column::Column;
use super::context::Context;
use super::graph::Graph;
use super::master::{Master, Row};
use super::memories::Memories;
use super::pricer::{Level, Pricer};
use super::rank_one::RankOneCut;
use super::reduced_costs::ReducedCosts;
use crate::exact::edges::{EdgeModel, Kind};
use crate::exact::set::{Set, members, only, set_of};
use crate::exact::table::Table;
use crate::graph::ng_sets::Stop;
use crate::model::Problem;
use crate::testing::{homed_case, random_case, seeded, seeds};

/// Every group that the edges make and the limits allow.
fn all_groups(context: &Context) -> Vec<Column> {
    let (model, mut groups) = (context.model, Vec::new());
    for (index, root) in model.roots.iter().enumerate() {
        let own = &context.index.roots[index];
        if let (false, Some(gateway)) = (model.table.topology.has_rings(), root.gateway) {
            let stops = vec![Stop { site: gateway as u16, parent: 0 }];
            grow_tree(
                model,
                Column::new(model, vec![own.open], stops),
                &mut BTreeSet::new(),
                &mut groups,
            );
        } else if index <= own.mate {
            grow_ring(context, index, &mut Vec::new(), root.reachable, &mut groups);
        }
    }
    let table = model.table;
    groups.retain(|it| table.fits(it.sites) && table.allows_length(it.cost - table.group_cost));
    groups
}

fn grow_ring(
    context: &Context,
    root: usize,
    path: &mut Vec<usize>,
    left: Set,
    groups: &mut Vec<Column>,
) {
    let (model, own) = (context.model, &context.index.roots[root]);
    let mut edges = match path[..] {
        [] => vec![own.open, own.lone],
        [site] => vec![own.open, own.doubled[site]],
        [first, .., last] => {
            vec![own.open, own.ends[first], context.index.roots[own.mate].ends[last]]
        }
    };
    edges.extend(path.windows(2).map(|pair| context.index.link(pair[0], pair[1])));
    if edges.iter().all(|&edge| (edge as usize) < model.edges.len()) {
        let stop =
            |(at, &site): (u16, &usize)| Stop { site: site as u16, parent: at.saturating_sub(1) };
        groups.push(Column::new(model, edges, (0..).zip(&*path).map(stop).collect()));
    }
    for site in members(left) {
        path.push(site);
        if model.table.fits(set_of(path.iter().copied())) {
            grow_ring(context, root, path, left ^ only(site), groups);
        }
        path.pop();
    }
}

fn grow_tree(
    model: &EdgeModel,
    tree: Column,
    seen: &mut BTreeSet<Vec<u32>>,
    groups: &mut Vec<Column>,
) {
    if !model.table.fits(tree.sites) || !seen.insert(tree.edges.clone()) {
        return;
    }
    for (index, edge) in (0..).zip(&model.edges).filter(|it| it.1.kind == Kind::Link) {
        let place = |site| tree.stops.iter().position(|stop| Some(stop.site.into()) == site);
        if let (Some(parent), None) = (place(edge.from()), place(edge.to())) {
            let stop = Stop { site: edge.to().unwrap() as u16, parent: parent as u16 };
            let (edges, stops) =
                ([&tree.edges[..], &[index]].concat(), [&tree.stops[..], &[stop]].concat());
            grow_tree(model, Column::new(model, edges, stops), seen, groups);
        }
    }
    groups.push(tree);
}

fn random_row(table: &Table, random: &mut Random) -> Row {
    let mut sites: Vec<usize> = (0..table.sites).collect();
    sites.shuffle(random);
    sites.truncate(random.random_range(1..=5));
    if random.random_bool(0.3) {
        let set = set_of(sites);
        return Row::Capacity(set, table.groups_needed(set, table.load(set)));
    }
    let divisor = random.random_range(2..=3);
    let weights = sites.iter().map(|&site| (site, random.random_range(1..divisor))).collect();
    let mut cut = RankOneCut::new(weights, divisor, table.sites);
    for (a, b) in (0..table.sites).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if random.random_bool(0.5) {
            cut.memory[a] |= only(b);
            cut.memory[b] |= only(a);
        }
    }
    Row::RankOne(cut)
}

#[test]
fn labelling_misses_no_group() {
    let (mut penalised, mut fixed, mut listed) = (0, 0, 0);
    for seed in 0..seeds(300) {
        let (instance, rules) = if seed % 4 == 0 {
            homed_case(seed, 4)
        } else {
            random_case(seed, 5 + (seed % 7 / 6) as usize)
        };
        let (random, stop) = (&mut seeded(seed), &|| false);
        let table = Table::new(&Problem::new(&instance, &rules).unwrap());
        let model = EdgeModel::new(&table, stop).unwrap();
        let mut context = Context::new(&model);
        context.ng_size = random.random_range(1..5);
        let groups = all_groups(&context);
        let Some(dearest) = groups.iter().map(|group| group.cost as f64 + 1.0).reduce(f64::max)
        else {
            continue;
        };
        let rows = (0..8).map(|_| Arc::new(random_row(&table, random))).collect();
        let master = Master::new(&model, rows, false);
        let share = dearest / f64::from(model.degree());
        let mut duals: Vec<f64> =
            (0..table.sites).map(|_| random.random_range(-0.1..0.5) * share).collect();
        let sign = |row: &Row| if matches!(row, Row::RankOne(_)) { -1.0 } else { 0.3 };
        duals.extend(
            master.rows.iter().map(|row| sign(row) * random.random_range(0.0..0.3) * share),
        );
        let (graph, memories) = (Graph::new(&model), Memories::new(&context));
        let costs = &ReducedCosts::new(&model, &graph.edges, &master, &duals, dearest as i64);
        let (context, master, graph) = (&context, &master, &graph);
        let pricer = Pricer {
            context,
            costs,
            master,
            graph,
            ng_sets: memories.sets(),
            max_work: 1 << 30,
            stop,
        };

        // As the master would have it.
        let reduced = |column: &Column, is_lifted| {
            let visits: f64 =
                column.visits().map(|site| duals[site] * f64::from(model.degree())).sum();
            let rows = master.rows.iter().zip(&duals[table.sites..]);
            let cuts = rows
                .map(|(row, dual)| dual * f64::from(row.coefficient(&model, column, is_lifted)));
            costs.scaled(column.cost as f64 - visits - cuts.sum::<f64>())
        };
        let rounding = 1000;
        let mut all: Vec<i64> = groups.iter().map(|group| reduced(group, false)).collect();
        let priced =
            pricer.price(Level::Exact, 0, &mut vec![true; model.roots.len()], &mut 0).unwrap();
        let least = priced.columns.first().map_or(0, |column| reduced(column, false));
        assert!(all.iter().all(|&cost| least <= cost + rounding), "seed {seed}");
        assert!(
            priced.columns.iter().all(|it| memories.allow(it) && reduced(it, false) < rounding),
            "seed {seed}"
        );

        let threshold =
            *all.select_nth_unstable(random.random_range(0..groups.len()) / 2).1 + rounding;
        let kept = pricer.fix(threshold, &mut 0).unwrap();
        let pool = pricer.enumerate(threshold, &mut 0).unwrap();
        assert!(pool.iter().all(|it| reduced(it, false) < threshold + rounding), "seed {seed}");
        assert!(
            pool.iter().all(|it| groups.iter().any(|group| group.edges == it.edges)),
            "seed {seed}"
        );
        let lifted = Master::new(&model, master.rows.clone(), true);
        let lifted = ReducedCosts::new(&model, &graph.edges, &lifted, &duals, dearest as i64);
        assert!(
            pool.iter()
                .all(|it| (lifted.of_lifted(&model, it) - reduced(it, true)).abs() < rounding)
        );
        for group in groups.iter().filter(|group| reduced(group, false) < threshold - rounding / 2)
        {
            assert!(kept.allows(group), "seed {seed}");
            let is_rival = |it: &&Column| {
                it.sites == group.sites && model.ends(it.root) == model.ends(group.root)
            };
            let is_beaten = groups
                .iter()
                .filter(is_rival)
                .any(|it| (it.cost, &it.edges) < (group.cost, &group.edges));
            assert!(is_beaten || pool.iter().any(|it| it.edges == group.edges), "seed {seed}");
            listed += usize::from(!is_beaten && group.sites.count() > 3);
            penalised += usize::from(reduced(group, false) != reduced(group, true));
        }
        fixed += usize::from(kept.edges.len() < graph.edges.len());
    }
    assert!(penalised > 100 && fixed > 100 && listed > 100, "{penalised}, {fixed} and {listed}");
}
