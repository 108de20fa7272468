//! What the page needs to play digs and shared risks.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::summary::ducts::on_the_ground;
use crate::write::scene::projection::EQUATOR;
use crate::write::scene::{Ground, Scene};

#[derive(Serialize)]
pub(super) struct Hazards<'a> {
    marks: Vec<Mark<'a>>,
    /// The ducts of each risk.
    risks: Vec<(&'a str, Vec<usize>)>,
    /// `None` without a separation, or on a map that does not show where ducts lie.
    dig: Option<Dig>,
}

/// A place where a dig or a risk cuts sites off.
#[derive(Serialize)]
struct Mark<'a> {
    point: usize,
    risk: Option<&'a str>,
    length: f64,
}

#[derive(Serialize)]
struct Dig {
    /// In the steps of the map; in Mercator, as they are at the equator.
    width: f64,
    /// The width, and twice that, in words.
    labels: [String; 2],
    /// By place, the point of its junction.
    joints: Vec<usize>,
    /// The ducts with an end whose position is made up.
    unplaced: Vec<usize>,
}

impl<'a> Hazards<'a> {
    /// `step` is the size of one step of the map on the scene's ground.
    pub fn of(scene: &'a Scene<'a>, step: f64) -> Self {
        let mark = |(stretch, point): (&'a ringspan::Exposure, usize)| Mark {
            point,
            risk: stretch.risk.as_deref(),
            length: stretch.length,
        };
        let mut risks: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        let ducts = scene.plan.instance.network().map_or(&[][..], |network| network.ducts());
        for (index, duct) in ducts.iter().enumerate() {
            duct.risks.iter().for_each(|risk| risks.entry(risk).or_default().push(index));
        }
        let (marks, risks) = (scene.marks().map(mark).collect(), risks.into_iter().collect());
        Self { marks, risks, dig: Dig::of(scene, step) }
    }
}

impl Dig {
    fn of(scene: &Scene, step: f64) -> Option<Self> {
        let (input, network) = (scene.plan.input, scene.plan.instance.network()?);
        let separation = scene.plan.design.rules.separation?;
        let metres_per_unit = match (input.position_at([0.0; 2]), &input.crs) {
            (ringspan::Position::Plane { .. }, Some(crs)) => crs.metres_per_unit(),
            _ => 1.0,
        };
        let width = match scene.ground {
            Ground::Mercator | Ground::Polar => separation * metres_per_unit / (step * EQUATOR),
            Ground::Plane { .. } => separation / step,
            Ground::Costs | Ground::Diagram => return None,
        };
        let lacks_position = |&duct: &usize| {
            let duct = &network.ducts()[duct];
            [duct.from, duct.to].iter().any(|&end| network.junctions()[end].position.is_none())
        };
        let unplaced: Vec<usize> = (0..network.ducts().len()).filter(lacks_position).collect();
        (unplaced.len() < network.ducts().len()).then(|| Self {
            width,
            labels: [separation, 2.0 * separation].map(|it| on_the_ground(input, it)),
            joints: scene.atlas.joints().map(|(_, junction)| junction).collect(),
            unplaced,
        })
    }
}
