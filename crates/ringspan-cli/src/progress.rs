//! Attends a long run: shows a bar on a terminal, and lets a signal stop it.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use ringspan::{Options, Phase, Progress};

use crate::interrupt;

const BAR_STEPS: u64 = 1000;
/// Keeps the clock on the bar moving through phases that report seldom.
const TICK: Duration = Duration::from_millis(200);

/// Does `work` under options that stop it on Ctrl-C or SIGTERM, and that report to a bar as well
/// as to their own callback.
pub(crate) fn watch<T>(
    options: &mut Options,
    started: Instant,
    quiet: bool,
    work: impl FnOnce(&Options) -> T,
) -> T {
    options.stop = Some(interrupt::stop_flag());
    if quiet || !io::stderr().is_terminal() {
        return work(options);
    }
    let bar = new_bar(started);
    let (shown, callback) = (bar.clone(), options.progress.take());
    options.progress = Some(Arc::new(move |progress| {
        callback.iter().for_each(|callback| callback(progress));
        show(&shown, progress);
    }));
    let result = work(options);
    bar.finish_and_clear();
    result
}

fn new_bar(started: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix:9} {bar:20} {elapsed:>4} {wide_msg}");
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
    let cost = progress.cost.map(|cost| format!("cost {cost:.1}  "));
    let bound = progress.lower_bound.map(|bound| format!("bound {bound:.1}  "));
    let figures: String = cost.into_iter().chain(bound).collect();
    bar.set_message(format!("{figures}Ctrl-C keeps the best so far"));
    bar.set_position((progress.done * BAR_STEPS as f64) as u64);
}
