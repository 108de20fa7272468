//! Names the stretches where one dig or one shared risk cuts both sides of a ring.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::RoutedGroup;
use super::network::RoutingNetwork;
use super::separation::{Assessor, Circuit, Piece, Pieces, Separation, Spot, WHOLE_EDGE};
use crate::Exposure;
use crate::graph::shortest::Arc;
use crate::model::{Length, Node, Problem};
use crate::union_find::UnionFind;

/// An assessor costs a pass over the graph, so it serves at least so many groups.
const MIN_GROUPS_PER_TASK: usize = 16;

/// What `--separation` cannot see in this network.
pub(crate) fn warning(problem: &Problem, network: &RoutingNetwork) -> Option<String> {
    problem.rules.separation?;
    let (junctions, ducts) = (network.input.junctions(), network.input.ducts());
    let is_placed = |junction: usize| junctions[junction].position.is_some();
    match ducts.iter().filter(|duct| !is_placed(duct.from) || !is_placed(duct.to)).count() {
        0 => None,
        count if count == ducts.len() => Some(
            "the ducts have no coordinates, so --separation measures nothing and only their `risk` \
             names count; give the junctions positions"
                .into(),
        ),
        count => Some(format!(
            "{count} of the {} ducts end at a junction without a position, so --separation judges \
             them by their `risk` names only",
            ducts.len()
        )),
    }
}

/// The entries that `bridges` lack, and whether any site is at risk.
pub(crate) fn close_stretches(
    problem: &Problem,
    network: &RoutingNetwork,
    groups: &[RoutedGroup],
    bridges: &[Exposure],
) -> (Vec<Exposure>, bool) {
    if network.graph.separation.is_none() {
        return (Vec::new(), false);
    }
    let named = bridges.iter().flat_map(|bridge| &bridge.sites);
    let behind_bridges: FxHashSet<Node> =
        named.filter_map(|id| problem.instance.index_of(id)).collect();
    let of_group = |assessor: &mut Option<Assessor>, index: usize| {
        let routed = &groups[index];
        let links = routed.group.links.iter().zip(&routed.routes);
        let in_ring = links.skip(usize::from(problem.topology.closes_at_gateway()));
        let circuit = Circuit::new(in_ring.map(|(&ends, route)| (ends.into(), &*route.arcs)));
        let assessor = assessor.as_mut()?;
        let exposed = Some(assessor.exposed_edges(&circuit)).filter(|it| !it.is_empty())?;
        let walk = Walk::new(problem, network, &circuit, &behind_bridges);
        if routed.routes.len() == 1 {
            return Some(vec![walk.lone_link()]);
        }
        Some(walk.digs(&assessor.separation, &exposed).into_iter().chain(walk.risks()).collect())
    };
    let found: Vec<Vec<Stretch>> =
        ((0..groups.len()).into_par_iter().with_min_len(MIN_GROUPS_PER_TASK))
            .map_init(|| network.graph.assessor(), of_group)
            .flatten()
            .collect();
    let is_any_at_risk = !found.is_empty();
    let mut merged: BTreeMap<_, Stretch> = BTreeMap::new();
    for stretch in found.into_iter().flatten() {
        let sites = stretch.sites.clone();
        merged.entry(stretch.place()).or_insert(stretch).sites.extend(sites);
    }
    (merged.into_values().map(|it| it.named(problem, network)).collect(), is_any_at_risk)
}

/// An [`Exposure`] before it is named. Its arcs are those of ducts.
struct Stretch<'a> {
    route: Vec<Arc>,
    beside: Option<Vec<Arc>>,
    at: Option<[f64; 2]>,
    risk: Option<&'a str>,
    length: Length,
    sites: BTreeSet<Node>,
}

impl<'a> Stretch<'a> {
    /// The same for all rings that pass here, in either direction.
    fn place(&self) -> (BTreeSet<Arc>, Option<&'a str>) {
        let arcs = self.route.iter().chain(self.beside.iter().flatten());
        (arcs.map(|arc| arc / 2).collect(), self.risk)
    }

    fn named(self, problem: &Problem, network: &RoutingNetwork) -> Exposure {
        let ids = |arcs: &[Arc]| network.junction_ids(network.head(arcs[0] ^ 1), arcs);
        Exposure {
            route: ids(&self.route),
            length: problem.real_length(self.length),
            cut_off: self.sites.len(),
            sites: self.sites.iter().map(|&site| problem.id(site).to_owned()).collect(),
            beside: self.beside.as_deref().map(ids),
            at: self.at,
            risk: self.risk.map(str::to_owned),
        }
    }
}

/// Two steps of a walk that one dig cuts, and the sites that it cuts off, by index.
struct Pair {
    steps: [usize; 2],
    /// The close part of the first, along its edge.
    span: [f64; 2],
    centre: Spot,
    sites: Vec<usize>,
}

/// A circuit duct by duct.
struct Walk<'a> {
    problem: &'a Problem<'a>,
    network: &'a RoutingNetwork<'a>,
    circuit: Circuit<'a>,
    behind_bridges: &'a FxHashSet<Node>,
    /// For each step, its duct's arc and its leg.
    steps: Vec<(Arc, usize)>,
    /// By edge, each arc on which it is passed, and the step at which that begins.
    passes: FxHashMap<u32, Vec<(Arc, usize)>>,
    /// By duct, the first and the last leg that passes it.
    legs: FxHashMap<Arc, [usize; 2]>,
}

impl<'a> Walk<'a> {
    fn new(
        problem: &'a Problem,
        network: &'a RoutingNetwork,
        circuit: &Circuit<'a>,
        behind_bridges: &'a FxHashSet<Node>,
    ) -> Self {
        let (mut steps, mut passes) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        let mut legs = FxHashMap::default();
        for (leg, &arcs) in circuit.legs.iter().enumerate() {
            for &arc in arcs {
                passes.entry(arc / 2).or_default().push((arc, steps.len()));
                for duct in network.graph.reduction.expand(&[arc]) {
                    steps.push((duct, leg));
                    legs.entry(duct / 2).or_insert([leg; 2])[1] = leg;
                }
            }
        }
        Self { problem, network, circuit: circuit.clone(), behind_bridges, steps, passes, legs }
    }

    fn lone_link(&self) -> Stretch<'a> {
        let route = self.network.graph.reduction.expand(self.circuit.legs[0]);
        let (length, sites) = (self.length(&route), self.sites([0]));
        Stretch { route, beside: None, at: None, risk: None, length, sites }
    }

    /// One stretch for each risk that lies on both sides of a site.
    fn risks(&self) -> Vec<Stretch<'a>> {
        let mut by_name: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (step, &(arc, _)) in self.steps.iter().enumerate() {
            let names = self.network.duct(arc).risks.iter();
            names.for_each(|name| by_name.entry(name).or_default().push(step));
        }
        let stretch = |(name, steps): (&'a str, Vec<usize>)| {
            let runs = || steps.chunk_by(|&a, &b| b <= a + 1 && self.leg(a) == self.leg(b));
            let [first, last] =
                [runs().next()?, runs().last()?].map(|it| [it[0], it[it.len() - 1]]);
            let between = self.leg(first[0])..self.leg(last[1]);
            let is_listed = between.clone().all(|site| self.is_listed(first[0], site));
            let (route, beside) = (self.arcs(first), Some(self.arcs(last)));
            let (length, sites) = (self.length(&route), self.sites(between));
            (!is_listed).then_some(Stretch {
                route,
                beside,
                at: None,
                risk: Some(name),
                length,
                sites,
            })
        };
        by_name.into_iter().filter_map(stretch).collect()
    }

    /// One stretch for each run of pairs that follow each other on both sides.
    fn digs(&self, separation: &Separation, exposed: &[u32]) -> Vec<Stretch<'a>> {
        let Some(pieces) = &separation.hazards.pieces else { return Vec::new() };
        let mut pairs: Vec<Pair> = exposed.iter().flat_map(|&it| self.pairs(pieces, it)).collect();
        pairs.sort_by(|a, b| a.steps[0].cmp(&b.steps[0]).then(a.span[0].total_cmp(&b.span[0])));
        let (mut runs, mut seen) = (UnionFind::new(pairs.len()), FxHashMap::default());
        for (index, &Pair { steps: [out, back], .. }) in pairs.iter().enumerate() {
            for out in out.saturating_sub(1)..=out {
                for &other in (back - 1..=back + 1).filter_map(|back| seen.get(&[out, back])) {
                    runs.join(index, other);
                }
            }
            seen.insert([out, back], index);
        }
        let mut by_run: BTreeMap<usize, Vec<&Pair>> = BTreeMap::new();
        for (index, pair) in pairs.iter().enumerate() {
            by_run.entry(runs.find(index)).or_default().push(pair);
        }
        let stretch = |run: Vec<&Pair>| {
            let [out, back] = [0, 1].map(|side| {
                let steps = run.iter().map(|pair| pair.steps[side]);
                steps.fold([usize::MAX, 0], |[first, last], it| [first.min(it), last.max(it)])
            });
            let sites: BTreeSet<usize> = run.iter().flat_map(|it| &it.sites).copied().collect();
            let length = close_length(&run);
            // Where the two sides part at the end of a bridge, that bridge's entry says it all.
            let is_at_bridge = |&site: &usize| {
                [out[0].saturating_sub(1), out[1] + 1].iter().any(|&it| self.is_listed(it, site))
            };
            (length > separation.meeting_length || !sites.iter().all(is_at_bridge)).then(|| {
                Stretch {
                    route: self.arcs(out),
                    beside: Some(self.arcs(back)),
                    at: Some(pieces.stated(run[run.len() / 2].centre)),
                    risk: None,
                    length: Length(length.round() as i64),
                    sites: self.sites(sites),
                }
            })
        };
        by_run.into_values().filter_map(stretch).collect()
    }

    /// The pairs whose first step lies in `edge`, unless a bridge's entry has all their sites.
    fn pairs(&self, pieces: &Pieces, edge: u32) -> Vec<Pair> {
        let (ends, mut pairs) = (self.circuit.ends, Vec::new());
        for contact in pieces.contacts(edge, WHOLE_EDGE, |other| self.passes.contains_key(&other)) {
            let outs = self.steps_of(contact.piece);
            for steps in outs.flat_map(|out| self.steps_of(contact.other).map(move |it| [out, it]))
            {
                let dig = |site: usize| {
                    let places = [ends.first, ends.last, self.circuit.sites[site]];
                    Some((site, pieces.dig(&contact, &places)?))
                };
                let digs: Vec<_> =
                    (self.leg(steps[0])..self.leg(steps[1])).filter_map(dig).collect();
                let is_new =
                    |it: &&(usize, Spot)| !steps.iter().any(|&at| self.is_listed(at, it.0));
                if let Some(&(_, centre)) = digs.iter().find(is_new) {
                    let sites = digs.iter().map(|dig| dig.0).collect();
                    pairs.push(Pair { steps, span: contact.span, centre, sites });
                }
            }
        }
        pairs
    }

    fn steps_of(&self, piece: &Piece) -> impl Iterator<Item = usize> {
        let ducts = self.network.graph.reduction.run(2 * piece.edge).len();
        let offsets = [piece.step as usize, ducts - 1 - piece.step as usize];
        self.passes[&piece.edge].iter().map(move |&(arc, first)| first + offsets[arc as usize % 2])
    }

    /// Whether a step's duct lies on both sides of a site that is named as behind a bridge.
    fn is_listed(&self, step: usize, site: usize) -> bool {
        let [first, last] = self.legs[&(self.steps[step].0 / 2)];
        (first..last).contains(&site) && self.behind_bridges.contains(&self.circuit.sites[site])
    }

    fn leg(&self, step: usize) -> usize {
        self.steps[step].1
    }

    fn arcs(&self, [first, last]: [usize; 2]) -> Vec<Arc> {
        self.steps[first..=last].iter().map(|step| step.0).collect()
    }

    fn sites(&self, indices: impl IntoIterator<Item = usize>) -> BTreeSet<Node> {
        indices.into_iter().map(|index| self.circuit.sites[index]).collect()
    }

    fn length(&self, arcs: &[Arc]) -> Length {
        arcs.iter().map(|&arc| self.problem.scale_length(self.network.duct(arc).length)).sum()
    }
}

/// How much of the first side is close. The pairs are in the order of its steps and their spans.
fn close_length(run: &[&Pair]) -> f64 {
    let of_step = |pairs: &[&Pair]| {
        let add = |(sum, counted): (f64, f64), pair: &&Pair| {
            let [start, end] = pair.span.map(|it| it.max(counted));
            (sum + end - start, end)
        };
        pairs.iter().fold((0.0, 0.0), add).0
    };
    run.chunk_by(|a, b| a.steps[0] == b.steps[0]).map(of_step).sum()
}
