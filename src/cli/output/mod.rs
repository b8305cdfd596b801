//! Decides where an output may go. Every file that the command writes passes through here.
//!
//! A subcommand first [claims](Outputs::claim) its destinations and [protects](Outputs::protect) its inputs, in either
//! order, so that a bad path is refused before the work. It then works, and [writes](write) the results.

mod format;
mod interrupts;
mod place;
mod refusal;
mod writing;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::Value;

use super::console;
use crate::error::Result;
pub(super) use format::Format;
use place::{Identity, Place, Sink};
use refusal::{refused, unwritable};
pub(super) use writing::{Destination, write};

/// What one run of the command reads and writes.
#[derive(Default)]
pub(super) struct Outputs {
    /// Each has the path that it was given by.
    claimed: HashMap<Identity, PathBuf>,
    inputs: HashMap<Identity, PathBuf>,
    takes_stdout: bool,
    writable_folders: HashSet<PathBuf>,
    /// Those that did not exist before, outermost first.
    made_folders: Vec<PathBuf>,
}

impl Outputs {
    /// Checks that `path` can be written. Its extension chooses among `formats`, whose first is the default.
    pub fn claim(&mut self, path: &Path, formats: &[Format]) -> Result<Destination> {
        let Place { sink, identity } = Place::of(path)?;
        if let Some(identity) = identity {
            if let Some(input) = self.inputs.get(&identity) {
                return Err(overwrites_input(path, input));
            }
            if let Some(other) = self.claimed.insert(identity, path.to_owned()) {
                let cause = format!("another output, {}, is the same file", other.display());
                return Err(refused(path, &cause, "Give each output a path of its own"));
            }
        }
        if let Sink::File(target) = &sink {
            self.try_folder_of(target).map_err(|error| unwritable(path, &error))?;
        }
        let format = Format::chosen(path, formats);
        if sink.is_terminal() && !format.is_text() {
            let cause = format!("it is a terminal, which cannot show {format}");
            return Err(refused(path, &cause, "Name a file, or redirect the output"));
        }
        self.takes_stdout |= sink == Sink::Stdout;
        Ok(Destination { path: path.to_owned(), sink, format })
    }

    /// Claims `count` pictures in `folder`, as `00000.png` and so on. It makes the folder if that is missing.
    pub fn claim_frames(&mut self, folder: &Path, count: u32) -> Result<Vec<Destination>> {
        if place::names_stdout(folder) || (folder.exists() && !folder.is_dir()) {
            return Err(refused(folder, "it is not a folder", "Name a folder for the pictures"));
        }
        let missing = folder.ancestors().filter(|ancestor| fs::symlink_metadata(ancestor).is_err());
        self.made_folders.extend(Vec::from_iter(missing.map(Path::to_owned)).into_iter().rev());
        let made = place::follow_links(folder).and_then(fs::create_dir_all);
        made.map_err(|error| unwritable(folder, &error))?;

        let frame = |index: u32| folder.join(format!("{index:05}.png"));
        if frame(count).exists() {
            console::warn(&format!(
                "{} is left from a longer run, and this run does not replace it. Use an empty folder to keep the runs apart.",
                frame(count).display()
            ));
        }
        (0..count).map(|index| self.claim(&frame(index), &[Format::Png])).collect()
    }

    /// Refuses every output that is the file `input`, by whatever path or link.
    pub fn protect(&mut self, input: &Path) -> Result<()> {
        let Some(identity) = Identity::of(input) else { return Ok(()) };
        if let Some(output) = self.claimed.get(&identity) {
            return Err(overwrites_input(output, input));
        }
        self.inputs.insert(identity, input.to_owned());
        Ok(())
    }

    /// Prints a subcommand's report, on standard error if an output has taken standard output.
    pub fn report(&self, report: &Value) -> Result<()> {
        self.say(&console::pretty_json(report))
    }

    /// The same for text of our own.
    pub fn say(&self, text: &str) -> Result<()> {
        if self.takes_stdout { console::print_to(io::stderr(), text) } else { console::print(text) }
    }

    /// Only making a file shows for certain that a folder takes one.
    fn try_folder_of(&mut self, target: &Path) -> io::Result<()> {
        if self.writable_folders.insert(target.with_file_name("")) {
            interrupts::deferred(|| writing::temporary_beside(target).map(drop))?;
        }
        Ok(())
    }
}

impl Drop for Outputs {
    /// A run that fails before its first frame leaves no folder behind. One that holds files cannot be removed.
    fn drop(&mut self) {
        self.made_folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

fn overwrites_input(output: &Path, input: &Path) -> crate::Error {
    refused(output, &format!("it would overwrite the input {}", input.display()), "Choose another path")
}
