//! The symbols of a map, and its legend.

use std::fmt::{self, Display};

use ringspan::{BillItem, Topology};

use crate::summary::chains::chain_count;
use crate::summary::exposed::Cause;
use crate::write::inks::{ADDED, BRIDGE, DANGER, DUCT, INK, MUTED};
use crate::write::scene::{PALETTE, Point, Scene};

/// A point on the page, to a tenth of a pixel. Whole numbers print several times faster.
#[derive(Clone, Copy)]
pub(in crate::write) struct At(pub Point);

impl Display for At {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (part, gap) in self.0.into_iter().zip(["", " "]) {
            let tenths = (part.abs() * 10.0 + 0.5) as u64;
            let sign = if part < 0.0 { "-" } else { "" };
            write!(out, "{gap}{sign}{}.{}", tenths / 10, tenths % 10)?;
        }
        Ok(())
    }
}

/// A dark square with a light core.
pub(super) fn hub([x, y]: Point, half: f64) -> String {
    format!(
        r##"<rect x="{:.1}" y="{:.1}" width="{side}" height="{side}" rx="3" fill="{INK}" stroke="#fff" stroke-width="2"/><circle cx="{x:.1}" cy="{y:.1}" r="{:.1}" fill="#fff"/>"##,
        x - half,
        y - half,
        half * 0.3,
        side = 2.0 * half,
    )
}

/// The path of a gateway's diamond.
pub(super) fn diamond([x, y]: Point, radius: f64) -> String {
    format!("M{}l{r:.1} {r:.1}-{r:.1} {r:.1}-{r:.1}-{r:.1}z", At([x, y - radius]), r = radius)
}

/// The path of the triangle round an exposed site.
pub(super) fn triangle([x, y]: Point, radius: f64) -> String {
    let [left, right] = [-0.87, 0.87].map(|side| At([x + side * radius, y + radius / 2.0]));
    format!("M{}L{right} {left}z", At([x, y - radius]))
}

/// A dig is a red ring round a dot, and a shared risk a red hexagon round one.
pub(super) fn hazard(cause: Cause, [x, y]: Point, radius: f64) -> String {
    let paint = format!(r#"fill="none" stroke="{DANGER}" stroke-width="{:.1}""#, radius / 4.0);
    let circle = |radius: f64, paint: &str| {
        format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {paint}/>"#)
    };
    let corner = |corner: u8| {
        let (sin, cos) = (f64::from(corner) * std::f64::consts::FRAC_PI_3).sin_cos();
        At([x + 1.15 * radius * sin, y - 1.15 * radius * cos]).to_string()
    };
    let outline = match cause {
        Cause::Risk => {
            format!(r#"<path d="M{}z" {paint}/>"#, [0, 1, 2, 3, 4, 5].map(corner).join(" "))
        }
        _ => circle(radius, &paint),
    };
    outline + &circle(radius / 4.0, &format!(r#"fill="{DANGER}""#))
}

/// The path of the two bars across an open link that runs along the unit vector `[dx, dy]`.
pub(super) fn bars([x, y]: Point, [dx, dy]: Point, half: f64) -> String {
    let bar = |along: f64| {
        let end = |across: f64| At([x + along * dx - across * dy, y + along * dy + across * dx]);
        format!("M{}L{}", end(-half), end(half))
    };
    bar(-0.45 * half) + &bar(0.45 * half)
}

/// One line of a legend.
pub(in crate::write) struct Entry {
    /// SVG elements within 28 by 20 pixels.
    pub swatch: String,
    pub label: String,
}

/// An entry for each kind of thing that the scene holds.
pub(in crate::write) fn legend(scene: &Scene) -> Vec<Entry> {
    const MIDDLE: Point = [14.0, 10.0];
    let (plan, blue) = (scene.plan, PALETTE[0]);
    let stroke = |path: &str, colour: &str, width: f64, more: &str| {
        format!(r#"<path d="{path}" stroke="{colour}" stroke-width="{width}" {more}/>"#)
    };
    let line = |colour, width, more| stroke("M1 10H27", colour, width, more);
    let site =
        |x: f64, colour: &str| format!(r#"<circle cx="{x}" cy="10" r="4" fill="{colour}"/>"#);
    let mut entries = Vec::new();
    let mut add = |present: bool, label: &str, swatch: String| {
        entries.extend(present.then(|| Entry { swatch, label: label.to_owned() }));
    };
    let any_group = !plan.groups.is_empty();
    add(true, "Hub", hub(MIDDLE, 8.0));
    add(any_group, "Gateway", stroke(&diamond(MIDDLE, 6.0), blue, 2.0, r##"fill="#fff""##));
    let sites = site(4.5, blue) + &site(14.0, PALETTE[1]) + &site(23.5, PALETTE[2]);
    add(any_group, "Sites by group", sites);
    let is_ring = plan.design.rules.topology != Topology::Tree && !plan.design.rules.mesh;
    let link = if is_ring && chain_count(plan.design) == 0 { "Ring link" } else { "Link" };
    let is_plain = scene.works.cable_types.is_empty();
    add(is_plain && plan.cables.iter().any(|cable| !cable.is_spoke), link, line(blue, 2.4, ""));
    add(is_plain && any_group, "Spoke", line(blue, 1.6, r#"stroke-dasharray="6 4""#));
    let open = stroke("M1 10H12M16 10H27", blue, 2.4, "")
        + &stroke(&bars(MIDDLE, [1.0, 0.0], 5.0), INK, 1.5, "");
    add(plan.cables.iter().any(|cable| cable.is_open), "Normally open", open);
    if let Some(changes) = &plan.design.changes {
        let counted = |label, count| format!("{label} ({})", super::amount(count as f64));
        add(true, &counted("Kept", changes.kept), line(blue, 2.4, ""));
        let added = line(ADDED, 9.0, "") + &line(blue, 2.4, "");
        add(true, &counted("Added", changes.added.len()), added);
        let removed = line(MUTED, 2.0, r#"stroke-dasharray="0.1 4.5" stroke-linecap="round""#);
        add(true, &counted("Removed", changes.removed.len()), removed);
    }
    let duct =
        if plan.billed_length(BillItem::NewTrench).is_some() { "Possible route" } else { "Duct" };
    add(plan.instance.network().is_some(), duct, line(DUCT, 2.5, ""));
    add(!plan.design.drops.is_empty(), "Drop", stroke("M7 10H21", INK, 1.0, ""));
    let is_exposed = !plan.design.exposed.is_empty();
    let [has_digs, has_risks] = [Cause::Dig, Cause::Risk].map(|it| it.is_in(plan.design));
    let stretch = if has_digs || has_risks { "Exposed stretch" } else { "Only way in" };
    add(is_exposed, stretch, line(BRIDGE, 9.0, ""));
    add(has_digs, "One dig cuts sites off", hazard(Cause::Dig, MIDDLE, 7.0));
    add(has_risks, "Shared risk", hazard(Cause::Risk, MIDDLE, 7.0));
    let warning = stroke(&triangle([14.0, 12.0], 10.0), DANGER, 1.5, r#"fill="none""#);
    add(is_exposed, "Exposed site", warning);
    entries.extend(super::open_ground::legend(scene));
    entries.extend(super::works::legend(scene));
    entries
}
