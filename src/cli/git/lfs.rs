//! Files in Git LFS. They are read from its local store, since its own filter would download.

use std::io;

use sha2::{Digest, Sha256};

use super::repository::Repository;
use super::unavailable::Unavailable;
use crate::cli::disk;
use crate::source::Bytes;

/// The format allows no longer pointer.
const POINTER_BYTES: usize = 1024;

/// What git holds in place of a file's content.
pub struct Pointer {
    digest: String,
}

impl Pointer {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        if bytes.len() > POINTER_BYTES || !bytes.starts_with(b"version https://") {
            return None;
        }

        let mut lines = str::from_utf8(bytes).ok()?.lines();
        let digest = lines.find_map(|line| line.strip_prefix("oid sha256:"))?;
        let is_digest = digest.len() == 64 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_digest.then(|| Self {
            digest: digest.to_owned(),
        })
    }

    pub fn stands_for(&self, content: &[u8]) -> bool {
        let digest = Sha256::digest(content);
        let hex: String = digest.iter().map(|byte| format!("{byte:02x}")).collect();
        hex == self.digest
    }

    /// The content, from the store of `repository`. `remedy` is the command that would fetch it.
    pub fn read(&self, repository: &Repository, limit: u64, remedy: &str) -> io::Result<Bytes> {
        let storage = repository.line(&["config", "lfs.storage"]);
        let file = repository
            .common_folder()
            .join(storage.as_deref().unwrap_or("lfs"))
            .join("objects")
            .join(&self.digest[..2])
            .join(&self.digest[2..4])
            .join(&self.digest);

        let why = match disk::read(&file, limit) {
            Ok(content) if self.stands_for(&content) => return Ok(Bytes::new(content)),
            Ok(_) => "its Git LFS object is damaged",
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                "its Git LFS object is not in this clone"
            }
            Err(error) => return Err(error),
        };
        let hint = format!("relplan downloads nothing; run `{remedy}`");
        Err(Unavailable::new(why, hint).into())
    }
}
