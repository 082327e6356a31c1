//! Writing files so that nothing is lost: whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::disk::shown;
use crate::diagnostic::{Code, Diagnostic};

/// A file that is to be created.
pub struct NewFile {
    pub path: PathBuf,
    pub content: Vec<u8>,
}

impl NewFile {
    pub fn new(path: impl Into<PathBuf>, content: impl Into<Vec<u8>>) -> Self {
        Self {
            path: path.into(),
            content: content.into(),
        }
    }
}

/// What becomes of a file that is already there.
#[derive(Clone, Copy)]
enum Existing {
    Replace,
    Keep,
}

/// Writes or replaces a file that is none of `inputs`.
pub fn replace(file: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), Box<Diagnostic>> {
    if is_among(file, inputs) {
        return Err(refused(
            file,
            "it is one of the inputs",
            "choose another name with `-o`",
        ));
    }
    atomically(file, bytes, Existing::Replace).map_err(|error| failed(file, &error))
}

/// Writes new files, or none of them if one exists.
pub fn create(files: &[NewFile]) -> Result<(), Box<Diagnostic>> {
    // A link that leads nowhere takes the name too.
    for file in files {
        if fs::symlink_metadata(&file.path).is_ok() {
            let hint = "choose another name, or remove the file first";
            return Err(refused(&file.path, "it exists", hint));
        }
    }

    for NewFile { path, content } in files {
        atomically(path, content, Existing::Keep).map_err(|error| failed(path, &error))?;
    }
    Ok(())
}

/// Real paths are compared, since one file can have several names.
fn is_among(file: &Path, others: &[PathBuf]) -> bool {
    let Ok(real) = fs::canonicalize(file) else {
        return false;
    };
    others
        .iter()
        .flat_map(fs::canonicalize)
        .any(|other| other == real)
}

fn atomically(file: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
    // Writing through a link keeps the link.
    let file = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
    let folder = match file.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    fs::create_dir_all(folder)?;

    // A rename is atomic only within one file system, so the temporary file lies beside the target.
    // It gets the permissions of the file that it replaces, or else those of any new file.
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(fs::Permissions::from_mode(0o666));
    let mut temporary = builder.prefix(".relplan-").tempfile_in(folder)?;
    if let Ok(old) = fs::metadata(&file) {
        if !old.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        temporary.as_file().set_permissions(old.permissions())?;
    }

    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;

    match existing {
        Existing::Replace => temporary.persist(&file)?,
        Existing::Keep => temporary.persist_noclobber(&file)?,
    };
    Ok(())
}

fn refused(file: &Path, why: &str, hint: &str) -> Box<Diagnostic> {
    let message = format!("cannot write `{}`: {why}", shown(file));
    Diagnostic::unplaced(Code::File, message, hint).into()
}

fn failed(file: &Path, error: &io::Error) -> Box<Diagnostic> {
    let hint = "check the folder, its permissions and the free space; \
        an older file is left as it was";
    refused(file, &error.to_string(), hint)
}
