//! The syntax of a coordinate system's well-known text.

/// `KEYWORD["name", 1.5, CHILD[…]]`.
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    /// Its texts and numbers.
    pub values: Vec<&'a str>,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// A node without a keyword, which holds those of the text. Esri writes several in a row.
    pub fn parse(text: &'a str) -> Option<Self> {
        /// Real systems nest under ten deep.
        const MAX_DEPTH: usize = 20;
        let (mut open, mut rest) = (vec![Self::default()], text);
        loop {
            rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == ',');
            if rest.is_empty() {
                return open.pop().filter(|_| open.is_empty());
            } else if let Some(inside) = rest.strip_prefix('"') {
                let value;
                (value, rest) = inside.split_once('"')?;
                open.last_mut()?.values.push(value);
            } else if let Some(after) = rest.strip_prefix(']') {
                let closed = open.pop()?;
                open.last_mut()?.children.push(closed);
                rest = after;
            } else {
                let (word, after) = rest.split_at(rest.find([',', '[', ']', '"'])?);
                rest = after.strip_prefix('[').unwrap_or(after);
                if !after.starts_with('[') {
                    open.last_mut()?.values.push(word.trim());
                } else if open.len() < MAX_DEPTH {
                    open.push(Self { keyword: word.trim(), ..Self::default() });
                } else {
                    return None;
                }
            }
        }
    }

    /// Whether its keyword is one of `A|B`.
    pub fn is(&self, keywords: &str) -> bool {
        keywords.split('|').any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub fn child(&self, keywords: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node at any depth.
    pub fn find(&self, keywords: &str) -> Option<&Self> {
        self.children
            .iter()
            .find_map(|it| if it.is(keywords) { Some(it) } else { it.find(keywords) })
    }

    pub fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }
}
