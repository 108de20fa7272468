//! Lists the edges, less those that dominance or the limits on a group rule out.

use std::cmp::Ordering;

use super::model::{Edge, EdgeModel, Kind, Root};
use crate::Homing;
use crate::exact::set::{Set, members, only, set_of};
use crate::exact::table::Table;
use crate::lp::branch_and_bound::Stop;

/// Beyond this many edges the programs are too slow to prove anything, and take much memory.
const MAX_EDGES: usize = 75_000;

impl<'a> EdgeModel<'a> {
    /// `None` if there would be too many, or `stop` says so.
    pub fn new(table: &'a Table, stop: Stop) -> Option<Self> {
        let mut model = Self { table, roots: roots(table, stop)?, edges: Vec::new() };
        let shortest = ShortestPaths::new(table);
        for root in 0..model.roots.len() {
            model.add_root(root, &shortest);
            if model.edges.len() > MAX_EDGES || stop() {
                return None;
            }
        }
        for from in 0..table.sites {
            if stop() {
                return None;
            }
            (0..table.sites).for_each(|to| model.add_link(from, to, &shortest));
        }
        Some(model)
    }

    fn add_root(&mut self, index: usize, shortest: &ShortestPaths) {
        let (table, Root { hub, mate, gateway, reachable }) =
            (self.table, self.roots[index].clone());
        let other_hub = self.roots[mate as usize].hub;
        let (root, degree) = (index as u32, self.degree() as i8);
        let mut add = |kind, cost, from: Option<usize>, to: Option<usize>, forward| {
            let (from, to) = (from.map(|site| site as u8), to.map(|site| site as u8));
            self.edges.push(Edge { kind, cost, root, from, to, forward, backward: 0 });
        };
        let spoke = gateway.map_or(0, |gateway| table.spoke(hub, gateway));
        if root <= mate {
            add(Kind::Open, table.group_cost + spoke, None, gateway, degree);
        }
        if !table.topology.has_rings() {
            return;
        } else if table.topology.closes_at_gateway() {
            add(Kind::Lone, 0, None, None, 0);
        }
        for site in members(reachable) {
            let (link, way_back, times) = match gateway {
                Some(gateway) => (table.link(gateway, site), shortest.between[gateway][site], 2),
                None => (table.spoke(hub, site), shortest.from_hubs[site], table.lone_spokes),
            };
            let both = match root.cmp(&mate) {
                Ordering::Equal => Some(times * link),
                Ordering::Less if times == 2 => Some(link + table.spoke(other_hub, site)),
                _ => None,
            };
            if let Some(both) = both.filter(|both| table.allows_length(spoke + both)) {
                add(Kind::DoubleLink, both, gateway, Some(site), 2);
            }
            if (root != mate || table.homing != Homing::Dual)
                && table.max_sites() >= 2 + gateway.iter().len()
                && table.allows_length(spoke + link + way_back)
            {
                add(Kind::RootLink, link, gateway, Some(site), 1);
            }
        }
    }

    fn add_link(&mut self, from: usize, to: usize, shortest: &ShortestPaths) {
        let (table, cost) = (self.table, self.table.link(from, to));
        let way_to = |site: usize| shortest.from_hubs[site];
        // `rest` is the least that a group with this link holds besides.
        let (wanted, rest) = if table.topology.through_hub() {
            (from < to, way_to(from) + way_to(to))
        } else if table.topology.has_rings() {
            (from < to, shortest.through_a_gateway(from, to))
        } else {
            // A subtree that costs no more as a group of its own may as well be one.
            let mut free = table.hubs().filter(|&hub| table.quotas[hub].is_none());
            let is_cheaper = free.all(|hub| table.spoke(hub, to) + table.group_cost > cost);
            (from != to && is_cheaper, way_to(from))
        };
        if wanted && table.fits(only(from) | only(to)) && table.allows_length(cost + rest) {
            let (from, to) = (Some(from as u8), Some(to as u8));
            let (kind, backward) = (Kind::Link, table.topology.has_rings().into());
            self.edges.push(Edge { kind, cost, root: 0, from, to, forward: 1, backward });
        }
    }
}

/// The roots that an optimum may need. A gateway can be taken to be its group's nearest site to the
/// hub, and that hub to be no farther than any without a quota.
fn roots(table: &Table, stop: Stop) -> Option<Vec<Root>> {
    let usable = || table.hubs().filter(|&hub| table.quotas[hub] != Some(0));
    let sites = || (0..table.sites).filter(|&site| table.fits(only(site)));
    if table.topology.through_hub() {
        let hubs: Vec<usize> = usable().collect();
        return roots_at_hubs(table, &hubs, set_of(sites()));
    }
    let nearest_free = |site| {
        let free = table.hubs().filter(|&hub| table.quotas[hub].is_none());
        free.map(|hub| (table.spoke(hub, site), site, hub)).min().unwrap_or((i64::MAX, 0, 0))
    };
    let free: Vec<_> = (0..table.sites).map(nearest_free).collect();
    let mut roots = Vec::new();
    for (hub, gateway) in usable().flat_map(|hub| sites().map(move |site| (hub, site))) {
        if stop() {
            return None;
        }
        let own = (table.spoke(hub, gateway), gateway, hub);
        let is_no_better = |site: usize| own <= free[site].min((table.spoke(hub, site), site, hub));
        if is_no_better(gateway) && table.allows_length(own.0) && roots.len() <= MAX_EDGES {
            let joins = |&site: &usize| {
                site != gateway && is_no_better(site) && table.fits(only(site) | only(gateway))
            };
            let reachable = set_of(sites().filter(joins));
            roots.push(Root { hub, mate: roots.len() as u32, gateway: Some(gateway), reachable });
        }
    }
    Some(roots)
}

/// A root at each hub for its rings, which under dual homing are only lone sites on one link; and two
/// for the chains between each pair.
fn roots_at_hubs(table: &Table, hubs: &[usize], reachable: Set) -> Option<Vec<Root>> {
    let root = |hub, mate: usize| Root { hub, mate: mate as u32, gateway: None, reachable };
    let mut roots = Vec::new();
    if table.homing != Homing::Dual || table.lone_spokes == 1 {
        roots.extend(hubs.iter().enumerate().map(|(index, &hub)| root(hub, index)));
    }
    for (at, &first) in hubs.iter().enumerate().filter(|_| table.homing != Homing::Single) {
        for &last in &hubs[at + 1..] {
            roots.extend([root(first, roots.len() + 1), root(last, roots.len())]);
        }
        if roots.len() > MAX_EDGES {
            return None;
        }
    }
    Some(roots)
}

/// Shortest paths through sites (Floyd-Warshall), which no part of a group undercuts even on
/// non-metric costs.
struct ShortestPaths {
    between: Vec<Vec<i64>>,
    from_hubs: Vec<i64>,
    /// By site, its cheapest link to a hub.
    spokes: Vec<i64>,
}

impl ShortestPaths {
    fn new(table: &Table) -> Self {
        let sites = 0..table.sites;
        let mut between: Vec<Vec<i64>> =
            sites.clone().map(|a| sites.clone().map(|b| table.link(a, b)).collect()).collect();
        for via in sites.clone() {
            let onward = between[via].clone();
            for row in &mut between {
                sites.clone().for_each(|to| row[to] = row[to].min(row[via] + onward[to]));
            }
        }
        let spoke = |site| table.hubs().map(|hub| table.spoke(hub, site)).min().unwrap_or(0);
        let spokes: Vec<i64> = sites.map(spoke).collect();
        let from_hub =
            |row: &Vec<i64>| row.iter().zip(&spokes).map(|(way, spoke)| way + spoke).min();
        Self { from_hubs: between.iter().filter_map(from_hub).collect(), between, spokes }
    }

    /// The least that a spoked ring holds besides a link from `a` to `b`: a spoke, and a path from
    /// its gateway to each of the two.
    fn through_a_gateway(&self, a: usize, b: usize) -> i64 {
        let ways = self.between[a].iter().zip(&self.between[b]).zip(&self.spokes);
        ways.map(|((to_a, to_b), spoke)| spoke + to_a + to_b).min().unwrap_or(0)
    }
}
