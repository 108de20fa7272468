//! One group as a 2-connected graph, and the changes that keep it so.

use rustc_hash::FxHashMap;

use crate::graph::connectivity::DepthFirst;
use crate::graph::mesh_groups::{mesh_between_hubs, mesh_group};
use crate::model::homing::needs_two_hubs;
use crate::model::{DraftGroup, Ends, GroupStats, Length, Load, Node, Problem};

/// A 2-connected multigraph. Links may be doubled while it is being changed.
///
/// Between two hubs it is 2-connected with an imagined link from one to the other, and its sites
/// are connected without them.
#[derive(Clone, Debug, Default)]
pub(super) struct Mesh {
    pub ends: Ends,
    /// The hubs come first under the hub-ring topology, and are left out otherwise.
    pub vertices: Vec<Node>,
    /// Between indices into `vertices`.
    pub links: Vec<[u32; 2]>,
    /// How many of `vertices` are hubs.
    pub hubs: u32,
    /// It belongs to a built network: new sites may only be spliced into its links.
    pub held: bool,
    pub load: Load,
    /// Spokes included, as of the last [`measure`](Self::measure).
    pub length: Length,
    /// What `length` holds besides `links`: the spoke, or the rebate on a lone site's second link.
    beyond_links: Length,
}

/// A way to add a site.
#[derive(Clone, Copy, Debug)]
pub(super) enum Insertion {
    /// As the first site.
    Alone,
    /// In the middle of this link.
    Splice(usize),
    /// With new links to these two vertices.
    Ear([u32; 2]),
}

impl Mesh {
    pub fn empty(problem: &Problem, ends: Ends) -> Self {
        let vertices: Vec<Node> = ends.hubs().filter(|_| problem.topology.through_hub()).collect();
        Self { ends, hubs: vertices.len() as u32, vertices, ..Self::default() }
    }

    /// Of `links`, those count that join two of its vertices.
    pub fn new(problem: &Problem, ends: Ends, sites: &[Node], links: &[(Node, Node)]) -> Self {
        let mut mesh = Self::empty(problem, ends);
        mesh.vertices.extend(sites);
        let index: FxHashMap<Node, u32> = mesh.vertices.iter().copied().zip(0..).collect();
        mesh.links =
            links.iter().filter_map(|(a, b)| Some([*index.get(a)?, *index.get(b)?])).collect();
        if mesh.hubs > 0 && sites.len() == 1 {
            mesh.links = vec![[0, mesh.hubs], [mesh.hubs - 1, mesh.hubs]];
        }
        mesh.measure(problem);
        mesh
    }

    pub fn sites(&self) -> &[Node] {
        &self.vertices[self.hubs as usize..]
    }

    /// Whether it has two hubs.
    pub fn is_dual(&self) -> bool {
        self.hubs == 2
    }

    /// Whether it has sites, and the hubs that it needs for more.
    pub fn may_grow(&self, problem: &Problem) -> bool {
        !self.sites().is_empty() && (self.is_dual() || !needs_two_hubs(problem, 2))
    }

    /// Adds `change` to the `ports` of each of its hubs, if it has sites.
    pub fn count(&self, ports: &mut [i64], change: i64) {
        self.ends.hubs().filter(|_| !self.sites().is_empty()).for_each(|hub| ports[hub] += change);
    }

    /// The links at `vertex`, the imagined one included.
    pub fn degree(&self, vertex: u32) -> usize {
        self.adjacent(vertex).count() + usize::from(self.is_dual() && vertex < 2)
    }

    /// What the limits measure, apart from the length.
    pub fn unlinked_stats(&self) -> GroupStats {
        GroupStats::unlinked(self.load, self.sites().len())
    }

    pub fn link_length(&self, problem: &Problem, [a, b]: [u32; 2]) -> Length {
        problem.length(self.vertices[a as usize], self.vertices[b as usize])
    }

    pub fn vertex_of(&self, node: Node) -> Option<u32> {
        self.vertices.iter().position(|&vertex| vertex == node).map(|index| index as u32)
    }

    /// The far end of each link at `vertex`.
    pub fn adjacent(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        self.links
            .iter()
            .filter(move |ends| ends.contains(&vertex))
            .map(move |[a, b]| a ^ b ^ vertex)
    }

    pub fn measure(&mut self, problem: &Problem) {
        let spokes = self.sites().iter().map(|&site| problem.length(self.ends.first, site));
        self.beyond_links = match (self.hubs > 0, self.sites()) {
            (false, _) => spokes.min().unwrap_or_default(),
            (true, &[site]) => {
                let spokes = self.ends.hubs().map(|hub| problem.length(hub, site));
                spokes.max().unwrap_or_default() * (problem.lone_spokes() - 2)
            }
            (true, _) => Length::ZERO,
        };
        let links: Length = self.links.iter().map(|&ends| self.link_length(problem, ends)).sum();
        self.length = links + self.beyond_links;
        self.load = problem.load(self.sites());
    }

    /// Whether it survives the loss of any link, and through a hub that of any vertex.
    pub fn is_protected(&self, forest: &mut DepthFirst) -> bool {
        if !self.is_dual() {
            forest.search(self.vertices.len(), &self.links);
        } else if self.sites().is_empty() {
            return true;
        } else {
            let mut links: Vec<_> =
                self.links.iter().copied().filter(|it| it[0].min(it[1]) >= 2).collect();
            forest.search(self.vertices.len(), &links);
            if (3..self.vertices.len()).any(|vertex| forest.parent(vertex).is_none()) {
                return false;
            }
            links.clone_from(&self.links);
            links.push([0, 1]);
            forest.search(self.vertices.len(), &links);
        }
        forest.order().enumerate().skip(1).all(|(position, vertex)| {
            forest.parent(vertex).is_some()
                && forest.bridge_above(vertex).is_none()
                && !(self.hubs > 0 && position > 1 && forest.hangs_on_parent(vertex))
        })
    }

    /// Whether a protected mesh is a plain ring or chain.
    pub fn is_ring(&self) -> bool {
        self.links.len() + usize::from(self.is_dual()) <= self.vertices.len()
    }

    /// Whether a protected mesh doubles a link other than as the whole of a ring.
    pub fn repeats_a_link(&self) -> bool {
        if self.is_ring() {
            return false;
        }
        let mut pairs: Vec<[u32; 2]> =
            self.links.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
        pairs.sort_unstable();
        pairs.windows(2).any(|two| two[0] == two[1])
    }

    /// Drops the links that protection does not need, longest first.
    pub fn prune(&mut self, problem: &Problem, forest: &mut DepthFirst) {
        if self.is_ring() || self.held {
            return;
        }
        let mut degrees = vec![0u32; self.vertices.len()];
        self.links.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
        if self.is_dual() {
            degrees[..2].iter_mut().for_each(|degree| *degree += 1);
        }
        let may_go =
            |ends: &[u32; 2], degrees: &[u32]| ends.iter().all(|&end| degrees[end as usize] > 2);
        let mut removable: Vec<[u32; 2]> =
            self.links.extract_if(.., |ends| may_go(ends, &degrees)).collect();
        removable.sort_by_key(|&ends| self.link_length(problem, ends));
        let first = self.links.len();
        self.links.extend(removable);
        for index in (first..self.links.len()).rev() {
            if may_go(&self.links[index], &degrees) {
                let ends = self.links.swap_remove(index);
                if self.is_protected(forest) {
                    ends.iter().for_each(|&end| degrees[end as usize] -= 1);
                } else {
                    self.links.push(ends);
                }
            }
        }
    }

    /// Takes a site out, and joins its neighbours in a cycle, which keeps every path through it.
    pub fn remove(&mut self, problem: &Problem, vertex: u32) {
        let mut ends: Vec<u32> = self.adjacent(vertex).collect();
        let needs_cycle = ends.len() > 2;
        self.links.retain(|link| !link.contains(&vertex));
        ends.sort_unstable();
        ends.dedup();
        for next in 1..ends.len() {
            let from = ends[next - 1];
            ends[next..].sort_by_key(|&to| self.link_length(problem, [from, to]));
            self.links.push([from, ends[next]]);
        }
        if let [first, .., last] = ends[..]
            && needs_cycle
        {
            self.links.push([last, first]);
        }
        if self.is_dual() {
            self.links.retain(|&[a, b]| a.max(b) >= 2);
        }
        self.vertices.swap_remove(vertex as usize);
        let moved = self.vertices.len() as u32;
        let renumbered = self.links.as_flattened_mut().iter_mut().filter(|end| **end == moved);
        renumbered.for_each(|end| *end = vertex);
    }

    /// The cheapest way to add `site` to a mesh that has sites, and how much longer it gets.
    /// It skips a way whenever `blink` says so.
    pub fn cheapest_insertion(
        &self,
        problem: &Problem,
        site: Node,
        mut blink: impl FnMut() -> bool,
    ) -> Option<(Length, Insertion)> {
        let to = |vertex: u32| problem.length(site, self.vertices[vertex as usize]);
        let mut best = self.links.is_empty().then(|| (to(0) * 2, Insertion::Ear([0, 0])));
        let mut consider = |growth: Length, insertion| {
            if best.is_none_or(|(least, _)| growth < least) && !blink() {
                best = Some((growth, insertion));
            }
        };
        let mut nearest = [(Length(i64::MAX), 0); 2];
        for (index, &[a, b]) in self.links.iter().enumerate() {
            let ends = [(to(a), a), (to(b), b)];
            let detour = ends[0].0 + ends[1].0 - self.link_length(problem, [a, b]);
            consider(detour, Insertion::Splice(index));
            for end in ends {
                if end != nearest[0] {
                    nearest = [nearest[0].min(end), nearest[1].min(nearest[0].max(end))];
                }
            }
        }
        if !self.held && !self.links.is_empty() && nearest[0].1.max(nearest[1].1) >= self.hubs {
            consider(
                nearest[0].0 + nearest[1].0,
                Insertion::Ear(nearest.map(|(_, vertex)| vertex)),
            );
        }
        let beyond_links = match self.hubs > 0 {
            true => Length::ZERO,
            false => self.beyond_links.min(problem.length(self.ends.first, site)),
        };
        best.map(|(growth, insertion)| (growth + beyond_links - self.beyond_links, insertion))
    }

    pub fn insert(&mut self, site: Node, insertion: Insertion) {
        let vertex = self.vertices.len() as u32;
        self.vertices.push(site);
        let anchors = match insertion {
            Insertion::Alone if self.hubs > 0 => [0, self.hubs - 1],
            Insertion::Alone => return,
            Insertion::Splice(link) => self.links.swap_remove(link),
            Insertion::Ear(anchors) => anchors,
        };
        self.links.extend(anchors.map(|anchor| [anchor, vertex]));
    }

    /// Adds `path` as an ear between the vertices nearest to its ends. The mesh has two or more.
    pub fn attach(&mut self, problem: &Problem, path: &[Node]) {
        let count = self.vertices.len() as u32;
        let nearest = |site: Node, taken: u32| {
            let free = (0..count).filter(|&vertex| vertex != taken);
            free.min_by_key(|&vertex| problem.length(site, self.vertices[vertex as usize]))
                .unwrap_or(0)
        };
        let start = nearest(path[0], count);
        let may_close = self.hubs == 0 && path.len() > 1;
        let end = nearest(path[path.len() - 1], if may_close { count } else { start });
        self.vertices.extend(path);
        let mut from = start;
        for to in (count..self.vertices.len() as u32).chain([end]) {
            self.links.push([from, to]);
            from = to;
        }
    }

    /// Lists the sites depth first, which for a ring is ring order.
    pub fn to_group(&self, problem: &Problem) -> DraftGroup {
        if !self.is_dual() {
            return mesh_group(problem, self.ends.first, &self.vertices, &self.links);
        }
        if let &[site] = self.sites() {
            // The nearer hub comes first, since a lone site with one link keeps only that.
            let mut hubs = [self.ends.first, self.ends.last];
            hubs.sort_by_key(|&hub| problem.cost(hub, site));
            return DraftGroup::chain(problem, Ends { first: hubs[0], last: hubs[1] }, vec![site]);
        }
        let (mut vertices, last) = (self.vertices.clone(), self.vertices.len() as u32 - 1);
        vertices[1..].rotate_left(1);
        let renumber = |end: u32| if end == 1 { last } else { end.saturating_sub(1) };
        let links: Vec<_> = self.links.iter().map(|ends| ends.map(renumber)).collect();
        mesh_between_hubs(problem, &vertices, &links)
    }
}

/// The group with these links, if they protect it. Behind a spoke it gets the cheapest one only.
pub(crate) fn from_links(
    problem: &Problem,
    ends: Ends,
    sites: &[Node],
    links: &[(Node, Node)],
) -> Option<DraftGroup> {
    let mesh = (!links.is_empty()).then(|| Mesh::new(problem, ends, sites, links))?;
    let valid = mesh.is_protected(&mut DepthFirst::default()) && !mesh.repeats_a_link();
    valid.then(|| mesh.to_group(problem))
}
