//! SISR's adjacent string removal (Christiaens and Vanden Berghe, 2020).

use rand::RngExt;

use super::solution::RoutedSolution;
use crate::model::Node;
use crate::params::params;
use crate::search::engine::Rng;

params! {
    const PARAMS: RuinParams {
        /// The most sites in a string: fewer than on a matrix, since every insertion is routed.
        max_string: usize = 6,
        /// The probability that a string is the whole ring.
        whole_ring_rate: f64 = 0.02,
        /// The neighbours of the seed site among which rings are looked for.
        neighbours: usize = 48,
    }
}

pub(super) struct StringRemoval {
    /// The sites that are not kept.
    pub movable: Vec<Node>,
    /// By node, the nearest movable sites; listed when first needed.
    neighbours: Vec<Vec<Node>>,
}

impl StringRemoval {
    pub fn new(solution: &RoutedSolution) -> Self {
        let RoutedSolution { draft, kept, .. } = solution;
        let sites = draft.rings.iter().flat_map(|ring| ring.sites()).chain(&draft.absent);
        let movable = sites.copied().filter(|&site| !kept[site]).collect();
        Self { movable, neighbours: vec![Vec::new(); kept.len()] }
    }

    /// Removes one string each from up to `max_rings` rings near `seed`, and returns their sites.
    pub fn apply(
        &mut self,
        solution: &mut RoutedSolution,
        seed: Node,
        max_rings: usize,
        rng: &mut Rng,
    ) -> Vec<Node> {
        let (ring_count, mut removed) = (rng.random_range(1..=max_rings), Vec::new());
        for &site in self.neighbours(solution, seed) {
            let Some(index) = solution.ring_of[site] else { continue };
            if solution.changed.iter().any(|&(other, _)| other == index) {
                continue;
            }
            let sites = solution.draft.rings[index].sites();
            let length = match rng.random_bool(PARAMS.whole_ring_rate) {
                true => sites.len().min(PARAMS.neighbours),
                false => rng.random_range(1..=sites.len().min(PARAMS.max_string)),
            };
            let position = sites.iter().position(|&other| other == site).unwrap_or(0);
            let first = position + sites.len() - rng.random_range(0..length);
            let string = (first..first + length).map(|at| sites[at % sites.len()]);
            let from = removed.len();
            removed.extend(string.filter(|&site| !solution.kept[site]));
            let gone = &removed[from..];
            solution.change(index, |router, ring| router.remove(ring, |it| gone.contains(&it)));
            if solution.changed.len() == ring_count {
                break;
            }
        }
        removed
    }

    fn neighbours(&mut self, solution: &RoutedSolution, seed: Node) -> &[Node] {
        if self.neighbours[seed].is_empty() {
            let key = |&site: &Node| (site != seed, solution.router.problem.cost(seed, site), site);
            let mut keys: Vec<_> = self.movable.iter().map(key).collect();
            keys.sort_unstable();
            self.neighbours[seed] = keys.iter().take(PARAMS.neighbours).map(|key| key.2).collect();
        }
        &self.neighbours[seed]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::ducts::testing::with_solution;

    #[test]
    fn it_removes_a_string_through_the_seed_and_can_be_undone() {
        let ducts = "h-a:1 a-b:1 b-c:1 c-d:1 d-h:1 h-e:5 e-h:6";
        with_solution(ducts, "a b c d e", &[&[1, 2, 3, 4], &[5]], |solution| {
            let (mut removal, cost) = (StringRemoval::new(solution), solution.cost);
            for seed in 0..20 {
                let removed = removal.apply(solution, 2, 1, &mut Rng::new(seed));
                assert!(
                    removed.contains(&2) && removed.windows(2).all(|it| it[1] == it[0] % 4 + 1)
                );
                assert!((1..=5).all(|it| solution.ring_of[it].is_none() == removed.contains(&it)));
                solution.rollback();
                assert_eq!(solution.cost, cost);
            }
        });
    }
}
