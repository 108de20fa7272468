//! Options as keys with their words, and how those of one source take the place of another's.

use std::ffi::OsString;

use clap::Command;

use super::keys;

/// Each key with its values as the command line spells them; a flag has `true` or `false`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings(pub Vec<(String, Vec<OsString>)>);

impl Settings {
    pub fn get(&self, key: &str) -> Option<&[OsString]> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, words)| words.as_slice())
    }

    /// Drops what `stronger` gives anew or rules out.
    pub fn yield_to(&mut self, stronger: &Self, command: &Command) {
        self.0.retain(|(key, _)| stronger.get(key).is_none() && !stronger.rules_out(key, command));
    }

    /// These settings, with `stronger` in their place.
    pub fn under(mut self, stronger: Self, command: &Command) -> Self {
        self.yield_to(&stronger, command);
        self.0.extend(stronger.0);
        self
    }

    /// Whether one of these says the same as `key` in another way, or cannot go with it.
    pub(super) fn rules_out(&self, key: &str, command: &Command) -> bool {
        let forbids = |one: &str, other: &str| {
            let conflicts = keys::find(command, one).map(|it| command.get_arg_conflicts_with(it.1));
            conflicts.into_iter().flatten().any(|it| keys::key_of(it) == Some(other))
        };
        self.0.iter().filter(|(own, _)| own != key).any(|(own, words)| {
            let is_off = *words == ["false"];
            // These replace each other over a design file too.
            match own.as_str() {
                "hub" | "hub-at" => matches!(key, "hub" | "hub-at" | "hubs" | "hubs-sheet"),
                "hubs" => matches!(key, "hub" | "hub-at"),
                "cables" => key == "cable-price" && *words != ["none"],
                "cable-price" => key.starts_with("cable") && *words != ["none"],
                "no-crossings" => key == "clearance" && is_off,
                _ => !is_off && (forbids(own, key) || forbids(key, own)),
            }
        })
    }
}
