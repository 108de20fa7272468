//! `ringspan compare`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use clap::Args;
use ringspan::{Homing, Method, Rules, Sweep, Topology};
use ringspan_io::internal::ComparisonOutput;

use crate::args::values::amount;
use crate::args::{EffortArgs, InputArgs, PlanningArgs, ProjectArgs};
use crate::console;
use crate::fault::Fault;
use crate::progress::WatchArgs;

/// Each capacity is a run of its own, so a range with more is a slip of the pen.
const MAX_CAPACITIES: f64 = 1000.0;

const EXAMPLES: &str = "\
Examples, for your own sites.csv:
  The price of protection: tree, spoked ring and hub ring side by side:
    ringspan compare sites.csv --capacity 40
  The price of surviving the loss of a hub, where there are two or more:
    ringspan compare sites.csv --capacity 40 --homing dual
  The search against every published method for spoked rings:
    ringspan compare sites.csv --capacity 40 --method all
  A range of capacities under each topology, as a plot:
    ringspan compare sites.csv --capacity 20..60:10 --topology all -o costs.svg";

/// Set topologies, homings, methods or capacities side by side
///
/// Every combination of the lists is solved, and the runs share the time limit. With no list of
/// several values and no --topology, the three topologies are compared.
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Compare {
    /// Topologies, with commas between them, or `all`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = topologies)]
    topology: Vec<Several<Topology>>,

    /// Where hub rings end, beside `single`: `dual`, `any`, both with a comma, or `all`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = homings)]
    homing: Vec<Several<Homing>>,

    /// Methods, with commas between them, or `all` for every one that fits, except exact
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = one_or_all::<Method>)]
    method: Vec<OneOrAll<Method>>,

    /// Capacities such as `10,20,40`, or a range with a step such as `10..40:5`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = capacities)]
    capacity: Vec<Several<f64>>,

    /// Write the comparison as .json or .csv, or as a plot in .svg; repeatable
    #[arg(short, long = "output", value_name = "FILE")]
    outputs: Vec<PathBuf>,

    /// Print JSON instead of the table
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    planning: PlanningArgs,

    #[command(flatten)]
    effort: EffortArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    project: ProjectArgs,

    #[command(flatten)]
    watch: WatchArgs,
}

/// What one item of a list stands for.
type Several<T> = Vec<T>;
/// `None` stands for `all`.
type OneOrAll<T> = Option<T>;

impl Compare {
    pub fn run(self, started: Instant) -> Result<(), Fault> {
        let source = self.input.source(None);
        let mut inputs = source.paths();
        inputs.extend(self.planning.catalogue());
        inputs.extend(self.project.project.as_deref());
        let prepare = |path| ComparisonOutput::prepare(path, &inputs);
        let outputs = self.outputs.iter().map(prepare).collect::<Result<Vec<_>, _>>()?;
        let input = source.read()?;

        let rules = self.planning.over(Rules::default(), &input)?;
        let mut options = self.effort.options(rules, started, Duration::ZERO);
        let mut sweep = Sweep::default();
        sweep.topologies = self.topology.concat();
        sweep.homings = self.homing.concat();
        sweep.methods = self.method.iter().flatten().copied().collect();
        sweep.all_methods = self.method.contains(&None);
        sweep.capacities = self.capacity.concat();
        let comparison = self.watch.watch(&mut options, started, |options| {
            ringspan::compare(input.instance(), options, &sweep)
        })?;

        let outcomes = || comparison.rows.iter().filter_map(|row| row.outcome.as_ref());
        let warnings = outcomes().flat_map(|outcome| &outcome.warnings);
        console::warn(warnings.collect::<BTreeSet<_>>());
        if comparison.rows.len() == 1 {
            console::tell("note", "there is one row only; give a list, such as --topology all");
        }
        let mut results: Vec<_> = outputs.iter().map(|file| Ok(file.write(&comparison)?)).collect();
        results.push(if self.json {
            console::print_json(&comparison)
        } else {
            console::print(ringspan_io::internal::comparison_text(&comparison))
        });
        results.extend(outcomes().next().is_none().then(|| Err(Fault::invalid_design())));
        Fault::gather(results)
    }
}

fn topologies(text: &str) -> Result<Several<Topology>, ringspan::Error> {
    let all = || vec![Topology::Tree, Topology::SpokedRing, Topology::HubRing];
    Ok(one_or_all(text)?.map_or_else(all, |one| vec![one]))
}

fn homings(text: &str) -> Result<Several<Homing>, ringspan::Error> {
    Ok(one_or_all(text)?.map_or_else(|| Homing::ALL.to_vec(), |one| vec![one]))
}

fn one_or_all<T: FromStr>(text: &str) -> Result<OneOrAll<T>, T::Err> {
    if text.trim().eq_ignore_ascii_case("all") { Ok(None) } else { text.parse().map(Some) }
}

fn capacities(text: &str) -> Result<Several<f64>, &'static str> {
    let Some((first, rest)) = text.split_once("..") else { return Ok(vec![amount(text)?]) };
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let (first, last, step) = (amount(first)?, amount(last)?, amount(step)?);
    let steps = ((last - first) / step + 1e-9).floor();
    if !(0.0..MAX_CAPACITIES).contains(&steps) {
        return Err("give a rising range of at most 1,000 values, such as 10..40:5");
    }
    // Twelve digits drop the noise of binary fractions, so that 0.1 + 0.2 is 0.3.
    let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
    Ok((0..=steps as u32).map(|index| tidy(first + f64::from(index) * step)).collect())
}
