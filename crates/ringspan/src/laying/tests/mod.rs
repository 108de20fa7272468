mod examples;
mod farms;
mod properties;

use super::layout::Unlaid;
use super::{Layout, LinkRouter};
use crate::budget::Budget;
use crate::model::{Draft, Problem, bill};
use crate::{Design, Options};

fn lay(problem: &Problem, draft: &Draft, earlier: Option<&Design>) -> Result<Layout, Unlaid> {
    LinkRouter::new(problem, earlier).unwrap().lay(draft, &Budget::new(&Options::default()))
}

/// The priced design, which `verify` must accept.
#[track_caller]
fn judged(problem: &Problem, draft: &Draft, layout: &Layout, label: &str) -> Design {
    let mut design = layout.name(problem, draft);
    bill::price(problem, &mut design);
    let verdict = crate::verify::judge(problem, &design);
    assert!(verdict.valid, "{label}: {:#?}", verdict.violations);
    let cost = problem.real_cost(layout.cost(problem, draft));
    assert!((cost - design.cost).abs() <= 1e-9 * cost, "{label}: {cost} for {}", design.cost);
    design
}
