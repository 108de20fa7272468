//! The cost of a running solve over time, for `--trace`.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub(crate) struct Trace {
    started: Instant,
    /// Seconds since the process began and the cost reached by then, for each improvement.
    points: Mutex<Vec<(f64, f64)>>,
}

impl Trace {
    pub fn new(started: Instant) -> Self {
        Self { started, points: Mutex::default() }
    }

    /// Adds `cost` if it is the lowest yet.
    pub fn record(&self, cost: f64) {
        let mut points = self.points();
        if points.last().is_none_or(|&(_, best)| cost < best) {
            points.push((self.started.elapsed().as_secs_f64(), cost));
        }
    }

    pub fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        writeln!(sink, "seconds,cost")?;
        self.points().iter().try_for_each(|(seconds, cost)| writeln!(sink, "{seconds:.4},{cost}"))
    }

    fn points(&self) -> MutexGuard<'_, Vec<(f64, f64)>> {
        self.points.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
