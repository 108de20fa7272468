mod examples;
mod properties;

use super::{Constructed, run};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::model::Problem;
use crate::testing::assert_valid;
use crate::{Error, Method, Options};

const PUBLISHED: [Method; 6] = [
    Method::Capminspanet,
    Method::DoubledTree,
    Method::Christofides,
    Method::TourPartition,
    Method::Matching,
    Method::EsauWilliams,
];

/// Runs `method` without a time limit, and has its design verified.
#[track_caller]
fn construct(problem: &Problem, method: Method) -> Result<Constructed, Error> {
    let constructed = run(&ProblemCache::new(problem), method, &Budget::new(&Options::default()))?;
    assert_valid(problem, &constructed.draft);
    Ok(constructed)
}
