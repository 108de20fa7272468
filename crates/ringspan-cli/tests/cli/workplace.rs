//! A folder of its own for each test, and the binary run in it.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// One ring of 30 + 40 + 50 at the end of a spoke of 400.
pub const TRIANGLE: &str =
    "id,x,y,demand,role\nexchange,0,0,0,hub\na,400,0,2,\nb,430,0,3,\nc,430,40,4,\n";

/// Enough for a handful of sites, and the same on every run.
pub const BRIEFLY: &str = "--iterations 200 --threads 1 --bound quick";

pub struct Workplace(TempDir);

impl Workplace {
    /// Holds [`TRIANGLE`] as `sites.csv`.
    pub fn new() -> Self {
        let place = Self(TempDir::new().unwrap());
        place.write("sites.csv", TRIANGLE);
        place
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every name in the folder, hidden ones too.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ringspan"));
        command.current_dir(self.0.path()).args(line.split_whitespace());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    /// Solves briefly, and expects a design.
    #[track_caller]
    pub fn solve(&self, arguments: &str) -> Ran {
        self.run(&format!("solve {arguments} {BRIEFLY}")).ends(0)
    }

    /// Runs a script in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        let mut command = Command::new("sh");
        command.current_dir(self.0.path()).args(["-c", script, env!("CARGO_BIN_EXE_ringspan")]);
        command.output().unwrap().into()
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:?}");
        self
    }

    /// Standard output holds these words, however they are spaced or folded.
    #[track_caller]
    pub fn prints(self, words: &str) -> Self {
        let unfolded = self.out.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(unfolded.contains(words), "no `{words}` in\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn complains(self, words: &str) -> Self {
        assert!(self.err.contains(words), "no `{words}` in\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
