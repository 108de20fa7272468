//! Why a command failed, and the exit status that says so.

/// The design is invalid, or none was found under the rules.
const NO_VALID_DESIGN: u8 = 1;
/// Bad input or usage.
pub(crate) const USAGE: u8 = 2;

#[derive(Debug)]
pub(crate) struct Fault {
    pub status: u8,
    /// Empty where the command's own output says it all.
    pub messages: Vec<String>,
}

impl Fault {
    pub fn usage(message: impl Into<String>) -> Self {
        Self { status: USAGE, messages: vec![message.into()] }
    }

    pub fn invalid_design() -> Self {
        Self { status: NO_VALID_DESIGN, messages: Vec::new() }
    }

    /// Succeeds only if all of `results` did, and keeps every message otherwise.
    pub fn gather(results: impl IntoIterator<Item = Result<(), Self>>) -> Result<(), Self> {
        let merged = results.into_iter().filter_map(Result::err).reduce(|mut all, next| {
            all.status = all.status.max(next.status);
            all.messages.extend(next.messages);
            all
        });
        merged.map_or(Ok(()), Err)
    }
}

impl From<ringspan::Error> for Fault {
    fn from(error: ringspan::Error) -> Self {
        let bad_input = matches!(error, ringspan::Error::Input(_));
        let status = if bad_input { USAGE } else { NO_VALID_DESIGN };
        Self { status, messages: vec![error.to_string()] }
    }
}

impl From<ringspan_io::Error> for Fault {
    fn from(error: ringspan_io::Error) -> Self {
        match error {
            ringspan_io::Error::Core(error) => error.into(),
            error => Self::usage(error.to_string()),
        }
    }
}
