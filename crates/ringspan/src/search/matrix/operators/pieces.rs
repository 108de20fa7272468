//! The pieces that a tree falls into when one link is cut, kept until the tree changes.

use crate::model::{GroupStats, Length};
use crate::search::matrix::group::Group;
use crate::search::matrix::region::{Local, Region};

/// The spoke of no sites at all.
pub(super) const NO_SPOKE: i32 = i32::MAX;

/// Linked sites that a spoke would make a group.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Part {
    /// Without the spoke.
    pub stats: GroupStats,
    /// The shortest link from one of its sites to the hub.
    pub spoke: i32,
}

impl Part {
    #[inline]
    pub fn joined(self, link: i32, other: Self) -> Self {
        let mut stats = self.stats + other.stats;
        stats.length += Length(link.into());
        Self { stats, spoke: self.spoke.min(other.spoke) }
    }
}

/// The sites on one side of a link. The spoke counts as a link, so the whole tree is a piece too.
#[derive(Clone, Copy, Default)]
pub(super) struct Piece {
    pub part: Part,
    /// The length of the link that is cut, and what it costs; 0 for the whole tree.
    cut: i32,
    pub cut_cost: f32,
    /// The spoke of the sites on the other side.
    other_spoke: i32,
    /// Where its sites begin in [`Pieces::order`].
    start: u32,
}

#[derive(Default)]
pub(super) struct Pieces {
    /// Those without pinned sites, lightest first.
    pub movable: Vec<Piece>,
    pub whole: Part,
    /// The sites in preorder, twice over, so that both sides of each link are a slice.
    order: Vec<Local>,
    /// By position in the group.
    subtrees: Vec<Piece>,
    next_child: Vec<u32>,
    /// By place in the preorder, the shortest spoke from there to the end, and that before there.
    spokes: Vec<[i32; 2]>,
}

impl Pieces {
    #[inline]
    pub fn sites(&self, piece: &Piece) -> &[Local] {
        &self.order[piece.start as usize..][..piece.part.stats.sites as usize]
    }

    /// Whether `piece` holds the site at this `place` of the preorder.
    #[inline]
    pub fn holds(&self, piece: &Piece, place: u32) -> bool {
        let (size, all) = (piece.part.stats.sites as u32, self.whole.stats.sites as u32);
        (place.wrapping_sub(piece.start) < size) | (place + all - piece.start < size)
    }

    /// What is left when `piece` goes.
    #[inline]
    pub fn without(&self, piece: &Piece) -> Part {
        let mut stats = self.whole.stats - piece.part.stats;
        stats.length -= Length(piece.cut.into());
        Part { stats, spoke: piece.other_spoke }
    }

    /// Takes the pieces of `group`, which has sites, and writes each site's place in the preorder
    /// to `places`.
    pub fn update(&mut self, region: &Region, group: &Group, places: &mut [u32]) {
        self.measure_subtrees(region, group);
        self.list_in_preorder(group, places);
        let (size, to_hub) = (group.sites.len(), region.row(group.hub));
        self.spokes.clear();
        self.spokes.resize(size + 1, [NO_SPOKE; 2]);
        for (front, back) in (0..size).zip((0..size).rev()) {
            let spoke = |place: usize| to_hub[self.order[place] as usize];
            self.spokes[back][0] = self.spokes[back + 1][0].min(spoke(back));
            self.spokes[front + 1][1] = self.spokes[front][1].min(spoke(front));
        }
        self.whole = self.subtrees[0].part;
        self.movable.clear();
        self.movable.push(self.subtrees[0]);
        for position in 1..size {
            let mut lower = self.subtrees[position];
            let end = lower.start + lower.part.stats.sites as u32;
            lower.other_spoke =
                self.spokes[end as usize][0].min(self.spokes[lower.start as usize][1]);
            let (part, other_spoke) = (self.without(&lower), lower.part.spoke);
            self.movable.extend([lower, Piece { part, other_spoke, start: end, ..lower }]);
        }
        if region.has_pinned() {
            let mut movable = std::mem::take(&mut self.movable);
            movable.retain(|it| !self.sites(it).iter().any(|&site| region.pinned[site as usize]));
            self.movable = movable;
        }
        self.movable.sort_unstable_by_key(|piece| piece.part.stats.load);
    }

    fn measure_subtrees(&mut self, region: &Region, group: &Group) {
        let lone = |&site: &Local| {
            let stats = GroupStats::unlinked(region.demands[site as usize], 1);
            let part = Part { stats, spoke: region.length(group.hub, site) };
            Piece { part, other_spoke: NO_SPOKE, ..Piece::default() }
        };
        self.subtrees.clear();
        self.subtrees.extend(group.sites.iter().map(lone));
        for position in (1..group.sites.len()).rev() {
            let (parent, cut) = (group.parents[position] as usize, group.links[position]);
            let child = &mut self.subtrees[position];
            // Only a priced tree has loads.
            let cost = group.loads.get(position).map_or(f64::from(cut), |&load| {
                let cable = region.prices.cable(load);
                region.link_cost(group.sites[position], group.sites[parent], cable)
            });
            (child.cut, child.cut_cost) = (cut, cost as f32);
            let child = child.part;
            self.subtrees[parent].part = self.subtrees[parent].part.joined(cut, child);
        }
    }

    fn list_in_preorder(&mut self, group: &Group, places: &mut [u32]) {
        let size = group.sites.len();
        self.order.resize(2 * size, 0);
        self.next_child.resize(size, 0);
        for (position, &site) in group.sites.iter().enumerate() {
            let subtree = &mut self.subtrees[position];
            if position > 0 {
                let next = &mut self.next_child[group.parents[position] as usize];
                subtree.start = *next;
                *next += subtree.part.stats.sites as u32;
            }
            let place = subtree.start;
            (self.next_child[position], places[site as usize]) = (place + 1, place);
            (self.order[place as usize], self.order[place as usize + size]) = (site, site);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::with_state;
    use crate::search::matrix::shape::{Shape, Tree};

    #[test]
    fn each_piece_and_its_rest_measure_as_trees_of_their_own() {
        let points: Vec<_> = (0..10).map(|x| (x * x % 13, 5 * x % 11)).collect();
        with_state::<Tree>(1, &points, &[&[1, 2, 3, 4, 5, 6, 7, 8, 9]], |state, _| {
            let (region, mut pieces, mut places) = (state.region, Pieces::default(), [0; 10]);
            pieces.update(region, &state.groups[0], &mut places);
            let measure = |sites: Vec<Local>| {
                let mut tree = Group { load: region.load(&sites), sites, ..Group::default() };
                Tree::rebuild(region, &mut tree);
                tree.length -= Length(tree.spoke.into());
                let spoke = if tree.sites.is_empty() { NO_SPOKE } else { tree.spoke };
                Part { stats: tree.stats(), spoke }
            };
            assert_eq!(pieces.movable.len(), 17);
            for piece in &pieces.movable {
                let rest = (1..10).filter(|&site| !pieces.holds(piece, places[site as usize]));
                assert_eq!(piece.part, measure(pieces.sites(piece).to_vec()));
                assert_eq!(pieces.without(piece), measure(rest.collect()));
            }
        });
    }
}
