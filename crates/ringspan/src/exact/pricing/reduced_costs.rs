//! Reduced costs in integers. The duals are rounded first, and any duals will do; costs are rounded
//! down; and from there all is exact.

use super::column::Column;
use super::cut_states::{CutState, MAX_CUTS, Penalties};
use super::master::{Master, Row};
use crate::exact::edges::EdgeModel;
use crate::exact::set::{Set, members, only};
use crate::lp::dual_bound::{DualBound, fixed, fixed_cost};

/// The reduced cost of an edge that may not be used. A few of them add up without overflow.
pub(super) const FORBIDDEN: i64 = 1 << 60;
/// The cutoff and all duals together take at most this many bits, so that the sum over a long walk
/// stays far below that.
const BITS: u32 = 46;
/// The simplex's rounding, as a fraction of the objective, and that of the shift, in its units.
const RELATIVE_TOLERANCE: f64 = 1e-9;
const ABSOLUTE_TOLERANCE: i64 = 1000;

pub(super) struct ReducedCosts {
    /// By edge, and then `FORBIDDEN` for all that do not exist. Lifted cuts are left out.
    of_edges: Vec<i64>,
    /// The capacity cuts with a dual: those duals, and by site the cuts that hold it.
    capacity_duals: Vec<i64>,
    pub holding: Vec<Set>,
    pub penalties: Penalties,
    /// The low bits of fixed point that are dropped.
    shift: u32,
    /// The rows' part of the bound.
    rows: DualBound,
}

impl ReducedCosts {
    pub fn new(
        model: &EdgeModel,
        usable: &[u32],
        master: &Master,
        duals: &[f64],
        cutoff: i64,
    ) -> Self {
        let (sites, degree) = (model.table.sites, f64::from(model.degree()));
        let total = duals.iter().map(|&dual| fixed(dual).abs()).sum::<i128>() + fixed_cost(cutoff);
        let shift = (i128::BITS - total.leading_zeros()).saturating_sub(BITS);
        let mut bound = DualBound::default();
        let mut take = |dual: f64, (lower, upper): (f64, f64)| {
            (bound.add_row(fixed(dual) / (1 << shift) * (1 << shift), lower, upper) >> shift) as i64
        };
        let site_duals: Vec<i64> =
            duals[..sites].iter().map(|&it| take(it, (degree, degree))).collect();
        let (mut sums, mut capacity_duals, mut cuts) = (Vec::new(), Vec::new(), Vec::new());
        let mut holding = vec![Set::EMPTY; sites];
        for (row, &dual) in master.rows.iter().zip(&duals[sites..]) {
            // A cut for which the sets have no room keeps a dual of zero.
            let is_left_out = match **row {
                Row::Edges(_) => false,
                Row::Capacity(..) => capacity_duals.len() == MAX_CUTS,
                Row::RankOne(_) => cuts.len() == MAX_CUTS,
            };
            match (if is_left_out { 0 } else { take(dual, row.sides(model)) }, &**row) {
                (0, _) => {}
                (dual, Row::Edges(constraint)) => sums.push((dual, &constraint.sum)),
                (dual, Row::Capacity(set, _)) => {
                    members(*set).for_each(|site| holding[site] |= only(capacity_duals.len()));
                    capacity_duals.push(dual);
                }
                (dual, Row::RankOne(cut)) => cuts.push((-dual, cut)),
            }
        }
        let (of_edges, penalties) = (Vec::new(), Penalties::new(sites, cuts, !master.is_lifted));
        let mut costs = Self { of_edges, capacity_duals, holding, penalties, shift, rows: bound };
        let entering = |site: Option<usize>, from: Option<usize>, times: i8| {
            let Some(site) = site.filter(|_| times != 0) else { return 0 };
            let cuts = costs.holding[site] & !from.map_or(Set::EMPTY, |it| costs.holding[it]);
            let earned = if master.is_lifted { 0 } else { costs.capacity_sum(cuts) };
            i64::from(times) * (site_duals[site] + earned)
        };
        let mut of_edges = vec![FORBIDDEN; model.edges.len() + 1];
        for &index in usable {
            let edge = &model.edges[index as usize];
            let term = |&(dual, sum): &(i64, _)| dual * i64::from(model.coefficient(sum, index));
            of_edges[index as usize] = (fixed_cost(edge.cost) >> shift).min(1 << BITS) as i64
                - entering(edge.to(), edge.from(), edge.forward)
                - entering(edge.from(), edge.to(), edge.backward)
                - sums.iter().map(term).sum::<i64>();
        }
        costs.of_edges = of_edges;
        costs
    }

    #[inline]
    pub fn of(&self, edge: u32) -> i64 {
        self.of_edges[edge as usize]
    }

    /// The sum of the duals of some capacity cuts.
    #[inline]
    pub fn capacity_sum(&self, cuts: Set) -> i64 {
        members(cuts).map(|cut| self.capacity_duals[cut]).sum()
    }

    /// That of an elementary column in a lifted master.
    pub fn of_lifted(&self, model: &EdgeModel, column: &Column) -> i64 {
        let mut cost = column.edges.iter().fold(0, |sum, &it| FORBIDDEN.min(sum + self.of(it)));
        let (mut state, mut entered) = (CutState::default(), Set::EMPTY);
        for site in column.visits() {
            let (sum, penalty) = self.penalties.add(&state, &self.penalties.weights[site]);
            (state, cost) = (sum, cost + penalty);
            entered |= self.holding[site];
        }
        cost - i64::from(model.degree()) * self.capacity_sum(entered)
    }

    /// About what a cost is in the unit of reduced costs.
    pub fn scaled(&self, cost: f64) -> i64 {
        (fixed(cost) >> self.shift).min(1 << BITS) as i64
    }

    /// Reduced costs above this are the rounding error of a program with this objective.
    pub fn tolerance(&self, objective: f64) -> i64 {
        let relative = fixed(RELATIVE_TOLERANCE * objective.abs()) >> self.shift;
        -(relative.min(1 << BITS) as i64) - ABSOLUTE_TOLERANCE
    }

    /// The Lagrangian bound, given for each class of groups its least reduced cost and the most
    /// that a design holds.
    pub fn bound(&self, classes: impl IntoIterator<Item = (i64, usize)>) -> DualBound {
        let mut bound = self.rows;
        for (least, groups) in classes {
            bound.add_column(i128::from(least) << self.shift, 0.0, groups as f64);
        }
        bound
    }

    /// Given that `bound`, every group of a design under `cutoff` has a reduced cost below this.
    pub fn threshold(&self, bound: DualBound, cutoff: i64) -> i64 {
        ((bound.gap_to(cutoff) >> self.shift) + 1).clamp(0, i128::from(FORBIDDEN / 2)) as i64
    }
}
