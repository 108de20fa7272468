//! Feeds each parser damaged files: it may refuse them, but not panic or hoard memory.
//!
//! A changed file that draws a new kind of answer is kept and changed further. `scripts/fuzz` is the
//! long version, guided by coverage.

use std::collections::HashSet;
use std::panic::catch_unwind;

use crate::memory::peak_megabytes;
use crate::parsers::{Answer, Parser, parsers};

const INPUTS_A_PARSER: usize = 400;

/// No file of a few kilobytes may take more.
const MAX_MEGABYTES: f64 = 400.0;

/// SplitMix64, so that a seed means the same everywhere.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % limit.max(1) as u64) as usize
    }

    /// A stretch of `bytes`: a few of them, a word or number, or a line.
    fn stretch(&mut self, bytes: &[u8]) -> std::ops::Range<usize> {
        let at = self.below(bytes.len());
        let is_edge: fn(&u8) -> bool = match self.below(4) {
            0 => return at..(at + self.below(24)).min(bytes.len()),
            1 => |byte| *byte == b'\n',
            _ => |byte| !byte.is_ascii_alphanumeric() && !b"._-".contains(byte),
        };
        let start = bytes[..at].iter().rposition(is_edge).map_or(0, |edge| edge + 1);
        start..bytes[at..].iter().position(is_edge).map_or(bytes.len(), |edge| at + edge)
    }
}

fn mutate(bytes: &mut Vec<u8>, donor: &[u8], random: &mut Random) {
    const LONGEST: usize = 8192;
    const AWKWARD: &str = "0|-1|1|2|90|180|-0.0|1e15|1e308|1e-320|NaN|inf|1,234|16384|999999999|4294967295|\
        4294967296|9223372036854775807|-9223372036854775808|18446744073709551615|null|[]|{}|\"\"|\"|,|;|\t| |\n|\r|\
        [|]|(|)|<|>|&|#|°|é|İ|𝄞|\u{301}|\u{feff}|\0|hub|h|a";
    let target = random.stretch(bytes);
    let replacement = match random.below(12) {
        0 => Vec::new(),
        1 => bytes[target.clone()].repeat(2 + random.below(3)),
        2 => bytes[target.clone()]
            .iter()
            .map(|byte| byte ^ u8::from(random.below(4) == 0) << random.below(8))
            .collect(),
        3 => return bytes.truncate(target.end),
        4..=7 => donor[random.stretch(donor)].to_vec(),
        _ => AWKWARD.split('|').nth(random.below(AWKWARD.split('|').count())).unwrap().into(),
    };
    let end = if random.below(5) == 0 { target.start } else { target.end };
    bytes.splice(target.start..end, replacement);
    bytes.truncate(LONGEST);
}

/// The answer's own words, without the numbers and quotations that the input put there.
fn kind_of(answer: &Answer) -> String {
    let (Ok(text) | Err(text)) = answer;
    let mut lines: Vec<String> = text
        .lines()
        .map(|line| {
            line.split(['`', '"'])
                .step_by(2)
                .flat_map(str::chars)
                .filter(char::is_ascii_lowercase)
                .collect()
        })
        .collect();
    lines.dedup();
    lines.truncate(3);
    lines.concat()
}

/// The first failure, if any.
fn fuzz((name, parse, seeds): (&str, Parser, Vec<Vec<u8>>)) -> Option<String> {
    if let Some(why) = seeds.iter().find_map(|seed| parse(seed).err()) {
        return Some(format!("{name}: a seed is refused: {why}"));
    }
    let (mut random, mut kinds, mut kept) = (Random(1), HashSet::new(), seeds.clone());
    for _ in 0..INPUTS_A_PARSER {
        let pool = if random.below(2) == 0 { &seeds } else { &kept };
        let mut bytes = pool[random.below(pool.len())].clone();
        // Mostly one change, so that enough inputs get past the first checks.
        for _ in 0..=random.below(6).saturating_sub(3) {
            mutate(&mut bytes, &seeds[random.below(seeds.len())], &mut random);
        }
        let (answer, megabytes) = peak_megabytes(|| catch_unwind(|| parse(&bytes)));
        let Some(answer) = answer.ok().filter(|_| megabytes <= MAX_MEGABYTES) else {
            return Some(format!(
                "{name} failed in {megabytes} MB on b\"{}\"",
                bytes.escape_ascii()
            ));
        };
        if kinds.insert(kind_of(&answer)) {
            kept.push(bytes);
        }
    }
    None
}

#[test]
fn no_parser_panics_or_hoards_memory() {
    let failures: Vec<String> = parsers().into_iter().filter_map(fuzz).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
