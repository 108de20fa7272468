//! Path elimination cuts, which make a ring return to the root it left where there are several, and
//! a chain end at its mate.

use super::model::{Constraint, EdgeModel, Expression, Kind, Point};
use crate::exact::set::{Set, has, members, only};

/// In edges; weaker cuts barely move the bound.
const MIN_VIOLATION: f64 = 0.02;

impl EdgeModel<'_> {
    /// Up to about `most` violated cuts.
    pub fn path_cuts(&self, point: &Point, most: usize) -> Vec<Constraint> {
        let sites = self.table.sites;
        let mut ends = vec![Vec::new(); sites];
        let mut ends_at_root = vec![0.0; self.roots.len()];
        let mut links = vec![Vec::new(); sites];
        for &(index, value) in point {
            let edge = &self.edges[index as usize];
            match (edge.kind, edge.from(), edge.to()) {
                (Kind::RootLink, _, Some(site)) => {
                    ends[site].push((edge.root, value));
                    ends_at_root[edge.root as usize] += value;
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
                let mate = self.mate(root);
                if value + value_at(own, mate) > ends_at_root[mate as usize] + MIN_VIOLATION {
                    cuts.push(self.other_end_cut(root, site));
                }
            }
            if own.iter().map(|end| end.1).sum::<f64>() > 1.0 + MIN_VIOLATION {
                cuts.push(self.path_cut(only(site), site, site, &[]));
            } else if cuts.len() < most {
                cuts.extend(self.mixed_path(site, &ends, &links));
            }
        }
        cuts
    }

    /// A root with an end at `site` has its other end elsewhere.
    fn other_end_cut(&self, root: u32, site: usize) -> Constraint {
        let ends = (0..).zip(&self.edges).filter(|(_, edge)| edge.kind == Kind::RootLink);
        let terms = ends.filter_map(|(index, edge)| match edge.to() == Some(site) {
            true => (edge.root == root).then_some((index, 1)),
            false => (edge.root == self.mate(root)).then_some((index, -1)),
        });
        Constraint::at_most(Expression::Terms(terms.collect()), 0)
    }

    /// Grows a set from `first` along the links, until it holds a path that ends at other roots.
    fn mixed_path(
        &self,
        first: usize,
        ends: &[Vec<(u32, f64)>],
        links: &[Vec<(usize, f64)>],
    ) -> Option<Constraint> {
        // How far `last` is a fitting other end for a group that starts at `root`.
        let fitting = |last: usize, root: u32| value_at(&ends[last], self.mate(root));
        let mut flows = vec![0.0; self.table.sites];
        let (mut set, mut newest, mut slack) = (only(first), first, 1.0);
        loop {
            links[newest].iter().for_each(|&(other, value)| flows[other] += value);
            let outside = (0..flows.len()).filter(|&site| !has(&set, site) && flows[site] > 0.0);
            newest = outside.max_by(|&a, &b| flows[a].total_cmp(&flows[b]))?;
            set |= only(newest);
            slack += 1.0 - flows[newest];
            for last in members(set).filter(|&last| last != first && !ends[last].is_empty()) {
                let own = ends[first].iter().filter(|end| end.1 > fitting(last, end.0));
                let gained: f64 = own.clone().map(|end| end.1 - fitting(last, end.0)).sum();
                let at_last: f64 = ends[last].iter().map(|end| end.1).sum();
                if gained + at_last > slack + MIN_VIOLATION {
                    let roots: Vec<u32> = own.map(|end| end.0).collect();
                    return Some(self.path_cut(set, first, last, &roots));
                }
            }
        }
    }

    /// If `first` ends at one of `roots` and `last` at none of their mates, the two lie in different
    /// rings, so the links inside `set` fall two short of its size (Benavent and Martínez).
    fn path_cut(&self, set: Set, first: usize, last: usize, roots: &[u32]) -> Constraint {
        let counted = (0..).zip(&self.edges).filter(|(_, edge)| match edge.kind {
            Kind::Link => edge.ends_in(set) == (true, true),
            Kind::RootLink => {
                edge.to() == Some(first) && roots.contains(&edge.root)
                    || edge.to() == Some(last) && !roots.contains(&self.mate(edge.root))
            }
            _ => false,
        });
        let terms = counted.map(|(index, _)| (index, 1)).collect();
        Constraint::at_most(Expression::Terms(terms), set.count() as i32)
    }
}

fn value_at(ends: &[(u32, f64)], root: u32) -> f64 {
    ends.iter().find(|end| end.0 == root).map_or(0.0, |end| end.1)
}
