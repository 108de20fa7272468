//! Finds how exposed each site of a circuit is.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::baseline::{Separation, SiteExposure};
use super::circuit::Circuit;
use super::hazards::Conflict;
use crate::graph::shortest::Arc;
use crate::model::{Cost, Length, Node};
use crate::routing::reduction::Reduction;

/// The most answers about exemptions that one assessor remembers.
const MAX_REMEMBERED: usize = 1 << 20;
/// So many conflicts take as long to look at as one vertex to expand.
const CONFLICTS_PER_WORK: u64 = 8;

/// The legs in which the loaded circuit passes an edge or a risk.
#[derive(Clone, Copy, Default)]
struct Passage {
    stamp: u64,
    first_leg: u32,
    last_leg: u32,
}

/// An edge, the index of one of its conflicts, and the places that are exempt.
type Question = (u32, u32, [u32; 3]);

/// The scratch space of one thread. Circuits are given in the arcs of one graph, and judged by the
/// edges of the whole network, so that a corridor changes nothing.
pub(crate) struct Assessor {
    pub separation: Shared<Separation>,
    /// In a corridor: by edge, the arcs of the whole network that it stands for.
    pub(crate) runs: Vec<Box<[Arc]>>,
    hubs: [Node; 2],
    pub(crate) sites: Vec<Node>,
    /// The edges of the loaded circuit, each with its leg.
    walk: Vec<(u32, u32)>,
    passages: Vec<Passage>,
    stamp: u64,
    answers: RefCell<FxHashMap<Question, bool>>,
    conflicts_seen: Cell<u64>,
}

impl Assessor {
    /// For circuits in the whole network, or in a `corridor` that is reduced from it.
    pub fn new(separation: Shared<Separation>, corridor: Option<&Reduction>) -> Self {
        let runs = |it: &Reduction| {
            (0..it.graph.edges.len() as Arc).map(|edge| it.run(2 * edge).into()).collect()
        };
        Self {
            runs: corridor.map(runs).unwrap_or_default(),
            hubs: [0; 2],
            sites: Vec::new(),
            walk: Vec::new(),
            passages: vec![Passage::default(); separation.hazards.count],
            separation,
            stamp: 0,
            answers: RefCell::default(),
            conflicts_seen: Cell::new(0),
        }
    }

    /// The effort so far, in the unit of expanded vertices.
    pub fn work(&self) -> u64 {
        self.conflicts_seen.get() / CONFLICTS_PER_WORK
    }

    /// What the searches add to the cost of `circuit`; zero if each site is at its baseline.
    pub fn penalty(&mut self, circuit: &Circuit) -> Cost {
        self.load(circuit);
        self.loaded_penalty()
    }

    pub(crate) fn loaded_penalty(&self) -> Cost {
        let exposures = self.loaded_exposures().into_iter().zip(&self.sites);
        exposures.map(|(exposure, &site)| self.separation.penalty(site, exposure)).sum()
    }

    /// For each of the circuit's sites.
    pub fn exposures(&mut self, circuit: &Circuit) -> Vec<SiteExposure> {
        self.load(circuit);
        self.loaded_exposures()
    }

    fn loaded_exposures(&self) -> Vec<SiteExposure> {
        // By site: its exposed length, and the last step and how far along it that has counted.
        let mut tallies = vec![(0.0, usize::MAX, 0.0); self.sites.len()];
        for (step, &(edge, leg)) in self.walk.iter().enumerate() {
            self.failures(edge, leg, |conflict, site| {
                let ([start, end], (length, last_step, counted)) =
                    (conflict.span, &mut tallies[site]);
                let start = if *last_step == step { start.max(*counted) } else { start };
                (*last_step, *counted) = (step, end.max(start));
                *length += *counted - start;
            });
        }
        let exposure = |(length, last_step, _): (f64, usize, f64)| SiteExposure {
            is_at_risk: last_step != usize::MAX,
            length: Length(length as i64),
        };
        tallies.into_iter().map(exposure).collect()
    }

    /// The edges of the whole network that take part in cutting off a site, in ascending order.
    pub(crate) fn exposed_edges(&mut self, circuit: &Circuit) -> Vec<u32> {
        self.edges_with(circuit, |_, _| true)
    }

    /// Whether a site is at risk in an edge that lies on both of its sides.
    pub(crate) fn is_exposed_on_bridge(&mut self, circuit: &Circuit) -> bool {
        !self.edges_with(circuit, |edge, conflict| conflict.other == edge).is_empty()
    }

    fn edges_with(&mut self, circuit: &Circuit, test: impl Fn(u32, &Conflict) -> bool) -> Vec<u32> {
        self.load(circuit);
        let mut edges = Vec::new();
        for &(edge, leg) in &self.walk {
            self.failures(edge, leg, |it, _| edges.extend(test(edge, it).then_some(edge)));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    pub(crate) fn load(&mut self, circuit: &Circuit) {
        self.stamp += 1;
        self.hubs = [circuit.ends.first, circuit.ends.last];
        self.sites.clone_from(&circuit.sites);
        self.walk.clear();
        circuit.legs.iter().enumerate().for_each(|(leg, arcs)| self.extend_leg(leg, arcs));
    }

    /// Adds arcs to a leg of the loaded circuit.
    pub(crate) fn extend_leg(&mut self, leg: usize, arcs: &[Arc]) {
        let leg = leg as u32;
        for edge in arcs.iter().flat_map(|arc| whole_edges(&self.runs, arc)) {
            let risks = self.separation.hazards.risks(edge).iter().map(|risk| risk.0);
            for passed in risks.chain([edge]) {
                let passage = &mut self.passages[passed as usize];
                if passage.stamp != self.stamp {
                    *passage = Passage { stamp: self.stamp, first_leg: leg, last_leg: leg };
                }
                passage.first_leg = passage.first_leg.min(leg);
                passage.last_leg = passage.last_leg.max(leg);
            }
            self.walk.push((edge, leg));
        }
    }

    /// Visits each conflict that `edge` has, as part of `leg`, with the loaded circuit, once for the
    /// index of each site that it cuts off.
    #[inline]
    pub(crate) fn failures(&self, edge: u32, leg: u32, mut visit: impl FnMut(&Conflict, usize)) {
        let conflicts = self.separation.hazards.conflicts(edge);
        self.conflicts_seen.set(self.conflicts_seen.get() + conflicts.len() as u64);
        for (index, conflict) in conflicts.iter().enumerate() {
            let between = self.sites_between(leg, conflict.other);
            let [first, last] = self.hubs;
            let counts = |place| self.counts(edge, index, conflict, [first, last, place]);
            if !between.is_empty() && (between.len() == 1 || counts(first)) {
                between.filter(|&it| counts(self.sites[it])).for_each(|it| visit(conflict, it));
            }
        }
    }

    #[inline]
    fn sites_between(&self, leg: u32, edge: u32) -> Range<usize> {
        let Passage { stamp, first_leg, last_leg } = self.passages[edge as usize];
        if stamp != self.stamp {
            return 0..0;
        }
        first_leg.min(leg) as usize..last_leg.max(leg) as usize
    }

    /// Whether the conflict is more than digs that are exempt for being near one of `places`.
    fn counts(&self, edge: u32, index: usize, conflict: &Conflict, places: [Node; 3]) -> bool {
        let hazards = &self.separation.hazards;
        let dig = hazards.pieces.as_ref().zip(conflict.centre);
        if dig.is_none_or(|(pieces, centre)| pieces.counts(centre, &places)) {
            return true;
        }
        let mut answers = self.answers.borrow_mut();
        if answers.len() > MAX_REMEMBERED {
            answers.clear();
        }
        let question = (edge, index as u32, places.map(|place| place as u32));
        *answers.entry(question).or_insert_with(|| hazards.has_dig(edge, conflict, &places))
    }
}

/// The edges of the whole network that an arc stands for, given an assessor's `runs`.
#[inline]
pub(crate) fn whole_edges<'a>(runs: &'a [Box<[Arc]>], arc: &'a Arc) -> impl Iterator<Item = u32> {
    let run = runs.get(*arc as usize / 2).map_or(std::slice::from_ref(arc), |run| run);
    run.iter().map(|arc| arc / 2)
}
