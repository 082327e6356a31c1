//! The manual shows what the product does.

use crate::support::{Json, Sandbox, read, root};

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .flatten()
        .map(|file| format!("docs/{}", file.file_name().to_str().unwrap()));
    docs.filter(|file| file.ends_with(".md"))
        .chain(["README.md", "README.ko.md"].map(String::from))
        .collect()
}

/// Each fenced block's language, the file name after it if any, and its text.
fn blocks(page: &str) -> Vec<(String, Option<String>, String)> {
    let block = |block: &str| {
        let (info, text) = block.split_once('\n').unwrap_or((block, ""));
        let mut words = info.split(' ').map(str::to_owned);
        (words.next().unwrap(), words.next(), format!("{text}\n"))
    };
    read(page)
        .split("\n```")
        .skip(1)
        .step_by(2)
        .map(block)
        .collect()
}

#[test]
fn every_plan_in_the_manual_is_valid() {
    let mut checked = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        for (language, name, text) in blocks(&page) {
            let is_plan = language == "plan" || (language == "toml" && text.contains("[plan]"));
            // A block that shows a part of a plan gets a head.
            let head = if language == "plan" && !text.contains("plan {") {
                crate::support::HEAD
            } else {
                ""
            };
            let name = name.unwrap_or(format!("block.{language}"));
            sandbox.write(&name, format!("{head}{text}"));
            checked += usize::from(
                is_plan
                    && sandbox
                        .expect(0, &format!("check {name}"))
                        .stdout
                        .contains("ok"),
            );
        }
    }
    assert!(checked > 10, "{checked}");
}

#[test]
fn the_tutorial_ends_in_a_certificate() {
    let sandbox = Sandbox::new();
    for (language, name, text) in blocks("docs/tutorial.md") {
        name.map(|name| sandbox.write(&name, &text));
        for arguments in text
            .lines()
            .filter(|_| language == "sh")
            .filter_map(|line| line.strip_prefix("relplan "))
        {
            if cfg!(feature = "typst")
                || !(arguments.starts_with("report") || arguments.starts_with("verify"))
            {
                sandbox.expect(0, arguments);
            }
        }
    }
    let printed = sandbox.expect(0, "assess relay.plan").stdout;
    for figure in ["69.09 d", "10.13 y"] {
        assert!(
            printed.contains(figure) && read("docs/tutorial.md").contains(figure),
            "{figure}"
        );
    }
    assert_eq!(
        sandbox.path("relay-certificate.pdf").exists(),
        cfg!(feature = "typst")
    );
}

#[test]
fn the_readme_shows_the_diff_as_it_is_printed() {
    let sandbox = Sandbox::new();
    let plan = blocks("README.md")
        .into_iter()
        .find(|block| block.0 == "plan")
        .unwrap()
        .2;
    sandbox
        .write("old.plan", &plan)
        .write("breaker.plan", plan.replace("n = 14", "n = 16"));
    let printed = sandbox.expect(0, "diff old.plan breaker.plan").stdout;
    assert!(read("README.md").contains(&printed), "{printed}");
}

fn keys(schema: &Json, found: &mut Vec<String>) {
    for (name, inner) in schema["properties"].as_object().into_iter().flatten() {
        found.push(name.clone());
        keys(inner, found);
    }
    schema
        .get("additionalProperties")
        .into_iter()
        .for_each(|inner| keys(inner, found));
}

#[test]
fn the_manual_names_every_key_command_and_code() {
    let (sandbox, manual) = (
        Sandbox::new(),
        pages().iter().map(|page| read(page)).collect::<String>(),
    );
    let mut names: Vec<String> = sandbox.json(0, "explain")["codes"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    keys(&sandbox.json(0, "schema"), &mut names);
    let help = sandbox.expect(0, "--help").stdout;
    let commands = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    names.extend(
        commands
            .filter(|line| !line.starts_with("   "))
            .filter_map(|line| Some(line.split_whitespace().next()?.to_owned())),
    );
    names.retain(|name| {
        !manual.contains(&format!("`{name}`")) && !manual.contains(&format!("`{name} "))
    });
    assert_eq!(names, [""; 0]);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for page in pages() {
        for link in read(&page)
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                root().join(&page).parent().unwrap().join(link).exists(),
                "{page}: {link}"
            );
        }
    }
}

/// A phrase that the tables lack would be printed as its key.
#[test]
fn every_phrase_that_the_code_names_is_in_the_tables() {
    let tables: toml::Table = (read("templates/en.toml") + &read("templates/formulas.toml"))
        .parse()
        .unwrap();
    let (mut open, mut named) = (vec![root().join("src")], 0);
    while let Some(path) = open.pop() {
        open.extend(
            std::fs::read_dir(&path)
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path()),
        );
        let source = std::fs::read_to_string(&path).unwrap_or_default();
        let code: String = source
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect();
        let is_key = |text: &&str| {
            text.chars()
                .all(|c| c.is_ascii_lowercase() || "._".contains(c))
                && !text.ends_with('.')
        };
        for (section, rest) in code
            .split('"')
            .filter(is_key)
            .filter_map(|key| key.split_once('.'))
            .filter(|key| tables.contains_key(key.0))
        {
            assert!(
                rest.split('.')
                    .try_fold(&tables[section], |table, key| table.get(key))
                    .is_some(),
                "{}: {section}.{rest}",
                path.display()
            );
            named += 1;
        }
    }
    assert!(named > 200, "{named}");
}
