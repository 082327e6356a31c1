//! Opening a PDF, and looking up its objects through their references.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, iter};

use lopdf::{Dictionary, Document, Error, LoadOptions, Object};

use crate::limits;

/// The most that one stream may unpack to.
pub const STREAM_BYTES: usize = limits::FILE_BYTES as usize;

/// So many characters of a program's name are repeated.
const NAME_SHOWN: usize = 60;

pub struct Pdf {
    pub document: Document,
}

/// Why a file cannot be opened.
pub enum Unreadable {
    Password,
    Damaged(String),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Password => out.write_str("this PDF needs a password"),
            Self::Damaged(why) => write!(out, "this is not a readable PDF: {why}"),
        }
    }
}

/// The PDF reader can panic on a damaged file.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl Pdf {
    pub fn open(bytes: &[u8]) -> Result<Self, Unreadable> {
        let options = LoadOptions {
            max_decompressed_size: Some(STREAM_BYTES),
            ..LoadOptions::default()
        };
        match guarded(|| Document::load_mem_with_options(bytes, options)) {
            // A file that opens without a password is decrypted as it is loaded.
            Some(Ok(document)) if document.trailer.has(b"Encrypt") => Err(Unreadable::Password),
            Some(Ok(document)) => Ok(Self { document }),
            Some(Err(Error::InvalidPassword)) => Err(Unreadable::Password),
            Some(Err(error)) => Err(Unreadable::Damaged(error.to_string())),
            None => Err(Unreadable::Damaged("it is damaged".to_owned())),
        }
    }

    /// The name and version of the program that set the pages, by the file's own word.
    pub fn typesetter(&self) -> Option<String> {
        self.information("Creator")
    }

    /// The program that wrote the file anew, by the file's own word. Typst names none.
    pub fn rewriter(&self) -> Option<String> {
        let name = self.information("Producer")?;
        Some(name.chars().take(NAME_SHOWN).collect())
    }

    fn information(&self, key: &str) -> Option<String> {
        let info = self.dictionary(&self.document.trailer, "Info")?;
        lopdf::decode_text_string(self.get(info, key)?).ok()
    }

    /// An entry of a page or a field, or that of the nearest node above it.
    pub fn inherited<'a>(&'a self, node: &'a Dictionary, key: &str) -> Option<&'a Object> {
        iter::successors(Some(node), |node| self.dictionary(node, "Parent"))
            .take(limits::NESTING)
            .find_map(|node| self.get(node, key))
    }

    pub fn number(&self, object: &Object) -> Option<f32> {
        self.resolve(object)?.as_float().ok()
    }

    /// The object itself, or the one to which it refers.
    pub fn resolve<'a>(&'a self, object: &'a Object) -> Option<&'a Object> {
        let (_, target) = self.document.dereference(object).ok()?;
        Some(target)
    }

    pub fn get<'a>(&'a self, parent: &'a Dictionary, key: &str) -> Option<&'a Object> {
        parent.get_deref(key.as_bytes(), &self.document).ok()
    }

    pub fn dictionary<'a>(&'a self, parent: &'a Dictionary, key: &str) -> Option<&'a Dictionary> {
        self.get(parent, key)?.as_dict().ok()
    }

    /// Empty if there is no such array.
    pub fn array<'a>(&'a self, parent: &'a Dictionary, key: &str) -> &'a [Object] {
        match self.get(parent, key) {
            Some(Object::Array(items)) => items,
            _ => &[],
        }
    }

    /// Those of `items` that are dictionaries.
    pub fn dictionaries<'a>(&'a self, items: &'a [Object]) -> impl Iterator<Item = &'a Dictionary> {
        items
            .iter()
            .filter_map(|item| self.resolve(item)?.as_dict().ok())
    }
}
