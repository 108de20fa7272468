use super::*;
use crate::Options;
use crate::testing::{assert_valid, optimum, random_case};

/// Runs `solve` on seeded small cases under random rules, and compares it with brute force.
fn agrees_with_brute_force(
    seeds: std::ops::Range<u64>,
    most_sites: usize,
    mut solve: impl FnMut(&Table) -> Option<Vec<Group>>,
) {
    let mut impossible = 0;
    for seed in seeds {
        let (instance, rules) = random_case(seed, most_sites);
        let problem = Problem::new(&instance, &rules).unwrap();
        let table = Table::new(&problem);
        let draft = solve(&table).map(|groups| table.draft_of(&problem, &groups));
        draft.iter().for_each(|draft| assert_valid(&problem, draft));
        impossible += u32::from(draft.is_none());
        assert_eq!(
            draft.map(|draft| draft.cost(&problem)),
            optimum(&problem),
            "seed {seed}: {rules:?}"
        );
    }
    assert!(impossible > 0);
}

#[test]
fn subsets_find_the_optimum() {
    agrees_with_brute_force(0..600, 8, |table| subsets::solve(table, &|| false).ok().unwrap());
}

#[test]
fn branch_and_cut_finds_the_optimum() {
    let mut branched = 0;
    agrees_with_brute_force(1000..1600, 8, |table| {
        let pieces = Pieces::new(table).unwrap();
        let mut tree = Tree::new(CutNode::root(&pieces), table.ceiling(), STRATEGY);
        tree.run(&pieces, u64::MAX, &|| false);
        branched += u32::from(tree.expansions > 3);
        tree.best.map(|best| best.1)
    });
    assert!(branched > 50, "only {branched} searches branched");
}
