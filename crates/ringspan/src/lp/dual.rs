//! The dual simplex method, with dual steepest-edge pricing and the bound-flipping ratio test.

use super::simplex::{MIN_PIVOT, PRIMAL_TOLERANCE, Simplex, State, Status, jitter};

/// A row whose stored weight proves this many times too small is chosen again.
const WEIGHT_ERROR: f64 = 4.0;
/// Least steepest-edge weight. Rounding can drive one to zero, and its row would always win.
const MIN_WEIGHT: f64 = 1e-4;
/// Least pivot, as a fraction of the largest one passed. A longer step is not worth less stability.
const PIVOT_THRESHOLD: f64 = 0.01;
/// Iterations between two comparisons with the cutoff.
const CUTOFF_INTERVAL: usize = 4;
/// A pivot whose row and column disagree by this share shows that the factors have drifted.
const PIVOT_MISMATCH: f64 = 1e-6;
/// A shifted cost leaves its variable this many tolerances on the right side, so that it stays.
const SHIFT_MARGIN: f64 = 100.0;

/// A variable whose reduced cost the step drives towards the wrong sign.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    rate: f64,
    slack: f64,
}

impl Simplex<'_> {
    /// Reaches a feasible basis that is optimal for slightly changed costs.
    pub(super) fn dual(&mut self, perturbation: f64) -> Status {
        let shifted = self.make_dual_feasible();
        let cutoff = if shifted { f64::INFINITY } else { self.limits.cutoff };
        self.perturb_costs(perturbation);
        let (mut breakpoints, mut flips) = (Vec::new(), Vec::new());
        let mut scratch = vec![0.0; self.basis.len()];
        loop {
            let Some(position) = self.choose_leaving() else { return Status::Optimal };
            if self.must_stop() {
                return Status::Unfinished;
            }
            if self.iterations.is_multiple_of(CUTOFF_INTERVAL) && self.passes(cutoff) {
                return Status::CutOff;
            }
            let leaving = self.basis[position];
            let excess = self.infeasibility(leaving);
            self.compute_pivot_row();
            let Some(entering) = self.choose_entering(excess, &mut breakpoints, &mut flips) else {
                self.ray = self.inverse_row.iter().map(|entry| entry * excess.signum()).collect();
                return Status::Infeasible;
            };
            self.compute_pivot_column(entering.variable);
            let pivot = self.pivot_column[position];
            if (pivot.abs() - entering.rate).abs() > PIVOT_MISMATCH * entering.rate {
                if self.factor.is_fresh() && pivot.abs() < MIN_PIVOT / 2.0 {
                    return Status::Unfinished;
                } else if !self.factor.is_fresh() {
                    self.refresh();
                    self.make_dual_feasible();
                    continue;
                }
            }
            if entering.slack < 0.0 {
                self.shift_cost(entering.variable, 0.0);
            }
            self.flip(&flips, &mut scratch);
            self.update_row_weights(position, entering.variable, &mut scratch);
            let bound = if excess > 0.0 { self.upper[leaving] } else { self.lower[leaving] };
            self.advance(entering.variable, (self.value[leaving] - bound) / pivot);
            if self.pivot(position, entering.variable, excess > 0.0) {
                self.make_dual_feasible();
            }
        }
    }

    fn passes(&self, cutoff: f64) -> bool {
        cutoff.is_finite()
            && self.cost.iter().zip(&self.value).map(|(c, x)| c * x).sum::<f64>() > cutoff
    }

    /// Gives each reduced cost the right sign, by moving its variable to the other bound or else
    /// by changing its cost. Returns whether a cost changed.
    fn make_dual_feasible(&mut self) -> bool {
        let (mut flipped, mut shifted) = (false, false);
        for index in 0..self.unfixed.len() {
            let variable = self.unfixed[index] as usize;
            if self.dual_infeasibility(variable) <= self.dual_tolerance {
                continue;
            }
            if (self.upper[variable] - self.lower[variable]).is_finite() {
                self.make_nonbasic(variable, self.state[variable] == State::AtLower);
                flipped = true;
            } else {
                let margin = SHIFT_MARGIN * self.dual_tolerance * jitter(variable);
                self.shift_cost(variable, self.direction(variable) * margin);
                shifted = true;
            }
        }
        if flipped {
            self.compute_values();
        }
        shifted
    }

    fn shift_cost(&mut self, variable: usize, reduced_cost: f64) {
        self.cost[variable] += reduced_cost - self.reduced[variable];
        self.reduced[variable] = reduced_cost;
    }

    fn perturb_costs(&mut self, share: f64) {
        for &variable in &self.unfixed {
            let variable = variable as usize;
            let change = self.direction(variable) * share * self.typical_cost * jitter(variable);
            self.cost[variable] += change;
            self.reduced[variable] += change;
        }
    }

    /// The position with the steepest infeasibility; its `inverse_row` is computed.
    fn choose_leaving(&mut self) -> Option<usize> {
        loop {
            let (mut chosen, mut steepest) = (None, 0.0);
            for (position, &basic) in self.basis.iter().enumerate() {
                let excess = self.infeasibility(basic);
                if excess * excess > steepest * self.weight[basic] {
                    (chosen, steepest) = (Some(position), excess * excess / self.weight[basic]);
                }
            }
            let position = chosen?;
            self.compute_inverse_row(position);
            let exact: f64 = self.inverse_row.iter().map(|entry| entry * entry).sum();
            let stored = std::mem::replace(&mut self.weight[self.basis[position]], exact);
            if exact <= WEIGHT_ERROR * stored || !exact.is_finite() {
                return chosen;
            }
            self.work += self.factor.size() as u64;
        }
    }

    /// The ratio test. It passes breakpoints in batches of near ties (Harris), for as long as
    /// flipping them to their other bounds leaves some of `excess`. Those passed are left in
    /// `flips`.
    fn choose_entering(
        &self,
        excess: f64,
        breakpoints: &mut Vec<Breakpoint>,
        flips: &mut Vec<usize>,
    ) -> Option<Breakpoint> {
        breakpoints.clear();
        flips.clear();
        let reach = |breakpoint: &Breakpoint| {
            (breakpoint.slack.max(0.0) + self.dual_tolerance) / breakpoint.rate
        };
        let mut step = f64::INFINITY;
        for &(variable, entry) in &self.pivot_row {
            let variable = variable as usize;
            let rate = entry * excess.signum() * self.direction(variable);
            if rate > MIN_PIVOT {
                let breakpoint =
                    Breakpoint { variable, rate, slack: -self.dual_infeasibility(variable) };
                step = step.min(reach(&breakpoint));
                breakpoints.push(breakpoint);
            }
        }
        let mut left = excess.abs();
        let (mut chosen, mut passed, mut largest_rate) = (None, 0, 0.0);
        while left > PRIMAL_TOLERANCE {
            let (before, mut best) = (flips.len(), None::<Breakpoint>);
            breakpoints.retain(|breakpoint| {
                if breakpoint.slack > step * breakpoint.rate {
                    return true;
                }
                left -= breakpoint.rate
                    * (self.upper[breakpoint.variable] - self.lower[breakpoint.variable]);
                flips.push(breakpoint.variable);
                if best.is_none_or(|best| breakpoint.rate > best.rate) {
                    best = Some(*breakpoint);
                }
                false
            });
            let best = best?;
            largest_rate = best.rate.max(largest_rate);
            if best.rate >= PIVOT_THRESHOLD * largest_rate {
                (chosen, passed) = (Some(best), before);
            }
            if left > PRIMAL_TOLERANCE {
                step = breakpoints.iter().map(reach).fold(f64::INFINITY, f64::min);
            }
        }
        flips.truncate(passed);
        chosen
    }

    fn flip(&mut self, flips: &[usize], change: &mut [f64]) {
        if flips.is_empty() {
            return;
        }
        change.fill(0.0);
        for &variable in flips {
            let before = self.value[variable];
            self.make_nonbasic(variable, self.state[variable] == State::AtLower);
            self.add_column(variable, before - self.value[variable], change);
        }
        self.factor.solve(change);
        self.basis.iter().zip(change).for_each(|(&basic, change)| self.value[basic] += *change);
        self.work += self.factor.size() as u64;
    }

    /// Forrest and Goldfarb's update of the squared norms of the rows of `B⁻¹`.
    fn update_row_weights(&mut self, position: usize, entering: usize, products: &mut [f64]) {
        products.copy_from_slice(&self.inverse_row);
        self.factor.solve(products);
        let pivot = self.pivot_column[position];
        let weight = self.weight[self.basis[position]];
        for ((&basic, &entry), &product) in
            self.basis.iter().zip(&self.pivot_column).zip(&*products)
        {
            if entry != 0.0 {
                let ratio = entry / pivot;
                let updated = self.weight[basic] + ratio * (ratio * weight - 2.0 * product);
                self.weight[basic] = updated.max(MIN_WEIGHT);
            }
        }
        self.weight[entering] = (weight / (pivot * pivot)).max(MIN_WEIGHT);
    }
}
