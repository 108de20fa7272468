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

#[test]
fn the_main_options_come_first_and_the_short_help_has_no_others() {
    let place = Workplace::new();
    let (short, long) = (place.run("solve -h").ends(0).out, place.run("solve --help").ends(0).out);
    let options = |help: &str| -> Vec<String> {
        let lines = help.lines().take_while(|line| *line != "Rules:");
        let lines = lines.filter(|line| line.starts_with("      --") || line.starts_with("  -"));
        let name = |line: &str| Some(line.split_once("--")?.1.split(' ').next()?.to_owned());
        lines.filter_map(name).collect()
    };
    let main = "capacity topology hub ducts cables time-limit output project help";
    assert_eq!(options(&short).join(" "), main);
    assert_eq!(options(&long).join(" "), main);
    let headings = ["Rules:", "Prices:", "Effort:", "Sheets, layers and columns:"];
    assert!(headings.map(|heading| long.find(heading).unwrap()).is_sorted());
    assert!(!headings.iter().any(|heading| short.contains(heading)));
}
