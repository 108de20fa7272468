//! What can go wrong with a file.

use std::fmt::Display;

/// Why a file was not read or written. Every message names the place, the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content or an option makes no sense.
    #[error("{0}")]
    Input(String),
    /// The system refused to read or write.
    #[error("{action}: {source}")]
    #[non_exhaustive]
    Io {
        /// What was tried, such as "cannot read sites.csv".
        action: String,
        /// The system's reason.
        source: std::io::Error,
    },
    /// The solver library refused.
    #[error(transparent)]
    Core(#[from] ringspan::Error),
}

impl Error {
    /// A fault of a whole file.
    pub(crate) fn in_file(file: &str, message: impl Display) -> Self {
        Self::Input(format!("{file}: {message}"))
    }

    /// A fault in one line of a file, counted from 1.
    pub(crate) fn at_line(file: &str, line: usize, message: impl Display) -> Self {
        Self::Input(format!("{file}, line {line}: {message}"))
    }

    /// An option that would do nothing shows that the user expects another kind of file.
    pub(crate) fn idle_option(file: &str, kind: &str, option: &str) -> Self {
        Self::in_file(
            file,
            format!("it is read as {kind}, to which {option} does not apply; drop it"),
        )
    }

    pub(crate) fn io(action: impl Into<String>, source: std::io::Error) -> Self {
        Self::Io { action: action.into(), source }
    }
}

/// Gathers the faults of one file, so that the user can mend them all in one go.
#[derive(Default)]
pub(crate) struct Faults {
    shown: Vec<String>,
    count: usize,
}

impl Faults {
    /// About a screenful.
    const SHOWN: usize = 20;

    /// `describe` gives "place: cause; remedy", and is called only for a fault that is shown.
    pub fn add(&mut self, describe: impl FnOnce() -> String) {
        self.count += 1;
        if self.shown.len() < Self::SHOWN {
            self.shown.push(describe());
        }
    }

    pub fn any(&self) -> bool {
        self.count > 0
    }

    pub fn into_result(self, file: &str) -> Result<(), Error> {
        let list = self.shown.join("\n  ");
        let message = match self.count {
            0 => return Ok(()),
            1 => format!("{file}, {list}"),
            count @ ..=Self::SHOWN => format!("{file} has {count} faults:\n  {list}"),
            count => format!("{file} has {count} faults, of which the first are:\n  {list}"),
        };
        Err(Error::Input(message))
    }
}

/// A user's text for a message: in backticks, short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let printable = |letter: char| if letter.is_control() { '·' } else { letter };
    let start: String = text.chars().take(SHOWN).map(printable).collect();
    let more = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{start}{more}`")
}

/// Quotes the first few names for a message, and counts the rest.
pub(crate) fn quoted_list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 20;
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
