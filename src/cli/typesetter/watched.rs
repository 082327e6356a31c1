//! Running a typesetter as a process that is ended if it takes too much time or memory.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::limits;
use crate::report::TypesetError;

const PAUSE: Duration = Duration::from_millis(10);
const ERRORS: &str = "errors.txt";

/// A process that ended by itself.
pub struct Ended {
    pub status: ExitStatus,
    /// What it wrote to standard error.
    pub errors: String,
}

/// Without a `deadline` there are no limits. `folder` takes the process's messages, since a pipe
/// that nobody reads would stall it.
pub fn run(
    mut command: Command,
    folder: &Path,
    deadline: Option<Instant>,
) -> io::Result<Result<Ended, TypesetError>> {
    let errors = folder.join(ERRORS);
    command.stdin(Stdio::null()).stdout(Stdio::null());
    let mut child = command.stderr(File::create(&errors)?).spawn()?;

    if let Some(deadline) = deadline
        && let Some(excess) = watch(&mut child, deadline)
    {
        child.kill()?;
        child.wait()?;
        return Ok(Err(TypesetError::Limit(excess)));
    }

    Ok(Ok(Ended {
        status: child.wait()?,
        errors: String::from_utf8_lossy(&fs::read(errors)?).into_owned(),
    }))
}

/// Waits until the process ends, or says which limit it passed.
fn watch(child: &mut Child, deadline: Instant) -> Option<String> {
    while let Ok(None) = child.try_wait() {
        if Instant::now() > deadline {
            return Some(format!("more than {} s", limits::TYPST_SECONDS));
        }
        if resident_kib(child.id()).is_some_and(|kib| kib > limits::TYPST_BYTES >> 10) {
            let most = limits::TYPST_BYTES >> 20;
            return Some(format!("more than {most} MiB of memory"));
        }
        thread::sleep(PAUSE);
    }
    None
}

/// The memory that a process holds.
fn resident_kib(process: u32) -> Option<u64> {
    let id = process.to_string();
    let figure = if cfg!(target_os = "linux") {
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        let line = status.lines().find(|line| line.starts_with("VmRSS:"))?;
        line.to_owned()
    } else if cfg!(windows) {
        // The last field is such as "12,345 K".
        let filter = format!("PID eq {id}");
        let row = output_of("tasklist", &["/FI", &filter, "/FO", "CSV", "/NH"])?;
        row.rsplit_once("\",\"")?.1.to_owned()
    } else {
        output_of("ps", &["-o", "rss=", "-p", &id])?
    };

    let digits = figure.replace(|c: char| !c.is_ascii_digit(), "");
    digits.parse().ok()
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}
