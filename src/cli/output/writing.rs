//! Writes outputs, so that a file is either whole or as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use super::format::Format;
use super::interrupts;
use super::place::{Sink, folder_of};
use super::refusal::unwritable;
use crate::cli::console::send;
use crate::error::Result;

/// A place that has passed the checks of [`Outputs::claim`](super::Outputs::claim).
pub(in crate::cli) struct Destination {
    /// As the user gave it.
    pub path: PathBuf,
    pub format: Format,
    pub(super) sink: Sink,
}

/// Files replace their predecessors only once all of them are complete.
pub(in crate::cli) fn write(outputs: &[(&Destination, Vec<u8>)]) -> Result<()> {
    let mut files = Vec::new();
    // Streams go first, since one may block, and no temporary file should wait for it.
    for (Destination { path, sink, .. }, bytes) in outputs {
        let sent = match sink {
            Sink::File(target) => {
                files.push((path, target, bytes));
                continue;
            }
            Sink::Stream => File::options().append(true).open(path).and_then(|file| send(file, bytes)),
            Sink::Stdout => send(io::stdout(), bytes),
            Sink::Stderr => send(io::stderr(), bytes),
            Sink::Null => continue,
        };
        sent.map_err(|error| unwritable(path, &error))?;
    }
    interrupts::deferred(|| {
        let staged = files
            .iter()
            .map(|(path, target, bytes)| stage(target, bytes).map_err(|error| unwritable(path, &error)));
        for (temporary, (path, target, _)) in staged.collect::<Result<Vec<_>>>()?.into_iter().zip(&files) {
            temporary.persist(target).map_err(|failure| unwritable(path, &failure.error))?;
        }
        Ok(())
    })
}

/// In the same folder, since only there is renaming atomic. It has the mode of any new file.
pub(super) fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder_of(target), |name| File::create_new(name))
}

fn stage(target: &Path, bytes: &[u8]) -> io::Result<TempPath> {
    let (mut file, temporary) = temporary_beside(target)?.into_parts();
    let replaced = fs::metadata(target).ok();
    replaced.iter().for_each(|replaced| copy_access(replaced, &file));
    file.write_all(bytes)?;
    if replaced.is_some() {
        // Otherwise a power cut could leave neither the old bytes nor the new. Some file systems cannot do it.
        _ = file.sync_all();
    }
    Ok(temporary)
}

/// As far as the system lets us: only root may give a file away, and FAT has no modes.
fn copy_access(from: &Metadata, to: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(to, None, Some(from.gid()));
        _ = fchown(to, Some(from.uid()), None);
    }
    _ = to.set_permissions(from.permissions());
}
