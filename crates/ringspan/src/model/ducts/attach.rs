//! Joins hubs and sites to a network, by junction id or at the nearest duct.

use std::sync::OnceLock;

use super::joints::Joints;
use super::network::{Network, TAP};
use super::segments::{Foot, Segments};
use super::splitting::split_at;
use crate::error::list_some;
use crate::{Error, Place, Position};

/// A drop to a building is tens of metres; beyond this, a street is probably missing.
const LONG_DROP_METRES: f64 = 100.0;
/// Where the unit is unknown, a drop is long beyond this share of the network's extent.
const LONG_DROP_SHARE: f64 = 0.05;
/// With several hubs, a piece of this share of the longest may be a town of its own.
const SMALLEST_TOWN: f64 = 0.02;

impl Joints {
    /// Joins `places` to `network`, which gains a junction wherever one joins inside a duct. A
    /// place without a position takes that of its junction.
    pub fn new(places: &mut [Place], network: &mut Network) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let segments = Segments::new(network.junctions(), network.ducts());
        let named = named_junctions(places, network, &segments, &mut warnings);
        let (pieces, feet) =
            Snapper::new(places, network, &segments, &named)?.snap(&mut warnings)?;

        let snapped: Vec<usize> =
            (0..places.len()).filter(|&place| named[place].is_none()).collect();
        let mut junctions: Vec<usize> =
            named.iter().map(|junction| junction.unwrap_or(0)).collect();
        if !snapped.is_empty() {
            let mut ids: Vec<String> =
                snapped.iter().map(|&it| tap_id(&places[it], network)).collect();
            let (mut all_junctions, mut ducts) = network.take_parts();
            let name = |foot: usize| std::mem::take(&mut ids[foot]);
            let taps = split_at(&mut all_junctions, &mut ducts, &feet, name);
            snapped.iter().zip(taps).for_each(|(&place, tap)| junctions[place] = tap);
            *network = network.rebuilt(all_junctions, ducts)?;
            // A duct that exists may end where a place joins, and earlier routes name the tap.
            if network.ducts().iter().any(|duct| duct.existing) {
                let unused = ids.into_iter().zip(&snapped).filter(|(id, _)| !id.is_empty());
                network.origins.aliases.extend(unused.map(|(id, &place)| (id, junctions[place])));
            }
        }
        let kind = any_position(network);
        for (place, &junction) in places.iter_mut().zip(&junctions) {
            if kind.is_some_and(|kind| !place.position.is_some_and(|own| own.is_like(kind))) {
                place.position = network.junctions()[junction].position;
            }
        }
        warnings.extend(long_drops(places, network, &junctions, segments.extent()));
        Ok(Self { junctions, pieces, warnings, rows: vec![OnceLock::new(); places.len()] })
    }
}

/// A position of the kind that all the network's are.
fn any_position(network: &Network) -> Option<Position> {
    network.junctions().iter().find_map(|junction| junction.position)
}

/// The nearest point of a duct that `admits` accepts. A place cannot reach a tunnel beneath it or
/// a bridge above it, so those count only if there is nothing else.
fn tap(
    network: &Network,
    segments: &Segments,
    position: Position,
    admits: impl Fn(usize) -> bool,
) -> Option<Foot> {
    let is_on_ground = |duct: usize| network.ducts()[duct].level.is_ground() && admits(duct);
    (segments.nearest(position, f64::INFINITY, is_on_ground))
        .or_else(|| segments.nearest(position, f64::INFINITY, &admits))
}

fn tap_id(place: &Place, network: &Network) -> String {
    let mut id = format!("{TAP}{}", place.id);
    while network.index_of(&id).is_some() {
        id.push('\'');
    }
    id
}

/// The junction that each place's id names. Two files that both count their rows share numbers by
/// chance, so a number counts only if positions do not speak against most of them.
fn named_junctions(
    places: &[Place],
    network: &Network,
    segments: &Segments,
    warnings: &mut Vec<String>,
) -> Vec<Option<usize>> {
    let mut named: Vec<_> = places.iter().map(|place| network.index_of(&place.id)).collect();
    let lies_near = |index: usize| {
        places[index].id.parse::<u64>().ok()?;
        let position = places[index].position?;
        let gap = position.distance_to(network.junctions()[named[index]?].position?)?;
        let least = segments.nearest(position, f64::INFINITY, |_| true)?.gap;
        Some((index, gap <= 2.0 * least + LONG_DROP_SHARE * segments.extent()))
    };
    let numbered: Vec<(usize, bool)> = (0..places.len()).filter_map(lies_near).collect();
    let far = numbered.iter().filter(|(_, near)| !near).count();
    if 2 * far > numbered.len() {
        warnings.push(format!(
            "{far} places lie far from the junction with their number, so numbered places join \
             the nearest duct instead; to join by id, leave their coordinates out"
        ));
        numbered.iter().for_each(|&(index, _)| named[index] = None);
    }
    named
}

/// Picks the duct for each place that names no junction.
struct Snapper<'a> {
    places: &'a [Place],
    network: &'a Network,
    segments: &'a Segments,
    /// The piece that each junction is on, named by its first junction.
    piece_of: Vec<usize>,
    /// The piece where each place would join if any would do, and the foot unless it joins by id.
    first_choices: Vec<(usize, Option<Foot>)>,
}

impl<'a> Snapper<'a> {
    fn new(
        places: &'a [Place],
        network: &'a Network,
        segments: &'a Segments,
        named: &[Option<usize>],
    ) -> Result<Self, Error> {
        let piece_of = pieces(network);
        let kind = any_position(network);
        let choose = |(place, named): (&Place, &Option<usize>)| {
            if let Some(junction) = *named {
                return Some((piece_of[junction], None));
            }
            let position = place.position.filter(|own| kind.is_some_and(|it| own.is_like(it)))?;
            let foot = tap(network, segments, position, |_| true)?;
            Some((piece_of[network.ducts()[foot.duct].from], Some(foot)))
        };
        let choices: Vec<_> = places.iter().zip(named).map(choose).collect();
        let lost: Vec<&Place> =
            places.iter().zip(&choices).filter(|it| it.1.is_none()).map(|it| it.0).collect();
        if let Some(first) = lost.first() {
            return Err(unjoinable(&lost, first.position, kind));
        }
        let first_choices = choices.into_iter().flatten().collect();
        Ok(Self { places, network, segments, piece_of, first_choices })
    }

    /// The piece of each place, and the feet of those that name no junction.
    fn snap(&self, warnings: &mut Vec<String>) -> Result<(Vec<usize>, Vec<Foot>), Error> {
        let fit_for_hubs = self.pieces_fit_for_hubs();
        let mut served = vec![false; self.piece_of.len()];
        let (mut pieces, mut feet) = (Vec::new(), Vec::new());
        let (mut moved, mut stranded) = (Vec::new(), Vec::new());
        // Hubs come first, so `served` is complete when the first site is reached.
        for (place, &(mut piece, foot)) in self.places.iter().zip(&self.first_choices) {
            let admitted = if place.is_hub { &fit_for_hubs } else { &served };
            let piece_of_duct = |duct: usize| self.piece_of[self.network.ducts()[duct].from];
            if let Some((mut foot, position)) = foot.zip(place.position) {
                if !admitted[piece] {
                    let admits = |duct| admitted[piece_of_duct(duct)];
                    foot = tap(self.network, self.segments, position, admits).unwrap_or(foot);
                    piece = piece_of_duct(foot.duct);
                    moved.push(format!("`{}`", place.id));
                }
                feet.push(foot);
            }
            served[piece] |= place.is_hub;
            if !served[piece] {
                stranded.push(format!("`{}`", place.id));
            }
            pieces.push(piece);
        }
        if !stranded.is_empty() {
            return Err(Error::Input(format!(
                "no ducts lead from a hub to {}; add the missing ducts, leave these sites out, \
                 or make one in each piece of the network a hub with --hub",
                list_some(stranded)
            )));
        }
        if !moved.is_empty() {
            warnings.push(format!(
                "the duct nearest to {} is on a stray piece of the network, so the nearest one \
                 that leads on is used",
                list_some(moved)
            ));
        }
        Ok((pieces, feet))
    }

    /// The longest piece, and any other that serves enough sites to be no stray fragment.
    fn pieces_fit_for_hubs(&self) -> Vec<bool> {
        let mut lengths = vec![0.0; self.piece_of.len()];
        self.network.ducts().iter().for_each(|it| lengths[self.piece_of[it.from]] += it.length);
        let hubs = self.places.iter().filter(|place| place.is_hub).count();
        let mut votes = vec![0; lengths.len()];
        self.first_choices[hubs..].iter().for_each(|&(piece, _)| votes[piece] += 1);
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let is_fit = |(&length, &votes): (&f64, &usize)| {
            length == longest
                || 2 * hubs * votes > self.places.len() - hubs
                || (hubs > 1 && votes > 0 && length >= SMALLEST_TOWN * longest)
        };
        lengths.iter().zip(&votes).map(is_fit).collect()
    }
}

fn unjoinable(lost: &[&Place], own: Option<Position>, kind: Option<Position>) -> Error {
    let cause = match (own, kind) {
        (None, _) => "give these places coordinates, or the ids of junctions",
        (Some(own), Some(kind)) if !own.is_like(kind) => {
            "one file has x/y and the other latitude and longitude, so say what x/y are with \
             --crs, or give these places the ids of junctions"
        }
        _ => "the ducts have no coordinates to go by, so give these places the ids of junctions",
    };
    let ids = list_some(lost.iter().map(|place| format!("`{}`", place.id)));
    Error::Input(format!("no junction of the network is named {ids}; {cause}"))
}

/// For each junction, the first junction of its connected piece.
fn pieces(network: &Network) -> Vec<usize> {
    let mut piece_of = vec![usize::MAX; network.junctions().len()];
    let mut pending = Vec::new();
    for first in 0..piece_of.len() {
        pending.push(first);
        while let Some(junction) = pending.pop() {
            if piece_of[junction] == usize::MAX {
                piece_of[junction] = first;
                pending.extend(network.ducts_at(junction).map(|(next, _)| next));
            }
        }
    }
    piece_of
}

/// The warning about places far from their junctions, which are `at`.
fn long_drops(places: &[Place], network: &Network, at: &[usize], extent: f64) -> Option<String> {
    let (limit, unit) = match places.iter().find_map(|place| place.position)? {
        Position::Earth { .. } => (LONG_DROP_METRES, " m"),
        Position::Plane { .. } => (LONG_DROP_SHARE * extent, ""),
    };
    let drop = |(place, &junction): (&Place, &usize)| {
        let length = place.position?.distance_to(network.junctions()[junction].position?)?;
        (length > limit).then(|| (length, format!("`{}` ({length:.1}{unit})", place.id)))
    };
    let mut long: Vec<(f64, String)> = places.iter().zip(at).filter_map(drop).collect();
    long.sort_by(|a, b| b.0.total_cmp(&a.0));
    (!long.is_empty()).then(|| {
        format!(
            "long drops, which no ring protects, join {} to the network; check that it covers \
             these places",
            list_some(long.into_iter().map(|(_, text)| text))
        )
    })
}
