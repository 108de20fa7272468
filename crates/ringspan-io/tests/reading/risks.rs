//! The risks that ducts share.

use ringspan_io::Input;

use crate::seeds::SITES;
use crate::support::{assert_says, beside};

const BY_ID: &str = "id,role\nh,hub\na,\nb,\n";

/// Those of each duct, joined by `+`.
fn risks(input: &Input) -> Vec<String> {
    input.instance().network().unwrap().ducts().iter().map(|duct| duct.risks.join("+")).collect()
}

fn read(ducts: &str, options: &str) -> Vec<String> {
    risks(&beside(BY_ID, "ducts", ducts, options).unwrap())
}

fn feature(risk: &str, points: &str) -> String {
    let geometry = format!(r#"{{"type":"LineString","coordinates":[{points}]}}"#);
    format!(r#"{{"type":"Feature","properties":{{"SRLG":{risk}}},"geometry":{geometry}}}"#)
}

#[test]
fn every_network_format_names_the_risks_of_each_duct() {
    let placemark = |risk: &str, end: &str| {
        let data = format!(
            r#"<ExtendedData><Data name="Risk"><value>{risk}</value></Data></ExtendedData>"#
        );
        format!(
            "<Placemark>{data}<LineString><coordinates>25,60 {end}</coordinates></LineString></Placemark>"
        )
    };
    let files: [String; 9] = [
        "from,to,length,Shared risk\nh,a,1,x;y|z\nh,b,1,-\n".into(),
        "from;to;length;risk_1;risk_2\nh;a;1;z,y;x\nh;b;1;none;\n".into(),
        "wkt,risks\n\"LINESTRING (25 60, 25 60.001)\",x;y;z\n\"LINESTRING (25 60, 25.002 60)\",\n".into(),
        format!("[{},{}]", feature(r#"["x","y\u0000","z"]"#, "[25,60],[25,60.001]"), feature("null", "[25,60],[25.002,60]")),
        format!("<kml>{}{}</kml>", placemark("x, y, z", "25,60.001"), placemark("", "25.002,60")),
        r#"{"nodes":["h","a","b"],"links":[{"source":"h","target":"a","length":1,"risk":["x","y","z"]},["h","b",1]]}"#.into(),
        r#"graph [ node [ id "h" ] node [ id "a" ] node [ id "b" ]
           edge [ source "h" target "a" length 1 risk "x" risk "y" risk "z" ]
           edge [ source "h" target "b" length 1 risk "[]" ] ]"#.into(),
        r#"<graphml><key id="r" for="edge" attr.name="risk"/><key id="length"/><graph>
           <node id="h"/><node id="a"/><node id="b"/>
           <edge source="h" target="a"><data key="length">1</data><data key="r">['x', 'y', 'z']</data></edge>
           <edge source="h" target="b"><data key="length">1</data></edge></graph></graphml>"#.into(),
        r#"{"spatialReference":{"wkid":4326},"features":[{"attributes":{"RISK":"x;y;z"},"geometry":{"paths":[[[25,60],[25,60.001]]]}},
           {"attributes":{"RISK":null},"geometry":{"paths":[[[25,60],[25.002,60]]]}}]}"#.into(),
    ];
    for file in files {
        let read = |options| beside(SITES, "ducts", &file, options);
        assert_eq!(risks(&read("").unwrap()), ["x+y+z", ""], "{file}");
        assert_eq!(risks(&read(r#""risk_column": "none""#).unwrap()), ["", ""], "{file}");
        assert_says(&read(r#""risk_column": "bridge""#).unwrap_err(), &["bridge", "--risk-column"]);
    }
}

#[test]
fn a_cell_is_read_as_people_and_programs_write_it() {
    let cells = [
        (" Old  bridge ; N/A;; ", "Old bridge"),
        ("[7, 8.0]", "7+8"),
        (r#"["Br\u00fccke"]"#, "Brücke"),
        (r#"{'a', "St John's"}"#, "St John's+a"),
        ("['a' 'b']", "a+b"),
        ("('a',)", "a"),
        ("{a,b}", "a+b"),
        ("(east) tunnel (2)", "(east) tunnel (2)"),
        ("12 7; pier 3", "12+7+pier 3"),
        ("set()", ""),
        ("–", ""),
    ];
    for (cell, names) in cells {
        let ducts =
            format!("from,to,length,risk\nh,a,1,\"{}\"\nh,b,1,\n", cell.replace('"', "\"\""));
        assert_eq!(read(&ducts, ""), [names, ""], "{cell}");
    }
    let many: String = (0..101).map(|it| format!("{it}|")).collect();
    let fault = beside(BY_ID, "ducts", format!("from,to,length,risk\nh,a,1,{many}\nh,b,1,\n"), "");
    assert_says(&fault.unwrap_err(), &["101 risks", "--risk-column none"]);
}

#[test]
fn only_a_column_of_names_is_taken_and_each_name_has_one_spelling() {
    let ducts = "from,to,length,flood_risk,risk level\nh,a,1,Weir,2\nh,b,1,WEIR,2\n";
    let unasked = beside(BY_ID, "ducts", ducts, "").unwrap();
    assert_eq!(risks(&unasked), ["", ""]);
    assert_says(&unasked.notes().join(" "), &["`flood_risk` is not read"]);
    assert_eq!(read(ducts, r#""risk_column": "Flood risk""#), ["Weir", "Weir"]);
    assert_eq!(read(ducts, r#""risk_column": "5""#), ["2", "2"]);
}

#[test]
fn a_rating_gets_a_warning() {
    let warns = |names: &str| {
        let rows = names.split(',').enumerate().map(|(row, name)| format!("h,{row},1,{name}\n"));
        let ducts = format!("from,to,length,risk\nh,a,1,\nh,b,1,\n{}", rows.collect::<String>());
        let input = beside(BY_ID, "ducts", ducts, "").unwrap();
        input.warnings().iter().any(|warning| warning.contains("--risk-column none"))
    };
    assert_eq!(["low,high,low", "B,B,B,B,B,C", "weir,weir,,"].map(warns), [true, true, false]);
}

#[test]
fn risks_survive_merging_splitting_and_tapping() {
    assert_eq!(read("from,to,length,risk\nh,a,1,y\na,h,1,x\nh,b,1,\n", ""), ["x+y", ""]);

    // The second line lies along the middle of the first, and a site taps each part.
    let sites = "id,x,y,role\nh,0,0,hub\na,100,3,\nb,500,3,\n";
    let ducts = "wkt,risk\n\"LINESTRING (0 0, 900 0)\",x\n\"LINESTRING (300 0, 600 0)\",y\n";
    let mut found = risks(&beside(sites, "ducts", ducts, "").unwrap());
    found.sort();
    assert_eq!(found, ["x", "x", "x", "x+y", "x+y"]);
}

#[test]
fn a_duct_in_both_layers_has_the_risks_of_both() {
    let folder = tempfile::tempdir().unwrap();
    let existing = folder.path().join("existing.csv");
    std::fs::write(&existing, "from,to,length,risk\nh,a,1,y\na,b,1,X\n").unwrap();
    let options = format!(r#""existing_ducts": {existing:?}, "risk_column": "shares""#);
    assert_eq!(read("from,to,length,shares\nh,a,1,x\nh,b,1,\n", &options), ["x+y", "", "x"]);
}
