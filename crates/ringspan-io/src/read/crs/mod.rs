//! Coordinate reference systems: what a pair of numbers means on the Earth.

pub(crate) mod settle;

use std::sync::Arc;

use proj4rs::Proj;
use proj4rs::transform::transform;
use ringspan::Position;

use crate::error::quoted;

/// A system other than plain x and y.
#[derive(Clone, Debug)]
pub(crate) struct Crs {
    /// Such as "EPSG:3067".
    pub name: String,
    /// What [`parse`](Self::parse) makes this from.
    pub definition: String,
    /// The system itself and WGS 84; absent if they are the same.
    projections: Option<Arc<[Proj; 2]>>,
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && (self.name.starts_with("EPSG") || self.definition == other.definition)
    }
}

impl Crs {
    /// Longitude and latitude on WGS 84.
    pub fn wgs84() -> Self {
        Self { name: "WGS 84".into(), definition: "WGS 84".into(), projections: None }
    }

    /// Reads an EPSG code in any usual spelling, a PROJ string, or WKT that carries a code. `plane`
    /// gives `None`. The error is "cause; remedy".
    pub fn parse(text: &str) -> Result<Option<Self>, String> {
        let (text, lower) = (text.trim(), text.trim().to_ascii_lowercase());
        if matches!(lower.as_str(), "plane" | "none" | "local") {
            return Ok(None);
        }
        let code = epsg_code(&lower);
        let is_wgs84 = lower.ends_with("crs84") || lower.replace([' ', '-'], "") == "wgs84";
        if is_wgs84 || matches!(code, Some(4326 | 4979)) {
            return Ok(Some(Self::wgs84()));
        }
        let (name, own) = match code {
            _ if lower.contains("+proj=") => (quoted(text), Proj::from_proj_string(text).ok()),
            Some(code) => {
                let code = if matches!(code, 900_913 | 102_100) { 3857 } else { code };
                let known =
                    u16::try_from(code).ok().and_then(|code| Proj::from_epsg_code(code).ok());
                (format!("EPSG:{code}"), known)
            }
            None => (quoted(text), None),
        };
        let own = own.filter(|own| !own.is_geocent() && (own.is_latlong() || own.has_inverse()));
        match (own, Proj::from_proj_string("+proj=longlat +datum=WGS84")) {
            (Some(own), Ok(wgs84)) => Ok(Some(Self {
                name,
                definition: text.into(),
                projections: Some(Arc::new([own, wgs84])),
            })),
            _ => Err(format!(
                "the coordinate system {name} is unknown; give --crs an EPSG code such as \
                 EPSG:25832, a PROJ string, or `plane` for plain x and y"
            )),
        }
    }

    /// Whether coordinates are degrees.
    pub fn is_geographic(&self) -> bool {
        self.projections.as_ref().is_none_or(|pair| pair[0].is_latlong())
    }

    /// The length of the plane's unit.
    pub fn metres_per_unit(&self) -> f64 {
        self.projections.as_ref().map_or(1.0, |pair| pair[0].to_meter())
    }

    /// The name of the plane's unit.
    pub fn unit(&self) -> String {
        let known = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft"), (0.9144, "yd")];
        let metres = self.metres_per_unit();
        // The survey feet of several countries differ in the sixth digit.
        let found = known.iter().find(|(length, _)| (metres / length - 1.0).abs() < 1e-4);
        found.map_or_else(|| format!("× {metres} m"), |(_, name)| (*name).to_owned())
    }

    /// Longitude and latitude on WGS 84, if the point lies on the Earth.
    pub fn lon_lat(&self, [east, north]: [f64; 2]) -> Option<[f64; 2]> {
        let Some(pair) = &self.projections else { return Some([east, north]) };
        let mut point = (east, north, 0.0);
        if self.is_geographic() {
            point = (east.to_radians(), north.to_radians(), 0.0);
        }
        transform(&pair[0], &pair[1], &mut point).ok()?;
        let (lon, lat) = (point.0.to_degrees(), point.1.to_degrees());
        (lon.abs() <= 360.0 && lat.abs() <= 90.0).then_some([lon, lat])
    }

    /// The inverse of [`lon_lat`](Self::lon_lat).
    pub fn project(&self, [lon, lat]: [f64; 2]) -> Option<[f64; 2]> {
        let Some(pair) = &self.projections else { return Some([lon, lat]) };
        let mut point = (lon.to_radians(), lat.to_radians(), 0.0);
        transform(&pair[1], &pair[0], &mut point).ok()?;
        let point = [point.0, point.1];
        let point = if self.is_geographic() { point.map(f64::to_degrees) } else { point };
        point.iter().all(|part| part.is_finite()).then_some(point)
    }

    /// The point on the Earth.
    pub fn on_earth(&self, point: [f64; 2]) -> Option<Position> {
        self.lon_lat(point).map(|[lon, lat]| Position::Earth { lat, lon })
    }

    /// By what share a short length on the plane near this point differs from the same length on
    /// the ground, along the worse axis.
    pub fn distortion(&self, [x, y]: [f64; 2]) -> Option<f64> {
        const STEP_METRES: f64 = 100.0;
        let step = STEP_METRES / self.metres_per_unit();
        let here = self.lon_lat([x, y])?;
        let off =
            |there| Some((STEP_METRES / short_distance(here, self.lon_lat(there)?) - 1.0).abs());
        Some(off([x + step, y])?.max(off([x, y + step])?))
    }
}

/// Metres between two near points on WGS 84, as the chord.
fn short_distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    const RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
    let [a, b] = [a, b].map(|point| {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] =
            point.map(|part| part.to_radians().sin_cos());
        let normal = RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        let across = normal * cos_lat;
        [across * cos_lon, across * sin_lon, normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
    });
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

/// From `3067`, `epsg:3067`, a URN or URL, or WKT whose outermost element ends with its code.
fn epsg_code(lower: &str) -> Option<u32> {
    if lower.contains('[') {
        let (_, authority) = lower.rsplit_once("\"epsg\"")?;
        let code = authority.trim_matches([',', '"', ']', ' ', '\n']);
        return code.parse().ok().filter(|_| authority.matches(']').count() == 2);
    }
    let code = lower.rsplit([':', '/', ' ', '=', '#']).next()?.trim_start_matches("epsg");
    let is_epsg =
        code == lower || ["epsg", "srid", "esri:102100"].iter().any(|word| lower.contains(word));
    code.parse().ok().filter(|_| is_epsg)
}
