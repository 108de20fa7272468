//! Which encoding a file is in.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::source::{Source, line_at};
use crate::Error;
use crate::error::quoted;
use crate::input::Remarks;

/// A byte-order mark wins over `label`, which is the user's word, and that over any guess.
pub(super) fn decode<'a>(
    source: &'a Source,
    label: Option<&str>,
    remarks: &mut Remarks,
) -> Result<Cow<'a, str>, Error> {
    let named = label.map(|label| encoding_named(label).ok_or_else(|| unknown(label)));
    let (named, bytes) = (named.transpose()?, &source.bytes[..]);
    if let Some(text) = decode_utf32(bytes) {
        return Ok(text.into());
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked.or(named).or_else(|| unmarked_utf16(bytes));
    let encoding = match known.or_else(|| declared_in_xml(bytes)) {
        Some(encoding) => encoding,
        None => match std::str::from_utf8(bytes) {
            Ok(text) => return Ok(text.into()),
            Err(_) if is_mostly_utf8(bytes) => UTF_8,
            Err(_) => guess_code_page(source, remarks),
        },
    };
    let (text, _, damaged) = encoding.decode(bytes);
    if damaged {
        let line = line_at(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
        let message = format!(
            "this is not valid {}; save the file as UTF-8, or name its encoding with --encoding",
            encoding.name()
        );
        return Err(Error::at_line(&source.name, line, message));
    }
    Ok(text)
}

pub(super) fn guess_code_page(source: &Source, remarks: &mut Remarks) -> &'static Encoding {
    /// The detector is slow, and this many bytes of lines with accents settle it.
    const SAMPLE: usize = 1 << 16;
    let lines = source.bytes.split_inclusive(|&byte| byte == b'\n');
    let sample: Vec<u8> =
        lines.filter(|line| !line.is_ascii()).flatten().copied().take(SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE);
    let mut encoding = detector.guess(None, Utf8Detection::Deny);
    // A degree sign before a digit also spells a letter in some two-byte encodings.
    if sample.iter().all(|&byte| byte.is_ascii() || matches!(byte, 0xB0 | 0xBA | 0xA0)) {
        encoding = WINDOWS_1252;
    }
    let text = encoding.decode(&sample).0;
    let mut words = text.split(|letter: char| letter.is_ascii() && !letter.is_alphanumeric());
    remarks.warn(format!(
        "{} is not UTF-8, and was read as {}; if {} is misspelt, name the encoding with \
         --encoding",
        source.name,
        encoding.name(),
        quoted(words.find(|word| !word.is_ascii()).unwrap_or_default())
    ));
    encoding
}

pub(super) fn unknown(label: &str) -> Error {
    Error::Input(format!(
        "--encoding {} is unknown; give a name such as utf-8, utf-16le or windows-1252",
        quoted(label)
    ))
}

pub(super) fn encoding_named(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_ascii_lowercase().replace("-sig", "");
    let spellings = [label.clone(), label.replace(['-', '_'], ""), label.replace('_', "-")];
    spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// Tells UTF-8 with a stray byte from a code page, whose accents seldom spell valid UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid > invalid
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    let number = match units.first()? {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    units.iter().map(|&unit| char::from_u32(number(unit))).collect()
}

/// Our files are mostly digits, which in UTF-16 have a zero for every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let mostly = |zero: usize| {
        let is_ascii = |pair: &&[u8; 2]| pair[zero] == 0 && (9..127).contains(&pair[1 - zero]);
        2 * pairs.iter().filter(is_ascii).count() > pairs.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|found| found.1)
}

/// A declaration of UTF-8 or UTF-16 is often left over from before an editor saved the file anew.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    let encoding = encoding_named(label)?;
    (encoding.output_encoding() != UTF_8 && std::str::from_utf8(bytes).is_err()).then_some(encoding)
}
