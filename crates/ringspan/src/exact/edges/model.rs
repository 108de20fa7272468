//! A design as a choice of edges, and the linear constraints on that choice.
//!
//! A ring is a path of sites whose two ends hang on a *root*: the hub itself, or a gateway with its
//! spoke. A chain runs from one root to its *mate* at another hub, and each pair of hubs has two such
//! roots. A tree is directed away from the hub. In all three topologies the edges that enter a set
//! of sites then sum to at least [`EdgeModel::degree`] for each group that serves it.

use crate::exact::set::{Set, has, only};
use crate::exact::table::Table;
use crate::model::Ends;

/// A bound that leaves a row free: no sum of a design's edges comes near it.
pub(crate) const FREE: f64 = 1e4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A link between two sites that are no ring's gateway. In a tree, `from` is the parent.
    Link,
    /// One of the two links at a root, whose ring has two or more sites beside it.
    RootLink,
    /// Both links at a root, to the only site beside it.
    DoubleLink,
    /// The missing ring of a gateway that is alone.
    Lone,
    /// The opening of a group at a root: its price, and the spoke of a gateway.
    Open,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub kind: Kind,
    pub cost: i64,
    /// An index into [`EdgeModel::roots`], unless this is a [`Kind::Link`].
    pub root: u32,
    pub(super) from: Option<u8>,
    pub(super) to: Option<u8>,
    /// What the edge counts on entering a set at `to`, and at `from`.
    pub forward: i8,
    pub backward: i8,
}

impl Edge {
    pub fn from(&self) -> Option<usize> {
        self.from.map(usize::from)
    }

    pub fn to(&self) -> Option<usize> {
        self.to.map(usize::from)
    }

    /// Whether `from` is in the set, and whether `to` is.
    #[inline]
    pub fn ends_in(&self, set: Set) -> (bool, bool) {
        let inside = |end: Option<u8>| end.is_some_and(|site| has(&set, site.into()));
        (inside(self.from), inside(self.to))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub hub: usize,
    /// The root at which its groups end: itself, unless they are chains. Of the two roots of a
    /// chain, the lesser has the edges that belong to both.
    pub mate: u32,
    pub gateway: Option<usize>,
    /// The other sites that its groups may hold.
    pub reachable: Set,
}

/// A weighted sum of edges.
#[derive(Clone, Debug)]
pub(crate) enum Expression {
    /// What enters a set, δ(S).
    Entering(Set),
    /// The degrees of a set's sites, less what enters it: the edges of E(S).
    Inside(Set),
    GroupsAt {
        hub: usize,
    },
    /// The groups whose gateway is in the set; for hub rings, all groups.
    Gateways(Set),
    /// The ends at a root, less two for each ring there or one for each chain.
    Balance {
        root: u32,
    },
    /// Edges by index, in order.
    Terms(Vec<(u32, i32)>),
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub sum: Expression,
    pub lower: f64,
    pub upper: f64,
    /// A cut holds for every design, so it may be dropped.
    pub is_cut: bool,
}

impl Constraint {
    /// A rule of the problem or a branching constraint, which must stay.
    pub fn rule(sum: Expression, lower: f64, upper: f64) -> Self {
        Self { sum, lower, upper, is_cut: false }
    }

    /// A cut, which may be dropped.
    pub fn at_most(sum: Expression, most: i32) -> Self {
        Self { sum, lower: f64::NEG_INFINITY, upper: most.into(), is_cut: true }
    }
}

/// The value of each edge in a fractional design; those left out are zero.
pub(crate) type Point = [(u32, f64)];

pub(crate) struct EdgeModel<'a> {
    pub table: &'a Table,
    pub roots: Vec<Root>,
    pub edges: Vec<Edge>,
}

impl EdgeModel<'_> {
    /// What enters each site.
    pub fn degree(&self) -> i32 {
        self.table.topology.connectivity() as i32
    }

    #[inline]
    pub fn mate(&self, root: u32) -> u32 {
        self.roots[root as usize].mate
    }

    /// The hubs of a group that starts at `root`.
    #[inline]
    pub fn ends(&self, root: u32) -> Ends {
        let [first, last] = [root, self.mate(root)].map(|root| self.roots[root as usize].hub);
        Ends { first, last }
    }

    #[inline]
    pub fn coefficient(&self, sum: &Expression, index: u32) -> i32 {
        let edge = &self.edges[index as usize];
        match *sum {
            Expression::Entering(set) => match edge.ends_in(set) {
                (false, true) => edge.forward.into(),
                (true, false) => edge.backward.into(),
                _ => 0,
            },
            Expression::Inside(set) if edge.ends_in(set) == (true, true) => {
                (edge.forward + edge.backward).into()
            }
            Expression::Inside(_) => 0,
            Expression::GroupsAt { hub } => {
                (edge.kind == Kind::Open && self.ends(edge.root).hubs().any(|it| it == hub)).into()
            }
            Expression::Gateways(set) => {
                (edge.kind == Kind::Open && edge.to().is_none_or(|site| has(&set, site))).into()
            }
            Expression::Balance { root } => {
                let mate = self.mate(root);
                let ends =
                    if edge.root != root.min(mate) { 0 } else { 1 + i32::from(mate == root) };
                match edge.kind {
                    Kind::Link => 0,
                    Kind::RootLink => (edge.root == root).into(),
                    Kind::DoubleLink | Kind::Lone => ends,
                    Kind::Open => -ends,
                }
            }
            Expression::Terms(ref terms) => {
                terms.binary_search_by_key(&index, |term| term.0).map_or(0, |at| terms[at].1)
            }
        }
    }

    pub fn value(&self, sum: &Expression, point: &Point) -> f64 {
        point.iter().map(|&(edge, value)| f64::from(self.coefficient(sum, edge)) * value).sum()
    }

    /// The degree constraints, and the quota of each hub.
    pub fn rules(&self) -> Vec<Constraint> {
        let degree = f64::from(self.degree());
        let served = (0..self.table.sites)
            .map(|site| Constraint::rule(Expression::Entering(only(site)), degree, degree));
        let quotas = self.table.hubs().filter_map(|hub| {
            let quota = self.table.quotas[hub]? as f64;
            Some(Constraint::rule(Expression::GroupsAt { hub }, f64::NEG_INFINITY, quota))
        });
        served.chain(quotas).collect()
    }

    /// All groups together are no longer than their limits together. Lengths are rounded down to
    /// parts of the limit, which keeps the coefficients small.
    pub fn length_rule(&self) -> Option<Constraint> {
        const PARTS: i128 = 1000;
        let most = i128::from(self.table.limits.length().filter(|most| most.0 > 0)?.0);
        let term = |(index, edge): (u32, &Edge)| {
            let groups = i64::from(edge.kind == Kind::Open);
            let length = i128::from(edge.cost - groups * self.table.group_cost);
            (index, (length * PARTS / most - i128::from(groups) * PARTS) as i32)
        };
        let terms = (0..).zip(&self.edges).map(term).collect();
        Some(Constraint::rule(Expression::Terms(terms), f64::NEG_INFINITY, 0.0))
    }

    /// The most times that a design uses the edge.
    pub fn upper_bound(&self, edge: &Edge) -> f64 {
        if edge.kind == Kind::Open && edge.to.is_none() { self.table.sites as f64 } else { 1.0 }
    }
}
