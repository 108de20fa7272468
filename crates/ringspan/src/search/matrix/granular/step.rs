//! One granular step: an ejection chain, or ruin and recreate, perhaps after 2-opt.

use super::ejection_chain::EjectionChain;
use super::linked_rings::{LinkedRings, MAX_RINGS};
use super::recreate::Recreate;
use super::ruin::Ruin;
use super::string_pricing::StringPricing;
use super::two_opt::{Tolerance, two_opt};
use crate::params::params;
use crate::search::engine::{Penalties, Rng};
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: GranularParams {
    /// The probability that a step tries 2-opt or 2-opt* first,
    two_opt_rate: f64 = 0.5,
    /// which is certain from this many sites in a ring on, since strings are too short to shape it.
    always_two_opt: f64 = 80.0,
    /// It tries so many neighbours.
    two_opt_tries: usize = 2,
    /// 2-opt* may add one typical link for so many sites in a ring, from one up to six.
    sites_per_link: f64 = 20.0,
    /// Where insertions may have negative prices, a step goes on while it is within this many
    /// typical links of its threshold.
    non_metric_margin: f64 = 0.3,
}}

pub(in crate::search::matrix) struct GranularStep<'a, S> {
    rings: LinkedRings<'a, S>,
    ruin: Ruin,
    recreate: Recreate,
    chain: EjectionChain,
    two_opt_rate: f64,
    typical_link: f64,
    tail_tolerance: f64,
    margin: f64,
}

impl<'a, S: Shape> GranularStep<'a, S> {
    /// `None` if the region has pinned sites, or too many groups.
    pub fn new(state: &State<'a, S>, typical_link: f64, metric: bool) -> Option<Self> {
        let region = state.region;
        if region.has_pinned() || state.groups.len() > MAX_RINGS {
            return None;
        }
        let group_size = region.site_count() as f64 / state.groups.len() as f64;
        let rings = LinkedRings::new(state);
        Some(Self {
            ruin: Ruin::new(group_size),
            recreate: Recreate::new(state, &rings),
            chain: EjectionChain::new(typical_link),
            rings,
            two_opt_rate: PARAMS.two_opt_rate.max(group_size / PARAMS.always_two_opt),
            typical_link,
            tail_tolerance: (group_size / PARAMS.sites_per_link).clamp(1.0, 6.0) * typical_link,
            margin: if metric { 0.01 } else { PARAMS.non_metric_margin * typical_link },
        })
    }

    /// Leaves a change pending in `state` if it finds one that seems to add at most `allowance` to
    /// the penalised cost. Returns whether that began with 2-opt.
    #[inline]
    pub fn propose(
        &mut self,
        state: &mut State<S>,
        seed: Local,
        penalties: &Penalties,
        allowance: f64,
        rng: &mut Rng,
    ) -> bool {
        if let Some(site) = self.recreate.candidates.tick(state, &self.rings) {
            self.chain.note_change(self.rings.vertices[site].ring);
        }
        let rings = &mut self.rings;
        let tolerance = Tolerance {
            within_ring: rng.uniform() * self.typical_link,
            between_rings: self.tail_tolerance,
            load_penalty: penalties.load.weight,
        };
        let perturbed = rng.chance(self.two_opt_rate)
            && (0..PARAMS.two_opt_tries)
                .any(|_| two_opt(state, rings, seed as u16, tolerance, rng));
        self.ruin.apply(state, rings, seed, rng);
        let removed = self.ruin.removed.items();
        let left = allowance + self.margin - rings.increase(penalties);
        if self.recreate.apply(state, rings, removed, (penalties, left), rng) {
            rings.write(state, removed);
        }
        rings.restore(removed);
        if state.region.has_chains && !state.touched.is_empty() {
            state.choose_ends(&state.touched.clone());
        }
        perturbed
    }

    /// The same among spoked rings, by an ejection chain that begins with a string of `seed`.
    pub fn propose_chain(
        &mut self,
        state: &mut State<S>,
        seed: Local,
        penalties: &Penalties,
        allowance: f64,
    ) {
        let (rings, candidates) = (&self.rings, &self.recreate.candidates);
        let pricing = StringPricing { state, rings, candidates, penalties };
        self.chain.search(&pricing, seed as u16, allowance);
        self.chain.write(state);
    }

    /// Must be told of every group of `state` that changes. Returns false if there are now too many.
    #[inline]
    pub fn note_change(&mut self, state: &State<S>, index: u32) -> bool {
        self.chain.note_change(index as u8);
        (state.groups.len() <= MAX_RINGS).then(|| self.rings.copy(state, index)).is_some()
    }
}
