//! The parsers as the fuzzers call them: the quick one here, and the guided one in `fuzz/`.

use ringspan_io::{Catalogue, CatalogueOptions, DesignFile, read_bytes};

use crate::binary_workbooks::{MERGED, ROWS, xls, xls_records, xlsb, xlsb_records};
use crate::layer_files::{PRJ, SHAPEFILE, blob, geopackage, shapefile_with, shp, square};
use crate::seeds::*;
use crate::support::{avoiding, bzip2, gzip, load, ods, options, within, xlsx};

/// What was said of an input that was accepted, or why it was refused.
pub type Answer = Result<String, String>;
pub type Parser = fn(&[u8]) -> Answer;

/// Each parser's name, a way to call it, and valid files to start from.
pub fn parsers() -> Vec<(&'static str, Parser, Vec<Vec<u8>>)> {
    let parser = |name, parse: Parser, seeds: &[&str]| {
        (name, parse, seeds.iter().map(|seed| seed.as_bytes().to_vec()).collect())
    };
    let with_hub: Parser = |bytes| sites(bytes, r#""hubs": ["h"]"#, None);
    let plain: Parser = |bytes| sites(bytes, "", None);
    let ducts: Parser = |bytes| sites(SITES.as_bytes(), r#""ducts": "ducts""#, Some(bytes));
    vec![
        parser("csv", plain, &[CSV, DEGREES, WKT, PAIRS]),
        parser("matrix", with_hub, &[MATRIX]),
        parser("pairs", with_hub, &[COST_PAIRS]),
        parser("esri", with_hub, &[ESRI]),
        parser("esri-lines", ducts, &[ESRI_LINES]),
        parser("ofds", with_hub, &[OFDS]),
        parser(
            "overpass-sites",
            |bytes| sites(bytes, r#""hubs": ["Hall"]"#, None),
            &[OVERPASS_SITES],
        ),
        parser("yaml", plain, &[WINDIO, OPTIWINDNET]),
        parser("tsplib", plain, &[CVRP, TSP]),
        parser("orlib", |bytes| sites(bytes, r#""instance": "cm3r2""#, None), &[ORLIB]),
        parser("geojson", plain, &[GEOJSON, RECORDS]),
        parser("kml", plain, &[KML]),
        parser("ods", |bytes| sites(&ods(bytes), "", None), &[ODS]),
        parser("xlsx", |bytes| sites(&xlsx(bytes), "", None), &[XLSX]),
        parser("formula", formula, &["ROUND(SUM($A$2:A3,-2)*(A2+1.5)^2/4%,1)"]),
        ("xlsb", |bytes| sites(&xlsb(bytes), "", None), vec![xlsb_records(ROWS, MERGED)]),
        ("xls", |bytes| sites(&xls(bytes), "", None), vec![xls_records(ROWS, MERGED)]),
        ("xls-container", plain, vec![xls(&xls_records(ROWS, MERGED))]),
        ("packed", plain, vec![gzip(CSV.as_bytes()), bzip2(CSV.as_bytes())]),
        ("zip", plain, vec![xlsx(XLSX.as_bytes())]),
        parser(
            "crs",
            crs,
            &[
                "EPSG:3067",
                "+proj=utm +zone=35 +ellps=GRS80 +units=m",
                r#"PROJCS["a",AUTHORITY["EPSG","3857"]]"#,
            ],
        ),
        parser("duct-table", ducts, &[DUCT_TABLE, ROUTING_TABLE]),
        parser("duct-lines", ducts, &[DUCT_LINES, NAMED_SPANS]),
        parser("dig-prices", priced_ducts, &[PRICED_DUCTS, PRICED_LINES]),
        parser("existing-ducts", existing_ducts, &[DUCT_TABLE, DUCT_LINES, PRICED_LINES, OSM]),
        parser("cables", cables, &[CABLES, CABLE_RECORDS]),
        parser("duct-kml", ducts, &[DUCT_KML]),
        parser("duct-graph", ducts, &[STREET_GRAPH]),
        parser("osm-json", ducts, &[OSM_JSON]),
        parser("osm", ducts, &[OSM]),
        ("osm-pbf", ducts, vec![osm_pbf()]),
        parser("graphml", with_hub, &[GRAPHML]),
        parser("gml", with_hub, &[GML]),
        parser("node-link", with_hub, &[NODE_LINK]),
        parser("sndlib", with_hub, &[SNDLIB]),
        parser("area-json", area, &[AREA_GEOJSON, AREA_ESRI, AREA_OVERPASS]),
        parser("area-xml", area, &[AREA_KML, AREA_OSM]),
        parser("area-table", area, &[AREA_WKT, AREA_WKB, AREA_CORNERS]),
        parser("area-yaml", plain, &[AREA_YAML, &[WINDIO_SITE, WINDIO].concat()]),
        ("area-pbf", obstacles, vec![reef_pbf()]),
        (
            "shp",
            |bytes| sites(&shapefile_with("sites.shp", bytes), "", None),
            vec![SHAPEFILE[0].1.into()],
        ),
        (
            "shx",
            |bytes| sites(&shapefile_with("sites.shx", bytes), "", None),
            vec![SHAPEFILE[1].1.into()],
        ),
        (
            "dbf",
            |bytes| sites(&shapefile_with("sites.dbf", bytes), "", None),
            vec![SHAPEFILE[2].1.into()],
        ),
        parser("prj", crs, &[PRJ]),
        ("shp-lines", ducts, vec![shp(3, &[square(0.01), square(0.02)])]),
        ("shp-polygons", area, vec![shp(5, &[square(0.01), Vec::new()])]),
        ("gpkg", ducts, vec![geopackage(&blob(&square(0.01)), "")]),
        ("gpkg-geometry", |bytes| area(&geopackage(bytes, "")), vec![blob(&square(0.01))]),
        parser("design", design, &[DESIGN, PRICED_DESIGN]),
        parser("sol", design, &[SOL]),
    ]
}

fn sites(bytes: &[u8], members: &str, ducts: Option<&[u8]>) -> Answer {
    let mut options = options(members);
    options.ducts_content = ducts.map(<[u8]>::to_vec);
    let input = read_bytes("file", bytes, &options).map_err(|fault| fault.to_string())?;
    let instance = input.instance();
    for (index, place) in instance.places().iter().enumerate().take(100) {
        let cost = instance.cost(0, index);
        assert!(cost >= 0.0 && cost == instance.cost(index, 0), "a cost of {cost}");
        let lon_lat = place.position.and_then(|position| input.lon_lat(position));
        assert!(lon_lat.is_none_or(|[lon, lat]| lon.abs() <= 360.0 && lat.abs() <= 90.0));
    }
    Ok([input.notes(), input.warnings()].concat().concat())
}

fn priced_ducts(bytes: &[u8]) -> Answer {
    sites(SITES.as_bytes(), r#""ducts": "ducts", "road_prices": "primary=9""#, Some(bytes))
}

fn existing_ducts(bytes: &[u8]) -> Answer {
    let mut options = options(r#""ducts": "ducts", "existing_ducts": "existing""#);
    options.ducts_content = Some(PRICED_LINES.into());
    options.existing_ducts_content = Some(bytes.to_vec());
    let input =
        read_bytes("file", SITES.as_bytes(), &options).map_err(|fault| fault.to_string())?;
    Ok(format!("{:?} {:?}", input.warnings(), input.check_prices(&ringspan::Rules::default())))
}

fn area(bytes: &[u8]) -> Answer {
    within(SITES, bytes).map(|input| [input.notes(), input.warnings()].concat().concat())
}

fn obstacles(bytes: &[u8]) -> Answer {
    avoiding(SITES, bytes).map(|input| input.warnings().concat())
}

fn cables(bytes: &[u8]) -> Answer {
    let options = CatalogueOptions::beside(&load(SITES, ""));
    let catalogue =
        Catalogue::parse("cables", bytes, &options).map_err(|fault| fault.to_string())?;
    assert!(catalogue.cables.iter().all(|cable| cable.capacity > 0.0 && cable.price >= 0.0));
    Ok(catalogue.warnings.concat())
}

fn formula(bytes: &[u8]) -> Answer {
    let (start, end) = XLSX.split_once("<v>4</v>").unwrap();
    let rows = [start.as_bytes(), b"<f>", bytes, b"</f>", end.as_bytes()].concat();
    sites(&xlsx(&rows), "", None)
}

fn crs(bytes: &[u8]) -> Answer {
    let name = serde_json::to_string(&String::from_utf8_lossy(bytes)).unwrap();
    sites(b"x,y,role\n385000,6672000,hub\n385900,6672100,", &format!(r#""crs": {name}"#), None)
}

fn design(bytes: &[u8]) -> Answer {
    let input = load(SITES, "");
    let judge = || -> Result<_, ringspan_io::Error> {
        let file = DesignFile::parse("design", &String::from_utf8_lossy(bytes))?;
        let mut rules = file.rules();
        rules.capacity = rules.capacity.or(Some(2.0));
        rules.dig_price = rules.dig_price.map(|price| price + 1.0);
        Ok(ringspan::verify(input.instance(), &file.into_design(input.instance(), &rules)?)?)
    };
    judge().map(|verdict| format!("{:?}", verdict.violations)).map_err(|fault| fault.to_string())
}
