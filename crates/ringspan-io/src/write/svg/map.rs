//! The network inside the picture's panel, layer by layer.

use std::io::{self, Write};

use super::symbols::{self, At};
use super::{exposed, ground, names, open_ground, works};
use crate::write::inks::{ADDED, BRIDGE, DANGER, DUCT, INK, MUTED, PAPER};
use crate::write::plan::Cable;
use crate::write::scene::{PALETTE, Point, Scene, distance};
use crate::write::text::Escaped;

/// A site's radius as a share of the usual gap between sites, and its limits in pixels.
const RADIUS_SHARE: f64 = 0.17;
const RADII: [f64; 2] = [0.5, 4.5];
/// Nor is it under this share of each site's room on the page, or a few far sites would make specks
/// of the rest.
const ROOM_SHARE: f64 = 0.08;
/// Below this radius there is no room for outlines and marks.
const DETAILED_RADIUS: f64 = 2.0;
/// Up to so many places, each is an element of its own that shows its name on hover.
const MAX_TITLED: usize = 5_000;
/// More spokes than this fade, or they would bury the groups near the hub.
const MAX_PLAIN_SPOKES: f64 = 30.0;
/// Some XML parsers refuse attributes of megabytes, so long paths are split.
const LINES_PER_PATH: usize = 2_000;

pub(super) struct Map<'a> {
    pub scene: &'a Scene<'a>,
    /// The panel's width and height.
    pub size: Point,
    /// Pixels for one unit of the scene.
    pub scale: f64,
    /// Where the scene's origin lies on the panel.
    pub offset: Point,
    /// Of a site.
    pub radius: f64,
    /// Of a link.
    pub width: f64,
}

impl<'a> Map<'a> {
    pub fn new(scene: &'a Scene<'a>, size: Point, scale: f64) -> Self {
        let offset = [0, 1].map(|axis| (size[axis] - scene.extent[axis] * scale) / 2.0);
        let elbow_room = (size[0] * size[1] / scene.plan.places.len() as f64).sqrt();
        let least = (ROOM_SHARE * elbow_room).clamp(RADII[0], DETAILED_RADIUS);
        let radius = (RADIUS_SHARE * scene.spacing * scale).clamp(least, RADII[1]);
        Self { scene, size, scale, offset, radius, width: (0.55 * radius).max(0.4) }
    }

    pub fn at(&self, point: usize) -> Point {
        [0, 1].map(|axis| self.offset[axis] + self.scale * self.scene.points[point][axis])
    }

    /// From the middle of one plain link to that of the next in a bundle.
    pub fn lane(&self) -> f64 {
        1.25 * self.width + 0.4
    }

    /// A cable's line on the panel.
    pub fn line(&self, cable: usize) -> Vec<Point> {
        let lane = self.lane();
        let on_panel = |vertex: &crate::write::scene::Vertex| {
            let point = self.at(vertex.point);
            [0, 1].map(|axis| point[axis] + lane * vertex.shift[axis])
        };
        self.scene.lines[cable].iter().map(on_panel).collect()
    }

    /// Half the side of a hub's square.
    pub fn hub_size(&self) -> f64 {
        if self.scene.plan.instance.hubs().len() > 20 { 6.0 } else { 9.0 }
    }

    pub fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        ground::graticule(self, out)?;
        writeln!(out, r#"<g fill="none" stroke-linejoin="round" stroke-linecap="round">"#)?;
        open_ground::outlines(self, out)?;
        self.backdrop(out)?;
        self.links(out)?;
        if self.radius >= DETAILED_RADIUS {
            open_ground::bends(self, out)?;
            self.open_marks(out)?;
        }
        exposed::marks(self, out)?;
        self.places(out)?;
        writeln!(out, "</g>")?;
        names::draw(self, out)?;
        ground::scale_bar(self, out)
    }

    /// Whether the box round a line meets the panel.
    pub fn is_near(&self, line: &[Point]) -> bool {
        let [low, high] = crate::write::scene::bounds(line.iter().copied());
        (0..2).all(|axis| high[axis] >= 0.0 && low[axis] <= self.size[axis])
    }

    pub fn through(&self, points: impl IntoIterator<Item = usize>) -> Vec<Point> {
        points.into_iter().map(|point| self.at(point)).collect()
    }

    fn lines_where(&self, wanted: impl Fn(&Cable) -> bool) -> impl Iterator<Item = Vec<Point>> {
        let cables = self.scene.plan.cables.iter().enumerate();
        cables.filter(move |(_, cable)| wanted(cable)).map(|(cable, _)| self.line(cable))
    }

    /// What lies under the links: ducts, the tint inside rings, trenches and highlights.
    fn backdrop(&self, out: &mut dyn Write) -> io::Result<()> {
        let scene = self.scene;
        let is_near = |line: &Vec<Point>| self.is_near(line);
        let streets = scene.atlas.streets().into_iter().map(|street| self.through(street));
        paths(&pen("ducts", DUCT, (0.7 * self.width).max(0.5)), streets.filter(is_near), out)?;
        if self.radius >= DETAILED_RADIUS {
            for group in 0..scene.plan.groups.len() {
                let tint = format!(r#"fill="{}" fill-opacity=".09""#, scene.colour(group));
                let outline = Some(self.through(scene.tinted(group))).filter(|it| it.len() > 2);
                paths(&tint, outline.into_iter(), out)?;
            }
        }
        works::trenches(self, out)?;
        // Inside a trench, a glow must leave some of it in sight.
        let rim = if scene.works.bands.is_empty() { 2.0 } else { 0.6 };
        let glow = (rim + scene.works.widest()) * self.width + 2.0;
        paths(&pen("bridges", BRIDGE, glow), scene.bridges().map(|it| self.through(it)), out)?;
        paths(&pen("added", ADDED, glow), self.lines_where(|cable| cable.is_added), out)?;
        let dotted = pen("removed", MUTED, self.width) + &self.dashes(0.05, 2.2);
        paths(&dotted, scene.removed().map(|course| self.through(course)), out)?;
        paths(&pen("drops", INK, 0.4 * self.width), scene.drops().map(|it| self.through(it)), out)
    }

    fn links(&self, out: &mut dyn Write) -> io::Result<()> {
        let scene = self.scene;
        let spokes = scene.plan.cables.iter().filter(|cable| cable.is_spoke).count();
        let opacity = (MAX_PLAIN_SPOKES / spokes as f64).sqrt().clamp(0.08, 1.0);
        if !scene.works.cable_types.is_empty() {
            return works::cables(self, opacity, out);
        }
        let dashes = if self.radius >= DETAILED_RADIUS { self.dashes(2.4, 2.2) } else { "".into() };
        for is_spoke in [true, false] {
            for (index, colour) in PALETTE.iter().enumerate() {
                let style = if is_spoke {
                    let plain = pen("spokes", colour, 0.65 * self.width);
                    format!(r#"{plain}{dashes} stroke-opacity="{opacity:.2}""#)
                } else {
                    pen("links", colour, self.width)
                };
                let wanted =
                    |it: &Cable| it.is_spoke == is_spoke && scene.colours[it.group] == index;
                paths(&style, self.lines_where(wanted), out)?;
            }
        }
        Ok(())
    }

    /// A dash pattern, in widths of a link.
    fn dashes(&self, on: f64, off: f64) -> String {
        format!(r#" stroke-dasharray="{:.1} {:.1}""#, on * self.width, off * self.width)
    }

    /// The middle and direction of each open link that is long enough to bear a mark.
    pub fn openings(&self) -> impl Iterator<Item = (Point, Point)> {
        self.lines_where(|cable| cable.is_open).filter_map(|line| {
            let length: f64 = line.windows(2).map(|step| distance(step[0], step[1])).sum();
            let mut ahead = Some(length / 2.0).filter(|&half| half > 1.5 * self.radius)?;
            line.windows(2).find_map(|step| {
                let own = distance(step[0], step[1]);
                let direction = [0, 1].map(|axis| (step[1][axis] - step[0][axis]) / own);
                ahead -= own;
                let middle = [0, 1].map(|axis| step[1][axis] + ahead * direction[axis]);
                (ahead <= 0.0).then_some((middle, direction))
            })
        })
    }

    fn open_marks(&self, out: &mut dyn Write) -> io::Result<()> {
        let half = 1.15 * self.radius;
        for (middle, direction) in self.openings() {
            let ([x, y], bars) = (middle, symbols::bars(middle, direction, half));
            let (gap, pen) = (0.55 * half, pen("open", INK, 0.6 * self.width));
            write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{gap:.1}" fill="{PAPER}"/>"#)?;
            writeln!(out, r#"<path {pen} d="{bars}"/>"#)?;
        }
        Ok(())
    }

    fn places(&self, out: &mut dyn Write) -> io::Result<()> {
        let (plan, radius) = (self.scene.plan, self.radius);
        let sites = || plan.instance.hubs().len()..plan.places.len();
        let colour =
            |site: usize| plan.places[site].group.map_or(MUTED, |it| self.scene.colour(it));
        let is_titled = plan.places.len() <= MAX_TITLED;
        let title = |place: usize| match plan.places[place].group {
            _ if !is_titled => String::new(),
            Some(group) => {
                format!("<title>{}, group {}</title>", Escaped(plan.id(place)), group + 1)
            }
            None => format!("<title>{}</title>", Escaped(plan.id(place))),
        };
        let plain = || sites().filter(|&site| !plan.places[site].is_gateway);
        if is_titled {
            let outline = if radius >= DETAILED_RADIUS { 0.22 * radius } else { 0.0 };
            writeln!(out, r##"<g class="sites" stroke="#fff" stroke-width="{outline:.1}">"##)?;
            for site in plain() {
                let ([x, y], fill, title) = (self.at(site), colour(site), title(site));
                let circle = format!(r#"cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}""#);
                writeln!(out, "<circle {circle}>{title}</circle>")?;
            }
            writeln!(out, "</g>")?;
        } else {
            for ink in PALETTE {
                let dots = plain().filter(|&it| colour(it) == ink).map(|it| self.through([it]));
                paths(&pen("sites", ink, 2.0 * radius), dots, out)?;
            }
        }
        writeln!(
            out,
            r##"<g class="gateways" fill="#fff" stroke-width="{:.1}">"##,
            0.9 * self.width
        )?;
        for site in sites().filter(|&site| plan.places[site].is_gateway) {
            let diamond = symbols::diamond(self.at(site), 1.4 * radius);
            writeln!(
                out,
                r#"<path d="{diamond}" stroke="{}">{}</path>"#,
                colour(site),
                title(site)
            )?;
        }
        writeln!(out, "</g>")?;
        for site in sites().filter(|&site| plan.places[site].is_exposed) {
            let triangle = symbols::triangle(self.at(site), 2.6 * radius);
            writeln!(
                out,
                r#"<path {} d="{triangle}"/>"#,
                pen("exposed", DANGER, 0.6 * self.width)
            )?;
        }
        for hub in 0..sites().start {
            let square = symbols::hub(self.at(hub), self.hub_size());
            writeln!(out, r#"<g class="hub">{}{square}</g>"#, title(hub))?;
        }
        Ok(())
    }
}

pub(super) fn pen(class: &str, colour: &str, width: f64) -> String {
    format!(r#"class="{class}" stroke="{colour}" stroke-width="{width:.2}""#)
}

/// Draws lines in one style. A line of one point is a dot.
pub(super) fn paths(
    style: &str,
    lines: impl Iterator<Item = Vec<Point>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut lines = lines.peekable();
    while lines.peek().is_some() {
        write!(out, r#"<path {style} d=""#)?;
        for line in lines.by_ref().take(LINES_PER_PATH) {
            for (index, &point) in line.iter().enumerate() {
                write!(out, "{}{}", if index == 0 { 'M' } else { ' ' }, At(point))?;
            }
            if line.len() == 1 {
                out.write_all(b"h0")?;
            }
        }
        writeln!(out, r#""/>"#)?;
    }
    Ok(())
}
