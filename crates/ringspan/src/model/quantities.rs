//! The bill of quantities of a priced design.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::costs::Trench;
use super::design::Design;
use super::named::named_enum;
use super::units::rounded;

/// New trench has a line for each price up to so many, which is enough for the classes of road.
const MAX_TRENCH_PRICES: usize = 12;

named_enum! {
    /// What a line of a bill of quantities counts.
    BillItem, "item of a bill" {
        /// The links of one type of cable.
        #[default]
        Cable = "cable",
        /// Trenches that must be dug.
        NewTrench = "new-trench",
        /// Ducts that exist, or that cost nothing to dig.
        ExistingDuct = "existing-duct",
        /// Trenches that the design which this one grew from has dug.
        BuiltTrench = "built-trench",
        /// The fixed prices of groups.
        Groups = "groups",
    }
}

/// One line of a [bill of quantities](Design::bill).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BillLine {
    /// What it counts.
    pub item: BillItem,
    /// With a catalogue: the name of the cable.
    pub cable: Option<String>,
    /// How many links, trenches or groups.
    pub count: usize,
    /// In the design's unit; groups have none.
    pub length: Option<f64>,
    /// For each unit of length, or for each group; `None` unless one price holds for the line.
    pub price: Option<f64>,
    /// In money.
    pub cost: f64,
}

impl BillLine {
    fn new(item: BillItem, cable: Option<&str>, price: Option<f64>) -> Self {
        let cable = cable.map(str::to_owned);
        Self { item, cable, count: 0, length: Some(0.0), price, cost: 0.0 }
    }

    fn add(&mut self, length: f64, cost: f64) {
        self.count += 1;
        self.length = self.length.map(|sum| sum + length);
        self.cost += cost;
    }
}

impl Design {
    /// Length and money for each type of cable in use, from the smallest; for new trench, by price;
    /// for existing duct and built trench; and for groups. The costs sum to the design's.
    ///
    /// `None` unless the design is priced.
    ///
    /// ```
    /// use ringspan::{BillItem, Design, Distance, Instance, Place, Position, Rules, Topology};
    ///
    /// let at = |x, y| Position::Plane { x, y };
    /// let places = vec![Place::hub("hub").at(at(0., 0.)), Place::site("a", 1.).at(at(30., 40.))];
    /// let instance = Instance::new(places, Distance::Straight)?.with_capacity(1.0);
    /// let mut rules = Rules::default();
    /// (rules.topology, rules.dig_price) = (Topology::Tree, Some(10.0));
    ///
    /// let bill = Design::from_groups(&instance, &rules, &[vec![1]])?.bill().unwrap();
    /// let trench = bill.iter().find(|line| line.item == BillItem::NewTrench).unwrap();
    /// assert_eq!((trench.length, trench.cost), (Some(50.0), 500.0));
    /// # Ok::<(), ringspan::Error>(())
    /// ```
    pub fn bill(&self) -> Option<Vec<BillLine>> {
        let cost = self.costs?.groups;
        let mut lines = cable_lines(self);
        for item in [BillItem::NewTrench, BillItem::ExistingDuct, BillItem::BuiltTrench] {
            lines.extend(trench_lines(self, item));
        }
        for line in &mut lines {
            (line.length, line.cost) = (line.length.map(rounded), rounded(line.cost));
        }
        let groups = BillLine::new(BillItem::Groups, None, Some(self.rules.group_cost));
        lines.push(BillLine { count: self.groups.len(), length: None, cost, ..groups });
        Some(lines)
    }

    /// The item of the [bill](Self::bill) that counts one of this design's trenches.
    pub fn item_of(&self, trench: &Trench) -> BillItem {
        let is_duct = self.rules.disjoint.is_some();
        if trench.existing {
            BillItem::ExistingDuct
        } else if trench.built {
            BillItem::BuiltTrench
        } else if is_duct && trench.price == 0.0 {
            BillItem::ExistingDuct
        } else {
            BillItem::NewTrench
        }
    }
}

fn cable_lines(design: &Design) -> Vec<BillLine> {
    let rules = &design.rules;
    let mut types: Vec<_> = rules.cables.iter().collect();
    types.sort_by(|a, b| a.capacity.total_cmp(&b.capacity));
    let mut lines: Vec<BillLine> = (types.iter())
        .map(|cable| BillLine::new(BillItem::Cable, Some(&cable.name), Some(cable.price)))
        .collect();
    let mut line_of: FxHashMap<Option<&str>, usize> =
        types.iter().map(|cable| Some(cable.name.as_str())).zip(0..).collect();
    let one_price = types.is_empty().then(|| rules.cable_price.unwrap_or(1.0));
    for link in design.groups.iter().flat_map(|group| &group.links) {
        let name = link.cable.as_deref();
        let line = *line_of.entry(name).or_insert_with(|| {
            lines.push(BillLine::new(BillItem::Cable, name, one_price));
            lines.len() - 1
        });
        lines[line].add(link.length.unwrap_or(f64::NAN), link.cost);
    }
    lines.retain(|line| line.count > 0);
    lines
}

fn trench_lines(design: &Design, item: BillItem) -> Vec<BillLine> {
    let mut trenches: Vec<&Trench> =
        design.trenches.iter().filter(|trench| design.item_of(trench) == item).collect();
    trenches.sort_by(|a, b| a.price.total_cmp(&b.price));
    let line = |trenches: &[&Trench], price| {
        let mut line = BillLine::new(item, None, price);
        trenches.iter().for_each(|trench| line.add(trench.length, trench.cost));
        line
    };
    let by_price = trenches.chunk_by(|a, b| a.price == b.price);
    if by_price.clone().count() > MAX_TRENCH_PRICES {
        return vec![line(&trenches, None)];
    }
    by_price.map(|alike| line(alike, Some(alike[0].price))).collect()
}
