//! `ringspan compare`.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

use clap::Args;
use ringspan::{Method, Rules, Sweep, Topology};
use ringspan_io::ComparisonOutput;

use crate::args::values::amount;
use crate::args::{EffortArgs, InputArgs, PlanningArgs};
use crate::console;
use crate::fault::Fault;
use crate::progress::Watcher;

/// Each capacity is a run of its own, so a range with more is a slip of the pen.
const MOST_CAPACITIES: f64 = 1000.0;

const EXAMPLES: &str = "\
Examples:
  The price of protection: tree, spoked ring and hub ring side by side:
    ringspan compare sites.csv --capacity 40
  Several methods:
    ringspan compare sites.csv --capacity 40 --method capminspanet,doubled-tree,search
  A range of capacities under each topology, as a plot:
    ringspan compare sites.csv --capacity 20..60:10 --topology all -o costs.svg";

/// Set topologies, methods or capacities side by side
///
/// Every combination of the lists is solved, and the runs share the time limit. With no list of
/// several values and no --topology, the three topologies are compared.
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Compare {
    /// Topologies, with commas between them, or `all`
    #[arg(long, alias = "topologies", value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = topologies)]
    topology: Vec<Several<Topology>>,

    /// Methods, with commas between them, or `all` for all but exact
    #[arg(long, alias = "methods", value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = methods)]
    method: Vec<Several<Method>>,

    /// Capacities such as `10,20,40`, or a range with a step such as `10..40:5`
    #[arg(long, alias = "capacities", value_name = "LIST", value_delimiter = ',')]
    #[arg(value_parser = capacities)]
    capacity: Vec<Several<f64>>,

    /// Write the comparison as .json, or as a plot in .svg; repeatable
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
}

/// What one item of a list stands for.
type Several<T> = Vec<T>;

impl Compare {
    pub fn run(self, started: Instant) -> Result<(), Fault> {
        let source = self.input.source(None);
        let prepare = |path| ComparisonOutput::prepare(path, &source.paths());
        let outputs = self.outputs.iter().map(prepare).collect::<Result<Vec<_>, _>>()?;
        let input = source.read()?;

        let rules = self.planning.over(Rules::default());
        let mut options = self.effort.options(rules, started, Duration::ZERO);
        let mut sweep = Sweep::default();
        sweep.topologies = self.topology.concat();
        // A single value varies nothing, and so leaves the three topologies to be compared.
        match self.method.concat()[..] {
            [only] => options.method = only,
            ref several => sweep.methods = several.to_vec(),
        }
        match self.capacity.concat()[..] {
            [only] => options.rules.capacity = Some(only),
            ref several => sweep.capacities = several.to_vec(),
        }
        let comparison =
            Watcher::new(started).watch(&mut options, self.effort.quiet, |options| {
                ringspan::compare(input.instance(), options, &sweep)
            })?;

        let outcomes = || comparison.rows.iter().filter_map(|row| row.outcome.as_ref());
        let warnings = outcomes().flat_map(|outcome| &outcome.warnings);
        console::warn(warnings.collect::<std::collections::BTreeSet<_>>());
        let mut results: Vec<_> = outputs.iter().map(|file| Ok(file.write(&comparison)?)).collect();
        results.push(if self.json {
            console::print_json(&comparison)
        } else {
            console::print(ringspan_io::comparison_text(&comparison))
        });
        results.extend(outcomes().next().is_none().then(|| Err(Fault::invalid_design())));
        Fault::gather(results)
    }
}

fn topologies(text: &str) -> Result<Several<Topology>, ringspan::Error> {
    one_or_all(text, vec![Topology::Tree, Topology::SpokedRing, Topology::HubRing])
}

fn methods(text: &str) -> Result<Several<Method>, ringspan::Error> {
    one_or_all(text, Method::ALL.iter().copied().filter(|&one| one != Method::Exact).collect())
}

fn one_or_all<T: FromStr>(text: &str, all: Vec<T>) -> Result<Several<T>, T::Err> {
    if text.eq_ignore_ascii_case("all") { Ok(all) } else { Ok(vec![text.parse()?]) }
}

fn capacities(text: &str) -> Result<Several<f64>, &'static str> {
    let Some((first, rest)) = text.split_once("..") else { return Ok(vec![amount(text)?]) };
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let (first, last, step) = (amount(first)?, amount(last)?, amount(step)?);
    let steps = ((last - first) / step + 1e-9).floor();
    if !(0.0..MOST_CAPACITIES).contains(&steps) {
        return Err("give a rising range of at most 1,000 values, such as 10..40:5");
    }
    // Twelve digits drop the noise of binary fractions, so that 0.1 + 0.2 is 0.3.
    let tidy = |value: f64| format!("{value:.11e}").parse().unwrap_or(value);
    Ok((0..=steps as u32).map(|index| tidy(first + f64::from(index) * step)).collect())
}
