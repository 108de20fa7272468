//! What the verifier reports.

use serde::Serialize;

use crate::Costs;
use crate::model::named::named_enum;

/// So many violations of one requirement are spelt out, and the rest counted.
const MAX_LISTED: usize = 100;

named_enum! {
    /// Something that every valid design meets.
    Requirement, "requirement" {
        /// Every id names a place of the instance.
        #[default]
        KnownIds = "unknown-id",
        /// A link joins two different places, not both hubs.
        ProperLinks = "improper-link",
        /// A pair of places has one link, unless it makes a ring by itself.
        SingleLinks = "repeated-link",
        /// Every site has a way to a hub.
        Served = "unserved",
        /// Every site is in one group only.
        OneGroup = "shared-site",
        /// Every group hangs off one hub only, or two where [`Rules::homing`](crate::Rules::homing)
        /// allows chains.
        OneHub = "several-hubs",
        /// A group's sites are joined without the hub's help.
        Connected = "disconnected",
        /// A ring topology's group survives the loss of any link that it protects.
        NoBridge = "bridge",
        /// A hub ring survives the loss of any site.
        NoCutSite = "cut-vertex",
        /// A tree has no cycle, and one spoke.
        Tree = "not-a-tree",
        /// Along ducts, every link has a route through them between the junctions of its ends.
        Routes = "route",
        /// No ring runs twice through a duct that is no bridge of the network.
        DisjointDucts = "shared-duct",
        /// [`Disjoint::Junctions`](crate::Disjoint::Junctions).
        DisjointJunctions = "shared-junction",
        /// [`Rules::capacity`](crate::Rules::capacity).
        Capacity = "capacity",
        /// [`Rules::max_sites`](crate::Rules::max_sites).
        MaxSites = "max-sites",
        /// [`Rules::max_length`](crate::Rules::max_length).
        MaxLength = "max-length",
        /// [`Rules::max_groups`](crate::Rules::max_groups), or the hub's own limit.
        MaxGroups = "max-groups",
        /// [`Options::keep`](crate::Options::keep).
        Keep = "keep",
        /// The costs that the design states are those of its links.
        StatedCost = "stated-cost",
        /// The loads that the design states are those of its groups.
        StatedLoad = "stated-load",
        /// The sites that a group lists are those that its links join.
        StatedSites = "stated-sites",
        /// The hubs that a group names are those that its links reach.
        StatedHub = "stated-hub",
        /// The lower bound that the design states does not exceed its cost.
        StatedBound = "stated-bound",
        /// The cable that a link names is in the catalogue, and carries the link's load.
        Cable = "cable",
        /// The trenches that the design states are those that its links run through.
        StatedTrenches = "stated-trenches",
        /// No link joins two places between which the cost matrix has no way.
        PossibleLinks = "no-way",
        /// [`Rules::homing`](crate::Rules::homing).
        Homing = "homing",
        /// Each site that one dig or one shared risk cuts off is named under `exposed`.
        Separation = "separation",
        /// A link's path is made of positions, and runs from its one end to the other.
        Paths = "path",
        /// Every link stays inside the [`Area`](crate::Area), and out of its obstacles.
        Area = "area",
        /// [`Rules::no_crossings`](crate::Rules::no_crossings).
        NoCrossings = "crossing",
        /// [`Rules::clearance`](crate::Rules::clearance).
        Clearance = "clearance",
    }
}

/// Whether a design is valid, and what it costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether there are no violations.
    pub valid: bool,
    /// What the links and groups cost, whatever the design states.
    pub cost: f64,
    /// The parts of that cost, where any price is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<Costs>,
    /// How many groups the links form.
    pub groups: usize,
    /// Whether every group is a plain ring with no spoke to spare; never under the tree topology.
    pub all_rings: bool,
    /// Every broken rule. Past 100 of one kind, one more entry counts the rest.
    pub violations: Vec<Violation>,
    /// What is worth knowing, but breaks no rule.
    pub notes: Vec<String>,
}

/// One way in which a design breaks a rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// What is not met.
    pub rule: Requirement,
    /// Where and how. Groups are numbered from 1, in the design's order.
    pub message: String,
}

/// Collects violations and notes, in bounded space.
pub(super) struct Findings {
    violations: Vec<Violation>,
    counts: Vec<usize>,
    pub notes: Vec<String>,
}

impl Findings {
    pub fn new() -> Self {
        Self { violations: Vec::new(), counts: vec![0; Requirement::ALL.len()], notes: Vec::new() }
    }

    pub fn broken(&mut self, rule: Requirement, message: impl FnOnce() -> String) {
        self.counts[rule as usize] += 1;
        if self.counts[rule as usize] <= MAX_LISTED {
            self.violations.push(Violation { rule, message: message() });
        }
    }

    pub fn into_verdict(self, cost: f64, groups: usize, all_rings: bool) -> Verdict {
        let Self { mut violations, counts, notes } = self;
        for (&rule, count) in Requirement::ALL.iter().zip(counts) {
            if count > MAX_LISTED {
                let message = format!("and {} more of this kind", count - MAX_LISTED);
                violations.push(Violation { rule, message });
            }
        }
        violations.sort_by_key(|violation| violation.rule as usize);
        Verdict {
            valid: violations.is_empty(),
            cost,
            costs: None,
            groups,
            all_rings,
            violations,
            notes,
        }
    }
}
