//! The stretches that two layers both hold, going by their ends where their lines cannot tell.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layer::Layer;
use super::raw::ParallelDucts;
use super::repeats::are_one_length;

/// The same stretch in both layers, as its ducts in each.
pub(super) struct Twins {
    pub first: Vec<usize>,
    pub second: Vec<usize>,
    /// Its length in the second layer, if that is another.
    pub new_length: Option<f64>,
}

/// Ducts that lead without a branch from one junction of both layers to the next.
struct Run {
    /// As junctions of the first layer, the lesser first.
    ends: [usize; 2],
    ducts: Vec<usize>,
    length: f64,
    is_drawn: bool,
    /// Whether it passes only vertices, and no junction that has a name.
    is_direct: bool,
}

/// `courses` tell by layer and duct whether it is drawn, and `shared` gives for each junction of
/// the second layer the one of the first that it is.
pub(super) fn find(
    [first, second]: [&Layer; 2],
    courses: &[Vec<bool>; 2],
    shared: &[Option<usize>],
    rule: ParallelDucts,
) -> Vec<Twins> {
    let mut in_both = vec![None; first.network.junctions().len()];
    shared.iter().flatten().for_each(|&junction| in_both[junction] = Some(junction));
    let mut between: FxHashMap<[usize; 2], Vec<Run>> = FxHashMap::default();
    for run in runs(first, &courses[0], &in_both) {
        between.entry(run.ends).or_default().push(run);
    }
    let mut left = runs(second, &courses[1], shared);
    // A junction with a name would be lost with its run.
    left.retain(|run| run.is_direct);
    let mut twins = Vec::new();
    // Those whose lengths agree choose first.
    for must_agree in [true, false] {
        left.retain_mut(|run| {
            let Some(rivals) = between.get_mut(&run.ends) else { return false };
            let agrees =
                |it: &Run| are_one_length(it.length.min(run.length), it.length.max(run.length));
            let is_twin = |it: &Run| match it.is_drawn && run.is_drawn {
                true => it.ducts.len() + run.ducts.len() == 2,
                false => agrees(it) || !must_agree && it.is_direct && rule == ParallelDucts::Shown,
            };
            let gap = |at: &usize| (rivals[*at].length - run.length).abs();
            let fitting = (0..rivals.len()).filter(|&at| is_twin(&rivals[at]));
            let Some(at) = fitting.min_by(|a, b| gap(a).total_cmp(&gap(b))) else { return true };
            let twin = rivals.swap_remove(at);
            let new_length =
                (!(agrees(&twin) || twin.is_drawn && run.is_drawn)).then_some(run.length);
            twins.push(Twins {
                first: twin.ducts,
                second: std::mem::take(&mut run.ducts),
                new_length,
            });
            false
        });
    }
    twins
}

fn runs(layer: &Layer, is_drawn: &[bool], shared: &[Option<usize>]) -> Vec<Run> {
    let network = &layer.network;
    let aliases = network.origins.aliases.iter().filter(|(id, _)| !id.starts_with("bend:"));
    let named: FxHashSet<usize> = aliases.map(|(_, &junction)| junction).collect();
    let follow = |start: usize, (mut junction, duct): (usize, usize)| {
        let (mut ducts, mut is_direct) = (vec![duct], true);
        while shared[junction].is_none() {
            is_direct &= layer.is_vertex(junction) && !named.contains(&junction);
            let mut onwards = network.ducts_at(junction).filter(|it| Some(&it.1) != ducts.last());
            let (next, duct) = onwards.next().filter(|_| onwards.next().is_none())?;
            drop(onwards);
            ducts.push(duct);
            junction = next;
        }
        let ends = [shared[start]?, shared[junction]?];
        let length = ducts.iter().map(|&duct| network.ducts()[duct].length).sum();
        let is_drawn = ducts.iter().all(|&duct| is_drawn[duct]);
        (ends[0] < ends[1]).then_some(Run { ends, ducts, length, is_drawn, is_direct })
    };
    let starts = (0..shared.len()).filter(|&junction| shared[junction].is_some());
    starts
        .flat_map(|start| network.ducts_at(start).filter_map(move |step| follow(start, step)))
        .collect()
}
