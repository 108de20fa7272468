//! The variables of the linear programme, each of which belongs to a site.

use super::basis::{Basis, LANES, Lanes};
use super::cuts::{CutPool, Remainder};
use super::model::Model;
use super::two_cycles::Band;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A link that leaves with the load `level`.
    Link { to: u32, level: u8, cost: i32 },
    /// The same to a hub, from a tree or a hub ring.
    Spoke { level: u8 },
    /// The site has the spoke of a ring whose other sites have this load.
    Gateway { others: u8 },
    /// The site is a ring by itself.
    Lone,
    /// In a tree, nothing hangs behind the site.
    Leaf,
    /// In a tree, branches with these loads meet at the site.
    Merge { levels: [u8; 2] },
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub kind: Kind,
    pub value: f32,
    /// Rounds since it was last in use.
    pub age: u8,
}

/// A variable's cost, and its entries in the rows of two sites.
pub(super) struct Entries {
    pub cost: i32,
    pub sites: [usize; 2],
    pub lanes: [Lanes; 2],
}

/// Where a link meets a site.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// `None` for a hub.
    pub neighbour: Option<u32>,
    pub enters: bool,
    pub level: u8,
}

impl End {
    /// Its entry in a two-cycle cut about the link to `neighbour`.
    #[inline]
    pub fn entry(self, model: &Model, band: Band, neighbour: u32) -> f32 {
        let level = usize::from(self.level);
        let weight = band.weight(if self.enters { level } else { model.levels - level });
        if self.neighbour == Some(neighbour) { -weight } else { weight }
    }
}

impl Kind {
    /// Its link ends, each with its site.
    pub fn ends(self, site: usize) -> impl Iterator<Item = (usize, End)> {
        let leaving = |neighbour, level| (site, End { neighbour, enters: false, level });
        let ends = match self {
            Self::Link { to, level, .. } => {
                let entering = End { neighbour: Some(site as u32), enters: true, level };
                [Some(leaving(Some(to), level)), Some((to as usize, entering))]
            }
            Self::Spoke { level } => [Some(leaving(None, level)), None],
            _ => [None; 2],
        };
        ends.into_iter().flatten()
    }

    pub fn entries(self, model: &Model, bases: &[Basis], site: usize) -> Entries {
        let basis = bases[site];
        let own = |cost, lanes| Entries { cost, sites: [site; 2], lanes: [lanes, [0.0; LANES]] };
        match self {
            Self::Link { to, level, cost } => {
                let (to, level) = (to as usize, usize::from(level));
                let lanes = [basis.leaving(level), bases[to].entering(level)];
                Entries { cost, sites: [site, to], lanes }
            }
            Self::Spoke { level } => own(model.spoke(site), basis.leaving(level.into())),
            Self::Gateway { others } => {
                let [low, high] = model.gateway_levels(others.into()).map(|it| basis.entering(it));
                let entry = |lane: usize| if lane == 0 { 0.0 } else { -low[lane] - high[lane] };
                own(model.spoke(site), std::array::from_fn(entry))
            }
            Self::Lone => {
                own(model.lone(site), std::array::from_fn(|it| if it == 0 { 2.0 } else { 0.0 }))
            }
            Self::Leaf => own(0, basis.entering(0)),
            Self::Merge { levels: [a, b] } => {
                let [a, b, both] = [a, b, a + b].map(|level| basis.entering(level.into()));
                own(0, std::array::from_fn(|lane| both[lane] - a[lane] - b[lane]))
            }
        }
    }

    /// Adds its entries in the cuts to `found`. For rings, a capacity cut counts the links that cross
    /// it, and twice each spoked ring that may lie inside. For trees see [`Remainder`].
    pub fn cut_entries(
        self,
        model: &Model,
        pool: &CutPool,
        site: usize,
        found: &mut Vec<(u32, f32)>,
    ) {
        let holding = pool.holding(site).iter();
        let entry = |cut: u32, count: &dyn Fn(Remainder) -> i32| {
            if model.topology.has_rings() {
                return Some((cut, 1.0));
            }
            let remainder = pool.cuts[cut as usize].remainder();
            Some((cut, count(remainder) as f32 / remainder.whole() as f32)).filter(|it| it.1 != 0.0)
        };
        match self {
            Self::Link { to, level, .. } => {
                let (left, entered) =
                    (pool.leaving(site, to as usize), pool.leaving(to as usize, site));
                found.extend(left.filter_map(|cut| entry(cut, &|it| it.leaving(level.into()))));
                found
                    .extend(entered.filter_map(|cut| entry(cut, &|it| -it.entering(level.into()))));
            }
            Self::Spoke { level } => {
                found.extend(holding.filter_map(|&cut| entry(cut, &|it| it.leaving(level.into()))));
            }
            Self::Lone => found.extend(holding.map(|&cut| (cut, 2.0))),
            Self::Gateway { others } => {
                let roomy = pool.around(model, site).filter(|it| usize::from(others) <= it.1);
                found.extend(roomy.map(|(cut, _)| (cut, 2.0)));
                let paired = pool.in_pairs(model, site).filter(|it| it.1.contains(&others.into()));
                found.extend(paired.map(|(cut, _)| (cut as u32, 2.0)));
            }
            Self::Leaf | Self::Merge { .. } => {}
        }
        for (site, end) in self.ends(site) {
            for (index, cut) in pool.two_cycles(site) {
                let entry = end.entry(model, cut.band(model), cut.neighbour);
                found.extend((entry != 0.0).then_some((index as u32, entry)));
            }
        }
    }
}
