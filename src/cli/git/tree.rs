//! The files of a commit or of the work tree, with those of its submodules.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::{Component, Path};
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::objects::Objects;
use super::repository::Repository;
use super::unavailable::Unavailable;
use crate::limits;
use crate::source::Bytes;

const LINK_MODE: &str = "120000";
const SUBMODULE_MODE: &str = "160000";

/// A file that git knows of.
pub struct Entry {
    /// Empty for a file that is not added yet.
    pub hash: String,
    /// Whether the disk has the last word on it. If not, git's copy is the file.
    pub is_checked_out: bool,
    is_link: bool,
    /// Its path in its own repository, which may be a submodule.
    path: String,
    pub objects: Arc<Objects>,
}

impl Entry {
    pub fn stored(&self, limit: u64) -> io::Result<Bytes> {
        self.objects.stored(&self.hash, limit)
    }

    pub fn content(&self, limit: u64) -> io::Result<Bytes> {
        self.objects.checked_out(&self.path, &self.hash, limit)
    }

    /// `None` if it is no link. Git stores a link as the path of its target.
    pub fn target(&self) -> io::Result<Option<String>> {
        if !self.is_link {
            return Ok(None);
        }

        let target = self.stored(limits::PLAN_BYTES)?;
        Ok(Some(String::from_utf8_lossy(&target).into_owned()))
    }
}

pub struct Submodule {
    pub commit: String,
    /// Why its files are not known, if they are not.
    pub unavailable: Option<Unavailable>,
}

/// Files and submodules by their paths from the top of the outermost repository.
#[derive(Default)]
pub struct Tree {
    pub files: BTreeMap<String, Entry>,
    pub submodules: BTreeMap<String, Submodule>,
    /// The path of each file that has other spellings, by the one that they all share.
    spellings: HashMap<String, String>,
    ignores_case: bool,
}

impl Tree {
    pub fn of_commit(repository: &Repository, commit: &str) -> Result<Self, String> {
        let mut tree = Self::empty(repository);
        tree.add_commit(repository, commit, "")?;
        Ok(tree)
    }

    /// All but what git ignores.
    pub fn of_work_tree(repository: &Repository) -> Result<Self, String> {
        let mut tree = Self::empty(repository);
        tree.add_work_tree(repository, "")?;
        Ok(tree)
    }

    fn empty(repository: &Repository) -> Self {
        let setting = repository.line(&["config", "--bool", "core.ignorecase"]);
        Self {
            ignores_case: setting.is_ok_and(|setting| setting == "true"),
            ..Self::default()
        }
    }

    /// The file at a path without links, however its name is composed.
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.files
            .get(name)
            .or_else(|| self.files.get(self.spellings.get(&self.folded(name))?))
    }

    /// As [`Self::get`], with the reason why there is none.
    pub fn find(&self, name: &str) -> io::Result<&Entry> {
        if let Some(entry) = self.get(name) {
            return Ok(entry);
        }

        for (folder, submodule) in &self.submodules {
            if let Some(unavailable) = &submodule.unavailable
                && Path::new(&self.folded(name)).starts_with(self.folded(folder))
            {
                return Err(unavailable.clone().into());
            }
        }
        Err(io::ErrorKind::NotFound.into())
    }

    fn folded(&self, name: &str) -> String {
        let composed: String = name.nfc().collect();
        if self.ignores_case {
            composed.to_lowercase()
        } else {
            composed
        }
    }

    fn insert(&mut self, prefix: &str, entry: Entry) {
        let name = format!("{prefix}{}", entry.path);
        if self.ignores_case || !name.is_ascii() {
            self.spellings.insert(self.folded(&name), name.clone());
        }
        self.files.insert(name, entry);
    }

    fn add_commit(
        &mut self,
        repository: &Repository,
        commit: &str,
        prefix: &str,
    ) -> Result<(), String> {
        let objects = Arc::new(Objects::new(repository.clone(), Some(commit)));
        for line in repository.list(&["ls-tree", "-r", "-z", commit])? {
            let Some((about, path)) = line.split_once('\t') else {
                continue;
            };
            let [mode, _kind, hash] = about.split(' ').collect::<Vec<_>>()[..] else {
                continue;
            };

            if mode == SUBMODULE_MODE {
                let homes = homes(repository, commit, path);
                self.add_submodule(&homes, hash, format!("{prefix}{path}"));
                continue;
            }
            let entry = Entry {
                hash: hash.to_owned(),
                is_checked_out: false,
                is_link: mode == LINK_MODE,
                path: path.to_owned(),
                objects: objects.clone(),
            };
            self.insert(prefix, entry);
        }
        Ok(())
    }

    /// Adds a submodule's commit from the first of `homes` that has it.
    fn add_submodule(&mut self, homes: &[Repository], commit: &str, folder: String) {
        let prefix = format!("{folder}/");
        let is_added = homes
            .iter()
            .any(|home| self.add_commit(home, commit, &prefix).is_ok());

        let unavailable = if is_added {
            None
        } else if let Some(home) = homes.first() {
            Some(Unavailable::new(
                format!("the submodule `{folder}` does not have the commit {commit}"),
                format!(
                    "run `git -C '{}' fetch origin {commit}`",
                    home.top.display()
                ),
            ))
        } else {
            Some(Unavailable::new(
                format!("the submodule `{folder}` is not checked out"),
                "run `git submodule update --init --recursive` on a revision that has it",
            ))
        };

        let submodule = Submodule {
            commit: commit.to_owned(),
            unavailable,
        };
        self.submodules.insert(folder, submodule);
    }

    fn add_work_tree(&mut self, repository: &Repository, prefix: &str) -> Result<(), String> {
        let objects = Arc::new(Objects::new(repository.clone(), None));
        let on_disk = |path: &str| Entry {
            hash: String::new(),
            is_checked_out: true,
            is_link: false,
            path: path.to_owned(),
            objects: objects.clone(),
        };

        for path in repository.list(&["ls-files", "-z", "--others", "--exclude-standard"])? {
            self.insert(prefix, on_disk(&path));
        }

        for line in repository.list(&["ls-files", "-z", "--stage", "-t"])? {
            let Some((about, path)) = line.split_once('\t') else {
                continue;
            };
            let [tag, mode, hash, _stage] = about.split(' ').collect::<Vec<_>>()[..] else {
                continue;
            };

            // A sparse checkout leaves out the files tagged `S`. Any other that is gone is deleted.
            let is_there = repository.top.join(path).symlink_metadata().is_ok();
            if !is_there && tag != "S" {
                continue;
            }

            if mode != SUBMODULE_MODE {
                let entry = Entry {
                    hash: hash.to_owned(),
                    is_checked_out: is_there,
                    is_link: mode == LINK_MODE,
                    ..on_disk(path)
                };
                self.insert(prefix, entry);
            } else if repository.top.join(path).join(".git").exists() {
                let inner = Repository::at(&repository.top.join(path))?;
                if inner.top != repository.top {
                    self.add_work_tree(&inner, &format!("{prefix}{path}/"))?;
                }
            } else {
                let homes = homes(repository, "", path);
                self.add_submodule(&homes, hash, format!("{prefix}{path}"));
            }
        }
        Ok(())
    }
}

/// The repositories that may hold the submodule at `path` in `commit`, which is empty for the
/// index. Git keeps a submodule under its name even after it is moved or removed.
fn homes(repository: &Repository, commit: &str, path: &str) -> Vec<Repository> {
    let mut homes = Vec::new();
    let folder = repository.top.join(path);
    let is_checked_out = folder.join(".git").exists();
    if is_checked_out {
        match Repository::at(&folder) {
            Ok(home) => homes.push(home),
            // What git refuses to open is not opened by another way.
            Err(_) => return homes,
        }
    }

    let blob = format!("{commit}:.gitmodules");
    let pattern = r"^submodule\..*\.path$";
    let settings = repository.list(&["config", "-z", "--blob", &blob, "--get-regexp", pattern]);
    for setting in settings.unwrap_or_default() {
        let name = setting
            .strip_prefix("submodule.")
            .and_then(|rest| rest.strip_suffix(&format!(".path\n{path}")));
        let Some(name) = name.filter(|name| stays_inside(name)) else {
            continue;
        };

        let folders = repository.module_folders(name).into_iter();
        homes.extend(folders.filter(|at| at.is_dir()).map(Repository::stored));
    }
    homes
}

fn stays_inside(name: &str) -> bool {
    Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
}
