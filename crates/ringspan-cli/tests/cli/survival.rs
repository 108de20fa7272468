//! Chains, separation and crossings, from the options to the verdict.

use crate::workplace::Workplace;

/// As the first release with these rules wrote them. Never change them: every later release must
/// read them.
const VERSION_2_STREETS: &str = include_str!("version-2-streets.json");
const VERSION_2_GROUND: &str = include_str!("version-2-ground.json");

const RING: &str = "pair.csv --ducts streets.geojson --topology hub-ring --capacity 9";

/// From `west` to `mill` run two carriageways 8 apart, and a lane 300 away. `east` lies beyond.
fn divided_street() -> Workplace {
    let place = Workplace::new();
    let lines = [
        "[[0,0],[1000,0]]",
        "[[0,0],[0,8],[1000,8],[1000,0]]",
        "[[0,0],[0,-300],[1000,-300],[1000,0]]",
        "[[1000,0],[3000,0]]",
    ];
    let feature = |line| {
        format!(r#"{{"type":"Feature","geometry":{{"type":"LineString","coordinates":{line}}}}}"#)
    };
    let features = lines.map(feature).join(",");
    let streets = format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#);
    place.write("streets.geojson", &streets);
    place.write("pair.csv", "id,x,y,role\nwest,0,0,hub\neast,3000,0,hub\nmill,1000,0,\n");
    place
}

#[test]
fn a_ring_leaves_the_second_carriageway_under_a_separation() {
    let place = divided_street();
    place.solve(&format!("{RING} -o near.json")).prints("cut off 1 site; --separation 15");
    place.run("verify pair.csv near.json").ends(0).prints("2,016");
    place.run("verify pair.csv near.json --separation 7").ends(0);
    place.run("verify pair.csv near.json --separation 15").ends(1).prints("cuts off `mill`");
    place.run("failures pair.csv near.json --separation 15").ends(0).prints("dig near");

    let apart = place.solve(&format!("{RING} --separation 15 --json")).json();
    assert_eq!((apart["cost"].as_f64(), apart.get("exposed")), (Some(2600.0), None));
    assert_eq!(apart["format_version"], 2);
}

#[test]
fn a_chain_survives_the_loss_of_either_hub() {
    let place = divided_street();
    place.solve(&format!("{RING} --homing dual -o chain.json"));
    place.run("verify pair.csv chain.json").ends(0).prints("3,000");
    place.run("verify pair.csv chain.json --homing single").ends(1).prints("several-hubs");
    let report = place.run("failures pair.csv chain.json --json").ends(0).json();
    assert!(report["failures"].as_array().unwrap().iter().all(|failure| failure["sites"] == 0));
}

#[test]
fn a_rule_that_does_not_fit_is_refused_with_a_remedy() {
    let place = divided_street();
    place.write("table.csv", "from,to,length\nexchange,a,4\na,b,3\nb,c,4\nc,exchange,5\n");
    place.write("ids.csv", "id,role\nexchange,hub\na,\nb,\n");
    for (arguments, remedy) in [
        ("sites.csv --homing dual", "--topology hub-ring"),
        ("sites.csv --topology hub-ring --homing dual", "name a second"),
        ("sites.csv --separation 15", "--ducts"),
        ("ids.csv --ducts table.csv --separation 15", "`risk` column"),
        ("pair.csv --ducts streets.geojson --separation 15 --topology tree", "--topology hub-ring"),
        ("pair.csv --ducts streets.geojson --separation 15 --disjoint none", "leave out"),
        ("pair.csv --ducts streets.geojson --no-crossings", "--separation"),
    ] {
        place.run(&format!("solve {arguments} --capacity 9")).ends(2).complains(remedy);
    }
}

#[test]
fn format_version_2_is_read_with_its_chains_digs_and_paths() {
    let place = divided_street();
    place.write("streets.json", VERSION_2_STREETS);
    place.run("verify pair.csv streets.json").ends(0).prints("3,000");
    place.run("verify pair.csv streets.json --homing single").ends(1);

    place.write("row.csv", "id,x,y,role\nhub,0,0,hub\nnear,100,0,\nfar,200,0,\n");
    place.write("ground.json", VERSION_2_GROUND);
    place.run("verify row.csv ground.json").ends(0);
    place.run("verify row.csv ground.json --clearance 20").ends(1).prints("`near`");
}
