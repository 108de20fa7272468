//! A second layer of ducts that exist.

use ringspan::Network;
use ringspan_io::{Input, read_bytes};

use crate::support::{assert_says, costs, options};

const ON_PLANE: &str = "id,x,y,role\nh,0,0,hub\na,1000,0,\n";
const BY_ID: &str = "id,role\nh,hub\na,\nb,\n";

#[track_caller]
fn read(sites: &str, first: &str, existing: &str, members: &str) -> Input {
    let mut options = options(members);
    if !first.is_empty() {
        (options.ducts, options.ducts_content) = (Some("streets".into()), Some(first.into()));
    }
    options.existing_ducts = Some("old".into());
    options.existing_ducts_content = Some(existing.into());
    read_bytes("sites", sites.as_bytes(), &options).unwrap()
}

fn lines(all: &[&str]) -> String {
    all.iter().fold("wkt\n".into(), |text, line| format!("{text}\"LINESTRING ({line})\"\n"))
}

/// The rounded lengths to dig and that exist, and how many loops there are in one piece.
fn measure(input: &Input) -> (f64, f64, isize) {
    let network: &Network = input.instance().network().unwrap();
    let length = |existing| {
        let ducts = network.ducts().iter().filter(|duct| duct.existing == existing);
        ducts.fold(0.0, |sum, duct| sum + duct.length).round()
    };
    (
        length(false),
        length(true),
        1 + network.ducts().len() as isize - network.junctions().len() as isize,
    )
}

#[test]
fn a_stretch_in_both_layers_is_one_duct_however_it_is_drawn() {
    let street = lines(&["0 0, 500 0, 1000 0"]);
    for (existing, shared) in [
        (&["0 0, 500 0, 1000 0"][..], 1000.0),
        (&["1000 0, 0 0"], 1000.0),
        (&["200 0, 700 0"], 500.0),
        (&["200 0.4, 350 -0.3, 500.2 0.5, 610 -0.6, 700 0.2"], 500.0),
        (&["100 0.5, 300 0.5", "900 -0.5, 500 0"], 600.0),
    ] {
        for rule in ["shown", "repeated"] {
            let input = read(
                ON_PLANE,
                &street,
                &lines(existing),
                &format!(r#""parallel_ducts": "{rule}""#),
            );
            assert_eq!(measure(&input), (1000.0 - shared, shared, 0), "{existing:?}");
        }
    }
}

#[test]
fn layers_join_at_vertices_near_misses_and_crossings() {
    let street = lines(&["0 0, 1000 0"]);
    for (existing, length) in [
        ("0 0, 0 100, 1000 100, 1000 0", 1200.0),
        ("100 0.6, 100 100, 900 100, 900 0.4", 1000.0),
        ("100 -50, 100 100, 900 100, 900 -50", 1100.0),
        ("100 -0.5, 100 100, 900 100, 900 -20", 1021.0),
        ("100 -50, 100 0, 100 100, 900 100, 900 0, 900 -50", 1100.0),
    ] {
        let input = read(ON_PLANE, &street, &lines(&[existing]), "");
        assert_eq!(measure(&input), (1000.0, length, 1), "{existing}");
    }
}

#[test]
fn a_duct_does_not_join_the_tunnel_that_it_crosses() {
    let tunnel = "wkt,tunnel\n\"LINESTRING (0 0, 1000 0)\",yes\n";
    let input = read(ON_PLANE, tunnel, &lines(&["100 -50, 100 100, 900 100, 900 -50"]), "");
    assert_says(&input.warnings().concat(), &["old", "nowhere"]);
}

#[test]
fn tables_meet_by_id_and_a_shared_row_needs_no_length() {
    let first = "from,to,length_m\nh,a,100\na,b,200\n";
    assert_eq!(measure(&read(BY_ID, first, "from,to\nb,a\n", "")), (100.0, 200.0, 0));
    let in_km = read(BY_ID, first, "von,nach,length_km\na,h,0.1\nh,j,0.05\nj,b,0.07\n", "");
    assert_eq!((measure(&in_km), costs(&in_km)), ((200.0, 220.0, 1), vec![100.0, 120.0, 200.0]));

    let longer = "from,to,length\nh,a,130\n";
    let input = read(BY_ID, first, longer, "");
    assert_eq!(measure(&input), (200.0, 130.0, 0));
    assert_says(&input.warnings().concat(), &["different lengths", "--parallel-ducts repeated"]);
    assert_eq!(
        measure(&read(BY_ID, first, longer, r#""parallel_ducts": "repeated""#)),
        (300.0, 130.0, 1)
    );
}

#[test]
fn rows_without_lengths_are_in_the_unit_of_the_first_layer() {
    let first = "from,to,length_km\nh,a,120\na,b,230\n";
    let sites = "id,lat,lon,role\nh,0,0,hub\na,0,1,\nb,0,-1,\n";
    // A degree of the equator is 111.3 km.
    assert_eq!(measure(&read(sites, first, "from,to\nh,a\nh,b\n", "")), (230.0, 231.0, 1));
}

#[test]
fn a_row_and_a_line_between_the_same_ids_are_one_duct() {
    let line = "from,to,wkt\nh,a,\"LINESTRING (0 0, 300 400, 600 0)\"\na,b,\"LINESTRING (600 0, 900 0)\"\n";
    let plane = r#""crs": "plane""#;
    assert_eq!(
        measure(&read(BY_ID, line, "from,to,length\na,h,1000\n", plane)),
        (300.0, 1000.0, 0)
    );
    let rows = "from,to,length\nh,a,1000\na,b,300\nb,h,77\n";
    assert_eq!(measure(&read(BY_ID, rows, line, plane)), (77.0, 1300.0, 1));
}

#[test]
fn each_layer_has_its_own_coordinate_system() {
    // In UTM, the zone's central meridian has the easting 500,000.
    let sites = "id,x,y,role\nh,500000,6650000,hub\na,500000,6653000,\n";
    let street = lines(&["500000 6650000, 500000 6653000"]);
    let existing = r#"{"type":"LineString","coordinates":[[27,60],[27,60.009]]}"#;
    let (to_dig, exists, loops) =
        measure(&read(sites, &street, existing, r#""crs": "EPSG:32635""#));
    assert!(
        (to_dig + exists - 3000.0).abs() < 3.0 && (exists - 1002.0).abs() < 2.0,
        "{to_dig} {exists}"
    );
    assert_eq!(loops, 0);
}

#[test]
fn they_serve_alone_and_over_a_graph_that_is_the_input() {
    assert_eq!(measure(&read(BY_ID, "", "from,to,length\nh,a,3\na,b,4\n", "")), (0.0, 7.0, 0));
    let graph = r#"{"nodes":["h","a","b"],"links":[["h","a",3],["a","b",4]]}"#;
    assert_eq!(measure(&read(graph, "", "from,to\na,b\n", r#""hubs": ["h"]"#)), (3.0, 4.0, 0));
}
