//! 2-opt and 2-opt* on linked rings: links a site to a neighbour, and their two followers to each
//! other. It must be the first change of a step.

use super::linked_rings::LinkedRings;
use crate::model::{GroupStats, Length, Load};
use crate::params::params;
use crate::search::engine::Rng;
use crate::search::matrix::region::Local;
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: TwoOptParams {
    /// The new link goes to one of this many nearest sites.
    partners: usize = 12,
    /// The discount on the load penalty, since the ruin that follows repairs most overloads.
    penalty_factor: f64 = 0.15,
    /// In one ring, sites fewer places apart are within the reach of string removal.
    min_segment: usize = 3,
}}

/// A ring cut at the link on one `side` of a site. The head is the part with that site.
#[derive(Clone, Copy)]
struct Cut {
    site: u16,
    side: usize,
    next: u16,
    link: i32,
}

/// By how much a move may lengthen the rings.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub within_ring: f64,
    pub between_rings: f64,
    pub load_penalty: f64,
}

/// Returns whether it made a move.
#[inline]
pub(super) fn two_opt<S: Shape>(
    state: &State<S>,
    rings: &mut LinkedRings<S>,
    site: u16,
    tolerance: Tolerance,
    rng: &mut Rng,
) -> bool {
    let (region, near) = (state.region, state.region.neighbours(site.into()));
    let other = rng.pick(&near[..near.len().min(PARAMS.partners)]);
    let [ours, theirs] = [site, other].map(|site| rings.vertices[site]);
    let cut = |site: u16, side: usize| {
        let vertex = &rings.vertices[site];
        Cut { site, side, next: vertex.next[side], link: vertex.links[side] }
    };
    let growth = |[a, b]: [Cut; 2]| {
        region.length(site.into(), other.into()) + region.length(a.next.into(), b.next.into())
            - (a.link + b.link)
    };
    let groups = [ours, theirs].map(|vertex| &state.groups[usize::from(vertex.ring)]);
    if ours.ring == theirs.ring {
        let apart = usize::from(ours.place.abs_diff(theirs.place));
        let [left, right] = [0, 1].map(|side| [cut(site, side), cut(other, side)]);
        let cuts = if growth(left) < growth(right) { left } else { right };
        let is_made = f64::from(growth(cuts)) < tolerance.within_ring
            && (PARAMS.min_segment..groups[0].sites.len().saturating_sub(2)).contains(&apart);
        if is_made {
            let length = Length(growth(cuts).into());
            reconnect(rings, cuts);
            rings.grow(ours.ring, GroupStats { length, ..GroupStats::ZERO });
        }
        return is_made;
    }
    if !S::THROUGH_HUB || (groups[0].hub != groups[1].hub && !region.has_chains) {
        return false;
    }
    let overload = |load: Load| (load - region.limits.max.load).0.max(0) as f64;
    let mut best = (tolerance.between_rings, None);
    for sides in [[0, 0], [0, 1], [1, 0], [1, 1]] {
        let cuts = [cut(site, sides[0]), cut(other, sides[1])];
        let heads = head(rings, cuts[0]).load + head(rings, cuts[1]).load;
        let over = overload(heads) + overload(groups[0].load + groups[1].load - heads);
        let price = f64::from(growth(cuts)) + PARAMS.penalty_factor * tolerance.load_penalty * over;
        let is_homed =
            !region.is_dual || groups[0].hubs()[1 - sides[0]] != groups[1].hubs()[1 - sides[1]];
        if price < best.0 && is_homed {
            best = (price, Some(cuts));
        }
    }
    best.1.map(|cuts| swap_tails(state, rings, cuts)).is_some()
}

/// The sites and links of a hub ring from its hub to the cut.
#[inline]
fn head<S>(rings: &LinkedRings<S>, cut: Cut) -> GroupStats {
    let (vertex, (load, length)) = (&rings.vertices[cut.site], rings.heads[usize::from(cut.site)]);
    let forward = GroupStats { load, length, sites: i64::from(vertex.place) + 1 };
    let own = GroupStats::unlinked(rings.region.demands[usize::from(cut.site)], 1);
    if cut.side == 1 {
        forward
    } else {
        rings.rings[usize::from(vertex.ring)].stats - forward + own
    }
}

/// Returns the lengths of the two new links.
fn reconnect<S: Shape>(rings: &mut LinkedRings<S>, [a, b]: [Cut; 2]) -> [i32; 2] {
    rings.fresh.push(a.site);
    rings.fresh.push_if(!rings.is_hub(a.next.max(b.next)), a.next.max(b.next));
    let (heads, tails) = ([a.site, b.site], [a.next, b.next]);
    [rings.relink(heads, tails), rings.relink(tails, heads)]
}

/// The two heads become the first ring, and the two tails the second.
fn swap_tails<S: Shape>(state: &State<S>, rings: &mut LinkedRings<S>, mut cuts: [Cut; 2]) {
    let ring_of = |cut: Cut| rings.vertices[cut.site].ring;
    let whole = |cut: Cut| rings.rings[usize::from(ring_of(cut))].stats;
    let moved = |[a, b]: [Cut; 2]| whole(a).sites - head(rings, a).sites + head(rings, b).sites;
    if moved([cuts[1], cuts[0]]) < moved(cuts) {
        cuts.reverse();
    }
    let ([a, b], old) = (cuts.map(ring_of), cuts.map(whole));
    let link = |length: i32| GroupStats { length: Length(length.into()), ..GroupStats::ZERO };
    let heads = head(rings, cuts[0]) + head(rings, cuts[1]);
    let tails = old[0] + old[1] - heads - link(cuts[0].link + cuts[1].link);
    let [ours, theirs] = cuts.map(|cut| -> [&[Local]; 2] {
        let place = usize::from(rings.vertices[cut.site].place);
        let (before, after) =
            state.groups[usize::from(ring_of(cut))].sites.split_at(place + cut.side);
        if cut.side == 1 { [before, after] } else { [after, before] }
    });
    rings.relabel(ours[1], b);
    rings.relabel(theirs[0], a);
    let links = reconnect(rings, cuts).map(link);
    rings.grow(a, heads + links[0] - old[0]).is_regrouped = true;
    rings.grow(b, tails + links[1] - old[1]).is_regrouped = true;
}
