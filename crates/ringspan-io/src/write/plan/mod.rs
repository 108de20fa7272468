//! A design by index, with what every map and schedule says of its links and places.

mod open_link;

use std::ops::Range;

use ringspan::{BillItem, BillLine, Design, Exposure, Homing, Instance, Link, Topology};
use rustc_hash::FxHashMap;

use crate::summary::chains::chain_count;
use crate::summary::exposed::Cause;
use crate::summary::open_ground::bends_of;
use crate::summary::units::{group_length, link_length};
use crate::{Error, Input};
pub(super) use open_link::Opening;

/// A design whose ids have all been found in its input.
pub(super) struct Plan<'a> {
    pub input: &'a Input,
    pub instance: &'a Instance,
    pub design: &'a Design,
    /// The links of all groups, group by group.
    pub cables: Vec<Cable<'a>>,
    /// In the order of [`Design::groups`].
    pub groups: Vec<GroupPlan>,
    /// In the order of [`Instance::places`].
    pub places: Vec<PlacePlan>,
    /// `None` unless the design is priced.
    pub bill: Option<Vec<BillLine>>,
}

/// One link of the design.
pub(super) struct Cable<'a> {
    pub link: &'a Link,
    pub group: usize,
    pub length: f64,
    /// Indices into [`Instance::places`].
    pub ends: [usize; 2],
    pub is_spoke: bool,
    /// Whether it is left open in normal running.
    pub is_open: bool,
    /// Whether the earlier design, if there is one, lacked it.
    pub is_added: bool,
}

impl Cable<'_> {
    /// The points of its path between its ends.
    pub fn bends(&self) -> &[[f64; 2]] {
        bends_of(self.link)
    }
}

pub(super) struct GroupPlan {
    /// Its part of [`Plan::cables`].
    pub cables: Range<usize>,
    pub load: f64,
    pub length: f64,
    /// `None` unless the group is a ring or a chain.
    pub opening: Option<Opening>,
}

#[derive(Clone, Default)]
pub(super) struct PlacePlan {
    /// `None` for a hub.
    pub group: Option<usize>,
    /// Where it stands among its group's sites.
    pub order: usize,
    pub is_gateway: bool,
    /// Whether one cut, dig or shared risk can cut it off.
    pub is_exposed: bool,
    /// The length of its drop, if it has one.
    pub drop: Option<f64>,
}

impl<'a> Plan<'a> {
    pub fn new(input: &'a Input, design: &'a Design) -> Result<Self, Error> {
        let instance = input.instance();
        let places = vec![PlacePlan::default(); instance.places().len()];
        let bill = design.bill();
        let mut plan =
            Self { input, instance, design, cables: vec![], groups: vec![], places, bill };
        for group in 0..design.groups.len() {
            plan.add_group(group)?;
        }
        for drop in &design.drops {
            let place = input.find(&drop.place)?;
            plan.places[place].drop = Some(drop.length);
        }
        for id in design.exposed.iter().flat_map(|run| &run.sites) {
            let site = input.find(id)?;
            plan.places[site].is_exposed = true;
        }
        plan.mark_added();
        Ok(plan)
    }

    pub fn id(&self, place: usize) -> &'a str {
        &self.instance.places()[place].id
    }

    /// What a map writes beside a hub.
    pub fn hub_label(&self, hub: usize) -> &'a str {
        self.input.hub_name(self.id(hub)).unwrap_or(self.id(hub))
    }

    pub fn is_hub(&self, place: usize) -> bool {
        place < self.instance.hubs().len()
    }

    /// Whether groups have a second hub to show, or could have had one.
    pub fn has_homing(&self) -> bool {
        self.design.rules.homing != Homing::Single || chain_count(self.design) > 0
    }

    /// The exposed stretches whose cause is `wanted`.
    pub fn exposed(&self, wanted: impl Fn(Cause) -> bool) -> Vec<&'a Exposure> {
        self.design.exposed.iter().filter(|stretch| wanted(Cause::of(stretch))).collect()
    }

    pub fn cables_of(&self, group: usize) -> &[Cable<'a>] {
        &self.cables[self.groups[group].cables.clone()]
    }

    /// The links of the earlier design that this one does without.
    pub fn removed(&self) -> &'a [Link] {
        self.design.changes.as_ref().map_or(&[], |changes| &changes.removed)
    }

    /// The ducts that a cable runs through; none unless it has a route.
    pub fn ducts_of(&self, cable: &Cable) -> Vec<usize> {
        self.instance.network().and_then(|network| network.ducts_of(cable.link)).unwrap_or_default()
    }

    /// The length of an item of the bill, unless there is none of it.
    pub fn billed_length(&self, item: BillItem) -> Option<f64> {
        let lines = self.bill.iter().flatten().filter(|line| line.item == item);
        lines.filter_map(|line| line.length).reduce(|sum, length| sum + length)
    }

    /// In a priced design, the ducts that the input sets apart as existing or free to dig.
    pub fn existing_ducts(&self) -> Vec<usize> {
        let network = self.instance.network().filter(|_| self.bill.is_some());
        let ducts = network.map_or(&[][..], |network| network.ducts());
        (0..ducts.len())
            .filter(|&it| ducts[it].existing || ducts[it].dig_price == Some(0.0))
            .collect()
    }

    fn add_group(&mut self, index: usize) -> Result<(), Error> {
        let group = &self.design.groups[index];
        let mut load = 0.0;
        for (order, id) in group.sites.iter().enumerate() {
            let site = self.input.find(id)?;
            (self.places[site].group, self.places[site].order) = (Some(index), order);
            load += self.instance.places()[site].demand;
        }
        let first = self.cables.len();
        for link in &group.links {
            let ends = [self.input.find(&link.from)?, self.input.find(&link.to)?];
            let is_spoke = ends.iter().any(|&end| self.is_hub(end));
            for end in ends {
                if !self.is_hub(end) {
                    self.places[end].group = Some(index);
                    self.places[end].is_gateway |= is_spoke;
                }
            }
            let (is_open, is_added) = (false, false);
            let length = link_length(link, self.design);
            self.cables.push(Cable {
                link,
                group: index,
                length,
                ends,
                is_spoke,
                is_open,
                is_added,
            });
        }
        let cables = first..self.cables.len();
        let opening = match self.design.rules.topology {
            Topology::Tree => None,
            _ => Opening::of(self.instance, &self.cables, cables.clone()),
        };
        if let Some(opening) = &opening {
            self.cables[opening.cable].is_open = true;
        }
        let load = if group.load.is_nan() { load } else { group.load };
        let length = group_length(group, self.design);
        self.groups.push(GroupPlan { cables, load, length, opening });
        Ok(())
    }

    /// Counts by pair of ends, since one half of a doubled link may be new and the other not.
    fn mark_added(&mut self) {
        let Some(changes) = &self.design.changes else { return };
        let pair = |link: &'a Link| ((&link.from).min(&link.to), (&link.from).max(&link.to));
        let mut unmatched = FxHashMap::<_, usize>::default();
        for link in &changes.added {
            *unmatched.entry(pair(link)).or_default() += 1;
        }
        for cable in self.cables.iter_mut().rev() {
            if let Some(left @ 1..) = unmatched.get_mut(&pair(cable.link)) {
                *left -= 1;
                cable.is_added = true;
            }
        }
    }
}
