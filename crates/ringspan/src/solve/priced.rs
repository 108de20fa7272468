//! Proves the optimum among a few sites where links are not priced by their length alone, or
//! where groups may be chains.

use super::claims::Claims;
use super::growing::Growth;
use crate::budget::Budget;
use crate::exact::priced;
use crate::model::{Draft, Feature, Problem, Support};
use crate::{Method, Options, schedule};

/// Whether these are chains among so few sites that [`prove`] comes before the search at any prices.
pub(super) fn serves_chains(problem: &Problem) -> bool {
    problem.features.has(Feature::Chains)
        && problem.features.support(priced::support) != Support::Unsupported
        && priced::is_quick(problem, &Draft::default())
}

/// Tries every design, if that is quick or the method is `exact`.
pub(super) fn prove(
    problem: &Problem,
    options: &Options,
    claims: &mut Claims,
    budget: &Budget,
) -> Growth {
    let (exact, nothing) = (options.method == Method::Exact, Draft::default());
    let worth_trying = exact || priced::is_quick(problem, &nothing);
    match worth_trying
        .then(|| priced::solve(problem, &nothing, &budget.take(schedule::PRICED_PROOF)))
    {
        Some(Ok(Some(draft))) => {
            claims.optimal = true;
            Growth::Optimal(draft)
        }
        Some(Ok(None)) => Growth::Impossible,
        _ => {
            let sites = problem.sites().len();
            let reason = match problem.features.support(priced::support) {
                Support::Unsupported => "takes no --mesh".to_owned(),
                _ if sites > priced::MAX_SITES => {
                    format!("takes at most {} sites, and there are {sites}", priced::MAX_SITES)
                }
                _ => "ran out of time or memory".to_owned(),
            };
            // By length, `exact` has other methods still to try.
            claims.warnings.extend((exact && !problem.prices.is_uniform()).then(|| {
                format!(
                    "at these prices `exact` {reason}; this is the search's design, with its bound"
                )
            }));
            Growth::Unknown
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Draft, Problem};
    use crate::testing::{
        PricedCase, homed_case, homed_priced_case, optimum, optimum_keeping, priced_case,
        random_instance, seeds,
    };
    use crate::{Design, Error, Instance, Options, Rules, Topology, solve};

    /// Returns how many cases have a design, and how many of those keep groups.
    fn solve_by_default(cases: impl Iterator<Item = (u64, PricedCase)>) -> (usize, usize) {
        let (mut solved, mut kept) = (0, 0);
        for (seed, case) in cases {
            let (problem, start) = (case.problem(), case.start());
            let held = case.held(&problem);
            let keep = start.as_ref().is_some_and(|it| it.groups.len() == held.groups.len());
            let (rules, iterations, threads) = (case.rules.clone(), Some(200), Some(1));
            let options = Options { rules, start, keep, iterations, threads, ..Options::default() };
            let optimum = optimum_keeping(&problem, &if keep { held } else { Draft::default() });
            match (solve(&case.instance, &options), optimum) {
                (Ok(design), Some(optimum)) => {
                    let optimum = problem.real_cost(optimum);
                    assert!((design.cost - optimum).abs() <= 1e-6 * optimum, "seed {seed}");
                    assert!(design.lower_bound <= design.cost, "seed {seed}");
                    assert!(design.optimal || keep, "seed {seed}: {design:?}");
                    (solved, kept) = (solved + 1, kept + usize::from(keep));
                }
                (Err(Error::Impossible(_)), None) => {}
                (result, _) => panic!("seed {seed}: {optimum:?}, but {result:?}"),
            }
        }
        (solved, kept)
    }

    #[test]
    fn tiny_inputs_get_their_optimum_by_default() {
        let (solved, kept) = solve_by_default((2000..2400).map(|it| (it, priced_case(it, 6))));
        assert!(solved > 250 && kept > 40, "{solved} and {kept}");
    }

    #[test]
    fn tiny_inputs_get_their_optimal_chains_by_default_at_any_prices() {
        let (solved, kept) =
            solve_by_default((0..seeds(100)).map(|it| (it, homed_priced_case(it, 5))));
        assert!(solved > 50 && kept > 5, "{solved} and {kept}");
    }

    #[test]
    fn ten_sites_get_their_optimal_chains_by_default() {
        let mut solved = 0;
        for seed in 0..seeds(40) {
            let mesh = seed % 4 == 0;
            let (instance, rules) = homed_case(seed, if mesh { 4 } else { 10 });
            let (rules, iterations) = (Rules { mesh, ..rules }, Some(0));
            let problem = Problem::new(&instance, &rules).unwrap();
            let options = Options { rules, iterations, threads: Some(1), ..Options::default() };
            match (solve(&instance, &options), optimum(&problem).map(|it| problem.real_cost(it))) {
                (Ok(design), Some(optimum)) => {
                    assert!(design.optimal && design.cost == optimum, "seed {seed}: {design:?}");
                    solved += 1;
                }
                (Err(Error::Impossible(_)), None) => {}
                (result, optimum) => panic!("seed {seed}: {optimum:?}, but {result:?}"),
            }
        }
        assert!(solved > 20, "{solved}");
    }

    #[test]
    fn a_built_network_is_not_dug_again_for_a_few_more_sites() {
        let instance = random_instance(0, 60);
        let places = instance.places()[..56].to_vec();
        let fewer = Instance::new(places, instance.distance().clone()).unwrap();
        let meshes = [(Topology::HubRing, true)];
        for (topology, mesh) in Topology::ALL.iter().map(|&it| (it, false)).chain(meshes) {
            let capacity = Some(instance.sites().iter().map(|it| it.demand).sum::<f64>() / 5.0);
            let rules =
                Rules { topology, mesh, capacity, dig_price: Some(10.0), ..Rules::default() };
            let run = |instance, start, iterations| {
                let (rules, iterations) = (rules.clone(), Some(iterations));
                solve(instance, &Options { rules, start, iterations, ..Options::default() })
                    .unwrap()
            };
            let digging = |design: &Design| design.costs.as_ref().unwrap().digging;
            // So short a search leaves a design that is far from the shortest.
            let built = run(&fewer, None, 0);
            let grown = run(&instance, Some(built.clone()), 5000);
            assert!(
                digging(&grown) < 0.3 * digging(&built),
                "{rules:?}: {:?} after {:?}",
                grown.costs,
                built.costs
            );
            assert!(mesh || grown.lower_bound > 0.6 * grown.cost, "{rules:?}: gap {}", grown.gap);
            assert_eq!(digging(&run(&fewer, Some(built), 2000)), 0.0, "{rules:?}");
        }
    }
}
