//! Finding a repository, and running git in it.

use std::collections::HashMap;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::diagnostic::{Code, Diagnostic};

/// Git sets these for a hook. They hold only in the hook's own folder and repository.
const LOCAL_VARIABLES: [&str; 5] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_PREFIX",
];

fn error(message: String, hint: &str) -> Box<Diagnostic> {
    Diagnostic::unplaced(Code::Git, message, hint).into()
}

fn offline_git() -> Command {
    let mut command = Command::new("git");
    command.stdin(Stdio::null());

    // A partial clone would fetch what it lacks. Older versions of git ignore the first variable,
    // so no transport is allowed either.
    command.env("GIT_NO_LAZY_FETCH", "1");
    command.env("GIT_ALLOW_PROTOCOL", "none");
    command.env("GIT_LFS_SKIP_SMUDGE", "1");

    // Complaints are told apart by their words.
    command.env("LANGUAGE", "en");
    command
}

fn git_in(folder: &Path) -> Command {
    let mut command = offline_git();
    command.arg("-C").arg(folder);
    for name in LOCAL_VARIABLES {
        command.env_remove(name);
    }
    command
}

/// Git's output, or the first line of its complaint.
pub fn answer(command: &mut Command) -> Result<Vec<u8>, String> {
    let output = command
        .output()
        .map_err(|why| format!("cannot run git: {why}"))?;
    if output.status.success() {
        return Ok(output.stdout);
    }

    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(complaint.lines().next().unwrap_or_default().to_owned())
}

fn line(command: &mut Command) -> Result<String, String> {
    let output = answer(command)?;
    let text = String::from_utf8_lossy(&output);
    Ok(text.trim_end_matches(['\n', '\r']).to_owned())
}

#[derive(Clone)]
pub struct Repository {
    pub top: PathBuf,
    git_folder: PathBuf,
}

impl Repository {
    /// The repository that `folder` is part of.
    pub fn find(folder: &Path) -> Result<Self, Box<Diagnostic>> {
        let why = match Self::at(folder) {
            Ok(repository) => return Ok(repository.or_superproject()),
            Err(why) => why,
        };

        if why.contains("dubious ownership") || why.contains("unsafe repository") {
            let top = why
                .split_once('\'')
                .and_then(|(_, rest)| rest.rsplit_once('\''));
            let top = top.map_or("FOLDER", |(top, _)| top);
            return Err(error(
                format!("git does not trust `{top}`, which belongs to another user"),
                &format!("if you trust it, run `git config --global --add safe.directory '{top}'`"),
            ));
        }

        // A work tree that is kept apart from its repository is known only to the environment.
        if env::var_os("GIT_DIR").is_some()
            && let Ok(repository) = Self::ask(offline_git)
        {
            return Ok(repository);
        }

        if why.starts_with("cannot run git") {
            return Err(error(
                why,
                "install git, or compare two files with `diff OLD NEW`",
            ));
        }
        let message = if why.contains("not a git repository") {
            format!("this is not a git repository ({why})")
        } else {
            format!("git cannot open the repository ({why})")
        };
        let hint = "run it inside the repository, or compare two files with `diff OLD NEW`";
        Err(error(message, hint))
    }

    /// The nearest repository at or above `folder`.
    pub fn at(folder: &Path) -> Result<Self, String> {
        Self::ask(|| git_in(folder))
    }

    /// A repository that is not checked out.
    pub fn stored(git_folder: PathBuf) -> Self {
        Self {
            top: git_folder.clone(),
            git_folder,
        }
    }

    fn ask(git: impl Fn() -> Command) -> Result<Self, String> {
        Ok(Self {
            top: line(git().args(["rev-parse", "--show-toplevel"]))?.into(),
            git_folder: line(git().args(["rev-parse", "--absolute-git-dir"]))?.into(),
        })
    }

    /// One who names a submodule from the project around it means that project's revisions.
    fn or_superproject(self) -> Self {
        if self.holds_current_folder() {
            return self;
        }

        let above = self.line(&["rev-parse", "--show-superproject-working-tree"]);
        if let Ok(above) = above
            && !above.is_empty()
            && let Ok(outer) = Self::at(Path::new(&above)).map(Self::or_superproject)
            && outer.holds_current_folder()
        {
            return outer;
        }
        self
    }

    fn holds_current_folder(&self) -> bool {
        let current = Path::new(".").canonicalize().unwrap_or_default();
        self.top
            .canonicalize()
            .is_ok_and(|top| current.starts_with(top))
    }

    pub fn git(&self) -> Command {
        let mut command = git_in(&self.top);
        command.arg("--git-dir").arg(&self.git_folder);
        command.arg("--work-tree").arg(&self.top);
        command
    }

    pub fn line(&self, arguments: &[&str]) -> Result<String, String> {
        line(self.git().args(arguments))
    }

    /// The entries that a command with `-z` prints.
    pub fn list(&self, arguments: &[&str]) -> Result<Vec<String>, String> {
        Ok(answer(self.git().args(arguments))?
            .split(|byte| *byte == 0)
            .filter(|entry| !entry.is_empty())
            .map(|entry| String::from_utf8_lossy(entry).into_owned())
            .collect())
    }

    /// The folder of what all work trees of the repository share.
    pub fn common_folder(&self) -> PathBuf {
        match self.line(&["rev-parse", "--git-common-dir"]) {
            Ok(folder) => self.top.join(folder),
            Err(_) => self.git_folder.clone(),
        }
    }

    /// Where git may keep the submodule of this name.
    pub fn module_folders(&self, name: &str) -> [PathBuf; 2] {
        [&self.git_folder, &self.common_folder()].map(|folder| folder.join("modules").join(name))
    }

    /// The hash of the commit that the user named.
    pub fn commit(&self, name: &str) -> Result<String, Box<Diagnostic>> {
        let commit = format!("{name}^{{commit}}");
        let arguments = [
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &commit,
        ];
        if let Ok(hash) = self.line(&arguments) {
            return Ok(hash);
        }

        // CI clones shallowly by default, which is then a likelier cause than a wrong name.
        let shallow = self.line(&["rev-parse", "--is-shallow-repository"]);
        if shallow.is_ok_and(|answer| answer == "true") {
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

    /// The old path of each file that git sees as moved since `commit`, by its new path.
    pub fn moves(&self, commit: &str) -> HashMap<String, String> {
        let arguments = [
            "diff",
            "--no-ext-diff",
            "--name-status",
            "--diff-filter=R",
            "-z",
            "-M",
            commit,
            "--",
        ];

        // A partial clone may lack what this takes. A move that is missed shows as a deletion.
        let entries = self.list(&arguments).unwrap_or_default();
        let mut moves = HashMap::new();
        for entry in entries.chunks(3) {
            if let [_status, old, new] = entry {
                moves.insert(new.clone(), old.clone());
            }
        }
        moves
    }
}
