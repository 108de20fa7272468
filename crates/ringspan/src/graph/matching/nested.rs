//! Blossoms within blossoms, and their duals.
//!
//! A blossom goes by its *leader*, the leader of its largest child, and a vertex leads itself.
//! Shrinking and unfolding touch only the smaller children, so deep nestings stay cheap.

pub(super) type Vertex = usize;

/// An edge with a direction: twice its index, plus the end that it starts from.
pub(super) type Arc = u32;

pub(super) const NONE: u32 = u32::MAX;

pub(super) struct NestedBlossoms {
    /// The vertex that each arc starts from.
    tails: Vec<u32>,
    vertices: Vec<Member>,
    /// By leader. A child that lost its leadership keeps its entry, unchanged, until it is unfolded.
    sets: Vec<Set>,
    /// The visit that last saw each arc, for dropping repeats.
    seen: Vec<u64>,
    visits: u64,
}

#[derive(Clone, Copy)]
struct Member {
    /// The leader of the outermost blossom around this vertex.
    leader: u32,
    /// The members of a set form a list that begins at its leader.
    next: u32,
    /// How far this vertex's dual lies above its leader's.
    above_leader: i64,
}

struct Set {
    /// The leader's dual, with those of all blossoms around it, is `level + rate · now`.
    level: i64,
    rate: i64,
    size: u32,
    last: u32,
    /// The leader that took this set in.
    host: u32,
    /// The blossoms with this leader, innermost first.
    layers: Vec<Layer>,
    /// Holds every arc that leaves the set, and perhaps stale ones.
    border: Vec<Arc>,
}

struct Layer {
    /// Each child, with the arc to the next.
    cycle: Vec<(u32, Arc)>,
    /// The leader's dual when this blossom's own is 0.
    floor: i64,
    /// The last member of the largest child.
    inner_last: u32,
}

impl NestedBlossoms {
    pub fn new(vertices: usize) -> Self {
        let member = |vertex| Member { leader: vertex, next: NONE, above_leader: 0 };
        let set = |last| {
            let (layers, border) = (Vec::new(), Vec::new());
            Set { level: 0, rate: 0, size: 1, last, host: NONE, layers, border }
        };
        Self {
            tails: Vec::new(),
            vertices: (0..vertices as u32).map(member).collect(),
            sets: (0..vertices as u32).map(set).collect(),
            seen: Vec::new(),
            visits: 0,
        }
    }

    pub fn add_edge(&mut self, a: Vertex, b: Vertex) {
        for end in [a as u32, b as u32] {
            let mut set = end;
            while set != NONE {
                self.sets[set as usize].border.push(self.tails.len() as Arc);
                set = self.sets[set as usize].host;
            }
            self.tails.push(end);
            self.seen.push(0);
        }
    }

    #[inline]
    pub fn tail(&self, arc: Arc) -> Vertex {
        self.tails[arc as usize] as Vertex
    }

    #[inline]
    pub fn leader(&self, vertex: Vertex) -> Vertex {
        self.vertices[vertex].leader as Vertex
    }

    /// The leader of the set that `arc` points into.
    #[inline]
    pub fn target(&self, arc: Arc) -> Vertex {
        self.leader(self.tail(arc ^ 1))
    }

    /// The vertex's own dual and those of all blossoms around it.
    #[inline]
    pub fn dual(&self, vertex: Vertex, now: i64) -> i64 {
        let set = &self.sets[self.leader(vertex)];
        self.vertices[vertex].above_leader + set.level + set.rate * now
    }

    /// The dual of the outermost blossom of `leader` alone; `None` for a bare vertex.
    pub fn blossom_dual(&self, leader: Vertex, now: i64) -> Option<i64> {
        self.sets[leader].layers.last().map(|layer| self.dual(leader, now) - layer.floor)
    }

    /// How fast the duals in the set of `leader` rise.
    #[inline]
    pub fn rate(&self, leader: Vertex) -> i64 {
        self.sets[leader].rate
    }

    pub fn set_rate(&mut self, leader: Vertex, rate: i64, now: i64) {
        let set = &mut self.sets[leader];
        set.level += (set.rate - rate) * now;
        set.rate = rate;
    }

    pub fn lower(&mut self, leader: Vertex, amount: i64) {
        self.sets[leader].level -= amount;
    }

    /// The arcs that leave the set of `leader`.
    pub fn border(&mut self, leader: Vertex) -> &[Arc] {
        self.visits += 1;
        let mut border = std::mem::take(&mut self.sets[leader].border);
        border.retain(|&arc| {
            self.target(arc) != leader
                && self.target(arc ^ 1) == leader
                && std::mem::replace(&mut self.seen[arc as usize], self.visits) != self.visits
        });
        self.sets[leader].border = border;
        &self.sets[leader].border
    }

    /// Makes a blossom of the sets along this odd cycle, and returns its leader, at rate 0.
    pub fn shrink(&mut self, arcs: &[Arc], now: i64) -> Vertex {
        let cycle: Vec<(u32, Arc)> =
            arcs.iter().map(|&arc| (self.target(arc ^ 1) as u32, arc)).collect();
        let children = || cycle.iter().map(|&(child, _)| child as Vertex);
        children().for_each(|child| self.set_rate(child, 0, now));
        let leader = children().max_by_key(|&child| self.sets[child].size).unwrap_or(0);
        let (floor, inner_last) = (self.sets[leader].level, self.sets[leader].last);
        for child in children().filter(|&child| child != leader) {
            let border = self.border(child).to_vec();
            self.relabel(child, leader, self.sets[child].level - floor);
            self.sets[child].host = leader as u32;
            let (size, last) = (self.sets[child].size, self.sets[child].last);
            let set = &mut self.sets[leader];
            self.vertices[set.last as usize].next = child as u32;
            (set.size, set.last) = (set.size + size, last);
            set.border.extend(border);
        }
        self.sets[leader].layers.push(Layer { cycle, floor, inner_last });
        leader
    }

    /// Undoes the last [`shrink`](Self::shrink) of `leader`, dropping what dual that blossom had.
    /// Returns the children, at rate 0, each with the arc to the next; none for a bare vertex.
    pub fn unfold(&mut self, leader: Vertex) -> Vec<(u32, Arc)> {
        let set = &mut self.sets[leader];
        let Some(Layer { cycle, floor, inner_last }) = set.layers.pop() else { return Vec::new() };
        (set.level, set.rate, set.last) = (floor, 0, inner_last);
        for child in cycle.iter().map(|&(child, _)| child as Vertex).filter(|&c| c != leader) {
            self.relabel(child, child, floor - self.sets[child].level);
            self.sets[child].host = NONE;
            self.sets[leader].size -= self.sets[child].size;
            let border = self.sets[child].border.iter();
            let back: Vec<Arc> =
                border.filter(|&&arc| self.target(arc) == leader).map(|arc| arc ^ 1).collect();
            self.sets[leader].border.extend(back);
        }
        cycle
    }

    /// All vertices, in an order that makes each blossom a run. With each comes the sum of the
    /// duals of the blossoms that hold both it and the one before. Every rate must be 0.
    pub fn runs(&self) -> Vec<(Vertex, i64)> {
        let mut runs = Vec::with_capacity(self.vertices.len());
        for leader in (0..self.vertices.len()).filter(|&vertex| self.leader(vertex) == vertex) {
            let mut vertex = leader;
            for _ in 0..self.sets[leader].size {
                // Whatever a vertex gained since it last led came from those very blossoms.
                runs.push((vertex, self.dual(vertex, 0) - self.sets[vertex].level));
                vertex = self.vertices[vertex].next as Vertex;
            }
        }
        runs
    }

    fn relabel(&mut self, set: Vertex, leader: Vertex, shift: i64) {
        let mut vertex = set;
        for _ in 0..self.sets[set].size {
            let member = &mut self.vertices[vertex];
            member.leader = leader as u32;
            member.above_leader += shift;
            vertex = member.next as Vertex;
        }
    }
}
