//! The few links from each site that are priced in every round.

use super::model::Model;

/// Rounds without a variable after which a link that was added is dropped.
const MAX_IDLE_ROUNDS: u8 = 12;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: u32,
    pub cost: i32,
    /// Rounds since it was last worth a variable; `None` if it stays listed.
    idle: Option<u8>,
}

impl Link {
    /// Whether it stays listed after one more round.
    pub fn stays(&mut self, was_useful: bool) -> bool {
        self.idle = self.idle.map(|rounds| if was_useful { 0 } else { rounds + 1 });
        self.idle.is_none_or(|rounds| rounds <= MAX_IDLE_ROUNDS)
    }
}

/// Links worth listing, from and to, and the work of finding them.
pub(super) struct Offers {
    pub links: Vec<(usize, u32)>,
    pub work: u64,
}

/// By site, the links that may leave it. The nearest come first.
pub(super) struct Links(Vec<Vec<Link>>);

impl Links {
    /// These links stay listed, in both directions.
    pub fn new(model: &Model, pairs: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut lists: Vec<Vec<Link>> = vec![Vec::new(); model.len()];
        for (a, b) in pairs {
            let cost = model.link(a, b);
            lists[a].push(Link { to: b as u32, cost, idle: None });
            lists[b].push(Link { to: a as u32, cost, idle: None });
        }
        for list in &mut lists {
            list.sort_unstable_by_key(|link| (link.cost, link.to));
            list.dedup_by_key(|link| link.to);
        }
        Self(lists)
    }

    /// Lists a link for a while.
    pub fn add(&mut self, model: &Model, site: usize, to: u32) {
        if self.0[site].iter().all(|link| link.to != to) {
            self.0[site].push(Link { to, cost: model.link(site, to as usize), idle: Some(0) });
        }
    }

    /// Lists them all, and passes on the work.
    pub fn take(&mut self, model: &Model, offers: Offers) -> u64 {
        offers.links.into_iter().for_each(|(site, to)| self.add(model, site, to));
        offers.work
    }

    pub fn of(&self, site: usize) -> &[Link] {
        &self.0[site]
    }

    pub fn lists(&mut self) -> &mut [Vec<Link>] {
        &mut self.0
    }
}
