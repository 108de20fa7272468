//! Work runs in a pool of threads that ends with it.
//!
//! A forked child, as `multiprocessing` makes them, inherits rayon's global pool without its
//! threads, and would wait for them for ever. So that pool must never start.

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::Result;

pub(crate) fn pool() -> PyResult<ThreadPool> {
    (ThreadPoolBuilder::new().build())
        .map_err(|why| PyOSError::new_err(format!("cannot start threads: {why}")))
}

/// Does `work` without the GIL.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    py.detach(|| pool()?.install(work))
}
