//! What OpenStreetMap's tags say of a street, there or in the columns of a file made from it.

use ringspan::internal::Level;

/// The tags that [`Tags::set`] takes note of.
pub(super) const KEYS: [&str; 8] =
    ["highway", "tunnel", "bridge", "location", "area", "place", "osmid", "other_tags"];

#[derive(Default)]
pub(super) struct Tags {
    /// The value of `highway`.
    pub class: Option<String>,
    /// The price of digging, as it is written.
    pub dig_price: Option<String>,
    /// The names of the risks that it shares.
    pub risks: Vec<String>,
    is_tunnel: bool,
    is_bridge: bool,
    is_area: Option<bool>,
    /// Whether several ways were made one edge, so that a tag may speak of a part of it.
    is_joined: bool,
}

impl Tags {
    pub fn set(&mut self, key: &str, value: &str) {
        let says = |words: &[&str]| words.iter().any(|word| value.eq_ignore_ascii_case(word));
        // Other files have a bridge's name or number here, or `F` for none.
        let is_yes = says(&["yes", "true", "t", "y", "1"]);
        match key {
            "highway" => self.class = Some(value.to_owned()),
            "tunnel" => self.is_tunnel |= is_yes || value.contains("'yes'") || says(&["flooded"]),
            "location" => self.is_tunnel |= says(&["underground", "underwater"]),
            "bridge" => {
                self.is_bridge =
                    is_yes || says(&["viaduct", "cantilever", "trestle", "movable", "covered"]);
            }
            "area" if says(&["yes", "no"]) => self.is_area = Some(is_yes),
            "place" if says(&["square"]) => self.is_area = self.is_area.or(Some(true)),
            "osmid" => self.is_joined = value.starts_with('['),
            // GDAL keeps most tags here, as `"tunnel"=>"yes","layer"=>"-1"`.
            "other_tags" => {
                let pairs = value.trim_matches('"').split("\",\"");
                for (key, value) in pairs.filter_map(|pair| pair.split_once("\"=>\"")) {
                    if key != "other_tags" {
                        self.set(key, value);
                    }
                }
            }
            _ => {}
        }
    }

    /// As [`set`](Self::set), where a tag may also give the price of digging.
    pub fn set_in_osm(&mut self, key: &str, value: &str) {
        if key == "dig_price" {
            self.dig_price = Some(value.to_owned());
        }
        self.set(key, value);
    }

    /// A long road is not closed to its neighbours for one short bridge in it.
    pub fn level(&self) -> Level {
        match self {
            Self { is_tunnel: true, .. } => Level::Tunnel,
            Self { is_bridge: true, is_joined: false, .. } => Level::Bridge,
            _ => Level::Ground,
        }
    }

    /// Mappers often leave `area=yes` off a closed pedestrian way.
    pub fn is_outline(&self, is_closed: bool) -> bool {
        self.is_area.unwrap_or(is_closed && self.class.as_deref() == Some("pedestrian"))
    }
}
