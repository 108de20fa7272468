//! Tries digs along the ducts of one group, and fails each of its shared risks.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::centres::Outline;
use super::group::GroupGraph;
use crate::model::plane::{Plane, Point};
use crate::model::point::squared_gap;
use crate::model::{Node, geodesic};
use crate::verify::design_graph::DesignGraph;
use crate::verify::segment::{Segment, gap};
use crate::verify::trace::{Route, trace};
use crate::{Design, Instance, Network, Position};

/// A dig centred within so many of its widths of a site or its hub does not count against it.
const EXEMPT_WIDTHS: f64 = 2.0;
/// As a share of the width: rounding may move a centre so far.
const TOLERANCE: f64 = 1e-7;
/// On the Earth, ducts are cut into pieces no longer than this, so that a plane fits each.
const MAX_PIECE: f64 = 10_000.0;
/// Such a piece rises less than this above its chord.
const MAX_RISE: f64 = 2.0;

/// A dig that cuts off sites against which it counts.
pub(crate) struct Dig {
    pub at: Position,
    /// One of the ducts that it cuts.
    pub duct: usize,
    /// Sorted.
    pub sites: Vec<Node>,
}

/// A straight part of a duct that a link runs through.
#[derive(Clone, Copy)]
struct Piece {
    duct: usize,
    /// Its position in the group's links.
    link: usize,
    ends: [Position; 2],
}

/// The ducts that one group runs through.
pub(crate) struct GroupDucts<'a> {
    instance: &'a Instance,
    graph: GroupGraph,
    /// In the order of the routes.
    pieces: Vec<Piece>,
    index: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
    /// For each name, the positions of the links that share it.
    risks: BTreeMap<&'a str, Vec<usize>>,
}

/// The sites of a design along ducts, by index, that one dig of this width can cut off.
pub fn sites_at_risk(instance: &Instance, design: &Design, width: f64) -> Vec<usize> {
    let graph = DesignGraph::new(instance, design, design.rules.topology);
    let routes = trace(instance, design, &graph.edges);
    let groups = GroupDucts::all_of(instance, design, &graph, &routes);
    let digs = groups.par_iter().flat_map_iter(|group| group.digs(width));
    let mut sites: Vec<Node> = digs.flat_map_iter(|dig| dig.sites).collect();
    sites.sort_unstable();
    sites.dedup();
    sites
}

impl<'a> GroupDucts<'a> {
    /// None without ducts. A link without a sound route is left out.
    pub fn all_of(
        instance: &'a Instance,
        design: &Design,
        graph: &DesignGraph,
        routes: &[Route],
    ) -> Vec<Self> {
        let Some(network) = instance.network() else { return Vec::new() };
        let graphs = GroupGraph::all_of(instance, graph, design.rules.topology);
        graphs.into_par_iter().map(|it| Self::new(instance, network, it, routes)).collect()
    }

    fn new(
        instance: &'a Instance,
        network: &'a Network,
        graph: GroupGraph,
        routes: &[Route],
    ) -> Self {
        let (mut pieces, mut risks) = (Vec::new(), BTreeMap::<&str, Vec<usize>>::new());
        for (link, &edge) in graph.links.iter().enumerate() {
            for &duct in routes[edge].iter().flatten() {
                let it = &network.ducts()[duct];
                it.risks.iter().for_each(|name| risks.entry(name).or_default().push(link));
                let [from, to] = [it.from, it.to].map(|end| network.junctions()[end].position);
                let parts = from.zip(to).into_iter().flat_map(|(from, to)| divide(from, to));
                pieces.extend(parts.map(|ends| Piece { duct, link, ends }));
            }
        }
        let boxed = |(number, piece): (usize, &Piece)| {
            let [from, to] = piece.ends.map(Position::in_space);
            GeomWithData::new(Rectangle::from_corners(from, to), number)
        };
        let index = RTree::bulk_load(pieces.iter().enumerate().map(boxed).collect());
        Self { instance, graph, pieces, index, risks }
    }

    /// Each shared risk that the group runs through, with the sites that it cuts off.
    pub fn risks(&self) -> impl Iterator<Item = (&'a str, Vec<Node>)> {
        self.risks.iter().map(|(&name, links)| (name, self.graph.cut_off(links.iter().copied())))
    }

    /// A dig for each stretch where one counts against sites. Together they name every such site.
    pub fn digs(&self, width: f64) -> Vec<Dig> {
        let (mut digs, mut stretch) = (Vec::<Dig>::new(), 0);
        for (number, piece) in self.pieces.iter().enumerate() {
            // A dig is found from the first piece that it touches.
            let mut near = self.near(piece.ends, width);
            near.retain(|&other| other >= number);
            let exposed = self.graph.cut_off(near.iter().map(|&other| self.pieces[other].link));
            let found = match exposed.is_empty() {
                true => Vec::new(),
                false => self.view(piece.ends, &near, width).digs(&exposed),
            };
            if found.is_empty() {
                stretch = digs.len();
            }
            found.into_iter().for_each(|dig| keep_worst(&mut digs, stretch, dig));
        }
        digs
    }

    /// The ducts that a dig at `centre` cuts, and the sites that this counts against.
    pub fn dig_at(&self, centre: Position, width: f64) -> (Vec<usize>, Vec<Node>) {
        let near = self.near([centre; 2], width);
        if near.is_empty() {
            return Default::default();
        }
        let mut view = self.view([centre; 2], &near, width);
        // The centre was found in another plane.
        view.radius *= view.stretch(MAX_PIECE) * (1.0 + TOLERANCE);
        let centre = view.plane.point(centre);
        (view.touched(centre).map(|piece| piece.duct).collect(), view.victims(centre))
    }

    /// In order, the pieces within `reach` of the line between `ends`, and some others.
    fn near(&self, ends: [Position; 2], reach: f64) -> Vec<usize> {
        let rise = if matches!(ends[0], Position::Earth { .. }) { 2.0 * MAX_RISE } else { 0.0 };
        let around = AABB::from_corners(ends[0].in_space(), ends[1].in_space());
        let reach = reach * (1.0 + TOLERANCE) + rise;
        let (low, high) =
            (around.lower().map(|it| it - reach), around.upper().map(|it| it + reach));
        let found = self.index.locate_in_envelope_intersecting(&AABB::from_corners(low, high));
        let mut near: Vec<usize> = found.map(|it| it.data).collect();
        near.sort_unstable();
        near
    }

    fn view(&self, ends: [Position; 2], near: &[usize], width: f64) -> View<'_> {
        let plane = Plane::around(ends);
        let flat = |ends: [Position; 2]| Segment(plane.point(ends[0]), plane.point(ends[1]));
        let around = flat(ends);
        let pieces = near.iter().map(|&it| (flat(self.pieces[it].ends), self.pieces[it]));
        let is_near = |it: &(Segment, Piece)| around.bridge_to(it.0).length() <= 1.01 * width;
        let mut view = View {
            group: self,
            plane,
            around,
            middle: plane.position(around.at(0.5)),
            pieces: pieces.filter(is_near).collect(),
            radius: 0.5 * width,
            exempt: EXEMPT_WIDTHS * width,
        };
        view.exempt *= view.stretch(around.length() + 3.0 * width) * (1.0 + TOLERANCE);
        view
    }
}

/// The surroundings of one piece, in a plane.
struct View<'a> {
    group: &'a GroupDucts<'a>,
    plane: Plane,
    around: Segment,
    middle: Position,
    pieces: Vec<(Segment, Piece)>,
    /// Of a dig.
    radius: f64,
    /// Of the discs around the roots and each site.
    exempt: f64,
}

impl View<'_> {
    /// The most by which the plane overstates lengths within `reach` of its middle.
    fn stretch(&self, reach: f64) -> f64 {
        if self.plane == Plane::Given {
            1.0
        } else {
            1.0 + (reach / geodesic::LEAST_RADIUS).powi(2)
        }
    }

    /// The worst digs that touch the first piece. Only `exposed` sites can be cut off.
    fn digs(&self, exposed: &[Node]) -> Vec<Dig> {
        let mut digs = Vec::new();
        let mut attempt = |centre: Point| {
            if self.touches(self.around, centre) {
                let (at, duct) = (self.plane.position(centre), self.pieces[0].1.duct);
                keep_worst(&mut digs, 0, Dig { at, duct, sites: self.victims(centre) });
            }
        };
        // These come first, since they lie between the cables and so make the best marks.
        for &(other, _) in self.pieces.iter().rev() {
            attempt(self.around.bridge_to(other).at(0.5));
            attempt(Segment(self.around.at(0.5), other.nearest(self.around.at(0.5))).at(0.5));
        }
        let places = self.group.graph.roots.iter().chain(exposed);
        let discs = places.filter_map(|&place| self.joint(place));
        let discs = discs.map(|at| Outline::new(Segment(at, at), self.exempt * (1.0 + TOLERANCE)));
        let stadiums = self.pieces.iter().map(|&(segment, _)| Outline::new(segment, self.radius));
        let outlines: Vec<Outline> = stadiums.chain(discs).collect();
        for (index, outline) in outlines.iter().enumerate() {
            outline.corners().for_each(&mut attempt);
            outlines[..index].iter().flat_map(|it| outline.meetings(it)).for_each(&mut attempt);
        }
        digs
    }

    /// Where a place joins the ducts, if that is near enough to matter.
    fn joint(&self, place: Node) -> Option<Point> {
        let position = self.group.instance.junction_of(place)?.position?;
        let reach = self.radius + 2.0 * self.exempt;
        // The plane also holds an image of the far side of the Earth.
        let chord = squared_gap(position.in_space(), self.middle.in_space()).sqrt();
        let point = (chord <= self.around.length() + reach).then(|| self.plane.point(position))?;
        (self.around.gap_to(point) <= reach).then_some(point)
    }

    fn touches(&self, segment: Segment, centre: Point) -> bool {
        segment.gap_to(centre) <= self.radius * (1.0 + TOLERANCE)
    }

    fn touched(&self, centre: Point) -> impl Iterator<Item = Piece> {
        self.pieces.iter().filter(move |it| self.touches(it.0, centre)).map(|it| it.1)
    }

    /// The sites that a dig cuts off and counts against, sorted.
    fn victims(&self, centre: Point) -> Vec<Node> {
        let graph = &self.group.graph;
        let is_exempt =
            |&place: &Node| self.joint(place).is_some_and(|at| gap(at, centre) <= self.exempt);
        let mut sites = graph.cut_off(self.touched(centre).map(|piece| piece.link));
        if !sites.is_empty() && graph.roots.iter().any(is_exempt) {
            return Vec::new();
        }
        sites.retain(|site| !is_exempt(site));
        sites.sort_unstable();
        sites
    }
}

/// Adds `dig`, such that no dig from `start` on cuts off only sites that another of them does.
fn keep_worst(digs: &mut Vec<Dig>, start: usize, dig: Dig) {
    let covers = |a: &Dig, b: &Dig| b.sites.iter().all(|site| a.sites.binary_search(site).is_ok());
    if !dig.sites.is_empty() && !digs[start..].iter().any(|other| covers(other, &dig)) {
        digs.extract_if(start.., |other| covers(&dig, other)).for_each(drop);
        digs.push(dig);
    }
}

/// The pieces of a duct.
fn divide(from: Position, to: Position) -> Vec<[Position; 2]> {
    let (a, b) = (from.in_space(), to.in_space());
    if matches!(from, Position::Plane { .. }) || squared_gap(a, b) <= MAX_PIECE.powi(2) {
        return vec![[from, to]];
    }
    let [lon, lat] = geodesic::on_surface([0, 1, 2].map(|axis| a[axis] + b[axis]));
    let middle = Position::Earth { lat, lon };
    [divide(from, middle), divide(middle, to)].concat()
}
