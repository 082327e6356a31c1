//! A revision and the work tree, as the files that a checkout of each would hold.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::{fs, io};

use super::lfs::Pointer;
use super::links::follow;
use super::repository::Repository;
use super::tree::{Entry, Tree};
use super::unavailable::Unavailable;
use crate::cli::disk::{self, shown};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{Bytes, Files};

/// The files on the disk, and those that a sparse checkout leaves out.
pub struct WorkTree {
    top: PathBuf,
    tree: Tree,
}

impl WorkTree {
    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.tree.files.keys()
    }

    /// The path that `name` leads to through links.
    pub fn real_path(&self, name: &str) -> io::Result<String> {
        follow(&self.top, name, |part| {
            match fs::read_link(self.on_disk(part)) {
                Ok(target) => Ok(Some(shown(&target))),
                // The link may be left out, or be a plain file on a system that has no links.
                Err(_) => match self.tree.get(part) {
                    Some(entry) if self.is_as_stored(part, entry) => entry.target(),
                    _ => Ok(None),
                },
            }
        })
    }

    fn is_as_stored(&self, name: &str, entry: &Entry) -> bool {
        let Ok(Some(target)) = entry.target() else {
            return !entry.is_checked_out;
        };
        !entry.is_checked_out
            || disk::read(&self.on_disk(name), target.len() as u64)
                .is_ok_and(|content| content == target.as_bytes())
    }

    fn on_disk(&self, name: &str) -> PathBuf {
        disk::as_spelt_on_disk(self.top.join(name))
    }

    /// Git's copy of a file that is not checked out.
    fn left_out(&self, name: &str) -> Option<&Entry> {
        let entry = self.tree.get(&self.real_path(name).ok()?)?;
        (!entry.is_checked_out).then_some(entry)
    }

    /// A file as it lies there, which may be a pointer of Git LFS.
    fn lying(&self, real: &str, limit: u64) -> io::Result<Bytes> {
        match disk::read(&self.on_disk(real), limit) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => match self.tree.find(real)? {
                entry if entry.is_checked_out => Err(error),
                entry => entry.content(limit),
            },
            read => read.map(Bytes::new),
        }
    }
}

impl Files for WorkTree {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let real = self.real_path(name)?;
        let content = self.lying(&real, limit)?;

        if let Some(pointer) = Pointer::parse(&content)
            && let Some(entry) = self.tree.get(&real)
        {
            return pointer.read(&entry.objects.repository, limit, "git lfs pull");
        }
        Ok(content)
    }
}

/// The files of one commit.
pub struct Revision {
    tree: Tree,
    work_tree: Arc<WorkTree>,
}

impl Revision {
    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.tree.files.keys()
    }

    /// The path that `name` leads to through links.
    pub fn real_path(&self, name: &str) -> io::Result<String> {
        follow(&self.work_tree.top, name, |part| {
            self.tree.get(part).map_or(Ok(None), Entry::target)
        })
    }

    fn entry(&self, name: &str) -> io::Result<&Entry> {
        self.tree.find(&self.real_path(name)?)
    }
}

impl Files for Revision {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let entry = self.entry(name)?;
        let Ok(current) = self.work_tree.read(name, limit) else {
            return entry.content(limit);
        };

        // Most files are unchanged, and then need no filter and no object of Git LFS.
        let stored = entry.stored(limit)?;
        let pointer = Pointer::parse(&stored);
        if stored == current || pointer.is_some_and(|pointer| pointer.stands_for(&current)) {
            return Ok(current);
        }

        // Line endings depend on who checked a file out, and must not pass for other results.
        let content = entry.content(limit)?;
        if lines(&content).eq(lines(&current)) {
            return Ok(current);
        }
        Ok(content)
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| *byte == b'\n')
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}

/// The two sides of `diff --base`. Paths start at the repository's top.
pub struct Sides {
    pub repository: Repository,
    pub old: Revision,
    pub new: Arc<WorkTree>,
    commit: String,
    moves: OnceLock<HashMap<String, String>>,
    /// What `has_changed` has found. Many plans share a standard.
    changed: Mutex<HashMap<String, bool>>,
}

impl Sides {
    pub fn open(repository: Repository, base: &str) -> Result<Self, Box<Diagnostic>> {
        let commit = repository.commit(base)?;
        let old = Tree::of_commit(&repository, &commit).map_err(|why| {
            let message = format!("git cannot list the files of `{base}` ({why})");
            let hint = "relplan downloads nothing; fetch the full history, without `--filter`";
            Diagnostic::unplaced(Code::Git, message, hint)
        })?;
        let new = Tree::of_work_tree(&repository).map_err(|why| {
            let message = format!("git cannot list the files of the work tree ({why})");
            let hint = "mend what `git status` complains of";
            Diagnostic::unplaced(Code::Git, message, hint)
        })?;

        let new = Arc::new(WorkTree {
            top: repository.top.clone(),
            tree: new,
        });
        Ok(Self {
            repository,
            old: Revision {
                tree: old,
                work_tree: new.clone(),
            },
            new,
            commit,
            moves: OnceLock::new(),
            changed: Mutex::default(),
        })
    }

    /// The old path of a file that git sees as moved.
    pub fn moved_from(&self, name: &str) -> Option<&String> {
        self.moves
            .get_or_init(|| self.repository.moves(&self.commit))
            .get(name)
    }

    /// Whether reading `name` gives something else on each side, or might.
    pub fn has_changed(&self, name: &str) -> bool {
        let Ok(mut known) = self.changed.lock() else {
            return true;
        };
        *known
            .entry(name.to_owned())
            .or_insert_with(|| !self.is_same(name).unwrap_or(false))
    }

    /// Contents decide. `git diff` sees nothing behind a link, nor in a file that it is told to
    /// take as unchanged.
    fn is_same(&self, name: &str) -> io::Result<bool> {
        let real = self.new.real_path(name)?;
        let Ok(old) = self.old.entry(name) else {
            // What git does not know on either side has no history: it is ignored, or lies outside.
            let is_in_changed_submodule = self
                .unavailable_submodules()
                .any(|(folder, _)| real.starts_with(&format!("{folder}/")));
            return Ok(real == self.old.real_path(name)?
                && self.new.tree.get(&real).is_none()
                && !is_in_changed_submodule);
        };
        if let Some(new) = self.new.left_out(name) {
            return Ok(old.hash == new.hash);
        }

        let current = self.new.lying(&real, limits::FILE_BYTES)?;
        Ok(old.stored(limits::FILE_BYTES)? == current
            || self.old.read(name, limits::FILE_BYTES)? == current)
    }

    /// The submodules of the revision that may have changed, and of which a side cannot be read.
    pub fn unavailable_submodules(&self) -> impl Iterator<Item = (&String, &Unavailable)> {
        self.old.tree.submodules.iter().filter_map(|(folder, old)| {
            let new = self.new.tree.submodules.get(folder);
            if new.is_some_and(|new| new.commit == old.commit) {
                return None;
            }

            let unavailable = old.unavailable.as_ref();
            Some((folder, unavailable.or_else(|| new?.unavailable.as_ref())?))
        })
    }
}
