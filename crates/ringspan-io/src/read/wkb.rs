//! WKB: hexadecimal as PostGIS writes it, or binary.

/// Reads a cell from its start. Each step gives `None` where the cell does not fit.
pub(super) struct Wkb<'a> {
    rest: &'a [u8],
    is_hexadecimal: bool,
    is_little_endian: bool,
    /// The system that the cell names, such as `SRID=3067`.
    pub crs: Option<String>,
}

impl<'a> Wkb<'a> {
    pub const POINT: u64 = 1;
    pub const LINE: u64 = 2;
    pub const POLYGON: u64 = 3;
    pub const POINTS: u64 = 4;
    pub const LINES: u64 = 5;
    pub const COLLECTION: u64 = 7;

    pub fn new(cell: &'a str) -> Self {
        Self { is_hexadecimal: true, ..Self::binary(cell.trim_start_matches("\\x").as_bytes()) }
    }

    pub fn binary(rest: &'a [u8]) -> Self {
        Self { rest, is_hexadecimal: false, is_little_endian: false, crs: None }
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    fn number(&mut self, bytes: usize) -> Option<u64> {
        let digits;
        (digits, self.rest) = self.rest.split_at_checked(bytes << u8::from(self.is_hexadecimal))?;
        let value = match self.is_hexadecimal {
            true => u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?,
            false => digits.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)),
        };
        Some(if self.is_little_endian { value.swap_bytes() >> (64 - 8 * bytes) } else { value })
    }

    /// The number of parts, rings or points that follow.
    pub fn count(&mut self) -> Option<u64> {
        self.number(4)
    }

    /// The type of geometry and its number of axes. PostGIS marks height, measure and system by
    /// the top bits of the type, and ISO marks the first two by its thousands.
    pub fn header(&mut self) -> Option<(u64, u64)> {
        self.is_little_endian = self.number(1).filter(|&order| order < 2)? == 1;
        let code = self.number(4)?;
        if code >> 29 & 1 == 1 {
            self.crs = Some(format!("SRID={}", self.number(4)?));
        }
        let kind = code & 0x1fff_ffff;
        let by_thousands = [0, 1, 1, 2].get(kind as usize / 1000)?;
        Some((kind % 1000, 2 + (code >> 31) + (code >> 30 & 1) + by_thousands))
    }

    /// An empty point is written as no numbers.
    pub fn any_point(&mut self, axes: u64) -> Option<[f64; 2]> {
        let point = [self.number(8)?, self.number(8)?].map(f64::from_bits);
        (2..axes).try_for_each(|_| self.number(8).map(drop))?;
        Some(point)
    }

    pub fn point(&mut self, axes: u64) -> Option<[f64; 2]> {
        self.any_point(axes).filter(|point| point.iter().all(|part| part.is_finite()))
    }

    /// A line or a ring.
    pub fn points(&mut self, axes: u64) -> Option<Vec<[f64; 2]>> {
        let count = self.count().filter(|&count| count > 1)?;
        (0..count).map(|_| self.point(axes)).collect()
    }
}
