//! A design as a choice of *pieces*, and the linear constraints on that choice.
//!
//! A ring is a path of sites whose two ends hang on a *root*: the hub itself, or a gateway with
//! its spoke. A tree is directed away from the hub. In all three topologies the pieces that enter
//! a set of sites then sum to at least [`Pieces::degree`] for each group that serves it.

mod branching;
mod build;
mod capacity;
mod decode;
mod paths;

pub(super) use branching::strongest_split;
pub(super) use decode::Decoded;

use super::set::{Set, has, only};
use super::table::Table;
use crate::model::Topology;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A link between two sites that are no ring's gateway. In a tree, `from` is the parent.
    Link,
    /// One of the two links at a root, whose ring has two or more sites beside it.
    End,
    /// Both links at a root, to the only site beside it.
    Doubled,
    /// The missing ring of a gateway that is alone.
    Lone,
    /// A group at a root: its price, and the spoke of a gateway.
    Open,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub kind: Kind,
    pub cost: i64,
    /// An index into [`Pieces::roots`], unless this is a [`Kind::Link`].
    pub root: u32,
    from: Option<u8>,
    to: Option<u8>,
    /// What the piece counts on entering a set at `to`, and at `from`.
    forward: i8,
    backward: i8,
}

impl Piece {
    pub fn from(&self) -> Option<usize> {
        self.from.map(usize::from)
    }

    pub fn to(&self) -> Option<usize> {
        self.to.map(usize::from)
    }

    /// Whether `from` is in the set, and whether `to` is.
    #[inline]
    fn ends_in(&self, set: Set) -> (bool, bool) {
        let inside = |end: Option<u8>| end.is_some_and(|site| has(set, site.into()));
        (inside(self.from), inside(self.to))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Root {
    pub hub: usize,
    pub gateway: Option<usize>,
    /// The other sites that its groups may hold.
    pub reach: Set,
}

/// A weighted sum of pieces.
#[derive(Clone, Debug)]
pub(super) enum Sum {
    Entering(Set),
    /// The degrees of a set's sites, less what enters it.
    Inside(Set),
    GroupsAt {
        hub: usize,
    },
    /// The groups whose gateway is in the set; for hub rings, all groups.
    Gateways(Set),
    /// The ring ends at a root, less two for each group there.
    Balance {
        root: u32,
    },
    /// Pieces by index, in order.
    Listed(Vec<(u32, i32)>),
}

#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub sum: Sum,
    pub lower: f64,
    pub upper: f64,
    /// A cut holds for every design, so it may be dropped.
    pub is_cut: bool,
}

impl Constraint {
    /// A rule of the problem or a side of a split, which must stay.
    pub fn rule(sum: Sum, lower: f64, upper: f64) -> Self {
        Self { sum, lower, upper, is_cut: false }
    }

    /// A cut.
    fn at_most(sum: Sum, most: i32) -> Self {
        Self { sum, lower: f64::NEG_INFINITY, upper: most.into(), is_cut: true }
    }
}

/// The value of each piece in a fractional design; those left out are zero.
pub(super) type Point = [(u32, f64)];

pub(super) struct Pieces<'a> {
    pub table: &'a Table,
    pub roots: Vec<Root>,
    pub all: Vec<Piece>,
}

impl Pieces<'_> {
    /// What enters each site.
    pub fn degree(&self) -> i32 {
        if self.table.topology == Topology::Tree { 1 } else { 2 }
    }

    #[inline]
    pub fn coefficient(&self, sum: &Sum, index: u32) -> i32 {
        let piece = &self.all[index as usize];
        match *sum {
            Sum::Entering(set) => match piece.ends_in(set) {
                (false, true) => piece.forward.into(),
                (true, false) => piece.backward.into(),
                _ => 0,
            },
            Sum::Inside(set) if piece.ends_in(set) == (true, true) => {
                (piece.forward + piece.backward).into()
            }
            Sum::Inside(_) => 0,
            Sum::GroupsAt { hub } => {
                (piece.kind == Kind::Open && self.roots[piece.root as usize].hub == hub).into()
            }
            Sum::Gateways(set) => {
                (piece.kind == Kind::Open && piece.to().is_none_or(|site| has(set, site))).into()
            }
            Sum::Balance { root } => match piece.kind {
                Kind::End if piece.root == root => 1,
                Kind::Doubled | Kind::Lone if piece.root == root => 2,
                Kind::Open if piece.root == root => -2,
                _ => 0,
            },
            Sum::Listed(ref terms) => {
                terms.binary_search_by_key(&index, |term| term.0).map_or(0, |at| terms[at].1)
            }
        }
    }

    pub fn value(&self, sum: &Sum, point: &Point) -> f64 {
        point.iter().map(|&(piece, value)| f64::from(self.coefficient(sum, piece)) * value).sum()
    }

    /// Each site is served once, and each hub keeps to its quota.
    pub fn rules(&self) -> Vec<Constraint> {
        let degree = f64::from(self.degree());
        let served = (0..self.table.sites)
            .map(|site| Constraint::rule(Sum::Entering(only(site)), degree, degree));
        let quotas = self.table.hubs().filter_map(|hub| {
            Some(Constraint::rule(
                Sum::GroupsAt { hub },
                f64::NEG_INFINITY,
                self.table.quotas[hub]? as f64,
            ))
        });
        served.chain(quotas).collect()
    }

    /// All groups together are no longer than their limits together. Lengths are rounded down to
    /// parts of the limit, which keeps the coefficients small.
    pub fn length_rule(&self) -> Option<Constraint> {
        const PARTS: i128 = 1000;
        let most = i128::from(self.table.max_length.filter(|&most| most > 0)?);
        let term = |(index, piece): (u32, &Piece)| {
            let groups = i64::from(piece.kind == Kind::Open);
            let length = i128::from(piece.cost - groups * self.table.group_cost);
            (index, (length * PARTS / most - i128::from(groups) * PARTS) as i32)
        };
        Some(Constraint::rule(
            Sum::Listed((0..).zip(&self.all).map(term).collect()),
            f64::NEG_INFINITY,
            0.0,
        ))
    }

    /// The most times that a design uses the piece.
    pub fn most(&self, piece: &Piece) -> f64 {
        if piece.kind == Kind::Open && piece.to.is_none() { self.table.sites as f64 } else { 1.0 }
    }
}
