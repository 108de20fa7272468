//! Catalogues of cables.

use ringspan::Cable;
use ringspan_io::{Catalogue, CatalogueOptions};

use crate::support::{assert_says, gzip, xlsx};

fn read(content: impl AsRef<[u8]>) -> Result<Catalogue, String> {
    let mut options = CatalogueOptions::default();
    options.unit = Some("m".into());
    Catalogue::parse("cables", content.as_ref(), &options).map_err(|fault| fault.to_string())
}

#[test]
fn every_table_format_gives_the_same_cables() {
    let plain = "name,capacity,price\nthin,12,1.5\nthick,48,4\n";
    let cell = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    let files = [
        plain.into(),
        gzip(plain.as_bytes()),
        xlsx(plain.lines().map(row).collect::<String>().as_bytes()),
        "Preisliste\n\nKabel;Kapazität;Preis (€/m)\nthin;12;1,5\nthick;48;4,0\n".into(),
        "type\tcost_per_km\tfibres\nthin\t1500\t12\nthick\t4000\t48\n".into(),
        r#"[{"name":"thin","capacity":12,"price":1.5},{"price":4,"capacity":48,"name":"thick"}]"#
            .into(),
    ];
    for file in files {
        let catalogue = read(&file).unwrap();
        assert_eq!(
            catalogue.cables,
            [Cable::new("thin", 12.0, 1.5), Cable::new("thick", 48.0, 4.0)]
        );
        assert!(catalogue.warnings.is_empty(), "{:?}", catalogue.warnings);
    }
}

#[test]
fn a_cable_without_a_name_goes_by_its_capacity() {
    let cables = read("capacity,price\n7,370\n7,380\n").unwrap().cables;
    assert_eq!([&cables[0].name, &cables[1].name], ["capacity 7", "capacity 7 #2"]);
}

#[test]
fn a_second_price_is_not_passed_over_in_silence() {
    let catalogue = read("capacity,price,laying_cost\n7,370,20\n").unwrap();
    assert_says(&catalogue.warnings.concat(), &["`laying_cost` is not used"]);
}

#[test]
fn faults_are_named_with_their_place() {
    for (text, phrases) in [
        ("capacity,price\n7,-1\n", &["line 2, column `price`", "negative"][..]),
        ("capacity,price\n7,3\n9,\n", &["line 3, column `price`", "empty"]),
        (
            "capacity,price\n0,3\nx,4\n",
            &["2 faults", "line 2, column `capacity`", "`x` is no number"],
        ),
        ("capacity,size\n7,3\n", &["`size`", "--cable-price-column"]),
        ("name,capacity,price\na,1,2\na,3,4\n", &["line 3", "also the name of line 2"]),
        ("capacity,price\n", &["no cables"]),
        (r#"[{"capacity":1,"price":2},{"capacity":3}]"#, &["cable 2, field `price`"]),
    ] {
        assert_says(&read(text).unwrap_err(), phrases);
    }
}

#[test]
fn only_a_last_row_is_taken_for_totals() {
    let catalogue =
        read("name,capacity,price\nSUM (LV),12,1.5\nthick,48,4\nTotal,60,5.5\n").unwrap();
    assert_eq!(
        catalogue.cables,
        [Cable::new("SUM (LV)", 12.0, 1.5), Cable::new("thick", 48.0, 4.0)]
    );
    assert_says(&catalogue.warnings.concat(), &["totals"]);
}
