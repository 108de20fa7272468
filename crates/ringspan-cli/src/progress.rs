//! Attends a long run: shows how it is going, and lets it be stopped.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use ringspan::{Options, Phase, Progress};

use crate::interrupt;

const BAR_STEPS: u64 = 1000;
/// Keeps the clock on the bar moving through phases that report seldom, and spaces lines of JSON.
const TICK: Duration = Duration::from_millis(200);

#[derive(Args, Debug)]
#[command(next_help_heading = "For other programs")]
pub(crate) struct WatchArgs {
    /// Show no progress on the terminal
    #[arg(long, short)]
    quiet: bool,

    /// Report progress on standard error, as a JSON object on each line
    ///
    /// Each has `seconds`, `phase`, the share of it `done`, `cost` and `lower_bound`.
    #[arg(long)]
    progress_json: bool,

    /// Stop as on Ctrl-C once standard input is closed, which needs no signal
    #[arg(long)]
    stop_on_eof: bool,
}

impl WatchArgs {
    /// Does `work` under options that stop it when the user asks, and that report to the user as
    /// well as to their own callback.
    pub fn watch<T>(
        &self,
        options: &mut Options,
        started: Instant,
        work: impl FnOnce(&Options) -> T,
    ) -> T {
        options.stop = Some(interrupt::stop_flag(self.stop_on_eof));
        let has_end = has_planned_end(options);
        if self.progress_json {
            let last = Mutex::default();
            listen(options, move |progress| print_json(progress, has_end, started, &last));
        }
        if self.quiet || self.progress_json || !io::stderr().is_terminal() {
            return work(options);
        }
        let bar = new_bar(started, has_end);
        let shown = bar.clone();
        listen(options, move |progress| show(&shown, progress));
        let result = work(options);
        bar.finish_and_clear();
        result
    }
}

/// Without one, no share of the run can be called done.
fn has_planned_end(options: &Options) -> bool {
    let is_limited = options.time_limit.is_some() || options.iterations.is_some();
    is_limited || !(options.until_stopped || options.until_gap.is_some())
}

fn listen(options: &mut Options, listener: impl Fn(&Progress) + Send + Sync + 'static) {
    let earlier = options.progress.take();
    options.progress = Some(Arc::new(move |progress| {
        earlier.iter().for_each(|earlier| earlier(progress));
        listener(progress);
    }));
}

/// `last` has the time and the phase of the last line.
fn print_json(
    progress: &Progress,
    has_end: bool,
    started: Instant,
    last: &Mutex<Option<(Duration, Phase)>>,
) {
    let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
    let now = started.elapsed();
    if last.is_some_and(|(then, phase)| phase == progress.phase && now < then + TICK) {
        return;
    }
    *last = Some((now, progress.phase));
    let line = serde_json::json!({
        "seconds": now.as_millis() as f64 / 1000.0,
        "phase": progress.phase.name(),
        "done": has_end.then_some(progress.done),
        "cost": progress.cost,
        "lower_bound": progress.lower_bound,
    });
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

fn new_bar(started: Instant, has_end: bool) -> ProgressBar {
    let gauge = if has_end { "{bar:20}" } else { "{spinner}" };
    let style =
        ProgressStyle::with_template(&format!("{{prefix:9}} {gauge} {{elapsed:>4}} {{wide_msg}}"));
    let bar = ProgressBar::new(BAR_STEPS)
        .with_style(style.expect("the template is well-formed"))
        .with_prefix("building")
        .with_elapsed(started.elapsed());
    bar.enable_steady_tick(TICK);
    bar
}

fn show(bar: &ProgressBar, progress: &Progress) {
    bar.set_prefix(match progress.phase {
        Phase::Construct => "building",
        Phase::Search => "improving",
        Phase::Bound => "bounding",
        _ => "proving",
    });
    let figures = match (progress.cost, progress.lower_bound) {
        (Some(cost), Some(bound)) if cost > 0.0 => {
            let gap = (1e4 * (cost - bound).max(0.0) / cost).ceil() / 100.0;
            format!("cost {cost:.1}  gap {gap:.2}%  ")
        }
        (Some(cost), _) => format!("cost {cost:.1}  "),
        (None, Some(bound)) => format!("bound {bound:.1}  "),
        (None, None) => String::new(),
    };
    bar.set_message(format!("{figures}Ctrl-C keeps the best so far"));
    bar.set_position((progress.done * BAR_STEPS as f64) as u64);
}
