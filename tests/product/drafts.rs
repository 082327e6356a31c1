//! `relplan init --from`. All results here are invented.

use crate::support::{Sandbox, assert_shows, codes};

const LIVES: &str = "Celsius,Running hours,Verdict note\n\
    80,900,Failed\n80,1300,Failed\n80,1500,Censored\n120,210,Failed\n120,340,Failed\n";

fn with_results(csv: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", csv);
    sandbox
}

#[test]
fn the_kind_follows_what_the_columns_hold_and_no_draft_passes() {
    let files = [
        ("life", LIVES),
        ("life", "No.,40 V (h),60 V (h)\n1,90,12\n2,140,19\n"),
        (
            "demonstration",
            "sample,time (h),status\nA,500,OK\nB,500,OK\n",
        ),
        ("strength", "Burst (MPa)\n31.5\n33.2\n30.1\n"),
        ("measurement", "sample,Leak (mA)\nA,0.4\nB,0.6\n"),
        ("measurement", "sample,status\nA,pass\nB,pass\n"),
        (
            "degradation",
            "Rig,Days,Gap\nx,0,1.0\nx,9,1.4\ny,0,1.1\ny,9,1.6\n",
        ),
        ("degradation", "sample,0 h,50 h,90 h\nA,1,2,3\nB,1,3,4\n"),
    ];

    for (kind, csv) in files {
        let sandbox = with_results(csv);
        for (plan, language) in [("a.plan", "en"), ("a.toml", "ko")] {
            let json = sandbox.json(0, &format!("init {plan} --from r.csv --lang {language}"));
            assert_eq!(json["kind"], kind, "{csv}");
            assert!(json["reading"].is_object(), "{csv}{json}");
            sandbox.expect(0, &format!("fmt --check {plan}"));

            let assessed = sandbox.run(&format!("assess {plan}"));
            assert!(!assessed.stdout.contains("Verdict: pass"), "{csv}");
        }
    }
}

#[test]
fn a_draft_is_assessed_once_its_open_line_is_filled_in() {
    let sandbox = with_results(LIVES);
    let gaps = [
        ("a.plan", "# use = … °C", "use = 40 °C"),
        ("a.toml", "# use = \"… °C\"", "use = \"40 °C\""),
    ];

    for (plan, open, filled) in gaps {
        sandbox.expect(0, &format!("init {plan} --from r.csv"));
        let refused = sandbox.json(2, &format!("assess {plan}"));
        assert_eq!(codes(&refused), ["missing_key"]);

        sandbox.edit(plan, open, filled);
        let json = sandbox.json(0, &format!("assess {plan}"));
        assert_eq!(json["tests"]["life"]["tested"], 5);
        assert_eq!(json["tests"]["life"]["failures"], 4);
    }
}

#[test]
fn neither_a_unit_nor_the_meaning_of_a_flag_is_guessed() {
    let files = [
        ("missing_unit", "# unit = ", "time\n120\n340\n"),
        ("ambiguous_value", "# failed = ", "Hours,d\n120,1\n340,0\n"),
    ];

    for (code, line, csv) in files {
        let sandbox = with_results(csv);
        let json = sandbox.json(0, "init --from r.csv");
        assert!(json["reading"].is_null());
        assert_shows(&sandbox.text("test.plan"), &[line]);
        assert_eq!(codes(&sandbox.json(2, "assess test.plan"))[0], code);
    }
}

#[test]
fn the_results_are_named_from_the_plan_and_nothing_is_overwritten() {
    let sandbox = with_results(LIVES);
    sandbox.expect(0, "init plans/new/a.plan --from r.csv --kind endurance");
    let plan = sandbox.text("plans/new/a.plan");
    assert_shows(&plan, &["results = \"../../r.csv\"", "kind = endurance"]);

    sandbox.expect(2, "init plans/new/a.plan --from r.csv");
    assert_eq!(sandbox.text("plans/new/a.plan"), plan);

    sandbox.write("r.plan", LIVES);
    sandbox.expect(2, "init r.plan --from r.plan");
    assert_eq!(sandbox.text("r.plan"), LIVES);
}

#[test]
fn a_header_stays_text() {
    let csv = "\"a \"\"b\"\" \\ {} time (h)\",\"note\n}\ntarget = x\"\n120,k\n340,m\n";
    let sandbox = with_results(csv);

    for plan in ["a.plan", "a.toml"] {
        sandbox.expect(0, &format!("init {plan} --from r.csv"));
        let json = sandbox.json(0, &format!("assess {plan}"));
        assert_eq!(json["tests"]["life"]["failures"], 2);
    }
}

#[test]
fn a_file_without_results_gets_no_plan() {
    let sandbox = with_results("Dear colleague,\nthe results will follow.\n");
    sandbox.expect(2, "init --from r.csv");
    assert!(!sandbox.path("test.plan").exists());
}
