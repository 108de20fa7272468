//! The geometric cooling schedule.

/// The first and last temperature, as multiples of a typical link's cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cooling {
    pub from: f64,
    pub to: f64,
}

impl Cooling {
    /// The temperature at a `progress` from 0 to 1.
    pub fn at(self, progress: f64) -> f64 {
        self.from * libm::pow(self.to / self.from, progress)
    }
}
