//! The optimum along ducts, straight from the definition: every closed walk and every partition.

use std::collections::HashMap;

use crate::{Disjoint, Duct, Homing, Instance, Network, Rules, Topology};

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
    /// The shortest walk through exactly these junctions.
    shortest: HashMap<u64, f64>,
}

impl Walker<'_> {
    /// A walk that is closed is met from its least junction, `lowest`, and passes none below it.
    fn walk(&mut self, [lowest, end]: [usize; 2], here: usize, passed: u64, length: f64) {
        if here == end {
            let known = self.shortest.entry(passed).or_insert(length);
            *known = known.min(length);
        }
        for (index, duct) in self.network.ducts().iter().enumerate() {
            let next = if duct.from == here { duct.to } else { duct.from };
            let leaves = duct.from == here || duct.to == here;
            if leaves && next >= lowest && self.uses_left[index] > 0 && self.passes_left[next] > 0 {
                self.uses_left[index] -= 1;
                self.passes_left[next] -= 1;
                self.walk([lowest, end], next, passed | 1 << next, length + duct.length);
                self.uses_left[index] += 1;
                self.passes_left[next] += 1;
            }
        }
    }
}

/// The ducts and the junctions of a connected network that a ring may use only once, as bits. A
/// chain is a ring that an imagined duct between its `ends` closes.
pub fn single_use(network: &Network, disjoint: Option<Disjoint>, ends: [usize; 2]) -> [u64; 2] {
    let mut ducts = network.ducts().to_vec();
    ducts.extend((ends[0] != ends[1]).then(|| Duct::new("imagined", ends[0], ends[1], 1.0)));
    let closed = &Network::new(network.junctions().to_vec(), ducts).unwrap();
    let (count, mut once) = (network.junctions().len(), [0; 2]);
    for duct in (0..network.ducts().len()).filter(|_| disjoint != Some(Disjoint::None)) {
        let reached = reach(closed, 0, duct, usize::MAX);
        once[0] |= u64::from(reached.count_ones() as usize == count) << duct;
    }
    for junction in (0..count).filter(|_| disjoint == Some(Disjoint::Junctions)) {
        let reached = reach(closed, usize::from(junction == 0), usize::MAX, junction);
        once[1] |= u64::from(reached.count_ones() as usize == count - 1) << junction;
    }
    once
}

/// The walks between two junctions, or all closed walks if the two are the same.
fn walks(network: &Network, disjoint: Option<Disjoint>, ends: [usize; 2]) -> HashMap<u64, f64> {
    let ([ducts, junctions], count) =
        (single_use(network, disjoint, ends), network.junctions().len());
    let uses = |once: u64, count, many| {
        (0..count).map(|it| if once >> it & 1 == 1 { 1 } else { many }).collect()
    };
    let mut walker = Walker {
        network,
        uses_left: uses(ducts, network.ducts().len(), 2),
        passes_left: uses(junctions, count, u8::MAX),
        shortest: HashMap::new(),
    };
    if ends[0] == ends[1] {
        (0..count).for_each(|start| walker.walk([start; 2], start, 1 << start, 0.0));
    } else {
        walker.passes_left[ends[0]] -= 1;
        walker.walk([0, ends[1]], ends[0], 1 << ends[0], 0.0);
    }
    walker.shortest
}

/// Each pair of hubs once, and each hub with itself.
pub fn hub_pairs(instance: &Instance) -> Vec<[usize; 2]> {
    let hubs = instance.hubs().len();
    (0..hubs).flat_map(|first| (first..hubs).map(move |last| [first, last])).collect()
}

/// Whether a group of so many sites may have these hubs.
pub fn is_homed(rules: &Rules, [first, last]: [usize; 2], sites: usize) -> bool {
    match rules.homing {
        _ if sites == 1 && rules.lone_links == 1 => first == last,
        Homing::Single => first == last,
        Homing::Dual => first != last,
        Homing::Any => true,
    }
}

pub fn junction(instance: &Instance, place: usize) -> usize {
    instance.network().unwrap().index_of(&instance.junction_of(place).unwrap().id).unwrap()
}

/// `None` if no ring design meets the rules.
pub fn optimum(instance: &Instance, rules: &Rules) -> Option<f64> {
    let (network, hubs) = (instance.network()?, instance.hubs().len());
    let bit = |place| 1u64 << junction(instance, place);
    let price = |[hub, last]: [usize; 2], walks: &HashMap<u64, f64>, set: usize| {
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
        let fits = is_homed(rules, [hub, last], sites.len())
            && rules.capacity.is_some_and(|most| load <= most)
            && rules.max_sites.is_none_or(|most| sites.len() <= most)
            && rules.max_length.is_none_or(|most| length <= most);
        if fits { length + rules.group_cost } else { f64::INFINITY }
    };
    let sets = 1 << instance.sites().len();
    let mut pairs = hub_pairs(instance);
    pairs.retain(|[first, last]| first == last || rules.homing != Homing::Single);
    let priced = |ends: [usize; 2]| {
        let walks = walks(network, rules.disjoint, ends.map(|hub| junction(instance, hub)));
        (ends, (0..sets).map(|set| price(ends, &walks, set)).collect())
    };
    let prices: Vec<_> = pairs.into_iter().map(priced).collect();
    let mut ports = vec![rules.max_groups.unwrap_or(usize::MAX); hubs];
    Some(cheapest(&prices, sets - 1, &mut ports)).filter(|cost| cost.is_finite())
}

fn cheapest(prices: &[([usize; 2], Vec<f64>)], left: usize, ports: &mut [usize]) -> f64 {
    let mut least = if left == 0 { 0.0 } else { f64::INFINITY };
    for set in
        (1..=left).filter(|set| set & !left == 0 && set.trailing_zeros() == left.trailing_zeros())
    {
        for (ends, by_set) in prices {
            let hubs = &ends[..1 + usize::from(ends[0] != ends[1])];
            if hubs.iter().all(|&hub| ports[hub] > 0) && by_set[set] < least {
                hubs.iter().for_each(|&hub| ports[hub] -= 1);
                least = least.min(by_set[set] + cheapest(prices, left ^ set, ports));
                hubs.iter().for_each(|&hub| ports[hub] += 1);
            }
        }
    }
    least
}
