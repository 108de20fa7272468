//! The one entry point: from an instance and options to a verified design.

use crate::budget::Budget;
use crate::model::{Draft, DraftGroup, Problem};
use crate::{Design, Error, Instance, Options};

/// Designs a network for `instance`.
pub fn solve(instance: &Instance, options: &Options) -> Result<Design, Error> {
    let _budget = Budget::new(options);
    let problem = Problem::new(instance, &options.rules)?;
    let lone = |site| DraftGroup::ring(&problem, problem.nearest_hub(site).0, vec![site]);
    let draft: Draft = problem.sites().map(lone).collect();
    Ok(Design::from_draft(&problem, &draft))
}
