//! One triangle of ducts in every format, and what each reader refuses.

use ringspan::{Instance, Position};

use crate::{Input, ReadOptions, read_bytes};

const NAMED_SITES: &str = "id,role\nhub,hub\nmill,site\ndock,site\n";
const SITES_ON_EARTH: &str = "id,lat,lon,role\nhub,0,0.0001,hub\nmill,0.001,0.001,site\n";
/// A thousandth of a degree at the equator, in metres.
const EAST: f64 = 111.319_49;
const NORTH: f64 = 110.574_28;

const GML: &str = r#"Creator "by hand" graph [ # a comment
  node [ id 1 label "hub" graphics [ x 0 y 0 ] ] node [ id 2 label "mill" demand 4 ]
  node [ id 3 label "dock" demand 2 ]
  edge [ source 1 target 2 dist 3 ] edge [ source 2 target 3 dist 4.5 ]
  edge [ target 1 source 3 dist 9 ] ]"#;
const GRAPHML: &str = r#"<graphml><key id="k" for="edge" attr.name="length"><default>9</default></key>
  <graph edgedefault="directed"><node id="hub"/><node id="mill"/><node id="dock"/>
  <edge source="hub" target="mill"><data key="k">3</data></edge>
  <edge source="mill" target="hub"><data key="k">3</data></edge>
  <edge source="mill" target="dock"><data key="k">4.5</data></edge>
  <edge source="dock" target="hub"/></graph></graphml>"#;
const NODE_LINK: &str = r#"{"nodes": [{"name": "hub"}, {"name": "mill"}, {"name": "dock"}],
  "links": [{"source": 0, "target": 1, "weight": 3}, {"source": 1, "target": 2, "weight": 4.5},
            {"source": 2, "target": 0, "weight": 9}]}"#;
const SNDLIB: &str = "?SNDlib native format\nNODES (\n hub ( 0 0 )\n mill ( 0.001 0 )\n \
  dock ( 0.001 0.001 )\n)\nLINKS (\n a ( hub mill ) 0 0 0 3 ( 1 2 )\n b ( mill dock ) 0 0 0 4.5 ( )\n \
  c ( dock hub ) 0 0 0 9 ( )\n)\nDEMANDS (\n d ( hub dock ) 1 5 UNLIMITED\n)\n";
const OSM: &str = r#"<?xml version="1.0"?><osm version="0.6">
  <node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/><node id="3" lat="0.001" lon="0.001"/>
  <way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><tag k="highway" v="primary_link"/></way>
  <way id="8"><nd ref="2"/><nd ref="1"/><tag k="highway" v="pedestrian"/></way>
  <way id="9"><nd ref="3"/><nd ref="1"/><tag k="highway" v="footway"/></way></osm>"#;

fn along(
    sites: &str,
    ducts: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Input, String> {
    let (name, content) = (Some("ducts".into()), Some(ducts.as_ref().to_vec()));
    let mut options = ReadOptions { ducts: name, ducts_content: content, ..ReadOptions::default() };
    set(&mut options);
    read_bytes("sites", sites.as_bytes(), &options).map_err(|why| why.to_string())
}

fn graph(text: &str, hub: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Input, String> {
    let mut options = ReadOptions { hubs: vec![hub.into()], ..ReadOptions::default() };
    set(&mut options);
    read_bytes("graph", text.as_bytes(), &options).map_err(|why| why.to_string())
}

fn duct_count(instance: &Instance) -> usize {
    instance.network().unwrap().ducts().len()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-3, "{value} is not {expected}");
}

#[track_caller]
fn assert_refused(result: Result<Input, String>, words: &[&str]) {
    let message = result.map(|_| ()).unwrap_err();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

#[test]
fn every_format_gives_the_same_triangle() {
    let table =
        "Ducts 2024\n\nFrom;To;Length (km)\nhub;mill;3\nmill;dock;4,5\ndock;hub;9\nTotal;;16,5\n";
    let both_ways =
        "u,v,dist\nhub,mill,3\nmill,hub,3\nmill,dock,4.5\ndock,mill,4.5\ndock,hub,9\nhub,dock,9";
    for text in [table, both_ways, GML, GRAPHML, NODE_LINK, SNDLIB] {
        let set = |options: &mut ReadOptions| {
            options.length_column = (text == SNDLIB).then(|| "setup_cost".into())
        };
        let mut inputs = vec![along(NAMED_SITES, text, set)];
        if ![table, both_ways].contains(&text) {
            inputs.push(graph(text, "hub", set));
        }
        for input in inputs {
            let instance = input.unwrap().into_instance();
            let ids: Vec<&str> = instance.places().iter().map(|place| place.id.as_str()).collect();
            assert_eq!(
                (ids, instance.cost(0, 2), duct_count(&instance)),
                (vec!["hub", "mill", "dock"], 7.5, 3)
            );
            assert_eq!(instance.unit(), (text == table).then_some("km"));
        }
    }
    assert_eq!(graph(GML, "hub", |_| ()).unwrap().instance().sites()[0].demand, 4.0);
}

#[test]
fn lengths_come_from_coordinates_where_none_are_stated() {
    let instance = graph(SNDLIB, "hub", |_| ()).unwrap().into_instance();
    assert_near(instance.cost(0, 1), EAST);
    assert_eq!(instance.unit(), Some("m"));
    let sites = "id,x,y,role\na,0,0,hub\nb,30,40,site\n";
    assert_eq!(along(sites, "from,to\na,b\n", |_| ()).unwrap().instance().cost(0, 1), 50.0);

    let gap = SNDLIB.replace("dock ( 0.001 0.001 )", "dock");
    assert_refused(graph(&gap, "hub", |_| ()), &["2 of its 3", "`dock`", "--default-length 112"]);
    let filled = graph(&gap, "hub", |options| options.default_length = Some(112.0)).unwrap();
    assert_eq!((filled.instance().cost(0, 2), filled.warnings().len()), (112.0, 1));
}

#[test]
fn lengths_give_away_their_unit_and_that_a_position_is_in_degrees() {
    let text = r#"{"nodes": [{"id": "a", "pos": [10, 0]}, {"id": "b", "pos": [11, 0]}],
                   "edges": [{"source": "a", "target": "b", "dist": 111.2}]}"#;
    let instance = graph(text, "a", |_| ()).unwrap().into_instance();
    assert_eq!(instance.unit(), Some("km"));
    assert_eq!(instance.places()[1].position, Some(Position::Earth { lat: 0.0, lon: 11.0 }));
}

#[test]
fn nodes_go_by_label_or_by_id() {
    let twins = GML.replace("\"dock\"", "\"mill\"");
    let ids = |text: &str, hub: &str| {
        let instance =
            graph(text, hub, |it| it.demand_column = Some("none".into())).unwrap().into_instance();
        instance.places().iter().map(|place| place.id.clone()).collect::<Vec<_>>()
    };
    assert_eq!(ids(&twins, "mill#3"), ["mill#3", "hub", "mill#2"]);
    assert_eq!(ids(GML, "2"), ["2", "1", "3"]);
    assert_refused(graph(GML, "hubb", |_| ()), &["did you mean `hub`"]);
    assert_eq!(along("id,role\n1,hub\n3,site\n", GML, |_| ()).unwrap().instance().cost(0, 1), 7.5);
}

#[test]
fn accents_match_however_they_are_composed() {
    let (joined, apart) = ("m\u{fc}hle", "mu\u{308}hle");
    for (in_file, given) in [(joined, apart), (apart, joined)] {
        for text in [GML, GRAPHML, NODE_LINK, SNDLIB].map(|text| text.replace("mill", in_file)) {
            let sites = along(&NAMED_SITES.replace("mill", given), &text, |_| ()).unwrap();
            assert_eq!(sites.instance().junction_of(1).unwrap().id, joined);
            let whole = graph(&text, given, |it| it.demand_column = Some("none".into())).unwrap();
            assert_eq!(whole.instance().hubs()[0].id, joined);
        }
        let twins = GML.replace("dock", in_file).replace("mill", in_file);
        let input =
            graph(&twins, &format!("{given}#3"), |it| it.demand_column = Some("none".into()));
        assert_eq!(input.unwrap().instance().hubs()[0].id, format!("{joined}#3"));
    }
}

#[test]
fn junctions_that_look_alike_get_a_warning() {
    let read = |id: &str| {
        let ducts = format!("from,to,length\nhub,mill,3\n{id},dock,4\ndock,hub,9\n");
        along(NAMED_SITES, ducts, |_| ()).unwrap().warnings().concat()
    };
    for id in ["MILL", "mill.", "ｍｉｌｌ", "mi ll"] {
        assert!(read(id).contains(&format!("`mill` and `{id}` are taken as two")), "{id}");
    }
    assert_eq!([read("mill"), read("mill2")], ["", ""]);
}

#[test]
fn lines_are_told_by_more_than_their_start() {
    let gap = "id,wkt\na,\nb,\"LINESTRING (0 0, 0.001 0)\"\n";
    assert_refused(along(SITES_ON_EARTH, gap, |_| ()), &["line 2, column `wkt`", "no line"]);
    let list = r#"[{"geometry": {"type": "LineString", "coordinates": [[0, 0], [0.001, 0]]}}]"#;
    assert_near(along(SITES_ON_EARTH, list, |_| ()).unwrap().instance().cost(0, 1), 0.9 * EAST);
}

#[test]
fn lines_join_sites_in_any_system() {
    let line = |points: &str| {
        format!(
            r#"{{"type": "Feature", "geometry": {{"type": "LineString", "coordinates": [{points}]}}}}"#
        )
    };
    let layer = |lines: [&str; 2]| format!(r#"{{"features": [{}]}}"#, lines.map(line).join(","));
    // The second line starts 0.55 m from the end of the first.
    let degrees = layer(["[0, 0], [0.001, 0]", "[0.001, 0.000005], [0.001, 0.001]"]);
    let wkt = "id,wkt\na,\"MULTILINESTRING ((0 0, 0.001 0), (0.001 0, 0.001 0.001))\"\n";
    for text in [&degrees, wkt] {
        assert_near(
            along(SITES_ON_EARTH, text, |_| ()).unwrap().instance().cost(0, 1),
            0.9 * EAST + NORTH,
        );
    }
    let apart = along(SITES_ON_EARTH, &degrees, |options| options.duct_tolerance = Some(0.5));
    assert!(apart.unwrap().instance().cost(0, 1) < 1.0 + EAST);

    let metres = layer(["[500000, 0], [500100, 0]", "[500100, 0], [500100, 50]"]);
    let sites = "id,x,y,role\nhub,500000,0,hub\nmill,500100,50,site\n";
    for crs in [None, Some("EPSG:32631".to_owned())] {
        assert_eq!(along(sites, &metres, |it| it.crs = crs).unwrap().instance().cost(0, 1), 150.0);
    }
    let sites = "id,lat,lon,role\nhub,0,3,hub\nmill,0.001,3.001,site\n";
    assert_refused(along(sites, &metres, |_| ()), &["no degrees", "--crs"]);
    let input = along(sites, &metres, |options| options.crs = Some("EPSG:32631".into()));
    assert_near(input.unwrap().instance().cost(0, 1), 150.0 / 0.9996);
}

/// A length-delimited field of a protocol buffer, of under 128 bytes.
fn field(number: u8, content: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2, content.len() as u8], content].concat()
}

/// The streets of [`OSM`] but for the footway, unpacked. Signed numbers are doubled differences.
fn pbf() -> Vec<u8> {
    let blob = |kind: &str, content: &[u8]| {
        let blob = field(1, content);
        let header = [field(1, kind.as_bytes()), vec![3 << 3, blob.len() as u8]].concat();
        [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
    };
    let step = [0xa0, 0x9c, 0x01];
    let (lats, lons) = ([&[0, 0][..], &step].concat(), [&[0][..], &step, &[0]].concat());
    let nodes = field(2, &[field(1, &[2, 2, 2]), field(8, &lats), field(9, &lons)].concat());
    let way =
        field(3, &[vec![1 << 3, 7], field(2, &[1]), field(3, &[2]), field(8, &[2; 4])].concat());
    let strings = ["", "highway", "primary_link"].map(|text| field(1, text.as_bytes())).concat();
    let block = [field(1, &strings), field(2, &nodes), field(2, &way)].concat();
    [blob("OSMHeader", &[]), blob("OSMData", &block)].concat()
}

#[test]
fn openstreetmap_gives_the_chosen_streets() {
    let read = |bytes: &[u8], roads: &str| {
        along(SITES_ON_EARTH, bytes, |it| it.roads = Some(roads.into()))
    };
    let usual = read(OSM.as_bytes(), "").unwrap();
    assert_near(usual.instance().cost(0, 1), 0.9 * EAST + NORTH);
    assert_eq!(usual.instance().network(), read(&pbf(), "").unwrap().instance().network());
    // The hub splits one duct in two.
    let counts = ["", "+footway", "all", "all,-primary", "footway"]
        .map(|roads| duct_count(read(OSM.as_bytes(), roads).unwrap().instance()));
    assert_eq!(counts, [3, 4, 4, 3, 2]);
    assert_refused(read(OSM.as_bytes(), "track"), &["`footway`, `pedestrian`", "--roads"]);
    assert_refused(read(&pbf()[..60], ""), &["damaged"]);
    assert_refused(graph(OSM, "1", |_| ()), &["--ducts"]);
}

#[test]
fn faults_are_named_with_their_place_and_a_remedy() {
    let deep = format!("graph [ {}", "a [ ".repeat(200));
    let cases: [(&str, &[&str]); 10] = [
        ("from,to,length\nhub,mill,x\nmill,dock,-2\n", &["line 2", "line 3", "negative"]),
        ("from,to,lenght\nhub,mill,1\n", &["looks like `length`", "--length-column"]),
        ("one,other,length\nhub,mill,1\n", &["--from-column"]),
        ("from,to,length\nhub,mill,1\nmill,dok,1\n", &["no junction", "`dock`"]),
        ("from,to,length\nhub,mill,1\nx,dock,1\n", &["no ducts lead from a hub to `dock`"]),
        (&GML.replace("target 3", "target 4"), &["edge 2", "no node has the id `4`"]),
        (&GML[..GML.len() - 1], &["line 5", "never ends"]),
        (&deep, &["limit of 127"]),
        (&SNDLIB.replace("b ( mill dock )", "b mill dock"), &["line 9", "link ( source target )"]),
        (r#"{"type": "Point", "coordinates": [1, 2]}"#, &["no lines"]),
    ];
    for (text, words) in cases {
        assert_refused(along(NAMED_SITES, text, |_| ()), words);
    }
    assert_refused(
        along(NAMED_SITES, GML, |it| it.roads = Some("all".into())),
        &["--roads does not apply"],
    );
}
