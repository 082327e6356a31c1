//! Running the linked compiler in a second process of this program, which can be ended.

use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use super::built_in::BuiltIn;
use super::watched;
use crate::limits;
use crate::report::{Job, NamedFile, TypesetError, Typesetter};
use crate::source::Bytes;

/// The first argument of the second process. The job's folder and the folders of fonts follow.
const FLAG: &str = "--typeset-job";

const SOURCE: &str = "main.typ";
const FILES: &str = "files";
const PDF: &str = "main.pdf";
const ERROR: &str = "error.json";

pub fn typeset(job: &Job, fonts: &[PathBuf], deadline: Instant) -> Result<Vec<u8>, TypesetError> {
    let unavailable =
        |error: io::Error| TypesetError::Unavailable(format!("cannot run Typst: {error}"));

    let scratch = tempfile::tempdir().map_err(unavailable)?;
    let folder = scratch.path();
    write_job(job, folder).map_err(unavailable)?;

    let mut command = Command::new(env::current_exe().map_err(unavailable)?);
    command.arg(FLAG).arg(folder).args(fonts);
    let ended = watched::run(command, folder, Some(deadline)).map_err(unavailable)??;
    if ended.status.success() {
        return fs::read(folder.join(PDF)).map_err(unavailable);
    }

    // A process that is refused memory or runs out of stack has no time to say so.
    let error = fs::read(folder.join(ERROR)).unwrap_or_default();
    let crashed = TypesetError::Limit("more than Typst can bear".to_owned());
    Err(serde_json::from_slice(&error).unwrap_or(crashed))
}

/// Does the work of the second process; `None` if this is not one.
pub fn serve() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    if arguments.next()? != FLAG {
        return None;
    }
    let folder = PathBuf::from(arguments.next()?);
    let fonts: Vec<_> = arguments.map(PathBuf::from).collect();

    // Nothing else would end this process if the first one were killed.
    thread::spawn(|| {
        thread::sleep(Duration::from_secs(2 * limits::TYPST_SECONDS));
        process::exit(1);
    });

    Some(set_job(&folder, &fonts).unwrap_or(ExitCode::FAILURE))
}

fn set_job(folder: &Path, fonts: &[PathBuf]) -> io::Result<ExitCode> {
    match BuiltIn::new(fonts).compiler.typeset(&read_job(folder)?) {
        Ok(pdf) => {
            fs::write(folder.join(PDF), pdf)?;
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            fs::write(folder.join(ERROR), serde_json::to_vec(&error)?)?;
            Ok(ExitCode::FAILURE)
        }
    }
}

fn write_job(job: &Job, folder: &Path) -> io::Result<()> {
    fs::write(folder.join(SOURCE), &job.source)?;
    fs::create_dir(folder.join(FILES))?;
    for file in &job.files {
        fs::write(folder.join(FILES).join(&file.name), file.bytes.as_slice())?;
    }
    Ok(())
}

fn read_job(folder: &Path) -> io::Result<Job> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder.join(FILES))? {
        let entry = entry?;
        files.push(NamedFile {
            name: entry.file_name().to_string_lossy().into_owned(),
            bytes: Bytes::new(fs::read(entry.path())?),
        });
    }

    Ok(Job {
        source: fs::read_to_string(folder.join(SOURCE))?,
        files,
    })
}
