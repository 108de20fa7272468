//! The YAML of windIO and OptiWindNet.

use std::fs;

use ringspan::Topology;

use crate::memory::peak_megabytes;
use crate::seeds::{OPTIWINDNET, WINDIO};
use crate::support::{assert_refused, assert_says, describe, load, options, solve};

const FARM: &str = "S1* 0 0 | 01=1 0 800 | 02=1 600 800";

#[test]
fn windio_gives_turbines_and_substations_in_metres() {
    let input = load(WINDIO, "");
    assert_eq!((describe(&input).as_str(), input.instance().unit()), (FARM, Some("m")));
    assert_eq!(solve(&input, Topology::HubRing, 2.0).unwrap().cost, 2400.0);
    let version_one = "wind_farm:\n  layouts:\n    initial_layout:\n      coordinates:\n        \
                       x: [1.234]\n        y: [5.]\n        crs: +proj=utm +zone=32\n  \
                       electrical_substations:\n    coordinates: {x: [1, 2], y: [3, 4]}";
    let input = load(version_one.replace("[1", "[50000").replace(" 2]", " 50002]"), "");
    assert_eq!(describe(&input), "S1* 50000 3 | S2* 50002 4 | T1=1 50000.234 5");
    assert!(input.lon_lat(input.instance().places()[0].position.unwrap()).is_some());
    assert_refused(WINDIO.replace("800., 800.", "800."), "", &["2 of `x` and 1 of `y`"]);
}

#[test]
fn one_of_several_layouts_is_chosen() {
    let two = WINDIO.replace("layouts:\n", "layouts:\n  - coordinates: {x: [9], y: [9]}\n");
    assert_refused(&two, "", &["--instance", "`1`, `2`"]);
    assert_eq!(describe(&load(&two, r#""instance": "2""#)), FARM);
}

#[test]
fn only_the_includes_that_hold_positions_are_followed() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let read = || ringspan_io::read(folder.path().join("system.yaml"), &options(""));
    let system = "site: !include absent.nc\nwind_farm: !include farm/all.yaml";
    write("system.yaml", system);
    assert_says(&read().unwrap_err().to_string(), &["all.yaml", "put it there"]);

    fs::create_dir(folder.path().join("farm")).unwrap();
    write("farm/all.yaml", &WINDIO.replace("[0., 600.]", "!include x.yml"));
    write("farm/x.yml", "- 0\n- 600");
    assert_eq!(describe(&read().unwrap()), FARM);

    write("farm/x.yml", "!include x.yml");
    assert_says(&read().unwrap_err().to_string(), &["includes itself"]);
    write("system.yaml", "wind_farm: !include farm.txt");
    assert_says(&read().unwrap_err().to_string(), &["no .yaml file"]);
    assert_refused(system, "", &["give the file by its path"]);
}

#[test]
fn optiwindnet_gives_degrees_or_a_plane() {
    let input = load(OPTIWINDNET, "");
    assert_eq!(describe(&input), "OSS* -3.5 54.1 | A1=1 -3.4 54.1 | B1=1 -3.5 54.2");
    let by_power = describe(&load(OPTIWINDNET, r#""demand_column": "power_MW""#));
    assert!(by_power.contains("A1=8.25") && by_power.contains("B1=7"), "{by_power}");
    let planar = "COORDINATE_FORMAT: planar\nSUBSTATIONS: |-\n  (700; 600)\n\
                  TURBINES: [[1.234, 2000], [w, 3, 4]]";
    assert_eq!(describe(&load(planar, "")), "S1* 700 600 | T1=1 1.234 2000 | w=1 3 4");
    assert_refused(planar.replace("w,", "w, 2,"), "", &["entry 2 of TURBINES"]);
}

#[test]
fn other_yaml_is_a_list_of_records() {
    let text =
        "sites:\n- &first {id: h, x: 0, y: 500, role: hub}\n- {<<: *first, id: a, x: 300, role: ~}";
    let input = load(text.replace("<<: *first, id: a", "id: a, y: 500"), r#""format": "yaml""#);
    assert_eq!(describe(&input), "h* 0 500 | a=1 300 500");
    assert_eq!(describe(&load(text, r#""format": "yaml""#)), describe(&input));
    assert_refused("name: turbine", r#""format": "yaml""#, &["`layouts`", "`TURBINES`"]);
    assert_refused("layouts: [1,\nx: {", "", &["the YAML is broken"]);
}

#[test]
fn aliases_and_depth_are_limited() {
    let levels = |each: fn(usize) -> String| (1..200).map(each).collect::<String>();
    let doubling = levels(|at| format!("k{at}: &{at} [*{0}, *{0}]\n", at - 1));
    let nesting = levels(|at| format!("k{at}: &{at} [*{}]\n", at - 1));
    let cases = [
        (format!("layouts: &0 a\n{doubling}"), "aliases spread out"),
        (format!("layouts: &0 a\n{nesting}"), "nest deeper"),
        (format!("layouts: {}", "[".repeat(100_000)), "nest deeper"),
        (format!("layouts:\n{}a", "- ".repeat(100_000)), "nest deeper"),
        ("layouts: &a [*a]".into(), "its own anchor"),
    ];
    for (text, phrase) in cases {
        let ((), used) = peak_megabytes(|| assert_refused(text, "", &[phrase]));
        assert!(used < 150.0, "{used} MB");
    }
}
