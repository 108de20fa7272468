//! Repeats the searches with more and more time, so that a run has a good design whenever it stops.
//!
//! The matrix search does so by itself. This serves the runs in which another search follows it, and
//! those that end at a gap or at no set time.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::claims::Claims;
use super::plan;
use crate::budget::Budget;
use crate::incumbent::{Figures, Incumbent, is_within};
use crate::model::{Cost, Problem};
use crate::schedule::{self, Share};
use crate::{BoundEffort, Design, Error, Method, Options};

/// A design that is not yet verified, with what is proved about it.
pub(super) struct Solved {
    pub design: Design,
    pub cost: Cost,
    pub claims: Claims,
}

impl Solved {
    /// Less is better. Under a rule on separation, the sites at risk come before the cost.
    fn rank(&self) -> (usize, Cost) {
        let exposed = self.design.exposed.iter().filter(|_| self.claims.has_site_at_risk);
        (exposed.flat_map(|it| &it.sites).collect::<FxHashSet<_>>().len(), self.cost)
    }

    /// The better design, with the higher bound.
    fn merge(self, later: Self, problem: &Problem) -> Self {
        let lower_bound = self.claims.lower_bound.max(later.claims.lower_bound);
        let best = if later.claims.optimal || later.rank() < self.rank() { later } else { self };
        Self { claims: Claims { lower_bound, ..best.claims }.settled(problem, best.cost), ..best }
    }

    fn figures(&self, problem: &Problem) -> Figures {
        (Some(self.design.cost), Some(problem.real_cost(self.claims.lower_bound)))
    }

    fn is_final(&self, problem: &Problem, options: &Options) -> bool {
        let bound = problem.real_cost(self.claims.lower_bound);
        self.claims.optimal
            || options.until_gap.is_some_and(|gap| is_within(self.design.cost, bound, gap))
    }
}

/// The best of one or more calls of `run`.
pub(super) fn best_of(
    problem: &Problem,
    options: &Options,
    has_later_search: bool,
    budget: &Budget,
    mut run: impl FnMut(&Options, &Budget) -> Result<Solved, Error>,
) -> Result<Solved, Error> {
    let (started, mut own) = (Instant::now(), options.clone());
    let has_aim = options.until_gap.is_some() || options.until_stopped;
    let is_endless = has_aim && budget.remaining().is_none() && may_restart(options);
    let is_in_turns = may_restart(options) && (has_later_search || options.until_gap.is_some());
    let mut shares = shares(problem, budget.remaining().filter(|_| is_in_turns)).into_iter();
    let mut target = options.until_gap.filter(|_| plan::searches(options));
    let mut best: Option<Solved> = None;
    for turn in 0.. {
        let figures = best.as_ref().map_or((None, None), |it| it.figures(problem));
        let incumbent = Incumbent::new(figures, target);
        let part = match shares.next() {
            Some(share) => budget.take(share),
            None if is_endless => budget.lasting(started.elapsed().max(schedule::RESTART.times(1))),
            None => *budget,
        };
        let is_last = !is_endless && shares.len() == 0;
        own.seed = options.seed.wrapping_add(turn);
        let found = match run(&own, &part.watched_by(&incumbent)) {
            Ok(found) => found,
            Err(Error::NotFound(_)) if !is_last && !budget.spent() => continue,
            Err(Error::NotFound(_)) if best.is_some() => break,
            Err(error) => return Err(error),
        };
        let rose = best.as_ref().is_none_or(|it| found.claims.lower_bound > it.claims.lower_bound);
        let merged = match best.take() {
            Some(earlier) => earlier.merge(found, problem),
            None => found,
        };
        if best.insert(merged).is_final(problem, options) || budget.spent() {
            break;
        }
        if incumbent.is_close() {
            // A cost was reported that the finished design does not have, so reports cannot end it.
            target = None;
        } else if is_last {
            break;
        }

        if has_aim && options.bound == BoundEffort::Auto {
            // The bound gets half of each turn for as long as that raises it.
            own.bound =
                if rose || turn % 3 == 0 { BoundEffort::Strong } else { BoundEffort::Quick };
        }
    }
    best.ok_or_else(|| Error::Internal("no run ended with a design".into()))
}

/// A proof cannot be resumed, and a number of steps asks for one run that repeats.
fn may_restart(options: &Options) -> bool {
    options.method == Method::Search && options.iterations.is_none()
}

/// For each turn that `time` is split into, its share of what is then left.
fn shares(problem: &Problem, time: Option<Duration>) -> Vec<Share> {
    let Some(time) = time else { return vec![schedule::ALL] };
    let ducts = problem.instance.network().map_or(0, |network| network.ducts().len());
    let shortest = schedule::RESTART.times(1)
        + schedule::RESTART_PER_SITE.times(problem.sites().len())
        + schedule::RESTART_PER_DUCT.times(ducts);
    schedule::growing_turns(shortest.div_duration_f64(time))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::routing::tests::networks::streets;
    use crate::testing::{Kind, instance_of, plain_rules};
    use crate::{Instance, Phase, Progress, Rules, Topology, solve};

    fn case() -> (Instance, Options) {
        let instance = instance_of(Kind::METRIC[0], 1, 1, 30);
        let mut rules = plain_rules(Topology::HubRing);
        rules.max_sites = Some(7);
        let bound = BoundEffort::Quick;
        (instance, Options { rules, bound, threads: Some(1), ..Options::default() })
    }

    #[test]
    fn a_run_ends_at_the_first_report_within_the_gap() {
        let (instance, options) = case();
        let whole =
            solve(&instance, &Options { iterations: Some(5000), ..options.clone() }).unwrap();
        let until_gap = Some(whole.gap * 1.02);
        let early = solve(&instance, &Options { until_gap, ..options.clone() }).unwrap();
        assert!(early.gap <= whole.gap * 1.02);
        // This many steps would take for ever.
        let iterations = Some(1 << 50);
        let first = solve(&instance, &Options { until_gap: Some(0.99), iterations, ..options });
        assert!(first.unwrap().cost >= whole.cost);
    }

    #[test]
    fn a_run_that_a_false_report_ended_is_made_again_in_full() {
        let (instance, options) = case();
        let options = Options { until_gap: Some(0.1), iterations: Some(0), ..options };
        let design = solve(&instance, &Options { until_gap: None, ..options.clone() }).unwrap();
        let problem = Problem::new(&instance, &options.rules).unwrap();
        let mut was_ended = Vec::new();
        let run = |_: &Options, budget: &Budget| {
            budget.report(Phase::Search, 0.0, Some(1.0), Some(1.0));
            was_ended.push(budget.spent());
            let cost = problem.scale_cost(design.cost);
            Ok(Solved { design: design.clone(), cost, claims: Claims::default() })
        };
        best_of(&problem, &options, false, &Budget::new(&options), run).unwrap();
        assert_eq!(was_ended, [true, false]);
    }

    #[test]
    fn an_endless_run_restarts_until_it_is_stopped_and_returns_its_best() {
        let (instance, options) = case();
        let (stop, costs) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
        let (flag, seen, starts) = (stop.clone(), costs.clone(), AtomicUsize::new(0));
        let listener = move |progress: &Progress| {
            seen.lock().unwrap().extend(progress.cost);
            if progress.phase == Phase::Construct && starts.fetch_add(1, Ordering::Relaxed) == 1 {
                flag.store(true, Ordering::Relaxed);
            }
        };
        let (stop, progress) = (Some(stop), Some(Arc::new(listener) as _));
        let options = Options { until_stopped: true, stop, progress, ..options };
        let design = solve(&instance, &options).unwrap();
        let costs = costs.lock().unwrap();
        assert!(options.stop.unwrap().load(Ordering::Relaxed));
        assert!(costs.is_sorted_by(|a, b| a >= b) && costs[0] > design.cost);
        assert_eq!(costs.last(), Some(&design.cost));
    }

    #[test]
    fn later_turns_along_ducts_keep_the_design_valid_and_its_bound() {
        let (topology, capacity, dig_price) = (Topology::HubRing, Some(12.0), Some(5.0));
        let rules = Rules { topology, capacity, dig_price, ..Rules::default() };
        let (stop, bounds) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
        let (flag, seen, starts) = (stop.clone(), bounds.clone(), AtomicUsize::new(0));
        let listener = move |progress: &Progress| {
            seen.lock().unwrap().extend(progress.lower_bound);
            if progress.phase == Phase::Construct && starts.fetch_add(1, Ordering::Relaxed) == 2 {
                flag.store(true, Ordering::Relaxed);
            }
        };
        let (stop, progress) = (Some(stop), Some(Arc::new(listener) as _));
        // This makes three turns, of which the short two are run.
        let time_limit = Some(Duration::from_secs(6));
        let options = Options { rules, time_limit, stop, progress, ..Options::default() };
        let design = solve(&streets(1, 8, 30), &Options { threads: Some(1), ..options }).unwrap();
        assert_eq!(bounds.lock().unwrap().last(), Some(&design.lower_bound));
    }

    #[test]
    fn aims_that_make_no_sense_are_refused() {
        let (instance, options) = case();
        let endless =
            Options { until_stopped: true, stop: Some(Arc::default()), ..options.clone() };
        for options in [
            Options { until_gap: Some(f64::NAN), ..options.clone() },
            Options { until_gap: Some(1.0), ..options.clone() },
            Options { until_gap: Some(-0.01), ..options },
            Options { stop: None, ..endless.clone() },
            Options { iterations: Some(1), ..endless.clone() },
            Options { time_limit: Some(Duration::ZERO), ..endless },
        ] {
            assert!(matches!(solve(&instance, &options), Err(Error::Input(_))), "{options:?}");
        }
    }
}
