//! `ringspan generate`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use ringspan::{Family, GenerateOptions, Instance};
use ringspan_io::internal::{Destination, InstanceFormat};

use crate::args::InputArgs;
use crate::args::values::{Choice, amount, count};
use crate::console;
use crate::fault::Fault;

const EXAMPLES: &str = "\
Examples:
  ringspan generate clustered --sites 100 --seed 7 --max-demand 5 -o towns.csv
  ringspan generate weak-mst --sites 200 | ringspan solve - --capacity 10
  ringspan generate reduction towns.csv -o reduced.vrp";

/// Make a seeded instance, or the paper's reduction of a given one
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
#[command(disable_help_subcommand = true, allow_negative_numbers = true)]
pub(crate) struct Generate {
    /// How the sites lie
    ///
    /// weak-mst and weak-spoke are the paper's families on which that lower bound is weak.
    #[arg(value_parser = Choice(Family::ALL, Family::name), default_value_t)]
    family: Family,

    /// The number of sites
    #[arg(long, value_name = "N", value_parser = count::<usize>, default_value_t = 100)]
    sites: usize,

    /// The number of hubs
    #[arg(long, value_name = "N", value_parser = count::<usize>, default_value_t = 1)]
    hubs: usize,

    /// Demands are whole numbers from 1 to this
    #[arg(long, value_name = "D", value_parser = count::<u32>, default_value_t = 1)]
    max_demand: u32,

    /// The capacity to state in a .vrp file
    #[arg(long, value_name = "K", value_parser = amount)]
    capacity: Option<f64>,

    /// Equal options give equal instances, on any machine
    #[arg(long, value_name = "N", value_parser = count::<u64>, default_value_t = 0)]
    seed: u64,

    /// Write .csv, or .vrp whose distances are rounded [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(subcommand)]
    derived: Option<Derived>,
}

#[derive(Subcommand, Debug)]
enum Derived {
    /// The instance that the reduction of the paper's Theorem 3.1 makes from INPUT
    Reduction {
        /// Write this .vrp file [default: the same on standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,

        #[command(flatten)]
        input: Box<InputArgs>,
    },
}

impl Generate {
    pub fn run(self) -> Result<(), Fault> {
        if let Some(Derived::Reduction { output, input }) = &self.derived {
            let source = input.source(None);
            let target = Target::prepare(output.as_deref(), &source.paths(), InstanceFormat::Vrp)?;
            return target.write(&ringspan::reduction(source.read()?.instance())?);
        }
        let target = Target::prepare(self.output.as_deref(), &[], InstanceFormat::Csv)?;
        let mut options = GenerateOptions::default();
        (options.family, options.sites, options.hubs) = (self.family, self.sites, self.hubs);
        (options.max_demand, options.capacity) = (self.max_demand, self.capacity);
        options.seed = self.seed;
        if self.capacity.is_some() && target.format == InstanceFormat::Csv {
            console::warn(["a table holds no capacity; give --capacity to solve, or write .vrp"]);
        }
        target.write(&ringspan::generate(&options)?)
    }
}

struct Target {
    /// `None` for standard output.
    file: Option<Destination>,
    format: InstanceFormat,
}

impl Target {
    fn prepare(
        path: Option<&Path>,
        inputs: &[&Path],
        usual: InstanceFormat,
    ) -> Result<Self, Fault> {
        Ok(Self {
            file: path.map(|path| Destination::prepare(path, inputs)).transpose()?,
            format: path.map_or(Ok(usual), InstanceFormat::of)?,
        })
    }

    fn write(&self, instance: &Instance) -> Result<(), Fault> {
        self.format.check(instance)?;
        match &self.file {
            Some(file) => Ok(file.write(|sink| self.format.write(instance, sink))?),
            None => console::print_with(|sink| self.format.write(instance, sink)),
        }
    }
}
