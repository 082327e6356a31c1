//! `--typst`, with a script that stands in for the Typst CLI.
#![cfg(unix)]

use std::fs;

use crate::support::{Output, Sandbox, assert_shows, finished, root};

/// The breaker example, and the PDF that the stand-in hands back.
fn breaker() -> Sandbox {
    let sandbox = Sandbox::example("vacuum-breaker");
    let known = root().join("tests/fixtures/format-1-certificate.pdf");
    sandbox.write("known.pdf", fs::read(known).unwrap());
    sandbox
}

fn with_stand_in(sandbox: &Sandbox, arguments: &str) -> Output {
    let stand_in = root().join("tests/fixtures/typst-stand-in");
    finished(sandbox.relplan(arguments).arg("--typst").arg(stand_in))
}

#[test]
fn the_cli_s_pdf_becomes_the_document() {
    let sandbox = breaker();

    let output = with_stand_in(&sandbox, "report breaker.plan -o out.pdf");

    assert_eq!(output.code, 0, "{}", output.stderr);
    assert_shows(&output.stdout, &["wrote out.pdf (verdict: pass)"]);
    assert!(sandbox.bytes("out.pdf") == sandbox.bytes("known.pdf"));
}

#[test]
fn the_cli_is_asked_for_pdf_a_and_kept_to_the_job_s_folder() {
    let sandbox = breaker();
    sandbox.write("fonts/none.txt", "");

    with_stand_in(&sandbox, "report breaker.plan --font-path fonts");

    // The job's folder has a new name each time.
    let arguments = sandbox.text("arguments.txt");
    let pdf = arguments.lines().last().unwrap();
    let job = pdf.strip_suffix("/main.pdf").unwrap();
    assert_eq!(
        arguments.replace(job, "JOB").replace('\n', " ").trim_end(),
        "compile --pdf-standard a-3b --no-pdf-tags --diagnostic-format short \
         --ignore-system-fonts --root JOB --package-path JOB --package-cache-path JOB \
         --font-path JOB --font-path fonts JOB/main.typ JOB/main.pdf"
    );
    assert!(!fs::exists(job).unwrap(), "the folder is removed");
}

#[test]
fn the_cli_gets_the_source_the_font_and_every_attachment() {
    let sandbox = breaker();

    with_stand_in(&sandbox, "report breaker.plan");

    assert_shows(
        &sandbox.text("job/main.typ"),
        &["119.5 d", "#pdf.attach(\"standard.plan\""],
    );

    sandbox.expect(0, "fonts fonts");
    assert!(sandbox.bytes("job/NotoSansKR.ttf") == sandbox.bytes("fonts/NotoSansKR.ttf"));

    let files: Vec<_> = fs::read_dir(sandbox.path("job"))
        .unwrap()
        .map(|entry| fs::read(entry.unwrap().path()).unwrap())
        .collect();
    for input in ["breaker.plan", "standard.plan", "energization.csv"] {
        assert!(files.contains(&sandbox.bytes(input)), "{input}");
    }
}

#[test]
fn verify_sets_the_pages_with_the_cli_too() {
    let sandbox = breaker();

    let output = with_stand_in(&sandbox, "verify known.pdf");

    assert_eq!(output.code, 0, "{}{}", output.stdout, output.stderr);
    assert_shows(&sandbox.text("job/main.typ"), &["B10 ≥ 20.09 y"]);
}

#[test]
fn output_that_is_no_pdf_is_refused() {
    let sandbox = breaker();
    sandbox.write("known.pdf", "hello");

    let output = with_stand_in(&sandbox, "report breaker.plan -o out.pdf");

    assert_eq!(output.code, 2);
    assert_shows(&output.stderr, &["the Typst CLI wrote no PDF"]);
    assert!(!sandbox.path("out.pdf").exists());
}
