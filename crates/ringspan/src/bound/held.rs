//! The groups that `--keep` holds, and the links and spokes that they rule out.

use crate::model::{Cost, Draft, Feature, Node, Problem};

#[derive(Clone, Copy)]
pub(crate) struct Held<'a> {
    pub draft: &'a Draft,
    /// Whether every ring keeps the order of its sites.
    pub is_ordered: bool,
}

/// Where a held site stands.
#[derive(Clone, Copy)]
pub(super) struct HeldSite {
    pub group: usize,
    pub hub: Node,
    position: usize,
    /// The position of its group's last site.
    last: usize,
}

/// What holds in every design that keeps the held groups.
pub(super) struct HeldSites {
    by_node: Vec<Option<HeldSite>>,
    has_order: bool,
    through_hub: bool,
    /// A chain may end at either of two hubs.
    knows_hubs: bool,
}

impl HeldSites {
    pub fn new(problem: &Problem, held: Held) -> Self {
        let mut by_node = vec![None; problem.nodes().len()];
        for (group, it) in held.draft.groups.iter().enumerate() {
            for (position, &site) in it.sites.iter().enumerate() {
                let last = it.sites.len() - 1;
                by_node[site] = Some(HeldSite { group, hub: it.hub, position, last });
            }
        }
        Self {
            by_node,
            has_order: held.is_ordered && problem.topology.has_rings(),
            through_hub: problem.topology.through_hub(),
            knows_hubs: !problem.features.has(Feature::Chains),
        }
    }

    pub fn get(&self, site: Node) -> Option<HeldSite> {
        self.by_node[site]
    }

    /// The only hub to which `site` may have a link.
    pub fn hub(&self, site: Node) -> Option<Node> {
        self.get(site).map(|held| held.hub).filter(|_| self.knows_hubs)
    }

    /// No link joins two held groups, or two sites of a held ring that are not neighbours in it.
    #[inline]
    pub fn allows_link(&self, a: Node, b: Node) -> bool {
        let Some((a, b)) = self.get(a).zip(self.get(b)) else { return true };
        let apart = a.position.abs_diff(b.position);
        a.group == b.group
            && (!self.has_order || apart <= 1 || !self.through_hub && apart == a.last)
    }

    /// By node, whether some best design may link it to a hub: at the ends of a hub ring, and in
    /// other groups at a site whose spoke is cheapest, if `spokes` are all that a gateway decides.
    pub fn allows_spokes(&self, spokes: Option<&[Cost]>) -> Vec<bool> {
        let spoke = |site: Node| spokes.map_or(Cost::ZERO, |spokes| spokes[site]);
        let mut cheapest = vec![Cost(i64::MAX); self.by_node.len()];
        for (site, held) in self.by_node.iter().enumerate() {
            held.inspect(|it| cheapest[it.group] = cheapest[it.group].min(spoke(site)));
        }
        let allows = |site: Node| match self.get(site) {
            Some(it) if self.through_hub => !self.has_order || [0, it.last].contains(&it.position),
            Some(it) => spoke(site) == cheapest[it.group],
            None => true,
        };
        (0..self.by_node.len()).map(allows).collect()
    }
}
