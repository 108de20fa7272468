//! What GeoJSON and KML allow beyond a flat list of points.

use crate::support::{assert_says, describe, load, zip};

fn placemark(name: &str, inside: &str) -> String {
    format!(
        "<Placemark><name>{name}</name>{inside}<Point><coordinates>1,2</coordinates></Point></Placemark>"
    )
}

fn folder(name: &str, inside: &str) -> String {
    format!("<Folder><name>{name}</name>{inside}</Folder>")
}

fn feature(id: &str, geometry: &str) -> String {
    format!(r#"{{"type": "Feature", "properties": {{"id": "{id}"}}, "geometry": {geometry}}}"#)
}

const HUB: &str = r#""hubs": ["a"]"#;

#[test]
fn a_download_that_was_cut_short_gets_a_warning() {
    let point = feature("a", r#"{"type": "Point", "coordinates": [1, 2]}"#);
    let read = |members: &str| load(format!(r#"{{"features": [{point}], {members}}}"#), HUB);
    for (members, sign) in [
        (r#""exceededTransferLimit": true"#, "exceededTransferLimit"),
        (r#""properties": {"exceededTransferLimit": true}"#, "exceededTransferLimit"),
        (r#""numberMatched": 70, "numberReturned": 1"#, "1 of 70"),
        (r#""links": [{"rel": "next"}]"#, "`next`"),
    ] {
        assert_says(&read(members).warnings()[0], &["cut it short", sign]);
    }
    let whole = r#""exceededTransferLimit": false, "numberMatched": 1, "numberReturned": 1"#;
    assert!(read(whole).warnings().is_empty());
}

#[test]
fn areas_may_span_the_date_line_or_lack_a_geometry() {
    let split = r#"{"type": "MultiPolygon", "coordinates": [
        [[[179, 0], [180, 0], [180, 2], [179, 2]]], [[[-180, 0], [-178, 0], [-178, 2], [-180, 2]]]]}"#;
    let whole =
        r#"{"type": "Polygon", "coordinates": [[[178, 0], [-179, 0], [-179, 2], [178, 2]]]}"#;
    let features = [feature("lost", "null"), feature("a", split), feature("b", whole)];
    let input = load(format!("[{}]", features.join(",")), HUB);
    assert_eq!(describe(&input), "a* -179.5 1 | b=1 179.5 1");
    assert_says(&input.warnings().join("\n"), &["no geometry (1)", "feature 1 (`lost`)"]);
}

#[test]
fn the_point_of_a_collection_is_the_site() {
    let collection = r#"{"type": "GeometryCollection", "geometries": [
        {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [0, 9]]]},
        {"type": "Point", "coordinates": [1, 2]}]}"#;
    assert_eq!(describe(&load(feature("a", collection), HUB)), "a* 1 2");
}

#[test]
fn a_folder_of_hubs_may_have_folders_of_its_own() {
    let north = folder("North", &(placemark("a", "") + &folder("Sites", &placemark("b", ""))));
    let hubs = folder("Hubs", &(north + &placemark("c", "")));
    let input = load(format!("<kml>{}</kml>", folder("Plan", &(hubs + &placemark("d", "")))), "");
    assert_eq!(describe(&input), "a* 1 2 | c* 1 2 | b=1 1 2 | d=1 1 2");
    assert_eq!(input.extra(0, 0), "North");
}

#[test]
fn extended_data_may_be_xml_in_a_namespace() {
    let data = "<ExtendedData><n:Folder><n:demand>8</n:demand></n:Folder><n:owner>Ann</n:owner>\
                <Data name='floor'><displayName>F</displayName><value>2</value></Data></ExtendedData>";
    let input = load(format!("<kml>{}{}</kml>", placemark("a", ""), placemark("b", data)), HUB);
    assert_eq!(describe(&input), "a* 1 2 | b=8 1 2");
    assert_eq!(input.extra_columns(), ["owner", "floor"]);
}

#[test]
fn a_kmz_shows_its_main_document_and_what_that_links_to() {
    let document = |name: &str, link: &str| {
        let link = format!("<NetworkLink><Link><href>{link}</href></Link></NetworkLink>");
        format!("<kml>{}{link}</kml>", placemark(name, ""))
    };
    let input = load(
        zip(&[
            ("files/draft.kml", document("draft", "").as_bytes()),
            ("doc.kml", document("a", "./files/new%20sites.kml").as_bytes()),
            ("files/new sites.kml", document("b", "../more.kml").as_bytes()),
            ("more.kml", document("c", "doc.kml").as_bytes()),
        ]),
        HUB,
    );
    assert_eq!(describe(&input), "a* 1 2 | b=1 1 2 | c=1 1 2");
    assert_says(&input.warnings()[0], &["`files/draft.kml`", "left out"]);
}
