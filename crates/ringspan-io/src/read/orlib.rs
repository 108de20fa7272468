//! OR-Library's capacitated spanning tree files: named matrices, whose last node is the hub.

use ringspan::{Distance, Place};

use super::sites::{Sites, hubs};
use super::table::numbers;
use super::{costs, limits};
use crate::error::{quoted, quoted_list};
use crate::input::Remarks;
use crate::{Error, ReadOptions};

/// The numbers under one name: a size and a matrix or, for `priz…`, demands.
struct Block<'a> {
    /// Without its extension; empty in a file of one instance.
    name: &'a str,
    line: usize,
    body: &'a str,
}

impl Block<'_> {
    fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        let lines = (self.line..).zip(self.body.lines()).filter(|(_, line)| !is_rule(line));
        lines.flat_map(|(at, line)| line.split_whitespace().map(move |word| (at, word)))
    }

    fn holds_demands(&self) -> bool {
        self.name.to_ascii_lowercase().starts_with("priz")
    }
}

fn is_rule(line: &str) -> bool {
    line.trim_start().starts_with("--")
}

fn is_name(line: &str) -> bool {
    let line = line.trim();
    line.starts_with(|first: char| first.is_ascii_alphabetic())
        && !line.contains([' ', '\t', ',', ';'])
}

fn stem(name: &str) -> &str {
    let name = name.trim();
    let is_extension =
        |extension: &str| ["txt", "dat"].contains(&extension.to_lowercase().as_str());
    name.rsplit_once('.')
        .filter(|(_, extension)| is_extension(extension))
        .map_or(name, |split| split.0)
}

/// Whether the text starts like such a file.
pub(super) fn recognises(text: &str) -> bool {
    let is_numbers = |line: &str| line.split_whitespace().all(|word| word.parse::<f64>().is_ok());
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_rule(line));
    match [lines.next(), lines.next(), lines.next()] {
        [Some(name), Some(first), _] if stem(name) != name => is_name(name) && is_numbers(first),
        [Some(name), Some(size), Some(row)] if is_name(name) => {
            size.parse::<u64>().is_ok() && row.contains(' ') && is_numbers(row)
        }
        [Some(size), row, _] => size.parse::<u64>().is_ok() && row.is_none_or(is_numbers),
        _ => false,
    }
}

pub(super) fn read(
    name: &str,
    text: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Sites, Error> {
    let blocks = split(text);
    let block = choose(name, &blocks, options.instance.as_deref())?;
    let number =
        |(line, word)| numbers::strict(word).map_err(|why| Error::at_line(name, line, why));
    let mut words = block.words();
    let (line, stated) = words.next().unwrap_or((block.line, ""));
    let fault = |message: String| Error::at_line(name, line, message);
    let stated = number((line, stated))? as usize;
    limits::check_matrix(stated).map_err(fault)?;
    // The stated size counts the hub in some files and leaves it out in others.
    let count = block.words().count() - 1;
    let Some(size) =
        [stated + 1, stated].into_iter().find(|&size| size > 0 && size * size == count)
    else {
        return Err(fault(format!(
            "the size {stated} calls for {} or {} costs, but {count} follow; check that the file \
             is whole",
            stated * stated,
            (stated + 1) * (stated + 1)
        )));
    };
    let mut entries = costs::blank(name, size)?;
    for (entry, (line, word)) in entries.iter_mut().zip(words) {
        *entry = costs::of_word(word).map_err(|why| Error::at_line(name, line, why))?;
    }
    costs::make_symmetric(name, &mut entries, size, |node| (node + 1).to_string(), remarks);

    let mut places: Vec<_> = (1..=size).map(|node| Place::site(node.to_string(), 1.0)).collect();
    let mut demand_blocks = blocks.iter().filter(|block| block.holds_demands()).peekable();
    if demand_blocks.peek().is_none() {
        remarks.note("Demand: 1 at each site");
    } else {
        let missing = || fault(format!("no `priz` block holds {} demands; add it", size - 1));
        let demands =
            demand_blocks.find(|block| block.words().count() == size - 1).ok_or_else(missing)?;
        for (place, word) in places.iter_mut().zip(demands.words()) {
            place.demand = number(word)?;
        }
        remarks.note(format!("Demand: from the block {}", quoted(demands.name)));
    }
    places[size - 1].is_hub = true;
    if !options.names_hubs() {
        remarks.note("Hub: the last node, as in all of OR-Library's tree files");
    }
    hubs::mark(name, &mut places, options, remarks)?;
    let mut sites = Sites::new(name, places);
    sites.distance = Distance::Matrix(entries);
    Ok(sites)
}

fn split(text: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    let (mut open, mut start, mut end) = (Block { name: "", line: 1, body: "" }, 0, 0);
    for (line, content) in (1..).zip(text.split_inclusive('\n')) {
        end += content.len();
        if is_name(content) {
            let next = Block { name: stem(content), line: line + 1, body: "" };
            blocks.extend(
                Some(std::mem::replace(&mut open, next)).filter(|block| !block.body.is_empty()),
            );
            start = end;
        } else {
            open.body = &text[start..end];
        }
    }
    blocks.push(open);
    blocks.retain(|block| block.words().next().is_some());
    blocks
}

fn choose<'a>(
    file: &str,
    blocks: &'a [Block],
    wanted: Option<&str>,
) -> Result<&'a Block<'a>, Error> {
    let instances: Vec<_> = blocks.iter().filter(|block| !block.holds_demands()).collect();
    let names = quoted_list(instances.iter().map(|block| block.name));
    let fault = match (wanted, &instances[..]) {
        (_, []) => "it holds no matrix; check that the file is whole".to_owned(),
        (_, [only]) if wanted.is_none() || only.name.is_empty() => return Ok(only),
        (None, _) => format!("it holds several instances; choose one with --instance: {names}"),
        (Some(wanted), _) => {
            match instances.iter().find(|block| block.name.eq_ignore_ascii_case(stem(wanted))) {
                Some(block) => return Ok(block),
                None => format!("--instance {} is not in it; there are {names}", quoted(wanted)),
            }
        }
    };
    Err(Error::in_file(file, fault))
}
