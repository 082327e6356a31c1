//! Reading from the disk, and finding plans on it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::args::Results;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::pipeline::Overrides;
use crate::source::{Bytes, Files, decode, path, unreadable};

/// Reads a regular file of at most `limit` bytes.
pub fn read(file: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // A pipe or a device could block or never end.
    let metadata = fs::metadata(file)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    } else if metadata.len() > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(file)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A path as messages show it.
pub fn shown(file: &Path) -> String {
    file.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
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
    pub touched: Mutex<Vec<PathBuf>>,
}

impl Disk {
    pub fn around(plan: &Path) -> Self {
        let entry = plan
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let aliases = [(entry.clone(), plan.to_owned())].into();
        Self {
            entry,
            folder: plan.parent().unwrap_or(Path::new("")).to_owned(),
            aliases,
            root: None,
            touched: Mutex::default(),
        }
    }

    /// Confines the plan to `root`, or else to its git repository, the current folder or its own folder.
    pub fn confine(&mut self, root: Option<&Path>) {
        let folder = fs::canonicalize(self.folder.join(".")).unwrap_or_default();
        let repository = || {
            folder
                .ancestors()
                .find(|above| above.join(".git").exists())
                .map(Path::to_owned)
        };
        let current = || {
            fs::canonicalize(".")
                .ok()
                .filter(|current| folder.starts_with(current) && current.parent().is_some())
        };
        let given = root.map(|root| fs::canonicalize(root).unwrap_or(root.to_owned()));
        self.root = Some(
            given
                .or_else(repository)
                .or_else(current)
                .unwrap_or(folder.clone()),
        );
    }

    /// Makes a file or folder from the command line known under `name`.
    pub fn alias(&mut self, name: String, target: &Path) -> String {
        self.aliases.insert(name.clone(), target.to_owned());
        name
    }

    pub fn overrides(&mut self, results: &Results) -> Overrides {
        let name = |test: &str, file: &Path| {
            format!(
                "(results)/{test}/{}",
                file.file_name().unwrap_or_default().to_string_lossy()
            )
        };
        results
            .results
            .iter()
            .map(|(test, file)| (test.clone(), self.alias(name(test, file), file)))
            .collect()
    }

    fn aliased(&self, name: &str) -> Option<PathBuf> {
        let inside = || {
            name.rsplit_once('/')
                .and_then(|(folder, file)| Some(self.aliases.get(folder)?.join(file)))
        };
        self.aliases.get(name).cloned().or_else(inside)
    }

    pub fn resolve(&self, name: &str) -> PathBuf {
        self.aliased(name).unwrap_or_else(|| self.folder.join(name))
    }

    /// A name as the user would type it.
    pub fn locate(&self, name: &str) -> String {
        path::beside("", &shown(&self.resolve(name)))
    }
}

impl Files for Disk {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let file = self.resolve(name);
        self.touched
            .lock()
            .map(|mut touched| touched.push(file.clone()))
            .ok();
        if let Some(root) = self.root.as_ref().filter(|_| self.aliased(name).is_none()) {
            if path::is_absolute(name) {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "is an absolute path, which no document may hold",
                ));
            } else if !fs::canonicalize(&file)?.starts_with(root) {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidInput,
                    "lies outside the plan's project, so it cannot be attached",
                ));
            }
        }
        read(&file, limit).map(Bytes::new)
    }
}

/// Whether a file with this name and content is a plan. Other TOML files have no `plan` table.
pub fn is_plan(name: &str, content: impl FnOnce() -> Option<Bytes>) -> bool {
    let opens = |line: &str| {
        let rest = line.trim_start_matches([' ', '\t', '[', '"']);
        ["plan]", "plan\"]", "plan ]", "plan.", "plan = {", "plan={"]
            .iter()
            .any(|start| rest.starts_with(start))
    };
    match path::extension(name).as_str() {
        "plan" => true,
        "toml" => content().is_some_and(|bytes| {
            decode(&bytes, None).is_ok_and(|decoded| decoded.text.lines().any(opens))
        }),
        _ => false,
    }
}

/// A plan to work on.
pub struct Found {
    pub path: PathBuf,
    /// Its path below the folder in which it was found; `None` if it was named directly.
    pub below: Option<PathBuf>,
}

/// The plans that were named, and those in the folders that were named, in order of name.
pub fn find(paths: &[PathBuf]) -> Result<Vec<Found>, Box<Diagnostic>> {
    let mut found = Vec::new();
    for start in paths {
        if !start.is_dir() {
            found.push(Found {
                path: start.clone(),
                below: None,
            });
            continue;
        }
        let (mut open, mut plans) = (vec![start.clone()], Vec::new());
        while let Some(folder) = open.pop() {
            for entry in fs::read_dir(&folder)
                .map_err(|error| read_error(&folder, &error, 0))?
                .flatten()
            {
                let (file, name) = (
                    entry.path(),
                    entry.file_name().to_string_lossy().into_owned(),
                );
                match entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    _ if name.starts_with('.') => {}
                    true => open.extend((!file.join("CACHEDIR.TAG").exists()).then_some(file)),
                    false => plans.extend(
                        is_plan(&name, || {
                            read(&file, limits::PLAN_BYTES).ok().map(Bytes::new)
                        })
                        .then_some(file),
                    ),
                }
            }
        }
        if plans.is_empty() {
            return Err(Diagnostic::unplaced(
                Code::File,
                format!("there is no plan in `{}`", shown(start)),
                "`relplan init` writes one to start from",
            )
            .into());
        }
        plans.sort();
        found.extend(plans.into_iter().map(|path| Found {
            below: path.strip_prefix(start).ok().map(Path::to_owned),
            path,
        }));
    }
    let mut seen = std::collections::HashSet::new();
    found.retain(|plan| seen.insert(path::beside("", &shown(&plan.path))));
    Ok(found)
}
