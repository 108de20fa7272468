//! Pulls a wire taut round its discs, and draws it as tangents and arcs.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use super::discs::{Corridor, Disc};
use super::lanes::Wire;
use super::margins::Margins;
use crate::geometry::vector::{cross, distance_to, dot, left_of, minus, moved};
use crate::geometry::{Point, Segment, gap, orient, projection};

/// A turn below this angle may be rounding, so its sign does not count.
const SLIGHT_TURN: f64 = 1e-6;

/// The straight piece from one disc to the next.
#[derive(Clone, Copy)]
struct Tangent {
    ends: Segment,
    direction: Point,
}

struct RubberBand<'a> {
    corridor: &'a Corridor,
    /// The discs that it touches, in order.
    contacts: Vec<usize>,
}

/// The shortest path through `corridor`, or else a point where its discs leave no way.
pub(super) fn draw(
    corridor: &Corridor,
    wire: &Wire,
    margins: &Margins,
) -> Result<Vec<Point>, Point> {
    if corridor.discs.is_empty() {
        return Ok(corridor.ends.to_vec());
    }
    let bends = wire.bends.iter().map(|&(at, side, _)| corridor.portals[at][side as usize]);
    let mut band = RubberBand { corridor, contacts: bends.collect() };
    band.contacts.dedup();
    band.tighten()?;
    band.points(margins)
}

impl RubberBand<'_> {
    /// Lets go of each disc that pulls, and takes up each that is cut, until none is left.
    fn tighten(&mut self) -> Result<(), Point> {
        let mut piece = 0;
        for _ in 0..20 * (self.corridor.discs.len() + 2) {
            let (from, to) = (self.before(piece), self.contacts.get(piece).copied());
            let Some(tangent) = self.tangent(from, to) else {
                let Some([a, b]) = from.zip(to).map(|(a, b)| [a, b].map(|it| self.disc(it))) else {
                    return Err(self.centre(from.or(to)));
                };
                if a.side != b.side {
                    return Err(moved(a.centre, minus(b.centre, a.centre), 0.5));
                }
                // One disc lies inside the other.
                self.contacts.remove(if a.radius < b.radius { piece - 1 } else { piece });
                piece = piece.saturating_sub(2);
                continue;
            };
            if piece > 0 && self.pulls(piece - 1, tangent) {
                self.contacts.remove(piece - 1);
                piece -= 1;
            } else if let Some(cut) = self.deepest_cut(from, to, tangent) {
                self.contacts.insert(piece, cut);
            } else if piece == self.contacts.len() {
                return Ok(());
            } else {
                piece += 1;
            }
        }
        Err(self.centre(self.before(piece)))
    }

    fn disc(&self, index: usize) -> &Disc {
        &self.corridor.discs[index]
    }

    fn centre(&self, disc: Option<usize>) -> Point {
        disc.map_or(self.corridor.ends[0], |disc| self.disc(disc).centre)
    }

    /// The disc at which a piece starts, unless it is the first.
    fn before(&self, piece: usize) -> Option<usize> {
        piece.checked_sub(1).map(|at| self.contacts[at])
    }

    /// In place of a disc stands that end of the wire.
    fn tangent(&self, from: Option<usize>, to: Option<usize>) -> Option<Tangent> {
        let circle = |disc: Option<usize>, end: Point| match disc.map(|it| self.disc(it)) {
            Some(disc) => (disc.centre, disc.side.sign() * disc.radius),
            None => (end, 0.0),
        };
        let [start, end] = self.corridor.ends;
        let ((a, a_radius), (b, b_radius)) = (circle(from, start), circle(to, end));
        let (step, shift) = (minus(b, a), b_radius - a_radius);
        let square = dot(step, step);
        if square <= shift * shift {
            return None;
        }
        let length = (square - shift * shift).sqrt();
        let direction =
            moved(step.map(|it| it * length), left_of(step), -shift).map(|it| it / square);
        let normal = left_of(direction);
        Some(Tangent {
            ends: [moved(a, normal, -a_radius), moved(b, normal, -b_radius)],
            direction,
        })
    }

    /// The angle by which the band wraps a disc; a little over a half turn at most.
    fn wrap(&self, disc: usize, arriving: Tangent, leaving: Tangent) -> f64 {
        let sine = self.disc(disc).side.sign() * cross(arriving.direction, leaving.direction);
        let angle = libm::atan2(sine, dot(arriving.direction, leaving.direction));
        if angle < -FRAC_PI_2 { angle + TAU } else { angle }
    }

    /// Whether the band would be shorter without this contact, and still miss its disc.
    fn pulls(&self, at: usize, leaving: Tangent) -> bool {
        let (from, disc, to) = (self.before(at), self.contacts[at], self.contacts.get(at + 1));
        let Some(arriving) = self.tangent(from, Some(disc)) else { return false };
        let angle = self.wrap(disc, arriving, leaving);
        if angle >= FRAC_PI_4 {
            return false;
        }
        let shortcut = self.tangent(from, to.copied());
        angle < -SLIGHT_TURN || shortcut.is_some_and(|it| depth(self.disc(disc), it, true) <= 0.0)
    }

    fn deepest_cut(
        &self,
        from: Option<usize>,
        to: Option<usize>,
        tangent: Tangent,
    ) -> Option<usize> {
        let Corridor { discs, portals, outlying, .. } = self.corridor;
        let last = portals.len().saturating_sub(1);
        let spans = [
            from.map_or(0..=0, |it| discs[it].span.clone()),
            to.map_or(last..=last, |it| discs[it].span.clone()),
        ];
        let first = *spans[0].start().min(spans[1].start());
        let last = *spans[0].end().max(spans[1].end());
        let mut deepest = (0.0, None);
        let mut consider = |disc: usize, is_beside: bool| {
            let depth = depth(&discs[disc], tangent, is_beside);
            if depth > deepest.0 && !self.touches(disc, [from, to]) {
                deepest = (depth, Some(disc));
            }
        };
        for pair in portals.get(first..=last).unwrap_or_default() {
            // A portal that the piece would pass backwards belongs to the other leg of a turn.
            let across = minus(discs[pair[0]].centre, discs[pair[1]].centre);
            pair.iter().for_each(|&disc| consider(disc, cross(tangent.direction, across) > 0.0));
        }
        let push = [from, to].into_iter().flatten().map(|it| discs[it].radius).fold(0.0, f64::max);
        for (index, disc) in discs.iter().enumerate().skip(*outlying) {
            if *disc.span.start() <= last + 1 && first <= disc.span.end() + 1 {
                consider(
                    index,
                    portals.is_empty() || distance_to(tangent.ends, disc.centre) <= push,
                );
            }
        }
        deepest.1
    }

    /// Whether the band holds on to this disc, or a piece ends at another on its vertex.
    fn touches(&self, disc: usize, ends: [Option<usize>; 2]) -> bool {
        let Disc { vertex, side, radius, .. } = *self.disc(disc);
        let covers = |it: &Disc| it.vertex == vertex && (it.side != side || it.radius >= radius);
        self.contacts.contains(&disc) || ends.into_iter().flatten().any(|it| covers(self.disc(it)))
    }

    /// Each arc becomes the corners of a polygon round it.
    fn points(&self, margins: &Margins) -> Result<Vec<Point>, Point> {
        let mut points = vec![self.corridor.ends[0]];
        for (at, &index) in self.contacts.iter().enumerate() {
            let Disc { centre, radius, side, .. } = *self.disc(index);
            if radius == 0.0 {
                points.push(centre);
                continue;
            }
            let arriving = self.tangent(self.before(at), Some(index)).ok_or(centre)?;
            let leaving =
                self.tangent(Some(index), self.contacts.get(at + 1).copied()).ok_or(centre)?;
            let angle = self.wrap(index, arriving, leaving).max(0.0);
            let widest = (2.0 * libm::acos(radius / (radius + margins.arc_error()))).min(FRAC_PI_4);
            let steps = (angle / widest).ceil().max(1.0);
            let outwards = left_of(arriving.direction).map(|it| -side.sign() * it);
            let reach = radius / libm::cos(0.5 * angle / steps);
            for step in 0..steps as usize {
                let (sine, cosine) =
                    libm::sincos(side.sign() * angle * (step as f64 + 0.5) / steps);
                let turned = moved(outwards.map(|it| it * cosine), left_of(outwards), sine);
                points.push(moved(centre, turned, reach));
            }
        }
        points.push(self.corridor.ends[1]);
        points.dedup();
        Ok(points)
    }
}

/// How deep a piece cuts into a disc, or less than 0. A disc that `is_beside` the piece counts
/// however far it lies on the wrong side.
fn depth(disc: &Disc, tangent: Tangent, is_beside: bool) -> f64 {
    let [a, b] = tangent.ends;
    let share = projection(tangent.ends, disc.centre);
    let apart = if is_beside && 0.0 < share && share < 1.0 {
        disc.side.sign() * orient(a, b, disc.centre) / gap(a, b)
    } else {
        distance_to(tangent.ends, disc.centre)
    };
    disc.radius - disc.slack - apart
}
