//! Finding a column by the names that people give it.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Table;
use crate::Error;
use crate::error::quoted;

/// Something that a column may hold.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    /// The option that names the column, such as `--demand-column`.
    pub option: &'static str,
    /// That option's value.
    pub given: Option<&'a str>,
    /// Whole headings, in lower case and without spaces, accents or a bracketed unit. An earlier
    /// entry wins over a later one; `a|b` are equally good.
    pub names: &'static [&'static str],
    /// Words that mark a longer heading, as `lat` does `centroid_lat`. Any of `names` wins.
    pub words: &'static [&'static str],
}

/// A heading made ready for comparing.
#[derive(Clone)]
pub(crate) struct Heading {
    /// In lower case and without accents; what stands in brackets is left out.
    words: Vec<String>,
    joined: String,
}

impl Heading {
    pub fn new(heading: &str) -> Self {
        /// A longer cell is prose.
        const LONGEST: usize = 100;
        let outside = match heading.split_once(['(', '[', '（']) {
            _ if heading.len() > LONGEST => "",
            Some((before, _)) if !before.trim().is_empty() => before,
            _ => heading,
        };
        let (mut spaced, mut after_lower) = (String::new(), false);
        for letter in outside.nfkd().filter(|&letter| !is_combining_mark(letter)) {
            if !letter.is_alphanumeric() || after_lower && letter.is_uppercase() {
                spaced.push(' ');
            }
            if letter.is_alphanumeric() {
                spaced.extend(letter.to_lowercase());
            }
            after_lower = letter.is_lowercase();
        }
        let words: Vec<String> = spaced.split_whitespace().map(str::to_owned).collect();
        Self { joined: words.concat(), words }
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Whether it is one of `a|b|c`.
    pub fn is(&self, names: &str) -> bool {
        names.split('|').any(|name| name == self.joined)
    }

    /// Whether the heading or a word of it is a slip of the finger away from `name`.
    pub fn resembles(&self, name: &str) -> bool {
        let slips = if name.len() > 6 { 2 } else { 1 };
        let is_near = |word: &String| strsim::damerau_levenshtein(word, name) <= slips;
        is_near(&self.joined) || self.words.iter().any(is_near)
    }
}

/// The unit in a heading such as `length (km)` or `length_m`.
pub(crate) fn unit_in(heading: &str) -> Option<&'static str> {
    let heading = heading.to_lowercase();
    let last =
        heading.split(|letter: char| !letter.is_alphabetic()).rfind(|word| !word.is_empty())?;
    match last {
        "m" | "metres" | "meters" => Some("m"),
        "km" => Some("km"),
        "ft" | "feet" => Some("ft"),
        "mi" | "miles" => Some("mi"),
        _ => None,
    }
}

impl Field<'_> {
    /// How well the heading fits, the best being 0.
    pub fn rank(&self, heading: &Heading) -> Option<usize> {
        if self.given.is_some_and(|given| Heading::new(given).joined == heading.joined) {
            return Some(0);
        }
        let has_word = || heading.words.iter().any(|word| self.words.contains(&word.as_str()));
        let by_name = self.names.iter().position(|names| heading.is(names));
        by_name.or_else(|| has_word().then_some(self.names.len()))
    }
}

/// Hands out a table's columns, each at most once.
#[derive(Clone)]
pub(crate) struct Columns<'a> {
    table: &'a Table,
    headings: Vec<Heading>,
    taken: Vec<bool>,
    /// Named by an option, and so not to be taken for anything else.
    reserved: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// `fields` are all that will be asked for.
    pub fn new(table: &'a Table, fields: &[Field]) -> Result<Self, Error> {
        let headings: Vec<_> = table.headings.iter().map(|heading| Heading::new(heading)).collect();
        let none = vec![false; headings.len()];
        let mut columns = Self { table, headings, taken: none.clone(), reserved: none };
        for field in fields {
            if let Some(column) = columns.named_by_option(field)? {
                columns.reserved[column] = true;
            }
        }
        Ok(columns)
    }

    /// Finds the field's column and takes it.
    pub fn take(&mut self, field: &Field) -> Result<Option<usize>, Error> {
        let column = self.find(field)?;
        column.inspect(|&column| self.mark_taken(column));
        Ok(column)
    }

    /// The column that the field's option names, or else the free one that fits best. Two that fit
    /// equally well are an error, unless they hold the same.
    pub fn find(&self, field: &Field) -> Result<Option<usize>, Error> {
        if field.given.is_some() {
            return self.named_by_option(field);
        }
        let ranked = |(column, heading)| Some((field.rank(heading)?, column));
        let mut fits: Vec<(usize, usize)> = self.free().filter_map(ranked).collect();
        fits.sort_unstable();
        let Some(&(best, column)) = fits.first() else { return Ok(None) };
        let table = self.table;
        let is_rival = |&&(rank, other): &&(usize, usize)| {
            rank == best && !table.column(column).eq(table.column(other))
        };
        let Some(&(_, rival)) = fits[1..].iter().find(is_rival) else { return Ok(Some(column)) };
        let message = format!(
            "columns {} ({}) and {} ({}) fit equally well; choose one with {}, by name or number",
            column + 1,
            table.heading(column),
            rival + 1,
            table.heading(rival),
            field.option
        );
        Err(Error::in_file(&table.name, message))
    }

    pub fn mark_taken(&mut self, column: usize) {
        self.taken[column] = true;
    }

    /// The columns that nothing has claimed.
    pub fn free(&self) -> impl Iterator<Item = (usize, &Heading)> {
        let is_free = |(column, _): &(usize, _)| !self.taken[*column] && !self.reserved[*column];
        self.headings.iter().enumerate().filter(is_free)
    }

    /// Refuses a free column whose heading looks like `name` misspelt.
    pub fn refuse_misspelt(&self, field: &Field, name: &str) -> Result<(), Error> {
        let found = self.free().find(|(_, heading)| heading.resembles(name) && !heading.is(name));
        let Some((column, _)) = found.filter(|_| field.given.is_none()) else { return Ok(()) };
        let (heading, option) = (self.table.heading(column), field.option);
        let message = format!(
            "the column {heading} looks like `{name}`; correct the heading, use the column with \
             {option} {:?}, or leave it out with {option} none",
            self.table.headings[column]
        );
        Err(Error::in_file(&self.table.name, message))
    }

    fn named_by_option(&self, field: &Field) -> Result<Option<usize>, Error> {
        let Some(given) = field.given.map(str::trim) else { return Ok(None) };
        let (written, loose) = (&self.table.headings, Heading::new(given).joined);
        let tests: [&dyn Fn(usize) -> bool; 4] = [
            &|column| written[column] == given,
            &|column| written[column].to_lowercase() == given.to_lowercase(),
            &|column| !loose.is_empty() && self.headings[column].joined == loose,
            &|column| given.parse() == Ok(column + 1),
        ];
        let matches = tests.iter().map(|test| (0..written.len()).filter(|&at| test(at)).collect());
        let matches: Vec<usize> =
            matches.into_iter().find(|all: &Vec<_>| !all.is_empty()).unwrap_or_default();
        let fault = match matches[..] {
            [column] => return Ok(Some(column)),
            [] if given.is_empty() || given.eq_ignore_ascii_case("none") => return Ok(None),
            [] => format!("no column; there are {}", self.table.list_headings()),
            [one, other, ..] => format!("columns {} and {}; give the number", one + 1, other + 1),
        };
        let message = format!("{} {} names {fault}", field.option, quoted(given));
        Err(Error::in_file(&self.table.name, message))
    }
}
