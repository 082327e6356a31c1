//! Choosing what typesets: the linked compiler with its fonts, or the stock Typst CLI.

#[cfg(feature = "typst")]
pub mod apart;
#[cfg(feature = "typst")]
mod built_in;
mod stock;
mod watched;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

#[cfg(feature = "typst")]
use built_in::BuiltIn;
pub use stock::KOREAN_FONT;
use stock::{Stock, SystemFonts};

use super::args::TypesetterOptions;
use super::disk::shown;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
#[cfg(feature = "typst")]
use crate::report::Linked;
use crate::report::{Job, TypesetError, Typesetter};

/// The typesetter that the options ask for.
pub enum ChosenTypesetter {
    #[cfg(feature = "typst")]
    BuiltIn(BuiltIn),
    Stock(Stock),
}

/// A typeset document.
pub struct Typeset {
    pub pdf: Vec<u8>,
    /// The first text for which a font of this machine had to be used.
    pub in_system_font: Option<String>,
}

impl ChosenTypesetter {
    pub fn new(options: &TypesetterOptions) -> Result<Self, Box<Diagnostic>> {
        if let Some(folder) = options.font_path.iter().find(|folder| !folder.is_dir()) {
            let message = format!("`{}` is not a folder", shown(folder));
            let hint = "pass a folder of fonts to `--font-path`";
            return Err(Diagnostic::unplaced(Code::File, message, hint).into());
        }

        #[cfg(feature = "typst")]
        if options.typst.is_none() {
            return Ok(Self::BuiltIn(BuiltIn::new(&options.font_path)));
        }

        Ok(Self::Stock(Stock {
            program: options.typst.clone().unwrap_or("typst".into()),
            font_folders: options.font_path.clone(),
        }))
    }

    /// Uses this machine's fonts only as a last resort, since they make the bytes depend on it.
    pub fn typeset_with_any_font(&self, job: &Job) -> Result<Typeset, TypesetError> {
        let missing = match self.typeset(job) {
            Ok(pdf) => {
                return Ok(Typeset {
                    pdf,
                    in_system_font: None,
                });
            }
            Err(TypesetError::Glyph(text)) => text,
            Err(error) => return Err(error),
        };

        let pdf = match self {
            #[cfg(feature = "typst")]
            Self::BuiltIn(built_in) => built_in.typeset_with_system_fonts(job, missing.clone())?,
            Self::Stock(stock) => stock.typeset(job, SystemFonts::Use, None)?,
        };
        Ok(Typeset {
            pdf,
            in_system_font: Some(missing),
        })
    }

    /// Keeps memory flat over many documents.
    pub fn free_caches() {
        #[cfg(feature = "typst")]
        Linked::forget();
    }
}

impl Typesetter for ChosenTypesetter {
    fn typeset(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        match self {
            #[cfg(feature = "typst")]
            Self::BuiltIn(built_in) => built_in.compiler.typeset(job),
            Self::Stock(stock) => stock.typeset(job, SystemFonts::Ignore, None),
        }
    }

    fn typeset_within_limits(&self, job: &Job) -> Result<Vec<u8>, TypesetError> {
        // A document is set once more for each font that it lacks, and all those runs share the time.
        static DEADLINE: OnceLock<Instant> = OnceLock::new();
        let allowed = Duration::from_secs(limits::TYPST_SECONDS);
        let deadline = *DEADLINE.get_or_init(|| Instant::now() + allowed);

        match self {
            #[cfg(feature = "typst")]
            Self::BuiltIn(built_in) => apart::typeset(job, &built_in.font_folders, deadline),
            Self::Stock(stock) => stock.typeset(job, SystemFonts::Ignore, Some(deadline)),
        }
    }
}
