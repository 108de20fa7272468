//! Sparse Gaussian elimination, with Markowitz pivoting to keep the factors sparse.

use super::matrix::Entries;

/// A pivot is at least this share of its column's largest entry, which limits error growth.
const PIVOT_THRESHOLD: f64 = 0.1;
/// A column with nothing larger left depends on those before it.
const SINGULAR: f64 = 1e-9;
/// What is left of an entry that cancelled.
const CANCELLED: f64 = 1e-13;

/// One step of the elimination.
pub(super) struct Pivot {
    pub row: usize,
    /// An index into the columns that were given.
    pub column: usize,
    pub value: f64,
    /// The column in rows that are eliminated later, over `value`.
    pub below: Entries,
    /// The column in rows that were eliminated earlier.
    pub above: Entries,
}

struct Elimination {
    below: Vec<Entries>,
    above: Vec<Entries>,
    /// For each row, the columns that have or once had an entry in it.
    columns_of: Vec<Vec<u32>>,
    row_counts: Vec<u32>,
    open: Vec<u32>,
    /// Each column's place in `open`.
    places: Vec<u32>,
    single_columns: Vec<u32>,
    single_rows: Vec<u32>,
    /// The pivot column by row, and whether the column being updated has met each row.
    multipliers: Vec<f64>,
    met: Vec<bool>,
    work: u64,
}

/// Eliminates as many of `columns` as are independent, in the rows not yet `taken`.
/// Returns the pivots in order, and the work done.
pub(super) fn eliminate(columns: &[&Entries], taken: &[bool]) -> (Vec<Pivot>, u64) {
    let mut elimination = Elimination::new(columns, taken);
    let mut pivots = Vec::with_capacity(columns.len());
    while let Some((column, row)) = elimination.choose() {
        let entries = elimination.close(column);
        if let Some(row) = row {
            pivots.push(elimination.pivot(column, row, entries));
        }
    }
    (pivots, elimination.work)
}

impl Elimination {
    fn new(columns: &[&Entries], taken: &[bool]) -> Self {
        let (above, below): (Vec<Entries>, Vec<Entries>) = (columns.iter())
            .map(|column| column.iter().partition(|entry| taken[entry.0 as usize]))
            .unzip();
        let mut columns_of = vec![Vec::new(); taken.len()];
        for (column, entries) in below.iter().enumerate() {
            for &(row, _) in entries {
                columns_of[row as usize].push(column as u32);
            }
        }
        let row_counts: Vec<u32> = columns_of.iter().map(|list| list.len() as u32).collect();
        let open: Vec<u32> = (0..columns.len() as u32).collect();
        Self {
            single_columns: open.iter().copied().filter(|&c| below[c as usize].len() < 2).collect(),
            single_rows: (0..taken.len() as u32).filter(|&r| row_counts[r as usize] == 1).collect(),
            places: open.clone(),
            multipliers: vec![0.0; taken.len()],
            met: vec![false; taken.len()],
            work: columns.iter().map(|column| 8 * column.len() as u64 + 100).sum(),
            open,
            below,
            above,
            columns_of,
            row_counts,
        }
    }

    fn is_open(&self, column: u32) -> bool {
        self.open.get(self.places[column as usize] as usize) == Some(&column)
    }

    /// The next column, with its pivot row unless it is dependent.
    fn choose(&mut self) -> Option<(usize, Option<u32>)> {
        while let Some(column) = self.single_columns.pop() {
            if self.is_open(column) {
                return Some((column as usize, self.sparsest_row(column as usize)));
            }
        }
        while let Some(single) = self.single_rows.pop() {
            for &column in self.columns_of[single as usize].iter().filter(|&&c| self.is_open(c)) {
                let row = self.sparsest_row(column as usize);
                if row.is_some_and(|row| self.row_counts[row as usize] == 1) {
                    return Some((column as usize, row));
                }
            }
        }
        self.work += self.open.len() as u64;
        let column = *self.open.iter().min_by_key(|&&c| self.below[c as usize].len())? as usize;
        Some((column, self.sparsest_row(column)))
    }

    fn sparsest_row(&self, column: usize) -> Option<u32> {
        let entries = &self.below[column];
        let largest = entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest));
        let least = (PIVOT_THRESHOLD * largest).max(SINGULAR);
        let stable = entries.iter().filter(|entry| entry.1.abs() >= least);
        stable.map(|entry| entry.0).min_by_key(|&row| self.row_counts[row as usize])
    }

    /// Takes a column out of the active matrix.
    fn close(&mut self, column: usize) -> Entries {
        let place = self.places[column];
        self.open.swap_remove(place as usize);
        if let Some(&moved) = self.open.get(place as usize) {
            self.places[moved as usize] = place;
        }
        let entries = std::mem::take(&mut self.below[column]);
        for &(row, _) in &entries {
            self.row_counts[row as usize] -= 1;
            if self.row_counts[row as usize] == 1 {
                self.single_rows.push(row);
            }
        }
        entries
    }

    fn pivot(&mut self, column: usize, row: u32, mut below: Entries) -> Pivot {
        let value = take_entry(&mut below, row).unwrap_or(1.0);
        for (other, entry) in &mut below {
            *entry /= value;
            self.multipliers[*other as usize] = *entry;
        }
        for other in std::mem::take(&mut self.columns_of[row as usize]) {
            let Some(entry) = take_entry(&mut self.below[other as usize], row) else { continue };
            self.above[other as usize].push((row, entry));
            if !below.is_empty() {
                self.subtract(other, entry, &below);
            }
            if self.below[other as usize].len() < 2 {
                self.single_columns.push(other);
            }
        }
        for &(other, _) in &below {
            self.multipliers[other as usize] = 0.0;
        }
        let above = std::mem::take(&mut self.above[column]);
        Pivot { row: row as usize, column, value, below, above }
    }

    /// Subtracts `times` the pivot column from `column`.
    fn subtract(&mut self, column: u32, times: f64, pivot_column: &Entries) {
        let entries = &mut self.below[column as usize];
        self.work += 2 * (entries.len() + pivot_column.len()) as u64;
        entries.retain_mut(|(row, entry)| {
            let multiplier = self.multipliers[*row as usize];
            self.met[*row as usize] = multiplier != 0.0;
            *entry -= times * multiplier;
            let stays = entry.abs() > CANCELLED;
            if !stays {
                self.row_counts[*row as usize] -= 1;
            }
            stays
        });
        for &(row, multiplier) in pivot_column {
            if !std::mem::take(&mut self.met[row as usize]) {
                entries.push((row, -times * multiplier));
                self.columns_of[row as usize].push(column);
                self.row_counts[row as usize] += 1;
            }
        }
    }
}

fn take_entry(entries: &mut Entries, row: u32) -> Option<f64> {
    let place = entries.iter().position(|entry| entry.0 == row)?;
    Some(entries.swap_remove(place).1)
}
