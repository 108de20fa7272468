//! The inner loop of all pricing: extend many labels over every link at once.

use super::label::PACKED_LIMIT;
use crate::bound::vector::vectorised;

/// As many labels as the widest vector instructions take at once.
pub(super) const LANES: usize = 16;
pub(super) type Lanes = [i32; LANES];

/// The packed costs of the links among some sites, cut into strips that are `LANES` sites wide.
pub(super) struct Links {
    strips: Vec<Lanes>,
    sites: usize,
}

impl Links {
    /// `fill(a, row)` writes the cost from `a` to each site. No site links to itself.
    pub fn new(sites: usize, mut fill: impl FnMut(usize, &mut [i32])) -> Self {
        let mut strips = vec![[PACKED_LIMIT; LANES]; sites * sites.div_ceil(LANES)];
        let mut buffer = vec![PACKED_LIMIT; sites.next_multiple_of(LANES)];
        for from in 0..sites {
            fill(from, &mut buffer[..sites]);
            buffer[from] = PACKED_LIMIT;
            for (strip, lanes) in buffer.as_chunks().0.iter().enumerate() {
                strips[strip * sites + from] = *lanes;
            }
        }
        Self { strips, sites }
    }

    #[inline]
    pub fn between(&self, from: usize, to: usize) -> i32 {
        self.strips[to / LANES * self.sites + from][to % LANES]
    }
}

/// Labels that leave one site, packed with that site as their origin.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub site: u32,
    pub best: i32,
    /// The site that `best` came from. The link back to it gets `second`.
    pub back: i32,
    pub second: i32,
}

/// The two best labels at each of `LANES` sites, from different origins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Arrivals {
    pub best: Lanes,
    pub second: Lanes,
}

/// Improves `arrivals` by each departure over each link. No two departures share a site.
pub(super) fn extend(
    links: &Links,
    departures: &[Departure],
    mask: i32,
    arrivals: &mut [Arrivals],
) {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn wide(links: &Links, departures: &[Departure], mask: i32, arrivals: &mut [Arrivals]) {
            extend_portably(links, departures, mask, arrivals);
        }
        #[target_feature(enable = "avx2")]
        fn narrow(links: &Links, departures: &[Departure], mask: i32, arrivals: &mut [Arrivals]) {
            extend_portably(links, departures, mask, arrivals);
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the one feature that `wide` needs; its body is safe code.
            return unsafe { wide(links, departures, mask, arrivals) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: likewise for `narrow`.
            return unsafe { narrow(links, departures, mask, arrivals) };
        }
    }
    extend_portably(links, departures, mask, arrivals);
}

#[inline(always)]
fn extend_portably(links: &Links, departures: &[Departure], mask: i32, arrivals: &mut [Arrivals]) {
    for (strip, old) in arrivals.iter_mut().enumerate() {
        let rows = &links.strips[strip * links.sites..][..links.sites];
        let (mut best, mut second) = ([i32::MAX; LANES], [i32::MAX; LANES]);
        let sites: Lanes = std::array::from_fn(|lane| (strip * LANES + lane) as i32);
        for departure in departures {
            let (row, Departure { best: ahead, back, second: behind, .. }) =
                (&rows[departure.site as usize], *departure);
            for lane in 0..LANES {
                let label = row[lane] + if sites[lane] == back { behind } else { ahead };
                second[lane] = second[lane].min(best[lane].max(label));
                best[lane] = best[lane].min(label);
            }
        }
        for lane in 0..LANES {
            let same_origin = (best[lane] ^ old.best[lane]) & mask == 0;
            let beaten = if same_origin { i32::MAX } else { best[lane].max(old.best[lane]) };
            old.second[lane] = old.second[lane].min(second[lane]).min(beaten);
            old.best[lane] = old.best[lane].min(best[lane]);
        }
    }
}

/// Lists in `hits` the places at which `cost` and the link together are below both `ceilings`.
pub(super) fn below(links: &[i32], cost: i32, ceilings: [&[i32]; 2], hits: &mut Vec<u16>) {
    vectorised(
        #[inline(always)]
        || below_portably(links, cost, ceilings, hits),
    );
}

#[inline(always)]
fn below_portably(links: &[i32], cost: i32, [a, b]: [&[i32]; 2], hits: &mut Vec<u16>) {
    hits.clear();
    let strips = links.as_chunks::<LANES>().0.iter().zip(a.as_chunks::<LANES>().0);
    for (strip, ((links, a), b)) in strips.zip(b.as_chunks::<LANES>().0).enumerate() {
        let mut lanes = 0u32;
        for lane in 0..LANES {
            lanes |= u32::from(links[lane] + cost < a[lane].min(b[lane])) << lane;
        }
        while lanes != 0 {
            hits.push((strip * LANES) as u16 + lanes.trailing_zeros() as u16);
            lanes &= lanes - 1;
        }
    }
    let rest = links.len() / LANES * LANES..links.len();
    hits.extend(rest.filter(|&at| links[at] + cost < a[at].min(b[at])).map(|at| at as u16));
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::bound::strong::label::LabelFormat;
    use crate::testing::seeded;

    #[test]
    fn vector_instructions_agree_with_the_portable_loop() {
        let (random, sites, format) = (&mut seeded(1), 40, LabelFormat::new(40));
        let mut label = |origin| format.pack(random.random_range(-50..50), origin);
        let links = Links::new(sites, |_, row| row.fill_with(|| label(0)));
        let none = [format.none(); LANES];
        let mut chosen = vec![Arrivals { best: none, second: none }; sites.div_ceil(LANES)];
        let mut portable = chosen.clone();
        for spacing in [7, 3, 1] {
            let departure = |site: usize| {
                let (best, second, back) = (label(site), label(site), (site * 5 % sites) as i32);
                Departure { site: site as u32, best, back, second }
            };
            let departures: Vec<_> = (0..sites).step_by(spacing).map(departure).collect();
            extend(&links, &departures, format.mask(), &mut chosen);
            extend_portably(&links, &departures, format.mask(), &mut portable);
            assert_eq!(chosen, portable);
        }
    }
}
