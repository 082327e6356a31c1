//! `fmt` and `convert`.

use std::io;
use std::path::{Path, PathBuf};

use super::batch::{each_plan, on_plan};
use super::disk::{Disk, shown};
use super::find::find;
use super::reply::{Exit, Reply};
use super::terminal::harmless;
use super::write::{self, NewFile};
use crate::diagnostic::{Code, Diagnostics};
use crate::pipeline::{self, LoadedPlan};
use crate::present::record;
use crate::source::{Bytes, Files, Inputs, Span, decode, path};
use crate::{diff, limits, syntax};

pub fn format(paths: &[PathBuf], only_check: bool) -> Reply {
    match find(paths) {
        Ok(found) => each_plan(&found, |plan| Some(format_one(&plan.path, only_check))),
        Err(error) => error.into(),
    }
}

fn format_one(plan: &Path, only_check: bool) -> Reply {
    on_plan(plan, |disk, out| {
        let read = Inputs::new(disk).get(&disk.entry, limits::PLAN_BYTES);
        let bytes = out.place(Code::File, &Span::file(&disk.entry), read)?;
        let source = syntax::source(&disk.entry, &bytes, out)?;
        let mut text = syntax::format(&source, out)?;

        let changed = text != source.text;
        let mut reply = Reply {
            json: record!(changed = changed),
            ..Reply::default()
        };
        if !changed {
            return Some(reply);
        }

        let name = harmless(&shown(plan));
        if only_check {
            reply.text = format!("would format {name}\n");
            reply.exit = Exit::Failed;
            return Some(reply);
        }

        // The file keeps its line endings, or every line would show as changed.
        if decode(&bytes, None).is_ok_and(|decoded| decoded.crlf) {
            text = text.replace('\n', "\r\n");
        }
        if let Err(error) = write::replace(plan, text.as_bytes(), &[]) {
            out.push(*error);
            return None;
        }
        reply.text = format!("formatted {name}\n");
        Some(reply)
    })
}

pub fn convert(plan: &Path, output: Option<&Path>) -> Reply {
    on_plan(plan, |disk, out| {
        let to_toml = !syntax::is_toml(&disk.entry);
        let extension = if to_toml { "toml" } else { "plan" };
        if output.is_some_and(|output| path::extension(&shown(output)) != extension) {
            return Some(Reply::refusal(
                Code::Usage,
                format!("the output must be a `.{extension}` file"),
                "`convert` writes the other spelling; `fmt` keeps this one",
            ));
        }

        let before = LoadedPlan::load(&disk.entry, &mut Inputs::new(disk), out)?;
        let text = pipeline::convert(&disk.entry, to_toml, &mut Inputs::new(disk), out)?;
        let preview = Preview {
            disk,
            name: format!("{}.{extension}", disk.entry),
            content: Bytes::new(text.clone().into()),
        };
        preview.check_meaning(&before, out)?;

        let Some(output) = output else {
            return Some(Reply {
                json: record!(text = &text),
                ..Reply::text(text)
            });
        };
        if let Err(error) = write::create(&[NewFile::new(output, text)]) {
            out.push(*error);
            return None;
        }
        Some(Reply {
            json: record!(output = shown(output)),
            ..Reply::text(format!("wrote {}\n", harmless(&shown(output))))
        })
    })
}

/// The disk with a converted plan that is not written yet.
struct Preview<'a> {
    disk: &'a Disk,
    name: String,
    content: Bytes,
}

impl Preview<'_> {
    /// Refuses a conversion that does not compile to the same plan.
    fn check_meaning(&self, before: &LoadedPlan, out: &mut Diagnostics) -> Option<()> {
        let mut ignored = Diagnostics::default();
        let what = match LoadedPlan::load(&self.name, &mut Inputs::new(self), &mut ignored) {
            Some(after) => match diff::compare(&before.compiled, &after.compiled).first() {
                Some(change) => format!("`{}`", change.name()),
                None => return Some(()),
            },
            None => "the plan".to_owned(),
        };

        out.error(
            Code::Conflict,
            &Span::file(&self.disk.entry),
            format!("{what} would change its meaning in the other spelling"),
            "write it without params, or convert it by hand",
        )
    }
}

impl Files for Preview<'_> {
    fn read(&self, name: &str, limit: u64) -> io::Result<Bytes> {
        if name == self.name {
            return Ok(self.content.clone());
        }
        self.disk.read(name, limit)
    }
}
