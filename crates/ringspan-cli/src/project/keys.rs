//! The keys of a project file, which are the names of the commands' arguments.

use std::any::TypeId;
use std::path::PathBuf;

use clap::{Arg, Command};

/// These speak of the file, and so cannot stand in it.
const NO_KEYS: [&str; 4] = ["help", "project", "save-project", "without"];

/// An option's name, or `input` or `design`. `None` for one that a file cannot hold.
pub(crate) fn key_of(argument: &Arg) -> Option<&str> {
    let key = argument.get_long().unwrap_or(argument.get_id().as_str());
    (!NO_KEYS.contains(&key)).then_some(key)
}

pub(crate) fn is_path(argument: &Arg) -> bool {
    argument.get_value_parser().type_id() == TypeId::of::<PathBuf>()
}

pub(crate) fn takes_project(command: &Command) -> bool {
    command.get_arguments().any(|argument| argument.get_id() == "project")
}

/// The commands that take a project file, `solve` first.
pub(super) fn commands(program: &Command) -> impl Iterator<Item = &Command> {
    program.get_subcommands().filter(|command| takes_project(command))
}

/// The argument with this name, in which `_` may stand for `-`, and its key.
pub(super) fn find<'a>(command: &'a Command, name: &str) -> Option<(&'a str, &'a Arg)> {
    let name = name.replace('_', "-");
    keyed(command).find(|(key, argument)| {
        *key == name || argument.get_all_aliases().is_some_and(|all| all.contains(&name.as_str()))
    })
}

/// The key with this name in any of `commands`, or else why there is none.
pub(super) fn find_in<'a>(commands: &[&'a Command], name: &str) -> Result<&'a str, String> {
    if let Some((key, _)) = commands.iter().find_map(|command| find(command, name)) {
        return Ok(key);
    }
    let wanted = name.trim_start_matches('-').replace('_', "-").to_lowercase();
    if NO_KEYS.contains(&wanted.as_str()) {
        return Err(format!(
            "`{name}` cannot stand in a project file; give it on the command line"
        ));
    }
    let keys = commands.iter().flat_map(|command| keyed(command)).map(|(key, _)| key);
    // No key says that it takes a file, so `ducts-file` means `ducts`.
    let stem = wanted.trim_end_matches("-file").trim_end_matches("-path");
    let (near, command) = (nearest(stem, keys), commands[0].get_name());
    Err(format!(
        "there is no key `{name}`; the nearest is `{near}`, and `ringspan {command} --help` lists \
         the options that are keys"
    ))
}

/// The most similar of `names`. Slips of the pen count, and so does a common beginning.
pub(super) fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> &'a str {
    let likeness = |name: &str| {
        strsim::jaro_winkler(wanted, name) + strsim::normalized_damerau_levenshtein(wanted, name)
    };
    names.min_by(|a, b| likeness(b).total_cmp(&likeness(a))).unwrap_or_default()
}

fn keyed(command: &Command) -> impl Iterator<Item = (&str, &Arg)> {
    command.get_arguments().filter_map(|argument| Some((key_of(argument)?, argument)))
}
