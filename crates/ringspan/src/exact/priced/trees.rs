//! The cheapest tree of every set of sites, by a recursion over rooted subtrees: a site's tree is
//! one branch and the rest, and a branch's link carries the load of its set.

use super::labels::{Front, Labels};
use super::links::Links;
use crate::exact::subset_dp::{Unfinished, check, tabulate};
use crate::graph::bits::{members, subsets};
use crate::graph::spanning::prim;
use crate::model::{DraftGroup, Load, Problem};

/// The most sites in the recursion, held ones included.
pub(super) const MAX_SITES: usize = 16;

/// Whether the cheapest tree is a minimum spanning tree, which takes a group of any size.
pub(super) fn is_spanning_tree(problem: &Problem) -> bool {
    problem.prices.catalogue().len() == 1 && problem.limits.length().is_none()
}

/// By set of new sites, the cheapest valid tree of them and the held ones.
pub(super) fn cheapest_trees(
    links: &Links,
    stop: &dyn Fn() -> bool,
) -> Result<Vec<Option<DraftGroup>>, Unfinished> {
    if is_spanning_tree(links.problem) {
        return tabulate(links.new, stop, |set| {
            links.may_join(set).then(|| spanning_tree(links, set))
        });
    }
    let (sites, limits) = (links.hub(), links.problem.limits);
    if sites > MAX_SITES {
        return Err(Unfinished);
    }
    // By set and place: the trees of the set with that top, or hung on it if it is not in the set.
    let mut fronts = vec![Front::default(); (sites + 1) << sites];
    let at = |set: usize, place: usize| set * (sites + 1) + place;
    let mut labels = Labels::new(limits);
    for set in 1..1usize << sites {
        check(set, stop)?;
        let stats = links.stats(set);
        if !limits.allow(stats) {
            continue;
        }
        for top in members(set) {
            let rest = set ^ 1 << top;
            let first = rest & rest.wrapping_neg();
            for branch in subsets(rest ^ first).map(|others| others | first) {
                labels.join(fronts[at(branch, top)], fronts[at(set ^ branch, top)]);
            }
            fronts[at(set, top)] = if rest == 0 { Front::WITHOUT_LINKS } else { labels.close()? };
        }
        let cable = links.cable(stats.load);
        for parent in (0..=sites).filter(|parent| set >> parent & 1 == 0) {
            for top in members(set) {
                labels.extend(fronts[at(set, top)], links.link(parent, top, cable));
            }
            fronts[at(set, parent)] = labels.close()?;
        }
    }
    let held = (1 << sites) - (1 << links.new);
    tabulate(links.new, stop, |set| {
        let label = labels.cheapest(fronts[at(set | held, links.hub())])?;
        Some(tree_of(links, labels.links(label)))
    })
}

/// The minimum spanning tree by the costs of the links, from the site with the cheapest spoke.
fn spanning_tree(links: &Links, set: usize) -> DraftGroup {
    let cost = |from: usize, to: usize| {
        let link = links.link(from, to, links.cable(Load::ZERO));
        (link.cost, link.length)
    };
    let mut sites = Vec::from_iter(members(set).chain(links.new..links.hub()));
    sites.sort_by_key(|&site| cost(links.hub(), site));
    let spoke = sites.first().map(|&gateway| (links.hub(), gateway));
    let tree = prim(sites.len(), |a, b| cost(sites[a], sites[b]));
    let tree = tree.into_iter().map(|(a, b)| (sites[a], sites[b]));
    tree_of(links, spoke.into_iter().chain(tree).collect())
}

/// `tree` has its spoke first, and each link leads away from the hub.
fn tree_of(links: &Links, tree: Vec<(usize, usize)>) -> DraftGroup {
    let node = |place: usize| links.nodes[place];
    DraftGroup {
        second_hub: None,
        hub: node(links.hub()),
        sites: tree.iter().map(|&(_, site)| node(site)).collect(),
        links: tree.iter().map(|&(parent, site)| (node(parent), node(site))).collect(),
    }
}
