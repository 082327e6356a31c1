//! The commands that write files to start from: `init`, `sheets`, `templates` and `fonts`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::disk::{Disk, shown};
use super::press::KOREAN_FONT;
use super::reply::Reply;
use super::terminal::harmless;
use super::write;
use crate::diagnostic::{Code, Diagnostics};
use crate::pipeline::{self, LoadedPlan, Outcome, TestOutcome};
use crate::present::{Value, record};
use crate::report::{korean_font, templates::defaults};
use crate::source::{Bytes, Inputs, path};

/// The parts of a starter plan. `«English¦Korean»` gives a text in each language.
const STARTERS: &str = include_str!("../../templates/starters.toml");
/// A blank results file lists at most this many rows.
const BLANK_ROWS: usize = 10_000;

fn created(files: &[(PathBuf, Vec<u8>)], then: &str) -> Reply {
    if let Err(error) = write::create(files) {
        return error.into();
    }
    let names: Vec<_> = files.iter().map(|file| shown(&file.0)).collect();
    let lines: String = names
        .iter()
        .map(|name| format!("wrote {}\n", harmless(name)))
        .collect();
    Reply {
        json: record!(outputs = Value::list(&names)),
        ..Reply::text(lines + then)
    }
}

/// A kind's starter plan and results.
fn starter(kind: &str, language: &str) -> Option<(String, String)> {
    let starters: toml::Table = STARTERS.parse().ok()?;
    let (own, korean) = (starters.get(kind)?, language == "ko");
    let text = format!(
        "{}\n{}",
        starters.get("head")?.as_str()?,
        own.get("plan")?.as_str()?
    );
    let pieces = text.split(['«', '»']).map(|piece| {
        piece
            .split_once('¦')
            .map_or(piece, |(en, ko)| if korean { ko } else { en })
    });
    Some((pieces.collect(), own.get("results")?.as_str()?.to_owned()))
}

pub fn init(plan: &Path, kind: &str, language: &str) -> Reply {
    let plan = match path::extension(&shown(plan)).as_str() {
        "plan" | "toml" => plan.to_owned(),
        _ if plan.is_dir() || shown(plan).ends_with('/') => plan.join("test.plan"),
        "" => plan.with_extension("plan"),
        _ => {
            return Reply::refusal(
                Code::Usage,
                format!("`{}` is no name for a plan", shown(plan)),
                "end it with `.plan` or `.toml`",
            );
        }
    };
    let Some((text, results)) = starter(kind, language) else {
        return Reply::refusal(
            Code::Usage,
            format!("there is no starter for `{kind}`"),
            "choose another `--kind`",
        );
    };
    let csv = plan.with_extension("csv");
    let name = csv
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .replace('\\', "\\\\")
        .replace('"', "\\\"");
    let (mut text, mut out) = (text.replace("RESULTS", &name), Diagnostics::default());
    if crate::syntax::is_toml(&shown(&plan)) {
        let files = BTreeMap::from([("starter.plan".to_owned(), Bytes::new(text.into()))]);
        let Some(converted) =
            pipeline::convert("starter.plan", true, &mut Inputs::new(&files), &mut out)
        else {
            return Reply::default().with(out, &str::to_owned);
        };
        text = converted;
    }
    let next = format!(
        "\nNext: relplan plan {0}, then relplan report {0}\n",
        harmless(&shown(&plan))
    );
    created(&[(plan, text.into()), (csv, results.into())], &next)
}

/// A cell that no spreadsheet takes for a formula. Reading drops the apostrophe again.
fn inert(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && cell.parse::<f64>().is_err() {
        format!("'{cell}")
    } else {
        cell
    }
}

fn blank_file(test: &TestOutcome, tabs: bool) -> Option<Vec<u8>> {
    // Excel takes a file for UTF-8 only with a byte-order mark.
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if tabs { b'\t' } else { b',' })
        .from_writer("\u{feff}".as_bytes().to_vec());
    writer
        .write_record(test.layout.headers().into_iter().map(inert))
        .ok()?;
    for (name, levels) in test.blank_rows(BLANK_ROWS) {
        writer
            .write_record(
                [name].into_iter().chain(
                    levels[1..]
                        .iter()
                        .map(|level| level.map(|level| level.to_string()).unwrap_or_default()),
                ),
            )
            .ok()?;
    }
    writer.into_inner().ok()
}

pub fn sheets(plan: &Path, folder: Option<&Path>) -> Reply {
    let (disk, mut out) = (Disk::around(plan), Diagnostics::default());
    let loaded = LoadedPlan::load(&disk.entry, &mut Inputs::new(&disk), &mut out);
    let Some((outcome, loaded)) =
        loaded.and_then(|loaded| Some((Outcome::plan(&loaded, &mut out)?, loaded)))
    else {
        return Reply::default().with(out, &|file| disk.locate(file));
    };
    let (mut files, mut notes) = (Vec::<(PathBuf, Vec<u8>)>::new(), String::new());
    for (test, planned) in loaded
        .compiled
        .plan
        .tests
        .values()
        .zip(outcome.tests.values())
    {
        let named = test.node.text("results").filter(|file| {
            folder.is_none()
                && (disk.resolve(file).exists()
                    || ["csv", "tsv"].contains(&path::extension(file).as_str()))
        });
        let own = format!("{}.csv", test.id);
        let file = folder.map_or_else(
            || disk.resolve(named.unwrap_or(&own)),
            |folder| folder.join(&own),
        );
        if file.exists() || files.iter().any(|earlier| earlier.0 == file) {
            notes.push_str(&format!("kept {}\n", harmless(&shown(&file))));
            continue;
        }
        notes.extend(
            (named.is_none() && folder.is_none())
                .then(|| format!("add `results = \"{own}\"` to `test {}`\n", test.id)),
        );
        files.extend(
            blank_file(planned, path::extension(&shown(&file)) == "tsv").map(|bytes| (file, bytes)),
        );
    }
    created(&files, &notes).with(out, &|file| disk.locate(file))
}

pub fn templates(folder: &Path) -> Reply {
    let files: Vec<_> = defaults()
        .into_iter()
        .map(|(name, text)| (folder.join(name), text.into()))
        .collect();
    created(
        &files,
        "\nKeep only the files that you change, and name the folder with `--templates` or `report { templates = \"…\" }`.\n",
    )
}

pub fn fonts(folder: &Path) -> Reply {
    let licence = include_bytes!("../../licenses/noto-sans-kr.txt");
    created(
        &[
            (folder.join(KOREAN_FONT), korean_font().to_vec()),
            (folder.join("OFL.txt"), licence.to_vec()),
        ],
        "",
    )
}
