//! q-paths: the cheapest walks from a start to each site, by weight, without 2-cycles.

use super::label::LabelFormat;
use super::minplus::{Arrivals, Departure, LANES, Links, extend};
use crate::budget::Budget;

/// Looking at one site on one level takes about as long as this many steps of the inner loop.
const WORK_PER_LABEL: u64 = 3;
/// Smaller levels are over in microseconds, and not worth a look at the clock.
const MIN_TIMED_SITES: usize = 400;

/// The sites that walks may use, numbered from 0.
pub(super) struct Subgraph<'a> {
    pub format: LabelFormat,
    /// May cover more sites than `weights`.
    pub links: &'a Links,
    pub weights: &'a [usize],
}

/// Walks may begin at each site for its cost, with `level` of their weight already used.
pub(super) struct Start {
    pub level: usize,
    pub costs: Vec<i32>,
}

/// Row `level` holds the best arrivals of walks whose earlier sites weigh `level` at most.
pub(super) struct QPaths<'a> {
    subgraph: Subgraph<'a>,
    table: Vec<Arrivals>,
    strips: usize,
    /// False if a label fell too low to hold, so that some walks may be cheaper than stated.
    pub valid: bool,
    pub work: u64,
}

/// Two walks that meet at `middle` and so form a ring through their start.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub value: i32,
    pub middle: usize,
    /// The level and the label of each.
    halves: [(usize, i32); 2],
}

impl<'a> QPaths<'a> {
    /// `None` if the budget runs out.
    pub fn new(
        subgraph: Subgraph<'a>,
        starts: &[Start],
        levels: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let links = subgraph.links;
        Self::by_level(subgraph, |_| links, starts, levels, budget)
    }

    /// The same, where `links_at(level)` are the links that follow sites of that weight. They never
    /// get dearer with the level.
    pub fn by_level(
        subgraph: Subgraph<'a>,
        links_at: impl Fn(usize) -> &'a Links,
        starts: &[Start],
        levels: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let Subgraph { format, weights, .. } = subgraph;
        let strips = weights.len().div_ceil(LANES);
        let none = [format.none(); LANES];
        let mut table = Vec::with_capacity((levels + 1) * strips);
        table.resize(strips, Arrivals { best: none, second: none });
        let mut paths = Self { subgraph, table, strips, valid: true, work: 0 };
        paths.begin(starts, 0);
        let mut departed = vec![[i32::MAX; 2]; weights.len()];
        let mut departures = Vec::with_capacity(weights.len());
        for level in 1..=levels {
            if (level == 1 || weights.len() >= MIN_TIMED_SITES) && budget.spent() {
                return None;
            }
            let links = links_at(level);
            if !std::ptr::eq(links, links_at(level - 1)) {
                departed.fill([i32::MAX; 2]);
            }
            departures.clear();
            for (site, (&weight, departed)) in weights.iter().zip(&mut departed).enumerate() {
                let Some(before) = level.checked_sub(weight) else { continue };
                let labels = paths.labels(before, site);
                // Labels that have not changed since a lower level have nothing to add over the same links.
                if std::mem::replace(departed, labels) != labels {
                    let [best, second] = labels.map(|label| format.value(label));
                    paths.valid &= !format.underflows(best);
                    departures.push(Departure {
                        site: site as u32,
                        best: format.pack(best, site),
                        back: format.origin(labels[0]) as i32,
                        second: format.pack(second, site),
                    });
                }
            }
            paths.table.extend_from_within((level - 1) * strips..);
            extend(links, &departures, format.mask(), &mut paths.table[level * strips..]);
            paths.begin(starts, level);
            paths.work +=
                (departures.len() * strips) as u64 + WORK_PER_LABEL * weights.len() as u64;
        }
        Some(paths)
    }

    fn begin(&mut self, starts: &[Start], level: usize) {
        let format = self.subgraph.format;
        for start in starts.iter().filter(|start| start.level == level) {
            for (site, &cost) in start.costs.iter().enumerate() {
                self.valid &= !format.underflows(cost);
                let Arrivals { best, second } = &mut self.table[level * self.strips + site / LANES];
                let (label, lane) = (format.pack(cost, format.start()), site % LANES);
                second[lane] = second[lane].min(best[lane].max(label));
                best[lane] = best[lane].min(label);
            }
        }
    }

    fn levels(&self) -> usize {
        self.table.len() / self.strips - 1
    }

    #[inline]
    fn labels(&self, level: usize, site: usize) -> [i32; 2] {
        let arrivals = &self.table[level * self.strips + site / LANES];
        [arrivals.best[site % LANES], arrivals.second[site % LANES]]
    }

    /// No walk to `site` whose earlier sites weigh `level` at most costs less.
    #[inline]
    pub fn least(&self, level: usize, site: usize) -> i32 {
        self.subgraph.format.value(self.labels(level, site)[0])
    }

    /// The best ring of at most this weight through `middle`, with neither half beyond the table.
    /// Half of the weight in levels reaches every ring, at the site that holds its median.
    pub fn meeting(&self, middle: usize, weight: usize) -> Option<Meeting> {
        self.meeting_with(self, middle, weight)
    }

    /// The same, where the lighter half comes from `other`, which differs only in its starts.
    #[inline]
    pub fn meeting_with(&self, other: &Self, middle: usize, weight: usize) -> Option<Meeting> {
        let format = self.subgraph.format;
        let rest = weight.checked_sub(self.subgraph.weights[middle])?;
        let mut best: Option<Meeting> = None;
        for heavier in rest.div_ceil(2)..=rest.min(self.levels()) {
            let lighter = rest - heavier;
            let (a, b) = (self.labels(heavier, middle), other.labels(lighter, middle));
            let sum = |pair: [i32; 2]| format.value(pair[0]) + format.value(pair[1]);
            let origin = format.origin(a[0]);
            let pair = if origin != format.origin(b[0]) || origin == format.start() {
                [a[0], b[0]]
            } else {
                std::cmp::min_by_key([a[0], b[1]], [a[1], b[0]], |&pair| sum(pair))
            };
            if best.is_none_or(|best| sum(pair) < best.value) {
                let halves = [(heavier, pair[0]), (lighter, pair[1])];
                best = Some(Meeting { value: sum(pair), middle, halves });
            }
        }
        best
    }

    /// The sites of a ring in order. `None` if it rests on a label that stands for no walk.
    pub fn sites(&self, meeting: &Meeting) -> Option<Vec<u16>> {
        self.sites_with(self, meeting)
    }

    /// The same for a meeting with `other`, from this table's start to the other's.
    pub fn sites_with(&self, other: &Self, meeting: &Meeting) -> Option<Vec<u16>> {
        let mut sites = vec![meeting.middle as u16];
        for (paths, (mut level, mut label)) in [self, other].into_iter().zip(meeting.halves) {
            sites.reverse();
            let (format, mut site) = (self.subgraph.format, meeting.middle);
            while format.origin(label) != format.start() {
                let earlier = Some(format.origin(label)).filter(|&earlier| earlier != site)?;
                level = level.checked_sub(*self.subgraph.weights.get(earlier)?)?;
                let [best, second] = paths.labels(level, earlier);
                label = if format.origin(best) == site { second } else { best };
                site = earlier;
                sites.push(site as u16);
            }
        }
        Some(sites)
    }
}
