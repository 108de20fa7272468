//! SNDlib's native format. Its demands are traffic between pairs of nodes, and are not read.

use super::graph::{Builder, Record};
use crate::Error;
use crate::error::quoted;
use crate::read::limits::check_ducts;
use crate::read::table::numbers;

/// What follows a link's ends, in order.
const LINK_FIELDS: [&str; 4] =
    ["pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost"];

pub(super) fn recognises(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .next()
        .is_some_and(|line| line.starts_with("?SNDlib") || line.replace(' ', "") == "NODES(")
}

pub(super) fn parse(file: &str, text: &str) -> Result<Builder, Error> {
    let (mut graph, mut nodes) = (Builder::new(text), Vec::new());
    let (mut section, mut depth) = (String::new(), 0);
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with('?')) {
        let line =
            line.split('#').next().unwrap_or_default().replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = line.split_whitespace().collect();
        let fault = |why: String| Error::at_line(file, number, why);
        let expected = |form: &str| {
            fault(format!("{} is not of the form `{form}`; mend it", quoted(&words.join(" "))))
        };
        match (section.as_str(), &words[..]) {
            (_, []) | (_, [")"]) if depth > 0 || words.is_empty() => {}
            (_, [name, "(", ..]) if depth == 0 => section = name.to_uppercase(),
            _ if depth == 0 => return Err(expected("SECTION (")),
            ("NODES", [id]) => nodes.push((number, (*id).to_owned(), None)),
            ("NODES", [id, "(", east, north, ")"]) => {
                let point =
                    [numbers::strict(east).map_err(fault)?, numbers::strict(north).map_err(fault)?];
                nodes.push((number, (*id).to_owned(), Some(point)));
            }
            ("NODES", _) => return Err(expected("node ( longitude latitude )")),
            ("LINKS", [id, "(", source, target, ")", rest @ ..]) => {
                let mut link = Record::default();
                let values =
                    LINK_FIELDS.into_iter().zip(rest.iter().take_while(|&&word| word != "("));
                let all =
                    [("id", id), ("source", source), ("target", target)].into_iter().chain(values);
                all.for_each(|(name, value)| link.set(name, value));
                graph.add_edge(link).map_err(fault)?;
            }
            ("LINKS", _) => return Err(expected("link ( source target ) …")),
            _ => {}
        }
        check_ducts(nodes.len()).map_err(fault)?;
        depth += line.matches('(').count();
        depth = depth.saturating_sub(line.matches(')').count());
    }
    if depth > 0 {
        return Err(Error::in_file(
            file,
            format!("the section {} never ends; the file may be cut short", quoted(&section)),
        ));
    }
    // Some of the library's networks have the coordinates of a drawing.
    let are_degrees = nodes
        .iter()
        .filter_map(|node| node.2)
        .all(|[lon, lat]| lon.abs() <= 180.0 && lat.abs() <= 90.0);
    for (number, id, point) in nodes {
        let mut node = Record::default();
        node.set("id", &id);
        let names = if are_degrees { ["lon", "lat"] } else { ["x", "y"] };
        names
            .iter()
            .zip(point.iter().flatten())
            .for_each(|(name, part)| node.set(name, &part.to_string()));
        graph.add_node(node).map_err(|why| Error::at_line(file, number, why))?;
    }
    Ok(graph)
}
