//! The best design under a separation, straight from the definition: digs at every point of a fine
//! grid, every walk, and every partition.

use std::collections::{BTreeMap, BTreeSet};

use crate::routing::tests::brute_force::reach;
use crate::{Design, Disjoint, Homing, Instance, Network, Rules, Topology};

/// The distance between the centres that are tried, in widths of a dig.
const GRID: f64 = 0.06;

/// The sites at risk, and the cost.
pub type Score = (u32, f64);
const NONE: Score = (u32::MAX / 4, 0.0);

/// The ducts that a failure cuts and the junctions that are exempt from it, as bits.
pub struct Failures(BTreeSet<(u64, u64)>);

impl Failures {
    /// Failures that surely happen, and ones among which all true failures are.
    pub fn of(network: &Network, width: f64) -> [Self; 2] {
        let points: Vec<[f64; 2]> =
            network.junctions().iter().map(|it| it.position.unwrap().east_north()).collect();
        let (step, mut digs) = (GRID * width, [BTreeSet::new(), BTreeSet::new()]);
        let cells = |axis: usize| {
            let highest = points.iter().map(|it| it[axis]).fold(0.0, f64::max);
            (0..((highest + 2.0 * width) / step) as usize).map(move |it| it as f64 * step - width)
        };
        let (mut to_ducts, mut last) = (Vec::new(), [(0, 0); 2]);
        for centre in cells(0).flat_map(|x| cells(1).map(move |y| [x, y])) {
            to_ducts.clear();
            to_ducts.extend(
                network.ducts().iter().map(|it| gap(centre, points[it.from], points[it.to])),
            );
            // Every point lies within this slack of one that is tried.
            for (index, slack) in [0.0, 0.71 * step].into_iter().enumerate() {
                let cut = bits(to_ducts.iter().map(|&gap| gap <= width / 2.0 + slack));
                let near =
                    points.iter().map(|&it| cut != 0 && gap(centre, it, it) <= 2.0 * width - slack);
                let dig = (cut, bits(near));
                if std::mem::replace(&mut last[index], dig) != dig {
                    digs[index].insert(dig);
                }
            }
        }
        let mut by_name: BTreeMap<&str, u64> = BTreeMap::new();
        for (index, duct) in network.ducts().iter().enumerate() {
            duct.risks.iter().for_each(|name| *by_name.entry(name).or_default() |= 1 << index);
        }
        digs.map(|mut digs| {
            digs.extend(by_name.values().map(|&cut| (cut, 0)));
            Self(digs)
        })
    }

    fn part(&self, [before, after]: [u64; 2], places: u64) -> bool {
        self.0
            .iter()
            .any(|&(cut, exempt)| cut & before != 0 && cut & after != 0 && exempt & places == 0)
    }

    /// How many sites of `design` are at risk.
    pub fn sites_at_risk(&self, instance: &Instance, design: &Design) -> u32 {
        let network = instance.network().unwrap();
        let bit = |id: &str| 1 << junction(instance, instance.index_of(id).unwrap());
        let mut count = 0;
        for group in &design.groups {
            let links = &group.links[usize::from(design.rules.topology == Topology::SpokedRing)..];
            let ducts = |links: &[crate::Link]| {
                let ducts = links.iter().flat_map(|link| network.ducts_of(link).unwrap());
                ducts.fold(0, |all, duct| all | 1u64 << duct)
            };
            for at in 1..links.len() {
                let places =
                    bit(&links[0].from) | bit(&links[at].from) | bit(&links[links.len() - 1].to);
                count += u32::from(self.part([ducts(&links[..at]), ducts(&links[at..])], places));
            }
        }
        count
    }
}

fn bits(flags: impl Iterator<Item = bool>) -> u64 {
    flags.enumerate().map(|(index, flag)| u64::from(flag) << index).sum()
}

fn gap([x, y]: [f64; 2], a: [f64; 2], b: [f64; 2]) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let t = (((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy + 1e-30)).clamp(0.0, 1.0);
    let (ex, ey) = (a[0] + t * dx - x, a[1] + t * dy - y);
    (ex * ex + ey * ey).sqrt()
}

fn junction(instance: &Instance, place: usize) -> usize {
    instance.network().unwrap().index_of(&instance.junction_of(place).unwrap().id).unwrap()
}

struct Walker<'a> {
    network: &'a Network,
    failures: &'a Failures,
    ends: [usize; 2],
    uses_left: Vec<u8>,
    passes_left: Vec<u8>,
    /// The ducts so far, each with the junction that it leads to.
    steps: Vec<(usize, usize)>,
    /// The shortest walk that passes these junctions, and is safe at those.
    shortest: BTreeMap<(u64, u64), f64>,
}

impl Walker<'_> {
    fn walk(&mut self, here: usize, length: f64) {
        if here == self.ends[1] {
            let (mut passed, mut safe) = (0, 0);
            for at in 0..=self.steps.len() {
                let junction = at.checked_sub(1).map_or(self.ends[0], |last| self.steps[last].1);
                let sides = <[_; 2]>::from(self.steps.split_at(at))
                    .map(|side| side.iter().fold(0, |all, step| all | 1 << step.0));
                let places = 1 << junction | 1 << self.ends[0] | 1 << self.ends[1];
                passed |= 1 << junction;
                safe |= u64::from(!self.failures.part(sides, places)) << junction;
            }
            let known = self.shortest.entry((passed, safe)).or_insert(length);
            *known = known.min(length);
        }
        for (index, duct) in self.network.ducts().iter().enumerate() {
            let next = if duct.from == here { duct.to } else { duct.from };
            let leaves = duct.from == here || duct.to == here;
            if leaves && self.uses_left[index] > 0 && self.passes_left[next] > 0 {
                self.uses_left[index] -= 1;
                self.passes_left[next] -= 1;
                self.steps.push((index, next));
                self.walk(next, length + duct.length);
                self.steps.pop();
                self.uses_left[index] += 1;
                self.passes_left[next] += 1;
            }
        }
    }
}

/// For a connected network, and with `--disjoint junctions` only for rings.
fn walks(
    network: &Network,
    failures: &Failures,
    rules: &Rules,
    ends: [usize; 2],
) -> BTreeMap<(u64, u64), f64> {
    let count = network.junctions().len() as u32;
    let uses = |duct| {
        let side = reach(network, ends[0], duct, usize::MAX);
        1 + u8::from(side.count_ones() < count && side >> ends[1] & 1 == 1)
    };
    let passes = |junction| {
        let others = reach(network, usize::from(junction == 0), usize::MAX, junction).count_ones();
        if others < count - 1 || rules.disjoint != Some(Disjoint::Junctions) { u8::MAX } else { 1 }
    };
    let uses_left = (0..network.ducts().len()).map(uses).collect();
    let passes_left = (0..count as usize).map(passes).collect();
    let (steps, shortest) = Default::default();
    let mut walker = Walker { network, failures, ends, uses_left, passes_left, steps, shortest };
    walker.walk(ends[0], 0.0);
    walker.shortest
}

/// The fewest sites at risk, and then the least cost. `None` if no design meets the rules.
pub fn optimum(instance: &Instance, rules: &Rules, failures: &Failures) -> Option<Score> {
    let (network, hubs) = (instance.network()?, instance.hubs().len());
    let (places, sets) = (instance.places().len(), 1usize << instance.sites().len());
    let mut homes = Vec::new();
    for (first, last) in (0..hubs).flat_map(|first| (first..hubs).map(move |last| (first, last))) {
        if rules.homing == [Homing::Single, Homing::Dual][usize::from(first == last)] {
            continue;
        }
        let mut scores = vec![NONE; sets];
        let is_spoked = rules.topology == Topology::SpokedRing;
        for start in if is_spoked { hubs..places } else { first..first + 1 } {
            let ends =
                [start, if is_spoked { start } else { last }].map(|it| junction(instance, it));
            let walks = walks(network, failures, rules, ends);
            for (set, score) in scores.iter_mut().enumerate() {
                let sites: Vec<usize> =
                    (hubs..places).filter(|it| set >> (it - hubs) & 1 == 1).collect();
                let load: f64 = sites.iter().map(|&site| instance.places()[site].demand).sum();
                for (&(passed, safe), &cycle) in &walks {
                    let outside = |set: u64| {
                        sites.iter().filter(|&&it| set >> junction(instance, it) & 1 == 0).count()
                    };
                    let length = cycle + if is_spoked { instance.cost(first, start) } else { 0.0 };
                    let found = (outside(safe) as u32, length + rules.group_cost);
                    if found < *score
                        && outside(passed) == 0
                        && (!is_spoked || sites.contains(&start))
                        && rules.capacity.is_some_and(|most| load <= most)
                        && rules.max_length.is_none_or(|most| length <= most)
                    {
                        *score = found;
                    }
                }
            }
        }
        homes.push((1 << first | 1 << last, scores));
    }
    let ports = vec![rules.max_groups.unwrap_or(usize::MAX); hubs];
    Some(best(&homes, sets - 1, &ports)).filter(|&score| score < NONE)
}

/// `homes` holds the hubs as bits, and the score of each set of sites there.
fn best(homes: &[(usize, Vec<Score>)], left: usize, ports: &[usize]) -> Score {
    let mut least = if left == 0 { (0, 0.0) } else { NONE };
    let has_first = |set: &usize| set & !left == 0 && set.trailing_zeros() == left.trailing_zeros();
    for set in (1..=left).filter(has_first) {
        for (hubs, scores) in homes.iter().filter(|home| home.1[set] < NONE) {
            let free =
                ports.iter().enumerate().map(|(hub, free)| free.checked_sub(hubs >> hub & 1));
            let Some(free) = free.collect::<Option<Vec<usize>>>() else { continue };
            let rest = best(homes, left ^ set, &free);
            let score = (rest.0 + scores[set].0, rest.1 + scores[set].1);
            least = if score < least { score } else { least };
        }
    }
    least
}
