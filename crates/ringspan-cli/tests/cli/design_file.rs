//! Design files of today, of tomorrow and from elsewhere.

use crate::workplace::Workplace;

/// As the first release wrote it. Never change it: every later release must read it.
const VERSION_1: &str = include_str!("version-1.json");

#[test]
fn format_version_1_is_read() {
    let place = Workplace::new();
    place.write("plain.csv", "id,x,y,kw\nexchange,0,0,0\na,400,0,2\nb,430,0,3\nc,430,40,4\n");
    place.write("plan.json", VERSION_1);
    place.run("verify plain.csv plan.json").ends(0).prints("Valid: 1 spoked ring, cost 620 m");
    place.solve("plain.csv --start plan.json").prints("4 links kept");
}

#[test]
fn a_newer_version_is_refused_whatever_else_it_changed() {
    let place = Workplace::new();
    place.write("plan.json", r#"{ "groups": "packed", "input": 3, "format_version": 3 }"#);
    place.run("verify sites.csv plan.json").ends(2).complains("install a newer ringspan");
}

#[test]
fn links_alone_are_a_design_and_unknown_fields_are_passed_over() {
    let place = Workplace::new();
    let links =
        r#"{"from": "exchange", "to": "a"}, {"from": "a", "to": "b"}, {"from": "b", "to": "c"}"#;
    let design =
        format!(r#"{{"made_by": "hand", "gap": null, "groups": [{{"links": [{links}]}}]}}"#);
    place.write("plan.json", &format!("\u{feff}{design}"));
    place.run("verify sites.csv plan.json --capacity 9 --topology tree").ends(0).prints("470");
    place.run("verify sites.csv plan.json --capacity 9").ends(1).prints("bridge");
}

#[test]
fn what_is_no_design_is_bad_input() {
    let place = Workplace::new();
    place.write("cut.json", &VERSION_1[..300]);
    place.write("empty.json", "");
    place.write("other.json", r#"{ "type": "FeatureCollection" }"#);
    for (design, complaint) in [
        ("cut.json", "cut short"),
        ("empty.json", "empty"),
        ("other.json", "`groups`"),
        ("sites.csv", "the input first and the design second"),
    ] {
        place.run(&format!("verify sites.csv {design}")).ends(2).complains(complaint);
    }
}
