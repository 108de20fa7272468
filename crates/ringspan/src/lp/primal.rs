//! The primal simplex method, with projected steepest-edge pricing.

use super::simplex::{MIN_PIVOT, PRIMAL_TOLERANCE, Simplex, State, Status, jitter};

/// The squared length of each nonbasic variable's edge, counting only the `reference` variables:
/// those nonbasic at the start, so that every length starts at 1.
struct EdgeWeights {
    reference: Vec<bool>,
    lengths: Vec<f64>,
    products: Vec<f64>,
}

impl Simplex<'_> {
    /// From a feasible basis, reaches one that is optimal for slightly wider bounds.
    pub(super) fn primal(&mut self, perturbation: f64) -> Status {
        let mut edges = EdgeWeights {
            reference: self.state.iter().map(|&state| state != State::Basic).collect(),
            lengths: vec![1.0; self.state.len()],
            products: vec![0.0; self.basis.len()],
        };
        self.weight.fill(1.0);
        for position in 0..self.basis.len() {
            self.perturb_bounds(self.basis[position], perturbation);
        }
        loop {
            let Some(entering) = self.steepest(&edges) else { return Status::Optimal };
            if self.must_stop() {
                return Status::Unfinished;
            }
            let direction = self.direction(entering);
            self.compute_pivot_column(entering);
            let range = self.upper[entering] - self.lower[entering];
            match self.ratio_test(direction) {
                Some((position, step)) if step < range => {
                    self.compute_inverse_row(position);
                    self.compute_pivot_row();
                    self.update_edge_weights(&mut edges, position, entering);
                    self.advance(entering, direction * step);
                    self.perturb_bounds(entering, perturbation);
                    // Moving the bound to the value, and not the reverse, keeps `Ax + s = 0`.
                    let leaving = self.basis[position];
                    let rises = direction * self.pivot_column[position] < 0.0;
                    let bounds = if rises { &mut self.upper } else { &mut self.lower };
                    bounds[leaving] = self.value[leaving];
                    self.pivot(position, entering, rises);
                }
                _ if range.is_finite() => {
                    self.advance(entering, direction * range);
                    self.make_nonbasic(entering, direction > 0.0);
                    self.iterations += 1;
                }
                _ if self.factor.is_fresh() => return Status::Unbounded,
                _ => self.refresh(),
            }
        }
    }

    /// Widens the bounds of a basic variable that sits at one, against degeneracy.
    fn perturb_bounds(&mut self, variable: usize, perturbation: f64) {
        let slack = perturbation * jitter(variable);
        self.lower[variable] = self.lower[variable].min(self.value[variable] - slack);
        self.upper[variable] = self.upper[variable].max(self.value[variable] + slack);
    }

    fn steepest(&self, edges: &EdgeWeights) -> Option<usize> {
        let (mut chosen, mut steepest) = (None, 0.0);
        for &variable in &self.unfixed {
            let variable = variable as usize;
            let rate = self.dual_infeasibility(variable);
            if rate > self.dual_tolerance && rate * rate > steepest * edges.lengths[variable] {
                (chosen, steepest) = (Some(variable), rate * rate / edges.lengths[variable]);
            }
        }
        chosen
    }

    /// Harris's ratio test: among the basic variables that reach a bound about first, the position
    /// with the largest pivot, and the step that takes it there.
    fn ratio_test(&self, direction: f64) -> Option<(usize, f64)> {
        let breakpoints = || {
            let entries = self.pivot_column.iter().enumerate();
            entries.filter(|(_, entry)| entry.abs() > MIN_PIVOT).map(|(position, &entry)| {
                let basic = self.basis[position];
                let slack = match direction * entry > 0.0 {
                    true => self.value[basic] - self.lower[basic],
                    false => self.upper[basic] - self.value[basic],
                };
                (position, entry.abs(), slack)
            })
        };
        let reach = breakpoints()
            .map(|(_, rate, slack)| (slack + PRIMAL_TOLERANCE / 2.0).max(0.0) / rate)
            .fold(f64::INFINITY, f64::min);
        let first =
            breakpoints().filter(|&(_, rate, slack)| slack.is_finite() && slack <= reach * rate);
        let (position, rate, slack) = first.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((position, slack.max(0.0) / rate))
    }

    fn update_edge_weights(&mut self, edges: &mut EdgeWeights, position: usize, entering: usize) {
        let EdgeWeights { reference, lengths, products } = edges;
        for ((product, &basic), &entry) in
            products.iter_mut().zip(&self.basis).zip(&self.pivot_column)
        {
            *product = if reference[basic] { entry } else { 0.0 };
        }
        let counts = |variable: usize| f64::from(u8::from(reference[variable]));
        let length = counts(entering) + products.iter().map(|entry| entry * entry).sum::<f64>();
        self.factor.solve_transposed(products);
        let pivot = self.pivot_column[position];
        for &(variable, entry) in &self.pivot_row {
            let (variable, ratio) = (variable as usize, entry / pivot);
            let product = self.dot_column(variable, products);
            let updated = lengths[variable] + ratio * (ratio * length - 2.0 * product);
            let least = counts(variable) + counts(entering) * ratio * ratio;
            lengths[variable] = updated.max(least).max(f64::EPSILON);
        }
        lengths[self.basis[position]] = (length / (pivot * pivot)).max(f64::EPSILON);
        self.work += 10 * self.pivot_row.len() as u64;
    }
}
