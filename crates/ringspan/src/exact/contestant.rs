//! A search tree of any kind, as the prover gives it turns.

use super::table::Group;
use crate::lp::branch_and_bound::{NodeLimits, SearchNode, Tree};

pub(super) struct Turn {
    /// A design under the cutoff, and its cost.
    pub found: Option<(i64, Vec<Group>)>,
    pub bound: i64,
    pub work: u64,
}

/// Takes a turn, and also tells whether the tree has branched and whether it has given up.
type Advance<'a> = dyn FnMut(NodeLimits) -> (Turn, bool, bool) + Send + 'a;

pub(super) struct Contestant<'a> {
    advance: Box<Advance<'a>>,
    pub bound: i64,
    pub work: u64,
    pub has_branched: bool,
    pub has_given_up: bool,
}

impl<'a> Contestant<'a> {
    pub fn new<'b: 'a, N: SearchNode + 'a>(
        mut tree: Tree<N>,
        shared: &'a N::Shared<'b>,
        groups_of: impl Fn(N::Solution) -> Vec<Group> + Send + 'a,
        gives_up: impl Fn() -> bool + Send + 'a,
    ) -> Self {
        let advance = move |NodeLimits { cutoff, work, stop }: NodeLimits| {
            let start = tree.work;
            tree.lower_cutoff(cutoff);
            while tree.work - start < work && !(tree.is_complete() || gives_up() || stop()) {
                tree.step(shared, work, stop);
            }
            let found = tree.best.take().map(|(cost, solution)| (cost, groups_of(solution)));
            let turn = Turn { found, bound: tree.bound(), work: tree.work - start };
            (turn, tree.has_branched, gives_up())
        };
        Self {
            advance: Box::new(advance),
            bound: 0,
            work: 0,
            has_branched: false,
            has_given_up: false,
        }
    }

    pub fn take_turn(&mut self, limits: NodeLimits) -> Turn {
        let turn;
        (turn, self.has_branched, self.has_given_up) = (self.advance)(limits);
        (self.bound, self.work) = (turn.bound, self.work + turn.work);
        turn
    }
}
