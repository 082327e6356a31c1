//! Opening a PDF, and looking up its objects through their references.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lopdf::{Dictionary, Document, LoadOptions, Object};

use crate::limits;

/// The most that one stream may unpack to.
pub const STREAM_BYTES: usize = limits::FILE_BYTES as usize;

pub struct Pdf {
    pub document: Document,
}

/// The PDF reader can panic on a damaged file.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl Pdf {
    pub fn open(bytes: &[u8]) -> Result<Self, String> {
        let options = LoadOptions {
            max_decompressed_size: Some(STREAM_BYTES),
            ..LoadOptions::default()
        };
        match guarded(|| Document::load_mem_with_options(bytes, options)) {
            Some(Ok(document)) => Ok(Self { document }),
            Some(Err(error)) => Err(error.to_string()),
            None => Err("it is damaged".to_owned()),
        }
    }

    /// The name and version of the program that set the pages.
    pub fn typesetter(&self) -> Option<String> {
        let info = self.dictionary(&self.document.trailer, "Info")?;
        lopdf::decode_text_string(self.get(info, "Creator")?).ok()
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
