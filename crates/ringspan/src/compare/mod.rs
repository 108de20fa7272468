//! Designs under several topologies, homings, methods or capacities, side by side.

mod across_rows;
mod sweep;
mod table;

use std::time::{Duration, Instant};

use self::across_rows::{price_homing, price_protection, share_bounds, share_designs};
pub use self::sweep::Sweep;
pub use self::table::{Comparison, Outcome, Row};
use crate::budget::Budget;
use crate::schedule::{Reserve, Share};
use crate::{Error, Instance, Network, Options, solve};

/// Rows are still started this long after the time limit, so that a tiny limit fills the table.
const GRACE: Duration = Duration::from_millis(50);

/// Solves `instance` for every combination in `sweep`. The rows share the time limit.
///
/// A row that cannot be solved says why. The homing holds for hub rings only, and the separation
/// for rings only.
///
/// # Errors
///
/// [`Error::Input`] if the options make no sense for any row.
pub fn compare(instance: &Instance, options: &Options, sweep: &Sweep) -> Result<Comparison, Error> {
    if options.until_stopped {
        return Err(Error::Input(
            "with --until-stopped the first row would never end; give --time-limit instead".into(),
        ));
    }
    let (budget, started) = (Budget::new(options), Instant::now());
    let mut rows = sweep.rows(instance, options);
    let mut refusals = Vec::new();
    // Finding the last row's worst failure took this long, and so will the next one's.
    let mut reviewing = Duration::ZERO;
    let (count, shows_hubs) = (rows.len(), sweep.homings(options).len() > 1);
    for (index, row) in rows.iter_mut().enumerate() {
        let late =
            options.time_limit.is_some_and(|limit| started.elapsed() > limit.saturating_add(GRACE));
        if index > 0 && (late || budget.interrupted()) {
            let cause = if late { "the time limit was reached" } else { "the run was stopped" };
            row.reason = Some(format!("{cause} before this row's turn"));
            continue;
        }
        let mut own = options.clone();
        (own.rules, own.method) = (row.rules(options), row.method);
        let turn = budget.take(Share::one_of(count - index));
        own.time_limit = turn.reserving(Reserve::measured(reviewing), 1).remaining();
        match solve(instance, &own) {
            Ok(design) => {
                let solved = Instant::now();
                row.outcome = Some(Outcome::of(instance, design, shows_hubs)?);
                reviewing = solved.elapsed();
            }
            Err(fault @ Error::Internal(_)) => return Err(fault),
            Err(error) => {
                row.reason = Some(error.to_string());
                refusals.extend(matches!(error, Error::Input(_)).then_some(error));
            }
        }
    }
    if refusals.len() == count {
        return Err(refusals.swap_remove(0));
    }
    // Where sites may be at risk, a cheaper design need not be better, and a bound speaks only of
    // the designs with as few of them.
    let has_risks = instance.network().is_some_and(Network::has_risks);
    let ranks_by_cost = options.rules.separation.is_none() && !has_risks;
    if ranks_by_cost {
        share_designs(&mut rows);
    }
    share_bounds(&mut rows, |row| ranks_by_cost || !row.topology.has_rings());
    price_protection(&mut rows);
    price_homing(&mut rows);
    if shows_hubs && rows.iter().all(|row| row.homing.is_none()) {
        for outcome in rows.iter_mut().filter_map(|row| row.outcome.as_mut()) {
            let warning =
                "--homing is for hub rings, and no row has them; add hub-ring to --topology";
            outcome.warnings.push(warning.into());
        }
    }
    let priced = options.rules.is_priced(instance);
    let currency = options.rules.currency.clone().filter(|_| priced);
    Ok(Comparison { unit: instance.unit().map(str::to_owned), priced, currency, rows })
}
