//! What Esri, the OGC and EPSG call the projections and their parameters, and what PROJ does.

/// PROJ's name, Esri's, and the others as [`key`] gives them.
pub(super) type Term = (&'static str, &'static str, &'static str);

pub(super) const METHODS: &[Term] = &[
    ("tmerc", "Transverse_Mercator", "gausskruger"),
    (
        "lcc",
        "Lambert_Conformal_Conic",
        "lambertconformalconic1sp|lambertconformalconic2sp|lambertconicconformal1sp|\
         lambertconicconformal2sp",
    ),
    ("aea", "Albers", "albersconicequalarea|albersequalarea"),
    ("laea", "Lambert_Azimuthal_Equal_Area", ""),
    ("sterea", "Double_Stereographic", "obliquestereographic"),
    ("stere", "Stereographic", ""),
    ("cass", "Cassini", "cassinisoldner"),
    ("poly", "Polyconic", "americanpolyconic"),
    ("aeqd", "Azimuthal_Equidistant", ""),
    ("eqdc", "Equidistant_Conic", ""),
    ("merc", "Mercator", "mercator1sp|mercator2sp|mercatorvarianta|mercatorvariantb"),
    (WEB_MERCATOR, "Mercator_Auxiliary_Sphere", "popularvisualisationpseudomercator"),
    (
        POLAR,
        "Stereographic_North_Pole",
        "stereographicsouthpole|polarstereographic|polarstereographicvarianta|\
         polarstereographicvariantb",
    ),
    (
        "omerc",
        "Hotine_Oblique_Mercator_Azimuth_Center",
        "rectifiedskeworthomorphiccenter|obliquemercator|hotineobliquemercatorvariantb",
    ),
    (
        "omerc +no_uoff",
        "Hotine_Oblique_Mercator_Azimuth_Natural_Origin",
        "rectifiedskeworthomorphicnaturalorigin|hotineobliquemercator|\
         hotineobliquemercatorvarianta",
    ),
];

/// These two are variants of PROJ's `merc` and `stere`.
pub(super) const WEB_MERCATOR: &str = "webmerc";
pub(super) const POLAR: &str = "polar";

pub(super) const PARAMETERS: &[Term] = &[
    ("x_0", "False_Easting", "eastingatfalseorigin|eastingatprojectioncentre"),
    ("y_0", "False_Northing", "northingatfalseorigin|northingatprojectioncentre"),
    (
        "lon_0",
        "Central_Meridian",
        "longitudeofcenter|longitudeoforigin|longitudeofnaturalorigin|longitudeoffalseorigin|\
         longitudeofprojectioncentre",
    ),
    (
        "lat_0",
        "Latitude_Of_Origin",
        "latitudeofcenter|latitudeofnaturalorigin|latitudeoffalseorigin|latitudeofprojectioncentre",
    ),
    ("lat_1", "Standard_Parallel_1", "latitudeof1ststandardparallel|latitudeofstandardparallel"),
    ("lat_2", "Standard_Parallel_2", "latitudeof2ndstandardparallel"),
    (
        "k_0",
        "Scale_Factor",
        "scalefactoratnaturalorigin|scalefactoroninitialline|scalefactoratprojectioncentre",
    ),
    ("alpha", "Azimuth", "azimuthofinitialline|azimuthatprojectioncentre"),
    ("gamma", "XY_Plane_Rotation", "rectifiedgridangle|anglefromrectifiedtoskewgrid"),
];

/// A name as it is compared: small letters and digits, without Esri's prefix for datums.
pub(super) fn key(name: &str) -> String {
    let bare = name.trim_start_matches("D_").trim_end_matches(" ensemble");
    bare.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}

/// PROJ's name for a term, or else its key after a question mark.
pub(super) fn in_proj(terms: &[Term], name: &str) -> String {
    let name = key(name);
    let is_meant = |(_, esri, others): &&Term| {
        key(esri) == name || !name.is_empty() && others.split('|').any(|other| other == name)
    };
    terms.iter().find(is_meant).map_or_else(|| format!("?{name}"), |term| term.0.to_owned())
}
