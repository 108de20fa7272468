//! From the words of the command line, and a project file that they name, to a command to run.
//!
//! The words are parsed twice. A lenient pass finds what they give, as the file may hold the rest.
//! The two are then merged into one line, to which all the usual checks apply.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::Resettable;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, FromArgMatches};

use crate::commands::{self, Cli, Command};
use crate::fault::Fault;
use crate::project::{self, Project, Settings, takes_project};

/// Why there is no command to run.
pub(crate) enum Refusal {
    /// Bad usage, or a request for help.
    Usage(clap::Error),
    Project(Fault),
}

impl From<clap::Error> for Refusal {
    fn from(error: clap::Error) -> Self {
        Self::Usage(error)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Project(fault)
    }
}

pub(crate) fn parse(words: &[OsString]) -> Result<Command, Refusal> {
    let program = commands::program();
    let strictly = |words: &[OsString]| {
        Cli::from_arg_matches(&program.clone().try_get_matches_from(words)?).map(|it| it.command)
    };
    let matches = match program.clone().mut_subcommands(lenient).try_get_matches_from(words) {
        Err(error) if error.kind() == ErrorKind::DisplayHelp => return Ok(strictly(words)?),
        parsed => parsed?,
    };
    let mut built = program.clone();
    built.build();
    let chosen =
        matches.subcommand().and_then(|(name, it)| Some((built.find_subcommand(name)?, it)));
    let Some((command, matches)) = chosen.filter(|it| takes_project(it.0)) else {
        return Ok(strictly(words)?);
    };

    let path_of = |id| matches.try_get_one::<PathBuf>(id).ok().flatten();
    let without: Vec<String> = matches.get_many("without").into_iter().flatten().cloned().collect();
    let project = path_of("project").map(|path| Project::open(&built, path)).transpose()?;
    let filed = project.as_ref().map(|it| it.settings(command, &without)).transpose()?;
    let mut given = given(command, matches);
    let takes_design = command.get_positionals().count() > 1;
    if takes_design && given.get("design").is_none() && filed.iter().any(has_input) {
        // Where the file names the input, a single path is the design.
        given.0.iter_mut().filter(|it| it.0 == "input").for_each(|it| it.0 = "design".into());
    }
    let settings = filed.unwrap_or_default().under(given.clone(), command);
    check(command, &settings, path_of("project"))?;

    let parse = |settings: &Settings| strictly(&line(command, matches, settings));
    let mut parsed = parse(&settings).map_err(|error| {
        let fault = needy_key(&settings, &error, parse).and_then(|(key, needed)| {
            let why = format!("`{key}` needs `{needed}`; add that key, or drop this one");
            project.as_ref().filter(|_| given.get(key).is_none())?.fault_at(command, key, why)
        });
        fault.map_or(Refusal::Usage(error), Refusal::Project)
    })?;
    if let (Command::Solve(solve), Some(path)) = (&mut parsed, path_of("save_project")) {
        solve.project_text =
            project::text_to_save(path, command, &given, project.as_ref(), &without)?;
    }
    Ok(parsed)
}

fn has_input(settings: &Settings) -> bool {
    settings.get("input").is_some()
}

fn is_flag(argument: &Arg) -> bool {
    matches!(argument.get_action(), ArgAction::SetTrue)
}

/// The command with nothing required or forbidden, and with flags that take `=false`.
fn lenient(command: clap::Command) -> clap::Command {
    if !takes_project(&command) {
        return command;
    }
    command.mut_args(|argument| {
        let free = argument.required(false).requires(Resettable::Reset);
        let free = free.conflicts_with(Resettable::Reset);
        if is_flag(&free) { free.num_args(0..=1).require_equals(true) } else { free }
    })
}

fn raw(argument: &Arg, matches: &ArgMatches) -> Option<Vec<OsString>> {
    let id = argument.get_id().as_str();
    let is_given = id != "help" && matches.value_source(id) == Some(ValueSource::CommandLine);
    Some(is_given.then(|| matches.get_raw(id))??.map(OsString::from).collect())
}

/// What the command line gives, paths first.
fn given(command: &clap::Command, matches: &ArgMatches) -> Settings {
    let options = command.get_arguments().filter(|argument| !argument.is_positional());
    let setting = |argument| Some((project::key_of(argument)?.into(), raw(argument, matches)?));
    Settings(command.get_positionals().chain(options).filter_map(setting).collect())
}

/// Refuses what clap would explain less well, or let pass.
fn check(
    command: &clap::Command,
    settings: &Settings,
    project: Option<&PathBuf>,
) -> Result<(), Fault> {
    let words = |argument| project::key_of(argument).and_then(|key| settings.get(key));
    if let Some((project, missing)) =
        project.zip(command.get_positionals().find(|it| words(it).is_none()))
    {
        let (project, key) = (project.display(), missing.get_id());
        return Err(Fault::usage(format!(
            "{project} names no {key}; add `{key} = \"FILE\"` to it, or give the file on the \
             command line"
        )));
    }
    let mut paths = command.get_arguments().filter(|it| project::is_path(it)).filter_map(words);
    if settings.get("stop-on-eof").is_some_and(|it| it == ["true"])
        && paths.any(|words| words.iter().any(|it| it == "-"))
    {
        return Err(Fault::usage(
            "--stop-on-eof needs standard input for itself; give files by name",
        ));
    }
    Ok(())
}

/// The key for whose sake `error` asks for another, and that other. clap does not tell which key it
/// is, so each is parsed alone.
fn needy_key<'a>(
    settings: &'a Settings,
    error: &clap::Error,
    parse: impl Fn(&Settings) -> Result<Command, clap::Error>,
) -> Option<(&'a str, String)> {
    let missing = |error: &clap::Error| match error.get(ContextKind::InvalidArg) {
        Some(ContextValue::Strings(options)) => options.clone(),
        _ => Vec::new(),
    };
    settings.0.iter().find_map(|setting| {
        let alone = parse(&Settings(vec![setting.clone()])).err()?;
        let option = missing(&alone).into_iter().find(|it| missing(error).contains(it))?;
        Some((setting.0.as_str(), option.strip_prefix("--")?.split(' ').next()?.to_owned()))
    })
}

/// A command line that gives `settings`, and the options of `matches` that are no keys.
fn line(command: &clap::Command, matches: &ArgMatches, settings: &Settings) -> Vec<OsString> {
    let mut options = vec!["ringspan".into(), command.get_name().into()];
    let mut paths = vec!["--".into()];
    for argument in command.get_arguments() {
        let words = project::key_of(argument)
            .map_or_else(|| raw(argument, matches), |key| settings.get(key).map(<[_]>::to_vec));
        for word in words.unwrap_or_default() {
            match argument.get_long() {
                None => paths.push(word),
                Some(name) if is_flag(argument) => {
                    options.extend((word == "true").then(|| format!("--{name}").into()));
                }
                Some(name) => options.push([format!("--{name}").into(), word].join("=".as_ref())),
            }
        }
    }
    [options, paths].concat()
}
