//! A draft with a path for each link, what it costs, and the design that it makes.

use crate::Design;
use crate::model::{Cost, Draft, Length, Node, Problem};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct LaidLink {
    /// As [`Link::path`](crate::Link::path) states it.
    pub path: Option<Vec<[f64; 2]>>,
    pub length: Length,
}

/// The paths of the links of one draft, which its methods must be given.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub(super) groups: Vec<Vec<LaidLink>>,
}

/// The links of a draft for which no path was found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unlaid {
    /// Each as the index of its group, and its index there.
    pub links: Vec<(usize, usize)>,
}

impl Layout {
    pub fn length(&self, group: usize, link: usize) -> Length {
        self.groups[group][link].length
    }

    pub fn group_length(&self, group: usize) -> Length {
        self.groups[group].iter().map(|link| link.length).sum()
    }

    /// As [`Draft::cost`], with each link at its laid length.
    pub fn cost(&self, problem: &Problem, draft: &Draft) -> Cost {
        let prices = &problem.prices;
        let mut cost = problem.group_cost * draft.groups.len() as i64;
        for (index, (group, laid)) in draft.groups.iter().zip(&self.groups).enumerate() {
            if prices.is_uniform() {
                cost += self.group_length(index).cable_cost();
                continue;
            }
            for (at, load) in group.link_loads(problem).into_iter().enumerate() {
                let (a, b) = group.links[at];
                let is_twin = |link: &&(Node, Node)| [(a, b), (b, a)].contains(link);
                let earlier = group.links[at.saturating_sub(1)..at].iter().filter(is_twin).count();
                cost += prices.cable(load).of(laid[at].length);
                if prices.built.links_between(a, b) <= earlier {
                    cost += prices.new_link.of(laid[at].length);
                }
            }
        }
        cost
    }

    /// As [`Design::from_draft`], with the paths and their lengths.
    pub fn name(&self, problem: &Problem, draft: &Draft) -> Design {
        let mut design = Design::from_draft(problem, draft);
        let mut total = Length::ZERO;
        for (index, (group, laid)) in design.groups.iter_mut().zip(&self.groups).enumerate() {
            for (link, laid) in group.links.iter_mut().zip(laid) {
                (link.cost, link.path) = (problem.real_length(laid.length), laid.path.clone());
            }
            let cost = self.group_length(index) + problem.group_cost.cable_length();
            group.cost = problem.real_length(cost);
            total += cost;
        }
        design.cost = problem.real_length(total);
        design
    }
}
