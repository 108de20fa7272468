//! The phases that design rings on disjoint routes: enumerate, or else plan, lay and improve.

use super::area::Area;
use super::earlier::Earlier;
use super::enumerate::{Outcome, Reach, enumerate};
use super::improve::Improver;
use super::lay::Layer;
use super::ring::Layout;
use super::splice::Splicer;
use crate::budget::Budget;
use crate::error::list_some;
use crate::graph::Survey;
use crate::model::{Cost, Draft, Node, Problem, Topology};
use crate::solve::{Claims, phases};
use crate::{BoundEffort, Disjoint, Error, Method, Options, Phase, feasibility, growth};

/// The share of the time for the plan on shortest paths and its bound.
const PLAIN_SHARE: f64 = 0.3;
/// With a strong bound asked for, that phase gets more.
const PLAIN_SHARE_WITH_BOUND: f64 = 0.6;
/// The share of the time for trying every ring, where that is within reach.
const ENUMERATION_SHARE: f64 = 0.7;

/// A layout without absent sites. `plain` is the relaxed problem.
pub(super) fn design(
    plain: &Problem,
    area: &Area,
    earlier: Option<&Earlier>,
    options: &Options,
    budget: &Budget,
) -> Result<(Layout, Claims), Error> {
    let survey = Survey::new(plain);
    let searches = matches!(options.method, Method::Search | Method::Exact);
    let is_kept = |node| {
        options.keep && plain.sites().contains(&node) && earlier.is_some_and(|it| it.held(node))
    };
    let kept: Vec<bool> = plain.nodes().map(is_kept).collect();
    let layer = Layer { problem: plain, area, kept: &kept, earlier, budget };
    feasibility::check(&survey)?;
    let start = match &options.start {
        Some(design) if !options.keep => {
            Some(layer.lay(&growth::carry_over(plain, design, false)?)?)
        }
        _ => None,
    };
    // Of two equal layouts the earlier one stays, as it needs no digging.
    let or_start = |layout: Layout| {
        start.clone().filter(|start| start.score(plain) <= layout.score(plain)).unwrap_or(layout)
    };

    let reach = if options.method == Method::Exact { Reach::PATIENT } else { Reach::QUICK };
    let outcome = match searches && !options.keep {
        true => enumerate(plain, area, reach, &budget.share(ENUMERATION_SHARE)),
        false => Outcome::Unknown,
    };
    match outcome {
        Outcome::Optimal(layout) => {
            return Ok((or_start(layout), Claims { optimal: true, ..Claims::default() }));
        }
        Outcome::Impossible => {
            let absent = layer.lay(&Draft::default())?.absent;
            check_lone_rings(plain, area, &absent)?;
            return Err(Error::Impossible(no_place_for(plain, &absent)));
        }
        Outcome::Unknown => {}
    }

    let planned = plan(&survey, options, budget);
    let (draft, mut claims) = match (planned, &start) {
        (Err(Error::NotFound(_)), Some(start)) if start.absent.is_empty() => Default::default(),
        (planned, _) => planned?,
    };
    let laid = Layer { earlier: earlier.filter(|_| options.keep), ..layer }.lay(&draft)?;
    let mut layout = or_start(laid);
    check_lone_rings(plain, area, &layout.absent)?;
    let (absent, cost) = layout.score(plain);
    budget.report(Phase::Search, 0.0, (absent == 0).then(|| plain.real_cost(cost)), None);
    if absent > 0 || (searches && claims.lower_bound < plain.proving_bound(cost)) {
        let Options { seed, iterations, .. } = *options;
        layout = Improver { problem: plain, area, kept: &kept, seed, iterations }
            .improve(layout, budget);
    }
    if !layout.absent.is_empty() {
        return Err(Error::NotFound(no_place_for(plain, &layout.absent)));
    }
    if options.method == Method::Exact
        && claims.lower_bound < plain.proving_bound(layout.score(plain).1)
    {
        claims.warnings.push(format!("{}, so this is the search's design", Reach::PATIENT));
    }
    Ok((layout, claims))
}

/// The design on shortest paths, and the bound that it gives.
fn plan(survey: &Survey, options: &Options, budget: &Budget) -> Result<(Draft, Claims), Error> {
    let mut options = options.clone();
    // Closing the gap on shortest paths could take for ever, and would not close the real one.
    let shares = survey.problem.rules.disjoint == Some(Disjoint::None);
    if options.method == Method::Exact && !(shares && options.keep) {
        (options.method, options.bound) = (Method::Search, BoundEffort::Strong);
    }
    let share = if options.bound == BoundEffort::Strong || (shares && options.keep) {
        PLAIN_SHARE_WITH_BOUND
    } else {
        PLAIN_SHARE
    };
    let (draft, mut claims) =
        phases::design(survey, &options, &budget.share(share).without_costs())?;
    claims.leave_to_bound(draft.cost(survey.problem));
    Ok((draft, claims))
}

/// No hub ring with a site is shorter than the shortest that holds it alone.
fn check_lone_rings(plain: &Problem, area: &Area, sites: &[Node]) -> Result<(), Error> {
    let Some(most) = plain.max_length.filter(|_| plain.topology == Topology::HubRing) else {
        return Ok(());
    };
    let mut splicer = Splicer::new(plain, area);
    let least = |&site: &Node| {
        let lengths = plain.hubs().filter_map(|hub| Some(splicer.lone(hub, site)?.length(plain)));
        Some((lengths.min().filter(|&length| length > most)?, site))
    };
    let too_far: Vec<(Cost, Node)> = sites.iter().filter_map(least).collect();
    let Some(&(needed, _)) = too_far.iter().max() else { return Ok(()) };
    Err(Error::Impossible(format!(
        "no ring on disjoint routes reaches {} within --max-length {}; it takes at least \
         --max-length {}",
        names(plain, too_far.iter().map(|&(_, site)| site)),
        plain.real_cost(most),
        plain.real_cost(needed)
    )))
}

fn no_place_for(plain: &Problem, absent: &[Node]) -> String {
    let length = plain.rules.max_length.map(|most| format!(" and --max-length {most}"));
    format!(
        "on disjoint routes, the groups that --max-groups allows within the capacity{} cannot take \
         all sites: the closest design leaves out {}; allow up to {} more groups",
        length.unwrap_or_default(),
        names(plain, absent.iter().copied()),
        absent.len()
    )
}

fn names(plain: &Problem, sites: impl Iterator<Item = Node>) -> String {
    list_some(sites.map(|site| format!("`{}`", plain.id(site))))
}
