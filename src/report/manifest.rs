//! What a PDF carries so that it can be verified, now and by later releases.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Order, literal, templates};
use crate::pipeline::FORMAT;
use crate::source::{Bytes, Inputs, path};

pub const MANIFEST: &str = "relplan.json";
pub const RESULTS: &str = "relplan-results.json";
/// The Typst source of the pages, from which a later release can set them again whatever its own templates are.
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
        let texts: Vec<&str> = templates::defaults()
            .into_iter()
            .map(|file| file.1)
            .chain([env!("CARGO_PKG_VERSION")])
            .collect();
        sha256(texts.concat().as_bytes())
    }

    /// Each attachment's name and content, with the manifest last.
    pub(super) fn attachments(
        order: Order,
        inputs: &Inputs,
        results: &str,
        pages: &str,
    ) -> Vec<(String, Bytes)> {
        let mut taken: HashSet<String> = [MANIFEST, RESULTS, PAGES].map(String::from).into();
        let mut files: Vec<(String, Option<String>, Bytes)> = Vec::new();
        for (file, bytes) in &inputs.read {
            let names = (1..).map(|n| {
                if n == 1 {
                    path::file_name(file).to_owned()
                } else {
                    format!("{n}-{}", path::file_name(file))
                }
            });
            files.extend(
                names
                    .into_iter()
                    .find(|name| taken.insert(name.to_lowercase()))
                    .map(|name| (name, Some(file.clone()), bytes.clone())),
            );
        }
        files.extend(
            [(RESULTS, results), (PAGES, pages)]
                .map(|(name, text)| (name.to_owned(), None, Arc::new(text.into()))),
        );
        let attachments = files
            .iter()
            .map(|(name, path, bytes)| Attached {
                name: name.clone(),
                path: path.clone(),
                sha256: sha256(bytes),
            })
            .collect();
        let manifest = Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            edition: Self::edition(),
            order,
            attachments,
        };
        let manifest = (
            MANIFEST.to_owned(),
            Arc::new(serde_json::to_vec_pretty(&manifest).unwrap_or_default()),
        );
        files
            .into_iter()
            .map(|(name, _, bytes)| (name, bytes))
            .chain([manifest])
            .collect()
    }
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
        "\n#pdf.attach({name}, input(\"{input}\"), relationship: \"{relationship}\", mime-type: \"{mime}\", description: {name})"
    )
}
