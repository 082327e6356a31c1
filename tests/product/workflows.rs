//! The shell steps of the action and of the shipped workflows, with mocks for what is remote.

use crate::support::{Sandbox, assert_shows, expect_shell, read, root, shell_sandbox};

/// What a runner sets.
const RUNNER: &str = r#"
export RUNNER_TEMP="$PWD/.temp" RUNNER_OS=Linux RUNNER_ARCH=X64 GITHUB_SERVER_URL=server
export GITHUB_PATH="$PWD/.path" GITHUB_OUTPUT="$PWD/.output" GITHUB_STEP_SUMMARY="$PWD/.summary"
export GITHUB_REPOSITORY=o/r NUMBER=7 GATE=failure REPOSITORY=o/r TAG=v1 SANDBOX="$PWD"
mkdir -p .temp
"#;

/// The script of a named step.
fn step(file: &str, name: &str) -> String {
    let text = read(file);
    let (_, rest) = text.split_once(&format!("- name: {name}\n")).unwrap();
    let (before, body) = rest.split_once("run: |\n").unwrap();
    let indent = format!("{}  ", before.rsplit('\n').next().unwrap());

    let lines = body
        .lines()
        .take_while(|line| line.is_empty() || line.starts_with(&indent));
    format!("{RUNNER}{}", lines.collect::<Vec<_>>().join("\n"))
}

fn github(name: &str) -> String {
    step("ci/github.yml", name)
}

/// The script of one of GitLab's jobs.
fn gitlab(job: &str) -> String {
    let text = read("ci/gitlab.yml");
    let (_, rest) = text.split_once(&format!("\n{job}:\n")).unwrap();
    let (_, body) = rest.split_once("  script:\n").unwrap();

    let lines = body.lines().take_while(|line| line.starts_with("    "));
    let commands: Vec<_> = lines
        .filter_map(|line| line.strip_prefix("    - "))
        .collect();
    format!(
        "CI_MERGE_REQUEST_EVENT_TYPE=merged_result\n{}",
        commands.join("\n")
    )
}

fn mock(sandbox: &Sandbox, program: &str, script: &str) {
    sandbox.write(
        &format!(".mocks/{program}"),
        format!("#!/bin/bash\n{script}\n"),
    );
    expect_shell(sandbox, 0, "chmod +x .mocks/*");
}

/// The breaker example after a merge. `on_base` and `on_branch` are edits of its standard.
fn merged(on_base: &str, on_branch: &str) -> Option<Sandbox> {
    let sandbox = shell_sandbox()?;
    sandbox.copy("vacuum-breaker", "plans/");
    let script = format!(
        "edit() {{ sed \"$1\" plans/standard.plan > .new; mv .new plans/standard.plan
                   git commit -qa --allow-empty -m \"$2\"; }}
         git init -q -b main; git add .; git commit -qm Start; git checkout -qb change
         edit '{on_branch}' Branch; git checkout -q main
         edit '{on_base}' Base; git merge -q --no-ff -m Merge change"
    );
    expect_shell(&sandbox, 0, &script);
    Some(sandbox)
}

const WEAKEN: &str = "s/n = 14/n = 16/";

#[test]
fn a_branch_is_not_blamed_for_what_its_base_did() {
    let Some(sandbox) = merged(WEAKEN, "") else {
        return;
    };
    for script in [
        github("Check"),
        github("Refuse a weakening"),
        gitlab("check"),
        gitlab("diff"),
    ] {
        expect_shell(&sandbox, 0, &script);
    }
}

#[test]
fn the_shipped_workflows_stop_a_weakening() {
    let Some(sandbox) = merged("", WEAKEN) else {
        return;
    };
    expect_shell(&sandbox, 1, &github("Refuse a weakening"));
    expect_shell(&sandbox, 1, &gitlab("diff"));

    for file in [".temp/diff.md", "diff.md"] {
        let affected = "`plans/breaker.plan`, affected by `plans/standard.plan`";
        assert_shows(
            &sandbox.text(file),
            &[affected, "**weakened**", "119.5 d → 60.94 d"],
        );
    }

    // The first parent of any other commit would leave out the rest of the branch.
    expect_shell(&sandbox, 0, "git checkout -q change");
    expect_shell(&sandbox, 2, &github("Refuse a weakening"));
}

#[test]
fn a_plan_that_judges_nothing_fails_in_junit_and_holds_no_certificate_back() {
    for script in [github("Issue certificates"), gitlab("certificates")] {
        let Some(sandbox) = merged("", "") else {
            return;
        };
        sandbox.write(
            "plans/a.plan",
            "plan { title = \"Empty\" }\nproduct { name = \"E\" }",
        );

        if cfg!(feature = "typst") {
            expect_shell(&sandbox, 3, &script);
            assert!(
                sandbox
                    .path("certificates/breaker-certificate.pdf")
                    .exists()
            );
        } else {
            expect_shell(
                &sandbox,
                3,
                &script.replace("report plans", "report plans/a.plan"),
            );
        }
        assert_shows(
            &sandbox.text("verdicts.xml"),
            &["failures=\"1\"", "it judges nothing</failure>"],
        );
    }
}

#[test]
fn only_the_workflows_own_comment_is_edited_and_it_fits() {
    let Some(sandbox) = shell_sandbox() else {
        return;
    };
    if sandbox.command("jq").arg("--version").output().is_err() {
        return;
    }
    let gh = r#"if [ "$2" = --paginate ]; then jq "$5" "$SANDBOX/comments.json"
        else echo "$4 $5" > "$SANDBOX/sent"; fi"#;
    mock(&sandbox, "gh", gh);
    sandbox.write(".temp/diff.md", "시험 → 약화\n".repeat(9000));

    let others = r#"{"id": 1, "user": {"login": "github-actions[bot]"}, "body": "Coverage"},
        {"id": 2, "user": {"login": "other"}, "body": "<!-- relplan diff -->"}"#;
    sandbox.write("comments.json", format!("[{others}]"));
    expect_shell(&sandbox, 0, &github("Show the diff"));
    assert_eq!(sandbox.text("sent"), "POST repos/o/r/issues/7/comments\n");

    let comment = sandbox.text(".temp/comment.md");
    assert!(comment.len() < 65_536);
    assert_shows(&comment, &["Cut short", "failure"]);

    let own =
        serde_json::json!({"id": 3, "user": {"login": "github-actions[bot]"}, "body": comment});
    sandbox.write("comments.json", format!("[{others}, {own}]"));
    expect_shell(&sandbox, 0, &github("Show the diff"));
    assert_eq!(sandbox.text("sent"), "PATCH repos/o/r/issues/comments/3\n");

    // The token of a fork's pull request may not write.
    mock(&sandbox, "gh", "exit 1");
    let refused = expect_shell(&sandbox, 0, &github("Show the diff"));
    assert_shows(&refused.stdout, &["::notice::"]);
}

#[test]
fn the_action_installs_only_what_matches_its_checksum_and_else_builds() {
    let Some(sandbox) = shell_sandbox() else {
        return;
    };
    mock(&sandbox, "curl", r#"cp "$SANDBOX/release/${6##*/}" "$5""#);
    mock(&sandbox, "cargo", r#"echo "$@" > "$SANDBOX/built""#);
    let source = format!("GITHUB_ACTION_PATH='{}'\n", root().display());
    let download = format!("{source}{}", step("action.yml", "Download the release"));

    // With no release it builds, unless a digest is pinned.
    expect_shell(&sandbox, 1, &format!("PINNED=abc\n{download}"));
    expect_shell(&sandbox, 0, &download);
    assert!(
        sandbox
            .text(".output")
            .starts_with("key=relplan-Linux-X64-")
    );
    expect_shell(
        &sandbox,
        0,
        &format!("{source}{}", step("action.yml", "Build")),
    );
    assert_shows(&sandbox.text("built"), &["install --locked"]);

    let publish = "rm .output; mkdir release; cd release; name=relplan-v1-x86_64-unknown-linux-gnu
        mkdir $name; printf '#!/bin/sh\\n' > $name/relplan; chmod +x $name/relplan
        tar czf $name.tar.gz $name; (sha256sum *.gz || shasum -a 256 *.gz) > SHA256SUMS";
    expect_shell(&sandbox, 0, publish);
    expect_shell(&sandbox, 1, &format!("PINNED=abc\n{download}"));
    assert!(!sandbox.path(".temp/relplan/bin/relplan").exists());

    expect_shell(&sandbox, 0, &download);
    assert!(sandbox.path(".temp/relplan/bin/relplan").exists());
    assert!(!sandbox.path(".output").exists());

    expect_shell(
        &sandbox,
        0,
        "for file in release/*.gz; do echo >> $file; done",
    );
    let damaged = expect_shell(&sandbox, 1, &download);
    assert_shows(&damaged.stdout, &["does not match its checksum"]);
}
