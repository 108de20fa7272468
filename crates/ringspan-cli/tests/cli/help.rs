//! The help, the man page and the completions.

use crate::workplace::Workplace;

const COMMANDS: [&str; 6] = ["solve", "verify", "bound", "compare", "failures", "generate"];

#[test]
fn every_command_has_examples_whose_options_exist() {
    let place = Workplace::new();
    for command in COMMANDS {
        let help = place.run(&format!("{command} --help")).ends(0).out;
        let (_, examples) = help.split_once("\nExamples").unwrap();
        let lines = examples.lines().filter_map(|line| line.trim().strip_prefix("ringspan "));
        let lines: Vec<_> = lines.filter_map(|line| line.split(['|', '>']).next()).collect();
        assert!(!lines.is_empty());
        // The arguments are parsed up to `--help`, which then ends the run.
        lines.iter().for_each(|line| drop(place.run(&format!("{line} --help")).ends(0)));
    }
}

#[test]
fn the_man_page_and_the_completions_cover_every_command() {
    let place = Workplace::new();
    for line in ["man", "completions bash", "completions zsh", "completions fish"] {
        let text = place.run(line).ends(0).out.replace("\\-", "-");
        for word in COMMANDS.into_iter().chain(["time-limit", "hub-at"]) {
            assert!(text.contains(word), "no `{word}` in `{line}`");
        }
    }
}

#[test]
fn a_negative_number_is_a_bad_value_and_no_unknown_option() {
    for line in ["failures sites.csv plan.json --top -1", "generate --sites -1"] {
        Workplace::new().run(line).ends(2).complains("0 or more");
    }
}

#[test]
fn no_arguments_is_bad_usage_that_shows_the_commands() {
    Workplace::new().run("").ends(2).complains("solve");
}
