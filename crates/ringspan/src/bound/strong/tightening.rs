//! What labels must keep to. It grows wherever the master's solution shows a need, as long as
//! pricing stays affordable.

use super::master::Master;
use super::model::{Model, Walk};
use super::packing_cuts::{split_groups, subset_rows};
use crate::graph::ng_sets::NgSets;
use crate::params::params;

params! { const PARAMS: TighteningParams {
    /// The sites in an ng-set at first, and at most.
    ng_sizes: [usize; 2] = [4, 14],
    /// A column of less value is not worth a larger ng-set.
    min_value: f32 = 0.02,
    /// Labels track their length once groups of this much value are too long.
    min_overlong: f32 = 0.05,
    /// One round adds a subset-row cut for one site in so many, at most.
    sites_per_cut: usize = 8,
}}

pub(super) struct Tightening {
    pub ng_sets: NgSets,
    /// The limit that labels keep to, once it has been seen to bind.
    pub max_length: Option<i32>,
}

impl Tightening {
    pub fn new(model: &Model, master: &Master) -> Self {
        let ng_sets = model.ng_sets(PARAMS.ng_sizes[0]);
        Self { ng_sets, max_length: binding_length(model, master) }
    }

    /// Goes back to the first ng-sets, and to no cuts that labels must count.
    pub fn loosen(&mut self, model: &Model, master: &mut Master) {
        self.ng_sets = model.ng_sets(PARAMS.ng_sizes[0]);
        master.clear_packing_cuts();
    }

    /// Whether labels can yield `walk`, as far as cycles and length go.
    pub fn allows(&self, model: &Model, walk: &Walk) -> bool {
        self.ng_sets.allow(&walk.stops())
            && model.keeps_held_apart(walk)
            && !model.is_longer(walk, self.max_length)
    }

    /// Rules out a cycle of each column in use, and the groups that are too long or split a held one.
    pub fn forbid_invalid(&mut self, model: &Model, master: &mut Master) {
        let mut used = master.used();
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (walk, _) in used.iter().filter(|column| column.1 >= PARAMS.min_value) {
            let stops = walk.stops();
            if self.ng_sets.allow(&stops) {
                self.ng_sets.forbid(&stops, PARAMS.ng_sizes[1]);
            }
        }
        let split = split_groups(model, &used);
        self.max_length = self.max_length.or_else(|| binding_length(model, master));
        master.retain(|walk| self.allows(model, walk));
        master.add_packing_cuts(split);
    }
}

pub(super) fn add_subset_rows(model: &Model, master: &mut Master) {
    let mut cuts = subset_rows(model, &master.used());
    cuts.truncate(model.len().div_ceil(PARAMS.sites_per_cut));
    master.work += 1000 * model.len() as u64;
    master.add_packing_cuts(cuts);
}

/// The model's limit on length, if the master's solution breaks it.
fn binding_length(model: &Model, master: &Master) -> Option<i32> {
    let overlong = master.used().into_iter().filter(|it| model.is_longer(it.0, model.max_length));
    model.max_length.filter(|_| overlong.map(|it| it.1).sum::<f32>() > PARAMS.min_overlong)
}
