//! The ng-sets of Baldacci, Mingozzi and Roberti: a walk that passes a site remembers only the sites
//! in its set, and may return to any that it has forgotten.

/// A stop is compared with this many earlier ones at its site, as a light site may have hundreds. On a
/// path the last one decides. In a tree a cycle may be missed, which leaves a looser relaxation.
const COMPARED_STOPS: usize = 3;

/// A place at which a path or a tree holds a site. It is linked to an earlier one, unless it is the
/// first.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub site: u16,
    pub parent: u16,
}

/// By site, the other sites that it remembers.
#[derive(Clone)]
pub(crate) struct NgSets(pub Vec<Vec<u16>>);

impl NgSets {
    /// Each of `count` sites remembers `size` others: first those that are near to it, or have it
    /// as near.
    pub fn nearest<T: Ord + Copy>(
        count: usize,
        size: usize,
        link: impl Fn(usize, usize) -> T,
    ) -> Self {
        let mut ranked = vec![Vec::new(); count];
        for site in 0..count {
            let others = (0..count).filter(|&other| other != site);
            let mut others = Vec::from_iter(others.map(|other| (link(site, other), other as u16)));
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
        let set = |mut ranked: Vec<(usize, T, u16)>| {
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

    pub fn remember(&mut self, site: u16, other: u16) {
        if !self.remembers(site, other) {
            self.0[usize::from(site)].push(other);
        }
    }

    /// Whether `stops` return to no site that is remembered all the way.
    pub fn allow(&self, stops: &[Stop]) -> bool {
        let is_remembered =
            |(site, way): &(u16, Vec<u16>)| way.iter().all(|&other| self.remembers(other, *site));
        !cycles(stops).iter().any(is_remembered)
    }

    /// Rules out the shortest cycle of `stops` for which no set must grow beyond `max_size`. Returns
    /// whether there is one.
    pub fn forbid(&mut self, stops: &[Stop], max_size: usize) -> bool {
        let has_room = |(site, way): &(u16, Vec<u16>)| {
            let is_full = |other: u16| self.0[usize::from(other)].len() >= max_size;
            way.iter().all(|&other| !is_full(other) || self.remembers(other, *site))
        };
        let cycle = cycles(stops).into_iter().filter(has_room).min_by_key(|cycle| cycle.1.len());
        let Some((site, way)) = cycle else { return false };
        way.into_iter().for_each(|other| self.remember(other, site));
        true
    }
}

/// For two stops at one site, that site and those on the way between.
fn cycles(stops: &[Stop]) -> Vec<(u16, Vec<u16>)> {
    let mut cycles = Vec::new();
    for (last, stop) in stops.iter().enumerate() {
        let earlier = (0..last).rev().filter(|&first| stops[first].site == stop.site);
        for first in earlier.take(COMPARED_STOPS) {
            let (mut ends, mut way) = ([first, usize::from(stop.parent)], Vec::new());
            while ends[0] != ends[1] {
                let later = usize::from(ends[1] > ends[0]);
                way.push(stops[ends[later]].site);
                ends[later] = stops[ends[later]].parent.into();
            }
            way.push(stops[ends[0]].site);
            cycles.push((stop.site, way));
        }
    }
    cycles
}
