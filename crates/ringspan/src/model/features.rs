//! Which rules and prices a problem uses, and how far each solver supports them.
//!
//! Every solver, bound, ratio and hint declares its [`Support`] in a `match` over [`Feature`]
//! without a wildcard, so a new feature does not compile until each of them has answered.

use std::fmt;

/// A way in which a problem goes beyond one hub, a capacity and the sum of its links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    /// Links follow ducts. The matrix solvers then see shortest paths, or lower estimates of them.
    Ducts,
    /// The links of a ring may not share a duct. It comes only with [`Ducts`](Self::Ducts).
    DisjointRoutes,
    /// A hub ring of one site has one link.
    OneLoneLink,
    SiteLimit,
    LengthLimit,
    /// Some hub takes a limited number of groups.
    GroupLimit,
    GroupPrice,
    SeveralHubs,
    /// A group may be any 2-connected graph. This allows more designs, where most allow fewer.
    Mesh,
    /// The matrix rules some links out. The solvers see them at a prohibitive price.
    MissingLinks,
    /// The price of a link depends on its load.
    Cables,
    /// Some duct costs something to dig, which is paid once however many links share it.
    Trenches,
    /// Without ducts, the links of an earlier design need no digging, and others do.
    BuiltLinks,
    /// Cable costs nothing or next to nothing, so a link's length is no bound on its cost.
    FreeCable,
    /// The groups of an earlier design must stay.
    Keep,
    /// A hub ring may end at another hub. Like [`Mesh`](Self::Mesh), this allows more designs.
    Chains,
    /// It must. This comes only with [`Chains`](Self::Chains).
    DualHoming,
    /// One dig, or one shared risk, may cut several ducts.
    Separation,
    /// Links go round obstacles. Lengths are those of shortest paths.
    Area,
    /// Links bend round the places where they do not end, so they may be longer than planned.
    Clearance,
    /// Links may not cross. It comes only with [`Clearance`](Self::Clearance).
    NoCrossings,
}

/// The option that a user would know the feature by.
impl fmt::Display for Feature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Ducts => "--ducts",
            Self::DisjointRoutes => "--disjoint",
            Self::OneLoneLink => "--lone-links 1",
            Self::SiteLimit => "--max-sites",
            Self::LengthLimit => "--max-length",
            Self::GroupLimit => "--max-groups",
            Self::GroupPrice => "--group-cost",
            Self::SeveralHubs => "several hubs",
            Self::Mesh => "--mesh",
            Self::MissingLinks => "missing links",
            Self::Cables => "--cables",
            Self::Trenches | Self::BuiltLinks => "--dig-price",
            Self::FreeCable => "--cable-price 0",
            Self::Keep => "--keep",
            Self::Chains | Self::DualHoming => "--homing",
            Self::Separation => "--separation",
            Self::Area => "--area",
            Self::Clearance => "--clearance",
            Self::NoCrossings => "--no-crossings",
        })
    }
}

/// What the result of a solver, bound, ratio or hint is worth under a feature, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Support {
    /// It says nothing about the problem.
    Unsupported,
    /// It holds for an easier problem: a bound or a proof of impossibility stands, but a design
    /// may be invalid, and an optimum is only a lower bound.
    Relaxation,
    /// It holds for the problem itself. Only this may say "optimal" or "would work".
    Exact,
}

/// The features in use, in the order of their declaration.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features(Vec<Feature>);

impl Features {
    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    pub fn remove(&mut self, features: &[Feature]) {
        self.0.retain(|feature| !features.contains(feature));
    }

    /// The weakest answer to any feature in use.
    pub fn support(&self, answer: impl Fn(Feature) -> Support) -> Support {
        self.0.iter().copied().map(answer).min().unwrap_or(Support::Exact)
    }

    /// The first feature in use that gets [`Support::Unsupported`], to name in a message.
    pub fn unsupported(&self, answer: impl Fn(Feature) -> Support) -> Option<Feature> {
        self.0.iter().copied().find(|&feature| answer(feature) == Support::Unsupported)
    }
}

impl Extend<Feature> for Features {
    fn extend<I: IntoIterator<Item = Feature>>(&mut self, features: I) {
        self.0.extend(features);
    }
}
