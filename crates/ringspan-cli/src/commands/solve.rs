//! `ringspan solve`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::Args;
use ringspan::{Design, Method};
use ringspan_io::internal::{Destination, NANOS_TO_WRITE_JSON, OutputDetails};
use ringspan_io::{DesignFile, Input, Output};

use crate::args::values::{Choice, percent};
use crate::args::{EffortArgs, InputArgs, ProjectArgs, RuleArgs};
use crate::console;
use crate::fault::Fault;
use crate::progress::WatchArgs;
use crate::trace::Trace;

/// For each place, the time to print the summary and to give back the memory.
const NANOS_TO_END: u64 = 200;

const EXAMPLES: &str = "\
Examples, for your own sites.csv:
  Spoked rings for a table with a hub, as a design file and a map:
    ringspan solve sites.csv --capacity 40 -o plan.json -o plan.html
  Rings through a hub at a coordinate, in ten seconds:
    ringspan solve sites.csv --hub-at 52.9,-0.3 --capacity 40 --topology hub-ring --time-limit 10
  For the least money, along streets, with cables from a catalogue:
    ringspan solve sites.csv --ducts streets.geojson --cables cables.csv --dig-price 45
  Once the table has new sites, add them to the network that is built:
    ringspan solve sites.csv --start plan.json --keep -o grown.json
  Keep a job's options in a file, and run it again until it is proved within 2% of the cheapest:
    ringspan solve sites.csv --capacity 40 -o plan.json --save-project job.toml
    ringspan solve --project job.toml --until-gap 2";

/// Design a network, verify it, and prove how far it can be from the cheapest
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Solve {
    /// Write the design; repeatable, and the extension picks the format
    ///
    /// .json is the design file and .sol a CVRPLIB solution; .html and .svg are maps; .gpkg, .shp,
    /// .shp.zip, .geojson and .kml are for GIS; .csv and .xlsx are schedules. A file is written
    /// whole or not at all.
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,

    /// Print the design file instead of the summary
    #[arg(long, help_heading = "For other programs")]
    json: bool,

    /// How the design is made
    ///
    /// search improves on the published method with the best guarantee; exact proves the optimum,
    /// or stops at the time limit; the others are the published methods themselves.
    #[arg(long, value_parser = Choice(Method::ALL, Method::name), default_value_t)]
    #[arg(help_heading = "Effort")]
    method: Method,

    /// End once it is proved that no design saves more than this, such as 2 or 2%
    ///
    /// Without --time-limit or --iterations, the run goes on until then or until Ctrl-C. The bound
    /// may never come that close.
    #[arg(long, value_name = "PERCENT", value_parser = percent, help_heading = "Effort")]
    until_gap: Option<f64>,

    /// Go on improving until Ctrl-C, and then write the best design
    #[arg(long, conflicts_with_all = ["time_limit", "iterations"], help_heading = "Effort")]
    until_stopped: bool,

    /// Begin from an earlier design, whose rules and input options hold unless given anew
    ///
    /// Sites are matched by id. `none` lifts a limit or a price that the design records, as in
    /// `--max-sites none`.
    #[arg(long, value_name = "DESIGN", help_heading = "Growing a network")]
    start: Option<PathBuf>,

    /// Hold the sites of --start in their groups and order
    #[arg(long, requires = "start", help_heading = "Growing a network")]
    keep: bool,

    /// Write `seconds,cost` for each improvement, as CSV
    #[arg(long, value_name = "FILE", help_heading = "For other programs")]
    trace: Option<PathBuf>,

    /// Write the input and options of this run as a project file, before the search starts
    ///
    /// With --project, that file's other keys and its comments are kept. The two may be one file.
    #[arg(long, value_name = "FILE", help_heading = "Project file")]
    save_project: Option<PathBuf>,

    /// What `save_project` is to hold.
    #[arg(skip)]
    pub project_text: String,

    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    effort: EffortArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    project: ProjectArgs,

    #[command(flatten)]
    watch: WatchArgs,
}

impl Solve {
    pub fn run(self, started: Instant) -> Result<(), Fault> {
        let earlier = self.start.as_deref().map(|path| self.input.read_design(path)).transpose()?;
        let source = self.input.source(earlier.as_ref());
        let mut inputs = source.paths();
        inputs.extend(self.start.as_deref().into_iter().chain(self.rules.catalogue()));
        let project_file = self.prepare_project(&inputs)?;
        inputs.extend(self.project.project.as_deref());
        let (outputs, trace_file) = self.prepare_outputs(&inputs, project_file.as_ref())?;

        let input = source.read()?;
        let recorded = earlier.as_ref().map(DesignFile::rules).unwrap_or_default();
        let rules = self.rules.over(recorded, &input)?;
        outputs.iter().try_for_each(|output| output.check(&input, &rules))?;
        let start = earlier.map(|file| file.into_start(input.instance(), &rules)).transpose()?;
        if let Some(file) = project_file {
            file.write(|sink| sink.write_all(self.project_text.as_bytes()))?;
        }

        let mut options = self.effort.options(rules, started, self.time_to_end(&input, &outputs));
        (options.method, options.start, options.keep) = (self.method, start, self.keep);
        options.until_gap = self.until_gap.map(|percent| percent / 100.0);
        options.until_stopped = self.until_stopped;
        let trace = Arc::new(Trace::new(started));
        let recorder = Arc::clone(&trace);
        options.progress = Some(Arc::new(move |progress| {
            progress.cost.into_iter().for_each(|cost| recorder.record(cost));
        }));
        let design = self
            .watch
            .watch(&mut options, started, |options| ringspan::solve(input.instance(), options))?;
        trace.record(design.cost);
        console::warn(&design.warnings);
        if options.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            console::tell("note", "interrupted; this is the best design so far");
        }

        // A search may have taken hours, so one file that fails must not cost the others.
        let mut results: Vec<_> =
            outputs.iter().map(|output| Ok(output.write(&input, &design)?)).collect();
        results.extend(trace_file.map(|file| Ok(file.write(|sink| trace.write(sink))?)));
        results.push(self.print(&input, &design));
        // Freeing millions of ids one by one would take a visible share of the time limit.
        std::mem::forget((input, design));
        Fault::gather(results)
    }

    /// Any name will do for a new project file, but no file of another kind is replaced by one.
    fn prepare_project(&self, inputs: &[&Path]) -> Result<Option<Destination>, Fault> {
        let Some(path) = &self.save_project else { return Ok(None) };
        let destination = Destination::prepare(path, inputs)?;
        let is_project = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"))
            || self.project.project.as_ref() == Some(path);
        if !is_project && path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
            return Err(Fault::usage(format!(
                "--save-project would replace {}; give a name that ends in .toml",
                path.display()
            )));
        }
        Ok(Some(destination))
    }

    fn prepare_outputs(
        &self,
        inputs: &[&Path],
        project_file: Option<&Destination>,
    ) -> Result<(Vec<Output>, Option<Destination>), Fault> {
        let outputs = self.outputs.iter().map(|path| Output::prepare(path, inputs));
        let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
        let trace =
            self.trace.as_ref().map(|path| Destination::prepare(path, inputs)).transpose()?;
        let all: Vec<&Destination> =
            outputs.iter().map(Output::destination).chain(&trace).chain(project_file).collect();
        for (index, one) in all.iter().enumerate() {
            if let Some(other) = all[..index].iter().find(|other| other.coincides_with(one)) {
                return Err(Fault::usage(format!(
                    "{} and {} are the same file; give each output a name of its own",
                    other.path().display(),
                    one.path().display()
                )));
            }
            let covers = |output: &&Output| {
                !output.destination().coincides_with(one)
                    && output.companions().iter().any(|it| it.coincides_with(one))
            };
            if let Some(output) = outputs.iter().find(covers) {
                return Err(Fault::usage(format!(
                    "{} is among the files that go with {}; give it another name",
                    one.path().display(),
                    output.destination().path().display()
                )));
            }
        }
        Ok((outputs, trace))
    }

    fn time_to_end(&self, input: &Input, outputs: &[Output]) -> Duration {
        let each = NANOS_TO_END + if self.json { NANOS_TO_WRITE_JSON } else { 0 };
        let ending = Duration::from_nanos(each * input.instance().places().len() as u64);
        ending + outputs.iter().map(|output| output.time_to_write(input)).sum()
    }

    fn print(&self, input: &Input, design: &Design) -> Result<(), Fault> {
        if self.json {
            console::print_with(|sink| ringspan_io::internal::write_design(input, design, sink))
        } else {
            console::print(ringspan_io::summary(input, design))
        }
    }
}
