//! The columns of a set-partitioning problem.

/// Fills the place of a quota that a column does not have.
const NO_QUOTA: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(crate) struct Pool {
    pub(super) rows: usize,
    pub(super) quotas: Vec<usize>,
    pub(super) costs: Vec<i64>,
    quotas_of: Vec<[u32; 2]>,
    ends: Vec<u32>,
    pub(super) entries: Vec<u32>,
}

impl Pool {
    /// At most `quotas[q]` of the columns pushed with quota `q` may be chosen.
    pub fn new(rows: usize, quotas: Vec<usize>) -> Self {
        Self { rows, quotas, ..Self::default() }
    }

    /// Adds a column of at least one row, none twice, at a cost that is not negative. It counts
    /// against up to two different `quotas`.
    pub fn push(
        &mut self,
        cost: i64,
        rows: impl IntoIterator<Item = usize>,
        quotas: impl IntoIterator<Item = usize>,
    ) {
        self.entries.extend(rows.into_iter().map(|row| row as u32));
        self.ends.push(self.entries.len() as u32);
        self.costs.push(cost);
        let mut quotas = quotas.into_iter();
        self.quotas_of.push([(); 2].map(|()| quotas.next().map_or(NO_QUOTA, |it| it as u32)));
    }

    pub fn len(&self) -> usize {
        self.costs.len()
    }

    #[inline]
    pub fn rows_of(&self, column: usize) -> &[u32] {
        let start = if column == 0 { 0 } else { self.ends[column - 1] };
        &self.entries[start as usize..self.ends[column] as usize]
    }

    #[inline]
    pub(super) fn quotas_of(&self, column: usize) -> impl Iterator<Item = usize> {
        let quotas = self.quotas_of[column].into_iter().take_while(|&quota| quota != NO_QUOTA);
        quotas.map(|quota| quota as usize)
    }

    /// The cost of the columns, if they cover each row once and keep within the quotas.
    pub(super) fn cost_of_cover(&self, columns: &[usize]) -> Option<i64> {
        let mut covered = vec![0; self.rows];
        let mut left = self.quotas.clone();
        for &column in columns {
            self.rows_of(column).iter().for_each(|&row| covered[row as usize] += 1);
            for quota in self.quotas_of(column) {
                left[quota] = left[quota].checked_sub(1)?;
            }
        }
        let exact = covered.iter().all(|&times| times == 1);
        exact.then(|| columns.iter().map(|&column| self.costs[column]).sum())
    }
}
