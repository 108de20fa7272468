//! The bill of a finished design at other prices.

use rustc_hash::FxHashMap;

use super::design::{Design, Group};
use super::instance::Instance;
use super::link::Link;
use super::units::rounded;
use super::{Problem, bill};
use crate::Error;

/// A valid `design` whose links state their lengths, with a bill at the prices of its rules. The
/// trenches of the `built` links are dug already.
///
/// # Errors
///
/// [`Error::Input`] for rules that make no sense.
pub fn reprice(instance: &Instance, design: &Design, built: Vec<Link>) -> Result<Design, Error> {
    let dug = Group {
        hub: String::new(),
        second_hub: None,
        sites: Vec::new(),
        load: 0.0,
        cost: 0.0,
        links: built,
    };
    let mut design = design.clone();
    let (groups, changes) =
        (std::mem::replace(&mut design.groups, vec![dug]), design.changes.take());
    let problem = Problem::growing(instance, &design.rules, Some(&design))?;
    (design.groups, design.changes) = (groups, changes);
    for link in design.groups.iter_mut().flat_map(|group| &mut group.links) {
        link.cost = link.length.unwrap_or(link.cost);
    }
    bill::price(&problem, &mut design);
    if let Some(changes) = &mut design.changes {
        let links = design.groups.iter().flat_map(|group| &group.links);
        let key = |link: &Link| {
            let path: Vec<_> = link.path.iter().flatten().map(|it| it.map(f64::to_bits)).collect();
            (link.from.clone(), link.to.clone(), link.route.clone(), path)
        };
        let by_ends: FxHashMap<_, _> = links.map(|link| (key(link), link)).collect();
        for link in &mut changes.added {
            if let Some(priced) = by_ends.get(&key(link)) {
                link.clone_from(priced);
            }
        }
        let stated = changes.added.iter().map(|link| link.cost).filter(|cost| !cost.is_nan());
        changes.new_cable = rounded(stated.fold(0.0, |sum, cost| sum + cost));
    }
    Ok(design)
}
