//! Prices on the command line, and how a design records them.

use serde_json::json;

use crate::workplace::{BRIEFLY, Workplace};

/// As the first release with prices wrote it. Never change it: every later release must read it.
const VERSION_2: &str = include_str!("version-2.json");

const ALONG_STREETS: &str = "sites.csv --ducts streets.csv --topology tree";

fn workplace() -> Workplace {
    let place = Workplace::new();
    place.write("cables.csv", "name,capacity,price\nthin,4,1\nthick,10,2\n");
    place.write("streets.csv", "from,to,length,dig_price\nexchange,a,400,\na,b,30,\nb,c,40,5\n");
    place.write("old.csv", "from,to\nexchange,a\n");
    place
}

#[track_caller]
fn verified_cost(place: &Workplace, arguments: &str) -> f64 {
    place.run(&format!("verify sites.csv {arguments} --json")).ends(0).json()["cost"]
        .as_f64()
        .unwrap()
}

#[test]
fn format_version_2_is_read_and_written() {
    let place = workplace();
    place.write("plan.json", VERSION_2);
    assert_eq!(verified_cost(&place, "plan.json"), 1500.0);
    let prices = "--existing-ducts old.csv --cables cables.csv --dig-price 10 --currency EUR";
    let design = place.solve(&format!("{ALONG_STREETS} {prices} --group-cost 100 --json")).json();
    let sample: serde_json::Value = serde_json::from_str(VERSION_2).unwrap();
    for field in ["format_version", "input", "capacity", "cables", "currency", "costs", "length"] {
        assert_eq!(design[field], sample[field]);
    }
    assert_eq!(place.solve("sites.csv --capacity 9 --json").json()["format_version"], 1);
}

#[test]
fn a_design_is_verified_at_other_prices() {
    let place = workplace();
    place.solve("sites.csv --capacity 9 -o plain.json");
    assert_eq!(verified_cost(&place, "plain.json --cable-price 2 --dig-price 3"), 5.0 * 520.0);
    assert_eq!(verified_cost(&place, "plain.json --cables cables.csv"), 2.0 * 520.0 - 40.0);

    place.write("plan.json", VERSION_2);
    place.write("all.csv", "from,to\nexchange,a\na,b\nb,c\n");
    for (given, cost) in [
        ("--dig-price 20", 1800.0),
        ("--group-cost 1", 1401.0),
        ("--currency GBP", 1500.0),
        ("--cable-price 3", 1410.0 + 600.0),
        ("--existing-ducts none", 5500.0),
        ("--existing-ducts all.csv", 1000.0),
        ("--dig-price-column none", 1700.0),
        ("--cables none --dig-price none --dig-price-column none", 570.0),
    ] {
        assert_eq!(verified_cost(&place, &format!("plan.json {given}")), cost, "{given}");
    }
    place.run("failures sites.csv plan.json --dig-price 20").ends(0).prints("exchange");

    // New prices excuse no false length, and the design's own no false cost.
    place.write(
        "plan.json",
        &VERSION_2.replace(r#""length": 30.0, "load""#, r#""length": 3.0, "load""#),
    );
    place.run("verify sites.csv plan.json --dig-price 20").ends(1).prints("length of 3");
    place.write("plan.json", &VERSION_2.replace(r#""cost": 1500.0"#, r#""cost": 1600.0"#));
    place
        .run("verify sites.csv plan.json --cables cables.csv --currency GBP")
        .ends(1)
        .prints("1600");
}

#[test]
fn routes_hold_when_existing_ducts_are_laid_along_them() {
    let place = workplace();
    place.write("sites.csv", "id,x,y,role\nh,0,9,hub\na,400,20,\nb,700,-20,\n");
    place.write("streets.csv", "wkt\n\"LINESTRING (0 0, 1000 0)\"\n");
    place.write("old.csv", "wkt\n\"LINESTRING (400 0.5, 650 -0.5, 800 0.5)\"\n");
    place.solve(&format!("{ALONG_STREETS} --capacity 2 --dig-price 10 -o plan.json"));
    let cost = verified_cost(&place, "plan.json --existing-ducts old.csv");
    assert!((cost - (700.0 + 4000.0)).abs() < 1e-3, "{cost}");
}

#[test]
fn what_was_built_stays_dug_at_other_prices() {
    let place = workplace();
    place.write("few.csv", "id,x,y,demand,role\nexchange,0,0,0,hub\na,400,0,2,\nb,430,0,3,\n");
    place.solve("few.csv --topology tree --capacity 9 -o first.json");
    place.solve("sites.csv --start first.json --keep -o plain.json");
    place.solve("sites.csv --start first.json --keep --dig-price 5 -o priced.json");
    for design in ["plain.json", "priced.json"] {
        assert_eq!(verified_cost(&place, &format!("{design} --dig-price 10")), 470.0 + 400.0);
    }
}

#[test]
fn a_catalogue_and_a_price_of_cable_replace_each_other() {
    let place = workplace();
    place.solve("sites.csv --topology tree --capacity 20 --cable-price 3 --dig-price 1 -o a.json");
    let b = place.solve("sites.csv --start a.json --cables cables.csv -o b.json --json").json();
    assert_eq!(
        [&b["capacity"], &b["cable_price"], &b["dig_price"]],
        [&json!(10.0), &json!(null), &json!(1.0)]
    );
    let c = place.solve("sites.csv --start b.json --cable-price 2 --dig-price none --json").json();
    assert_eq!(
        [&c["cables"], &c["dig_price"], &c["cost"]],
        [&json!(null), &json!(null), &json!(940.0)]
    );
    let d = place.solve("sites.csv --start b.json --cables none --dig-price none --json").json();
    assert_eq!([&d["format_version"], &d["cost"]], [&json!(1), &json!(470.0)]);
}

#[test]
fn bound_and_compare_take_prices() {
    let place = workplace();
    let run = |command: &str| {
        let line = format!(
            "{command} sites.csv --topology tree --capacity 9 --cable-price 2 --json {BRIEFLY}"
        );
        place.run(&line).ends(0).json()
    };
    assert_eq!(run("bound")["lower_bound"], 940.0);
    assert_eq!(run("compare")["rows"][0]["cost"], 940.0);
}

#[test]
fn a_sol_states_its_length_as_cost() {
    let place = workplace();
    place.solve("sites.csv --capacity 9 --cable-price 2 --group-cost 7 -o plan.sol");
    assert!(
        place.read("plan.sol").ends_with("Price 1047\nCost 520\n"),
        "{}",
        place.read("plan.sol")
    );
    assert_eq!(verified_cost(&place, "plan.sol --capacity 9"), 520.0);
    assert_eq!(verified_cost(&place, "plan.sol --capacity 9 --cable-price 3"), 1560.0);
    place.write("plan.sol", &place.read("plan.sol").replace("520", "500"));
    place.run("verify sites.csv plan.sol --capacity 9 --cable-price 3").ends(1).prints("500");
}

#[test]
fn bad_prices_and_outputs_onto_their_files_are_refused() {
    let place = workplace();
    for (given, complaint) in [
        ("--dig-price -1", "0 or more"),
        ("--cables cables.csv --cable-price 1", "give one of them"),
        ("--cables cables.csv --capacity 11", "largest"),
        ("--cables old.csv", "`capacity` and `price`"),
        ("--capacity 9 --ducts streets.csv", "streets.csv, line 2: it has no price for digging"),
        ("--capacity 9 --road-prices primary=1", "--road-prices does not apply"),
        ("--cables cables.csv -o cables.csv", "input"),
        ("--capacity 9 --existing-ducts streets.csv -o streets.csv", "input"),
    ] {
        place.run(&format!("solve sites.csv {given}")).ends(2).complains(complaint);
    }
}
