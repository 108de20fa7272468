//! The font and the colours that all maps and schedules share, beside those of the groups.

use ringspan::BillItem;

pub(super) const FONT: &str = "Inter, 'Segoe UI', 'Helvetica Neue', Helvetica, Arial, sans-serif";
pub(super) const INK: &str = "#1b2430";
pub(super) const MUTED: &str = "#5f6b7a";
pub(super) const RULE: &str = "#dfe3e8";
pub(super) const PAPER: &str = "#f8f9fa";
pub(super) const DUCT: &str = "#d3d8de";
pub(super) const ADDED: &str = "#f6e75a";
pub(super) const DANGER: &str = "#c1121f";
pub(super) const BRIDGE: &str = "#f5b5b5";
/// A duct that exists, where no cable runs through it.
pub(super) const EXISTING_DUCT: &str = "#9cc9c4";

/// A kind of trench, drawn as a pale band between darker edges.
pub(super) struct TrenchInk {
    pub item: BillItem,
    pub edge: &'static str,
    pub inside: &'static str,
}

/// Brown and blue-green, which colour-blind readers can tell apart, and grey.
pub(super) const TRENCHES: [TrenchInk; 3] = [
    TrenchInk { item: BillItem::NewTrench, edge: "#a9814a", inside: "#f1e0bf" },
    TrenchInk { item: BillItem::ExistingDuct, edge: "#2f8f87", inside: "#c4eae5" },
    TrenchInk { item: BillItem::BuiltTrench, edge: "#7d8792", inside: "#e2e5e9" },
];

/// A kind of polygon. Its inside lets a street map show through.
#[derive(serde::Serialize)]
pub(super) struct GroundInk {
    pub edge: &'static str,
    pub inside: &'static str,
    pub opacity: f64,
}

/// Greys, so that neither is taken for a group.
pub(super) const AREA: GroundInk = GroundInk { edge: "#7c93a8", inside: "#8fb0c9", opacity: 0.13 };
pub(super) const OBSTACLE: GroundInk =
    GroundInk { edge: "#8a7d72", inside: "#a39485", opacity: 0.5 };
