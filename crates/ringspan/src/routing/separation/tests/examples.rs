//! Small networks whose right design and entries can be worked out on paper.

use super::networks::drawn;
use super::{announced, rules, solved};
use crate::routing::tests::networks::at;
use crate::{Design, Position, Rules};

/// A divided street from `h` to `s`, and a way round to the south.
const STREET: &str = "h:0,0 a:10,4 b:990,4 c:10,-4 d:990,-4 s:1000,0 e:0,-300 f:1000,-300";
const CARRIAGEWAYS: &str = "h-a-b-s h-c-d-s";

fn passes(design: &Design, junction: &str) -> bool {
    let links = design.groups.iter().flat_map(|group| &group.links);
    links.flat_map(|link| link.route.iter().flatten()).any(|id| id == junction)
}

#[test]
fn a_ring_goes_round_exactly_when_one_dig_reaches_both_carriageways() {
    let instance = drawn(STREET, &format!("{CARRIAGEWAYS} h-e-f-s"), "h s", at);
    for (width, goes_round) in [(7.99, false), (8.0, true), (15.0, true), (400.0, false)] {
        let design = solved(&instance, &rules(9.0, width));
        assert_eq!(passes(&design, "e"), goes_round, "{width}");
        assert!(design.exposed.is_empty() && design.optimal, "{width}");
    }
}

#[test]
fn ducts_are_measured_on_the_ground_across_a_continent_and_the_date_line() {
    // Two meridians 30 degrees long, which are 11.1 m apart at the equator and 9.7 m at their ends.
    let junctions = "h:0,-0.0001 a:0,0 b:0,30 c:0.0001,0 d:0.0001,30 s:0,30.0001 e:9,15";
    let on_earth = |x: f64, lat| Position::Earth { lat, lon: (x + 359.99995) % 360.0 - 180.0 };
    let instance = drawn(junctions, &format!("{CARRIAGEWAYS} h-e-s"), "h s", on_earth);
    let designs = [9.6, 9.7].map(|width| solved(&instance, &rules(9.0, width)));
    assert_eq!(designs.each_ref().map(|design| passes(design, "e")), [false, true]);
}

#[test]
fn a_forced_stretch_is_listed_with_all_its_sites_and_kept_short() {
    // Both ways to `s` and `t` pass an alley from x = 400 to 500. Beyond it they may part or not.
    let junctions = "h:0,0 n:0,200 a:400,4 b:500,4 c:400,-4 d:500,-4 e:500,-200 f:900,-4 \
                     s:900,4 t:900,-200 u:200,102";
    let instance = drawn(junctions, "h-n-u-a-b-s-f h-c-d-f-t-e-d", "h s t u", at);
    let design = solved(&instance, &rules(9.0, 15.0));
    let [alley] = &design.exposed[..] else { panic!("{:?}", design.exposed) };
    assert_eq!((&alley.sites[..], alley.cut_off), (&["s", "t"].map(String::from)[..], 2));
    assert!((110.0..160.0).contains(&alley.length), "{}", alley.length);
    let [x, y] = alley.at.unwrap();
    assert!((370.0..515.0).contains(&x) && y.abs() < 8.0 && alley.beside.is_some());
    assert!(passes(&design, "e"));
}

#[test]
fn an_exemption_belongs_to_the_site_that_is_cut_off() {
    // The ways to `t` close in on each other at `s` only.
    let junctions = "h:0,0 a:200,200 s:400,4 c:200,-200 d:400,-4 b:600,200 t:800,0 e:600,-200";
    let paths = "h-a-s-b-t-e-d-c-h s-d";
    let design = solved(&drawn(junctions, paths, "h s t", at), &rules(9.0, 15.0));
    assert_eq!(announced(&design), ["t"].into());
    assert_eq!(design.groups.len(), 1);
}

#[test]
fn a_dead_end_is_listed_once_and_a_lone_link_too() {
    let junctions = "h:0,0 a:0,300 b:300,300 c:300,0 s:400,400";
    let instance = drawn(junctions, "h-a-b-c-h b-s", "h s", at);
    let design = solved(&instance, &rules(9.0, 15.0));
    assert_eq!(design.exposed.iter().map(|it| it.route.join("-")).collect::<Vec<_>>(), ["b-s"]);
    let instance = drawn(junctions, "h-a-b-c-h", "h a", at);
    let design = solved(&instance, &Rules { lone_links: 1, ..rules(9.0, 15.0) });
    assert_eq!((announced(&design), design.optimal), (["a"].into(), false));
}

#[test]
fn risk_names_need_no_positions_and_no_separation() {
    let (junctions, crossings) = ("h a b c d s", "h-a/ford a-s h-b b-s/ford");
    let instance = drawn(junctions, &format!("{crossings} h-c-d-s"), "h s", at);
    let design = solved(&instance, &Rules { separation: None, ..rules(9.0, 0.0) });
    assert_eq!((design.cost, design.exposed.len(), design.warnings.len()), (500.0, 0, 0));

    let design = solved(&drawn(junctions, crossings, "h s", at), &rules(9.0, 15.0));
    let [ford] = &design.exposed[..] else { panic!("{:?}", design.exposed) };
    assert_eq!((ford.risk.as_deref(), ford.at, ford.length), (Some("ford"), None, 100.0));
    assert!(design.warnings.iter().any(|it| it.contains("only their `risk` names count")));
}

#[test]
fn ducts_without_positions_get_a_warning() {
    let instance = drawn(&format!("{STREET} x"), &format!("{CARRIAGEWAYS} h-x-s"), "h s", at);
    let design = solved(&instance, &rules(9.0, 15.0));
    assert!(design.warnings.iter().any(|it| it.starts_with("2 of the 8 ducts")));
    assert!(design.exposed.is_empty());
}
