//! Files that are written whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::Error;

/// Large enough that system calls do not show in the time to write a million sites.
const BUFFER_BYTES: usize = 1 << 18;
/// Operating systems give up on a chain of symbolic links at about this length too.
const MAX_LINKS: usize = 40;

/// A path that has been found writable.
///
/// Nothing is on disk until [`write`](Self::write), which fills a nameless or hidden file and then
/// renames it. So a full disk or a kill leaves an earlier file of that name as it was.
#[derive(Clone, Debug)]
pub struct Destination {
    given: PathBuf,
    /// Where `given` leads, with every symbolic link followed.
    real: PathBuf,
}

impl Destination {
    /// Checks that `path` can be written and is none of `inputs`, however either is spelt.
    /// The input `-` stands for whatever file standard input comes from.
    ///
    /// # Errors
    ///
    /// If it cannot, or is.
    pub fn prepare(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self, Error> {
        let given = path.as_ref().to_owned();
        if let Some(input) = inputs.iter().find(|input| same_file(&given, input)) {
            let input = input.display();
            return Err(refusal(&given, format!("it is the input {input}; choose another name")));
        }
        let real = resolve(&given).map_err(|cause| unwritable(&given, &cause))?;
        let destination = Self { given, real };
        destination.probe().map_err(|cause| unwritable(&destination.given, &cause))?;
        Ok(destination)
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.given
    }

    /// Whether writing one would replace the other.
    pub fn coincides_with(&self, other: &Self) -> bool {
        self.real == other.real
    }

    /// Writes what `fill` produces.
    ///
    /// # Errors
    ///
    /// Why the file could not be written, or else the error of `fill`, which is "cause; remedy".
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        self.stage(fill)?.map_or(Ok(()), Staged::publish)
    }

    /// As [`write`](Self::write), short of giving the file its name. A stream is done by then.
    pub(super) fn stage(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Option<Staged>, Error> {
        let failed = |cause| unwritable(&self.given, &cause);
        let (file, hidden_name) = if self.is_stream() {
            (OpenOptions::new().write(true).open(&self.real).map_err(failed)?, None)
        } else {
            self.scratch_file().map_err(failed)?
        };
        let mut sink = BufWriter::with_capacity(BUFFER_BYTES, Watched { file, fault: None });
        let filled = fill(&mut sink).and_then(|()| sink.flush());
        let (Watched { file, fault }, _) = sink.into_parts();
        match fault {
            // A reader that has stopped reading has what it wanted.
            Some(cause) if cause.kind() == ErrorKind::BrokenPipe => return Ok(None),
            Some(cause) => return Err(failed(cause)),
            None => filled.map_err(|why| refusal(&self.given, why))?,
        }
        let staged =
            || Ok(Staged { name: self.seal(&file, hidden_name)?, destination: self.clone() });
        (!self.is_stream()).then(staged).transpose().map_err(failed)
    }

    /// A pipe or a device must be written in place: renaming would replace it with a file.
    fn is_stream(&self) -> bool {
        fs::metadata(&self.real).is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    fn folder(&self) -> &Path {
        self.real.parent().unwrap_or(Path::new("."))
    }

    fn probe(&self) -> io::Result<()> {
        if self.is_stream() {
            return Ok(());
        }
        match OpenOptions::new().write(true).open(&self.real) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => Err(cause),
            _ => self.scratch_file().map(drop),
        }
    }

    /// A file beside the destination, and its name unless the system can do without one.
    fn scratch_file(&self) -> io::Result<(File, Option<TempPath>)> {
        if let Some(file) = nameless::create(self.folder()) {
            return Ok((file, None));
        }
        let (file, name) =
            hidden().make_in(self.folder(), |name| File::create_new(name))?.into_parts();
        Ok((file, Some(name)))
    }

    /// Returns a hidden name of the file.
    fn seal(&self, file: &File, hidden_name: Option<TempPath>) -> io::Result<TempPath> {
        if let Ok(earlier) = fs::metadata(&self.real) {
            // Some file systems have no permissions to keep.
            let _ = file.set_permissions(earlier.permissions());
            // The earlier file goes only once the new one would survive a crash.
            file.sync_data()?;
        }
        Ok(match hidden_name {
            Some(name) => name,
            None => {
                hidden().make_in(self.folder(), |name| nameless::link(file, name))?.into_temp_path()
            }
        })
    }
}

/// A complete file under a hidden name, which goes when this is dropped.
pub(super) struct Staged {
    destination: Destination,
    name: TempPath,
}

impl Staged {
    /// Removes the earlier file whose name has this after that of the destination, if there is one.
    pub fn remove_earlier(&self, ending: &str) -> Result<(), Error> {
        let mut path = self.destination.real.clone();
        path.as_mut_os_string().push(ending);
        match fs::remove_file(path) {
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                Err(unwritable(&self.destination.given, &cause))
            }
            _ => Ok(()),
        }
    }

    pub fn publish(self) -> Result<(), Error> {
        let Self { destination, name } = self;
        name.persist(&destination.real).map_err(|it| unwritable(&destination.given, &it.error))
    }
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".ringspan-").suffix(".part");
    builder
}

/// Remembers why writing failed, whatever a format's library makes of the error.
struct Watched {
    file: File,
    fault: Option<io::Error>,
}

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|cause| {
            let kind = cause.kind();
            if kind != ErrorKind::Interrupted {
                self.fault = Some(cause);
            }
            kind.into()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Linux can write a file before it has a name, so that even a kill leaves nothing behind.
#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, PathBuf, io};

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::WRONLY | OFlags::TMPFILE | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{ErrorKind, File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

/// Follows symbolic links, also to a file that does not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    if path.exists() {
        // A link to an unnamed pipe, such as /dev/stdout, has no canonical form.
        return Ok(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
    }
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ErrorKind::IsADirectory.into());
    }
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(ErrorKind::NotFound.into());
        };
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.canonicalize()?.join(name)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

#[cfg(unix)]
fn same_file(output: &Path, input: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    let (Ok(output), Ok(input)) = (fs::metadata(output), fs::metadata(input)) else { return false };
    output.is_file() && (output.dev(), output.ino()) == (input.dev(), input.ino())
}

#[cfg(not(unix))]
fn same_file(output: &Path, input: &Path) -> bool {
    matches!((output.canonicalize(), input.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    let why: String = match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist or takes no files; create it, or choose another".into()
        }
        ErrorKind::IsADirectory => "it is a folder; give the name of a file".into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "there is no permission to write there; choose another place".into()
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full; free some space, or choose another place".into()
        }
        _ => format!("{cause}; choose another place"),
    };
    Error::io(format!("cannot write {}", path.display()), io::Error::new(cause.kind(), why))
}

pub(super) fn refusal(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::Input(format!("cannot write {}: {why}", path.display()))
}
