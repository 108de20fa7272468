//! The ng-sets: a walk that passes a site remembers only the sites in its set, and may return to
//! any that it has forgotten.

use super::model::{Model, Walk};

/// By site, the other sites that it remembers.
pub(super) struct NgSets(pub Vec<Vec<u16>>);

impl NgSets {
    /// Each site remembers `size` others: first those that are near to it, or have it as near.
    pub fn nearest(model: &Model, size: usize) -> Self {
        let mut ranked = vec![Vec::new(); model.len()];
        for site in 0..model.len() {
            let others = model.links_of(site).iter().copied().zip(0..u16::MAX);
            let mut others = Vec::from_iter(others.filter(|it| usize::from(it.1) != site));
            if size < others.len() {
                others.select_nth_unstable(size);
                others.truncate(size);
            }
            others.sort_unstable();
            for (rank, (link, other)) in others.into_iter().enumerate() {
                ranked[site].push((rank, link, other));
                ranked[usize::from(other)].push((rank, link, site as u16));
            }
        }
        let set = |mut ranked: Vec<(usize, i32, u16)>| {
            ranked.sort_unstable();
            let mut set = Vec::new();
            for (_, _, other) in ranked {
                if set.len() < size && !set.contains(&other) {
                    set.push(other);
                }
            }
            set
        };
        Self(ranked.into_iter().map(set).collect())
    }

    pub fn remembers(&self, site: u16, other: u16) -> bool {
        site == other || self.0[usize::from(site)].contains(&other)
    }

    /// Whether `walk` returns to no site that it remembers.
    pub fn allow(&self, walk: &Walk) -> bool {
        let is_remembered = |(site, between): &(u16, Vec<u16>)| {
            between.iter().all(|&other| self.remembers(other, *site))
        };
        !cycles(walk).iter().any(is_remembered)
    }

    /// Rules out the shortest cycle of `walk` for which no set must grow beyond `max_size`.
    pub fn forbid(&mut self, walk: &Walk, max_size: usize) {
        let has_room = |(site, between): &(u16, Vec<u16>)| {
            let is_full = |other: u16| self.0[usize::from(other)].len() >= max_size;
            between.iter().all(|&other| !is_full(other) || self.remembers(other, *site))
        };
        let cycle = cycles(walk).into_iter().filter(has_room).min_by_key(|cycle| cycle.1.len());
        let Some((site, between)) = cycle else { return };
        for other in between {
            if !self.remembers(other, site) {
                self.0[usize::from(other)].push(site);
            }
        }
    }
}

/// Each repeated visit, with the sites on the way from the one before. A step starts from the last
/// visit to its first site.
fn cycles(walk: &Walk) -> Vec<(u16, Vec<u16>)> {
    let (mut sites, mut parents, mut cycles) = (vec![walk.first], vec![0], Vec::new());
    for &(from, to) in &walk.steps {
        let last_visit = |site: u16| sites.iter().rposition(|&other| other == site);
        let parent = last_visit(from).unwrap_or(0);
        if let Some(earlier) = last_visit(to) {
            let (mut a, mut b, mut between) = (earlier, parent, Vec::new());
            while a != b {
                let later = if a > b { &mut a } else { &mut b };
                between.push(sites[*later]);
                *later = parents[*later];
            }
            between.push(sites[a]);
            cycles.push((to, between));
        }
        sites.push(to);
        parents.push(parent);
    }
    cycles
}
