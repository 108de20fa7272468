//! Esri JSON, the Open Fibre Data Standard and Overpass replies.

use ringspan::Topology;

use crate::seeds::{ESRI, ESRI_LINES, OFDS, OVERPASS_SITES, SITES};
use crate::support::{assert_refused, assert_says, beside, describe, load, solve};

const HUB: &str = r#""hubs": ["h"]"#;

#[test]
fn esri_points_are_sites_in_their_spatial_reference() {
    let input = load(ESRI, HUB);
    assert_eq!(describe(&input), "h* 385000 6672000 | a=2.5 385300 6672400");
    let [lon, lat] = input.lon_lat(input.instance().places()[0].position.unwrap()).unwrap();
    assert!((lon - 24.93).abs() < 0.01 && (lat - 60.17).abs() < 0.01, "{lon} {lat}");
    assert!(input.warnings().is_empty());

    let in_a_map = format!(r#"{{"layers":[{{"featureSet":{ESRI}}}]}}"#);
    assert_eq!(describe(&load(in_a_map, HUB)), describe(&input));
    let mercator = ESRI.replace(r#""wkid":102139,"latestWkid":3067"#, r#""wkid":102100"#);
    assert!(describe(&load(mercator, HUB)).starts_with("h* 3.458514 "));
}

#[test]
fn esri_areas_stand_for_their_centres() {
    let square = |x| format!("[[{x},0],[{x},2],[{0},2],[{0},0],[{x},0]]", x + 2);
    let text = format!(
        r#"{{"geometryType":"esriGeometryPolygon","features":[
        {{"attributes":{{"id":"h"}},"geometry":{{"rings":[{},{}]}}}}]}}"#,
        square(0),
        square(4)
    );
    assert_eq!(describe(&load(text, HUB)), "h* 3 1");
}

#[test]
fn esri_pages_are_joined_until_none_is_missing() {
    let first = ESRI.replacen('{', r#"{"exceededTransferLimit":true,"#, 1);
    assert_says(&load(&first, HUB).warnings()[0], &["exceededTransferLimit", "in one file"]);
    let second = ESRI.replace("\"h\"", "\"b\"").replace("\"a\"", "\"c\"");
    let both = load(format!("{first}\n{second}"), HUB);
    assert_eq!((both.instance().sites().len(), both.warnings()), (3, &[][..]));
    let error = r#"{"error":{"code":499,"message":"Token Required","details":[]}}"#;
    assert_refused(error, "", &["ArcGIS", "`Token Required`"]);
    assert_refused(ESRI.replacen('{', r#"{"transform":{},"#, 1), HUB, &["quantizationParameters"]);
}

#[test]
fn esri_lines_are_ducts() {
    let cost = |ducts| {
        let input = beside(SITES, "ducts", ducts, "").unwrap();
        solve(&input, Topology::HubRing, 2.0).unwrap().cost
    };
    assert!((cost(ESRI_LINES) - 380.7).abs() < 0.1, "{}", cost(ESRI_LINES));
    let curved = beside(SITES, "ducts", ESRI_LINES.replace("paths", "curvePaths"), "");
    assert_says(&curved.unwrap_err(), &["feature 1", "returnTrueCurves=false"]);
}

#[test]
fn ofds_nodes_are_sites_and_spans_are_their_ducts() {
    let input = load(OFDS, r#""hubs": ["Hall"]"#);
    assert_eq!(describe(&input), "h* 25 60 | a=1 25 60.001 | b=1 25.002 60");
    // The span from a to b goes round a corner, so the ring is a rectangle of 111.4 by 111.6.
    let along_spans = solve(&input, Topology::HubRing, 2.0).unwrap().cost;
    assert!((along_spans - 446.0).abs() < 0.1, "{along_spans}");
    let as_ducts = beside(SITES, "ducts", OFDS, "").unwrap();
    assert_eq!(solve(&as_ducts, Topology::HubRing, 2.0).unwrap().cost, along_spans);

    let nodes_only = format!("{}}}]}}", &OFDS[..OFDS.find(",\n\"spans\"").unwrap()]);
    assert!(load(&nodes_only, HUB).instance().network().is_none());
    assert_says(&beside(SITES, "ducts", nodes_only, "").unwrap_err(), &["has no spans"]);
}

#[test]
fn ofds_ids_count_within_their_network() {
    let input = load(format!("{OFDS}\n{}", OFDS.replace("[25", "[26")), r#""hubs": ["2/h"]"#);
    assert!(describe(&input).starts_with("2/h* 26 60 | 1/h=1 25 60"));
    assert_refused(OFDS.replace(r#""end":"a""#, r#""end":"z""#), HUB, &["span `1`", "`route`"]);
}

#[test]
fn overpass_elements_with_tags_are_sites() {
    let input = load(OVERPASS_SITES, r#""hubs": ["Hall"]"#);
    let places = "node/1* 25 60 | way/1=1 25.1 60.1 | way/2=1 25.3 60.2";
    assert_eq!((describe(&input).as_str(), input.warnings()), (places, &[][..]));

    let no_centre = OVERPASS_SITES.replace("center", "other");
    assert_says(&load(no_centre, r#""hubs": ["Hall"]"#).warnings()[0], &["(1)", "out center"]);
    let late = OVERPASS_SITES.replacen('{', r#"{"remark":"runtime error: Query timed out","#, 1);
    assert_refused(late, "", &["timed out", "query again"]);
    assert_refused(OVERPASS_SITES.replace("amenity", "highway"), "", &["streets", "--ducts"]);
}
