//! Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::fault::Fault;

/// A reader that has stopped reading, such as `head`, has what it wanted: that is no error.
pub(crate) fn print_with(fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
    let mut sink = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match fill(&mut sink).and_then(|()| sink.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Fault::usage(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn print(text: impl Display) -> Result<(), Fault> {
    print_with(|sink| write!(sink, "{text}"))
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<(), Fault> {
    print_with(|sink| ringspan_io::internal::write_json(value, sink))
}

pub(crate) fn warn<T: Display>(warnings: impl IntoIterator<Item = T>) {
    warnings.into_iter().for_each(|warning| tell("warning", warning));
}

/// Messages quote users' files, whose control characters must not reach a terminal.
pub(crate) fn tell(kind: &str, message: impl Display) {
    let is_unsafe = |character: char| character.is_control() && character != '\n';
    let message = message.to_string().replace(is_unsafe, "\u{fffd}");
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}
