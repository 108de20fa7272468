//! A cheap estimate of the duals, which picks the first columns and starts the simplex near its
//! end.

use super::pool::Pool;
use crate::lp::branch_and_bound::Stop;

/// The temperature halves this often, from the mean cost of covering a row.
const STAGES: usize = 7;
/// Passes over the rows at each temperature.
const PASSES: usize = 6;
/// Keeps the temperature positive where all costs are zero.
const MIN_TEMPERATURE: f64 = 1e-3;
/// Keeps every weight, and any sum of them, finite and above zero.
const MAX_EXPONENT: f64 = 60.0;

/// Iterative scaling: give each column the weight `exp(−reduced cost / temperature)`, and move
/// one row's dual at a time until the weights in that row sum to 1. Any duals will do, so
/// `stop` only makes them rougher.
pub(super) fn estimate_duals(pool: &Pool, stop: Stop) -> (Vec<f64>, u64) {
    let mut columns_of = vec![Vec::new(); pool.rows];
    let mut duals = vec![f64::INFINITY; pool.rows];
    for column in 0..pool.len() {
        let rows = pool.rows_of(column);
        let share = pool.costs[column] as f64 / rows.len() as f64;
        for &row in rows {
            columns_of[row as usize].push(column as u32);
            duals[row as usize] = duals[row as usize].min(share);
        }
    }
    duals.iter_mut().filter(|dual| dual.is_infinite()).for_each(|dual| *dual = 0.0);
    let mut temperature = duals.iter().sum::<f64>() / pool.rows as f64 + MIN_TEMPERATURE;
    for _ in (0..STAGES).take_while(|_| !stop()) {
        let exponent = |column| {
            (-reduced_cost(pool, &duals, column) / temperature).clamp(-MAX_EXPONENT, MAX_EXPONENT)
        };
        let mut weights: Vec<f64> = (0..pool.len()).map(|c| libm::exp(exponent(c))).collect();
        for _ in (0..PASSES).take_while(|_| !stop()) {
            for (dual, columns) in duals.iter_mut().zip(&columns_of) {
                let sum: f64 = columns.iter().map(|&column| weights[column as usize]).sum();
                if sum.is_normal() {
                    *dual -= temperature * libm::log(sum);
                    let factor = sum.recip();
                    columns.iter().for_each(|&column| weights[column as usize] *= factor);
                }
            }
        }
        temperature /= 2.0;
    }
    (duals, (STAGES * (2 * PASSES * pool.entries.len() + 30 * pool.len())) as u64)
}

pub(super) fn reduced_cost(pool: &Pool, duals: &[f64], column: usize) -> f64 {
    let covered: f64 = pool.rows_of(column).iter().map(|&row| duals[row as usize]).sum();
    pool.costs[column] as f64 - covered
}
