//! Reading a PDF's attachments and pages.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use lopdf::content::Content;
use lopdf::{Dictionary, Document, LoadOptions, Object, ObjectId};
use sha2::{Digest, Sha256};

use crate::limits;
use crate::source::Bytes;

const STREAM_BYTES: usize = limits::FILE_BYTES as usize;
/// A page's own drawing is far smaller than this.
const CONTENT_BYTES: usize = 8 << 20;
/// More pages than any of our documents has.
const PAGES: usize = 5000;

pub struct Pdf(Document);

/// What a page shows.
#[derive(Default)]
pub struct Page {
    pub text: String,
    /// Covers its drawing, fonts and images, however the file stores them.
    pub digest: Vec<u8>,
    /// The kinds of annotation on it, other than plain links.
    pub annotations: Vec<String>,
}

/// The PDF reader can panic on a damaged file.
fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

impl Pdf {
    pub fn open(bytes: &[u8]) -> Result<Self, String> {
        let options = LoadOptions {
            max_decompressed_size: Some(STREAM_BYTES),
            ..LoadOptions::default()
        };
        guarded(|| Document::load_mem_with_options(bytes, options))
            .ok_or("it is damaged")?
            .map(Self)
            .map_err(|error| error.to_string())
    }

    fn get<'a>(&'a self, dictionary: &'a Dictionary, key: &str) -> Option<&'a Object> {
        dictionary.get_deref(key.as_bytes(), &self.0).ok()
    }

    fn dictionary<'a>(&'a self, object: &'a Object) -> Option<&'a Dictionary> {
        self.0.dereference(object).ok()?.1.as_dict().ok()
    }

    fn array<'a>(&'a self, dictionary: &'a Dictionary, key: &str) -> &'a [Object] {
        self.get(dictionary, key)
            .and_then(|object| object.as_array().ok())
            .map_or(&[], Vec::as_slice)
    }

    /// The name and version of the program that set the pages.
    pub fn typesetter(&self) -> Option<String> {
        lopdf::decode_text_string(self.get(
            self.get(&self.0.trailer, "Info")?.as_dict().ok()?,
            "Creator",
        )?)
        .ok()
    }

    /// The embedded files by name; an error if they unpack to more than the limit.
    pub fn attachments(&self) -> Result<BTreeMap<String, Bytes>, String> {
        let root = || {
            self.get(
                self.get(self.0.catalog().ok()?, "Names")?.as_dict().ok()?,
                "EmbeddedFiles",
            )?
            .as_dict()
            .ok()
        };
        let (mut open, mut files, mut left, mut visits) = (
            Vec::from_iter(root()),
            BTreeMap::new(),
            limits::UNPACKED_BYTES as usize,
            0..10_000,
        );
        while let Some((node, _)) = open.pop().zip(visits.next()) {
            open.extend(
                self.array(node, "Kids")
                    .iter()
                    .take(1000)
                    .filter_map(|kid| self.dictionary(kid)),
            );
            for (file, _) in self
                .array(node, "Names")
                .iter()
                .filter_map(|entry| self.dictionary(entry))
                .zip(visits.by_ref())
            {
                let name = self
                    .get(file, "UF")
                    .or(self.get(file, "F"))
                    .and_then(|name| lopdf::decode_text_string(name).ok())
                    .unwrap_or_default();
                let streams = self
                    .get(file, "EF")
                    .and_then(|streams| streams.as_dict().ok())
                    .into_iter()
                    .flat_map(Dictionary::iter);
                for stream in streams
                    .filter_map(|(_, stream)| self.0.dereference(stream).ok()?.1.as_stream().ok())
                {
                    let bytes = match guarded(|| {
                        stream.get_plain_content_with_limit(STREAM_BYTES.min(left))
                    }) {
                        Some(Err(lopdf::Error::Decompress(
                            lopdf::DecompressError::MemoryLimitExceeded { .. },
                        ))) => {
                            return Err(format!(
                                "the attachments unpack to more than {} MiB",
                                limits::UNPACKED_BYTES >> 20
                            ));
                        }
                        read => read.and_then(Result::ok).unwrap_or_default(),
                    };
                    // A second file under one name would let a reader open another than the one verified.
                    let twin = files.get(&name).map(|first: &Bytes| **first == bytes);
                    if twin != Some(true) {
                        left = left.saturating_sub(bytes.len());
                        files.insert(
                            if twin.is_some() {
                                format!("{name} (a second copy)")
                            } else {
                                name.clone()
                            },
                            Arc::new(bytes),
                        );
                    }
                }
            }
        }
        Ok(files)
    }

    pub fn pages(&self) -> Vec<Page> {
        let mut known = BTreeMap::new();
        let pages =
            guarded(|| self.0.page_iter().take(PAGES).collect::<Vec<_>>()).unwrap_or_default();
        pages
            .into_iter()
            .map(|id| {
                guarded(|| self.page(id, &mut known))
                    .flatten()
                    .unwrap_or_default()
            })
            .collect()
    }

    fn page(&self, id: ObjectId, known: &mut BTreeMap<ObjectId, Vec<u8>>) -> Option<Page> {
        let (page, mut hasher) = (self.0.get_dictionary(id).ok()?, Sha256::new());
        let content =
            Content::decode(&self.0.get_page_content_with_limit(id, CONTENT_BYTES).ok()?).ok()?;
        hasher.update(content.encode().ok()?);
        for key in [
            "Resources",
            "MediaBox",
            "CropBox",
            "Rotate",
            "UserUnit",
            "Group",
        ] {
            let parents =
                std::iter::successors(Some(page), |node| self.get(node, "Parent")?.as_dict().ok());
            hasher.update(
                parents
                    .take(limits::NESTING)
                    .find_map(|node| node.get(key.as_bytes()).ok())
                    .map(|value| self.digest(value, 0, known))
                    .unwrap_or_default(),
            );
        }
        let kind = |annotation: &Dictionary| {
            let field = self
                .get(annotation, "FT")
                .or_else(|| self.get(self.get(annotation, "Parent")?.as_dict().ok()?, "FT"));
            let name = String::from_utf8_lossy(
                field
                    .or(self.get(annotation, "Subtype"))
                    .and_then(|name| name.as_name().ok())
                    .unwrap_or(b"unknown"),
            )
            .into_owned();
            (name != "Link" || annotation.has(b"AP")).then_some(name)
        };
        let annotations = self
            .array(page, "Annots")
            .iter()
            .filter_map(|annotation| kind(self.dictionary(annotation)?))
            .take(10)
            .collect();
        Some(Page {
            text: self.text(id, &content).unwrap_or_default(),
            digest: hasher.finalize().to_vec(),
            annotations,
        })
    }

    /// The text of each run, with a space after it.
    fn text(&self, id: ObjectId, content: &Content) -> Option<String> {
        let fonts = self.0.get_page_fonts(id).ok()?;
        let encodings: BTreeMap<_, _> = fonts
            .iter()
            .filter_map(|(name, font)| {
                Some((
                    &name[..],
                    font.get_font_encoding_with_limit(&self.0, CONTENT_BYTES)
                        .ok()?,
                ))
            })
            .collect();
        let (mut text, mut encoding) = (String::new(), None);
        for operation in &content.operations {
            match (operation.operator.as_str(), operation.operands.first()) {
                ("Tf", Some(Object::Name(name))) => encoding = encodings.get(&name[..]),
                ("Tj" | "TJ", Some(operand)) => {
                    let strings = operand
                        .as_array()
                        .map_or(std::slice::from_ref(operand), Vec::as_slice)
                        .iter()
                        .filter_map(|item| item.as_str().ok());
                    text.extend(
                        strings.filter_map(|bytes| Document::decode_text(encoding?, bytes).ok()),
                    );
                    text.push(' ');
                }
                _ => {}
            }
        }
        Some(text)
    }

    /// A digest of an object's meaning, whatever its number, compression or key order.
    fn digest(
        &self,
        object: &Object,
        depth: usize,
        known: &mut BTreeMap<ObjectId, Vec<u8>>,
    ) -> Vec<u8> {
        let mut hasher = Sha256::new();
        match object {
            _ if depth > limits::NESTING => {}
            Object::Reference(id) => {
                if !known.contains_key(id) {
                    known.insert(*id, Vec::new());
                    let digest = self
                        .0
                        .get_object(*id)
                        .map(|target| self.digest(target, depth + 1, known))
                        .unwrap_or_default();
                    known.insert(*id, digest);
                }
                return known[id].clone();
            }
            Object::Array(items) => items
                .iter()
                .for_each(|item| hasher.update(self.digest(item, depth + 1, known))),
            Object::Dictionary(dictionary)
            | Object::Stream(lopdf::Stream {
                dict: dictionary, ..
            }) => {
                let stored =
                    |key: &[u8]| [&b"Length"[..], b"Filter", b"DecodeParms"].contains(&key);
                for (key, value) in dictionary
                    .iter()
                    .filter(|(key, _)| !stored(key))
                    .collect::<BTreeMap<_, _>>()
                {
                    hasher.update(key);
                    hasher.update(self.digest(value, depth + 1, known));
                }
                if let Object::Stream(stream) = object {
                    hasher.update(
                        stream
                            .get_plain_content_with_limit(CONTENT_BYTES)
                            .as_ref()
                            .unwrap_or(&stream.content),
                    );
                }
            }
            Object::String(bytes, _) | Object::Name(bytes) => hasher.update(bytes),
            other => hasher.update(
                other
                    .as_float()
                    .map_or_else(|_| format!("{other:?}"), |number| number.to_string()),
            ),
        }
        hasher.finalize().to_vec()
    }
}
