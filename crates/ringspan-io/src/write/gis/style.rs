//! A QGIS style for each layer, with the symbols of our maps. Sizes are in millimetres.

use super::Layer;
use super::map_layers::Shape;
use super::qml::{self, Properties, Rule, coat, literal, rgba, symbol};
use crate::summary::bill::{cable_label, item_label};
use crate::write::caption::credit;
use crate::write::inks::{
    ADDED, AREA, BRIDGE, DANGER, DUCT, EXISTING_DUCT, INK, MUTED, OBSTACLE, TRENCHES,
};
use crate::write::scene::{PALETTE, Scene};

/// Tells our styles, and so our shapefiles, from those of others.
pub(in crate::write) const MARK: &str = "<!-- Written by ringspan -->";

const WHITE: &str = "#ffffff";
/// A link's width, where there are few sites and where there are many.
const WIDTHS: [f64; 2] = [0.6, 0.2];
/// Beyond so many sites, symbols shrink; beyond the second number, only hubs are named.
const MAX_ROOMY: f64 = 300.0;
const MAX_NAMED: usize = 80;
/// In a link's widths: a site, and from one lane to the next.
const SITE: f64 = 3.6;
const LANE: f64 = 1.35;

/// `fields` are the names that the layer's columns have in the file.
pub(super) fn qml(scene: &Scene, layer: &Layer, fields: &[String]) -> String {
    let places = scene.plan.places.len();
    let width = (WIDTHS[0] * (MAX_ROOMY / places as f64).sqrt()).clamp(WIDTHS[1], WIDTHS[0]);
    let open = layer.table.columns.iter().position(|column| column.name == "normally_open");
    let style = Style { scene, open_field: open.map(|column| &*fields[column]), width };
    let kind = match layer.shape() {
        Shape::Point => "marker",
        Shape::Lines => "line",
        Shape::Polygons => "fill",
    };
    let labels = match layer.table.name {
        "sites" if places <= MAX_NAMED => qml::labels(r#""id""#, INK),
        "sites" => qml::labels(r#"if("role" = 'hub', "id", NULL)"#, INK),
        _ => String::new(),
    };
    // QGIS stacks the layers in an order of its own. One that only darkens hides no link.
    const DARKEN: u8 = 5;
    let is_backdrop = layer.shape() == Shape::Lines && layer.table.name != "links";
    let blend = if is_backdrop { DARKEN } else { 0 };
    let credit = credit(scene.plan.input).map(|it| format!("<attribution>{it}</attribution>"));
    format!(
        "{MARK}\n<qgis version=\"3.22.0\" labelsEnabled=\"{}\">\n{}\n{labels}<blendMode>{blend}</blendMode>{}\n</qgis>\n",
        u8::from(!labels.is_empty()),
        qml::renderer(kind, &style.rules(layer.table.name)),
        credit.unwrap_or_default()
    )
}

struct Style<'a> {
    scene: &'a Scene<'a>,
    /// The name of `normally_open`, which is too long for a shapefile.
    open_field: Option<&'a str>,
    /// Of a plain link.
    width: f64,
}

fn rule(label: &str, filter: &str, coats: String) -> Rule {
    Rule { label: label.to_owned(), filter: filter.to_owned(), coats }
}

impl Style<'_> {
    /// So many widths of a link.
    fn size(&self, widths: f64) -> String {
        format!("{:.3}", widths * self.width)
    }

    fn line(
        &self,
        pass: u8,
        colour: &str,
        widths: f64,
        more: Properties,
        computed: Properties,
    ) -> String {
        let (colour, width) = (rgba(colour, 1.0), self.size(widths));
        let fixed = [
            ("line_color", &*colour),
            ("line_width", &width),
            ("capstyle", "round"),
            ("joinstyle", "round"),
        ];
        coat("SimpleLine", pass, &[&fixed, more].concat(), computed, "")
    }

    /// `fill` is `None` for a hollow one, and `edge` has a colour and a width.
    fn marker(
        &self,
        pass: u8,
        shape: &str,
        widths: f64,
        fill: Option<&str>,
        edge: (&str, f64),
        computed: Properties,
    ) -> String {
        let fixed = [
            ("name", shape),
            ("size", &self.size(widths)),
            ("color", &fill.map_or_else(|| rgba(WHITE, 0.0), |fill| rgba(fill, 1.0))),
            ("outline_color", &rgba(edge.0, 1.0)),
            ("outline_width", &self.size(edge.1)),
            ("joinstyle", "round"),
        ];
        coat("SimpleMarker", pass, &fixed, computed, "")
    }

    fn dashed(
        &self,
        pass: u8,
        colour: &str,
        widths: f64,
        [on, off]: [f64; 2],
        computed: Properties,
    ) -> String {
        let pattern = format!("{};{}", self.size(on), self.size(off));
        self.line(
            pass,
            colour,
            widths,
            &[("use_custom_dash", "1"), ("customdash", &pattern)],
            computed,
        )
    }

    fn rules(&self, layer: &str) -> Vec<Rule> {
        let plain =
            |label, colour, widths| vec![rule(label, "", self.line(0, colour, widths, &[], &[]))];
        match layer {
            "sites" => self.sites(),
            "links" => self.links(),
            "trenches" => self.trenches(),
            "exposed" => self.exposed(),
            "polygons" => self.polygons(),
            "digs" => vec![rule("One dig cuts sites off", "", self.hazard("circle"))],
            "removed" => vec![rule("Removed", "", self.dashed(0, MUTED, 1.0, [0.05, 2.2], &[]))],
            "drops" => plain("Drop", INK, 0.4),
            "existing" => plain("Existing duct", EXISTING_DUCT, 1.6),
            _ => plain("Duct", DUCT, 0.7),
        }
    }

    fn hazard(&self, shape: &str) -> String {
        self.marker(1, shape, 2.0 * SITE, None, (DANGER, 0.8), &[])
            + &self.marker(1, "circle", 0.4 * SITE, Some(DANGER), (DANGER, 0.1), &[])
    }

    fn sites(&self) -> Vec<Rule> {
        const COLOUR: &str = r#""colour""#;
        let (blue, hub) = (PALETTE[0], 4.0 / self.width);
        let square = self.marker(3, "square", hub, Some(INK), (WHITE, 0.1 * hub), &[]);
        let core = self.marker(3, "circle", 0.3 * hub, Some(WHITE), (WHITE, 0.1), &[]);
        let gateway = self.marker(
            1,
            "diamond",
            1.4 * SITE,
            Some(WHITE),
            (blue, 0.9),
            &[("outlineColor", COLOUR)],
        );
        let site =
            self.marker(0, "circle", SITE, Some(blue), (WHITE, 0.4), &[("fillColor", COLOUR)]);
        let mut rules = vec![
            rule("Hub", r#""role" = 'hub'"#, square + &core),
            rule("Gateway", r#""role" = 'gateway'"#, gateway),
            rule("Sites by group", r#""role" = 'site'"#, site),
        ];
        if self.scene.plan.places.iter().any(|place| place.is_exposed) {
            let triangle =
                self.marker(2, "equilateral_triangle", 2.6 * SITE, None, (DANGER, 0.6), &[]);
            rules.push(rule("Exposed site", r#""exposed""#, triangle));
        }
        rules
    }

    fn links(&self) -> Vec<Rule> {
        let (plan, works, blue) = (self.scene.plan, &self.scene.works, PALETTE[0]);
        let offset = format!(r#""lane" * {}"#, self.size(LANE * works.widest()));
        let computed = [("offset", &*offset), ("outlineColor", r#""colour""#)];
        let solid = |widths| self.line(2, blue, widths, &[], &computed);
        let typed = works.cable_types.iter().map(|it| {
            rule(
                &cable_label(it.name),
                &format!(r#""cable" = {}"#, literal(it.name)),
                solid(it.width),
            )
        });
        let mut rules: Vec<_> = typed.collect();
        if rules.is_empty() {
            rules.push(rule("Link", r#""role" != 'spoke'"#, solid(1.0)));
            rules.push(rule(
                "Spoke",
                r#""role" = 'spoke'"#,
                self.dashed(1, blue, 0.65, [2.4, 2.2], &computed),
            ));
        }
        if let Some(open) =
            self.open_field.filter(|_| plan.cables.iter().any(|cable| cable.is_open))
        {
            let bar = |along: f64| {
                let fixed = [
                    ("name", "line"),
                    ("size", &self.size(1.15 * SITE)),
                    ("offset", &format!("{},0", self.size(along))),
                    ("outline_color", &rgba(INK, 1.0)),
                    ("outline_width", &self.size(0.6)),
                ];
                coat("SimpleMarker", 0, &fixed, &[], "")
            };
            let gap = self.marker(0, "circle", 0.55 * SITE, Some(WHITE), (WHITE, 0.1), &[]);
            let coats =
                in_the_middle(3, rules.len(), &(gap + &bar(-0.9) + &bar(0.9)), &computed[..1]);
            rules.push(rule("Normally open", &format!(r#""{open}""#), coats));
        }
        if plan.design.changes.is_some() {
            let glow = self.line(0, ADDED, 2.5 + works.widest(), &[], &computed[..1]);
            rules.push(rule("Added", r#""change" = 'added'"#, glow));
        }
        rules
    }

    /// Bands with darker edges, wide enough to show beside their cables.
    fn trenches(&self) -> Vec<Rule> {
        let works = &self.scene.works;
        let band = |pass, colour, more: f64| {
            let (least, lane) =
                (works.widest() + works.margin + more, self.size(LANE * works.widest()));
            let width = format!(r#"{} + {lane} * clamp(1, "cables" - 1, 7)"#, self.size(least));
            self.line(pass, colour, least, &[], &[("outlineWidth", &width)])
        };
        let used =
            TRENCHES.iter().filter(|ink| works.bands.iter().any(|band| band.item == ink.item));
        used.map(|ink| {
            let filter = format!(r#""item" = '{}'"#, ink.item.name());
            rule(item_label(ink.item), &filter, band(0, ink.edge, 0.8) + &band(1, ink.inside, 0.0))
        })
        .collect()
    }

    fn exposed(&self) -> Vec<Rule> {
        let glow = self.line(0, BRIDGE, 4.0 + self.scene.works.widest(), &[], &[]);
        let mut rules = vec![rule("Exposed stretch", "", glow)];
        if self.scene.plan.design.exposed.iter().any(|stretch| stretch.risk.is_some()) {
            let mark = in_the_middle(1, rules.len(), &self.hazard("hexagon"), &[]);
            rules.push(rule("Shared risk", r#""cause" = 'risk'"#, mark));
        }
        rules
    }

    fn polygons(&self) -> Vec<Rule> {
        let kinds = [(0, "Area", "area", AREA), (1, "Obstacle", "obstacle", OBSTACLE)];
        let paint = kinds.map(|(pass, label, role, ink)| {
            let fixed = [
                ("color", &*rgba(ink.inside, ink.opacity)),
                ("outline_color", &rgba(ink.edge, 1.0)),
                ("outline_width", &self.size(0.5)),
            ];
            rule(label, &format!(r#""role" = '{role}'"#), coat("SimpleFill", pass, &fixed, &[], ""))
        });
        paint.into()
    }
}

/// A marker halfway along a line, as the only coat of the rule with this index.
fn in_the_middle(pass: u8, rule: usize, marker: &str, computed: Properties) -> String {
    let marker = symbol("marker", &format!("@{rule}@0"), marker);
    coat("MarkerLine", pass, &[("placement", "centralpoint"), ("rotate", "1")], computed, &marker)
}
