//! TSPLIB and CVRPLIB files (Reinelt's TSPLIB 95).

use ringspan::{Distance, Place, Position};

use super::sites::{Sites, hubs};
use super::table::numbers;
use super::{costs, limits};
use crate::error::quoted;
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// A `KEY : value` line or a section, with all that follows it up to the next.
#[derive(Clone)]
struct Entry<'a> {
    /// In upper case.
    key: String,
    line: usize,
    /// The rest of the key's line and, for a section, the lines below.
    body: &'a str,
}

impl<'a> Entry<'a> {
    /// The lines that are not empty, with their numbers.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let is_data = |(_, line): &(usize, &str)| !line.is_empty() && !line.starts_with('#');
        (self.line..).zip(self.body.split('\n').map(str::trim)).filter(is_data)
    }

    fn words(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        self.lines().flat_map(|(at, line)| line.split_whitespace().map(move |word| (at, word)))
    }

    fn first_word(&self) -> String {
        self.words().next().map_or("", |(_, word)| word).to_ascii_uppercase()
    }
}

struct File<'a> {
    name: &'a str,
    entries: Vec<Entry<'a>>,
}

/// Whether the text starts like such a file.
pub(super) fn recognises(text: &str) -> bool {
    let keys: Vec<String> = text.lines().take(100).filter_map(key_of).map(|key| key.0).collect();
    let has = |wanted: &str| keys.iter().any(|key| key == wanted);
    has("EDGE_WEIGHT_TYPE") || has("NODE_COORD_SECTION") || has("DIMENSION") && has("TYPE")
}

/// The key that a line starts with, and the rest of the line.
fn key_of(line: &str) -> Option<(String, &str)> {
    let line = line.trim_start();
    if !line.starts_with(|first: char| first.is_ascii_alphabetic()) {
        return None;
    }
    let end = line.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let (key, rest) = line.split_at(end.unwrap_or(line.len()));
    let (key, rest) = (key.to_ascii_uppercase(), rest.trim_start_matches([' ', '\t']));
    let is_known = key.ends_with("_SECTION")
        || key.starts_with("EDGE_")
        || ["EOF", "DIMENSION", "CAPACITY", "TYPE"].contains(&key.as_str());
    match rest.strip_prefix([':', '=']) {
        Some(value) => Some((key, value)),
        None => (is_known && !rest.starts_with([',', ';'])).then_some((key, rest)),
    }
}

pub(super) fn read(
    name: &str,
    text: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let file = File::split(name, text)?;
    let own_name = file.get("NAME").map_or("", |entry| entry.body.trim());
    if let Some(wanted) =
        options.instance.as_deref().filter(|wanted| !wanted.eq_ignore_ascii_case(own_name))
    {
        let (wanted, own_name) = (quoted(wanted), quoted(own_name));
        return Err(Error::in_file(
            name,
            format!("--instance {wanted} is not its one instance {own_name}; drop it"),
        ));
    }
    let size = file.dimension()?;
    let kind = file.required("EDGE_WEIGHT_TYPE")?;
    let distance = match kind.first_word().as_str() {
        "EUC_2D" => Distance::Rounded,
        "EXACT_2D" => Distance::Straight,
        "CEIL_2D" => Distance::RoundedUp,
        "ATT" => Distance::TsplibAtt,
        "GEO" => Distance::TsplibGeo,
        "EXPLICIT" => Distance::Matrix(file.explicit_matrix(size, remarks)?),
        "EUC_3D" | "MAN_2D" | "MAN_3D" | "MAX_2D" | "MAX_3D" => file.computed_matrix(kind, size)?,
        other => {
            let message = format!(
                "EDGE_WEIGHT_TYPE {} is not read; use EUC_2D, CEIL_2D, ATT, GEO or EXPLICIT",
                quoted(other)
            );
            return Err(file.fault(kind.line, message));
        }
    };
    let (mut places, first_number) = file.places(size, &distance)?;
    file.mark_depots(&mut places, first_number, options, remarks)?;
    hubs::mark(name, &mut places, options, remarks)?;
    file.warn_of_unused_rules(remarks);
    let mut sites = Sites::new(name, places);
    sites.distance = distance;
    if let Some(entry) = file.get("CAPACITY") {
        sites.capacity = Some(file.number(entry.line, entry.body.trim())?);
    }
    Ok(sites)
}

impl<'a> File<'a> {
    fn split(name: &'a str, text: &'a str) -> Result<Self, Error> {
        /// The format has about twenty keys.
        const MAX_KEYS: usize = 1000;
        let mut file = Self { name, entries: Vec::new() };
        let (mut end, mut body_start) = (0, 0);
        for (line, content) in (1..).zip(text.split_inclusive('\n')) {
            end += content.len();
            match (key_of(content), file.entries.last_mut()) {
                (Some((key, _)), _) if key == "EOF" && recognises(&text[end..]) => {
                    return Err(
                        file.fault(line, "a second instance follows; give each a file of its own")
                    );
                }
                (Some((key, _)), _) if key == "EOF" => break,
                (Some((key, _)), _) if key == "COMMENT" => {}
                (Some((key, body)), _) => {
                    if let Some(earlier) = file.get(&key) {
                        let message =
                            format!("{key} stands in line {} too; keep one", earlier.line);
                        return Err(file.fault(line, message));
                    } else if file.entries.len() == MAX_KEYS {
                        return Err(file.fault(line, "there are too many keys for a TSPLIB file"));
                    }
                    body_start = end - body.len();
                    file.entries.push(Entry { key, line, body });
                }
                (None, Some(entry)) if entry.key.ends_with("_SECTION") => {
                    entry.body = &text[body_start..end]
                }
                (None, _) => {}
            }
        }
        Ok(file)
    }

    fn get(&self, key: &str) -> Option<&Entry<'a>> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn required(&self, key: &str) -> Result<&Entry<'a>, Error> {
        let missing = || Error::in_file(self.name, format!("{key} is missing; add it"));
        self.get(key).ok_or_else(missing)
    }

    fn fault(&self, line: usize, message: impl std::fmt::Display) -> Error {
        Error::at_line(self.name, line, message)
    }

    fn number(&self, line: usize, word: &str) -> Result<f64, Error> {
        numbers::strict(word).map_err(|why| self.fault(line, why))
    }

    fn dimension(&self) -> Result<usize, Error> {
        let entry = self.required("DIMENSION")?;
        let size = self.number(entry.line, entry.body.trim())?;
        if size < 1.0 || size.fract() != 0.0 {
            return Err(self.fault(entry.line, "DIMENSION must be the number of nodes, 1 or more"));
        }
        limits::check_places(size as usize).map_err(|why| self.fault(entry.line, why))?;
        Ok(size as usize)
    }

    /// A section's `N` numbers for each node, in order of node, and the first node's number.
    fn by_node<const N: usize>(
        &self,
        entry: &Entry,
        size: usize,
    ) -> Result<(Vec<[f64; N]>, usize), Error> {
        let (key, count) = (&entry.key, entry.lines().count());
        if count != size {
            let message = format!(
                "{key} has {count} lines, but DIMENSION is {size}; check that the file is whole"
            );
            return Err(self.fault(entry.line, message));
        }
        let starts_at_zero =
            entry.lines().any(|(_, line)| line.split_whitespace().next() == Some("0"));
        let first = usize::from(!starts_at_zero);
        let mut values = vec![[f64::NAN; N]; size];
        for (line, content) in entry.lines() {
            if content.split_whitespace().count() != N + 1 {
                let message = format!("a line of {key} holds a node's number and then {N} more");
                return Err(self.fault(line, message));
            }
            let mut words = content.split_whitespace();
            let node = self.node(line, words.next().unwrap_or_default(), first, size)?;
            if !values[node][0].is_nan() {
                let message = format!("node {} stands twice in {key}; keep one", node + first);
                return Err(self.fault(line, message));
            }
            for (value, word) in values[node].iter_mut().zip(words) {
                *value = self.number(line, word)?;
            }
        }
        Ok((values, first))
    }

    fn node(&self, line: usize, word: &str, first: usize, size: usize) -> Result<usize, Error> {
        let index = word.parse::<usize>().ok().and_then(|number| number.checked_sub(first));
        index.filter(|&index| index < size).ok_or_else(|| {
            let last = first + size - 1;
            self.fault(
                line,
                format!("{} is no node; they run from {first} to {last}", quoted(word)),
            )
        })
    }

    fn places(&self, size: usize, distance: &Distance) -> Result<(Vec<Place>, usize), Error> {
        let is_3d = self.required("EDGE_WEIGHT_TYPE")?.first_word().ends_with("3D");
        let coordinates = match distance {
            Distance::Matrix(_) if is_3d => None,
            Distance::Matrix(_) => {
                self.get("NODE_COORD_SECTION").or(self.get("DISPLAY_DATA_SECTION"))
            }
            _ => Some(self.required("NODE_COORD_SECTION")?),
        };
        let points = coordinates.map(|entry| self.by_node::<2>(entry, size)).transpose()?;
        let is_cvrp = self.get("TYPE").is_some_and(|kind| kind.first_word().contains("CVRP"));
        let demands = if is_cvrp {
            Some(self.required("DEMAND_SECTION")?)
        } else {
            self.get("DEMAND_SECTION")
        };
        let demands = demands.map(|entry| self.by_node::<1>(entry, size)).transpose()?;
        let first = match (&points, &demands) {
            (Some((_, one)), Some((_, other))) if one != other => {
                let message = "one section counts nodes from 0 and another from 1; count from 1";
                return Err(Error::in_file(self.name, message));
            }
            (Some((_, first)), _) | (_, Some((_, first))) => *first,
            _ => 1,
        };
        let place = |node: usize| {
            let demand = demands.as_ref().map_or(1.0, |(demands, _)| demands[node][0]);
            let mut place = Place::site((node + first).to_string(), demand);
            place.position = points.as_ref().map(|(points, _)| match (points[node], distance) {
                ([lat, lon], Distance::TsplibGeo) => {
                    Position::Earth { lat: geo_degrees(lat), lon: geo_degrees(lon) }
                }
                ([x, y], _) => Position::Plane { x, y },
            });
            place
        };
        let places: Vec<Place> = (0..size).map(place).collect();
        if let (Some(place), Some(entry)) =
            (places.iter().find(|place| place.demand < 0.0), self.get("DEMAND_SECTION"))
        {
            let line =
                entry.lines().find(|(_, line)| line.split_whitespace().next() == Some(&place.id));
            let message = format!("node {} has a negative demand; give 0 or more", place.id);
            return Err(self.fault(line.map_or(entry.line, |(line, _)| line), message));
        }
        Ok((places, first))
    }

    fn mark_depots(
        &self,
        places: &mut [Place],
        first: usize,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        let words = self.get("DEPOT_SECTION").into_iter().flat_map(Entry::words);
        for (line, word) in words.take_while(|(_, word)| *word != "-1") {
            places[self.node(line, word, first, places.len())?].is_hub = true;
        }
        if !places.iter().any(|place| place.is_hub) && !options.names_hubs() {
            places[0].is_hub = true;
            remarks.note("Hub: the first node, as the file names no depot");
        }
        if self.get("DEMAND_SECTION").is_none() {
            remarks.note("Demand: 1 at each site");
        }
        Ok(())
    }

    fn explicit_matrix(&self, size: usize, remarks: &mut Remarks) -> Result<Vec<f64>, Error> {
        let (format, section) =
            (self.required("EDGE_WEIGHT_FORMAT")?, self.required("EDGE_WEIGHT_SECTION")?);
        limits::check_matrix(size).map_err(|why| self.fault(section.line, why))?;
        // One triangle by columns is the other by rows.
        let layout = format.first_word();
        let columns: fn(usize, usize) -> std::ops::Range<usize> = match layout.as_str() {
            "FULL_MATRIX" => |_, size| 0..size,
            "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
            "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
            other => {
                let message =
                    format!("{} is no layout; use FULL_MATRIX or LOWER_ROW", quoted(other));
                return Err(self.fault(format.line, message));
            }
        };
        let needed: usize = (0..size).map(|row| columns(row, size).len()).sum();
        let count = section.words().count();
        if count != needed {
            let message = format!(
                "EDGE_WEIGHT_SECTION has {count} numbers, but {layout} needs {needed} for {size} \
                 nodes; check the layout, and that the file is whole"
            );
            return Err(self.fault(section.line, message));
        }
        let mut entries = costs::blank(self.name, size)?;
        let cells = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
        for ((row, column), (line, word)) in cells.zip(section.words()) {
            entries[row * size + column] =
                costs::of_word(word).map_err(|why| self.fault(line, why))?;
        }
        costs::make_symmetric(
            self.name,
            &mut entries,
            size,
            |node| (node + 1).to_string(),
            remarks,
        );
        Ok(entries)
    }

    /// The rare distances that the solver has no formula for.
    fn computed_matrix(&self, kind: &Entry, size: usize) -> Result<Distance, Error> {
        limits::check_matrix(size).map_err(|why| self.fault(kind.line, why))?;
        let (kind, section) = (kind.first_word(), self.required("NODE_COORD_SECTION")?);
        let points = if kind.ends_with("3D") {
            self.by_node::<3>(section, size)?.0
        } else {
            self.by_node::<2>(section, size)?.0.iter().map(|&[x, y]| [x, y, 0.0]).collect()
        };
        let mut entries = costs::blank(self.name, size)?;
        for (index, entry) in entries.iter_mut().enumerate() {
            let (a, b) = (points[index / size], points[index % size]);
            let [x, y, z] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
            let length = match &kind[..3] {
                "MAN" => x + y + z,
                "MAX" => x.max(y).max(z),
                _ => (x * x + y * y + z * z).sqrt(),
            };
            *entry = (length + 0.5).floor();
        }
        Ok(Distance::Matrix(entries))
    }

    /// VRPLIB's dialects add keys freely, so any that is not known to be harmless may be a rule.
    fn warn_of_unused_rules(&self, remarks: &mut Remarks) {
        const READ: &str = "NAME|TYPE|DIMENSION|CAPACITY|EDGE_WEIGHT_TYPE|EDGE_WEIGHT_FORMAT|\
            NODE_COORD_SECTION|DISPLAY_DATA_SECTION|EDGE_WEIGHT_SECTION|DEMAND_SECTION|DEPOT_SECTION";
        const HARMLESS: &str = "NODE_COORD_TYPE|DISPLAY_DATA_TYPE|EDGE_DATA_FORMAT|BEST_KNOWN|\
            OPTIMUM|OPTIMAL_VALUE|AUTHOR|SOURCE|DATE";
        for Entry { key, line, .. } in &self.entries {
            let remedy = match key.as_str() {
                _ if READ.split('|').chain(HARMLESS.split('|')).any(|known| known == key) => {
                    continue;
                }
                "DISTANCE" | "MAX_DISTANCE" | "VEHICLES_MAX_DISTANCE" => {
                    "; --max-length limits a group's length"
                }
                "VEHICLES" | "SALESMEN" => "; --max-groups limits the groups at each hub",
                "VEHICLES_FIXED_COST" | "VEHICLES_FIXED_COST_SECTION" => {
                    "; --group-cost gives each group a price"
                }
                _ => "",
            };
            remarks.warn(format!("{}, line {line}: {key} is ignored{remedy}", self.name));
        }
    }
}

/// `GEO` writes degrees and minutes as DDD.MM.
fn geo_degrees(written: f64) -> f64 {
    written.trunc() + 5.0 * written.fract() / 3.0
}
