//! Branch and cut on the edge formulation. It finishes on any input, given time, and is the faster
//! method where groups are large.

use std::sync::Arc;

use super::edges::{Constraint, Decoded, EdgeModel, Expression, rank_branches};
use super::table::Group;
use super::tailing_off::TailingOff;
use crate::lp::branch_and_bound::{NodeLimits, Outcome, SearchNode, Stop, Visit};
use crate::lp::{INTEGRALITY, Limits, Lp, Status};

/// Cuts added in one round. More would mostly cut off the same point, and slow the program.
const CUTS_PER_ROUND: usize = 25;
/// Candidates for strong branching. A good choice saves far more than the trials cost.
const BRANCHING_CANDIDATES: usize = 12;
/// The simplex stops early only this fraction beyond the cutoff, so that its perturbed costs seldom
/// stop it short of a proof.
const CUTOFF_MARGIN: f64 = 1e-5;
/// Costs are whole, so an objective less than 1 under the cutoff already prunes a node.
const NEARLY_ONE: f64 = 0.99;

#[derive(Clone)]
pub(super) struct CutNode {
    lp: Lp,
    /// The edge in each column, and the constraint in each row.
    columns: Vec<u32>,
    rows: Vec<Arc<Constraint>>,
    bound: i64,
    tailing: TailingOff,
}

impl CutNode {
    /// `None` if `stop` says so.
    pub fn root(model: &EdgeModel, stop: Stop) -> Option<Self> {
        let mut lp = Lp::default();
        for edge in &model.edges {
            // A huge cost must not round up on its way into floating point.
            let cost = edge.cost as f64;
            let cost = if cost as i64 > edge.cost { cost.next_down() } else { cost };
            lp.add_column(cost, 0.0, model.upper_bound(edge), []);
        }
        let columns = (0..model.edges.len() as u32).collect();
        let mut root = Self { lp, columns, rows: Vec::new(), bound: 0, tailing: TailingOff::ROOT };
        let mut rules = model.rules();
        rules.extend(model.length_rule());
        if model.table.topology.has_rings() {
            let balance = |root| Constraint::rule(Expression::Balance { root }, 0.0, 0.0);
            rules.extend((0..model.roots.len() as u32).map(balance));
        }
        root.add(model, rules.into_iter().take_while(|_| !stop()));
        (!stop()).then_some(root)
    }

    fn row_of(&self, model: &EdgeModel, sum: &Expression) -> Vec<(usize, f64)> {
        let coefficients = self.columns.iter().map(|&edge| model.coefficient(sum, edge));
        let nonzeros = coefficients.enumerate().filter(|entry| entry.1 != 0);
        nonzeros.map(|(column, coefficient)| (column, coefficient.into())).collect()
    }

    fn add(&mut self, model: &EdgeModel, constraints: impl IntoIterator<Item = Constraint>) {
        for constraint in constraints {
            let entries = self.row_of(model, &constraint.sum);
            self.lp.add_row(constraint.lower, constraint.upper, entries);
            self.rows.push(Arc::new(constraint));
        }
    }

    /// Solves the program, raises the bound, and does reduced-cost fixing.
    fn solve(&mut self, limits: NodeLimits, work: &mut u64) -> Status {
        let mut cutoff = limits.cutoff as f64 * (1.0 + CUTOFF_MARGIN) - NEARLY_ONE;
        loop {
            let status = self.lp.solve(Limits { cutoff, ..Limits::NONE }, limits.stop);
            *work += self.lp.take_work() + (self.lp.bytes() / 20) as u64;
            if status == Status::Infeasible && self.lp.is_proved_infeasible() {
                self.bound = i64::MAX;
                return status;
            }
            let (bound, reduced_costs) = self.lp.dual_bound();
            self.bound = self.bound.max(bound.value());
            if status == Status::CutOff && self.bound < limits.cutoff {
                cutoff = f64::INFINITY;
                continue;
            }
            for (column, reduced_cost) in reduced_costs.into_iter().enumerate() {
                if reduced_cost.abs() > bound.gap_to(limits.cutoff) {
                    let (lower, upper) = self.lp.bounds(column);
                    let value = if reduced_cost < 0 { upper } else { lower };
                    self.lp.set_bounds(column, value, value);
                }
            }
            return status;
        }
    }

    /// Drops the cuts that do not bind, and the edges that are ruled out.
    fn trim(&mut self) {
        self.lp.drop_slack_cuts(&mut self.rows, |row| row.is_cut);
        let alive = |column| self.lp.bounds(column).1 > 0.0 || self.lp.is_basic(column);
        let keep: Vec<bool> = (0..self.columns.len()).map(alive).collect();
        if keep.contains(&false) {
            self.lp.retain_columns(&keep, &mut self.columns);
        }
    }

    fn point(&self, value: impl Fn(usize) -> f64) -> Vec<(u32, f64)> {
        let values = self.columns.iter().enumerate().map(|(column, &edge)| (edge, value(column)));
        values.filter(|entry| entry.1 > INTEGRALITY).collect()
    }

    /// Splits the range of any edge that has one. This needs nothing of the program's solution,
    /// so the search ends even where rounding keeps a bound from closing.
    fn branch_on_range(&self, model: &EdgeModel, visit: &mut Visit<Self>) -> Outcome<Self> {
        let open = (0..self.columns.len()).filter(|&c| self.lp.bounds(c).0 < self.lp.bounds(c).1);
        let Some(column) = open.max_by(|&a, &b| self.lp.value(a).total_cmp(&self.lp.value(b)))
        else {
            let point = self.point(|column| self.lp.bounds(column).0);
            if let Decoded::Design(cost, groups) = model.decode(&point) {
                visit.found = Some((cost, groups));
            }
            return Outcome::Pruned;
        };
        let (lower, upper) = self.lp.bounds(column);
        let middle = ((lower + upper) / 2.0).floor();
        let child = |(lower, upper)| {
            let mut child = self.clone();
            child.lp.set_bounds(column, lower, upper);
            child
        };
        Outcome::Branched([(lower, middle), (middle + 1.0, upper)].map(child).into())
    }
}

impl SearchNode for CutNode {
    type Shared<'a> = EdgeModel<'a>;
    type Solution = Vec<Group>;

    fn bound(&self) -> i64 {
        self.bound
    }

    fn bytes(&self) -> usize {
        self.lp.bytes()
    }

    /// Solves and cuts in turn, then branches.
    fn process(&mut self, model: &EdgeModel, visit: &mut Visit<Self>) -> Outcome<Self> {
        let limits = visit.limits;
        let point = loop {
            let status = self.solve(limits, &mut visit.work);
            if self.bound >= limits.cutoff {
                return Outcome::Pruned;
            } else if (limits.stop)() {
                return Outcome::Paused;
            } else if status != Status::Optimal {
                return self.branch_on_range(model, visit);
            }
            let point = self.point(|column| self.lp.value(column));
            let goes_on = self.tailing.goes_on(self.lp.objective(), limits.cutoff);
            let mut cuts = match model.decode(&point) {
                Decoded::Design(cost, groups) if cost < limits.cutoff => {
                    visit.found = Some((cost, groups));
                    return Outcome::Paused;
                }
                Decoded::Infeasible(cuts) if !cuts.is_empty() => cuts,
                Decoded::Fractional if goes_on => Vec::new(),
                _ => break point,
            };
            let (capacity_cuts, work) = model.capacity_cuts(&point, CUTS_PER_ROUND);
            if !capacity_cuts.is_empty() {
                cuts = capacity_cuts;
            }
            if model.roots.len() > 1 && model.table.topology.has_rings() {
                cuts.extend(model.path_cuts(&point, CUTS_PER_ROUND));
            }
            visit.work += work + (5 * cuts.len() * self.columns.len()) as u64;
            if cuts.is_empty() {
                break point;
            } else if self.tailing.rose() {
                self.trim();
            }
            self.add(model, cuts.into_iter().take_while(|_| !(limits.stop)()));
            if visit.work >= limits.work {
                return Outcome::Paused;
            }
        };
        self.trim();
        self.tailing = TailingOff::NODE;
        let candidates = model.candidates(&point, BRANCHING_CANDIDATES);
        if candidates.is_empty() {
            return self.branch_on_range(model, visit);
        }
        let row_of = |sum: &_| self.row_of(model, sum);
        let sides = rank_branches(&self.lp, &candidates, row_of, limits, &mut visit.work);
        let child = |side| {
            let mut child = self.clone();
            child.add(model, [side]);
            child
        };
        sides
            .into_iter()
            .next()
            .map_or(Outcome::Paused, |sides| Outcome::Branched(sides.map(child).into()))
    }
}
