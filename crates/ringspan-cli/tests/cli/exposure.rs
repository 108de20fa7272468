//! What the summary says of the loss of a hub, of digs and of shared risks.

use crate::workplace::Workplace;

const TWO_HUBS: &str =
    "id,x,y,role\nwest,0,0,hub\neast,900,0,hub\na,300,10,\nb,600,10,\nc,-50,10,\nd,-50,0,\n";

#[test]
fn only_sites_on_chains_are_said_to_outlive_their_hub() {
    let place = Workplace::new();
    place.write("two.csv", TWO_HUBS);
    let solve = |homing| {
        place.solve(&format!("two.csv --topology hub-ring --capacity 2 --homing {homing} -o p.sol"))
    };
    solve("single").prints("hub rings from").prints("A hub itself is not protected");
    solve("any")
        .prints("in 1 hub ring and 1 chain from hubs west, east")
        .prints("Losing a hub cuts off the groups that have no other, up to 2 sites")
        .prints("no design of hub rings and chains");
    place.run("verify two.csv p.sol --capacity 2").ends(0).prints("2 hub rings and chains");
    place.run("verify two.csv p.sol --capacity 2 --homing dual").ends(1);
    solve("dual").prints("in 2 chains from").prints("Nor does losing a hub");
    place.run("verify two.csv p.sol --capacity 2").ends(0).prints("Valid: 2 chains");
    assert!(place.read("p.sol").contains("Homing dual"));
}

#[test]
fn a_risk_without_a_way_round_is_named_and_can_be_ignored() {
    let place = Workplace::new();
    place.write("ids.csv", "id,role\nh,hub\na,\nb,\n");
    place.write("ducts.csv", "from,to,length,SRLG\nh,a,1,weir\nh,b,1,weir\na,b,1,\n");
    let given = "ids.csv --ducts ducts.csv --topology hub-ring --capacity 2 -o plan.json";
    place.solve(given).prints("2 sites that one shared risk can cut off").prints("The risk weir");
    assert!(!place.solve(&format!("{given} --risk-column none")).out.contains("Exposed"));
    place.run("verify ids.csv plan.json").ends(0);
    place.run("verify ids.csv plan.json --risk-column srlg").ends(1).prints("weir");
}
