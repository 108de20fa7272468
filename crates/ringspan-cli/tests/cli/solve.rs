//! `solve` and `bound`: what they print, and how they end.

use crate::workplace::{BRIEFLY, TRIANGLE, Workplace};

#[test]
fn the_summary_gives_cost_columns_and_what_is_not_protected() {
    let ran = Workplace::new()
        .solve("sites.csv --capacity 10 --unit m")
        .prints("3 sites in 1 spoked ring from hub exchange")
        .prints("Cost 520 m")
        .prints("Spokes and gateways are not protected")
        .prints("Columns");
    assert!(ran.out.lines().count() < 16 && ran.out.lines().all(|line| line.len() <= 80));
    assert_eq!(ran.err, "", "no progress unless on a terminal");
}

#[test]
fn the_summary_promises_what_the_design_does_and_no_more() {
    let place = Workplace::new();
    place.run("generate --sites 12 -o many.csv").ends(0);
    for options in [
        "--capacity 2 --method matching",
        "--capacity 4 --method capminspanet",
        "--capacity 4 --method esau-williams --topology tree",
    ] {
        let summary = place.solve(&format!("many.csv {options}")).out;
        let design = place.solve(&format!("many.csv {options} --json")).json();
        let optimal = design["optimal"] == true;
        assert_eq!(optimal, options.contains("matching"));
        assert_eq!(summary.contains("optimal"), optimal, "{summary}");
        assert_eq!(summary.contains(" times "), !optimal && !design["guarantee"].is_null());
    }
}

#[test]
fn the_summary_tells_of_group_prices_and_lone_links() {
    let place = Workplace::new();
    place
        .solve("sites.csv --capacity 10 --group-cost 1000")
        .prints("1,520: 520 of cable, and 1,000 for 1 group");
    place
        .solve("sites.csv --capacity 4 --topology hub-ring --lone-links 1")
        .prints("Not protected: 3 lone sites");
}

#[test]
fn json_on_standard_output_is_the_design_file() {
    let place = Workplace::new();
    let ran = place.solve("sites.csv --capacity 10 --topology cmsn --json -o plan.JSON");
    assert_eq!(ran.out, place.read("plan.JSON"));
    let design = ran.json();
    assert_eq!((&design["format_version"], &design["cost"]), (&1.into(), &520.0.into()));
    assert_eq!(design["topology"], "spoked-ring");
    assert_eq!(design["groups"][0]["links"].as_array().unwrap().len(), 4);
}

#[test]
fn equal_options_give_equal_bytes() {
    let place = Workplace::new();
    place.run("generate --sites 40 --max-demand 3 -o many.csv").ends(0);
    let line =
        "solve many.csv --capacity 9 --iterations 300 --threads 2 --seed 5 --bound quick --json";
    assert_eq!(place.run(line).ends(0).out, place.run(line).out);
}

#[test]
fn the_trace_falls_to_the_final_cost() {
    let place = Workplace::new();
    place.run("generate --sites 40 -o many.csv").ends(0);
    let design = place.solve("many.csv --capacity 7 --trace trace.csv --json").json();
    let trace = place.read("trace.csv");
    let point = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let points: Vec<Vec<f64>> = trace.lines().skip(1).map(point).collect();
    assert!(trace.starts_with("seconds,cost\n"));
    assert!(points.is_sorted_by(|a, b| a[0] <= b[0] && a[1] > b[1]), "{trace}");
    assert_eq!(design["cost"], points.last().unwrap()[1]);
}

#[test]
fn a_time_limit_that_is_already_over_still_gives_a_design() {
    let place = Workplace::new();
    place.run("solve sites.csv --capacity 5 --time-limit 0 -o plan.json").ends(0);
    place.run("verify sites.csv plan.json").ends(0);
}

#[test]
fn a_start_brings_its_rules_and_the_summary_counts_the_changes() {
    let place = Workplace::new();
    place.solve("sites.csv --capacity 10 --topology hub-ring --max-sites 4 -o plan.json");
    place.write("more.csv", &format!("{TRIANGLE}d,200,0,1,\n"));
    place
        .solve("more.csv --start plan.json --keep")
        .prints("4 sites in 1 hub ring")
        .prints("at most 4 sites in a group")
        .prints("3 links kept, 2 added, 1 removed; 400 of new cable");
    let lifted = place.solve("more.csv --start plan.json --max-sites none --json").json();
    assert!(lifted["max_sites"].is_null());
}

#[test]
fn rules_that_cannot_be_met_end_with_1_and_no_file() {
    let place = Workplace::new();
    let ran = place.run("solve sites.csv --capacity 4 --max-groups 1 -o plan.json --json").ends(1);
    assert_eq!(ran.complains("proved impossible").out, "");
    assert_eq!(place.names(), ["sites.csv"]);
}

#[test]
fn bad_input_or_usage_ends_with_2() {
    let place = Workplace::new();
    for (arguments, complaint) in [
        ("sites.csv", "--capacity"),
        ("absent.csv --capacity 10", "absent.csv"),
        ("sites.csv --capacity 3", "`c`"),
        ("sites.csv --capacity nan", "give a number"),
        ("sites.csv --capacity -1", "give a number"),
        ("sites.csv --capacity 10 --time-limit 1e300", "seconds"),
        ("sites.csv --capacity 10 --threads 0", "--threads"),
        ("sites.csv --capacity 10 --topology star", "hub-ring"),
        ("sites.csv --capacity 10 --method christofides", "capminspanet"),
        ("sites.csv --capacity 10 --hub-at 1", "LAT,LON"),
        ("sites.csv --capacity 10 --keep", "--start"),
    ] {
        assert_eq!(place.run(&format!("solve {arguments}")).ends(2).complains(complaint).out, "");
    }
}

#[test]
fn names_cannot_command_the_terminal() {
    let place = Workplace::new();
    place.write("odd.csv", &TRIANGLE.replace("exchange", "ex\u{1b}[2Jchange"));
    let summary = place.solve("odd.csv --capacity 10 -o plan.json").out;
    let table = place.run("failures odd.csv plan.json").ends(0).out;
    assert!(!(summary + &table).contains('\u{1b}'));
}

#[test]
fn bound_names_each_bound_and_gives_the_highest() {
    let place = Workplace::new();
    let line = format!("bound sites.csv --capacity 10 {BRIEFLY}");
    let bounds = place.run(&format!("{line} --json")).ends(0).json();
    assert_eq!(bounds["mst"], 470.0);
    assert!((470.0..=520.0).contains(&bounds["lower_bound"].as_f64().unwrap()));
    place.run(&line).ends(0).prints("No design of spoked rings costs less than").prints("mst 470");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_the_search_and_its_best_design_is_written() {
    use std::process::Stdio;

    const SIGINT_AND_SIGTERM: u64 = 1 << 1 | 1 << 14;
    let place = Workplace::new();
    place.run("generate --sites 150 -o many.csv").ends(0);
    for signal in ["INT", "TERM"] {
        let line = format!("solve many.csv --capacity 9 --time-limit 120 -o {signal}.json");
        let mut command = place.command(&line);
        let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let listens = || {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
            assert!(!status.contains("zombie"), "it ended by itself");
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            !u64::from_str_radix(caught.trim(), 16).unwrap() & SIGINT_AND_SIGTERM == 0
        };
        while !listens() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        place.shell(&format!("sleep 0.1; kill -{signal} {}", child.id())).ends(0);
        let ran = crate::workplace::Ran::from(child.wait_with_output().unwrap());
        ran.ends(0).complains("interrupted").prints("150 sites");
        place.run(&format!("verify many.csv {signal}.json")).ends(0);
    }
}

#[test]
fn a_default_run_proves_the_optimum_of_a_few_sites() {
    let place = Workplace::new();
    place.run("generate --sites 8 -o few.csv").ends(0);
    let design = place.run("solve few.csv --capacity 3 --json").ends(0).json();
    let exact = place.run("solve few.csv --capacity 3 --method exact --json").ends(0).json();
    assert_eq!(design["optimal"], true);
    assert_eq!(design["cost"], exact["cost"]);
}
