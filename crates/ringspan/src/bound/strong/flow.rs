//! A fractional design as values on links, and how often it enters a set that changes a site at a
//! time.
//!
//! Each site of the set adds a term of its own to the entries, and each link across the border half
//! of its value. The links of a spoked ring add nothing while its gateway is inside.

use rustc_hash::FxHashMap;

use super::model::{Model, Walk};
use crate::bound::packing::{BindingLimit, groups_needed};
use crate::model::Load;

/// How one link makes the entries that `other` would add depend on the site that holds this.
struct Coupling {
    /// The link's ends and its gateway. The index after the last site stands for no gateway.
    sites: [u16; 3],
    other: u16,
    /// The bits of `sites` that are the holder, and those that are `other`.
    roles: [u8; 2],
    value: f32,
}

pub(super) struct Flow<'a> {
    model: &'a Model<'a>,
    /// By site, how often it is entered.
    entries: Vec<f32>,
    couplings: Vec<Vec<Coupling>>,
    /// By site, the part of a group that it fills.
    pub shares: Vec<f32>,
    /// The least share that is more than nothing.
    pub least_share: f32,
}

/// Whether a link counts, given a bit for each of its ends and its gateway that is inside.
fn crosses(inside: u8) -> f32 {
    f32::from(0b110u8 >> inside & 1)
}

impl<'a> Flow<'a> {
    pub fn new<'w>(model: &'a Model<'a>, walks: impl Iterator<Item = (&'w Walk, f32)>) -> Self {
        let count = model.len();
        let (mut entries, mut visits) = (vec![0.0; count], vec![0.0f32; count]);
        let mut links = FxHashMap::<[u16; 3], f32>::default();
        for (walk, value) in walks {
            walk.visits().for_each(|site| visits[site] += value);
            entries[usize::from(walk.first)] += value;
            let gateway =
                if model.topology.closes_at_gateway() { walk.first } else { count as u16 };
            for (a, b) in model.links_in(walk) {
                entries[a] -= 0.5 * value;
                entries[b] += 0.5 * value;
                *links.entry([a.min(b) as u16, a.max(b) as u16, gateway]).or_default() +=
                    0.5 * value;
            }
        }
        // A site that is not yet fully visited is a matter for its own row.
        entries.iter_mut().zip(visits).for_each(|(sum, visits)| *sum += (1.0 - visits).max(0.0));
        let mut links = Vec::from_iter(links);
        links.sort_unstable_by_key(|link| link.0);
        let mut couplings = Vec::from_iter((0..count).map(|_| Vec::new()));
        for (sites, value) in links {
            let role = |site: u16| (0..3).map(|at| u8::from(sites[at] == site) << at).sum::<u8>();
            let has_gateway = usize::from(sites[2]) < count && role(sites[2]) == 0b100;
            let distinct = &sites[..2 + usize::from(has_gateway)];
            for &site in distinct {
                entries[usize::from(site)] += value * crosses(role(site));
                let others = distinct.iter().filter(|&&other| other != site);
                couplings[usize::from(site)].extend(others.map(|&other| Coupling {
                    sites,
                    other,
                    roles: [role(site), role(other)],
                    value,
                }));
            }
        }
        let limit = BindingLimit::new(model.problem);
        let shares = model.nodes.iter().map(|&site| limit.share(site) as f32).collect();
        Self { model, entries, couplings, shares, least_share: 1.0 / limit.room as f32 }
    }
}

#[derive(Clone)]
pub(super) struct SiteSet<'a> {
    flow: &'a Flow<'a>,
    pub inside: Vec<bool>,
    /// By site, how the entries change if it joins or leaves.
    pub changes: Vec<f32>,
    /// The sites that have been inside, or coupled to one that has.
    pub near: Vec<u16>,
    is_near: Vec<bool>,
    pub entries: f32,
    pub size: usize,
    pub share: f32,
    load: Load,
    pub work: u64,
}

impl<'a> SiteSet<'a> {
    pub fn new(flow: &'a Flow<'a>, sites: &[u16]) -> Self {
        let inside = vec![false; flow.entries.len() + 1];
        let mut set = Self {
            flow,
            is_near: inside.clone(),
            inside,
            changes: flow.entries.clone(),
            near: Vec::new(),
            entries: 0.0,
            size: 0,
            share: 0.0,
            load: Load::ZERO,
            work: 40 + flow.entries.len() as u64 / 32,
        };
        sites.iter().for_each(|&site| set.toggle(site));
        set
    }

    /// Adds `site`, or takes it out.
    pub fn toggle(&mut self, site: u16) {
        let (flow, at) = (self.flow, usize::from(site));
        self.note(site);
        for &Coupling { sites, other, roles: [own, theirs], value } in &flow.couplings[at] {
            let [a, b, gateway] = sites.map(|site| u8::from(self.inside[usize::from(site)]));
            let before = a | b << 1 | gateway << 2;
            let change = |inside: u8| crosses(inside ^ theirs) - crosses(inside);
            self.changes[usize::from(other)] += value * (change(before ^ own) - change(before));
            self.note(other);
        }
        self.work += 4 + 2 * flow.couplings[at].len() as u64;
        self.entries += self.changes[at];
        self.changes[at] = -self.changes[at];
        self.inside[at] ^= true;
        let sign = if self.inside[at] { 1 } else { -1 };
        self.size = self.size.wrapping_add_signed(sign as isize);
        self.share += sign as f32 * flow.shares[at];
        self.load += flow.model.problem.demand(flow.model.nodes[at]) * sign;
    }

    fn note(&mut self, site: u16) {
        if !std::mem::replace(&mut self.is_near[usize::from(site)], true) {
            self.near.push(site);
        }
    }

    pub fn groups_needed(&self) -> usize {
        groups_needed(self.flow.model.problem, self.load, self.size)
    }

    pub fn violation(&self) -> f32 {
        self.groups_needed() as f32 - self.entries
    }
}
