//! `compare`.

use crate::workplace::{BRIEFLY, Ran, Workplace};

fn compare(place: &Workplace, arguments: &str) -> Ran {
    place.run(&format!("compare sites.csv {arguments} {BRIEFLY}"))
}

fn column(ran: &Ran, name: &str) -> String {
    let rows = ran.json()["rows"].as_array().unwrap().clone();
    rows.iter().map(|row| row[name].to_string().replace('"', "")).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_three_topologies_are_compared_unless_something_else_varies() {
    let place = Workplace::new();
    compare(&place, "--capacity 10 -o table.json")
        .ends(0)
        .prints("tree search 10 1 470")
        .prints("spoked-ring search 10 1 520 50 (+11%)")
        .prints("nobody");
    assert_eq!(compare(&place, "--capacity 10 --json").out, place.read("table.json"));

    let methods = compare(&place, "--capacity 10 --method capminspanet,search --json").ends(0);
    assert_eq!(column(&methods, "method"), "capminspanet search");
    assert_eq!(column(&methods, "topology"), "spoked-ring spoked-ring");
}

#[test]
fn a_range_of_capacities_keeps_its_decimals_and_its_end() {
    let place = Workplace::new();
    let ran = compare(&place, "--capacity 4.1..4.4:0.1,9 --json").ends(0);
    assert_eq!(column(&ran, "capacity"), "4.1 4.2 4.3 4.4 9.0");
    for range in ["9..4", "4..9:0", "1..1e9"] {
        compare(&place, &format!("--capacity {range}")).ends(2).complains("rising range");
    }
}

#[test]
fn a_missing_design_has_its_reason_and_none_at_all_ends_with_1() {
    let place = Workplace::new();
    compare(&place, "--capacity 4,9 --max-groups 1").ends(0).prints("4: proved impossible");
    compare(&place, "--capacity 4 --max-groups 1").ends(1);
}

#[test]
fn all_methods_are_those_that_fit_and_a_named_one_says_why_it_does_not() {
    let place = Workplace::new();
    let all = compare(&place, "--capacity 5,10 --topology tree --method all --json").ends(0);
    assert_eq!(
        column(&all, "method"),
        "search tour-partition matching esau-williams search tour-partition esau-williams"
    );
    assert!(!all.out.contains("reason"));

    let named = compare(&place, "--capacity 10 --method search,all,christofides --json").ends(0);
    assert_eq!(column(&named, "method"), "search capminspanet doubled-tree christofides");
    named.prints("is for --topology hub-ring");
    compare(&place, "--method all").ends(2).complains("--capacity");
}

#[test]
fn a_repeated_value_is_solved_once() {
    let ran = compare(&Workplace::new(), "--capacity 9,5..9:4 --topology tree,cmst --json");
    assert_eq!(column(&ran.ends(0), "capacity"), "9.0 5.0");
}

/// Rings cost 8 + 6, chains 10 each, and a ring with a chain 2 + 10.
const STREET: &str =
    "id,x,y,demand,role\nwest,0,0,0,hub\neast,10,0,0,hub\na,1,0,1,\nb,4,0,1,\nc,7,0,1,\n";

#[test]
fn a_homing_is_priced_against_single_homed_hub_rings() {
    let place = Workplace::new();
    place.write("sites.csv", STREET);
    let ran = compare(&place, "--capacity 2 --homing all --json -o table.csv -o plot.svg").ends(0);
    assert_eq!(column(&ran, "homing"), "null null single dual any");
    assert_eq!(column(&ran, "homing_cost"), "null null null 6.0 -2.0");
    assert!(place.read("table.csv").contains("hub_demand"));
    assert!(place.read("plot.svg").contains("+43% over single"));
    compare(&place, "--capacity 2 --homing dual")
        .prints("hub-ring, dual search 2 2 20")
        .prints("6 (+43%) optimal nobody nobody; east then serves 3")
        .prints("nobody 2 sites, demand 2");

    let capacities = compare(&place, "--capacity 2,3 --homing dual --json");
    assert_eq!(column(&capacities, "homing"), "single dual single dual");
    assert!(!compare(&place, "--capacity 2 --json").out.contains("homing"));
    compare(&place, "--capacity 2 --topology tree --homing dual").ends(0).complains("no row");
}

#[test]
fn dual_homing_at_one_hub_leaves_the_other_rows() {
    compare(&Workplace::new(), "--capacity 10 --homing dual")
        .ends(0)
        .prints("tree search 10 1 470")
        .prints("No hub-ring, dual by search");
}
