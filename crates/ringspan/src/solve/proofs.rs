//! `--method exact` for rings and trees: a short search for a good design, then the proof.

use super::phases::Claims;
use crate::budget::Budget;
use crate::graph::Survey;
use crate::model::{Draft, Problem};
use crate::{Error, Method, Options, exact, search};

/// Search steps for each site before a proof. They usually find the optimum of so few sites.
const STEPS_PER_SITE: u64 = 3000;
/// That search may take this share of the time.
const SEARCH_SHARE: f64 = 0.25;

/// Whether [`search_and_prove`] serves these options. If they ask for a proof that it cannot give,
/// `claims` gains a warning.
pub(super) fn applies(problem: &Problem, options: &Options, claims: &mut Claims) -> bool {
    if options.method != Method::Exact || problem.rules.mesh || claims.optimal {
        return false;
    }
    let obstacle = if options.keep {
        "does not take --keep".to_owned()
    } else if !exact::is_within_reach(problem) {
        format!("takes at most {} sites, and fewer with very many hubs", exact::MOST_SITES)
    } else {
        return true;
    };
    claims
        .warnings
        .push(format!("`exact` {obstacle}; this is the search's design, with its bound"));
    false
}

/// The best design, or the least bad draft if none was found in the time.
pub(super) fn search_and_prove(
    survey: &Survey,
    settings: search::Settings,
    start: &Draft,
    claims: &mut Claims,
    budget: &Budget,
) -> Result<Result<Draft, Draft>, Error> {
    let problem = survey.problem;
    let found = if exact::is_quick(problem) {
        Err(start.clone())
    } else {
        let steps = settings.iterations.unwrap_or(STEPS_PER_SITE * problem.sites().len() as u64);
        let settings = search::Settings { iterations: Some(steps), ..settings };
        search::improve(survey, start, &settings, &budget.share(SEARCH_SHARE))
    };
    if found.as_ref().is_ok_and(|draft| claims.prove(problem, draft)) {
        return Ok(found);
    }
    let proof = exact::prove(survey, found.clone().ok(), budget);
    claims.lower_bound = claims.lower_bound.max(proof.lower_bound);
    match proof.best {
        Some(best) => Ok(Ok(best)),
        None if proof.complete => Err(Error::Impossible(
            "an exhaustive search shows that no design meets all the rules together; raise \
             --capacity, --max-sites, --max-length or --max-groups"
                .into(),
        )),
        None => Ok(found),
    }
}
