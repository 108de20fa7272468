//! Measures an `.xls` workbook before the library reads it, as that copies a shared string into
//! every cell that shows it. The records are those of Microsoft's [MS-XLS].

use std::io::{self, Cursor, Read};

const BOUND_SHEET: u16 = 0x0085;
const CONTINUE: u16 = 0x003C;
const SHARED_STRINGS: u16 = 0x00FC;
const SHARED_LABEL: u16 = 0x00FD;

/// About how many bytes of text the cells hold together.
pub(super) fn spelt_out_bytes(file: &[u8]) -> io::Result<usize> {
    let mut container = cfb::CompoundFile::open(Cursor::new(file))?;
    let name = if container.is_stream("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    container.open_stream(name)?.take(file.len() as u64).read_to_end(&mut stream)?;

    let mut table = records(&stream).skip_while(|(kind, _)| *kind != SHARED_STRINGS);
    let first = table.next().and_then(|(_, body)| body.get(8..)).unwrap_or_default();
    let rest = table.take_while(|(kind, _)| *kind == CONTINUE).map(|(_, body)| body);
    let mut strings = Strings { part: first, rest, is_cut_short: false };
    let lengths: Vec<usize> = std::iter::from_fn(|| strings.next_length()).collect();
    if strings.is_cut_short {
        return Err(io::Error::other("a string is cut short"));
    }

    let mut starts: Vec<usize> = records(&stream)
        .filter(|(kind, _)| *kind == BOUND_SHEET)
        .filter_map(|(_, body)| Some(number(body.get(..4)?)))
        .collect();
    starts.sort_unstable();
    let (mut bytes, mut end_of_last) = (0, 0);
    for start in starts {
        if start < end_of_last {
            return Err(io::Error::other("its sheets overlap"));
        }
        end_of_last = start;
        for (kind, body) in sheet_records(stream.get(start..).unwrap_or_default()) {
            end_of_last += 4 + body.len();
            if let (SHARED_LABEL, Some(index)) = (kind, body.get(6..10)) {
                bytes += lengths.get(number(index)).unwrap_or(&0);
            }
        }
    }
    Ok(bytes)
}

fn number(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |high, &byte| high << 8 | usize::from(byte))
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (header, rest) = stream.split_at_checked(4)?;
        let body;
        (body, stream) = rest.split_at_checked(number(&header[2..]))?;
        Some((number(&header[..2]) as u16, body))
    })
}

/// The records of the sheet that starts the stream, with those of the charts within it.
fn sheet_records(stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    const BEGIN: u16 = 0x0809;
    const END: u16 = 0x000A;
    let mut depth = 0;
    records(stream).take_while(move |(kind, _)| {
        depth += i64::from(*kind == BEGIN) - i64::from(*kind == END);
        *kind != END || depth > 0
    })
}

/// The table of shared strings, which goes on from record to record.
struct Strings<'a, Rest> {
    part: &'a [u8],
    rest: Rest,
    /// Whether a record ends within the counts that start a string, which the format forbids.
    is_cut_short: bool,
}

impl<'a, Rest: Iterator<Item = &'a [u8]>> Strings<'a, Rest> {
    /// Passes a string, and returns its number of letters.
    fn next_length(&mut self) -> Option<usize> {
        let (length, flags) = (self.number(2)?, self.number(1)?);
        self.is_cut_short |= self.part.len() < (flags & 8) / 4 + (flags & 4);
        let runs = if flags & 8 == 0 { 0 } else { self.number(2)? };
        let phonetic = if flags & 4 == 0 { 0 } else { self.number(4)? };
        let (mut left, mut width) = (length, 1 + (flags & 1));
        while left * width > self.part.len() {
            left -= self.part.len() / width;
            // Each record says anew whether its letters take one byte or two.
            self.part = &[];
            width = 1 + (self.number(1)? & 1);
        }
        self.part = &self.part[left * width..];
        (0..4 * runs + phonetic).try_for_each(|_| self.number(1).map(drop))?;
        Some(length)
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).try_fold(0, |low, at| {
            while self.part.is_empty() {
                self.part = self.rest.next()?;
            }
            Some(low | usize::from(*self.part.split_off_first()?) << (8 * at))
        })
    }
}
