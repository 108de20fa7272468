//! Lines that run along each other, whatever their vertices, lie in one trench.
//!
//! The stretch of the later line is dropped, and each junction on it is put into the earlier one.
//! So all that was connected stays so, and the earlier line keeps its length.

use rustc_hash::FxHashSet;

use super::raw::Tally;
use crate::Error;
use crate::model::ducts::network::{Duct, Junction, Level, Network, Origins, check_size};
use crate::model::ducts::segments::{Overlap, SAME_POINT, Segments, point_between};
use crate::union_find::UnionFind;

/// Lines are one trench if they stay together for this many times the gap between them. Those
/// that only fork or cross at a sharp angle part sooner.
const LENGTH_PER_GAP: f64 = 10.0;
/// The most pairs of ducts that are compared: so many, and so many more for each duct. Streets
/// take a few dozen a duct.
const MAX_PAIRS: [usize; 2] = [1_000_000_000, 1000];

/// Merges the overlaps among the ducts whose course `is_drawn`.
pub(super) fn merge(
    mut network: Network,
    is_drawn: &[bool],
    tolerance: f64,
    merged: &mut Tally,
) -> Result<Network, Error> {
    let max_pairs = MAX_PAIRS[0].saturating_add(MAX_PAIRS[1].saturating_mul(is_drawn.len()));
    let mut overlaps = find(&network, is_drawn, tolerance, max_pairs)?;
    keep_long_runs(&network, &mut overlaps);
    if overlaps.is_empty() {
        return Ok(network);
    }
    for of_one in overlaps.chunk_by(|a, b| a.duct == b.duct) {
        merged.add(&network.ducts()[of_one[0].duct], network.junctions());
    }
    let (junctions, ducts) = network.take_parts();
    let mut folding = Folding {
        stops: vec![Vec::new(); ducts.len()],
        junctions,
        same: Vec::new(),
        parts: Vec::new(),
        origins: std::mem::take(&mut network.origins),
    };
    let given = folding.junctions.len();
    // From the last, so that a duct has all its junctions before it is itself put into another.
    let mut rest = &overlaps[..];
    for (index, duct) in ducts.into_iter().enumerate().rev() {
        let own;
        (rest, own) = rest.split_at(rest.partition_point(|it| it.duct < index));
        folding.add(index, duct, own)?;
    }
    folding.finish(given, is_drawn)
}

/// For each duct in turn, the stretches that lie along earlier ducts: in order and apart.
fn find(
    network: &Network,
    is_drawn: &[bool],
    tolerance: f64,
    max_pairs: usize,
) -> Result<Vec<Overlap>, Error> {
    let (junctions, ducts) = (network.junctions(), network.ducts());
    let segments = Segments::new(junctions, ducts);
    let tolerance = tolerance.max(1e-9 * segments.extent());
    let is_tunnel = |duct: usize| ducts[duct].level == Level::Tunnel;
    let (mut all, mut pairs) = (Vec::new(), 0);
    let compares = |a: usize, b: usize| is_drawn[a] && is_drawn[b] && is_tunnel(a) == is_tunnel(b);
    for (mut found, compared) in segments.overlaps(junctions, ducts, tolerance, &compares) {
        pairs += compared;
        if pairs > max_pairs || all.len() > Network::MAX_DUCTS {
            return Err(Error::Input(
                "too many lines lie on top of each other to tell which share a trench; dissolve \
                 them in a GIS, or take each as a duct of its own with --parallel-ducts repeated"
                    .into(),
            ));
        }
        found.sort_by(|a, b| a.along[0].total_cmp(&b.along[0]).then(a.cover.cmp(&b.cover)));
        let mut reached = 0.0;
        for mut overlap in found {
            if overlap.along[1] > reached + SAME_POINT {
                let start = overlap.along[0].max(reached);
                (overlap.on_cover[0], overlap.along[0]) = (overlap.image(start), start);
                reached = overlap.along[1];
                all.push(overlap);
            }
        }
    }
    all.sort_by_key(|overlap| overlap.duct);
    Ok(all)
}

/// Overlaps that share a junction make a run, which is judged as a whole.
fn keep_long_runs(network: &Network, overlaps: &mut Vec<Overlap>) {
    let (junctions, ducts) = (network.junctions(), network.ducts());
    let mut runs = UnionFind::new(junctions.len());
    for Overlap { duct, .. } in overlaps.iter() {
        runs.join(ducts[*duct].from, ducts[*duct].to);
    }
    let mut sizes = vec![(0.0, 0.0); junctions.len()];
    for overlap in overlaps.iter() {
        let (length, gap) = &mut sizes[runs.find(ducts[overlap.duct].from)];
        (*length, *gap) = (*length + overlap.length, overlap.gap.max(*gap));
    }
    overlaps.retain(|overlap| {
        let (length, gap) = sizes[runs.find(ducts[overlap.duct].from)];
        length > LENGTH_PER_GAP * gap
    });
}

struct Folding {
    junctions: Vec<Junction>,
    /// For each duct: the junctions that were put into it, each with its share of the way.
    stops: Vec<Vec<(f64, usize)>>,
    /// Pairs of junctions that have become one.
    same: Vec<[usize; 2]>,
    /// What is left of the ducts, in reverse, each with the index that it had.
    parts: Vec<(usize, Duct)>,
    origins: Origins,
}

impl Folding {
    fn add(&mut self, index: usize, duct: Duct, overlaps: &[Overlap]) -> Result<(), Error> {
        /// Marks the end of an overlap. Inside a duct, it is where a junction of the cover lies.
        const NEW: usize = usize::MAX;
        let mut stops = std::mem::take(&mut self.stops[index]);
        if stops.is_empty() && overlaps.is_empty() {
            self.parts.push((index, duct));
            return Ok(());
        }
        self.origins.waypoints.extend(stops.iter().map(|stop| stop.1));
        stops.extend([(0.0, duct.from), (1.0, duct.to)]);
        stops.extend(overlaps.iter().flat_map(|it| it.along).map(|along| (along, NEW)));
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut joined = Vec::new();
        for together in stops.chunk_by(|a, b| b.0 - a.0 <= SAME_POINT) {
            let known = || together.iter().map(|stop| stop.1).filter(|&it| it != NEW);
            let junction = known().min().unwrap_or_else(|| {
                let ends = [duct.from, duct.to].map(|end| self.junctions[end].position);
                self.junctions.push(Junction::new("", point_between(ends, together[0].0)));
                self.junctions.len() - 1
            });
            self.same.extend(known().filter(|&it| it != junction).map(|it| [junction, it]));
            joined.push(([together[0].0, together[together.len() - 1].0], junction));
        }
        let mut is_covered = vec![false; joined.len()];
        for overlap in overlaps {
            let [first, last] = overlap.along.map(|at| joined.partition_point(|it| it.0[1] < at));
            is_covered[first..last].fill(true);
            for (at, &([along, _], junction)) in (first..).zip(&joined[first..=last]) {
                let image = match at {
                    _ if at == first => overlap.on_cover[0],
                    _ if at == last => overlap.on_cover[1],
                    _ => overlap.image(along),
                };
                self.stops[overlap.cover].push((image, junction));
                self.origins.waypoints.insert(junction);
            }
        }
        for at in (0..joined.len() - 1).rev().filter(|&at| !is_covered[at]) {
            let [([start, _], from), ([end, _], to)] = [joined[at], joined[at + 1]];
            let end = if at + 2 == joined.len() { 1.0 } else { end };
            let length = duct.length * (end - start);
            self.parts.push((index, Duct { from, to, length, ..duct.clone() }));
        }
        if !overlaps.is_empty() {
            self.origins.merged_ducts.insert(duct.id);
        }
        check_size(self.junctions.len().max(self.same.len() / 4))
    }

    /// Junctions that have become one go by the id of the first, and the others become aliases.
    /// Those from index `given` on were made here.
    fn finish(self, given: usize, is_drawn: &[bool]) -> Result<Network, Error> {
        let Self { junctions: all, same, parts, mut origins, .. } = self;
        let mut classes = UnionFind::new(all.len());
        for [a, b] in same {
            classes.join(a, b);
        }
        let (mut junctions, mut aliases) = (Vec::new(), Vec::new());
        let mut of_class = vec![usize::MAX; all.len()];
        let mut index_of = Vec::with_capacity(all.len());
        for (old, mut junction) in all.into_iter().enumerate() {
            let index = &mut of_class[classes.find(old)];
            if *index == usize::MAX {
                if old >= given {
                    junction.id = format!("fork:{}", old - given + 1);
                }
                *index = junctions.len();
                junctions.push(junction);
            } else if old < given {
                aliases.push((junction.id, *index));
            }
            index_of.push(*index);
        }
        origins.aliases.values_mut().for_each(|junction| *junction = index_of[*junction]);
        origins.aliases.extend(aliases);
        origins.waypoints = origins.waypoints.iter().map(|&junction| index_of[junction]).collect();
        // Slivers that were left at corners may now join the same two points.
        let (mut ducts, mut drawn) = (Vec::with_capacity(parts.len()), FxHashSet::default());
        for (index, duct) in parts.into_iter().rev() {
            let (from, to) = (index_of[duct.from], index_of[duct.to]);
            if !is_drawn[index] || drawn.insert((from.min(to), from.max(to))) {
                ducts.push(Duct { from, to, ..duct });
            }
        }
        Network::new(junctions, ducts)?.with_origins(origins)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;

    #[test]
    fn crowded_lines_are_refused_with_a_remedy() {
        let at = |x: f64, y: f64| Position::Plane { x, y };
        let spoke = |y: i32| (y.to_string(), vec![at(0.0, 0.0), at(9.0, y.into())]);
        let star = Network::from_lines(&(0..50).map(spoke).collect::<Vec<_>>(), 0.0).unwrap();
        assert!(find(&star, &[true; 50], 0.0, 2500).unwrap().is_empty());
        let fault = find(&star, &[true; 50], 0.0, 2000).unwrap_err().to_string();
        assert!(fault.contains("--parallel-ducts repeated"), "{fault}");
    }
}
