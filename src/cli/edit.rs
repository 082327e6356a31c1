//! `fmt` and `convert`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::{self, Disk, Found, shown};
use super::judge::each_plan;
use super::reply::{Exit, Reply};
use super::terminal::harmless;
use super::write;
use crate::diagnostic::{Code, Diagnostics};
use crate::pipeline::{self, LoadedPlan};
use crate::present::record;
use crate::source::{Bytes, Files, Inputs, Span, decode};
use crate::{diff, limits, syntax};

pub fn format(paths: &[PathBuf], only_check: bool) -> Reply {
    let one = |plan: &Found| {
        let (disk, mut out) = (Disk::around(&plan.path), Diagnostics::default());
        let mut attempt = || {
            let bytes = out.place(
                Code::File,
                &Span::file(&disk.entry),
                Inputs::new(&disk).get(&disk.entry, limits::PLAN_BYTES),
            )?;
            let source = syntax::source(&disk.entry, &bytes, &mut out)?;
            let text = syntax::format(&source, &mut out)?;
            let (changed, crlf) = (
                text != source.text,
                decode(&bytes, None).is_ok_and(|decoded| decoded.crlf),
            );
            if changed && !only_check {
                let text = if crlf {
                    text.replace('\n', "\r\n")
                } else {
                    text
                };
                write::replace(&plan.path, text.as_bytes(), &[])
                    .map_err(|error| out.push(*error))
                    .ok()?;
            }
            let verb = if only_check {
                "would format"
            } else {
                "formatted"
            };
            let text = if changed {
                format!("{verb} {}\n", harmless(&shown(&plan.path)))
            } else {
                String::new()
            };
            Some(Reply {
                json: record!(changed = changed),
                exit: if changed && only_check {
                    Exit::Failed
                } else {
                    Exit::Success
                },
                ..Reply::text(text)
            })
        };
        let reply = attempt().unwrap_or_default();
        Some(reply.with(out, &|file| disk.locate(file)))
    };
    disk::find(paths).map_or_else(Reply::from, |found| each_plan(&found, one))
}

/// The disk with one more file that is not written yet.
struct Preview<'a>(&'a Disk, &'a str, Bytes);

impl Files for Preview<'_> {
    fn read(&self, path: &str, limit: u64) -> std::io::Result<Bytes> {
        if path == self.1 {
            Ok(self.2.clone())
        } else {
            self.0.read(path, limit)
        }
    }
}

pub fn convert(plan: &Path, output: Option<&Path>) -> Reply {
    let (disk, mut out) = (Disk::around(plan), Diagnostics::default());
    let to_toml = !syntax::is_toml(&disk.entry);
    let extension = if to_toml { "toml" } else { "plan" };
    if output.is_some_and(|output| crate::source::path::extension(&shown(output)) != extension) {
        return Reply::refusal(
            Code::Usage,
            format!("the output must be a `.{extension}` file"),
            "`convert` writes the other spelling; `fmt` keeps this one",
        );
    }
    let mut attempt = || {
        let before = LoadedPlan::load(&disk.entry, &mut Inputs::new(&disk), &mut out)?;
        let (text, name) = (
            pipeline::convert(&disk.entry, to_toml, &mut Inputs::new(&disk), &mut out)?,
            format!("{}.{extension}", disk.entry),
        );
        let after = LoadedPlan::load(
            &name,
            &mut Inputs::new(&Preview(&disk, &name, Arc::new(text.clone().into()))),
            &mut Diagnostics::default(),
        );
        let changes = after.map(|after| diff::compare(&before.compiled, &after.compiled));
        if changes.as_ref().is_none_or(|changes| !changes.is_empty()) {
            let what = changes
                .into_iter()
                .flatten()
                .next()
                .map_or("the plan".to_owned(), |change| {
                    format!("`{}`", change.name())
                });
            return out.error(
                Code::Conflict,
                &Span::file(&disk.entry),
                format!("{what} would change its meaning in the other spelling"),
                "write it without params, or convert it by hand",
            );
        }
        let Some(output) = output else {
            return Some(Reply {
                json: record!(text = &text),
                ..Reply::text(text)
            });
        };
        write::create(&[(output.to_owned(), text.into())])
            .map_err(|error| out.push(*error))
            .ok()?;
        Some(Reply {
            json: record!(output = shown(output)),
            ..Reply::text(format!("wrote {}\n", harmless(&shown(output))))
        })
    };
    let reply = attempt().unwrap_or_default();
    reply.with(out, &|file| disk.locate(file))
}
