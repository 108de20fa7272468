//! Partial dominance. A cheaper label fails to dominate another if it remembers other sites, or has
//! greater remainders of cuts. But most next steps forget those, and the dearer label need not take
//! such a step: the cheaper one makes a label there that dominates its own.

use super::cut_states::Penalties;
use super::labels::{Label, Labels};
use crate::exact::set::{Set, members, only};
use crate::params::params;

params! { const PARAMS: PartialDominanceParams {
    /// The cheaper labels that one is compared with, at most.
    rivals: usize = 12,
    /// A rival counts if it differs in fewer sites and cuts than all before it, or in this many.
    few_differences: u32 = 2,
}}

pub(super) struct PartialDominance<'a> {
    /// By site, those that remember it.
    rememberers: Vec<Set>,
    penalties: &'a Penalties,
}

impl<'a> PartialDominance<'a> {
    pub fn new(ng_sets: &[Set], penalties: &'a Penalties) -> Self {
        let mut rememberers = vec![Set::EMPTY; ng_sets.len()];
        for (site, &set) in ng_sets.iter().enumerate() {
            members(set).for_each(|other| rememberers[other] |= only(site));
        }
        Self { rememberers, penalties }
    }

    /// The sites to which the newest of `labels` must grow, as no older one stands in for it.
    /// No step forgets the `lasting` cuts.
    pub fn needed_steps(
        &self,
        label: &Label,
        labels: &Labels,
        lasting: Set,
        work: &mut u64,
    ) -> Set {
        let (mut needed, mut fewest, mut left) = (!label.visited, u32::MAX, PARAMS.rivals);
        for (rival, differences) in labels.cheaper_than_newest() {
            *work += 4;
            if (differences < fewest || differences <= PARAMS.few_differences)
                && rival.uses_no_more(label)
            {
                needed &= self.steps_apart(rival, label, lasting);
                (fewest, left) = (fewest.min(differences), left - 1);
                *work += 50;
                if left == 0 || needed.is_empty() {
                    break;
                }
            }
        }
        needed
    }

    /// The next sites at which `rival` may not dominate `label`.
    #[inline]
    fn steps_apart(&self, rival: &Label, label: &Label, lasting: Set) -> Set {
        let sites = members(rival.visited & !label.visited);
        let mut apart = sites.fold(Set::EMPTY, |all, site| all | self.rememberers[site]);
        let (above, duals) = (rival.state.above(&label.state), &self.penalties.duals);
        let owed: i64 = members(above & lasting).map(|cut| duals[cut]).sum();
        let mut slack = label.cost - rival.cost - owed;
        if slack < 0 {
            return Set::FULL;
        }
        for cut in members(above & !lasting) {
            match duals[cut] <= slack {
                true => slack -= duals[cut],
                false => apart |= self.penalties.memory(cut, label.site.into()),
            }
        }
        apart
    }
}
