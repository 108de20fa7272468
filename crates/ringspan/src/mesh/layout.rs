//! All groups of a design under change, with a way back to the last accepted state.

use std::ops::{Add, Sub};

use super::group::{Insertion, Mesh};
use crate::budget::Budget;
use crate::graph::Survey;
use crate::graph::connectivity::DepthFirst;
use crate::model::{Cost, Draft, DraftGroup, Node, Problem};

/// The home of a site that is in no mesh.
const NOWHERE: usize = usize::MAX;
/// Adding a site visits every link of its mesh. Completing a start may visit this many links, and
/// this many more for each site; beyond that, the rings that the search has grown serve instead.
const COMPLETION_WORK: usize = 5_000_000;
const COMPLETION_WORK_PER_SITE: usize = 200;

/// Less is better, and any excess over the limit on length is worse than any cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub excess: Cost,
    pub cost: Cost,
}

impl Score {
    pub fn of(problem: &Problem, mesh: &Mesh) -> Self {
        if mesh.sites().is_empty() {
            Self::default()
        } else {
            Self::of_length(problem, mesh.length)
        }
    }

    pub fn of_length(problem: &Problem, length: Cost) -> Self {
        let excess = problem.max_length.map_or(Cost::ZERO, |most| (length - most).max(Cost::ZERO));
        Self { excess, cost: length + problem.group_cost }
    }
}

impl Add for Score {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { excess: self.excess + other.excess, cost: self.cost + other.cost }
    }
}

impl Sub for Score {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { excess: self.excess - other.excess, cost: self.cost - other.cost }
    }
}

/// Between changes it meets every rule but, perhaps, the limit on length.
#[derive(Clone)]
pub(super) struct Layout<'a, 'p> {
    pub survey: &'a Survey<'p>,
    /// Those without sites are spare.
    pub meshes: Vec<Mesh>,
    /// As of the last accepted change.
    pub score: Score,
    forest: DepthFirst,
    /// By node: whether it must stay in its group.
    pub pinned: &'a [bool],
    /// By node, its index into `meshes`.
    home: Vec<usize>,
    groups_at: Vec<usize>,
    spare: Vec<usize>,
    /// The meshes changed since the last accepted state, as they were then.
    undo: Vec<(usize, Mesh)>,
}

impl<'a, 'p> Layout<'a, 'p> {
    /// Adds the sites that `draft` lacks. `None` if it breaks a limit on load, sites or groups,
    /// or if adding them takes too much work or time.
    pub fn new(
        survey: &'a Survey<'p>,
        draft: &Draft,
        pinned: &'a [bool],
        budget: &Budget,
    ) -> Option<Self> {
        let problem = survey.problem;
        let mesh_of = |group: &DraftGroup| {
            let mut mesh = Mesh::new(problem, group.hub, &group.sites, &group.links);
            mesh.held = group.sites.iter().any(|&site| pinned[site]);
            mesh
        };
        let meshes: Vec<Mesh> = draft.groups.iter().map(mesh_of).collect();
        let mut layout = Self {
            survey,
            score: meshes
                .iter()
                .map(|mesh| Score::of(problem, mesh))
                .fold(Score::default(), Add::add),
            forest: DepthFirst::default(),
            pinned,
            home: vec![NOWHERE; problem.nodes().len()],
            groups_at: vec![0; problem.hubs().len()],
            spare: Vec::new(),
            undo: Vec::new(),
            meshes,
        };
        for (index, mesh) in layout.meshes.iter().enumerate() {
            mesh.sites().iter().for_each(|&site| layout.home[site] = index);
            layout.groups_at[mesh.hub] += 1;
            let crowded = problem.rules.max_sites.is_some_and(|most| mesh.sites().len() > most)
                || problem
                    .max_groups(mesh.hub)
                    .is_some_and(|most| layout.groups_at[mesh.hub] > most);
            if crowded || mesh.load > problem.capacity {
                return None;
            }
        }
        let mut work_left = COMPLETION_WORK + COMPLETION_WORK_PER_SITE * problem.sites().len();
        for site in problem.sites() {
            if layout.home[site] == NOWHERE {
                layout.insert(site, || false)?;
                let change = layout.settle()?;
                layout.accept(change, |_| {});
                let work = layout.meshes[layout.home[site]].links.len();
                work_left = work_left.checked_sub(work).filter(|_| !budget.spent())?;
            }
        }
        Some(layout)
    }

    pub fn home(&self, site: Node) -> Option<usize> {
        Some(self.home[site]).filter(|&home| home != NOWHERE)
    }

    pub fn is_changed(&self, index: usize) -> bool {
        self.undo.iter().any(|&(changed, _)| changed == index)
    }

    /// A mesh to change, and the buffers for testing it.
    pub fn open(&mut self, index: usize) -> (&mut Mesh, &mut DepthFirst) {
        if !self.is_changed(index) {
            self.undo.push((index, self.meshes[index].clone()));
        }
        (&mut self.meshes[index], &mut self.forest)
    }

    /// Takes out the site at `vertex` of a mesh.
    pub fn remove(&mut self, index: usize, vertex: u32) {
        let problem = self.survey.problem;
        let (mesh, forest) = self.open(index);
        let (site, hub) = (mesh.vertices[vertex as usize], mesh.hub);
        mesh.remove(problem, vertex);
        mesh.prune(problem, forest);
        mesh.measure(problem);
        self.groups_at[hub] -= usize::from(self.meshes[index].sites().is_empty());
        self.home[site] = NOWHERE;
    }

    /// Puts `site` where it adds least: with a neighbour, in a changed group, or by itself.
    pub fn insert(&mut self, site: Node, mut overlook: impl FnMut() -> bool) -> Option<()> {
        let problem = self.survey.problem;
        let neighbours = self.survey.neighbours().of(site).iter();
        let mut near: Vec<usize> =
            neighbours.filter_map(|&other| self.home(other as Node)).collect();
        near.extend(self.undo.iter().map(|&(index, _)| index));
        near.sort_unstable();
        near.dedup();
        let join = |index: usize| {
            let mesh = &self.meshes[index];
            let room = (1..problem.rules.max_sites.unwrap_or(usize::MAX))
                .contains(&mesh.sites().len())
                && mesh.load + problem.demand(site) <= problem.capacity;
            let (added, how) =
                room.then(|| mesh.cheapest_insertion(problem, site, &mut overlook))??;
            Some((
                Score::of_length(problem, mesh.length + added) - Score::of(problem, mesh),
                index,
                how,
            ))
        };
        let joined = near.into_iter().filter_map(join).min_by_key(|&(change, ..)| change);
        let open =
            |&hub: &Node| problem.max_groups(hub).is_none_or(|most| self.groups_at[hub] < most);
        let spokes = problem.hubs().filter(open).map(|hub| (problem.cost(hub, site), hub));
        let alone = spokes
            .min()
            .map(|(spoke, hub)| (Score::of_length(problem, spoke * problem.lone_spokes()), hub));
        let (index, how) = match (joined, alone) {
            (Some((change, index, how)), _) if alone.is_none_or(|(own, _)| change <= own) => {
                (index, how)
            }
            _ => (self.start_group(alone?.1), Insertion::Alone),
        };
        let (mesh, _) = self.open(index);
        mesh.insert(site, how);
        mesh.measure(problem);
        self.home[site] = index;
        Some(())
    }

    /// Puts `path` into a mesh as one ear, if it has room and vertices to attach it to.
    pub fn attach(&mut self, index: usize, path: &[Node]) -> Option<()> {
        let (problem, mesh) = (self.survey.problem, &self.meshes[index]);
        let room = mesh.load + problem.load(path) <= problem.capacity
            && problem.rules.max_sites.is_none_or(|most| mesh.sites().len() + path.len() <= most);
        if !room || mesh.held || mesh.vertices.len() < 2 {
            return None;
        }
        self.open(index).0.attach(problem, path);
        path.iter().for_each(|&site| self.home[site] = index);
        Some(())
    }

    fn start_group(&mut self, hub: Node) -> usize {
        let empty = Mesh::empty(self.survey.problem, hub);
        let index = self.spare.pop().unwrap_or_else(|| {
            self.meshes.push(empty.clone());
            self.meshes.len() - 1
        });
        *self.open(index).0 = empty;
        self.groups_at[hub] += 1;
        index
    }

    /// Prunes the changed meshes and prices the change; `None` if one is left with a doubled link.
    pub fn settle(&mut self) -> Option<Score> {
        let problem = self.survey.problem;
        let mut change = Score::default();
        for (index, before) in &self.undo {
            let mesh = &mut self.meshes[*index];
            mesh.prune(problem, &mut self.forest);
            if mesh.repeats_a_link() {
                return None;
            }
            mesh.measure(problem);
            debug_assert!(mesh.is_protected(&mut self.forest), "{mesh:?}");
            change = change + Score::of(problem, mesh) - Score::of(problem, before);
        }
        Some(change)
    }

    /// Makes a [settled](Self::settle) change final, and reports the meshes that it touched.
    pub fn accept(&mut self, change: Score, mut touched: impl FnMut(usize)) {
        self.score = self.score + change;
        for (index, _) in self.undo.drain(..) {
            touched(index);
            if self.meshes[index].sites().is_empty() {
                self.spare.push(index);
            }
        }
    }

    pub fn reject(&mut self) {
        for (index, before) in self.undo.drain(..) {
            let spoilt = &self.meshes[index];
            self.groups_at[spoilt.hub] -= usize::from(!spoilt.sites().is_empty());
            self.groups_at[before.hub] += usize::from(!before.sites().is_empty());
            before.sites().iter().for_each(|&site| self.home[site] = index);
            if before.sites().is_empty() {
                self.spare.push(index);
            }
            self.meshes[index] = before;
        }
    }
}
