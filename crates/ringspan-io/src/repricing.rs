//! A stored design at other prices than those that it was made at.

use ringspan::{Design, Instance, Link, Rules};
use rustc_hash::FxHashMap;

/// Whether its costs are money. A design from elsewhere may give prices and state no parts of its
/// cost.
pub(crate) fn is_priced(design: &Design) -> bool {
    let rules = &design.rules;
    design.costs.is_some()
        || rules.cable_price.or(rules.dig_price).is_some()
        || !rules.cables.is_empty()
}

pub(crate) fn have_same_prices(a: &Rules, b: &Rules) -> bool {
    (a.cable_price, a.dig_price, &a.cables) == (b.cable_price, b.dig_price, &b.cables)
}

/// The same links under `rules`. What the design states of lengths is still to be checked, and
/// what it states of money is replaced; in a design that is not valid, it becomes unstated.
pub(crate) fn at_new_prices(mut design: Design, instance: &Instance, rules: &Rules) -> Design {
    let was_priced = is_priced(&design);
    let (is_priced, built) = (rules.is_priced(instance), built_links(&design));
    let restate = |link: &mut Link| {
        let length = link.length.or(Some(link.cost).filter(|cost| !was_priced && !cost.is_nan()));
        let (cost, length) = if is_priced { (None, length) } else { (length, None) };
        (link.cost, link.length) = (cost.unwrap_or(f64::NAN), length);
        (link.load, link.cable) = (None, None);
    };
    for group in &mut design.groups {
        group.links.iter_mut().for_each(restate);
        group.cost = group.links.iter().map(|link| link.cost).sum::<f64>() + rules.group_cost;
    }
    if let Some(changes) = &mut design.changes {
        changes.added.iter_mut().chain(&mut changes.removed).for_each(restate);
        let costs = changes.added.iter().map(|link| link.cost).filter(|cost| !cost.is_nan());
        changes.new_cable = costs.fold(0.0, |sum, cost| sum + cost);
    }
    let links = || design.groups.iter().flat_map(|group| &group.links);
    let has_lengths = links().all(|link| link.length.is_some());
    // Only a list of sites tells that an entry is one group, and so pays for one.
    let are_groups = design.groups.iter().all(|group| !group.sites.is_empty());
    if !are_groups {
        design.groups.iter_mut().for_each(|group| group.cost = f64::NAN);
    }
    design.cost = design.groups.iter().fold(0.0, |sum, group| sum + group.cost);
    (design.costs, design.length, design.trenches) = (None, None, Vec::new());
    design.rules = rules.clone();
    let is_valid = |design: &Design| ringspan::verify(instance, design).is_ok_and(|it| it.valid);
    if !(is_priced && has_lengths && are_groups && is_valid(&design)) {
        return design;
    }
    // The bill takes a ring's links to be in order, which those from elsewhere need not be.
    ringspan::internal::reprice(instance, &design, built).ok().filter(is_valid).unwrap_or(design)
}

/// Links whose trenches were dug before the design grew from another.
fn built_links(design: &Design) -> Vec<Link> {
    let Some(changes) = &design.changes else { return Vec::new() };
    let links = design.groups.iter().flat_map(|group| &group.links);
    if let Some(model) = links.clone().next().filter(|_| design.trenches.iter().any(|it| it.built))
    {
        let along = |trench: &ringspan::Trench| {
            let mut link = model.clone();
            (link.from, link.to) = (trench.route.first()?.clone(), trench.route.last()?.clone());
            (link.route, link.ducts) = (Some(trench.route.clone()), trench.ducts.clone());
            Some(link)
        };
        return design.trenches.iter().filter(|trench| trench.built).filter_map(along).collect();
    }
    let mut added: FxHashMap<_, usize> = FxHashMap::default();
    changes.added.iter().for_each(|link| *added.entry((&link.from, &link.to)).or_default() += 1);
    let mut kept = Vec::new();
    for link in links {
        match added.get_mut(&(&link.from, &link.to)) {
            Some(count @ 1..) => *count -= 1,
            _ => kept.push(link.clone()),
        }
    }
    kept.extend(changes.removed.iter().cloned());
    kept
}
