//! Coordinate reference systems: what a pair of numbers means on the Earth.

mod registry;
pub(crate) mod settle;
mod spelling;
mod wkt;

use std::sync::Arc;

use proj4rs::Proj;
use proj4rs::transform::transform;
use ringspan::Position;

use crate::error::quoted;
use registry::AreaOfUse;
use wkt::Identity;

/// A system other than plain x and y.
#[derive(Clone, Debug)]
pub(crate) struct Crs {
    /// Such as "EPSG:3067".
    pub name: String,
    /// What [`parse`](Self::parse) makes this from.
    pub definition: String,
    /// Empty for WGS 84.
    proj_string: String,
    /// Whether its datum may lie far from WGS 84, and nothing says how far.
    lacks_shift: bool,
    /// The system itself and WGS 84; absent if they are the same.
    projections: Option<Arc<[Proj; 2]>>,
    area: Option<AreaOfUse>,
    /// Whether the system calls its northing x.
    x_is_north: bool,
    /// Whether a file's points have their northing first.
    is_swapped: bool,
}

impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.proj_string == other.proj_string
    }
}

impl Crs {
    /// Longitude and latitude on WGS 84.
    pub fn wgs84() -> Self {
        Self {
            name: "WGS 84".into(),
            definition: "WGS 84".into(),
            proj_string: String::new(),
            lacks_shift: false,
            projections: None,
            area: None,
            x_is_north: false,
            is_swapped: false,
        }
    }

    /// Whether the text says that coordinates are plain x and y.
    pub fn is_plane(text: &str) -> bool {
        let lower = text.trim().to_ascii_lowercase();
        matches!(lower.as_str(), "plane" | "none" | "local") || wkt::is_local(&lower)
    }

    /// Reads an EPSG or Esri code in any usual spelling, a PROJ string, or WKT.
    /// `plane` gives `None`. The error is "cause; remedy".
    pub fn parse(text: &str) -> Result<Option<Self>, String> {
        let (text, lower) = (text.trim(), text.trim().to_ascii_lowercase());
        if Self::is_plane(text) {
            return Ok(None);
        }
        let mut written_out = spelling::proj_string(text).filter(|_| !lower.contains('['));
        let mut code = spelling::code(&lower).filter(|_| written_out.is_none());
        let mut crs = Self { name: quoted(text), definition: text.into(), ..Self::wgs84() };
        let mut is_described = false;
        if lower.contains('[') && code.and_then(registry::find).is_none() {
            match wkt::identify(text) {
                Some(Identity::Code(found)) => code = Some(found),
                Some(Identity::Custom { name, proj_string, lacks_shift }) => {
                    (crs.name, crs.lacks_shift) = (quoted(&name), lacks_shift);
                    (written_out, is_described) = (proj_string, true);
                }
                None => {}
            }
        }
        let is_wgs84 = lower.trim_end_matches('h').ends_with("crs84")
            || lower.replace([' ', '-'], "") == "wgs84";
        if is_wgs84 || matches!(code, Some(4326 | 4979)) {
            return Ok(Some(Self::wgs84()));
        }
        let entry = code.and_then(registry::find);
        if let Some(entry) = &entry {
            (crs.name, crs.area) = (entry.name.clone(), Some(entry.area));
            crs.x_is_north = entry.x_is_north;
        }
        crs.proj_string = entry.map(|entry| entry.proj_string).or(written_out).unwrap_or_default();
        let own = Proj::from_proj_string(&crs.proj_string)
            .ok()
            .filter(|own| !own.is_geocent() && (own.is_latlong() || own.has_inverse()));
        match (own, Proj::from_proj_string("+proj=longlat +datum=WGS84")) {
            (Some(own), Ok(wgs84)) => {
                Ok(Some(Self { projections: Some(Arc::new([own, wgs84])), ..crs }))
            }
            _ if crs.area.is_some() || is_described => Err(format!(
                "the projection of {} is not built in; give --crs plane to plan in its plain x and \
                 y, or export the file in another system",
                crs.name
            )),
            _ => Err(format!(
                "the coordinate system {} is unknown; give --crs an EPSG code such as \
                 EPSG:25832, a PROJ string, or `plane` for plain x and y",
                crs.name
            )),
        }
    }

    /// This system for points that have their northing first.
    pub fn swapped(&self) -> Self {
        Self { name: format!("{} with north first", self.name), is_swapped: true, ..self.clone() }
    }

    /// This system for points that have their easting first, as GIS formats do.
    pub fn east_first(&self) -> Self {
        let name = self.name.trim_end_matches(" with north first").to_owned();
        Self { name, is_swapped: false, ..self.clone() }
    }

    /// Its authority and its number there, if it has them.
    pub fn code(&self) -> Option<(&str, u32)> {
        if self.projections.is_none() {
            return Some(("EPSG", 4326));
        }
        let (authority, number) = self.name.split_once(':').filter(|_| self.area.is_some())?;
        Some((authority, number.parse().ok()?))
    }

    /// As a `.prj` holds it.
    pub fn wkt(&self) -> String {
        let listed =
            self.code().and_then(|(owner, number)| wkt::of_code(&format!("{owner}:{number}")));
        let is_own_fit = ["PROJCS[", "GEOGCS["].iter().any(|it| self.definition.starts_with(it));
        match (listed, &self.projections) {
            (None, _) if is_own_fit => self.definition.clone(),
            (None, Some(pair)) => wkt::of_proj(&self.proj_string, &pair[0]),
            _ => listed.unwrap_or_default().to_owned(),
        }
    }

    /// Whether points have their northing first. A map of their plane would be mirrored.
    pub fn is_swapped(&self) -> bool {
        self.is_swapped
    }

    /// Whether the point lies within `margin` degrees of the area of use, if that is known.
    fn covers(&self, point: [f64; 2], margin: f64) -> Option<bool> {
        /// How far a point may move on its way to the Earth and back, in the plane's unit.
        const DRIFT: f64 = 100.0;
        // Far outside its area, a projection's inverse gives any point at all.
        let returns = |&lon_lat: &[f64; 2]| {
            self.project(lon_lat).is_some_and(|[x, y]| (x - point[0]).hypot(y - point[1]) < DRIFT)
        };
        let area = self.area?;
        Some(self.lon_lat(point).filter(returns).is_some_and(|it| area.holds(it, margin)))
    }

    /// Whether it is for the southern hemisphere, if it is a UTM zone.
    pub fn is_utm_south(&self) -> Option<bool> {
        let own = &self.projections.as_ref()?[0];
        (own.projname() == "utm").then(|| own.false_northing() > 0.0)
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
        let mut point = if self.is_swapped { (north, east, 0.0) } else { (east, north, 0.0) };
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
        let point = if self.is_swapped { [point.1, point.0] } else { [point.0, point.1] };
        let point = if self.is_geographic() { point.map(f64::to_degrees) } else { point };
        point.iter().all(|part| part.is_finite()).then_some(point)
    }

    /// As [`project`](Self::project), but so that [`lon_lat`](Self::lon_lat) leads back to within
    /// rounding. A datum's shift alone comes back some millimetres off.
    pub fn project_exactly(&self, lon_lat: [f64; 2]) -> Option<[f64; 2]> {
        let aim = self.project(lon_lat)?;
        (0..2).try_fold(aim, |point, _| {
            let back = self.project(self.lon_lat(point)?)?;
            Some([0, 1].map(|axis| point[axis] + (aim[axis] - back[axis])))
        })
    }

    /// The point on the Earth.
    pub fn on_earth(&self, point: [f64; 2]) -> Option<Position> {
        self.lon_lat(point).map(|[lon, lat]| Position::Earth { lat, lon })
    }

    /// By what share a short length on the plane near this point differs from the same length on
    /// the ground, in the worst direction.
    pub fn distortion(&self, [x, y]: [f64; 2]) -> Option<f64> {
        const STEP_METRES: f64 = 100.0;
        let step = STEP_METRES / self.metres_per_unit();
        let here = self.lon_lat([x, y])?;
        let squared_scale = |[east, north]: [f64; 2]| {
            let there = self.lon_lat([x + step * east, y + step * north])?;
            Some((short_distance(here, there) / STEP_METRES).powi(2))
        };
        // The axes of Tissot's indicatrix, from the first fundamental form.
        let (e, g) = (squared_scale([1.0, 0.0])?, squared_scale([0.0, 1.0])?);
        let f = (squared_scale([1.0, 1.0])? - e - g) / 2.0;
        let (mean, spread) = ((e + g) / 2.0, ((e - g) / 2.0).hypot(f));
        let off = |squared: f64| (1.0 / squared.max(0.0).sqrt() - 1.0).abs();
        Some(off(mean + spread).max(off(mean - spread)))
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
