//! What a unit of a link's length costs within a region, by its load and by whether it is built.

use crate::model::{Feature, Load, Node, Problem};
use crate::params::params;

params! { const PARAMS: LinkPriceParams {
    /// Rates are looked up in a table where the thickest cable is needed from this load or less.
    max_tabled_load: i64 = 4096,
    /// Free cable counts as costing this, so that the shorter of two free links is preferred.
    min_rate: f64 = 1e-5,
}}

/// Stands in for the number of built links where the matrix rules a link out.
const MISSING: u8 = u8::MAX;

pub(super) struct LinkPrices {
    /// By load, with the thickest cable's rate last; empty if loads are too large for a table.
    by_load: Vec<f64>,
    /// The capacities of all cables but the thickest.
    capacities: Vec<Load>,
    rates: Vec<f64>,
    new_link: f64,
    missing_link: f64,
    /// By pair of nodes, how many links are built between them; empty if that makes no difference.
    built: Vec<u8>,
    size: usize,
}

impl LinkPrices {
    /// Nodes are then named by their index in `nodes`.
    pub fn new(problem: &Problem, nodes: &[Node]) -> Self {
        let (prices, size) = (&problem.prices, nodes.len());
        let catalogue = prices.catalogue();
        let thinner = &catalogue[..catalogue.len() - 1];
        let top = thinner.last().map_or(0, |cable| cable.capacity.0.saturating_add(1));
        let loads = (0..=top).take_while(|_| top <= PARAMS.max_tabled_load);
        let mut built = Vec::new();
        let lacks_links = prices.vary_by_link() && problem.features.has(Feature::MissingLinks);
        if prices.new_link.0 > 0.0 || lacks_links {
            built.resize(size * size, 0);
            for (a, &from) in nodes.iter().enumerate() {
                for (b, &to) in nodes[..a].iter().enumerate() {
                    let count = match problem.instance.metric().lacks_link(from, to) {
                        true => MISSING,
                        false => prices.built.links_between(from, to).min(2) as u8,
                    };
                    (built[a * size + b], built[b * size + a]) = (count, count);
                }
            }
        }
        Self {
            by_load: loads.map(|load| prices.cable(Load(load)).0.max(PARAMS.min_rate)).collect(),
            capacities: thinner.iter().map(|cable| cable.capacity).collect(),
            rates: catalogue.iter().map(|cable| cable.rate.0.max(PARAMS.min_rate)).collect(),
            new_link: prices.new_link.0,
            missing_link: prices.missing_link().0,
            built,
            size,
        }
    }

    /// The rate of the cheapest cable that carries `load`, or else of the thickest.
    #[inline]
    pub fn cable(&self, load: Load) -> f64 {
        match self.by_load.len() {
            0 => self.rates[self.capacities.partition_point(|&capacity| capacity < load)],
            loads => self.by_load[(load.0 as usize).min(loads - 1)],
        }
    }

    /// The rate for digging a link between two nodes that `earlier` links join already.
    #[inline]
    pub fn digging(&self, a: u32, b: u32, earlier: u8) -> f64 {
        match self.built.get(a as usize * self.size + b as usize) {
            Some(&MISSING) => self.missing_link,
            Some(&built) if built <= earlier => self.new_link,
            _ => 0.0,
        }
    }

    /// Whether a link's rate depends on its ends, and not only on its load.
    #[inline]
    pub fn vary_by_ends(&self) -> bool {
        !self.built.is_empty()
    }

    /// No link that has to be dug has a lower rate.
    pub fn least_for_new_link(&self) -> f64 {
        self.rates[0] + self.new_link
    }
}
