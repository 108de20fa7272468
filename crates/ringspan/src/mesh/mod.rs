//! Groups that are any 2-connected graph: 2-edge-connected behind a spoke, or 2-vertex-connected
//! together with the hub.

mod anneal;
pub(crate) mod ears;
mod group;
mod layout;
mod relink;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::graph::Survey;
use crate::graph::connectivity::DepthFirst;
use crate::model::{Cost, Draft, DraftGroup, Node, Problem};
use ears::Ears;
use group::Mesh;
use layout::{Layout, Score};

type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The default effort: about half a second for 100 sites, and a few seconds at most.
const STEPS_PER_SITE: u64 = 2000;
const MOST_STEPS: u64 = 800_000;
/// A group of this many sites is solved exactly in about a millisecond.
const MOST_SITES_SOLVED: usize = 10;
/// Without a deadline, only so many groups are, which takes a second at worst.
const MOST_GROUPS_SOLVED: usize = 1000;
/// Under a deadline, the rest of the time is for solving groups exactly.
const ANNEALING_SHARE: f64 = 0.93;

pub(crate) struct Settings<'a> {
    pub seed: u64,
    /// Steps for each thread. With neither this nor a deadline, the size sets the effort.
    pub iterations: Option<u64>,
    /// Groups whose sites stay together, and keep their order if they form a ring.
    pub held: Option<&'a Draft>,
}

/// The cheapest valid design found from the best of `starts`, and no dearer than any valid one.
///
/// A start may lack sites or exceed the limit on length. One that breaks another rule, or takes too
/// long to complete, is passed over. With `held` groups, every start must hold them.
pub(crate) fn improve(
    survey: &Survey,
    starts: &[&Draft],
    settings: &Settings,
    budget: &Budget,
) -> Option<Draft> {
    let problem = survey.problem;
    if problem.sites().is_empty() {
        return Some(Draft::default());
    }
    let mut pinned = vec![false; problem.nodes().len()];
    let held = settings.held.iter().flat_map(|draft| &draft.groups);
    held.flat_map(|group| &group.sites).for_each(|&site| pinned[site] = true);
    let layouts = starts.iter().filter_map(|start| Layout::new(survey, start, &pinned, budget));
    let layout = layouts.min_by_key(|layout| layout.score)?;

    let by_size = (STEPS_PER_SITE * problem.sites().len() as u64).min(MOST_STEPS);
    let steps = settings.iterations.or(budget.remaining().is_none().then_some(by_size));
    let mut random = Random::seed_from_u64(settings.seed);
    let dice: Vec<Random> =
        (0..rayon::current_num_threads()).map(|_| Random::from_rng(&mut random)).collect();
    // Worked out here, so that the threads do not each do it.
    survey.neighbours();
    let annealing = budget.share(ANNEALING_SHARE);
    let runs = dice
        .into_par_iter()
        .map(|random| anneal::anneal(layout.clone(), steps, random, &annealing));
    let (_, mut meshes) = runs.collect::<Vec<_>>().into_iter().min_by_key(|&(score, _)| score)?;

    meshes.retain(|mesh| !mesh.sites().is_empty());
    let most_solved = if budget.remaining().is_some() { usize::MAX } else { MOST_GROUPS_SOLVED };
    let finish = |(index, mesh): (usize, &Mesh)| {
        let solved = (index < most_solved).then(|| solved_exactly(problem, mesh, budget)).flatten();
        solved.unwrap_or_else(|| mesh.to_group(problem))
    };
    let groups: Vec<DraftGroup> = meshes.par_iter().enumerate().map(finish).collect();
    let fits =
        |group: &DraftGroup| Score::of_length(problem, group.length(problem)).excess == Cost::ZERO;
    groups.iter().all(fits).then_some(Draft { groups })
}

/// The cheapest group of the same sites, if it is small enough to find and cheaper than `mesh`.
fn solved_exactly(problem: &Problem, mesh: &Mesh, budget: &Budget) -> Option<DraftGroup> {
    let sites = mesh.sites();
    if mesh.held || sites.len() > MOST_SITES_SOLVED || budget.spent() {
        return None;
    }
    let ears = Ears::new(problem, sites, mesh.through_hub.then_some(mesh.hub), budget)?;
    let all = (1 << sites.len()) - 1;
    (ears.length(mesh.hub, all)? < mesh.length).then(|| ears.group(mesh.hub, all))
}

/// The group with these links, if they protect it. Behind a spoke it gets the cheapest one only.
pub(crate) fn from_links(
    problem: &Problem,
    hub: Node,
    sites: &[Node],
    links: &[(Node, Node)],
) -> Option<DraftGroup> {
    let mesh = (!links.is_empty()).then(|| Mesh::new(problem, hub, sites, links))?;
    let valid = mesh.is_protected(&mut DepthFirst::default()) && !mesh.repeats_a_link();
    valid.then(|| mesh.to_group(problem))
}
