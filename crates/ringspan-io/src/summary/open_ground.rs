//! The rules of open ground, and the detours that they cause.

use ringspan::{Design, Link, Position, Rules};

use super::figures::{amount, count, printable, with_unit};
use super::units::as_length;
use crate::Input;

/// Whether any rule of open ground is in force.
pub(crate) fn applies(input: &Input, rules: &Rules) -> bool {
    input.instance().area().is_some() || rules.no_crossings || rules.clearance.is_some()
}

/// The points of a link's path between its ends.
pub(crate) fn bends_of(link: &Link) -> &[[f64; 2]] {
    if let Some([_, bends @ .., _]) = link.path.as_deref() { bends } else { &[] }
}

/// By how much a link's path is longer than the straight line, to a millionth.
pub(crate) fn detour(input: &Input, link: &Link) -> f64 {
    let Some(path @ [first, .., last]) = link.path.as_deref() else { return 0.0 };
    let between = |from: &[f64; 2], to: &[f64; 2]| {
        Position::distance_to(input.position_at(*from), input.position_at(*to)).unwrap_or(0.0)
    };
    let length: f64 = path.windows(2).map(|step| between(&step[0], &step[1])).sum();
    ((length - between(first, last)).max(0.0) * 1e6).round() / 1e6
}

/// The rows on the rules and the detours; none without such rules.
pub(super) fn rows(input: &Input, design: &Design) -> Vec<(&'static str, String)> {
    if !applies(input, &design.rules) {
        return Vec::new();
    }
    vec![("Ground", rules(input, design)), ("Detours", detours(input, design))]
}

fn rules(input: &Input, design: &Design) -> String {
    let mut kept = Vec::new();
    if let Some(area) = input.instance().area() {
        let holes: usize = area.inside.iter().map(|polygon| polygon.holes.len()).sum();
        kept.extend(match area.inside.len() {
            0 => None,
            1 => Some("stay in the area".to_owned()),
            areas => Some(format!("stay in {}", count(areas, "area"))),
        });
        let obstacles = area.obstacles.len() + holes;
        kept.extend(
            (obstacles > 0).then(|| format!("keep out of {}", count(obstacles, "obstacle"))),
        );
    }
    kept.extend(design.rules.clearance.filter(|&clearance| clearance > 0.0).map(|clearance| {
        format!(
            "pass other places at {} or more",
            with_unit(amount(clearance), design.unit.as_deref())
        )
    }));
    let crossing = match design.rules.no_crossings {
        true => "No two links cross or touch.",
        false => "They may cross; --no-crossings forbids that.",
    };
    match &kept[..] {
        [] => crossing.to_owned(),
        [only] => format!("Links {only}. {crossing}"),
        [others @ .., last] => format!("Links {} and {last}. {crossing}", others.join(", ")),
    }
}

fn detours(input: &Input, design: &Design) -> String {
    let links = design.groups.iter().flat_map(|group| &group.links);
    let bent = links.filter(|link| !bends_of(link).is_empty());
    let bent: Vec<(&Link, f64)> = bent.map(|link| (link, detour(input, link))).collect();
    let Some((link, most)) = bent.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return "none: every link is straight".into();
    };
    let (from, to) = (printable(&link.from), printable(&link.to));
    let total = as_length(bent.iter().map(|it| it.1).sum(), design);
    match bent.len() {
        1 => format!("the link from {from} to {to} bends, which adds {total} to the straight line"),
        links => format!(
            "{} bend, which adds {total} to the straight lines; the most is {}, from {from} to {to}",
            count(links, "link"),
            as_length(*most, design)
        ),
    }
}
