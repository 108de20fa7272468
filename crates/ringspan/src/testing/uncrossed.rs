//! The cheapest design whose straight links keep the rules of open ground, by trying every one.
//! Its geometry is its own.

use crate::Position;
use crate::model::{Cost, DraftGroup, Ends, Node, Problem};

type Link = (Node, Node);

/// For up to six sites on a plane, no two places at one point, and no area.
pub(crate) fn straight_optimum(problem: &Problem) -> Option<Cost> {
    let point = |position| match position {
        Some(Position::Plane { x, y }) => [x, y],
        _ => panic!("the places must lie on a plane"),
    };
    let points = problem.instance.places().iter().map(|place| point(place.position)).collect();
    let mut search = Enumeration { problem, points, groups: Vec::new() };
    for set in 0..1usize << problem.sites().len() {
        let member = |site: &Node| set >> (site - problem.sites().start) & 1 == 1;
        let mut groups = shapes(problem, &Vec::from_iter(problem.sites().filter(member)));
        groups
            .retain(|group| problem.limits.allow(group.stats(problem)) && search.fits(group, &[]));
        search.groups.push(groups.into_iter().map(|group| (group.cost(problem), group)).collect());
    }
    let mut best = None;
    search.extend(search.groups.len() - 1, &mut Vec::new(), Cost::ZERO, &mut best);
    best
}

struct Enumeration<'a> {
    problem: &'a Problem<'a>,
    points: Vec<[f64; 2]>,
    /// By set of sites, its groups that are valid on their own.
    groups: Vec<Vec<(Cost, DraftGroup)>>,
}

impl Enumeration<'_> {
    fn extend<'g>(
        &'g self,
        left: usize,
        chosen: &mut Vec<&'g DraftGroup>,
        cost: Cost,
        best: &mut Option<Cost>,
    ) {
        if left == 0 {
            *best = Some(cost);
            return;
        }
        let lowest = left & left.wrapping_neg();
        for set in (1..=left).filter(|set| set & !left == 0 && set & lowest != 0) {
            for (price, group) in &self.groups[set] {
                if best.is_none_or(|best| cost + *price < best) && self.fits(group, chosen) {
                    chosen.push(group);
                    self.extend(left ^ set, chosen, cost + *price, best);
                    chosen.pop();
                }
            }
        }
    }

    fn fits(&self, group: &DraftGroup, others: &[&DraftGroup]) -> bool {
        let problem = self.problem;
        let has_port = |hub: Node| {
            let taken = others.iter().filter(|it| it.hub == hub || it.second_hub == Some(hub));
            problem.max_groups(hub).is_none_or(|max| taken.count() < max)
        };
        let is_valid = |(index, &link): (usize, &Link)| {
            let earlier = others.iter().flat_map(|it| &it.links).chain(&group.links[..index]);
            self.is_clear(link)
                && !earlier.filter(|_| problem.rules.no_crossings).any(|&it| self.cross(link, it))
        };
        group.ends().hubs().all(has_port) && group.links.iter().enumerate().all(is_valid)
    }

    /// Whether the link stays well clear of every other place.
    fn is_clear(&self, (a, b): Link) -> bool {
        let ([ax, ay], [bx, by]) = (self.points[a], self.points[b]);
        let (dx, dy) = (bx - ax, by - ay);
        self.problem.nodes().filter(|&place| place != a && place != b).all(|place| {
            let [x, y] = self.points[place];
            let along = (((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
            let gap = libm::hypot(ax + along * dx - x, ay + along * dy - y);
            gap > 1.001 * self.problem.clearance().unwrap_or(0.0)
        })
    }

    /// For links that pass through no place. A doubled link lies on itself.
    fn cross(&self, (a, b): Link, (c, d): Link) -> bool {
        let side = |a: Node, b: Node, c: Node| {
            let [a, b, c] = [a, b, c].map(|node| self.points[node]);
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        [(a, b), (b, a)].contains(&(c, d))
            || (side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0)
    }
}

/// Every ring, chain or tree of `sites`, at all hubs.
fn shapes(problem: &Problem, sites: &[Node]) -> Vec<DraftGroup> {
    let mut groups = Vec::new();
    if sites.is_empty() || !problem.limits.allow(problem.stats(sites)) {
        return groups;
    }
    // A list of digits stands for an order of the sites, or for the parent of each.
    let size = sites.len();
    for number in 0..size.pow(size as u32) {
        let digits: Vec<usize> = (0..size as u32).map(|it| number / size.pow(it) % size).collect();
        if problem.topology.has_rings() {
            if (0..size).all(|digit| digits.contains(&digit)) {
                let order = || digits.iter().map(|&digit| sites[digit]).collect();
                let all = problem
                    .hubs()
                    .flat_map(|first| problem.hubs().map(move |last| Ends { first, last }));
                let is_lone = size == 1 && problem.lone_spokes() == 1;
                let allowed = all.filter(|&ends| {
                    if is_lone { ends.first == ends.last } else { problem.allows(ends) }
                });
                groups.extend(allowed.map(|ends| DraftGroup::chain(problem, ends, order())));
            }
            continue;
        }
        let top_of = |site: usize| (0..size).fold(site, |site, _| digits[site]);
        let top = top_of(0);
        if digits[top] == top && (1..size).all(|site| top_of(site) == top) {
            groups.extend(problem.hubs().map(|hub| {
                let others = (0..size).filter(|&site| site != top);
                let links = others.clone().map(|site| (sites[digits[site]], sites[site]));
                DraftGroup {
                    hub,
                    second_hub: None,
                    sites: [top].into_iter().chain(others).map(|site| sites[site]).collect(),
                    links: [(hub, sites[top])].into_iter().chain(links).collect(),
                }
            }));
        }
    }
    groups
}
