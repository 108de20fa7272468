//! Paths in a project file, which are relative to its folder.

use std::io;
use std::path::{Component, Path, PathBuf};

/// Standard input, and the word that lifts a file that a design records.
fn is_no_file(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str().eq_ignore_ascii_case("none")
}

/// Where `written`, in the file `project`, leads from the working directory.
pub(super) fn resolve(project: &Path, written: &Path) -> PathBuf {
    match project.parent() {
        Some(folder) if !is_no_file(written) => folder.join(written),
        _ => written.to_owned(),
    }
}

/// How the file `project` spells `path`: with `/`, and relative unless the two share no folder.
pub(super) fn spell(project: &Path, path: &Path) -> io::Result<PathBuf> {
    if is_no_file(path) {
        return Ok(path.to_owned());
    }
    let (project, path) = (std::path::absolute(project)?, std::path::absolute(path)?);
    let (Some(from), Some(to), Some(name)) = (project.parent(), path.parent(), path.file_name())
    else {
        return Ok(path);
    };
    let real = |folder: &Path| folder.canonicalize().unwrap_or_else(|_| tidy(folder));
    // Beyond a symbolic link, `..` does not lead back.
    let as_written = way(&tidy(from), &tidy(to)).filter(|way| real(&from.join(way)) == real(to));
    let Some(way) = as_written.or_else(|| way(&real(from), &real(to))) else { return Ok(path) };
    let relative = way.join(name);
    let parts: Vec<_> = relative.iter().collect();
    let spelt = PathBuf::from(parts.join("/".as_ref()));
    Ok(if is_no_file(&spelt) { Path::new("./").join(spelt) } else { spelt })
}

/// Without `..`.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// From one folder to another, unless that leads through the root.
fn way(from: &Path, to: &Path) -> Option<PathBuf> {
    let (steps, common) = from.ancestors().enumerate().find(|(_, it)| to.starts_with(it))?;
    let up: PathBuf = std::iter::repeat_n(Component::ParentDir, steps).collect();
    (steps == 0 || common.parent().is_some()).then_some(up.join(to.strip_prefix(common).ok()?))
}
