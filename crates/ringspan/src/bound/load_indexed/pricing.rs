//! Finds variables of negative reduced cost on the listed links, and links that are worth listing.

use rayon::prelude::*;

use super::links::{Link, Links, Offers};
use super::model::LIMIT;
use super::potentials::{Potentials, merge_excess};
use super::tolls::Tolls;
use super::variable::{Kind, Variable};

/// New links are sought around this many nearest sites.
const NEAREST: usize = 4;
/// A site is offered one merge for each range of the lighter load that spans this ratio.
const MERGE_RATIO: usize = 3;

/// For each site, the most promising link that is near one in use: from a neighbour, or to one.
pub(super) fn nearby(
    potentials: &Potentials,
    links: &Links,
    variables: &[Vec<Variable>],
) -> Offers {
    let model = potentials.model;
    let near = |site: u32| links.of(site as usize).iter().take(NEAREST).map(|link| link.to);
    let used = |site: u32| {
        variables[site as usize].iter().filter_map(|variable| match variable.kind {
            Kind::Link { to, .. } if variable.value > 0.0 => Some(to),
            _ => None,
        })
    };
    let best = |(tolls, seen): &mut (Tolls, Vec<u32>), site: usize| {
        let (from, leave) = (site as u32, potentials.leaving(site));
        tolls.start_at(potentials, site);
        seen[site] = from;
        links.of(site).iter().for_each(|link| seen[link.to as usize] = from);
        let (mut gain, mut best) = (0, None);
        for to in near(from).flat_map(used).chain(used(from).flat_map(near)) {
            if std::mem::replace(&mut seen[to as usize], from) == from {
                continue;
            }
            let (cost, levels) = (model.link(site, to as usize) + gain, potentials.priced_levels());
            if let Some((excess, _)) = tolls.excess(potentials, leave, to as usize, cost, levels) {
                (gain, best) = (gain + excess, Some((site, to)));
            }
        }
        best
    };
    let scratch = || (Tolls::new(potentials), vec![u32::MAX; model.len()]);
    let found = (0..model.len()).into_par_iter().with_min_len(1024).map_init(scratch, best);
    Offers { links: found.flatten_iter().collect(), work: 0 }
}

/// Adds the variables whose reduced cost is under their site's `margin`. Returns the work.
pub(super) fn price(
    potentials: &Potentials,
    links: &mut Links,
    variables: &mut [Vec<Variable>],
    margin: impl Fn(usize) -> f32 + Sync,
) -> u64 {
    let (model, levels) = (potentials.model, potentials.priced_levels());
    let price = |tolls: &mut Tolls,
                 (site, lists): (usize, (&mut Vec<Link>, &mut Vec<Variable>))| {
        let (links, variables) = lists;
        let (leave, margin) = (potentials.leaving(site), (margin(site) as i32).clamp(0, LIMIT));
        let mut add = |kind: Kind| {
            if variables.iter().all(|variable| variable.kind != kind) {
                variables.push(Variable { kind, value: 0.0, age: 0 });
            }
        };
        tolls.start_at(potentials, site);
        links.retain_mut(|link| {
            let (to, least) = (link.to as usize, link.cost - margin);
            let found = tolls.excess(potentials, leave, to, least, levels.clone());
            let level = found.and_then(|(excess, enter)| {
                let level = levels.clone().find(|&at| leave[at] + enter[at] == least + excess);
                level.filter(|&level| model.allows(site, to, level))
            });
            if let Some(level) = level {
                add(Kind::Link { to: link.to, level: level as u8, cost: link.cost });
            }
            link.stays(level.is_some())
        });
        price_site(potentials, site, margin, add);
        links.len()
    };
    let sites = links.lists().par_iter_mut().zip(variables).enumerate().with_min_len(1024);
    let links: usize = sites.map_init(|| Tolls::new(potentials), price).sum();
    let merges =
        if model.topology.has_rings() { 0 } else { model.levels * (model.levels / 16 + 5) };
    (links * (60 + levels.len()) + model.len() * (6 * model.levels + merges)) as u64
}

/// Offers the variables that concern `site` alone.
fn price_site(potentials: &Potentials, site: usize, margin: i32, mut add: impl FnMut(Kind)) {
    let model = potentials.model;
    let (leave, enter) = (potentials.leaving(site), &potentials.entering(site)[..=model.top(site)]);
    let passing = potentials.prices[site];
    if model.topology.closes_at_gateway() {
        let prices = potentials.gateway_prices(site, enter).into_iter().zip(0..=u8::MAX);
        if let Some((_, others)) = prices.min().filter(|it| it.0 < i64::from(passing + margin)) {
            add(Kind::Gateway { others });
        }
    } else {
        let levels = model.levels - model.top(site)..=model.levels;
        let level = levels.max_by_key(|&level| leave[level]);
        if let Some(level) = level.filter(|&level| leave[level] + margin > model.spoke(site)) {
            add(Kind::Spoke { level: level as u8 });
        }
    }
    if model.topology.has_rings() {
        if passing + margin > model.lone(site) {
            add(Kind::Lone);
        }
        return;
    }
    let enter = &potentials.bare_entering(site);
    if enter[0] + margin > 0 {
        add(Kind::Leaf);
    }
    // One merge for each order of magnitude of the lighter branch.
    let (mut low, last) = (model.lightest, model.top(site) / 2);
    while low <= last {
        let high = (MERGE_RATIO * low).min(last);
        let excesses = (low..=high).map(|first| (merge_excess(enter, first), first));
        if let Some((excess, first)) = excesses.max().filter(|it| it.0 + margin > 0) {
            let is_worst = |&it: &usize| enter[first + it] - enter[it] - enter[first] == excess;
            let second = (first..enter.len() - first).find(is_worst).unwrap_or(first);
            add(Kind::Merge { levels: [first as u8, second as u8] });
        }
        low = high + 1;
    }
}
