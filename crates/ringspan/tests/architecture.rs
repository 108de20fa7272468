//! Data flows one way: no module imports itself by way of others, and no support is left unsaid.
//!
//! A module counts as importing all its children, so a child may not use what an ancestor defines.
//! Re-exports are followed to the module that defines the item. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type ModulePath = Vec<String>;

/// The code of each module, without comments and tests.
fn read_modules(folder: &Path, path: &ModulePath, modules: &mut BTreeMap<ModulePath, String>) {
    for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let child = [path.clone(), vec![name.clone()]].concat();
        if name == "tests" || name == "testing" {
            continue;
        } else if entry.is_dir() {
            read_modules(&entry, &child, modules);
            continue;
        }
        let text = fs::read_to_string(&entry).unwrap();
        let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: Vec<&str> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        let is_root = name == "mod" || name == "lib";
        let code = code.join("\n").replace("pub(in ", "pub(in_");
        modules.insert(if is_root { path.clone() } else { child }, code);
    }
}

/// The paths that `text` begins with, where `a::{b, c::d}` is two, and the text after them.
fn expand(text: &str) -> (Vec<ModulePath>, &str) {
    let mut text = text.trim_start();
    if text.starts_with('{') {
        let mut paths = Vec::new();
        while !text.starts_with('}') {
            let (more, rest) = expand(&text[1..]);
            paths.extend(more);
            text = &rest[rest.find([',', '}']).unwrap()..];
        }
        return (paths, &text[1..]);
    }
    let (name, rest) = text.split_at(text.find(|it| !is_in_name(it)).unwrap_or(text.len()));
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![Vec::new()], rest), expand);
    let join = |tail| [vec![name.to_owned()], tail].concat();
    (
        tails.into_iter().filter(|_| !name.is_empty() || text.starts_with('*')).map(join).collect(),
        rest,
    )
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The absolute paths in the `code` of `module` that follow `marker` or begin with it.
fn paths_at(module: &ModulePath, code: &str, marker: &str) -> Vec<ModulePath> {
    let starts = code.match_indices(marker).map(|(at, _)| at);
    let starts = starts.filter(|&at| !code[..at].ends_with(|it| is_in_name(it) || it == ':'));
    let skipped = if marker.ends_with(' ') { marker.len() } else { 0 };
    let absolute = |path: ModulePath| {
        path.into_iter().fold(module.clone(), |mut absolute, name| {
            match name.as_str() {
                "crate" => absolute.clear(),
                "super" => drop(absolute.pop()),
                "self" => {}
                _ => absolute.push(name),
            }
            absolute
        })
    };
    starts.flat_map(|at| expand(&code[at + skipped..]).0).map(absolute).collect()
}

/// The module that defines the item at `path`.
fn home(modules: &BTreeMap<ModulePath, String>, path: &[String]) -> ModulePath {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let module = path[..depth].to_vec();
    let imports = paths_at(&module, &modules[&module], "use ");
    let import = imports.iter().find(|it| it.last() == path.get(depth) && **it != path[..=depth]);
    import.map_or(module, |import| home(modules, import))
}

/// Every pair of sibling modules, or of a module and its parent, that lie on a cycle of imports.
fn cycles(modules: &BTreeMap<ModulePath, String>) -> Vec<String> {
    let mut imports: BTreeMap<(ModulePath, ModulePath), String> = BTreeMap::new();
    let mut faults = BTreeSet::new();
    for (module, code) in modules {
        for path in ["crate::", "super::"].iter().flat_map(|it| paths_at(module, code, it)) {
            let target = home(modules, &path);
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            let example = format!("{} uses {}", module.join("::"), path.join("::"));
            if shared < module.len() && shared == target.len() {
                faults.insert(example);
            } else if shared < module.len() {
                let ends = (module[..=shared].to_vec(), target[..=shared].to_vec());
                imports.entry(ends).or_insert(example);
            }
        }
    }
    for ((from, to), example) in &imports {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![to]);
        while let Some(module) = pending.pop() {
            let next = imports.keys().filter(|(tail, _)| tail == module).map(|(_, head)| head);
            pending.extend(next.filter(|&head| reached.insert(head)));
        }
        faults.extend(reached.contains(from).then(|| example.clone()));
    }
    faults.into_iter().collect()
}

fn library() -> BTreeMap<ModulePath, String> {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut modules);
    modules
}

#[test]
fn no_two_modules_import_each_other() {
    let faults = cycles(&library());
    assert!(faults.is_empty(), "these imports lie on a cycle:\n{}", faults.join("\n"));
}

#[test]
fn a_cycle_is_found_through_a_re_export_and_a_parent() {
    let sources = [
        ("", "pub use a::One;"),
        ("a", "use crate::b::{self, inner::Two};"),
        ("b", "struct Own;"),
        ("b inner", "use crate::One; fn two(_: super::Own) {}"),
    ];
    let module = |(path, code): (&str, &str)| {
        (path.split_whitespace().map(str::to_owned).collect(), code.to_owned())
    };
    let found = cycles(&sources.map(module).into());
    assert_eq!(found, ["a uses b", "b::inner uses One", "b::inner uses b::Own"]);
}

/// A wildcard would answer for features that do not exist yet.
#[test]
fn every_declaration_of_support_names_every_feature() {
    let mut declarations = 0;
    for (module, code) in library() {
        for body in code.split("match feature {").skip(1) {
            let mut depth = 1;
            let end = body.find(|letter| {
                depth += i32::from(letter == '{') - i32::from(letter == '}');
                depth == 0
            });
            assert!(!body[..end.unwrap()].contains("_ =>"), "a wildcard in {}", module.join("::"));
            declarations += 1;
        }
    }
    assert!(declarations >= 10, "only {declarations} declarations were found");
}
