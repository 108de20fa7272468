//! Labels: a cost and the site that it came from, packed into one `i32`.

/// Labels and links stay within this either way, so that their sums cannot overflow.
pub(super) const PACKED_LIMIT: i32 = 1 << 29;
/// Values stay within 2²⁰ even among few sites, so that sums of many duals fit an `i32` too.
const MIN_ORIGIN_BITS: u32 = 9;

/// A label is a value with the site it came from in its low bits, so one comparison orders both.
#[derive(Clone, Copy)]
pub(super) struct LabelFormat {
    bits: u32,
}

impl LabelFormat {
    /// Origins have room for `sites`, for [`start`](Self::start) and for [`none`](Self::none).
    pub fn new(sites: usize) -> Self {
        Self { bits: (sites + 2).next_power_of_two().ilog2().max(MIN_ORIGIN_BITS) }
    }

    /// The largest value.
    pub fn limit(self) -> i32 {
        PACKED_LIMIT >> self.bits
    }

    /// Stands for a label that is too dear to hold. It counts as worth `limit`, which is too low
    /// and therefore safe.
    pub fn none(self) -> i32 {
        PACKED_LIMIT | self.mask()
    }

    /// The origin of a walk's first site.
    pub fn start(self) -> usize {
        self.mask() as usize - 1
    }

    pub fn mask(self) -> i32 {
        (1 << self.bits) - 1
    }

    /// Values beyond the limit are moved to it. Only raising one is unsafe; see `underflows`.
    pub fn pack(self, value: i32, origin: usize) -> i32 {
        value.clamp(-self.limit(), self.limit()) << self.bits | origin as i32
    }

    pub fn underflows(self, value: i32) -> bool {
        value < -self.limit()
    }

    pub fn value(self, label: i32) -> i32 {
        label >> self.bits
    }

    pub fn origin(self, label: i32) -> usize {
        (label & self.mask()) as usize
    }
}
