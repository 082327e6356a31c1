//! Invented files, and the lives that a person reads in them.

use crate::diagnostic::Diagnostics;
use crate::kinds::testing::compile;
use crate::results::{Request, read};

/// Each life in hours, with `+` for a survivor, and then the code of each diagnostic.
fn lives(keys: &str, text: &str) -> String {
    let mut out = Diagnostics::default();
    let keys = format!("kind = life\nsamples = 4\ncolumns {{ unit = h }}\n{keys}");
    let compiled = compile(&keys, &mut out).unwrap_or_else(|| panic!("{:#?}", out.all));
    let (test, procedure) = compiled.tests().next().unwrap();
    let request = Request {
        layout: &procedure.layout(),
        test: &test.node,
        units: compiled.plan.units,
    };

    let mut out = Diagnostics::default();
    let mut words = Vec::new();
    if let Some(evidence) = read("r.txt", text.as_bytes(), request, &mut out) {
        for sample in evidence.samples() {
            let mark = if sample.failed() { "" } else { "+" };
            words.push(format!("{}{mark}", sample.run().end / 3600.0));
        }
    }
    words.extend(out.all.iter().map(|found| found.code.name().to_owned()));
    words.join(" ")
}

#[track_caller]
fn assert_all_read(texts: &[&str], expected: &str) {
    let found: Vec<_> = texts.iter().map(|text| (text, lives("", text))).collect();
    let wrong: Vec<_> = found
        .iter()
        .filter(|(_, lives)| lives != expected)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn spaces_separate_cells() {
    let texts = [
        "time status\n50 failed\n70 survived\n",
        "  sample  time (h)  status\n  ------  ----  ---\n  A  50  failed\n  B  70 survived\n",
        "# Time, status\nBench 12\nsample time (h) status\nA 50 failed\n#later\nB 70 survived\n",
        "# time status\n50 failed\n70 survived\n",
        "Time Failure Mode Status\n50 wear failed\n70 none survived\n",
        "Time  Failure Mode  Status\n50    open coil     failed\n70    none          survived\n",
        "sample \"time (h)\" status\n\"A 1\" 50 failed\n\"A 2\" 70 survived\n",
        "\"time\" \"status\"\n\"1\" 50 \"failed\"\n\"7\" 70 \"survived\"\n",
        "time status\n1 50 failed\n2 70 survived\n",
        "time status\n50 F\n70 S\n",
    ];
    assert_all_read(&texts, "50 70+");
    assert_all_read(&["\"time\"\n\"1\" 200\n\"2\" 500\n"], "200 500");
}

#[test]
fn tabs_line_up_cells_or_stand_for_empty_ones() {
    let texts = [
        "\tsample\t\ttime\tstatus\n\tA\t\t50\tfailed\n\tPrototype\t70\tsurvived\n",
        "sample\ttime (h)\tstatus\nA\t50\t\tfailed\nB\t70\t\tsurvived\n",
        "sample\tnote\ttime\tstatus\nA\t\t50\tfailed\nB\tworn\t70\tsurvived\n",
        "\ttime\tstatus\tnote\nx\t50\tfailed\t\ny\t70\tsurvived\t\n",
        "\"time\"\t\"status\"\n\"1\"\t50\t\"failed\"\n\"2\"\t70\t\"survived\"\n",
    ];
    assert_all_read(&texts, "50 70+");
}

#[test]
fn one_column_keeps_its_spaces() {
    let texts = [
        "time\n1 200\n2 500\n",
        "time (h)\n1 200\n2 500\n",
        "Failure time\n1 200\n2 500\n",
        "Failure time\n1200 h\n2500 h\n",
        "Time to failure\n1 200 h\n2 500 h\n",
    ];
    assert_all_read(&texts, "1200 2500");
}

#[test]
fn what_could_be_split_in_two_ways_is_refused() {
    let texts = [
        "sample time count\nA 50 1\nB 70\nC 90 1\n",
        "time count status\n50 1\n70 2\n",
        "time status\n1 200 failed\n2 500 failed\n",
        "time\n1 200\n2 500\n3 100\n4 100\n5 300\n",
        "Bench time\n1 200\n1 500\n",
        "time status\n50 failed\n# 20 failed\n70 survived\n",
        "time\t\tcount\tnote\n50\t2\tx\n70\t\t3\n",
    ];
    assert_all_read(&texts, "ambiguous_value");
}

#[test]
fn where_keeps_any_of_a_list_and_all_of_a_range() {
    let text = "rig,oven (°C),time\nA,83,10\nB,87,20\nC,88,30\n";
    for (condition, expected) in [
        (r#"rig = ["a", "C"]"#, "10 30"),
        ("oven = 85 °C ± 2 K", "10 20"),
        ("oven = at_least(87)", "20 30"),
        ("oven = [88 °C, at_most(357 K)]", "10 30"),
        (r#"rig = ["A", "D"]"#, "10 no_match"),
        ("oven = at_most(90 K)", "bad_value"),
        ("oven = at_most(90 V)", "bad_value"),
        ("rig = at_most(90)", "bad_value"),
    ] {
        let found = lives(&format!("where {{ {condition} }}"), text);
        let found = found.replace(" bad_value", "");
        assert_eq!(found, expected, "{condition}");
    }
}

#[test]
fn a_range_keeps_the_cells_that_spell_it() {
    let text = "rating,time\n230 V +/- 10 %,10\n230 V,20\n110 V,30\n";
    assert_eq!(lives("where { rating = 230 V ± 10 % }", text), "10 20");
}
