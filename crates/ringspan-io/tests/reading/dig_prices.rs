//! The price of digging each duct.

use ringspan::Rules;
use ringspan_io::Input;

use crate::seeds::SITES;
use crate::support::{assert_says, beside};

const BY_ID: &str = "id,role\nh,hub\na,\nb,\n";

fn priced(input: &Input) -> Vec<Option<f64>> {
    input.instance().network().unwrap().ducts().iter().map(|duct| duct.dig_price).collect()
}

fn osm(tags: [&str; 2]) -> String {
    let nodes = r#"<node id="1" lat="60" lon="25"/><node id="2" lat="60.001" lon="25"/><node id="3" lat="60" lon="25.002"/>"#;
    let way = |id: usize| {
        let tag = |tag: &str| format!(r#"<tag k="{}"/>"#, tag.replace('=', r#"" v=""#));
        let tags: String = tags[id - 2].split(' ').map(tag).collect();
        format!(r#"<way id="{id}"><nd ref="1"/><nd ref="{id}"/>{tags}</way>"#)
    };
    format!("<osm>{nodes}{}{}</osm>", way(2), way(3))
}

#[test]
fn every_network_format_gives_each_duct_its_price() {
    let feature = |price: &str, end: &str| {
        let geometry = format!(r#"{{"type":"LineString","coordinates":[[25,60],[{end}]]}}"#);
        format!(
            r#"{{"type":"Feature","properties":{{"DIG_PRICE":{price}}},"geometry":{geometry}}}"#
        )
    };
    let placemark = |price: &str, end: &str| {
        let data = format!(
            r#"<ExtendedData><Data name="dig_price"><value>{price}</value></Data></ExtendedData>"#
        );
        format!(
            "<Placemark>{data}<LineString><coordinates>25,60 {end}</coordinates></LineString></Placemark>"
        )
    };
    let files: [String; 9] = [
        "from;to;length;Dig price\nh;a;1;12,5\nh;b;1;\n".into(),
        "from,to,length_m,dig price (EUR/km)\nh,a,1,12500\nh,b,1,\n".into(),
        "wkt,dig_price\n\"LINESTRING (25 60, 25 60.001)\",12.5\n\"LINESTRING (25 60, 25.002 60)\",\n".into(),
        format!("[{},{}]", feature("12.5", "25,60.001"), feature("null", "25.002,60")),
        format!("<kml>{}{}</kml>", placemark("12.5", "25,60.001"), placemark("", "25.002,60")),
        r#"{"nodes":["h","a","b"],"links":[{"source":"h","target":"a","length":1,"dig_price":12.5},["h","b",1]]}"#.into(),
        r#"graph [ node [ id "h" ] node [ id "a" ] node [ id "b" ]
           edge [ source "h" target "a" length 1 dig_price 12.5 ] edge [ source "h" target "b" length 1 ] ]"#.into(),
        r#"{"spatialReference":{"wkid":4326},"features":[{"attributes":{"dig_price":12.5},"geometry":{"paths":[[[25,60],[25,60.001]]]}},
           {"attributes":{"dig_price":null},"geometry":{"paths":[[[25,60],[25.002,60]]]}}]}"#.into(),
        osm(["highway=service dig_price=12.5", "highway=service"]),
    ];
    for file in files {
        let input = beside(SITES, "ducts", &file, "").unwrap();
        assert_eq!(priced(&input), [Some(12.5), None], "{file}");
        let fault = input.check_prices(&Rules::default()).unwrap_err().to_string();
        assert_says(&fault, &["no price for digging", "--dig-price"]);
        let negative = file.replace("12.5", "-3").replace("12,5", "-3").replace("12500", "-3");
        assert_says(&beside(SITES, "ducts", negative, "").unwrap_err(), &["-3 is negative"]);
    }
}

#[test]
fn a_road_class_gives_the_price_that_a_street_lacks() {
    let read = |tags, list: &str| {
        beside(SITES, "ducts", osm(tags), &format!(r#""road_prices": "{list}""#))
    };
    let input =
        read(["highway=primary_link", "highway=primary dig_price=5"], "primary=90").unwrap();
    assert_eq!(priced(&input), [Some(90.0), Some(5.0)]);

    let input = read(["highway=primary", "highway=service"], "primary=90, servise=4").unwrap();
    assert_says(&input.warnings().concat(), &["`servise`"]);
    let fault = input.check_prices(&Rules::default()).unwrap_err().to_string();
    assert_says(&fault, &["way 3", "add `service` to --road-prices"]);
    for (list, phrase) in
        [("primary", "primary=90"), ("primary=-1", "negative"), ("a=1,a=2", "twice")]
    {
        assert_says(&read(["highway=primary"; 2], list).unwrap_err(), &["--road-prices", phrase]);
    }
}

#[test]
fn a_duct_that_stands_twice_has_the_dearer_price() {
    let rows = "from,to,length,dig_price\nh,a,5,2\na,h,5,7\na,b,5,1\n";
    let input = beside(BY_ID, "ducts", rows, "").unwrap();
    assert_eq!(priced(&input), [Some(7.0), Some(1.0)]);
    assert_says(&input.warnings().concat(), &["different prices", "dearer"]);

    let sites = "id,x,y,role\nh,0,0,hub\na,1000,0,\n";
    let lines = "wkt,dig_price\n\"LINESTRING (0 0, 1000 0)\",2\n\"LINESTRING (700 0, 200 0)\",1\n\"LINESTRING (300 0, 400 0)\",9\n";
    let input = beside(sites, "ducts", lines, "").unwrap();
    let ducts = input.instance().network().unwrap().ducts();
    let whole: f64 = ducts.iter().map(|duct| duct.length * duct.dig_price.unwrap()).sum();
    assert!((whole - (900.0 * 2.0 + 100.0 * 9.0)).abs() < 1e-6, "{whole}");
    assert_says(&input.warnings().concat(), &["dearer"]);
}

#[test]
fn a_column_that_looks_like_a_price_is_not_passed_over_in_silence() {
    let rows = |heading: &str| format!("from,to,length,{heading}\nh,a,5,2\na,b,5,1\n");
    let (unpriced, mut rules) = (Rules::default(), Rules::default());
    rules.dig_price = Some(3.0);
    for heading in ["price", "dig_cost", "cost_per_m"] {
        let input = beside(BY_ID, "ducts", rows(heading), "").unwrap();
        assert_says(
            &input.check_prices(&unpriced).unwrap().concat(),
            &[heading, "--dig-price-column"],
        );
        assert_eq!(input.check_prices(&rules).is_err(), heading == "dig_cost");
        for (column, first) in [(heading, Some(2.0)), ("none", None)] {
            let named = format!(r#""dig_price_column": "{column}""#);
            let input = beside(BY_ID, "ducts", rows(heading), &named).unwrap();
            assert_eq!((priced(&input)[0], input.check_prices(&rules).unwrap().len()), (first, 0));
        }
    }
    let routing = beside(BY_ID, "ducts", rows("cost"), "").unwrap();
    assert!(routing.check_prices(&unpriced).unwrap().is_empty());
    let sites = beside("id,role,price\nh,hub,\na,,40\nb,,\n", "ducts", rows("lanes"), "").unwrap();
    assert_says(&sites.check_prices(&unpriced).unwrap().concat(), &["sites' column `price`"]);
}
