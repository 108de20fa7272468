//! `--area` and `--avoid`, and the polygons of a wind farm's own file.

use ringspan::{Polygon, Position, Topology};
use ringspan_io::{DesignFile, Input, ReadOptions, internal, read_bytes, render};
use serde_json::{Value, json};

use crate::seeds::*;
use crate::support::{
    assert_says, avoiding, gzip, load, solve, with_zones as read, within, xlsx, zip,
};

const PLAIN: &str = "id,x,y,role\nh,0,0,hub\na,100,0,\nb,0,100,\n";
const SQUARE: &str = "POLYGON ((-50 -50, 150 -50, 150 150, -50 150, -50 -50))";
const LEASE: &str = "lease 4: 24.99 59.99 25.01 60.01 | !reef 3: 25.004 60.004 25.006 60.006";

/// Each polygon's name with `!` for an obstacle, the corners of each ring, and its box.
fn describe(input: &Input) -> String {
    let describe = |mark: &str, polygon: &Polygon| {
        let rings = [&polygon.outline].into_iter().chain(&polygon.holes);
        let counts: Vec<_> = rings.map(|ring| ring.len().to_string()).collect();
        let along = |axis: usize| polygon.outline.iter().map(move |it| it.east_north()[axis]);
        let ends = [f64::min, f64::max].map(|end| [0, 1].map(|it| along(it).reduce(end).unwrap()));
        let ends = ends.as_flattened().iter().map(|end| format!(" {}", (end * 1e3).round() / 1e3));
        format!("{mark}{} {}:{}", polygon.name, counts.join("-"), ends.collect::<String>())
    };
    let Some(area) = input.instance().area() else { return "none".into() };
    let inside = area.inside.iter().map(|it| describe("", it));
    inside.chain(area.obstacles.iter().map(|it| describe("!", it))).collect::<Vec<_>>().join(" | ")
}

#[test]
fn every_format_gives_the_same_ground() {
    let texts =
        [AREA_GEOJSON, AREA_ESRI, AREA_KML, AREA_WKT, AREA_CORNERS, AREA_OSM, AREA_OVERPASS];
    let mut files = texts.map(|text| text.as_bytes().to_vec()).to_vec();
    files.push(gzip(AREA_GEOJSON.as_bytes()));
    files.push(zip(&[("doc.kml", AREA_KML.as_bytes())]));
    files.push(zip(&[("read me.txt", b"hello"), ("a/lease.geojson", AREA_GEOJSON.as_bytes())]));
    for file in files {
        let text = String::from_utf8_lossy(&file);
        let input = within(SITES, &file).unwrap_or_else(|why| panic!("{why} in {text}"));
        assert_eq!((describe(&input).as_str(), input.warnings()), (LEASE, &[][..]), "{text}");
        assert_says(&input.notes().concat(), &["1 polygon to stay in and 1 polygon to avoid"]);
    }
    let renamed = LEASE.replace("lease", "EXTENTS").replace("reef", "obstacle 1");
    assert_eq!(describe(&within(SITES, AREA_YAML).unwrap()), renamed);
    assert_eq!(describe(&within(SITES, AREA_WKB).unwrap()), "polygon 1 of zones 3: 24 59 26 61");
    let reef = avoiding(SITES, reef_pbf()).unwrap();
    assert_eq!(describe(&reef), "!relation/9 3: 25.004 60.004 25.006 60.006");
    assert_says(&reef.notes().concat(), &["OpenStreetMap contributors"]);

    let row = |cell| format!(r#"<row><c t="inlineStr"><is><t>{cell}</t></is></c></row>"#);
    let workbook = xlsx([row("WKT"), row(SQUARE)].concat().as_bytes());
    for file in [SQUARE.into(), SQUARE.replace(", ", ",\n").into_bytes(), workbook] {
        let ground = describe(&within(PLAIN, file).unwrap()).replace(", sheet `A`", "");
        assert_eq!(ground, "polygon 1 of zones 4: -50 -50 150 150");
    }
}

#[test]
fn parts_and_holes_find_their_places() {
    let square = |low: i32, high: i32| json!([[low, low], [low, high], [high, high], [high, low]]);
    // The hole is listed under the other part, as Esri JSON may have it.
    let parts = json!([[square(-50, 150)], [square(200, 300), square(40, 60)]]);
    let input = within(PLAIN, json!({"type": "MultiPolygon", "coordinates": parts}).to_string());
    assert_eq!(
        describe(&input.unwrap()),
        "polygon 1 of zones, part 1 4-4: -50 -50 150 150 | polygon 1 of zones, part 2 4: 200 200 300 300"
    );
    let holed = SQUARE.replace("))", "), (40 40, 40 60, 60 60, 60 40))");
    let covered = within(PLAIN, format!("{holed}\nPOLYGON ((30 30, 200 30, 30 200))")).unwrap();
    assert_says(&describe(&covered), &["!hole 1 of polygon 1 of zones 4: 40 40 60 60"]);
    let island = within(PLAIN, format!("{holed}\nPOLYGON ((45 45, 55 45, 45 55))")).unwrap();
    assert!(!describe(&island).contains('!') && island.warnings().is_empty());

    let nested = within(PLAIN, format!("{SQUARE}\nPOLYGON ((45 45, 55 45, 45 55))")).unwrap();
    assert_says(&nested.warnings().concat(), &["`polygon 2 of zones` lies within", "--avoid"]);
}

#[test]
fn a_drawing_of_loose_lines_is_closed() {
    let sides = ["40 40, 60 40", "50 60, 60 40", "70 70, 80 80", "50 60, 40 40"];
    let rows = sides.map(|side| format!("\"LINESTRING ({side})\",Wreck\n")).concat();
    let input = avoiding(PLAIN, format!("WKT,name\n{rows}POINT (1 1),buoy")).unwrap();
    assert_eq!(describe(&input), "!Wreck 3: 40 40 60 60");
    assert_says(&input.warnings().concat(), &["open lines (1)", "points (1)"]);
}

#[test]
fn rows_of_corners_part_at_a_new_name_or_where_they_close() {
    let named = "zone,x,y\nA,40,40\n,60,40\n,50,60\nB,70,70\n,80,70\n,70,80";
    let both = "!A 3: 40 40 60 60 | !B 3: 70 70 80 80";
    assert_eq!(describe(&avoiding(PLAIN, named).unwrap()), both);
    let closed = avoiding(PLAIN, "x,y\n40,40\n60,40\n50,60\n40,40\n70,70\n80,70\n70,80").unwrap();
    let numbered = both.replace('A', "polygon 1 of zones").replace('B', "polygon 2 of zones");
    assert_eq!(describe(&closed), numbered);
    assert_says(&avoiding(PLAIN, named.replace("B,70,70", "B,,")).unwrap_err(), &["corner 4"]);
    assert!(!avoiding(PLAIN, named.replace("80,", "n/a,")).unwrap_err().contains("hub"));
}

#[test]
fn polygons_meet_the_sites_in_their_system() {
    // By PROJ, 25°E 60°N is at 388455.958 6653097.435 in EPSG:3067.
    let projected = "id,x,y,role\nh,388500,6653000,hub\na,388600,6653000,\n";
    let corner = |input: Input| {
        let outline = &input.instance().area().unwrap().obstacles[0].outline;
        outline.iter().map(|it| it.east_north()).min_by(|a, b| a[1].total_cmp(&b[1])).unwrap()
    };
    let (degrees, metres) = (
        "POLYGON ((25 60, 25.001 60.001, 25 60.001))",
        "POLYGON ((388455.958 6653097.435, 388500 6653200, 388400 6653200))",
    );
    let named = format!("SRID=3067;{metres}");
    let with_crs = r#""avoid": ["zones"], "crs": "EPSG:3067""#;
    for input in [
        read(projected, degrees, with_crs),
        read(projected, metres, with_crs),
        avoiding(projected, &named),
        avoiding(projected, metres),
    ] {
        let [x, y] = corner(input.unwrap());
        assert!((x - 388_455.958).hypot(y - 6_653_097.435) < 0.01, "{x} {y}");
    }
    let on_earth = "id,lat,lon,role\nh,59.999,25,hub\na,59.999,25.002,\n";
    for input in [avoiding(on_earth, &named), read(on_earth, metres, with_crs)] {
        let [lon, lat] = corner(input.unwrap());
        assert!((lon - 25.0).hypot(lat - 60.0) < 1e-7, "{lon} {lat}");
    }
    assert_says(&avoiding(on_earth, metres).unwrap_err(), &["zones: ", "no degrees", "--crs"]);
    assert_says(&avoiding(projected, degrees).unwrap_err(), &["in degrees", "plain x", "--crs"]);
    assert_says(&avoiding(PLAIN, &named).unwrap_err(), &["EPSG:3067", "plain x"]);
    assert_says(&within(PLAIN, AREA_KML).unwrap_err(), &["in degrees"]);
    let swapped = avoiding(SITES, "POLYGON ((60 25, 60.001 25, 60 25.001))");
    let said = swapped.map_or_else(|why| why, |input| input.warnings().concat());
    assert_says(&said, &["far from the sites", "east comes before north"]);
}

#[test]
fn faulty_files_are_refused_with_place_and_remedy() {
    let cases: [(&str, &[&str]); 9] = [
        ("wkt\n\"POLYGON ((0 0, 1 0, 1", &["zones", "line 2"]),
        ("wkt\n\"POLYGON ((0 0, 1 0, 1 1\"", &["line 2, column `wkt`", "cut short"]),
        ("POLYGON ((0 0, 1 0,\n1 x))", &["zones, line 2", "`x`"]),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))", &["true curves"]),
        ("LINESTRING (0 0, 1 1)", &["no polygons", "close each outline"]),
        ("a,b\nc,d", &["no polygons were found", "`a`, `b`"]),
        (r#"{"type":"Polygon","coordinates":[[0,0],[1,1]]}"#, &["feature 1", "no position"]),
        (r#"{"type":"FeatureCollection","features":[]}"#, &["holds no polygons"]),
        (&AREA_OSM.replace("lat=", "x="), &["lack nodes", "`relation/1`"]),
    ];
    for (file, phrases) in cases {
        assert_says(&within(PLAIN, file).unwrap_err(), phrases);
    }
    let matrix = read(MATRIX, SQUARE, r#""area": ["zones"], "hubs": ["h"]"#);
    assert_says(&matrix.unwrap_err(), &["--area is for open ground"]);
    let sheet = read(PLAIN, SQUARE, r#""area": ["zones"], "area_sheet": "2""#);
    assert_says(&sheet.unwrap_err(), &["--area-sheet does not apply"]);
    let many = "POLYGON ((0 0,1 0,0 1))\n".repeat(100_001);
    assert_says(&avoiding(PLAIN, many).unwrap_err(), &["limit of 100000"]);
}

#[test]
fn a_farm_brings_its_own_ground_unless_that_is_lifted() {
    let farm = format!("{WINDIO_SITE}{WINDIO}");
    let (border, exclusion) = (
        "boundary 1 128: -1000.301 -1000.301 1000.301 1000.301",
        "!exclusion 1 4: -100 300 100 500",
    );
    assert_eq!(describe(&load(&farm, "")), format!("{border} | {exclusion}"));
    assert_eq!(describe(&load(&farm, r#""area": ["none"]"#)), "none");
    let other = within(&farm, "POLYGON ((-900 -9, 2000 -9, 0 2000))").unwrap();
    assert_eq!(describe(&other), format!("polygon 1 of zones 3: -900 -9 2000 2000 | {exclusion}"));
    assert_says(&describe(&load(AREA_YAML, "")), &["EXTENTS 4: 24.99 59.99", "!obstacle 1 3"]);

    let broken = farm.replace("y: [300, ", "y: [");
    let refusal = read(&broken, "", "").unwrap_err();
    assert_says(&refusal, &["in `exclusions`", "4 of `x` and 3 of `y`", "--area none"]);
    assert_eq!(describe(&load(&broken, r#""area": ["none"]"#)), "none");
}

#[test]
fn a_farms_border_reaches_out_to_its_substation_but_not_to_a_turbine() {
    let farm =
        "COORDINATE_FORMAT: planar\nSUBSTATIONS: [[50, -40]]\nTURBINES: [[80, 0], [10, 90]]\n";
    for border in
        ["[0, 0], [100, 0], [100, 100], [0, 100]", "[0, 100], [100, 100], [100, 0], [0, 0]"]
    {
        let farm = format!("{farm}EXTENTS: [{border}]");
        let input = load(&farm, "");
        assert_says(&describe(&input), &["approach to S1 3: 0 -40 100 0"]);
        assert_says(&input.warnings().concat(), &["`S1` lies outside the farm's border"]);
        assert_eq!(input.instance().cost(0, 1), 50.0);
        let stray = read(&farm.replace("[10, 90]", "[10, 190]"), "", "").unwrap_err();
        assert_says(&stray, &["sites: ", "`T2`", "--area none"]);
    }
}

fn design_text(input: &Input, design: &ringspan::Design) -> String {
    String::from_utf8(render("json", input, design).unwrap()).unwrap()
}

#[test]
fn a_design_of_format_one_was_made_without_the_farms_border() {
    let (farm, bare) = (format!("{WINDIO_SITE}{WINDIO}"), load(WINDIO, ""));
    let old = design_text(&bare, &solve(&bare, Topology::Tree, 2.0).unwrap());
    let reread = |options: &ReadOptions| read_bytes("farm", farm.as_bytes(), options).unwrap();
    let file = DesignFile::parse("plan", &old).unwrap();
    let input = reread(&file.read_options("farm".as_ref()));
    assert_says(&input.warnings().concat(), &["made without the border", "--area farm"]);
    let design = file.clone().into_design(input.instance(), &file.rules()).unwrap();
    assert!(ringspan::verify(input.instance(), &design).unwrap().valid);

    let again: Value = serde_json::from_str(&design_text(&input, &design)).unwrap();
    assert_eq!(again["input"], json!({"area": ["none"]}));
    assert_eq!(describe(&reread(&ReadOptions::default())).matches('|').count(), 1);
}

#[test]
fn a_path_is_written_in_the_system_that_the_sites_were_given_in() {
    // Web Mercator, and a grid with a datum of its own whose northing comes first.
    for (crs, [x, y]) in [("EPSG:3857", [1e6, 7e6]), ("EPSG:31467", [5.4e6, 3.5e6])] {
        let sites = format!("id,x,y,role\nh,{x},{y},hub\na,{},{y},\n", x + 900.0);
        let input = load(sites, &format!(r#""crs": "{crs}""#));
        let mut design = solve(&input, Topology::Tree, 1.0).unwrap();
        let end = |id: &str| {
            let place = &input.instance().places()[input.instance().index_of(id).unwrap()];
            place.position.filter(|it| matches!(it, Position::Earth { .. })).unwrap().east_north()
        };
        let link = &mut design.groups[0].links[0];
        let path = vec![end(&link.from), end(&link.to)];
        link.path = Some(path.clone());

        let mut written: Value = serde_json::from_str(&design_text(&input, &design)).unwrap();
        let stated = written["groups"][0]["links"][0]["path"].clone();
        let [start, _]: [[f64; 2]; 2] = serde_json::from_value(stated).unwrap();
        assert!((start[0] - x).hypot(start[1] - y) < 1e-6, "{start:?}");
        // With the name of its system, and without as another program may write it.
        for _ in 0..2 {
            let file = DesignFile::parse("plan", &written.to_string()).unwrap();
            let read = internal::design_for(file, &input, &design.rules).unwrap();
            let points = read.groups[0].links[0].path.iter().flatten().zip(&path);
            assert!(points.into_iter().all(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < 1e-12));
            written["path_crs"].take();
        }
    }
}
