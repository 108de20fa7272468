//! Totals of cable and money, for the whole design and for each hub.

use std::rc::Rc;

use ringspan::BillItem;

use super::Table;
use crate::write::plan::Plan;

#[derive(Clone, Default)]
struct Sums {
    groups: usize,
    chains: usize,
    sites: usize,
    load: f64,
    links: usize,
    length: f64,
    spoke_length: f64,
    added_length: f64,
    cost: f64,
}

impl Sums {
    /// At one `hub` of a chain, all is counted, and half of each amount is summed.
    fn add(&mut self, plan: &Plan, group: usize, hub: Option<usize>) {
        let named = &plan.design.groups[group];
        let hub = hub.filter(|_| named.second_hub.is_some());
        let share = if hub.is_some() { 0.5 } else { 1.0 };
        self.groups += 1;
        self.chains += usize::from(named.second_hub.is_some());
        self.sites += named.sites.len();
        self.load += share * plan.groups[group].load;
        self.cost += share * named.cost;
        self.length += share * plan.groups[group].length;
        for cable in plan.cables_of(group) {
            let is_own = cable.is_spoke && hub.is_none_or(|hub| cable.ends.contains(&hub));
            self.links += 1;
            self.spoke_length += if is_own { cable.length } else { 0.0 };
            self.added_length += if cable.is_added { share * cable.length } else { 0.0 };
        }
    }
}

pub(super) fn overall<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let design = plan.design;
    let mut sums = Sums::default();
    (0..plan.groups.len()).for_each(|group| sums.add(plan, group, None));
    sums.cost = design.cost;
    let mut table = Table::new("totals", "total", 1);
    table.add("topology", |_| design.rules.topology.name());
    if plan.has_homing() {
        table.add("homing", |_| design.rules.homing.name());
    }
    if let Some(separation) = design.rules.separation {
        table.add("separation", move |_| separation);
    }
    table.add("capacity", |_| design.rules.capacity);
    add_sums(&mut table, plan, vec![sums]);
    if let Some(costs) = design.costs {
        table.add("cable_cost", move |_| costs.cable);
        table.add("digging_cost", move |_| costs.digging);
        table.add("groups_cost", move |_| costs.groups);
        let length = |item| move |_| plan.billed_length(item).unwrap_or(0.0);
        table.add("new_trench_length", length(BillItem::NewTrench));
        table.add("existing_duct_length", length(BillItem::ExistingDuct));
        if design.changes.is_some() {
            table.add("built_trench_length", length(BillItem::BuiltTrench));
        }
    }
    if !design.drops.is_empty() {
        table.add("drop_length", |_| design.drops.iter().map(|drop| drop.length).sum::<f64>());
    }
    table.add("lower_bound", |_| design.lower_bound);
    table.add("gap", |_| design.gap);
    table.add("optimal", |_| design.optimal);
    table.add("unit", |_| design.unit.as_deref());
    if design.costs.is_some() {
        table.add("currency", |_| design.rules.currency.as_deref());
    }
    table
}

pub(super) fn by_hub<'a>(plan: &'a Plan<'a>) -> Table<'a> {
    let mut sums = vec![Sums::default(); plan.instance.hubs().len()];
    for (index, group) in plan.design.groups.iter().enumerate() {
        let ids = [&group.hub].into_iter().chain(&group.second_hub);
        for hub in ids.filter_map(|id| plan.instance.index_of(id)).filter(|&it| plan.is_hub(it)) {
            sums[hub].add(plan, index, Some(hub));
        }
    }
    let mut table = Table::new("hubs", "hub", sums.len());
    table.add("hub", |row| plan.id(row));
    add_sums(&mut table, plan, sums);
    table
}

fn add_sums(table: &mut Table, plan: &Plan, sums: Vec<Sums>) {
    fn of<T>(sums: &Rc<[Sums]>, part: fn(&Sums) -> T) -> impl Fn(usize) -> T + use<T> {
        let sums = Rc::clone(sums);
        move |row| part(&sums[row])
    }
    let sums = &Rc::from(sums);
    table.add("groups", of(sums, |it| it.groups));
    if plan.has_homing() {
        table.add("chains", of(sums, |it| it.chains));
    }
    table.add("sites", of(sums, |it| it.sites));
    table.add("load", of(sums, |it| it.load));
    table.add("links", of(sums, |it| it.links));
    table.add("length", of(sums, |it| it.length));
    table.add("spoke_length", of(sums, |it| it.spoke_length));
    if plan.design.changes.is_some() {
        table.add("added_length", of(sums, |it| it.added_length));
    }
    table.add("cost", of(sums, |it| it.cost));
}
