//! Reading a project file, and what it says to each command.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::Command;
use serde_json::Value as Json;
use toml_edit::{Document, Item, TableLike};

use super::settings::Settings;
use super::{keys, paths, values};
use crate::fault::Fault;

/// Far more than any list of options, and soon read where the file is something else.
const MAX_BYTES: usize = 1 << 20;

pub(crate) struct Project<'a> {
    pub(super) program: &'a Command,
    pub(super) path: PathBuf,
    pub(super) document: Document<String>,
}

impl<'a> Project<'a> {
    /// `program` is the whole command, built.
    pub fn open(program: &'a Command, path: &Path) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        (File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)))
            .map_err(|why| {
                let path = path.display();
                Fault::usage(format!("cannot read {path}: {why}; --save-project makes a new one"))
            })?;
        Self::parse(program, path, &bytes)
    }

    /// Checks the syntax and every key, whichever command it is for.
    pub fn parse(program: &'a Command, path: &Path, bytes: &[u8]) -> Result<Self, Fault> {
        let refusal = |why: &str| Fault::usage(format!("{}: {why}", path.display()));
        if bytes.len() > MAX_BYTES {
            return Err(refusal("it has over 1 MiB; a project file holds options, and no data"));
        }
        let text =
            str::from_utf8(bytes).map_err(|_| refusal("it is not UTF-8; save it as that"))?;
        let text = text.trim_start_matches('\u{feff}');
        let document = Document::parse(text.to_owned()).map_err(|error| {
            let (number, line) = line_at(text, error.span());
            let remedy = if line.contains('\\') {
                "write a path with `/`, or in single quotes"
            } else {
                "write each option once, as `capacity = 40` or `input = \"sites.csv\"`"
            };
            let why = error.message().replace('\n', ", ");
            Fault::usage(format!(
                "{}, line {number}: no valid TOML: {why}; {remedy}",
                path.display()
            ))
        })?;
        let project = Self { program, path: path.to_owned(), document };
        project.check_keys()?;
        Ok(project)
    }

    /// What the file gives to `command`, but for the keys in `without`. Keys at the top serve every
    /// command that has them, and the command's own table overrides them.
    pub fn settings(&self, command: &Command, without: &[String]) -> Result<Settings, Fault> {
        let is_solve = command.get_name() == "solve";
        // What `solve` writes, no other command may replace.
        let mut settings = self.read(command, |key| is_solve || key != "output")?;
        if keys::find(command, "design").is_some() && settings.get("design").is_none() {
            settings.0.extend(self.solved_design()?.map(|path| ("design".into(), vec![path])));
        }
        let without = self.keys_named(without)?;
        settings.0.retain(|(key, _)| !without.contains(&key.as_str()));
        Ok(settings)
    }

    /// [`settings`](Self::settings) as a JSON object, without those that yield to `given`.
    pub fn json(&self, command: &Command, given: &Settings) -> Result<String, Fault> {
        let mut settings = self.settings(command, &[])?;
        settings.yield_to(given, command);
        let mut members = serde_json::Map::new();
        for (key, words) in settings.0 {
            let Some((_, argument)) = keys::find(command, &key) else { continue };
            members.insert(key, values::json_of(argument, &words).map_err(Fault::usage)?);
        }
        Ok(Json::Object(members).to_string())
    }

    /// A fault on the line that gives `key` to `command`, if one does.
    pub fn fault_at(&self, command: &Command, key: &str, why: impl Display) -> Option<Fault> {
        let top: &dyn TableLike = self.document.as_table();
        let is_key = |name: &&str| keys::find(command, name).is_some_and(|it| it.0 == key);
        let span = self.table_of(command).into_iter().chain([top]).find_map(|table| {
            table.iter().map(|entry| entry.0).find(is_key).map(|name| span_of(table, name))
        })?;
        Some(self.at(span, why))
    }

    /// The keys that `--without` names.
    pub(super) fn keys_named(&self, names: &[String]) -> Result<Vec<&'a str>, Fault> {
        let commands: Vec<_> = keys::commands(self.program).collect();
        let keys = names.iter().map(|name| keys::find_in(&commands, name));
        keys.collect::<Result<_, _>>().map_err(|why| Fault::usage(format!("--without: {why}")))
    }

    /// The design file among the outputs of `solve`.
    fn solved_design(&self) -> Result<Option<OsString>, Fault> {
        let Some(solve) = self.program.find_subcommand("solve") else { return Ok(None) };
        let Some((_, argument)) = keys::find(solve, "output") else { return Ok(None) };
        let top = self.document.as_table();
        let Some(item) = self.table_of(solve).and_then(|it| it.get("output")).or(top.get("output"))
        else {
            return Ok(None);
        };
        let outputs = values::words_of(argument, item).map_err(|why| self.at(item.span(), why))?;
        let first = |end| outputs.iter().find(|it| it.to_lowercase().ends_with(end));
        let design = first(".json").or_else(|| first(".sol"));
        Ok(design.map(|written| paths::resolve(&self.path, written.as_ref()).into()))
    }

    fn table_of(&self, command: &Command) -> Option<&dyn TableLike> {
        self.document.as_table().get(command.get_name())?.as_table_like()
    }

    fn read(
        &self,
        command: &Command,
        takes_from_top: impl Fn(&str) -> bool,
    ) -> Result<Settings, Fault> {
        let read_table = |table: &dyn TableLike, is_top: bool| {
            let mut settings = Settings::default();
            for (name, item) in table.iter() {
                let Some((key, argument)) = keys::find(command, name) else { continue };
                if is_top && (self.command_of(name, item).is_some() || !takes_from_top(key)) {
                    continue;
                }
                let refusal = |why| self.at(span_of(table, name), format!("{name}: {why}"));
                let words = values::words_of(argument, item).map_err(refusal)?;
                let mut words: Vec<OsString> = words.into_iter().map(Into::into).collect();
                values::json_of(argument, &words).map_err(refusal)?;
                for word in words.iter_mut().filter(|_| keys::is_path(argument)) {
                    *word = paths::resolve(&self.path, Path::new(word)).into();
                }
                settings.0.push((key.to_owned(), words));
            }
            Ok::<_, Fault>(settings)
        };
        let own = self.table_of(command).map(|table| read_table(table, false)).transpose()?;
        Ok(read_table(self.document.as_table(), true)?.under(own.unwrap_or_default(), command))
    }

    /// The command whose table this is, if it is one.
    pub(super) fn command_of(&self, name: &str, item: &Item) -> Option<&'a Command> {
        keys::commands(self.program).find(|it| it.get_name() == name && item.is_table_like())
    }

    fn check_keys(&self) -> Result<(), Fault> {
        let commands: Vec<_> = keys::commands(self.program).collect();
        self.check_table(self.document.as_table(), &commands)
    }

    fn check_table(&self, table: &dyn TableLike, commands: &[&Command]) -> Result<(), Fault> {
        let is_top = commands.len() > 1;
        let mut seen = Vec::new();
        Fault::gather(table.iter().map(|(name, item)| {
            let own = self.command_of(name, item).filter(|_| is_top);
            if let Some((command, table)) = own.zip(item.as_table_like()) {
                return self.check_table(table, &[command]);
            }
            let refusal = |why: String| self.at(span_of(table, name), why);
            let key = keys::find_in(commands, name).map_err(|why| {
                if !is_top || !item.is_table() {
                    return refusal(why);
                }
                let near = keys::nearest(name, commands.iter().map(|it| it.get_name()));
                refusal(format!(
                    "there is no table `{name}`; put options at the top of the file, or in a \
                     command's own table, such as [{near}]"
                ))
            })?;
            if seen.contains(&key) {
                return Err(refusal(format!("`{name}` gives `{key}` a second time; drop one")));
            }
            seen.push(key);
            Ok(())
        }))
    }

    fn at(&self, span: Option<Range<usize>>, why: impl Display) -> Fault {
        let (number, _) = line_at(self.document.raw(), span);
        Fault::usage(format!("{}, line {number}: {why}", self.path.display()))
    }
}

fn span_of(table: &dyn TableLike, name: &str) -> Option<Range<usize>> {
    table.key(name)?.span()
}

/// The line where `span` starts, and its number from 1.
fn line_at(text: &str, span: Option<Range<usize>>) -> (usize, &str) {
    let before = text.bytes().take(span.map_or(0, |span| span.start));
    let index = before.filter(|&byte| byte == b'\n').count();
    (index + 1, text.lines().nth(index).unwrap_or_default())
}
