//! A copy of an annealer's groups, which is updated by copying only those that have changed.

pub(crate) struct Snapshot<G> {
    pub groups: Vec<G>,
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl<G: Clone + Default> Snapshot<G> {
    pub fn new(groups: &[G]) -> Self {
        Self { groups: groups.to_vec(), stale: Vec::new(), is_stale: vec![false; groups.len()] }
    }

    /// Must be told of every group that changes or is added.
    #[inline]
    pub fn note_change(&mut self, index: usize) {
        if index >= self.groups.len() {
            self.groups.resize_with(index + 1, G::default);
            self.is_stale.resize(index + 1, false);
        }
        if !std::mem::replace(&mut self.is_stale[index], true) {
            self.stale.push(index);
        }
    }

    #[inline]
    pub fn update(&mut self, groups: &[G]) {
        for index in self.stale.drain(..) {
            self.is_stale[index] = false;
            self.groups[index].clone_from(&groups[index]);
        }
    }
}
