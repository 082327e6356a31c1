//! What a PDF carries so that it can be verified, now and by later releases.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::job::NamedFile;
use super::order::Order;
use super::{literal, templates};
use crate::pipeline::FORMAT;
use crate::source::{Bytes, Inputs, path};

pub const MANIFEST: &str = "relplan.json";
pub const RESULTS: &str = "relplan-results.json";
/// The Typst source of the pages, from which a later release can set them again whatever its own
/// templates are.
pub const PAGES: &str = "relplan-pages.typ";

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// One attachment.
#[derive(Debug, Serialize, Deserialize)]
pub struct Attached {
    pub name: String,
    /// For an input: its path, relative to the plan.
    pub path: Option<String>,
    pub sha256: String,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u64,
    pub version: String,
    /// Equal for releases that make the same pages from the same inputs.
    pub edition: String,
    pub order: Order,
    pub attachments: Vec<Attached>,
}

impl Manifest {
    /// This release's edition.
    pub fn edition() -> String {
        let mut text: String = templates::defaults().iter().map(|file| file.text).collect();
        text += env!("CARGO_PKG_VERSION");
        sha256(text.as_bytes())
    }

    /// The files to attach, with the manifest last.
    pub(super) fn attachments(
        order: Order,
        inputs: &Inputs,
        results: &str,
        pages: &str,
    ) -> Vec<NamedFile> {
        let mut files = Vec::new();
        let mut attachments = Vec::new();
        let mut add = |name: String, path: Option<String>, bytes: Bytes| {
            attachments.push(Attached {
                name: name.clone(),
                path,
                sha256: sha256(&bytes),
            });
            files.push(NamedFile { name, bytes });
        };

        let mut taken = HashSet::from([MANIFEST, RESULTS, PAGES].map(String::from));
        for (file, bytes) in &inputs.read {
            let name = take_free_name(path::file_name(file), &mut taken);
            add(name, Some(file.clone()), bytes.clone());
        }
        add(RESULTS.to_owned(), None, Bytes::new(results.into()));
        add(PAGES.to_owned(), None, Bytes::new(pages.into()));

        let manifest = Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            edition: Self::edition(),
            order,
            attachments,
        };
        files.push(NamedFile {
            name: MANIFEST.to_owned(),
            bytes: Bytes::new(serde_json::to_vec_pretty(&manifest).unwrap_or_default()),
        });
        files
    }
}

/// `wanted`, or else `2-wanted` and so on. Case is ignored, as it is by some file systems to which
/// a reader may save the attachments.
fn take_free_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let mut name = wanted.to_owned();
    let mut copy = 1;
    while !taken.insert(name.to_lowercase()) {
        copy += 1;
        name = format!("{copy}-{wanted}");
    }
    name
}

/// The Typst call that attaches the job's file `input` under `name`.
pub(super) fn attach(name: &str, input: &str) -> String {
    let mime = match path::extension(name).as_str() {
        "json" => "application/json",
        "csv" => "text/csv",
        "plan" | "toml" | "tsv" | "txt" | "typ" | "j2" => "text/plain",
        _ => "application/octet-stream",
    };
    let relationship = if name.ends_with(".json") {
        "data"
    } else {
        "source"
    };

    let name = literal::string(name);
    format!(
        "\n#pdf.attach({name}, input(\"{input}\"), relationship: \"{relationship}\", \
         mime-type: \"{mime}\", description: {name})"
    )
}
