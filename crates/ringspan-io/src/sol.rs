//! CVRPLIB's solution format: a line for each ring, with the sites numbered from 1 in the order
//! of the input.
//!
//! Lines of our own say what it cannot: `Topology` for anything but hub rings, and `Hubs` with each
//! ring's hub, numbered from 1, where there are several. `Homing` and `SecondHubs` add where
//! chains end. The format holds no prices, so a priced design has its length as `Cost`, as other
//! programs expect, and its money as `Price`.

use std::io::{self, Write};

use ringspan::{Design, Homing, Instance, Rules, Topology};

use crate::Input;
use crate::summary::chains::chain_count;
use crate::summary::open_ground;

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// Each with the line that it stands in.
    routes: Vec<(usize, Vec<usize>)>,
    hubs: Option<Vec<usize>>,
    second_hubs: Option<Vec<usize>>,
    topology: Option<Topology>,
    homing: Option<Homing>,
    cost: Option<f64>,
    /// Whether it has a `Price`, so that its `Cost` is a length alone.
    is_priced: bool,
}

impl Solution {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut solution = Self::default();
        for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            solution.take(number, line.trim()).map_err(|why| format!("line {number}: {why}"))?;
        }
        if solution.routes.is_empty() && solution.cost.is_none() {
            let why = "this is neither a JSON design nor a .sol with lines such as \
                       `Route #1: 3 1 2`; give the input first and the design second";
            return Err(why.into());
        }
        for (key, hubs) in [("Hubs", &solution.hubs), ("SecondHubs", &solution.second_hubs)] {
            if hubs.as_ref().is_some_and(|hubs| hubs.len() != solution.routes.len()) {
                return Err(format!(
                    "`{key}` does not list one hub for each route; mend or remove it"
                ));
            }
        }
        Ok(solution)
    }

    /// Other solvers add lines of their own, such as the time taken, which are skipped.
    fn take(&mut self, number: usize, line: &str) -> Result<(), String> {
        let (key, rest) = line.split_once([' ', '\t', ':', '#', '=']).unwrap_or((line, ""));
        let value = rest.trim_start_matches([' ', '\t', ':', '=']);
        match key.to_ascii_lowercase().trim_end_matches(|last: char| last.is_ascii_digit()) {
            "route" => {
                let (_, sites) = (line.split_once(':'))
                    .ok_or("the route has no colon; write it as `Route #1: 3 1 2`")?;
                self.routes.push((number, numbers(sites)?));
            }
            "hubs" => self.hubs = Some(numbers(value)?),
            "secondhubs" => self.second_hubs = Some(numbers(value)?),
            "homing" => self.homing = Some(value.parse().map_err(|why| format!("{why}"))?),
            "topology" => self.topology = Some(value.parse().map_err(|why| format!("{why}"))?),
            "price" => self.is_priced = true,
            "cost" => {
                let cost = value.parse().ok().filter(|cost: &f64| cost.is_finite());
                self.cost = Some(cost.ok_or("the cost is no number; write it as `Cost 784`")?);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.topology = self.topology.unwrap_or(Topology::HubRing);
        let implied = self.second_hubs.as_ref().map(|_| Homing::Any);
        rules.homing = self.homing.or(implied).unwrap_or_default();
        rules
    }

    pub fn into_design(self, instance: &Instance, rules: &Rules) -> Result<Design, String> {
        let (hubs, sites) = (instance.hubs().len(), instance.sites().len());
        let stray = |numbers: &[usize], last| {
            numbers.iter().copied().find(|number| !(1..=last).contains(number))
        };
        if let Some(hub) = self.hubs.iter().chain(&self.second_hubs).find_map(|it| stray(it, hubs))
        {
            return Err(format!("there is no hub {hub}; the input's hubs count from 1 to {hubs}"));
        }
        let mut groups = Vec::with_capacity(self.routes.len());
        for (index, (line, route)) in self.routes.iter().enumerate() {
            if let Some(site) = stray(route, sites) {
                return Err(format!(
                    "line {line}: there is no site {site}, as the input's sites count from 1 to \
                     {sites} without the hub; check that the two files belong together"
                ));
            }
            let [first, last] =
                [&self.hubs, &self.second_hubs].map(|it| Some(it.as_ref()?[index] - 1));
            let sites = route.iter().map(|site| hubs + site - 1);
            groups.push(first.into_iter().chain(sites).chain(last).collect());
        }
        let mut design =
            Design::from_groups(instance, rules, &groups).map_err(|why| why.to_string())?;
        let Some(stated) = self.cost else { return Ok(design) };
        let groups = rules.group_cost * design.groups.len() as f64;
        let is_stated = |figure: f64| (stated - figure).abs() <= 1e-6 * figure;
        match design.length {
            // Another program may have counted the groups, or the money.
            Some(length)
                if !self.is_priced && (is_stated(length + groups) || is_stated(design.cost)) => {}
            Some(_) => design.length = Some(stated),
            None => design.cost = if self.is_priced { stated + groups } else { stated },
        }
        design.gap = f64::NAN;
        Ok(design)
    }
}

fn numbers(text: &str) -> Result<Vec<usize>, String> {
    let number = |word: &str| {
        word.parse().map_err(|_| {
            format!("`{word:.20}` is no whole number; list sites by number, with spaces between")
        })
    };
    text.split_whitespace().map(number).collect()
}

/// Why the format cannot hold designs under `rules`, if it cannot.
pub(crate) fn unfit(input: &Input, rules: &Rules) -> Option<String> {
    let lost = match rules.topology {
        Topology::Tree => "the links of a tree",
        _ if rules.mesh => "the links of a mesh",
        _ if input.instance().network().is_some() => "routes along ducts",
        _ if open_ground::applies(input, rules) => "the paths of links on open ground",
        _ => return None,
    };
    Some(format!("a .sol lists only the order of rings and would lose {lost}; write .json instead"))
}

pub(crate) fn write(input: &Input, design: &Design, sink: &mut dyn Write) -> io::Result<()> {
    let instance = input.instance();
    let hubs = instance.hubs().len();
    let index = |id: &str| input.find(id).map_err(io::Error::other);
    for (number, group) in (1..).zip(&design.groups) {
        write!(sink, "Route #{number}:")?;
        for site in &group.sites {
            write!(sink, " {}", (index(site)? + 1).saturating_sub(hubs))?;
        }
        writeln!(sink)?;
    }
    if hubs > 1 {
        write!(sink, "Hubs")?;
        design.groups.iter().try_for_each(|group| write!(sink, " {}", index(&group.hub)? + 1))?;
        writeln!(sink)?;
    }
    if design.rules.homing != Homing::Single || chain_count(design) > 0 {
        write!(sink, "SecondHubs")?;
        for group in &design.groups {
            write!(sink, " {}", index(group.second_hub.as_ref().unwrap_or(&group.hub))? + 1)?;
        }
        writeln!(sink, "\nHoming {}", design.rules.homing)?;
    }
    if design.rules.topology != Topology::HubRing {
        writeln!(sink, "Topology {}", design.rules.topology)?;
    }
    if design.costs.is_some() {
        writeln!(sink, "Price {}", design.cost)?;
    }
    writeln!(sink, "Cost {}", design.length.unwrap_or(design.cost))
}
