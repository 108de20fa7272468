//! Turns Ctrl-C and SIGTERM into a request to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Signals this close together are one request: `timeout` and process managers signal a process
/// and then its whole group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// A flag that the first signal sets. A later signal ends the process at once.
pub(crate) fn stop_flag() -> Arc<AtomicBool> {
    let (stop, impatient) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
    for signal in [SIGINT, SIGTERM] {
        // Where no handler can be set, a signal ends the process, which harms no file.
        let _ = flag::register_conditional_default(signal, Arc::clone(&impatient));
        let _ = flag::register(signal, Arc::clone(&stop));
    }
    let watched = Arc::clone(&stop);
    let _ = thread::Builder::new().spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            thread::sleep(SAME_REQUEST / 4);
        }
        thread::sleep(SAME_REQUEST);
        impatient.store(true, Ordering::SeqCst);
    });
    stop
}
