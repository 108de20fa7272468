//! The order of the help: the few options that matter first, and then the rest by subject.

use clap::{Arg, Command};

use crate::project::takes_project;

/// What most runs of a search give. These lead its help, with the options that have no heading.
const MAIN: [&str; 8] =
    ["capacity", "topology", "hub", "ducts", "cables", "time-limit", "output", "project"];

const WITHIN_FILES: &str = "Sheets, layers and columns";

/// From the most often needed to the least.
const HEADINGS: [&str; 10] = [
    "Rules",
    "Prices",
    "Ducts",
    "Open ground",
    "Growing a network",
    "Effort",
    "Project file",
    "Input",
    WITHIN_FILES,
    "For other programs",
];

/// `-h` then shows the main options alone, and `--help` all of them.
pub(crate) fn arrange(mut command: Command) -> Command {
    let searches = command.get_arguments().any(|it| it.get_long() == Some("time-limit"));
    let options = command.get_arguments().filter(|argument| !argument.is_positional());
    let mut places: Vec<_> =
        options.map(|it| (place_of(it, searches), it.get_id().clone())).collect();
    places.sort_by_key(|&(place, _)| place);
    // Headings appear in the order of their first options, and `mut_arg` moves one to the end.
    for (order, ((heading, _), id)) in places.into_iter().enumerate() {
        command = command.mut_arg(id, |argument| {
            let heading = heading.map(|index| HEADINGS[index]);
            argument.help_heading(heading).hide_short_help(heading.is_some()).display_order(order)
        });
    }
    if takes_project(&command) {
        let name = command.get_name();
        let paths =
            command.get_positionals().map(|it| format!(" <{}>", it.get_id()).to_uppercase());
        let paths: String = paths.collect();
        let usage = format!(
            "ringspan {name} [OPTIONS]{paths}\n       ringspan {name} [OPTIONS] --project <FILE>"
        );
        command = command.override_usage(usage);
    }
    command.mut_subcommands(arrange)
}

/// The index of an option's heading, and its rank among the main options.
fn place_of(argument: &Arg, searches: bool) -> (Option<usize>, usize) {
    let name = argument.get_long().unwrap_or_default();
    let rank = MAIN.iter().position(|&main| main == name && (searches || main == "project"));
    let heading = match argument.get_help_heading() {
        _ if rank.is_some() => None,
        _ if name.ends_with("-column") || name.ends_with("sheet") => Some(WITHIN_FILES),
        heading => heading,
    };
    let index = |heading| HEADINGS.iter().position(|&it| it == heading).expect("it is in HEADINGS");
    (heading.map(index), rank.unwrap_or(MAIN.len()))
}
