//! What outputs say of priced designs whose figures are worked out by hand.

use ringspan::{BillItem, Cable, Design, Options, Rules, Sweep, Topology};

use super::render;
use crate::internal::{bounds_text, comparison_text, verdict_text};
use crate::{Input, ReadOptions, read_bytes, summary};

/// The hub, `a` and `b` lie on a line, 300 m and then 40 m apart.
fn input() -> Input {
    let options = ReadOptions { unit: Some("m".into()), ..ReadOptions::default() };
    let text = b"id,x,y,demand,role\nhub,0,0,,hub\na,300,0,2,site\nb,340,0,1,site\n";
    read_bytes("sites", text, &options).unwrap()
}

fn rules() -> Rules {
    let mut rules = Rules::default();
    rules.topology = Topology::Tree;
    rules.cables = vec![
        Cable::new("thick", 3.0, 5.0),
        Cable::new("unused", 9.0, 50.0),
        Cable::new("thin", 1.0, 2.5),
    ];
    (rules.dig_price, rules.group_cost, rules.currency) = (Some(10.0), 700.0, Some("EUR".into()));
    rules
}

fn planned(rules: &Rules) -> (Input, Design) {
    let input = input();
    let design = Design::from_groups(input.instance(), rules, &[vec![1, 2]]).unwrap();
    (input, design)
}

fn text(extension: &str, input: &Input, design: &Design) -> String {
    let text = String::from_utf8(render(extension, input, design).unwrap()).unwrap();
    text.replace(['\u{feff}', '"', '\r'], "")
}

#[test]
fn the_bill_has_a_line_for_each_cable_in_use_for_trench_and_for_groups() {
    let (input, design) = planned(&rules());
    let expected = "item,cable,capacity,count,length,unit,price,cost,currency\n\
                    cable,thin,1,1,40,m,2.5,100,EUR\n\
                    cable,thick,3,1,300,m,5,1500,EUR\n\
                    new-trench,,,2,340,m,10,3400,EUR\n\
                    groups,,,1,,,700,700,EUR\n";
    assert_eq!(text("bill.csv", &input, &design), expected);
    assert_eq!(design.cost, 5700.0);
    let links = text("links.csv", &input, &design);
    assert!(links.contains("length,load,cable,cost,") && links.contains(",300,3,thick,1500,"));
}

#[test]
fn money_and_length_each_have_their_own_unit() {
    let (input, design) = planned(&rules());
    let words = |text: String| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let shown = words(summary(&input, &design));
    let cost = "5,700 EUR: 1,600 for cable, 3,400 for digging, 700 for groups";
    for part in [cost, "cable 340 m", "Cable thin 1 40 2.5 100", "Total 5,700"] {
        assert!(shown.contains(part), "{shown}");
    }
    let verdict = ringspan::verify(input.instance(), &design).unwrap();
    assert_eq!(verdict_text(&design, &verdict), format!("Valid: 1 tree, cost {cost}\n"));

    let mut options = Options::default();
    options.rules = rules();
    let bounds = ringspan::bound(input.instance(), &options).unwrap();
    let shown = bounds_text(&input, &options.rules, &bounds);
    assert!(shown.lines().next().unwrap().ends_with(" EUR"), "{shown}");

    let picture = text("svg", &input, &design);
    for part in [">5,700 EUR<", ">340 m<", ">Cable thick (300 m)<", ">New trench (340 m)<"] {
        assert!(picture.contains(part), "{part}");
    }
}

#[test]
fn money_without_a_currency_takes_no_unit_of_length() {
    let mut rules = rules();
    rules.currency = None;
    let (input, design) = planned(&rules);
    assert!(summary(&input, &design).contains(" 5,700: "));
    assert!(text("svg", &input, &design).contains(">5,700<"));
}

#[test]
fn money_is_no_length_in_a_design_that_states_no_lengths() {
    let stated = r#"{"cable_price": 2, "currency": "EUR", "unit": "m", "cost": 600,
        "groups": [{"links": [{"from": "hub", "to": "a", "cost": 600}]}]}"#;
    let (input, design) = (input(), serde_json::from_str(stated).unwrap());
    for shown in [summary(&input, &design), text("svg", &input, &design)] {
        assert!(shown.contains("600 EUR") && !shown.contains("600 m"), "{shown}");
    }
    assert!(!text("links.csv", &input, &design).contains("600"));
}

#[test]
fn trench_has_a_line_for_each_price_unless_there_are_many() {
    let (_, mut design) = planned(&rules());
    let trench = design.trenches[0].clone();
    let mut new_trench = |prices: &mut dyn Iterator<Item = u8>| {
        let priced = |price: u8| {
            let mut trench = trench.clone();
            (trench.length, trench.price, trench.cost) = (2.0, price.into(), f64::from(2 * price));
            trench
        };
        design.trenches = prices.map(priced).collect();
        let lines = design.bill().unwrap().into_iter().filter(|it| it.item == BillItem::NewTrench);
        lines.map(|line| (line.price, line.length.unwrap(), line.cost)).collect::<Vec<_>>()
    };
    let few = new_trench(&mut [9, 4, 9].into_iter());
    assert_eq!(few, [(Some(4.0), 2.0, 8.0), (Some(9.0), 4.0, 36.0)]);
    assert_eq!(new_trench(&mut (1..=20)), [(None, 40.0, 420.0)]);
}

#[test]
fn a_design_without_prices_has_no_bill() {
    let mut rules = Rules::default();
    rules.capacity = Some(3.0);
    let (input, design) = planned(&rules);
    assert_eq!(design.bill(), None);
    for extension in ["bill.csv", "trenches.csv"] {
        let message = render(extension, &input, &design).unwrap_err().to_string();
        assert!(message.contains("--dig-price"), "{message}");
    }
}

#[test]
fn protection_is_priced_in_money() {
    let mut options = Options::default();
    options.rules.cables = vec![Cable::new("only", 3.0, 2.0)];
    (options.rules.dig_price, options.rules.currency) = (Some(10.0), Some("EUR".into()));
    let comparison = ringspan::compare(input().instance(), &options, &Sweep::default()).unwrap();
    let figures = |row: &ringspan::Row| {
        let outcome = row.outcome.as_ref().unwrap();
        (row.capacity.unwrap(), outcome.length.unwrap(), outcome.extra_cost)
    };
    let expected = [(3.0, 340.0, None), (3.0, 380.0, Some(480.0)), (3.0, 680.0, Some(4080.0))];
    assert_eq!(comparison.rows.iter().map(figures).collect::<Vec<_>>(), expected);
    assert!(comparison_text(&comparison).contains("Cable (m)  Cost (EUR)"));
}
