//! The primal simplex method, with projected steepest-edge pricing.

use super::simplex::{LEAST_PIVOT, PRIMAL_TOLERANCE, Simplex, jitter};
use super::{State, Status};

/// The squared length of each nonbasic variable's edge, counting only the `reference` variables:
/// those nonbasic at the start, so that every length starts at 1.
struct Edges {
    reference: Vec<bool>,
    lengths: Vec<f64>,
    products: Vec<f64>,
}

impl Simplex<'_> {
    /// From a feasible basis, reaches one that is optimal for slightly wider bounds.
    pub(super) fn primal(&mut self, perturbation: f64) -> Status {
        let mut edges = Edges {
            reference: self.state.iter().map(|&state| state != State::Basic).collect(),
            lengths: vec![1.0; self.state.len()],
            products: vec![0.0; self.heads.len()],
        };
        self.weight.fill(1.0);
        for position in 0..self.heads.len() {
            self.widen(self.heads[position], perturbation);
        }
        loop {
            let Some(entering) = self.steepest(&edges) else { return Status::Optimal };
            if self.must_stop() {
                return Status::Unfinished;
            }
            let direction = self.direction(entering);
            self.compute_pivot_column(entering);
            let range = self.upper[entering] - self.lower[entering];
            match self.first_to_block(direction) {
                Some((position, step)) if step < range => {
                    self.compute_inverse_row(position);
                    self.compute_pivot_row();
                    self.update_edges(&mut edges, position, entering);
                    self.advance(entering, direction * step);
                    self.widen(entering, perturbation);
                    // Moving the bound to the value, and not the reverse, keeps `Ax + s = 0`.
                    let leaving = self.heads[position];
                    let rises = direction * self.pivot_column[position] < 0.0;
                    let bounds = if rises { &mut self.upper } else { &mut self.lower };
                    bounds[leaving] = self.value[leaving];
                    self.exchange(position, entering, rises);
                }
                _ if range.is_finite() => {
                    self.advance(entering, direction * range);
                    self.rest(entering, direction > 0.0);
                    self.iterations += 1;
                }
                _ if self.factor.is_fresh() => return Status::Unbounded,
                _ => self.refresh(),
            }
        }
    }

    /// Gives a basic variable that sits at a bound a little room.
    fn widen(&mut self, variable: usize, perturbation: f64) {
        let room = perturbation * jitter(variable);
        self.lower[variable] = self.lower[variable].min(self.value[variable] - room);
        self.upper[variable] = self.upper[variable].max(self.value[variable] + room);
    }

    fn steepest(&self, edges: &Edges) -> Option<usize> {
        let (mut chosen, mut steepest) = (None, 0.0);
        for &variable in &self.movable {
            let variable = variable as usize;
            let gain = self.gain(variable);
            if gain > self.dual_tolerance && gain * gain > steepest * edges.lengths[variable] {
                (chosen, steepest) = (Some(variable), gain * gain / edges.lengths[variable]);
            }
        }
        chosen
    }

    /// Among the basic variables that reach a bound about first (Harris), the position with the
    /// largest pivot, and the step that takes it there.
    fn first_to_block(&self, direction: f64) -> Option<(usize, f64)> {
        let blockers = || {
            let entries = self.pivot_column.iter().enumerate();
            entries.filter(|(_, entry)| entry.abs() > LEAST_PIVOT).map(|(position, &entry)| {
                let head = self.heads[position];
                let room = match direction * entry > 0.0 {
                    true => self.value[head] - self.lower[head],
                    false => self.upper[head] - self.value[head],
                };
                (position, entry.abs(), room)
            })
        };
        let reach = blockers()
            .map(|(_, rate, room)| (room + PRIMAL_TOLERANCE / 2.0).max(0.0) / rate)
            .fold(f64::INFINITY, f64::min);
        let first = blockers().filter(|&(_, rate, room)| room.is_finite() && room <= reach * rate);
        let (position, rate, room) = first.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((position, room.max(0.0) / rate))
    }

    fn update_edges(&mut self, edges: &mut Edges, position: usize, entering: usize) {
        let Edges { reference, lengths, products } = edges;
        for ((product, &head), &entry) in
            products.iter_mut().zip(&self.heads).zip(&self.pivot_column)
        {
            *product = if reference[head] { entry } else { 0.0 };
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
        lengths[self.heads[position]] = (length / (pivot * pivot)).max(f64::EPSILON);
        self.work += 10 * self.pivot_row.len() as u64;
    }
}
