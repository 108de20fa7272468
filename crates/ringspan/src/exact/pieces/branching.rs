//! Ways to split a fractional point's node in two, and the choice among them by trial.

use rustc_hash::FxHashMap;

use super::capacity::Ties;
use super::{Constraint, Kind, Pieces, Point, Sum};
use crate::exact::set::{Set, only};
use crate::lp::tree::Errand;
use crate::lp::{INTEGRALITY, Limits, Lp, Status};
use crate::model::Topology;

/// Iterations that estimate a child's bound.
const TRIAL_ITERATIONS: usize = 25;
/// No sum of a design's pieces comes near this.
const FAR: f64 = 1e4;
/// A split on the number of all groups moves both bounds most, so it ranks this many times higher.
const ALL_GROUPS_RANK: f64 = 5.0;
/// A cluster ranks by how full its groups are, and by this much if they are empty.
const EMPTY_CLUSTER_RANK: f64 = 0.3;
/// A side that does not rise counts as this share of the gap, so that the other still tells.
const LEAST_RISE: f64 = 1e-4;

/// In every design the sum is at most `below` or at least `above`.
#[derive(Clone)]
pub(in crate::exact) struct Split {
    sum: Sum,
    below: f64,
    above: f64,
}

impl Split {
    fn sides(&self) -> [Constraint; 2] {
        [(f64::NEG_INFINITY, self.below), (self.above, f64::INFINITY)]
            .map(|(lower, upper)| Constraint::rule(self.sum.clone(), lower, upper))
    }
}

impl Pieces<'_> {
    /// About `count` splits of several kinds; none only if the point is whole.
    pub(in crate::exact) fn splits(&self, point: &Point, count: usize) -> Vec<Split> {
        let mut splits = Vec::new();
        let mut take = |mut ranked: Vec<(f64, Sum)>, step: f64, count: usize| {
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
            for (_, sum) in ranked.into_iter().take(count) {
                let value = self.value(&sum, point) / step;
                if doubt(value) > INTEGRALITY {
                    splits.push(Split {
                        sum,
                        below: step * value.floor(),
                        above: step * value.ceil(),
                    });
                }
            }
        };
        // What enters a set comes in twos only when every ring passes the hub.
        let step = if self.table.topology == Topology::HubRing { 2.0 } else { 1.0 };
        take(self.group_counts(point), 1.0, count.div_ceil(4));
        take(self.clusters(point, step), step, count / 2);
        take(self.single_pieces(point), 1.0, count.div_ceil(3));
        splits
    }

    /// The number of groups in all, at each hub, and with gateways up to each distance.
    fn group_counts(&self, point: &Point) -> Vec<(f64, Sum)> {
        let pieces = point.iter().map(|&(index, value)| (&self.all[index as usize], value));
        let mut opened: Vec<_> = pieces.filter(|(piece, _)| piece.kind == Kind::Open).collect();
        opened.sort_by_key(|(piece, _)| piece.cost);
        let mut sums = vec![Sum::Gateways(self.table.all())];
        for (piece, _) in opened.iter().rev().skip(1).filter(|(piece, _)| piece.to.is_some()) {
            let nearer = self
                .all
                .iter()
                .filter(|other| other.kind == Kind::Open && other.cost <= piece.cost);
            sums.push(Sum::Gateways(
                nearer.filter_map(|other| other.to()).fold(0, |set, site| set | only(site)),
            ));
        }
        if self.table.hubs().len() > 1 {
            let mut hubs: Vec<usize> =
                opened.iter().map(|(piece, _)| self.roots[piece.root as usize].hub).collect();
            hubs.sort_unstable();
            hubs.dedup();
            sums.extend(hubs.into_iter().map(|hub| Sum::GroupsAt { hub }));
        }
        let rank = |(place, sum)| {
            (doubt(self.value(&sum, point)) * if place == 0 { ALL_GROUPS_RANK } else { 1.0 }, sum)
        };
        sums.into_iter().enumerate().map(rank).collect()
    }

    /// Sets that about half a group more enters than must, the heaviest first.
    fn clusters(&self, point: &Point, step: f64) -> Vec<(f64, Sum)> {
        let ties = Ties::new(self, point);
        let mut found: FxHashMap<Set, f64> = FxHashMap::default();
        for seed in 0..self.table.sites {
            let mut best = (0.0, 0);
            ties.grow(seed, |cluster| {
                let groups = ties.needed(cluster);
                if groups <= 2 && cluster.entering < f64::from(groups) + 1.0 {
                    let fill = self.table.load(cluster.set) as f64 / self.table.capacity as f64;
                    let doubt = doubt(cluster.entering * f64::from(self.degree()) / step);
                    let rank = doubt * (EMPTY_CLUSTER_RANK + fill / f64::from(groups * groups));
                    if rank > best.0 {
                        best = (rank, cluster.set);
                    }
                }
            });
            found.insert(best.1, best.0);
        }
        let mut found: Vec<(Set, f64)> = found.into_iter().collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let mut chosen: Vec<(Set, f64)> = Vec::new();
        for (set, rank) in found {
            let alike = |other: &&(Set, f64)| {
                2 * (set & other.0).count_ones() > (set | other.0).count_ones()
            };
            chosen.push((set, rank / (1 + chosen.iter().filter(alike).count()) as f64));
        }
        chosen.into_iter().map(|(set, rank)| (rank, Sum::Inside(set))).collect()
    }

    /// Fractional pieces, the dearest first; a tree's link counts both ways.
    fn single_pieces(&self, point: &Point) -> Vec<(f64, Sum)> {
        let fractional = point.iter().filter(|entry| doubt(entry.1) > INTEGRALITY);
        let ranked = fractional.map(|&(index, value)| {
            let piece = &self.all[index as usize];
            let weight = (piece.cost as f64 + 1.0).sqrt();
            if let (Topology::Tree, Some(from), Some(to)) =
                (self.table.topology, piece.from(), piece.to())
            {
                let both = Sum::Inside(only(from) | only(to));
                let doubt = doubt(self.value(&both, point));
                if doubt > INTEGRALITY {
                    return (doubt * weight, both);
                }
            }
            (doubt(value) * weight, Sum::Listed(vec![(index, 1)]))
        });
        ranked.collect()
    }
}

/// The distance to the nearest whole number.
fn doubt(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// Tries each split on a copy of `lp`, whose entries for a sum `row_of` gives. Returns the
/// constraints of the best one's two children, the more promising last, and the work done.
pub(in crate::exact) fn strongest_split(
    lp: &Lp,
    splits: &[Split],
    row_of: impl Fn(&Sum) -> Vec<(usize, f64)>,
    errand: Errand,
) -> ([Constraint; 2], u64) {
    let mut lp = lp.clone();
    let rows: Vec<usize> =
        splits.iter().map(|split| lp.add_row(-FAR, FAR, row_of(&split.sum))).collect();
    lp.solve(Limits::NONE, errand.stop);
    let (start, objective) = (lp.snapshot(), lp.objective());
    let gap = (errand.cutoff as f64 - objective).max(1e-9);
    let limits =
        Limits { iterations: TRIAL_ITERATIONS, cutoff: errand.cutoff as f64, ..Limits::NONE };
    let mut best = (f64::NEG_INFINITY, splits[0].sides());
    for (split, row) in splits.iter().zip(rows) {
        let mut sides = split.sides();
        let rises = sides.each_ref().map(|side| {
            lp.set_row_bounds(row, side.lower, side.upper);
            let status = lp.solve(limits, errand.stop);
            let rise = if status == Status::Infeasible { gap } else { lp.objective() - objective };
            lp.restore(&start);
            rise.clamp(LEAST_RISE * gap.min(objective.abs() + 1.0), gap)
        });
        if rises[0] < rises[1] {
            sides.reverse();
        }
        if rises[0] * rises[1] > best.0 {
            best = (rises[0] * rises[1], sides);
        }
        if rises[0].min(rises[1]) >= gap || (errand.stop)() {
            break;
        }
    }
    (best.1, lp.take_work() + (lp.bytes() / 10) as u64)
}
