//! What a duct costs to dig when several rows or lines stand for it.

use crate::Duct;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Digging {
    existing: bool,
    price: Option<f64>,
}

impl Digging {
    pub fn of(duct: &Duct) -> Self {
        Self { existing: duct.existing, price: duct.dig_price }
    }

    /// A duct exists if either says so, and otherwise has the dearer of the prices that they state.
    pub fn and(self, other: Self) -> Self {
        let price = self.price.into_iter().chain(other.price).reduce(f64::max);
        Self { existing: self.existing || other.existing, price }
    }

    /// Whether one price has to give way to the other.
    pub fn disagrees_with(self, other: Self) -> bool {
        !self.existing && !other.existing && self.price != other.price
    }

    pub fn apply_to(self, duct: &mut Duct) {
        (duct.existing, duct.dig_price) = (self.existing, self.price);
    }
}

/// Makes `kept` stand for `other` too, and tells whether their prices disagreed.
pub(super) fn absorb(kept: &mut Duct, other: Digging) -> bool {
    let own = Digging::of(kept);
    own.and(other).apply_to(kept);
    own.disagrees_with(other)
}
