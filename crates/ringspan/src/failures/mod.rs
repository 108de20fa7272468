//! Who loses the hub when one link, site, hub or duct fails.

mod dependence;
mod ducts;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize, Serializer};

use crate::error::list_some;
use crate::model::Problem;
use crate::model::place::LARGEST_NUMBER;
use crate::verify::wiring::Wire;
use crate::{Design, Error, Instance, Rules};
use dependence::Dependence;

/// A deep tree's failures cut off quadratically many sites in all, so JSON names only so many.
const MOST_NAMED: usize = 1_000_000;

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
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            Self::Link { from, to } => format!("link {from} - {to}"),
            Self::Site { id } => format!("site {id}"),
            Self::Hub { id } => format!("hub {id}"),
            Self::Duct { id, from, to, .. } => format!("duct {id} ({from} - {to})"),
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
    /// Where they stand in [`Failures::order`].
    #[serde(skip)]
    pub ranges: Vec<Range<usize>>,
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

    /// The most ids that each failure may name, so that all together stay within [`MOST_NAMED`].
    fn most_named_each(&self) -> usize {
        let total =
            |each| self.failures.iter().map(|failure| failure.sites.min(each)).sum::<usize>();
        if total(usize::MAX) <= MOST_NAMED {
            return usize::MAX;
        }
        let mut powers_of_ten = (0..=MOST_NAMED.ilog10()).rev().map(|power| 10usize.pow(power));
        powers_of_ten.find(|&each| total(each) <= MOST_NAMED).unwrap_or(0)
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
            let most = all.most_named_each();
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

/// Fails each link, site and hub of `design` in turn, in near-linear time in all. Along ducts,
/// it also cuts each duct that holds a link.
///
/// It looks at the links alone, so the design need not meet its rules.
///
/// # Errors
///
/// [`Error::Input`] if a link names a place that the instance lacks, or has no route through
/// its ducts.
pub fn failures(instance: &Instance, design: &Design) -> Result<Failures, Error> {
    // Only the demands are needed, and those do not depend on the rules.
    let problem =
        Problem::new(instance, &Rules { capacity: Some(LARGEST_NUMBER), ..Rules::default() })?;
    let wires = Wire::all_of(instance, design);
    check_ids(instance, design, &wires)?;
    let dependence = Dependence::new(&problem, &wires);

    let id = |node| problem.id(node).to_owned();
    let of_hub = |hub| dependence.failure(Element::Hub { id: id(hub) }, [dependence.on_place(hub)]);
    let of_site =
        |site| dependence.failure(Element::Site { id: id(site) }, [dependence.on_place(site)]);
    let of_link = |(index, wire): (usize, &Wire)| {
        let [from, to] = wire.ends().map(id);
        dependence.failure(Element::Link { from, to }, [dependence.on_wire(index)])
    };
    let mut failures: Vec<Failure> = (problem.hubs().into_par_iter().map(of_hub))
        .chain(wires.par_iter().enumerate().map(of_link))
        .chain(problem.sites().into_par_iter().map(of_site))
        .collect();
    failures.extend(ducts::cuts(instance, design, &dependence)?);
    failures.par_sort_by(|a, b| b.demand.total_cmp(&a.demand).then(b.sites.cmp(&a.sites)));
    Ok(Failures {
        failures,
        order: dependence.order().iter().map(|&site| id(site)).collect(),
        unserved: problem.sites().filter(|&site| !dependence.serves(site)).map(id).collect(),
    })
}

fn check_ids(instance: &Instance, design: &Design, wires: &[Wire]) -> Result<(), Error> {
    let links = || design.groups.iter().flat_map(|group| &group.links);
    if links().count() == wires.len() {
        return Ok(());
    }
    let ids = links().flat_map(|link| [&link.from, &link.to]);
    let mut unknown: Vec<&String> = ids.filter(|id| instance.index_of(id).is_none()).collect();
    unknown.sort_unstable();
    unknown.dedup();
    if unknown.is_empty() {
        return Ok(());
    }
    Err(Error::Input(format!(
        "the design links {}, which the input lacks; give the input that it was made for",
        list_some(unknown.iter().map(|id| format!("`{id}`")))
    )))
}
