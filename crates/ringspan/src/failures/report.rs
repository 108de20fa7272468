//! Single failures and their effects, as callers see them.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize, Serializer};

/// A deep tree's failures cut off quadratically many sites in all, so JSON names only so many.
const MAX_NAMED: usize = 1_000_000;

/// Something that can fail.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Element {
    /// One cable; its twin in a doubled link stays up.
    Link {
        /// The id of one end.
        from: String,
        /// The id of the other end.
        to: String,
    },
    /// A site, with all its links.
    Site {
        /// Its id.
        id: String,
    },
    /// A hub, with all its spokes.
    Hub {
        /// Its id.
        id: String,
    },
    /// A duct, with every link in it.
    Duct {
        /// Its id, which the other parts of a street may share.
        id: String,
        /// The id of the junction at one end.
        from: String,
        /// The id of the junction at the other end.
        to: String,
        /// How many links run through it.
        links: usize,
    },
    /// One dig, with every duct that it touches; [`Failure::at`] is its centre. The sites near
    /// which it is exempt do not count among those that it cuts off.
    Dig {
        /// The id of a junction near it.
        near: String,
        /// The ids of those ducts that hold a link.
        ducts: Vec<String>,
    },
    /// All ducts that share a [risk](crate::Duct::risks).
    Risk {
        /// Its name.
        name: String,
    },
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Link { from, to } => format!("link {from} - {to}"),
            Self::Site { id } => format!("site {id}"),
            Self::Hub { id } => format!("hub {id}"),
            Self::Duct { id, from, to, .. } => format!("duct {id} ({from} - {to})"),
            Self::Dig { near, .. } => format!("dig near {near}"),
            Self::Risk { name } => format!("risk {name}"),
        })
    }
}

/// One failure and its effect. A failed site does not count among those that it cuts off.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// What fails.
    #[serde(flatten)]
    pub element: Element,
    /// How many sites lose the hub.
    pub sites: usize,
    /// The sum of their demands.
    pub demand: f64,
    /// The centre of a dig, as `[x, y]` or `[lon, lat]`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<[f64; 2]>,
    /// For a hub, in a design where some group has two: what each other hub then serves. Among over
    /// 100 hubs, only those that share a group with it are listed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub takeovers: Vec<Takeover>,
    /// Where they stand in [`Failures::order`].
    #[serde(skip)]
    pub ranges: Vec<Range<usize>>,
}

impl Failure {
    /// Of the hubs that take over any demand, the one that then serves most.
    pub fn busiest_takeover(&self) -> Option<&Takeover> {
        let taking = self.takeovers.iter().filter(|takeover| takeover.demand > 0.0);
        taking.min_by(|a, b| b.load.total_cmp(&a.load))
    }
}

/// What one hub serves while another is down. A chain whose hubs both work counts half at each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Takeover {
    /// The id of the hub that still works.
    pub hub: String,
    /// The whole demand of the chains between it and the failed hub, which it now serves alone.
    pub demand: f64,
    /// All the demand that it then serves.
    pub load: f64,
    /// All that it serves when nothing fails.
    pub usual_load: f64,
}

/// Every single failure of a design.
///
/// In JSON each failure has its `ranges` as `[start, end)` pairs, and the ids in them as `cut_off`.
/// Where that would take over a million ids in all, each `cut_off` stops at the same length.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Failures {
    /// Worst first: by demand cut off, then by sites. The harmless ones come last.
    pub failures: Vec<Failure>,
    /// The ids of the served sites, so ordered that those which fail together stand together.
    pub order: Vec<String>,
    /// The ids of sites that have no way to a hub even without a failure; none in a valid design.
    pub unserved: Vec<String>,
}

impl Failures {
    /// The ids of the sites that one of these failures cuts off.
    pub fn cut_off<'a>(&'a self, failure: &'a Failure) -> impl Iterator<Item = &'a str> {
        failure.ranges.iter().flat_map(|range| &self.order[range.clone()]).map(String::as_str)
    }

    /// The worst failure of anything but a hub, unless none of those cuts off a site.
    pub fn worst_below_hubs(&self) -> Option<&Failure> {
        let mut harmful = self.failures.iter().take_while(|failure| failure.sites > 0);
        harmful.find(|failure| !matches!(failure.element, Element::Hub { .. }))
    }

    /// The worst loss of a hub, even if that cuts off nobody. Among equals it is the one that leaves
    /// the greatest load on a hub that takes over.
    pub fn worst_of_hubs(&self) -> Option<&Failure> {
        let load = |it: &Failure| it.busiest_takeover().map_or(0.0, |takeover| takeover.load);
        let hubs = self.failures.iter().filter(|it| matches!(it.element, Element::Hub { .. }));
        hubs.min_by(|a, b| {
            b.demand
                .total_cmp(&a.demand)
                .then(b.sites.cmp(&a.sites))
                .then(load(b).total_cmp(&load(a)))
        })
    }

    /// The most ids that each failure may name, so that all together stay within [`MAX_NAMED`].
    pub(super) fn max_named_each(&self) -> usize {
        let total =
            |each| self.failures.iter().map(|failure| failure.sites.min(each)).sum::<usize>();
        if total(usize::MAX) <= MAX_NAMED {
            return usize::MAX;
        }
        let mut powers_of_ten = (0..=MAX_NAMED.ilog10()).rev().map(|power| 10usize.pow(power));
        powers_of_ten.find(|&each| total(each) <= MAX_NAMED).unwrap_or(0)
    }
}

impl Serialize for Failures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'a> {
            #[serde(flatten)]
            failure: &'a Failure,
            cut_off: Vec<&'a str>,
            ranges: Vec<[usize; 2]>,
        }
        #[derive(Serialize)]
        struct Report<'a> {
            #[serde(serialize_with = "entries")]
            failures: &'a Failures,
            order: &'a [String],
            unserved: &'a [String],
        }
        fn entries<S: Serializer>(all: &Failures, serializer: S) -> Result<S::Ok, S::Error> {
            let most = all.max_named_each();
            serializer.collect_seq(all.failures.iter().map(|failure| Entry {
                failure,
                cut_off: all.cut_off(failure).take(most).collect(),
                ranges: failure.ranges.iter().map(|range| [range.start, range.end]).collect(),
            }))
        }
        Report { failures: self, order: &self.order, unserved: &self.unserved }
            .serialize(serializer)
    }
}
