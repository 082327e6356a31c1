//! Plans in a real git repository, and the shipped CI files run against it.

use std::env;
use std::path::Path;

use crate::support::{BINARY, Json, Output, Sandbox, assert_shows, codes, finished, read};

/// Runs shell commands with the binary on the path, and with the variables that a CI service sets.
fn shell(sandbox: &Sandbox, script: &str) -> Output {
    let folder = Path::new(BINARY).parent().unwrap();
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());

    let mut command = sandbox.command("sh");
    command
        .env("PATH", path)
        .env("BASE", "main")
        .env("CI_MERGE_REQUEST_DIFF_BASE_SHA", "main")
        .env("GITHUB_STEP_SUMMARY", "summary.md");
    finished(command.args(["-ec", script]))
}

/// The breaker example on `main`, with a branch checked out; `None` without git or a Unix shell.
fn repository() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    let probe = sandbox.command("sh").args(["-c", "git --version"]).output();
    if !cfg!(unix) || !probe.ok()?.status.success() {
        return None;
    }

    sandbox.copy("vacuum-breaker", "plans/");
    let script = "git init -q -b main; git add .; git commit -qm Start; git checkout -qb change";
    assert_eq!(shell(&sandbox, script).code, 0);
    Some(sandbox)
}

/// Each line of a CI file that runs relplan.
fn commands(file: &str) -> Vec<String> {
    read(file)
        .lines()
        .map(|line| line.trim().trim_start_matches("- "))
        .map(|line| line.trim_start_matches("run: "))
        .filter(|line| line.starts_with("relplan "))
        .map(str::to_owned)
        .collect()
}

const WORKFLOWS: [&str; 2] = ["ci/github.yml", "ci/gitlab.yml"];

#[test]
fn the_shipped_workflows_pass_a_sound_branch() {
    for file in WORKFLOWS {
        let Some(sandbox) = repository() else { return };

        for command in commands(file) {
            if command.contains("report") && !cfg!(feature = "typst") {
                continue;
            }
            let output = shell(&sandbox, &command);
            assert_eq!(output.code, 0, "{command}\n{}", output.stderr);
        }

        let certificate = sandbox.path("certificates/breaker-certificate.pdf");
        assert_eq!(certificate.exists(), cfg!(feature = "typst"));
        assert_shows(
            &sandbox.text("verdicts.xml"),
            &["<testcase classname=\"plans/breaker.plan\" name=\"energization\"></testcase>"],
        );
    }
}

#[test]
fn the_shipped_workflows_stop_a_weakening() {
    for file in WORKFLOWS {
        let Some(sandbox) = repository() else { return };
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

/// Each plan of a diff as its path, its status and the effect on it.
fn listed(diff: &Json) -> Vec<String> {
    let mut lines = Vec::new();
    for plan in diff["plans"].as_array().unwrap() {
        let words = ["plan", "status", "effect"].map(|key| plan[key].as_str().unwrap());
        lines.push(words.join(" "));
    }
    lines
}

#[test]
fn changed_results_are_listed_with_the_verdict_that_they_flip() {
    let Some(sandbox) = repository() else { return };
    assert!(listed(&sandbox.json(0, "diff --base main")).is_empty());

    sandbox.edit("plans/energization.csv", "S2,120,survived", "S2,88,failed");
    let diff = sandbox.json(0, "diff --base main plans");
    assert_eq!(listed(&diff), ["plans/breaker.plan affected neutral"]);

    let changes = diff["changes"].as_array().unwrap();
    let flip = changes
        .iter()
        .find(|change| change["path"] == "verdict.energization")
        .unwrap();
    assert_eq!(flip["old"], "pass");
    assert_eq!(flip["new"], "fail");
}

#[test]
fn added_moved_and_deleted_plans_are_listed() {
    let Some(sandbox) = repository() else { return };

    shell(&sandbox, "mv plans moved; relplan init new.plan");
    assert_eq!(
        listed(&sandbox.json(0, "diff --base main")),
        [
            "moved/breaker.plan moved neutral",
            "moved/standard.plan moved none",
            "new.plan added strengthened"
        ]
    );

    shell(&sandbox, "mv moved plans; rm plans/breaker.plan");
    assert_eq!(
        listed(&sandbox.json(0, "diff --base main plans/breaker.plan")),
        ["plans/breaker.plan deleted weakened"]
    );
}

#[test]
fn no_trouble_with_git_lets_the_gate_pass() {
    let no_repository = Sandbox::new().expect(2, "diff --base main --deny-weakening");
    assert_shows(&no_repository.stderr, &["git"]);

    let Some(sandbox) = repository() else { return };
    let unknown = sandbox.expect(2, "diff --base nowhere --deny-weakening");
    assert_shows(&unknown.stderr, &["unknown revision `nowhere`"]);

    // A revision that looks like an option must not reach git as one.
    sandbox.expect(2, "diff --base=--output=stolen --deny-weakening");

    let missing = sandbox.json(2, "diff --base main missing.plan");
    assert_eq!(codes(&missing), ["file"]);

    sandbox.edit("plans/standard.plan", "samples = 2", "samples = ");
    let shallow = shell(
        &sandbox,
        "git commit -qam Break; git clone -q --depth 1 \"file://$PWD\" .copy
         cd .copy; relplan diff --base HEAD~1",
    );
    assert_eq!(shallow.code, 2);
    assert_shows(&shallow.stderr, &["shallow clone"]);

    // The work tree is mended, so only the commit is broken.
    sandbox.edit("plans/standard.plan", "samples = \n", "samples = 2\n");
    let broken = sandbox.expect(2, "diff --base HEAD --deny-weakening");
    assert_shows(
        &broken.stderr,
        &["the old side is invalid", "HEAD:plans/standard.plan"],
    );
}

#[test]
fn git_can_use_the_diff_driver() {
    let Some(sandbox) = repository() else { return };
    sandbox.write(".gitattributes", "*.plan diff=relplan\n");
    sandbox.edit("plans/standard.plan", "n = 14", "n = 16");

    let script = "git config diff.relplan.command 'relplan diff-driver --'; git diff";
    assert_shows(
        &shell(&sandbox, script).stdout,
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
    let expected = "::error file=a&b%2Cc.plan,line=1,col=21,title=relplan%3A%3Aunknown_key\
        ::unknown key `<x>%250A::y`%0A";
    assert!(annotation.starts_with(expected), "{annotation}");
}
