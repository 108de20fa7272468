//! Which classes of road hold ducts.

/// Streets that ducts usually lie in. Motorways are closed to digging, and a footway or cycleway is
/// mostly the side of a street, which would pass for a second way.
const USUAL_ROADS: [&str; 10] = [
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "living_street",
    "service",
    "pedestrian",
    "road",
];
/// Even `all` leaves out what is not there.
const UNBUILT: [&str; 4] = ["proposed", "abandoned", "razed", "no"];

/// The values of the `highway` tag that `--roads` chooses.
#[derive(Default)]
pub(super) struct Roads {
    all: bool,
    wanted: Vec<String>,
    unwanted: Vec<String>,
}

impl Roads {
    /// A list whose every entry has a sign changes the usual choice; any other replaces it.
    pub fn parse(text: &str) -> Self {
        let entries: Vec<String> =
            text.split([',', ' ']).filter(|it| !it.is_empty()).map(str::to_lowercase).collect();
        let keeps_usual = entries.iter().all(|entry| entry.starts_with(['+', '-']));
        let usual = USUAL_ROADS.iter().filter(|_| keeps_usual).map(|&class| class.to_owned());
        let mut roads = Self { all: false, wanted: usual.collect(), unwanted: Vec::new() };
        for entry in entries {
            match entry.strip_prefix('-') {
                Some(class) => roads.unwanted.push(class.to_owned()),
                None if entry == "all" => roads.all = true,
                None => roads.wanted.push(entry.trim_start_matches('+').to_owned()),
            }
        }
        roads
    }

    /// A slip road goes with its class.
    pub fn admit(&self, class: &str) -> bool {
        let is_in = |list: &[String]| {
            list.iter().any(|it| it == class || it == class.trim_end_matches("_link"))
        };
        (is_in(&self.wanted) || self.all && !UNBUILT.contains(&class)) && !is_in(&self.unwanted)
    }

    /// The classes that the user named beyond the usual ones, and so may have misspelt.
    pub fn unusual(&self) -> impl Iterator<Item = &String> {
        self.wanted.iter().chain(&self.unwanted).filter(|it| !USUAL_ROADS.contains(&it.as_str()))
    }
}
