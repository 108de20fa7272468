//! Simulated annealing of meshes. A step relinks a group, moves an ear, or ruins and recreates.

use rand::RngExt;

use super::group::Mesh;
use super::operators::{ejection_chain, move_ear, ruin_and_recreate};
use super::state::{Score, State};
use crate::budget::Budget;
use crate::model::{Cost, Length};
use crate::options::Phase;
use crate::params::params;
use crate::search::engine::{Cooling, Effort, Rng, Snapshot};

params! { const PARAMS: StepParams {
    /// The probability of an ejection chain, which is quick and seldom succeeds.
    chain_rate: f64 = 0.5,
    /// The probability of moving an ear. Site by site, none forms on a metric, where splicing is
    /// always cheaper at first.
    ear_rate: f64 = 0.1,
    /// The first temperature, in mean links, and the cooling as fractions of it.
    first_temperature: f64 = 0.4,
    cooling: Cooling = Cooling { from: 1.0, to: 0.05 },
    /// With fewer steps for each site, a run starts colder, as it has less time to recover.
    long_run: f64 = 1000.0,
    /// Steps a second on one thread, roughly.
    step_rate: f64 = 3e5,
    /// A step's time grows with its group: so many sites count as one more step.
    sites_per_step: usize = 24,
    /// Steps between looks at the clock.
    batch: usize = 256,
}}

/// The best meshes met, with their score.
pub(super) fn anneal(
    mut state: State,
    effort: Effort,
    mut rng: Rng,
    budget: &Budget,
) -> (Score, Vec<Mesh>) {
    let (problem, mut meter) = (state.cache.problem, effort.start());
    let scale = first_temperature(&state, effort.expected_steps(PARAMS.step_rate));
    let (mut least, mut best) = (state.score, Snapshot::new(&state.meshes));
    // Progress includes the step about to be taken.
    meter.count(1.0);
    while meter.progress() < 1.0 && !budget.spent() {
        let progress = meter.progress();
        let cost = (least.excess == Length::ZERO).then(|| problem.real_cost(least.cost));
        budget.report(Phase::Search, progress, cost, None);
        let (temperature, mut steps) = (scale * PARAMS.cooling.at(progress), 0);
        while steps < PARAMS.batch {
            let site = rng.random_range(problem.sites());
            let size = state.group_of(site).map_or(0, |index| state.meshes[index].sites().len());
            steps += 1 + size / PARAMS.sites_per_step;
            // The Metropolis threshold is drawn first, so that a chain can keep within it.
            let allowance = Cost((temperature * rng.exponential()) as i64);
            let moved = match rng.uniform() {
                draw if draw < PARAMS.ear_rate => move_ear(&mut state, site, &mut rng),
                draw if draw < PARAMS.ear_rate + PARAMS.chain_rate => {
                    ejection_chain(&mut state, site, allowance.cable_length(), &mut rng)
                }
                _ => ruin_and_recreate(&mut state, site, &mut rng),
            };
            let threshold = Score { excess: Length::ZERO, cost: allowance };
            match moved.and_then(|()| state.settle()).filter(|&change| change <= threshold) {
                Some(change) => state.commit(change, |index| best.note_change(index)),
                None => state.roll_back(),
            }
            if state.score < least {
                least = state.score;
                best.update(&state.meshes);
            }
        }
        meter.count(steps as f64);
    }
    best.groups.retain(|mesh| !mesh.sites().is_empty());
    (least, best.groups)
}

fn first_temperature(state: &State, steps: f64) -> f64 {
    let problem = state.cache.problem;
    let sites = problem.sites().len() as f64;
    let links = state.meshes.iter().flat_map(|mesh| {
        let between_sites =
            mesh.links.iter().filter(|ends| ends.iter().all(|&end| end >= mesh.hubs));
        between_sites.map(|&ends| mesh.link_length(problem, ends))
    });
    let mean_link = links.sum::<Length>().0 as f64 / sites;
    PARAMS.first_temperature * mean_link * (steps / sites / PARAMS.long_run).min(1.0)
}
