//! The text that `--save-project` writes.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};
use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::file::Project;
use super::settings::Settings;
use super::{keys, paths, values};
use crate::fault::Fault;

const HEADER: &str = "\
# A job for `ringspan solve --project`. Keys are its options, and paths start from this file.
";

/// A file at `path` that holds `given` over what `earlier` holds, but for the keys in `without`.
/// The comments of the earlier file stay, and so do its tables for other commands.
pub(crate) fn text_to_save(
    path: &Path,
    solve: &Command,
    given: &Settings,
    earlier: Option<&Project>,
    without: &[String],
) -> Result<String, Fault> {
    let refusal = |why| Fault::usage(format!("cannot write {}: {why}", path.display()));
    let mut document = DocumentMut::new();
    if let Some(project) = earlier {
        document = moved(project, path).map_err(refusal)?;
        let without = project.keys_named(without)?;
        let is_dropped = |key: &str| without.contains(&key) || given.rules_out(key, solve);
        drop_keys(document.as_table_mut(), solve, is_dropped);
        if let Some(own) = own_table(&mut document, solve) {
            drop_keys(own, solve, is_dropped);
        }
    }
    for (key, words) in &given.0 {
        let Some((_, argument)) = keys::find(solve, key) else { continue };
        let value = value_of(path, argument, words).map_err(refusal)?;
        let in_own = own_table(&mut document, solve).and_then(|own| slot(own, solve, key));
        if let Some(item) = in_own {
            replace(item, value);
        } else if let Some(item) = slot(document.as_table_mut(), solve, key) {
            replace(item, value);
        } else if document.contains_key(key) {
            // `bound` is the name of both an option and a table.
            document[solve.get_name()][key] = Item::Value(value);
        } else {
            document.insert(key, Item::Value(value));
        }
    }
    Ok(format!("{}{document}", if earlier.is_some() { "" } else { HEADER }))
}

fn value_of(project: &Path, argument: &Arg, words: &[OsString]) -> Result<Value, String> {
    let mut words = words.to_vec();
    for word in words.iter_mut().filter(|_| keys::is_path(argument)) {
        *word = paths::spell(project, Path::new(word)).map_err(|why| why.to_string())?.into();
    }
    Ok(values::toml_of(&values::json_of(argument, &words)?))
}

/// The project's document, with paths that lead to the same files from `path`.
fn moved(project: &Project, path: &Path) -> Result<DocumentMut, String> {
    let mut document = project.document.clone().into_mut();
    let move_item = |name: &str, item: &mut Item| {
        let found = keys::commands(project.program).find_map(|command| keys::find(command, name));
        let Some((_, argument)) = found.filter(|it| keys::is_path(it.1)) else { return Ok(()) };
        let resolve = |word: &String| paths::resolve(&project.path, word.as_ref()).into();
        let words: Vec<_> = values::words_of(argument, item)?.iter().map(resolve).collect();
        replace(item, value_of(path, argument, &words)?);
        Ok::<_, String>(())
    };
    if project.path.parent() == path.parent() {
        return Ok(document);
    }
    for (name, item) in document.iter_mut() {
        let is_commands = project.command_of(&name, item).is_some();
        match item.as_table_like_mut() {
            Some(table) if is_commands => {
                table.iter_mut().try_for_each(|(name, item)| move_item(&name, item))?;
            }
            _ => move_item(&name, item)?,
        }
    }
    Ok(document)
}

fn own_table<'a>(document: &'a mut DocumentMut, solve: &Command) -> Option<&'a mut dyn TableLike> {
    document.get_mut(solve.get_name())?.as_table_like_mut()
}

/// The key of `solve` that an entry gives, unless it is the table of the command `bound`.
fn key_at<'a>(solve: &'a Command, name: &str, item: &Item) -> Option<&'a str> {
    keys::find(solve, name).map(|it| it.0).filter(|&key| key != "bound" || !item.is_table_like())
}

/// The entry for `key`, however it is spelt.
fn slot<'a>(table: &'a mut dyn TableLike, solve: &Command, key: &str) -> Option<&'a mut Item> {
    table.iter_mut().find(|(name, item)| key_at(solve, name, item) == Some(key)).map(|it| it.1)
}

fn drop_keys(table: &mut dyn TableLike, solve: &Command, is_dropped: impl Fn(&str) -> bool) {
    let dropped =
        table.iter().filter(|(name, it)| key_at(solve, name, it).is_some_and(&is_dropped));
    for name in dropped.map(|(name, _)| name.to_owned()).collect::<Vec<_>>() {
        table.remove(&name);
    }
}

/// Keeps the comment behind the old value.
fn replace(item: &mut Item, mut value: Value) {
    if let Some(old) = item.as_value() {
        *value.decor_mut() = old.decor().clone();
    }
    *item = Item::Value(value);
}
