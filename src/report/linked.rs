//! The Typst compiler that is linked in. It sees the job's files and fonts, and nothing else.

use std::collections::HashMap;
use std::sync::LazyLock;

use typst::diag::{FileError, FileResult, SourceDiagnostic};
use typst::foundations::{Bytes, Datetime, Duration};
use typst::syntax::{FileId, RootedPath, Source, VirtualPath, VirtualRoot};
use typst::text::{Font, FontBook, FontInfo};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World};
use typst_layout::PagedDocument;
use typst_pdf::{PdfOptions, PdfStandard, PdfStandards};

use super::{Job, TypesetError, Typesetter};

static LIBRARY: LazyLock<LazyHash<Library>> = LazyLock::new(|| LazyHash::new(Library::default()));

static BUILT_IN: LazyLock<Vec<Font>> = LazyLock::new(|| {
    typst_assets::fonts()
        .chain([super::korean_font()])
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
        let fonts: Vec<Font> = BUILT_IN
            .iter()
            .cloned()
            .chain(
                extra
                    .into_iter()
                    .flat_map(|data| Font::iter(Bytes::new(data))),
            )
            .collect();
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

struct Setting<'a> {
    fonts: &'a Linked,
    main: Source,
    files: HashMap<&'a str, Bytes>,
}

/// Lends shared bytes to Typst without a copy.
struct Shared(crate::source::Bytes);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl World for Setting<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &LIBRARY
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.fonts.book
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
        self.fonts.fonts.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        None
    }
}

impl Typesetter for Linked {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        let other = |message: &str| TypesetError::Other(message.to_owned());
        let id = RootedPath::new(
            VirtualRoot::Project,
            VirtualPath::new("main.typ").map_err(|_| other("no main file"))?,
        )
        .intern();
        let files = job
            .files
            .iter()
            .map(|(name, bytes)| (name.as_str(), Bytes::new(Shared(bytes.clone()))))
            .collect();
        let world = Setting {
            fonts: self,
            main: Source::new(id, job.linked_source()),
            files,
        };
        let refusal = |errors: &[SourceDiagnostic]| {
            let Some(error) = errors.first() else {
                return other("no document");
            };
            let range = typst::WorldExt::range(&world, error.span);
            let near: String = range
                .and_then(|range| world.main.text().get(range))
                .unwrap_or_default()
                .chars()
                .take(60)
                .collect();
            match TypesetError::of(&error.message) {
                TypesetError::Other(message) if !near.is_empty() => {
                    TypesetError::Other(format!("{message}, at `{near}`"))
                }
                refusal => refusal,
            }
        };
        let document: PagedDocument = typst::compile(&world)
            .output
            .map_err(|errors| refusal(&errors))?;
        let standards =
            PdfStandards::new(&[PdfStandard::A_3b]).map_err(|error| other(error.message()))?;
        typst_pdf::pdf(
            &document,
            &PdfOptions {
                standards,
                tagged: false,
                ..PdfOptions::default()
            },
        )
        .map_err(|errors| refusal(&errors))
    }
}
