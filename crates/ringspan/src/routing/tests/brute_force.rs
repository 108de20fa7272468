//! The optimum along ducts, straight from the definition: every closed walk and every partition.

use std::collections::HashMap;

use crate::{Disjoint, Instance, Network, Rules, Topology};

/// The junctions that `start` reaches, as bits, without one duct and one junction.
pub fn reach(network: &Network, start: usize, duct: usize, junction: usize) -> u64 {
    let mut reached = 1 << start;
    for _ in network.junctions() {
        for (index, it) in network.ducts().iter().enumerate() {
            let ends = 1 << it.from | 1 << it.to;
            if index != duct && it.from != junction && it.to != junction && reached & ends != 0 {
                reached |= ends;
            }
        }
    }
    reached
}

struct Walker<'a> {
    network: &'a Network,
    uses_left: Vec<u8>,
    passes_left: Vec<u8>,
    /// The shortest closed walk through exactly these junctions.
    shortest: HashMap<u64, f64>,
}

impl Walker<'_> {
    fn walk(&mut self, start: usize, here: usize, passed: u64, length: f64) {
        if here == start {
            let known = self.shortest.entry(passed).or_insert(length);
            *known = known.min(length);
        }
        for (index, duct) in self.network.ducts().iter().enumerate() {
            let next = if duct.from == here { duct.to } else { duct.from };
            let leaves = duct.from == here || duct.to == here;
            if leaves && next >= start && self.uses_left[index] > 0 && self.passes_left[next] > 0 {
                self.uses_left[index] -= 1;
                self.passes_left[next] -= 1;
                self.walk(start, next, passed | 1 << next, length + duct.length);
                self.uses_left[index] += 1;
                self.passes_left[next] += 1;
            }
        }
    }
}

/// For a connected network.
fn closed_walks(network: &Network, disjoint: Option<Disjoint>) -> HashMap<u64, f64> {
    let count = network.junctions().len();
    let splits = |start, duct, junction, left| {
        reach(network, start, duct, junction).count_ones() < left as u32
    };
    let uses = |duct| if splits(0, duct, usize::MAX, count) { 2 } else { 1 };
    let passes = |junction| {
        let is_cut = splits(usize::from(junction == 0), usize::MAX, junction, count - 1);
        if is_cut || disjoint != Some(Disjoint::Junctions) { u8::MAX } else { 1 }
    };
    let (uses_left, passes_left) = ((0..network.ducts().len()).map(uses), (0..count).map(passes));
    let mut walker = Walker {
        network,
        uses_left: uses_left.collect(),
        passes_left: passes_left.collect(),
        shortest: HashMap::new(),
    };
    (0..count).for_each(|start| walker.walk(start, start, 1 << start, 0.0));
    walker.shortest
}

/// `None` if no ring design meets the rules.
pub fn optimum(instance: &Instance, rules: &Rules) -> Option<f64> {
    let (network, hubs) = (instance.network()?, instance.hubs().len());
    let walks = closed_walks(network, rules.disjoint);
    let bit = |place| 1u64 << network.index_of(&instance.junction_of(place).unwrap().id).unwrap();
    let price = |hub: usize, set: usize| {
        let sites: Vec<usize> =
            (hubs..instance.places().len()).filter(|it| set >> (it - hubs) & 1 == 1).collect();
        let around = |needed: u64| {
            let needed = sites.iter().fold(needed, |all, &site| all | bit(site));
            let enough = walks.iter().filter(|(passed, _)| *passed & needed == needed);
            enough.map(|(_, &length)| length).fold(f64::INFINITY, f64::min)
        };
        let spoke =
            sites.iter().map(|&site| instance.cost(hub, site)).fold(f64::INFINITY, f64::min);
        let length = match rules.topology {
            Topology::HubRing if sites.len() == 1 && rules.lone_links == 1 => spoke,
            Topology::HubRing => around(bit(hub)),
            _ => around(0) + spoke,
        };
        let load: f64 = sites.iter().map(|&site| instance.places()[site].demand).sum();
        let fits = rules.capacity.is_some_and(|most| load <= most)
            && rules.max_sites.is_none_or(|most| sites.len() <= most)
            && rules.max_length.is_none_or(|most| length <= most);
        if fits { length + rules.group_cost } else { f64::INFINITY }
    };
    let sets = 1 << instance.sites().len();
    let prices: Vec<Vec<f64>> =
        (0..hubs).map(|hub| (0..sets).map(|set| price(hub, set)).collect()).collect();
    let mut ports = vec![rules.max_groups.unwrap_or(usize::MAX); hubs];
    Some(cheapest(&prices, sets - 1, &mut ports)).filter(|cost| cost.is_finite())
}

fn cheapest(prices: &[Vec<f64>], left: usize, ports: &mut [usize]) -> f64 {
    let mut least = if left == 0 { 0.0 } else { f64::INFINITY };
    for set in
        (1..=left).filter(|set| set & !left == 0 && set.trailing_zeros() == left.trailing_zeros())
    {
        for hub in 0..ports.len() {
            if ports[hub] > 0 && prices[hub][set] < least {
                ports[hub] -= 1;
                least = least.min(prices[hub][set] + cheapest(prices, left ^ set, ports));
                ports[hub] += 1;
            }
        }
    }
    least
}
