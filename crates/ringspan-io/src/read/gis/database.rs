//! Opens a copy of an SQLite file that anyone may have written. The file itself is not touched.

use std::io::Read;

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, ErrorCode, MAIN_DB};
use tempfile::TempDir;

use crate::Error;
use crate::read::limits;

pub(super) const MARK: &[u8] = b"SQLite format 3\0";

pub(super) struct Database {
    pub connection: Connection,
    pub bytes: usize,
    /// Holds the copy, if it is on disk. It must outlive the connection.
    _folder: Option<TempDir>,
}

impl Database {
    /// `log` is the write-ahead log, which holds the latest changes while a program has the file open.
    pub fn open(file: &str, bytes: &[u8], log: Option<&[u8]>) -> Result<Self, Error> {
        let (connection, _folder) = match log.filter(|log| !log.is_empty()) {
            None => (in_memory(bytes), None),
            Some(log) => {
                let copy = || {
                    let folder = tempfile::tempdir()?;
                    std::fs::write(folder.path().join("copy"), bytes)?;
                    std::fs::write(folder.path().join("copy-wal"), log).map(|()| folder)
                };
                let action = format!("cannot copy {file} and its log to the temporary folder");
                let folder = copy().map_err(|cause| Error::io(action, cause))?;
                (Connection::open(folder.path().join("copy")), Some(folder))
            }
        };
        let bytes = bytes.len() + log.map_or(0, <[u8]>::len);
        let connection = connection.and_then(|it| confined(it, bytes));
        Ok(Self {
            connection: connection.map_err(|why| Error::in_file(file, explain(why)))?,
            bytes,
            _folder,
        })
    }
}

fn in_memory(bytes: &[u8]) -> rusqlite::Result<Connection> {
    /// These two bytes ask for a write-ahead log, which a database in memory cannot have.
    const VERSIONS: usize = 18;
    let (start, rest) = bytes.split_at(VERSIONS.min(bytes.len()));
    let patched = start.chain(&[1, 1][..]).chain(rest.get(2..).unwrap_or_default());
    let mut connection = Connection::open_in_memory()?;
    connection.deserialize_read_exact(MAIN_DB, patched, bytes.len(), true)?;
    Ok(connection)
}

/// A view is a program, so it gets no more room and steps than the file's size warrants.
fn confined(mut connection: Connection, bytes: usize) -> rusqlite::Result<Connection> {
    const STEPS_PER_CALL: usize = 1_000;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, i32::try_from(bytes).unwrap_or(i32::MAX))?;
    let mut calls = limits::query_steps(bytes) / STEPS_PER_CALL;
    let is_spent = move || {
        calls = calls.saturating_sub(1);
        calls == 0
    };
    connection.progress_handler(STEPS_PER_CALL as i32, Some(is_spent))?;
    connection.execute_batch("PRAGMA query_only = ON; PRAGMA cell_size_check = ON")?;
    Ok(connection)
}

/// As "cause; remedy".
pub(super) fn explain(fault: rusqlite::Error) -> String {
    const EXPORT: &str = "export the layer to a GeoPackage of its own";
    // SQLite's words may hold the file's own text.
    let words = fault.to_string();
    let words: String = words.chars().filter(|it| !it.is_control()).take(100).collect();
    let words = words.split(" in SELECT").next().unwrap_or_default();
    match fault.sqlite_error_code() {
        Some(ErrorCode::OperationInterrupted | ErrorCode::TooBig) => {
            format!("it takes more work to read than the limit for a file of its size; {EXPORT}")
        }
        _ if words.contains("no such function") || words.contains("no such module") => {
            format!("it needs an extension of SQLite ({words}); {EXPORT}")
        }
        _ => format!("it is damaged or cut short ({words}); copy it again, or {EXPORT}"),
    }
}

/// A name as SQL takes it, whatever it holds.
pub(crate) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
