//! Parsers for the values of options.

use std::ffi::OsStr;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValue, TypedValueParser};

/// Reads one of the library's named choices, aliases included, and lists them in the help.
#[derive(Clone)]
pub(crate) struct Choice<T: 'static>(pub &'static [T], pub fn(T) -> &'static str);

impl<T> TypedValueParser for Choice<T>
where
    T: FromStr<Err = ringspan::Error> + Copy + Send + Sync,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|&choice| PossibleValue::new(self.1(choice)))))
    }
}

/// A limit, or `none` to lift one that a design file records.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit<T>(pub Option<T>);

pub(crate) fn count_limit(text: &str) -> Result<Limit<usize>, &'static str> {
    limit(text, count)
}

pub(crate) fn amount_limit(text: &str) -> Result<Limit<f64>, &'static str> {
    limit(text, amount)
}

fn limit<T, E>(text: &str, parse: fn(&str) -> Result<T, E>) -> Result<Limit<T>, E> {
    if text.eq_ignore_ascii_case("none") {
        Ok(Limit(None))
    } else {
        parse(text).map(Some).map(Limit)
    }
}

pub(crate) fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.trim().parse().map_err(|_| "give a whole number, 0 or more, such as 12")
}

pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or("give a number, 0 or more, such as 12 or 0.5")
}

pub(crate) fn percent(text: &str) -> Result<f64, &'static str> {
    let number = amount(text.trim().strip_suffix('%').unwrap_or(text));
    number
        .ok()
        .filter(|&it| it <= 100.0)
        .ok_or("give a percentage from 0 to 100, such as 2 or 0.5%")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = amount(text).ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 10 or 0.5")
}

pub(crate) fn coordinates(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |part: &str| part.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let pair = text.split_once(',').and_then(|(a, b)| Some([number(a)?, number(b)?]));
    pair.ok_or("give LAT,LON or X,Y as two numbers with decimal points, such as 41.88,-87.63")
}
