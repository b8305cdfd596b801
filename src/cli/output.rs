//! What the command writes. Files replace their predecessors only once all of them are complete.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use image::ImageEncoder;
use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::render::Picture;

#[derive(Default)]
pub(super) struct Outputs {
    staged: Vec<(TempPath, PathBuf)>,
    /// Pipes and devices, which cannot be replaced.
    streams: Vec<(Vec<u8>, PathBuf)>,
}

impl Outputs {
    pub fn png(&mut self, path: &Path, picture: &Picture) -> Result<()> {
        let mut bytes = Vec::new();
        image::codecs::png::PngEncoder::new(&mut bytes)
            .write_image(&picture.rgba, picture.width, picture.height, image::ExtendedColorType::Rgba8)
            .map_err(|error| unwritable(path, &io::Error::other(error)))?;
        self.file(path, &bytes)
    }

    pub fn numbered_png(&mut self, folder: &Path, index: u32, picture: &Picture) -> Result<()> {
        std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
        self.png(&folder.join(format!("{index:05}.png")), picture)
    }

    pub fn file(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.stage(path, bytes).map_err(|error| unwritable(path, &error))
    }

    fn stage(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        match path.metadata() {
            Ok(existing) if existing.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(existing) if !existing.is_file() => self.streams.push((bytes.to_vec(), path.to_owned())),
            _ => {
                // Through a symbolic link, not over it.
                let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
                if self.staged.iter().any(|(_, other)| *other == target) {
                    return Err(io::Error::other("two outputs have this name"));
                }
                let folder = target.parent().unwrap_or(&target);
                let mut file =
                    tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
                file.write_all(bytes)?;
                self.staged.push((file.into_temp_path(), target));
            }
        }
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        for (bytes, path) in self.streams {
            std::fs::write(&path, bytes).map_err(|error| unwritable(&path, &error))?;
        }
        self.staged.into_iter().try_for_each(|(file, path)| {
            file.persist(&path).map_err(|failure| unwritable(&path, &failure.error))
        })
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "Free some space, or choose another disk"
        }
        _ => "Choose another path, in a folder that exists",
    };
    Error::new(format!("Cannot write {}: {error}. {remedy}.", path.display()))
}

/// A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("Cannot print the result: {error}.")))
        }
        _ => Ok(()),
    }
}

/// To standard error. Names from files must not reach the terminal as control codes.
pub(super) fn note(text: &str) {
    _ = writeln!(
        io::stderr(),
        "{}",
        text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
    );
}
