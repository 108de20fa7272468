//! The dBASE table that holds a shapefile's attributes.

use std::ops::Range;

use super::code_page::{CodePage, whole_letters};
use crate::ReadOptions;
use crate::read::json::Json;
use crate::read::table::names::{self, SiteFields};

/// The header, and each field's description after it, take so many bytes.
const BLOCK: usize = 32;
/// A longer name is cut to so many bytes.
const NAME_BYTES: usize = 10;

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    within_record: Range<usize>,
}

pub(super) struct Dbf<'a> {
    fields: Vec<Field<'a>>,
    pub records: Vec<&'a [u8]>,
    /// The header's code for the encoding.
    pub driver: u8,
}

/// Without the padding, which is spaces or zeros.
fn unpadded(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
}

impl<'a> Dbf<'a> {
    /// The error is the cause.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, &'static str> {
        const CUT: &str = "its .dbf is cut short";
        const DAMAGED: &str = "its .dbf is no dBASE table";
        let header: &[u8; BLOCK] = bytes.first_chunk().ok_or(CUT)?;
        let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let blocks = bytes.get(BLOCK..start).ok_or(DAMAGED)?.as_chunks::<BLOCK>().0;
        // A record starts with the mark of deletion.
        let (mut fields, mut end) = (Vec::new(), 1);
        for block in blocks.iter().take_while(|block| block[0] != b'\r') {
            let within_record = end..end + usize::from(block[16]);
            if within_record.is_empty() {
                return Err(DAMAGED);
            }
            end = within_record.end;
            fields.push(Field { name: unpadded(&block[..11]), kind: block[11], within_record });
        }
        if end > width {
            return Err(DAMAGED);
        }
        let body = count.checked_mul(width).and_then(|size| bytes[start..].get(..size));
        Ok(Self { fields, records: body.ok_or(CUT)?.chunks(width).collect(), driver: header[29] })
    }

    pub fn is_deleted(record: &[u8]) -> bool {
        record.starts_with(b"*")
    }

    /// A line for each name and text that is not ASCII.
    pub fn sample(&self) -> Vec<u8> {
        let names = self.fields.iter().map(|field| (field.name, NAME_BYTES));
        let texts = self.records.iter().filter(|it| !it.is_ascii() && !Self::is_deleted(it));
        let texts = texts.flat_map(|record| {
            let fields = self.fields.iter().filter(|field| field.kind == b'C');
            fields.map(|it| (unpadded(&record[it.within_record.clone()]), it.within_record.len()))
        });
        let mut sample = Vec::new();
        for (text, room) in names.chain(texts).filter(|(text, _)| !text.is_ascii()) {
            // After ASCII alone, the last byte is as likely a whole letter of a code page.
            let whole = Some(whole_letters(text)).filter(|it| text.len() >= room && !it.is_ascii());
            sample.extend(whole.unwrap_or(text));
            sample.push(b'\n');
        }
        sample
    }

    /// The fields' names. One that was cut from a name which the options give, or from a usual
    /// one, is whole again.
    pub fn names(&self, page: CodePage, options: &ReadOptions) -> Vec<String> {
        const USUAL: [&str; 5] =
            ["shared_risk", "reverse_cost", "station_name", "location_id", "location_name"];
        let of_ducts =
            [names::dig_price(options), names::risk(options), names::duct_length(options)];
        let asked = SiteFields::new(options).all().into_iter().chain(names::duct_ends(options));
        let given: Vec<_> = asked.chain(of_ducts).filter_map(|field| field.given).collect();
        let name = |field: &Field| {
            let own = page.decode(field.name);
            let lower = own.to_lowercase();
            // Names that were cut to the same are numbered, and nothing tells which was which.
            let stem = field.name.get(..NAME_BYTES - 2).filter(|_| field.name.len() >= NAME_BYTES);
            let is_alone =
                |stem| self.fields.iter().filter(|it| it.name.starts_with(stem)).count() == 1;
            let is_cut = stem.is_some_and(is_alone);
            let mut known = given.iter().chain(&USUAL).filter(|_| is_cut);
            known.find(|it| it.to_lowercase().starts_with(&lower)).map_or(own, |&it| it.to_owned())
        };
        self.fields.iter().map(name).collect()
    }

    pub fn values(&self, record: &[u8], page: CodePage) -> impl Iterator<Item = Json> {
        let value =
            move |field: &Field| value(field.kind, &record[field.within_record.clone()], page);
        self.fields.iter().map(value)
    }
}

fn value(kind: u8, bytes: &[u8], page: CodePage) -> Json {
    if let (b'I', Ok(binary)) = (kind, bytes.try_into()) {
        return Json::Number(i32::from_le_bytes(binary).into());
    }
    let text = page.decode(unpadded(bytes));
    match kind {
        _ if text.is_empty() => Json::Null,
        b'C' => Json::Text(text),
        b'N' | b'F' if text.starts_with('*') => Json::Null,
        b'N' | b'F' => {
            // An id of many digits would lose some as a float.
            let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
            let float = || text.replace(',', ".").parse().ok().filter(|_| !is_whole);
            let number = text.parse::<i64>().ok().map(Into::into);
            let number = number.or_else(|| serde_json::Number::from_f64(float()?));
            number.map_or(Json::Text(text), Json::Number)
        }
        b'L' if text != "?" => Json::Bool(text.starts_with(['T', 't', 'Y', 'y'])),
        b'D' if text.len() == 8 && text.is_ascii() && text != "00000000" => {
            Json::Text(format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]))
        }
        // A memo's text is in a file of its own, which GIS programs do not write.
        _ => Json::Null,
    }
}
