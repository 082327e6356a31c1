//! Plans in a real git repository, and the shipped CI files run against it.

use std::path::Path;

use crate::support::{Output, Sandbox, assert_shows, codes, finished, read};

/// Runs shell commands with the binary on the path.
fn shell(sandbox: &Sandbox, script: &str) -> Output {
    let folder = Path::new(env!("CARGO_BIN_EXE_relplan")).parent().unwrap();
    let mut command = sandbox.command("sh");
    command.env(
        "PATH",
        format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()),
    );
    command
        .env("BASE", "main")
        .env("CI_MERGE_REQUEST_DIFF_BASE_SHA", "main")
        .env("GITHUB_STEP_SUMMARY", "summary.md");
    finished(command.args(["-ec", script]))
}

/// The breaker example on `main`, with a branch checked out; `None` on a machine without git or a shell.
fn repository() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.copy("vacuum-breaker", "plans/");
    sandbox
        .command("sh")
        .args(["-c", "git --version"])
        .output()
        .ok()
        .filter(|output| output.status.success() && cfg!(unix))?;
    assert_eq!(
        shell(
            &sandbox,
            "git init -q -b main; git add .; git commit -qm Start; git checkout -qb change"
        )
        .code,
        0
    );
    Some(sandbox)
}

/// Each line of a CI file that runs relplan.
fn commands(file: &str) -> Vec<String> {
    let bare = |line: &str| {
        line.trim()
            .trim_start_matches("- ")
            .trim_start_matches("run: ")
            .to_owned()
    };
    read(file)
        .lines()
        .map(bare)
        .filter(|line| line.starts_with("relplan "))
        .collect()
}

#[test]
fn the_shipped_workflows_pass_a_sound_branch_and_stop_a_weakening() {
    for file in ["ci/github.yml", "ci/gitlab.yml"] {
        let Some(sandbox) = repository() else { return };
        for command in commands(file)
            .iter()
            .filter(|command| cfg!(feature = "typst") || !command.contains("report"))
        {
            let output = shell(&sandbox, command);
            assert_eq!(output.code, 0, "{command}\n{}", output.stderr);
        }
        assert_eq!(
            sandbox
                .path("certificates/breaker-certificate.pdf")
                .exists(),
            cfg!(feature = "typst")
        );
        assert_shows(
            &sandbox.text("verdicts.xml"),
            &["<testcase classname=\"plans/breaker.plan\" name=\"energization\"></testcase>"],
        );
        sandbox.edit("plans/standard.plan", "n = 14", "n = 16");
        shell(&sandbox, "git commit -qam Shorten");
        let gate = commands(file)
            .into_iter()
            .find(|command| command.contains("--deny-weakening"))
            .unwrap();
        assert_eq!(shell(&sandbox, &gate).code, 1);
        assert_shows(
            &sandbox.text("diff.md"),
            &[
                "`plans/breaker.plan`, affected by `plans/standard.plan`",
                "**weakened**",
                "119.5 d → 60.94 d",
            ],
        );
    }
}

#[test]
fn added_moved_and_deleted_plans_and_changed_results_are_listed() {
    let Some(sandbox) = repository() else { return };
    let listed = |arguments: &str| {
        let json = sandbox.json(0, &format!("diff --base main {arguments}"));
        let plans = json["plans"].as_array().unwrap().iter().map(|plan| {
            ["plan", "status", "effect"]
                .map(|key| plan[key].as_str().unwrap())
                .join(" ")
        });
        (plans.collect::<Vec<_>>(), json)
    };
    assert!(listed("").0.is_empty());
    sandbox.edit("plans/energization.csv", "S2,120,survived", "S2,88,failed");
    let (plans, json) = listed("plans");
    assert_eq!(plans, ["plans/breaker.plan affected neutral"]);
    let flip = json["changes"]
        .as_array()
        .unwrap()
        .iter()
        .find(|change| change["path"] == "verdict.energization")
        .unwrap();
    assert_eq!(
        (&flip["old"], &flip["new"]),
        (&"pass".into(), &"fail".into())
    );
    shell(
        &sandbox,
        "git checkout -q .; mv plans moved; relplan init new.plan",
    );
    assert_eq!(
        listed("").0,
        [
            "moved/breaker.plan moved neutral",
            "moved/standard.plan moved none",
            "new.plan added strengthened"
        ]
    );
    shell(&sandbox, "mv moved plans; rm plans/breaker.plan");
    assert_eq!(
        listed("plans/breaker.plan").0,
        ["plans/breaker.plan deleted weakened"]
    );
}

#[test]
fn no_trouble_with_git_lets_the_gate_pass() {
    assert_shows(
        &Sandbox::new()
            .expect(2, "diff --base main --deny-weakening")
            .stderr,
        &["git"],
    );
    let Some(sandbox) = repository() else { return };
    assert_shows(
        &sandbox
            .expect(2, "diff --base nowhere --deny-weakening")
            .stderr,
        &["unknown revision `nowhere`"],
    );
    sandbox.expect(2, "diff --base=--output=stolen --deny-weakening");
    assert_eq!(
        codes(&sandbox.json(2, "diff --base main missing.plan")),
        ["file"]
    );
    sandbox.edit("plans/standard.plan", "samples = 2", "samples = ");
    let shallow = shell(
        &sandbox,
        "git commit -qam Break; git clone -q --depth 1 \"file://$PWD\" .copy; cd .copy; relplan diff --base HEAD~1",
    );
    assert_eq!(shallow.code, 2);
    assert_shows(&shallow.stderr, &["shallow clone"]);
    sandbox.edit("plans/standard.plan", "samples = \n", "samples = 2\n");
    assert_shows(
        &sandbox
            .expect(2, "diff --base HEAD --deny-weakening")
            .stderr,
        &["the old side is invalid", "HEAD:plans/standard.plan"],
    );
}

#[test]
fn git_can_use_the_diff_driver() {
    let Some(sandbox) = repository() else { return };
    sandbox
        .write(".gitattributes", "*.plan diff=relplan\n")
        .edit("plans/standard.plan", "n = 14", "n = 16");
    let output = shell(
        &sandbox,
        "git config diff.relplan.command 'relplan diff-driver --'; git diff",
    );
    assert_shows(
        &output.stdout,
        &[
            "plans/standard.plan",
            "weakened test.energization.stress.voltage.model",
        ],
    );
}

#[test]
fn names_stay_text_in_xml_and_annotations() {
    let sandbox = Sandbox::new();
    sandbox.write("a&b,c.plan", "plan { title = \"T\"; \"<x>%0A::y\" = 1 }");
    assert_shows(
        &sandbox.expect(2, "check . --format junit").stdout,
        &["name=\"./a&#38;b,c.plan\"", "errors=\"1\"", "&#60;x&#62;"],
    );
    let annotation = sandbox.expect(2, "check . --format github").stdout;
    assert!(
        annotation.starts_with(
            "::error file=a&b%2Cc.plan,line=1,col=21,title=relplan%3A%3Aunknown_key::unknown key `<x>%250A::y`%0A"
        ),
        "{annotation}"
    );
}
