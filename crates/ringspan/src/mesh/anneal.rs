//! Anneals a layout with three kinds of step: relink one group, turn a walk of sites into an ear,
//! or move sites between groups.
//!
//! `search` cannot do this, since its steps rely on a group being an order of sites.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use rustc_hash::FxHashSet;

use super::Random;
use super::group::Mesh;
use super::layout::{Layout, Score};
use super::relink::relink;
use crate::budget::Budget;
use crate::model::{Cost, Node};
use crate::options::Phase;

/// Relinking takes a small part of the time of moving sites, and succeeds less often.
const RELINK_SHARE: f64 = 0.5;
/// Site by site, an ear never forms on a metric, where splicing is always cheaper at first.
const EAR_SHARE: f64 = 0.1;
/// Longer ears are seldom cheap, and ordering one takes quadratic time.
const LONGEST_EAR: usize = 12;
/// Sites leave at most so many groups in a step, and at most so many leave each.
const MOST_RUINED: usize = 3;
const LONGEST_WALK: usize = 6;
/// Passing over a few of the best insertions keeps greedy steps from repeating themselves.
const OVERLOOK: f64 = 0.03;
/// The first temperature, in mean links, and the last as a fraction of the first.
const HOTTEST: f64 = 0.4;
const COOLING: f64 = 0.05;
/// With fewer steps for each site, a hot start would ruin more than there is time to mend.
const STEPS_PER_SITE_WHEN_HOT: f64 = 1000.0;
/// A rough rate, which only sets the temperature under a deadline.
const STEPS_PER_SECOND: f64 = 3e5;
/// A step's time grows with its group: so many sites count as one more step.
const SITES_PER_STEP: u64 = 24;
/// Steps between looks at the clock.
const BATCH: u64 = 256;

/// The best meshes seen in so many `steps`, or if that is `None` until the deadline.
pub(super) fn anneal(
    mut layout: Layout,
    steps: Option<u64>,
    mut random: Random,
    budget: &Budget,
) -> (Score, Vec<Mesh>) {
    let problem = layout.survey.problem;
    let time = budget.remaining().map(|time| time.as_secs_f64());
    let hottest =
        hottest(&layout, steps.map_or(time.unwrap_or(0.0) * STEPS_PER_SECOND, |n| n as f64));
    let (mut least, mut best) = (layout.score, layout.meshes.clone());
    let mut stale = FxHashSet::default();
    let mut taken = 0;
    loop {
        let by_steps = steps.map_or(0.0, |steps| (taken + 1) as f64 / steps as f64);
        let left = budget.remaining().zip(time);
        let done = left.map_or(0.0, |(left, time)| 1.0 - left.as_secs_f64() / time).max(by_steps);
        if done >= 1.0 || budget.spent() {
            return (least, best);
        }
        let cost = (least.excess == Cost::ZERO).then(|| problem.real_cost(least.cost));
        budget.report(Phase::Search, done, cost, None);
        let (temperature, pause) = (hottest * libm::pow(COOLING, done), taken + BATCH);
        while taken < pause {
            let site = random.random_range(problem.sites());
            let size = layout.home(site).map_or(0, |home| layout.meshes[home].sites().len());
            taken += 1 + size as u64 / SITES_PER_STEP;
            let allowance = Cost((-temperature * libm::log(1.0 - random.random::<f64>())) as i64);
            let stepped = match random.random::<f64>() {
                draw if draw < EAR_SHARE => make_ear(&mut layout, site, &mut random),
                draw if draw < EAR_SHARE + RELINK_SHARE => {
                    change_links(&mut layout, site, allowance, &mut random)
                }
                _ => move_sites(&mut layout, site, &mut random),
            };
            let most = Score { excess: Cost::ZERO, cost: allowance };
            match stepped.and_then(|()| layout.settle()).filter(|&change| change <= most) {
                Some(change) => layout.accept(change, |index| _ = stale.insert(index)),
                None => layout.reject(),
            }
            if layout.score < least {
                least = layout.score;
                best.resize_with(layout.meshes.len(), Mesh::default);
                stale.drain().for_each(|index| best[index] = layout.meshes[index].clone());
            }
        }
    }
}

fn hottest(layout: &Layout, steps: f64) -> f64 {
    let problem = layout.survey.problem;
    let sites = problem.sites().len() as f64;
    let links = layout.meshes.iter().flat_map(|mesh| {
        let between_sites =
            mesh.links.iter().filter(|ends| !(mesh.through_hub && ends.contains(&0)));
        between_sites.map(|&ends| mesh.cost_between(problem, ends))
    });
    let mean_link = links.sum::<Cost>().0 as f64 / sites;
    HOTTEST * mean_link * (steps / sites / STEPS_PER_SITE_WHEN_HOT).min(1.0)
}

fn change_links(
    layout: &mut Layout,
    site: Node,
    allowance: Cost,
    random: &mut Random,
) -> Option<()> {
    let (survey, home) = (layout.survey, layout.home(site)?);
    // Three vertices or fewer can be linked in one way only.
    if layout.meshes[home].held || layout.meshes[home].vertices.len() < 4 {
        return None;
    }
    let (mesh, forest) = layout.open(home);
    let start = mesh.vertex_of(site)?;
    relink(survey, mesh, start, allowance, random, forest).then_some(())
}

/// Takes a walk of sites from `start` out of its group, and attaches it as a path nearby.
fn make_ear(layout: &mut Layout, start: Node, random: &mut Random) -> Option<()> {
    let (survey, home) = (layout.survey, layout.home(start)?);
    let mut path = Vec::new();
    remove_walk(layout, home, start, LONGEST_EAR, random, &mut path);
    let first = *path.choose(random)?;
    if random.random_bool(0.5) {
        // A ring may have gone out and back through these sites, which a path need not.
        let mut from = *path.iter().max_by_key(|&&site| survey.problem.cost(first, site))?;
        for next in 0..path.len() {
            let nearest =
                (next..path.len()).min_by_key(|&at| survey.problem.cost(from, path[at]))?;
            path.swap(next, nearest);
            from = path[next];
        }
    }
    let neighbour = *survey.neighbours().of(path[0]).choose(random)? as Node;
    layout.attach(layout.home(neighbour).unwrap_or(home), &path)
}

/// Takes a walk of sites out of a few groups around `centre`, and puts them back one by one.
fn move_sites(layout: &mut Layout, centre: Node, random: &mut Random) -> Option<()> {
    let survey = layout.survey;
    let mut removed = Vec::new();
    let mut groups = random.random_range(1..=MOST_RUINED);
    let neighbours = survey.neighbours().of(centre).iter().map(|&site| site as Node);
    for site in [centre].into_iter().chain(neighbours) {
        if let Some(home) = layout.home(site).filter(|&home| groups > 0 && !layout.is_changed(home))
        {
            remove_walk(layout, home, site, LONGEST_WALK, random, &mut removed);
            groups -= 1;
        }
    }
    removed.shuffle(random);
    if random.random_bool(0.5) {
        removed.sort_by_key(|&site| std::cmp::Reverse(survey.problem.demand(site)));
    }
    removed.into_iter().try_for_each(|site| layout.insert(site, || random.random_bool(OVERLOOK)))
}

/// Takes up to `longest` linked sites out of a mesh, from `start` on, and adds them to `removed`.
fn remove_walk(
    layout: &mut Layout,
    home: usize,
    start: Node,
    longest: usize,
    random: &mut Random,
    removed: &mut Vec<Node>,
) {
    let longest = layout.meshes[home].sites().len().min(longest);
    let mut next = Some(start);
    for _ in 0..random.random_range(1..=longest) {
        let mesh = &layout.meshes[home];
        let Some(site) = next.filter(|&site| !layout.pinned[site]) else { return };
        let Some(vertex) = mesh.vertex_of(site) else { return };
        let linked = mesh.around(vertex).map(|other| mesh.vertices[other as usize]);
        next = linked.filter(|&node| node != mesh.hub).choose(random);
        layout.remove(home, vertex);
        removed.push(site);
    }
}
