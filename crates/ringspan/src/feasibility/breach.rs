//! Which limits some groups exceed, in words, and the values that would admit them.

use super::wording::{admitting, has_own_limit, named};
use crate::model::{DraftGroup, GroupStats, Length, Load, Node, Problem};

/// A rule that some groups break.
pub(crate) struct Breach {
    /// The rule and the sites to blame.
    fault: String,
    /// The option and value that would admit these groups.
    value: String,
}

/// Several breaches in words.
pub(crate) struct Account {
    pub faults: String,
    pub values: String,
}

impl Account {
    pub fn of(breaches: &[Breach]) -> Self {
        let faults: Vec<&str> = breaches.iter().map(|breach| breach.fault.as_str()).collect();
        let values: Vec<&str> = breaches.iter().map(|breach| breach.value.as_str()).collect();
        Self { faults: faults.join(", and "), values: values.join(" with ") }
    }
}

/// The limits that `groups` exceed; their lengths count only `with_length`.
pub(crate) fn breaches(
    problem: &Problem,
    groups: &[&DraftGroup],
    with_length: bool,
) -> Vec<Breach> {
    let (rules, max) = (&problem.rules, problem.limits.max);
    let stats: Vec<GroupStats> = groups.iter().map(|group| group.stats(problem)).collect();
    let mut breaches = Vec::new();
    let mut limit = |option: &str,
                     stated: Option<f64>,
                     measure: fn(&GroupStats) -> i64,
                     show: &dyn Fn(i64) -> f64| {
        let measured = stats.iter().map(measure).zip(groups);
        let over: Vec<_> = measured.filter(|&(value, _)| value > measure(&max)).collect();
        let worst = over.iter().max_by_key(|(value, _)| value);
        let Some((stated, &(value, worst))) = stated.zip(worst) else { return };
        let place = match over.len() {
            1 => "the group".to_owned(),
            count => format!("{count} groups, worst in that"),
        };
        breaches.push(Breach {
            fault: format!("{option} {stated} in {place} of {}", named(problem, &worst.sites)),
            value: format!("{option} {}", show(value)),
        });
    };
    limit("--capacity", rules.capacity, |it| it.load.0, &|load| problem.real_load(Load(load)));
    limit("--max-sites", Some(max.sites as f64), |it| it.sites, &|sites| sites as f64);
    let length = rules.max_length.filter(|_| with_length);
    limit("--max-length", length, |it| it.length.0, &|length| admitting(problem, Length(length)));
    breaches.extend(crowded_hubs(problem, groups));
    breaches
}

/// One breach for each hub over a limit of its own, and one for all that exceed `--max-groups`.
fn crowded_hubs(problem: &Problem, groups: &[&DraftGroup]) -> Vec<Breach> {
    let mut counts = vec![0; problem.hubs().len()];
    groups.iter().flat_map(|group| group.ends().hubs()).for_each(|hub| counts[hub] += 1);
    let over = |&hub: &Node| problem.max_groups(hub).is_some_and(|most| counts[hub] > most);
    let (own, shared): (Vec<Node>, Vec<Node>) =
        problem.hubs().filter(over).partition(|&hub| has_own_limit(problem, hub));
    let breach = |hub: Node, option: &str, whose: String| {
        let at_hub = groups.iter().filter(|group| group.ends().hubs().any(|end| end == hub));
        let smallest = at_hub.min_by_key(|group| group.sites.len()).map(|group| &group.sites[..]);
        Breach {
            fault: format!(
                "{option} {} at `{}`, where the smallest of {} groups holds {}",
                problem.max_groups(hub).unwrap_or(0),
                problem.id(hub),
                counts[hub],
                named(problem, smallest.unwrap_or_default()),
            ),
            value: format!("{option} {}{whose}", counts[hub]),
        }
    };
    let worst_shared = shared.into_iter().max_by_key(|&hub| counts[hub]);
    (own.into_iter().map(|hub| breach(hub, "max_groups", format!(" for `{}`", problem.id(hub)))))
        .chain(worst_shared.map(|hub| breach(hub, "--max-groups", String::new())))
        .collect()
}
