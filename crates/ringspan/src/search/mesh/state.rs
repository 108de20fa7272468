//! All meshes of a design, with changes that can be taken back.

use std::ops::{Add, Sub};

use super::group::{Insertion, Mesh};
use crate::budget::Budget;
use crate::graph::ProblemCache;
use crate::graph::connectivity::DepthFirst;
use crate::model::homing::is_homed;
use crate::model::{Cost, Draft, DraftGroup, Ends, GroupStats, Length, Node, Problem};
use crate::params::params;
use crate::search::drafts::{free_ends, free_ports};

params! { const PARAMS: CompletionParams {
    /// Adding a site visits every link of its mesh. Completing a start may visit this many links,
    /// and this many more for each site; beyond that, the rings that the search has grown serve.
    work: usize = 5_000_000,
    work_per_site: usize = 200,
}}

/// The group of a site that has been taken out.
const ABSENT: usize = usize::MAX;

/// Less is better, and any excess over the limit on length is worse than any cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub excess: Length,
    pub cost: Cost,
}

impl Score {
    fn of(problem: &Problem, mesh: &Mesh) -> Self {
        if mesh.sites().is_empty() {
            Self::default()
        } else {
            Self::of_length(problem, mesh.length)
        }
    }

    fn of_length(problem: &Problem, length: Length) -> Self {
        let excess = problem.limits.excess(GroupStats::ZERO.with_length(length)).length;
        Self { excess, cost: length.cable_cost() + problem.group_cost }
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
pub(super) struct State<'a, 'p> {
    pub cache: &'a ProblemCache<'p>,
    /// Those without sites are spare.
    pub meshes: Vec<Mesh>,
    /// As of the last commit.
    pub score: Score,
    forest: DepthFirst,
    /// By node: whether it must stay in its group.
    pub pinned: &'a [bool],
    /// By node, its index into `meshes`.
    group_of: Vec<usize>,
    /// How many more groups each hub may take.
    ports: Vec<i64>,
    spare: Vec<usize>,
    /// The meshes changed since the last commit, as they were then.
    undo: Vec<(usize, Mesh)>,
}

impl<'a, 'p> State<'a, 'p> {
    /// Adds the sites that `draft` lacks. `None` if it breaks a limit on load, sites or groups,
    /// or if adding them takes too much work or time.
    pub fn new(
        cache: &'a ProblemCache<'p>,
        draft: &Draft,
        pinned: &'a [bool],
        budget: &Budget,
    ) -> Option<Self> {
        let problem = cache.problem;
        let mesh_of = |group: &DraftGroup| {
            let mut mesh = Mesh::new(problem, group.ends(), &group.sites, &group.links);
            mesh.held = group.sites.iter().any(|&site| pinned[site]);
            mesh
        };
        let meshes: Vec<Mesh> = draft.groups.iter().map(mesh_of).collect();
        let mut state = Self {
            cache,
            score: meshes
                .iter()
                .map(|mesh| Score::of(problem, mesh))
                .fold(Score::default(), Add::add),
            forest: DepthFirst::default(),
            pinned,
            group_of: vec![ABSENT; problem.nodes().len()],
            ports: free_ports(problem, draft),
            spare: Vec::new(),
            undo: Vec::new(),
            meshes,
        };
        let fits = |mesh: &Mesh| problem.limits.allow(mesh.unlinked_stats());
        if state.ports.iter().any(|&free| free < 0)
            || !state.meshes.iter().all(fits)
            || !draft.groups.iter().all(|group| is_homed(problem, group))
        {
            return None;
        }
        for (index, mesh) in state.meshes.iter().enumerate() {
            mesh.sites().iter().for_each(|&site| state.group_of[site] = index);
        }
        let mut work_left = PARAMS.work + PARAMS.work_per_site * problem.sites().len();
        for site in problem.sites() {
            if state.group_of[site] == ABSENT {
                state.insert(site, || false)?;
                let change = state.settle()?;
                state.commit(change, |_| {});
                let work = state.meshes[state.group_of[site]].links.len();
                work_left = work_left.checked_sub(work).filter(|_| !budget.spent())?;
            }
        }
        Some(state)
    }

    pub fn group_of(&self, site: Node) -> Option<usize> {
        Some(self.group_of[site]).filter(|&index| index != ABSENT)
    }

    pub fn is_touched(&self, index: usize) -> bool {
        self.undo.iter().any(|&(changed, _)| changed == index)
    }

    /// A mesh to change, and the buffers for testing it.
    pub fn touch(&mut self, index: usize) -> (&mut Mesh, &mut DepthFirst) {
        if !self.is_touched(index) {
            self.undo.push((index, self.meshes[index].clone()));
        }
        (&mut self.meshes[index], &mut self.forest)
    }

    /// Takes out the site at `vertex` of a mesh.
    pub fn remove(&mut self, index: usize, vertex: u32) {
        let problem = self.cache.problem;
        let (mesh, forest) = self.touch(index);
        let (site, ends) = (mesh.vertices[vertex as usize], mesh.ends);
        mesh.remove(problem, vertex);
        mesh.prune(problem, forest);
        mesh.measure(problem);
        let is_emptied = self.meshes[index].sites().is_empty();
        ends.hubs().for_each(|hub| self.ports[hub] += i64::from(is_emptied));
        self.group_of[site] = ABSENT;
    }

    /// Puts `site` where it adds least: with a neighbour, in a changed group, or by itself.
    pub fn insert(&mut self, site: Node, mut blink: impl FnMut() -> bool) -> Option<()> {
        let problem = self.cache.problem;
        let neighbours = self.cache.neighbours().of(site).iter();
        let mut near: Vec<usize> =
            neighbours.filter_map(|&other| self.group_of(other as Node)).collect();
        near.extend(self.undo.iter().map(|&(index, _)| index));
        near.sort_unstable();
        near.dedup();
        let added = problem.stats(&[site]);
        let join = |index: usize| {
            let mesh = &self.meshes[index];
            let fits =
                mesh.may_grow(problem) && problem.limits.allow(mesh.unlinked_stats() + added);
            let (growth, how) =
                fits.then(|| mesh.cheapest_insertion(problem, site, &mut blink))??;
            let change = Score::of_length(problem, mesh.length + growth) - Score::of(problem, mesh);
            Some((change, index, how))
        };
        let joined = near.into_iter().filter_map(join).min_by_key(|&(change, ..)| change);
        let alone = |ends: Ends| {
            let spokes = [ends.first, ends.last].into_iter().take(problem.lone_spokes() as usize);
            Score::of_length(problem, spokes.map(|hub| problem.length(hub, site)).sum())
        };
        let (change, index, how) = match free_ends(problem, &self.ports, site) {
            Some(ends) if joined.is_none_or(|(change, ..)| alone(ends) < change) => {
                (alone(ends), self.start_group(ends), Insertion::Alone)
            }
            _ => joined?,
        };
        let (mesh, _) = self.touch(index);
        let predicted = Score::of(problem, mesh) + change;
        mesh.insert(site, how);
        mesh.measure(problem);
        debug_assert_eq!(Score::of(problem, mesh), predicted, "an insertion was mispriced");
        self.group_of[site] = index;
        Some(())
    }

    /// Puts `path` into a mesh as one ear, if it has room and vertices to attach it to.
    pub fn attach(&mut self, index: usize, path: &[Node]) -> Option<()> {
        let (problem, mesh) = (self.cache.problem, &self.meshes[index]);
        let room = problem.limits.allow(mesh.unlinked_stats() + problem.stats(path));
        if !room || mesh.held || mesh.vertices.len() < 2 || !mesh.may_grow(problem) {
            return None;
        }
        self.touch(index).0.attach(problem, path);
        path.iter().for_each(|&site| self.group_of[site] = index);
        Some(())
    }

    fn start_group(&mut self, ends: Ends) -> usize {
        let empty = Mesh::empty(self.cache.problem, ends);
        let index = self.spare.pop().unwrap_or_else(|| {
            self.meshes.push(empty.clone());
            self.meshes.len() - 1
        });
        *self.touch(index).0 = empty;
        ends.hubs().for_each(|hub| self.ports[hub] -= 1);
        index
    }

    /// Prunes the changed meshes and prices the change; `None` if one is left with a doubled link,
    /// or with sites that only its two hubs join.
    pub fn settle(&mut self) -> Option<Score> {
        let problem = self.cache.problem;
        let mut change = Score::default();
        for (index, before) in &self.undo {
            let mesh = &mut self.meshes[*index];
            mesh.prune(problem, &mut self.forest);
            if mesh.repeats_a_link() || (mesh.is_dual() && !mesh.is_protected(&mut self.forest)) {
                return None;
            }
            mesh.measure(problem);
            debug_assert!(mesh.is_protected(&mut self.forest), "{mesh:?}");
            change = change + Score::of(problem, mesh) - Score::of(problem, before);
        }
        Some(change)
    }

    /// Makes a [settled](Self::settle) change final, and reports the meshes that it touched.
    pub fn commit(&mut self, change: Score, mut touched: impl FnMut(usize)) {
        self.score = self.score + change;
        for (index, _) in self.undo.drain(..) {
            touched(index);
            if self.meshes[index].sites().is_empty() {
                self.spare.push(index);
            }
        }
    }

    pub fn roll_back(&mut self) {
        for (index, before) in self.undo.drain(..) {
            self.meshes[index].count(&mut self.ports, 1);
            before.count(&mut self.ports, -1);
            before.sites().iter().for_each(|&site| self.group_of[site] = index);
            if before.sites().is_empty() {
                self.spare.push(index);
            }
            self.meshes[index] = before;
        }
    }
}
