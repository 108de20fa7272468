//! The ducts as short segments in space, and the digs that touch two of them.
//!
//! On the Earth each pair is measured in a plane that touches the ground there, so a network may
//! span a continent.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::geometry;
use crate::geometry::Point;
use crate::graph::shortest::Arc;
use crate::model::geodesic::{LEAST_RADIUS, in_space, on_surface};
use crate::model::point::squared_gap;
use crate::model::{Node, Problem};
use crate::params::params;
use crate::routing::reduction::Reduction;
use crate::{Network, Position};

params! {
    const PARAMS: PieceParams {
        /// What misses the rule by less than this share counts as breaking it.
        margin: f64 = 1e-4,
        /// A dig within this many of its widths from a site or its hub does not count against it.
        exempt_widths: f64 = 2.0,
        /// The longest piece on the Earth, in metres. Its chord runs 2 cm under the ground.
        max_length: f64 = 1000.0,
        /// Pieces grow longer than that rather than add more than this to their number.
        max_cuts: f64 = 1e6,
    }
}

pub(crate) type Spot = [f64; 3];

/// A duct, or part of a long one.
pub(crate) struct Piece {
    pub edge: u32,
    /// The position of its duct in the edge's run.
    pub step: u32,
    /// Where it begins and ends along the edge, in scaled length.
    pub span: [f64; 2],
    ends: [Spot; 2],
}

/// Two pieces that one dig can touch.
#[derive(Clone, Copy)]
pub(crate) struct Contact<'a> {
    pub piece: &'a Piece,
    pub other: &'a Piece,
    /// The part of `piece` that is close, along its edge.
    pub span: [f64; 2],
    /// The centre of one such dig.
    pub centre: Spot,
}

pub(crate) struct Pieces {
    /// In the order of the edges, and along each.
    pieces: Vec<Piece>,
    index: RTree<GeomWithData<Rectangle<Spot>, u32>>,
    /// By node, its junction.
    places: Vec<Option<Spot>>,
    on_earth: bool,
    /// This and the next include the margin.
    width: f64,
    exempt_radius: f64,
    /// How far a chord runs under the ground at most.
    sag: f64,
}

impl Pieces {
    /// The ducts of `reduction` that have positions, under digs of this `width`.
    pub fn new(problem: &Problem, network: &Network, reduction: &Reduction, width: f64) -> Self {
        let positions = || network.junctions().iter().map(|junction| junction.position);
        let on_earth = positions().any(|it| matches!(it, Some(Position::Earth { .. })));
        let spots: Vec<Option<Spot>> = positions().map(|it| it.map(Position::in_space)).collect();
        let chord = |from: usize, to: usize| Some(squared_gap(spots[from]?, spots[to]?).sqrt());
        let total: f64 = network.ducts().iter().filter_map(|it| chord(it.from, it.to)).sum();
        let longest = PARAMS.max_length.max(total / PARAMS.max_cuts);
        let mut pieces = Vec::new();
        for edge in 0..reduction.graph.edges.len() as Arc {
            let mut passed = 0.0;
            for (&arc, step) in reduction.run(2 * edge).iter().zip(0..) {
                let duct = &network.ducts()[arc as usize / 2];
                let (start, length) = (passed, problem.scale_length(duct.length).0 as f64);
                passed += length;
                let mut ends = [spots[duct.from], spots[duct.to]];
                ends.rotate_left(arc as usize % 2);
                let [Some(from), Some(to)] = ends else { continue };
                let cuts = if on_earth { squared_gap(from, to).sqrt() / longest } else { 0.0 };
                let count = cuts.floor() + 1.0;
                pieces.extend((0..count as u32).map(|part| {
                    let shares = [part, part + 1].map(|it| f64::from(it) / count);
                    let ends = shares.map(|share| on_the_way(from, to, share));
                    Piece { edge, step, span: shares.map(|share| start + share * length), ends }
                }));
            }
        }
        let bounds = |(piece, number): (&Piece, u32)| {
            GeomWithData::new(Rectangle::from_corners(piece.ends[0], piece.ends[1]), number)
        };
        let index = RTree::bulk_load(pieces.iter().zip(0..).map(bounds).collect());
        let junctions = &problem.instance.metric().joints().junctions;
        let curvature = if on_earth { 1.0 / LEAST_RADIUS } else { 0.0 };
        // A plane that touches the Earth shortens what lies far off.
        let margin = (PARAMS.margin + (2.0 * width * curvature).powi(2)).min(1.0);
        Self {
            pieces,
            index,
            places: junctions.iter().map(|&junction| spots[junction]).collect(),
            on_earth,
            width: width * (1.0 + margin),
            exempt_radius: PARAMS.exempt_widths * width * (1.0 - margin),
            sag: longest * longest * curvature,
        }
    }

    /// The contacts of the pieces of `edge` that reach into `span`, with those of the edges that
    /// `admits` accepts.
    pub fn contacts<'a>(
        &'a self,
        edge: u32,
        span: [f64; 2],
        admits: impl Fn(u32) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = Contact<'a>> {
        let first = self.pieces.partition_point(|it| (it.edge, it.span[1]) < (edge, span[0]));
        let within = move |piece: &&Piece| piece.edge == edge && piece.span[0] <= span[1];
        self.pieces[first..].iter().take_while(within).flat_map(move |piece| {
            let ([a, b], reach) = (piece.ends, self.width + self.sag);
            let low = [0, 1, 2].map(|axis| a[axis].min(b[axis]) - reach);
            let high = [0, 1, 2].map(|axis| a[axis].max(b[axis]) + reach);
            let frame = self.frame(piece);
            (self.index.locate_in_envelope_intersecting(&AABB::from_corners(low, high)))
                .map(|found| &self.pieces[found.data as usize])
                .filter(move |other| admits(other.edge))
                .filter_map(move |other| self.contact(&frame, piece, other))
        })
    }

    fn contact<'a>(
        &self,
        frame: &Frame,
        piece: &'a Piece,
        other: &'a Piece,
    ) -> Option<Contact<'a>> {
        let [one, two] = [piece, other].map(|it| it.ends.map(|end| frame.point(end)));
        let part = geometry::close_part(one, two, self.width)?;
        let [start, end] = piece.span;
        let span = part.map(|share| (start + share * (end - start)).min(end));
        Some(Contact { piece, other, span, centre: frame.spot(geometry::midway(one, part, two)) })
    }

    /// Whether a dig at `centre` counts against a site, given that site and its hubs.
    #[inline]
    pub fn counts(&self, centre: Spot, places: &[Node]) -> bool {
        let is_far = |spot| squared_gap(spot, centre) >= self.exempt_radius * self.exempt_radius;
        places.iter().all(|&place| self.places[place].is_none_or(is_far))
    }

    /// The centre of a dig through both pieces that [counts](Self::counts), if there is one.
    pub fn dig(&self, contact: &Contact, places: &[Node]) -> Option<Spot> {
        if self.counts(contact.centre, places) {
            return Some(contact.centre);
        }
        let frame = self.frame(contact.piece);
        let segments = [contact.piece, contact.other].map(|it| it.ends.map(|end| frame.point(end)));
        // A place on the far side of the Earth would be drawn close by.
        let is_in_view =
            |spot: &Spot| !self.on_earth || squared_gap(*spot, frame.origin) < LEAST_RADIUS.powi(2);
        let spots = places.iter().filter_map(|&place| self.places[place]).filter(is_in_view);
        let places: Vec<Point> = spots.map(|spot| frame.point(spot)).collect();
        geometry::dig_centre(segments, self.width / 2.0, &places, self.exempt_radius)
            .map(|centre| frame.spot(centre))
    }

    /// As `[x, y]` or `[lon, lat]`.
    pub fn stated(&self, spot: Spot) -> [f64; 2] {
        if self.on_earth { on_surface(spot) } else { [spot[0], spot[1]] }
    }

    fn frame(&self, piece: &Piece) -> Frame {
        let origin = piece.ends[0];
        if !self.on_earth {
            return Frame { origin, axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] };
        }
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
            on_surface(origin).map(|degrees| libm::sincos(degrees.to_radians()));
        let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
        Frame { origin, axes: [[-sin_lon, cos_lon, 0.0], north] }
    }
}

/// A level plane, on which spots are drawn straight down.
struct Frame {
    origin: Spot,
    axes: [Spot; 2],
}

impl Frame {
    fn point(&self, spot: Spot) -> Point {
        self.axes.map(|axis| (0..3).map(|it| (spot[it] - self.origin[it]) * axis[it]).sum())
    }

    fn spot(&self, [x, y]: Point) -> Spot {
        [0, 1, 2].map(|it| self.origin[it] + x * self.axes[0][it] + y * self.axes[1][it])
    }
}

/// The ends themselves, or a spot on the Earth between them.
fn on_the_way(from: Spot, to: Spot, share: f64) -> Spot {
    if share == 0.0 || share == 1.0 {
        return if share == 0.0 { from } else { to };
    }
    let [lon, lat] = on_surface([0, 1, 2].map(|it| from[it] + share * (to[it] - from[it])));
    in_space(lat, lon)
}
