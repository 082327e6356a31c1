//! A scratch folder to run the binary in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use lopdf::Document;
use serde_json::Value as Json;
use tempfile::TempDir;

use super::project::{file_names, root};

pub const BINARY: &str = env!("CARGO_BIN_EXE_relplan");

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command to its end. No input may cause a panic, so every test looks for one.
pub fn finished(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("panicked"), "{stderr}");

    Output {
        code: output.status.code().unwrap_or(-1),
        stdout,
        stderr,
    }
}

pub struct Sandbox {
    folder: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
        }
    }

    /// A sandbox with the files of one folder of `plans/`.
    pub fn example(name: &str) -> Self {
        let sandbox = Self::new();
        sandbox.copy(name, "");
        sandbox
    }

    /// Copies one folder of `plans/`, with `prefix` before each file's name.
    pub fn copy(&self, example: &str, prefix: &str) {
        let folder = format!("plans/{example}");
        for name in file_names(&folder) {
            let content = fs::read(root().join(&folder).join(&name)).unwrap();
            self.write(&format!("{prefix}{name}"), content);
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Replaces the first `old` in a file, which must have one.
    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        assert!(text.contains(old), "{name} lacks {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    /// A program that runs here, on a fixed date.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("SOURCE_DATE_EPOCH", "1800000000")
            .env_remove("CLICOLOR_FORCE");

        // Git must see neither the user's settings nor a repository around the sandbox.
        let parent = self.folder.path().parent().unwrap();
        command.env("GIT_CONFIG_GLOBAL", self.path("no-config"));
        command.env("GIT_CEILING_DIRECTORIES", parent);
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "Test");
            command.env(format!("GIT_{role}_EMAIL"), "test@example.invalid");
        }

        command
    }

    pub fn relplan(&self, arguments: &str) -> Command {
        let mut command = self.command(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        finished(&mut self.relplan(arguments))
    }

    /// Runs a command that must end with `code`.
    #[track_caller]
    pub fn expect(&self, code: i32, arguments: &str) -> Output {
        let output = self.run(arguments);
        assert_eq!(
            output.code, code,
            "relplan {arguments}\n{}{}",
            output.stdout, output.stderr
        );
        output
    }

    /// The JSON of a command that must end with `code`.
    #[track_caller]
    pub fn json(&self, code: i32, arguments: &str) -> Json {
        let output = self.expect(code, &format!("{arguments} --format json"));
        serde_json::from_str(&output.stdout).unwrap()
    }

    /// A PDF's text, a page a line, with every run of white space as one space.
    pub fn pdf_text(&self, name: &str) -> String {
        let pdf = Document::load(self.path(name)).unwrap();

        let mut pages = Vec::new();
        for number in pdf.get_pages().into_keys() {
            let text = pdf.extract_text(&[number]).unwrap();
            let words: Vec<_> = text.split_whitespace().collect();
            pages.push(words.join(" "));
        }
        pages.join("\n")
    }
}
