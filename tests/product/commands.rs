//! The smaller commands, and the care that all of them take with files.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::{Json, KINDS, Sandbox, assert_shows, codes, finished, read};

#[test]
fn every_starter_passes_at_once_and_overwrites_nothing() {
    for kind in KINDS {
        for (file, language) in [("a.plan", "en"), ("b.toml", "ko")] {
            let sandbox = Sandbox::new();
            sandbox.expect(0, &format!("init {file} --kind {kind} --lang {language}"));

            let json = sandbox.json(0, &format!("assess {file}"));
            assert_eq!(json["verdict"], "pass", "{kind}");
            assert!(codes(&json).is_empty(), "{json:#}");
            sandbox.expect(0, "fmt --check .");

            sandbox.write(file, "mine");
            sandbox.expect(2, &format!("init {file}"));
            assert_eq!(sandbox.text(file), "mine");
        }
    }
}

#[test]
fn blank_sheets_read_back_as_incomplete_and_then_as_results() {
    let sandbox = Sandbox::example("vacuum-breaker");
    fs::remove_file(sandbox.path("energization.csv")).unwrap();

    let output = sandbox.expect(0, "sheets breaker.plan");
    assert_shows(
        &output.stdout,
        &["wrote energization.csv", "kept vacuum.csv"],
    );

    let blank = sandbox.text("energization.csv");
    assert_eq!(
        blank,
        "\u{feff}sample,voltage (kV),time (d),status,exclude\nS1,18.48,,,\nS2,18.48,,,\n"
    );
    sandbox.expect(3, "assess breaker.plan");

    sandbox.write("energization.csv", blank.replace(",,,", ",119.5,survived,"));
    sandbox.expect(0, "assess breaker.plan");

    // A spreadsheet would take a header that starts with a minus for a formula.
    sandbox.edit("standard.plan", "stress voltage", "stress -cmd");
    sandbox.expect(0, "sheets breaker.plan -o blank");
    assert_shows(
        &sandbox.text("blank/energization.csv"),
        &["sample,'-cmd (kV)"],
    );
}

#[test]
fn explain_derives_numbers_and_knows_every_code() {
    let sandbox = Sandbox::example("vacuum-breaker");

    let steps = sandbox.expect(0, "explain breaker.plan energization");
    assert_shows(
        &steps.stdout,
        &[
            "AF = (18.48 kV / 13.2 kV)^(14) = 111.1",
            "= 36.36 y",
            "= 119.4 d",
        ],
    );

    let code = sandbox.expect(0, "explain relplan::no_estimate");
    assert_shows(&code.stdout, &["no finite estimate"]);

    let misspelt = sandbox.expect(2, "explain no_estimat");
    assert_shows(&misspelt.stderr, &["did you mean `no_estimate`?"]);
}

#[test]
fn the_schema_completions_and_manual_describe_the_product() {
    let sandbox = Sandbox::new();

    let schema = sandbox.json(0, "schema");
    let test = &schema["properties"]["test"]["additionalProperties"];
    assert_eq!(
        test["properties"]["bounds"]["enum"],
        json!(["wald", "likelihood", "calibrated"])
    );
    assert_eq!(test["additionalProperties"], false);

    let completions = sandbox.expect(0, "completions bash");
    assert_shows(&completions.stdout, &["--deny-weakening"]);

    let manual = sandbox.expect(0, "man");
    assert_shows(&manual.stdout, &[".TH relplan 1", "RELPLAN VERIFY"]);

    let grammar: Json = serde_json::from_str(&read("editors/relplan.tmLanguage.json")).unwrap();
    assert_eq!(grammar["scopeName"], "source.relplan");
}

#[test]
fn a_folder_gets_its_worst_verdict_and_skips_standards() {
    let sandbox = Sandbox::new();

    sandbox.copy("vacuum-breaker", "a/");
    sandbox.write("Cargo.toml", "[package]\nname = \"x\"\n");
    let json = sandbox.json(0, "assess .");
    assert_eq!(json["plans"].as_object().unwrap().len(), 1);

    sandbox.copy("dry-transformer", "b/");
    assert_eq!(sandbox.json(3, "assess a b")["verdict"], "incomplete");

    sandbox.copy("xlpe-cable", "c/");
    assert_shows(
        &sandbox.expect(1, "assess . --format junit").stdout,
        &["<failure message=\"fail:", "<error message=\"incomplete:"],
    );

    sandbox.write("d.plan", "?");
    sandbox.expect(2, "assess .");
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = Sandbox::example("vacuum-breaker");

    sandbox.write("data.typ", sandbox.bytes("energization.csv"));
    let onto_results = "report breaker.plan --results energization=data.typ -o ./data.typ";
    assert_shows(
        &sandbox.expect(2, onto_results).stderr,
        &["one of the inputs"],
    );
    assert_eq!(sandbox.bytes("data.typ"), sandbox.bytes("energization.csv"));

    sandbox.expect(2, "report breaker.plan -o breaker.plan");

    sandbox.write("taken.toml", "mine");
    sandbox.expect(2, "convert breaker.plan -o taken.toml");
    assert_eq!(sandbox.text("taken.toml"), "mine");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let sandbox = Sandbox::example("vacuum-breaker");
    let is_coloured_with = |variables: &[&str]| {
        let mut command = sandbox.relplan("plan breaker.plan");
        command.env_remove("NO_COLOR");
        for variable in variables {
            command.env(variable, "1");
        }
        finished(&mut command).stdout.contains('\u{1b}')
    };

    assert!(!is_coloured_with(&[]));
    assert!(is_coloured_with(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured_with(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[cfg(target_os = "linux")]
mod output_that_cannot_be_written {
    use std::fs::File;
    use std::io;

    use crate::support::{BINARY, Sandbox, finished};

    #[test]
    fn a_closed_pipe_is_no_error_but_a_full_disk_is() {
        let sandbox = Sandbox::example("vacuum-breaker");

        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let to_closed_pipe = finished(sandbox.relplan("plan breaker.plan").stdout(writer));
        assert_eq!(to_closed_pipe.code, 0);

        let full = File::create("/dev/full").unwrap();
        let to_full_disk = finished(sandbox.relplan("plan breaker.plan").stdout(full));
        assert_eq!(to_full_disk.code, 2);
    }

    #[test]
    fn a_write_that_stops_half_way_leaves_the_old_file() {
        let sandbox = Sandbox::example("vacuum-breaker");
        sandbox.write("old.typ", "old");

        // A limit on file size stops the write as a full disk or an interrupt would.
        let script = format!("ulimit -f 8; exec '{BINARY}' report breaker.plan -o old.typ");
        let output = finished(sandbox.command("sh").args(["-c", &script]));

        assert_ne!(output.code, 0);
        assert_eq!(sandbox.text("old.typ"), "old");
    }
}

#[test]
fn watch_writes_again_when_an_input_changes() {
    let sandbox = Sandbox::example("vacuum-breaker");
    let mut child = sandbox
        .relplan("report breaker.plan -o a.typ --watch")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut verdicts = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map_while(Result::ok)
        .filter(|line| line.starts_with("wrote"));
    let first = verdicts.next();

    // Editors save by renaming a new file over the old one.
    let results = sandbox.text("energization.csv");
    sandbox.write("new.csv", results.replace("S2,120,survived", "S2,8,failed"));
    fs::rename(sandbox.path("new.csv"), sandbox.path("energization.csv")).unwrap();
    let second = verdicts.next();

    // The child is ended before any assertion, so that a failure leaves none behind.
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(first.unwrap(), "wrote a.typ (verdict: pass)");
    assert_eq!(second.unwrap(), "wrote a.typ (verdict: fail)");
}
