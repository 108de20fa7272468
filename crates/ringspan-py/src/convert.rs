//! Keywords, results and errors on their way between the languages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pyo3::{PyErr, import_exception};
use serde::Serialize;
use serde::de::DeserializeOwned;

import_exception!(ringspan._errors, Error);
import_exception!(ringspan._errors, FileError);
import_exception!(ringspan._errors, ImpossibleError);
import_exception!(ringspan._errors, InputError);
import_exception!(ringspan._errors, NoDesignFoundError);

/// Each keyword with its value as JSON.
pub(crate) type Keywords = BTreeMap<String, String>;

pub(crate) type Result<T> = std::result::Result<T, Raised>;

/// A Python exception that `?` can make from the libraries' errors.
pub(crate) struct Raised(PyErr);

impl Raised {
    pub fn bad_input(message: impl Into<String>) -> Self {
        Self(InputError::new_err(message.into()))
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<ringspan::Error> for Raised {
    fn from(error: ringspan::Error) -> Self {
        let message = error.to_string();
        Self(match error {
            ringspan::Error::Input(_) => InputError::new_err(message),
            ringspan::Error::Impossible(_) => ImpossibleError::new_err(message),
            ringspan::Error::NotFound(_) => NoDesignFoundError::new_err(message),
            _ => Error::new_err(message),
        })
    }
}

impl From<ringspan_io::Error> for Raised {
    fn from(error: ringspan_io::Error) -> Self {
        match error {
            ringspan_io::Error::Core(error) => error.into(),
            ringspan_io::Error::Io { .. } => Self(FileError::new_err(error.to_string())),
            _ => Self::bad_input(error.to_string()),
        }
    }
}

impl From<serde_json::Error> for Raised {
    fn from(error: serde_json::Error) -> Self {
        Self::bad_input(error.to_string())
    }
}

pub(crate) fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value)?)
}

/// Fills a type whose fields all have defaults. An error names the keyword to blame.
pub(crate) fn decode<T: DeserializeOwned>(keywords: &Keywords) -> Result<T> {
    let mut fields = serde_json::Map::new();
    for (keyword, text) in keywords {
        let refusal = |why: &dyn std::fmt::Display| {
            Raised::bad_input(format!("{keyword}={text} makes no sense: {why}"))
        };
        let value: serde_json::Value =
            serde_json::from_str(text).map_err(|_| refusal(&"give a finite number"))?;
        T::deserialize(serde_json::json!({ keyword: value })).map_err(|why| refusal(&why))?;
        fields.insert(keyword.clone(), value);
    }
    Ok(T::deserialize(serde_json::Value::Object(fields))?)
}

pub(crate) fn borrowed(paths: &[PathBuf]) -> Vec<&Path> {
    paths.iter().map(PathBuf::as_path).collect()
}
