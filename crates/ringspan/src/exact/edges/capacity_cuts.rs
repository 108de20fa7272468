//! Separates rounded capacity cuts: sets of sites that fewer groups enter than their demand needs.
//! Sets are grown greedily from each site, and then improved by tabu search.

use rustc_hash::FxHashMap;

use super::model::{Constraint, EdgeModel, Expression, Point};
use crate::exact::set::{Set, has, members, only};
use crate::params::params;

params! { const PARAMS: SeparationParams {
    /// In groups, as are the penalties. Weaker cuts barely move the bound.
    min_violation: f64 = 0.01,
    /// A grown set that is within this of violation starts a tabu search.
    max_slack: f64 = 0.5,
    tabu_steps: usize = 12,
    tabu_tenure: usize = 4,
    /// A new cut differs from a stronger one in at least this fraction of their sites.
    min_difference: f64 = 0.1,
    /// Growth prefers heavy sites: a full load counts as this much flow.
    demand_weight: f64 = 0.1,
    /// The penalty on a set that gets too light to need its groups,
    shortfall_penalty: f64 = 0.1,
    /// and for each site of mean load that it is short.
    site_penalty: f64 = 0.5,
}}

/// A smaller gain is rounding.
const TOLERANCE: f64 = 1e-9;

/// The flow between each pair of sites in a fractional solution, in groups.
pub(super) struct SupportGraph<'a> {
    model: &'a EdgeModel<'a>,
    neighbours: Vec<Vec<(usize, f64)>>,
}

/// A set that changes one site at a time.
#[derive(Clone)]
pub(super) struct Cluster {
    pub set: Set,
    load: i64,
    /// The groups that enter it.
    pub entering: f64,
    /// Each site's flow to it.
    flows: Vec<f64>,
}

impl<'a> SupportGraph<'a> {
    pub fn new(model: &'a EdgeModel, point: &Point) -> Self {
        let mut neighbours = vec![Vec::new(); model.table.sites];
        for &(edge, value) in point {
            let edge = &model.edges[edge as usize];
            if let (Some(from), Some(to)) = (edge.from(), edge.to()) {
                let flow =
                    value * f64::from(edge.forward + edge.backward) / f64::from(model.degree());
                neighbours[from].push((to, flow));
                neighbours[to].push((from, flow));
            }
        }
        Self { model, neighbours }
    }

    fn toggle(&self, cluster: &mut Cluster, site: usize) {
        let sign: i32 = if has(&cluster.set, site) { -1 } else { 1 };
        cluster.set ^= only(site);
        cluster.load += i64::from(sign) * self.model.table.demands[site];
        cluster.entering += f64::from(sign) * (1.0 - cluster.flows[site]);
        for &(other, flow) in &self.neighbours[site] {
            cluster.flows[other] += f64::from(sign) * flow;
        }
    }

    /// Visits the sets that grow from `seed` by the site with the most flow, up to all sites.
    pub fn grow(&self, seed: usize, mut visit: impl FnMut(&Cluster)) {
        let table = self.model.table;
        let mut cluster =
            Cluster { set: Set::EMPTY, load: 0, entering: 0.0, flows: vec![0.0; table.sites] };
        let (mut next, all) = (Some(seed), table.all());
        let per_demand = PARAMS.demand_weight / table.capacity() as f64;
        while let Some(site) = next {
            self.toggle(&mut cluster, site);
            visit(&cluster);
            let score = |site: usize| cluster.flows[site] + per_demand * table.demands[site] as f64;
            next = members(all & !cluster.set).max_by(|&a, &b| score(a).total_cmp(&score(b)));
        }
    }

    pub fn needed(&self, cluster: &Cluster) -> i32 {
        self.model.table.groups_needed(cluster.set, cluster.load)
    }

    /// Moves sites in and out, to lessen what enters while the load still needs as many groups.
    fn tabu_search(&self, mut cluster: Cluster, mut visit: impl FnMut(&Cluster)) {
        let table = self.model.table;
        let least_load = i64::from(self.needed(&cluster) - 1).saturating_mul(table.capacity()) + 1;
        let per_missing_load =
            PARAMS.site_penalty * cluster.set.count() as f64 / (cluster.load as f64 + 1.0);
        let mut free_from = vec![0; table.sites];
        for step in 0..PARAMS.tabu_steps {
            let mut best = (f64::INFINITY, None);
            for site in (0..table.sites).filter(|&site| free_from[site] <= step) {
                let (change, load) = match has(&cluster.set, site) {
                    true => (cluster.flows[site] - 1.0, cluster.load - table.demands[site]),
                    false => (1.0 - cluster.flows[site], cluster.load + table.demands[site]),
                };
                let short = (least_load - load).max(0);
                let score = change
                    + per_missing_load * short as f64
                    + if short > 0 { PARAMS.shortfall_penalty } else { 0.0 };
                if score < best.0 && cluster.set != only(site) {
                    best = (score, Some(site));
                }
            }
            let Some(site) = best.1 else { return };
            self.toggle(&mut cluster, site);
            free_from[site] = step + 1 + PARAMS.tabu_tenure;
            visit(&cluster);
        }
    }
}

impl EdgeModel<'_> {
    /// Up to `most` violated capacity cuts, and the work done.
    pub fn capacity_cuts(&self, point: &Point, most: usize) -> (Vec<Constraint>, u64) {
        let graph = SupportGraph::new(self, point);
        let violation = |cluster: &Cluster| f64::from(graph.needed(cluster)) - cluster.entering;
        let mut found = FxHashMap::default();
        let mut starts = 0;
        for seed in 0..self.table.sites {
            // The best set on the way for each number of groups.
            let mut records: Vec<(i32, Cluster)> = Vec::new();
            graph.grow(seed, |cluster| match records.last_mut() {
                Some((needed, record)) if *needed == graph.needed(cluster) => {
                    if cluster.entering < record.entering - TOLERANCE || record.set == only(seed) {
                        record.clone_from(cluster);
                    }
                }
                _ => records.push((graph.needed(cluster), cluster.clone())),
            });
            for (_, record) in
                records.into_iter().filter(|record| violation(&record.1) > -PARAMS.max_slack)
            {
                if found.insert(record.set, violation(&record)).is_none() {
                    let mut best = (violation(&record), record.set);
                    graph.tabu_search(record, |cluster| {
                        if violation(cluster) > best.0 + TOLERANCE {
                            best = (violation(cluster), cluster.set);
                        }
                    });
                    found.insert(best.1, best.0);
                    starts += 1;
                }
            }
        }
        let mut violated: Vec<(Set, f64)> =
            found.into_iter().filter(|cut| cut.1 > PARAMS.min_violation).collect();
        violated.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut chosen: Vec<Set> = Vec::new();
        for (set, _) in violated {
            if chosen.len() < most && chosen.iter().all(|&other| self.differs(set, other)) {
                chosen.push(set);
            }
        }
        let sites = self.table.sites as u64;
        let work = 3 * sites.pow(3) + 4 * starts * sites * PARAMS.tabu_steps as u64;
        (chosen.into_iter().map(|set| self.capacity_cut(set)).collect(), work)
    }

    /// Whether two sets are unlike enough for each to be worth a cut.
    pub fn differs(&self, a: Set, b: Set) -> bool {
        let sites = (a | b).count().min(self.table.sites as u32 + 1 - (a & b).count());
        f64::from((a ^ b).count()) >= PARAMS.min_difference * f64::from(sites)
    }

    /// In whichever of its two forms has fewer edges.
    fn capacity_cut(&self, set: Set) -> Constraint {
        let needed = self.table.groups_needed(set, self.table.load(set));
        let size = set.count() as i32;
        if 3 * size < 2 * self.table.sites as i32 {
            Constraint::at_most(Expression::Inside(set), self.degree() * (size - needed))
        } else {
            let lower = f64::from(self.degree() * needed);
            Constraint { sum: Expression::Entering(set), lower, upper: f64::INFINITY, is_cut: true }
        }
    }
}
