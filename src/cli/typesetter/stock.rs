//! Running the stock Typst CLI.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use super::watched;
use crate::cli::disk::shown;
use crate::report::{Job, TypesetError, korean_font};

pub const KOREAN_FONT: &str = "NotoSansKR.ttf";

const SOURCE: &str = "main.typ";
const PDF: &str = "main.pdf";

#[derive(Clone, Copy, PartialEq)]
pub enum SystemFonts {
    Use,
    Ignore,
}

pub struct Stock {
    pub program: PathBuf,
    pub font_folders: Vec<PathBuf>,
}

impl Stock {
    /// Runs the CLI in a folder that holds the job and nothing else.
    pub fn typeset(
        &self,
        job: &Job,
        system_fonts: SystemFonts,
        deadline: Option<Instant>,
    ) -> Result<Vec<u8>, TypesetError> {
        let unavailable = |error: io::Error| {
            TypesetError::Unavailable(format!("cannot run `{}`: {error}", shown(&self.program)))
        };

        let scratch = tempfile::tempdir().map_err(unavailable)?;
        let folder = scratch.path();
        write_job(job, folder).map_err(unavailable)?;
        let command = self.command(folder, system_fonts);
        let ended = watched::run(command, folder, deadline).map_err(unavailable)??;

        // `--typst` may name any program, so its exit status alone proves nothing.
        match fs::read(folder.join(PDF)) {
            Ok(pdf) if ended.status.success() && pdf.starts_with(b"%PDF") => Ok(pdf),
            _ => Err(first_error(&ended.errors)),
        }
    }

    fn command(&self, folder: &Path, system_fonts: SystemFonts) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["compile", "--pdf-standard", "a-3b", "--no-pdf-tags"]);
        command.args(["--diagnostic-format", "short"]);
        if system_fonts == SystemFonts::Ignore {
            command.arg("--ignore-system-fonts");
        }

        // A template sees no file and no package outside the job.
        for option in ["--root", "--package-path", "--package-cache-path"] {
            command.arg(option).arg(folder);
        }

        command.arg("--font-path").arg(folder);
        for fonts in &self.font_folders {
            command.arg("--font-path").arg(fonts);
        }

        // Nothing can listen on port 0, so a template that builds a package's name still cannot
        // fetch it.
        for name in ["https_proxy", "HTTPS_PROXY", "all_proxy"] {
            command.env(name, "http://127.0.0.1:0");
        }
        command.env_remove("no_proxy").env_remove("NO_PROXY");

        command.arg(folder.join(SOURCE)).arg(folder.join(PDF));
        command
    }
}

fn write_job(job: &Job, folder: &Path) -> io::Result<()> {
    fs::write(folder.join(SOURCE), job.linked_source())?;
    fs::write(folder.join(KOREAN_FONT), korean_font())?;
    for file in &job.files {
        fs::write(folder.join(&file.name), file.bytes.as_slice())?;
    }
    Ok(())
}

fn first_error(errors: &str) -> TypesetError {
    match errors.lines().find_map(|line| line.split_once("error: ")) {
        Some((_, message)) => TypesetError::of(message),
        None => TypesetError::of("the Typst CLI wrote no PDF"),
    }
}
