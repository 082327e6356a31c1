//! The content of files that git has stored.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::Mutex;

use super::lfs::Pointer;
use super::repository::{Repository, answer};
use super::unavailable::Unavailable;
use crate::source::Bytes;

/// The files of one commit, or of the index, of one repository.
pub struct Objects {
    pub repository: Repository,
    /// `None` for the index.
    commit: Option<String>,
    reader: Mutex<Option<Reader>>,
    /// Filtered contents by path. Many plans read one standard, and each read starts a process.
    filtered: Mutex<HashMap<String, Bytes>>,
}

impl Objects {
    pub fn new(repository: Repository, commit: Option<&str>) -> Self {
        Self {
            repository,
            commit: commit.map(str::to_owned),
            reader: Mutex::default(),
            filtered: Mutex::default(),
        }
    }

    /// A blob as it is stored.
    pub fn stored(&self, hash: &str, limit: u64) -> io::Result<Bytes> {
        let mut idle = self
            .reader
            .lock()
            .map_err(|_| io::Error::other("git stopped"))?;
        let mut reader = match idle.take() {
            Some(reader) => reader,
            None => Reader::start(&self.repository)?,
        };

        // After an error the reader may be in the middle of a blob, so it is not used again.
        let content = reader.read(hash, limit)?;
        *idle = Some(reader);
        content.ok_or_else(|| self.missing(hash).into())
    }

    fn missing(&self, hash: &str) -> Unavailable {
        let promisors = [
            "config",
            "--get-regexp",
            r"^remote\..*\.promisor$|^extensions\.partialclone$",
        ];
        if self.repository.line(&promisors).is_err() {
            return Unavailable::new(
                format!("git's object {hash} is missing or damaged"),
                "run `git fsck`, or clone the repository again",
            );
        }

        let top = self.repository.top.display();
        Unavailable::new(
            "this partial clone has not fetched its content",
            format!(
                "relplan downloads nothing; run `git -C '{top}' cat-file -s {hash}` to fetch it, \
                 or clone without `--filter`"
            ),
        )
    }

    /// A blob as a checkout would write it at `path`.
    pub fn checked_out(&self, path: &str, hash: &str, limit: u64) -> io::Result<Bytes> {
        if let Some(pointer) = Pointer::parse(&self.stored(hash, limit)?) {
            let commit = self.commit.as_deref().unwrap_or("HEAD");
            let remedy = format!("git lfs fetch origin {commit}");
            return pointer.read(&self.repository, limit, &remedy);
        }

        let known = self.filtered.lock().ok();
        let content = match known.and_then(|known| known.get(path).cloned()) {
            Some(content) => content,
            None => self.filter(path, hash)?,
        };
        if content.len() as u64 > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }

        if let Ok(mut known) = self.filtered.lock() {
            known.insert(path.to_owned(), content.clone());
        }
        Ok(content)
    }

    fn filter(&self, path: &str, hash: &str) -> Result<Bytes, Unavailable> {
        let mut command = self.repository.git();

        // The change under review may have edited `.gitattributes`.
        if let Some(commit) = &self.commit {
            command.env("GIT_ATTR_SOURCE", commit);
        }

        // Where a filter fails that is not required, git hands over the stored bytes instead.
        let pattern = r"^filter\..*\.(smudge|process)$";
        let keys = ["config", "-z", "--name-only", "--get-regexp", pattern];
        for key in self.repository.list(&keys).unwrap_or_default() {
            if let Some((filter, _)) = key.rsplit_once('.') {
                command.arg("-c").arg(format!("{filter}.required=true"));
            }
        }

        command.args(["cat-file", "--filters", &format!("--path={path}"), hash]);
        answer(&mut command).map(Bytes::new).map_err(|why| {
            Unavailable::new(
                format!("git cannot pass it through its filter ({why})"),
                "install or unlock the filter that `.gitattributes` names, and fetch its data",
            )
        })
    }
}

/// One process that gives blob after blob.
struct Reader {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Reader {
    fn start(repository: &Repository) -> io::Result<Self> {
        let mut process = repository
            .git()
            .args(["cat-file", "--batch"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let output = process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self {
            process,
            output: BufReader::new(output),
        })
    }

    /// `None` if git does not have the blob.
    fn read(&mut self, hash: &str, limit: u64) -> io::Result<Option<Bytes>> {
        let input = self.process.stdin.as_mut();
        writeln!(input.ok_or(io::ErrorKind::BrokenPipe)?, "{hash}")?;

        // The answer is `HASH blob SIZE` or `HASH missing`.
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let size = header.split_whitespace().nth(2);
        let Some(size) = size.and_then(|size| size.parse::<u64>().ok()) else {
            return Ok(None);
        };
        if size > limit {
            return Err(io::ErrorKind::FileTooLarge.into());
        }

        // A line break follows the content.
        let mut content = vec![0; size as usize + 1];
        self.output.read_exact(&mut content)?;
        content.pop();
        Ok(Some(Bytes::new(content)))
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
