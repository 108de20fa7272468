//! Tables of sites as text.

use crate::support::{assert_refused, assert_says, describe, load, options};

const CLEAN: &str = "id,x,y,demand,role\nhub,0,0,,hub\nSüd,1200.5,-4,2.5,site\nb,7,8,1,site\n";
const READ: &str = "hub* 0 0 | Süd=2.5 1200.5 -4 | b=1 7 8";

#[test]
fn every_way_of_saving_reads_like_the_clean_file() {
    let header = |header: &str| CLEAN.replace("id,x,y,demand,role", header);
    let texts = [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\r\r\n"),
        CLEAN.replace('\n', ",,\n,,,\n\n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(",,", ",0,").replace(',', "   "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace(",site", ""),
        CLEAN.replace("1200.5", " \"1,200.5\" ").replace("-4", "−4"),
        CLEAN.replace("1200.5", "１２００．５").replace("\nb,", "\n=\"b\","),
        CLEAN.replace('ü', "u\u{308}").replace(",hub", ",\u{a0}HUB\u{200b}"),
        format!("\u{feff}sep=;\n{}\u{1a}", CLEAN.replace(',', ";")),
        format!("Site list, north; draft\nName\n\n{CLEAN}# checked, twice\n"),
        format!("{CLEAN}id,x,y,demand,role\nTotal,,,3.5\n"),
        format!("{CLEAN}Total,1207.5,4,3.5\n"),
        header("Site ID,Easting,NORTHING,Demand (kW),Type"),
        header("name,pos_x,pos_y,peakLoad,Role\n,[m],[m],kW,"),
        header("id,x,y,demand,is_hub").replace(",hub", ",TRUE").replace(",site", ",false"),
    ];
    for text in texts {
        assert_eq!(describe(&load(&text, "")), READ, "{text}");
    }
}

#[test]
fn encodings_are_told_or_named() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
    ] {
        assert_eq!(describe(&load(bytes, "")), READ);
    }
    let western = load(encoding_rs::WINDOWS_1252.encode(CLEAN).0, "");
    assert_eq!(describe(&western), READ);
    assert_says(&western.warnings()[0], &["`Süd`", "--encoding"]);
    let mac = encoding_rs::MACINTOSH.encode(CLEAN).0;
    assert_eq!(describe(&load(mac, r#""encoding": "macintosh""#)), READ);
    let stray = [CLEAN.as_bytes(), "Größe".as_bytes(), b"\xff,1,1,1\n"].concat();
    assert_refused(stray, "", &["line 5", "not valid UTF-8"]);
}

#[test]
fn every_way_of_writing_degrees_gives_one_position() {
    let tables = [
        "lat,lon\n-33.875,151.25",
        "Longitude;Latitude\n151,250;-33,875",
        "centroid_lat,centroid_long\n33°52.5'S,151°15.0'E",
        "lat,lng\n33°52'30\"S,E 151 15 00",
        "WKT,z\nPOINT Z (151.25 -33.875 4),1",
        "anything,z\nSRID=4326;point(151.25 -33.875),1",
        "geom,type\nPOINT (151.25 -33.875),hub",
        "coordinates,z\n\"-33.875, 151.25\",1",
        "lon/lat,z\n151.25 -33.875,1",
        "GPS,z\n151°15'E 33°52'30\"S,1",
    ];
    for table in tables {
        assert_eq!(describe(&load(table, r#""hubs": ["1"]"#)), "1* 151.25 -33.875", "{table}");
    }
    assert_refused("lat,lon\n11°30'E,48°N", "", &["no latitude", "swapped"]);
}

#[test]
fn a_number_in_doubt_follows_the_others_or_is_refused() {
    let hub = r#""hubs": ["1"]"#;
    assert_eq!(describe(&load("x;y\n1.234;0,5", hub)), "1* 1234 0.5");
    assert_says(&load("x;y\n1.234;0,5", hub).warnings()[0], &["read as 1234"]);
    assert_eq!(describe(&load("x;y\n1,234;0,5", hub)), "1* 1.234 0.5");
    assert_eq!(describe(&load("x,y\n1.234,5", hub)), "1* 1.234 5");
    assert_refused("x;y\n1.234;5", hub, &["line 2, column `x`", "1.234 or 1234", "--decimal"]);
    assert_refused("x,y\n\"1,234\",5", hub, &["1.234 or 1234"]);
    assert_eq!(describe(&load("x;y\n1.234;5", r#""hubs": ["1"], "decimal": ",""#)), "1* 1234 5");
}

#[test]
fn what_could_be_misread_is_refused() {
    let cases: [(&str, &[&str]); 10] = [
        ("id,x,y\na,1,5,2,5", &["line 2", "decimal comma"]),
        ("id,x,y\n\"a,1,2\nb,3,4", &["line 2", "not closed"]),
        ("id,x,y\n\"a,1,2\n\"b\",3,4", &["line 2", "not closed"]),
        ("id,x,y,x\na,1,2,3", &["columns 2", "4", "--x-column"]),
        ("id,x,y,demand_2030,demand_2040\na,1,2,3,4", &["--demand-column"]),
        ("id,lattitude,longitude\na,1,2", &["looks like `latitude`"]),
        ("a,1,2\nb,3,4", &["no headings"]),
        ("id,x (km),y (m),role\na,1,2,hub", &["one unit"]),
        ("id,x,y,role\na,1,2,substation", &["no hub is marked", "`substation`"]),
        ("id,x,y\n\"two\nlines\",1,2\nb,1e16,4", &["line 4", "beyond"]),
    ];
    for (text, phrases) in cases {
        assert_refused(text, "", phrases);
    }
    assert_refused(
        format!("x,y\n{}", "1,?\n".repeat(500)),
        r#""hubs": ["1"]"#,
        &["500 faults", "line 21,"],
    );
}

#[test]
fn a_site_may_be_called_total_or_x() {
    let text = "id,x,y,role\nx,1,1,hub\ny,2,2\nTotal,5,9";
    assert_eq!(describe(&load(text, "")), "x* 1 1 | y=1 2 2 | Total=1 5 9");
}

#[test]
fn other_columns_are_carried_and_never_taken_for_ids_or_demands() {
    let text = "City,Population,lat,lon\nAlby,900,50,8\nAlby,70,51,9\nCorn,5,52,9";
    let input = load(text, r#""hubs": ["Corn"], "hub_at": [[50.5, 8.5]]"#);
    assert_eq!(describe(&input), "3* 9 52 | hub* 8.5 50.5 | 1=1 8 50 | 2=1 9 51");
    assert_eq!(input.extra_columns(), ["City", "Population"]);
    assert_eq!([0, 1, 2, 3].map(|place| input.extra(place, 1)), ["5", "", "900", "70"]);
    assert_says(&input.notes().join("\n"), &["latitude `lat`", "`Population`", "metres"]);
    assert_refused(text, r#""hubs": ["Alby"]"#, &["line 2 and line 3"]);
}

#[test]
fn options_replace_the_file_s_hubs() {
    let input = load(CLEAN, r#""hubs": ["Su\u0308d"], "hub_at": [[5, 6]]"#);
    assert_eq!(describe(&input), "Süd* 1200.5 -4 | hub-1* 5 6 | hub=0 0 0 | b=1 7 8");
    assert_says(&input.warnings()[0], &["planned as sites: `hub`"]);
    assert_refused("id,x,y", r#""hubs": ["a"]"#, &["no rows"]);
    assert_refused(CLEAN, r#""hubs": ["süd"]"#, &["did you mean `Süd`"]);
    let swapped = load("lat,lon\n48.1,11.5\n48.2,11.6", r#""hub_at": [[11.55, 48.15]]"#);
    assert_says(&swapped.warnings()[0], &["latitude comes before longitude"]);
}

#[test]
fn each_hub_may_have_its_own_most_groups() {
    let text = "id,x,y,role,Max Groups\na,0,0,hub,3\nb,1,0,hub,\nc,2,0,site,";
    let input = load(text, "");
    assert_eq!(
        input.instance().hubs().iter().map(|hub| hub.max_groups).collect::<Vec<_>>(),
        [Some(3), None]
    );
    assert_refused(text.replace(",3", ",2.5"), "", &["line 2", "no whole number"]);
}

#[test]
fn x_and_y_that_look_like_degrees_get_a_warning() {
    let text = "x,y,role\n11.5755,48.1372,hub\n11.6152,48.1435,";
    assert_says(&load(text, "").warnings()[0], &["look like degrees", "--crs EPSG:4326"]);
    assert!(load(text, r#""crs": "plane""#).warnings().is_empty());
    assert!(load(CLEAN, "").warnings().is_empty());
    assert_eq!(load(text, r#""crs": "EPSG:4326""#).instance().unit(), Some("m"));
}

#[test]
fn a_table_in_memory_reads_like_a_file() {
    let mut rows = CLEAN.lines().map(|line| line.split(','));
    let headings: Vec<_> = rows.next().unwrap().collect();
    let input = ringspan_io::read_table("frame", &headings, rows, &options("")).unwrap();
    assert_eq!(describe(&input), READ);
}
