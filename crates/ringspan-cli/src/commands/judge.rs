//! `ringspan verify` and `ringspan failures`, which both judge a design from a file.

use std::path::{Path, PathBuf};

use clap::Args;
use ringspan::Design;
use ringspan_io::Input;
use ringspan_io::internal::FailuresOutput;

use crate::args::values::count;
use crate::args::{InputArgs, ProjectArgs, RuleArgs};
use crate::console;
use crate::fault::Fault;

const VERIFY_EXAMPLES: &str = "\
Examples, for your own sites.csv and the plan.json that solve wrote:
  Under the rules and input options that the design records:
    ringspan verify sites.csv plan.json
  Would it still hold with a smaller capacity?
    ringspan verify sites.csv plan.json --capacity 30
  What would it cost at these prices?
    ringspan verify sites.csv plan.json --cables cables.csv --dig-price 45
  The design that a project file had solve write:
    ringspan verify --project job.toml
  An instance and its solution from CVRPLIB, as hub rings:
    ringspan verify X-n101-k25.vrp X-n101-k25.sol";

const FAILURES_EXAMPLES: &str = "\
Examples, for your own sites.csv and the plan.json that solve wrote:
  ringspan failures sites.csv plan.json
  ringspan failures sites.csv plan.json --json > failures.json
  ringspan failures --project job.toml -o failures.geojson";

/// Say whether a design is valid and what it costs, and name every broken rule
#[derive(Args, Debug)]
#[command(after_help = VERIFY_EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Verify {
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    case: Case,
}

/// List who is cut off by each single failure, worst first
#[derive(Args, Debug)]
#[command(after_help = FAILURES_EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Failures {
    /// Print every failure as JSON, the harmless ones too
    #[arg(long)]
    json: bool,

    /// Write a map of the failures that cut off a site, as .geojson
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The most rows in the table
    #[arg(long, value_name = "N", value_parser = count::<usize>, default_value_t = 30)]
    top: usize,

    /// List every failure that cuts off a site
    #[arg(long, conflicts_with = "top")]
    all: bool,

    #[command(flatten)]
    case: Case,
}

#[derive(Args, Debug)]
struct Case {
    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    input: InputArgs,

    /// A design file, whose rules and input options hold unless given anew; or a CVRPLIB .sol,
    /// which holds hub rings unless --topology says otherwise
    #[arg(help_heading = None)]
    design: PathBuf,

    #[command(flatten)]
    project: ProjectArgs,
}

impl Case {
    /// Also checks `output`, which may be none of the files that are read.
    fn read(
        &self,
        output: Option<&Path>,
    ) -> Result<(Input, Design, Option<FailuresOutput>), Fault> {
        let file = self.input.read_design(&self.design)?;
        let source = self.input.source(Some(&file));
        let mut inputs = source.paths();
        inputs.push(&self.design);
        inputs.extend(self.rules.catalogue().into_iter().chain(self.project.project.as_deref()));
        let output = output.map(|path| FailuresOutput::prepare(path, &inputs)).transpose()?;
        let input = source.read()?;
        let rules = self.rules.over_judged(file.rules(), &input)?;
        let mut design = ringspan_io::internal::design_for(file, &input, &rules)?;
        design.unit = input.instance().unit().map(str::to_owned).or(design.unit);
        Ok((input, design, output))
    }
}

impl Verify {
    pub fn run(self) -> Result<(), Fault> {
        let (input, design, _) = self.case.read(None)?;
        let verdict = ringspan::verify(input.instance(), &design)?;
        if self.json {
            console::print_json(&verdict)?;
        } else {
            console::print(ringspan_io::internal::verdict_text(&design, &verdict))?;
        }
        if verdict.valid { Ok(()) } else { Err(Fault::invalid_design()) }
    }
}

impl Failures {
    pub fn run(self) -> Result<(), Fault> {
        let (input, design, output) = self.case.read(self.output.as_deref())?;
        let failures = ringspan::failures(input.instance(), &design)?;
        if let Some(output) = output {
            output.write(&input, &design, &failures)?;
        }
        if self.json {
            return console::print_json(&failures);
        }
        let most_rows = if self.all { usize::MAX } else { self.top };
        console::print(ringspan_io::internal::failures_text(&failures, most_rows))
    }
}
