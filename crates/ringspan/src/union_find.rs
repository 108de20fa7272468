//! Disjoint sets that can be merged (union-find).

pub(crate) struct UnionFind {
    parent: Vec<u32>,
    size: Vec<u32>,
}

impl UnionFind {
    /// Every member starts alone.
    pub fn new(members: usize) -> Self {
        Self { parent: (0..members as u32).collect(), size: vec![1; members] }
    }

    /// The member that stands for the set of `member`.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parent[member] as usize != member {
            self.parent[member] = self.parent[self.parent[member] as usize];
            member = self.parent[member] as usize;
        }
        member
    }

    /// The size of the set that `leader` stands for.
    pub fn size(&self, leader: usize) -> usize {
        self.size[leader] as usize
    }

    /// Merges the sets of `a` and `b`, and tells whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
            self.parent[small] = large as u32;
            self.size[large] += self.size[small];
        }
        a != b
    }
}
