//! Carves a design into compact sets of whole groups, differently each time.

use super::dice::Dice;
use super::region::Region;
use crate::model::{DraftGroup, Node, Problem, Topology};

/// The share of cuts among hub rings that go by the angle at the hub.
const SECTOR_SHARE: f64 = 0.15;

/// About `count` parts of similar size. None has more sites than a region holds, unless it is a
/// single group.
pub(super) fn carve(
    problem: &Problem,
    groups: Vec<DraftGroup>,
    count: usize,
    dice: &mut Dice,
) -> Vec<Vec<DraftGroup>> {
    let mut parts = Vec::with_capacity(count);
    let mut pending = vec![(groups, count)];
    while let Some((mut groups, count)) = pending.pop() {
        let sites = site_count(&groups);
        let count = count.max(sites.div_ceil(Region::MAX_SITES)).min(groups.len());
        if count <= 1 {
            parts.push(groups);
            continue;
        }
        sort_along_a_random_axis(problem, &mut groups, dice);
        let mut wanted = (sites * (count / 2) / count) as i64;
        let is_past = |group: &DraftGroup| {
            let size = group.sites.len() as i64;
            wanted -= size;
            wanted + size / 2 < 0
        };
        let cut = groups.iter().position(is_past).unwrap_or(1).clamp(1, groups.len() - 1);
        pending.push((groups.split_off(cut), count - count / 2));
        groups.shrink_to_fit();
        pending.push((groups, count / 2));
    }
    parts
}

pub(super) fn site_count(groups: &[DraftGroup]) -> usize {
    groups.iter().map(|group| group.sites.len()).sum()
}

/// Works from costs alone, so that it serves matrices as well as coordinates.
fn sort_along_a_random_axis(problem: &Problem, groups: &mut [DraftGroup], dice: &mut Dice) {
    let mut any_site = || -> Node {
        let group = &groups[dice.below(groups.len())];
        dice.pick(&group.sites)
    };
    // The farther of two candidates favours cuts across the long side.
    let (a, rivals) = (any_site(), [any_site(), any_site()]);
    let b = std::cmp::max_by_key(rivals[0], rivals[1], |&rival| problem.cost(a, rival));
    let squared = |from: Node, to: Node| (problem.cost(from, to).0 as f64).powi(2);
    let to_hub = |site: Node| (problem.nearest_hub(site).1.0 as f64).max(1.0);
    // Hub rings pass the sites between them and the hub, which a sector keeps within reach.
    let by_angle = problem.topology == Topology::HubRing && dice.chance(SECTOR_SHARE);
    let coordinate = |site: Node| match by_angle {
        true => (to_hub(site).powi(2) + to_hub(a).powi(2) - squared(site, a)) / to_hub(site),
        false => squared(site, a) - squared(site, b),
    };
    groups.sort_by_cached_key(|group| {
        let mean = (0..3).map(|_| coordinate(dice.pick(&group.sites))).sum::<f64>() / 3.0;
        mean as i128
    });
}
