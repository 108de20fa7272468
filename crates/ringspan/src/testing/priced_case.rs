//! Random cases with a catalogue, a uniform price, or an earlier design whose links are built.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::random::{homed_case, random_case, seeded};
use crate::model::{Draft, DraftGroup, Ends, Feature, Node, Problem};
use crate::{Cable, Design, Instance, Rules};

pub(crate) struct PricedCase {
    pub instance: Instance,
    pub rules: Rules,
    /// Random groups of some of the sites, which may break the rules.
    earlier: Draft,
    /// Whether their links need no digging.
    is_built: bool,
}

/// [`random_case`] with prices. Cables may be free, be beaten by others, or get dearer faster than
/// they get thicker.
pub(crate) fn priced_case(seed: u64, max_sites: usize) -> PricedCase {
    with_prices(seed, random_case(seed, max_sites))
}

/// [`homed_case`] with such prices.
pub(crate) fn homed_priced_case(seed: u64, max_sites: usize) -> PricedCase {
    with_prices(seed, homed_case(seed, max_sites))
}

fn with_prices(seed: u64, (instance, mut rules): (Instance, Rules)) -> PricedCase {
    let random = &mut seeded(seed ^ 0xcab1e);
    let capacity = instance.capacity().unwrap();
    let mut price = *[0.0, 0.37, 1.0, 1.0, 2.0, 440.0].choose(random).unwrap();
    if random.random_bool(0.8) {
        let thinner = random.random_range(1..4);
        let mut fills = Vec::from_iter((0..thinner).map(|_| random.random_range(0.1..1.0)));
        fills.sort_by(f64::total_cmp);
        for (index, fill) in fills.into_iter().chain([1.0]).enumerate() {
            rules.cables.push(Cable::new(format!("c{index}"), fill * capacity, price));
            price = price.max(0.5) * [0.9, 1.1, 1.5, 2.0, 6.0].choose(random).unwrap();
        }
    } else {
        rules.cable_price = Some(price);
    }
    let is_built = random.random_bool(if rules.cables.is_empty() { 0.8 } else { 0.3 });
    if is_built || random.random_bool(0.1) {
        rules.dig_price = Some(price.max(1.0) * [0.3, 2.0, 10.0].choose(random).unwrap());
    }

    let problem = Problem::new(&instance, &rules).unwrap();
    let mut sites: Vec<Node> = problem.sites().collect();
    sites.shuffle(random);
    sites.truncate(random.random_range(1..=sites.len()));
    let size = random.random_range(1..=problem.max_group_sites().max(1));
    let group = |sites: &[Node]| {
        let first = random.random_range(problem.hubs());
        if !problem.features.has(Feature::Chains) {
            return DraftGroup::in_order(&problem, first, sites.to_vec());
        }
        let ends = problem.hubs().map(|last| Ends { first, last });
        let ends = Vec::from_iter(ends.filter(|&ends| problem.allows(ends)));
        DraftGroup::chain(&problem, *ends.choose(random).unwrap(), sites.to_vec())
    };
    let earlier = sites.chunks(size).map(group).collect();
    PricedCase { earlier, is_built, rules, instance }
}

impl PricedCase {
    pub fn problem(&self) -> Problem<'_> {
        Problem::growing(&self.instance, &self.rules, self.start().as_ref()).unwrap()
    }

    /// The earlier design, if it is built.
    pub fn start(&self) -> Option<Design> {
        let problem = Problem::new(&self.instance, &self.rules).unwrap();
        self.is_built.then(|| Design::from_draft(&problem, &self.earlier))
    }

    /// The earlier groups, as far as their loads and their hubs allow.
    pub fn held(&self, problem: &Problem) -> Draft {
        let mut taken = vec![0; problem.hubs().len()];
        let fits = |group: &&DraftGroup| {
            group.ends().hubs().for_each(|hub| taken[hub] += 1);
            let has_room = |hub| problem.max_groups(hub).is_none_or(|max| taken[hub] <= max);
            problem.limits.allow(problem.stats(&group.sites)) && group.ends().hubs().all(has_room)
        };
        self.earlier.groups.iter().filter(fits).cloned().collect()
    }
}
