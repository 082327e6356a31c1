//! `report` and `verify`.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use super::args::{self, Format, Report};
use super::disk::{self, Disk, Found, shown};
use super::judge::{concluded, is_bystander, overrides_fit};
use super::press::Press;
use super::reply::{Exit, Reply};
use super::terminal::{coloured, harmless, progress};
use super::write;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::limits;
use crate::present::{Value, Verdict};
use crate::report::{Document, Draft, Job, Order};
use crate::source::{Inputs, path};

/// The date of issue where the plan gives none.
fn today() -> Result<String, Box<Diagnostic>> {
    let Some(epoch) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|epoch| !epoch.is_empty())
    else {
        return Ok(jiff::ZonedDateTime::now().date().to_string());
    };
    let moment = epoch
        .to_str()
        .and_then(|text| text.trim().parse().ok())
        .filter(|seconds| *seconds >= 0)
        .and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
    let wrong = || {
        Diagnostic::unplaced(
            Code::Usage,
            "SOURCE_DATE_EPOCH is not a time",
            "set it to whole seconds since 1970, or unset it",
        )
        .into()
    };
    moment
        .map(|moment| {
            moment
                .to_zoned_datetime(jiff::tz::TimeZone::UTC)
                .date()
                .to_string()
        })
        .ok_or_else(wrong)
}

/// Where each plan's document goes.
fn outputs(options: &Report, found: &[Found]) -> Result<Vec<PathBuf>, Box<Diagnostic>> {
    let usage =
        |message: String, hint: &str| Err(Diagnostic::unplaced(Code::Usage, message, hint).into());
    let single = matches!(found, [Found { below: None, .. }]);
    let is_file =
        |output: &Path| ["pdf", "typ"].contains(&path::extension(&shown(output)).as_str());
    let folder = match options.output.as_deref() {
        Some(output) if is_file(output) && found.len() == 1 => return Ok(vec![output.to_owned()]),
        Some(output) if is_file(output) => {
            return usage(
                "several plans cannot share one file".to_owned(),
                "give `-o` a folder",
            );
        }
        Some(output) if single && !output.is_dir() && !shown(output).ends_with('/') => {
            return usage(
                format!("`{}` is neither a `.pdf` nor a `.typ` file", shown(output)),
                "name such a file, or end a folder's name with `/`",
            );
        }
        folder => folder,
    };
    let output = |plan: &Found| {
        let own = plan
            .below
            .clone()
            .or(plan.path.file_name().map(PathBuf::from))
            .unwrap_or_default();
        let place = folder.map_or(plan.path.clone(), |folder| folder.join(own));
        let suffixes = [
            (options.document != Document::Report).then(|| options.document.name()),
            options.lang.as_deref(),
        ];
        let suffixes: String = suffixes
            .into_iter()
            .flatten()
            .map(|suffix| format!("-{suffix}"))
            .collect();
        place.with_file_name(format!(
            "{}{suffixes}.pdf",
            place.file_stem().unwrap_or_default().to_string_lossy()
        ))
    };
    let (outputs, mut seen): (Vec<_>, _) = (
        found.iter().map(output).collect(),
        std::collections::HashSet::new(),
    );
    match outputs.iter().find(|output| !seen.insert(*output)) {
        Some(twice) => usage(
            format!("two plans would both be written to `{}`", shown(twice)),
            "rename one, or write them one at a time",
        ),
        None => Ok(outputs),
    }
}

/// One run of `report`.
struct Run<'a> {
    options: &'a Report,
    format: Format,
    date: String,
    /// Made on first use, and while the plan is still being assessed.
    press: OnceLock<Result<Press, Box<Diagnostic>>>,
    /// Every file that was read, for `--watch`.
    touched: Mutex<Vec<PathBuf>>,
}

impl Run<'_> {
    fn press(&self) -> Result<&Press, Box<Diagnostic>> {
        self.press
            .get_or_init(|| Press::new(&self.options.press))
            .as_ref()
            .map_err(Clone::clone)
    }

    fn all(&self) -> Result<Reply, Box<Diagnostic>> {
        let found = disk::find(&self.options.plans.paths)?;
        if let Some(refusal) = overrides_fit(&found, Some(&self.options.results)) {
            return Ok(refusal);
        }
        let (outputs, bar) = (outputs(self.options, &found)?, progress(found.len() as u64));
        let (next, replies) = (
            std::sync::atomic::AtomicUsize::new(0),
            Mutex::new(Vec::new()),
        );
        // A fixed number of workers keeps memory flat, which work stealing inside a plan would not.
        let work = || loop {
            let index = next.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            let Some(plan) = found.get(index) else { break };
            if !(self.options.document.has_results() && is_bystander(plan)) {
                let reply = self.one(plan, &outputs[index], found.len() > 1);
                replies
                    .lock()
                    .map(|mut replies| replies.push((index, reply)))
                    .ok();
            }
            bar.inc(1);
        };
        std::thread::scope(|scope| {
            scope.spawn(|| self.press().is_ok());
            for _ in 1..found.len().min(rayon::current_num_threads()) {
                std::thread::Builder::new()
                    .stack_size(8 << 20)
                    .spawn_scoped(scope, work)
                    .ok();
            }
            work();
        });
        bar.finish_and_clear();
        let mut replies = replies.into_inner().unwrap_or_default();
        replies.sort_by_key(|reply| reply.0);
        let named = replies
            .into_iter()
            .map(|(index, reply)| (shown(&found[index].path), reply))
            .collect();
        Ok(Reply::gather(
            named,
            matches!(found[..], [Found { below: None, .. }]),
        ))
    }

    fn one(&self, plan: &Found, output: &Path, among_many: bool) -> Reply {
        let (options, mut disk, mut out) = (
            self.options,
            Disk::around(&plan.path),
            Diagnostics::default(),
        );
        disk.confine(options.root.as_deref());
        let (results, templates) = (
            disk.overrides(&options.results),
            options
                .templates
                .as_deref()
                .map(|folder| disk.alias("(templates)".to_owned(), folder)),
        );
        let order = Order {
            plan: disk.entry.clone(),
            document: options.document,
            language: options.lang.clone(),
            date: self.date.clone(),
            results,
            templates,
        };
        let mut inputs = Inputs::new(&disk);
        let draft = Draft::new(&order, &mut inputs, &mut out);
        let touched = disk
            .touched
            .lock()
            .map(|touched| touched.clone())
            .unwrap_or_default();
        self.touched
            .lock()
            .map(|mut all| all.extend(touched.clone()))
            .ok();
        let Some(draft) = draft else {
            return Reply::default().with(out, &|file| disk.locate(file));
        };
        let mut reply =
            concluded(plan, &draft.loaded, &draft.outcome).with(out, &|file| disk.locate(file));
        reply.json.retain(|_, _| self.format == Format::Json);
        let verdict = draft.outcome.verdict;
        let Some(job) = draft.job(&order, &inputs) else {
            let why = if verdict == Verdict::None {
                "it judges nothing".to_owned()
            } else {
                format!("its verdict is `{}`", verdict.name())
            };
            let hint = if output.exists() {
                "write its report to see why; the file from an earlier run is still there"
            } else {
                "write its report to see why"
            };
            reply.diagnostics.push(Diagnostic::unplaced(
                Code::NoCertificate,
                format!("no certificate for `{}`: {why}", shown(&plan.path)),
                hint,
            ));
            return Reply {
                exit: reply.exit.max(Exit::Incomplete),
                ..reply
            };
        };
        let written = self
            .bytes(&job, output, &mut reply)
            .and_then(|bytes| write::replace(output, &bytes, &touched));
        if among_many || options.watch {
            self.press().map(Press::tidy).ok();
        }
        if let Err(error) = written {
            return reply.and(*error);
        }
        let state = if options.document.has_results() {
            format!(" (verdict: {})", coloured(verdict.name(), verdict))
        } else {
            String::new()
        };
        reply.text = format!("wrote {}{state}\n", harmless(&shown(output)));
        reply.json.insert("output".to_owned(), shown(output).into());
        reply
    }

    fn bytes(
        &self,
        job: &Job,
        output: &Path,
        reply: &mut Reply,
    ) -> Result<Vec<u8>, Box<Diagnostic>> {
        if path::extension(&shown(output)) == "typ" {
            return Ok(job.standalone_source().into_bytes());
        }
        let (pdf, borrowed) = self
            .press()?
            .print(job)
            .map_err(|refusal| refusal.diagnostic())?;
        reply.diagnostics.extend(borrowed.map(|text| {
            let message =
                format!("`{text}` was set in a font of this machine, so another machine may give other bytes");
            Diagnostic {
                is_error: false,
                ..Diagnostic::unplaced(
                    Code::Font,
                    message,
                    "keep such a font with the project and name its folder with `--font-path`",
                )
            }
        }));
        Ok(pdf)
    }
}

pub fn report(options: &Report, format: Format) -> Reply {
    loop {
        let run = match today() {
            Ok(date) => Run {
                options,
                format,
                date,
                press: OnceLock::new(),
                touched: Mutex::new(options.plans.paths.clone()),
            },
            Err(error) => return error.into(),
        };
        let began = std::time::SystemTime::now();
        let reply = run.all().unwrap_or_else(Reply::from);
        if !options.watch {
            return reply;
        }
        // Folders are left out, since writing the document changes them.
        let watched: Vec<_> = run
            .touched
            .into_inner()
            .unwrap_or_default()
            .into_iter()
            .filter(|file| !file.is_dir())
            .collect();
        let stamps = || {
            watched
                .iter()
                .map(|file| {
                    file.metadata()
                        .ok()
                        .and_then(|about| Some((about.modified().ok()?, about.len())))
                })
                .collect::<Vec<_>>()
        };
        let (before, now) = (stamps(), std::time::SystemTime::now());
        Reply {
            text: reply.text + "watching for changes; stop with Ctrl-C\n",
            ..reply
        }
        .emit(format);
        let changed_meanwhile = before
            .iter()
            .flatten()
            .any(|(modified, _)| (began..now).contains(modified));
        while !changed_meanwhile && stamps() == before {
            std::thread::sleep(Duration::from_millis(200));
        }
    }
}

pub fn verify(pdf: &Path, options: &args::Press) -> Reply {
    let checked = || {
        let bytes = disk::read(pdf, limits::UNPACKED_BYTES)
            .map_err(|error| disk::read_error(pdf, &error, limits::UNPACKED_BYTES))?;
        crate::verify::verify(&bytes, &Press::new(options)?)
    };
    let found = match checked() {
        Ok(found) => found,
        Err(error) => return error.into(),
    };
    let sound = found.differences.is_empty();
    let headline = if sound {
        coloured("verified", Verdict::Pass)
    } else {
        coloured("NOT verified", Verdict::Fail)
    };
    let about = found
        .about
        .iter()
        .filter(|fact| *fact.1 != Value::Missing && sound)
        .map(|(name, value)| format!("{}: {}", name.replace('_', " "), value.english(&[])));
    let scope = sound.then(|| "The pages and the attached results agree with the attached sources. This proves consistency, not who issued the document.".to_owned());
    let lines: String = about
        .chain(found.differences.clone())
        .chain(found.remarks.clone())
        .chain(scope)
        .map(|line| format!("  {}\n", harmless(&line)))
        .collect();
    let mismatch = (!sound).then(|| {
        Diagnostic::unplaced(
            Code::Mismatch,
            &found.differences[0],
            "do not rely on this copy; ask the issuer for the original",
        )
    });
    let text = format!("{}: {headline}\n{lines}", harmless(&shown(pdf)));
    Reply {
        json: found.record(),
        diagnostics: mismatch.into_iter().collect(),
        exit: Verdict::of(sound).into(),
        ..Reply::text(text)
    }
}
