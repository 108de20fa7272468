//! Walks through XML without building a tree. Entities that a document declares are not expanded.

use std::borrow::Cow;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::limits::MAX_NESTING;
use super::source::line_at;
use crate::Error;

/// One step of a walk. Names have no namespace prefix.
pub(crate) enum Step<'a> {
    Open(Element<'a>),
    /// A piece of text; one element's text may come in several.
    Text(&'a str),
    Close(&'a str),
}

pub(crate) struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// The value of the first attribute of this name, under any prefix.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        self.attributes(name).next()
    }

    /// The values of the attributes of this name, under all prefixes.
    pub fn attributes(&self, name: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let mut all = self.0.attributes();
        all.with_checks(false);
        let named = all
            .map_while(Result::ok)
            .filter(move |found| found.key.local_name().into_inner() == name);
        named.map(|found| found.normalized_value(XmlVersion::Implicit1_0).unwrap_or(found.value))
    }
}

/// Calls `visit` for each step. Its error is "cause; remedy", to which file and line are added.
pub(crate) fn walk(
    file: &str,
    text: &str,
    mut visit: impl FnMut(Step) -> Result<(), String>,
) -> Result<(), Error> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let fault =
        |offset: u64, why: String| Error::at_line(file, line_at(text, offset as usize), why);
    let broken =
        |why: &dyn std::fmt::Display| format!("the XML is broken ({why}); export the file again");
    let mut depth = 0;
    loop {
        let event =
            reader.read_event().map_err(|why| fault(reader.error_position(), broken(&why)))?;
        let visited = match &event {
            Event::Start(_) if depth == MAX_NESTING => {
                Err(format!("elements nest deeper than the limit of {MAX_NESTING}; flatten them"))
            }
            Event::Start(start) => {
                depth += 1;
                visit(Step::Open(Element(start)))
            }
            Event::End(end) => {
                depth = depth.saturating_sub(1);
                visit(Step::Close(end.local_name().into_inner()))
            }
            Event::Text(text) => visit(Step::Text(text)),
            Event::CData(text) => visit(Step::Text(text)),
            Event::GeneralRef(name) => {
                match (name.resolve_char_ref(), resolve_predefined_entity(name)) {
                    (Ok(Some(letter)), _) => visit(Step::Text(letter.encode_utf8(&mut [0; 4]))),
                    (_, Some(text)) => visit(Step::Text(text)),
                    _ => visit(Step::Text(&format!("&{};", &**name))),
                }
            }
            Event::Eof if depth > 0 => Err(broken(&"it ends too early")),
            Event::Eof => return Ok(()),
            _ => Ok(()),
        };
        visited.map_err(|why| fault(reader.buffer_position(), why))?;
    }
}
