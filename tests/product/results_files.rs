//! An ordinary file reads as a clean one does; a doubtful one is refused, and the cell is named.

use std::io::Write;

use crate::support::{
    Json, Sandbox, assert_shows, assess, assessed, codes, near, plan_of, read, root,
};

const SWITCH: &str =
    "kind = life; bounds = wald; stress current { use = 13 A; model = inverse_power }";

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(root().join("tests/fixtures").join(name)).unwrap()
}

/// The switch's results under `header`, with each row written by `line(sample, current, time, failed)`.
fn written(header: &str, line: impl Fn(&str, &str, &str, bool) -> String) -> String {
    let clean = read("plans/magnetic-switch/electrical.csv");
    let rows = clean
        .lines()
        .skip(1)
        .map(|row| row.split(',').collect::<Vec<_>>())
        .map(|cell| line(cell[0], cell[1], cell[2], cell[3] == "failed") + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

fn either<'a>(failed: bool, yes: &'a str, no: &'a str) -> &'a str {
    if failed { yes } else { no }
}

fn thousands(digits: &str, mark: &str) -> String {
    if digits.len() > 3 {
        format!(
            "{}{mark}{}",
            &digits[..digits.len() - 3],
            &digits[digits.len() - 3..]
        )
    } else {
        digits.to_owned()
    }
}

#[track_caller]
fn assert_switch(keys: &str, results: impl Into<Vec<u8>>) -> Json {
    let test = assessed(&format!("{SWITCH}; {keys}"), results);
    // The study's own figure.
    near(&test["percentiles"][0]["estimate"], 9_406_003.0, 1e-6);
    assert_eq!(
        (&test["tested"], &test["failures"]),
        (&24.into(), &20.into())
    );
    test
}

#[test]
fn every_container_and_encoding_gives_the_same_fit() {
    let clean = read("plans/magnetic-switch/electrical.csv");
    let tabs = clean.replace(',', "\t");
    let korean = written(
        "가속수명시험 결과,,,\n,,,\n시료,전류(A),고장시간(회),상태",
        |s, c, t, f| format!("{s},{c},{t},{}", either(f, "고장", "중단")),
    );
    let western = written(
        "sample,current (A),time (cycles),status,Prüfer (20 °C)",
        |s, c, t, f| format!("{s},{c},{t},{},Müller", either(f, "F", "S")),
    );
    for (encoding, bytes) in [
        (
            "UTF-8",
            format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes(),
        ),
        (
            "UTF-8",
            format!("sep=;\r{}", clean.replace(',', ";").replace('\n', "\r")).into_bytes(),
        ),
        (
            "UTF-16LE",
            format!("\u{feff}{tabs}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
        ),
        (
            "UTF-16BE",
            tabs.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ),
        ("CP949", encoding_rs::EUC_KR.encode(&korean).0.into_owned()),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(&western).0.into_owned(),
        ),
    ] {
        assert_eq!(assert_switch("", bytes)["reading"]["encoding"], encoding);
    }
    for format in ["xlsx", "xls", "ods"] {
        assert_eq!(
            assert_switch("", fixture(&format!("switch.{format}")))["reading"]["format"],
            format
        );
    }
}

#[test]
fn every_ordinary_layout_gives_the_same_fit() {
    let grouped = |sample: &str| (sample[1..].parse::<u32>().unwrap() - 1) % 6 == 0;
    for (keys, results) in [
        ("", written(" ;CURRENT [A]; Time in cycles ;Status;Notes", |_, c, t, f| format!(";{c},0; {} ;{};", thousands(t, "."), either(f, "F", "S")))),
        ("", written("current (A),time (cycles)", |_, c, t, f| format!("{c},\"{}{}\"", thousands(t, ","), either(f, "", "+")))),
        ("", written("current\ttime", |_, c, t, f| format!("{c} A\t{}{} cycles", either(f, "", ">"), thousands(t, "\u{a0}")))),
        ("", written("current,time,censored\nA,cycles,", |_, c, t, f| format!("{c},{t}e0,{}", either(f, "0", "1")))),
        ("", written("current (A),Cycles,status (1 = failed)", |_, c, t, f| format!("{c},{t},{}", either(f, "1", "0")))),
        ("columns { failed = 0 }", written("current (A),time (cycles),status", |_, c, t, f| format!("{c},{t},{}", either(f, "0", "1")))),
        ("", written("sample,current (A),time (cycles),status", |s, c, t, f| format!("{s},{},{t},{}", either(grouped(s), c, ""), either(f, "F", "S")))),
        ("", written("Number in State,State F or S,State End Time (cycles),Current (A),Subset ID", |_, c, t, f| format!("1,{},{t},{c},Data 1", either(f, "F", "S")))),
        ("columns { unit = cycles; current = \"Amps (A)\" }", written("Start,End,Frequency,Amps", |_, c, t, f| format!("{t},{},1,{c}", either(f, t, "*")))),
        ("columns { unit = cycles }", "No.,65 A,52 A,39 A,26 A\n1,5,19,610,51000\n2,7,32,634,54500\n3,13,62,931,(55000)\n4,18,65,932,(55000)\n5,42,154,936,(55000)\n6,42,155,4500,(55000)\nMean,21,81,1424,54250\n".to_owned()),
    ] {
        assert_switch(keys, results);
    }
}

#[test]
fn rows_that_are_not_data_are_listed_with_their_reasons() {
    let results = written(
        "sample,current (A),time (cycles),status,exclude",
        |s, c, t, f| format!("{s},{c},{t},{},", either(f, "F", "S")),
    );
    let test = assert_switch(
        "",
        results
            + "M25,26,3,F,Rig wired wrongly\n\nAverage,45,13000,,\nChecked by: the night shift\n",
    );
    let left_out: Vec<_> = test["reading"]["left_out"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| format!("{} {}", row["line"], row["reason"].as_str().unwrap()))
        .collect();
    assert_eq!(
        left_out,
        [
            "26 Rig wired wrongly",
            "28 a total or another summary",
            "29 a note"
        ]
    );
}

#[test]
fn a_summary_is_known_by_its_label_in_any_order_of_columns() {
    for results in [
        "time (h),sample\n5,a\n7,b\n9,c\n7,Average\n",
        "lot,sample,time (h)\n1,a,5\n1,b,7\n1,c,9\n1,평균,7\n",
        "lot,sample,time (h)\n1,a,5\n1,b,7\n1,c,9\nTotal,3,21\n",
        "sample,time (h),note\na,5,\nb,7,max load reached\nc,9,\nMean,7,\n",
    ] {
        let test = assessed("kind = life; bounds = wald", results);
        assert_eq!(
            (&test["failures"], &test["reading"]["left_out"][0]["line"]),
            (&3.into(), &5.into()),
            "{results}"
        );
    }
}

#[test]
fn a_repeated_header_is_no_total_whatever_its_first_word() {
    let results = "Total time (h),status\n5,failed\n7,failed\nTotal time (h),status\n9,failed\n";
    let test = assessed(
        "kind = life; bounds = wald; columns { time = \"Total time\" }",
        results,
    );
    assert_eq!(
        test["reading"]["left_out"][0]["reason"],
        "a repeated header"
    );
}

#[test]
fn durations_and_dates_stand_for_times() {
    // Each file has the lives 30.5 h and 1234.5 h, whose sum is twice an exponential fit's scale.
    let humid =
        "stress humidity { use = 85 %; model = inverse_power(3) }; columns { sheet = durations }";
    for (keys, results) in [
        ("", "time\n30:30:00\n1234:30:00\n".as_bytes()),
        ("", "time (h)\n３０．５\n1234:30\n".as_bytes()),
        (
            "",
            b"start,end\n04/03/2026,05/03/2026 06:30\n01/01/2026,21/02/2026 10:30\n",
        ),
        (
            "",
            "시작일,종료일\n2026. 3. 4.,2026년 3월 5일 오전 6:30\n1 Jan 2026,2026-02-21T10:30:00\n"
                .as_bytes(),
        ),
        (humid, &fixture("typed.xlsx")),
        ("columns { sheet = Dates }", &fixture("typed.xlsx")),
    ] {
        let test = assessed(
            &format!(
                "kind = life; distribution = exponential; bounds = wald; duration = 2000 h; {keys}"
            ),
            results,
        );
        near(&test["scale"], 632.5, 1e-9);
    }
}

#[test]
fn a_column_may_be_an_inspection_time() {
    let test = assessed(
        "kind = degradation; limit = 10 mm; columns { unit = mm }",
        "Unit,0 h,100 h,200 h\na,0,1,2\nb,0,2,\n",
    );
    near(&test["paths"][0]["time_to_limit"], 1000.0, 1e-12);
    near(&test["time_to_limit"], 500.0, 1e-12);
    assert_eq!(test["paths"][1]["sample"], "b");
}

#[test]
fn what_could_be_misread_is_refused() {
    let stepped = "stress v { use = 1 V; steps = [[2 V, 10 h]]; model = inverse_power(2) }";
    let single = "stress v { use = 1 V; test = 2 V; model = inverse_power(2) }";
    for (keys, results, code, line, words) in [
        (
            "",
            "sample;time (h)\na;1,234\nb;567\n",
            "ambiguous_value",
            2,
            "cell B2: `1,234`",
        ),
        (
            "",
            "sample\ttime (h)\na\t51.000\nb\t567\n",
            "ambiguous_value",
            2,
            "decimal = comma",
        ),
        (
            "",
            "sample;time (h)\na;1,5\nb;2.5\n",
            "bad_value",
            3,
            "decimal sign",
        ),
        (
            "",
            "sample,time (h)\na,51,000\n",
            "bad_value",
            2,
            "more cells",
        ),
        (
            "",
            "time (h),status\n5,1\n6,0\n",
            "ambiguous_value",
            2,
            "failed = 1",
        ),
        (
            "",
            "time (h),Censor\n5,1\n6,0\n",
            "ambiguous_value",
            2,
            "failed = 1",
        ),
        (
            "",
            "time (h),status\n5+,failed\n",
            "ambiguous_value",
            2,
            "survivor",
        ),
        (
            "",
            "time (h),status\n5,\n",
            "bad_value",
            2,
            "status is missing",
        ),
        (
            "",
            "time (h),How it ended\n5,failed\n6,survived\n",
            "ambiguous_value",
            1,
            "status = \"How it ended\"",
        ),
        (
            single,
            "time (h),Applied (V)\n5,1.5\n",
            "ambiguous_value",
            1,
            "v = \"Applied (V)\"",
        ),
        ("", "time (h),time (d)\n5,6\n", "ambiguous_value", 1, "both"),
        (
            "",
            "start,end\n03/04/2026,05/06/2026\n",
            "ambiguous_value",
            2,
            "day_first",
        ),
        (
            "",
            "time (h)\n5\n7\n11\n13\n36\n",
            "ambiguous_value",
            6,
            "sum",
        ),
        (
            "",
            "time (h),note\n5,\n7,\n6,Average\n",
            "ambiguous_value",
            4,
            "cell B4",
        ),
        (
            "",
            "note,sample,time (h)\n,a,5\nmax load reached,b,7\n",
            "ambiguous_value",
            3,
            "reword",
        ),
        (
            "",
            "sample,time (h)\na,5\nb,7\n,12\n",
            "bad_value",
            4,
            "names no sample",
        ),
        (
            "",
            "sample,time (h)\na,5\nA,6\n",
            "duplicate_sample",
            3,
            "line 2",
        ),
        ("", "time (h)\n\n-5\n", "bad_value", 3, "negative"),
        ("", "time (h)\n6l0\n", "bad_value", 2, "not a number"),
        (
            "",
            "time (h)\n5\n#N/A\n",
            "bad_value",
            3,
            "spreadsheet error",
        ),
        ("", "time (h)\n0\n", "bad_value", 2, "zero"),
        ("", "time (h),count\n5,1.5\n", "bad_value", 2, "count"),
        (
            "",
            "time (h),note\n5,\"see\n6,x\n7,y\n",
            "bad_value",
            2,
            "quote",
        ),
        (
            "",
            &format!("time (h),note\n5,{}\n", "x".repeat(300_000)),
            "limit",
            2,
            "a cell is longer",
        ),
        ("", "time\n5\n", "missing_unit", 2, "time (h)"),
        ("", "time (1000 h)\n5\n", "unknown_unit", 1, "1000 h"),
        ("", "time (kV)\n5\n", "dimension", 2, "voltage"),
        ("", "tme (h)\n5\n", "missing_column", 1, "time = \"tme\""),
        (
            "where { lot = a }",
            "lot,time (h)\na,5\na,6\n,7\n",
            "bad_value",
            4,
            "where",
        ),
        (
            stepped,
            "time (h)\n5\n11\n",
            "bad_value",
            3,
            "after the end of the last step",
        ),
    ] {
        let json = assess(&plan_of(&format!("kind = life; {keys}")), results);
        let error = &json["diagnostics"][0];
        assert_eq!(
            (codes(&json), &error["line"], &error["file"]),
            (vec![code], &line.into(), &"r.csv".into()),
            "{results}\n{error}"
        );
        assert_shows(
            &format!(
                "{} {}",
                error["message"].as_str().unwrap(),
                error["hint"].as_str().unwrap()
            ),
            &[words],
        );
    }
}

#[test]
fn typed_rules_are_no_samples_but_a_dash_is_one_still_to_come() {
    let keys = "kind = measurement; lower_limit = 1 V";
    assert_eq!(
        assessed(keys, "```\nsample,value (V)\n---,---\na,2\n=====\n```\n")["verdict"],
        "pass"
    );
    assert_eq!(
        assessed(keys, "sample,value (V)\na,2\nb,-\n")["verdict"],
        "incomplete"
    );
    assert_eq!(assessed(keys, "value (V)\n2\n-\n")["verdict"], "incomplete");
    assert_eq!(
        codes(&assess(&plan_of(keys), "value (V)\n2\n---\n")),
        ["bad_value"]
    );
}

#[test]
fn a_doubtful_or_oversized_workbook_is_refused() {
    let code = |keys: &str, bytes: Vec<u8>| {
        codes(&assess(&plan_of(&format!("kind = life; {keys}")), bytes)).join(" ")
    };
    assert_eq!(code("", fixture("typed.xlsx")), "ambiguous_value");
    assert_eq!(
        code("columns { sheet = error }", fixture("typed.xlsx")),
        "bad_value"
    );
    assert_eq!(
        code("columns { sheet = other }", fixture("typed.xlsx")),
        "unknown_name"
    );
    assert_eq!(code("", fixture("switch.xls")[..700].to_vec()), "bad_value");
    let zipped = |content: &[u8], times: usize| {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file(
            "content.xml",
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
        (0..times).for_each(|_| zip.write_all(content).unwrap());
        zip.finish().unwrap().into_inner()
    };
    assert_eq!(code("", zipped(&vec![b' '; 1 << 20], 129)), "limit");
    let repeated = r#"<table:table-row table:number-rows-repeated="99999"><table:table-cell table:number-columns-repeated="999" office:value="1"/>"#;
    assert_eq!(code("", zipped(repeated.as_bytes(), 1)), "limit");
}

#[test]
fn a_damaged_xls_record_is_refused_without_a_panic() {
    let sandbox = Sandbox::new();
    sandbox.write("a.plan", plan_of(SWITCH));
    // A record's type and length, then a new row and first column for it.
    for (record, place, code) in [
        ([0xbd, 0, 18, 0], [1, 0, 9, 0], "bad_value"), // a run of numbers that ends before it starts
        ([0xfd, 0, 10, 0], [255, 255, 255, 0], "limit"), // a text in the sheet's last cell
    ] {
        let mut bytes = fixture("switch.xls");
        let at = bytes
            .windows(4)
            .position(|window| window == record)
            .unwrap()
            + 4;
        bytes[at..at + 4].copy_from_slice(&place);
        let output = sandbox
            .write("r.xls", bytes)
            .expect(2, "assess a.plan --results t=r.xls");
        assert!(
            output.stderr.contains(code) && !output.stderr.contains("panicked"),
            "{}",
            output.stderr
        );
    }
}
