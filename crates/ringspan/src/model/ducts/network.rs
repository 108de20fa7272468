//! Junctions and the ducts between them.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::model::place::LARGEST_NUMBER;
use crate::{Error, Link, Position, Trench};

/// Begins the id of a junction that was made for a place to join inside a duct.
pub(super) const TAP: &str = "tap:";

/// Whether a junction is there only for a place to join, and so comes and goes with that place.
pub(crate) fn is_tap(id: &str) -> bool {
    id.starts_with(TAP)
}

/// A point where ducts end, meet or bend.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Junction {
    /// Names the junction in routes; no two junctions share one.
    pub id: String,
    /// Needed only to join places by position, and for maps.
    pub position: Option<Position>,
}

impl Junction {
    /// A junction with this id.
    pub fn new(id: impl Into<String>, position: Option<Position>) -> Self {
        Self { id: id.into(), position }
    }
}

/// A way for cables between two junctions, in both directions. One cut takes all cables in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Duct {
    /// Tells this duct from others between the same two junctions. The parts of one street may
    /// share an id.
    pub id: String,
    /// One end, as an index into [`Network::junctions`].
    pub from: usize,
    /// The other end.
    pub to: usize,
    /// The length of cable that a link needs to pass through.
    pub length: f64,
    /// For digging a unit of its length; overrides [`Rules::dig_price`](crate::Rules::dig_price).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dig_price: Option<f64>,
    /// Whether it is in the ground already, and so costs nothing to dig.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub existing: bool,
    /// The names of what it shares with other ducts, such as a bridge or a tunnel. All ducts that
    /// share a name are cut together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub risks: Vec<String>,
    #[serde(default, skip_serializing_if = "Level::is_ground")]
    pub(crate) level: Level,
}

/// Whether a duct can be reached from the ground beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// In a street or a field.
    #[default]
    Ground,
    /// Beneath whatever is on the map.
    Tunnel,
    /// Above it.
    Bridge,
}

impl Level {
    pub(super) fn is_ground(&self) -> bool {
        *self == Self::Ground
    }
}

/// What merging did to the ducts of a file, so that routes in the file's own terms can be followed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Origins {
    /// Further ids of junctions.
    pub aliases: BTreeMap<String, usize>,
    /// The junctions that lie inside a duct of the file: its bends, and those of a line along it.
    pub waypoints: BTreeSet<usize>,
    /// The ids of the ducts that were merged into others.
    pub merged_ducts: BTreeSet<String>,
}

impl Origins {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Duct {
    /// A duct between two junctions, given by index.
    pub fn new(id: impl Into<String>, from: usize, to: usize, length: f64) -> Self {
        Self {
            id: id.into(),
            from,
            to,
            length,
            dig_price: None,
            existing: false,
            risks: Vec::new(),
            level: Level::Ground,
        }
    }
}

/// The ducts or streets that links must follow. A network that exists is valid.
///
/// ```
/// use ringspan::{Duct, Instance, Junction, Network, Place};
///
/// let junctions = ["exchange", "mill", "dock"].map(|id| Junction::new(id, None));
/// let ducts = vec![Duct::new("1", 0, 1, 40.0), Duct::new("2", 1, 2, 30.0)];
/// let network = Network::new(junctions.into(), ducts)?;
///
/// let places = vec![Place::hub("exchange"), Place::site("dock", 1.0)];
/// let instance = Instance::along_ducts(places, network)?;
/// assert_eq!(instance.cost(0, 1), 70.0);
/// # Ok::<(), ringspan::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Parts")]
pub struct Network {
    junctions: Vec<Junction>,
    ducts: Vec<Duct>,
    #[serde(skip_serializing_if = "Origins::is_empty")]
    pub(super) origins: Origins,
    #[serde(skip)]
    by_id: HashTable<u32>,
    /// The ducts at junction `j` are `ends[first_end[j]..first_end[j + 1]]`.
    #[serde(skip)]
    first_end: Vec<u32>,
    /// The junction at the far end, and the duct; sorted by that junction and then by length.
    #[serde(skip)]
    ends: Vec<(u32, u32)>,
}

#[derive(Deserialize)]
struct Parts {
    junctions: Vec<Junction>,
    ducts: Vec<Duct>,
    #[serde(default)]
    origins: Origins,
}

impl TryFrom<Parts> for Network {
    type Error = Error;

    fn try_from(parts: Parts) -> Result<Self, Error> {
        Self::new(parts.junctions, parts.ducts)?.with_origins(parts.origins)
    }
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        self.junctions == other.junctions && self.ducts == other.ducts
    }
}

impl Network {
    /// The most ducts, and the most junctions.
    pub const MAX_DUCTS: usize = 10_000_000;

    /// Checks the junctions and ducts. A duct from a junction to itself is left out, and parallel
    /// ducts with one id get `#2`, `#3` and so on appended.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] for a repeated junction id, an end that is no junction, a number out of
    /// range, or positions of two kinds.
    pub fn new(junctions: Vec<Junction>, mut ducts: Vec<Duct>) -> Result<Self, Error> {
        check_size(junctions.len().max(ducts.len()))?;
        check(&junctions, ducts.iter())?;
        ducts.retain(|duct| duct.from != duct.to);
        // Adding zero turns -0 into 0, which sorts as it should.
        ducts.iter_mut().for_each(|duct| duct.length += 0.0);
        let (origins, by_id, first_end, ends) = Default::default();
        let mut network = Self { junctions, ducts, origins, by_id, first_end, ends };
        network.index_junctions()?;
        network.index_ducts();
        network.tell_parallel_ducts_apart();
        Ok(network)
    }

    /// The junctions. An instance's network has one more wherever a place joins inside a duct.
    pub fn junctions(&self) -> &[Junction] {
        &self.junctions
    }

    /// The ducts; each is drawn as a straight line between its junctions.
    pub fn ducts(&self) -> &[Duct] {
        &self.ducts
    }

    /// Whether any duct names a [risk](Duct::risks).
    pub(crate) fn has_risks(&self) -> bool {
        self.ducts.iter().any(|duct| !duct.risks.is_empty())
    }

    /// Whether any duct has a position at both ends.
    pub(crate) fn has_geometry(&self) -> bool {
        let is_placed = |junction: usize| self.junctions[junction].position.is_some();
        self.ducts.iter().any(|duct| is_placed(duct.from) && is_placed(duct.to))
    }

    /// Where the junction with this id stands in [`junctions`](Self::junctions).
    pub fn index_of(&self, id: &str) -> Option<usize> {
        let is_it = |&index: &u32| self.junctions[index as usize].id == id;
        let found = self.by_id.find(FxBuildHasher.hash_one(id), is_it);
        found.map(|&index| index as usize).or_else(|| self.origins.aliases.get(id).copied())
    }

    /// The ducts that a link runs through, in order, as indices into [`ducts`](Self::ducts).
    /// `None` if it has no route in this network. Of parallel ducts that the link does not choose
    /// between, it gets the shortest.
    pub fn ducts_of(&self, link: &Link) -> Option<Vec<usize>> {
        self.ducts_along(link.route.as_ref()?, link.ducts.as_deref())
    }

    /// As [`ducts_of`](Self::ducts_of), for a trench.
    pub fn ducts_in(&self, trench: &Trench) -> Option<Vec<usize>> {
        self.ducts_along(&trench.route, trench.ducts.as_deref())
    }

    /// The ducts along a route of junction ids, which `ducts` may name step by step.
    pub(crate) fn ducts_along(
        &self,
        route: &[String],
        ducts: Option<&[String]>,
    ) -> Option<Vec<usize>> {
        let step = |(step, pair): (usize, &[String])| {
            let named = ducts.and_then(|ids| ids.get(step));
            self.ducts_between(self.index_of(&pair[0])?, self.index_of(&pair[1])?)
                .find(|&duct| named.is_none_or(|id| *id == self.ducts[duct].id))
        };
        route.windows(2).enumerate().map(step).collect()
    }

    /// Each duct at a junction, as the junction at its far end and its index.
    pub(crate) fn ducts_at(&self, junction: usize) -> impl Iterator<Item = (usize, usize)> {
        self.ends_at(junction).iter().map(|&(far, duct)| (far as usize, duct as usize))
    }

    /// The ducts that join two junctions, shortest first.
    pub(crate) fn ducts_between(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        let ends = self.ends_at(a);
        let first = ends.partition_point(|&(far, _)| (far as usize) < b);
        ends[first..].iter().take_while(move |end| end.0 as usize == b).map(|end| end.1 as usize)
    }

    /// All ducts together.
    pub(crate) fn length(&self) -> f64 {
        self.ducts.iter().map(|duct| duct.length).sum()
    }

    pub(super) fn take_parts(&mut self) -> (Vec<Junction>, Vec<Duct>) {
        (std::mem::take(&mut self.junctions), std::mem::take(&mut self.ducts))
    }

    /// This network again, from its [parts](Self::take_parts) and any that were added to them.
    pub(super) fn rebuilt(
        &mut self,
        junctions: Vec<Junction>,
        ducts: Vec<Duct>,
    ) -> Result<Self, Error> {
        Self::new(junctions, ducts)?.with_origins(std::mem::take(&mut self.origins))
    }

    pub(super) fn with_origins(self, origins: Origins) -> Result<Self, Error> {
        match origins.aliases.iter().find(|(_, junction)| **junction >= self.junctions.len()) {
            Some((id, _)) => Err(Error::Input(format!("`{id}` is the alias of no junction"))),
            None => Ok(Self { origins, ..self }),
        }
    }

    fn ends_at(&self, junction: usize) -> &[(u32, u32)] {
        &self.ends[self.first_end[junction] as usize..self.first_end[junction + 1] as usize]
    }

    fn index_junctions(&mut self) -> Result<(), Error> {
        let hash = |index: &u32| FxBuildHasher.hash_one(&*self.junctions[*index as usize].id);
        self.by_id.reserve(self.junctions.len(), hash);
        for (index, junction) in (0..).zip(&self.junctions) {
            if self.index_of(&junction.id).is_some() {
                let id = &junction.id;
                return Err(Error::Input(format!("two junctions have the id `{id}`; rename one")));
            }
            self.by_id.insert_unique(hash(&index), index, hash);
        }
        Ok(())
    }

    fn index_ducts(&mut self) {
        let mut first = vec![0u32; self.junctions.len() + 1];
        for duct in &self.ducts {
            first[duct.from] += 1;
            first[duct.to] += 1;
        }
        for junction in 1..first.len() {
            first[junction] += first[junction - 1];
        }
        let mut ends = vec![(0, 0); 2 * self.ducts.len()];
        for (index, duct) in (0..).zip(&self.ducts) {
            for (near, far) in [(duct.from, duct.to), (duct.to, duct.from)] {
                first[near] -= 1;
                ends[first[near] as usize] = (far as u32, index);
            }
        }
        for range in first.windows(2) {
            ends[range[0] as usize..range[1] as usize].sort_unstable_by_key(|&(far, duct)| {
                (far, self.ducts[duct as usize].length.to_bits(), duct)
            });
        }
        (self.first_end, self.ends) = (first, ends);
    }

    fn tell_parallel_ducts_apart(&mut self) {
        for range in self.first_end.windows(2) {
            let ends = &self.ends[range[0] as usize..range[1] as usize];
            for parallel in ends.chunk_by(|a, b| a.0 == b.0).filter(|ends| ends.len() > 1) {
                let mut taken = FxHashSet::default();
                for (rank, &(_, duct)) in (1..).zip(parallel) {
                    let id = &mut self.ducts[duct as usize].id;
                    while !taken.insert(id.clone()) {
                        *id = format!("{id}#{rank}");
                    }
                }
            }
        }
    }
}

/// The same network with each junction at the position that `to` gives for its own.
///
/// # Errors
///
/// As [`Network::new`].
pub fn move_junctions(
    mut network: Network,
    to: impl Fn(Position) -> Option<Position>,
) -> Result<Network, Error> {
    let (mut junctions, ducts) = network.take_parts();
    junctions.iter_mut().for_each(|junction| junction.position = junction.position.and_then(&to));
    network.rebuilt(junctions, ducts)
}

/// The same network with a `change` to each duct.
///
/// # Errors
///
/// As [`Network::new`].
pub fn change_ducts(mut network: Network, change: impl FnMut(&mut Duct)) -> Result<Network, Error> {
    let (junctions, mut ducts) = network.take_parts();
    ducts.iter_mut().for_each(change);
    network.rebuilt(junctions, ducts)
}

pub(super) fn check_size(size: usize) -> Result<(), Error> {
    if size <= Network::MAX_DUCTS {
        return Ok(());
    }
    Err(Error::Input(format!(
        "the network has {size} ducts or junctions, and the limit is {}; cut it down to the area \
         that you plan",
        Network::MAX_DUCTS
    )))
}

pub(super) fn check<'a>(
    junctions: &[Junction],
    ducts: impl Iterator<Item = &'a Duct>,
) -> Result<(), Error> {
    let mut positioned = junctions.iter().filter_map(|it| Some((&it.id, it.position?))).peekable();
    let first = positioned.peek().copied();
    for (id, position) in positioned {
        if let Some(fault) = position.fault() {
            return Err(Error::Input(format!("junction `{id}` {fault}")));
        }
        if let Some((other, _)) = first.filter(|first| !first.1.is_like(position)) {
            return Err(Error::Input(format!(
                "junctions `{other}` and `{id}` mix x/y with latitude and longitude; use one kind \
                 for all"
            )));
        }
    }
    for Duct { id, from, to, length, dig_price, .. } in ducts {
        if let Some(price) = dig_price.filter(|price| !(0.0..=LARGEST_NUMBER).contains(price)) {
            return Err(Error::Input(format!(
                "duct `{id}` has the dig_price {price:?}; give one from 0 to {LARGEST_NUMBER:e}"
            )));
        }
        if *from.max(to) >= junctions.len() {
            return Err(Error::Input(format!(
                "duct `{id}` ends at junction {}, and there are only {}; count them from 0",
                from.max(to),
                junctions.len()
            )));
        }
        if !(0.0..=LARGEST_NUMBER).contains(length) {
            return Err(Error::Input(format!(
                "duct `{id}` has length {length:?}; give one from 0 to {LARGEST_NUMBER:e}"
            )));
        }
    }
    Ok(())
}
