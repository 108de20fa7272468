//! What cable and digging cost, in the integers that the solvers sum.
//!
//! One unit of [`Cost`] is the price of one unit of [`Length`] of the cheapest link. So a uniform
//! price changes nothing for the solvers, and a link's length is a lower bound on its cost.

use super::built::Built;
use super::design::Design;
use super::ducts::network::Duct;
use super::instance::Instance;
use super::rules::Rules;
use super::units::{Cost, Length, Load, Scale};

/// A cable this much cheaper than the dearest price counts as free, which keeps the digits of the
/// other prices.
const FREE_CABLE_RATIO: f64 = 1e-4;

/// The cost of one unit of length.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Rate(pub f64);

impl Rate {
    #[inline]
    pub fn of(self, length: Length) -> Cost {
        Cost((length.0 as f64 * self.0 + 0.5) as i64)
    }
}

/// A cable that is the cheapest for some load.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CableType {
    pub capacity: Load,
    /// Without ducts this includes the digging, unless some links are built.
    pub rate: Rate,
    /// Where it stands in [`Rules::cables`], if there are any.
    pub index: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Prices {
    /// Whether any price is given, so that costs are money.
    pub is_money: bool,
    /// The money for a unit of length at a rate of 1.
    pub unit: f64,
    pub built: Built,
    /// Without ducts, what a link that is not built pays beyond the rate of its cable.
    pub new_link: Rate,
    catalogue: Vec<CableType>,
    /// This and the next are by duct, and empty where no digging is paid.
    duct_rates: Vec<Rate>,
    digging: Vec<Cost>,
}

impl Prices {
    /// `scale_load` scales a cable's capacity. Call [`scale_digging`](Self::scale_digging) next.
    pub fn new(
        instance: &Instance,
        rules: &Rules,
        earlier: Option<&Design>,
        scale_load: impl Fn(f64) -> Load,
    ) -> Self {
        let ducts = instance.network().map_or(&[][..], |network| network.ducts());
        let digs = prices_digging(instance, rules);
        let built =
            earlier.filter(|_| digs).map(|it| Built::new(instance, rules, it)).unwrap_or_default();
        let straight = if instance.network().is_none() { rules.dig_price } else { None };
        let (every_link, new_link) = match straight.unwrap_or(0.0) {
            price if built.has_links() => (0.0, price),
            price => (price, 0.0),
        };
        let mut catalogue = cheapest_cables(rules, scale_load);
        catalogue.iter_mut().for_each(|cable| cable.rate.0 += every_link);
        let to_dig =
            |(index, duct)| if built.has_duct(index) { 0.0 } else { dig_price(rules, duct) };
        let mut duct_rates: Vec<Rate> = ducts.iter().enumerate().map(to_dig).map(Rate).collect();
        if duct_rates.iter().all(|rate| rate.0 == 0.0) {
            duct_rates = Vec::new();
        }
        let mut prices = Self {
            is_money: rules.is_priced(instance),
            unit: 1.0,
            built,
            new_link: Rate(new_link),
            catalogue,
            duct_rates,
            digging: Vec::new(),
        };
        prices.unit = match (prices.catalogue[0].rate.0, prices.highest_rate().0) {
            // Only groups cost anything, and one must outweigh the length of any design.
            (_, 0.0) if rules.group_cost > 0.0 => {
                let length = 2.0 * instance.places().len() as f64 * instance.metric().longest();
                rules.group_cost / length.max(1.0)
            }
            (_, 0.0) => 1.0,
            (least, most) if least < FREE_CABLE_RATIO * most => most,
            (least, _) => least,
        };
        let cable_rates = prices.catalogue.iter_mut().map(|cable| &mut cable.rate);
        for rate in cable_rates.chain(&mut prices.duct_rates).chain([&mut prices.new_link]) {
            rate.0 /= prices.unit;
        }
        prices
    }

    /// The same unit, with one cable at a rate of 1 and no digging.
    pub fn by_length(&self) -> Self {
        Self {
            built: Built::default(),
            new_link: Rate(0.0),
            catalogue: vec![CableType { capacity: Load(i64::MAX), rate: Rate(1.0), index: None }],
            duct_rates: Vec::new(),
            digging: Vec::new(),
            ..*self
        }
    }

    pub fn scale_digging(&mut self, instance: &Instance, scale: Scale) {
        let ducts = instance.network().map_or(&[][..], |network| network.ducts());
        let cost = |(duct, rate): (&Duct, &Rate)| rate.of(Length(scale.nearest(duct.length)));
        self.digging = ducts.iter().zip(&self.duct_rates).map(cost).collect();
    }

    /// Ascending in capacity and in rate. Without `--cables` there is one type.
    pub fn catalogue(&self) -> &[CableType] {
        &self.catalogue
    }

    /// The cheapest type that carries `load`, or else the largest.
    #[inline]
    pub fn cable_type(&self, load: Load) -> &CableType {
        let smaller = &self.catalogue[..self.catalogue.len() - 1];
        &self.catalogue[smaller.partition_point(|cable| cable.capacity < load)]
    }

    #[inline]
    pub fn cable(&self, load: Load) -> Rate {
        self.cable_type(load).rate
    }

    /// What is paid once if any link runs through this duct of the instance's network.
    #[inline]
    pub fn digging(&self, duct: usize) -> Cost {
        self.digging.get(duct).copied().unwrap_or_default()
    }

    /// Whether each link costs just its length, trenches along ducts aside.
    #[inline]
    pub fn is_uniform(&self) -> bool {
        matches!(self.catalogue[..], [CableType { rate: Rate(1.0), .. }])
            && self.new_link == Rate(0.0)
    }

    /// Whether a design costs just its length and its groups.
    pub fn are_lengths(&self) -> bool {
        self.is_uniform() && !self.has_digging()
    }

    /// Whether links of one length may differ in cost: by their load, or because some are built.
    #[inline]
    pub fn vary_by_link(&self) -> bool {
        self.catalogue.len() > 1 || self.new_link.0 > 0.0
    }

    /// What a link that the matrix rules out pays beyond its cable, so that no cheap or free cable
    /// makes it worth taking.
    pub fn missing_link(&self) -> Rate {
        if self.vary_by_link() { self.highest_rate() } else { Rate(0.0) }
    }

    pub fn has_digging(&self) -> bool {
        !self.duct_rates.is_empty()
    }

    /// No unit of a link's length costs more, its trench included.
    pub fn highest_rate(&self) -> Rate {
        let digging = self.duct_rates.iter().fold(self.new_link.0, |most, rate| most.max(rate.0));
        Rate(self.catalogue[self.catalogue.len() - 1].rate.0 + digging)
    }

    /// Whether whole lengths have whole costs.
    pub fn has_whole_rates(&self) -> bool {
        let cable_rates = self.catalogue.iter().map(|cable| &cable.rate);
        cable_rates.chain(&self.duct_rates).chain([&self.new_link]).all(|it| it.0.fract() == 0.0)
    }
}

impl Rules {
    /// Whether these rules or the ducts of `instance` give any price, so that costs are money.
    pub fn is_priced(&self, instance: &Instance) -> bool {
        self.cable_price.is_some() || !self.cables.is_empty() || prices_digging(instance, self)
    }
}

fn prices_digging(instance: &Instance, rules: &Rules) -> bool {
    let ducts = instance.network().map_or(&[][..], |network| network.ducts());
    rules.dig_price.is_some() || ducts.iter().any(|duct| duct.dig_price.is_some())
}

/// The money for digging a unit of this duct's length.
pub(super) fn dig_price(rules: &Rules, duct: &Duct) -> f64 {
    if duct.existing { 0.0 } else { duct.dig_price.or(rules.dig_price).unwrap_or(0.0) }
}

/// The cables that no other beats in both capacity and price, with their prices as rates.
fn cheapest_cables(rules: &Rules, scale_load: impl Fn(f64) -> Load) -> Vec<CableType> {
    if rules.cables.is_empty() {
        let rate = Rate(rules.cable_price.unwrap_or(1.0));
        return vec![CableType { capacity: Load(i64::MAX), rate, index: None }];
    }
    let mut cables: Vec<CableType> = (rules.cables.iter().enumerate())
        .map(|(index, cable)| CableType {
            capacity: scale_load(cable.capacity),
            rate: Rate(cable.price),
            index: Some(index),
        })
        .collect();
    cables.sort_by(|a, b| a.rate.0.total_cmp(&b.rate.0).then(b.capacity.cmp(&a.capacity)));
    cables.dedup_by(|dearer, cheaper| dearer.capacity <= cheaper.capacity);
    cables
}
