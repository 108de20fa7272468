//! Files of several sheets or layers, and the other files that may take their place.

use std::fs;

use crate::workplace::Workplace;

const SITES: &str = "id,lon,lat,role\nexchange,10,50,hub\na,10.01,50,\nb,10.01,50.01,\n";
const STREETS: &str = r#"{"type": "Feature", "geometry": {"type": "LineString",
    "coordinates": [[10, 50], [10.01, 50], [10.01, 50.01], [10, 50]]}}"#;

/// Holds `job.gpkg`, whose layers include `sites` and `network`.
fn with_package() -> Workplace {
    let place = Workplace::new();
    place.write("sites.csv", SITES);
    place.write("streets.geojson", STREETS);
    place.solve("sites.csv --ducts streets.geojson --capacity 9 -o job.gpkg -o job.shp");
    place
}

#[test]
fn a_recorded_layer_binds_only_a_file_that_has_several() {
    let place = with_package();
    place.solve(
        "job.gpkg --layer sites --ducts job.gpkg --ducts-layer network --capacity 9 -o plan.json",
    );
    for (sites, ducts) in [("sites.csv", "streets.geojson"), ("job_sites.shp", "job_network.shp")] {
        place.run(&format!("verify {sites} plan.json --ducts {ducts}")).ends(0);
        place.run(&format!("verify {sites} plan.json --layer other")).ends(2);
        place.solve(&format!("{sites} --ducts {ducts} --start plan.json -o grown.json"));
        assert!(!place.read("grown.json").contains("recorded_sheets"));
    }
    place.write("plan.json", &place.read("plan.json").replace("\"network\"", "\"lanes\""));
    place.run("verify job.gpkg plan.json").ends(2).complains("there is no layer `lanes`");
}

#[test]
fn a_recorded_sheet_yields_to_the_only_one() {
    let place = Workplace::new();
    let workbook = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/field/27-sites.xlsx");
    fs::copy(workbook, place.path("sites.xlsx")).unwrap();
    let mut design = place.solve("sites.xlsx --capacity 99 --json").json();
    design["input"]["sheet"] = "Last year".into();
    place.write("plan.json", &design.to_string());
    place.run("verify sites.xlsx plan.json").ends(0);
}

#[test]
fn an_unused_layer_gets_a_warning_until_an_option_takes_its_place() {
    let place = with_package();
    let ran = place.solve("job.gpkg --capacity 9").complains("also holds `network`");
    assert!(!ran.out.contains("feature id"), "{}", ran.out);
    let ran = place.solve("job.gpkg --capacity 9 --ducts streets.geojson");
    assert!(!ran.err.contains("also holds"), "{}", ran.err);
}

#[test]
fn what_a_gis_takes_for_a_layer_is_refused_with_a_remedy() {
    let place = Workplace::new();
    place.write("town/sites.csv", SITES);
    place.write("town.gdb/gdb", "");
    for (input, remedy) in [
        ("town", "give a file in it"),
        ("town.gdb", "export its layers"),
        ("job.gpkg|layername=sites", "its layer with --sheet"),
    ] {
        place.run(&format!("solve {input} --capacity 9")).ends(2).complains(remedy);
    }
}
