//! A sparse matrix, stored both by rows and by columns.

/// The nonzeros of one row or column.
pub(super) type Entries = Vec<(u32, f64)>;

#[derive(Clone, Default)]
pub(super) struct Matrix {
    pub rows: Vec<Entries>,
    pub columns: Vec<Entries>,
}

/// Adds a row or a column to `lines`, and its entries to the lines that cross it.
pub(super) fn append(
    lines: &mut Vec<Entries>,
    crossing: &mut [Entries],
    entries: impl IntoIterator<Item = (usize, f64)>,
) -> usize {
    let index = lines.len();
    let nonzeros = entries.into_iter().filter(|entry| entry.1 != 0.0);
    let line: Entries = nonzeros.map(|(other, value)| (other as u32, value)).collect();
    for &(other, value) in &line {
        crossing[other as usize].push((index as u32, value));
    }
    lines.push(line);
    index
}

/// Keeps the marked rows or columns of `lines`, and renumbers the entries that cross them.
pub(super) fn retain(lines: &mut Vec<Entries>, crossing: &mut [Entries], keep: &[bool]) {
    let count =
        |kept: &mut u32, &stays: &bool| Some(std::mem::replace(kept, *kept + u32::from(stays)));
    let renumbered: Vec<u32> = keep.iter().scan(0, count).collect();
    for line in crossing {
        line.retain(|entry| keep[entry.0 as usize]);
        line.iter_mut().for_each(|entry| entry.0 = renumbered[entry.0 as usize]);
    }
    retain_marked(lines, keep);
}

/// Keeps the items whose flag is set. The items line up with the last flags.
pub(super) fn retain_marked<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut flags = keep[keep.len() - items.len()..].iter();
    items.retain(|_| flags.next() == Some(&true));
}
