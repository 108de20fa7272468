//! Refuses a design whose routes would not fit in memory, before an allocation aborts the process.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;

/// What naming, verifying and writing take for each duct on each route.
const BYTES_PER_STEP: usize = 112;
/// What the allocator may reserve beyond that, in the heaps of its threads.
const HEADROOM: usize = 160 << 20;
/// The steps between two checks.
const STEPS_PER_CHECK: usize = 1 << 18;

/// Counts the ducts on all routes, as threads find them.
#[derive(Default)]
pub(crate) struct RouteMemory(AtomicUsize);

impl RouteMemory {
    pub fn add(&self, steps: usize) -> Result<(), Error> {
        let total = self.0.fetch_add(steps, Ordering::Relaxed) + steps;
        let is_due = total / STEPS_PER_CHECK > (total - steps) / STEPS_PER_CHECK;
        if !is_due || can_allocate(total.saturating_mul(BYTES_PER_STEP).saturating_add(HEADROOM)) {
            return Ok(());
        }
        Err(Error::Input(
            "the routes of this design pass more junctions than fit in memory; raise --capacity, \
             add hubs, or plan the area in parts"
                .into(),
        ))
    }
}

fn can_allocate(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    fits
}
