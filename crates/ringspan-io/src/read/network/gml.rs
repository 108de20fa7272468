//! The Graph Modelling Language: keys with numbers, strings or bracketed lists as their values.

use std::borrow::Cow;

use super::graph::{Builder, Record};
use crate::Error;
use crate::error::quoted;
use crate::read::limits::MAX_NESTING;
use crate::read::source::line_at;

/// Only a few pairs, such as `Creator` and `Version`, come before the graph.
pub(super) fn recognises(text: &str) -> bool {
    const LEADING_PAIRS: usize = 8;
    let mut tokens = Tokens { rest: text };
    let mut pairs =
        std::iter::from_fn(|| tokens.next().ok()?.zip(tokens.next().ok()?)).take(LEADING_PAIRS);
    pairs.any(
        |pair| matches!(pair, (Token::Word(key), Token::Open) if key.eq_ignore_ascii_case("graph")),
    )
}

enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
}

struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn next(&mut self) -> Result<Option<Token<'a>>, String> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
        let (token, length) = match self.rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                let end =
                    self.rest[1..].find('"').ok_or("a string never ends; add its closing quote")?;
                (Token::Text(&self.rest[1..=end]), end + 2)
            }
            Some(_) => {
                let ends = |letter: char| letter.is_whitespace() || "[]\"".contains(letter);
                let end = self.rest.find(ends).unwrap_or(self.rest.len());
                (Token::Word(&self.rest[..end]), end)
            }
        };
        self.rest = &self.rest[length..];
        Ok(Some(token))
    }
}

pub(super) fn parse(file: &str, text: &str) -> Result<Builder, Error> {
    let mut parser = Parser {
        tokens: Tokens { rest: text },
        graph: Builder::new(text),
        open: Vec::new(),
        record: Record::default(),
        graphs: 0,
    };
    match parser.run() {
        Ok(()) => Ok(parser.graph),
        Err(why) => {
            Err(Error::at_line(file, line_at(text, text.len() - parser.tokens.rest.len()), why))
        }
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    graph: Builder,
    /// The keys of the lists that are open, in lower case.
    open: Vec<String>,
    record: Record,
    graphs: usize,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), String> {
        while let Some(token) = self.tokens.next()? {
            let key = match token {
                Token::Word(key) => key,
                Token::Close => {
                    self.close()?;
                    continue;
                }
                _ => return Err("a value stands where a key should; give it one".into()),
            };
            match self.tokens.next()? {
                Some(Token::Open) => self.enter(key)?,
                Some(Token::Word(value)) => self.set(key, value),
                Some(Token::Text(value)) => self.set(key, &unescaped(value)),
                _ => return Err(format!("the key {} has no value; give it one", quoted(key))),
            }
        }
        match self.open.last() {
            Some(key) => {
                Err(format!("the list {} never ends; the file may be cut short", quoted(key)))
            }
            None => Ok(()),
        }
    }

    fn enter(&mut self, key: &str) -> Result<(), String> {
        self.graphs += usize::from(self.open.is_empty() && key.eq_ignore_ascii_case("graph"));
        if self.graphs > 1 {
            return Err("a second graph begins; keep one in each file".into());
        }
        if self.open.len() == MAX_NESTING {
            return Err(format!("lists nest deeper than the limit of {MAX_NESTING}; flatten them"));
        }
        self.open.push(key.to_lowercase());
        Ok(())
    }

    fn close(&mut self) -> Result<(), String> {
        let key = self.open.pop().ok_or("a `]` closes nothing; remove it")?;
        match key.as_str() {
            _ if self.open != ["graph"] => Ok(()),
            "node" => self.graph.add_node(std::mem::take(&mut self.record)),
            "edge" => self.graph.add_edge(std::mem::take(&mut self.record)),
            _ => Ok(()),
        }
    }

    fn set(&mut self, key: &str, value: &str) {
        let inner: Vec<&str> = self.open.iter().map(String::as_str).collect();
        match (&inner[..], key) {
            (["graph"], "directed") => self.graph.is_directed = value == "1",
            (["graph"], "crs") => self.graph.crs = Some(value.to_owned()),
            // NetworkX writes a pair as the same key twice.
            (["graph", "node"], "pos") => {
                self.record.set(if self.record.has("x") { "y" } else { "x" }, value)
            }
            (["graph", "node" | "edge"], _) => self.record.set(key, value),
            (["graph", "node", "graphics"], "x" | "y") if !self.record.has(key) => {
                self.record.set(key, value)
            }
            _ => {}
        }
    }
}

/// GML is ASCII, with XML's entities for the rest.
fn unescaped(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(Cow::Borrowed(text))
}
