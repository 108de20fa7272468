//! Reads the groups off a whole point, or cuts the point off if one of them breaks a rule.

use super::{Constraint, Kind, Piece, Pieces, Point, Sum};
use crate::exact::set::{Set, members, only};
use crate::exact::table::Group;
use crate::lp::INTEGRALITY;
use crate::model::Topology;

pub(in crate::exact) enum Decoded {
    Fractional,
    /// Each cut forbids the pieces of one faulty group together.
    Faulty(Vec<Constraint>),
    Design(i64, Vec<Group>),
}

impl Pieces<'_> {
    pub(in crate::exact) fn decode(&self, point: &Point) -> Decoded {
        if point.iter().any(|(_, value)| (value - value.round()).abs() > INTEGRALITY) {
            return Decoded::Fractional;
        }
        let is_tree = self.table.topology == Topology::Tree;
        let used: Vec<(u32, &Piece)> = (point.iter().filter(|entry| entry.1 > 0.5))
            .map(|entry| (entry.0, &self.all[entry.0 as usize]))
            .filter(|(_, piece)| is_tree || piece.kind != Kind::Open)
            .collect();
        let mut linked = vec![0; self.table.sites];
        let (mut groups, mut cuts, mut left) = (Vec::new(), Vec::new(), 0);
        for (_, piece) in &used {
            match (piece.kind, piece.from(), piece.to()) {
                (Kind::Link, Some(a), Some(b)) => {
                    linked[a] |= only(b);
                    linked[b] |= only(a);
                }
                (Kind::Lone, ..) => groups.push(self.group_at(piece.root, [])),
                _ => {}
            }
            left |= piece.to().map_or(0, only);
        }
        while let Some(site) = members(left).next() {
            let set = walk(&linked, site).fold(0, |set, site| set | only(site));
            left &= !set;
            let own: Vec<_> = used.iter().filter(|(_, piece)| piece.ends_in(set).1).collect();
            let mut at_roots =
                own.iter().map(|entry| entry.1).filter(|piece| piece.kind != Kind::Link);
            let first =
                at_roots.next().filter(|first| at_roots.all(|other| other.root == first.root));
            let group = first.and_then(|first| {
                let sites = walk(&linked, first.to()?).skip(usize::from(is_tree));
                Some(self.group_at(first.root, sites))
            });
            match group.filter(|group| self.table.allows(group)) {
                Some(group) => groups.push(group),
                None => {
                    let mut terms: Vec<(u32, i32)> = own.iter().map(|entry| (entry.0, 1)).collect();
                    terms.sort_unstable();
                    cuts.push(Constraint::at_most(Sum::Listed(terms), own.len() as i32 - 1));
                }
            }
        }
        match self.table.cost_if_valid(&groups) {
            Some(cost) => Decoded::Design(cost, groups),
            None => Decoded::Faulty(cuts),
        }
    }

    pub(in crate::exact) fn group_at(
        &self,
        root: u32,
        sites: impl IntoIterator<Item = usize>,
    ) -> Group {
        let root = &self.roots[root as usize];
        Group { hub: root.hub, sites: root.gateway.into_iter().chain(sites).collect() }
    }
}

/// The sites linked to `start`, in path order if it is the end of a path.
fn walk(linked: &[Set], start: usize) -> impl Iterator<Item = usize> {
    let (mut seen, mut waiting) = (0, only(start));
    std::iter::from_fn(move || {
        let site = members(waiting).next()?;
        seen |= only(site);
        waiting = (waiting | linked[site]) & !seen;
        Some(site)
    })
}
