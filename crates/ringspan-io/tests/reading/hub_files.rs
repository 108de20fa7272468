//! `--hubs FILE`.

use ringspan_io::Input;

use crate::seeds::{CVRP, MATRIX};
use crate::support::{assert_refused, assert_says, beside, describe};

const SITES: &str = "id,x,y,demand\na,385300,6672000,2\nb,385000,6672400,3";

fn with_hubs(sites: &str, hubs: &str, members: &str) -> Result<Input, String> {
    beside(sites, "hubs_file", hubs, members)
}

fn places(sites: &str, hubs: &str, members: &str) -> String {
    describe(&with_hubs(sites, hubs, members).unwrap())
}

#[test]
fn every_row_is_a_hub_unless_the_file_marks_some() {
    let input =
        with_hubs(SITES, "name;x;y;demand;max_groups\nw;1000;0;;2\ne;5000;0;;", "").unwrap();
    assert!(describe(&input).starts_with("w* 1000 0 | e* 5000 0 | a=2 "));
    let ports: Vec<_> = input.instance().hubs().iter().map(|hub| hub.max_groups).collect();
    assert_eq!(ports, [Some(2), None]);
    assert!(places(SITES, CVRP, "").starts_with("1* 0 0 | 3* 6 8 | a=2 "));
    assert_refused(SITES, r#""hubs_sheet": "1""#, &["--hubs-sheet does not apply"]);
}

#[test]
fn they_replace_the_hubs_of_the_sites_and_join_those_of_other_options() {
    let sites = "id,x,y,role\na,1000,0,hub\nb,2000,0,\nc,3000,0,";
    let input = with_hubs(sites, "id,x,y\nw,500,0", r#""hubs": ["b"]"#).unwrap();
    assert_eq!(describe(&input), "b* 2000 0 | w* 500 0 | a=1 1000 0 | c=1 3000 0");
    assert_says(&input.warnings()[0], &["planned as sites", "`a`"]);
}

#[test]
fn a_shared_id_is_one_place_unless_the_two_lie_apart() {
    for hubs in ["id\nb", "id,x,y\nb,385000,6672400"] {
        assert_eq!(places(SITES, hubs, ""), "b* 385000 6672400 | a=2 385300 6672000");
    }
    assert_eq!(places("x,y\n1000,0", "x,y\n2000,0", ""), "hub-1* 2000 0 | 1=1 1000 0");
    assert_says(&with_hubs(SITES, "id\nz", "").unwrap_err(), &["`z`", "give it coordinates"]);
    assert_eq!(places(MATRIX, "id,x,y\nb,1000,0", ""), "b* | h=1 | a=1");
    assert_says(&with_hubs(MATRIX, "id,x,y\nz,1000,0", "").unwrap_err(), &["add it there"]);
}

#[test]
fn hubs_are_brought_into_the_system_of_the_sites() {
    const CRS: &str = r#""crs": "EPSG:3067""#;
    // PROJ puts 385000, 6672000 of this system here.
    let degrees = "id,lat,lon\nh,60.168666000,24.927457713";
    let point = r#"{"type":"Feature","id":"h","geometry":{"type":"Point","coordinates":[24.927457713,60.168666000]}}"#;
    for hubs in [degrees, point] {
        assert_says(&with_hubs(SITES, hubs, "").unwrap_err(), &["not of one kind", "--crs"]);
        let cost = with_hubs(SITES, hubs, CRS).unwrap().instance().cost(0, 1);
        assert!((cost - 300.0).abs() < 0.01, "{cost}");
    }
    let cost = with_hubs(degrees, "id,x,y\nw,385300,6672000", CRS).unwrap().instance().cost(0, 1);
    assert!((cost - 300.0).abs() < 0.1, "{cost}");
    let units = with_hubs("x (m),y (m)\n1000,0", "id,x (km),y (km)\nh,2,0", "");
    assert_says(&units.unwrap_err(), &["in km", "one unit"]);
}

#[test]
fn the_sites_columns_serve_the_hubs_where_they_fit() {
    let (sites, named) =
        ("code,p,q\na,1000,0", r#""id_column": "code", "x_column": "p", "y_column": "q""#);
    for hubs in ["code,p,q\nh,2000,0", "id,x,y\nh,2000,0"] {
        assert_eq!(places(sites, hubs, named), "h* 2000 0 | a=1 1000 0");
    }
    let numbered = r#""id_column": "1", "x_column": "2", "y_column": "3""#;
    assert_eq!(places(sites, "id,y,x\nh,0,2000", numbered), "h* 2000 0 | a=1 1000 0");
}
