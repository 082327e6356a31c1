//! Plans in a real git repository.

use crate::support::{Json, Sandbox, assert_shows, codes, shell, shell_sandbox};

/// The breaker example on `main`, with a branch checked out; `None` without git or a Unix shell.
fn repository() -> Option<Sandbox> {
    let sandbox = shell_sandbox()?;
    sandbox.copy("vacuum-breaker", "plans/");
    let script = "git init -q -b main; git add .; git commit -qm Start; git checkout -qb change";
    assert_eq!(shell(&sandbox, script).code, 0);
    Some(sandbox)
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
