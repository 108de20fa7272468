//! Reads the groups off an integer solution, or cuts it off if one of them breaks a rule.

use super::model::{Constraint, Edge, EdgeModel, Expression, Kind, Point};
use crate::exact::set::{Set, members, only, set_of};
use crate::exact::table::Group;
use crate::lp::INTEGRALITY;

pub(crate) enum Decoded {
    Fractional,
    /// A no-good cut for each group that breaks a rule: its edges are not all chosen.
    Infeasible(Vec<Constraint>),
    Design(i64, Vec<Group>),
}

impl EdgeModel<'_> {
    pub fn decode(&self, point: &Point) -> Decoded {
        if point.iter().any(|(_, value)| (value - value.round()).abs() > INTEGRALITY) {
            return Decoded::Fractional;
        }
        let is_tree = !self.table.topology.has_rings();
        let used: Vec<(u32, &Edge)> = (point.iter().filter(|entry| entry.1 > 0.5))
            .map(|entry| (entry.0, &self.edges[entry.0 as usize]))
            .filter(|(_, edge)| is_tree || edge.kind != Kind::Open)
            .collect();
        let mut linked = vec![Set::EMPTY; self.table.sites];
        let (mut groups, mut cuts, mut left) = (Vec::new(), Vec::new(), Set::EMPTY);
        for (_, edge) in &used {
            match (edge.kind, edge.from(), edge.to()) {
                (Kind::Link, Some(a), Some(b)) => {
                    linked[a] |= only(b);
                    linked[b] |= only(a);
                }
                (Kind::Lone, ..) => groups.push(self.group_at(edge.root, [])),
                _ => {}
            }
            left |= edge.to().map_or(Set::EMPTY, only);
        }
        while let Some(site) = members(left).next() {
            let set = set_of(walk(&linked, site));
            left &= !set;
            let own: Vec<_> = used.iter().filter(|(_, edge)| edge.ends_in(set).1).collect();
            let mut at_roots =
                own.iter().map(|entry| entry.1).filter(|edge| edge.kind != Kind::Link);
            let first = at_roots
                .next()
                .filter(|first| at_roots.all(|other| other.root == self.mate(first.root)));
            let group = first.and_then(|first| {
                let sites = walk(&linked, first.to()?).skip(usize::from(is_tree));
                Some(self.group_at(first.root, sites))
            });
            match group.filter(|group| self.table.allows(group)) {
                Some(group) => groups.push(group),
                None => {
                    let mut terms: Vec<(u32, i32)> = own.iter().map(|entry| (entry.0, 1)).collect();
                    terms.sort_unstable();
                    cuts.push(Constraint::at_most(Expression::Terms(terms), own.len() as i32 - 1));
                }
            }
        }
        match self.table.cost_if_valid(&groups) {
            Some(cost) => Decoded::Design(cost, groups),
            None => Decoded::Infeasible(cuts),
        }
    }

    fn group_at(&self, root: u32, sites: impl IntoIterator<Item = usize>) -> Group {
        let gateway = self.roots[root as usize].gateway;
        Group { ends: self.ends(root), sites: gateway.into_iter().chain(sites).collect() }
    }
}

/// The sites linked to `start`, in path order if it is the end of a path.
fn walk(linked: &[Set], start: usize) -> impl Iterator<Item = usize> {
    let (mut seen, mut waiting) = (Set::EMPTY, only(start));
    std::iter::from_fn(move || {
        let site = members(waiting).next()?;
        seen |= only(site);
        waiting = (waiting | linked[site]) & !seen;
        Some(site)
    })
}
