//! Splits ducts where something joins them.

use super::network::{Duct, Junction};
use super::segments::{Foot, SAME_POINT};

/// Returns the junction at each foot. Where there is none it splits the duct, and `name` gets the
/// foot's index and gives the new junction's id.
pub(super) fn split_at(
    junctions: &mut Vec<Junction>,
    ducts: &mut Vec<Duct>,
    feet: &[Foot],
    mut name: impl FnMut(usize) -> String,
) -> Vec<usize> {
    let mut order: Vec<usize> = (0..feet.len()).collect();
    order.sort_by_key(|&index| (feet[index].duct, feet[index].along.to_bits()));
    let mut found = vec![0; feet.len()];
    for on_one_duct in order.chunk_by(|&a, &b| feet[a].duct == feet[b].duct) {
        let mut rest = feet[on_one_duct[0]].duct;
        let (whole, mut done) = (ducts[rest].length, 0.0);
        for &index in on_one_duct {
            let Foot { along, position, .. } = feet[index];
            found[index] = if along - done <= SAME_POINT {
                ducts[rest].from
            } else if 1.0 - along <= SAME_POINT {
                ducts[rest].to
            } else {
                let junction = junctions.len();
                junctions.push(Junction::new(name(index), Some(position)));
                let length = whole * (1.0 - along);
                ducts.push(Duct { from: junction, length, ..ducts[rest].clone() });
                (ducts[rest].to, ducts[rest].length) = (junction, whole * (along - done));
                (rest, done) = (ducts.len() - 1, along);
                junction
            };
        }
    }
    found
}
