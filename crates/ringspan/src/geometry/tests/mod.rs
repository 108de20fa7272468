mod paths;
mod predicates;
mod surveys;

use crate::{Area, Distance, Error, Instance, Place, Position};

/// Places `p0`… at `positions`, of which the first `hubs` are hubs.
fn placed(
    positions: impl IntoIterator<Item = Position>,
    hubs: usize,
    area: Area,
) -> Result<Instance, Error> {
    let place = |(index, position): (usize, Position)| {
        let id = format!("p{index}");
        if index < hubs { Place::hub(id) } else { Place::site(id, 1.0) }.at(position)
    };
    let places = positions.into_iter().enumerate().map(place).collect();
    Instance::new(places, Distance::Straight)?.with_capacity(4.0).within(area)
}

fn on_plane<T: Copy + Into<f64>>(points: &[[T; 2]]) -> impl Iterator<Item = Position> {
    points.iter().map(|&[x, y]| Position::Plane { x: x.into(), y: y.into() })
}
