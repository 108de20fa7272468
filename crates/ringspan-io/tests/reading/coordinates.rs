//! Coordinates as surveys, registers and GIS programs write them. Positions in projections are
//! those that PROJ 9.5 gives.

use ringspan::Position;
use ringspan_io::{Input, read_bytes};

use crate::support::{assert_refused, assert_says, describe, load, options};

const HUB: &str = r#""hubs": ["1"]"#;

/// A hub at this point, and a site 500 units from it.
fn two_places(headings: &str, [x, y]: [f64; 2]) -> String {
    format!("{headings},role\n{x},{y},hub\n{},{},", x + 300.0, y + 400.0)
}

fn crs(name: &str) -> String {
    format!(r#""crs": {name:?}"#)
}

#[track_caller]
fn assert_at(input: &Input, place: usize, [lon, lat]: [f64; 2], metres: f64) {
    let position = input.instance().places()[place].position.unwrap();
    let [own_lon, own_lat] = input.lon_lat(position).unwrap();
    let off =
        Position::Earth { lat, lon }.distance_to(Position::Earth { lat: own_lat, lon: own_lon });
    assert!(off.unwrap() < metres, "{own_lon} {own_lat} is {off:?} m from {lon} {lat}");
}

#[test]
fn an_angle_may_be_spread_over_columns() {
    let tables = [
        "Latitude Degrees,Latitude Minutes,Latitude Seconds,Latitude Direction,Longitude Degrees,\
         Longitude Minutes,Longitude Seconds,Longitude Direction\n33,52,30,S,151,15,0,W",
        "LATDEG,LATMIN,LATSEC,LONDEG,LONMIN,LONSEC\n-33,52,30,-151,15,",
        "latd,latm,latNS,longd,longm,longEW\n33,52.5,s,151,15,w",
        "Lat (°),Lat ('),Long (°),Long (')\n-33,52.5,-151,15",
        "Latitude,Min,Sec,N/S,Longitude,Min,Sec,E/W\n33,52,30,S,151,15,0,W",
        "tx_lat_min,tx_lat_deg,tx_lon_min,tx_lon_deg\n52.5,-33,15,-151",
        "deg_lat,min_lat,deg_lon,min_lon\n-33,52.5,-151,15",
        "id,lat,lat_min,lat_dir,lon\n,deg,min,,deg\n1,33,52.5,S,-151.25",
        "lat,lat_dir,lon,lon_dir\n33.875,South,-151.25,West",
        "GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef,lat,lon\n1,N,1,E,-33.875,-151.25",
        "lat,,lon,,z\n33.875,S,151.25,W,0",
        "lat,lon,hemisphere\n33.875,-151.25,S",
        "lat,lon,lat_min,lon_min\n-33.875,-151.25,-34,-152",
        "lat,lon,direction\n-33.875,-151.25,N",
    ];
    for table in tables {
        assert_eq!(describe(&load(table, HUB)), "1* -151.25 -33.875", "{table}");
    }
    let named = r#""hubs": ["1"], "lat_column": "B Grad", "lon_column": "L Grad""#;
    assert_eq!(describe(&load("B Grad,B Min,L Grad,L Min\n-0,30,9,45", named)), "1* 9.75 -0.5");
}

#[test]
fn parts_of_an_angle_that_disagree_are_refused() {
    let cases = [
        ("lat,lat_min,lon\n48,75,11", "0 to 60", ("75", "45")),
        ("lat,lat_dir,lon\n-48,N,11", "at odds", ("-48", "48")),
        ("lat,lon,lon_dir\n48,11,O", "write E or W", (",O", ",E")),
        ("lat,lat_min,lon\n48,1,11\n48,2,11\n48.5,30,11", "whole degrees", ("48.5", "48")),
    ];
    for (table, phrase, (wrong, right)) in cases {
        assert_refused(table, HUB, &[phrase]);
        load(table.replace(wrong, right), HUB);
    }
}

#[test]
fn columns_given_by_number_need_no_header() {
    let numbered = r#""hubs": ["b"], "id_column": "1", "lat_column": "2", "lon_column": "3""#;
    let rows = "a,47.2,11.3\nb,47.1,11.1\n";
    assert_refused(rows, "", &["no headings", "--id-column 1 --lat-column 2 --lon-column 3"]);
    for above in ["", "Masts\n", "what,north,east\n", "Ort,B,L\n"] {
        let input = load(format!("{above}{rows}"), numbered);
        assert_eq!(describe(&input), "b* 11.1 47.1 | a=1 11.3 47.2", "{above}");
    }
    let points = load("47.2 11.3;hub\n47.1 11.1;site", r#""point_column": "1", "hubs": ["1"]"#);
    assert_eq!(describe(&points), "1* 11.3 47.2 | 2=1 11.1 47.1");
}

#[test]
fn each_row_may_name_its_own_system() {
    let tables = [
        "geom\nSRID=32632;POINT(500000 0)\nSRID=32733;POINT(500000 10000000)",
        "x,y,epsg\n500000,0,32632\n15,0,4326",
        "wkt,srid\nPOINT(500000 0),EPSG:32632\nPOINT(500000 0),EPSG:32633",
        "easting,northing,zone\n500000,0,32N\n500000,10000000,33M",
        "x,y,UTM zone,hemisphere\n500000,0,32,N\n500000,10000000,33,S",
    ];
    for table in tables {
        let input = load(table, HUB);
        assert_eq!(describe(&input), "1* 9 0 | 2=1 15 0", "{table}");
        assert!(input.warnings().is_empty(), "{:?}", input.warnings());
    }
    let partly = format!("{}\nPOINT(500000 0)", tables[0]);
    assert_refused(&partly, HUB, &["line 4", "--crs"]);
    assert_at(&load(&partly, r#""hubs": ["1"], "crs": "32631""#), 2, [3.0, 0.0], 0.01);

    let unlettered = load("easting,northing,zone\n500000,0,32", HUB);
    assert_at(&unlettered, 0, [9.0, 0.0], 0.01);
    assert_says(&unlettered.warnings()[0], &["north of the equator", "`hemisphere`"]);
    let districts = load("x,y,zone\n500000,0,1\n500003,4,2", HUB);
    assert_eq!(districts.instance().cost(0, 1), 5.0);
}

#[test]
fn a_point_from_geojson_has_longitude_first() {
    let tables = [
        "nodes/0/location/coordinates,z\n37.2;-1.1,0",
        "type,coordinates\nPoint,\"37.2,-1.1\"",
        "geometry.coordinates,z\n\"[37.2, -1.1, 1650]\",0",
        "geometry/coordinates/0,geometry/coordinates/1\n37.2,-1.1",
        ".geo,z\n\"{\"\"type\"\":\"\"Point\"\",\"\"coordinates\"\":[37.2,-1.1]}\",0",
        r#"[{"location": {"lat": -1.1, "lng": 37.2}}]"#,
        r#"[{"coordinates": [37.2, -1.1]}]"#,
        r#"[{"lat_lon": [-1.1, 37.2]}]"#,
        "GPS coordinates,z\n\"-1.1, 37.2\",0",
    ];
    for table in tables {
        assert_eq!(describe(&load(table, HUB)), "1* 37.2 -1.1", "{table}");
    }
}

#[test]
fn a_place_far_from_all_others_gets_a_warning() {
    let table = |kiln: &str| {
        format!("id,lat,lon\n1,-2.1,29.5\nforge,-2.12,29.53\nkiln,{kiln}\nweir,-2.07,29.48")
    };
    for (kiln, cause) in
        [("29.55,-2.08", "swapped"), ("2.08,29.51", "latitude may"), ("-21.1,29.5", "check")]
    {
        assert_says(&load(table(kiln), HUB).warnings()[0], &["line 4", "`kiln`", cause]);
    }
    let date_line = "lat,lon\n-17,179.9\n-17.1,179.95\n-17,179.8\n-17,-179.9";
    for fine in [&table("-2.4,29.7"), date_line] {
        assert_eq!(load(fine, HUB).warnings(), [""; 0]);
    }
    let plane = load("x,y\n4100,5300\n4110,5320\n4130,5310\n41200,5300", HUB);
    assert_says(&plane.warnings()[0], &["line 5", "far from"]);
}

#[test]
fn systems_old_new_and_compound_place_points_as_proj_does() {
    let rd_new = [128_410.1, 445_806.5];
    let wkt = r#"COMPD_CS["RD + NAP",PROJCS["RD",UNIT["metre",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","28992"]],VERT_CS["NAP",AUTHORITY["EPSG","5709"]]]"#;
    let cases = [
        ("EPSG:9377", [4_878_030.6, 2_066_389.1], [-74.1, 4.6], 1.0),
        ("EPSG:9311", [35.4, -555_797.6], [-100.0, 40.0], 50.0),
        ("ESRI:102003", [507_398.5, 296_214.1], [-90.0, 40.0], 2.0),
        ("EPSG:26729", [479_434.2, 727_435.6], [-85.9, 32.5], 20.0),
        ("EPSG:20255", [499_887.1, 6_126_772.7], [147.0, -35.0], 10.0),
        ("EPSG:27700", [433_653.3, 344_858.9], [-1.5, 53.0], 3.0),
        ("EPSG:27572", [597_316.7, 2_422_398.9], [2.3, 48.8], 20.0),
        ("EPSG:5514", [-744_125.9, -1_041_424.3], [14.4, 50.1], 20.0),
        ("EPSG:7415", rd_new, [5.0, 52.0], 1.0),
        ("EPSG:28992+5709", rd_new, [5.0, 52.0], 1.0),
        ("urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709", rd_new, [5.0, 52.0], 1.0),
        ("{'init': 'epsg:28992'}", rd_new, [5.0, 52.0], 1.0),
        ("+init=epsg:28992 +no_defs", rd_new, [5.0, 52.0], 1.0),
        (wkt, rd_new, [5.0, 52.0], 1.0),
        ("{'proj': 'utm', 'zone': 32, 'south': False}", [500_000.0, 0.0], [9.0, 0.0], 1.0),
        ("+proj=utm +zone=32 +ellps=GRS80 +nadgrids=a.gsb", [500_000.0, 0.0], [9.0, 0.0], 1.0),
        ("+proj=utm +zone=14 +datum=NAD27", [548_159.635, 3_340_849.036], [-98.5, 30.2], 50.0),
    ];
    for (name, point, lon_lat, metres) in cases {
        let input = load(two_places("x,y", point), &crs(name));
        assert_at(&input, 0, lon_lat, metres);
        assert!(input.warnings().is_empty(), "{name}: {:?}", input.warnings());
    }
    let map_grid = two_places("x,y", [2_660_000.0, 5_990_000.0]);
    assert_refused(&map_grid, &crs("EPSG:27200"), &["not built in", "--crs plane"]);
    assert_eq!(load(&map_grid, &crs("plane")).instance().cost(0, 1), 500.0);
}

#[test]
fn a_projection_that_errs_on_the_diagonal_prices_nothing() {
    let text = "x,y,role\n2013859.397,1020896.999,hub\n2014579.170,1020157.130,";
    assert!((load(text, &crs("EPSG:3035")).instance().cost(0, 1) - 1000.0).abs() < 0.1);
}

#[test]
fn the_area_of_use_tells_whether_north_comes_first() {
    for (name, point, lon_lat) in [
        ("EPSG:2393", [6_878_678.4, 3_395_385.6], [25.0, 62.0]),
        ("EPSG:31467", [5_406_965.391, 3_514_768.525], [9.2, 48.8]),
        ("EPSG:32632", [5_538_630.7, 500_000.0], [9.0, 50.0]),
    ] {
        let input = load(two_places("x,y", point), &crs(name));
        assert_at(&input, 0, lon_lat, 10.0);
        assert!((input.instance().cost(0, 1) - 500.0).abs() < 0.5);
        assert_says(&input.warnings()[0], &["x is read as north"]);
        let hub_at = format!(r#"{}, "hub_at": [{point:?}]"#, crs(name));
        assert_at(&load(two_places("x,y", point), &hub_at), 0, lon_lat, 10.0);
    }
    // In Poland either order lies within the country.
    let warsaw = two_places("x,y", [483_432.2, 636_640.5]);
    assert_says(&load(&warsaw, &crs("2180")).warnings()[0], &["read as east", "--x-column"]);
    let told = load(&warsaw, r#""crs": "2180", "x_column": "y", "y_column": "x""#);
    assert_at(&told, 0, [21.0, 52.2], 1.0);
    assert!(told.warnings().is_empty());
    let astray = load(two_places("x,y", [500_000.0, 1_000_000.0]), &crs("25832"));
    assert_says(&astray.warnings()[0], &["outside the area of use"]);
}

#[test]
fn a_new_hub_is_on_the_datum_of_the_sites() {
    let input = load("lat,lon\n40,-4", r#""crs": "EPSG:4230", "hub_at": [[40, -4]]"#);
    assert_eq!(input.instance().cost(0, 1), 0.0);
    assert_at(&input, 0, [-4.0014, 39.9988], 40.0);
}

#[test]
fn crs_speaks_only_of_the_file_that_needs_it() {
    let ducts = "id,wkt\nd,\"LINESTRING (571666.448 5539109.815, 571953.108 5539113.656)\"";
    let geojson = |crs: &str, [hub, site]: [&str; 2]| {
        let point = |at| format!(r#"{{"geometry": {{"type": "Point", "coordinates": [{at}]}}}}"#);
        format!(r#"{{{crs} "features": [{}, {}]}}"#, point(hub), point(site))
    };
    let mercator = ["1113194.91, 6446275.84", "1113640.19, 6446275.84"];
    for sites in [
        geojson("", ["10, 50", "10.004, 50"]),
        geojson(r#""crs": "EPSG:3857","#, mercator),
        "wkt\nPOINT (10 50)\nPOINT (10.004 50)".into(),
        "lat,lon\n50,10\n50,10.004".into(),
        "x,y\n571666.448,5539109.815\n571953.108,5539113.656".into(),
    ] {
        let mut options = options(r#""hubs": ["1"], "crs": "EPSG:25832", "ducts": "ducts.csv""#);
        options.ducts_content = Some(ducts.into());
        let input = read_bytes("sites", sites.as_bytes(), &options).unwrap();
        assert_at(&input, 0, [10.0, 50.0], 0.1);
        assert!((input.instance().cost(0, 1) - 286.7).abs() < 0.3, "{sites}");
    }
    let mislabelled = geojson(r#""crs": "EPSG:25832","#, mercator);
    assert_at(&load(mislabelled, r#""hubs": ["1"], "crs": "3857""#), 0, [10.0, 50.0], 0.1);
}
