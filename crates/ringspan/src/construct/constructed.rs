//! What the published methods return.

use crate::Method;
use crate::model::Draft;

/// A design, and what is proved about it.
#[derive(Clone, Debug)]
pub(crate) struct Constructed {
    pub draft: Draft,
    /// The ratio to the optimum, of rings and of meshes alike.
    pub guarantee: Option<f64>,
    /// Along ducts this speaks of shortest paths, and so gives only a lower bound.
    pub optimal: bool,
    pub warnings: Vec<String>,
}

impl Constructed {
    pub(super) fn unproved(draft: Draft) -> Self {
        Self { draft, guarantee: None, optimal: false, warnings: Vec::new() }
    }

    /// What a method has when the budget runs out before its end.
    pub(super) fn cut_short(draft: Draft, method: Method) -> Self {
        let warning = format!(
            "`{method}` was stopped before its end, so this design is not its usual one and has \
             no guarantee; allow more time"
        );
        Self { warnings: vec![warning], ..Self::unproved(draft) }
    }
}

/// The valid design that a method had reached when it ended or was stopped.
pub(super) struct Attempt {
    pub draft: Draft,
    pub finished: bool,
}
