//! Proves the best way to grow a network under `keep`, where there are few new sites.

use super::claims::Claims;
use crate::bound::Held;
use crate::budget::Budget;
use crate::exact::mesh::MAX_SITES;
use crate::exact::{kept, priced};
use crate::model::{Draft, Feature, Problem, Support};
use crate::{Error, Method, Options, feasibility, growth, schedule};

/// A proof of up to this many steps takes no noticeable time, and is tried whatever the method.
const QUICK_STEPS: f64 = 2e7;

/// What trying every way to place the new sites showed.
pub(super) enum Growth {
    Optimal(Draft),
    Impossible,
    Unknown,
}

/// Tries every way to add the new sites to `earlier`, if that is quick or the method is `exact`.
pub(super) fn prove(
    problem: &Problem,
    options: &Options,
    earlier: Option<&Draft>,
    claims: &mut Claims,
    budget: &Budget,
) -> Growth {
    let Some((held, start)) = earlier.zip(options.start.as_ref()).filter(|_| options.keep) else {
        return Growth::Unknown;
    };
    let exact = options.method == Method::Exact;
    let by_length = problem.prices.is_uniform();
    let support = problem.features.support(if by_length { kept::support } else { priced::support });
    let solve = if by_length { kept::solve } else { priced::solve };
    let is_quick = || match by_length && !problem.features.has(Feature::Chains) {
        true => kept::steps(problem, held) <= QUICK_STEPS,
        false => priced::is_quick(problem, held),
    };
    let worth_trying = support != Support::Unsupported
        && (exact || is_quick())
        && problem.instance.metric().paths().is_none()
        && growth::fixes_every_shape(problem, start);
    match worth_trying.then(|| solve(problem, held, &budget.take(schedule::GROWTH_PROOF))) {
        Some(Ok(Some(draft))) => {
            claims.record_optimum(support, draft.cost(problem));
            Growth::Optimal(draft)
        }
        Some(Ok(None)) => Growth::Impossible,
        _ => {
            claims.warnings.extend(exact.then(|| {
                let sites = match (by_length, problem.topology.has_rings()) {
                    (true, _) => format!("{MAX_SITES} new sites"),
                    (false, true) => format!("{} new sites", priced::MAX_SITES),
                    (false, false) => format!(
                        "{} sites, counting the new ones and any one tree's,",
                        priced::MAX_SITES
                    ),
                };
                format!(
                    "`exact` proved nothing under --keep, where it takes rings or trees of the \
                     same topology, no ducts, at most {sites} and enough time; \
                     this design comes from the search"
                )
            }));
            Growth::Unknown
        }
    }
}

/// What a bound may take as given about the `held` groups.
pub(super) fn held<'a>(
    problem: &Problem,
    options: &Options,
    held: Option<&'a Draft>,
) -> Option<Held<'a>> {
    let (draft, start) = held.zip(options.start.as_ref())?;
    Some(Held { draft, is_ordered: growth::fixes_every_shape(problem, start) })
}

impl Growth {
    /// The error for a search that got no nearer than `closest`.
    pub fn refusal(&self, problem: &Problem, closest: &Draft) -> Error {
        match self {
            Self::Impossible => feasibility::refute(problem, closest),
            _ => feasibility::explain(problem, closest),
        }
    }
}
