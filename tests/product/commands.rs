//! The smaller commands, and the care that all of them take with files.

use crate::support::{Sandbox, assert_shows, codes, finished, read};

#[test]
fn every_starter_passes_at_once_and_overwrites_nothing() {
    for kind in [
        "demonstration",
        "life",
        "strength",
        "endurance",
        "measurement",
        "degradation",
    ] {
        for (file, language) in [("a.plan", "en"), ("b.toml", "ko")] {
            let sandbox = Sandbox::new();
            sandbox.expect(0, &format!("init {file} --kind {kind} --lang {language}"));
            let json = sandbox.json(0, &format!("assess {file}"));
            assert_eq!(
                (&json["verdict"], codes(&json)),
                (&"pass".into(), vec![]),
                "{kind}"
            );
            sandbox.expect(0, "fmt --check .");
            sandbox
                .write(file, "mine")
                .expect(2, &format!("init {file}"));
            assert_eq!(sandbox.text(file), "mine");
        }
    }
}

#[test]
fn blank_sheets_read_back_as_incomplete_and_then_as_results() {
    let sandbox = Sandbox::example("vacuum-breaker");
    std::fs::remove_file(sandbox.path("energization.csv")).unwrap();
    assert_shows(
        &sandbox.expect(0, "sheets breaker.plan").stdout,
        &["wrote energization.csv", "kept vacuum.csv"],
    );
    assert_eq!(
        sandbox.text("energization.csv"),
        "\u{feff}sample,voltage (kV),time (d),status,exclude\nS1,18.48,,,\nS2,18.48,,,\n"
    );
    sandbox.expect(3, "assess breaker.plan");
    sandbox
        .write(
            "energization.csv",
            sandbox
                .text("energization.csv")
                .replace(",,,", ",119.5,survived,"),
        )
        .expect(0, "assess breaker.plan");
    sandbox
        .edit("standard.plan", "stress voltage", "stress -cmd")
        .expect(0, "sheets breaker.plan -o blank");
    assert_shows(
        &sandbox.text("blank/energization.csv"),
        &["sample,'-cmd (kV)"],
    );
}

#[test]
fn explain_derives_numbers_and_knows_every_code() {
    let sandbox = Sandbox::example("vacuum-breaker");
    let steps = sandbox
        .expect(0, "explain breaker.plan energization")
        .stdout;
    assert_shows(
        &steps,
        &[
            "AF = (18.48 kV / 13.2 kV)^(14) = 111.1",
            "= 36.36 y",
            "= 119.4 d",
        ],
    );
    assert_shows(
        &sandbox.expect(0, "explain relplan::no_estimate").stdout,
        &["no finite estimate"],
    );
    assert_shows(
        &sandbox.expect(2, "explain no_estimat").stderr,
        &["did you mean `no_estimate`?"],
    );
}

#[test]
fn the_schema_completions_and_manual_describe_the_product() {
    let sandbox = Sandbox::new();
    let test = &sandbox.json(0, "schema")["properties"]["test"]["additionalProperties"];
    assert_eq!(
        test["properties"]["bounds"]["enum"],
        serde_json::json!(["wald", "likelihood", "calibrated"])
    );
    assert_eq!(test["additionalProperties"], false);
    assert_shows(
        &sandbox.expect(0, "completions bash").stdout,
        &["--deny-weakening"],
    );
    assert_shows(
        &sandbox.expect(0, "man").stdout,
        &[".TH relplan 1", "RELPLAN VERIFY"],
    );
    let grammar: serde_json::Value =
        serde_json::from_str(&read("editors/relplan.tmLanguage.json")).unwrap();
    assert_eq!(grammar["scopeName"], "source.relplan");
}

#[test]
fn a_folder_gets_its_worst_verdict_and_skips_standards() {
    let sandbox = Sandbox::new();
    sandbox.copy("vacuum-breaker", "a/");
    sandbox.write("Cargo.toml", "[package]\nname = \"x\"\n");
    assert_eq!(
        sandbox.json(0, "assess .")["plans"]
            .as_object()
            .unwrap()
            .len(),
        1
    );
    sandbox.copy("dry-transformer", "b/");
    assert_eq!(sandbox.json(3, "assess a b")["verdict"], "incomplete");
    sandbox.copy("xlpe-cable", "c/");
    assert_shows(
        &sandbox.expect(1, "assess . --format junit").stdout,
        &["<failure message=\"fail:", "<error message=\"incomplete:"],
    );
    sandbox.write("d.plan", "?").expect(2, "assess .");
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = Sandbox::example("vacuum-breaker");
    sandbox.write("data.typ", sandbox.bytes("energization.csv"));
    assert_shows(
        &sandbox
            .expect(
                2,
                "report breaker.plan --results energization=data.typ -o ./data.typ",
            )
            .stderr,
        &["one of the inputs"],
    );
    assert_eq!(sandbox.bytes("data.typ"), sandbox.bytes("energization.csv"));
    sandbox.expect(2, "report breaker.plan -o breaker.plan");
    sandbox
        .write("taken.toml", "mine")
        .expect(2, "convert breaker.plan -o taken.toml");
    assert_eq!(sandbox.text("taken.toml"), "mine");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let sandbox = Sandbox::example("vacuum-breaker");
    let coloured = |settings: &[(&str, &str)]| {
        finished(
            sandbox
                .relplan("plan breaker.plan")
                .env_remove("NO_COLOR")
                .envs(settings.to_vec()),
        )
        .stdout
        .contains('\u{1b}')
    };
    assert!(
        !coloured(&[])
            && coloured(&[("CLICOLOR_FORCE", "1")])
            && !coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_pipe_is_no_error_but_a_full_disk_is() {
    let sandbox = Sandbox::example("vacuum-breaker");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        finished(sandbox.relplan("plan breaker.plan").stdout(writer)).code,
        0
    );
    assert_eq!(
        finished(
            sandbox
                .relplan("plan breaker.plan")
                .stdout(std::fs::File::create("/dev/full").unwrap())
        )
        .code,
        2
    );
    // A limit on file size stops the write half way, as a full disk or an interrupt would.
    sandbox.write("old.typ", "old");
    let script = format!(
        "ulimit -f 8; exec '{}' report breaker.plan -o old.typ",
        env!("CARGO_BIN_EXE_relplan")
    );
    assert_ne!(
        finished(sandbox.command("sh").args(["-c", &script])).code,
        0
    );
    assert_eq!(sandbox.text("old.typ"), "old");
}

#[test]
fn watch_writes_again_when_an_input_changes() {
    use std::io::BufRead;
    let sandbox = Sandbox::example("vacuum-breaker");
    let mut command = sandbox.relplan("report breaker.plan -o a.typ --watch");
    let mut child = command
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let mut verdicts = std::io::BufReader::new(child.stdout.take().unwrap())
        .lines()
        .map_while(Result::ok)
        .filter(|line| line.starts_with("wrote"));
    let first = verdicts.next();
    sandbox.write(
        "new.csv",
        sandbox
            .text("energization.csv")
            .replace("S2,120,survived", "S2,8,failed"),
    );
    std::fs::rename(sandbox.path("new.csv"), sandbox.path("energization.csv")).unwrap();
    let second = verdicts.next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(
        [first.unwrap(), second.unwrap()],
        ["wrote a.typ (verdict: pass)", "wrote a.typ (verdict: fail)"]
    );
}
