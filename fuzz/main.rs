//! A libFuzzer target for the parser that `FUZZ_PARSER` names. `scripts/fuzz` builds and runs it.
//!
//! With `FUZZ_SEEDS` set it only writes each parser's seeds into a folder of that parser's name there.

#![no_main]

#[path = "../crates/ringspan-io/tests/reading/binary_workbooks.rs"]
mod binary_workbooks;
#[path = "../crates/ringspan-io/tests/reading/layer_files.rs"]
mod layer_files;
#[path = "../crates/ringspan-io/tests/reading/parsers.rs"]
mod parsers;
#[path = "../crates/ringspan-io/tests/reading/seeds.rs"]
mod seeds;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../crates/ringspan-io/tests/reading/support.rs"]
mod support;

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs, process};

use parsers::{Parser, parsers};

static CHOSEN: LazyLock<Parser> = LazyLock::new(|| {
    let chosen = env::var("FUZZ_PARSER").expect("FUZZ_PARSER is set");
    parsers().into_iter().find(|(name, ..)| *name == chosen).expect("FUZZ_PARSER names a parser").1
});

fn write_seeds(corpora: &Path) -> std::io::Result<()> {
    for (name, _, seeds) in parsers() {
        fs::create_dir_all(corpora.join(name))?;
        for (number, seed) in seeds.iter().enumerate() {
            fs::write(corpora.join(name).join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(
    init: {
        if let Some(corpora) = env::var_os("FUZZ_SEEDS") {
            write_seeds(Path::new(&corpora)).expect("the seeds can be written");
            process::exit(0);
        }
    },
    |bytes: &[u8]| {
        let _ = CHOSEN(bytes);
    }
);
