//! Reading an old revision through the `git` program.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::{Bytes, Files, path};

/// The mode of a symbolic link in a tree.
const LINK_MODE: &str = "120000";

/// Git's output, or the first line of its complaint.
type Answer = Result<Vec<u8>, String>;

fn error(message: String, hint: &str) -> Box<Diagnostic> {
    Diagnostic::unplaced(Code::Git, message, hint).into()
}

/// The error is for a git that cannot be started.
fn git(folder: &Path, arguments: &[&str]) -> Result<Answer, Box<Diagnostic>> {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder).args(arguments);
    command.stdin(Stdio::null());

    // A partial clone would otherwise fetch missing files from the network.
    command.env("GIT_NO_LAZY_FETCH", "1");

    let output = command.output().map_err(|why| {
        error(
            format!("cannot run git: {why}"),
            "install git, or compare two files with `diff OLD NEW`",
        )
    })?;
    if output.status.success() {
        return Ok(Ok(output.stdout));
    }

    let complaint = String::from_utf8_lossy(&output.stderr);
    Ok(Err(complaint.lines().next().unwrap_or_default().to_owned()))
}

fn line(output: &[u8]) -> String {
    String::from_utf8_lossy(output)
        .trim_end_matches(['\n', '\r'])
        .to_owned()
}

/// The entries that a command with `-z` prints.
fn list(top: &Path, arguments: &[&str]) -> Result<Vec<String>, Box<Diagnostic>> {
    let output = git(top, arguments)?.map_err(|why| {
        error(
            format!("git cannot read the revision: {why}"),
            "fetch the full history",
        )
    })?;

    Ok(output
        .split(|byte| *byte == 0)
        .filter(|entry| !entry.is_empty())
        .map(|entry| String::from_utf8_lossy(entry).into_owned())
        .collect())
}

fn find_top(folder: &Path) -> Result<PathBuf, Box<Diagnostic>> {
    match git(folder, &["rev-parse", "--show-toplevel"])? {
        Ok(top) => Ok(line(&top).into()),
        Err(why) => Err(error(
            format!("this is not a git repository ({why})"),
            "run it inside the repository, or compare two files with `diff OLD NEW`",
        )),
    }
}

fn find_commit(top: &Path, name: &str) -> Result<String, Box<Diagnostic>> {
    let commit = format!("{name}^{{commit}}");
    let arguments = [
        "rev-parse",
        "--verify",
        "--quiet",
        "--end-of-options",
        &commit,
    ];
    if let Ok(hash) = git(top, &arguments)? {
        return Ok(line(&hash));
    }

    // CI clones shallowly by default, which is then a likelier cause than a wrong name.
    let shallow = git(top, &["rev-parse", "--is-shallow-repository"])?;
    if shallow.is_ok_and(|answer| line(&answer) == "true") {
        return Err(error(
            format!("this shallow clone does not have the revision `{name}`"),
            "run `git fetch --unshallow`; in CI set `fetch-depth: 0` or `GIT_DEPTH: 0`",
        ));
    }
    Err(error(
        format!("unknown revision `{name}`"),
        "name a branch, tag or commit, such as `origin/main`",
    ))
}

/// A file in a commit.
struct Blob {
    hash: String,
    size: u64,
    is_link: bool,
}

fn read_tree(top: &Path, commit: &str) -> Result<BTreeMap<String, Blob>, Box<Diagnostic>> {
    let mut tree = BTreeMap::new();
    for entry in list(top, &["ls-tree", "-r", "-l", "-z", commit])? {
        let Some((about, file)) = entry.split_once('\t') else {
            continue;
        };

        let fields: Vec<_> = about.split_whitespace().collect();
        if let [mode, "blob", hash, size] = fields[..] {
            let blob = Blob {
                hash: hash.to_owned(),
                size: size.parse().unwrap_or(u64::MAX),
                is_link: mode == LINK_MODE,
            };
            tree.insert(file.to_owned(), blob);
        }
    }
    Ok(tree)
}

/// How the work tree differs from a revision.
pub struct Differences {
    /// Every path that differs.
    pub changed: HashSet<String>,
    /// The old path of each file that git sees as moved, by its new path.
    pub moved: HashMap<String, String>,
}

/// One commit of a repository. Paths start at the repository's top.
pub struct Revision {
    pub top: PathBuf,
    commit: String,
    tree: BTreeMap<String, Blob>,
    /// Contents by hash. Many plans read one standard, and each read would start a process.
    cache: Mutex<HashMap<String, Bytes>>,
}

impl Revision {
    pub fn open(folder: &Path, name: &str) -> Result<Self, Box<Diagnostic>> {
        let top = find_top(folder)?;
        let commit = find_commit(&top, name)?;
        let tree = read_tree(&top, &commit)?;
        Ok(Self {
            top,
            commit,
            tree,
            cache: Mutex::default(),
        })
    }

    /// The files of the commit, in order.
    pub fn files(&self) -> Vec<String> {
        self.tree.keys().cloned().collect()
    }

    /// The files of the work tree that git does not ignore, in order.
    pub fn work_tree_files(&self) -> Result<Vec<String>, Box<Diagnostic>> {
        let arguments = [
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard",
        ];
        let mut files = list(&self.top, &arguments)?;

        // The index still lists a deleted file, and lists one in conflict several times.
        files.retain(|file| self.top.join(file).is_file());
        files.sort();
        files.dedup();
        Ok(files)
    }

    pub fn differences(&self) -> Result<Differences, Box<Diagnostic>> {
        // `git diff` does not see files that are not added yet.
        let untracked = ["ls-files", "-z", "--others", "--exclude-standard"];
        let mut changed = HashSet::from_iter(list(&self.top, &untracked)?);
        let mut moved = HashMap::new();

        // Each status is followed by a path, and that of a rename by the new path as well.
        let diff = [
            "diff",
            "--no-ext-diff",
            "--name-status",
            "-z",
            "-M",
            &self.commit,
            "--",
        ];
        let mut entries = list(&self.top, &diff)?.into_iter();
        while let Some(status) = entries.next()
            && let Some(file) = entries.next()
        {
            if status.starts_with('R')
                && let Some(new) = entries.next()
            {
                changed.insert(new.clone());
                moved.insert(new, file.clone());
            }
            changed.insert(file);
        }
        Ok(Differences { changed, moved })
    }

    fn content(&self, blob: &Blob) -> io::Result<Bytes> {
        if let Ok(cache) = self.cache.lock()
            && let Some(bytes) = cache.get(&blob.hash)
        {
            return Ok(bytes.clone());
        }

        let answer = git(&self.top, &["cat-file", "blob", &blob.hash])
            .map_err(|error| io::Error::other(error.message))?;
        let bytes = Bytes::new(answer.map_err(io::Error::other)?);

        if let Ok(mut cache) = self.cache.lock() {
            cache.insert(blob.hash.clone(), bytes.clone());
        }
        Ok(bytes)
    }
}

impl Files for Revision {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let mut name = name.to_owned();
        for _ in 0..limits::EXTENDS {
            let blob = self.tree.get(&name).ok_or(io::ErrorKind::NotFound)?;
            if blob.size > limit {
                return Err(io::ErrorKind::FileTooLarge.into());
            }

            let bytes = self.content(blob)?;
            if !blob.is_link {
                return Ok(bytes);
            }

            // Git stores a link as the path of its target.
            name = path::beside(&name, &String::from_utf8_lossy(&bytes));
        }
        Err(io::Error::other("symbolic links lead in a circle"))
    }
}
