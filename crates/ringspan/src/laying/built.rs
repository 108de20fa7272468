//! The paths of an earlier design, which stay where they are as long as they keep the rules.

use rustc_hash::FxHashMap;

use super::faults::crossings;
use super::margins::Margins;
use crate::geometry::vector::length;
use crate::geometry::{Point, gap};
use crate::model::ground::Ground;
use crate::model::plane::Plane;
use crate::model::{Node, Problem};
use crate::{Design, Link};

pub(super) struct BuiltLink {
    /// From the lesser node to the greater.
    pub points: Vec<Point>,
    /// The same, as the design states them.
    pub stated: Option<Vec<[f64; 2]>>,
    /// The built links that it crosses, if the earlier design was made without that rule.
    crossed: Vec<usize>,
}

#[derive(Default)]
pub(super) struct BuiltLinks {
    pub links: Vec<BuiltLink>,
    by_ends: FxHashMap<(Node, Node), Vec<usize>>,
}

impl BuiltLinks {
    /// The links of `earlier` whose ends have not moved, and whose paths are valid today.
    pub fn new(
        problem: &Problem,
        ground: &Ground,
        earlier: &Design,
        is_valid: impl Fn(&[Point]) -> bool,
    ) -> Self {
        let mut built = Self::default();
        let links = earlier.groups.iter().flat_map(|group| &group.links);
        for (ends, link) in links.filter_map(|link| read(problem, ground, link)) {
            if is_valid(&link.points) {
                built.by_ends.entry(ends).or_default().push(built.links.len());
                built.links.push(link);
            }
        }
        built
    }

    /// Notes which of them cannot both stay under the rule against crossings.
    pub fn find_crossings(&mut self, margins: &Margins) {
        let paths: Vec<_> = self.links.iter().map(|link| link.points.clone()).collect();
        for [a, b] in crossings(&paths, margins, |_| true).into_iter().map(|it| it.paths) {
            self.links[a].crossed.push(b);
            self.links[b].crossed.push(a);
        }
    }

    /// By link, the built one that it is. Of two that cross, the shorter stays.
    pub fn matching(&self, links: &[[Node; 2]]) -> Vec<Option<usize>> {
        let mut matched = vec![None; links.len()];
        let mut pairs = Vec::new();
        for (link, &[a, b]) in links.iter().enumerate() {
            let built = self.by_ends.get(&(a.min(b), a.max(b))).into_iter().flatten();
            pairs.extend(built.map(|&built| (length(&self.links[built].points), link, built)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut stays = vec![false; self.links.len()];
        for (_, link, built) in pairs {
            let is_crossed = self.links[built].crossed.iter().any(|&it| it == built || stays[it]);
            if matched[link].is_none() && !stays[built] && !is_crossed {
                (matched[link], stays[built]) = (Some(built), true);
            }
        }
        matched
    }
}

fn read(problem: &Problem, ground: &Ground, link: &Link) -> Option<((Node, Node), BuiltLink)> {
    let [from, to] = [&link.from, &link.to].map(|id| problem.instance.index_of(id));
    let (from, to) = from.zip(to).filter(|_| link.route.is_none())?;
    let mut stated = link.path.clone().filter(|path| path.len() > 2);
    let mut points = vec![ground.points[from], ground.points[to]];
    if let Some(path) = &stated {
        let positions = path.iter().map(|&point| ground.plane.stated(point));
        // A file in another coordinate system gives ends and corners back a hair off.
        let borders = ground.space.borders();
        let snapped = |point: Point| {
            let hair =
                if ground.plane == Plane::Given { 1e-12 * gap(point, [0.0; 2]) } else { 1e-6 };
            let near = borders.near([point; 2], hair);
            let corners = near.into_iter().flat_map(|id| borders.segments()[id]);
            let mut exact = points.iter().copied().chain(corners);
            exact.find(|&it| gap(it, point) <= hair).unwrap_or(point)
        };
        let drawn =
            positions.map(|it| it.fault().is_none().then(|| snapped(ground.plane.point(it))));
        let drawn: Vec<Point> = drawn.collect::<Option<_>>()?;
        if [drawn[0], drawn[drawn.len() - 1]] != points[..] || points[0] == points[1] {
            return None;
        }
        points = drawn;
        points.dedup();
    }
    if from > to {
        points.reverse();
        stated.iter_mut().for_each(|path| path.reverse());
    }
    let link = BuiltLink { points, stated, crossed: Vec::new() };
    Some(((from.min(to), from.max(to)), link))
}
