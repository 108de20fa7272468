//! Branch and cut with a column for each piece. It finishes on any input, given time, and is the
//! faster method where groups are large.

use std::sync::Arc;

use super::pieces::{Constraint, Decoded, Pieces, Sum, strongest_split};
use super::rounds::{Rounds, drop_slack_cuts};
use super::table::Group;
use crate::lp::tree::{Branch, Errand, Expansion, Stop};
use crate::lp::{INTEGRALITY, Limits, Lp, Status, retain_marked};
use crate::model::Topology;

/// More cuts at once mostly mend the same fault, and slow the program.
const CUTS_PER_ROUND: usize = 25;
/// Splits tried at each node. A good one saves far more than the trials cost.
const TRIALS: usize = 12;
/// The simplex stops early only this share beyond the cutoff, so that its perturbed costs seldom
/// stop it short of a proof.
const CUTOFF_MARGIN: f64 = 1e-5;
/// Costs are whole, so an objective less than 1 under the cutoff already closes a node.
const NEARLY_ONE: f64 = 0.99;

#[derive(Clone)]
pub(super) struct CutNode {
    lp: Lp,
    /// The piece in each column, and the constraint in each row.
    columns: Vec<u32>,
    rows: Vec<Arc<Constraint>>,
    bound: i64,
    rounds: Rounds,
}

enum Outcome {
    Closed,
    Paused,
    Split(Vec<CutNode>),
}

impl CutNode {
    /// `None` if `stop` says so.
    pub fn root(pieces: &Pieces, stop: Stop) -> Option<Self> {
        let mut lp = Lp::default();
        for piece in &pieces.all {
            // A huge cost must not round up on its way into floating point.
            let cost = piece.cost as f64;
            let cost = if cost as i64 > piece.cost { cost.next_down() } else { cost };
            lp.add_column(cost, 0.0, pieces.most(piece), []);
        }
        let columns = (0..pieces.all.len() as u32).collect();
        let mut root = Self { lp, columns, rows: Vec::new(), bound: 0, rounds: Rounds::at_root() };
        let mut rules = pieces.rules();
        rules.extend(pieces.length_rule());
        if pieces.table.topology != Topology::Tree {
            let balance = |root| Constraint::rule(Sum::Balance { root }, 0.0, 0.0);
            rules.extend((0..pieces.roots.len() as u32).map(balance));
        }
        root.add(pieces, rules.into_iter().take_while(|_| !stop()));
        (!stop()).then_some(root)
    }

    fn row_of(&self, pieces: &Pieces, sum: &Sum) -> Vec<(usize, f64)> {
        let coefficients = self.columns.iter().map(|&piece| pieces.coefficient(sum, piece));
        let nonzeros = coefficients.enumerate().filter(|entry| entry.1 != 0);
        nonzeros.map(|(column, coefficient)| (column, coefficient.into())).collect()
    }

    fn add(&mut self, pieces: &Pieces, constraints: impl IntoIterator<Item = Constraint>) {
        for constraint in constraints {
            self.lp.add_row(
                constraint.lower,
                constraint.upper,
                self.row_of(pieces, &constraint.sum),
            );
            self.rows.push(Arc::new(constraint));
        }
    }

    /// Solves the program, raises the bound and fixes the pieces that reduced costs decide.
    fn solve(&mut self, errand: Errand, work: &mut u64) -> Status {
        let mut cutoff = errand.cutoff as f64 * (1.0 + CUTOFF_MARGIN) - NEARLY_ONE;
        loop {
            let status = self.lp.solve(Limits { cutoff, ..Limits::NONE }, errand.stop);
            *work += self.lp.take_work() + (self.lp.bytes() / 20) as u64;
            if status == Status::Infeasible && self.lp.is_proved_infeasible() {
                self.bound = i64::MAX;
                return status;
            }
            let certificate = self.lp.certify();
            self.bound = self.bound.max(certificate.bound());
            if status == Status::CutOff && self.bound < errand.cutoff {
                cutoff = f64::INFINITY;
                continue;
            }
            for column in 0..self.columns.len() {
                if certificate.bound_if_moved(column) >= errand.cutoff {
                    let (lower, upper) = self.lp.bounds(column);
                    let value = if certificate.favours_upper(column) { upper } else { lower };
                    self.lp.set_bounds(column, value, value);
                }
            }
            return status;
        }
    }

    /// Drops the cuts that do not bind, and the pieces that are ruled out.
    fn trim(&mut self) {
        drop_slack_cuts(&mut self.lp, &mut self.rows);
        let alive = |column| self.lp.bounds(column).1 > 0.0 || self.lp.is_basic(column);
        let keep: Vec<bool> = (0..self.columns.len()).map(alive).collect();
        if keep.contains(&false) {
            self.lp.retain_columns(&keep);
            retain_marked(&mut self.columns, &keep);
        }
    }

    fn point(&self, value: impl Fn(usize) -> f64) -> Vec<(u32, f64)> {
        let values = self.columns.iter().enumerate().map(|(column, &piece)| (piece, value(column)));
        values.filter(|entry| entry.1 > INTEGRALITY).collect()
    }

    /// Solves and cuts in turn, then splits the node.
    fn work_on(
        &mut self,
        pieces: &Pieces,
        errand: Errand,
        result: &mut Expansion<Self>,
    ) -> Outcome {
        let point = loop {
            let status = self.solve(errand, &mut result.work);
            if self.bound >= errand.cutoff {
                return Outcome::Closed;
            } else if (errand.stop)() {
                return Outcome::Paused;
            } else if status != Status::Optimal {
                return self.split_blindly(pieces, result);
            }
            let point = self.point(|column| self.lp.value(column));
            let goes_on = self.rounds.goes_on(self.lp.objective(), errand.cutoff);
            let mut cuts = match pieces.decode(&point) {
                Decoded::Design(cost, groups) if cost < errand.cutoff => {
                    result.found = Some((cost, groups));
                    return Outcome::Paused;
                }
                Decoded::Faulty(cuts) if !cuts.is_empty() => cuts,
                Decoded::Fractional if goes_on => Vec::new(),
                _ => break point,
            };
            let (capacity_cuts, work) = pieces.capacity_cuts(&point, CUTS_PER_ROUND);
            if !capacity_cuts.is_empty() {
                cuts = capacity_cuts;
            }
            if pieces.roots.len() > 1 && pieces.table.topology != Topology::Tree {
                cuts.extend(pieces.root_cuts(&point, CUTS_PER_ROUND));
            }
            result.work += work + (5 * cuts.len() * self.columns.len()) as u64;
            if cuts.is_empty() {
                break point;
            } else if self.rounds.rose() {
                self.trim();
            }
            self.add(pieces, cuts.into_iter().take_while(|_| !(errand.stop)()));
            if result.work >= errand.work {
                return Outcome::Paused;
            }
        };
        self.trim();
        self.rounds = Rounds::below_root();
        let splits = pieces.splits(&point, TRIALS);
        if splits.is_empty() {
            return self.split_blindly(pieces, result);
        }
        let (sides, work) =
            strongest_split(&self.lp, &splits, |sum| self.row_of(pieces, sum), errand);
        result.work += work;
        let child = |side| {
            let mut child = self.clone();
            child.add(pieces, [side]);
            child
        };
        Outcome::Split(sides.map(child).into())
    }

    /// Splits the range of any piece that has one. This needs nothing of the program's solution,
    /// so the search ends even where rounding keeps a bound from closing.
    fn split_blindly(&self, pieces: &Pieces, result: &mut Expansion<Self>) -> Outcome {
        let open = (0..self.columns.len()).filter(|&c| self.lp.bounds(c).0 < self.lp.bounds(c).1);
        let Some(column) = open.max_by(|&a, &b| self.lp.value(a).total_cmp(&self.lp.value(b)))
        else {
            if let Decoded::Design(cost, groups) =
                pieces.decode(&self.point(|c| self.lp.bounds(c).0))
            {
                result.found = Some((cost, groups));
            }
            return Outcome::Closed;
        };
        let (lower, upper) = self.lp.bounds(column);
        let middle = ((lower + upper) / 2.0).floor();
        let child = |(lower, upper)| {
            let mut child = self.clone();
            child.lp.set_bounds(column, lower, upper);
            child
        };
        Outcome::Split([(lower, middle), (middle + 1.0, upper)].map(child).into())
    }
}

impl Branch for CutNode {
    type Shared<'a> = Pieces<'a>;
    type Solution = Vec<Group>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.lp.bytes()
    }

    fn expand(mut self, pieces: &Pieces, errand: Errand) -> Expansion<Self> {
        let mut result = Expansion::default();
        result.children = match self.work_on(pieces, errand, &mut result) {
            Outcome::Closed => Vec::new(),
            Outcome::Paused => vec![self],
            Outcome::Split(children) => children,
        };
        result
    }
}
