//! The headings that columns go by, in tables of sites, ducts and cables.
//!
//! Names are written as [`Field::names`] says.

use super::columns::{Field, Heading};
use crate::{CatalogueOptions, ReadOptions};

/// What a row of totals is labelled.
pub(crate) const TOTALS: &str =
    "total|totals|grandtotal|subtotal|sum|summe|gesamt|totaal|totale|somme";

/// Headings of whole points.
const POINT: &[&str] = &[
    "wkt|geometry|geom|thegeom|wktgeom|geometrywkt",
    "latlon|latlng|latlong|lonlat|lnglat|longlat|latitudelongitude|longitudelatitude",
    "coordinates|coords|gps|geolocation|geopoint|koordinaten|coordonnees|coordenadas",
    "geometrycoordinates|locationcoordinates|geopoint2d",
    "point|position|location|shape|geo|geojson|geoshape",
];

/// A column of these may hold anything, so it gives roles only where it says `hub` somewhere.
pub(crate) const VAGUE_ROLE: &str = "type|kind|category|class|sitetype|nodetype|typ|tipo|folder";

/// A column of these says yes or no.
pub(crate) const HUB_FLAG: &str = "ishub|hub|isdepot|depot";

/// The code of each row's coordinate system.
pub(crate) const CRS: &str = "epsg|epsgcode|srid|crs|srs|wkid";

/// Each row's UTM zone.
pub(crate) const UTM_ZONE: &str = "utmzone|zoneutm|zonautm|utmzona|husoutm|fusoutm";

/// A column of these gives UTM zones only where its cells look like them.
pub(crate) const VAGUE_ZONE: &str = "zone|zona|huso|fuso|utm|gridzone";

/// Headings of x that leave no doubt that it points east.
pub(crate) const EASTING: &str = "easting|east|e|rechtswert|ostwert";

/// What GIS programs number their features by.
pub(crate) const RUNNING_NUMBER: &str = "featureid|fid|ogcfid|objectid";
/// The id of a duct.
pub(crate) const DUCT_ID: &str = "id|ductid|edgeid|linkid|name";

/// Whether a duct's row stands for one direction, as in GMNS.
pub(crate) const DIRECTED: &str = "directed|isdirected";

/// The costs of a routing table, along a row and against it.
pub(crate) const COST: &str = "cost";
pub(crate) const REVERSE_COST: &str = "reversecost|rcost|revcost";

/// Words that mark a heading as a price, as a cost, as that of a unit, and as that of digging.
pub(crate) const PRICE_WORDS: &str =
    "price|prices|unitprice|preis|prix|precio|prezzo|prijs|capex|eur|usd|gbp";
pub(crate) const COST_WORDS: &str = "cost|costs|kosten|cout|coste|costo";
pub(crate) const RATE_WORDS: &str = "per|unit|pro|par|por|cable|build|construction|installation";
pub(crate) const DIGGING_WORDS: &str =
    "dig|digging|trench|trenching|excavation|civil|civils|tiefbau";

/// Such headings in one word.
pub(crate) const DIGGING_COSTS: &str =
    "digcost|digprice|trenchcost|trenchprice|diggingcost|tiefbaukosten|tiefbaupreis";

/// Each thing that a table of sites may hold, with the user's word on where.
pub(crate) struct SiteFields<'a> {
    pub id: Field<'a>,
    pub x: Field<'a>,
    pub y: Field<'a>,
    pub lat: Field<'a>,
    pub lon: Field<'a>,
    pub point: Field<'a>,
    pub demand: Field<'a>,
    pub role: Field<'a>,
    pub max_groups: Field<'a>,
}

impl<'a> SiteFields<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let field = |option, given: &'a Option<String>, names, words| Field {
            option,
            given: given.as_deref(),
            names,
            words,
        };
        let id_names = &[
            "id",
            "siteid|nodeid|stationid|locationid|placeid|pointid|identifier",
            "name",
            "sitename|nodename|stationname|locationname|placename",
            "site|node|station|junction",
            "label",
            "nom|nombre|nome|naam|navn|namn|nimi|nazwa|bezeichnung|standort",
            "featureid",
        ];
        let x_names = &[
            "x",
            "easting|east|xcoord|xcoordinate|coordx|pointx|posx|xpos|rechtswert|ostwert",
            "e|utme|utmeast|utmx",
        ];
        let y_names = &[
            "y",
            "northing|north|ycoord|ycoordinate|coordy|pointy|posy|ypos|hochwert|nordwert",
            "n|utmn|utmnorth|utmy",
        ];
        let lat_names = &[
            "lat|latitude",
            "latitud|latitudine|breitengrad|breite|breedtegraad",
            "latd|latdeg|latdegrees|latdd",
            "coordinates1|geometrycoordinates1|locationcoordinates1",
        ];
        let lon_names = &[
            "lon|lng|long|longitude",
            "longitud|longitudine|langengrad|laengengrad|lange|laenge|lengtegraad",
            "lond|longd|londeg|longdeg|londegrees|longdegrees|londd|longdd",
            "coordinates0|geometrycoordinates0|locationcoordinates0",
        ];
        let demand_names = &[
            "demand|demands",
            "load|loads|bedarf|nachfrage|demande|demanda|domanda",
            "weight|quantity|qty",
        ];
        let role_names = &["role|roles|rolle|rol|ruolo", HUB_FLAG];
        Self {
            id: field("--id-column", &options.id_column, id_names, &[]),
            x: field("--x-column", &options.x_column, x_names, &["x", "easting"]),
            y: field("--y-column", &options.y_column, y_names, &["y", "northing"]),
            lat: field("--lat-column", &options.lat_column, lat_names, &["lat", "latitude"]),
            lon: field(
                "--lon-column",
                &options.lon_column,
                lon_names,
                &["lon", "lng", "long", "longitude"],
            ),
            point: field("--point-column", &options.point_column, POINT, &["coordinates"]),
            demand: field(
                "--demand-column",
                &options.demand_column,
                demand_names,
                &["demand", "load"],
            ),
            role: field("--role-column", &options.role_column, role_names, &[]),
            max_groups: field(
                "--max-groups-column",
                &options.max_groups_column,
                &["maxgroups", "maxrings"],
                &[],
            ),
        }
    }

    pub fn all(&self) -> [Field<'a>; 9] {
        let Self { id, x, y, lat, lon, point, demand, role, max_groups } = *self;
        [id, x, y, lat, lon, point, demand, role, max_groups]
    }
}

/// What a column holds of an angle that is spread over several.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AnglePart {
    Degrees,
    Minutes,
    Seconds,
    Hemisphere,
}

const ANGLE_PARTS: [(AnglePart, &str); 4] = [
    (AnglePart::Degrees, "degrees|degree|deg|d|dd|grad|grados|graus|degres"),
    (AnglePart::Minutes, "minutes|minute|mins|min|m|mm|minuten|minutos|decimalminutes|decmin"),
    (AnglePart::Seconds, "seconds|second|secs|sec|s|ss|sekunden|sek|segundos|seg|secondes"),
    (
        AnglePart::Hemisphere,
        "hemisphere|hemi|hem|h|direction|dir|ns|ew|we|nors|eorw|northsouth|eastwest|ref|suffix|\
         cardinal|compass|hemisferio|richtung",
    ),
];

/// Splits a heading such as `Latitude (min)` or `LATMIN` into what it shares with the angle's
/// other columns, and the part that it holds.
pub(crate) fn angle_part(heading: &str) -> (String, Option<AnglePart>) {
    let marks = [('°', " deg"), ('\'', " min"), ('′', " min"), ('"', " sec"), ('″', " sec")];
    let spelt = marks.iter().fold(heading.to_owned(), |it, (mark, word)| it.replace(*mark, word));
    let words = Heading::new(&spelt.replace(['(', '['], " ")).words().to_vec();
    let part_named = |word: &str| {
        let found = ANGLE_PARTS.iter().find(|(_, names)| names.split('|').any(|it| it == word));
        found.map(|&(part, _)| part)
    };
    let (joined, axes) = (words.concat(), ["latitude", "longitude", "long", "lat", "lon", "lng"]);
    // The part stands after the axis, or in a word of its own before it.
    let split = axes.iter().find_map(|axis| {
        let (before, after) = joined.split_once(axis)?;
        let axis = if axis.starts_with("lat") { "lat" } else { "lon" };
        Some(match (part_named(after), part_named(before.trim_end_matches("of"))) {
            (None, Some(part)) => (format!("{axis}{after}"), Some(part)),
            (None, None) => (format!("{before}{axis}{after}"), None),
            (part, _) => (format!("{before}{axis}"), part),
        })
    });
    let by_last_word = || {
        let (last, stem) = words.split_last()?;
        Some((stem.concat(), Some(part_named(last)?)))
    };
    let bare = part_named(&joined).map(|part| (String::new(), Some(part)));
    bare.or(split).or_else(by_last_word).unwrap_or((joined, None))
}

/// Whether the heading says hemisphere, wherever its column stands.
pub(crate) fn is_hemisphere(heading: &str) -> bool {
    Heading::new(heading).is("hemisphere|hemisferio|utmhemisphere|ns|ew|northsouth|eastwest")
}

/// The two junctions that a duct joins.
pub(crate) fn duct_ends(options: &ReadOptions) -> [Field<'_>; 2] {
    let from = Field {
        option: "--from-column",
        given: options.from_column.as_deref(),
        names: &[
            "from",
            "source|start|origin|src|von|de|van|desde",
            "fromnodeid|fromnode|fromid|startnode|startid|sourceid|fnode|initnode|tail|originid|inputid|infid",
            "u|a|node1|nodea|anode|aend|enda|end1|sitea|asite|site1|bus0",
        ],
        words: &["from", "source", "start", "origin"],
    };
    let to = Field {
        option: "--to-column",
        given: options.to_column.as_deref(),
        names: &[
            "to",
            "target|end|destination|dst|dest|nach|bis|vers|naar|hasta",
            "tonodeid|tonode|toid|endnode|endid|targetid|tnode|termnode|head|destinationid|nearfid",
            "v|b|node2|nodeb|nodez|bnode|znode|bend|zend|endb|endz|end2|siteb|sitez|bsite|zsite|site2|bus1",
            "z",
        ],
        words: &["to", "target", "end", "destination"],
    };
    [from, to]
}

pub(crate) fn duct_length(options: &ReadOptions) -> Field<'_> {
    Field {
        option: "--length-column",
        given: options.length_column.as_deref(),
        names: &[
            "lengthm",
            "length|lengthkm",
            "distance|dist|len|distancem|distancekm|distkm",
            "lange|laenge|longueur|longitud|lunghezza|lengte|km|metres|meters",
            "cost|totalcost|aggcost|neardist",
            "weight",
        ],
        words: &["length", "distance"],
    }
}

/// What a unit of a duct's length costs to dig. `dig_cost` may be that of the whole duct.
pub(crate) fn dig_price(options: &ReadOptions) -> Field<'_> {
    Field {
        option: "--dig-price-column",
        given: options.dig_price_column.as_deref(),
        names: &[
            "digprice",
            "digpriceperm|digpricepermetre|digpricepermeter|digpricem|digpriceperkm|digpricekm",
            "diggingprice|trenchprice|tiefbaupreis",
        ],
        words: &[],
    }
}

/// What a duct shares with others. `flood_risk` and `risk_level` are ratings.
pub(crate) fn risk(options: &ReadOptions) -> Field<'_> {
    Field {
        option: "--risk-column",
        given: options.risk_column.as_deref(),
        names: &[
            "risk|risks|riskid|riskids|riskname|risknames|riskgroup|riskgroups",
            "srlg|srlgs|srlgid|srlgids|srlgname|srlgnames|srlglist|srg|srgs",
            "sharedrisk|sharedrisks|sharedriskgroup|sharedriskgroups|sharedriskid",
            "sharedrisklinkgroup|sharedrisklinkgroups",
            "risiko|risiken|risikogruppe|risque|risques|riesgo|riesgos",
        ],
        words: &[],
    }
}

/// The capacity, the price and the name of a type of cable.
pub(crate) fn cable_fields(options: &CatalogueOptions) -> [Field<'_>; 3] {
    let capacity = Field {
        option: "--cable-capacity-column",
        given: options.capacity_column.as_deref(),
        names: &[
            "capacity|capacities",
            "kapazitat|kapazitaet|capacite|capacidad|capacita|capaciteit|cap",
            "maxload|maxdemand|rating|carries",
            "fibres|fibers|fibrecount|fibercount|turbines|maxturbines",
        ],
        words: &["capacity"],
    };
    let price = Field {
        option: "--cable-price-column",
        given: options.price_column.as_deref(),
        names: &[
            "price|prices",
            "cableprice|unitprice|priceperm|pricepermetre|pricepermeter|priceperkm|pricem|pricekm",
            "preis|prix|precio|prezzo|prijs",
            "cost|cablecost|unitcost|costperm|costpermetre|costpermeter|costperkm|costm|costkm",
            "kosten|cout|coste|costo",
        ],
        words: &["price", "cost", "preis", "prix", "precio"],
    };
    let name = Field {
        option: "--cable-name-column",
        given: options.name_column.as_deref(),
        names: &[
            "name",
            "cablename|cabletype|cable|kabel|kabeltyp",
            "nom|nombre|nome|naam|bezeichnung",
            "id|cableid",
            "label",
            "type|typ|tipo",
        ],
        words: &[],
    };
    [capacity, price, name]
}
