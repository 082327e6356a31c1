//! Choosing what typesets: the linked compiler with its fonts, or the stock Typst CLI.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::args;
use super::disk::shown;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::{Job, TypesetError, Typesetter, korean_font};

pub const KOREAN_FONT: &str = "NotoSansKR.ttf";

pub enum Press {
    #[cfg(feature = "typst")]
    Linked(crate::report::Linked, Vec<Vec<u8>>),
    Stock(PathBuf, Vec<PathBuf>),
}

impl Press {
    pub fn new(options: &args::Press) -> Result<Self, Box<Diagnostic>> {
        if let Some(folder) = options.font_path.iter().find(|folder| !folder.is_dir()) {
            return Err(Diagnostic::unplaced(
                Code::File,
                format!("`{}` is not a folder", shown(folder)),
                "pass a folder of fonts to `--font-path`",
            )
            .into());
        }
        #[cfg(feature = "typst")]
        if options.typst.is_none() {
            let mut database = fontdb::Database::new();
            options
                .font_path
                .iter()
                .for_each(|folder| database.load_fonts_dir(folder));
            let fonts: Vec<_> = font_files(&database).collect();
            return Ok(Self::Linked(
                crate::report::Linked::new(fonts.clone()),
                fonts,
            ));
        }
        Ok(Self::Stock(
            options.typst.clone().unwrap_or("typst".into()),
            options.font_path.clone(),
        ))
    }

    /// The PDF, and the text for which a font of this machine had to be used, if any.
    pub fn print(&self, job: &Job) -> Result<(Vec<u8>, Option<String>), TypesetError> {
        let missing = match self.typeset(job) {
            Err(TypesetError::Glyph(text)) => text,
            result => return result.map(|pdf| (pdf, None)),
        };
        let pdf = match self {
            #[cfg(feature = "typst")]
            Self::Linked(_, given) => with_system_fonts(job, given.clone(), missing.clone()),
            Self::Stock(program, fonts) => stock(program, fonts, job, true),
        };
        pdf.map(|pdf| (pdf, Some(missing)))
    }

    /// Keeps memory flat over many documents.
    pub fn tidy(&self) {
        #[cfg(feature = "typst")]
        crate::report::Linked::forget();
    }
}

impl Typesetter for Press {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        match self {
            #[cfg(feature = "typst")]
            Self::Linked(linked, _) => linked.typeset(job),
            Self::Stock(program, fonts) => stock(program, fonts, job, false),
        }
    }
}

/// The content of each font file, in order of path.
#[cfg(feature = "typst")]
fn font_files(database: &fontdb::Database) -> impl Iterator<Item = Vec<u8>> + use<> {
    let paths = database.faces().filter_map(|face| match &face.source {
        fontdb::Source::File(path) | fontdb::Source::SharedFile(path, _) => Some((
            face.weight != fontdb::Weight::NORMAL || face.style != fontdb::Style::Normal,
            path.clone(),
        )),
        fontdb::Source::Binary(_) => None,
    });
    paths
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .filter_map(|(_, path)| fs::read(path).ok())
}

/// Adds one of this machine's fonts for each character that is missing.
#[cfg(feature = "typst")]
fn with_system_fonts(
    job: &Job,
    mut fonts: Vec<Vec<u8>>,
    mut missing: String,
) -> Result<Vec<u8>, TypesetError> {
    let mut database = fontdb::Database::new();
    database.load_system_fonts();
    loop {
        let found = font_files(&database)
            .find(|font| crate::report::font_has(font, &missing) && !fonts.contains(font));
        fonts.push(found.ok_or_else(|| TypesetError::Glyph(missing.clone()))?);
        match crate::report::Linked::new(fonts.clone()).typeset(job) {
            Err(TypesetError::Glyph(text)) => missing = text,
            result => return result,
        }
    }
}

/// Runs the CLI in a folder that holds the job and nothing else.
fn stock(
    program: &Path,
    fonts: &[PathBuf],
    job: &Job,
    system_fonts: bool,
) -> Result<Vec<u8>, TypesetError> {
    let run = || -> std::io::Result<Result<Vec<u8>, TypesetError>> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fs::write(folder.join("main.typ"), job.linked_source())?;
        fs::write(folder.join(KOREAN_FONT), korean_font())?;
        job.files
            .iter()
            .try_for_each(|(name, bytes)| fs::write(folder.join(name), &**bytes))?;
        let mut command = Command::new(program);
        command.args([
            "compile",
            "--pdf-standard",
            "a-3b",
            "--no-pdf-tags",
            "--diagnostic-format",
            "short",
        ]);
        command.args((!system_fonts).then_some("--ignore-system-fonts"));
        for option in [
            "--root",
            "--package-path",
            "--package-cache-path",
            "--font-path",
        ] {
            command.arg(option).arg(folder);
        }
        command.args(
            fonts
                .iter()
                .flat_map(|fonts| ["--font-path".as_ref(), fonts.as_os_str()]),
        );
        // Nothing can listen on port 0, so a template that builds a package's name still cannot fetch it.
        command
            .envs(
                ["https_proxy", "HTTPS_PROXY", "all_proxy"]
                    .map(|name| (name, "http://127.0.0.1:0")),
            )
            .env_remove("no_proxy")
            .env_remove("NO_PROXY");
        let output = command
            .arg(folder.join("main.typ"))
            .arg(folder.join("main.pdf"))
            .stdin(Stdio::null())
            .output()?;
        let errors = String::from_utf8_lossy(&output.stderr);
        let first = errors
            .lines()
            .find_map(|line| Some(line.split_once("error: ")?.1))
            .unwrap_or("the Typst CLI wrote no PDF");
        Ok(fs::read(folder.join("main.pdf"))
            .ok()
            .filter(|pdf| output.status.success() && pdf.starts_with(b"%PDF"))
            .ok_or_else(|| TypesetError::of(first)))
    };
    run().unwrap_or_else(|error| {
        Err(TypesetError::Unavailable(format!(
            "cannot run `{}`: {error}",
            shown(program)
        )))
    })
}
