//! GeoJSON, KML and coordinate systems.

use ringspan_io::read;

use crate::support::{assert_refused, assert_says, data, describe, load, options};

fn collection(features: &[(&str, &str, &str)]) -> String {
    let feature = |(members, kind, coordinates): &(&str, &str, &str)| {
        format!(
            r#"{{"type": "Feature", {members}, "geometry": {{"type": "{kind}", "coordinates": {coordinates}}}}}"#
        )
    };
    let features: Vec<_> = features.iter().map(feature).collect();
    format!(r#"{{"features": [{}], "type": "FeatureCollection"}}"#, features.join(","))
}

#[test]
fn what_gdal_writes_reads_like_its_source() {
    let source = describe(&read(data("gdal/sites.csv"), &options("")).unwrap());
    assert_says(&source, &["Süd, 2=2500 11.6201 48.1391", "007=3 -11.4772 -48.1148"]);
    for file in [
        "sites.xlsx",
        "sites.ods",
        "sites.geojson",
        "sites.kml",
        "sites.kmz",
        "web-mercator.geojson",
    ] {
        let input = load(std::fs::read(data("gdal").join(file)).unwrap(), "");
        assert_eq!(describe(&input), source, "{file}");
        assert_eq!(input.instance().unit(), Some("m"));
        // It lies in the other two hemispheres, so that signs are tested.
        assert_eq!(input.warnings().len(), 1, "{:?}", input.warnings());
        assert_says(&input.warnings()[0], &["`007` lies far"]);
    }
    assert_eq!(describe(&read(data("gdal/sites.shp"), &options("")).unwrap()), source);
}

#[test]
fn a_true_projection_is_priced_in_its_own_plane_and_unit() {
    // New York Long Island, in US survey feet.
    let text = "x,y,role\n984250,200000,hub\n984550,200400,";
    let input = load(text, r#""crs": "EPSG:2263""#);
    let instance = input.instance();
    assert_eq!((instance.cost(0, 1), instance.unit()), (500.0, Some("ft")));
    let [lon, lat] = input.lon_lat(instance.hubs()[0].position.unwrap()).unwrap();
    assert!((lon + 74.0).abs() < 1e-6 && (lat - 40.7156).abs() < 1e-3, "{lon} {lat}");

    let by_degrees = load(text, &format!(r#""crs": "2263", "hub_at": [[{lat}, {lon}]]"#));
    assert!(by_degrees.instance().cost(0, 1) < 0.01);
    assert_refused(text, r#""crs": "EPSG:1""#, &["unknown", "--crs"]);
    assert_refused(text, r#""crs": "EPSG:2263", "unit": "m""#, &["costs are in ft"]);
}

#[test]
fn only_points_are_sites_unless_there_are_none() {
    let hub = (r#""id": "co", "properties": {"role": "hub"}"#, "Point", "[1, 2, 9]");
    let site = (r#""id": "a", "properties": {"Demand": "2,5"}"#, "MultiPoint", "[[3, 4]]");
    let line = (r#""properties": {"load": 7}"#, "LineString", "[[1, 2], [3, 4]]");
    let area = (r#""id": "b", "properties": null"#, "Polygon", "[[[0,0], [0,3], [6,0], [0,0]]]");
    let mixed = load(collection(&[hub, line, site, area]), "");
    assert_eq!(describe(&mixed), "co* 1 2 | a=2.5 3 4");
    assert_says(&mixed.warnings().join("\n"), &["areas (1)", "lines (1)"]);
    assert_eq!(describe(&load(collection(&[area]), r#""hubs": ["b"]"#)), "b* 2 1");
    assert_refused(collection(&[line]), "", &["no points", "--ducts"]);
    assert_refused(
        collection(&[hub, (site.0, site.1, "[[3, 4], [5, 6]]")]),
        "",
        &["feature 2", "no single point"],
    );
    assert_refused(collection(&[hub, (site.0, "Point", "[]")]), "", &["feature 2", "empty"]);
    assert_refused(
        collection(&[(hub.0, hub.1, "[-33.9, 151.2]")]),
        "",
        &["swapped", "longitude first"],
    );
}

#[test]
fn plain_json_records_are_rows() {
    let (hub, site) =
        (r#"{"id": 7.0, "x": 0, "y": 0, "hub": true}"#, r#"{"ID": 8, "x": 1.234, "y": 2}"#);
    for text in [
        format!("[{hub}, {site}]"),
        format!("{hub}\n{site}\n"),
        format!(r#"{{"sites": [{hub}, {site}]}}"#),
    ] {
        assert_eq!(describe(&load(text, "")), "7* 0 0 | 8=1 1.234 2");
    }
    assert_refused(format!("[{hub},\n{site}"), "", &["line 2", "JSON is broken"]);
    assert_refused(r#"[{"x": 1, "x": 2, "y": 3}]"#, "", &["fit equally well"]);
}

#[test]
fn kml_takes_roles_from_folders_and_columns_from_extended_data() {
    let input = load(crate::seeds::KML, "");
    assert_eq!(describe(&input), "A & B* 11.5 48.1 | school=2.5 11.6 48.2");
    assert_eq!((&*input.extra_columns()[0], input.extra(1, 0)), ("description", "<b>new</b>"));
    assert_refused(&crate::seeds::KML[..200], "", &["XML is broken"]);
    assert_refused("<kml><NetworkLink/></kml>", "", &["not followed"]);
}
