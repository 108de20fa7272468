//! What can be seen of a running solve: a bar on a terminal, and the trace of its costs.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ringspan::{Options, Phase, Progress};

use crate::interrupt;

const BAR_STEPS: u64 = 1000;
/// Keeps the clock on the bar moving through phases that report seldom.
const TICK: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(crate) struct Watcher {
    started: Instant,
    /// Seconds since the process began and the cost reached by then, for each improvement.
    trace: Arc<Mutex<Vec<(f64, f64)>>>,
}

impl Watcher {
    pub fn new(started: Instant) -> Self {
        Self { started, trace: Arc::default() }
    }

    /// Does `work` under options that report here, and that stop it on Ctrl-C or SIGTERM.
    pub fn watch<T>(
        &self,
        options: &mut Options,
        quiet: bool,
        work: impl FnOnce(&Options) -> T,
    ) -> T {
        let bar = (!quiet && io::stderr().is_terminal()).then(|| self.bar());
        let (watcher, shown) = (self.clone(), bar.clone());
        options.stop = Some(interrupt::stop_flag());
        options.progress = Some(Arc::new(move |progress| {
            progress.cost.into_iter().for_each(|cost| watcher.record(cost));
            shown.iter().for_each(|bar| show(bar, progress));
        }));
        let result = work(options);
        bar.iter().for_each(ProgressBar::finish_and_clear);
        result
    }

    /// Adds `cost` to the trace if it is the lowest yet.
    pub fn record(&self, cost: f64) {
        let mut trace = self.trace();
        if trace.last().is_none_or(|&(_, best)| cost < best) {
            trace.push((self.started.elapsed().as_secs_f64(), cost));
        }
    }

    pub fn write_trace(&self, sink: &mut dyn Write) -> io::Result<()> {
        writeln!(sink, "seconds,cost")?;
        self.trace().iter().try_for_each(|(seconds, cost)| writeln!(sink, "{seconds:.4},{cost}"))
    }

    fn trace(&self) -> MutexGuard<'_, Vec<(f64, f64)>> {
        self.trace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn bar(&self) -> ProgressBar {
        let style = ProgressStyle::with_template("{prefix:9} {bar:20} {elapsed:>4} {wide_msg}");
        let bar = ProgressBar::new(BAR_STEPS)
            .with_style(style.expect("the template is well-formed"))
            .with_prefix("building")
            .with_elapsed(self.started.elapsed());
        bar.enable_steady_tick(TICK);
        bar
    }
}

fn show(bar: &ProgressBar, progress: &Progress) {
    bar.set_prefix(match progress.phase {
        Phase::Construct => "building",
        Phase::Search => "improving",
        Phase::Bound => "bounding",
        _ => "proving",
    });
    let cost = progress.cost.map(|cost| format!("cost {cost:.1}  "));
    let bound = progress.lower_bound.map(|bound| format!("bound {bound:.1}  "));
    let figures: String = cost.into_iter().chain(bound).collect();
    bar.set_message(format!("{figures}Ctrl-C keeps the best so far"));
    bar.set_position((progress.done * BAR_STEPS as f64) as u64);
}
