//! Cuts that make a ring return to the root it left, where there are several roots.

use super::{Constraint, Kind, Pieces, Point, Sum};
use crate::exact::set::{Set, has, members, only};

/// In pieces; weaker cuts barely move the bound.
const LEAST_VIOLATION: f64 = 0.02;

impl Pieces<'_> {
    /// Up to about `most` violated cuts.
    pub fn root_cuts(&self, point: &Point, most: usize) -> Vec<Constraint> {
        let sites = self.table.sites;
        let mut ends = vec![Vec::new(); sites];
        let mut ends_at_root = vec![0.0; self.roots.len()];
        let mut links = vec![Vec::new(); sites];
        for &(index, value) in point {
            let piece = &self.all[index as usize];
            match (piece.kind, piece.from(), piece.to()) {
                (Kind::End, _, Some(site)) => {
                    ends[site].push((piece.root, value));
                    ends_at_root[piece.root as usize] += value;
                }
                (Kind::Link, Some(a), Some(b)) => {
                    links[a].push((b, value));
                    links[b].push((a, value));
                }
                _ => {}
            }
        }
        let mut cuts = Vec::new();
        for (site, own) in ends.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            for &(root, value) in own {
                if 2.0 * value > ends_at_root[root as usize] + LEAST_VIOLATION {
                    cuts.push(self.other_end_cut(root, site));
                }
            }
            if own.iter().map(|end| end.1).sum::<f64>() > 1.0 + LEAST_VIOLATION {
                cuts.push(self.path_cut(only(site), site, site, &[]));
            } else if cuts.len() < most {
                cuts.extend(self.mixed_path(site, &ends, &links));
            }
        }
        cuts
    }

    /// A root with an end at `site` has its other end elsewhere.
    fn other_end_cut(&self, root: u32, site: usize) -> Constraint {
        let ends =
            (0..).zip(&self.all).filter(|(_, piece)| piece.kind == Kind::End && piece.root == root);
        let terms =
            ends.map(|(index, piece)| (index, if piece.to() == Some(site) { 1 } else { -1 }));
        Constraint::at_most(Sum::Listed(terms.collect()), 0)
    }

    /// Grows a set from `first` along the links, until it holds a path that ends at other roots.
    fn mixed_path(
        &self,
        first: usize,
        ends: &[Vec<(u32, f64)>],
        links: &[Vec<(usize, f64)>],
    ) -> Option<Constraint> {
        let value_at = |site: usize, root| {
            ends[site].iter().find(|end| end.0 == root).map_or(0.0, |end| end.1)
        };
        let mut ties = vec![0.0; self.table.sites];
        let (mut set, mut newest, mut slack) = (only(first), first, 1.0);
        loop {
            links[newest].iter().for_each(|&(other, value)| ties[other] += value);
            let outside = (0..ties.len()).filter(|&site| !has(set, site) && ties[site] > 0.0);
            newest = outside.max_by(|&a, &b| ties[a].total_cmp(&ties[b]))?;
            set |= only(newest);
            slack += 1.0 - ties[newest];
            for last in members(set).filter(|&last| last != first && !ends[last].is_empty()) {
                let own = ends[first].iter().filter(|end| end.1 > value_at(last, end.0));
                let gained: f64 = own.clone().map(|end| end.1 - value_at(last, end.0)).sum();
                if gained + ends[last].iter().map(|end| end.1).sum::<f64>()
                    > slack + LEAST_VIOLATION
                {
                    return Some(self.path_cut(
                        set,
                        first,
                        last,
                        &own.map(|end| end.0).collect::<Vec<_>>(),
                    ));
                }
            }
        }
    }

    /// If `first` ends at one of `roots` and `last` at none of them, the two lie in different
    /// rings, so the links inside `set` fall two short of its size (Benavent and Martínez).
    fn path_cut(&self, set: Set, first: usize, last: usize, roots: &[u32]) -> Constraint {
        let counted = (0..).zip(&self.all).filter(|(_, piece)| match piece.kind {
            Kind::Link => piece.ends_in(set) == (true, true),
            Kind::End => piece.to() == Some(if roots.contains(&piece.root) { first } else { last }),
            _ => false,
        });
        let terms = counted.map(|(index, _)| (index, 1)).collect();
        Constraint::at_most(Sum::Listed(terms), set.count_ones() as i32)
    }
}
