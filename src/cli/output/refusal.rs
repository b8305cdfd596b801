//! The messages for an output that cannot be written.

use std::io::{self, ErrorKind};
use std::path::Path;

use crate::error::Error;

pub(super) fn refused(path: &Path, cause: &str, remedy: &str) -> Error {
    Error::new(format!("Cannot write {}: {cause}. {remedy}.", path.display()))
}

pub(super) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "Free some space, or choose another disk"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "Choose a file and a folder that you may write to"
        }
        _ => "Choose another path, in a folder that exists",
    };
    refused(path, &error.to_string(), remedy)
}
