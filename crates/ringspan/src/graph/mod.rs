//! Graph algorithms that know nothing of groups or rules.
