//! `verify` and `failures`.

use crate::workplace::{TRIANGLE, Workplace};

#[test]
fn a_design_records_its_rules_and_input_options() {
    let place = Workplace::new();
    place.write("odd.csv", "code,x,y,kw\na,400,0,2\nb,430,0,3\nc,430,40,4\n");
    let options = "--hub-at -100,0 --id-column code --demand-column kw --topology tree";
    place.solve(&format!("odd.csv --capacity 9 {options} -o plan.json"));
    place.run("verify odd.csv plan.json").ends(0).prints("Valid: 1 tree, cost 570");
    place.run("failures odd.csv plan.json").ends(0).prints("link a - b 2 7 b, c");
}

#[test]
fn a_recorded_file_is_found_from_another_folder() {
    let place = Workplace::new();
    place.write("job/sites.csv", "id,role\nh,hub\na,\n");
    place.write("job/costs.csv", ",h,a\nh,0,7\na,7,0\n");
    let mut solve =
        place.command("solve sites.csv --matrix costs.csv --capacity 1 -o ../plan.json");
    assert!(solve.current_dir(place.path("job")).output().unwrap().status.success());
    place.run("verify job/sites.csv plan.json").ends(0).prints("cost 7");
}

#[test]
fn options_override_what_is_recorded_and_every_broken_rule_is_named() {
    let place = Workplace::new();
    place.solve("sites.csv --capacity 10 -o plan.json");
    let line = "verify sites.csv plan.json --capacity 8 --max-sites 2";
    place.run(line).ends(1).prints("Invalid").prints("capacity:").prints("max-sites:");
    let verdict = place.run(&format!("{line} --json")).ends(1).json();
    assert_eq!((&verdict["valid"], &verdict["cost"]), (&false.into(), &520.0.into()));
    place.run("verify sites.csv plan.json --group-cost 5").ends(0).prints("cost 525");
}

#[test]
fn an_override_does_not_excuse_a_false_cost() {
    let place = Workplace::new();
    place.solve("sites.csv --capacity 10 -o plan.json");
    place
        .write("false.json", &place.read("plan.json").replacen("\"cost\": 520", "\"cost\": 20", 1));
    place.run("verify sites.csv false.json --capacity 11").ends(1).prints("stated-cost");
}

#[test]
fn a_sol_is_hub_rings_unless_told_and_its_cost_is_checked() {
    let place = Workplace::new();
    place.write("line.csv", &TRIANGLE.replace("430,40", "0,-30"));
    place.write("right.sol", "Route #1: 1 2\r\nRoute #2: 3\r\nCost 920\r\nTime 0.1\r\n");
    place.write("wrong.sol", "Route #1: 1 2\nRoute #2: 3\nCost 919\n");
    place.write("short.sol", "Route #1: 1 2\n");
    place.write("alien.sol", "Route #1: 1 2\nRoute #2: 4\n");
    let verify = |design: &str| place.run(&format!("verify line.csv {design} --capacity 5"));
    assert_eq!(verify("right.sol --json").ends(0).json()["cost"], 920.0);
    assert_eq!(verify("right.sol --json --topology spoked-ring").ends(1).json()["cost"], 490.0);
    verify("wrong.sol").ends(1).prints("stated-cost");
    verify("short.sol").ends(1).prints("unserved");
    verify("alien.sol").ends(2).complains("line 2: there is no site 4");
}

#[test]
fn a_written_sol_verifies_for_either_ring_and_several_hubs() {
    let place = Workplace::new();
    for (hubs, topology) in [(1, "hub-ring"), (1, "spoked-ring"), (3, "hub-ring")] {
        place.run(&format!("generate --sites 20 --hubs {hubs} --capacity 4 -o many.vrp")).ends(0);
        let design = place.solve(&format!("many.vrp --topology {topology} -o plan.sol --json"));
        let verdict = place.run("verify many.vrp plan.sol --json").ends(0).json();
        assert_eq!(verdict["cost"], design.json()["cost"]);
    }
}

#[test]
fn failures_come_worst_first_and_the_harmless_are_counted() {
    let place = Workplace::new();
    place.solve("sites.csv --capacity 10 -o plan.json");
    let table = place.run("failures sites.csv plan.json").ends(0);
    table.prints("link exchange - a 3 9").prints("site a 2 7").prints("by 5 of 8 single failures");
    place.run("failures sites.csv plan.json --top 1").ends(0).prints("2 more failures");
    let all = place.run("failures sites.csv plan.json --json").ends(0).json();
    assert_eq!(all["failures"].as_array().unwrap().len(), 8);
}
