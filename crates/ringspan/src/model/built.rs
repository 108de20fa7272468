//! The trenches that an earlier design has dug, matched by id to today's places and ducts.

use rustc_hash::FxHashMap;

use super::design::Design;

use super::ducts::network::{Network, is_tap};
use super::instance::Instance;
use super::link::Link;
use super::rules::Rules;
use super::units::Node;

/// Two paths are the same if their lengths differ by less than this share, as after a projection.
const SAME_LENGTH: f64 = 1e-5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Built {
    /// By duct of the instance's network.
    ducts: Vec<bool>,
    /// Without ducts: how many links joined two places, the lesser first.
    links: FxHashMap<(Node, Node), usize>,
}

/// A junction's neighbour on a route, and the id of the duct between them if the route names it.
type Step<'a> = (&'a str, Option<&'a str>);

impl Built {
    /// The trenches of `earlier`, and those that it left empty when it grew from another.
    pub fn new(instance: &Instance, rules: &Rules, earlier: &Design) -> Self {
        let removed = earlier.changes.iter().flat_map(|changes| &changes.removed);
        let links = earlier.groups.iter().flat_map(|group| &group.links).chain(removed);
        let mut built = Self::default();
        if let Some(network) = instance.network() {
            built.ducts = dug_ducts(network, links);
            return built;
        }
        for link in links {
            if let Some((a, b)) = instance.index_of(&link.from).zip(instance.index_of(&link.to))
                && keeps_its_path(instance, rules, link, [a, b])
            {
                *built.links.entry((a.min(b), a.max(b))).or_default() += 1;
            }
        }
        built
    }

    pub fn has_duct(&self, duct: usize) -> bool {
        self.ducts.get(duct) == Some(&true)
    }

    pub fn has_links(&self) -> bool {
        !self.links.is_empty()
    }

    /// Without ducts, the pairs of places that a trench joins.
    pub fn links(&self) -> impl Iterator<Item = (Node, Node)> {
        self.links.keys().copied()
    }

    /// Without ducts, how many trenches join two places.
    #[inline]
    pub fn links_between(&self, a: Node, b: Node) -> usize {
        self.links.get(&(a.min(b), a.max(b))).copied().unwrap_or(0)
    }
}

/// Whether a link can lie in its earlier trench: no obstacle has come in its way, and none that it
/// went round is gone. Under a clearance it may keep a detour.
fn keeps_its_path(instance: &Instance, rules: &Rules, link: &Link, [a, b]: [Node; 2]) -> bool {
    let may_bend = instance.area().is_some() || link.path.is_some();
    let Some(ground) = may_bend.then(|| instance.ground()).flatten() else { return true };
    let mut path = link
        .path
        .iter()
        .flatten()
        .map(|&it| ground.plane.point(ground.plane.stated(it)))
        .collect::<Vec<_>>();
    if path.len() <= 2 {
        path = vec![ground.points[a], ground.points[b]];
    }
    let (then, now) = (ground.length(&path), instance.metric().between(a, b));
    then >= now * (1.0 - SAME_LENGTH)
        && (then <= now * (1.0 + SAME_LENGTH) || rules.clearance.is_some())
}

/// Marks the ducts on the routes of `links`. Taps come and go with their places, so a step may
/// now be several ducts, and several steps one.
fn dug_ducts<'a>(network: &Network, links: impl Iterator<Item = &'a Link>) -> Vec<bool> {
    let mut steps: FxHashMap<&str, Vec<Step>> = FxHashMap::default();
    for link in links {
        for (index, pair) in link.route.as_deref().unwrap_or_default().windows(2).enumerate() {
            let duct = link.ducts.as_ref().and_then(|ids| ids.get(index)).map(String::as_str);
            for (near, far) in [(&pair[0], &pair[1]), (&pair[1], &pair[0])] {
                let known = steps.entry(near).or_default();
                known.extend(Some((far.as_str(), duct)).filter(|step| !known.contains(step)));
            }
        }
    }
    let past_lost_taps = |mut before: &'a str, mut here: &'a str| {
        for _ in 0..steps.len() {
            if let Some(junction) = network.index_of(here) {
                return Some(junction);
            }
            let onwards = steps[here].iter().find(|step| step.0 != before && is_tap(here))?;
            (before, here) = (here, onwards.0);
        }
        None
    };
    let mut dug = vec![false; network.ducts().len()];
    for (&near, onwards) in &steps {
        for &(far, id) in onwards {
            let Some((from, to)) = network.index_of(near).zip(past_lost_taps(near, far)) else {
                continue;
            };
            ducts_past_new_taps(network, from, to, id).into_iter().for_each(|it| dug[it] = true);
        }
    }
    dug
}

/// The ducts between two junctions that were neighbours: one, or its parts between new taps.
fn ducts_past_new_taps(network: &Network, from: usize, to: usize, id: Option<&str>) -> Vec<usize> {
    let follow = |(mut junction, duct): (usize, usize)| {
        let mut ducts = vec![duct];
        while junction != to && junction != from && is_tap(&network.junctions()[junction].id) {
            let (next, duct) = network.ducts_at(junction).find(|it| Some(&it.1) != ducts.last())?;
            ducts.push(duct);
            junction = next;
        }
        (junction == to).then_some(ducts)
    };
    let is_named = |&(_, duct): &(usize, usize)| id.is_none_or(|id| id == network.ducts()[duct].id);
    network
        .ducts_at(from)
        .filter(is_named)
        .filter_map(follow)
        .min_by_key(Vec::len)
        .unwrap_or_default()
}
