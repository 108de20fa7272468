//! The optimum along priced ducts, straight from the definition: every group, every way to link it,
//! and every simple path for each link.

use std::collections::BTreeMap;

use crate::routing::tests::brute_force::{hub_pairs, is_homed, junction, single_use};
use crate::{Instance, Network, Rules, Topology};

/// By the set of ducts used, the least price of cable and groups.
type Options = BTreeMap<u64, f64>;

#[derive(Clone, Copy, Default)]
struct Path {
    ducts: u64,
    /// The junctions after the first.
    junctions: u64,
    length: f64,
}

struct Link {
    ends: [usize; 2],
    load: f64,
    is_in_ring: bool,
}

struct Enumerator<'a> {
    instance: &'a Instance,
    network: &'a Network,
    rules: &'a Rules,
    /// The ducts and the junctions that a ring may use only once.
    once: Path,
}

/// `None` if no design meets the rules. The network is connected.
pub(super) fn optimum(instance: &Instance, rules: &Rules) -> Option<f64> {
    let network = instance.network()?;
    let (hubs, sets) = (instance.hubs().len(), 1usize << instance.sites().len());
    let sites = |set: usize| {
        (hubs..instance.places().len()).filter(|it| set >> (it - hubs) & 1 == 1).collect::<Vec<_>>()
    };

    // By the ports in use and the set of sites served, after each further group.
    let mut served = BTreeMap::from([((vec![0; hubs], 0), Options::from([(0, 0.0)]))]);
    for ends in hub_pairs(instance) {
        let [ducts, junctions] =
            single_use(network, rules.disjoint, ends.map(|hub| junction(instance, hub)));
        let enumerator =
            Enumerator { instance, network, rules, once: Path { ducts, junctions, length: 0.0 } };
        for set in 1..sets {
            let groups = enumerator.groups(ends, &sites(set));
            let fitting =
                served.iter().filter(|((_, old), _)| old & set == 0 && !groups.is_empty());
            let before: Vec<_> =
                fitting.map(|(key, options)| (key.clone(), options.clone())).collect();
            for ((mut ports, old), options) in before {
                if let Some(most) = rules.max_groups {
                    ports[ends[0]] += 1;
                    ports[ends[1]] += usize::from(ends[0] != ends[1]);
                    if ports.iter().any(|&used| used > most) {
                        continue;
                    }
                }
                let known = served.entry((ports, old | set)).or_default();
                for (a, b) in options.iter().flat_map(|a| groups.iter().map(move |b| (a, b))) {
                    offer(known, a.0 | b.0, a.1 + b.1);
                }
            }
        }
    }
    let digging = |ducts: u64| -> f64 {
        let dug = network
            .ducts()
            .iter()
            .enumerate()
            .filter(|(index, it)| ducts >> index & 1 == 1 && !it.existing);
        dug.map(|(_, duct)| duct.length * duct.dig_price.or(rules.dig_price).unwrap_or(0.0)).sum()
    };
    let complete = served.iter().filter(|((_, set), _)| *set == sets - 1).flat_map(|it| it.1);
    complete.map(|(&ducts, cable)| cable + digging(ducts)).reduce(f64::min)
}

fn offer(options: &mut Options, ducts: u64, price: f64) {
    let known = options.entry(ducts).or_insert(price);
    *known = known.min(price);
}

/// Every list of `length` numbers below `base`.
fn tuples(base: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits =
        move |number: usize| (0..length).map(|at| number / base.pow(at as u32) % base).collect();
    (0..base.pow(length as u32)).map(digits)
}

impl Enumerator<'_> {
    fn groups(&self, ends @ [hub, _]: [usize; 2], sites: &[usize]) -> Options {
        let (mut options, count) = (Options::new(), sites.len());
        if !is_homed(self.rules, ends, count)
            || Some(self.load(sites)) > self.rules.capacity
            || self.rules.max_sites.is_some_and(|most| count > most)
        {
            return options;
        }
        let linkings: Vec<Vec<Link>> = match self.rules.topology {
            Topology::Tree => {
                tuples(count + 1, count).filter_map(|it| self.tree(hub, sites, &it)).collect()
            }
            _ => (tuples(count, count).filter(|order| (0..count).all(|it| order.contains(&it))))
                .map(|order| {
                    self.ring(ends, &order.iter().map(|&it| sites[it]).collect::<Vec<_>>())
                })
                .collect(),
        };
        for links in linkings {
            let routes: Vec<Vec<Path>> = links.iter().map(|link| self.paths(link.ends)).collect();
            // A ring comes back to its first junction, and a chain has been there.
            let [first, last] = ends.map(|hub| junction(self.instance, hub));
            let start = Path { junctions: u64::from(first != last) << first, ..Path::default() };
            self.route(
                &links,
                &routes,
                [start, Path::default()],
                self.rules.group_cost,
                &mut options,
            );
        }
        options
    }

    fn load(&self, sites: &[usize]) -> f64 {
        sites.iter().map(|&site| self.instance.places()[site].demand).sum()
    }

    fn ring(&self, [hub, last]: [usize; 2], order: &[usize]) -> Vec<Link> {
        let spoke = Link { ends: [hub, order[0]], load: self.load(order), is_in_ring: false };
        let is_spoked = self.rules.topology == Topology::SpokedRing;
        if order.len() == 1 && (is_spoked || self.rules.lone_links == 1) {
            return vec![spoke];
        }
        let (root, rest) = if is_spoked { (order[0], &order[1..]) } else { (hub, order) };
        let stops = [&[root], rest, &[if is_spoked { root } else { last }]].concat();
        let link = |at: usize| {
            let load = self.load(&rest[..at]).max(self.load(&rest[at..]));
            Link { ends: [stops[at], stops[at + 1]], load, is_in_ring: true }
        };
        (0..=rest.len()).map(link).chain(is_spoked.then_some(spoke)).collect()
    }

    /// `parents` holds the index of each site's parent, or the number of sites for the hub.
    fn tree(&self, hub: usize, sites: &[usize], parents: &[usize]) -> Option<Vec<Link>> {
        let count = sites.len();
        let above = |site: usize| {
            std::iter::successors(Some(site), |&it| parents.get(it).copied()).take(count + 1)
        };
        let is_tree = parents.iter().filter(|&&it| it == count).count() == 1
            && (0..count).all(|site| above(site).any(|it| it == count));
        let link = |site: usize| {
            let behind: Vec<usize> = (0..count)
                .filter(|&it| above(it).any(|it| it == site))
                .map(|it| sites[it])
                .collect();
            let parent = sites.get(parents[site]).unwrap_or(&hub);
            Link { ends: [*parent, sites[site]], load: self.load(&behind), is_in_ring: false }
        };
        is_tree.then(|| (0..count).map(link).collect())
    }

    fn paths(&self, ends: [usize; 2]) -> Vec<Path> {
        let [start, end] = ends.map(|place| junction(self.instance, place));
        let (mut open, mut paths) = (vec![(start, Path::default())], Vec::new());
        while let Some((here, path)) = open.pop() {
            if here == end {
                paths.push(path);
                continue;
            }
            for (next, duct) in self.network.ducts_at(here) {
                if next != start && path.junctions >> next & 1 == 0 {
                    let length = self.network.ducts()[duct].length;
                    open.push((
                        next,
                        path.and(Path { ducts: 1 << duct, junctions: 1 << next, length }),
                    ));
                }
            }
        }
        paths
    }

    /// `ring` holds the routes so far that must be disjoint, and `all` every one.
    fn route(
        &self,
        links: &[Link],
        routes: &[Vec<Path>],
        [ring, all]: [Path; 2],
        price: f64,
        options: &mut Options,
    ) {
        let Some((link, rest)) = links.split_first() else {
            return offer(options, all.ducts, price);
        };
        let fitting = self.rules.cables.iter().filter(|cable| cable.capacity >= link.load);
        let rate = fitting
            .map(|cable| cable.price)
            .reduce(f64::min)
            .or(self.rules.cable_price)
            .unwrap_or(1.0);
        for &path in &routes[0] {
            let shared = (ring.ducts & path.ducts & self.once.ducts)
                | (ring.junctions & path.junctions & self.once.junctions);
            let is_too_long =
                self.rules.max_length.is_some_and(|most| all.length + path.length > most);
            if !is_too_long && (shared == 0 || !link.is_in_ring) {
                let ring = if link.is_in_ring { ring.and(path) } else { ring };
                self.route(
                    rest,
                    &routes[1..],
                    [ring, all.and(path)],
                    price + rate * path.length,
                    options,
                );
            }
        }
    }
}

impl Path {
    fn and(self, other: Self) -> Self {
        Self {
            ducts: self.ducts | other.ducts,
            junctions: self.junctions | other.junctions,
            length: self.length + other.length,
        }
    }
}
