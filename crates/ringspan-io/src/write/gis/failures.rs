//! A design's single failures as GeoJSON: a feature for each that cuts off a site, worst first.

use std::io::{self, Write};
use std::path::Path;

use ringspan::{Design, Element, Failure, Failures};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{date_line, unfit};
use crate::write::caption::credit;
use crate::write::destination::{Destination, refusal};
use crate::write::format::{extension_of, unknown_extension};
use crate::write::plan::Plan;
use crate::write::scene::{Atlas, Point};
use crate::{Error, Input};

/// A deep tree's failures cut off quadratically many sites in all, so each names only so many.
const MAX_NAMED: usize = 100;

/// A file that a map of failures can be written to, whole or not at all.
#[derive(Clone, Debug)]
pub struct FailuresOutput(Destination);

impl FailuresOutput {
    /// As [`Output::prepare`](crate::Output::prepare).
    ///
    /// # Errors
    ///
    /// Unless the name ends in `.geojson`, and as [`Destination::prepare`].
    pub fn prepare(path: &Path, inputs: &[&Path]) -> Result<Self, Error> {
        let destination = Destination::prepare(path, inputs)?;
        if extension_of(path) != "geojson" {
            return Err(refusal(path, unknown_extension(["geojson"].into_iter())));
        }
        Ok(Self(destination))
    }

    /// Writes the file.
    ///
    /// # Errors
    ///
    /// If the input has no place on the Earth, and as [`Destination::write`].
    pub fn write(&self, input: &Input, design: &Design, failures: &Failures) -> Result<(), Error> {
        if unfit(input, &design.rules).is_some() {
            let why = "a map of failures needs lat and lon, or x and y with --crs; drop -o";
            return Err(refusal(self.0.path(), why));
        }
        let plan = Plan::new(input, design)?;
        self.0.write(|out| write(&Shapes::new(&plan), failures, out))
    }
}

fn write(shapes: &Shapes, failures: &Failures, out: &mut dyn Write) -> io::Result<()> {
    let credit = credit(shapes.plan.input).map(|it| format!(r#""attribution":"{it}","#));
    write!(out, r#"{{"type":"FeatureCollection",{}"features":["#, credit.unwrap_or_default())?;
    for (index, failure) in failures.failures.iter().filter(|it| it.sites > 0).enumerate() {
        let named: Vec<_> = failures.cut_off(failure).take(MAX_NAMED).collect();
        let more = if failure.sites > MAX_NAMED { ", …" } else { "" };
        let properties = json!({
            "rank": index + 1,
            "kind": json!(failure.element)["kind"],
            "failure": failure.element.to_string(),
            "sites": failure.sites,
            "demand": failure.demand,
            "cut_off": named.join(", ") + more,
        });
        let (separator, geometry) = (if index > 0 { "," } else { "" }, shapes.of(failure));
        writeln!(out, "{separator}")?;
        write!(out, r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#)?;
    }
    out.write_all(b"\n]}\n")
}

/// Where each thing that can fail lies.
struct Shapes<'a> {
    plan: &'a Plan<'a>,
    atlas: Atlas<'a>,
    /// The index of a link by the ids of its ends. A doubled link lies where either half does.
    links: FxHashMap<[&'a str; 2], usize>,
    /// The ends of the ducts that have each risk, by its name in lower case.
    risks: FxHashMap<String, Vec<Vec<usize>>>,
}

impl<'a> Shapes<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let atlas = Atlas::of_plan(plan);
        let ends = plan.cables.iter().map(|cable| cable.ends.map(|end| plan.id(end)));
        let links = ends.zip(0..).flat_map(|([a, b], it)| [([a, b], it), ([b, a], it)]).collect();
        let mut risks = FxHashMap::<_, Vec<_>>::default();
        let ducts = plan.instance.network().map_or(&[][..], |network| network.ducts());
        for (duct, ends) in ducts.iter().zip(atlas.ducts()) {
            for risk in &duct.risks {
                risks.entry(risk.to_lowercase()).or_default().push(ends.to_vec());
            }
        }
        Self { plan, atlas, links, risks }
    }

    /// A GeoJSON geometry, or null where the input does not say where the thing lies.
    fn of(&self, failure: &Failure) -> Value {
        let (atlas, input) = (&self.atlas, self.plan.input);
        let point = |at: Option<Point>| at.map(|at| json!({ "type": "Point", "coordinates": at }));
        let geometry = match &failure.element {
            Element::Site { id } | Element::Hub { id } => {
                point(self.plan.instance.index_of(id).and_then(|place| atlas.lon_lat(place)))
            }
            Element::Dig { .. } => {
                point(failure.at.and_then(|at| input.lon_lat(input.position_at(at))))
            }
            Element::Link { from, to } => (self.links.get(&[from.as_str(), to.as_str()]))
                .and_then(|&link| self.lines(&[atlas.course(self.plan.cables[link].link)])),
            Element::Duct { from, to, .. } => {
                self.lines(&[atlas.junctions(&[from.clone(), to.clone()])])
            }
            Element::Risk { name } => {
                self.risks.get(&name.to_lowercase()).and_then(|it| self.lines(it))
            }
            _ => None,
        };
        geometry.unwrap_or_default()
    }

    fn lines(&self, courses: &[Vec<usize>]) -> Option<Value> {
        let parts = courses.iter().flat_map(|course| {
            // A link between two places at one junction still is a line.
            let points = course.iter().cycle().take(course.len().max(2));
            date_line::cut(&points.filter_map(|&it| self.atlas.lon_lat(it)).collect::<Vec<_>>())
        });
        let parts: Vec<_> = parts.collect();
        (!parts.is_empty()).then(|| json!({ "type": "MultiLineString", "coordinates": parts }))
    }
}
