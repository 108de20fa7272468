//! Two ducts are separate only where the file shows it, and networks as other tools write them.

use ringspan::{Design, Options, Position, Rules, Topology};
use ringspan_io::{DesignFile, Input, read_bytes};

use crate::support::{assert_says, data, options, zip};

const NAMED: &str = "id,role\nhall,hub\nforge,site\n";
const ON_PLANE: &str = "id,x,y,role\nhall,0,0,hub\nforge,1000,0,site\n";
/// 286.8 m apart.
const ON_EARTH: &str = "id,lat,lon,role\nhall,50,10,hub\nforge,50,10.004,site\n";

fn try_read(sites: &str, ducts: impl AsRef<[u8]>, members: &str) -> Result<Input, String> {
    let mut options = options(members);
    (options.ducts, options.ducts_content) = (Some("ducts".into()), Some(ducts.as_ref().into()));
    read_bytes("sites", sites.as_bytes(), &options).map_err(|why| why.to_string())
}

#[track_caller]
fn read(sites: &str, ducts: impl AsRef<[u8]>, members: &str) -> Input {
    try_read(sites, ducts, members).unwrap()
}

fn rules() -> Rules {
    let mut rules = Rules::default();
    (rules.topology, rules.capacity) = (Topology::HubRing, Some(9.0));
    rules
}

fn solve(input: &Input) -> Design {
    let mut effort = Options::default();
    (effort.rules, effort.iterations) = (rules(), Some(20));
    ringspan::solve(input.instance(), &effort).unwrap()
}

/// Checks the cost of the hub rings to a thousandth, and whether they leave a site exposed.
#[track_caller]
fn assert_ring(input: &Input, cost: f64, is_exposed: bool) {
    let design = solve(input);
    assert!((design.cost - cost).abs() <= 1e-3 * cost, "{} is not {cost}", design.cost);
    assert_eq!(!design.exposed.is_empty(), is_exposed);
}

fn said(input: &Input) -> String {
    [input.notes(), input.warnings()].concat().join("\n")
}

fn wkt(lines: &[&str]) -> String {
    lines.iter().fold("wkt\n".into(), |text, line| format!("{text}\"LINESTRING ({line})\"\n"))
}

/// Nodes as `lat lon`, numbered from 1, and ways as `attributes|nodes|tags`.
fn osm(nodes: &[&str], ways: &[&str]) -> String {
    let mut text = "<osm version=\"0.6\">".to_owned();
    for (id, node) in (1..).zip(nodes) {
        let (lat, lon) = node.split_once(' ').unwrap();
        text += &format!("<node id='{id}' lat='{lat}' lon='{lon}'/>");
    }
    for way in ways {
        let parts: Vec<&str> = way.split('|').collect();
        text += &format!("<way {}>", parts[0]);
        parts[1].split_whitespace().for_each(|node| text += &format!("<nd ref='{node}'/>"));
        for (key, value) in parts[2].split_whitespace().filter_map(|tag| tag.split_once('=')) {
            text += &format!("<tag k='{key}' v='{value}'/>");
        }
        text += "</way>";
    }
    text + "</osm>"
}

/// The two sites, and a point 111.2 m north of each.
const BLOCK: [&str; 4] = ["50 10", "50 10.004", "50.001 10.004", "50.001 10"];
const ONE_WAY: f64 = 2.0 * 286.8;
const ROUND_BLOCK: f64 = ONE_WAY + 2.0 * 111.2;

#[test]
fn rows_between_two_junctions_are_one_duct_unless_they_differ() {
    let cases = [
        ("hall,forge,100\nforge,hall,100", 200.0, true),
        ("hall,forge,100\nforge,hall,140", 200.0, true),
        ("hall,forge,100\nhall,forge,100", 200.0, true),
        ("hall,forge,70.29999999999998\nhall,forge,70.3", 140.6, true),
        ("hall,forge,7\nhall,forge,7.4", 14.0, true),
        ("hall,forge,100\nforge,hall,100\nforge,x,150\nx,forge,150\nx,hall,200", 450.0, false),
        ("hall,forge,100\nhall,forge,140", 240.0, false),
        ("hall,forge,100\nhall,forge,140\nforge,hall,140\nforge,hall,100", 240.0, false),
    ];
    for (rows, cost, is_exposed) in cases {
        let input = read(NAMED, format!("from,to,length\n{rows}\n"), "");
        assert_ring(&input, cost, is_exposed);
        assert!(!is_exposed || input.warnings().concat().contains("--parallel-ducts"), "{rows}");
    }
    let two_way = "from,to,directed,length\nhall,forge,false,100\nforge,hall,false,140\n";
    assert_ring(&read(NAMED, two_way, ""), 240.0, false);
}

#[test]
fn the_option_keeps_ducts_apart_and_the_design_records_it() {
    let opposite = "from,to,length\nhall,forge,100\nforge,hall,100\n";
    let repeated = "from,to,length\nhall,forge,100\nhall,forge,100\n";
    let drawn_twice = wkt(&["0 0, 1000 0", "0 0, 400 0, 1000 0"]);
    for (rule, exposed) in
        [("shown", [true; 3]), ("repeated", [true, false, false]), ("all", [false; 3])]
    {
        let members = format!(r#""parallel_ducts": "{rule}""#);
        assert_ring(&read(NAMED, opposite, &members), 200.0, exposed[0]);
        assert_ring(&read(NAMED, repeated, &members), 200.0, exposed[1]);
        let input = read(ON_PLANE, &drawn_twice, &members);
        assert_ring(&input, 2000.0, exposed[2]);
        let mut file = Vec::new();
        ringspan_io::internal::write_design(&input, &solve(&input), &mut file).unwrap();
        let file = DesignFile::parse("plan", str::from_utf8(&file).unwrap()).unwrap();
        assert_eq!(file.read_options("sites".as_ref()).parallel_ducts.unwrap().name(), rule);
    }
}

#[test]
fn a_trench_drawn_twice_is_one_duct() {
    let copies = [
        "0 0, 400 0, 1000 0",
        "1000 0, 700 0.4, 300 -0.3, 0 0",
        "0.2 0.5, 1000.3 0.5",
        "-50 0, 1200 0",
        "0 0, 0 300, 400 300, 400 0, 1000 0",
        "0 0, 0 300, 400 300, 400 0, 600 0, 600 300, 1000 300, 1000 0",
    ];
    for copy in copies {
        for lines in [["0 0, 1000 0", copy], [copy, "0 0, 1000 0"]] {
            let input = read(ON_PLANE, wkt(&lines), "");
            let design = solve(&input);
            assert!(!design.exposed.is_empty(), "{lines:?}");
            assert!((input.instance().cost(0, 1) - 1000.0).abs() < 1.0, "{lines:?}");
            assert_says(&input.warnings().concat(), &["run along another line"]);
        }
    }
    assert_ring(&read(ON_PLANE, wkt(&["0 0, 1000 0", "0 0, 500 3, 1000 0"]), ""), 2000.0, false);
    let far = "id,lat,lon,role\nhall,50,10,hub\nforge,50,12,site\n";
    assert!(
        !solve(&read(far, wkt(&["10 50, 12 50", "10 50, 11 50, 12 50"]), "")).exposed.is_empty()
    );
}

/// Whatever the vertices, copies of one winding trench leave all of it without a way round.
#[test]
fn copies_of_a_winding_trench_protect_nothing() {
    let mut state = 7u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f64 / (1u64 << 24) as f64
    };
    for case in 0..60 {
        let mut corners = vec![[0.0, 0.0]];
        corners.extend((1..5).map(|step| [200.0 * f64::from(step), 400.0 * random() - 200.0]));
        corners.push([1000.0, 0.0]);
        let length: f64 =
            corners.windows(2).map(|it| (it[1][0] - it[0][0]).hypot(it[1][1] - it[0][1])).sum();
        let noise = [0.0, 0.01, 0.5][case % 3];
        let mut copy = || {
            let mut points = Vec::new();
            for step in corners.windows(2) {
                let mut share = 0.0;
                while share < 0.95 {
                    let [x, y] = [0, 1].map(|at| {
                        step[0][at] + share * (step[1][at] - step[0][at]) + noise * (random() - 0.5)
                    });
                    points.push(format!("{x} {y}"));
                    share += 0.02 + 0.6 * random();
                }
            }
            points.push("1000 0".into());
            if random() < 0.5 {
                points.reverse();
            }
            points.join(", ")
        };
        let lines = [copy(), copy(), copy()];
        let design = solve(&read(ON_PLANE, wkt(&lines.each_ref().map(String::as_str)), ""));
        let exposed: f64 = design.exposed.iter().map(|run| run.length).sum();
        assert!((exposed / length - 1.0).abs() < 0.005, "case {case}: {exposed} of {length}");
    }
}

fn graphml(edges: &[(&str, &str, &str)]) -> String {
    let edge = |(ends, length, line): &(&str, &str, &str)| {
        let (from, to) = ends.split_at(1);
        format!(
            "<edge id='0' source='{from}' target='{to}'><data key='length'>{length}</data>\
             <data key='geometry'>{line}</data></edge>"
        )
    };
    format!(
        "<graphml><graph edgedefault='directed'><data key='crs'>epsg:4326</data>\
         <node id='A'><data key='x'>10</data><data key='y'>50</data></node>\
         <node id='B'><data key='x'>10.004</data><data key='y'>50</data></node>{}</graph></graphml>",
        edges.iter().map(edge).collect::<String>()
    )
}

const NORTH: &str = "LINESTRING (10 50, 10 50.001, 10.004 50.001, 10.004 50)";
const NORTH_BACK: &str = "LINESTRING (10.004 50, 10.004 50.001, 10.001 50.001, 10 50.001, 10 50)";
const SOUTH_BACK: &str = "LINESTRING (10.004 50, 10.004 49.999, 10 49.999, 10 50)";

#[test]
fn the_lines_of_edges_tell_streets_apart() {
    let cases = [
        (("BA", "509.2", SOUTH_BACK), 1018.4, false),
        (("BA", "286.8", ""), ROUND_BLOCK, false),
        (("BA", "509.2", NORTH_BACK), 1018.4, true),
        (("BA", "509.2", NORTH), 1018.4, true),
        (("BA", "509.2", ""), 1018.4, true),
        (("BA", "", NORTH_BACK), 1018.4, true),
    ];
    for (other, cost, is_exposed) in cases {
        assert_ring(
            &read(ON_EARTH, graphml(&[("AB", "509.2", NORTH), other]), ""),
            cost,
            is_exposed,
        );
    }
}

#[test]
fn a_site_joins_the_line_of_an_edge_and_maps_follow_it() {
    let sites = "id,lat,lon,role\nhall,50,10,hub\nforge,50.001,10.002,site\n";
    let input = read(sites, graphml(&[("AB", "", NORTH), ("AB", "", "")]), "");
    let design = solve(&input);
    assert!(design.drops.iter().all(|drop| drop.length < 0.01));
    assert_ring(&input, ROUND_BLOCK, false);
    assert_eq!(input.instance().unit(), Some("m"));
    let network = input.instance().network().unwrap();
    let route = design.groups[0].links.iter().flat_map(|link| link.route.iter().flatten());
    let mut points = route.map(|id| network.junctions()[network.index_of(id).unwrap()].position);
    assert!(points.any(|point| point == Some(Position::Earth { lat: 50.001, lon: 10.004 })));
}

#[test]
fn a_table_with_ends_and_lines_places_its_junctions() {
    let hex = |points: &[[f64; 2]]| {
        let mut bytes = [&[1][..], &0x2000_0002u32.to_le_bytes(), &4326u32.to_le_bytes()].concat();
        bytes.extend((points.len() as u32).to_le_bytes());
        bytes.extend(points.iter().flatten().flat_map(|part| part.to_le_bytes()));
        bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>()
    };
    let straight = [
        "LINESTRING (10 50, 10.004 50)".to_owned(),
        "MULTILINESTRING ((10.002 50, 10 50), (10.004 50, 10.002 50))".to_owned(),
        r#"{""type"": ""LineString"", ""coordinates"": [[10.004, 50], [10, 50]]}"#.to_owned(),
        hex(&[[10.0, 50.0], [10.004, 50.0]]),
    ];
    for line in straight {
        // The second line is drawn against the order of its ends.
        let table = format!(
            "u,v,geom\n1,2,\"{line}\"\n3,2,\"LINESTRING (10.004 50, 10.004 50.001)\"\n\
             3,1,\"LINESTRING (10.004 50.001, 10 50.001, 10 50)\"\n"
        );
        assert_ring(&read(ON_EARTH, &table, ""), ROUND_BLOCK, false);
    }
}

#[test]
fn a_negative_cost_is_no_way() {
    let read_rows = |rows| read(NAMED, format!("id,source,target,cost,reverse_cost\n{rows}"), "");
    let sides = "1,hall,forge,100,-1\n2,forge,x,-1,150\n";
    assert_ring(&read_rows(format!("{sides}3,x,hall,200,1000000\n")), 450.0, false);
    let closed = read_rows(format!("{sides}3,x,hall,-1,-1\n"));
    assert_ring(&closed, 200.0, true);
    assert_says(&closed.warnings().concat(), &["negative cost", "line 4"]);
    let beside_length =
        "source,target,length,cost,reverse_cost\nhall,forge,100,9,9\nhall,forge,140,-1,-1\n";
    assert_ring(&read(NAMED, beside_length, ""), 200.0, true);
}

#[test]
fn lines_are_drawn_on_to_the_nodes_that_they_name() {
    let layer = |ends: [[&str; 2]; 2]| {
        let lines = ["[10.0002, 50], [10.0018, 50]", "[10.0038, 50], [10.0022, 50]"];
        let features = ends.iter().zip(lines).map(|([start, end], line)| {
            format!(
                r#"{{"properties": {{"start": {start}, "end": {end}}},
                    "geometry": {{"type": "LineString", "coordinates": [{line}]}}}}"#
            )
        });
        format!(r#"{{"features": [{}]}}"#, features.collect::<Vec<_>>().join(","))
    };
    let named = layer([[r#"{"id": "hall"}"#, r#"{"id": "x"}"#], [r#""x""#, r#""forge""#]]);
    assert_ring(&read(ON_EARTH, &named, ""), ONE_WAY, true);
    assert!((read(NAMED, &named, "").instance().cost(0, 1) - 0.9 * 286.8).abs() < 0.1);
    // Years are no nodes, so the two lines stay apart.
    let years = read(ON_EARTH, layer([["2020", "2024"]; 2]), "");
    assert!(years.instance().cost(0, 1) < 120.0);
}

#[test]
fn kml_holds_lines_and_tracks() {
    let kml = "<kml><Folder><Folder><Placemark><name>a</name><MultiGeometry><LineString>\
        <coordinates>10,50,0 10.004,50,0</coordinates></LineString></MultiGeometry></Placemark>\
        </Folder></Folder><Placemark><gx:Track><gx:coord>10 50 0</gx:coord>\
        <gx:coord>10 50.001 0</gx:coord><gx:coord>10.004 50.001 0</gx:coord>\
        <gx:coord>10.004 50 0</gx:coord></gx:Track></Placemark></kml>";
    for file in [kml.as_bytes().to_vec(), zip(&[("doc.kml", kml.as_bytes())])] {
        assert_ring(&read(ON_EARTH, file, ""), ROUND_BLOCK, false);
    }
}

#[test]
fn ids_and_lengths_are_found_beside_other_columns() {
    let sites = "id,exchange code,role\n1,hall,hub\n2,forge,site\n";
    let links =
        "Node A,Node Z,Distance (km),Distance (km)\nhall,forge,3,\nforge,x,4,4\nx,hall,5,\n";
    let input = read(sites, links, "");
    assert_ring(&input, 12.0, false);
    assert_says(&input.warnings().concat(), &["`exchange code`", "--id-column"]);
}

#[test]
fn a_graph_may_declare_its_system_as_a_dictionary() {
    let graph = |crs: &str| {
        format!(
            r#"{{"graph": {{"crs": "{crs}"}}, "edges": [{{"source": 0, "target": 1}}],
                "nodes": [{{"x": 571666.4, "y": 5539109.8}}, {{"x": 571953.1, "y": 5539113.7}}]}}"#
        )
    };
    for crs in ["{'proj': 'utm', 'zone': 32, 'datum': 'WGS84'}", "{'init': 'epsg:32632'}"] {
        assert_ring(&read(ON_EARTH, graph(crs), ""), ONE_WAY, true);
    }
    assert_says(&try_read(ON_EARTH, graph("site grid"), "").unwrap_err(), &["--crs"]);
    assert_ring(&read(ON_EARTH, graph("site grid"), r#""crs": "EPSG:32632""#), ONE_WAY, true);
}

#[test]
fn a_site_taps_neither_tunnel_nor_bridge() {
    let sites = "id,lat,lon,role\nhall,50,10,hub\nforge,50.001,10.002,site\n";
    let nodes = [&BLOCK[..], &["50 10.002", "50.0008 10.002"]].concat();
    let cases =
        [("tunnel=yes", true), ("bridge=viaduct", true), ("tunnel=building_passage", false)];
    for (tag, is_exposed) in cases {
        let over = format!("id='1'|3 4|highway=primary {tag}");
        let ways = [&over, "id='2'|4 1 5 2 3|highway=primary", "id='3'|5 6|highway=service"];
        assert_eq!(!solve(&read(sites, osm(&nodes, &ways), "")).exposed.is_empty(), is_exposed);
    }
}

#[test]
fn the_outline_of_a_square_connects_but_is_no_second_way() {
    for tags in ["highway=pedestrian area=yes", "highway=pedestrian", "highway=service area=yes"] {
        let square = format!("id='1'|1 2 3 4 1|{tags}");
        let streets = osm(&BLOCK, &[&square, "id='2'|1 2|highway=residential"]);
        assert_ring(&read(ON_EARTH, &streets, ""), ONE_WAY, true);
        assert_ring(&read(ON_EARTH, &streets, r#""parallel_ducts": "all""#), ONE_WAY, false);
        let apart = osm(&BLOCK, &[&square, "id='2'|1 4|highway=road", "id='3'|2 3|highway=road"]);
        let input = read(ON_EARTH, apart, "");
        assert!(input.instance().cost(0, 1) > 286.0 && !solve(&input).exposed.is_empty());
        assert_says(&said(&input), &["outlines of squares"]);
    }
    let street = osm(&BLOCK, &["id='1'|1 2 3 4 1|highway=pedestrian area=no"]);
    assert_ring(&read(ON_EARTH, street, ""), ROUND_BLOCK, false);
}

#[test]
fn only_the_latest_version_of_a_way_counts() {
    let (street, old) = ("id='1'|1 2|highway=road", "id='2' version='1'|1 4 3 2|highway=road");
    let later = [
        "id='2' version='2' visible='false'||",
        "id='2' version='2'|1 4 3 2|highway=footway",
        "id='2' version='2'|1 4 3 2|",
        "id='2' version='2'|1 4 3|highway=road",
    ];
    for later in later {
        assert_ring(&read(ON_EARTH, osm(&BLOCK, &[street, old, later]), ""), ONE_WAY, true);
    }
    let whole = osm(&BLOCK, &[street, old, old]);
    assert_ring(&read(ON_EARTH, &whole, ""), ROUND_BLOCK, false);
    let node_gone = whole.replace("</osm>", "<node id='3' version='2' visible='false'/></osm>");
    assert_ring(&read(ON_EARTH, node_gone, ""), ONE_WAY, true);
}

#[test]
fn overpass_replies_are_read_in_each_form() {
    let points: Vec<String> = (BLOCK.iter().chain(&BLOCK[..1]))
        .map(|node| format!(r#""lat": {}"#, node.replace(' ', r#", "lon": "#)))
        .collect();
    let geometry = format!(r#""geometry": [{{{}}}]"#, points.join("}, {"));
    let node = |(id, point)| format!(r#", {{"type": "node", "id": {id}, {point}}}"#);
    let nodes: String = (1..5).zip(&points).map(node).collect();
    let reply = |way: &str, nodes: &str, remark: &str| {
        format!(
            r#"{{"remark": "{remark}", "elements": [
                {{"type": "way", "id": 1, {way}, "tags": {{"highway": "road"}}}} {nodes}]}}"#
        )
    };
    let refs = r#""nodes": [1, 2, 3, 4, 1]"#;
    for (way, nodes) in [(refs, &*nodes), (&geometry, ""), (&format!("{refs}, {geometry}"), "")] {
        assert_ring(&read(ON_EARTH, reply(way, nodes, ""), ""), ROUND_BLOCK, false);
    }
    let error = "runtime error: Query timed out";
    let xml = osm(&BLOCK, &["id='1'|1 2|highway=road"]);
    let xml = xml.replace("</osm>", &format!("<remark> {error} </remark></osm>"));
    for cut_short in [reply(refs, &nodes, error), xml] {
        assert_says(&read(ON_EARTH, cut_short, "").warnings().concat(), &[error]);
    }
    assert_says(&try_read(ON_EARTH, reply(refs, "", error), "").unwrap_err(), &[error, "timeout"]);
}

#[test]
fn a_pbf_may_keep_locations_on_its_ways() {
    let extract = std::fs::read(data("locations-on-ways.osm.pbf")).unwrap();
    assert_ring(&read(ON_EARTH, extract, ""), 1240.9, false);
}

/// Whether a ring of two links out and back, each as `route|ducts|cost`, verifies.
fn verifies(input: &Input, links: [&str; 2]) -> bool {
    let mut total = 0.0;
    let links = [("hall", "forge", links[0]), ("forge", "hall", links[1])].map(|(from, to, link)| {
        let parts: Vec<&str> = link.split('|').collect();
        let list = |text: &str| {
            Some(text.split_whitespace().map(String::from).collect::<Vec<_>>()).filter(|it| !it.is_empty())
        };
        let cost: f64 = parts[2].parse().unwrap();
        total += cost;
        serde_json::json!({"from": from, "to": to, "route": list(parts[0]), "ducts": list(parts[1]), "cost": cost})
    });
    let design = serde_json::json!({
        "format_version": 1, "topology": "hub-ring", "capacity": 9, "disjoint": "ducts", "cost": total,
        "groups": [{"hub": "hall", "sites": ["forge"], "links": links}]
    });
    let file = DesignFile::parse("plan", &design.to_string()).unwrap();
    let rules = file.rules();
    let design = file.into_design(input.instance(), &rules).unwrap();
    ringspan::verify(input.instance(), &design).unwrap().valid
}

#[test]
fn routes_in_the_terms_of_the_file_verify_where_they_are_disjoint() {
    let rows =
        "from,to,length\nhall,forge,100\nforge,hall,100\nforge,x,150\nx,forge,150\nx,hall,200\n";
    let table = read(NAMED, rows, "");
    assert!(verifies(&table, ["hall forge|2|100", "forge x hall|4 5|350"]));
    assert!(!verifies(&table, ["hall forge|1|100", "forge hall|2|100"]));
    assert!(!verifies(&table, ["hall forge|9|100", "forge x hall|4 5|350"]));

    let lines = wkt(&["0 0, 1000 0", "0 0, 400 0, 1000 0", "0 0, 0 300, 1000 300, 1000 0"]);
    let lines = read(ON_PLANE, lines, "");
    assert!(verifies(&lines, ["j1 j2||1000", "j2 j5 j4 j1||1600"]));
    assert!(verifies(&lines, ["j1 j3 j2||1000", "j2 j5 j4 j1||1600"]));
    assert!(!verifies(&lines, ["j1 j2||1000", "j2 j3 j1||1000"]));

    let graph = read(ON_EARTH, graphml(&[("AB", "509.2", NORTH), ("AB", "286.8", "")]), "");
    assert!(verifies(&graph, ["A B|0|286.8", "B A|0#2|509.2"]));
    assert!(!verifies(&graph, ["A B|0#2|509.2", "B A|0#2|509.2"]));
}

#[test]
fn columns_of_lines_are_not_taken_for_more_than_they_are() {
    let lines = ["0 0, 1000 0", "1000 0, 1000 300", "1000 300, 0 300", "0 300, 0 0"];
    for years in [[2020; 4], [2001, 2003, 2005, 2007]] {
        let row =
            |(line, year): (&str, i32)| format!("{year},{},\"LINESTRING ({line})\"\n", year + 1);
        let rows: String = lines.into_iter().zip(years).map(row).collect();
        assert_ring(&read(ON_PLANE, format!("start_year,end_year,wkt\n{rows}"), ""), 2600.0, false);
    }
    let square = "area,wkt\nyes,\"LINESTRING (0 0, 0 9, 1000 9, 1000 0, 1000 -9, 0 -9, 0 0)\"\n\
                  ,\"LINESTRING (0 0, 1000 0)\"\n";
    assert_ring(&read(ON_PLANE, square, ""), 2000.0, true);
}

#[test]
fn lines_that_cannot_be_placed_are_refused_with_a_remedy() {
    let line = "LINESTRING (571666.4 5539109.8, 571953.1 5539113.7)";
    let table = |line: &str| format!("u,v,wkt\n1,2,\"{line}\"\n");
    assert_says(&try_read(ON_EARTH, table(line), "").unwrap_err(), &["--crs EPSG:25832"]);
    assert_ring(&read(ON_EARTH, table(line), r#""crs": "EPSG:25832""#), ONE_WAY, true);
    assert_says(&try_read(ON_EARTH, table(&line[..40]), "").unwrap_err(), &["line 2", "cut short"]);
    // Places that join by id need no lines.
    let named = format!("u,v,length,wkt\nhall,forge,300,\"{line}\"\n");
    for sites in [NAMED, ON_EARTH] {
        assert_ring(&read(sites, &named, ""), 600.0, true);
    }
}

#[test]
fn what_spreadsheets_and_python_add_is_passed_over() {
    let table = "wkt,u,v,length\n,-,-,m\n\"LINESTRING (0 0, 1000 0)\",1,2,1000\nTotal,1,2,1000\n";
    assert_ring(&read(ON_PLANE, table, ""), 2000.0, true);
    let graph = r#"{"nodes": [{"id": "\"NaN", "width": NaN}, {"id": "NaN"}],
        "edges": [{"source": "\"NaN", "target": "NaN", "length": 5, "geometry": NaN}]}"#;
    assert_ring(&read("id,role\n\"\"\"NaN\",hub\nNaN,site\n", graph, ""), 10.0, true);
    let reply = r#"{"elements": [{"type": "way", "id": 1.0, "tags": {"highway": "road"},
        "geometry": [{"lat": "50", "lon": "10"}, {"lat": 50, "lon": 10.004}]}]}"#;
    assert_ring(&read(ON_EARTH, reply, ""), ONE_WAY, true);
}

#[test]
fn a_tunnel_is_not_merged_with_the_street_above_it() {
    let layer = |properties: &str| {
        format!(
            r#"[{{"type": "LineString", "coordinates": [[10, 50], [10.004, 50]]}},
                {{"properties": {{{properties}}}, "geometry":
                  {{"type": "LineString", "coordinates": [[10, 50], [10.001, 50], [10.004, 50]]}}}}]"#
        )
    };
    let of_gdal = r#""other_tags": "\"lit\"=>\"no\",\"tunnel\"=>\"yes\"""#;
    for (properties, is_exposed) in
        [(r#""tunnel": "F""#, true), (r#""tunnel": "T""#, false), (of_gdal, false)]
    {
        assert_ring(&read(ON_EARTH, layer(properties), ""), ONE_WAY, is_exposed);
    }
}
