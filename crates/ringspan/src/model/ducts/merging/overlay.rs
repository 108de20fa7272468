//! A second layer of ducts that exist, laid over a first.
//!
//! The first layer keeps its ids and its lines. A stretch that both hold is one duct, which exists.

use super::digging::add_risks;
use super::layer::Layer;
use super::overlaps::{self, Scope};
use super::raw::{Merged, ParallelDucts, Tally};
use super::{crossings, twins};
use crate::Error;
use crate::model::ducts::network::{Duct, Junction, Network};
use crate::model::ducts::segments::Segments;

/// Two files that number their junctions share numbers by chance. A number names one junction
/// only if its two positions lie within so many tolerances.
const SAME_NUMBER_TOLERANCES: f64 = 20.0;

/// How two layers are joined.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    /// Whether two ducts between the same junctions stay two if their lengths differ.
    pub rule: ParallelDucts,
    /// How far a line may miss another, as a distance between positions.
    pub tolerance: f64,
    /// The length for each unit of such a distance.
    pub scale: f64,
}

/// How two layers met.
#[derive(Clone, Debug, Default)]
pub struct Meetings {
    /// The junctions that both have, and the points where they were joined.
    pub points: usize,
    /// The length of the first layer that is in the second too.
    pub shared_length: f64,
    /// The ducts of the first layer that took on another length from the second.
    pub remeasured: Tally,
}

impl Layer {
    /// This layer and the `existing` one as one network. They are joined at junctions with one id
    /// or one position, where one stops just short of the other, and where they cross on a level.
    ///
    /// # Errors
    ///
    /// As [`RawNetwork::merge`](super::raw::RawNetwork::merge).
    pub fn with_existing(mut self, existing: Self, fit: Fit) -> Result<(Network, Meetings), Error> {
        let segments = Segments::new(self.network.junctions(), self.network.ducts());
        let tolerance = fit.tolerance.max(1e-9 * segments.extent()).max(f64::MIN_POSITIVE);
        let shared = self.shared_junctions(&existing, &segments, tolerance);
        let mut meetings =
            Meetings { points: shared.iter().flatten().count(), ..Default::default() };
        let courses = [self.courses(fit.scale), existing.courses(fit.scale)];
        let twins = twins::find([&self, &existing], &courses, &shared, fit.rule);

        let second_junctions = self.junction_names(&existing, &shared);
        let (mut junctions, mut ducts) = self.network.take_parts();
        let mut origins = std::mem::take(&mut self.network.origins);
        let mut is_kept = vec![true; existing.network.ducts().len()];
        for twins::Twins { first, second, new_length } in twins {
            let whole: f64 = first.iter().map(|&duct| ducts[duct].length).sum();
            if new_length.is_some() {
                meetings.remeasured.add(&ducts[first[0]], &junctions);
            }
            let mut risks = Vec::new();
            second
                .iter()
                .for_each(|&it| add_risks(&mut risks, &existing.network.ducts()[it].risks));
            for &duct in &first {
                add_risks(&mut ducts[duct].risks, &risks);
                let share =
                    if whole > 0.0 { ducts[duct].length / whole } else { 1.0 / first.len() as f64 };
                ducts[duct].length = new_length.map_or(ducts[duct].length, |length| share * length);
                ducts[duct].existing = true;
            }
            second.into_iter().for_each(|duct| is_kept[duct] = false);
        }
        let [mut is_drawn, second_is_drawn] = courses;
        let (second_layer, mut index_of) = (ducts.len(), shared);
        for (index, duct) in existing.network.ducts().iter().enumerate().filter(|it| is_kept[it.0])
        {
            let [from, to] = [duct.from, duct.to].map(|end| {
                *index_of[end].get_or_insert_with(|| {
                    junctions.push(second_junctions[end].clone());
                    junctions.len() - 1
                })
            });
            if from != to {
                ducts.push(Duct { from, to, existing: true, dig_price: None, ..duct.clone() });
                is_drawn.push(second_is_drawn[index]);
            }
        }
        let mut network = Network::new(junctions, ducts)?;
        for (id, junction) in existing.own_ids() {
            if let Some(index) = index_of[junction].filter(|_| network.index_of(id).is_none()) {
                origins.aliases.entry(id.to_owned()).or_insert(index);
            }
        }
        let bends = existing.network.origins.waypoints.iter().filter_map(|&it| index_of[it]);
        origins.waypoints.extend(bends);
        network = network.with_origins(origins)?;

        let (scope, mut merged) =
            (Scope { is_drawn: &is_drawn, second_layer: Some(second_layer) }, Merged::default());
        let (network, sources) = overlaps::merge(network, scope, tolerance, &mut merged)?;
        let of_both =
            network.ducts().iter().zip(&sources).filter(|it| it.0.existing && *it.1 < second_layer);
        meetings.shared_length = of_both.fold(0.0, |sum, (duct, _)| sum + duct.length);
        let layer_of: Vec<_> =
            sources.iter().map(|&it| is_drawn[it].then_some(it >= second_layer)).collect();
        let (network, joints) = crossings::join(network, &layer_of, tolerance, fit.scale)?;
        meetings.points += joints + merged.overlapping.count;
        Ok((network, meetings))
    }

    /// For each junction of `second`, the one of this layer that it is.
    fn shared_junctions(
        &self,
        second: &Self,
        segments: &Segments,
        tolerance: f64,
    ) -> Vec<Option<usize>> {
        let (first, theirs) = (&self.network, second.network.junctions());
        let gap = |own: usize, other: usize| {
            first.junctions()[own].position?.distance_to(theirs[other].position?)
        };
        let (mut shared, mut is_taken) =
            (vec![None; theirs.len()], vec![false; first.junctions().len()]);
        for (id, other) in second.own_ids() {
            let is_by_chance = |&own: &usize| {
                Self::is_vague(id)
                    && gap(own, other).is_some_and(|it| it > SAME_NUMBER_TOLERANCES * tolerance)
            };
            if let Some(own) = first.index_of(id).filter(|own| !is_by_chance(own)) {
                (shared[other], is_taken[own]) = (Some(own), true);
            }
        }
        // The nearest first, so that a vertex that both have is not lost to its neighbour.
        let mut pairs = Vec::new();
        for other in (0..theirs.len()).filter(|&other| shared[other].is_none()) {
            let Some(position) = theirs[other].position else { continue };
            let Some(foot) = segments.nearest(position, tolerance, |_| true) else { continue };
            let duct = &first.ducts()[foot.duct];
            let own = if foot.along < 0.5 { duct.from } else { duct.to };
            let is_level = second.network.ducts_at(other).any(|(_, theirs)| {
                let level = second.network.ducts()[theirs].level;
                first.ducts_at(own).any(|(_, duct)| first.ducts()[duct].level == level)
            });
            // Above a tunnel, only a copy of its very vertex is in it.
            let reach = if is_level { tolerance } else { 0.02 * tolerance };
            pairs.extend(gap(own, other).filter(|&gap| gap <= reach).map(|gap| (gap, other, own)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, other, own) in pairs {
            shared[other] = (!std::mem::replace(&mut is_taken[own], true)).then_some(own);
        }
        shared
    }

    /// The junctions of `second`, under ids that this layer does not use.
    fn junction_names(&self, second: &Self, shared: &[Option<usize>]) -> Vec<Junction> {
        let mut junctions = second.network.junctions().to_vec();
        for (index, junction) in
            junctions.iter_mut().enumerate().filter(|it| shared[it.0].is_none())
        {
            if second.is_vertex(index) || self.network.index_of(&junction.id).is_some() {
                junction.id.insert_str(0, "existing:");
            }
        }
        junctions
    }
}
