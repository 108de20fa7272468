//! The stretches where one cut, dig or shared risk parts sites from their hubs.

use ringspan::{Design, Exposure};
use rustc_hash::FxHashSet;

use super::figures::{count, printable, some_of};
use super::units::as_length;

/// So many stretches are named, worst first; the design file has them all.
const MAX_STRETCHES: usize = 3;

/// What takes an exposed stretch down.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    /// The cut of a duct that has no way round.
    Bridge,
    Dig,
    Risk,
}

impl Cause {
    pub fn of(stretch: &Exposure) -> Self {
        match stretch {
            Exposure { risk: Some(_), .. } => Self::Risk,
            Exposure { at: None, beside: None, .. } => Self::Bridge,
            _ => Self::Dig,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bridge => "bridge",
            Self::Dig => "dig",
            Self::Risk => "risk",
        }
    }

    /// Whether it is the cause of any stretch of `design`.
    pub fn is_in(self, design: &Design) -> bool {
        design.exposed.iter().any(|stretch| Self::of(stretch) == self)
    }
}

/// The exposed sites, and the worst stretches.
pub(super) fn rows(design: &Design) -> Vec<(&'static str, String)> {
    if design.exposed.is_empty() {
        return Vec::new();
    }
    let mut seen = FxHashSet::default();
    let named = design.exposed.iter().flat_map(|stretch| &stretch.sites);
    let sites: Vec<&String> = named.filter(|&site| seen.insert(site)).collect();
    let why = match [Cause::Bridge, Cause::Dig, Cause::Risk].map(|cause| cause.is_in(design)) {
        [_, false, false] => "behind ducts that have no way round",
        [_, true, false] => "that one dig can cut off",
        [false, false, true] => "that one shared risk can cut off",
        [true, false, true] => "that one cut or shared risk can cut off",
        [_, true, true] => "that one dig or shared risk can cut off",
    };
    let (exposed, names) = (count(sites.len(), "site"), some_of(&sites, sites.len()));
    let mut rows = vec![("Exposed", format!("{exposed} {why}: {names}"))];
    rows.extend(design.exposed.iter().take(MAX_STRETCHES).map(|it| ("", blame(it, design))));
    if let Some(more @ 1..) = design.exposed.len().checked_sub(MAX_STRETCHES) {
        let more = count(more, "more run");
        rows.push(("", format!("The design file lists {more} under `exposed`.")));
    }
    rows
}

fn blame(stretch: &Exposure, design: &Design) -> String {
    let [from, to] =
        [stretch.route.first(), stretch.route.last()].map(|id| printable(id.map_or("", |id| id)));
    let (length, sites) = (as_length(stretch.length, design), count(stretch.cut_off, "site"));
    let place = match from == to {
        true => format!("at {from}"),
        false => format!("between {from} and {to} ({length})"),
    };
    match (Cause::of(stretch), &stretch.risk) {
        (_, Some(risk)) => format!("The risk {}, {place}, cuts off {sites}.", printable(risk)),
        (Cause::Dig, _) if stretch.beside.is_some() => {
            format!("A dig {place} takes both cables, and cuts off {sites}.")
        }
        (Cause::Dig, _) => format!("A dig {place} cuts off {sites}."),
        _ => format!("A cut {place} cuts off {sites}."),
    }
}
