//! The order in which links get their way: short ones first, then rip-up and reroute.

use super::lanes::Wire;
use super::search::{Ban, Scene};
use super::sketch::Sketch;
use super::triangulation::{next, previous};
use crate::budget::Budget;
use crate::geometry::vector::pieces;
use crate::geometry::{Meeting, Point, meet};
use crate::model::Node;

/// A detour of less than this share of a link's length is not worth a second try.
const MIN_DETOUR: f64 = 1e-3;
/// A detour round more wires than this is not tried the other way about.
const MAX_BLOCKERS: usize = 4;
/// The most wires that make way for a link that has none.
const MAX_RIPPED: usize = 200;
/// So many links without a way get a second try even when the time is up.
const LATE_REPAIRS: usize = 8;
/// Then fewer wires make way for each.
const LATE_RIPPED: usize = 20;

/// A link to lay.
#[derive(Clone)]
pub(super) struct Request {
    pub ends: [Node; 2],
    /// The price of a unit of its length.
    pub rate: f64,
    pub bans: Vec<Ban>,
}

pub(super) struct RipUp<'a> {
    /// A wire has the index of its request.
    pub sketch: Sketch<'a>,
    pub requests: Vec<Request>,
    /// The same ground without wires.
    pub empty: Scene<'a>,
}

impl RipUp<'_> {
    /// Gives a link the shortest way that is left, if there is one.
    pub fn route(&mut self, link: usize) {
        if let Some(wire) = self.find(link, f64::INFINITY) {
            self.sketch.put(link, wire);
        }
    }

    /// Lets each of `links` that has no way go before those that block it.
    pub fn repair(&mut self, links: &[usize], budget: &Budget) {
        let mut tries = 0;
        let missing =
            |this: &Self| links.iter().filter(|&&it| this.sketch.wires[it].is_none()).count();
        // A round that only passes the failure on to other links may let the next one succeed.
        let mut idle_rounds = 0;
        while idle_rounds < 3 && missing(self) > 0 {
            let before = missing(self);
            let waiting = links.iter().copied().filter(|&it| self.sketch.wires[it].is_none());
            for link in waiting.collect::<Vec<_>>() {
                tries += 1;
                if tries > LATE_REPAIRS && budget.spent() {
                    return;
                }
                self.route(link);
                if self.sketch.wires[link].is_none() {
                    let most = if budget.spent() { LATE_RIPPED } else { MAX_RIPPED };
                    self.make_way(link, most, usize::from(idle_rounds > 0));
                }
            }
            idle_rounds += usize::from(missing(self) >= before);
        }
    }

    /// Lets each of `links` that takes a detour go first, where that is cheaper for all.
    pub fn shorten(&mut self, links: &[usize], budget: &Budget) {
        let (mut detours, mut has_moved) = (Vec::new(), false);
        for &link in links {
            let Some(wire) = self.sketch.wires[link].as_ref().filter(|it| !it.bends.is_empty())
            else {
                continue;
            };
            if budget.spent() {
                return;
            }
            let Request { ends, bans, .. } = &self.requests[link];
            let alone = self.empty.between(*ends, bans, wire.length * (1.0 - MIN_DETOUR));
            let Some(alone) = alone else { continue };
            let blockers = self.blockers(link, &alone, true, MAX_BLOCKERS + 1);
            has_moved |= blockers.len() <= MAX_BLOCKERS && self.go_first(link, &blockers, 0);
            detours.push(link);
        }
        // What a link went round may be gone.
        for link in detours.into_iter().take_while(|_| has_moved && !budget.spent()) {
            self.go_first(link, &[], 0);
        }
    }

    fn find(&self, link: usize, limit: f64) -> Option<Wire> {
        self.sketch.scene().between(self.requests[link].ends, &self.requests[link].bans, limit)
    }

    /// Rips up the wires that cross the way that `link` would take alone, or else all near it.
    fn make_way(&mut self, link: usize, most: usize, may_fail: usize) {
        let Request { ends, bans, .. } = &self.requests[link];
        let Some(alone) = self.empty.between(*ends, bans, f64::INFINITY) else { return };
        let [crossing, near] =
            [true, false].map(|crossing| self.blockers(link, &alone, crossing, most));
        let _ = self.go_first(link, &crossing, 0)
            || (near != crossing && self.go_first(link, &near, 0))
            || (may_fail > 0 && self.go_first(link, &near, may_fail));
    }

    /// The wires in the triangles of `alone`, shortest first; with `crossing`, those that meet it.
    fn blockers(&self, link: usize, alone: &Wire, crossing: bool, most: usize) -> Vec<usize> {
        let Scene { triangulation, lanes, .. } = self.sketch.scene();
        let entries = alone.portals.iter().map(|portal| portal.edge).chain(alone.along);
        let start = alone.portals.first().map(|portal| triangulation.twin(portal.edge));
        let edges = entries.chain(start).flat_map(|edge| [edge, next(edge), previous(edge)]);
        let mut ids: Vec<usize> = edges.flat_map(|edge| lanes.wires(triangulation, edge)).collect();
        ids.sort_unstable();
        ids.dedup();
        let outline = |wire: &Wire| -> Vec<Point> {
            let [start, end] = wire.ends.map(|vertex| triangulation.points[vertex]);
            [start].into_iter().chain(wire.bends.iter().map(|bend| bend.2)).chain([end]).collect()
        };
        let own = outline(alone);
        let crosses = |wire: &Wire| {
            pieces(&outline(wire)).any(|a| pieces(&own).any(|b| meet(a, b) == Meeting::Cross))
        };
        let wire = |id: usize| self.sketch.wires[id].as_ref();
        let blocks = |&id: &usize| id != link && (!crossing || wire(id).is_some_and(crosses));
        let mut ids: Vec<usize> = ids.into_iter().filter(blocks).take(most).collect();
        ids.sort_by_key(|&id| wire(id).map(|wire| wire.length.to_bits()));
        ids
    }

    /// Routes `link` and then `blockers` anew, and undoes that unless it gains. If `link` had no
    /// way, it gains unless more than `may_fail` of the others lose theirs.
    fn go_first(&mut self, link: usize, blockers: &[usize], mut may_fail: usize) -> bool {
        let order: Vec<usize> = [link].into_iter().chain(blockers.iter().copied()).collect();
        let before: Vec<Option<Wire>> = order.iter().map(|&id| self.sketch.take(id)).collect();
        let mut gain = 0.0;
        let mut gains = true;
        for (&id, old) in order.iter().zip(&before) {
            let (rate, old) = (self.requests[id].rate, old.as_ref().map(|wire| wire.length));
            let limit = match (&before[0], old) {
                (Some(_), Some(old)) => old * (1.0 - 1e-9) + gain / rate,
                _ => f64::INFINITY,
            };
            match self.find(id, limit) {
                Some(wire) => {
                    gain += rate * (old.unwrap_or(0.0) - wire.length);
                    self.sketch.put(id, wire);
                }
                None if may_fail > 0 && id != link => may_fail -= 1,
                None => {
                    gains = false;
                    break;
                }
            }
        }
        if !gains {
            order.iter().for_each(|&id| drop(self.sketch.take(id)));
            for (&id, wire) in order.iter().zip(before).rev() {
                wire.into_iter().for_each(|wire| self.sketch.put(id, wire));
            }
        }
        gains
    }
}
