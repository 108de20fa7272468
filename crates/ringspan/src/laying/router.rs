//! Lays drafts on one piece of open ground.

use super::built::BuiltLinks;
use super::faults::{crossings, trespass};
use super::layout::{LaidLink, Layout, Unlaid};
use super::rip_up::Request;
use super::workspace::Workspace;
use crate::budget::Budget;
use crate::geometry::{Point, gap};
use crate::model::ground::Ground;
use crate::model::{Draft, Node, Problem};
use crate::{Design, Error};

/// A free cable still counts this much, so that it takes no needless detour.
const MIN_RATE: f64 = 1e-3;

/// Finds paths that stay in the area, keep the clearance and, under that rule, cross nothing.
pub(crate) struct LinkRouter<'a> {
    problem: &'a Problem<'a>,
    ground: &'a Ground,
    /// Absent where links need only go round obstacles.
    workspace: Option<Workspace<'a>>,
    built: BuiltLinks,
}

impl<'a> LinkRouter<'a> {
    /// The links of an `earlier` design keep their paths where they can.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if two places lie within the clearance of each other.
    pub fn new(problem: &'a Problem<'a>, earlier: Option<&Design>) -> Result<Self, Error> {
        let ground = (problem.ground())
            .ok_or_else(|| Error::Internal("links have paths on open ground only".into()))?;
        let clearance = problem.clearance().unwrap_or(0.0);
        let keeps_clear = problem.rules.no_crossings || clearance > 0.0;
        let workspace =
            keeps_clear.then(|| Workspace::new(problem, ground, clearance)).transpose()?;
        let is_valid = |path: &[Point]| match &workspace {
            Some(workspace) => workspace.allows(path),
            None => trespass(ground, path).is_none(),
        };
        let built = earlier.map(|earlier| BuiltLinks::new(problem, ground, earlier, is_valid));
        let mut built = built.unwrap_or_default();
        if let Some(workspace) = workspace.as_ref().filter(|_| problem.rules.no_crossings) {
            built.find_crossings(&workspace.margins);
        }
        Ok(Self { problem, ground, workspace, built })
    }

    /// The path from `a` to `b` if there were no other links.
    pub fn alone(&self, a: Node, b: Node) -> Option<Vec<Point>> {
        if self.problem.instance.metric().lacks_link(a, b) {
            return None;
        }
        let Some(workspace) = &self.workspace else { return Some(self.ground.path(a, b)) };
        let mut path = workspace.alone([a, b])?;
        if a > b {
            path.reverse();
        }
        Some(path)
    }

    /// A path for each link of `draft`. When `budget` is spent, detours are no longer improved.
    pub fn lay(&self, draft: &Draft, budget: &Budget) -> Result<Layout, Unlaid> {
        let links = draft.groups.iter().flat_map(|group| &group.links);
        let links: Vec<[Node; 2]> = links.map(|&(a, b)| [a.min(b), a.max(b)]).collect();
        let mut built = self.built.matching(&links);
        let (mut paths, mut failed) = self.lay_beside(draft, &links, &built, budget);
        // Built links move only if they must: first those in the way, then all.
        for moves_all in [false, true] {
            if failed.is_empty() || built.iter().all(Option::is_none) {
                break;
            } else if moves_all {
                built.fill(None);
            } else {
                self.release(&links, &failed, &mut built);
            }
            (paths, failed) = self.lay_beside(draft, &links, &built, budget);
        }
        let positions = (draft.groups.iter().enumerate())
            .flat_map(|(index, group)| (0..group.links.len()).map(move |link| (index, link)));
        if !failed.is_empty() {
            let positions: Vec<_> = positions.collect();
            failed.sort_unstable();
            return Err(Unlaid { links: failed.into_iter().map(|link| positions[link]).collect() });
        }
        let mut groups = vec![Vec::new(); draft.groups.len()];
        for (index, (group, link)) in positions.enumerate() {
            let ends = draft.groups[group].links[link];
            groups[group].push(self.laid(ends, &paths[index], built[index]));
        }
        Ok(Layout { groups })
    }

    /// The paths of `links`, of which the `built` stay, and the links that have none.
    fn lay_beside(
        &self,
        draft: &Draft,
        links: &[[Node; 2]],
        built: &[Option<usize>],
        budget: &Budget,
    ) -> (Vec<Vec<Point>>, Vec<usize>) {
        let problem = self.problem;
        let mut paths = self.built_paths(built);
        let mut order: Vec<usize> = (0..links.len()).filter(|&it| built[it].is_none()).collect();
        let workspace = self.workspace.as_ref().filter(|_| problem.rules.no_crossings);
        let Some(workspace) = workspace.filter(|_| !order.is_empty()) else {
            order.retain(|&link| {
                paths[link] = self.alone(links[link][0], links[link][1]).unwrap_or_default();
                paths[link].is_empty()
            });
            return (paths, order);
        };
        // Spokes go last, as they are few, and long enough to take a detour cheaply.
        order.sort_by_cached_key(|&link| {
            let [a, b] = links[link];
            (
                problem.hubs().contains(&a),
                gap(self.ground.points[a], self.ground.points[b]).to_bits(),
            )
        });
        let request = |(&ends, rate)| Request { ends, rate, bans: Vec::new() };
        let requests: Vec<_> = links.iter().zip(rates(problem, draft)).map(request).collect();
        let failed = workspace.together(&requests, &order, &mut paths, budget);
        (paths, failed)
    }

    fn built_paths(&self, built: &[Option<usize>]) -> Vec<Vec<Point>> {
        let path = |link: usize| self.built.links[link].points.clone();
        built.iter().map(|link| link.map(path).unwrap_or_default()).collect()
    }

    /// Lets the built links move that lie across the ways that the `failed` would take alone.
    fn release(&self, links: &[[Node; 2]], failed: &[usize], built: &mut [Option<usize>]) {
        let Some(workspace) = &self.workspace else { return };
        let mut paths = self.built_paths(built);
        for &link in failed {
            paths[link] = self.alone(links[link][0], links[link][1]).unwrap_or_default();
        }
        let found = crossings(&paths, &workspace.margins, |link| built[link].is_none());
        found.into_iter().flat_map(|crossing| crossing.paths).for_each(|link| built[link] = None);
    }

    /// `points` run from the lesser node to the greater.
    fn laid(&self, (from, to): (Node, Node), points: &[Point], built: Option<usize>) -> LaidLink {
        let shortest = self.problem.length(from, to);
        if points.len() <= 2 {
            return LaidLink { path: None, length: shortest };
        }
        let mut path: Vec<_> = built
            .and_then(|link| self.built.links[link].stated.clone())
            .unwrap_or_else(|| points.iter().map(|&point| self.ground.stated(point)).collect());
        // A built path is measured as stated, since projecting it again would move it a hair. Bounds
        // rest on the shortest paths, so rounding must not make one shorter still.
        let length = self.problem.scale_length(self.ground.stated_length(&path)).max(shortest);
        if from > to {
            path.reverse();
        }
        let is_shortest = built.is_none() && self.workspace.is_none();
        LaidLink { path: Some(path), length: if is_shortest { shortest } else { length } }
    }
}

/// By link, the price of a unit of its length.
fn rates(problem: &Problem, draft: &Draft) -> Vec<f64> {
    let prices = &problem.prices;
    if !prices.vary_by_link() {
        return vec![1.0; draft.groups.iter().map(|group| group.links.len()).sum()];
    }
    let loads = draft.groups.iter().flat_map(|group| group.link_loads(problem));
    loads.map(|load| (prices.cable(load).0 + prices.new_link.0).max(MIN_RATE)).collect()
}
