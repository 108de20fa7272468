//! `failures -o`.

use serde_json::{Value, json};

use crate::workplace::Workplace;

const ROW: &str = "id,lon,lat,demand,role\nexchange,10,50,,hub\na,10.01,50,2,\nb,10.02,50,3,\n";

fn map_of(place: &Workplace, options: &str) -> Vec<Value> {
    place.write("row.csv", ROW);
    place.solve(&format!("row.csv --capacity 9 --topology tree -o plan.json {options}"));
    place.run("failures row.csv plan.json -o map.geojson").ends(0).prints("Cut off");
    let map: Value = serde_json::from_str(&place.read("map.geojson")).unwrap();
    map["features"].as_array().unwrap().clone()
}

fn feature<'a>(features: &'a [Value], name: &str) -> &'a Value {
    features.iter().find(|it| it["properties"]["failure"] == name).expect(name)
}

#[test]
fn each_failure_that_cuts_off_a_site_lies_where_it_happens() {
    let features = map_of(&Workplace::new(), "");
    // The hub, both links and `a`; nobody depends on `b`.
    assert_eq!(features.len(), 4);
    let site = feature(&features, "site a");
    assert_eq!(site["geometry"], json!({ "type": "Point", "coordinates": [10.01, 50.0] }));
    assert_eq!(
        (&site["properties"]["cut_off"], &site["properties"]["demand"]),
        (&json!("b"), &json!(3.0))
    );
    let spoke = feature(&features, "link exchange - a");
    assert_eq!(spoke["geometry"]["coordinates"], json!([[[10.0, 50.0], [10.01, 50.0]]]));
    assert_eq!(
        (&spoke["properties"]["kind"], &spoke["properties"]["sites"]),
        (&json!("link"), &json!(2))
    );
}

#[test]
fn ducts_and_shared_risks_are_lines() {
    let place = Workplace::new();
    place.write("ducts.csv", "from,to,length,risk\nexchange,a,800,\na,b,800,Old Bridge\n");
    let features = map_of(&place, "--ducts ducts.csv");
    let last = |kind: &str| features.iter().rfind(|it| it["properties"]["kind"] == kind).unwrap();
    for kind in ["duct", "risk"] {
        assert_eq!(last(kind)["geometry"]["coordinates"], json!([[[10.01, 50.0], [10.02, 50.0]]]));
    }
}

#[test]
fn a_map_needs_a_place_on_the_earth_and_a_name_of_its_own() {
    let place = Workplace::new();
    place.solve("sites.csv --capacity 9 -o plan.json");
    for (name, complaint) in
        [("map.geojson", "--crs"), ("map.svg", ".geojson"), ("plan.json", "it is the input")]
    {
        place.run(&format!("failures sites.csv plan.json -o {name}")).ends(2).complains(complaint);
    }
    assert_eq!(place.names(), ["plan.json", "sites.csv"]);
}
