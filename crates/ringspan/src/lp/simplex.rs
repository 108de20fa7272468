//! The state that the primal and the dual method share, and the rounds that alternate them.
//!
//! Both methods perturb the program to get past degeneracy. Each round ends by removing the
//! perturbation, and the other method then mends what little that broke.

use super::factor::{Factor, add_multiple, dot};
use super::{Limits, Matrix, Snapshot, State, Status, Variable};

/// How far a value may lie outside its bounds.
pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;
/// How far a reduced cost may have the wrong sign, as a share of a typical cost.
const DUAL_TOLERANCE: f64 = 1e-9;
/// Smaller entries are never pivots.
pub(super) const LEAST_PIVOT: f64 = 1e-7;
/// Smaller entries of the tableau are rounding noise.
const LEAST_ENTRY: f64 = 1e-12;
/// The relative perturbation in each round. Later rounds only clean up.
const PERTURBATIONS: [f64; 8] = [1e-6, 1e-7, 1e-8, 1e-8, 0.0, 0.0, 0.0, 0.0];
/// A solve that takes this many iterations for each variable is cycling.
const MOST_ITERATIONS_EACH: usize = 100;
/// Iterations between two questions whether to stop.
const STOP_INTERVAL: usize = 8;

/// Variables are numbered slacks first, then columns.
pub(super) struct Simplex<'a> {
    matrix: &'a Matrix,
    /// The variables without perturbation.
    given: Vec<Variable>,
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub value: Vec<f64>,
    pub reduced: Vec<f64>,
    pub state: Vec<State>,
    pub weight: Vec<f64>,
    /// The variables whose bounds differ. Only their reduced costs are kept current.
    pub movable: Vec<u32>,
    movable_nonzeros: usize,
    pub heads: Vec<usize>,
    pub factor: Factor,
    /// The pivot's row of `B⁻¹`, its nonzeros in the tableau among the movable nonbasic variables,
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
        let given = [&from.slacks[..], &from.columns[..]].concat();
        let (rows, count) = (from.slacks.len(), given.len());
        let field = |pick: fn(&Variable) -> f64| given.iter().map(pick).collect::<Vec<_>>();
        let movable: Vec<u32> =
            (0..).zip(&given).filter(|(_, v)| v.lower < v.upper).map(|(index, _)| index).collect();
        let length =
            |&v: &u32| (v as usize).checked_sub(rows).map_or(1, |c| matrix.columns[c].len());
        let typical_cost = typical_cost(&from.columns);
        limits.iterations = limits.iterations.min(MOST_ITERATIONS_EACH * (count + 10));
        let factored = from.factor.is_some();
        let mut simplex = Self {
            matrix,
            cost: field(|variable| variable.cost),
            lower: field(|variable| variable.lower),
            upper: field(|variable| variable.upper),
            weight: field(|variable| variable.weight),
            value: vec![0.0; count],
            reduced: vec![0.0; count],
            state: given.iter().map(|variable| variable.state).collect(),
            movable_nonzeros: movable.iter().map(length).sum(),
            movable,
            heads: std::mem::take(&mut from.heads),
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
            given,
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
            let status = if self.heads.iter().any(|&head| self.infeasibility(head) != 0.0) {
                let status = self.dual(perturbation);
                if matches!(status, Status::Optimal | Status::Infeasible) {
                    self.cost.iter_mut().zip(&self.given).for_each(|(cost, v)| *cost = v.cost);
                }
                status
            } else if self.movable.iter().any(|&v| self.gain(v as usize) > self.dual_tolerance) {
                let status = self.primal(perturbation);
                for (index, variable) in self.given.iter().enumerate() {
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
        into.heads = self.heads;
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
    pub fn gain(&self, variable: usize) -> f64 {
        -self.direction(variable) * self.reduced[variable]
    }

    /// Makes a variable nonbasic at one of its bounds.
    pub fn rest(&mut self, variable: usize, at_upper: bool) {
        (self.state[variable], self.value[variable]) = match at_upper {
            true => (State::AtUpper, self.upper[variable]),
            false => (State::AtLower, self.lower[variable]),
        };
    }

    fn refactor(&mut self) {
        let basic = |&variable: &usize| self.state[variable] == State::Basic;
        let candidates: Vec<usize> = (0..self.state.len()).filter(basic).collect();
        (self.factor, self.heads) = Factor::new(self.matrix, &candidates);
        candidates.iter().for_each(|&variable| self.state[variable] = State::AtLower);
        self.heads.iter().for_each(|&head| self.state[head] = State::Basic);
        self.work += self.factor.build_work();
    }

    pub fn compute_values(&mut self) {
        let mut remainder = vec![0.0; self.heads.len()];
        for variable in 0..self.state.len() {
            if self.state[variable] != State::Basic {
                let at_upper = self.state[variable] == State::AtUpper;
                let at_upper = at_upper || self.lower[variable].is_infinite();
                self.rest(variable, at_upper && self.upper[variable].is_finite());
                self.add_column(variable, -self.value[variable], &mut remainder);
            }
        }
        self.factor.solve(&mut remainder);
        self.heads.iter().zip(remainder).for_each(|(&head, value)| self.value[head] = value);
        self.work += (self.factor.size() + 4 * self.state.len()) as u64;
    }

    fn compute_reduced_costs(&mut self) {
        // Solving in units of a typical cost keeps the solve's idea of noise right.
        let mut duals: Vec<f64> =
            self.heads.iter().map(|&head| self.cost[head] / self.typical_cost).collect();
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
        self.heads.iter().for_each(|&head| self.reduced[head] = 0.0);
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
        let by_rows = row_nonzeros < self.movable_nonzeros;
        if by_rows {
            self.row_sums.fill(0.0);
            rows().for_each(|(&times, row)| add_multiple(&mut self.row_sums, times, row));
        }
        self.pivot_row.clear();
        for &variable in &self.movable {
            let index = variable as usize;
            let entry = match index.checked_sub(self.heads.len()) {
                Some(column) if by_rows => self.row_sums[column],
                _ => self.dot_column(index, &self.inverse_row),
            };
            if entry.abs() > LEAST_ENTRY && self.state[index] != State::Basic {
                self.pivot_row.push((variable, entry));
            }
        }
        self.work += (row_nonzeros.min(self.movable_nonzeros)
            + 3 * self.movable.len()
            + 6 * self.pivot_row.len()) as u64;
    }

    /// Changes `entering` by `step`, and the basic variables with it along `pivot_column`.
    pub fn advance(&mut self, entering: usize, step: f64) {
        self.value[entering] += step;
        for (&head, entry) in self.heads.iter().zip(&self.pivot_column) {
            self.value[head] -= step * entry;
        }
    }

    /// Swaps `entering` into the basis. Returns whether all was then computed afresh.
    pub fn exchange(&mut self, position: usize, entering: usize, leaves_at_upper: bool) -> bool {
        let (leaving, pivot) = (self.heads[position], self.pivot_column[position]);
        let step = self.reduced[entering] / pivot;
        for &(variable, entry) in &self.pivot_row {
            self.reduced[variable as usize] -= step * entry;
        }
        (self.reduced[entering], self.reduced[leaving]) = (0.0, -step);
        self.rest(leaving, leaves_at_upper);
        self.state[entering] = State::Basic;
        self.heads[position] = entering;
        self.iterations += 1;
        self.work += (3 * self.factor.size() + 10 * self.heads.len()) as u64;
        let worn = !self.factor.update(position, pivot) || self.factor.is_worn();
        if worn {
            self.refresh();
        }
        worn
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
