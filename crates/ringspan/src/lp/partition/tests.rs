use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

/// Lone rows first, so that they make a cover.
fn random_pool(seed: u64) -> Pool {
    let random = &mut Random::seed_from_u64(seed);
    let rows = random.random_range(1..16);
    let unit = [1, 1000, 1_000_000_000_000_000][seed as usize % 3];
    let mut pool = Pool::new(rows, vec![random.random_range(0..3)]);
    (0..rows).for_each(|row| pool.push(20 * unit, [row], None));
    for _ in 0..random.random_range(0..700) {
        let held: Vec<usize> = (0..rows).filter(|_| random.random_bool(0.25)).collect();
        let cost = unit * (3 * held.len() as i64 + random.random_range(0..6));
        if (2..5).contains(&held.len()) {
            pool.push(cost + random.random_range(0..3), held, random.random_bool(0.3).then_some(0));
        }
    }
    pool
}

/// By dynamic programming over the rows covered and the quota used.
fn optimum(pool: &Pool) -> i64 {
    let mask = |column| pool.rows_of(column).iter().map(|row| 1usize << row).sum();
    let masks: Vec<usize> = (0..pool.len()).map(mask).collect();
    let mut best = vec![[i64::MAX / 2; 4]; 1 << pool.rows];
    best[0][0] = 0;
    for covered in 0..best.len() {
        if best[covered] == [i64::MAX / 2; 4] {
            continue;
        }
        let next = 1 << covered.trailing_ones();
        for column in (0..pool.len()).filter(|&c| masks[c] & next != 0 && masks[c] & covered == 0) {
            for used in 0..=pool.quotas[0] {
                let cost = best[covered][used] + pool.costs[column];
                let now_used = used + pool.quotas_of(column).count();
                let entry = &mut best[covered | masks[column]][now_used];
                *entry = cost.min(*entry);
            }
        }
    }
    *best[best.len() - 1][..=pool.quotas[0]].iter().min().unwrap()
}

#[test]
fn both_searches_find_the_cheapest_cover() {
    let mut branched = 0;
    for seed in 0..120 {
        let pool = random_pool(seed);
        let lone: Vec<usize> = (0..pool.rows).collect();
        let dived = cheaper_cover(&pool, &lone, u64::MAX, &|| false).unwrap_or(lone.clone());
        assert_eq!(pool.cost_of_cover(&dived), Some(optimum(&pool)), "seed {seed}");

        let cutoff = pool.cost_of_cover(&lone).unwrap() + 1;
        let mut tree =
            search(&pool, cutoff, TreeParams { batch: 2, best_first_bytes: 1 << 20 }, &|| false);
        tree.run(&pool, u64::MAX, &|| false);
        branched += u32::from(tree.has_branched);
        assert_eq!(tree.best.map(|best| best.0), pool.cost_of_cover(&dived), "seed {seed}");
    }
    assert!(branched > 5, "only {branched} searches branched");
}

#[test]
fn a_column_counts_against_both_of_its_quotas() {
    let mut pool = Pool::new(2, vec![2, 1]);
    for (cost, row, quotas) in [(9, 0, 0..1), (9, 1, 0..1), (1, 0, 0..2), (2, 1, 0..2)] {
        pool.push(cost, [row], quotas);
    }
    let cover = cheaper_cover(&pool, &[0, 1], u64::MAX, &|| false).unwrap();
    assert_eq!(pool.cost_of_cover(&cover), Some(10));
}
