//! Cyclic and path exchanges of subtrees (Ahuja, Orlin and Sharma, 2001): a piece of one tree joins
//! a second, which makes room by passing a piece to a third, and so on.
//!
//! The improvement graph is never built. Its paths are extended breadth first along short links,
//! for as long as they meet Lin and Kernighan's gain criterion. Prices are those of cutting and
//! joining: a new spanning tree can only be shorter, but cables on other links are left out.

use std::marker::PhantomData;

use super::pieces::{NO_SPOKE, Part, Piece, Pieces};
use crate::model::{Length, Load};
use crate::params::params;
use crate::search::engine::{Penalties, Rng};
use crate::search::matrix::region::{Local, Region};
use crate::search::matrix::shape::Shape;
use crate::search::matrix::state::State;

params! { const PARAMS: CyclicExchangeParams {
    /// The most paths from one first piece. Many short searches find more than a few long ones.
    max_labels: usize = 30,
    /// A piece may be linked to this many neighbours of each of its sites.
    neighbours: usize = 20,
    /// A piece too heavy for the first tree counts this part of the penalty that it would pay there,
    /// since only spare capacity on the way could make up for it.
    look_ahead: f64 = 0.2,
}}

/// A path at whose end a piece has left its tree, and needs another.
#[derive(Clone, Copy)]
struct Label {
    piece: Piece,
    group: u32,
    /// The label whose piece took this one's room.
    previous: Option<u32>,
    /// A [`bit`] for each tree on the path.
    visited: u64,
    /// What the path has changed so far, but for the price of what is left of the first tree.
    cost: f64,
}

/// Trees that share a bit only lose some paths.
#[inline]
fn bit(group: u32) -> u64 {
    1 << (group % u64::BITS)
}

#[derive(Clone, Copy)]
struct Exchange {
    last: u32,
    /// The tree that takes the last piece, unless that gets a spoke of its own.
    host: Option<u32>,
}

#[derive(Default)]
pub(in crate::search::matrix) struct CyclicExchange {
    /// By group.
    pieces: Vec<Pieces>,
    /// The groups whose pieces are out of date.
    changed: Vec<u32>,
    /// By site, its place in the preorder of its tree.
    places: Vec<u32>,
    labels: Vec<Label>,
}

impl CyclicExchange {
    #[inline]
    pub fn note_change(&mut self, group: u32) {
        if (group as usize) < self.pieces.len() && !self.changed.contains(&group) {
            self.changed.push(group);
        }
    }

    /// Makes the cheapest exchange that it finds for some piece of the tree of `seed`, if that seems
    /// to cost less than `allowance`. Nothing may be pending in `state`.
    pub fn apply<S: Shape>(
        &mut self,
        state: &mut State<S>,
        seed: Local,
        penalties: &Penalties,
        allowance: f64,
        rng: &mut Rng,
    ) -> bool {
        self.update(state);
        let group = state.group_of[seed as usize];
        let movable = &self.pieces[group as usize].movable;
        // Light pieces are quicker to place, and more often find room.
        let choice = rng.below(movable.len()).min(rng.below(movable.len()));
        let Some(&piece) = movable.get(choice) else { return false };
        let pricing = Pricing::<S> { region: state.region, penalties, shape: PhantomData };
        let found = self.search(state, &pricing, group, piece, allowance);
        found.inspect(|&exchange| self.make(state, exchange)).is_some()
    }

    fn update<S>(&mut self, state: &State<S>) {
        self.changed.extend(self.pieces.len() as u32..state.groups.len() as u32);
        self.pieces.resize_with(state.groups.len(), Pieces::default);
        self.places.resize(state.region.nodes.len(), 0);
        for index in self.changed.drain(..) {
            let group = &state.groups[index as usize];
            if !group.sites.is_empty() {
                self.pieces[index as usize].update(state.region, group, &mut self.places);
            }
        }
    }

    fn search<S: Shape>(
        &mut self,
        state: &State<S>,
        pricing: &Pricing<S>,
        first: u32,
        start: Piece,
        allowance: f64,
    ) -> Option<Exchange> {
        let Self { pieces, places, labels, .. } = self;
        let (region, home) = (state.region, &pieces[first as usize]);
        let (left, group_cost) = (home.without(&start), region.group_cost.0 as f64);
        // Unless the path returns to it, the first tree stays as it is left, or is gone.
        let (kept_spoke, unclosed) = match left.stats.sites {
            0 => (-group_cost, -group_cost),
            _ => (pricing.spoke(home.whole), pricing.group(left)),
        };
        // The spoke is set aside, so that the gain so far is what the cut has saved.
        let cost = kept_spoke - pricing.group(home.whole) - f64::from(start.cut_cost);
        labels.clear();
        labels.push(Label {
            piece: start,
            group: first,
            previous: None,
            visited: bit(first),
            cost,
        });
        let (mut best, mut to_beat, mut last) = (None, allowance + kept_spoke, 0);
        while let Some(&label) = labels.get(last as usize) {
            let (carried, hub) = (label.piece.part, state.groups[label.group as usize].hub);
            let mut offer = |cost: f64, host: Option<u32>| {
                if cost < to_beat {
                    (to_beat, best) = (cost, Some(Exchange { last, host }));
                }
            };
            if state.ports[hub as usize] > 0 && (last > 0 || left.stats.sites > 0) {
                offer(label.cost + unclosed + group_cost + pricing.group(carried), None);
            }
            let cable = pricing.cable(carried.stats.load);
            let longest = ((allowance - label.cost) / cable) as i32;
            for &site in pieces[label.group as usize].sites(&label.piece) {
                let row = region.row(site);
                let near = region.neighbours(site).iter().skip(1).take(PARAMS.neighbours);
                for &other in near.take_while(|&&other| row[other as usize] <= longest) {
                    let (index, place) = (state.group_of[other as usize], places[other as usize]);
                    let is_visited = label.visited & bit(index) != 0;
                    if is_visited && (index != first || last == 0 || home.holds(&start, place)) {
                        continue;
                    }
                    let has_same_hub = state.groups[index as usize].hub == hub;
                    let spoke = if has_same_hub { carried.spoke } else { NO_SPOKE };
                    let with = |it: Part| it.joined(row[other as usize], Part { spoke, ..carried });
                    let linked = label.cost + pricing.link(site, other.into(), cable);
                    if is_visited {
                        offer(linked + pricing.group(with(left)), Some(first));
                        continue;
                    }
                    let host = &pieces[index as usize];
                    let linked = linked - pricing.group(host.whole);
                    offer(linked + pricing.group(with(host.whole)) + unclosed, Some(index));
                    for piece in &host.movable {
                        let at_home = pricing.overload(left.stats.load + piece.part.stats.load);
                        let ahead = PARAMS.look_ahead * at_home;
                        if labels.len() >= PARAMS.max_labels || ahead > allowance - label.cost {
                            break;
                        }
                        let cost = linked + pricing.group(with(host.without(piece)));
                        if (cost + ahead <= allowance) & !host.holds(piece, place) {
                            labels.push(Label {
                                piece: *piece,
                                group: index,
                                previous: Some(last),
                                visited: label.visited | bit(index),
                                cost: cost - f64::from(piece.cut_cost),
                            });
                        }
                    }
                }
            }
            last += 1;
        }
        best
    }

    fn make<S: Shape>(&self, state: &mut State<S>, Exchange { last, mut host }: Exchange) {
        let label = |index: u32| &self.labels[index as usize];
        let path = std::iter::successors(Some(label(last)), |it| it.previous.map(label));
        let path = path.map(|it| (it.group, self.pieces[it.group as usize].sites(&it.piece)));
        path.clone().for_each(|(group, sites)| state.remove(group, sites));
        for (group, sites) in path {
            let (index, sites) = match host.replace(group) {
                Some(index) => (index, sites),
                None => {
                    state.open(state.groups[group as usize].hubs(), sites[0]);
                    (state.group_of[sites[0] as usize], &sites[1..])
                }
            };
            state.touch(index);
            state.groups[index as usize].sites.extend(sites);
            state.rebuild(index);
        }
    }
}

struct Pricing<'a, S> {
    region: &'a Region<'a>,
    penalties: &'a Penalties,
    shape: PhantomData<S>,
}

impl<S: Shape> Pricing<'_, S> {
    #[inline]
    fn cable(&self, load: Load) -> f64 {
        if S::IS_PRICED { self.region.prices.cable(load) } else { 1.0 }
    }

    #[inline]
    fn link(&self, a: Local, b: Local, cable: f64) -> f64 {
        match S::IS_PRICED {
            true => self.region.link_cost(a, b, cable),
            false => self.region.length(a, b).into(),
        }
    }

    /// As if it had to be dug.
    #[inline]
    fn spoke(&self, part: Part) -> f64 {
        let digging = if S::IS_PRICED { self.region.problem.prices.new_link.0 } else { 0.0 };
        f64::from(part.spoke) * (self.cable(part.stats.load) + digging)
    }

    #[inline]
    fn overload(&self, load: Load) -> f64 {
        self.penalties.load.weight * (load - self.region.limits.max.load).0.max(0) as f64
    }

    /// The spoke and the penalties of `part` as a group.
    #[inline]
    fn group(&self, part: Part) -> f64 {
        if !self.region.limits_more_than_load {
            return self.spoke(part) + self.overload(part.stats.load);
        }
        let stats = part.stats.with_length(part.stats.length + Length(part.spoke.into()));
        self.spoke(part) + self.penalties.price(self.region.limits.excess(stats))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Cost, DraftGroup, GroupStats, Problem};
    use crate::search::engine::PenaltyMultipliers;
    use crate::search::matrix::fixtures::{on_plane, scattered_among, sites_of};
    use crate::search::matrix::shape::Tree;
    use crate::{Instance, Rules, Topology};

    /// Makes exchanges that promise a saving, from trees of `size` sites in the instance's order.
    /// Returns the trees, and the most that one exchange changed.
    fn descend(instance: &Instance, rules: Rules, size: usize) -> (Vec<Vec<usize>>, usize) {
        let problem = Problem::new(instance, &Rules { topology: Topology::Tree, ..rules }).unwrap();
        let (sites, hubs) = (Vec::from_iter(problem.sites()), problem.hubs().cycle());
        let tree = |(sites, hub): (&[_], _)| DraftGroup::in_order(&problem, hub, sites.to_vec());
        let drafts: Vec<_> = sites.chunks(size).zip(hubs).map(tree).collect();
        let region = Region::new(&problem, &drafts, &vec![false; problem.nodes().len()]);
        let mut state = State::<Tree>::new(&region, &drafts, &|_| 1);
        let total = state.groups.iter().fold(GroupStats::ZERO, |sum, it| sum + it.stats());
        let penalties = Penalties::new(PenaltyMultipliers::INITIAL, state.score.cost, total);
        let (mut exchange, rng, mut widest) = (CyclicExchange::default(), &mut Rng::new(1), 0);
        for &seed in region.movable.iter().cycle().take(600) {
            if exchange.apply(&mut state, seed, &penalties, -100.0, rng) {
                let (before, after) = (state.score, state.pending_score());
                let Cost(change) = after.cost - before.cost;
                assert!(change as f64 + penalties.price(after.excess - before.excess) < 0.0);
                assert!(state.ports.iter().all(|&free| free >= 0));
                widest = widest.max(state.touched.len());
                state.changed().for_each(|(index, _)| exchange.note_change(index));
                state.commit(after);
            }
        }
        let mut trees: Vec<Vec<_>> =
            sites_of(&state).iter().map(|it| region.global(it).collect()).collect();
        trees.iter_mut().for_each(|tree| tree.sort_unstable());
        trees.sort();
        (trees, widest)
    }

    #[test]
    fn passes_sites_round_three_full_trees() {
        // Each tree has a site by the hub, and one beyond the first site of the next tree.
        let near = [(10.0, 0.0), (-5.0, 9.0), (-5.0, -9.0)];
        let tree = |at: usize| [near[at], (1.5 * near[(at + 1) % 3].0, 1.5 * near[(at + 1) % 3].1)];
        let points = [(0.0, 0.0)].into_iter().chain((0..3).flat_map(tree));
        let instance = on_plane(1, points.map(|(x, y)| (x, y, 1.0)));
        let rules = Rules { capacity: Some(2.0), group_cost: 30.0, ..Rules::default() };
        assert_eq!(descend(&instance, rules, 2), (vec![vec![1, 6], vec![2, 3], vec![4, 5]], 3));
    }

    #[test]
    fn a_promised_saving_is_made_under_each_limit() {
        let plain = Rules { capacity: Some(40.0), group_cost: 50.0, ..Rules::default() };
        let limited = Rules { max_sites: Some(7), max_length: Some(1500.0), ..plain.clone() };
        for (hubs, rules) in [(1, plain), (3, limited)] {
            let (trees, widest) = descend(&scattered_among(hubs, 60), rules, 6);
            assert!(widest >= 3 && trees.concat().len() == 60);
        }
    }
}
