//! Feeds each parser damaged files: it may refuse them, but not panic or hoard memory.
//!
//! A changed file that draws a new kind of answer is kept and changed further. docs/limits.md tells
//! how to run this for longer.

use std::collections::HashSet;
use std::panic::catch_unwind;
use std::time::{Duration, Instant};

use ringspan_io::{DesignFile, read_bytes};

use crate::memory::peak_megabytes;
use crate::seeds::*;
use crate::support::{load, ods, options, xlsx};

/// Inputs for each parser in an ordinary test run.
const QUICK_INPUTS: usize = 400;

/// No file of a few kilobytes may take more.
const MOST_MEGABYTES: f64 = 400.0;

/// What was said of an input that was accepted, or why it was refused.
type Answer = Result<String, String>;
type Parser = fn(&[u8]) -> Answer;

fn parsers() -> Vec<(&'static str, Parser, Vec<Vec<u8>>)> {
    let parser = |name, parse: Parser, seeds: &[&str]| {
        (name, parse, seeds.iter().map(|seed| seed.as_bytes().to_vec()).collect())
    };
    let with_hub: Parser = |bytes| sites(bytes, r#""hubs": ["h"]"#, None);
    let plain: Parser = |bytes| sites(bytes, "", None);
    let ducts: Parser = |bytes| sites(SITES.as_bytes(), r#""ducts": "ducts""#, Some(bytes));
    vec![
        parser("csv", plain, &[CSV, DEGREES, WKT, PAIRS]),
        parser("matrix", with_hub, &[MATRIX]),
        parser("tsplib", plain, &[CVRP, TSP]),
        parser("orlib", |bytes| sites(bytes, r#""instance": "cm3r2""#, None), &[ORLIB]),
        parser("geojson", plain, &[GEOJSON, RECORDS]),
        parser("kml", plain, &[KML]),
        parser("ods", |bytes| sites(&ods(bytes), "", None), &[ODS]),
        parser("xlsx", |bytes| sites(&xlsx(bytes), "", None), &[XLSX]),
        ("zip", plain, vec![xlsx(XLSX.as_bytes())]),
        parser(
            "crs",
            crs,
            &[
                "EPSG:3067",
                "+proj=utm +zone=35 +ellps=GRS80 +units=m",
                r#"PROJCS["a",AUTHORITY["EPSG","3857"]]"#,
            ],
        ),
        parser("duct-table", ducts, &[DUCT_TABLE]),
        parser("duct-lines", ducts, &[DUCT_LINES]),
        parser("osm", ducts, &[OSM]),
        ("osm-pbf", ducts, vec![osm_pbf()]),
        parser("graphml", with_hub, &[GRAPHML]),
        parser("gml", with_hub, &[GML]),
        parser("node-link", with_hub, &[NODE_LINK]),
        parser("sndlib", with_hub, &[SNDLIB]),
        parser("design", design, &[DESIGN]),
        parser("sol", design, &[SOL]),
    ]
}

fn sites(bytes: &[u8], members: &str, ducts: Option<&[u8]>) -> Answer {
    let mut options = options(members);
    options.ducts_content = ducts.map(<[u8]>::to_vec);
    let input = read_bytes("file", bytes, &options).map_err(|fault| fault.to_string())?;
    let instance = input.instance();
    for (index, place) in instance.places().iter().enumerate().take(100) {
        let cost = instance.cost(0, index);
        assert!(cost >= 0.0 && cost == instance.cost(index, 0), "a cost of {cost}");
        let lon_lat = place.position.and_then(|position| input.lon_lat(position));
        assert!(lon_lat.is_none_or(|[lon, lat]| lon.abs() <= 360.0 && lat.abs() <= 90.0));
    }
    Ok([input.notes(), input.warnings()].concat().concat())
}

fn crs(bytes: &[u8]) -> Answer {
    let name = serde_json::to_string(&String::from_utf8_lossy(bytes)).unwrap();
    sites(b"x,y,role\n385000,6672000,hub\n385900,6672100,", &format!(r#""crs": {name}"#), None)
}

fn design(bytes: &[u8]) -> Answer {
    let input = load(SITES, "");
    let judge = || -> Result<_, ringspan_io::Error> {
        let file = DesignFile::parse("design", &String::from_utf8_lossy(bytes))?;
        let mut rules = file.rules();
        rules.capacity = rules.capacity.or(Some(2.0));
        Ok(ringspan::verify(input.instance(), &file.into_design(input.instance(), &rules)?)?)
    };
    judge().map(|verdict| format!("{:?}", verdict.violations)).map_err(|fault| fault.to_string())
}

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

/// Runs until `is_done` says so of the number of inputs, and returns the first failure.
fn fuzz(
    name: &str,
    parse: Parser,
    seeds: Vec<Vec<u8>>,
    seed: u64,
    is_done: &dyn Fn(usize) -> bool,
) -> Option<String> {
    if let Some(why) = seeds.iter().find_map(|seed| parse(seed).err()) {
        return Some(format!("{name}: a seed is refused: {why}"));
    }
    let (mut random, mut kinds) = (Random(seed), HashSet::new());
    let (mut kept, mut count, mut accepted, mut slowest) = (seeds.clone(), 0, 0, Duration::ZERO);
    while !is_done(count) {
        let pool = if random.below(2) == 0 { &seeds } else { &kept };
        let mut bytes = pool[random.below(pool.len())].clone();
        // Mostly one change, so that enough inputs get past the first checks.
        for _ in 0..=random.below(6).saturating_sub(3) {
            mutate(&mut bytes, &seeds[random.below(seeds.len())], &mut random);
        }
        let start = Instant::now();
        let (answer, megabytes) = peak_megabytes(|| catch_unwind(|| parse(&bytes)));
        slowest = slowest.max(start.elapsed());
        let answer = match answer {
            Ok(answer) if megabytes <= MOST_MEGABYTES => answer,
            _ => {
                return Some(format!(
                    "{name} failed in {megabytes} MB on b\"{}\"",
                    bytes.escape_ascii()
                ));
            }
        };
        (count, accepted) = (count + 1, accepted + usize::from(answer.is_ok()));
        if kinds.insert(kind_of(&answer)) {
            kept.push(bytes);
        }
    }
    println!(
        "{name}: {count} inputs, {accepted} accepted, {} kinds of answer, slowest {slowest:.1?}",
        kinds.len()
    );
    None
}

#[test]
fn no_parser_panics_or_hoards_memory() {
    let setting = |name| std::env::var(name).ok();
    let number = |name| setting(name).map(|value| value.parse::<u64>().expect(name));
    let (seconds, only) = (number("FUZZ_SECONDS").map(Duration::from_secs), setting("FUZZ_PARSER"));
    let mut chosen = parsers();
    chosen.retain(|(name, ..)| only.as_ref().is_none_or(|only| only == name));
    assert!(!chosen.is_empty(), "FUZZ_PARSER names no parser");
    let failure_of = |(name, parse, seeds)| {
        let start = Instant::now();
        let is_done =
            |count| seconds.map_or(count >= QUICK_INPUTS, |seconds| start.elapsed() >= seconds);
        fuzz(name, parse, seeds, number("FUZZ_SEED").unwrap_or(1), &is_done)
    };
    let failures: Vec<String> = chosen.into_iter().filter_map(failure_of).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
