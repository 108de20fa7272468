//! Numbers and names as people read them.

use std::fmt::Write;

/// Costs are shown to this many digits, or more where the whole part is longer.
const DIGITS: i32 = 6;

/// A number with its thousands apart, such as `12,345.6`.
pub(crate) fn amount(value: f64) -> String {
    rounded(value, f64::round)
}

/// Like [`amount`], but never above `value`, as a lower bound must be.
pub(crate) fn amount_at_least(value: f64) -> String {
    // The nudge keeps 0.29 from becoming 0.289999, as 0.29 × 10⁶ is just under a whole number.
    rounded(value, |scaled| (scaled * (1.0 + f64::EPSILON)).floor())
}

fn rounded(value: f64, round: impl Fn(f64) -> f64) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { "unknown".into() };
    }
    let text = fixed(value, decimals_for(value), round);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

fn decimals_for(value: f64) -> usize {
    (f64::from(DIGITS - 1) - value.abs().log10().floor()).clamp(0.0, 15.0) as usize
}

/// A column of amounts, all with the decimals that the largest has room for, or fewer if none
/// needs them.
pub(crate) fn aligned(values: &[Option<f64>]) -> Vec<String> {
    let known = || values.iter().flatten().copied().filter(|value| value.is_finite());
    let most = decimals_for(known().fold(0.0, f64::max));
    let needed = |value| {
        let text = fixed(value, most, f64::round);
        text.split_once('.').map_or(0, |(_, fraction)| fraction.trim_end_matches('0').len())
    };
    let decimals = known().map(needed).max().unwrap_or(0);
    let shown = |value: f64| match value.is_finite() {
        true => fixed(value, decimals, f64::round),
        false => amount(value),
    };
    values.iter().map(|value| value.map(shown).unwrap_or_default()).collect()
}

fn fixed(value: f64, decimals: usize, round: impl Fn(f64) -> f64) -> String {
    let scale = 10f64.powi(decimals as i32);
    let plain = format!("{:.decimals$}", round(value * scale).abs() / scale);
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
}

/// Adds the unit, where it is known.
pub(crate) fn with_unit(figure: String, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{figure} {}", printable(unit)),
        None => figure,
    }
}

/// A heading with its unit in brackets, where that is known.
pub(crate) fn titled(heading: &str, unit: Option<&str>) -> String {
    unit.map_or(heading.to_owned(), |unit| format!("{heading} ({})", printable(unit)))
}

/// `1 site` or `2,000 sites`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", amount(number as f64), if number == 1 { "" } else { "s" })
}

/// A share as a percentage, rounded up so that "at most" stays true.
pub(crate) fn percent_at_most(share: f64) -> String {
    let decimals = if share < 0.01 { 2 } else { 1 };
    let scale = 10f64.powi(decimals);
    let steps = (share * 100.0 * scale * (1.0 - 1e-12)).ceil().max(0.0);
    format!("{:.*}%", decimals as usize, steps / scale)
}

/// A name without line breaks or terminal commands.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The first few of `names`, and how many are left out of `total`.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl AsRef<str>>, total: usize) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<String> =
        names.into_iter().take(SHOWN).map(|name| printable(name.as_ref())).collect();
    let mut text = shown.join(", ");
    if total > shown.len() {
        let _ = write!(text, " and {} more", amount((total - shown.len()) as f64));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_six_digits_and_all_of_the_whole_part() {
        let shown = [0.0, 520.0, 1234.5678, 102_377_714.4, 0.000_123_456_78, -1000.0].map(amount);
        assert_eq!(shown, ["0", "520", "1,234.57", "102,377,714", "0.000123457", "-1,000"]);
    }

    #[test]
    fn a_column_has_the_same_decimals_throughout() {
        let column = aligned(&[Some(1234.5), None, Some(0.0), Some(7.256), Some(f64::NAN)]);
        assert_eq!(column, ["1,234.50", "", "0.00", "7.26", "unknown"]);
        assert_eq!(aligned(&[Some(0.0), Some(520.0)]), ["0", "520"]);
        assert_eq!(aligned(&[Some(0.0)]), ["0"]);
    }

    #[test]
    fn rounding_never_strengthens_a_promise() {
        assert_eq!([1234.5678, 0.29].map(amount_at_least), ["1,234.56", "0.29"]);
        let shown = [0.025, 0.025_01, 1e-9, 0.0].map(percent_at_most);
        assert_eq!(shown, ["2.5%", "2.6%", "0.01%", "0.00%"]);
    }
}
