//! A record of a terminal: the files that went in, the commands, and what they printed.

use crate::support::{Sandbox, finished, root};

pub struct Transcript {
    pub sandbox: Sandbox,
    pub text: String,
}

impl Transcript {
    pub fn new() -> Self {
        Self::inside(Sandbox::new())
    }

    pub fn inside(sandbox: Sandbox) -> Self {
        Self {
            sandbox,
            text: String::new(),
        }
    }

    /// Writes a file and shows it.
    pub fn file(mut self, name: &str, content: &str) -> Self {
        self.sandbox.write(name, content);
        self.text += &format!("$ cat {name}\n{}\n\n", content.trim_end());
        self
    }

    /// Runs a command and shows all that it printed.
    pub fn run(mut self, arguments: &str) -> Self {
        // No program of this machine is found, so its version and wording cannot get in.
        let mut command = self.sandbox.relplan(arguments);
        let output = finished(command.env("PATH", self.sandbox.path("no-programs")));

        self.text += &format!("$ relplan {arguments}\n{}", output.stdout);
        if !output.stderr.is_empty() {
            self.text += &format!("[stderr]\n{}", output.stderr);
        }
        self.text += &format!("[exit {}]\n\n", output.code);
        self
    }

    /// Runs a command with a script in place of Typst, and shows its diagnostics.
    pub fn run_with_stand_in(mut self, arguments: &str) -> Self {
        let stand_in = root().join("tests/fixtures/typst-stand-in");
        let output = finished(self.sandbox.relplan(arguments).arg("--typst").arg(stand_in));

        // Standard output is left out, since `verify` says there which release issued a file.
        self.text += &format!("$ relplan {arguments} --typst typst-stand-in\n");
        self.text += &format!("[stderr]\n{}[exit {}]\n\n", output.stderr, output.code);
        self
    }
}
