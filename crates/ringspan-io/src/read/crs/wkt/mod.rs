//! Systems in well-known text that carries no code, as a shapefile's `.prj` has it.

mod system;
mod tree;
mod vocabulary;

use std::io::Read;
use std::sync::LazyLock;

use flate2::bufread::GzDecoder;
use proj4rs::Proj;

use super::{registry, spelling};
use system::System;
use vocabulary::{METHODS, PARAMETERS, key};

/// A system that has a code. `scripts/tabulate-crs` writes their table.
struct Description {
    /// Such as "EPSG:3067".
    code: &'static str,
    /// What EPSG and Esri call it and its datum, as `a|b`.
    names: &'static str,
    datums: &'static str,
    esri_wkt: &'static str,
}

static DESCRIPTIONS: LazyLock<Vec<Description>> = LazyLock::new(|| {
    static TEXT: LazyLock<String> = LazyLock::new(|| {
        let (table, mut text) = (include_bytes!("../descriptions.tsv.gz"), String::new());
        GzDecoder::new(&table[..]).read_to_string(&mut text).map(|_| text).unwrap_or_default()
    });
    let description = |line: &'static str| {
        let [code, names, datums, esri_wkt] = line.splitn(4, '\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Description { code, names, datums, esri_wkt })
    };
    TEXT.lines().filter_map(description).collect()
});

pub(super) enum Identity {
    Code(u32),
    Custom {
        name: String,
        /// `None` if the projection is not built in.
        proj_string: Option<String>,
        /// Whether its datum may lie far from WGS 84, and nothing says how far.
        lacks_shift: bool,
    },
}

/// Whether the text is that of a local grid, which has no place on the Earth.
pub(super) fn is_local(lower: &str) -> bool {
    ["local_cs[", "engcrs["].iter().any(|keyword| lower.starts_with(keyword))
}

/// The registry's system with this datum and these parameters, or else the text's own. A name only
/// chooses among those that agree, since people change a system's parameters and keep its name.
pub(super) fn identify(text: &str) -> Option<Identity> {
    let system = System::parse(text)?;
    let name = key(&system.name);
    let has =
        |list: &str, wanted: &str| list.contains(wanted) && list.split('|').any(|it| it == wanted);
    let on_datum: Vec<_> = DESCRIPTIONS.iter().filter(|it| has(it.datums, &system.datum)).collect();
    let mut candidates = match on_datum.is_empty() {
        true => DESCRIPTIONS.iter().filter(|it| has(it.names, &name)).collect(),
        false => on_datum.clone(),
    };
    candidates.sort_by_cached_key(|it| !has(it.names, &name));
    let agrees =
        |it: &&Description| System::parse(it.esri_wkt).is_some_and(|it| it.agrees_with(&system));
    let code_of = |it: &Description| spelling::code(&it.code.to_ascii_lowercase());
    let extension = system.extension.as_deref().and_then(spelling::proj_string);
    if extension.is_none()
        && let Some(code) = candidates.into_iter().find(agrees).and_then(code_of)
    {
        return Some(Identity::Code(code));
    }
    let shift = system.shift.clone().or_else(|| {
        let base = on_datum.iter().find(|it| it.esri_wkt.starts_with("GEOGCS"))?;
        let proj_string = registry::find(code_of(base)?)?.proj_string;
        Some(value_in(&proj_string, "towgs84").unwrap_or("0,0,0").to_owned())
    });
    let lacks_shift = shift.is_none() && extension.is_none() && !system.is_geocentric();
    let shift = shift.map(|shift| format!(" +towgs84={shift}")).unwrap_or_default();
    let proj_string = extension.or_else(|| Some(system.proj_string()? + &shift));
    Some(Identity::Custom { name: system.name, proj_string, lacks_shift })
}

/// Esri's text for a code such as "EPSG:3067".
pub(super) fn of_code(code: &str) -> Option<&'static str> {
    DESCRIPTIONS.iter().find(|it| it.code == code).map(|it| it.esri_wkt)
}

fn value_in<'a>(proj_string: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = proj_string.split_whitespace().filter_map(|it| it.split_once('='));
    parameters.find(|(own, _)| own.strip_prefix('+') == Some(name)).map(|(_, value)| value)
}

/// Text for a system that is known only by its PROJ string. That string goes with it, and GDAL
/// reads it in place of the rest.
pub(super) fn of_proj(proj_string: &str, proj: &Proj) -> String {
    let (major, minor) = proj.ellipse_parameters();
    let flattening = if major > minor { major / (major - minor) } else { 0.0 };
    let base = format!(
        r#"GEOGCS["unknown",DATUM["unknown",SPHEROID["unknown",{major},{flattening}]],PRIMEM["unknown",{}],UNIT["Degree",0.0174532925199433]"#,
        proj.from_greenwich().to_degrees()
    );
    let extension = format!(r#"EXTENSION["PROJ4","{}"]"#, proj_string.replace('"', ""));
    if proj.is_latlong() {
        return format!("{base},{extension}]");
    }
    let (metres, is_utm) = (proj.to_meter(), proj.projname() == "utm");
    let stated = |name| value_in(proj_string, name)?.parse::<f64>().ok();
    let value = |name| match name {
        "x_0" => Some(proj.false_easting() / metres),
        "y_0" => Some(proj.false_northing() / metres),
        "lon_0" => {
            stated("lonc").or(stated(name)).or(Some(proj.longitude_of_origin().to_degrees()))
        }
        "lat_0" => stated(name).or(Some(0.0)),
        "lat_1" => stated(name).or(stated("lat_ts")),
        "k_0" => Some(proj.scaling_factor()),
        _ => stated(name),
    };
    let parameters = PARAMETERS
        .iter()
        .filter_map(|&(name, esri, _)| Some(format!(r#"PARAMETER["{esri}",{}],"#, value(name)?)));
    let method = if is_utm { "tmerc" } else { proj.projname() };
    let method = METHODS.iter().find(|term| term.0 == method).map_or("custom_proj4", |term| term.1);
    format!(
        r#"PROJCS["unknown",{base}],PROJECTION["{method}"],{}UNIT["unknown",{metres}],{extension}]"#,
        parameters.collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::read::crs::Crs;

    /// The registry's strings come from PROJ, and owe nothing to this module.
    #[test]
    fn parameters_alone_place_points_where_the_registry_does() {
        // Esri's text for these leaves out that the axes point south and west, or that the
        // projection is of a sphere. They are read by their codes.
        const INCOMPLETE: [&str; 3] = ["EPSG:8044", "EPSG:8045", "EPSG:9311"];
        let step = if std::env::var_os("RINGSPAN_SEEDS").is_some() { 1 } else { 20 };
        let texts: HashMap<_, _> = DESCRIPTIONS.iter().map(|it| (it.code, it.esri_wkt)).collect();
        let (mut compared, mut wrong) = (0, Vec::new());
        for entry in registry::lines().step_by(step).filter_map(|line| registry::entry(&line)) {
            let own =
                texts.get(&*entry.name).and_then(|it| System::parse(it).unwrap().proj_string());
            let shift = value_in(&entry.proj_string, "towgs84").map(|it| format!(" +towgs84={it}"));
            let systems = [own.map(|it| it + &shift.unwrap_or_default()), Some(entry.proj_string)];
            let points = systems.map(|it| Crs::parse(&it?).ok()??.project(entry.area.corner()));
            if let [Some([x, y]), Some([east, north])] = points {
                compared += 1;
                wrong.extend(((x - east).hypot(y - north) > 0.05).then_some(entry.name));
            }
        }
        wrong.retain(|code| !INCOMPLETE.contains(&code.as_str()));
        assert!(wrong.is_empty() && compared > 8_000 / step, "of {compared}: {wrong:?}");
    }

    #[test]
    fn the_names_that_older_programs_write_are_understood() {
        let code = |text: &str| Crs::parse(text).unwrap().unwrap().name;
        let renamed = |code, name| of_code(code).unwrap().replacen("[\"", &format!("[\"{name}"), 1);
        assert_eq!(code(&renamed("EPSG:27700", "OSGB_1936_")), "EPSG:27700");
        assert_eq!(code(&renamed("EPSG:25832", "Custom ")), "EPSG:25832");
        assert_eq!(code(&renamed("EPSG:3395", "WGS_84_Pseudo_Mercator ")), "EPSG:3857");
        assert_eq!(code(&renamed("EPSG:4326", "GCS ")), "WGS 84");
        assert_eq!(
            code(&format!("{},VERTCS[\"NAP\"]", of_code("EPSG:28992").unwrap())),
            "EPSG:28992"
        );
    }
}
