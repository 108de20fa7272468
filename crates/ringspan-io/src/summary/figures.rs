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
    let decimals = (DIGITS - 1 - value.abs().log10().floor() as i32).clamp(0, 15);
    let scale = 10f64.powi(decimals);
    let plain = format!("{:.*}", decimals as usize, round(value * scale).abs() / scale);
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => text,
        fraction => format!("{text}.{fraction}"),
    }
}

/// Adds the unit, where it is known.
pub(crate) fn with_unit(figure: String, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{figure} {}", printable(unit)),
        None => figure,
    }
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
    fn rounding_never_strengthens_a_promise() {
        assert_eq!([1234.5678, 0.29].map(amount_at_least), ["1,234.56", "0.29"]);
        let shown = [0.025, 0.025_01, 1e-9, 0.0].map(percent_at_most);
        assert_eq!(shown, ["2.5%", "2.6%", "0.01%", "0.00%"]);
    }
}
