//! Finds where an output's path really leads.

use std::ffi::OsString;
use std::fs::{self, Metadata};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use file_id::FileId;

use super::refusal::{refused, unwritable};
use crate::error::Result;

const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };
/// As on Linux.
const MOST_LINKS: usize = 40;

pub(super) struct Place {
    pub sink: Sink,
    /// `None` for the null device, which any number of outputs may share.
    pub identity: Option<Identity>,
}

/// How the bytes get there.
#[derive(Debug, PartialEq)]
pub(super) enum Sink {
    /// A regular file, which is replaced as a whole. The path's last part is no link.
    File(PathBuf),
    /// A pipe, a device, or a file that the shell has opened. It is appended to.
    Stream,
    Stdout,
    Stderr,
    Null,
}

/// Equal for all paths to one file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Existing(FileId),
    /// A folder, and a name that it does not have yet.
    New(Box<Identity>, OsString),
    /// On a file system that gives its files no numbers.
    Canonical(PathBuf),
    /// Where the system does not tell which file that is.
    Stdout,
}

impl Place {
    /// Refuses what cannot be written.
    pub fn of(path: &Path) -> Result<Self> {
        let stdout = Identity::of_stream(io::stdout());
        if names_stdout(path) {
            return Ok(Self { sink: Sink::Stdout, identity: stdout.or(Some(Identity::Stdout)) });
        }
        let identity = Identity::of(path);
        let is = |other: Option<Identity>| other.is_some() && other == identity;
        let is_null = cfg!(windows) && path.as_os_str().eq_ignore_ascii_case(NULL_DEVICE);
        if is_null || is(Identity::of(NULL_DEVICE.as_ref())) {
            return Ok(Self { sink: Sink::Null, identity: None });
        }
        let sink = match fs::metadata(path) {
            Ok(_) if is(stdout) => Sink::Stdout,
            Ok(_) if is(Identity::of_stream(io::stderr())) => Sink::Stderr,
            Ok(metadata) => Sink::existing(path, &metadata)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Self::new_file(path),
            Err(error) => return Err(unwritable(path, &error)),
        };
        Ok(Self { sink, identity })
    }

    fn new_file(path: &Path) -> Result<Self> {
        let target = follow_links(path).map_err(|error| unwritable(path, &error))?;
        // `file_name` overlooks a final slash or dot, which both name a folder.
        let ends_path = |name: &[u8]| target.as_os_str().as_encoded_bytes().ends_with(name);
        let name = target.file_name().filter(|name| ends_path(name.as_encoded_bytes()));
        let name = name.ok_or_else(|| is_a_folder(path))?;
        let folder = Identity::of(folder_of(&target)).ok_or_else(|| {
            let cause = format!("there is no folder {}", folder_of(&target).display());
            refused(path, &cause, "Make it, or choose another path")
        })?;
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        let name = if ignores_case { name.to_string_lossy().to_lowercase().into() } else { name.to_owned() };
        Ok(Self { identity: Some(Identity::New(folder.into(), name)), sink: Sink::File(target) })
    }
}

impl Sink {
    fn existing(path: &Path, metadata: &Metadata) -> Result<Self> {
        if metadata.is_dir() {
            return Err(is_a_folder(path));
        }
        // Neither renaming over a file nor a run as root would heed its mode.
        if metadata.permissions().readonly() {
            return Err(refused(path, "it is read-only", "Make it writable, or choose another path"));
        }
        if !metadata.is_file() {
            return Ok(Self::Stream);
        }
        let opened = fs::File::options().write(true).open(path);
        let target = opened.and_then(|_| follow_links(path)).map_err(|error| unwritable(path, &error))?;
        Ok(if is_descriptor(&target) { Self::Stream } else { Self::File(target) })
    }

    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stderr => io::stderr().is_terminal(),
            _ => false,
        }
    }
}

impl Identity {
    /// `None` unless the file exists.
    pub fn of(path: &Path) -> Option<Self> {
        let numbered = file_id::get_file_id(path).map(Self::Existing);
        numbered.or_else(|_| path.canonicalize().map(Self::Canonical)).ok()
    }

    #[cfg(unix)]
    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let metadata = fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        Some(Self::Existing(FileId::new_inode(metadata.dev(), metadata.ino())))
    }

    #[cfg(not(unix))]
    fn of_stream<T>(_: T) -> Option<Self> {
        None
    }
}

/// These two mean standard output on every system.
pub(super) fn names_stdout(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdout"
}

/// The end of a chain of symbolic links, which need not exist. A file descriptor's link ends it too.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(path.read_link()?);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Such as `/dev/fd/3`.
fn is_descriptor(path: &Path) -> bool {
    let lists_descriptors = |folder: PathBuf| folder.starts_with("/dev/fd") || folder.starts_with("/proc");
    folder_of(path).canonicalize().is_ok_and(lists_descriptors)
}

fn is_a_folder(path: &Path) -> crate::Error {
    refused(path, "it names a folder", "Add a file's name to the path")
}
