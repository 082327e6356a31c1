//! A scratch folder to run the binary in, and ways to look at what it gives.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};
pub use serde_json::Value as Json;

pub const HEAD: &str = "plan { title = \"T\" }\nproduct { name = \"P\" }\n";
pub const BREAKER: &str =
    "kind = demonstration; target = B10 >= 20 y; confidence = 90 %; distribution = weibull(shape = 4); samples = 2
    stress voltage { use = 1 pu; test = 1.4 pu; model = inverse_power(n = 14) }";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(file: &str) -> String {
    fs::read_to_string(root().join(file)).unwrap()
}

/// A plan with one test `t`, whose results are in `r.csv`.
pub fn plan_of(keys: &str) -> String {
    format!("{HEAD}test t {{\n{keys}\nresults = \"r.csv\"\n}}\n")
}

/// What `plan` gives for one test.
pub fn planned(keys: &str) -> Json {
    let json: Json =
        serde_json::from_str(relplan::Project::new("a.plan", plan_of(keys)).plan().json()).unwrap();
    assert!(json["verdict"].is_string(), "{json:#}");
    json["tests"]["t"].clone()
}

/// What `assess` gives for a plan and its `r.csv`.
pub fn assess(plan: &str, results: impl Into<Vec<u8>>) -> Json {
    serde_json::from_str(
        relplan::Project::new("a.plan", plan)
            .with_file("r.csv", results)
            .assess()
            .json(),
    )
    .unwrap()
}

/// What `assess` gives for one test with valid results.
pub fn assessed(keys: &str, results: impl Into<Vec<u8>>) -> Json {
    let json = assess(&plan_of(keys), results);
    assert!(json["verdict"].is_string(), "{json:#}");
    json["tests"]["t"].clone()
}

pub fn codes(json: &Json) -> Vec<&str> {
    json["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|d| d["code"].as_str().unwrap().trim_start_matches("relplan::"))
        .collect()
}

/// A plain number, or a quantity's value.
#[track_caller]
pub fn number(json: &Json) -> f64 {
    json.as_f64()
        .or(json["value"].as_f64())
        .unwrap_or_else(|| panic!("not a number: {json}"))
}

#[track_caller]
pub fn near(json: &Json, expected: f64, tolerance: f64) {
    assert!(
        (number(json) - expected).abs() <= tolerance * expected.abs(),
        "{json} is not {expected}"
    );
}

/// Seeded random numbers.
pub struct Random(Pcg64Mcg);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.0.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn weibull(&mut self, scale: f64, shape: f64) -> f64 {
        scale * libm::pow(-libm::log(self.between(0.0, 1.0)), 1.0 / shape)
    }
}

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox with the files of one folder of `plans/`.
    pub fn example(name: &str) -> Self {
        let sandbox = Self::new();
        sandbox.copy(name, "");
        sandbox
    }

    pub fn copy(&self, example: &str, folder: &str) {
        for entry in fs::read_dir(root().join("plans").join(example))
            .unwrap()
            .flatten()
        {
            self.write(
                &format!("{folder}{}", entry.file_name().to_str().unwrap()),
                fs::read(entry.path()).unwrap(),
            );
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Self {
        assert!(self.text(name).contains(old), "{name} lacks {old}");
        self.write(name, self.text(name).replacen(old, new, 1))
    }

    /// A program that runs here with a fixed date, and without the user's git settings.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("SOURCE_DATE_EPOCH", "1800000000")
            .env_remove("CLICOLOR_FORCE");
        command
            .env("GIT_CONFIG_GLOBAL", self.path("no-config"))
            .env("GIT_CEILING_DIRECTORIES", self.0.path().parent().unwrap());
        command.envs(["AUTHOR", "COMMITTER"].map(|role| (format!("GIT_{role}_NAME"), "Test")));
        command.envs(
            ["AUTHOR", "COMMITTER"]
                .map(|role| (format!("GIT_{role}_EMAIL"), "test@example.invalid")),
        );
        command
    }

    pub fn relplan(&self, arguments: &str) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_relplan"));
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

    #[track_caller]
    pub fn json(&self, code: i32, arguments: &str) -> Json {
        serde_json::from_str(
            &self
                .expect(code, &format!("{arguments} --format json"))
                .stdout,
        )
        .unwrap()
    }

    /// The text of each page, with every run of white space as one space.
    pub fn pages(&self, name: &str) -> Vec<String> {
        let pdf = lopdf::Document::load(self.path(name)).unwrap();
        let page = |number: &u32| {
            pdf.extract_text(&[*number])
                .unwrap()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        };
        pdf.get_pages().keys().map(page).collect()
    }
}

pub fn finished(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    assert!(
        !text(&output.stderr).contains("panicked"),
        "{}",
        text(&output.stderr)
    );
    Output {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// Asserts that each phrase is in the text, however that is spaced or broken into lines.
#[track_caller]
pub fn assert_shows(text: &str, phrases: &[&str]) {
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    for phrase in phrases {
        assert!(
            squeezed(text).contains(&squeezed(phrase)),
            "`{phrase}` is not in:\n{text}"
        );
    }
}

pub const BINARY: &str = env!("CARGO_BIN_EXE_relplan");

pub const KINDS: [&str; 6] = [
    "demonstration",
    "life",
    "strength",
    "endurance",
    "measurement",
    "degradation",
];

pub fn fixture(name: &str) -> Vec<u8> {
    fs::read(root().join("tests/fixtures").join(name)).unwrap()
}

pub fn file_names(folder: &str) -> Vec<String> {
    fs::read_dir(root().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect()
}

/// What `plan` gives for a plan.
pub fn plan(source: impl Into<Vec<u8>>) -> Json {
    let project = relplan::Project::new("a.plan", source);
    serde_json::from_str(project.plan().json()).unwrap()
}

/// A diagnostic's message and its hint.
pub fn wording(diagnostic: &Json) -> String {
    let message = diagnostic["message"].as_str().unwrap();
    let hint = diagnostic["hint"].as_str().unwrap();
    format!("{message} {hint}")
}

/// The life that the fraction `reliability` of a Weibull population outlasts.
pub fn weibull_life(scale: f64, shape: f64, reliability: f64) -> f64 {
    scale * libm::pow(-libm::log(reliability), 1.0 / shape)
}

impl Sandbox {
    pub fn pdf_text(&self, name: &str) -> String {
        self.pages(name).join("\n")
    }
}
