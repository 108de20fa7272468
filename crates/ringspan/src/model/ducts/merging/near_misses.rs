//! Joins the ends of drawn lines, which seldom meet exactly.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::digging::Digging;
use crate::Error;
use crate::model::ducts::network::{Duct, Network};
use crate::model::ducts::segments::{Foot, Segments};
use crate::model::ducts::splitting::split_at;

/// A way round of this many tolerances is as good as a joint.
pub(super) const DETOUR: f64 = 4.0;

/// The gaps closed so far, each from the end of a line to a point on a duct.
#[derive(Default)]
pub(super) struct Gaps {
    pub closed: Vec<(usize, Foot)>,
    /// For a junction: where each closed gap nearby leads, and how far that is.
    leads: FxHashMap<usize, Vec<(usize, f64)>>,
    /// For the end of a line: the ducts that it was joined to.
    lands_on: FxHashMap<usize, Vec<usize>>,
}

impl Gaps {
    fn close(&mut self, network: &Network, end: usize, foot: Foot) {
        let duct = &network.ducts()[foot.duct];
        for (junction, share) in [(duct.from, foot.along), (duct.to, 1.0 - foot.along)] {
            let length = foot.gap + share * duct.length;
            self.leads.entry(end).or_default().push((junction, length));
            self.leads.entry(junction).or_default().push((end, length));
        }
        self.lands_on.entry(end).or_default().push(foot.duct);
        self.closed.push((end, foot));
    }

    /// The ducts that a walk of `reach` from `start` leads to.
    pub fn ducts_near(&self, network: &Network, start: usize, reach: f64) -> FxHashSet<usize> {
        let (mut ducts, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = VecDeque::from([(start, 0.0)]);
        while let Some((junction, walked)) = pending.pop_front() {
            if walked > reach || !seen.insert(junction) {
                continue;
            }
            for (next, duct) in network.ducts_at(junction) {
                ducts.insert(duct);
                pending.push_back((next, walked + network.ducts()[duct].length));
            }
            ducts.extend(self.lands_on.get(&junction).into_iter().flatten());
            let leads = self.leads.get(&junction).into_iter().flatten();
            pending.extend(leads.map(|&(next, length)| (next, walked + length)));
        }
        ducts
    }
}

/// An end joins only ducts that it cannot yet reach close by, since a second joint beside the
/// first would pass for a second way. `may_join` is asked of an end and a duct.
pub(super) fn find_gaps(
    network: &Network,
    segments: &Segments,
    ends: impl IntoIterator<Item = usize>,
    tolerance: f64,
    may_join: impl Fn(usize, usize) -> bool,
) -> Gaps {
    let mut gaps = Gaps::default();
    for end in ends {
        let Some(position) = network.junctions()[end].position else { continue };
        let near = gaps.ducts_near(network, end, DETOUR * tolerance);
        let ducts = network.ducts();
        let own = network.ducts_at(end).next().map(|(_, duct)| ducts[duct].level);
        // A street that ends over a tunnel does not lead into it, unless the tunnel ends there too.
        let ends_here = |duct: &Duct| {
            let gap = |end: usize| network.junctions()[end].position?.distance_to(position);
            [duct.from, duct.to].into_iter().any(|end| gap(end).is_some_and(|it| it <= tolerance))
        };
        let admits = |index: usize| {
            let duct = &ducts[index];
            may_join(end, index)
                && !near.contains(&index)
                && (duct.level.is_ground() || own == Some(duct.level) || ends_here(duct))
        };
        if let Some(foot) = segments.nearest(position, tolerance, admits) {
            gaps.close(network, end, foot);
        }
    }
    gaps
}

/// A joint is dug like the line that stops short. New junctions are numbered on from `count`.
pub(super) fn join_near_misses(
    mut network: Network,
    mut ends: Vec<usize>,
    tolerance: f64,
    mut count: usize,
) -> Result<Network, Error> {
    let segments = Segments::new(network.junctions(), network.ducts());
    ends.sort_unstable();
    ends.dedup();
    let gaps = find_gaps(&network, &segments, ends, tolerance, |_, _| true);
    if gaps.closed.is_empty() {
        return Ok(network);
    }
    let digging = |&(end, foot): &(usize, Foot)| {
        let own = network.ducts_at(end).next().map_or(foot.duct, |(_, duct)| duct);
        Digging::of(&network.ducts()[own])
    };
    let diggings: Vec<Digging> = gaps.closed.iter().map(digging).collect();
    let (mut junctions, mut ducts) = network.take_parts();
    let name = |_| {
        count += 1;
        format!("j{count}")
    };
    let feet: Vec<Foot> = gaps.closed.iter().map(|&(_, foot)| foot).collect();
    let landings = split_at(&mut junctions, &mut ducts, &feet, name);
    for (((end, foot), landing), digging) in gaps.closed.into_iter().zip(landings).zip(diggings) {
        let mut joint = Duct::new("joint", end, landing, foot.gap);
        digging.apply_to(&mut joint);
        ducts.push(joint);
    }
    network.rebuilt(junctions, ducts)
}
