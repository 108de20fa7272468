//! The few points at which a dig need be tried.
//!
//! The centres from which a dig touches a duct fill a stadium around it, and those that are exempt
//! fill discs. The outlines of all these cut the plane into cells, in each of which every dig does
//! the same. A corner of a cell touches at least what the cell does, so the corners suffice.

use crate::model::plane::Point;
use crate::verify::segment::{Segment, cross, dot, gap, minus, moved};

#[derive(Clone, Copy)]
enum Curve {
    Line(Segment),
    Circle(Point, f64),
}

/// The outline of a stadium or a disc, with its sides drawn on as lines and its caps as circles.
pub(super) struct Outline(Vec<Curve>);

impl Outline {
    /// Around the points within `radius` of `segment`.
    pub fn new(segment: Segment, radius: f64) -> Self {
        let mut curves = vec![Curve::Circle(segment.0, radius)];
        if let Some(normal) = segment.normal() {
            let side = |by| Segment(moved(segment.0, normal, by), moved(segment.1, normal, by));
            curves.push(Curve::Circle(segment.1, radius));
            curves.extend([radius, -radius].map(|by| Curve::Line(side(by))));
        }
        Self(curves)
    }

    /// Where the sides meet the caps.
    pub fn corners(&self) -> impl Iterator<Item = Point> {
        let ends = self.0.iter().filter_map(|curve| match *curve {
            Curve::Line(Segment(from, to)) => Some([from, to]),
            Curve::Circle(..) => None,
        });
        ends.flatten()
    }

    /// Every point that the two outlines share, and some others.
    pub fn meetings(&self, other: &Self) -> impl Iterator<Item = Point> {
        let pairs = self.0.iter().flat_map(|&a| other.0.iter().map(move |&b| (a, b)));
        pairs.filter_map(|(a, b)| meet(a, b)).flatten()
    }
}

fn meet(a: Curve, b: Curve) -> Option<[Point; 2]> {
    match (a, b) {
        (Curve::Line(a), Curve::Line(b)) => {
            let share = cross(minus(b.0, a.0), b.step()) / cross(a.step(), b.step());
            (0.0..=1.0).contains(&share).then(|| [a.at(share); 2])
        }
        (Curve::Line(line), Curve::Circle(centre, radius))
        | (Curve::Circle(centre, radius), Curve::Line(line)) => {
            let normal = line.normal()?;
            chord(centre, radius, normal, dot(minus(line.0, centre), normal))
        }
        (Curve::Circle(centre, radius), Curve::Circle(other, other_radius)) => {
            let apart = Some(gap(centre, other)).filter(|&apart| apart > 0.0)?;
            let offset = (apart.powi(2) + radius.powi(2) - other_radius.powi(2)) / (2.0 * apart);
            chord(centre, radius, minus(other, centre).map(|it| it / apart), offset)
        }
    }
}

/// The ends of a circle's chord, which lies `offset` from the centre along the unit vector `normal`.
fn chord(centre: Point, radius: f64, normal: Point, offset: f64) -> Option<[Point; 2]> {
    let half = Some(radius.powi(2) - offset.powi(2)).filter(|&squared| squared >= 0.0)?.sqrt();
    let middle = moved(centre, normal, offset);
    Some([half, -half].map(|by| moved(middle, [-normal[1], normal[0]], by)))
}
