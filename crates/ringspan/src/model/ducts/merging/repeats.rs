//! Which of the ducts between two junctions are the same.

use rustc_hash::FxHashMap;

use super::digging::{self, Digging};
use super::raw::{Course, ParallelDucts, RawDuct};
use crate::Duct;

/// Two measurements of one duct differ by less than this share.
const SAME_LENGTH: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    Opposite,
    SameLength,
    SameLine,
    Outline,
}

/// Rows that stand for one duct.
struct Class {
    rows: Vec<usize>,
    /// Whether they serve the way from the lower junction to the higher, and the way back.
    serves: [bool; 2],
    /// Whether one of them has a line.
    is_drawn: bool,
}

/// Takes out, in order, the ducts that another one stands for. `repriced` hears of each duct that
/// had two prices.
pub(super) fn remove(
    ducts: &mut Vec<RawDuct>,
    rule: ParallelDucts,
    keeps_longer: bool,
    mut repriced: impl FnMut(&Duct),
) -> Vec<(Duct, Reason)> {
    let ends = |row: usize| {
        let Duct { from, to, .. } = ducts[row].duct;
        (from.min(to), from.max(to))
    };
    let length = |row: usize| ducts[row].duct.length;
    let mut order: Vec<usize> = (0..ducts.len()).collect();
    order.retain(|&row| ends(row).0 != ends(row).1 || !line_of(&ducts[row]).is_empty());
    order.sort_by(|&a, &b| ends(a).cmp(&ends(b)).then(length(a).total_cmp(&length(b))));
    let (mut reasons, mut absorbed) = (vec![None; ducts.len()], Vec::new());
    for rows in order.chunk_by(|&a, &b| ends(a) == ends(b)).filter(|rows| rows.len() > 1) {
        let classes = match rule {
            ParallelDucts::Shown => alike(ducts, rows),
            _ => rows.iter().map(|&row| Class::of(ducts, row)).collect(),
        };
        for Class { rows, .. } in pair_directions(ducts, classes) {
            let rank = |row: usize| {
                let detail = match ducts[row].course {
                    Course::Through(_) => 0,
                    Course::Unknown => 1,
                    Course::Outline => 2,
                };
                let bits = (length(row) + 0.0).to_bits();
                let is_measured = ducts[row].is_direction || detail == 1;
                (detail, is_measured.then_some(if keeps_longer { !bits } else { bits }), row)
            };
            let kept = rows.iter().copied().min_by_key(|&row| rank(row)).unwrap_or_default();
            let mut has_return = false;
            for row in rows.into_iter().filter(|&row| row != kept) {
                let is_back = ducts[row].duct.from == ducts[kept].duct.to;
                reasons[row] = Some(match ducts[row].course {
                    _ if is_back && ducts[row].is_direction && !has_return => Reason::Opposite,
                    Course::Unknown => Reason::SameLength,
                    Course::Through(_) => Reason::SameLine,
                    Course::Outline => Reason::Outline,
                });
                has_return |= is_back;
                absorbed.push((kept, Digging::of(&ducts[row].duct)));
            }
        }
    }
    for (kept, other) in absorbed {
        if digging::absorb(&mut ducts[kept].duct, &other) {
            repriced(&ducts[kept].duct);
        }
    }
    let mut marks = reasons.iter();
    let gone = ducts.extract_if(.., |_| marks.next().is_some_and(Option::is_some));
    let gone: Vec<Duct> = gone.map(|raw| raw.duct).collect();
    gone.into_iter().zip(reasons.into_iter().flatten()).collect()
}

impl Class {
    fn of(ducts: &[RawDuct], row: usize) -> Self {
        let RawDuct { duct, course, is_direction } = &ducts[row];
        let serves = [duct.from <= duct.to, duct.from >= duct.to].map(|it| it || !is_direction);
        Self { rows: vec![row], serves, is_drawn: *course != Course::Unknown }
    }

    fn absorb(&mut self, other: Self) {
        self.rows.extend(other.rows);
        self.is_drawn |= other.is_drawn;
        self.serves = [0, 1].map(|way| self.serves[way] || other.serves[way]);
    }
}

/// The bends, in an order that does not depend on the direction.
fn line_of(raw: &RawDuct) -> Vec<[u64; 2]> {
    let Course::Through(bends) = &raw.course else { return Vec::new() };
    let forward: Vec<[u64; 2]> =
        bends.iter().map(|bend| bend.east_north().map(|part| (part + 0.0).to_bits())).collect();
    let backward = forward.iter().rev().copied().collect();
    forward.min(backward)
}

/// Gathers `rows`, which are sorted by length: by their lines, and those without one by length.
fn alike(ducts: &[RawDuct], rows: &[usize]) -> Vec<Class> {
    let is_drawn = |row: usize| ducts[row].course != Course::Unknown;
    let length = |row: usize| ducts[row].duct.length;
    let (mut classes, mut by_line) = (Vec::<Class>::new(), FxHashMap::default());
    let mut class_before = None;
    for (at, &row) in rows.iter().enumerate() {
        let before = class_before.filter(|_| are_one_length(length(rows[at - 1]), length(row)));
        let found = if is_drawn(row) {
            // A class with a line of its own is another duct, however long it is.
            let bare = before.filter(|&it: &usize| !classes[it].is_drawn);
            *by_line.entry(line_of(&ducts[row])).or_insert(bare.unwrap_or(classes.len()))
        } else {
            before.unwrap_or(classes.len())
        };
        match classes.get_mut(found) {
            Some(class) => class.absorb(Class::of(ducts, row)),
            None => classes.push(Class::of(ducts, row)),
        }
        class_before = Some(found);
    }
    classes
}

/// Whether they are close, or one is the other with fewer decimals.
pub(super) fn are_one_length(shorter: f64, longer: f64) -> bool {
    let rounds = |scale: f64| {
        let [a, b] = [shorter * scale, longer * scale];
        let is_round = |it: f64| (it - it.round()).abs() < 1e-9;
        a.round() == b.round() && (is_round(a) || is_round(b))
    };
    longer - shorter <= SAME_LENGTH * longer || [1.0, 10.0, 100.0, 1000.0].into_iter().any(rounds)
}

/// Joins each class that only leads one way with one that only leads back, unless their lines
/// show two one-way streets.
fn pair_directions(ducts: &[RawDuct], classes: Vec<Class>) -> Vec<Class> {
    let are_drawn = classes.iter().all(|class| class.is_drawn);
    let (mut paired, mut waiting) = (Vec::<Class>::new(), FxHashMap::<_, Vec<usize>>::default());
    for class in classes {
        let [there, back] = class.serves;
        if there != back {
            let lines = class.rows.iter().filter(|_| are_drawn).map(|&row| line_of(&ducts[row]));
            let line = lines.max().unwrap_or_default();
            if let Some(other) = waiting.get_mut(&(back, line.clone())).and_then(Vec::pop) {
                paired[other].absorb(class);
                continue;
            }
            waiting.entry((there, line)).or_default().push(paired.len());
        }
        paired.push(class);
    }
    paired
}
