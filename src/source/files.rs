//! Fetching files, wherever they are kept.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use indexmap::IndexMap;

use crate::units::Fault;

/// The content of a file, cheap to share.
pub type Bytes = Arc<Vec<u8>>;

/// A set of files, named by `/`-separated paths relative to the plan's folder.
pub trait Files: Sync {
    /// The file's content; `FileTooLarge` past `limit` bytes.
    fn read(&self, path: &str, limit: u64) -> io::Result<Bytes>;
}

impl Files for BTreeMap<String, Bytes> {
    fn read(&self, path: &str, limit: u64) -> io::Result<Bytes> {
        let bytes = self.get(path).ok_or(io::ErrorKind::NotFound)?;
        if bytes.len() as u64 > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }

        Ok(bytes.clone())
    }
}

/// Reads each file once and remembers it, so that a document attaches the very bytes that were
/// judged.
pub struct Inputs<'a> {
    files: &'a dyn Files,
    /// The files that were read, in that order.
    pub read: IndexMap<String, Bytes>,
    /// Every path that was asked for, whether or not it could be read.
    pub asked: Vec<String>,
}

impl<'a> Inputs<'a> {
    pub fn new(files: &'a dyn Files) -> Self {
        Self {
            files,
            read: IndexMap::new(),
            asked: Vec::new(),
        }
    }

    /// The content of a file of at most `limit` bytes.
    pub fn get(&mut self, path: &str, limit: u64) -> Result<Bytes, Fault> {
        if let Some(bytes) = self.read.get(path) {
            return Ok(bytes.clone());
        }

        self.asked.push(path.to_owned());
        let bytes = self
            .files
            .read(path, limit)
            .map_err(|error| unreadable(path, &error, limit))?;

        self.read.insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }

    /// As [`Self::get`], for a file that need not exist.
    pub fn optional(&mut self, path: &str, limit: u64) -> Result<Option<Bytes>, Fault> {
        match self.files.read(path, limit) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            _ => self.get(path, limit).map(Some),
        }
    }
}

/// Says why a file could not be read, and what to do.
pub fn unreadable(path: &str, error: &io::Error, limit: u64) -> Fault {
    match error.kind() {
        io::ErrorKind::NotFound => Fault::new(
            format!("`{path}` does not exist"),
            "check the name; a path in a plan is relative to the file that names it",
        ),
        io::ErrorKind::FileTooLarge => Fault::new(
            format!("`{path}` is larger than the limit of {} MiB", limit >> 20),
            "split it, or remove what is not needed",
        ),
        io::ErrorKind::InvalidInput => Fault::new(
            format!("`{path}` {error}"),
            "name a regular file inside the project by a relative path, \
             or widen the project with `--root`",
        ),
        _ => Fault::new(
            format!("cannot read `{path}`: {error}"),
            "check that it is a file and that you may read it",
        ),
    }
}
