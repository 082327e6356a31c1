//! Writing files so that nothing is lost: whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::disk::shown;
use crate::diagnostic::{Code, Diagnostic};

pub type Written = Result<(), Box<Diagnostic>>;

fn refused(file: &Path, why: &str, hint: &str) -> Box<Diagnostic> {
    Diagnostic::unplaced(
        Code::File,
        format!("cannot write `{}`: {why}", shown(file)),
        hint,
    )
    .into()
}

fn atomically(file: &Path, bytes: &[u8], replace: bool) -> Written {
    let attempt = || -> io::Result<()> {
        // Writing through a link keeps the link.
        let file = fs::canonicalize(file).unwrap_or_else(|_| file.to_owned());
        let folder = file
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut temporary = builder.prefix(".relplan-").tempfile_in(folder)?;
        if let Ok(old) = fs::metadata(&file) {
            if !old.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_all()?;
        if replace {
            temporary.persist(&file)
        } else {
            temporary.persist_noclobber(&file)
        }
        .map(drop)
        .map_err(|failure| failure.error)
    };
    attempt().map_err(|error| {
        refused(
            file,
            &error.to_string(),
            "check the folder, its permissions and the free space; an older file is left as it was",
        )
    })
}

/// Writes or replaces a file that is none of `inputs`.
pub fn replace(file: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Written {
    if fs::canonicalize(file).is_ok_and(|real| {
        inputs
            .iter()
            .any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
    }) {
        return Err(refused(
            file,
            "it is one of the inputs",
            "choose another name with `-o`",
        ));
    }
    atomically(file, bytes, true)
}

/// Writes new files, or none of them if one exists.
pub fn create(files: &[(PathBuf, Vec<u8>)]) -> Written {
    if let Some((file, _)) = files
        .iter()
        .find(|(file, _)| fs::symlink_metadata(file).is_ok())
    {
        return Err(refused(
            file,
            "it exists",
            "choose another name, or remove the file first",
        ));
    }
    files
        .iter()
        .try_for_each(|(file, bytes)| atomically(file, bytes, false))
}
