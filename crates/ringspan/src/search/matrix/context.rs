//! What every part of one search reads.

use crate::budget::Budget;
use crate::model::{Draft, Load, Problem};
use crate::search::planar::{Drawing, OpenGround};
use crate::search::run::SearchParams;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub params: &'a SearchParams<'a>,
    pub budget: &'a Budget<'a>,
    /// By node, whether it must stay in its group and order.
    pub pinned: &'a [bool],
    pub threads: usize,
    /// Where the search keeps `--no-crossings` and `--clearance`.
    pub ground: Option<&'a OpenGround<'a>>,
    /// By node, in place of the problem's, while the design is contracted.
    pub demands: Option<&'a [Load]>,
}

impl<'a> Context<'a> {
    /// The links of `draft`, if they may not cross.
    pub fn draw(&self, draft: &Draft) -> Option<Drawing<'a>> {
        self.ground?.draw(draft)
    }
}
