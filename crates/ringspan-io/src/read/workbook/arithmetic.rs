//! The formulas that are plain arithmetic on the numbers of one sheet, by Excel's rules.

use super::cells::At;
use crate::read::limits::MAX_NESTING;

/// Where a formula finds its operands.
pub(super) trait Cells {
    /// `Some(None)` for an empty cell, and `None` for one that holds no known number.
    fn number(&mut self, at: At, depth: usize) -> Option<Option<f64>>;
}

/// The value of a formula without its `=`, unless it is more than arithmetic. `depth` counts the
/// brackets and references that led here.
pub(super) fn evaluate(formula: &str, cells: &mut dyn Cells, depth: usize) -> Option<f64> {
    let mut parser = Parser { rest: formula, cells, depth };
    let value = parser.expression()?;
    // A spreadsheet keeps 15 digits, so that 0.1 * 3 is 0.3.
    let value: f64 = format!("{value:.14e}").parse().ok()?;
    (parser.rest.trim().is_empty() && value.is_finite()).then_some(value + 0.0)
}

struct Parser<'a> {
    rest: &'a str,
    cells: &'a mut dyn Cells,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn expression(&mut self) -> Option<f64> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= MAX_NESTING)?;
        let value = self.operations(&["+-", "*/", "^"])?;
        self.depth -= 1;
        Some(value)
    }

    /// `levels` are the operators from the loosest to the tightest; all group from the left.
    fn operations(&mut self, levels: &[&str]) -> Option<f64> {
        let Some((operators, tighter)) = levels.split_first() else { return self.signed() };
        let mut value = self.operations(tighter)?;
        while let Some(operator) = self.take(operators) {
            let other = self.operations(tighter)?;
            value = match operator {
                '+' => value + other,
                '-' => value - other,
                '*' => value * other,
                '/' => value / other,
                _ => value.powf(other),
            };
            value.is_finite().then_some(())?;
        }
        Some(value)
    }

    /// A sign binds tighter than `^`, so `-2^2` is 4.
    fn signed(&mut self) -> Option<f64> {
        let minuses = std::iter::from_fn(|| self.take("+-")).filter(|&sign| sign == '-').count();
        let value = self.operand()? * if minuses % 2 == 0 { 1.0 } else { -1.0 };
        Some(if self.take("%").is_some() { value / 100.0 } else { value })
    }

    fn operand(&mut self) -> Option<f64> {
        if self.take("(").is_some() {
            let value = self.expression()?;
            return self.take(")").map(|_| value);
        }
        let word = self.word();
        if self.take("(").is_some() {
            return function(&word.to_ascii_uppercase(), &self.arguments()?);
        }
        match reference(word) {
            Some(at) => Some(self.cells.number(at, self.depth)?.unwrap_or(0.0)),
            None => word.parse().ok().filter(|number: &f64| number.is_finite()),
        }
    }

    /// Up to the closing bracket. Empty cells are left out, as `MIN` and `AVERAGE` leave them.
    fn arguments(&mut self) -> Option<Vec<f64>> {
        let mut values = Vec::new();
        loop {
            let start = self.rest;
            let first = reference(self.word());
            let last = if self.take(":").is_some() { reference(self.word()) } else { first };
            match first.zip(last).filter(|_| self.rest.trim_start().starts_with([',', ')'])) {
                Some(((top, left), (bottom, right))) => {
                    for line in top.min(bottom)..=top.max(bottom) {
                        for column in left.min(right)..=left.max(right) {
                            values.extend(self.cells.number((line, column), self.depth)?);
                        }
                    }
                }
                None => {
                    self.rest = start;
                    values.push(self.expression()?);
                }
            }
            if self.take(",)")? == ')' {
                return Some(values);
            }
        }
    }

    fn take(&mut self, any_of: &str) -> Option<char> {
        let mut letters = self.rest.trim_start().chars();
        let letter = letters.next().filter(|&letter| any_of.contains(letter))?;
        self.rest = letters.as_str();
        Some(letter)
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let rest = text.trim_start_matches(|it: char| it.is_alphanumeric() || "$._".contains(it));
        self.rest = rest;
        &text[..text.len() - rest.len()]
    }
}

/// Such as `D3` or `$D$3`.
fn reference(word: &str) -> Option<At> {
    let word = word.replace('$', "").to_ascii_uppercase();
    let (letters, digits) = word.split_at(word.find(|it: char| !it.is_ascii_uppercase())?);
    let column = (1..=3).contains(&letters.len()).then(|| {
        letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1)
    })?;
    Some((digits.parse().ok()?, column - 1))
}

fn function(name: &str, values: &[f64]) -> Option<f64> {
    let all = || values.iter().copied();
    let rounded = |value: f64, digits: f64, round: fn(f64) -> f64| {
        let scale = 10f64.powi(digits as i32);
        // In 15 digits first, so that 1.005 is halfway and 1.1 * 100 is whole.
        let scaled: f64 = format!("{:.14e}", value.abs() * scale).parse().ok()?;
        Some((round(scaled) / scale).copysign(value))
    };
    match (name, values) {
        ("SUM", _) => Some(all().sum()),
        ("PRODUCT", [_, ..]) => Some(all().product()),
        ("AVERAGE", [_, ..]) => Some(all().sum::<f64>() / values.len() as f64),
        ("MIN", _) => all().reduce(f64::min),
        ("MAX", _) => all().reduce(f64::max),
        ("ABS", [value]) => Some(value.abs()),
        ("INT", [value]) => Some(value.floor()),
        ("SQRT", [value]) => Some(value.sqrt()),
        ("ROUND", &[value, digits]) => rounded(value, digits, f64::round),
        ("ROUNDUP", &[value, digits]) => rounded(value, digits, f64::ceil),
        ("ROUNDDOWN", &[value, digits]) => rounded(value, digits, f64::floor),
        _ => None,
    }
    .filter(|value| value.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Column A holds its line's number down to line 3, and column B holds text.
    struct Sample;

    impl Cells for Sample {
        fn number(&mut self, (line, column): At, _: usize) -> Option<Option<f64>> {
            (column != 1).then(|| (column == 0 && line <= 3).then_some(line as f64))
        }
    }

    #[test]
    fn arithmetic_follows_the_spreadsheet() {
        let cases = [
            ("1+2*3-4/8", 6.5),
            ("-2^2", 4.0),
            ("2^3^2", 64.0),
            ("0.1*$A$3", 0.3),
            ("(a1 + A2) * 50%", 1.5),
            ("C7+1", 1.0),
            ("SUM(A1:A9,A2*2)", 10.0),
            ("AVERAGE(A1:A9)", 2.0),
            ("MIN(A2,C1)", 2.0),
            ("ROUND(1.005,2)", 1.01),
            ("ROUNDUP(-1.1*100,0)", -110.0),
        ];
        for (formula, value) in cases {
            assert_eq!(evaluate(formula, &mut Sample, 0), Some(value), "{formula}");
        }
    }

    #[test]
    fn all_else_has_no_value() {
        let formulas =
            "|B1|SUM(A1:B2)|Other!A1|1/0|1/(1/0)|IF(A1,2,3)|A1&A2|A1>2|rate*2|inf|(1|A1:A2";
        for formula in formulas.split('|') {
            assert_eq!(evaluate(formula, &mut Sample, 0), None, "{formula}");
        }
    }
}
