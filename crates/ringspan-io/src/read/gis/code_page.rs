//! The encoding of a shapefile's attributes.

use encoding_rs::{Encoding, UTF_8};
use yore::code_pages as dos;

use crate::error::quoted;
use crate::input::Remarks;
use crate::read::encoding;
use crate::read::source::Source;
use crate::{Error, ReadOptions};

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    /// Those of DOS, which dBASE used and browsers never did.
    Dos(&'static dyn yore::CodePage),
}

impl CodePage {
    /// From `--encoding`, the `.cpg`, the header's language `driver` or else the `sample`, which
    /// holds a line for each text that is not ASCII.
    pub fn settle(
        sample: &Source,
        cpg: Option<&str>,
        driver: u8,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let given = options.encoding.as_deref();
        let given = given.map(|it| Self::named(it).ok_or_else(|| encoding::unknown(it)));
        let (given, declared) = (given.transpose()?, cpg.and_then(Self::named));
        let is_utf8 = |page: &Self| matches!(page, Self::Web(it) if *it == UTF_8);
        // Programs leave the driver at its default, and --encoding may speak of another file.
        let may_be_utf8 = declared.map_or(given.is_none(), |page| is_utf8(&page));
        if sample.bytes.is_empty() || may_be_utf8 && str::from_utf8(&sample.bytes).is_ok() {
            return Ok(Self::Web(UTF_8));
        }
        if let Some(label) = cpg.filter(|_| declared.or(given).is_none()) {
            let (file, label) = (&sample.name, quoted(label));
            remarks.warn(format!("{file}: the encoding {label} of its .cpg is unknown"));
        }
        let fits = |page: &Self| !page.decode(&sample.bytes).contains(char::REPLACEMENT_CHARACTER);
        if given.is_some_and(|page| !fits(&page)) && !declared.is_some_and(|page| fits(&page)) {
            let message =
                "its attributes are not in the encoding that --encoding names; name another";
            return Err(Error::in_file(&sample.name, message));
        }
        let stated = [given, declared, Self::of_driver(driver)].into_iter().flatten().find(fits);
        Ok(stated.unwrap_or_else(|| Self::Web(encoding::guess_code_page(sample, remarks))))
    }

    /// Such as `UTF-8`, `1252`, `ANSI 1251`, `OEM 850` or `88591`.
    fn named(label: &str) -> Option<Self> {
        let lower = label.trim().to_ascii_lowercase();
        let prefixes = ["ansi", "oem", "cp", "ibm", "windows", "iso"];
        let bare = prefixes.iter().fold(lower.as_str(), |it, prefix| it.trim_start_matches(prefix));
        let digits = bare.replace([' ', '-', '_'], "");
        match digits.strip_prefix("8859") {
            Some(part) => encoding::encoding_named(&format!("iso-8859-{part}")).map(Self::Web),
            None => digits.parse().ok().and_then(Self::numbered),
        }
        .or_else(|| encoding::encoding_named(label).map(Self::Web))
    }

    /// By Microsoft's number.
    fn numbered(number: u32) -> Option<Self> {
        let label = match number {
            437 => return Some(Self::Dos(&dos::CP437)),
            737 => return Some(Self::Dos(&dos::CP737)),
            850 => return Some(Self::Dos(&dos::CP850)),
            852 => return Some(Self::Dos(&dos::CP852)),
            857 => return Some(Self::Dos(&dos::CP857)),
            860 => return Some(Self::Dos(&dos::CP860)),
            861 => return Some(Self::Dos(&dos::CP861)),
            863 => return Some(Self::Dos(&dos::CP863)),
            865 => return Some(Self::Dos(&dos::CP865)),
            866 => "ibm866".into(),
            932 => "shift_jis".into(),
            936 => "gbk".into(),
            949 => "euc-kr".into(),
            950 => "big5".into(),
            10_000 => "macintosh".into(),
            20_866 => "koi8-r".into(),
            28_591..=28_605 => format!("iso-8859-{}", number - 28_590),
            65_001 => "utf-8".into(),
            _ => format!("windows-{number}"),
        };
        encoding::encoding_named(&label).map(Self::Web)
    }

    fn of_driver(driver: u8) -> Option<Self> {
        let pages: [(u32, &[u8]); 22] = [
            (437, &[0x01, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B]),
            (737, &[0x6A, 0x86]),
            (850, &[0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37]),
            (852, &[0x1F, 0x22, 0x23, 0x40, 0x64, 0x87]),
            (857, &[0x6B, 0x88]),
            (860, &[0x24]),
            (861, &[0x67]),
            (863, &[0x1C, 0x6C]),
            (865, &[0x08, 0x17, 0x66]),
            (866, &[0x26, 0x65]),
            (874, &[0x50, 0x7C]),
            (932, &[0x13, 0x7B]),
            (936, &[0x4D, 0x7A]),
            (949, &[0x4E, 0x79]),
            (950, &[0x4F, 0x78]),
            (1250, &[0xC8]),
            (1251, &[0xC9]),
            (1252, &[0x03, 0x57, 0x58, 0x59]),
            (1253, &[0xCB]),
            (1254, &[0xCA]),
            (1257, &[0xCC]),
            (10_000, &[0x04]),
        ];
        Self::numbered(pages.iter().find(|(_, drivers)| drivers.contains(&driver))?.0)
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(page) if page == UTF_8 => {
                String::from_utf8_lossy(whole_letters(bytes)).into()
            }
            Self::Web(page) => page.decode_without_bom_handling(bytes).0.into(),
            Self::Dos(page) => page.decode_lossy(bytes).into(),
        }
    }
}

/// Without the start of a UTF-8 letter that the field's end has cut through.
pub(super) fn whole_letters(bytes: &[u8]) -> &[u8] {
    match str::from_utf8(bytes) {
        Err(fault) if fault.error_len().is_none() => &bytes[..fault.valid_up_to()],
        _ => bytes,
    }
}
