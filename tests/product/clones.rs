//! The gate in each kind of clone and checkout. Every remote is a folder of the sandbox.

use crate::support::{Output, Sandbox, assert_shows, expect_shell, shell_sandbox};

const TOOLS: &str = r#"
standard() {
  mkdir -p "$(dirname "$1")"
  echo "plan { title = \"Hinges\" }
        test swing { kind = endurance; required = $2 h; samples = 1 }" > "$1"
}
product() {
  mkdir -p doors
  echo "plan { title = \"Door\"; extends = \"$1\" }
        product { name = \"D\" }
        test swing { results = \"swing.csv\" }" > doors/door.plan
  printf 'sample,time (h),status,exclude\nH1,700,survived,\nH2,30,failed,\n' > doors/swing.csv
}
exclude() { sed -i.old 's/failed,/failed,rig/' doors/swing.csv; rm doors/*.old; }
commit() { git add -A; git commit -qm Change; }
start() { git init -q -b main "$1"; cd "$1"; }
gate() { relplan diff --deny-weakening --base "$@"; }
"#;

/// Runs a script in the repository `r`.
#[track_caller]
fn run(sandbox: &Sandbox, code: i32, script: &str) -> Output {
    expect_shell(sandbox, code, &format!("{TOOLS}\ncd r\n{script}"))
}

/// A repository with a standard of 600 h and a product that extends it.
fn doors() -> Option<Sandbox> {
    let sandbox = shell_sandbox()?;
    let script = "start r; standard rules/s.plan 600; product ../rules/s.plan; commit";
    expect_shell(&sandbox, 0, &format!("{TOOLS}{script}"));
    Some(sandbox)
}

#[test]
fn a_submodule_is_compared_at_its_commits_or_not_at_all() {
    let Some(sandbox) = doors() else { return };
    let add = "(start ../lib; standard s.plan 600; commit)
        git -c protocol.file.allow=always submodule -q add ../lib lib
        product ../lib/s.plan; commit; gate HEAD";
    run(&sandbox, 0, add);

    run(&sandbox, 1, "standard lib/s.plan 60; gate HEAD doors");
    run(&sandbox, 1, "(cd lib; commit); commit; gate HEAD~1 lib");
    let stored = run(
        &sandbox,
        1,
        "git submodule -q deinit lib; gate HEAD~1 doors",
    );
    assert_shows(&stored.stdout, &["600 h → 60 h"]);

    let absent = run(
        &sandbox,
        2,
        "git clone -q . ../c; cd ../c; gate HEAD~1 doors",
    );
    assert_shows(&absent.stderr, &["the submodule `lib` is not checked out"]);
    run(&sandbox, 0, "cd ../c; gate HEAD doors");
}

#[test]
fn a_link_that_leads_elsewhere_changes_what_is_behind_it() {
    let Some(sandbox) = doors() else { return };
    let link = "standard lax/s.plan 60; ln -s rules now; product ../now/s.plan; commit; gate HEAD";
    run(&sandbox, 0, link);

    run(&sandbox, 1, "ln -sfn lax now; gate HEAD doors");
    run(
        &sandbox,
        1,
        "git stash -q; rm -r doors; commit; ln -sfn lax now; gate HEAD now",
    );
}

#[test]
fn lfs_is_read_from_its_store_and_its_filter_never_runs() {
    let Some(sandbox) = doors() else { return };
    let pointer = "oid=$(shasum -a 256 < doors/swing.csv || sha256sum < doors/swing.csv)
        oid=${oid:0:64}; store=.git/lfs/objects/${oid:0:2}/${oid:2:2}
        mkdir -p $store; mv doors/swing.csv $store/$oid
        printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%s\\nsize 63\\n' $oid \
          > doors/swing.csv
        echo '*.csv filter=lfs' > .gitattributes; commit; cp $store/$oid doors/swing.csv
        git config filter.lfs.smudge 'touch ../downloaded'; gate HEAD";
    run(&sandbox, 0, pointer);
    run(&sandbox, 1, "exclude; gate HEAD");

    let missing = run(&sandbox, 2, "rm -r .git/lfs; gate HEAD");
    assert_shows(&missing.stderr, &["HEAD:doors/swing.csv", "git lfs fetch"]);
    assert!(!sandbox.path("downloaded").exists());
}

#[test]
fn old_results_pass_through_the_filter_of_their_own_revision() {
    let Some(sandbox) = doors() else { return };
    let filter = "git config filter.rot.clean 'tr a-z n-za-m'
        git config filter.rot.smudge 'tr a-z n-za-m'
        echo '*.csv filter=rot' > .gitattributes; git add --renormalize .; commit; gate HEAD";
    run(&sandbox, 0, filter);
    run(&sandbox, 1, "exclude; gate HEAD");

    let broken = run(&sandbox, 2, "git config filter.rot.smudge false; gate HEAD");
    assert_shows(&broken.stderr, &["filter"]);
}

#[test]
fn line_endings_are_no_change_of_results() {
    let Some(sandbox) = doors() else { return };
    let script = "git config core.autocrlf true; rm -r doors; git checkout -q .
        echo '# A remark' >> doors/door.plan; gate HEAD --format json";
    assert_shows(&run(&sandbox, 0, script).stdout, &["\"effect\": \"none\""]);
}

#[test]
fn what_a_sparse_checkout_leaves_out_is_not_deleted() {
    let Some(sandbox) = doors() else { return };
    run(&sandbox, 0, "git sparse-checkout set doors; gate HEAD");

    let script = "git sparse-checkout set rules; standard rules/s.plan 60; gate HEAD rules";
    assert_shows(&run(&sandbox, 1, script).stdout, &["doors/door.plan"]);
}

#[test]
fn a_partial_clone_fetches_nothing() {
    let Some(sandbox) = doors() else { return };
    let script = "exclude; commit; git config uploadpack.allowFilter true
        git clone -q --filter=blob:none \"file://$PWD\" ../c; cd ../c; gate HEAD";
    run(&sandbox, 0, script);

    let missing = run(&sandbox, 2, "cd ../c; gate HEAD~1");
    assert_shows(
        &missing.stderr,
        &["HEAD~1:doors/swing.csv", "partial clone"],
    );
    run(
        &sandbox,
        1,
        "cd ../c; git cat-file -s HEAD~1:doors/swing.csv; gate HEAD~1",
    );
}

#[test]
fn a_hook_in_a_second_work_tree_sees_the_whole_repository() {
    let Some(sandbox) = doors() else { return };
    let hook = "mkdir -p .git/hooks; cd .git/hooks
        printf '#!/bin/sh\\nrelplan diff --base HEAD doors --deny-weakening' > pre-commit
        chmod +x pre-commit; cd ../..; git worktree add -q ../w; cd ../w
        standard rules/s.plan 650; commit";
    run(&sandbox, 0, hook);

    let refused = run(&sandbox, 1, "cd ../w; standard rules/s.plan 60; commit");
    assert_shows(&refused.stderr, &["650 h → 60 h"]);
}

#[test]
fn a_repository_of_another_user_is_called_so() {
    let Some(sandbox) = doors() else { return };
    let script = "GIT_CONFIG_NOSYSTEM=1 GIT_TEST_ASSUME_DIFFERENT_OWNER=1 gate HEAD";
    assert_shows(&run(&sandbox, 2, script).stderr, &["safe.directory"]);
}

#[test]
fn the_diff_driver_follows_a_rename() {
    let Some(sandbox) = doors() else { return };
    let script = "echo '*.plan diff=relplan' > .gitattributes
        git config diff.relplan.command 'relplan diff-driver --'
        git mv rules/s.plan rules/t.plan; standard rules/t.plan 60; git diff -M10 HEAD";
    assert_shows(
        &run(&sandbox, 0, script).stdout,
        &["rules/t.plan", "600 h → 60 h"],
    );
}

#[test]
fn decomposed_hangul_names_the_same_file() {
    let Some(sandbox) = doors() else { return };
    let on_disk = "\u{1106}\u{116e}\u{11ab}/s.plan";
    let script = format!("standard {on_disk} 600; product ../문/s.plan; commit; relplan check .");
    run(&sandbox, 0, &script);
    run(
        &sandbox,
        1,
        &format!("standard {on_disk} 60; gate HEAD doors"),
    );
}

#[test]
fn toml_plans_are_told_from_other_toml_by_parsing() {
    let sandbox = Sandbox::new();
    sandbox.write("relay.toml", "'plan'\t=  { title = \"Relay\" }\n");
    sandbox.write("broken.toml", "[ plan ]\ntitle =\n");
    sandbox.write("prices.toml", "[plan]\nname='gold'\n");
    sandbox.write("tool.toml", "[tool]\nplan.x=1\nnote='''\n[plan]\n'''\n");

    for paths in [
        ".",
        "--only-plans ./broken.toml ./prices.toml ./relay.toml ./tool.toml",
    ] {
        let checked = sandbox.json(2, &format!("check {paths}"));
        let plans: Vec<_> = checked["plans"].as_object().unwrap().keys().collect();
        assert_eq!(plans, ["./broken.toml", "./relay.toml"]);
    }
    sandbox.expect(0, "fmt --check --only-plans prices.toml tool.toml");
}
