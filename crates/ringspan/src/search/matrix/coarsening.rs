//! Coarsening, as in multilevel methods: strings of close sites are contracted to one site each.
//!
//! Where long rings lie is settled at temperatures at which the order of close sites is noise.
//! Annealing the contracted design settles it in a fraction of the steps.

use super::context::Context;
use crate::model::{Draft, DraftGroup, Feature, Length, Load, Node, Problem};
use crate::search::drafts::site_count;
use crate::search::engine::Rng;

/// The strings of a design. Each is known by the site in its middle.
pub(super) struct Strings {
    /// By node, the demand of the string that it stands for.
    pub demands: Vec<Load>,
    /// By node, where that string begins and ends in `sites`.
    ranges: Vec<[u32; 2]>,
    sites: Vec<Node>,
}

/// Whether a contracted design keeps the rules exactly when the whole one does.
pub(super) fn applies(context: &Context) -> bool {
    let Context { problem, params, ground, .. } = context;
    problem.topology.has_rings()
        && problem.limits.length().is_none()
        && problem.limits.sites().is_none()
        && !problem.features.has(Feature::OneLoneLink)
        && !problem.prices.vary_by_link()
        && params.held.is_none()
        && ground.is_none()
}

/// The design with about one site in place of each `factor`.
pub(super) fn contract(
    problem: &Problem,
    draft: &Draft,
    factor: f64,
    rng: &mut Rng,
) -> (Draft, Strings) {
    let links = |group: &DraftGroup| -> Vec<Length> {
        group.sites.windows(2).map(|pair| problem.length(pair[0], pair[1])).collect()
    };
    let links: Vec<Vec<Length>> = draft.groups.iter().map(links).collect();
    let (max_sites, wanted) = ((2.0 * factor) as usize, site_count(&draft.groups) as f64 / factor);
    let count =
        |extent| links.iter().map(|it| sizes(it, extent, max_sites, 0).count()).sum::<usize>();
    // The least extent of a string that leaves few enough, to within a few percent.
    let extent_of = |step: usize| Length(libm::pow(1.05, step as f64) as i64);
    let steps: Vec<usize> = (0..800).collect();
    let extent = extent_of(steps.partition_point(|&step| count(extent_of(step)) as f64 > wanted));

    let nodes = problem.nodes().len();
    let mut strings = Strings {
        demands: vec![Load::ZERO; nodes],
        ranges: vec![[0; 2]; nodes],
        sites: Vec::new(),
    };
    let mut contract = |(group, links): (&DraftGroup, &Vec<Length>)| {
        let mut rest = &group.sites[..];
        let middles = sizes(links, extent, max_sites, rng.below(max_sites)).map(|size| {
            let string = rest.split_off(..size).unwrap_or_default();
            let (middle, start) = (string[size / 2], strings.sites.len());
            strings.sites.extend(string);
            strings.ranges[middle] = [start as u32, (start + size) as u32];
            strings.demands[middle] = problem.load(string);
            middle
        });
        DraftGroup::in_order_between(problem, group.ends(), middles.collect())
    };
    let contracted = draft.groups.iter().zip(&links).map(&mut contract).collect();
    (contracted, strings)
}

/// The sizes of the strings along a path with these `links`. The first is `shortened` by so many
/// sites, so that the cuts vary.
fn sizes(
    links: &[Length],
    extent: Length,
    max_sites: usize,
    shortened: usize,
) -> impl Iterator<Item = usize> {
    let (mut start, mut most) = (0, max_sites - shortened);
    std::iter::from_fn(move || {
        let mut length = Length::ZERO;
        let fits = |link: &&Length| {
            length += **link;
            length <= extent
        };
        let size = 1 + links.get(start..)?.iter().take(most - 1).take_while(fits).count();
        (start, most) = (start + size, max_sites);
        Some(size)
    })
}

impl Strings {
    /// Puts each string back, turned the way that suits its two neighbours.
    pub fn expand(&self, problem: &Problem, draft: &Draft) -> Draft {
        let expand = |group: &DraftGroup| {
            let (ends, mut sites) = (group.ends(), Vec::new());
            let (first, last) = match problem.topology.through_hub() {
                true => (ends.first, ends.last),
                false => (group.sites[group.sites.len() - 1], group.sites[0]),
            };
            for (place, &middle) in group.sites.iter().enumerate() {
                let [start, end] = self.ranges[middle];
                let string = &self.sites[start as usize..end as usize];
                let before = sites.last().copied().unwrap_or(first);
                let after = group.sites.get(place + 1).copied().unwrap_or(last);
                let joints = |a, b| problem.length(before, a) + problem.length(b, after);
                let (head, tail, start) = (string[0], string[string.len() - 1], sites.len());
                sites.extend(string);
                if joints(tail, head) < joints(head, tail) {
                    sites[start..].reverse();
                }
            }
            DraftGroup::in_order_between(problem, ends, sites)
        };
        draft.groups.iter().map(expand).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::matrix::fixtures::on_plane;
    use crate::testing::plain_rules;
    use crate::{Rules, Topology};

    #[test]
    fn a_contracted_ring_keeps_its_load_and_expands_to_its_length_either_way_round() {
        let circle = (0..101).map(|at| libm::sincos(f64::from(at) / 101.0 * std::f64::consts::TAU));
        let instance =
            on_plane(1, circle.zip((1..5).cycle()).map(|((y, x), it)| (x, y, it.into())));
        for topology in [Topology::HubRing, Topology::SpokedRing] {
            let rules = Rules { capacity: Some(1000.0), ..plain_rules(topology) };
            let problem = Problem::new(&instance, &rules).unwrap();
            let ring = |sites| Draft {
                groups: vec![DraftGroup::in_order_between(
                    &problem,
                    crate::model::Ends::at(0),
                    sites,
                )],
            };
            let whole = ring(problem.sites().collect());
            let (coarse, strings) = contract(&problem, &whole, 5.0, &mut Rng::new(1));
            let middles = &coarse.groups[0].sites;
            assert!((15..=22).contains(&middles.len()));
            let load: Load = middles.iter().map(|&site| strings.demands[site]).sum();
            assert_eq!(load, problem.load(&whole.groups[0].sites));
            let reversed = strings.expand(&problem, &ring(middles.iter().rev().copied().collect()));
            assert!(reversed.groups[0].sites.iter().copied().eq(problem.sites().rev()));
        }
    }
}
