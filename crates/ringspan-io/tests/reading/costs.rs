//! Lists of pairs, and costs that say there is no way.

use ringspan::{Design, Options, Requirement, Rules, Topology};
use ringspan_io::{Input, internal, read_bytes};

use crate::seeds::{COST_PAIRS, CVRP};
use crate::support::{assert_refused, assert_says, beside, costs, load, options, solve};

const HUB: &str = r#""hubs": ["h"]"#;
const NO_WAY: f64 = f64::INFINITY;

/// A square of 5 a side whose diagonals cost 1, but for `h` to `b`, which costs what is given.
fn square(cell: &str) -> String {
    format!(",h,a,b,c\nh,0,5,{cell},5\na,5,0,5,1\nb,{cell},5,0,5\nc,5,1,5,0\n")
}

fn priced(matrix: &str, members: &str) -> Result<Input, String> {
    beside("id,role\nh,hub\na,\nb,", "matrix", matrix, members)
}

#[test]
fn pairs_are_read_as_programs_write_them() {
    let lists = [
        COST_PAIRS,
        "InputID,TargetID,Distance\nh,a,1\nh,b,2.5\na,h,1\na,b,3\nb,h,2.5\nb,a,3\nb,b,0",
        "origin_id;destination_id;entry_cost;total_cost\nh;a;7;1\nh;b;7;2,5\na;b;7;3",
        "OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK\n1,h,a,1,1\n2,h,b,2.5,2\n3,a,b,3,1",
        "from_id,to_id,travel_time\nh,a,1\nh,b,2.5\na,b,3",
        "here,there,minutes\nh,a,1\nh,b,2.5\na,b,3",
        "from,to,cost\n,,km\nh,a,1\nh,b,2.5\na,b,3\nTotal,,6.5",
        "h,a,1\nh,b,2.5\na,b,3",
    ];
    for list in lists {
        let input = priced(list, "").unwrap();
        assert_eq!((costs(&input), input.warnings()), (vec![1.0, 2.5, 3.0], &[][..]), "{list}");
    }
    let alone = load(COST_PAIRS, HUB);
    assert_eq!((costs(&alone), alone.instance().unit()), (vec![1.0, 2.5, 3.0], Some("km")));
}

#[test]
fn the_columns_of_pairs_may_be_named() {
    let list = "p,q,fee,toll\nh,a,1,9\nh,b,2.5,9\na,b,3,9";
    assert_says(&priced(list, "").unwrap_err(), &["`from`, `to`"]);
    let named = r#""from_column": "p", "to_column": "q", "length_column": "fee""#;
    assert_eq!(costs(&priced(list, named).unwrap()), [1.0, 2.5, 3.0]);
    assert_eq!(costs(&load(list, &format!("{HUB}, {named}"))), [1.0, 2.5, 3.0]);
    assert_says(&priced(&square("1"), named).unwrap_err(), &["--from-column does not apply"]);
}

#[test]
fn a_repeated_pair_costs_the_least_and_an_absent_one_has_no_way() {
    let input = priced("from,to,cost\nh,a,4\nh,a,1\na,b,3", "").unwrap();
    assert_eq!(costs(&input), [1.0, NO_WAY, 3.0]);
    let gap = priced("from,to,cost\nh,a,\nh,b,2\na,b,3", "").unwrap();
    assert_eq!(costs(&gap), [NO_WAY, 2.0, 3.0]);
    assert_says(&input.warnings().concat(), &["line 3", "a cost already", "`h` and `b`"]);
}

#[test]
fn no_design_takes_a_link_without_a_way() {
    let cells = "|-|-1|-9999|NA|n/a|#N/A|NaN|inf|-Inf|Infinity|∞|NULL|None|x|1.797e308|99999|1e9|2147483647";
    for cell in cells.split('|') {
        let input = load(square(cell), HUB);
        assert_eq!(input.instance().cost(0, 2), NO_WAY, "{cell}");
        assert_says(&input.warnings().concat(), &["`h` and `b`", "no link joins them"]);
        // With the link at 1 or less, a ring would cost 12 at most.
        assert_eq!(solve(&input, Topology::HubRing, 3.0).unwrap().cost, 20.0, "{cell}");
    }
    assert_refused(square("far"), HUB, &["`far` is no number", "`NA` where there is no way"]);
    let tsplib = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n\
                  EDGE_WEIGHT_SECTION\n-1 2\nInf";
    assert_eq!(costs(&load(tsplib, "")), [NO_WAY, 2.0, NO_WAY]);
}

#[test]
fn what_may_not_mean_no_way_is_a_cost() {
    assert_eq!(load(square("99999.5"), HUB).instance().cost(0, 2), 99_999.5);
    let free = load(",h,a,b\nh,0,0,2\na,0,0,0\nb,2,0,0", HUB);
    assert_says(&free.warnings()[0], &["cost 0", "write `NA`"]);
    assert!(load(",h,a,b\nh,0,0,2\na,0,0,2\nb,2,2,0", HUB).warnings().is_empty());
    let triangle = load(",h,a,b\nh,NA,NA,NA\na,1,NA,NA\nb,2,3,NA", HUB);
    assert_eq!((costs(&triangle), triangle.warnings()), (vec![1.0, 2.0, 3.0], &[][..]));
    let one_way = load(square("7").replacen('7', "NA", 1), HUB);
    assert_eq!(one_way.instance().cost(0, 2), 7.0);
    assert_says(&one_way.warnings()[0], &["one direction only"]);
}

#[test]
fn the_totals_of_a_matrix_are_no_place() {
    let both = ",h,a,b,Total\nh,0,1,2,3\na,1,0,3,4\nb,2,3,0,5\nTotal,3,4,5,12";
    for table in [both, &both[..both.rfind('\n').unwrap()]] {
        let input = load(table, HUB);
        assert_eq!(costs(&input), [1.0, 2.0, 3.0]);
        assert_says(&input.warnings()[0], &["totals"]);
    }
    let river = both.replace("Total", "Somme").replace("12", "0");
    assert_eq!(load(river, HUB).instance().sites().len(), 3);
}

#[test]
fn a_design_that_needs_a_missing_link_is_none_until_ducts_lead_round() {
    let pairs = "from,to,cost\nh,a,1\na,b,3";
    let input = priced(pairs, "").unwrap();
    let fault = solve(&input, Topology::Tree, 1.0).unwrap_err().to_string();
    assert_says(&fault, &["no way between `h` and `b`", "--ducts"]);
    let along = beside("id,role\nh,hub\na,\nb,", "ducts", pairs, "").unwrap();
    assert_eq!(solve(&along, Topology::Tree, 1.0).unwrap().cost, 5.0);

    let mut rules: Rules = Options::default().rules;
    rules.capacity = Some(1.0);
    let restored = internal::restore(&internal::snapshot(&input).unwrap()).unwrap();
    let star = Design::from_groups(restored.instance(), &rules, &[vec![1], vec![2]]).unwrap();
    let verdict = ringspan::verify(restored.instance(), &star).unwrap();
    assert_eq!(verdict.violations[0].rule, Requirement::PossibleLinks);
}

#[test]
fn a_few_pairs_of_many_places_are_ducts() {
    let rows: String = (0..2_500).map(|at| format!("{at},{},1\n", at + 1)).collect();
    let list = format!("from,to,cost\n{rows}");
    assert_refused(&list, "", &["too few", "--ducts"]);
    let along = beside("id,role\n0,hub\n7,", "ducts", &list, "").unwrap();
    assert_eq!(solve(&along, Topology::Tree, 1.0).unwrap().cost, 7.0);
}

#[test]
fn every_rule_of_vrplib_that_is_ignored_is_named() {
    assert!(load(CVRP, "").warnings().is_empty());
    let rules = "VEHICLES : 2\nVEHICLES_MAX_DISTANCE : 250\nSERVICE_TIME : 10\nCAPACITY";
    let text = CVRP.replace("CAPACITY", rules);
    let input = read_bytes("file", text.as_bytes(), &options("")).unwrap();
    let [vehicles, distance, service] = input.warnings() else { panic!("{:?}", input.warnings()) };
    assert_says(vehicles, &["line 5: VEHICLES is ignored", "--max-groups"]);
    assert_says(distance, &["VEHICLES_MAX_DISTANCE", "--max-length"]);
    assert_says(service, &["SERVICE_TIME is ignored"]);
}
