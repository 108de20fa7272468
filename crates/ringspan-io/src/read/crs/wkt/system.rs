//! What well-known text says of a system, in one form for Esri's, the OGC's and version 2.

use std::collections::BTreeMap;

use super::tree::Node;
use super::vocabulary::{METHODS, PARAMETERS, POLAR, WEB_MERCATOR, in_proj, key};

const GEOGRAPHIC: &str = "GEOGCS|GEOGCRS|GEODCRS|BASEGEOGCRS|BASEGEODCRS";
const UNIT: &str = "UNIT|ANGLEUNIT|LENGTHUNIT|SCALEUNIT";
const DEGREE: f64 = std::f64::consts::PI / 180.0;

pub(super) struct System {
    pub name: String,
    /// As [`key`] gives it.
    pub datum: String,
    /// `longlat` if there is no projection.
    method: String,
    /// By PROJ's names, in degrees and metres, with the ellipsoid, the meridian and the unit.
    numbers: BTreeMap<String, f64>,
    /// To WGS 84, as the value of `+towgs84`.
    pub shift: Option<String>,
    /// The PROJ string that GDAL adds where the text cannot say it all.
    pub extension: Option<String>,
}

/// The size of a node's own unit, in metres or radians.
fn unit_of(node: &Node) -> Option<f64> {
    node.child(UNIT).or_else(|| node.child("AXIS")?.child(UNIT))?.number(1)
}

/// A unit of angles in degrees. Files write the degree itself to any number of digits.
fn in_degrees(radians: f64) -> f64 {
    if (radians / DEGREE - 1.0).abs() < 1e-6 { 1.0 } else { radians / DEGREE }
}

impl System {
    pub fn parse(text: &str) -> Option<Self> {
        let top = Node::parse(text)?;
        let projected = top.find("PROJCS|PROJCRS");
        let base = projected.unwrap_or(&top).find(GEOGRAPHIC)?;
        let (own, datum) = (projected.unwrap_or(base), base.child("DATUM|ENSEMBLE")?);
        let shape = datum.child("SPHEROID|ELLIPSOID")?;
        let angle = unit_of(base).map_or(1.0, in_degrees);
        let meridian = base.child("PRIMEM").and_then(|meridian| {
            Some(meridian.number(1)? * unit_of(meridian).map_or(1.0, in_degrees))
        });
        let numbers = [
            ("a", shape.number(1)? * unit_of(shape).unwrap_or(1.0)),
            ("rf", shape.number(2)?),
            ("pm", meridian.unwrap_or(0.0)),
        ];
        let extension = own.child("EXTENSION").filter(|it| it.name() == "PROJ4");
        let shift = datum.child("TOWGS84").filter(|it| matches!(it.values.len(), 3 | 7));
        let mut system = Self {
            name: own.name().to_owned(),
            datum: key(datum.name()),
            method: "longlat".into(),
            numbers: numbers.map(|(name, value)| (name.to_owned(), value)).into(),
            shift: shift.map(|shift| shift.values.join(",")),
            extension: extension.and_then(|it| Some((*it.values.get(1)?).to_owned())),
        };
        match projected {
            Some(projected) => system.project(projected, angle)?,
            None if angle != 1.0 => system.numbers.extend([("?unit".to_owned(), angle)]),
            None => {}
        }
        Some(system)
    }

    fn project(&mut self, projected: &Node, angle: f64) -> Option<()> {
        let conversion = projected.child("CONVERSION").unwrap_or(projected);
        let (metres, name) = (unit_of(projected)?, key(&self.name));
        self.method = in_proj(METHODS, conversion.child("PROJECTION|METHOD")?.name());
        // Older programs describe Web Mercator as the true one, and only its name tells.
        if self.method == "merc" && ["pseudomerc", "webmerc"].iter().any(|it| name.contains(it)) {
            self.method = WEB_MERCATOR.into();
        }
        self.numbers.extend([("to_meter".to_owned(), metres), ("k_0".to_owned(), 1.0)]);
        for parameter in conversion.children.iter().filter(|child| child.is("PARAMETER")) {
            let (name, unit) = (in_proj(PARAMETERS, parameter.name()), unit_of(parameter));
            let factor = match name.as_str() {
                "x_0" | "y_0" => unit.unwrap_or(metres),
                "k_0" => 1.0,
                _ => unit.map_or(angle, in_degrees),
            };
            self.numbers.insert(name, parameter.number(1)? * factor);
        }
        if matches!(self.method.as_str(), "lcc" | "aea" | "eqdc") {
            // A cone may touch at one parallel, and two come in either order.
            let first = self.numbers.get("lat_1").copied().unwrap_or(self.number("lat_0"));
            let second = self.numbers.get("lat_2").copied().unwrap_or(first);
            let parallels = [("lat_1", first.max(second)), ("lat_2", first.min(second))];
            self.numbers.extend(parallels.map(|(name, value)| (name.to_owned(), value)));
        } else if self.method.starts_with("omerc") {
            let azimuth = self.number("alpha");
            self.numbers.entry("gamma".into()).or_insert(azimuth);
        }
        Some(())
    }

    fn number(&self, name: &str) -> f64 {
        self.numbers.get(name).copied().unwrap_or(0.0)
    }

    /// Whether both project the same ellipsoid in the same way, to the digits that files hold.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let agree = |name: &String| {
            let tolerance = match name.as_str() {
                "a" | "x_0" | "y_0" => 0.01,
                "rf" => 1e-4,
                "k_0" | "to_meter" => 1e-9,
                _ => 1e-7,
            };
            (self.number(name) - other.number(name)).abs() <= tolerance
        };
        self.method == other.method && self.numbers.keys().chain(other.numbers.keys()).all(agree)
    }

    /// Whether its ellipsoid is that of the datums which lie within metres of WGS 84.
    pub fn is_geocentric(&self) -> bool {
        (self.number("a") - 6_378_137.0).abs() < 0.01
    }

    /// Without a shift of datum. `None` if the projection or a parameter is unknown.
    pub fn proj_string(&self) -> Option<String> {
        let mut numbers = self.numbers.clone();
        numbers.retain(|name, value| *value != 0.0 || name.starts_with("lat_"));
        let mut rename = |from: &str, to: &str| {
            let value = numbers.remove(from);
            numbers.extend(value.map(|value| (to.to_owned(), value)));
        };
        let is_swiss = [self.number("alpha"), self.number("gamma")] == [90.0; 2];
        let method = match self.method.as_str() {
            "omerc" if is_swiss => "somerc".to_owned(),
            "omerc" | "omerc +no_uoff" => {
                rename("lon_0", "lonc");
                numbers.insert("gamma".into(), self.number("gamma"));
                self.method.clone()
            }
            "merc" => {
                rename("lat_1", "lat_ts");
                numbers.retain(|_, value| *value != 0.0);
                self.method.clone()
            }
            WEB_MERCATOR => {
                numbers.remove("rf");
                "merc +nadgrids=@null".to_owned()
            }
            POLAR => {
                let parallel = numbers.remove("lat_1").unwrap_or(self.number("lat_0"));
                numbers.insert("lat_0".into(), 90f64.copysign(parallel));
                numbers.insert("lat_ts".into(), parallel);
                "stere".to_owned()
            }
            method => method.to_owned(),
        };
        if !numbers.contains_key("rf") {
            numbers.insert("b".into(), self.number("a"));
        }
        let parameters = numbers.iter().map(|(name, value)| format!(" +{name}={value}"));
        Some(format!("+proj={method}{}", parameters.collect::<String>()))
            .filter(|text| !text.contains('?'))
    }
}
