//! The cheapest ring or chain of every set of sites, by the Held-Karp recursion. A link's cable depends on the
//! load of the whole ring, so the recursion runs once for each such load, and for each gateway.

use super::labels::{Front, Label, Labels};
use super::links::{Links, MAX_ENTRIES};
use crate::exact::subset_dp::{Unfinished, check};
use crate::graph::bits::members;
use crate::model::{Cost, DraftGroup, Length, Load};

/// By set of new sites, the cheapest valid ring of them and the held ones, which keep their order.
pub(super) fn cheapest_rings(
    links: &Links,
    stop: &dyn Fn() -> bool,
) -> Result<Vec<Option<DraftGroup>>, Unfinished> {
    let (new, held) = (links.new, Vec::from_iter(links.new..links.hub()));
    let states = ((held.len() + 1) * (new + 1)) << new;
    if states > MAX_ENTRIES {
        return Err(Unfinished);
    }
    let mut rings = Rings {
        links,
        stop,
        loads: (0..1 << new).map(|set| links.stats(set).load).collect(),
        allowed: (0..1 << new).filter(|&set| links.may_join(set)).collect(),
        stops: Vec::new(),
        passed: Vec::new(),
        labels: Labels::new(links.problem.limits),
        fronts: vec![Front::default(); states],
        is_listed: vec![false; 1 << new],
        best: vec![None; 1 << new],
    };
    if links.problem.topology.through_hub() {
        rings.through([&[links.hub()], &held[..]].concat())?;
    } else {
        for turn in 0..held.len().max(1) {
            let order = [&held[turn..], &held[..turn]].concat();
            (0..new).try_for_each(|gateway| rings.through([&[gateway], &order[..]].concat()))?;
            if !order.is_empty() {
                rings.through(order)?;
            }
        }
    }
    Ok(rings.best.into_iter().map(|best| Some(best?.1)).collect())
}

struct Rings<'a> {
    links: &'a Links<'a>,
    stop: &'a dyn Fn() -> bool,
    /// By set of new sites.
    loads: Vec<Load>,
    /// The sets that may join the held sites.
    allowed: Vec<usize>,
    /// The hub or the gateway, and then the held sites in their order.
    stops: Vec<usize>,
    /// By stop, the load of the stops up to it, without the first.
    passed: Vec<Load>,
    labels: Labels,
    /// The paths from the first stop, by the set of new sites on the way, the last stop passed, and
    /// where they end: at a new site, or with the index after those at that stop.
    fronts: Vec<Front>,
    is_listed: Vec<bool>,
    best: Vec<Option<((Cost, Length), DraftGroup)>>,
}

impl Rings<'_> {
    /// Tries the rings that pass these stops in order.
    fn through(&mut self, stops: Vec<usize>) -> Result<(), Unfinished> {
        let links = self.links;
        self.passed = vec![Load::ZERO];
        for (index, &stop) in stops[1..].iter().enumerate() {
            self.passed.push(self.passed[index] + links.demand(stop));
        }
        let gateway = if stops[0] < links.new { 1 << stops[0] } else { 0 };
        let held = self.passed[stops.len() - 1];
        self.stops = stops;
        // Rings that the thinnest cable serves share one recursion.
        let thinnest = links.problem.prices.catalogue()[0].capacity;
        let class = |set: usize| (self.loads[set] + held).max(thinnest);
        let with_gateway = self.allowed.iter().filter(|&&set| set & gateway == gateway);
        let mut targets: Vec<_> =
            with_gateway.map(|set| (class(set ^ gateway), set ^ gateway)).collect();
        targets.sort_unstable();
        for alike in targets.chunk_by(|a, b| a.0 == b.0) {
            self.labels.clear();
            for (index, set) in self.subsets_of(alike).into_iter().enumerate() {
                check(index, self.stop)?;
                self.find_paths(set, alike[0].0)?;
            }
            for &(_, set) in alike {
                let front = self.close(set)?;
                if let Some(label) = self.labels.cheapest(front) {
                    self.offer(set | gateway, label);
                }
            }
        }
        Ok(())
    }

    /// The subsets of all `targets`, in ascending order.
    fn subsets_of(&mut self, targets: &[(Load, usize)]) -> Vec<usize> {
        let (mut sets, mut open) = (Vec::new(), Vec::from_iter(targets.iter().map(|it| it.1)));
        while let Some(set) = open.pop() {
            if !std::mem::replace(&mut self.is_listed[set], true) {
                sets.push(set);
                open.extend(members(set).map(|site| set ^ 1 << site));
            }
        }
        sets.iter().for_each(|&set| self.is_listed[set] = false);
        sets.sort_unstable();
        sets
    }

    #[inline]
    fn at(&self, set: usize, stop: usize, end: usize) -> usize {
        (set * self.stops.len() + stop) * (self.links.new + 1) + end
    }

    /// The paths through `set` that are part of a ring with the load `around`.
    fn find_paths(&mut self, set: usize, around: Load) -> Result<(), Unfinished> {
        for stop in 0..self.stops.len() {
            for end in members(set) {
                let index = self.at(set, stop, end);
                self.fronts[index] = self.step(set ^ 1 << end, stop, end, around)?;
            }
            let index = self.at(set, stop, self.links.new);
            self.fronts[index] = match stop {
                0 if set == 0 => Front::WITHOUT_LINKS,
                0 => Front::default(),
                _ => self.step(set, stop - 1, self.stops[stop], around)?,
            };
        }
        Ok(())
    }

    /// The paths through `set` and up to `stop`, each with a link to the place `to`.
    #[inline]
    fn step(
        &mut self,
        set: usize,
        stop: usize,
        to: usize,
        around: Load,
    ) -> Result<Front, Unfinished> {
        let (links, before) = (self.links, self.loads[set] + self.passed[stop]);
        let (cable, first) = (links.cable(before.max(around - before)), self.at(set, stop, 0));
        for end in members(set) {
            self.labels.extend(self.fronts[first + end], links.link(end, to, cable));
        }
        self.labels.extend(self.fronts[first + links.new], links.link(self.stops[stop], to, cable));
        self.labels.close()
    }

    /// The whole groups: paths through `set` and all stops, back to the first, and with any spoke.
    fn close(&mut self, set: usize) -> Result<Front, Unfinished> {
        let (links, first, last) = (self.links, self.stops[0], self.stops.len() - 1);
        let around = self.loads[set] + self.passed[last];
        let is_chain = links.ends.second_hub().is_some();
        let ring = match set.count_ones() as usize + last {
            0 => Front::WITHOUT_LINKS,
            1 if is_chain && links.problem.lone_spokes() == 1 => Front::default(),
            _ if is_chain => self.step(set, last, links.last_hub(), around)?,
            1 => {
                let end = members(set).next();
                let path = self.fronts[self.at(set, last, end.unwrap_or(links.new))];
                if first == links.hub() && links.problem.lone_spokes() == 1 {
                    return Ok(path);
                }
                self.labels
                    .extend(path, links.twin(end.unwrap_or(self.stops[last]), first, around));
                self.labels.close()?
            }
            _ => self.step(set, last, first, around)?,
        };
        if first == links.hub() {
            return Ok(ring);
        }
        let cable = links.cable(around + links.demand(first));
        self.labels.extend(ring, links.link(links.hub(), first, cable));
        self.labels.close()
    }

    fn offer(&mut self, set: usize, label: Label) {
        let (links, rank) = (self.links, (label.cost, label.length));
        if self.best[set].as_ref().is_some_and(|best| best.0 <= rank) {
            return;
        }
        let first = self.stops[0];
        let ends = self.labels.links(label).into_iter().rev().map(|(_, to)| to);
        let order = [first].into_iter().chain(ends.filter(|&place| place != first));
        let sites = order.filter(|&place| place < links.hub()).map(|place| links.nodes[place]);
        let ring = DraftGroup::chain(links.problem, links.ends, sites.collect());
        debug_assert_eq!(ring.cost(links.problem), label.cost + links.problem.group_cost);
        self.best[set] = Some((rank, ring));
    }
}
