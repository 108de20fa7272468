//! The awkward files in tests/data/cases.

use ringspan::{Method, Options};
use ringspan_io::{ReadOptions, read};

use crate::support::{assert_says, data, describe, options};

#[test]
fn each_readable_case_costs_what_enumeration_found() {
    let mut expected = csv::Reader::from_path(data("cases/expected.csv")).unwrap();
    let topologies = expected.headers().unwrap().clone();
    let rows: Vec<_> = expected.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 16);
    for row in rows {
        let (mut reading, mut solving) = (ReadOptions::default(), Options::default());
        for option in row[1].split_whitespace().collect::<Vec<_>>().chunks(2) {
            match option[0] {
                "--hub" => reading.hubs.push(option[1].into()),
                "--capacity" => solving.rules.capacity = Some(option[1].parse().unwrap()),
                other => panic!("{other} is new in expected.csv"),
            }
        }
        solving.iterations = Some(500);
        solving.threads = Some(1);
        let input = read(data("cases").join(&row[0]), &reading).unwrap();
        for column in 2..5 {
            solving.rules.topology = topologies[column].parse().unwrap();
            let cost = ringspan::solve(input.instance(), &solving).unwrap().cost;
            let cheapest: f64 = row[column].parse().unwrap();
            let is_close = (cost - cheapest).abs() <= 1e-5 * cheapest;
            assert!(is_close, "{} as {}: {cost}, not {cheapest}", &row[0], &topologies[column]);
        }
    }
}

#[test]
fn the_paper_s_method_keeps_its_promise_on_a_heavy_parent() {
    let input = read(data("cases/heavy-parent.csv"), &options("")).unwrap();
    let mut solving = Options::default();
    (solving.method, solving.rules.capacity) =
        ("capminspanet".parse::<Method>().unwrap(), Some(100.0));
    assert!(ringspan::solve(input.instance(), &solving).unwrap().cost < 4079.8);
}

#[test]
fn each_faulty_case_names_its_cause() {
    let cases: [(&str, &[&str]); 7] = [
        ("misspelt.csv", &["`demnad` looks like `demand`", "--demand-column"]),
        ("swapped.csv", &["line 2", "151.21 is no latitude", "swapped"]),
        ("twice.csv", &["`a` stands in lines 3 and 5"]),
        ("gap.csv", &["line 4, column `x`", "line 5, column `x`", "line 6, column `demand`"]),
        ("no-hub.csv", &["no hub is marked", "--hub ID", "--hub-at", "`role`"]),
        ("projected-unnamed.geojson", &["no degrees", "--crs"]),
        ("spreadsheet.csv", &["no hub is marked"]),
    ];
    for (file, phrases) in cases {
        let fault = read(data("cases").join(file), &options("")).unwrap_err();
        assert_says(&fault.to_string(), phrases);
    }
}

#[test]
fn sites_that_are_too_heavy_are_named() {
    let input = read(data("cases/too-heavy.csv"), &options("")).unwrap();
    let mut solving = Options::default();
    solving.rules.capacity = Some(10.0);
    let fault = ringspan::solve(input.instance(), &solving).unwrap_err();
    assert!(matches!(fault, ringspan::Error::Input(_)));
    assert_says(&fault.to_string(), &["mill", "dock", "12", "11"]);
}

#[test]
fn the_remedies_work() {
    let with =
        |file: &str, members| describe(&read(data("cases").join(file), &options(members)).unwrap());
    assert_eq!(
        with("misspelt.csv", r#""demand_column": "demnad""#),
        "hub* 0 0 | a=3 1 2 | b=4 4 5"
    );
    assert_eq!(with("misspelt.csv", r#""demand_column": "none""#), "hub* 0 0 | a=1 1 2 | b=1 4 5");
    assert_eq!(with("twice.csv", r#""id_column": "none""#), "1* 0 0 | 2=1 1 2 | 3=1 3 3 | 4=1 4 5");
    assert_says(
        &with("swapped.csv", r#""lat_column": "lon", "lon_column": "lat""#),
        &["hub* 151.21 -33.87"],
    );
    assert_eq!(
        with("projected-unnamed.geojson", r#""crs": "3067""#),
        with("projected.geojson", "")
    );
}

#[test]
fn names_come_back_unharmed() {
    let ids = |file: &str, hub: &str| {
        let input =
            read(data("cases").join(file), &options(&format!(r#""hubs": ["{hub}"]"#))).unwrap();
        input.instance().sites().iter().map(|site| site.id.clone()).collect::<Vec<_>>()
    };
    assert_eq!(ids("spreadsheet.csv", "Mitte"), ["Böhmerwaldplatz", "Süd 2", "Großhadern"]);
    assert_eq!(ids("odd-names.csv", "hub"), ["=1+1", "<b>x</b> & \"y\"", "007", "7", "</script>"]);
}
