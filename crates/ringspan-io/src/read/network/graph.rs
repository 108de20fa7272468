//! A graph file as two tables, of nodes and of edges, and how those become places and ducts.

use ringspan::{Junction, Place, Position};
use rustc_hash::{FxHashMap, FxHashSet};

use super::courses::{self, Geometry};
use super::edges::{Directed, Edges, Ground};
use super::frame::Frame;
use super::lengths::{self, Lengths};
use super::{Ducts, Reading, table};
use crate::error::{Faults, quoted};
use crate::input::Remarks;
use crate::read::crs::Crs;
use crate::read::limits::check_ducts;
use crate::read::sites::{self, Sites, hubs};
use crate::read::table::records::{Attribute, Records};
use crate::read::table::{Origin, Sheet, Table, composed, numbers, trim};
use crate::{Error, ReadOptions};

/// Where both tables have their first own column; a node's is its id, an edge's are its ends.
const KEY: usize = 1;

/// What a parser fills.
pub(super) struct Builder {
    nodes: Records,
    edges: Records,
    counts: [usize; 2],
    pub is_directed: bool,
    /// What the file says its coordinates are.
    pub crs: Option<String>,
}

/// The attributes of one node or edge.
#[derive(Default)]
pub(super) struct Record(Vec<Attribute>);

impl Record {
    pub fn set(&mut self, name: &str, value: &str) {
        let is_number = numbers::strict(trim(value)).is_ok();
        self.0.push(Attribute { name: name.to_owned(), text: trim(value).to_owned(), is_number });
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|attribute| attribute.name == name)
    }

    /// With the first attribute that bears one of each group of `names` in front, under the first.
    fn led_by(mut self, groups: &[&[&str]]) -> Option<Vec<Attribute>> {
        for (slot, names) in groups.iter().enumerate() {
            let find = |name: &&str| {
                self.0.iter().skip(slot).position(|it| it.name.eq_ignore_ascii_case(name))
            };
            let found = slot + names.iter().find_map(find)?;
            self.0[slot..=found].rotate_right(1);
            names[0].clone_into(&mut self.0[slot].name);
        }
        Some(self.0)
    }
}

impl Builder {
    pub fn new(text: &str) -> Self {
        let (nodes, edges) = (Records::new(text.len()), Records::new(text.len()));
        Self { nodes, edges, counts: [0; 2], is_directed: false, crs: None }
    }

    /// A node without an id goes by its number from 0. The error is "cause; remedy".
    pub fn add_node(&mut self, mut node: Record) -> Result<(), String> {
        if !node.has("id") {
            node.set("id", &self.counts[0].to_string());
        }
        self.counts[0] += 1;
        check_ducts(self.counts[0])?;
        self.nodes.add(self.counts[0], &[], &node.led_by(&[&["id"]]).unwrap_or_default())
    }

    /// The error is "cause; remedy".
    pub fn add_edge(&mut self, edge: Record) -> Result<(), String> {
        self.counts[1] += 1;
        check_ducts(self.counts[1])?;
        let attributes =
            edge.led_by(&[&["source", "from"], &["target", "to"]]).ok_or_else(|| {
                format!("edge {} lacks an end; give it a `source` and a `target`", self.counts[1])
            })?;
        self.edges.add(self.counts[1], &[], &attributes)
    }

    pub fn finish(self, file: &str) -> Result<Graph, Error> {
        if let Some(lacks) =
            ["nodes", "edges"].iter().zip(self.counts).find(|(_, count)| *count == 0)
        {
            return Err(Error::in_file(
                file,
                format!("this graph has no {}; check what wrote it", lacks.0),
            ));
        }
        let sheet = |Records { mut headings, grid, .. }: Records, noun| {
            headings[0].clear();
            (Sheet { name: file.to_owned(), origin: Origin::Records(noun), grid }, headings)
        };
        let [mut nodes, edges] = [sheet(self.nodes, "node"), sheet(self.edges, "edge")]
            .map(|(sheet, headings)| Table::with_headings(sheet, headings));
        let ends = ends(&nodes, &edges)?;
        nodes.crs = self.crs;
        Ok(Graph { nodes, edges, ends, is_directed: self.is_directed })
    }
}

/// The rows of the two nodes of each edge.
fn ends(nodes: &Table, edges: &Table) -> Result<Vec<[usize; 2]>, Error> {
    let (mut rows, mut faults) = (FxHashMap::default(), Faults::default());
    for (row, key) in nodes.column(KEY).enumerate() {
        if let Some(other) = rows.insert(key, row) {
            let (here, key, there) = (nodes.row_place(row), quoted(key), nodes.row_place(other));
            faults.add(|| format!("{here}: {key} is also the id of {there}; rename one"));
        }
    }
    let mut end = |row: usize, column: usize| {
        let key = edges.cell(row, column);
        rows.get(key).copied().unwrap_or_else(|| {
            faults.add(|| {
                format!(
                    "{}: no node has the id {}; add that node",
                    edges.row_place(row),
                    quoted(key)
                )
            });
            0
        })
    };
    let ends = (0..edges.len()).map(|row| [end(row, KEY), end(row, KEY + 1)]).collect();
    faults.into_result(&nodes.name).map(|()| ends)
}

pub(super) struct Graph {
    nodes: Table,
    edges: Table,
    ends: Vec<[usize; 2]>,
    is_directed: bool,
}

impl Graph {
    /// The nodes as places, with whatever attributes a table of sites may have.
    pub fn sites(&self, options: &ReadOptions, remarks: &mut Remarks) -> Result<Sites, Error> {
        let mut options = options.clone();
        options.hubs.iter_mut().for_each(|hub| *hub = composed(hub.trim()).into_owned());
        let hubs = options.hubs.iter().map(String::as_str);
        let ids = options.id_column.is_none().then(|| self.ids(hubs));
        if let Some(ids) = &ids {
            // Checked here, as no other file can give a place to a hub that the graph lacks.
            let mut places = ids.iter().map(|id| Place::site(id, 0.0)).collect();
            hubs::mark(&self.nodes.name, &mut places, &options, &mut Remarks::default())?;
            // The nodes are read under the file's own ids, and get their labels afterwards.
            for hub in &mut options.hubs {
                if let Some(row) = ids.iter().position(|id| id == hub) {
                    self.nodes.cell(row, KEY).clone_into(hub);
                }
            }
        }
        let mut own = Remarks::default();
        let mut sites = self.read_nodes(options, &mut own)?;
        sites
            .places
            .iter_mut()
            .zip(ids.into_iter().flatten())
            .for_each(|(place, id)| place.id = id);
        remarks.take_warnings(own);
        let has_demands = sites.places.iter().any(|place| !place.is_hub && place.demand != 1.0);
        remarks.note(if has_demands {
            "Demand: from the nodes' attributes"
        } else {
            "Demand: 1 at each site"
        });
        Ok(sites)
    }

    /// The edges as ducts between `nodes`, which [`sites`](Self::sites) made. `beside` are the
    /// sites of another file, if there is one.
    pub fn ducts_between(
        &self,
        nodes: &Sites,
        beside: Option<&Reading>,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Result<Ducts, Error> {
        let junction = |place: &Place| Junction::new(&place.id, place.position);
        let junctions: Vec<_> = nodes.places.iter().take(self.nodes.len()).map(junction).collect();
        let geometry = Geometry::read(&self.edges)?;
        let ground = match (geometry, junctions.iter().find_map(|junction| junction.position)) {
            (None, _) => Ground { junctions, lines: Vec::new(), frame: Frame::earth() },
            (Some(mut geometry), None) => {
                geometry.crs = geometry.crs.or_else(|| self.nodes.crs.clone());
                let own = Reading { file: &self.edges.name, sites: nodes, options };
                table::draw(&geometry, &self.ends, &junctions, beside.unwrap_or(&own), remarks)?.0
            }
            (Some(geometry), Some(first)) => {
                let is_flat = matches!(first, Position::Plane { .. });
                let stated = [&self.nodes.crs, &options.crs].into_iter().flatten();
                let mut systems = stated.filter_map(|name| Crs::parse(name).ok().flatten());
                let degrees = || systems.find(Crs::is_geographic).unwrap_or_else(Crs::wgs84);
                let crs = nodes.crs.clone().or((!is_flat).then(degrees));
                self.along_lines(&geometry, junctions, Frame { crs, is_flat }, remarks)
            }
        };
        let crs = nodes
            .crs
            .clone()
            .or_else(|| ground.frame.crs.clone().filter(|_| !ground.lines.is_empty()));
        Ok(Ducts { crs, ..self.edges().into_ducts(ground, options, remarks)? })
    }

    /// Takes the lines to be in the system of the nodes, unless most then miss their own.
    fn along_lines(
        &self,
        geometry: &Geometry,
        junctions: Vec<Junction>,
        frame: Frame,
        remarks: &mut Remarks,
    ) -> Ground {
        let meets = |(line, ends): (&Vec<Position>, &[usize; 2])| {
            let (tips, node) = (courses::tips(line)?, junctions[ends[0]].position?);
            Some(tips.iter().any(|&tip| courses::gap(tip, node) <= courses::length(line)))
        };
        let most_meet = |lines: &Vec<Vec<Position>>| {
            let votes = lines.iter().zip(&self.ends).filter_map(meets);
            votes.map(|meets| if meets { 1 } else { -1 }).sum::<i64>() >= 0
        };
        let lines = geometry.place(&self.edges.name, &frame).ok().filter(most_meet);
        if lines.is_none() {
            remarks.warn(format!(
                "{}: the lines of its edges lie far from its nodes, and are not used; give both in \
                 one coordinate system",
                self.edges.name
            ));
        }
        Ground { junctions, lines: lines.unwrap_or_default(), frame }
    }

    /// The ids that places may use for the nodes, if these have no coordinates to join them by.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let is_placed = self.nodes.find("x|lon|long|longitude").is_some();
        let columns = [Some(KEY), self.nodes.find("label|name")];
        columns
            .into_iter()
            .flatten()
            .filter(move |_| !is_placed)
            .flat_map(|it| self.nodes.column(it))
    }

    /// The edges as ducts for the sites of another file.
    pub fn ducts_for(&self, reading: &Reading, remarks: &mut Remarks) -> Result<Ducts, Error> {
        let none = || Some("none".to_owned());
        let Reading { options, sites, .. } = reading;
        let own = ReadOptions {
            crs: options.crs.clone(),
            length_column: options.length_column.clone(),
            demand_column: none(),
            role_column: none(),
            max_groups_column: none(),
            ..ReadOptions::default()
        };
        let mut nodes = self.read_nodes(own.beside(sites), &mut Remarks::default())?;
        let ids = self.ids(sites.places.iter().map(|place| place.id.as_str()));
        nodes.places.iter_mut().zip(ids).for_each(|(place, id)| place.id = id);
        let ducts = self.ducts_between(&nodes, Some(reading), options, remarks)?;
        let unit = ducts.unit.or(nodes.unit.filter(|_| ducts.lengths == lengths::STRAIGHT));
        Ok(Ducts { unit, ..ducts })
    }

    fn edges(&self) -> Edges<'_> {
        let Self { edges: table, ends, is_directed, .. } = self;
        let directed = if *is_directed { Directed::Yes } else { Directed::No };
        Edges {
            table,
            ends,
            end_columns: [KEY, KEY + 1],
            directed,
            beneath: None,
            metres_beneath: None,
        }
    }

    /// Reads the nodes as a table of sites. Plain x and y are degrees if the lengths say so.
    fn read_nodes(&self, mut options: ReadOptions, remarks: &mut Remarks) -> Result<Sites, Error> {
        // The edges give the costs, as a file of ducts would, so nodes may lack coordinates.
        options.ducts.get_or_insert_default();
        options.id_column.get_or_insert_with(|| "id".into());
        let mut own = Remarks::default();
        let sites = sites::from_table(self.nodes.clone(), None, &options, &mut own)?;
        let as_degrees = |place: &Place| match place.position {
            Some(Position::Plane { x, y }) if x.abs() <= 180.0 && y.abs() <= 90.0 => {
                Some(Position::Earth { lat: y, lon: x })
            }
            _ => None,
        };
        let degrees: Vec<_> = sites.places.iter().map(as_degrees).collect();
        let is_told = options.crs.is_some() || self.nodes.crs.is_some();
        if !is_told && Lengths::fit_earth(&self.edges(), &degrees, &options) {
            options.crs = Some("EPSG:4326".into());
            return self.read_nodes(options, remarks);
        }
        remarks.take_warnings(own);
        Ok(sites)
    }

    /// What each node is called: its label, unless more of the `wanted` ids are the file's own.
    /// Nodes that share a label get their id after it.
    fn ids<'a>(&self, wanted: impl Iterator<Item = &'a str>) -> Vec<String> {
        let keys: Vec<String> = self.nodes.column(KEY).map(str::to_owned).collect();
        let Some(column) = self.nodes.find("label").or_else(|| self.nodes.find("name")) else {
            return keys;
        };
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        self.nodes.column(column).for_each(|label| *uses.entry(label).or_default() += 1);
        let label = |(label, key): (&str, &String)| match label {
            "" => key.clone(),
            _ if uses[label] > 1 => format!("{label}#{key}"),
            _ => label.to_owned(),
        };
        let labels: Vec<String> = self.nodes.column(column).zip(&keys).map(label).collect();
        let wanted: FxHashSet<&str> = wanted.collect();
        let hits = |ids: &[String]| ids.iter().filter(|id| wanted.contains(id.as_str())).count();
        let are_unique = labels.iter().collect::<FxHashSet<_>>().len() == labels.len();
        if are_unique && hits(&labels) >= hits(&keys) { labels } else { keys }
    }
}
