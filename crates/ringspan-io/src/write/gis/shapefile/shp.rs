//! A layer's geometries as a `.shp`, and the `.shx` that says where each starts.

use crate::read::crs::settle::bounds_of;
use crate::write::gis::Layer;
use crate::write::gis::map_layers::Shape;
use crate::write::scene::Point;

const HEADER: usize = 100;

/// Lengths and offsets count pairs of bytes, with the high byte first.
fn size(bytes: usize) -> [u8; 4] {
    ((bytes / 2) as u32).to_be_bytes()
}

fn count(count: usize) -> [u8; 4] {
    (count as u32).to_le_bytes()
}

fn numbers(points: &[Point]) -> impl DoubleEndedIterator<Item = Vec<u8>> {
    points.iter().map(|point| point.map(f64::to_le_bytes).concat())
}

pub(super) fn write(layer: &Layer) -> [Vec<u8>; 2] {
    let shape = layer.shape();
    let code = count(match shape {
        Shape::Point => 1,
        Shape::Lines => 3,
        Shape::Polygons => 5,
    });
    let (mut shp, mut shx, mut bounds) = (vec![0; HEADER], vec![0; HEADER], None);
    for row in 0..layer.table.rows {
        let geometry = (layer.feature)(row).geometry;
        let (parts, own) = (geometry.parts(), geometry.bounds());
        bounds = bounds_of(bounds.into_iter().chain(own).flatten());
        let mut record = own.map_or(count(0), |_| code).to_vec();
        if let Some(own) = own.filter(|_| shape != Shape::Point) {
            record.extend(numbers(&own).flatten());
            record.extend([parts.len(), parts.iter().map(|it| it.len()).sum()].map(count).concat());
            let starts =
                parts.iter().scan(0, |end, it| Some(std::mem::replace(end, *end + it.len())));
            record.extend(starts.flat_map(count));
        }
        for part in parts {
            // Here outlines turn clockwise.
            match shape {
                Shape::Polygons => record.extend(numbers(part).rev().flatten()),
                _ => record.extend(numbers(part).flatten()),
            }
        }
        shx.extend([size(shp.len()), size(record.len())].concat());
        shp.extend([(row as u32 + 1).to_be_bytes(), size(record.len())].concat());
        shp.extend(record);
    }
    [shp, shx].map(|mut file| {
        let mut header = 9994u32.to_be_bytes().to_vec();
        header.resize(24, 0);
        header.extend([size(file.len()), count(1000), code].concat());
        header.extend(numbers(&bounds.unwrap_or_default()).flatten());
        file[..header.len()].copy_from_slice(&header);
        file
    })
}
