//! What the map of a priced design adds: trenches under the links, and a width for each cable.

use std::collections::BTreeSet;

use ringspan::{BillItem, Trench};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atlas::Atlas;
use super::lanes::WIDEST_BUNDLE;
use crate::write::plan::Plan;

/// The widths of the smallest and the largest cable in use, as multiples of a plain link's. Along
/// ducts, cables run side by side and have less room.
const WIDTHS: [f64; 2] = [0.55, 2.7];
const WIDTHS_IN_DUCTS: [f64; 2] = [0.45, 1.4];
/// How much wider than its cables a trench is drawn, in the same measure; and where it must also
/// show beside the glow of added links.
const MARGIN: f64 = 2.0;
const MARGIN_BESIDE_GLOW: f64 = 3.4;

pub(in crate::write) struct Works<'a> {
    /// The types of a catalogue that are in use, from the smallest.
    pub cable_types: Vec<CableType<'a>>,
    /// For each of [`Plan::cables`], an index into the types; empty without a catalogue.
    pub type_of: Vec<usize>,
    /// For each of [`Design::trenches`](ringspan::Design::trenches).
    pub bands: Vec<Band>,
    /// How much wider than its cables a band is, as a multiple of a plain link.
    pub margin: f64,
}

pub(in crate::write) struct CableType<'a> {
    pub name: &'a str,
    pub length: f64,
    /// As a multiple of a plain link's.
    pub width: f64,
}

/// A trench as it is drawn: wide enough to show on both sides of its cables.
pub(in crate::write) struct Band {
    pub item: BillItem,
    pub course: Vec<usize>,
    /// How many lanes lie between its outermost cables.
    pub lanes: usize,
}

impl<'a> Works<'a> {
    pub fn new(plan: &'a Plan<'a>, atlas: &Atlas) -> Self {
        let is_ducted = plan.instance.network().is_some();
        let lines = plan.bill.iter().flatten().filter(|line| line.item == BillItem::Cable);
        let named: Vec<_> =
            lines.filter_map(|it| Some((it.cable.as_deref()?, it.length?))).collect();
        let [least, most] = if is_ducted { WIDTHS_IN_DUCTS } else { WIDTHS };
        let width = |rank: usize| match named.len() {
            1 => 1.0,
            count => least + (most - least) * rank as f64 / (count - 1) as f64,
        };
        let cable_types: Vec<_> = (named.iter().enumerate())
            .map(|(rank, &(name, length))| CableType { name, length, width: width(rank) })
            .collect();
        let ranks: FxHashMap<_, _> = cable_types.iter().map(|it| Some(it.name)).zip(0..).collect();
        let typed = plan.cables.iter().filter(|_| !cable_types.is_empty());
        let type_of = typed.map(|it| ranks.get(&it.link.cable.as_deref()).map_or(0, |&rank| rank));
        let margin = if plan.design.changes.is_some() { MARGIN_BESIDE_GLOW } else { MARGIN };
        Self { type_of: type_of.collect(), cable_types, bands: bands(plan, atlas), margin }
    }

    /// The width of the largest cable, as a multiple of a plain link's.
    pub fn widest(&self) -> f64 {
        self.cable_types.last().map_or(1.0, |cable| cable.width)
    }
}

fn bands(plan: &Plan, atlas: &Atlas) -> Vec<Band> {
    let (design, is_ducted) = (plan.design, plan.instance.network().is_some());
    let band = |trench: &Trench| {
        let places = || trench.route.iter().filter_map(|id| plan.instance.index_of(id)).collect();
        let course = if is_ducted { atlas.junctions(&trench.route) } else { places() };
        let lanes = trench.cables.saturating_sub(1).min(WIDEST_BUNDLE as usize);
        Band { item: design.item_of(trench), course, lanes }
    };
    let mut bands: Vec<Band> = design.trenches.iter().map(band).collect();
    if !is_ducted {
        // Each link has a trench of its own, which follows its bends.
        for (band, cable) in bands.iter_mut().zip(&plan.cables) {
            if band.course == cable.ends && cable.link.path.is_some() {
                band.course = atlas.course(cable.link);
            }
        }
        // The two halves of a doubled link are drawn side by side, so one band must hold both.
        let points = |band: &Band| band.course.iter().copied().collect::<BTreeSet<_>>();
        let mut seen = FxHashSet::default();
        bands.iter_mut().for_each(|band| band.lanes = usize::from(!seen.insert(points(band))));
    }
    bands
}
