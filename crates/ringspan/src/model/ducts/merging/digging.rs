//! What a duct costs to dig, and the risks that it shares, when several rows or lines stand for it.

use crate::Duct;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Digging {
    existing: bool,
    price: Option<f64>,
    risks: Vec<String>,
}

impl Digging {
    pub fn of(duct: &Duct) -> Self {
        Self { existing: duct.existing, price: duct.dig_price, risks: duct.risks.clone() }
    }

    /// A duct exists if either says so, and otherwise has the dearer of the prices that they state.
    /// It has the risks of both.
    pub fn add(&mut self, other: &Self) {
        self.price = self.price.into_iter().chain(other.price).reduce(f64::max);
        self.existing |= other.existing;
        add_risks(&mut self.risks, &other.risks);
    }

    /// Whether one price has to give way to the other.
    pub fn disagrees_with(&self, other: &Self) -> bool {
        !self.existing && !other.existing && self.price != other.price
    }

    pub fn apply_to(self, duct: &mut Duct) {
        (duct.existing, duct.dig_price, duct.risks) = (self.existing, self.price, self.risks);
    }
}

/// Makes `kept` stand for `other` too, and tells whether their prices disagreed.
pub(super) fn absorb(kept: &mut Duct, other: &Digging) -> bool {
    let risks = std::mem::take(&mut kept.risks);
    let mut own = Digging { risks, ..Digging::of(kept) };
    let disagree = own.disagrees_with(other);
    own.add(other);
    own.apply_to(kept);
    disagree
}

/// Adds those of `others` that `risks` lacks, and keeps them in order if they are.
pub(super) fn add_risks(risks: &mut Vec<String>, others: &[String]) {
    for risk in others {
        if let Err(at) = risks.binary_search(risk) {
            risks.insert(at, risk.clone());
        }
    }
}
