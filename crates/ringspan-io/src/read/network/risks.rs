//! The risks that ducts share: names in a column or attribute, such as that of a bridge.

use std::collections::{BTreeMap, BTreeSet};

use ringspan::internal::change_ducts;
use ringspan::{Distance, Network};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tags::Tags;
use crate::error::{Faults, quoted, quoted_list};
use crate::input::Remarks;
use crate::read::sites::Sites;
use crate::read::table::columns::{Columns, Field, Heading};
use crate::read::table::{Table, composed, names, trim};
use crate::{Error, ReadOptions};

/// The most risks of one duct. Each of its steps holds them all.
const MAX_RISKS: usize = 100;
/// So many names of attributes are remembered. No real file has more.
const MAX_ATTRIBUTES: usize = 1000;
/// A name is probably a rating if it is on more than this share of the ducts, and on so many.
const RATING_SHARE: f64 = 0.3;
const RATING_DUCTS: usize = 5;

/// What people and programs write for no risk, in lower case. NetworkX starts a list in GML with
/// the last.
const PLACEHOLDERS: &str = "none|no|nil|null|<null>|nan|na|<na>|n/a|#n/a|n.a.|false|unknown|\
                            keine|kein|nein|aucun|set()|_networkx_list_start";
const RATINGS: &str = "low|medium|moderate|high|very low|very high|critical|yes|true|gering|\
                       niedrig|mittel|hoch";

/// Finds the risks of the ducts in one file.
pub(super) struct Risks<'a> {
    file: &'a str,
    field: Field<'a>,
    /// With two layers, `--risk-column` may speak of the other.
    is_alone: bool,
    /// For the name of a column or attribute, whether it holds risks.
    attributes: FxHashMap<String, bool>,
    headings: BTreeSet<String>,
}

impl<'a> Risks<'a> {
    pub fn new(file: &'a str, options: &'a ReadOptions) -> Self {
        let (attributes, headings) = Default::default();
        let (field, is_alone) = (names::risk(options), options.existing_ducts.is_none());
        Self { file, field, is_alone, attributes, headings }
    }

    /// Several columns may, such as `risk_1` and `risk_2`.
    fn holds_risks(&self, name: &str) -> bool {
        let heading = Heading::new(name);
        let is_usual = || {
            let stem = heading.words().concat();
            let stem = Heading::new(stem.trim_end_matches(|it: char| it.is_ascii_digit()));
            self.field.names.iter().any(|names| stem.is(names))
        };
        match self.field.given {
            Some(given) if is_none(given) => false,
            Some(given) => {
                Heading::new(given).words() == heading.words() || !self.is_alone && is_usual()
            }
            None => is_usual(),
        }
    }

    /// The risks of each row, or of none at all. The columns in `used` hold other things.
    pub fn read_columns(
        &mut self,
        table: &Table,
        used: &[usize],
    ) -> Result<Vec<Vec<String>>, Error> {
        let named = match Columns::new(table, &[]).and_then(|it| it.find(&self.field)) {
            Err(fault) if self.field.given.is_some() && self.is_alone => return Err(fault),
            found => found.ok().flatten().filter(|_| self.field.given.is_some()),
        };
        let holds = |&column: &usize| {
            named == Some(column)
                || !used.contains(&column) && self.holds_risks(&table.headings[column])
        };
        let columns: Vec<usize> = (0..table.headings.len()).filter(holds).collect();
        table.headings.iter().for_each(|heading| self.remember(heading));
        self.headings.extend(columns.iter().map(|&column| table.headings[column].clone()));
        let mut faults = Faults::default();
        let of_row = |row: usize| {
            let names = columns.iter().flat_map(|&column| parse(table.cell(row, column)));
            let report = |why| faults.add(|| format!("{}: {why}", table.row_place(row)));
            distinct(names.collect()).map_err(report).unwrap_or_default()
        };
        let risks = (0..table.len()).filter(|_| !columns.is_empty()).map(of_row).collect();
        faults.into_result(&table.name).map(|()| risks)
    }

    /// Adds an attribute to `tags` if it holds risks. `value` is asked for only then.
    pub fn read_attribute(&mut self, name: &str, value: impl FnOnce() -> String, tags: &mut Tags) {
        let holds = self.attributes.get(name).copied().unwrap_or_else(|| self.holds_risks(name));
        self.remember(name);
        if holds {
            self.headings.insert(name.to_owned());
            tags.risks.extend(parse(&value()));
        }
    }

    fn remember(&mut self, name: &str) {
        if self.attributes.len() < MAX_ATTRIBUTES && !self.attributes.contains_key(name) {
            self.attributes.insert(name.to_owned(), self.holds_risks(name));
        }
    }

    pub fn finish(self, remarks: &mut Remarks) -> Result<(), Error> {
        if !self.headings.is_empty() {
            remarks.note(format!("Risks: from {} in {}", quoted_list(&self.headings), self.file));
        } else if let Some(given) = self.field.given.filter(|it| self.is_alone && !is_none(it)) {
            let message =
                format!("no line has the attribute {}; check --risk-column", quoted(given));
            return Err(Error::in_file(self.file, message));
        }
        let speaks_of_risk = |name: &&String| {
            Heading::new(name).words().iter().any(|word| is_one_of("risk|risks|srlg|srlgs", word))
        };
        let unread = self.attributes.iter().filter(|(_, holds)| !**holds).map(|(name, _)| name);
        if let Some(name) =
            unread.filter(speaks_of_risk).min().filter(|_| self.field.given.is_none())
        {
            remarks.note(format!(
                "Risks: {} is not read; if it names what ducts share, give it to --risk-column",
                quoted(name)
            ));
        }
        Ok(())
    }
}

fn is_none(given: &str) -> bool {
    given.trim().is_empty() || given.trim().eq_ignore_ascii_case("none")
}

fn is_one_of(words: &str, name: &str) -> bool {
    words.split('|').any(|word| word.eq_ignore_ascii_case(name))
}

/// The names in order, each once. The error is "cause; remedy".
pub(super) fn distinct(mut names: Vec<String>) -> Result<Vec<String>, String> {
    names.sort_unstable();
    names.dedup();
    if names.len() <= MAX_RISKS {
        return Ok(names);
    }
    Err(format!(
        "this duct names {} risks, and the limit is {MAX_RISKS}; keep those that it shares with \
         others, or ignore them all with --risk-column none",
        names.len()
    ))
}

/// The names in a cell: separated by `;`, `|`, `,` or line breaks, or listed as JSON, Python or
/// PostgreSQL do.
fn parse(cell: &str) -> Vec<String> {
    let cell = trim(cell);
    let brackets = [['[', ']'], ['{', '}'], ['(', ')']];
    let inside = |[open, close]: [char; 2]| {
        cell.strip_prefix(open)?.strip_suffix(close).filter(|it| !it.contains([open, close]))
    };
    let as_json = serde_json::from_str::<Vec<String>>(cell).ok();
    let items: Vec<String> = match (as_json, brackets.into_iter().find_map(inside)) {
        (Some(list), _) => list,
        (None, Some(list)) => unquoted(list),
        (None, None) => vec![cell.to_owned()],
    };
    let name = |text: &str| {
        // What cannot be seen would make two names of one.
        let is_gap = |letter: char| letter.is_whitespace() || letter.is_control();
        let text = composed(trim(text));
        let name = text.split(is_gap).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
        let is_blank = name.chars().all(|letter| "-–—_?./".contains(letter));
        // A column with a gap turns its integers into 7.0.
        let whole = name.strip_suffix(".0").filter(|it| it.parse::<u64>().is_ok());
        (!is_blank && !is_one_of(PLACEHOLDERS, &name)).then(|| whole.unwrap_or(&name).to_owned())
    };
    let parts = items.iter().flat_map(|item| item.split([';', '|', ',', '\n']));
    parts.flat_map(numbers_apart).filter_map(name).collect()
}

/// Routers list their risk groups as numbers with spaces between.
fn numbers_apart(text: &str) -> Vec<&str> {
    let are_numbers = text.split_whitespace().all(|word| word.parse::<u64>().is_ok());
    if are_numbers { text.split_whitespace().collect() } else { vec![text] }
}

/// What stands in quotes and what stands between them, each apart.
fn unquoted(mut list: &str) -> Vec<String> {
    let mut items = Vec::new();
    while let Some(at) = list.find(['"', '\''])
        && let Some((quoted, rest)) = list[at + 1..].split_once(&list[at..=at])
    {
        items.extend([&list[..at], quoted].map(str::to_owned));
        list = rest;
    }
    items.push(list.to_owned());
    items
}

/// Once all layers are laid: spells each risk one way, and warns of names that look like ratings.
pub(super) fn settle(
    sites: &mut Sites,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let Distance::Ducts(network) = &sites.distance else { return Ok(()) };
    let (mut spellings, mut differ) = (FxHashMap::default(), false);
    for risk in network.ducts().iter().flat_map(|duct| &duct.risks) {
        differ |= spellings.entry(risk.to_lowercase()).or_insert_with(|| risk.clone()) != risk;
    }
    let given = options.risk_column.as_deref().filter(|it| !is_none(it));
    if let Some(given) = given.filter(|_| spellings.is_empty()) {
        remarks.warn(format!("no duct names a risk under {}; check --risk-column", quoted(given)));
    }
    if differ
        && let Distance::Ducts(network) = std::mem::replace(&mut sites.distance, Distance::Straight)
    {
        sites.distance = Distance::Ducts(change_ducts(network, |duct| {
            duct.risks.iter_mut().for_each(|it| it.clone_from(&spellings[&it.to_lowercase()]));
            duct.risks.sort_unstable();
            duct.risks.dedup();
        })?);
    }
    if let Some(network) = super::network_of(sites).filter(|_| !spellings.is_empty()) {
        warn_of_ratings(network, remarks);
    }
    Ok(())
}

fn warn_of_ratings(network: &Network, remarks: &mut Remarks) {
    // The steps of one line have one id.
    let (mut all, mut by_risk) = (FxHashSet::default(), BTreeMap::<&str, FxHashSet<&str>>::new());
    for duct in network.ducts() {
        all.insert(duct.id.as_str());
        duct.risks.iter().for_each(|risk| _ = by_risk.entry(risk).or_default().insert(&duct.id));
    }
    let counts = by_risk.iter().map(|(&risk, ducts)| (ducts.len(), risk));
    let is_rating = |&(count, risk): &(usize, &str)| {
        count >= RATING_DUCTS && count as f64 > RATING_SHARE * all.len() as f64
            || count > 1 && is_one_of(RATINGS, risk)
    };
    if let Some((count, risk)) = counts.filter(is_rating).max() {
        remarks.warn(format!(
            "{count} of {} ducts share the risk {}, and so count as cut all at once; if that is a \
             rating and not the name of something that they share, give --risk-column none",
            all.len(),
            quoted(risk)
        ));
    }
}
