//! The Typst compiler that is linked in. It sees the job's files and fonts, and nothing else.

use std::collections::HashMap;
use std::sync::LazyLock;

use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration};
use typst::syntax::{FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook, FontInfo};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World, WorldExt};
use typst_layout::PagedDocument;
use typst_pdf::{PdfOptions, PdfStandard, PdfStandards};

use super::job::{Job, TypesetError, Typesetter, korean_font};
use crate::source;

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));

static BUILT_IN: LazyLock<Vec<Font>> = LazyLock::new(|| {
    typst_assets::fonts()
        .chain([korean_font()])
        .flat_map(|data| Font::iter(Bytes::new(data)))
        .collect()
});

/// Whether a font file has every character of `text`.
pub fn font_has(data: &[u8], text: &str) -> bool {
    FontInfo::iter(data).any(|info| text.chars().all(|c| info.coverage.contains(c.into())))
}

/// The compiler with its fonts.
pub struct Linked {
    fonts: Vec<Font>,
    book: LazyHash<FontBook>,
}

impl Linked {
    /// The built-in fonts, then those in the given font files.
    pub fn new(extra: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let mut fonts = BUILT_IN.to_vec();
        for data in extra {
            fonts.extend(Font::iter(Bytes::new(data)));
        }

        // The caller may have a thread to spare now, and would otherwise wait at the first job.
        LazyLock::force(&LIBRARY);

        Self {
            book: LazyHash::new(FontBook::from_fonts(&fonts)),
            fonts,
        }
    }

    /// Frees what earlier documents left in Typst's caches.
    pub fn forget() {
        typst::comemo::evict(1);
    }
}

/// All that Typst can see while it sets one job.
struct JobWorld<'a> {
    compiler: &'a Linked,
    main: Source,
    files: HashMap<&'a str, Bytes>,
}

/// Lends shared bytes to Typst without a copy.
struct Shared(source::Bytes);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl World for JobWorld<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &LIBRARY
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.compiler.book
    }

    fn main(&self) -> FileId {
        self.main.id()
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        if id == self.main.id() {
            Ok(self.main.clone())
        } else {
            Err(FileError::AccessDenied)
        }
    }

    fn file(&self, id: FileId) -> FileResult<Bytes> {
        self.files
            .get(id.vpath().get_without_slash())
            .cloned()
            .ok_or(FileError::AccessDenied)
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.compiler.fonts.get(index).cloned()
    }

    // The pages must not depend on the day on which they are set.
    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        None
    }
}

impl<'a> JobWorld<'a> {
    fn new(compiler: &'a Linked, job: &'a Job) -> Result<Self, TypesetError> {
        let path = VirtualPath::new("main.typ").map_err(|_| other("no main file"))?;
        let id = RootedPath::new(VirtualRoot::Project, path).intern();

        let mut files = HashMap::new();
        for file in &job.files {
            files.insert(file.name.as_str(), Bytes::new(Shared(file.bytes.clone())));
        }
        Ok(Self {
            compiler,
            main: Source::new(id, job.linked_source()),
            files,
        })
    }

    /// The user has not seen the generated source, so it is quoted in place of a line number.
    fn first_error(&self, errors: &[SourceDiagnostic]) -> TypesetError {
        let Some(error) = errors.first() else {
            return other("no document");
        };

        let range = WorldExt::range(self, error.span);
        let text = range.and_then(|range| self.main.text().get(range));
        let near: String = text.unwrap_or_default().chars().take(60).collect();

        match TypesetError::of(&error.message) {
            TypesetError::Other(message) if !near.is_empty() => {
                TypesetError::Other(format!("{message}, at `{near}`"))
            }
            sorted => sorted,
        }
    }
}

impl Typesetter for Linked {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        let world = JobWorld::new(self, job)?;
        let document: PagedDocument = typst::compile(&world)
            .output
            .map_err(|errors| world.first_error(&errors))?;

        let standards =
            PdfStandards::new(&[PdfStandard::A_3b]).map_err(|error| other(error.message()))?;
        let options = PdfOptions {
            standards,
            tagged: false,
            ..PdfOptions::default()
        };
        typst_pdf::pdf(&document, &options).map_err(|errors| world.first_error(&errors))
    }
}

fn other(message: &str) -> TypesetError {
    TypesetError::Other(message.to_owned())
}
