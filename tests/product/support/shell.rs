//! Shell scripts, as users and CI services run them.

use std::env;
use std::path::Path;

use super::sandbox::{BINARY, Output, Sandbox, finished};

/// A sandbox for scripts; `None` without git or a Unix shell.
pub fn shell_sandbox() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    let probe = sandbox
        .command("bash")
        .args(["-c", "git --version"])
        .output();
    (cfg!(unix) && probe.ok()?.status.success()).then_some(sandbox)
}

/// Runs a script until a command fails. The sandbox's `.mocks` and the binary are on the path.
pub fn shell(sandbox: &Sandbox, script: &str) -> Output {
    let path = format!(
        "{}:{}:{}",
        sandbox.path(".mocks").display(),
        Path::new(BINARY).parent().unwrap().display(),
        env::var("PATH").unwrap()
    );

    let mut command = sandbox.command("bash");
    command.env("PATH", path);
    finished(command.args(["-eo", "pipefail", "-c", script]))
}

/// Runs a script that must end with `code`.
#[track_caller]
pub fn expect_shell(sandbox: &Sandbox, code: i32, script: &str) -> Output {
    let output = shell(sandbox, script);
    assert_eq!(
        output.code, code,
        "{script}\n{}{}",
        output.stdout, output.stderr
    );
    output
}
