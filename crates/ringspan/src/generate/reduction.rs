//! The paper's proof that the problem is hard, as an instance.

use crate::model::place::LARGEST_NUMBER;
use crate::{Distance, Error, Instance, Place};

/// A reduction is a full matrix, which takes 200 MB at this many places.
const MAX_REDUCTION_PLACES: usize = 5000;

/// The instance that the reduction of Theorem 3.1 makes from `instance`.
///
/// Every place, hubs included, becomes a site of demand 1, and all fit into one group. A new hub is
/// Δ + 1 from each, where Δ is the sum of all links. With three places or more, the cheapest spoked
/// mesh is then one spoke and a cheapest 2-edge-connected graph on the given places.
///
/// # Errors
///
/// [`Error::Input`] for more than 5,000 places, or if Δ is too large to be a cost.
pub fn reduction(instance: &Instance) -> Result<Instance, Error> {
    let size = instance.places().len();
    if size > MAX_REDUCTION_PLACES {
        return Err(Error::Input(format!(
            "the reduction is a full matrix, so it takes at most {MAX_REDUCTION_PLACES} places and \
             there are {size}; give a smaller instance"
        )));
    }
    let spoke = 1.0 + (0..size).flat_map(|a| (0..a).map(move |b| instance.cost(a, b))).sum::<f64>();
    if spoke > LARGEST_NUMBER {
        return Err(Error::Input(format!(
            "the links sum to {spoke:e}, and a cost is at most {LARGEST_NUMBER:e}; give costs in a \
             larger unit"
        )));
    }
    let cost = |a: usize, b: usize| match a.min(b) {
        _ if a == b => 0.0,
        0 => spoke,
        least => instance.cost(least - 1, a.max(b) - 1),
    };
    let matrix = (0..=size).flat_map(|a| (0..=size).map(move |b| cost(a, b))).collect();
    let mut root = "root".to_owned();
    while instance.index_of(&root).is_some() {
        root.push('_');
    }
    let sites = instance.places().iter().map(|place| Place::site(&place.id, 1.0));
    let places = std::iter::once(Place::hub(root)).chain(sites).collect();
    let reduced = Instance::new(places, Distance::Matrix(matrix))?.with_capacity(size as f64);
    Ok(match instance.unit() {
        Some(unit) => reduced.with_unit(unit),
        None => reduced,
    })
}
