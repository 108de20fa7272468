//! Candidates to branch on, and the choice among them by strong branching.

use rustc_hash::FxHashMap;

use super::capacity_cuts::SupportGraph;
use super::model::{Constraint, EdgeModel, Expression, FREE, Kind, Point};
use crate::exact::set::{Set, only, set_of};
use crate::lp::branch_and_bound::NodeLimits;
use crate::lp::strong_branching::strong_branch;
use crate::lp::{INTEGRALITY, Limits, Lp};
use crate::params::params;

params! { const PARAMS: BranchingParams {
    /// Simplex iterations that estimate a child's bound.
    iterations: usize = 25,
    /// Branching on the number of all groups moves both bounds most, so it scores this much more.
    all_groups_weight: f64 = 5.0,
    /// A set scores by how full its groups are, and this much if they are empty.
    base_set_score: f64 = 0.3,
    /// Least gain of a child, as a fraction of the gap.
    min_gain: f64 = 1e-4,
}}

/// In every design the sum is at most `below` or at least `above`.
pub(crate) struct Candidate {
    sum: Expression,
    below: f64,
    above: f64,
}

impl Candidate {
    fn sides(&self) -> [Constraint; 2] {
        [(f64::NEG_INFINITY, self.below), (self.above, f64::INFINITY)]
            .map(|(lower, upper)| Constraint::rule(self.sum.clone(), lower, upper))
    }
}

impl EdgeModel<'_> {
    /// About `count` candidates of several kinds; none only if the point is whole.
    pub fn candidates(&self, point: &Point, count: usize) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let mut take = |mut scored: Vec<(f64, Expression)>, step: f64, count: usize| {
            scored.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, sum) in scored.into_iter().take(count) {
                let value = self.value(&sum, point) / step;
                if fractionality(value) > INTEGRALITY {
                    let (below, above) = (step * value.floor(), step * value.ceil());
                    candidates.push(Candidate { sum, below, above });
                }
            }
        };
        // What enters a set comes in twos only when every ring passes the hub.
        let step = self.table.topology.spokes() as f64;
        take(self.group_counts(point), 1.0, count.div_ceil(4));
        take(self.gateway_clusters(point), 1.0, count / 4);
        take(self.cutsets(point, step), step, count / 2);
        take(self.single_edges(point), 1.0, count.div_ceil(3));
        candidates
    }

    /// The number of groups in all, at each hub, and with gateways up to each distance.
    fn group_counts(&self, point: &Point) -> Vec<(f64, Expression)> {
        let edges = point.iter().map(|&(index, value)| (&self.edges[index as usize], value));
        let mut opened: Vec<_> = edges.filter(|(edge, _)| edge.kind == Kind::Open).collect();
        opened.sort_by_key(|(edge, _)| edge.cost);
        let mut sums = vec![Expression::Gateways(self.table.all())];
        for (edge, _) in opened.iter().rev().skip(1).filter(|(edge, _)| edge.to.is_some()) {
            let openings = self.edges.iter().filter(|other| other.kind == Kind::Open);
            let nearer = openings.filter(|other| other.cost <= edge.cost);
            sums.push(Expression::Gateways(set_of(nearer.filter_map(|other| other.to()))));
        }
        if self.table.hubs().len() > 1 {
            let mut hubs: Vec<usize> =
                opened.iter().flat_map(|(edge, _)| self.ends(edge.root).hubs()).collect();
            hubs.sort_unstable();
            hubs.dedup();
            sums.extend(hubs.into_iter().map(|hub| Expression::GroupsAt { hub }));
        }
        let score = |(place, sum)| {
            let weight = if place == 0 { PARAMS.all_groups_weight } else { 1.0 };
            (fractionality(self.value(&sum, point)) * weight, sum)
        };
        sums.into_iter().enumerate().map(score).collect()
    }

    /// The number of groups with a gateway in a region. Each site starts in that of the nearest gateway
    /// in use, and regions merge by single linkage. One scores by how far it lies from the rest.
    fn gateway_clusters(&self, point: &Point) -> Vec<(f64, Expression)> {
        let (table, edges) =
            (self.table, point.iter().map(|it| (&self.edges[it.0 as usize], it.1)));
        let opened = edges.filter(|(edge, _)| edge.kind == Kind::Open);
        let gateways: Vec<_> =
            opened.filter_map(|(edge, value)| Some((edge.to()?, value))).collect();
        let mut regions: Vec<_> = gateways.iter().map(|it| (Set::EMPTY, it.1)).collect();
        for site in 0..table.sites {
            let nearest = (0..gateways.len()).min_by_key(|&at| table.link(site, gateways[at].0));
            nearest.into_iter().for_each(|at| regions[at].0 |= only(site));
        }
        let pairs = (0..gateways.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut pairs: Vec<_> =
            pairs.map(|(a, b)| (table.link(gateways[a].0, gateways[b].0), a, b)).collect();
        pairs.sort_unstable();
        let (mut owners, mut scored): (Vec<usize>, _) = ((0..gateways.len()).collect(), Vec::new());
        for (distance, a, b) in pairs {
            let (a, b) = (owners[a], owners[b]);
            if a != b {
                let score = |(set, groups)| {
                    (fractionality(groups) * distance as f64, Expression::Gateways(set))
                };
                scored.extend([regions[a], regions[b]].map(score));
                regions[a] = (regions[a].0 | regions[b].0, regions[a].1 + regions[b].1);
                owners.iter_mut().filter(|owner| **owner == b).for_each(|owner| *owner = a);
            }
        }
        scored
    }

    /// Sets of sites whose inflow is fractional and within one group of their need, scored by load.
    fn cutsets(&self, point: &Point, step: f64) -> Vec<(f64, Expression)> {
        let graph = SupportGraph::new(self, point);
        let mut found: FxHashMap<Set, f64> = FxHashMap::default();
        for seed in 0..self.table.sites {
            let mut best = (0.0, Set::EMPTY);
            graph.grow(seed, |cluster| {
                let groups = graph.needed(cluster);
                if groups <= 2 && cluster.entering < f64::from(groups) + 1.0 {
                    let fill = self.table.load(cluster.set) as f64 / self.table.capacity() as f64;
                    let distance =
                        fractionality(cluster.entering * f64::from(self.degree()) / step);
                    let score =
                        distance * (PARAMS.base_set_score + fill / f64::from(groups * groups));
                    if score > best.0 {
                        best = (score, cluster.set);
                    }
                }
            });
            found.insert(best.1, best.0);
        }
        let mut found: Vec<(Set, f64)> = found.into_iter().collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut chosen: Vec<(Set, f64)> = Vec::new();
        for (set, score) in found {
            let alike = |other: &&(Set, f64)| 2 * (set & other.0).count() > (set | other.0).count();
            chosen.push((set, score / (1 + chosen.iter().filter(alike).count()) as f64));
        }
        chosen.into_iter().map(|(set, score)| (score, Expression::Inside(set))).collect()
    }

    /// Fractional edges, the dearest first; a tree's link counts both ways.
    fn single_edges(&self, point: &Point) -> Vec<(f64, Expression)> {
        let fractional = point.iter().filter(|entry| fractionality(entry.1) > INTEGRALITY);
        let scored = fractional.map(|&(index, value)| {
            let edge = &self.edges[index as usize];
            let weight = (edge.cost as f64 + 1.0).sqrt();
            if let (Some(from), Some(to), 1) = (edge.from(), edge.to(), self.degree()) {
                let both = Expression::Inside(only(from) | only(to));
                let distance = fractionality(self.value(&both, point));
                if distance > INTEGRALITY {
                    return (distance * weight, both);
                }
            }
            (fractionality(value) * weight, Expression::Terms(vec![(index, 1)]))
        });
        scored.collect()
    }
}

/// The distance to the nearest whole number.
fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// Strong branching on a copy of `lp`, whose entries for a sum `row_of` gives. Returns the
/// candidates that there was time for, from the best on: for each the constraints of its two children,
/// the more promising last.
pub(crate) fn rank_branches(
    lp: &Lp,
    candidates: &[Candidate],
    row_of: impl Fn(&Expression) -> Vec<(usize, f64)>,
    limits: NodeLimits,
    work: &mut u64,
) -> Vec<[Constraint; 2]> {
    let (mut lp, cutoff) = (lp.clone(), limits.cutoff as f64);
    let add = |candidate: &Candidate| {
        (lp.add_row(-FREE, FREE, row_of(&candidate.sum)), candidate.sides())
    };
    let rows: Vec<_> = candidates.iter().map(add).collect();
    lp.solve(Limits::NONE, limits.stop);
    let gap = (cutoff - lp.objective()).max(1e-9);
    let gains = PARAMS.min_gain * gap.min(lp.objective().abs() + 1.0)..=gap;
    let trial = Limits { iterations: PARAMS.iterations, cutoff, ..Limits::NONE };
    let restrict = |lp: &mut Lp, (row, sides): &(usize, [Constraint; 2]), child: usize| {
        lp.set_row_bounds(*row, sides[child].lower, sides[child].upper);
    };
    let ranked = strong_branch(&mut lp, rows.into_iter(), restrict, trial, gains, limits.stop);
    *work += lp.take_work() + (lp.bytes() / 10) as u64;
    let order = |((_, [down, up]), [first, second]): ((usize, [Constraint; 2]), [f64; 2])| {
        if first < second { [up, down] } else { [down, up] }
    };
    ranked.into_iter().map(order).collect()
}
