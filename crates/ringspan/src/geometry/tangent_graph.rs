//! Shortest paths among fixed places, on the graph of the tangents between corners.
//!
//! A length is the least sum of its legs, added from the source on. So it is the same to the last
//! bit whatever the limit, the other goals and the order of the search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashSet;

use super::free_space::FreeSpace;
use super::predicates::{Point, gap, orient};
use super::sight::{Bend, Goal, Horizon, Sight};
use super::surface::Surface;
use super::winding::NONE;

/// Pruning leaves this share of a length for rounding.
const MARGIN: f64 = 1e-11;
/// The first detour that a search for one goal allows, as a share of the straight line,
const FIRST_DETOUR: f64 = 0.03;
/// and the factor by which it grows until the goal is reached.
const DETOUR_GROWTH: f64 = 6.0;
/// The size of the graph is estimated from this many bends.
const SAMPLE: usize = 256;

#[derive(Debug)]
pub(super) struct Place {
    pub at: Point,
    /// The same number for places that a path joins.
    pub part: u32,
    pub has_one_side: bool,
    lifted: [f64; 3],
    pub triangles: Box<[u32]>,
}

/// Straight lines to bends or to places, shortest first.
#[derive(Debug)]
struct Legs {
    lengths: Box<[f64]>,
    ends: Box<[u32]>,
}

impl Legs {
    fn new(ends: &[u32], length: impl Fn(u32) -> f64) -> Self {
        let mut legs: Vec<(u64, u32)> = ends.iter().map(|&it| (length(it).to_bits(), it)).collect();
        legs.sort_unstable();
        legs.dedup();
        let lengths = legs.iter().map(|leg| f64::from_bits(leg.0)).collect();
        Self { lengths, ends: legs.iter().map(|leg| leg.1).collect() }
    }

    /// Each end with the length of a path that goes on to it from `reached`, up to `limit`.
    #[inline]
    fn after(&self, reached: f64, limit: f64) -> impl Iterator<Item = (f64, u32)> {
        let lengths = self.lengths.iter().map(move |length| reached + length);
        lengths.take_while(move |&length| length <= limit).zip(self.ends.iter().copied())
    }

    fn has(&self, end: u32, length: f64) -> bool {
        let first = self.lengths.partition_point(|&other| other < length);
        let count = self.lengths[first..].iter().take_while(|&&other| other == length).count();
        self.ends[first..first + count].contains(&end)
    }
}

/// Where a path can go from a bend or a place.
#[derive(Debug)]
struct Onwards {
    bends: Legs,
    places: Legs,
}

/// The shortest paths known to some bends or places.
#[derive(Debug, Default)]
struct Labels {
    lengths: Vec<f64>,
    /// The bend before each, or [`NONE`] for the source.
    parents: Vec<Bend>,
    reached: Vec<u32>,
}

impl Labels {
    fn reset(&mut self, size: usize) {
        self.reached.drain(..).for_each(|index| self.lengths[index as usize] = f64::INFINITY);
        self.lengths.resize(size, f64::INFINITY);
        self.parents.resize(size, NONE);
    }

    /// Whether the path is shorter than any before it.
    #[inline]
    fn offer(&mut self, index: u32, length: f64, parent: Bend) -> bool {
        let known = &mut self.lengths[index as usize];
        let is_shorter = length < *known;
        if is_shorter {
            if std::mem::replace(known, length) == f64::INFINITY {
                self.reached.push(index);
            }
            self.parents[index as usize] = parent;
        }
        is_shorter
    }
}

/// Memory that one search after another uses.
#[derive(Debug, Default)]
struct Scratch {
    bends: Labels,
    places: Labels,
    /// The bits of an estimate, which order as it does, and a bend.
    queue: BinaryHeap<Reverse<(u64, Bend)>>,
}

#[derive(Debug)]
pub(super) struct TangentGraph {
    pub space: Arc<FreeSpace>,
    pub places: Vec<Place>,
    surface: Box<dyn Surface>,
    /// A length in the plane, times this, is below the true one.
    shrink: f64,
    /// By vertex of the mesh.
    lifted: Vec<[f64; 3]>,
    /// By triangle, the places in it.
    goals: Vec<Vec<Goal>>,
    /// By bend; each is found when a path first gets there.
    onwards: Vec<OnceLock<Onwards>>,
    scratches: Mutex<Vec<Scratch>>,
}

impl TangentGraph {
    /// All `points` are free, and the first are the `hubs`.
    pub fn new(
        space: Arc<FreeSpace>,
        surface: Box<dyn Surface>,
        points: impl Iterator<Item = Point>,
        hubs: usize,
    ) -> Self {
        let mesh = &space.mesh;
        let (mut places, mut goals) = (Vec::new(), vec![Vec::new(); mesh.parts.len()]);
        let mut served = FxHashSet::default();
        for (number, at) in (0..).zip(points) {
            // Where two borders touch, a site takes one side, or a group could pass through it. A
            // hub takes every side that belongs to the same piece of ground.
            let mut triangles = mesh.locate(at);
            let has_hub = |triangle: &u32| served.contains(&mesh.parts[*triangle as usize]);
            let first = triangles.iter().copied().find(has_hub).unwrap_or(triangles[0]);
            let part = mesh.parts[first as usize];
            let is_same_side = |it: u32| mesh.vertex_at(it, at) == mesh.vertex_at(first, at);
            let is_hub = places.len() < hubs;
            triangles.retain(|&it| is_same_side(it) || (is_hub && mesh.parts[it as usize] == part));
            let has_one_side = triangles.iter().all(|&it| is_same_side(it));
            served.extend(is_hub.then_some(part));
            triangles.iter().for_each(|&it| goals[it as usize].push(Goal { number, at }));
            let (lifted, triangles) = (surface.lift(at), triangles.into());
            places.push(Place { at, part, has_one_side, lifted, triangles });
        }
        Self {
            places,
            goals,
            shrink: 1.0 - surface.distortion() - MARGIN,
            lifted: mesh.vertices.iter().map(|vertex| surface.lift(vertex.at)).collect(),
            onwards: (0..2 * mesh.vertices.len()).map(|_| OnceLock::new()).collect(),
            scratches: Mutex::default(),
            surface,
            space,
        }
    }

    /// About how many legs the whole graph has, and how many triangles are looked into for them.
    pub fn estimate(&self) -> [f64; 2] {
        let corners = (0..).zip(&self.space.mesh.vertices).filter(|(_, vertex)| vertex.is_corner);
        let corners: Vec<u32> = corners.map(|(index, _)| index).collect();
        let stride = corners.len().div_ceil(SAMPLE).max(1);
        let sample = corners.iter().step_by(stride).zip([0, 1].into_iter().cycle());
        let sights = sample.map(|(corner, way)| self.sight(0..NONE).beyond(2 * corner + way));
        let sum = sights.fold([0; 2], |[legs, work], sight| {
            [legs + sight.bends.len() + sight.goals.len(), work + sight.work]
        });
        sum.map(|sum| (2 * stride * sum) as f64)
    }

    /// The straight line between two places.
    pub fn straight(&self, a: usize, b: usize) -> f64 {
        self.surface.length(self.places[a].lifted, self.places[b].lifted)
    }

    /// The length of the shortest path between two places of one part.
    pub fn length(&self, from: usize, to: usize) -> f64 {
        self.with_scratch(|scratch| self.find(scratch, from, to))
    }

    /// That path, with its ends and the corners where it bends.
    pub fn path(&self, from: usize, to: usize) -> Vec<Point> {
        let mut path = vec![self.places[to].at];
        let mut extend = |at: Point| {
            if matches!(path[..], [.., before, last] if orient(before, last, at) == 0.0) {
                path.pop();
            }
            path.push(at);
        };
        self.with_scratch(|scratch| {
            self.find(scratch, from, to);
            let mut bend = scratch.places.parents[to];
            while bend != NONE {
                extend(self.point(bend));
                bend = scratch.bends.parents[bend as usize];
            }
        });
        extend(self.places[from].at);
        path.reverse();
        path
    }

    /// Each later place that lies within `limit` of `from`, with its distance: Dijkstra's method.
    pub fn lengths_within(&self, from: usize, limit: f64) -> Vec<(u32, f64)> {
        let horizon = Horizon { focus: self.places[from].at, length: 2.0 * limit / self.shrink };
        let first = self.onwards_from_place(from, from as u32 + 1..NONE, horizon);
        self.with_scratch(|scratch| {
            self.search(
                scratch,
                &first,
                limit,
                |_| 0.0,
                |places, bend, reached, legs| {
                    for (length, place) in legs.after(reached, limit) {
                        places.offer(place, length, bend);
                    }
                    limit
                },
            );
            let Labels { lengths, reached, .. } = &scratch.places;
            let later = reached.iter().filter(|&&place| place as usize > from);
            later.map(|&place| (place, lengths[place as usize])).collect()
        })
    }

    /// A*, within ever wider ellipses, since most of the work is looking round the source.
    fn find(&self, scratch: &mut Scratch, from: usize, to: usize) -> f64 {
        let (goal, number, straight) = (&self.places[to], to as u32, self.straight(from, to));
        let mut detour = FIRST_DETOUR * straight;
        loop {
            let is_limited = detour < 1e3 * straight;
            let limit = if is_limited { straight + detour } else { f64::INFINITY };
            let horizon = Horizon { focus: goal.at, length: limit / self.shrink };
            let first = self.onwards_from_place(from, number..number + 1, horizon);
            let rest = |bend| self.shrink * gap(self.point(bend), goal.at);
            self.search(scratch, &first, limit, rest, |places, bend, reached, legs| {
                let here = self.lifted.get(bend as usize / 2).unwrap_or(&self.places[from].lifted);
                let leg = self.surface.length(*here, goal.lifted);
                if legs.has(number, leg) {
                    places.offer(number, reached + leg, bend);
                }
                limit.min(places.lengths[to])
            });
            if scratch.places.lengths[to] <= limit {
                return scratch.places.lengths[to];
            }
            detour *= DETOUR_GROWTH;
        }
    }

    /// Visits the source and then the bends, in the order of their length plus their `rest`.
    /// `arrive` is given each with its length and its legs to places, and returns the limit anew.
    #[inline]
    fn search(
        &self,
        Scratch { bends, places, queue }: &mut Scratch,
        first: &Onwards,
        limit: f64,
        rest: impl Fn(Bend) -> f64,
        mut arrive: impl FnMut(&mut Labels, Bend, f64, &Legs) -> f64,
    ) {
        bends.reset(self.onwards.len());
        places.reset(self.places.len());
        queue.clear();
        let (mut here, mut reached, mut onwards) = (NONE, 0.0, first);
        loop {
            let limit = limit.min(arrive(places, here, reached, &onwards.places)) * (1.0 + MARGIN);
            for (length, bend) in onwards.bends.after(reached, limit) {
                if bends.offer(bend, length, here) && length + rest(bend) <= limit {
                    queue.push(Reverse(((length + rest(bend)).to_bits(), bend)));
                }
            }
            loop {
                let Some(Reverse((estimate, bend))) = queue.pop() else { return };
                (here, reached) = (bend, bends.lengths[bend as usize]);
                if f64::from_bits(estimate) > limit {
                    return;
                }
                // No shortest path goes round a corner that is nearer by the other way round.
                let is_nearer = reached <= bends.lengths[bend as usize ^ 1] * (1.0 + MARGIN);
                if is_nearer && estimate == (reached + rest(bend)).to_bits() {
                    break;
                }
            }
            onwards = self.onwards[here as usize].get_or_init(|| {
                self.measure(self.lifted[here as usize / 2], &self.sight(0..NONE).beyond(here))
            });
        }
    }

    fn sight(&self, wanted: Range<u32>) -> Sight<'_> {
        Sight::new(&self.space.mesh, &self.goals, wanted)
    }

    fn onwards_from_place(&self, place: usize, wanted: Range<u32>, horizon: Horizon) -> Onwards {
        let Place { at, lifted, ref triangles, .. } = self.places[place];
        self.measure(lifted, &self.sight(wanted).around(at, triangles, horizon))
    }

    fn measure(&self, eye: [f64; 3], sight: &Sight) -> Onwards {
        let length = |lifted| self.surface.length(eye, lifted);
        Onwards {
            bends: Legs::new(&sight.bends, |bend| length(self.lifted[bend as usize / 2])),
            places: Legs::new(&sight.goals, |place| length(self.places[place as usize].lifted)),
        }
    }

    #[inline]
    fn point(&self, bend: Bend) -> Point {
        self.space.mesh.vertices[bend as usize / 2].at
    }

    fn with_scratch<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let spare = || self.scratches.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = spare().pop().unwrap_or_default();
        let result = work(&mut scratch);
        spare().push(scratch);
        result
    }
}
