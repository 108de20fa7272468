//! A design in a planner's words.

use ringspan::{Changes, Design, Group, Place, Topology};
use rustc_hash::FxHashSet;

use super::bill::{bill_text, parts};
use super::chains::{count_of_groups, loss_of_hub, shapes};
use super::figures::{
    amount, amount_at_least, count, percent_at_most, printable, some_of, with_unit,
};
use super::table::labelled;
use super::units::{added_length, as_cost, as_length, cost_unit, group_length, is_priced};
use crate::Input;

/// A few lines on what `design` costs, what is proved about that, and what it does not protect;
/// and if it is priced, its bill of quantities.
pub fn summary(input: &Input, design: &Design) -> String {
    let facts = labelled(&facts(input, design));
    format!("{}\n\n{facts}{}", headline(input, design), bill_text(design))
}

/// The summary's paragraphs, each with its label. A design from elsewhere may state nothing but its
/// links, and what it does not state is left out.
pub(crate) fn facts(input: &Input, design: &Design) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    rows.extend((!design.cost.is_nan()).then(|| ("Cost", cost(design))));
    rows.extend(
        (design.optimal || !design.gap.is_nan()).then(|| ("Lower bound", bound(input, design))),
    );
    if let Some(ratio) = design.guarantee.filter(|_| !design.optimal) {
        let promise =
            format!("at most {} times the cheapest, by the method's proof", amount(ratio));
        rows.push(("Guarantee", promise));
    }
    if !design.groups.is_empty() {
        rows.extend([("Groups", groups(design)), ("Protection", protection(design))]);
    }
    rows.extend(super::ducts::rows(input, design));
    rows.extend(super::digs::row(input, design));
    rows.extend(super::open_ground::rows(input, design));
    rows.extend(limits(input, design).map(|limits| ("Limits", limits)));
    rows.extend(design.changes.as_ref().map(|made| ("Changes", changes(made, design))));
    for (index, note) in input.notes().iter().enumerate() {
        rows.push((if index == 0 { "Input" } else { "" }, printable(note)));
    }
    rows
}

pub(crate) fn headline(input: &Input, design: &Design) -> String {
    let (sites, hubs) = (input.instance().sites(), input.instance().hubs());
    let called = |hub: &Place| match input.hub_name(&hub.id) {
        Some(name) => format!("{name} (id {})", hub.id),
        None => hub.id.clone(),
    };
    let names = some_of(hubs.iter().map(called), hubs.len());
    let origin = match hubs {
        [only] if only.id.eq_ignore_ascii_case("hub") => "the hub".to_owned(),
        [_] => format!("hub {names}"),
        _ => format!("hubs {names}"),
    };
    let groups = count_of_groups(design);
    format!("{} in {groups} from {origin}", count(sites.len(), "site"))
}

/// The number of sites: as listed, or else the places that its links touch but for the hubs.
fn size(group: &Group) -> usize {
    if !group.sites.is_empty() {
        return group.sites.len();
    }
    let ends: FxHashSet<_> = group.links.iter().flat_map(|link| [&link.from, &link.to]).collect();
    ends.len().saturating_sub(1 + usize::from(group.second_hub.is_some()))
}

fn cost(design: &Design) -> String {
    let total = as_cost(design.cost, design);
    if let Some(costs) = &design.costs {
        return total + &parts(costs);
    }
    let price = design.rules.group_cost;
    if price == 0.0 || is_priced(design) {
        return total;
    }
    format!(
        "{total}: {} of cable, and {} for {} at {}",
        as_length(design.groups.iter().map(|group| group_length(group, design)).sum(), design),
        as_length(price * design.groups.len() as f64, design),
        count(design.groups.len(), "group"),
        amount(price),
    )
}

fn bound(input: &Input, design: &Design) -> String {
    let counts_risks =
        design.rules.separation.is_some() || ringspan::internal::has_risks(input.instance());
    let safe = if counts_risks { " with as few sites at risk" } else { "" };
    let is_kept = design.changes.as_ref().is_some_and(|changes| changes.held.is_some());
    let kept = if is_kept { " that keeps the built groups" } else { "" };
    let shapes = format!("{}{safe}{kept}", shapes(&design.rules));
    if design.optimal {
        return format!("equals the cost, so this is optimal: no design of {shapes} costs less");
    }
    format!(
        "{}: no design of {shapes} saves more than {}",
        with_unit(amount_at_least(design.lower_bound), cost_unit(design)),
        percent_at_most(design.gap),
    )
}

fn groups(design: &Design) -> String {
    let range = |measure: &dyn Fn(&Group) -> f64| {
        let values = || design.groups.iter().map(measure);
        let [least, most] = [f64::min, f64::max].map(|pick| values().reduce(pick).map(amount));
        let (least, most) = least.zip(most).filter(|_| !values().any(f64::is_nan))?;
        Some(if least == most { most } else { format!("{least} to {most}") })
    };
    let of_capacity = design.rules.capacity.map(|most| format!(" of {}", amount(most)));
    let parts = [
        range(&|group| size(group) as f64)
            .map(|sizes| format!("{sizes} {}", if sizes == "1" { "site" } else { "sites" })),
        range(&|group| group.load)
            .map(|loads| format!("load {loads}{}", of_capacity.unwrap_or_default())),
        range(&|group| group_length(group, design))
            .map(|cable| format!("cable {}", with_unit(cable, design.unit.as_deref()))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn limits(input: &Input, design: &Design) -> Option<String> {
    let rules = &design.rules;
    let some_have_own = input.instance().hubs().iter().any(|hub| hub.max_groups.is_some());
    let hub = if some_have_own { "a hub without a limit of its own" } else { "a hub" };
    let limits = [
        rules.max_sites.map(|most| format!("{} in a group", count(most, "site"))),
        rules.max_length.map(|most| format!("{} of cable in a group", as_length(most, design))),
        rules.max_groups.map(|most| format!("{} at {hub}", count(most, "group"))),
    ];
    let limits: Vec<String> = limits.into_iter().flatten().collect();
    (!limits.is_empty()).then(|| format!("at most {}", limits.join(", ")))
}

fn changes(changes: &Changes, design: &Design) -> String {
    let money =
        is_priced(design).then(|| format!(", which costs {}", as_cost(changes.new_cable, design)));
    format!(
        "{} kept, {} added, {} removed; {} of new cable{}",
        count(changes.kept, "link"),
        amount(changes.added.len() as f64),
        amount(changes.removed.len() as f64),
        as_length(added_length(design).unwrap_or_default(), design),
        money.unwrap_or_default(),
    )
}

fn protection(design: &Design) -> String {
    let largest = design.groups.iter().map(size).max().unwrap_or(0);
    let largest = count(largest, "site");
    let mut text = match design.rules.topology {
        Topology::SpokedRing => format!(
            "Losing a link inside a group cuts off nobody. Spokes and gateways are not \
             protected: losing one cuts off its whole group, up to {largest}."
        ),
        Topology::HubRing => "Losing any one link or site cuts off nobody else.".into(),
        _ => format!(
            "Nothing is protected: losing a link or site cuts off all behind it, up to {largest}."
        ),
    };
    let lone_with = |links: usize| {
        let is_it = |group: &&Group| {
            size(group) == 1 && group.links.len() == links && group.second_hub.is_none()
        };
        design.groups.iter().filter(is_it).count()
    };
    let doubled = match design.rules.topology {
        Topology::HubRing => lone_with(2),
        Topology::SpokedRing => design.groups.iter().filter(|group| size(group) == 2).count(),
        _ => 0,
    };
    if design.rules.topology == Topology::HubRing {
        if lone_with(1) > 0 {
            let exposed = count(lone_with(1), "lone site");
            text = format!(
                "Not protected: {exposed} on a single link. Elsewhere, losing any one link or site \
                 cuts off nobody else."
            );
        }
        text = format!("{text} {}", loss_of_hub(design, size));
    }
    if doubled > 0 && design.rules.disjoint.is_none() {
        let groups = count(doubled, "group");
        text.push_str(&format!(" A link is doubled in {groups}: lay its two cables apart."));
    }
    text
}
