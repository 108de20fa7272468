//! The ways in which files and people name a coordinate system.

/// The code in `3067`, `epsg:3067`, a URN, a URL or WKT, in lower case. Of a compound system it is
/// that of the horizontal part.
pub(super) fn code(lower: &str) -> Option<u32> {
    if lower.contains('[') {
        return code_in_wkt(lower);
    }
    let start = ["epsg", "esri", "srid"].iter().filter_map(|word| lower.find(word)).min();
    // Heights follow after `+`, or as a second URN or URL.
    let own = lower[start.unwrap_or(0)..].split(['+', ',', '&']).next()?;
    let own = own.trim_end_matches([' ', '\'', '"', '}', ')']);
    let digits = match start {
        Some(_) => own.rsplit([':', '/', ' ', '=', '#', '_', '-']).next()?,
        None => own,
    };
    // A column with a gap turns its integers into 3067.0.
    digits.trim_start_matches("epsg").trim_end_matches(".0").parse().ok()
}

/// The code of the outermost horizontal system. Those of its datum or its unit don't count.
fn code_in_wkt(lower: &str) -> Option<u32> {
    let is_compound = lower.starts_with("comp");
    let (mut depth, mut is_quoted) = (0, false);
    for (at, letter) in lower.char_indices() {
        match letter {
            '"' => is_quoted = !is_quoted,
            '[' if !is_quoted => {
                let inside = lower[at + 1..].trim_start();
                let code = inside.strip_prefix("\"epsg\"").or(inside.strip_prefix("\"esri\""));
                if let Some(code) = code.filter(|_| depth == 1 || is_compound && depth == 2) {
                    let code = code.trim_start_matches([',', '"', ' ', '\n']);
                    let end = code.find(|letter: char| !letter.is_ascii_digit())?;
                    // A height's code says nothing, so the whole system's is the next to try.
                    if depth == 1 || !lower[..at].contains("vert") {
                        return code[..end].parse().ok();
                    }
                }
                depth += 1;
            }
            ']' if !is_quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

/// A PROJ string that needs no grid file, from a PROJ string or from the dictionary that older
/// Python programs such as OSMnx write, as in `{'proj': 'utm', 'zone': 32}`.
pub(super) fn proj_string(text: &str) -> Option<String> {
    /// The mean shift of NAD27 in the contiguous United States.
    const NAD27: &str = "+ellps=clrk66 +towgs84=-8,160,176";
    let parameters: Vec<String> = match text.strip_prefix('{') {
        Some(members) => {
            let members = members.replace(['\'', '"', ' ', '}'], "");
            let parameter = |member: &str| match member.split_once(':') {
                Some((_, "False" | "false")) => String::new(),
                Some((name, "True" | "true" | "None" | "null")) => format!(" +{name}"),
                Some((name, value)) => format!(" +{name}={value}"),
                // The next number of a list, as in `towgs84`.
                None => format!(",{member}"),
            };
            let joined: String = members.split(',').map(parameter).collect();
            joined.split_whitespace().map(str::to_owned).collect()
        }
        None => text.split_whitespace().map(str::to_owned).collect(),
    };
    let without_grids = parameters.iter().filter_map(|parameter| match parameter.split_once('=') {
        Some(("+nadgrids" | "+geoidgrids", grid)) if grid != "@null" => None,
        Some(("+datum", datum)) if datum.eq_ignore_ascii_case("nad27") => Some(NAD27),
        _ => Some(parameter.as_str()),
    });
    Some(without_grids.collect::<Vec<_>>().join(" ")).filter(|text| text.contains("+proj="))
}
