//! What every part of one search reads.

use crate::budget::Budget;
use crate::model::Problem;
use crate::search::run::SearchParams;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub params: &'a SearchParams<'a>,
    pub budget: &'a Budget<'a>,
    /// By node, whether it must stay in its group and order.
    pub pinned: &'a [bool],
    pub threads: usize,
}
