//! The state that the primal and the dual simplex method share, and the rounds that alternate them.
//!
//! Both methods perturb the program to get past degeneracy. Each round ends by removing the
//! perturbation, and the other method then restores feasibility or optimality.

use super::factor::{Factor, add_multiple, dot};
use super::matrix::Matrix;

/// How far a value may lie outside its bounds.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;
/// How far a reduced cost may have the wrong sign, as a share of a typical cost.
const DUAL_TOLERANCE: f64 = 1e-9;
/// Smaller entries are never pivots.
pub(super) const MIN_PIVOT: f64 = 1e-7;
/// Smaller entries of the tableau are rounding noise.
const MIN_ENTRY: f64 = 1e-12;
/// The relative perturbation in each round. Later rounds only clean up.
const PERTURBATIONS: [f64; 8] = [1e-6, 1e-7, 1e-8, 1e-8, 0.0, 0.0, 0.0, 0.0];
/// A solve that takes this many iterations for each variable is cycling.
const MAX_ITERATIONS_PER_VARIABLE: usize = 100;
/// Iterations between two questions whether to stop.
const STOP_INTERVAL: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// The optimum appears to lie above [`Limits::cutoff`].
    CutOff,
    /// Out of iterations, told to stop, or numerically stuck. The duals are the latest ones.
    Unfinished,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub iterations: usize,
    /// In the unit of `Lp::take_work`.
    pub work: u64,
    /// The dual method stops once its objective passes this.
    pub cutoff: f64,
}

impl Limits {
    pub const NONE: Self = Self { iterations: usize::MAX, work: u64::MAX, cutoff: f64::INFINITY };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Basic,
    AtLower,
    AtUpper,
}

/// A column, or a row's slack. The slack is minus the row's activity, so that `Ax + s = 0`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    pub state: State,
    pub value: f64,
    pub reduced_cost: f64,
    /// The dual steepest-edge weight, while basic.
    weight: f64,
}

impl Variable {
    pub fn new(cost: f64, lower: f64, upper: f64, state: State) -> Self {
        Self { cost, lower, upper, state, value: 0.0, reduced_cost: 0.0, weight: 1.0 }
    }
}

/// All of a program but its matrix: bounds, costs and the basis.
#[derive(Clone, Default)]
pub(super) struct Snapshot {
    pub slacks: Vec<Variable>,
    pub columns: Vec<Variable>,
    /// The basic variable at each position, slacks numbered first, while `factor` is current.
    basis: Vec<usize>,
    pub factor: Option<Factor>,
}

/// Variables are numbered slacks first, then columns.
pub(super) struct Simplex<'a> {
    matrix: &'a Matrix,
    /// The variables without perturbation.
    unperturbed: Vec<Variable>,
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub value: Vec<f64>,
    pub reduced: Vec<f64>,
    pub state: Vec<State>,
    pub weight: Vec<f64>,
    /// The variables whose bounds differ. Only their reduced costs are kept current.
    pub unfixed: Vec<u32>,
    unfixed_nonzeros: usize,
    pub basis: Vec<usize>,
    pub factor: Factor,
    /// The pivot's row of `B⁻¹`, its nonzeros in the tableau among the unfixed nonbasic variables,
    /// and its column of the tableau.
    pub inverse_row: Vec<f64>,
    pub pivot_row: Vec<(u32, f64)>,
    pub pivot_column: Vec<f64>,
    row_sums: Vec<f64>,
    pub ray: Vec<f64>,
    pub typical_cost: f64,
    pub dual_tolerance: f64,
    pub limits: Limits,
    stop: &'a dyn Fn() -> bool,
    pub iterations: usize,
    pub work: u64,
}

impl<'a> Simplex<'a> {
    pub fn new(
        matrix: &'a Matrix,
        from: &mut Snapshot,
        mut limits: Limits,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let unperturbed = [&from.slacks[..], &from.columns[..]].concat();
        let (rows, count) = (from.slacks.len(), unperturbed.len());
        let field = |pick: fn(&Variable) -> f64| unperturbed.iter().map(pick).collect::<Vec<_>>();
        let unfixed: Vec<u32> = (0..)
            .zip(&unperturbed)
            .filter_map(|(at, v)| (v.lower < v.upper).then_some(at))
            .collect();
        let length =
            |&v: &u32| (v as usize).checked_sub(rows).map_or(1, |c| matrix.columns[c].len());
        let typical_cost = typical_cost(&from.columns);
        limits.iterations = limits.iterations.min(MAX_ITERATIONS_PER_VARIABLE * (count + 10));
        let factored = from.factor.is_some();
        let mut simplex = Self {
            matrix,
            cost: field(|variable| variable.cost),
            lower: field(|variable| variable.lower),
            upper: field(|variable| variable.upper),
            weight: field(|variable| variable.weight),
            value: vec![0.0; count],
            reduced: vec![0.0; count],
            state: unperturbed.iter().map(|variable| variable.state).collect(),
            unfixed_nonzeros: unfixed.iter().map(length).sum(),
            unfixed,
            basis: std::mem::take(&mut from.basis),
            factor: from.factor.take().unwrap_or_default(),
            inverse_row: vec![0.0; rows],
            pivot_row: Vec::new(),
            pivot_column: vec![0.0; rows],
            row_sums: vec![0.0; count - rows],
            ray: Vec::new(),
            typical_cost,
            dual_tolerance: DUAL_TOLERANCE * typical_cost,
            limits,
            stop,
            iterations: 0,
            work: 30 * count as u64,
            unperturbed,
        };
        if !factored {
            simplex.refactor();
        }
        simplex
    }

    pub fn run(&mut self) -> Status {
        self.compute_values();
        self.compute_reduced_costs();
        for perturbation in PERTURBATIONS {
            let improves = |&v: &u32| self.dual_infeasibility(v as usize) > self.dual_tolerance;
            let status = if self.basis.iter().any(|&basic| self.infeasibility(basic) != 0.0) {
                let status = self.dual(perturbation);
                if matches!(status, Status::Optimal | Status::Infeasible) {
                    self.cost = self.unperturbed.iter().map(|variable| variable.cost).collect();
                }
                status
            } else if self.unfixed.iter().any(improves) {
                let status = self.primal(perturbation);
                for (index, variable) in self.unperturbed.iter().enumerate() {
                    (self.lower[index], self.upper[index]) = (variable.lower, variable.upper);
                }
                status
            } else {
                return Status::Optimal;
            };
            self.compute_values();
            self.compute_reduced_costs();
            if status != Status::Optimal {
                return status;
            }
        }
        Status::Unfinished
    }

    /// Writes the basis and its solution back, and returns the ray.
    pub fn store(self, into: &mut Snapshot) -> Vec<f64> {
        for (index, variable) in into.slacks.iter_mut().chain(&mut into.columns).enumerate() {
            variable.state = self.state[index];
            variable.value = self.value[index];
            variable.reduced_cost = self.reduced[index];
            variable.weight = self.weight[index];
        }
        into.basis = self.basis;
        into.factor = Some(self.factor);
        self.ray
    }

    pub fn must_stop(&self) -> bool {
        self.iterations >= self.limits.iterations
            || self.work >= self.limits.work
            || (self.iterations.is_multiple_of(STOP_INTERVAL) && (self.stop)())
    }

    /// How far a variable lies above its upper bound, or (negative) below its lower one.
    #[inline]
    pub fn infeasibility(&self, variable: usize) -> f64 {
        let value = self.value[variable];
        let excess = value - value.max(self.lower[variable]).min(self.upper[variable]);
        if excess.abs() > PRIMAL_TOLERANCE { excess } else { 0.0 }
    }

    /// The way a nonbasic variable can move; zero for a basic one.
    #[inline]
    pub fn direction(&self, variable: usize) -> f64 {
        match self.state[variable] {
            State::Basic => 0.0,
            State::AtLower => 1.0,
            State::AtUpper => -1.0,
        }
    }

    /// How fast the objective falls as the variable leaves its bound.
    #[inline]
    pub fn dual_infeasibility(&self, variable: usize) -> f64 {
        -self.direction(variable) * self.reduced[variable]
    }

    /// Makes a variable nonbasic at one of its bounds.
    pub fn make_nonbasic(&mut self, variable: usize, at_upper: bool) {
        (self.state[variable], self.value[variable]) = match at_upper {
            true => (State::AtUpper, self.upper[variable]),
            false => (State::AtLower, self.lower[variable]),
        };
    }

    fn refactor(&mut self) {
        let basic = |&variable: &usize| self.state[variable] == State::Basic;
        let candidates: Vec<usize> = (0..self.state.len()).filter(basic).collect();
        (self.factor, self.basis) = Factor::new(self.matrix, &candidates);
        candidates.iter().for_each(|&variable| self.state[variable] = State::AtLower);
        self.basis.iter().for_each(|&basic| self.state[basic] = State::Basic);
        self.work += self.factor.build_work();
    }

    pub fn compute_values(&mut self) {
        let mut right_side = vec![0.0; self.basis.len()];
        for variable in 0..self.state.len() {
            if self.state[variable] != State::Basic {
                let at_upper = self.state[variable] == State::AtUpper;
                let at_upper = at_upper || self.lower[variable].is_infinite();
                self.make_nonbasic(variable, at_upper && self.upper[variable].is_finite());
                self.add_column(variable, -self.value[variable], &mut right_side);
            }
        }
        self.factor.solve(&mut right_side);
        self.basis.iter().zip(right_side).for_each(|(&basic, value)| self.value[basic] = value);
        self.work += (self.factor.size() + 4 * self.state.len()) as u64;
    }

    fn compute_reduced_costs(&mut self) {
        // Solving in units of a typical cost keeps the solve's idea of noise right.
        let mut duals: Vec<f64> =
            self.basis.iter().map(|&basic| self.cost[basic] / self.typical_cost).collect();
        self.factor.solve_transposed(&mut duals);
        let (slacks, columns) = self.reduced.split_at_mut(duals.len());
        columns.fill(0.0);
        for ((slack, &dual), row) in slacks.iter_mut().zip(&duals).zip(&self.matrix.rows) {
            *slack = -dual;
            add_multiple(columns, -dual, row);
            self.work += if dual == 0.0 { 0 } else { row.len() as u64 };
        }
        for (reduced, cost) in self.reduced.iter_mut().zip(&self.cost) {
            *reduced = cost + *reduced * self.typical_cost;
        }
        self.basis.iter().for_each(|&basic| self.reduced[basic] = 0.0);
        self.work += (self.factor.size() + self.state.len()) as u64;
    }

    pub fn add_column(&self, variable: usize, times: f64, dense: &mut [f64]) {
        match variable.checked_sub(dense.len()) {
            Some(column) => add_multiple(dense, times, &self.matrix.columns[column]),
            None => dense[variable] += times,
        }
    }

    #[inline]
    pub fn dot_column(&self, variable: usize, dense: &[f64]) -> f64 {
        match variable.checked_sub(dense.len()) {
            Some(column) => dot(&self.matrix.columns[column], dense),
            None => dense[variable],
        }
    }

    pub fn compute_pivot_column(&mut self, entering: usize) {
        let mut column = std::mem::take(&mut self.pivot_column);
        column.fill(0.0);
        self.add_column(entering, 1.0, &mut column);
        self.factor.solve_entering(&mut column);
        self.pivot_column = column;
    }

    pub fn compute_inverse_row(&mut self, position: usize) {
        self.inverse_row.fill(0.0);
        self.inverse_row[position] = 1.0;
        self.factor.solve_transposed(&mut self.inverse_row);
    }

    /// Multiplies `inverse_row` into the matrix, by rows or by columns, whichever is less work.
    pub fn compute_pivot_row(&mut self) {
        let rows = || self.inverse_row.iter().zip(&self.matrix.rows).filter(|row| *row.0 != 0.0);
        let row_nonzeros: usize = rows().map(|row| row.1.len()).sum();
        let by_rows = row_nonzeros < self.unfixed_nonzeros;
        if by_rows {
            self.row_sums.fill(0.0);
            rows().for_each(|(&times, row)| add_multiple(&mut self.row_sums, times, row));
        }
        self.pivot_row.clear();
        for &variable in &self.unfixed {
            let index = variable as usize;
            let entry = match index.checked_sub(self.basis.len()) {
                Some(column) if by_rows => self.row_sums[column],
                _ => self.dot_column(index, &self.inverse_row),
            };
            if entry.abs() > MIN_ENTRY && self.state[index] != State::Basic {
                self.pivot_row.push((variable, entry));
            }
        }
        self.work += (row_nonzeros.min(self.unfixed_nonzeros)
            + 3 * self.unfixed.len()
            + 6 * self.pivot_row.len()) as u64;
    }

    /// Changes `entering` by `step`, and the basic variables with it along `pivot_column`.
    pub fn advance(&mut self, entering: usize, step: f64) {
        self.value[entering] += step;
        for (&basic, entry) in self.basis.iter().zip(&self.pivot_column) {
            self.value[basic] -= step * entry;
        }
    }

    /// Swaps `entering` into the basis. Returns whether all was then computed afresh.
    pub fn pivot(&mut self, position: usize, entering: usize, leaves_at_upper: bool) -> bool {
        let (leaving, pivot) = (self.basis[position], self.pivot_column[position]);
        let step = self.reduced[entering] / pivot;
        for &(variable, entry) in &self.pivot_row {
            self.reduced[variable as usize] -= step * entry;
        }
        (self.reduced[entering], self.reduced[leaving]) = (0.0, -step);
        self.make_nonbasic(leaving, leaves_at_upper);
        self.state[entering] = State::Basic;
        self.basis[position] = entering;
        self.iterations += 1;
        self.work += (3 * self.factor.size() + 10 * self.basis.len()) as u64;
        let refactors = !self.factor.update(position, pivot) || self.factor.needs_refactoring();
        if refactors {
            self.refresh();
        }
        refactors
    }

    pub fn refresh(&mut self) {
        self.refactor();
        self.compute_values();
        self.compute_reduced_costs();
    }
}

/// A power of two near the geometric mean of the nonzero costs, which a few huge ones barely move.
fn typical_cost(columns: &[Variable]) -> f64 {
    let costs = columns.iter().filter(|column| column.cost != 0.0);
    let exponents = costs.map(|column| column.cost.abs().to_bits() >> 52);
    let (sum, count) = exponents.fold((0, 0), |(sum, count), exponent| (sum + exponent, count + 1));
    sum.checked_div(count).map_or(1.0, |mean: u64| f64::from_bits(mean << 52))
}

/// A number from 1 to 2 that looks random and depends on the variable alone.
pub(super) fn jitter(variable: usize) -> f64 {
    let mixed = (variable as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    1.0 + (mixed >> 40) as f64 / f64::from(1 << 24)
}
