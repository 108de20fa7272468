//! Is what the design states about itself true?

use std::ops::Range;

use super::design_graph::Edge;
use super::keep::in_order;
use super::prices::Bill;
use super::stated::{differs_beyond, differs_exactly};
use super::{Case, Findings, Requirement};
use crate::Group;
use crate::model::units::rounded;
use crate::model::{Length, Node};

/// A gap is often written to a tenth of a percent.
const GAP_TOLERANCE: f64 = 1e-3;

/// Returns what the design really costs. `bill` is there if it is priced.
pub(super) fn check(case: &Case, bill: Option<&Bill>, findings: &mut Findings) -> f64 {
    let seen = vec![Seen::default(); case.problem.nodes().len()];
    let mut audit = Audit { case, bill, findings, seen, misordered: 0 };
    let mut start = 0;
    for (entry, group) in case.design.groups.iter().enumerate() {
        let edges = case.graph.edges[start..].iter();
        let end = start + edges.take_while(|edge| edge.entry as usize == entry).count();
        audit.check_group(entry as u32 + 1, group, start..end);
        start = end;
    }
    audit.check_totals()
}

/// What is known of a site; groups are numbered from 1, and 0 is none.
#[derive(Clone, Copy, Default)]
struct Seen {
    linked_in: u32,
    listed_in: u32,
    /// Its position in its component, once that was asked for.
    rank: u32,
}

struct Audit<'a> {
    case: &'a Case<'a>,
    bill: Option<&'a Bill>,
    findings: &'a mut Findings,
    seen: Vec<Seen>,
    misordered: usize,
}

impl Audit<'_> {
    fn check_group(&mut self, number: u32, group: &Group, span: Range<usize>) {
        let Case { problem, graph, design, .. } = self.case;
        let edges = &graph.edges[span.clone()];
        let sites = self.linked_sites(number, edges);
        let mut components: Vec<usize> =
            sites.iter().filter_map(|&site| graph.component_of(site)).collect();
        components.sort_unstable();
        components.dedup();
        // A bare list of links makes no claim to be one group.
        if components.len() > 1 && !(group.sites.is_empty() && group.load.is_nan()) {
            self.findings.broken(Requirement::Connected, || {
                let firsts = components
                    .iter()
                    .map(|&component| graph.sites(&graph.components[component])[0]);
                let (count, firsts) = (components.len(), self.case.list(firsts));
                format!("without the hub, group {number} is in {count} pieces: those of {firsts}")
            });
        }
        self.check_hubs(number, group, edges);
        if !group.sites.is_empty() {
            let listed = self.check_site_list(number, group, &sites);
            if let [component] = components[..] {
                self.check_order(component, &group.hub, &listed);
            }
        }
        let load = problem.real_load(problem.load(&sites));
        if differs_exactly(group.load, load) {
            self.findings.broken(Requirement::StatedLoad, || {
                format!("group {number} states a load of {}, but carries {load}", group.load)
            });
        }
        for (edge, index) in edges.iter().zip(span.clone()) {
            let link = edge.link(design);
            let name = || format!("the link from `{}` to `{}`", link.from, link.to);
            self.check_cost(link.cost, self.cost_of(index..index + 1, 0), 1, name);
        }
        // With a link that cannot be priced, the sum is unknown, and the cause is named already.
        if edges.len() == group.links.len() {
            let cost = self.cost_of(span, components.len());
            self.check_cost(group.cost, cost, edges.len(), || format!("group {number}"));
        }
    }

    /// What these edges and so many groups cost, without digging.
    fn cost_of(&self, edges: Range<usize>, groups: usize) -> f64 {
        let Case { problem, lengths, .. } = self.case;
        if let Some(bill) = self.bill {
            return bill.links[edges].iter().sum::<f64>()
                + problem.rules.group_cost * groups as f64;
        }
        let length: i128 = lengths[edges].iter().map(|length| i128::from(length.0)).sum();
        self.case.real_length(length + i128::from(problem.group_cost.0) * groups as i128)
    }

    /// The sites that a group's links touch, each once.
    fn linked_sites(&mut self, number: u32, edges: &[Edge]) -> Vec<Node> {
        let problem = self.case.problem;
        let mut sites = Vec::with_capacity(edges.len());
        let ends = edges.iter().flat_map(|edge| edge.ends());
        for site in ends.filter(|end| problem.sites().contains(end)) {
            let other = std::mem::replace(&mut self.seen[site].linked_in, number);
            if other != number {
                sites.push(site);
            }
            if other != number && other != 0 {
                self.findings.broken(Requirement::OneGroup, || {
                    format!("`{}` has links in groups {other} and {number}", problem.id(site))
                });
            }
        }
        sites
    }

    fn check_hubs(&mut self, number: u32, group: &Group, edges: &[Edge]) {
        let problem = self.case.problem;
        let first = Some(group.hub.as_str()).filter(|id| !id.is_empty());
        let second = group.second_hub.as_deref();
        let reached = || {
            let ends = edges.iter().map(|edge| edge.sorted_ends().0);
            ends.filter(|end| problem.hubs().contains(end)).map(|hub| problem.id(hub))
        };
        let unnamed =
            reached().find(|&hub| first.is_some() && ![first, second].contains(&Some(hub)));
        let claims =
            [("hub", first, unnamed, false), ("second hub", second, None, first == second)];
        for (role, stated, unnamed, is_repeated) in claims {
            let Some(stated) = stated else { continue };
            let (rule, fault) = match (problem.instance.index_of(stated), unnamed) {
                (None, _) => (Requirement::KnownIds, "the input has no such place".into()),
                (_, Some(hub)) => (Requirement::StatedHub, format!("it has a spoke to `{hub}`")),
                (Some(node), _) if !problem.hubs().contains(&node) => {
                    (Requirement::StatedHub, "that is a site".into())
                }
                _ if is_repeated => (Requirement::StatedHub, "that is its first".into()),
                _ if second.is_some() && !reached().any(|hub| hub == stated) => {
                    (Requirement::StatedHub, "it has no spoke to it".into())
                }
                _ => continue,
            };
            self.findings.broken(rule, || {
                format!("group {number} names the {role} `{stated}`, but {fault}")
            });
        }
    }

    /// Returns the listed sites that the group's links do touch.
    fn check_site_list(&mut self, number: u32, group: &Group, linked: &[Node]) -> Vec<Node> {
        let problem = self.case.problem;
        let mut listed = Vec::with_capacity(group.sites.len());
        for (position, id) in group.sites.iter().enumerate() {
            // Sites are mostly listed in the order of their links, which saves the look-up.
            let guess = linked.get(position).copied().filter(|&site| problem.id(site) == id);
            let (rule, fault) = match guess.or_else(|| problem.instance.index_of(id)) {
                None => (Requirement::KnownIds, ", but the input has no such place"),
                Some(hub) if problem.hubs().contains(&hub) => {
                    (Requirement::StatedSites, " as a site, but that is a hub")
                }
                Some(site) if self.seen[site].listed_in == number => {
                    (Requirement::StatedSites, " twice")
                }
                Some(site) if self.seen[site].linked_in != number => {
                    (Requirement::StatedSites, ", but none of its links reaches that site")
                }
                Some(site) => {
                    self.seen[site].listed_in = number;
                    listed.push(site);
                    continue;
                }
            };
            self.findings.broken(rule, || format!("group {number} lists `{id}`{fault}"));
        }
        if listed.len() < linked.len() {
            let missing =
                linked.iter().copied().filter(|&site| self.seen[site].listed_in != number);
            self.findings.broken(Requirement::StatedSites, || {
                format!("group {number} links {}, which it does not list", self.case.list(missing))
            });
        }
        listed
    }

    fn check_order(&mut self, component: usize, hub: &str, listed: &[Node]) {
        let Case { problem, graph, .. } = self.case;
        let component = &graph.components[component];
        if component.is_ring(problem.topology) && graph.sites(component).len() == listed.len() {
            for (position, &site) in graph.sites(component).iter().enumerate() {
                self.seen[site].rank = position as u32;
            }
            let ranks: Vec<usize> =
                listed.iter().map(|&site| self.seen[site].rank as usize).collect();
            self.misordered += usize::from(!in_order(problem, component, hub, &ranks));
        }
    }

    fn check_totals(&mut self) -> f64 {
        let Case { design, graph, .. } = self.case;
        let links = graph.edges.len();
        let cost = match self.bill {
            Some(Bill { costs, .. }) => rounded(costs.cable + costs.digging + costs.groups),
            None => self.cost_of(0..links, graph.components.len()),
        };
        if self.case.has_every_link() {
            self.check_cost(design.cost, cost, links, || "the design".into());
            let bound = design.lower_bound;
            if bound > cost && self.cost_differs(bound, cost, links) {
                self.findings.broken(Requirement::StatedBound, || {
                    format!("the stated lower bound of {bound} is above the cost of {cost}")
                });
            }
        }
        let gap = (design.cost - design.lower_bound) / design.cost;
        if (gap - design.gap).abs() > GAP_TOLERANCE {
            let stated = design.gap;
            let note = format!("the stated gap is {stated}, but cost and bound give {gap:.4}");
            self.findings.notes.push(note);
        }
        if self.misordered > 0 {
            let count = self.misordered;
            self.findings
                .notes
                .push(format!("`sites` is not in ring order in {count} of the groups"));
        }
        cost
    }

    fn check_cost(&mut self, stated: f64, cost: f64, links: usize, name: impl FnOnce() -> String) {
        if self.cost_differs(stated, cost, links) {
            self.findings.broken(Requirement::StatedCost, || {
                format!("{} states a cost of {stated}, but costs {cost}", name())
            });
        }
    }

    fn cost_differs(&self, stated: f64, cost: f64, links: usize) -> bool {
        let problem = self.case.problem;
        match (self.bill, problem.exact_costs) {
            (Some(_), _) => differs_beyond(stated, cost, 0.0),
            (None, true) => differs_exactly(stated, cost),
            (None, false) => {
                differs_beyond(stated, cost, problem.real_length(Length(links as i64)))
            }
        }
    }
}
