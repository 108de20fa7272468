//! The font and the colours that all maps and schedules share, beside those of the groups.

pub(super) const FONT: &str = "Inter, 'Segoe UI', 'Helvetica Neue', Helvetica, Arial, sans-serif";
pub(super) const INK: &str = "#1b2430";
pub(super) const MUTED: &str = "#5f6b7a";
pub(super) const RULE: &str = "#dfe3e8";
pub(super) const PAPER: &str = "#f8f9fa";
pub(super) const DUCT: &str = "#d3d8de";
pub(super) const ADDED: &str = "#f6e75a";
pub(super) const DANGER: &str = "#c1121f";
pub(super) const BRIDGE: &str = "#f5b5b5";
