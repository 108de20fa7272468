//! Turns Ctrl-C, SIGTERM or the end of standard input into a request to stop.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// Signals this close together are one request: `timeout` and process managers signal a process
/// and then its whole group.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// A flag that the first signal sets, and with `on_eof` the end of standard input too. A later
/// signal ends the process at once.
pub(crate) fn stop_flag(on_eof: bool) -> Arc<AtomicBool> {
    let (stop, impatient) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
    for signal in [SIGINT, SIGTERM] {
        // Where no handler can be set, a signal ends the process, which harms no file.
        let _ = flag::register_conditional_default(signal, Arc::clone(&impatient));
        let _ = flag::register(signal, Arc::clone(&stop));
    }
    if on_eof {
        let stop = Arc::clone(&stop);
        let _ = thread::Builder::new().spawn(move || {
            // A broken pipe is an end too.
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            stop.store(true, Ordering::SeqCst);
        });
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
