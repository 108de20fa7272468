//! Why the rules cannot be met: proofs before the search, and an account of its closest miss.

mod packing;
mod reach;
#[cfg(test)]
mod tests;

use crate::Error;
use crate::error::list_some;
use crate::graph::Survey;
use crate::model::{Cost, Draft, DraftGroup, Load, Node, Problem};

/// Refuses rules that provably cannot be met. Passing is no promise that they can.
///
/// # Errors
///
/// [`Error::Input`] for a site above the capacity, and otherwise [`Error::Impossible`].
pub(crate) fn check(survey: &Survey) -> Result<(), Error> {
    check_demands(survey.problem)?;
    packing::check(survey.problem).and_then(|()| reach::check(survey)).map_err(Error::Impossible)
}

fn check_demands(problem: &Problem) -> Result<(), Error> {
    let demand = |site: Node| problem.instance.places()[site].demand;
    let mut heavy: Vec<Node> =
        problem.sites().filter(|&site| problem.demand(site) > problem.capacity).collect();
    heavy.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    let Some(&heaviest) = heavy.first() else { return Ok(()) };
    Err(Error::Input(format!(
        "{} {} the capacity of {}; the least capacity that would do is {}, so give --capacity \
         {3} or more, or split the demand over several sites",
        list_some(heavy.iter().map(|&site| format!("`{}` ({})", problem.id(site), demand(site)))),
        if heavy.len() == 1 { "exceeds" } else { "exceed" },
        problem.rules.capacity.unwrap_or(0.0),
        demand(heaviest),
    )))
}

/// Says that the search found no design, and how near `closest`, its least bad draft, came.
pub(crate) fn explain(problem: &Problem, closest: &Draft) -> Error {
    Error::NotFound(format!(
        "{}; more time or another --seed may find a design under the rules as they are",
        nearest_miss(problem, closest).unwrap_or_else(|| "no design met the rules".into())
    ))
}

/// As [`explain`], where an exact method has ruled out every design.
pub(crate) fn refute(problem: &Problem, closest: &Draft) -> Error {
    let miss = nearest_miss(problem, closest).unwrap_or_else(|| "ease one of them".into());
    Error::Impossible(format!("an exhaustive search shows that no design meets the rules; {miss}"))
}

/// The rules that `closest` breaks, and the values that would admit it. Sites that it leaves out
/// are taken as groups of their own.
fn nearest_miss(problem: &Problem, closest: &Draft) -> Option<String> {
    let mut placed = vec![false; problem.nodes().len()];
    closest.groups.iter().flat_map(|group| &group.sites).for_each(|&site| placed[site] = true);
    let alone = |site| DraftGroup::ring(problem, problem.nearest_hub(site).0, vec![site]);
    let left_out: Vec<DraftGroup> = problem.sites().filter(|&s| !placed[s]).map(alone).collect();
    let groups: Vec<&DraftGroup> = closest.groups.iter().chain(&left_out).collect();
    let breaches = breaches(problem, &groups, true);
    let Account { faults, values } = Account::of(&breaches);
    (!breaches.is_empty())
        .then(|| format!("the closest design found breaks {faults}; {values} would work"))
}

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
    let rules = &problem.rules;
    let mut breaches = Vec::new();
    let mut limit = |option: &str,
                     (stated, most): (f64, i64),
                     measure: &dyn Fn(&DraftGroup) -> i64,
                     show: &dyn Fn(i64) -> f64| {
        let measured = groups.iter().map(|&group| (measure(group), group));
        let over: Vec<(i64, &DraftGroup)> = measured.filter(|&(value, _)| value > most).collect();
        let Some(&(value, worst)) = over.iter().max_by_key(|(value, _)| value) else { return };
        let place = match over.len() {
            1 => "the group".to_owned(),
            count => format!("{count} groups, worst in that"),
        };
        breaches.push(Breach {
            fault: format!("{option} {stated} in {place} of {}", named(problem, &worst.sites)),
            value: format!("{option} {}", show(value)),
        });
    };
    limit(
        "--capacity",
        (rules.capacity.unwrap_or(0.0), problem.capacity.0),
        &|group| problem.load(&group.sites).0,
        &|load| problem.real_load(Load(load)),
    );
    if let Some(most) = rules.max_sites.and_then(|most| i64::try_from(most).ok()) {
        limit("--max-sites", (most as f64, most), &|group| group.sites.len() as i64, &|n| n as f64);
    }
    if let Some((stated, most)) = rules.max_length.zip(problem.max_length).filter(|_| with_length) {
        let show = |length| admitting(problem, Cost(length));
        limit("--max-length", (stated, most.0), &|group| group.length(problem).0, &show);
    }
    breaches.extend(crowded_hubs(problem, groups));
    breaches
}

/// One breach for each hub over a limit of its own, and one for all that exceed `--max-groups`.
fn crowded_hubs(problem: &Problem, groups: &[&DraftGroup]) -> Vec<Breach> {
    let mut counts = vec![0; problem.hubs().len()];
    groups.iter().for_each(|group| counts[group.hub] += 1);
    let over = |&hub: &Node| problem.max_groups(hub).is_some_and(|most| counts[hub] > most);
    let (own, shared): (Vec<Node>, Vec<Node>) =
        problem.hubs().filter(over).partition(|&hub| has_own_limit(problem, hub));
    let breach = |hub: Node, option: &str, whose: String| {
        let at_hub = groups.iter().filter(|group| group.hub == hub);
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

fn has_own_limit(problem: &Problem, hub: Node) -> bool {
    problem.instance.places()[hub].max_groups.is_some()
}

/// The most groups at all hubs together, if every hub has a limit.
fn most_groups(problem: &Problem) -> Option<usize> {
    problem.hubs().try_fold(0usize, |sum, hub| Some(sum.saturating_add(problem.max_groups(hub)?)))
}

/// A `--max-length` that admits `length`, rounded up to six digits unless costs are exact.
fn admitting(problem: &Problem, length: Cost) -> f64 {
    const DIGITS: u32 = 6;
    let digits = length.0.checked_ilog10().map_or(0, |log| log + 1);
    let step = if problem.exact_costs { 1 } else { 10i64.pow(digits.saturating_sub(DIGITS)) };
    problem.real_cost(Cost((length.0 + step - 1) / step * step))
}

fn named(problem: &Problem, sites: &[Node]) -> String {
    list_some(sites.iter().map(|&site| format!("`{}`", problem.id(site))))
}
