//! A comparison as a picture: bars at one capacity, and lines over several.

use std::io::{self, Write};

use ringspan::{Comparison, Failure, Outcome, Row};

use super::caption::{brief, money, round_step};
use super::inks::{INK, MUTED, RULE};
use super::scene::PALETTE;
use super::svg::symbols::{At, Entry};
use super::svg::{MARGIN, heading, legend, open, text_width};
use super::text::{Escaped, shortened};
use crate::summary::comparison::shape;
use crate::summary::figures::{amount, count, percent_at_most, titled};

/// In pixels.
const WIDTH: f64 = 1040.0;
const BAR_ROW: f64 = 58.0;
const PANEL: [f64; 2] = [400.0, 340.0];
/// Lines beyond the palette's length are told apart by these.
const DASHES: [&str; 4] = ["none", "8 4", "2 4", "10 4 2 4"];

pub(super) fn write(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    let rows = &comparison.rows;
    let mut series: Vec<Series> = Vec::new();
    for row in rows {
        let setting = |row: &Row| (row.topology, row.homing, row.method);
        let is_its = |it: &&mut Series| setting(it.0[0]) == setting(row);
        match series.iter_mut().find(is_its) {
            Some(series) => series.0.push(row),
            None => series.push(Series(vec![row])),
        }
    }
    let plot = Plot { comparison, series };
    let is_range = rows.iter().any(|row| row.capacity != rows[0].capacity);
    if is_range { plot.lines(out) } else { plot.bars(out) }
}

/// The rows of one topology, homing and method.
struct Series<'a>(Vec<&'a Row>);

struct Plot<'a> {
    comparison: &'a Comparison,
    series: Vec<Series<'a>>,
}

fn text(at: [f64; 2], style: &str, words: &str) -> String {
    format!("<text x=\"{:.1}\" y=\"{:.1}\" {style}>{}</text>\n", at[0], at[1], Escaped(words))
}

fn muted(at: [f64; 2], anchor: &str, words: &str) -> String {
    text(at, &format!(r#"fill="{MUTED}" text-anchor="{anchor}""#), words)
}

fn bar([x, y]: [f64; 2], [width, height]: [f64; 2], colour: &str, opacity: f64) -> String {
    let size = format!(r#"width="{width:.1}" height="{height}""#);
    format!(r#"<rect x="{x:.1}" y="{y:.1}" {size} fill="{colour}" fill-opacity="{opacity}"/>"#)
}

/// Where homings are compared, hubs fail too.
fn worst(outcome: &Outcome) -> Option<&Failure> {
    let harmful = outcome.worst_hub_failure.iter().filter(|failure| failure.sites > 0);
    harmful.chain(&outcome.worst_failure).max_by(|a, b| a.demand.total_cmp(&b.demand))
}

fn sites_lost(outcome: &Outcome) -> f64 {
    worst(outcome).map_or(0.0, |worst| worst.sites as f64)
}

impl Plot<'_> {
    fn cost(&self, value: f64) -> String {
        match self.comparison.priced {
            true => money(value, self.comparison.currency.as_deref(), f64::round),
            false => brief(value, self.comparison.unit.as_deref()),
        }
    }

    /// The price of the homing, or else of protection, where there is a design to hold it against.
    fn premium(&self, outcome: &Outcome) -> Option<String> {
        let (extra, fraction, baseline) = match outcome.homing_cost {
            Some(extra) => (extra, outcome.homing_fraction, "single"),
            None => (outcome.extra_cost?, outcome.extra_fraction, "tree"),
        };
        let percent = fraction.map(|it| format!("{:+.0}%", 100.0 * it));
        if !self.comparison.priced {
            return Some(format!(", {} over {baseline}", percent?));
        }
        let percent = percent.map(|it| format!(" ({it})")).unwrap_or_default();
        let sign = if extra < 0.0 { "" } else { "+" };
        Some(format!(", {sign}{}{percent} over {baseline}", self.cost(extra)))
    }

    fn largest(&self, measure: fn(&Outcome) -> f64) -> f64 {
        let outcomes = self.comparison.rows.iter().filter_map(|row| row.outcome.as_ref());
        Some(outcomes.map(measure).fold(0.0, f64::max)).filter(|&most| most > 0.0).unwrap_or(1.0)
    }

    fn finish(
        &self,
        titles: [&str; 2],
        body: &str,
        bottom: f64,
        key: &[Entry],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (key, height) = legend(key, WIDTH - 2.0 * MARGIN);
        open(titles[0], [WIDTH, bottom + height + 16.0], out)?;
        write!(out, "{}{body}", heading(titles[0], titles[1]))?;
        writeln!(out, r#"<g transform="translate({MARGIN} {bottom})">{key}</g></svg>"#)
    }

    fn bars(&self, out: &mut dyn Write) -> io::Result<()> {
        // Where the columns start, and their longest bars.
        const COST: [f64; 2] = [170.0, 380.0];
        const FAILURE: [f64; 2] = [760.0, 130.0];
        // Money needs more room beside the bars.
        let longest = if self.comparison.priced { 0.58 * COST[1] } else { COST[1] };
        let bold = r#"font-weight="700" font-size="14""#;
        let mut body = text([COST[0], 108.0], bold, "Cost");
        body += &text([FAILURE[0], 108.0], bold, "Cut off by the worst failure");
        let mut y = 120.0;
        for (row, colour) in self.comparison.rows.iter().zip(PALETTE.iter().cycle()) {
            body += &format!(r#"<path d="M{MARGIN} {y}H{}" stroke="{RULE}"/>"#, WIDTH - MARGIN);
            let lines = |x: f64, first: &str, second: &str| {
                text([x, y + 26.0], bold, first) + &muted([x, y + 43.0], "start", second)
            };
            body += &lines(MARGIN, &shape(row), row.method.name());
            if let Some(outcome) = &row.outcome {
                let scale = longest / self.largest(|it| it.cost);
                for (value, opacity) in [(outcome.cost, 0.35), (outcome.lower_bound, 1.0)] {
                    body += &bar([COST[0], y + 14.0], [value * scale, 30.0], colour, opacity);
                }
                let mut remark = match outcome.optimal {
                    true => "optimal".to_owned(),
                    false => format!("gap {}", percent_at_most(outcome.gap)),
                };
                remark.extend(self.premium(outcome));
                let cost = self.cost(outcome.cost);
                body += &lines(COST[0] + outcome.cost * scale + 10.0, &cost, &remark);
                let length = FAILURE[1] * sites_lost(outcome) / self.largest(sites_lost);
                body += &bar([FAILURE[0], y + 14.0], [length, 30.0], colour, 1.0);
                body += &match worst(outcome) {
                    Some(worst) => {
                        let demand = format!("demand {}", amount(worst.demand));
                        lines(FAILURE[0] + length + 10.0, &count(worst.sites, "site"), &demand)
                    }
                    None => text([FAILURE[0], y + 34.0], bold, "nobody"),
                };
            } else {
                let reason = format!("No design: {}", row.reason.as_deref().unwrap_or_default());
                body += &muted([COST[0], y + 34.0], "start", &shortened(&reason, 130));
            }
            y += BAR_ROW;
        }
        let entry = |opacity, label: &str| Entry {
            swatch: bar([2.0, 3.0], [26.0, 14.0], INK, opacity),
            label: label.to_owned(),
        };
        let key = [
            entry(0.85, "Lower bound: no design costs less"),
            entry(0.25, "Gap: the most that could be saved"),
        ];
        let capacity = self.comparison.rows.first().and_then(|row| row.capacity);
        let capacity = capacity.map(|it| format!("Capacity {}. ", amount(it))).unwrap_or_default();
        let hubs = if self.comparison.has_homings() { ", hubs included" } else { " but a hub" };
        let subtitle = format!("{capacity}The failure is the worst single one of anything{hubs}.");
        self.finish(["Cost and protection", &subtitle], &body, y + 14.0, &key, out)
    }

    fn lines(&self, out: &mut dyn Write) -> io::Result<()> {
        let rows = &self.comparison.rows;
        let currency = self.comparison.currency.as_deref().map(|label| shortened(label, 30));
        // Money has longer figures on its axis.
        let left = if self.comparison.priced { 130.0 } else { 100.0 };
        let mut body = self.panel(left, &titled("Cost", currency.as_deref()), |it| it.cost, true);
        body += &self.panel(600.0, "Sites cut off by the worst failure", sites_lost, false);
        let names_method = rows.iter().any(|row| row.method != rows[0].method);
        let entry = |(index, series): (usize, &Series)| {
            let (topology, method) = (shape(series.0[0]), series.0[0].method);
            Entry {
                swatch: format!(r#"<path d="M0 10H28" {}/>"#, pen(index))
                    + &marker(index, [14.0, 10.0]),
                label: if names_method { format!("{topology}, {method}") } else { topology },
            }
        };
        let key: Vec<Entry> = self.series.iter().enumerate().map(entry).collect();
        let hubs = if self.comparison.has_homings() { "included" } else { "left out" };
        let mut subtitle =
            format!("Each band reaches down to the lower bound. Hub failures are {hubs}.");
        let missing = rows.iter().filter(|row| row.outcome.is_none()).count();
        subtitle.extend((missing > 0).then(|| format!(" No design in {}.", count(missing, "run"))));
        self.finish(
            ["Cost and protection by capacity", &subtitle],
            &body,
            190.0 + PANEL[1],
            &key,
            out,
        )
    }

    fn panel(&self, left: f64, title: &str, measure: fn(&Outcome) -> f64, is_cost: bool) -> String {
        let (top, [width, height]) = (128.0, PANEL);
        let capacities = || self.comparison.rows.iter().filter_map(|row| row.capacity);
        let (least, most) =
            (capacities().fold(f64::MAX, f64::min), capacities().fold(0.0, f64::max));
        let step = round_step(self.largest(measure) / 3.0).max(if is_cost { 0.0 } else { 1.0 });
        let steps = (self.largest(measure) / step).ceil();
        let x = |capacity: f64| left + 10.0 + (width - 20.0) * (capacity - least) / (most - least);
        let y = |value: f64| top + height * (1.0 - value / (steps * step));

        let mut body = text([left, top - 20.0], r#"font-weight="700" font-size="14""#, title);
        for value in (0..=steps as usize).map(|tick| tick as f64 * step) {
            body += &format!(r#"<path d="M{}h{width}" stroke="{RULE}"/>"#, At([left, y(value)]));
            let is_length = is_cost && !self.comparison.priced;
            let unit = self.comparison.unit.as_deref().filter(|_| is_length && value > 0.0);
            body += &muted([left - 8.0, y(value) + 4.0], "end", &brief(value, unit));
        }
        let mut ticks: Vec<f64> = capacities().collect();
        ticks.sort_by(f64::total_cmp);
        let mut free_from = f64::MIN;
        for capacity in ticks {
            let half = text_width(&amount(capacity), 13.0) / 2.0 + 8.0;
            if x(capacity) - half >= free_from {
                body += &muted([x(capacity), top + height + 20.0], "middle", &amount(capacity));
                free_from = x(capacity) + half;
            }
        }
        body += &muted([left + width / 2.0, top + height + 42.0], "middle", "Capacity");

        for (index, series) in self.series.iter().enumerate() {
            let mut rows = series.0.clone();
            rows.sort_by(|a, b| a.capacity.unwrap_or(0.0).total_cmp(&b.capacity.unwrap_or(0.0)));
            // A line breaks where a capacity has no design.
            for run in rows.split(|row| row.outcome.is_none()).filter(|run| !run.is_empty()) {
                let points = |measure: fn(&Outcome) -> f64| {
                    let point =
                        |row: &&Row| Some([x(row.capacity?), y(measure(row.outcome.as_ref()?))]);
                    run.iter().filter_map(point).collect::<Vec<_>>()
                };
                let path = |points: &mut dyn Iterator<Item = &[f64; 2]>| {
                    points.map(|&point| At(point).to_string()).collect::<Vec<_>>().join(" ")
                };
                let (line, bounds) = (points(measure), points(|it| it.lower_bound));
                if is_cost {
                    let band = path(&mut line.iter().chain(bounds.iter().rev()));
                    let fill = PALETTE[index % PALETTE.len()];
                    body += &format!(r#"<path d="M{band}z" fill="{fill}" fill-opacity=".14"/>"#);
                }
                body += &format!(r#"<path d="M{}" {}/>"#, path(&mut line.iter()), pen(index));
                // Markers would touch beyond about one in ten pixels.
                let marked = line.iter().step_by(line.len().div_ceil(40).max(1));
                body.extend(marked.map(|&point| marker(index, point)));
            }
        }
        body
    }
}

fn pen(series: usize) -> String {
    let dashes = DASHES[series / PALETTE.len() % DASHES.len()];
    let colour = PALETTE[series % PALETTE.len()];
    format!(r#"fill="none" stroke="{colour}" stroke-width="2.2" stroke-dasharray="{dashes}""#)
}

/// Shapes differ too, so that a line still shows where another covers it.
fn marker(series: usize, at: [f64; 2]) -> String {
    let shapes =
        ["m-5-5h10v10h-10z", "m0-5 5 5-5 5-5-5z", "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"];
    let (shape, colour) = (shapes[series % shapes.len()], PALETTE[series % PALETTE.len()]);
    format!(r##"<path d="M{}{shape}" fill="{colour}" stroke="#fff"/>"##, At(at))
}
