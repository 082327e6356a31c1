//! Reading an old revision through the `git` program.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Bytes, Files, path};

type Answer<T> = Result<T, Box<Diagnostic>>;

fn refusal(message: impl Into<String>, hint: &str) -> Box<Diagnostic> {
    Diagnostic::unplaced(Code::Git, message, hint).into()
}

/// Git's output, or the first line of its complaint.
fn git(folder: &Path, arguments: &[&str]) -> Answer<Result<Vec<u8>, String>> {
    // A partial clone would otherwise fetch missing files from the network.
    let output = Command::new("git")
        .arg("-C")
        .arg(folder)
        .args(arguments)
        .env("GIT_NO_LAZY_FETCH", "1")
        .stdin(Stdio::null())
        .output();
    let output = output.map_err(|error| {
        refusal(
            format!("cannot run git: {error}"),
            "install git, or compare two files with `diff OLD NEW`",
        )
    })?;
    let complaint = || {
        String::from_utf8_lossy(&output.stderr)
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    Ok(if output.status.success() {
        Ok(output.stdout.clone())
    } else {
        Err(complaint())
    })
}

/// One commit of a repository, and how the work tree differs from it. Paths start at the repository's top.
pub struct Revision {
    pub top: PathBuf,
    commit: String,
    /// Each file's object, its size, and whether it is a symbolic link.
    pub tree: BTreeMap<String, (String, u64, bool)>,
    cache: Mutex<HashMap<String, Bytes>>,
}

impl Revision {
    pub fn open(folder: &Path, name: &str) -> Answer<Self> {
        let line = |bytes: Vec<u8>| {
            String::from_utf8_lossy(&bytes)
                .trim_end_matches(['\n', '\r'])
                .to_owned()
        };
        let top = git(folder, &["rev-parse", "--show-toplevel"])?;
        let top: PathBuf = line(top.map_err(|why| {
            refusal(
                format!("this is not a git repository ({why})"),
                "run it inside the repository, or compare two files with `diff OLD NEW`",
            )
        })?)
        .into();
        let Ok(commit) = git(
            &top,
            &[
                "rev-parse",
                "--verify",
                "--quiet",
                "--end-of-options",
                &format!("{name}^{{commit}}"),
            ],
        )?
        else {
            return Err(
                match git(&top, &["rev-parse", "--is-shallow-repository"])?
                    .map(line)
                    .as_deref()
                {
                    Ok("true") => refusal(
                        format!("this shallow clone does not have the revision `{name}`"),
                        "run `git fetch --unshallow`; in CI set `fetch-depth: 0` or `GIT_DEPTH: 0`",
                    ),
                    _ => refusal(
                        format!("unknown revision `{name}`"),
                        "name a branch, tag or commit, such as `origin/main`",
                    ),
                },
            );
        };
        let mut revision = Self {
            top,
            commit: line(commit),
            tree: BTreeMap::new(),
            cache: Mutex::default(),
        };
        for entry in revision.list(&["ls-tree", "-r", "-l", "-z", &revision.commit])? {
            let Some((about, file)) = entry.split_once('\t') else {
                continue;
            };
            if let [mode, "blob", object, size] = about.split_whitespace().collect::<Vec<_>>()[..] {
                revision.tree.insert(
                    file.to_owned(),
                    (
                        object.to_owned(),
                        size.parse().unwrap_or(u64::MAX),
                        mode == "120000",
                    ),
                );
            }
        }
        Ok(revision)
    }

    fn list(&self, arguments: &[&str]) -> Answer<Vec<String>> {
        let bytes = git(&self.top, arguments)?.map_err(|why| {
            refusal(
                format!("git cannot read the revision: {why}"),
                "fetch the full history",
            )
        })?;
        Ok(bytes
            .split(|byte| *byte == 0)
            .filter(|name| !name.is_empty())
            .map(|name| String::from_utf8_lossy(name).into_owned())
            .collect())
    }

    /// The files of the work tree that git does not ignore.
    pub fn present(&self) -> Answer<Vec<String>> {
        let mut files = self.list(&[
            "ls-files",
            "-z",
            "--cached",
            "--others",
            "--exclude-standard",
        ])?;
        files.retain(|file| self.top.join(file).is_file());
        files.sort();
        files.dedup();
        Ok(files)
    }

    /// Every path that differs, and the old path of each file that git sees as moved.
    pub fn changes(&self) -> Answer<(HashSet<String>, HashMap<String, String>)> {
        let mut changed: HashSet<String> = self
            .list(&["ls-files", "-z", "--others", "--exclude-standard"])?
            .into_iter()
            .collect();
        let (mut moved, mut words) = (
            HashMap::new(),
            self.list(&[
                "diff",
                "--no-ext-diff",
                "--name-status",
                "-z",
                "-M",
                &self.commit,
                "--",
            ])?
            .into_iter(),
        );
        while let Some((status, file)) = words.next().zip(words.next()) {
            if let Some(new) = status.starts_with('R').then(|| words.next()).flatten() {
                changed.insert(new.clone());
                moved.insert(new, file.clone());
            }
            changed.insert(file);
        }
        Ok((changed, moved))
    }
}

impl Files for Revision {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        let mut name = name.to_owned();
        for _ in 0..crate::limits::EXTENDS {
            let (object, size, is_link) = self.tree.get(&name).ok_or(io::ErrorKind::NotFound)?;
            if *size > limit {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            let cached = self
                .cache
                .lock()
                .ok()
                .and_then(|cache| cache.get(object).cloned());
            let fetch = || {
                git(&self.top, &["cat-file", "blob", object])
                    .map_err(|error| error.message)
                    .and_then(|bytes| bytes)
                    .map(Bytes::new)
                    .map_err(io::Error::other)
            };
            let bytes = cached.map_or_else(fetch, Ok)?;
            self.cache
                .lock()
                .map(|mut cache| cache.insert(object.clone(), bytes.clone()))
                .ok();
            if !is_link {
                return Ok(bytes);
            }
            name = path::beside(&name, &String::from_utf8_lossy(&bytes));
        }
        Err(io::Error::other("symbolic links lead in a circle"))
    }
}
