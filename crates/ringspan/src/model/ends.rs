//! The hubs at which a group begins and ends.

use super::units::Node;

/// A ring's ends are one hub, and a chain's are two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ends {
    pub first: Node,
    pub last: Node,
}

impl Ends {
    pub const fn at(hub: Node) -> Self {
        Self { first: hub, last: hub }
    }

    /// The last hub, if it is not the first.
    pub fn second_hub(self) -> Option<Node> {
        (self.first != self.last).then_some(self.last)
    }

    /// Each hub at which the group counts, once.
    pub fn hubs(self) -> impl Iterator<Item = Node> {
        [self.first].into_iter().chain(self.second_hub())
    }
}
