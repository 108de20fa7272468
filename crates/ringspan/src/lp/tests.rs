//! Random programs under random edits. Each answer is checked by duality, which needs no oracle.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

fn entries(random: &mut Random, count: usize, density: f64) -> Vec<(usize, f64)> {
    let mut entries = Vec::new();
    for index in 0..count {
        if random.random_bool(density) {
            entries.push((index, [1.0, 1.0, 1.0, 2.0, -1.0, -3.0][random.random_range(0..6)]));
        }
    }
    entries
}

fn edit(lp: &mut Lp, random: &mut Random, unit: f64) {
    let (rows, columns) = (lp.row_count(), lp.column_count());
    let mut number = |range: std::ops::Range<i32>| f64::from(random.random_range(range));
    let (cost, side, width) = (unit * number(-3..9), number(-1..3), number(0..3));
    match random.random_range(0..20) {
        0..10 => _ = lp.add_column(cost, 0.0, 1.0 + width, entries(random, rows, 0.3)),
        10..12 => _ = lp.add_row(side, side + width, entries(random, columns, 0.3)),
        12..14 => _ = lp.add_row(side, f64::INFINITY, entries(random, columns, 0.3)),
        14 => lp.retain_rows(&(0..rows).map(|_| random.random_bool(0.9)).collect::<Vec<_>>()),
        15 => lp.retain_columns(
            &(0..columns).map(|_| random.random_bool(0.9)).collect::<Vec<_>>(),
            &mut vec![(); columns],
        ),
        16 if columns > 0 => lp.set_bounds(random.random_range(0..columns), side, side + width),
        17 if columns > 0 => lp.set_cost(random.random_range(0..columns), cost),
        _ => {}
    }
}

fn assert_feasible(lp: &Lp) {
    let values: Vec<f64> = (0..lp.column_count()).map(|column| lp.value(column)).collect();
    let slacks = lp.matrix.rows.iter().map(|row| -factor::dot(row, &values));
    let variables = lp.now.slacks.iter().chain(&lp.now.columns);
    for (value, variable) in slacks.chain(values.iter().copied()).zip(variables) {
        assert!(variable.lower - 1e-6 <= value && value <= variable.upper + 1e-6);
    }
}

#[test]
fn every_answer_comes_with_its_proof() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..150 {
        let random = &mut Random::seed_from_u64(seed);
        let unit = [1e4, 1e11][seed as usize % 2];
        let mut lp = Lp::default();
        for _ in 0..30 {
            (0..random.random_range(1..20)).for_each(|_| edit(&mut lp, random, unit));
            match lp.solve(Limits::NONE, &|| false) {
                Status::Optimal => {
                    assert_feasible(&lp);
                    let gap = lp.objective() - lp.dual_bound().0.value() as f64;
                    assert!(gap.abs() <= 1.0 + 1e-7 * unit, "seed {seed}: gap {gap}");
                    optimal += 1;
                }
                Status::Infeasible => {
                    assert!(lp.is_proved_infeasible(), "seed {seed}");
                    infeasible += 1;
                }
                other => panic!("seed {seed}: {other:?}"),
            }
        }
    }
    assert!(optimal > 500 && infeasible > 500, "{optimal} optimal, {infeasible} infeasible");
}

#[test]
fn columns_join_a_degenerate_partition() {
    const ROWS: usize = 120;
    let random = &mut Random::seed_from_u64(1);
    let mut lp = Lp::default();
    for row in 0..ROWS {
        lp.add_row(1.0, 1.0, []);
        lp.add_column(5e4, 0.0, 2.0, [(row, 1.0)]);
    }
    for _ in 0..10 {
        for _ in 0..200 {
            let start = random.random_range(0..ROWS);
            let rows = (start..start + 20).filter(|_| random.random_bool(0.4));
            let entries: Vec<_> = rows.map(|row| (row % ROWS, 1.0)).collect();
            lp.add_column(1e4 * f64::from(random.random_range(5..8)), 0.0, 2.0, entries);
        }
        let mut stopped = lp.clone();
        let early = stopped.solve(Limits { iterations: 3, ..Limits::NONE }, &|| false);
        assert_eq!(early, Status::Unfinished);
        assert_eq!(lp.solve(Limits::NONE, &|| false), Status::Optimal);
        assert_feasible(&lp);
        assert!((lp.objective() - lp.dual_bound().0.value() as f64).abs() <= 1.0);
        assert!(stopped.dual_bound().0.value() <= lp.dual_bound().0.value());
    }
    let objective = lp.objective();
    lp.forget_basis();
    assert!(!lp.optimise(&|| true) && lp.optimise(&|| false));
    assert!((lp.objective() - objective).abs() < 1e-3);
}

#[test]
fn an_unbounded_program_is_recognised() {
    let mut lp = Lp::default();
    lp.add_column(-1.0, 0.0, f64::INFINITY, []);
    lp.add_column(0.0, 0.0, f64::INFINITY, []);
    lp.add_row(1.0, 1.0, [(0, 1.0), (1, -1.0)]);
    assert_eq!(lp.solve(Limits::NONE, &|| false), Status::Unbounded);
}
