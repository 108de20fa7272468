//! The error for a run that ends without a design.

use super::breach::{Account, breaches};
use crate::Error;
use crate::construct::lone_group;
use crate::model::{Draft, DraftGroup, Feature, Problem, Support};

/// Whether the closest draft becomes a valid design once the limits admit it.
fn support(feature: Feature) -> Support {
    use Feature::*;
    match feature {
        OneLoneLink | SiteLimit | LengthLimit | GroupLimit | GroupPrice | Cables | Trenches
        | BuiltLinks | FreeCable | SeveralHubs | Mesh | Keep => Support::Exact,
        // The links of the draft may be longer on their routes, or not exist.
        Ducts | MissingLinks | DisjointRoutes => Support::Relaxation,
        Chains | DualHoming => Support::Exact,
        Area => Support::Exact,
        Separation => Support::Relaxation,
        Clearance | NoCrossings => Support::Relaxation,
    }
}

/// Says that the search found no design, and how near `closest`, its least bad draft, came.
pub(crate) fn explain(problem: &Problem, closest: &Draft) -> Error {
    Error::NotFound(format!(
        "{}; more time or another --seed may find a design under the rules as they are",
        nearest_miss(problem, closest).unwrap_or_else(|| "no design met the rules".into())
    ))
}

/// As [`explain`], where an exact method has ruled out every design.
pub(crate) fn refute(problem: &Problem, closest: &Draft) -> Error {
    let miss = nearest_miss(problem, closest).unwrap_or_else(|| "ease one of them".into());
    Error::Impossible(format!("an exhaustive search shows that no design meets the rules; {miss}"))
}

/// The rules that `closest` breaks, and the values that would admit it. Sites that it leaves out
/// are taken as groups of their own.
fn nearest_miss(problem: &Problem, closest: &Draft) -> Option<String> {
    let mut placed = vec![false; problem.nodes().len()];
    closest.groups.iter().flat_map(|group| &group.sites).for_each(|&site| placed[site] = true);
    let alone = |site| lone_group(problem, site);
    let left_out: Vec<DraftGroup> = problem.sites().filter(|&s| !placed[s]).map(alone).collect();
    let groups: Vec<&DraftGroup> = closest.groups.iter().chain(&left_out).collect();
    let breaches = breaches(problem, &groups, true);
    let Account { faults, values } = Account::of(&breaches);
    (!breaches.is_empty()).then(|| match problem.features.support(support) {
        Support::Exact => format!("the closest design found breaks {faults}; {values} would work"),
        _ => format!("the closest plan found breaks {faults}; try at least {values}"),
    })
}
