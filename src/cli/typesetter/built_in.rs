//! Finding fonts on the disk for the linked compiler.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use fontdb::{Database, Source, Style, Weight};

use crate::report::{Job, Linked, TypesetError, Typesetter, font_has};

pub struct BuiltIn {
    pub compiler: Linked,
    pub font_folders: Vec<PathBuf>,
    /// The content of the font files from `--font-path`.
    given_fonts: Vec<Vec<u8>>,
}

impl BuiltIn {
    pub fn new(font_folders: &[PathBuf]) -> Self {
        let mut database = Database::new();
        for folder in font_folders {
            database.load_fonts_dir(folder);
        }

        let given_fonts: Vec<_> = font_files(&database).collect();
        Self {
            compiler: Linked::new(given_fonts.clone()),
            font_folders: font_folders.to_vec(),
            given_fonts,
        }
    }

    /// Adds one of this machine's fonts for each character that is missing.
    pub fn typeset_with_system_fonts(
        &self,
        job: &Job,
        mut missing: String,
    ) -> Result<Vec<u8>, TypesetError> {
        let mut database = Database::new();
        database.load_system_fonts();

        // Typst names one missing text at a time. Each round adds a new font, so the loop ends.
        let mut fonts = self.given_fonts.clone();
        loop {
            let found = font_files(&database)
                .find(|font| font_has(font, &missing) && !fonts.contains(font));
            let Some(font) = found else {
                return Err(TypesetError::Glyph(missing));
            };
            fonts.push(font);

            match Linked::new(fonts.clone()).typeset(job) {
                Err(TypesetError::Glyph(text)) => missing = text,
                result => return result,
            }
        }
    }
}

/// The content of each font file: regular faces first, and then in order of path.
fn font_files(database: &Database) -> impl Iterator<Item = Vec<u8>> + use<> {
    let mut files = BTreeSet::new();
    for face in database.faces() {
        if let Source::File(path) | Source::SharedFile(path, _) = &face.source {
            let is_styled = face.weight != Weight::NORMAL || face.style != Style::Normal;
            files.insert((is_styled, path.clone()));
        }
    }
    files
        .into_iter()
        .filter_map(|(_, path)| fs::read(path).ok())
}
