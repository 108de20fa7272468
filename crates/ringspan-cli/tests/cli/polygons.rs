//! `--area` and `--avoid`, and how a design records them.

use crate::workplace::Workplace;

#[test]
fn the_files_of_polygons_are_recorded_replaced_and_lifted() {
    let place = Workplace::new();
    place.write("in/sites.csv", "id,x,y,role\nh,0,0,hub\na,1000,0,\n");
    place.write("in/wall.wkt", "POLYGON ((400 -350, 600 -350, 600 300, 400 300))");
    place.write("in/pond.wkt", "POLYGON ((0 500, 9 500, 0 509))");
    place.write("strip.wkt", "POLYGON ((0 -9, 1000 -9, 1000 9, 0 9))");
    let plain = "in/sites.csv --topology tree --capacity 1";
    let given = format!("{plain} --avoid in/pond.wkt --avoid in/wall.wkt");
    let design = place.solve(&format!("{given} -o plan.json --json")).json();
    assert_eq!((&design["cost"], &design["format_version"]), (&1200.0.into(), &2.into()));

    place.run("verify in/sites.csv plan.json").ends(0).prints("Valid");
    place.run("failures in/sites.csv plan.json").ends(0);
    place.solve("in/sites.csv --start plan.json --keep").prints("1 link kept").prints("1,200");
    place.run(&format!("compare {given} --iterations 9")).ends(0).prints("1,200");
    place.run("verify in/sites.csv plan.json --area strip.wkt --avoid none").ends(1);
    let lifted = place.solve("in/sites.csv --start plan.json --avoid none --json").json();
    assert_eq!((&lifted["cost"], &lifted["format_version"]), (&1000.0.into(), &1.into()));
    place.run(&format!("solve {given} --trace in/wall.wkt")).ends(2).complains("input");

    place.solve(&format!("{plain} -o straight.json"));
    place.run("verify in/sites.csv straight.json --avoid in/wall.wkt").ends(1).prints("wall.wkt");

    std::fs::rename(place.path("in"), place.path("moved")).unwrap();
    place.run("verify moved/sites.csv plan.json").ends(0);
}

#[test]
fn a_fault_of_the_geometry_names_its_file() {
    let place = Workplace::new();
    place.write("good.csv", "name,wkt\npond,\"POLYGON ((0 500, 9 500, 0 509))\"\n");
    place.write("bad.csv", "name,wkt\nbow,\"POLYGON ((0 90, 9 99, 9 90, 0 99))\"\n");
    let ran = place.run("solve sites.csv --capacity 9 --avoid good.csv --avoid bad.csv").ends(2);
    assert!(!ran.complains("bad.csv: ").complains("`bow`").err.contains("good.csv"));
}
