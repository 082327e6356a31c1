//! Reading a plan's files from the disk.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use unicode_normalization::UnicodeNormalization;

use super::args::ResultsOptions;
use crate::diagnostic::{Code, Diagnostic};
use crate::pipeline::Overrides;
use crate::source::{Bytes, Files, path, unreadable};

/// Reads a regular file of at most `limit` bytes.
pub fn read(file: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // A pipe or a device could block or never end.
    let metadata = fs::metadata(file)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }

    // The spare byte lets the read find the end of the file without growing the buffer.
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(file)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The path of the file that is meant, where its name is composed differently. macOS writes Hangul
/// and accents decomposed, and other systems take that for another name.
pub fn as_spelt_on_disk(file: PathBuf) -> PathBuf {
    if file.as_os_str().is_ascii() || file.symlink_metadata().is_ok() {
        return file;
    }
    let Some(name) = file.file_name() else {
        return file;
    };

    let folder = as_spelt_on_disk(file.parent().unwrap_or(Path::new("")).to_owned());
    let exact = folder.join(name);
    if exact.symlink_metadata().is_ok() {
        return exact;
    }

    // Of several spellings none is preferred, since they may hold different results.
    let entries = fs::read_dir(Path::new(".").join(&folder))
        .into_iter()
        .flatten();
    let mut alike: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
    alike.retain(|other| composed(other) == composed(name));
    match &alike[..] {
        [only] => folder.join(only),
        _ => exact,
    }
}

fn composed(name: &OsStr) -> String {
    name.to_string_lossy().nfc().collect()
}

/// A path as messages show it.
pub fn shown(file: &Path) -> String {
    file.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

/// The last part of a path.
pub fn file_name(file: &Path) -> String {
    file.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

pub fn read_error(file: &Path, error: &io::Error, limit: u64) -> Box<Diagnostic> {
    let fault = unreadable(&shown(file), error, limit);
    Diagnostic::unplaced(Code::File, fault.message, fault.hint).into()
}

/// The files around one plan, by their paths from its folder.
pub struct Disk {
    /// The plan's own name.
    pub entry: String,
    folder: PathBuf,
    /// Files and folders from the command line, under names that give no absolute path away.
    aliases: BTreeMap<String, PathBuf>,
    /// If set, the folder outside which the plan may name nothing.
    root: Option<PathBuf>,
    /// Every file that was asked for.
    touched: Mutex<Vec<PathBuf>>,
}

impl Disk {
    pub fn around(plan: &Path) -> Self {
        let entry = file_name(plan);
        Self {
            aliases: BTreeMap::from([(entry.clone(), plan.to_owned())]),
            entry,
            folder: plan.parent().unwrap_or(Path::new("")).to_owned(),
            root: None,
            touched: Mutex::default(),
        }
    }

    /// Confines the plan to `root`, or else to its project.
    pub fn confine(&mut self, root: Option<&Path>) {
        self.root = Some(match root {
            Some(root) => fs::canonicalize(root).unwrap_or(root.to_owned()),
            None => self.project_folder(),
        });
    }

    /// The plan's git repository, the current folder or the plan's own folder.
    fn project_folder(&self) -> PathBuf {
        let folder = fs::canonicalize(self.folder.join(".")).unwrap_or_default();
        if let Some(repository) = folder.ancestors().find(|above| above.join(".git").exists()) {
            return repository.to_owned();
        }

        // The top of the file system would confine nothing.
        match fs::canonicalize(".") {
            Ok(current) if folder.starts_with(&current) && current.parent().is_some() => current,
            _ => folder,
        }
    }

    /// Makes a file or folder from the command line known under `name`.
    pub fn alias(&mut self, name: String, target: &Path) -> String {
        self.aliases.insert(name.clone(), target.to_owned());
        name
    }

    /// Makes the files of `--results` known, and gives each test's.
    pub fn overrides(&mut self, results: &ResultsOptions) -> Overrides {
        let mut overrides = Overrides::new();
        for given in &results.results {
            let name = format!("(results)/{}/{}", given.test, file_name(&given.file));
            overrides.insert(given.test.clone(), self.alias(name, &given.file));
        }
        overrides
    }

    /// The path of an alias, or of a file directly inside one.
    fn aliased(&self, name: &str) -> Option<PathBuf> {
        if let Some(target) = self.aliases.get(name) {
            return Some(target.clone());
        }

        let (folder, file) = name.rsplit_once('/')?;
        Some(self.aliases.get(folder)?.join(file))
    }

    pub fn resolve(&self, name: &str) -> PathBuf {
        as_spelt_on_disk(self.aliased(name).unwrap_or_else(|| self.folder.join(name)))
    }

    /// A name as the user would type it.
    pub fn locate(&self, name: &str) -> String {
        path::beside("", &shown(&self.resolve(name)))
    }

    /// Every file that was asked for, whether or not it could be read.
    pub fn touched(&self) -> Vec<PathBuf> {
        self.touched
            .lock()
            .map(|touched| touched.clone())
            .unwrap_or_default()
    }

    fn check_confinement(&self, name: &str, file: &Path) -> io::Result<()> {
        let Some(root) = &self.root else {
            return Ok(());
        };

        // What the command line names is the user's own choice, wherever it lies.
        if self.aliased(name).is_some() {
            return Ok(());
        }

        let why = if path::is_absolute(name) {
            "is an absolute path, which no document may hold"
        } else if !fs::canonicalize(file)?.starts_with(root) {
            "lies outside the plan's project, so it cannot be attached"
        } else {
            return Ok(());
        };
        Err(io::Error::new(io::ErrorKind::InvalidInput, why))
    }
}

impl Files for Disk {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let file = self.resolve(name);
        if let Ok(mut touched) = self.touched.lock() {
            touched.push(file.clone());
        }

        self.check_confinement(name, &file)?;
        read(&file, limit).map(Bytes::new)
    }
}
