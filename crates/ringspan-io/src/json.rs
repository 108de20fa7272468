//! JSON laid out for people and for `diff`: a line for each field at the top, and one for each
//! object in a list.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes `value` as JSON in the layout of the design file, with a final line break.
///
/// # Errors
///
/// Those of `sink`.
pub fn write_json(value: &impl Serialize, sink: &mut dyn Write) -> io::Result<()> {
    // JSON comes in tiny pieces, which are far cheaper to hand to a buffer of known type.
    let mut buffer = io::BufWriter::with_capacity(1 << 18, sink);
    value.serialize(&mut Serializer::with_formatter(&mut buffer, Layout::default()))?;
    buffer.write_all(b"\n")?;
    buffer.flush()
}

#[derive(Default)]
struct Layout {
    /// The lists and objects that have begun and not ended, outermost first.
    open: Vec<Open>,
}

#[derive(Clone, Copy, PartialEq)]
enum Open {
    Object,
    EmptyObject,
    List,
    ListOfObjects,
}

impl Layout {
    fn new_line<W: Write + ?Sized>(&self, sink: &mut W) -> io::Result<()> {
        sink.write_all(b"\n  ")?;
        let mut lists = self.open.iter().filter(|&&open| open == Open::ListOfObjects);
        lists.try_for_each(|_| sink.write_all(b"  "))
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, sink: &mut W) -> io::Result<()> {
        self.open.push(Open::List);
        sink.write_all(b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(
        &mut self,
        sink: &mut W,
        first: bool,
    ) -> io::Result<()> {
        match self.open.last() {
            _ if first => Ok(()),
            Some(Open::ListOfObjects) => sink.write_all(b","),
            _ => sink.write_all(b", "),
        }
    }

    fn end_array<W: Write + ?Sized>(&mut self, sink: &mut W) -> io::Result<()> {
        if self.open.pop() == Some(Open::ListOfObjects) {
            self.new_line(sink)?;
        }
        sink.write_all(b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, sink: &mut W) -> io::Result<()> {
        if let Some(list @ (Open::List | Open::ListOfObjects)) = self.open.last_mut() {
            *list = Open::ListOfObjects;
            self.new_line(sink)?;
        }
        self.open.push(Open::EmptyObject);
        sink.write_all(b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, sink: &mut W, first: bool) -> io::Result<()> {
        if first {
            self.open.pop();
            self.open.push(Open::Object);
        } else {
            sink.write_all(b",")?;
        }
        if self.open.len() == 1 { self.new_line(sink) } else { sink.write_all(b" ") }
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, sink: &mut W) -> io::Result<()> {
        sink.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, sink: &mut W) -> io::Result<()> {
        match self.open.pop() {
            Some(Open::EmptyObject) => sink.write_all(b"}"),
            _ if self.open.is_empty() => sink.write_all(b"\n}"),
            _ => sink.write_all(b" }"),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    #[test]
    fn objects_in_lists_get_a_line_each_and_the_text_reads_back() {
        let value = json!({
            "empty": {},
            "groups": [{ "links": [{ "to": "a\"" }, { "to": "b" }], "sites": ["a\"", "b"] }],
            "none": [],
        });
        let mut text = Vec::new();
        super::write_json(&value, &mut text).unwrap();
        let expected = r#"{
  "empty": {},
  "groups": [
    { "links": [
      { "to": "a\"" },
      { "to": "b" }
    ], "sites": ["a\"", "b"] }
  ],
  "none": []
}
"#;
        assert_eq!(String::from_utf8_lossy(&text), expected);
        assert_eq!(serde_json::from_slice::<Value>(&text).unwrap(), value);
    }
}
