//! Small plans, run through the public API.

use relplan::Project;
use serde_json::Value as Json;

pub const KINDS: [&str; 6] = [
    "demonstration",
    "life",
    "strength",
    "endurance",
    "measurement",
    "degradation",
];

/// The two lines that every plan needs.
pub const HEAD: &str = "plan { title = \"T\" }\nproduct { name = \"P\" }\n";

/// The keys of the vacuum breaker's demonstration: two samples for 119.44 d.
pub const BREAKER: &str = "kind = demonstration; target = B10 >= 20 y; confidence = 90 %; \
    distribution = weibull(shape = 4); samples = 2
    stress voltage { use = 1 pu; test = 1.4 pu; model = inverse_power(n = 14) }";

/// A plan with one test `t`, whose results are in `r.csv`.
pub fn plan_of(keys: &str) -> String {
    format!("{HEAD}test t {{\n{keys}\nresults = \"r.csv\"\n}}\n")
}

/// What `plan` gives for a plan.
pub fn plan(source: impl Into<Vec<u8>>) -> Json {
    let project = Project::new("a.plan", source);
    serde_json::from_str(project.plan().json()).unwrap()
}

/// What `assess` gives for a plan and its `r.csv`.
pub fn assess(source: &str, results: impl Into<Vec<u8>>) -> Json {
    let project = Project::new("a.plan", source).with_file("r.csv", results);
    serde_json::from_str(project.assess().json()).unwrap()
}

/// What `plan` gives for one valid test.
pub fn planned(keys: &str) -> Json {
    only_test(plan(plan_of(keys)))
}

/// What `assess` gives for one test with valid results.
pub fn assessed(keys: &str, results: impl Into<Vec<u8>>) -> Json {
    only_test(assess(&plan_of(keys), results))
}

fn only_test(mut json: Json) -> Json {
    // Invalid input has no verdict.
    assert!(json["verdict"].is_string(), "{json:#}");
    json["tests"]["t"].take()
}
