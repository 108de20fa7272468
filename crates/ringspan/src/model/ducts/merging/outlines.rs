//! The outline of a square leads across it, but is no second way.

use super::raw::{Course, RawDuct, RawNetwork, Tally};
use crate::union_find::UnionFind;

/// Keeps only the steps of outlines that are the sole way between two streets.
pub(super) fn thin(network: &mut RawNetwork, dropped: &mut Tally) {
    let RawNetwork { junctions, ducts, .. } = network;
    let is_outline = |raw: &RawDuct| raw.course == Course::Outline;
    let mut outlines: Vec<usize> = (0..ducts.len()).filter(|&it| is_outline(&ducts[it])).collect();
    if outlines.is_empty() {
        return;
    }
    let ends = |index: usize| [ducts[index].duct.from, ducts[index].duct.to];
    let mut pieces = UnionFind::new(junctions.len());
    let mut is_on_street = vec![false; junctions.len()];
    let mut is_kept: Vec<bool> = ducts.iter().map(|raw| !is_outline(raw)).collect();
    for [from, to] in (0..ducts.len()).filter(|&index| is_kept[index]).map(ends) {
        pieces.join(from, to);
        (is_on_street[from], is_on_street[to]) = (true, true);
    }
    // Kruskal's method. For each junction: its number of steps, and the xor of their indices.
    outlines.sort_by(|&a, &b| ducts[a].duct.length.total_cmp(&ducts[b].duct.length));
    let mut steps = vec![(0u32, 0usize); junctions.len()];
    for index in outlines {
        let [from, to] = ends(index);
        if pieces.join(from, to) {
            is_kept[index] = true;
            for end in [from, to] {
                steps[end] = (steps[end].0 + 1, steps[end].1 ^ index);
            }
        }
    }
    // A stub would draw sites away from the street beside it.
    for mut junction in 0..junctions.len() {
        while let (false, (1, index)) = (is_on_street[junction], steps[junction]) {
            let [from, to] = ends(index);
            is_kept[index] = false;
            for end in [from, to] {
                steps[end] = (steps[end].0 - 1, steps[end].1 ^ index);
            }
            junction = from + to - junction;
        }
    }
    let mut is_kept = is_kept.into_iter();
    let gone = ducts.extract_if(.., |_| is_kept.next() == Some(false));
    gone.for_each(|raw| dropped.add(&raw.duct, junctions));
    drop_bare_junctions(network);
}

fn drop_bare_junctions(RawNetwork { junctions, ducts, aliases, loose_ends, .. }: &mut RawNetwork) {
    let mut index_of = vec![None; junctions.len()];
    for end in ducts.iter().flat_map(|raw| [raw.duct.from, raw.duct.to]) {
        index_of[end] = Some(0);
    }
    index_of.iter_mut().flatten().zip(0..).for_each(|(index, new)| *index = new);
    let mut indices = index_of.iter();
    junctions.retain(|_| indices.next().is_some_and(Option::is_some));
    let renumber = |junction: &mut usize| index_of[*junction].map(|new| *junction = new).is_some();
    ducts.retain_mut(|raw| renumber(&mut raw.duct.from) && renumber(&mut raw.duct.to));
    aliases.retain_mut(|(_, junction)| renumber(junction));
    loose_ends.retain_mut(renumber);
}
