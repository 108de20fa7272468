//! Lines that run along each other, whatever their vertices, lie in one trench.
//!
//! The stretch of the later line is dropped, and each junction on it is put into the earlier one.
//! So all that was connected stays so, and the earlier line keeps its length.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::digging::{self, Digging};
use super::raw::{Merged, Tally};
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

/// Which ducts may be merged.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    /// By duct: whether its course is known.
    pub is_drawn: &'a [bool],
    /// The first duct of a second layer. With one, only ducts of different layers are merged.
    pub second_layer: Option<usize>,
}

impl Scope<'_> {
    fn compares(&self, a: usize, b: usize) -> bool {
        let straddle = |second: usize| (a < second) != (b < second);
        self.is_drawn[a] && self.is_drawn[b] && self.second_layer.is_none_or(straddle)
    }
}

/// Merges the overlaps. Also gives, for each duct that is left, the one that it was a part of.
pub(super) fn merge(
    mut network: Network,
    scope: Scope,
    tolerance: f64,
    merged: &mut Merged,
) -> Result<(Network, Vec<usize>), Error> {
    let count = network.ducts().len();
    let max_pairs = MAX_PAIRS[0].saturating_add(MAX_PAIRS[1].saturating_mul(count));
    let mut overlaps = find(&network, scope, tolerance, max_pairs)?;
    keep_long_runs(&network, &mut overlaps);
    if overlaps.is_empty() {
        return Ok((network, (0..count).collect()));
    }
    for of_one in overlaps.chunk_by(|a, b| a.duct == b.duct) {
        merged.overlapping.add(&network.ducts()[of_one[0].duct], network.junctions());
    }
    let (junctions, ducts) = network.take_parts();
    let first_layer = ducts[..scope.second_layer.unwrap_or(0)].iter();
    let mut folding = Folding {
        last_fixed: first_layer.map(|duct| duct.from.max(duct.to)).max().unwrap_or(usize::MAX),
        stops: vec![Vec::new(); ducts.len()],
        absorbed: FxHashMap::default(),
        repriced: &mut merged.repriced,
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
    folding.finish(given, scope)
}

/// For each duct in turn, the stretches that lie along earlier ducts: in order and apart.
fn find(
    network: &Network,
    scope: Scope,
    tolerance: f64,
    max_pairs: usize,
) -> Result<Vec<Overlap>, Error> {
    let (junctions, ducts) = (network.junctions(), network.ducts());
    let segments = Segments::new(junctions, ducts);
    let tolerance = tolerance.max(1e-9 * segments.extent());
    let is_tunnel = |duct: usize| ducts[duct].level == Level::Tunnel;
    let (mut all, mut pairs) = (Vec::new(), 0);
    let compares = |a: usize, b: usize| scope.compares(a, b) && is_tunnel(a) == is_tunnel(b);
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

struct Folding<'a> {
    junctions: Vec<Junction>,
    /// For each duct: the junctions that were put into it, each with its share of the way.
    stops: Vec<Vec<(f64, usize)>>,
    /// Later junctions are of a second layer, and move onto the line that they are put into.
    last_fixed: usize,
    /// For a duct: the stretches of it that stand for others, and how those are dug.
    absorbed: FxHashMap<usize, Vec<([f64; 2], Digging)>>,
    repriced: &'a mut Tally,
    /// Pairs of junctions that have become one.
    same: Vec<[usize; 2]>,
    /// What is left of the ducts, in reverse, each with the index that it had.
    parts: Vec<(usize, Duct)>,
    origins: Origins,
}

impl Folding<'_> {
    fn add(&mut self, index: usize, duct: Duct, overlaps: &[Overlap]) -> Result<(), Error> {
        /// Marks the end of an overlap. Inside a duct, it is where a junction of the cover lies.
        const NEW: usize = usize::MAX;
        let mut stops = std::mem::take(&mut self.stops[index]);
        if stops.is_empty() && overlaps.is_empty() {
            self.parts.push((index, duct));
            return Ok(());
        }
        self.origins.waypoints.extend(stops.iter().map(|stop| stop.1));
        if duct.from.max(duct.to) <= self.last_fixed {
            let ends = [duct.from, duct.to].map(|end| self.junctions[end].position);
            for &(along, junction) in stops.iter().filter(|stop| stop.1 > self.last_fixed) {
                self.junctions[junction].position = point_between(ends, along);
            }
        }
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
        let diggings = self.diggings(index, &duct, &joined);
        let mut is_covered = vec![false; joined.len()];
        for overlap in overlaps {
            let [first, last] = overlap.along.map(|at| joined.partition_point(|it| it.0[1] < at));
            is_covered[first..last].fill(true);
            let mut image_before = 0.0;
            for (at, &([along, _], junction)) in (first..).zip(&joined[first..=last]) {
                let image = match at {
                    _ if at == first => overlap.on_cover[0],
                    _ if at == last => overlap.on_cover[1],
                    _ => overlap.image(along),
                };
                self.stops[overlap.cover].push((image, junction));
                self.origins.waypoints.insert(junction);
                if at > first {
                    let stretch = [image.min(image_before), image.max(image_before)];
                    self.absorbed
                        .entry(overlap.cover)
                        .or_default()
                        .push((stretch, diggings[at - 1].clone()));
                }
                image_before = image;
            }
        }
        for at in (0..joined.len() - 1).rev().filter(|&at| !is_covered[at]) {
            let [([start, _], from), ([end, _], to)] = [joined[at], joined[at + 1]];
            let end = if at + 2 == joined.len() { 1.0 } else { end };
            let length = duct.length * (end - start);
            let mut part = Duct { from, to, length, ..duct.clone() };
            diggings[at].clone().apply_to(&mut part);
            self.parts.push((index, part));
        }
        if !overlaps.is_empty() {
            self.origins.merged_ducts.insert(duct.id);
        }
        check_size(self.junctions.len().max(self.same.len() / 4))
    }

    /// How each step between the `stops` of a duct is dug, with all that it has absorbed.
    fn diggings(&mut self, index: usize, duct: &Duct, stops: &[([f64; 2], usize)]) -> Vec<Digging> {
        let (mut steps, mut disagree) = (vec![Digging::of(duct); stops.len() - 1], false);
        for (stretch, other) in self.absorbed.remove(&index).unwrap_or_default() {
            let [first, last] = stretch.map(|at| stops.partition_point(|it| it.0[1] < at));
            for step in steps.iter_mut().take(last).skip(first) {
                disagree |= step.disagrees_with(&other);
                step.add(&other);
            }
        }
        if disagree {
            self.repriced.add(duct, &self.junctions);
        }
        steps
    }

    /// Junctions that have become one go by the id of the first, and the others become aliases.
    /// Those from index `given` on were made here.
    fn finish(self, given: usize, scope: Scope) -> Result<(Network, Vec<usize>), Error> {
        let made = if scope.second_layer.is_some() { "branch" } else { "fork" };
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
                    junction.id = format!("{made}:{}", old - given + 1);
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
        let (mut ducts, mut sources) = (Vec::with_capacity(parts.len()), Vec::new());
        let mut drawn: FxHashMap<_, usize> = FxHashMap::default();
        for (index, duct) in parts.into_iter().rev() {
            let (from, to) = (index_of[duct.from], index_of[duct.to]);
            match drawn.entry((from.min(to), from.max(to))) {
                _ if from == to => continue,
                Entry::Occupied(twin) if scope.compares(sources[*twin.get()], index) => {
                    digging::absorb(&mut ducts[*twin.get()], &Digging::of(&duct));
                    continue;
                }
                Entry::Vacant(free) if scope.is_drawn[index] => drop(free.insert(ducts.len())),
                _ => {}
            }
            ducts.push(Duct { from, to, ..duct });
            sources.push(index);
        }
        Ok((Network::new(junctions, ducts)?.with_origins(origins)?, sources))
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
        let scope = Scope { is_drawn: &[true; 50], second_layer: None };
        assert!(find(&star, scope, 0.0, 2500).unwrap().is_empty());
        let fault = find(&star, scope, 0.0, 2000).unwrap_err().to_string();
        assert!(fault.contains("--parallel-ducts repeated"), "{fault}");
    }
}
