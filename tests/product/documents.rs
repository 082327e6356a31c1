//! The four documents, in both languages.
#![cfg(feature = "typst")]

use crate::support::{BREAKER, HEAD, Sandbox, assert_shows, codes, finished, plan_of, root};

fn text(sandbox: &Sandbox, code: i32, arguments: &str) -> String {
    sandbox.expect(code, &format!("report {arguments} -o out.pdf"));
    sandbox.pages("out.pdf").join("\n")
}

#[test]
fn all_eight_documents_say_what_they_must_and_verify() {
    let sandbox = Sandbox::example("vacuum-breaker");
    for (document, language, phrases) in [
        (
            "report",
            "en",
            &[
                "Contents",
                "36.36 y",
                "111.1",
                "119.5 d",
                "Failure mode analysis",
                "Table 1 —",
                "Figure 1 —",
                "Annex B",
                "invented",
            ][..],
        ),
        (
            "report",
            "ko",
            &[
                "목차",
                "36.36년",
                "가속계수",
                "고장모드 분석",
                "표 1 —",
                "그림 1 —",
                "부속서 A",
                "— 끝 —",
            ],
        ),
        (
            "certificate",
            "en",
            &[
                "Reliability certificate",
                "PASS",
                "B10 ≥ 20.09 y",
                "page 1 of 1",
                "only the items tested",
            ],
        ),
        (
            "certificate",
            "ko",
            &["신뢰성 인증서", "합격", "기술책임자", "총 1쪽 중 1쪽"],
        ),
        (
            "protocol",
            "en",
            &[
                "Test protocol",
                "119.5 d",
                "Sample Voltage (kV) Time (d) Status Exclude",
            ],
        ),
        ("protocol", "ko", &["시험계획서", "기록지", "시험시간 (일)"]),
        (
            "standard",
            "en",
            &[
                "shall complete 119.5 d",
                "Explanatory note",
                "IEC 62271-100",
                "drawn at random",
            ],
        ),
        ("standard", "ko", &["하여야 한다", "해설", "인용표준"]),
    ] {
        let text = text(
            &sandbox,
            0,
            &format!("breaker.plan --document {document} --lang {language}"),
        );
        assert_shows(&text, phrases);
        assert_eq!(text.contains("VCB-24"), document != "standard");
        sandbox.expect(0, "verify out.pdf");
    }
}

#[test]
fn the_examples_reports_state_their_findings() {
    for (example, plan, code, phrases) in [
        (
            "magnetic-switch",
            "switch.plan",
            0,
            &[
                "1.381",
                "9.203",
                "9.41 million cycles",
                "2.63 million cycles",
                "stated in the plan",
            ][..],
        ),
        (
            "dry-transformer",
            "transformer.toml",
            3,
            &[
                "INCOMPLETE",
                "data with no failure give no estimate",
                "assumed, not observed",
            ],
        ),
        (
            "porcelain-insulator",
            "insulator.plan",
            1,
            &[
                "FAIL",
                "2,140 kgf (2002-5) lies far from the others",
                "0.4217 y",
            ],
        ),
        ("xlpe-cable", "cable.plan", 1, &["19.34", "7.772"]),
    ] {
        assert_shows(&text(&Sandbox::example(example), code, plan), phrases);
    }
}

#[test]
fn a_korean_plan_of_any_kind_gives_no_stray_english() {
    let allowed = [
        "relplan",
        "verify",
        "FILE",
        "SHA",
        "PDF",
        "pdf",
        "plan",
        "csv",
        "UTF",
        "AIC",
        "sample",
        "time",
        "status",
        "value",
        "temperature",
        "cycles",
    ];
    for kind in [
        "demonstration",
        "life",
        "strength",
        "endurance",
        "measurement",
        "degradation",
    ] {
        let sandbox = Sandbox::new();
        sandbox.expect(0, &format!("init a.plan --kind {kind} --lang ko"));
        let text = ["report", "protocol", "standard"]
            .map(|document| text(&sandbox, 0, &format!("a.plan --document {document}")))
            .join(" ");
        let is_english = |word: &&str| {
            word.len() > 3
                && !allowed.contains(word)
                && !word.chars().all(|c| c.is_ascii_hexdigit())
        };
        assert_eq!(
            text.split(|c: char| !c.is_ascii_alphabetic())
                .find(is_english),
            None,
            "{kind}"
        );
    }
}

#[test]
fn there_is_no_certificate_without_a_pass() {
    let sandbox = Sandbox::new();
    for (code, plan, results) in [
        (1, plan_of(BREAKER), "9,failed"),
        (3, plan_of(BREAKER), "9,survived"),
        (3, HEAD.to_owned(), ""),
    ] {
        sandbox
            .write("a.plan", plan)
            .write("r.csv", format!("time (d),status\n{results}\n"));
        assert!(
            codes(&sandbox.json(code, "report a.plan --document certificate"))
                .contains(&"no_certificate")
        );
        assert!(!sandbox.path("a-certificate.pdf").exists());
    }
    assert!(!text(&sandbox, 0, "a.plan").contains("certificate"));
}

#[test]
fn deviations_and_exclusions_reach_the_certificate() {
    let sandbox = Sandbox::example("vacuum-breaker");
    sandbox.edit(
        "breaker.plan",
        "test energization {",
        "test energization { confidence = 80 %; deviation = \"A prototype\";",
    );
    sandbox.write(
        "energization.csv",
        "sample,time (d),status,exclude\nS1,120,s,\nS2,120,s,\nS3,2,f,Dropped by the crane\n",
    );
    assert_shows(
        &text(&sandbox, 0, "breaker.plan --document certificate"),
        &[
            "90 % → 80 %",
            "A prototype",
            "Dropped by the crane",
            "far beyond",
        ],
    );
    for document in ["protocol", "standard"] {
        assert_shows(
            &text(&sandbox, 0, &format!("breaker.plan --document {document}")),
            &["A prototype"],
        );
    }
}

#[test]
fn a_figure_never_rounds_across_its_limit() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.plan", plan_of(BREAKER))
        .write("r.csv", "time (d),status,count\n119.418,survived,2\n");
    assert_shows(
        &text(&sandbox, 3, "a.plan"),
        &["B10 ≥ 19.996 y", "DRAFT", "2027-01-15"],
    );
}

#[test]
fn the_same_inputs_give_the_same_bytes_anywhere() {
    let (first, second) = (Sandbox::example("vacuum-breaker"), Sandbox::new());
    second.copy("vacuum-breaker", "else/where/");
    let run = |sandbox: &Sandbox, folder: &str| {
        let mut command = sandbox.relplan("report --lang ko -o out.pdf --results");
        command
            .arg(format!(
                "vacuum={}",
                sandbox.path(&format!("{folder}vacuum.csv")).display()
            ))
            .arg(sandbox.path(&format!("{folder}breaker.plan")));
        assert_eq!(
            finished(command.env(
                "TZ",
                if folder.is_empty() {
                    "UTC"
                } else {
                    "Asia/Seoul"
                }
            ))
            .code,
            0
        );
        sandbox.bytes("out.pdf")
    };
    let pdf = run(&first, "");
    assert!(pdf == run(&second, "else/where/"));
    assert_shows(
        &String::from_utf8_lossy(&pdf),
        &[
            "<pdfaid:part>3</pdfaid:part>",
            "<pdfaid:conformance>B</pdfaid:conformance>",
        ],
    );
}

#[test]
fn text_stays_text() {
    let tricky = r#"#panic() {{ 7*7 }} $x$ @label \ "q" *b* {name} // c"#;
    let quoted = format!("\"{}\"", tricky.replace('\\', "\\\\").replace('"', "\\\""));
    let plan = format!(
        "plan {{ title = {quoted} }}\nproduct {{ name = {quoted} }}\nmode m {quoted} {{}}\nclause c {{ text = {quoted} }}
         test t {quoted} {{ {}; results = \"r.csv\" }}",
        BREAKER.replace("stress voltage", &format!("stress voltage {quoted}"))
    );
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", plan).write(
        "r.csv",
        "sample,time (d),status\n#panic(),120,s\n{{7*7}},120,s\n",
    );
    let text = text(&sandbox, 0, "a.plan");
    assert!(
        text.split_whitespace()
            .collect::<String>()
            .matches(&tricky.replace(' ', ""))
            .count()
            > 10,
        "{text}"
    );
    assert_shows(&text, &["#panic() 1.4", "{{7*7}} 1.4"]);
    sandbox.edit("a.plan", "#panic()", "\u{10fffd}");
    assert_shows(
        &sandbox.expect(2, "report a.plan").stderr,
        &["U+10FFFD", "--font-path"],
    );
}

#[test]
fn long_names_a_large_matrix_and_many_rows_lay_out() {
    let (sandbox, long) = (Sandbox::new(), "Unbreakable".repeat(12));
    let each =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let matrix = format!(
        "| mode |{}\n{}",
        each(15, &|at| format!(" stress number {at} |")),
        each(30, &|at| format!("| m{at} |{}\n", " ◎ |".repeat(15)))
    );
    let modes = each(30, &|at| {
        format!("mode m{at} \"Mode {at} with a rather long descriptive name\" {{}}\n")
    });
    sandbox.write(
        "a.plan",
        format!(
            "{}{modes}matrix stresses {{\n{matrix}}}",
            plan_of(&format!(
                "kind = measurement; title = \"{long}\"; lower_limit = 1 V"
            ))
        ),
    );
    sandbox.write(
        "r.csv",
        format!(
            "sample,value (V)\n{}",
            each(500, &|at| format!("N{at},{}\n", 5 + at % 3))
        ),
    );
    let text = text(&sandbox, 0, "a.plan");
    assert_shows(&text, &["N499", "stress number 14", &long]);
    assert!(
        text.matches("Value (V)").count() > 8,
        "the table's header is repeated on each page"
    );
}

#[test]
fn a_laboratory_can_change_the_look_but_read_nothing_outside() {
    let sandbox = Sandbox::new();
    sandbox.copy("vacuum-breaker", "p/");
    sandbox.write("secret.svg", "<svg/>").write(
        "p/logo.svg",
        "<svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'><circle r='9'/></svg>",
    );
    sandbox.edit(
        "p/breaker.plan",
        "report {",
        "report { logo = \"logo.svg\"; templates = \"look\";",
    );
    sandbox.write(
        "p/look/en.toml",
        "[document]\ncertificate = \"Certificate of endurance\"\n",
    );
    let certificate = "p/breaker.plan --document certificate --root p";
    assert_shows(
        &text(&sandbox, 0, certificate),
        &["Certificate of endurance"],
    );
    assert_shows(
        &sandbox.expect(0, "verify out.pdf").stdout,
        &["own templates"],
    );
    for (template, code) in [
        ("#read(\"../secret.svg\")", "template"),
        ("#read(\"/etc/hostname\")", "template"),
        ("{% include \"../../secret.svg\" %}", "template"),
        ("#import \"@preview/x:1.0.0\"", "template"),
        (
            "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
            "limit",
        ),
    ] {
        sandbox.write("p/look/certificate.typ.j2", template);
        assert_eq!(
            codes(&sandbox.json(2, &format!("report {certificate}"))).last(),
            Some(&code),
            "{template}"
        );
    }
    std::fs::remove_dir_all(sandbox.path("p/look")).unwrap();
    sandbox.expect(0, "templates p/look");
    sandbox.expect(0, &format!("report {certificate}"));
    sandbox.edit("p/breaker.plan", "logo.svg", "../secret.svg");
    assert_shows(
        &sandbox.expect(2, &format!("report {certificate}")).stderr,
        &["outside the plan's project"],
    );
}

#[test]
fn typst_source_stands_alone_and_a_missing_cli_is_explained() {
    let sandbox = Sandbox::example("vacuum-breaker");
    sandbox.expect(0, "report breaker.plan -o a.typ");
    assert_shows(
        &sandbox.text("a.typ"),
        &["#pdf.attach(\"standard.plan\"", "S1,120,survived"],
    );
    assert_shows(
        &sandbox
            .expect(2, "report breaker.plan --typst ./none")
            .stderr,
        &["cannot run `./none`"],
    );
}

/// `UPDATE_REPORTS=1 cargo test` writes them again.
#[test]
fn the_sample_documents_are_current() {
    for (example, code, arguments, sample) in [
        ("magnetic-switch", 0, "switch.plan", "switch-report.pdf"),
        (
            "magnetic-switch",
            0,
            "switch-ko.plan",
            "switch-report-ko.pdf",
        ),
        (
            "vacuum-breaker",
            0,
            "breaker.plan --document certificate",
            "breaker-certificate.pdf",
        ),
        (
            "sensor-module",
            0,
            "sensor.plan --document protocol",
            "sensor-protocol.pdf",
        ),
    ] {
        let (sandbox, sample) = (
            Sandbox::example(example),
            root().join("reports").join(sample),
        );
        let fresh = text(&sandbox, code, arguments);
        if std::env::var_os("UPDATE_REPORTS").is_some() {
            std::fs::write(&sample, sandbox.bytes("out.pdf")).unwrap();
        }
        // The text is compared, since compression may differ with the processor.
        assert!(
            sandbox
                .write("sample.pdf", std::fs::read(&sample).unwrap())
                .pages("sample.pdf")
                .join("\n")
                == fresh,
            "{} is stale",
            sample.display()
        );
        sandbox.expect(0, "verify sample.pdf");
    }
}
