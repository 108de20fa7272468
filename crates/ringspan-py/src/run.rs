//! Long runs: without the GIL, yet open to Ctrl-C and reporting to a callback.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;
use ringspan::{BoundEffort, Homing, Method, Options, Progress, Sweep, Topology};
use ringspan_io::internal::{self, ComparisonOutput};
use serde::Deserialize;

use crate::convert::{Keywords, Raised, Result, borrowed, decode, json};
use crate::design::{Design, DesignFile};
use crate::input::Input;
use crate::threads::{detached, pool};

/// How often signals and progress are looked at: soon enough for a person, and seldom enough to
/// leave the GIL to other threads.
const TICK: Duration = Duration::from_millis(50);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request<'py> {
    rules: Keywords,
    effort: Keywords,
    start: Option<Bound<'py, DesignFile>>,
    progress: Option<Bound<'py, PyAny>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Effort {
    method: Method,
    bound: BoundEffort,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: Option<std::num::NonZeroU16>,
    keep: bool,
    /// In percent.
    until_gap: Option<f64>,
    until_stopped: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Lists {
    topology: Vec<Topology>,
    homing: Vec<Homing>,
    method: Vec<Method>,
    all_methods: bool,
    capacity: Vec<f64>,
}

/// The design, and the exception that cut the run short, if one did.
#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    input: Py<Input>,
    request: Request<'_>,
) -> Result<(Design, Option<PyErr>)> {
    let instance = input.get().0.instance();
    let options = request.options(py, instance)?;
    match request.attend(py, options, |options| ringspan::solve(instance, options))? {
        (Ok(design), raised) => Ok((Design { input, design }, raised)),
        (Err(error), raised) => Err(raised.map_or_else(|| error.into(), Raised::from)),
    }
}

/// The bounds as JSON and as text.
#[pyfunction]
pub(crate) fn bound(
    py: Python<'_>,
    input: &Input,
    request: Request<'_>,
) -> Result<(String, String)> {
    let instance = input.0.instance();
    let options = request.options(py, instance)?;
    let rules = options.rules.clone();
    let (bounds, raised) =
        request.attend(py, options, |options| ringspan::bound(instance, options))?;
    raised.map_or(Ok(()), Err)?;
    let bounds = bounds?;
    Ok((json(&bounds)?, internal::bounds_text(&input.0, &rules, &bounds)))
}

/// The comparison as JSON.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    input: &Input,
    request: Request<'_>,
    lists: Keywords,
) -> Result<String> {
    let (instance, lists) = (input.0.instance(), decode::<Lists>(&lists)?);
    let mut sweep = Sweep::default();
    (sweep.topologies, sweep.methods, sweep.capacities) =
        (lists.topology, lists.method, lists.capacity);
    (sweep.all_methods, sweep.homings) = (lists.all_methods, lists.homing);
    let (comparison, raised) = request.attend(py, request.options(py, instance)?, |options| {
        ringspan::compare(instance, options, &sweep)
    })?;
    raised.map_or(Ok(()), Err)?;
    json(&comparison?)
}

#[pyfunction]
pub(crate) fn comparison_text(comparison: &str) -> Result<String> {
    Ok(internal::comparison_text(&serde_json::from_str(comparison)?))
}

#[pyfunction]
pub(crate) fn save_comparison(comparison: &str, path: PathBuf, inputs: Vec<PathBuf>) -> Result<()> {
    let output = ComparisonOutput::prepare(path, &borrowed(&inputs))?;
    Ok(output.write(&serde_json::from_str(comparison)?)?)
}

impl Request<'_> {
    fn options(&self, py: Python<'_>, instance: &ringspan::Instance) -> Result<Options> {
        let effort: Effort = decode(&self.effort)?;
        let mut options = Options::default();
        options.rules = decode(&self.rules)?;
        options.time_limit = (effort.time_limit.map(Duration::try_from_secs_f64).transpose())
            .map_err(|_| Raised::bad_input("time_limit must be a number of seconds, 0 or more"))?;
        options.threads = effort.threads.map(|threads| threads.get().into());
        (options.method, options.bound, options.keep) = (effort.method, effort.bound, effort.keep);
        (options.iterations, options.seed) = (effort.iterations, effort.seed);
        if effort.until_gap.is_some_and(|percent| !(0.0..=100.0).contains(&percent)) {
            return Err(Raised::bad_input("until_gap must be a percentage from 0 to 100"));
        }
        options.until_gap = effort.until_gap.map(|percent| percent / 100.0);
        options.until_stopped = effort.until_stopped;
        if let Some(file) = &self.start {
            let (file, rules) = (&file.get().0, &options.rules);
            options.start = Some(detached(py, || Ok(file.clone().into_start(instance, rules)?))?);
        }
        Ok(options)
    }

    /// Does `work` on a thread of its own, since Python handles signals only on the calling one.
    /// An exception from a signal or the callback stops the work, and is returned beside its result
    /// unless it is `StopIteration`.
    fn attend<T: Send>(
        &self,
        py: Python<'_>,
        mut options: Options,
        work: impl FnOnce(&Options) -> T + Send,
    ) -> Result<(T, Option<PyErr>)> {
        let pool = pool()?;
        let (stop, done) = (Arc::new(AtomicBool::new(false)), AtomicBool::new(false));
        let latest: Arc<Mutex<Option<Progress>>> = Arc::default();
        let inbox = Arc::clone(&latest);
        options.stop = Some(Arc::clone(&stop));
        options.progress = Some(Arc::new(move |progress| {
            *inbox.lock().unwrap_or_else(PoisonError::into_inner) = Some(*progress);
        }));
        let caller = thread::current();
        thread::scope(|scope| {
            let worker = scope.spawn(|| {
                let result = pool.install(|| work(&options));
                done.store(true, Ordering::Release);
                caller.unpark();
                result
            });
            let (mut raised, mut over) = (None, false);
            while !over {
                py.detach(|| thread::park_timeout(TICK));
                // A worker that panicked has finished without being done.
                over = done.load(Ordering::Acquire) || worker.is_finished();
                if raised.is_none() {
                    let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
                    raised = py.check_signals().and_then(|()| self.report(progress)).err();
                    stop.store(raised.is_some(), Ordering::Relaxed);
                }
            }
            let result = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok((result, raised.filter(|error| !error.is_instance_of::<PyStopIteration>(py))))
        })
    }

    fn report(&self, progress: Option<Progress>) -> PyResult<()> {
        let (Some(callback), Some(progress)) = (&self.progress, progress) else { return Ok(()) };
        let Progress { phase, done, cost, lower_bound, .. } = progress;
        callback.call1((phase.name(), done, cost, lower_bound)).map(drop)
    }
}
