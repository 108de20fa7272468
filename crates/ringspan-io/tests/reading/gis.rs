//! Shapefiles and GeoPackages that GDAL would not write. `tests/outputs` has those that it does.

use crate::layer_files::{PRJ, SHAPEFILE, blob, geopackage, shapefile_with, shp, square};
use crate::memory::peak_megabytes;
use crate::support::{assert_refused, assert_says, beside, describe, load, within, zip};

const SITES: &str = "id,x,y,role\nh,20,60,hub\na,30,60,";

fn patched(file: usize, at: usize, bytes: &[u8]) -> Vec<u8> {
    let (name, mut content) = (SHAPEFILE[file].0, SHAPEFILE[file].1.to_vec());
    content[at..at + bytes.len()].copy_from_slice(bytes);
    shapefile_with(name, &content)
}

#[test]
fn the_index_says_which_shape_is_whose() {
    let swapped = [&SHAPEFILE[1].1[108..116], &SHAPEFILE[1].1[100..108]].concat();
    assert_says(&describe(&load(patched(1, 100, &swapped), "")), &["exchange* 11.6152 48.1435"]);
}

#[test]
fn no_stated_size_is_believed() {
    let ((), megabytes) = peak_megabytes(|| {
        assert_refused(patched(0, 24, &[0x7F; 4]), "", &[".shp is cut short"]);
        assert_refused(patched(1, 100, &[0x7F; 4]), "", &[".shx does not fit"]);
        assert_refused(patched(2, 4, &[0x7F; 4]), "", &[".dbf is cut short"]);
        assert_refused(patched(2, 4, &[3]), "", &["4 shapes, and its .dbf 3 rows"]);
        for at in [144, 148] {
            let mut lines = shp(3, &[square(9.0)]);
            lines[at..at + 4].fill(0x7F);
            assert_says(&beside(SITES, "ducts", lines, "").unwrap_err(), &["feature 1", "damaged"]);
        }
    });
    assert!(megabytes < 20.0, "{megabytes}");
}

#[test]
fn a_hole_may_come_before_its_outline() {
    let hole = square(1.0).into_iter().rev().collect();
    let input = within(SITES, shp(5, &[hole, square(9.0)])).unwrap();
    let [polygon] = &input.instance().area().unwrap().inside[..] else { panic!() };
    assert_eq!(((polygon.outline[0].east_north()[0] - 25.0).abs(), polygon.holes.len()), (9.0, 1));
}

#[test]
fn a_view_cannot_spread_out_without_end() {
    let view = "ALTER TABLE a RENAME TO b; CREATE VIEW a AS
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT NULL geom, ";
    for cells in ["zeroblob(1e9) x FROM b", "zeroblob(2000) x FROM n", "1 x FROM n WHERE i > 1"] {
        assert_refused(geopackage(&[], &format!("{view}{cells}")), "", &["limit"]);
    }
    let file = geopackage(&blob(&square(9.0)), "DROP TABLE gpkg_contents");
    assert_refused(file, "", &["no GeoPackage"]);
}

#[test]
fn systems_of_one_name_differ_by_their_parameters() {
    let lines = |wkt: &str, east: f64| {
        let line = vec![[east, 6e6], [east + 100.0, 6e6]];
        zip(&[("a.shp", &shp(3, &[line])), ("a.prj", wkt.as_bytes())])
    };
    let sites = format!(
        "id,x,y,role,crs\nh,500000,6e6,hub,\"{0}\"\na,500100,6e6,,\"{0}\"",
        PRJ.replace('"', "\"\"")
    );
    for ducts in [lines(PRJ, 5e5), lines(&PRJ.replace("500000.0", "700000.0"), 7e5)] {
        let input = beside(&sites, "ducts", ducts, "").unwrap();
        assert!((input.instance().cost(0, 1) - 100.0).abs() < 0.1, "{:?}", input.warnings());
    }
}
