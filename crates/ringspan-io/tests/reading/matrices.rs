//! Cost matrices as tables, TSPLIB and OR-Library.

use ringspan_io::read_bytes;

use crate::seeds::{CVRP, MATRIX, ORLIB};
use crate::support::{assert_refused, assert_says, costs, describe, load, options};

#[test]
fn a_matrix_table_may_be_the_input() {
    let tables = [
        MATRIX,
        "from/to;H;A;B\nh;-;1;2,5\nb;2,5;3;-\na;1;-;3",
        "Metres\nh\ta\tb\nh\t0\t1\t2.5\na\t1\t0\t3\nb\t2.5\t3\t0",
        ",h,a,b\nh\na,1\nb,2.5,3",
        ",h,a,b\nh,0,1,2.5\na,0,0,3\nb,0,0,0",
    ];
    for table in tables {
        let input = load(table, r#""hubs": ["h"]"#);
        assert_eq!(
            (describe(&input), costs(&input)),
            ("h* | a=1 | b=1".into(), vec![1.0, 2.5, 3.0]),
            "{table}"
        );
        assert!(input.warnings().is_empty());
    }
}

#[test]
fn a_faulty_matrix_is_named_so() {
    let uneven = load(MATRIX.replace("a,1,", "a,9,"), r#""hubs": ["h"]"#);
    assert_eq!(costs(&uneven), [1.0, 2.5, 3.0]);
    assert_says(&uneven.warnings()[0], &["not symmetric", "up to 8", "smaller"]);
    let gap = load(MATRIX.replace('3', ""), r#""hubs": ["h"]"#);
    assert_eq!(costs(&gap), [1.0, 2.5, f64::INFINITY]);
    assert_says(&gap.warnings()[0], &["`a` and `b`", "no cost"]);
    assert_refused(MATRIX.replace("\nb", "\nc"), "", &["line 4: `c`", "`b`: no row"]);
    assert_refused("0,1,2\n1,0,3\n2,3,0", r#""hubs": ["1"]"#, &["write the same ids"]);
    assert_refused(MATRIX, r#""hub_at": [[0, 0]]"#, &["no costs in the matrix"]);
}

#[test]
fn sites_beside_a_matrix_need_no_coordinates() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, MATRIX).unwrap();
    let mut options = options(r#""hubs": ["h"]"#);
    options.matrix = Some(file.path().into());
    let input = read_bytes("sites", b"id,demand\nb,4\na,2", &options).unwrap();
    assert_eq!((describe(&input), costs(&input)), ("h* | b=4 | a=2".into(), vec![2.5, 1.0, 3.0]));
    let fault = read_bytes("sites", b"id\nb\nz", &options).unwrap_err();
    assert_says(&fault.to_string(), &["no costs for `z`"]);
}

#[test]
fn every_tsplib_layout_gives_the_same_matrix() {
    let layouts = [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4\n9 6 3 5 6 9"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ];
    for (names, numbers) in layouts {
        for name in names.split(' ') {
            let text = format!(
                "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {name}\nEDGE_WEIGHT_SECTION\n{numbers}"
            );
            let input = load(&text, "");
            assert_eq!(describe(&input), "1* | 2=1 | 3=1 | 4=1");
            assert_eq!(costs(&input), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0], "{name}");
            assert_refused(text + " 7", "", &["line 4", "numbers"]);
        }
    }
}

#[test]
fn tsplib_distances_round_as_defined() {
    // GEO reads 0.30 as half a degree: 6378.388 km × 3.141592 / 360, plus 1, cut off.
    let kinds = [
        ("EUC_2D", "3 4.4", 5.0),
        ("CEIL_2D", "3 4.4", 6.0),
        ("MAN_2D", "3 4.4", 7.0),
        ("MAX_2D", "3 4.4", 4.0),
        ("ATT", "30 40", 16.0),
        ("GEO", "0.30 0", 56.0),
    ];
    for (kind, point, cost) in kinds {
        let text = format!(
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\nEOF"
        );
        assert_eq!(costs(&load(text, "")), [cost], "{kind}");
    }
}

#[test]
fn cvrplib_gives_depots_demands_and_capacity() {
    let input = load(CVRP, "");
    assert_eq!(describe(&input), "1* 0 0 | 3* 6 8 | 2=4 3 4");
    assert_eq!(input.instance().capacity(), Some(9.0));
    assert_refused(CVRP.replace("2 3 4\n", ""), "", &["line 6", "2 lines", "DIMENSION is 3"]);
    assert_refused(CVRP.replace("2 3 4\n", "1 3 4\n"), "", &["line 8", "twice"]);
    assert_refused(CVRP.replace("\n2 4\n", "\n2 -4\n"), "", &["line 12", "negative"]);
    assert_refused(&CVRP[..CVRP.find("DEMAND").unwrap()], "", &["DEMAND_SECTION is missing"]);
    assert_refused(CVRP.repeat(2), "", &["second instance"]);
}

#[test]
fn or_library_puts_the_hub_last() {
    let input = load(ORLIB, r#""instance": "CM3R2""#);
    assert_eq!((describe(&input), costs(&input)), ("3* | 1=7 | 2=8".into(), vec![5.0, 6.0, 4.0]));
    assert_refused(ORLIB, "", &["--instance", "`cm3r1`, `cm3r2`"]);
    let hub_not_counted = load(" 2\n 1000 4 5\n 3 1000\n 6 5 6 1000\n", "");
    assert_eq!(
        (describe(&hub_not_counted), costs(&hub_not_counted)),
        ("3* | 1=1 | 2=1".into(), vec![5.0, 6.0, 3.0])
    );
    assert_says(&hub_not_counted.warnings()[0], &["not symmetric"]);
}
