//! What makes a design valid.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::cable::Cable;
use super::named::named_enum;
use super::place::LARGEST_NUMBER;
use super::topology::Topology;
use crate::Error;

named_enum! {
    /// What the links of one ring may not share along ducts.
    Disjoint, "kind of disjointness" {
        /// No duct is used twice, unless it is a bridge of the network.
        #[default]
        Ducts = "ducts" | "duct",
        /// Nor is a junction passed twice, unless it is a cut vertex of the network.
        Junctions = "junctions" | "junction",
        /// Every link takes a shortest path, so one cut may break a ring twice.
        None = "none",
    }
}

named_enum! {
    /// Where a hub ring ends.
    Homing, "homing" {
        /// At the hub where it began.
        #[default]
        Single = "single",
        /// At another hub, so that its sites survive the loss of either.
        Dual = "dual",
        /// Wherever is cheapest.
        Any = "any",
    }
}

impl Homing {
    fn is_single(&self) -> bool {
        *self == Self::Single
    }
}

/// The rules that a design must meet. Start from [`Rules::default`] and set fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Rules {
    /// The shape of each group.
    pub topology: Topology,
    /// The most demand in one group. Needed unless the instance has one, which it overrides.
    pub capacity: Option<f64>,
    /// Lets a group be any 2-connected graph instead of a ring.
    pub mesh: bool,
    /// The links of a hub ring with one site: 2, or 1 for the paper's unprotected price.
    pub lone_links: u8,
    /// The most sites in one group.
    pub max_sites: Option<usize>,
    /// The most that a group's links may sum to, spokes included.
    pub max_length: Option<f64>,
    /// The most groups at each hub that has no limit of its own.
    pub max_groups: Option<usize>,
    /// A fixed price for each group, in the unit of cost.
    pub group_cost: f64,
    /// Only along ducts, where it is [`Disjoint::Ducts`] unless set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub disjoint: Option<Disjoint>,
    /// For hub rings only.
    #[serde(skip_serializing_if = "Homing::is_single")]
    pub homing: Homing,
    /// Along ducts: one dig cuts every duct that a circle this wide touches. It is in metres on the
    /// Earth, and otherwise in the unit of the positions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separation: Option<f64>,
    /// On open ground: links meet only at a place where they end, and keep the clearance.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_crossings: bool,
    /// On open ground: how far a link stays from each place where it does not end. Under
    /// [`no_crossings`](Self::no_crossings) it is 1 unless set, or less among places that lie closer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clearance: Option<f64>,
    /// For each unit of length of each link; 1 unless set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cable_price: Option<f64>,
    /// In place of one price: each link gets the cheapest of these that carries the most it must,
    /// whole or after any one cut. The capacity is then that of the largest unless set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cables: Vec<Cable>,
    /// For each unit of length of each duct that holds any cable, paid once; 0 unless set. A duct's
    /// own price overrides it. Without ducts, each link is a trench of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dig_price: Option<f64>,
    /// A label for money.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            topology: Topology::default(),
            capacity: None,
            mesh: false,
            lone_links: 2,
            max_sites: None,
            max_length: None,
            max_groups: None,
            group_cost: 0.0,
            disjoint: None,
            homing: Homing::Single,
            separation: None,
            no_crossings: false,
            clearance: None,
            cable_price: None,
            cables: Vec::new(),
            dig_price: None,
            currency: None,
        }
    }
}

impl Rules {
    /// What the largest of the [`cables`](Self::cables) carries.
    pub(crate) fn largest_cable(&self) -> Option<f64> {
        self.cables.iter().map(|cable| cable.capacity).reduce(f64::max)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let amounts = [
            ("--capacity", self.capacity),
            ("--max-length", self.max_length),
            ("--group-cost", Some(self.group_cost)),
            ("--separation", self.separation),
            ("--clearance", self.clearance),
            ("--cable-price", self.cable_price),
            ("--dig-price", self.dig_price),
        ];
        for (option, amount) in amounts {
            if let Some(amount) = amount.filter(|amount| !(0.0..=LARGEST_NUMBER).contains(amount)) {
                return Err(Error::Input(format!(
                    "{option} is {amount:?}; give a number from 0 to {LARGEST_NUMBER:e}"
                )));
            }
        }
        self.check_cables()?;
        let fault = if self.capacity == Some(0.0) {
            "--capacity is 0; give the most demand that one group may carry"
        } else if self.max_sites == Some(0) {
            "--max-sites is 0; a group holds at least 1 site"
        } else if !matches!(self.lone_links, 1 | 2) {
            "--lone-links must be 1 or 2"
        } else if self.homing != Homing::Single && !self.topology.through_hub() {
            "--homing says where a hub ring ends; add --topology hub-ring, or give --homing single"
        } else {
            return Ok(());
        };
        Err(Error::Input(fault.into()))
    }

    fn check_cables(&self) -> Result<(), Error> {
        let mut names = FxHashSet::default();
        for Cable { name, capacity, price } in &self.cables {
            let fault = if !(f64::MIN_POSITIVE..=LARGEST_NUMBER).contains(capacity) {
                format!("has the capacity {capacity:?}; give one above 0, up to {LARGEST_NUMBER:e}")
            } else if !(0.0..=LARGEST_NUMBER).contains(price) {
                format!("has the price {price:?}; give one from 0 to {LARGEST_NUMBER:e}")
            } else if !names.insert(name) {
                "stands twice in the catalogue; give each type a name of its own".to_owned()
            } else {
                continue;
            };
            return Err(Error::Input(format!("the cable `{name}` {fault}")));
        }
        let Some(largest) = self.largest_cable() else { return Ok(()) };
        let fault = if let Some(capacity) = self.capacity.filter(|&capacity| capacity > largest) {
            format!(
                "--capacity is {capacity}, but a spoke carries its whole group and the largest of \
                 --cables carries {largest}; give --capacity {largest} or less, or add a larger cable"
            )
        } else if self.cable_price.is_some() {
            "--cable-price and --cables both price the cable; give one of them".to_owned()
        } else if self.mesh && self.topology.has_rings() {
            "a mesh can carry its demand in many ways, so --cables cannot size its links; leave \
             out --mesh, or give one --cable-price"
                .to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Input(fault))
    }
}
