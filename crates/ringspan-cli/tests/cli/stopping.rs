//! Runs without a planned end, and runs that another program attends.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use serde_json::Value;

use crate::workplace::Workplace;

fn with_many_sites() -> Workplace {
    let place = Workplace::new();
    place.run("generate --sites 60 -o many.csv").ends(0);
    place
}

#[test]
fn a_run_ends_once_its_gap_is_proved() {
    let place = with_many_sites();
    for percent in ["60", "60%"] {
        // These iterations would take hours.
        let line = "solve many.csv --capacity 9 --iterations 9000000000 --threads 1 --bound quick";
        let design = place.run(&format!("{line} --until-gap {percent} --json")).ends(0).json();
        assert!(design["gap"].as_f64().unwrap() <= 0.6);
    }
}

#[test]
fn endings_that_make_no_sense_are_refused() {
    let place = Workplace::new();
    for (options, complaint) in [
        ("sites.csv --until-gap 101", "from 0 to 100"),
        ("sites.csv --until-gap -1%", "-1"),
        ("sites.csv --until-stopped --time-limit 1", "cannot be used with"),
        ("sites.csv --until-stopped --iterations 1", "cannot be used with"),
        ("- --stop-on-eof", "needs standard input for itself"),
    ] {
        place.run(&format!("solve {options} --capacity 9")).ends(2).complains(complaint);
    }
}

#[test]
fn closing_standard_input_ends_an_endless_run_with_its_best_design() {
    let place = with_many_sites();
    // Read as a fraction, this gap would end the run at once.
    for ending in ["--until-stopped", "--until-gap 0.9"] {
        let line = "solve many.csv --capacity 9 --threads 1 --bound quick -o plan.json";
        let mut command = place.command(&format!("{line} {ending} --progress-json --stop-on-eof"));
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut reports = BufReader::new(child.stderr.take().unwrap());
        let lines = reports.by_ref().lines();
        let mut parsed = lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
        let report = parsed.find(|it| it["phase"] == "search" && it["cost"].is_number()).unwrap();
        assert!(report["done"].is_null() && report["seconds"].is_number());

        drop(child.stdin.take());
        let mut rest = String::new();
        reports.read_to_string(&mut rest).unwrap();
        assert!(child.wait().unwrap().success() && rest.contains("interrupted"), "{rest}");
        let verdict = place.run("verify many.csv plan.json --json").ends(0).json();
        assert!(
            verdict["cost"].as_f64() <= report["cost"].as_f64().map(|cost| cost * (1.0 + 1e-9))
        );
    }
}
